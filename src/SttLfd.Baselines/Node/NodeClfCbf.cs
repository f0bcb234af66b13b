using SttLfd.Baselines.Networks;
using SttLfd.Control;
using SttLfd.Numerics;
using SttLfd.Robots;

namespace SttLfd.Baselines.Node;

/// <summary>
/// NODE-CLF-CBF (Nawaz et al. 2024): a neural ODE of the tool's position, corrected by a QP towards a point a little further
/// along its own stored path. As with its authors, rates are by the phase and not by the second.
/// </summary>
internal sealed class NodeClfCbf : Baseline
{
    private const int Samples = 111;

    // From the authors' script for the robot: factors on the field and on the command, and the cap on the correction [m/s].
    private const double FieldScale = 0.6, CommandScale = 1.3, SpeedCap = 1;
    private readonly FieldCheck _check;
    private readonly TrainingSet _training;
    private readonly Func<VelocityField> _field;
    private readonly double[][] _path, _flows;
    private readonly double _cap;

    public NodeClfCbf(TrainingSet training, Robot robot, TrainingSchedule schedule, int seed, CancellationToken cancellation)
        : base(robot)
    {
        _training = training;
        Hyperparameters = [VelocityTracker.Damping(robot, training), new("look-ahead", 5, 0.5, 1, 12), new("alpha", 40, 2)];
        TrainingSet tool = training.AtToolOf(robot);
        (double[] middle, double size) = tool.Extent();
        double length = size / 4;
        var random = new SeededRandom(seed, 11);
        var ode = new NeuralOde(tool.Axes, tool.Positions.Length, random);
        ode.Train(tool.Map(row => [.. row.Select((value, axis) => (value - middle[axis]) / length)]), schedule.OdeSteps, random,
            cancellation);
        Perceptron network = ode.Network;
        _field = () => new VelocityField(network, middle, length, length);
        _path = _field().Follow(tool.Mean(0), 1.0 / (Samples - 1), Samples);
        _flows = [.. _path[..^1].Select(_field().At), new double[tool.Axes]];

        _check = FieldCheck.Of(_field(), 1, tool);

        // The cap suits an arm; a task that is faster than it needs more.
        _cap = Math.Max(SpeedCap * training.Duration, _flows.Max(flow => flow.Max(Math.Abs)));
    }

    public override IReadOnlyList<Hyperparameter> Hyperparameters { get; }

    public override bool Clocked => false;

    public override string Note(IReadOnlyList<double> settings) => _check.Note;

    public override bool Learned(IReadOnlyList<double> settings) => _check.Learned;

    protected override IPolicy EffortPolicy(IReadOnlyList<double> settings, bool precompute)
    {
        VelocityField field = _field();
        var correction = new ClfCbf(settings[2], _cap, []);
        double[] Velocity(double[] x)
        {
            int target = Math.Min(Nearest(x) + (int)Math.Round(settings[1]), Samples - 1);
            double[] flow = [.. field.At(x).Select(value => FieldScale * value)];
            double[] targetFlow = precompute || target == Samples - 1 ? _flows[target] : field.At(_path[target]);
            double[] change = correction.Correct(x, flow, _path[target], targetFlow) ?? new double[x.Length];
            return [.. flow.Zip(change, (f, u) => CommandScale * (f + u) / _training.Duration)];
        }

        return new VelocityTracker(Velocity, settings[0], Robot, _training);
    }

    private int Nearest(double[] x)
    {
        int nearest = 0;
        double least = double.PositiveInfinity;
        for (int sample = 0; sample < Samples; sample++)
        {
            double square = 0;
            for (int axis = 0; axis < x.Length; axis++)
            {
                square += (x[axis] - _path[sample][axis]) * (x[axis] - _path[sample][axis]);
            }

            if (square < least)
            {
                nearest = sample;
                least = square;
            }
        }

        return nearest;
    }
}
