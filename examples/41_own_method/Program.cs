// Puts a method of your own into `stt compare`, as one more row.
using SttLfd.Control;
using SttLfd.Demonstrations;
using SttLfd.Experiments;
using SttLfd.Robots;
using SttLfd.Tubes;
using SttLfd.Workflows;

// Five generated arcs of a mobile base, of 20 s each. Yours are recordings: Add("demos").
double[] times = [.. Enumerable.Range(0, 1001).Select(sample => sample / 50.0)];
Demonstration Arc(int take) => new($"arc {take}", Space.Named("x", "y"), times, [.. times.Select(time =>
{
    double angle = Math.PI / 4 * (1 - Math.Cos(time * Math.PI / 20)), radius = 0.3 + 0.005 * take;
    return new[] { radius * Math.Cos(angle), radius * Math.Sin(angle) };
})]);

// Without --no-baselines, KMP+LQR, DMP+MPC, NODE-CLF-CBF and S2NNDS are trained and run too.
Result result = new Request("compare").Add(Enumerable.Range(0, 5).Select(Arc)).Add(new MeanTracking())
    .Set("--robot", "omni").Set("--payload", 0.5).Set("--trials", 3).Set("--no-baselines").Run();
Console.WriteLine(result);

/// <summary>Follows the mean of the demonstrations with a spring and a damper.</summary>
internal sealed class MeanTracking : IMethod
{
    private Tube? _mean;

    public string Name => "Mean tracking";

    public void Train(IReadOnlyList<Demonstration> demonstrations, Robot robot, Tube tube)
    {
        double[] times = demonstrations[0].Times.ToArray();
        double[] Mean(int sample) =>
            [.. Enumerable.Range(0, robot.Axes).Select(axis => demonstrations.Average(one => one.Values(axis)[sample]))];
        _mean = Tube.FromSamples(tube.Space, times, [.. Enumerable.Range(0, times.Length).Select(Mean)], halfWidth: [[1]]);
    }

    public IPolicy NewPolicy() => new Tracker(_mean!);

    private sealed class Tracker(Tube path) : IPolicy
    {
        private const double Stiffness = 16, Damping = 8;

        public StepStatus Step(in Measurement measurement, in RobotCommand command)
        {
            int axes = path.Space.Count;
            Span<double> center = stackalloc double[axes], width = stackalloc double[axes], speed = stackalloc double[axes];
            path.Evaluate(measurement.Time, center, width);
            path.EvaluateVelocity(measurement.Time, speed);
            for (int axis = 0; axis < axes; axis++)
            {
                command.Values[axis] = Stiffness * (center[axis] - measurement.Position[axis])
                    + Damping * (speed[axis] - measurement.Velocity[axis]);
            }

            return StepStatus.Ok;
        }
    }
}
