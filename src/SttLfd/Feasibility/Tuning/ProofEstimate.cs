using SttLfd.Control;
using SttLfd.Numerics;
using SttLfd.Robots;

namespace SttLfd.Feasibility;

/// <summary>
/// A quick guess at the fraction of each margin that a <see cref="Certificate"/> would use, for an effort-driven robot under a
/// law with no bias. It sums the impulse response at two frozen poses, and only steers the search for gains.
/// </summary>
internal sealed class ProofEstimate
{
    // A certificate of a chain grows with each radian that the joints may stray, since its dynamics change.
    private const double Allowance = 1.04, AllowancePerRadian = 8, RateAllowance = 1.25, UsualStray = 0.06, Overshoot = 1.1;

    private readonly Assumptions _assumed;
    private readonly TubeExtremes _survey;
    private readonly LinearizedLoop _loop;
    private readonly ImpulseSum _sum;
    private readonly double[][] _inverseMasses;
    private readonly double[] _friction, _damping, _drop;

    public ProofEstimate(Assumptions assumed, TubeExtremes survey, int[] axes)
    {
        Mechanics mechanics = assumed.MechanicsAt(0);
        _assumed = assumed;
        _survey = survey;
        _friction = mechanics.Friction;
        _inverseMasses = survey.InverseMassExtremes();
        Gains unbiased = assumed.Spec.Gains with { BiasRate = [.. _friction.Select(_ => 0.0)] };
        _loop = new LinearizedLoop(unbiased, assumed.Spec.Robot, axes);
        _sum = new ImpulseSum(_loop.Flow);
        _damping = mechanics.Damping;

        // Until the law answers, a weight that it does not know of accelerates the robot freely.
        Mechanics heavy = assumed.MechanicsAt(1);
        double[] inverse = new double[heavy.Mass.Length];
        heavy.Evaluate(assumed.Spec.Tube.At(0).Center, new double[heavy.Axes]);
        heavy.InvertMass(inverse);
        _drop = [.. inverse.Chunk(heavy.Axes).Select(row =>
            Math.Abs(row.Zip(heavy.Weight, (entry, weight) => entry * weight).Sum()))];
    }

    /// <summary>
    /// How far a chain's joints may stray in all under the last gains, as a fraction of what a certificate usually bears.
    /// </summary>
    public double Stray { get; private set; }

    /// <summary>
    /// For each axis of the group at each pose, the fraction of its tube, of the effort's rate limit, and the largest of any
    /// margin but the tube's.
    /// </summary>
    public List<(double Tube, double Rate, double Other)> Shares(Gains gains)
    {
        Stray = 0;
        Robot robot = _assumed.Spec.Robot;
        double[] width = _survey.LeastHalfWidth, inputs = new double[_loop.Flow.Nodes], none = [.. inputs], bounds = [.. inputs];
        foreach ((int axis, AxisLoop wires) in _loop.Axes.Zip(_loop.Wires))
        {
            double noise = _assumed.VelocityNoise + Stiffness.Bandwidth(gains, axis, width[axis]) * _assumed.PositionNoise;
            inputs[wires.Sent] = Stiffness.Damping(gains, axis) * noise;
            inputs[wires.Drive] = _assumed.Disturbance[axis] + _friction[axis];
        }

        double slowest = _loop.Axes.Min(axis =>
            Math.Min(
                Stiffness.Bandwidth(gains, axis, width[axis]), Stiffness.Damping(gains, axis) / (2 * _survey.MostInertia[axis])));
        int steps = (int)Math.Clamp(4 * robot.ControlRate / slowest, 100, 3000);
        List<(double, double, double)> fractions = [];
        foreach (double[] inverseMass in _inverseMasses)
        {
            var block = new FlowBlock(_loop.Frozen(gains, width, inverseMass, _damping), inputs, none);
            _sum.Bound(new(2, steps, _ => block), bounds);
            double stray = _loop.Axes.Select((axis, index) =>
                bounds[_loop.Wires[index].Position] * _survey.MostHalfWidth[axis] / width[axis]).Sum();
            Stray = robot.Chain is null ? 0 : Math.Max(Stray, stray / UsualStray);
            double allowance = Allowance * (robot.Chain is null ? 1 : 1 + AllowancePerRadian * stray);
            double[] allowed = [.. bounds.Select(bound => allowance * bound)];
            fractions.AddRange(_loop.Axes.Select((axis, index) =>
                Shares(gains, axis, _loop.Wires[index], allowed, bounds[_loop.Wires[index].Rate])));
        }

        return fractions;
    }

    private (double Tube, double Rate, double Other) Shares(Gains gains, int axis, AxisLoop wires, double[] bounds, double change)
    {
        Robot robot = _assumed.Spec.Robot;
        double width = _survey.LeastHalfWidth[axis], pull = Stiffness.Bandwidth(gains, axis, width),
        damping = Stiffness.Damping(gains, axis);
        double load = Overshoot * Math.Max(0, _survey.MostEffort[axis] - _friction[axis]), speed = _survey.MostWallSpeed[axis];
        double error = (load / damping + (gains.Law == ControlLaw.Published ? speed : 0)) / pull + bounds[wires.Position];
        double start = pull * _assumed.StartError[axis] + _assumed.StartSpeedError[axis];
        double effort = (load + damping * Math.Max(bounds[wires.Funnel], start + 0.5 * bounds[wires.Funnel])) / Math.Min(
            gains.Effort[axis], gains.EffortSwing[axis]);
        double allowance = robot.Chain is null ? Allowance : RateAllowance;
        double rate = damping * (allowance * change + _drop[axis] / 2) / robot.EffortRateLimit;
        double Spare(double limit) => Math.Max(limit - _survey.MostSpeed[axis], 1e-9);
        double asked = gains.Law == ControlLaw.Published ? 0 : pull * error / Spare(gains.SpeedCap[axis]);
        return (
            error / width * Math.Max(1, gains.SharpnessAt(axis, width)), rate,
            Math.Max(Math.Max(effort, rate), Math.Max(asked, bounds[wires.Velocity] / Spare(robot.SpeedLimit[axis]))));
    }
}
