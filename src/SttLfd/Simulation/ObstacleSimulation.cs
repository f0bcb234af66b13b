using SttLfd.Control;
using SttLfd.Numerics;

namespace SttLfd.Simulation;

/// <summary>The first time that the robot came nearer to an obstacle than the clearance.</summary>
public sealed class Collision
{
    internal Collision(int obstacle, double time, bool warned, string? link)
    {
        Link = link;
        Obstacle = obstacle;
        Time = time;
        Warned = warned;
    }

    /// <summary>The obstacle's index in the scenario.</summary>
    public int Obstacle { get; }

    /// <summary>Time since the run began [s].</summary>
    public double Time { get; }

    /// <summary>Whether the controller's status had said by then that something was wrong.</summary>
    public bool Warned { get; }

    /// <summary>
    /// The name of the arm's link that came too near; null where the robot counts as a point, or that point did.
    /// </summary>
    public string? Link { get; }
}

/// <summary>The obstacles of one run: it moves them, and judges the robot's true place against them at every step.</summary>
internal sealed class ObstacleSimulation
{
    private readonly MovingObstacle[] _obstacles;
    private readonly CollisionPoint _place;
    private readonly LinkEncounter? _links;
    private readonly List<Vec3> _centers = [];

    public ObstacleSimulation(ControllerSpec spec, Robots.Robot robot, Scenario scenario)
    {
        _obstacles = [.. scenario.Obstacles];
        _place = new CollisionPoint(spec.Tube, robot);
        _links = LinkEncounter.For(robot);
        Clearance = scenario.Avoidance.Clearance;
        if (Array.FindIndex(_obstacles, obstacle => !obstacle.IsValid) is >= 0 and int bad)
        {
            throw new InputException(
                Text.Inv($"Obstacle {bad + 1} needs up to three coordinates below a billion, and no negative size."));
        }
    }

    /// <summary>As they are now.</summary>
    public ReadOnlySpan<MovingObstacle> Obstacles => _obstacles;

    public int Axes => _place.Axes;

    public double Clearance { get; }

    /// <summary>At each step, the distance to the nearest obstacle [m].</summary>
    public List<double> Distances { get; } = [];

    /// <summary>At each step, what the controller was doing.</summary>
    public List<Yielding> Yieldings { get; } = [];

    /// <summary>The furthest that the tube moved from where it was taught [m].</summary>
    public double MostAside { get; private set; }

    public Collision? Collision { get; private set; }

    public double? BlockedAt { get; private set; }

    public Vec3 CenterAt(int step, int obstacle) => _centers[step * _obstacles.Length + obstacle];

    public void Judge(double time, ReadOnlySpan<double> position, StepStatus status, Yielding yielding, double aside)
    {
        MostAside = Math.Max(MostAside, aside);
        Vec3 robot = _place.At(position);
        double least = double.PositiveInfinity;
        _links?.SetPose(position);
        for (int index = 0; index < _obstacles.Length; index++)
        {
            double distance = _obstacles[index].Distance(robot, Axes);
            (string Link, double Distance)? link =
                _links?.Nearest(_obstacles[index], Math.Min(distance, Math.Max(least, Clearance)));
            distance = link?.Distance ?? distance;
            least = Math.Min(least, distance);
            _centers.Add(_obstacles[index].Center);
            if (distance < Clearance)
            {
                Collision ??= new Collision(
                    index, time, status is not (StepStatus.Ok or StepStatus.OutsideFunnel or StepStatus.Finished), link?.Link);
            }
        }

        Distances.Add(least);
        Yieldings.Add(yielding);
        BlockedAt ??= status == StepStatus.Blocked ? time : null;
    }

    /// <summary>Moves the obstacles on by one period: in straight lines, or to where the plant has them.</summary>
    public void Advance(double period, ReadOnlySpan<MovingObstacle> ofPlant)
    {
        if (!ofPlant.IsEmpty && ofPlant.Length != _obstacles.Length)
        {
            throw new InputException(
                $"The plant gives {Text.Count(ofPlant.Length, "obstacle")}, and the scenario has {_obstacles.Length}.");
        }

        for (int index = 0; index < _obstacles.Length; index++)
        {
            _obstacles[index] = ofPlant.IsEmpty ? _obstacles[index].After(period) : ofPlant[index];
        }
    }
}
