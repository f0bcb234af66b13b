// Runs our controller on a plant of your own, along a tube of your own. Usage: OwnPlant [REPORT.html]
using SttLfd.Control;
using SttLfd.Demonstrations;
using SttLfd.Feasibility;
using SttLfd.Reports;
using SttLfd.Robots;
using SttLfd.Simulation;
using SttLfd.Tubes;

// A swing from hanging down to level in 3 s, within 0.02 rad.
double[] times = [.. Enumerable.Range(0, 61).Select(sample => sample / 20.0)];
double[][] center = [.. times.Select(time => new[] { Math.PI / 4 * (1 - Math.Cos(time * Math.PI / 3)) })];
Tube tube = Tube.FromSamples(new Space([new Axis("angle", "rad")]), times, center, halfWidth: [[0.02]]);

// Tuning is told a rough inertia and the effort limit, and nothing of gravity or friction.
Robot robot = Robot.FromInertia(axes: 1, inertia: [0.3], effortLimit: [15]) with { VelocityNoise = 0.002, Delay = 2 };
ControllerSpec spec = Tuner.Tune(tube, robot).Spec;
Run run = Simulator.RunOn(new Pendulum(period: 1 / robot.ControlRate), spec);

using (var page = new StreamWriter(args is [string path] ? path : "pendulum.html"))
{
    RunReport.Of([run]).Write(page);
}

Console.WriteLine($"Inside: {run.Inside}. At most {run.MaxTubeError:F2} half-widths off, with {run.MaxEffort:F1} N·m.");
return run.Succeeded ? 0 : 1;

/// <summary>1 kg on a rod of 0.5 m, with viscous friction.</summary>
internal sealed class Pendulum(double period) : IPlant
{
    private const double Mass = 1, Length = 0.5, Friction = 0.1, Gravity = 9.81;
    private readonly double[] _angle = [0], _speed = [0];

    public string Simulator => "a pendulum";

    public Measurement State => new(_angle, _speed);

    public void Reset(ReadOnlySpan<double> position, ReadOnlySpan<double> velocity)
    {
        position.CopyTo(_angle);
        velocity.CopyTo(_speed);
    }

    public void Advance(in RobotCommand command)
    {
        double torque = command.Values[0] - Friction * _speed[0] - Mass * Gravity * Length * Math.Sin(_angle[0]);
        _speed[0] += period * torque / (Mass * Length * Length);
        _angle[0] += period * _speed[0];
    }
}
