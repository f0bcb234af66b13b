using SttLfd.Baselines.Networks;
using SttLfd.Control;
using SttLfd.Numerics;
using SttLfd.Robots;

namespace SttLfd.Baselines.S2nnds;

/// <summary>
/// S2NNDS (Binny, Anand et al. 2026): a neural field of the tool's position, learned together with the Lyapunov and barrier
/// networks that certify it. Its authors publish no torque loop, so it has that of NODE-CLF-CBF.
/// </summary>
internal sealed class SafeStableSystem : Baseline
{
    private const double StartMargin = 0.05;
    private readonly TrainingSet _training;
    private readonly Lazy<Model> _asShown, _retimed;

    public SafeStableSystem(
        TrainingSet training, Robot robot, TrainingSchedule schedule, int seed, CancellationToken cancellation)
        : base(robot)
    {
        _training = training;
        Hyperparameters =
        [
            Hyperparameter.Choice("pace", "as shown", "even"),
            VelocityTracker.Damping(robot, training) with { Confirmed = false },
            new("speed", 1, 1.5, 0.4, 4),
        ];
        TrainingSet tool = training.AtToolOf(robot);
        _asShown = new(Train(tool, schedule, seed, cancellation));
        _retimed = new(() =>
            Train(tool with { Positions = [.. tool.Positions.Select(AtEvenPace)] }, schedule, seed, cancellation));
    }

    public override IReadOnlyList<Hyperparameter> Hyperparameters { get; }

    public override bool Clocked => false;

    public override bool Precomputes => false;

    public override string Note(IReadOnlyList<double> settings) => ModelFor(settings).Note;

    public override bool Learned(IReadOnlyList<double> settings) => ModelFor(settings).Learned;

    protected override IPolicy EffortPolicy(IReadOnlyList<double> settings, bool precompute) =>
        new VelocityTracker(ModelFor(settings).Field(settings[2]).At, settings[1], Robot, _training);

    /// <summary>
    /// The same path at one speed, which falls to zero over the last tenth of the time. Where a demonstration pauses, a field
    /// that copies it has a false goal, which contradicts its Lyapunov function and in which friction keeps the robot.
    /// </summary>
    private static double[][] AtEvenPace(double[][] path)
    {
        const double Slowing = 0.1;
        double[] covered = new double[path.Length];
        for (int point = 1; point < path.Length; point++)
        {
            covered[point] = covered[point - 1] + Math.Sqrt(path[point].Zip(path[point - 1], (a, b) => (a - b) * (a - b)).Sum());
        }

        double[] wanted = [.. UniformSeries.Even(0, 1, path.Length).Select(phase =>
            covered[^1] * (phase - Math.Pow(Math.Max(0, phase - 1 + Slowing), 2) / (2 * Slowing)) / (1 - Slowing / 2))];
        var table = new PhaseTable(path);
        return [.. UniformSeries.Places(covered, wanted).Select(place => table.At(place / (path.Length - 1)))];
    }

    private static Model Train(TrainingSet tool, TrainingSchedule schedule, int seed, CancellationToken cancellation)
    {
        double[] goal = tool.Mean(^1);
        double[][][] paths =
            [.. tool.Positions.Select(path => path.Select(row => row.Zip(path[^1], (x, end) => x - end).ToArray()).ToArray())];
        double[][] positions = [.. paths.SelectMany(path => path)], slopes = [.. paths.SelectMany(TrainingSet.Differenced)];
        double length = positions.Max(row => row.Max(Math.Abs)), steepest = slopes.Max(row => row.Max(Math.Abs));
        if (!(steepest > 0))
        {
            throw new ArithmeticException("The tool does not move.");
        }

        var conditions = new CertificateConditions(
            [.. goal.Select((_, axis) => paths.Min(path => path[0][axis]) / length - StartMargin)],
            [.. goal.Select((_, axis) => paths.Max(path => path[0][axis]) / length + StartMargin)],
            []);
        var system = new CertifiedField(conditions, new SeededRandom(seed, 12));
        system.Train(
            [.. positions.Zip(slopes, (x, v) =>
                new Sample([.. x.Select(value => value / length)], [.. v.Select(value => value / steepest)]))],
            schedule, cancellation);
        VelocityField Field(double speed) => new(system.Field, goal, length, speed * steepest / tool.Duration);
        var check = FieldCheck.Of(Field(1), tool.Duration, tool);
        string certificate = system.Certified
            ? $"Certified in {Text.Count(system.Rounds, "round")}."
            : $"Not certified after {Text.Count(system.Rounds, "round")}: {Text.Brief(100 * system.Violating)} % of fresh " +
                "points violate a condition. Its field was run all the same.";
        return new Model(Field, check.Learned, $"{check.Note} {certificate}");
    }

    private Model ModelFor(IReadOnlyList<double> settings) =>
        (settings[0] == Hyperparameters[0].Authors ? _asShown : _retimed).Value;

    private sealed record Model(Func<double, VelocityField> Field, bool Learned, string Note);
}
