using SttLfd.Control;
using SttLfd.Experiments;
using SttLfd.Numerics;
using SttLfd.Robots;
using SttLfd.Simulation;
using SttLfd.Tubes;

namespace SttLfd.Tests.Avoidance;

/// <summary>Changes obstacles' velocities as a run goes on. It may look at where the robot truly is, as a pursuer does.</summary>
internal delegate void ObstacleSteering(double time, Vec3 robot, Span<MovingObstacle> obstacles);

/// <summary>What a scene's obstacle sets out to do.</summary>
internal enum Approach
{
    /// <summary>From any side, to be on the centre when the robot would be.</summary>
    Aimed,

    /// <summary>The same, against the robot's direction.</summary>
    HeadOn,

    /// <summary>The same, on an arc, so that its velocity misleads.</summary>
    Curving,

    /// <summary>
    /// Aimed; and when the robot has come to a stand, or at the latest when they would have met, it turns once toward it.
    /// </summary>
    Ambush,

    /// <summary>Over the goal, about when the robot arrives and rests there.</summary>
    OverTheGoal,

    /// <summary>It stands on the path, or barely creeps.</summary>
    Loitering,
}

/// <summary>
/// Seeded scenes for the base, each with one obstacle that is slower than half its speed limit and set to hit it. The only scenes
/// drawn again are those in which the obstacle starts within 5 cm of the robot's clearance, or loiters that near to its goal.
/// </summary>
internal static class Scenes
{
    private static readonly Lazy<ControllerSpec[]> Controllers = new(() =>
    [
        .. from tube in new[] { Tasks.Eight, GeneratedTasks.Learn(GeneratedTasks.FigureEight(2, 60)), Line() }
           from robot in new[] { Robot.Omni(), Robot.Omni() with { Command = CommandKind.Velocity }, Robot.Differential() }
           select tube.Tuned(robot, new() { Payload = 0.5 }),
    ]);

    /// <summary>Two metres along x in 60 s, 2 cm to each side.</summary>
    public static Tube Line() => MadeTubes.From(2, 60, (axis, s) => axis == 0 ? 2 * MadeTubes.Ease(s) : 0, (_, _) => 0.02);

    public static (ControllerSpec Spec, Scenario Scenario, Approach Approach, IPlant World) Make(int seed)
    {
        var random = new SeededRandom(seed, 8);
        ControllerSpec spec = Controllers.Value[random.Index(Controllers.Value.Length)];
        var approach = (Approach)(seed % 6);
        double clearance = random.Uniform(0, 0.08);
        while (true)
        {
            (MovingObstacle obstacle, Func<ObstacleSteering>? steering) = Draw(spec.Tube, approach, random);
            double From(double time) => obstacle.Distance(Vec3.From(spec.Tube.At(time).Center), 2) - clearance;
            if (From(0) > 0.05 && (approach != Approach.Loitering || From(spec.Tube.Duration) > 0.05))
            {
                var scenario = new Scenario
                {
                    Obstacles = [obstacle],
                    Avoidance = new() { Clearance = clearance },
                    Payload = random.Uniform(0, 0.5),
                    Hold = approach == Approach.OverTheGoal ? 20 : 0,
                    Seed = seed,
                };
                return (spec, scenario, approach, new World(spec, scenario, steering?.Invoke()));
            }
        }
    }

    private static (MovingObstacle, Func<ObstacleSteering>?) Draw(Tube tube, Approach approach, SeededRandom random)
    {
        double meeting = approach == Approach.OverTheGoal ? tube.Duration + random.Uniform(-5, 15)
            : tube.Duration * random.Uniform(0.08, 0.95);
        TubePoint at = tube.At(meeting);
        double speed = approach == Approach.Loitering ? Math.Max(0, random.Uniform(-0.002, 0.002)) : random.Uniform(0.005, 0.05);
        double heading = approach == Approach.HeadOn ? Math.Atan2(-at.Velocity[1], -at.Velocity[0]) : random.Uniform(0, Math.Tau);
        double turning = approach == Approach.Curving ? random.Uniform(0.02, 0.15) * (2 * random.Index(2) - 1) : 0;
        Vec3 Velocity(double time) =>
            speed * new Vec3(Math.Cos(heading + turning * (time - meeting)), Math.Sin(heading + turning * (time - meeting)), 0);
        Vec3 way = turning == 0 ? meeting * Velocity(0) : 1 / turning * (Velocity(meeting) - Velocity(0)).Cross(Vec3.UnitZ);
        Vec3 start = Vec3.From(at.Center) - way, velocity = Velocity(0);
        MovingObstacle obstacle = random.Uniform() < 0.7
            ? MovingObstacle.Sphere([start.X, start.Y], random.Uniform(0.02, 0.2), [velocity.X, velocity.Y])
            : MovingObstacle.Box(
                [start.X, start.Y], [random.Uniform(0.02, 0.2), random.Uniform(0.02, 0.2)], [velocity.X, velocity.Y]);
        return (obstacle, approach switch
        {
            Approach.Curving => () => (time, _, obstacles) => obstacles[0] = obstacles[0] with { Velocity = Velocity(time) },
            Approach.Ambush => () => Ambush(meeting, speed),
            _ => null,
        });
    }

    private static ObstacleSteering Ambush(double meeting, double speed)
    {
        Vec3 last = default;
        bool turned = false;
        return (time, robot, obstacles) =>
        {
            if (!turned && (time > meeting || (time > meeting - 12 && (robot - last).Length < 0.002 / 50)))
            {
                obstacles[0] = obstacles[0] with { Velocity = speed * (robot - obstacles[0].Center).Normalized() };
                turned = true;
            }

            last = robot;
        };
    }

    /// <summary>The built-in base, among obstacles that it moves.</summary>
    private sealed class World(ControllerSpec spec, Scenario scenario, ObstacleSteering? steering) : IPlant
    {
        private readonly IPlant _base = Plants.For(spec.Tube, spec.Robot, scenario);
        private readonly MovingObstacle[] _obstacles = [.. scenario.Obstacles];
        private int _steps;

        public Measurement State => _base.State with { Obstacles = _obstacles };

        public void Reset(ReadOnlySpan<double> position, ReadOnlySpan<double> velocity) => _base.Reset(position, velocity);

        public void Advance(in RobotCommand command)
        {
            Vec3 robot = Vec3.From(_base.Position);
            _base.Advance(command);
            _obstacles[0] = _obstacles[0].After(spec.Robot.Period);
            steering?.Invoke(++_steps * spec.Robot.Period, robot, _obstacles);
        }
    }
}
