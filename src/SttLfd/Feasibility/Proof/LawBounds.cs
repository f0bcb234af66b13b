using SttLfd.Control;
using SttLfd.Demonstrations;
using SttLfd.Numerics;
using SttLfd.Robots;
using SttLfd.Tubes;

namespace SttLfd.Feasibility;

/// <summary>
/// The law of one axis over one cell of time, for every run within some bounds of the nominal one: the slopes between their
/// commands and the nominal's, what noise adds, and the claims on which those rest. <c>docs/proof.md</c> derives each line.
/// </summary>
internal sealed class LawBounds
{
    /// <summary>
    /// The fraction of the tube that a proof may use. The rest is left for rounding, here and in a simulator's steps.
    /// </summary>
    public const double TubeFraction = 0.98;

    // An angle is measured from the nearest turn of the centre, which is always the same one within this [rad].
    private const double WithinHalfTurn = 3;

    private readonly Assumptions _assumed;
    private readonly Gains _gains;
    private readonly AxisLoop _wires;
    private readonly int _axis, _smoothing;
    private readonly SpeedTapers _capTapers;
    private readonly double _period, _slope, _learning;

    // The most that noise has yet changed a command by.
    private double _noise;

    public LawBounds(Assumptions assumed, int axis, AxisLoop wires)
    {
        Robot robot = assumed.Spec.Robot;
        _assumed = assumed;
        _gains = assumed.Spec.Gains;
        _wires = wires;
        _axis = axis;
        _period = robot.Period;
        _slope = Psi.Slope(_gains.Psi);
        _learning = FunnelLaw.Learning(_gains.BiasRate[axis], _period);
        _smoothing = CommandShaper.Steps(robot, _gains);
        _capTapers = robot.ShapesCommands ? ServoStage.Tapers(robot, _gains) : SpeedTapers.None;
    }

    /// <summary>−∂v_r/∂x, between a run and the nominal one.</summary>
    public Interval PositionGain { get; private set; }

    /// <summary>The same between two steps of a run.</summary>
    public Interval StepGain { get; private set; }

    /// <summary>∂τ/∂(v − v_r).</summary>
    public Interval VelocityGain { get; private set; }

    /// <summary>∂τ/∂b.</summary>
    public Interval BiasGain { get; private set; }

    /// <summary>What the rate limit and smoothing add to the command, beyond the noise.</summary>
    public RateLag Lag { get; private set; } = null!;

    /// <summary>But for <see cref="RateLag.Peak"/>, bounds what is sent less what the law would send without noise.</summary>
    public double Jitter => _noise + Lag.Steady;

    /// <summary>Bounds what noise adds to the bias in a step.</summary>
    public double BiasNoise => _learning * _noise;

    public Deviation Departure { get; private set; }

    /// <summary>What each claim needs and what it is allowed; zero of zero for one that does not apply.</summary>
    public (double Needed, double Allowed)[] Claims { get; private set; } = [];

    public bool Holds => Array.TrueForAll(Claims, static claim => claim.Needed <= claim.Allowed);

    /// <summary>Bounds the effort that has acted so far.</summary>
    public double MostEffort { get; private set; }

    /// <summary>The positions that a run can take.</summary>
    public Interval Positions { get; private set; }

    /// <summary>Bounds |x − c| at every instant.</summary>
    public double Distance { get; private set; }

    /// <summary>Bounds the change of x − c within a period.</summary>
    public double Slip { get; private set; }

    /// <summary>
    /// The slopes of Ψ's chords from any s in a range to a point within some reach of it. Ψ is odd, and concave above 0.
    /// </summary>
    public static Interval Chords(PsiShape shape, Interval range, double reach)
    {
        // A shorter chord would be lost in rounding, and a longer one bounds it.
        reach = Math.Max(reach, 1e-6);
        if (shape == PsiShape.Line && range.Most + reach <= 1)
        {
            return 1;
        }

        double Rise(double from, double to) => Psi.Saturate(shape, to) - Psi.Saturate(shape, from);
        double inward = Math.Min(reach, range.Least);
        return new(Rise(range.Most, range.Most + reach) / reach,
            (Rise(range.Least - inward, range.Least) + Psi.Slope(shape) * (reach - inward)) / reach);
    }

    /// <summary>What a servo's first command may miss the reference's speed by, as the robot is taken to be at rest.</summary>
    public static double TakenForRest(Assumptions assumed, int axis) =>
        Math.Min(Math.Abs(assumed.Start.Velocity[axis]), ServoStage.Still(assumed.Spec.Robot, axis));

    /// <summary>The bounds over the cell that follows this one.</summary>
    /// <param name="cell">The cell.</param>
    /// <param name="bounds">How far from the nominal each node is taken to be.</param>
    public LawBounds Next(TimeCell cell, double[] bounds)
    {
        var next = (LawBounds)MemberwiseClone();
        next.Claims = new (double, double)[(int)ProofGoal.Position];
        next.FillMotion(cell.Reference[_axis], cell.Nominal[_axis], bounds);
        StageOne wanted = next.FillStageOne(cell.Reference[_axis], cell.Nominal[_axis], bounds[_wires.Position]);
        if (_assumed.TakesEffort)
        {
            next.FillStageTwo(cell, wanted, bounds);
        }
        else
        {
            next.FillServo(cell, wanted, bounds);
        }

        return next;
    }

    private void FillMotion(TubeSpan tube, NominalBounds nominal, double[] bounds)
    {
        ControllerSpec spec = _assumed.Spec;
        double away = bounds[_wires.Position], velocity = spec.Robot.Command switch
        {
            CommandKind.Effort => bounds[_wires.Velocity] + _period * bounds[_wires.Acceleration],
            CommandKind.Velocity => Math.Max(bounds[_wires.Velocity], bounds[_wires.Drive]),
            _ => bounds[_wires.Drive],
        };
        Departure = new(away + _period * velocity, velocity);
        Positions = nominal.Position.Widened(Departure.Position);
        Slip = _period * (nominal.Slip + _period * tube.MostAcceleration + velocity);
        Distance = nominal.Error.Most + away + Slip;

        // For a tube of the tool the joints have no walls of their own.
        double room = spec.FollowsTool ? double.MaxValue : Math.Max(tube.HalfWidth.Low, 0);
        if (spec.JointTube.Space[_axis].Kind == AxisKind.Angle)
        {
            room = Math.Clamp(WithinHalfTurn - _assumed.PositionNoise, 0, room);
        }

        Claims[(int)ProofGoal.Tube] = (Distance / room, TubeFraction);
        Claims[(int)ProofGoal.Speed] = spec.Robot.Tapers.Tighten(
            (nominal.Velocity.Most + velocity, spec.Robot.SpeedLimit[_axis]), _axis, Positions,
            nominal.Velocity.Widened(velocity));
    }

    private StageOne FillStageOne(TubeSpan tube, NominalBounds nominal, double away)
    {
        double width = Math.Max(tube.HalfWidth.Low, 0), firm = _gains.FirmWidth[_axis], speed = _gains.ReturnSpeed[_axis];
        var widths = new Interval(width, tube.HalfWidth.High);
        Interval sharpness = _gains.Sharpness[_axis] / new Interval(Math.Max(width, firm), Math.Max(widths.High, firm));
        Interval widening = (_gains.Law == ControlLaw.Published ? 0 : tube.HalfWidthRate) / widths;

        // The clamp on ε is the straight Ψ.
        PositionGain = speed * sharpness * Chords(_gains.Psi, nominal.Pull, sharpness.High * away)
            - widening * Chords(PsiShape.Line, nominal.TubeError, away / width);
        Interval slopes = Chords(_gains.Psi, nominal.Pull.Widened(sharpness.High * Departure.Position), 0);
        Interval clamped = Chords(PsiShape.Line, nominal.TubeError.Widened(Departure.Position / width), 0);
        StepGain = speed * sharpness * slopes - widening * clamped;
        Claims[(int)ProofGoal.Cap] = (nominal.Wanted + PositionGain.Most * away, _gains.SpeedCap[_axis]);
        double steepest = speed * sharpness.High * _slope + widening.Most;
        return new(
            Noise: steepest * _assumed.PositionNoise,
            Start: steepest * _assumed.StartError[_axis] + _assumed.StartSpeedError[_axis],
            Bending: 2 * (speed * slopes.Radius * nominal.PullChange + clamped.Radius * nominal.WideningChange));
    }

    private void FillServo(TimeCell cell, StageOne wanted, double[] bounds)
    {
        Robot robot = _assumed.Spec.Robot;
        NominalBounds nominal = cell.Nominal[_axis];
        double away = bounds[_wires.Position], wantedAway = PositionGain.Most * away;
        _noise = Math.Max(_noise, wanted.Noise);

        // Near the end of a range the cap goes by the position that was last commanded, or else by the measured one.
        Interval cappedAt = Positions.Widened(_wires.Gap >= 0 ? nominal.Gap + bounds[_wires.Gap] : _assumed.PositionNoise);
        Claims[(int)ProofGoal.Cap] = _capTapers.Tighten(
            (Math.Max(nominal.Wanted, nominal.Aims.Most) + wantedAway, ServoStage.Cap(robot, _gains, _axis)),
            _axis, cappedAt, nominal.Aims.Widened(wantedAway));
        double[] changes = Changes(nominal, away, wanted.Bending + StepGain.Most * _period * Departure.Velocity);
        double firstJump = nominal.FirstJump + wanted.Start + _assumed.VelocityNoise + TakenForRest(_assumed, _axis);
        LimitRate(cell, changes, _gains.ServoAcceleration[_axis], firstJump);
        if (_wires.Gap >= 0)
        {
            // The leash is shorter once the measured position is outside the tube.
            double leash = ServoStage.LeashTime(robot);
            double gap = nominal.Leash + bounds[_wires.Gap] + _assumed.PositionNoise + leash * bounds[_wires.Sent];
            bool seemsOutside = !_assumed.Spec.FollowsTool && Claims[(int)ProofGoal.Tube].Needed <= TubeFraction
                && Distance + _assumed.PositionNoise > cell.Reference[_axis].HalfWidth.Low;
            Claims[(int)ProofGoal.Leash] =
                (seemsOutside ? double.PositiveInfinity : Math.Max(0, gap), leash * _gains.ReturnSpeed[_axis]);
        }
    }

    private void FillStageTwo(TimeCell cell, StageOne wanted, double[] bounds)
    {
        NominalBounds nominal = cell.Nominal[_axis];
        var funnel = new Interval(cell.IsEndless ? _gains.FunnelEnd[_axis] : Funnel(cell.First + cell.Steps), Funnel(cell.First));

        // The step that an endless cell repeats had a wider funnel than later ones have.
        Interval nominalError = cell.IsEndless ? nominal.FunnelError * new Interval(1, funnel.High / funnel.Low)
            : nominal.FunnelError;
        double narrowing = cell.IsEndless ? nominal.FunnelError.Most * (funnel.High - funnel.Low) : 0;
        double effort = _gains.Effort[_axis], reach = bounds[_wires.Funnel] / funnel.Low, funnelError = nominalError.Most + reach;
        double push = Psi.Saturate(_gains.Psi, funnelError), bias = nominal.Bias + (_wires.Bias < 0 ? 0 : bounds[_wires.Bias]);
        double swing = (effort + bias * push) * push;
        VelocityGain = ((Interval)(-effort)).Widened(nominal.Bias * (push + Psi.Saturate(_gains.Psi, nominalError.Most)))
            * Chords(_gains.Psi, nominalError, reach) / funnel;
        BiasGain = new(1 - push * push, 1);
        double unclamped = _gains.OneSidedFade ? bias / effort + push : bias * (1 + push) / effort;
        Claims[(int)ProofGoal.Effort] = (Math.Max(funnelError, unclamped), 1);
        Claims[(int)ProofGoal.Swing] = (swing, _gains.EffortSwing[_axis]);

        // The most by which the effort moves when v − v_r does so by this much.
        double Answer(double velocity)
        {
            double move = _slope * velocity / funnel.Low;
            return (effort + 2 * bias * Math.Min(1, push + move)) * move;
        }

        _noise = Math.Max(_noise, Answer(_assumed.VelocityNoise + wanted.Noise) + Answer(narrowing));
        double[] changes = Changes(
            nominal, bounds[_wires.Position],
            wanted.Bending + _period * bounds[_wires.Rate] + funnel.High - Funnel(cell.First + 1));
        for (int step = 0; step < changes.Length; step++)
        {
            changes[step] = _learning * (swing + _noise) + Answer(changes[step]);
        }

        double firstJump = nominal.FirstJump + effort * _slope * wanted.Start / funnel.Low;
        LimitRate(cell, changes, _assumed.Spec.Robot.EffortRateLimit, firstJump);
        MostEffort = Math.Max(MostEffort, Math.Min(effort, bias + swing + Jitter + Lag.Peak));
    }

    private double Funnel(int step)
    {
        double excess = _gains.FunnelStart[_axis] - _gains.FunnelEnd[_axis];
        return _gains.FunnelEnd[_axis] + (excess == 0 ? 0 : excess * Math.Exp(-_gains.FunnelDecay[_axis] * step * _period));
    }

    /// <summary>Bounds each step's change of v − v_r, or of a servo's aim: the nominal's, the tube's, and the rest.</summary>
    private static double[] Changes(NominalBounds nominal, double away, double rest)
    {
        double[] changes = new double[nominal.Steps];
        for (int step = 0; step < changes.Length; step++)
        {
            changes[step] = nominal.Change[step] + nominal.GainChange[step] * away + rest;
        }

        return changes;
    }

    private void LimitRate(TimeCell cell, double[] changes, double limit, double firstJump)
    {
        // What is above the least change can be made up for later, if there is a later.
        double lasting = cell.IsEndless ? changes.Max() : changes.Min();
        Claims[(int)ProofGoal.Rate] = (lasting / _period, limit);
        if (cell.IsEndless)
        {
            Lag = Lag.ForEver(lasting);
            return;
        }

        RateLag before = cell.First == 0 ? RateLag.First(firstJump - _noise, limit * _period, _smoothing) : Lag;
        Lag = before.After(changes, limit * _period);
    }

    /// <summary>Bounds on what moves v_r.</summary>
    /// <param name="Noise">What noise does.</param>
    /// <param name="Start">With the velocity, what a start in the corner of its box does.</param>
    /// <param name="Bending">What the nominal's change in a step does, where Ψ is less steep for one run than another.</param>
    private readonly record struct StageOne(double Noise, double Start, double Bending);
}
