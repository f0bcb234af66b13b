using SttLfd.Control;
using SttLfd.Demonstrations;
using SttLfd.Numerics;
using SttLfd.Robots;
using SttLfd.Tubes;

namespace SttLfd.Feasibility;

/// <summary>What a certificate must show at every instant.</summary>
internal enum ProofGoal
{
    Tube,
    Effort,
    Rate,
    Swing,
    Cap,
    Leash,
    Speed,
    Position,
    Rating,
}

/// <summary>
/// The law of one axis over one cell of time, for every run within some bounds of the nominal one: the slopes between their
/// commands and the nominal's, what noise adds, and the claims on which those rest. <c>docs/guarantee.md</c> derives each line.
/// </summary>
internal sealed class LawBounds
{
    /// <summary>
    /// The share of the tube that a proof may use. The rest is left for rounding, here and in a simulator's steps.
    /// </summary>
    public const double TubeShare = 0.98;

    private readonly Assumptions _assumed;
    private readonly Gains _gains;
    private readonly int _axis, _smoothing;
    private readonly SpeedTapers _capTapers;
    private readonly double _period, _slope;

    // The most that noise has yet changed a command by, the most change of velocity yet in a step, and what is left of the first
    // command's lag.
    private double _noise, _velocityChange, _lag;
    private double _spareRate;

    // For commands that are smoothed: the most that the noiseless one has yet changed in a step, and the first one's jump.
    private double _mostChange, _firstJump;

    public LawBounds(Assumptions assumed, int axis)
    {
        Robot robot = assumed.Spec.Robot;
        Gains gains = assumed.Spec.Gains;
        _assumed = assumed;
        _gains = gains;
        _axis = axis;
        _period = robot.Period;
        _slope = Psi.Slope(gains.Psi);
        _smoothing = CommandShaper.Steps(robot, gains);
        _capTapers = robot.ShapesCommands ? ServoStage.Tapers(robot, gains) : SpeedTapers.None;
    }

    /// <summary>−∂v_r/∂x.</summary>
    public Interval PositionGain { get; private set; }

    /// <summary>∂τ/∂(v − v_r).</summary>
    public Interval VelocityGain { get; private set; }

    /// <summary>∂τ/∂b.</summary>
    public Interval BiasGain { get; private set; }

    /// <summary>
    /// Bounds what is sent, less what the law would send without noise, a rate limit or smoothing. A mean of N commands is
    /// (N − 1)/2 steps old.
    /// </summary>
    public double Jitter => Math.Max(_noise, _lag) + (_smoothing - 1) / 2.0 * _mostChange;

    /// <summary>Bounds what noise adds to the bias in a step.</summary>
    public double BiasNoise => Learning * _noise;

    public Deviation Departure { get; private set; }

    /// <summary>What each claim needs and what it is allowed; zero of zero for one that does not apply.</summary>
    public (double Needed, double Allowed)[] Claims { get; private set; } = [];

    /// <summary>Bounds the effort that has acted so far.</summary>
    public double MostEffort { get; private set; }

    /// <summary>The positions that a run can take.</summary>
    public Interval Positions { get; private set; }

    private double Learning => FunnelLaw.Learning(_gains.BiasRate[_axis], _period);

    /// <summary>
    /// The slopes of Ψ's chords from any s in a range to a point within some reach of it. Ψ is odd, and concave above 0.
    /// </summary>
    public static Interval Chords(PsiShape shape, Interval range, double reach)
    {
        // A shorter chord would be lost in rounding, and a longer one bounds it.
        reach = Math.Max(reach, 1e-6);
        double Rise(double from, double to) => Psi.Saturate(shape, to) - Psi.Saturate(shape, from);
        double inward = Math.Min(reach, range.Least);
        return new(Rise(range.Most, range.Most + reach) / reach,
            (Rise(range.Least - inward, range.Least) + Psi.Slope(shape) * (reach - inward)) / reach);
    }

    /// <summary>What a servo's first command may miss the centre's speed by, because the robot is taken to be at rest.</summary>
    public static double TakenForRest(ControllerSpec spec, int axis)
    {
        double speed = Math.Abs(spec.Tube.At(0).Velocity[axis]);
        return Math.Min(speed, ServoStage.Still(spec.Robot, axis));
    }

    /// <summary>The bounds over the cell that follows this one.</summary>
    /// <param name="cell">When it is.</param>
    /// <param name="tube">The tube there.</param>
    /// <param name="nominal">The nominal run there.</param>
    /// <param name="wires">This axis's nodes.</param>
    /// <param name="bounds">How far from the nominal each node is taken to be.</param>
    public LawBounds Next(TimeCell cell, TubeSpan tube, NominalBounds nominal, AxisLoop wires, double[] bounds)
    {
        var next = (LawBounds)MemberwiseClone();
        next.Claims = new (double, double)[(int)ProofGoal.Position];
        next._lag = cell.First == 0 ? 0 : Math.Max(0, _lag - cell.Length * _spareRate);
        next.Fill(cell, tube, nominal, wires, bounds);
        return next;
    }

    private void Fill(TimeCell cell, TubeSpan tube, NominalBounds nominal, AxisLoop wires, double[] bounds)
    {
        Robot robot = _assumed.Spec.Robot;
        double away = bounds[wires.Position], velocity = robot.Command switch
        {
            CommandKind.Effort => bounds[wires.Velocity] + _period * bounds[wires.Acceleration],
            CommandKind.Velocity => Math.Max(bounds[wires.Velocity], bounds[wires.Drive]),
            _ => bounds[wires.Drive],
        };
        Departure = new(away + _period * velocity, velocity);
        Positions = nominal.Position.Widened(Departure.Position);

        // An angle is measured from the nearest turn of the centre, so that must always be the same one.
        double width = Math.Max(tube.HalfWidth.Low, 0), slip = nominal.Slip + _period * tube.MostAcceleration + velocity;
        double room = _assumed.Spec.Tube.Space[_axis].Kind == AxisKind.Angle
            ? Math.Clamp(3 - _assumed.PositionNoise, 0, width) : width;
        double tubeError = (nominal.Error + away + _period * slip) / room;
        Claims[(int)ProofGoal.Tube] = (tubeError, TubeShare);
        Claims[(int)ProofGoal.Speed] = robot.Tapers.Tighten(
            (nominal.Velocity.Most + velocity, robot.SpeedLimit[_axis]), _axis, Positions, nominal.Velocity.Widened(velocity));

        // Stage I.
        bool feedforward = _gains.Law != ControlLaw.Published;
        var sharpness = new Interval(_gains.SharpnessAt(_axis, width), _gains.SharpnessAt(_axis, tube.HalfWidth.High));
        Interval gain = _gains.ReturnSpeed[_axis] * sharpness;
        Interval widening = feedforward ? tube.HalfWidthRate : 0;
        Interval chords = Chords(_gains.Psi, sharpness * nominal.TubeError, sharpness.High * away / width);
        PositionGain = (gain * chords - widening) / tube.HalfWidth;
        double steepest = (gain.High * _slope + widening.Most) / width, wantedAway = PositionGain.Most * away;
        double wantedChange = _period * (steepest * (slip + tubeError * tube.HalfWidthRate.Most)
            + (feedforward ? tube.MostAcceleration + tubeError * tube.MostHalfWidthAcceleration : 0));
        double noise = steepest * _assumed.PositionNoise,
            start = steepest * _assumed.StartError[_axis] + _assumed.StartSpeedError[_axis];
        Claims[(int)ProofGoal.Cap] = (nominal.Wanted + wantedAway, _gains.SpeedCap[_axis]);
        if (_assumed.TakesEffort)
        {
            _velocityChange = Math.Max(
                _gains.FilterShare(_period) < 1 ? _velocityChange : 0,
                _period * (nominal.Acceleration.Most + bounds[wires.Acceleration]));
            FillStageTwo(
                cell, nominal, bounds[wires.Funnel], wires.Bias < 0 ? 0 : bounds[wires.Bias], (noise, start, wantedChange));
            return;
        }

        _noise = Math.Max(_noise, noise);

        // Near the end of a range the cap goes by the position that was last commanded, or else by the measured one.
        Interval cappedAt = Positions.Widened(wires.Gap >= 0 ? nominal.Gap + bounds[wires.Gap] : _assumed.PositionNoise);
        Claims[(int)ProofGoal.Cap] = _capTapers.Tighten(
            (Math.Max(nominal.Wanted, nominal.Aims.Most) + wantedAway, ServoStage.Cap(robot, _gains, _axis)),
            _axis, cappedAt, nominal.Aims.Widened(wantedAway));
        LimitRate(cell, wantedChange + nominal.LeadChange, _gains.ServoAcceleration[_axis], nominal.FirstJump + start
            + _assumed.VelocityNoise + (cell.First == 0 ? TakenForRest(_assumed.Spec, _axis) : 0));
        if (wires.Gap >= 0)
        {
            // The leash is shorter once the measured position is outside the tube.
            double leash = ServoStage.LeashTime(robot), gap = nominal.Leash + bounds[wires.Gap] + _assumed.PositionNoise
                + leash * bounds[wires.Sent];
            bool seemsOutside = tubeError <= TubeShare && tubeError + _assumed.PositionNoise / width > 1;
            Claims[(int)ProofGoal.Leash] =
                (seemsOutside ? double.PositiveInfinity : Math.Max(0, gap), leash * _gains.ReturnSpeed[_axis]);
        }
    }

    private void FillStageTwo(
        TimeCell cell, NominalBounds nominal, double funnelAway, double biasAway,
        (double Noise, double Start, double Change) wanted)
    {
        double Funnel(int step) =>
            _gains.FunnelEnd[_axis]
                + (_gains.FunnelStart[_axis] - _gains.FunnelEnd[_axis]) * Math.Exp(-_gains.FunnelDecay[_axis] * step * _period);
        var funnel = new Interval(Funnel(cell.First + cell.Steps), Funnel(cell.First));
        double effort = _gains.Effort[_axis], reach = funnelAway / funnel.Low, funnelError = nominal.FunnelError.Most + reach;
        double push = Psi.Saturate(_gains.Psi, funnelError), bias = nominal.Bias + biasAway,
            swing = (effort + bias * push) * push;
        VelocityGain = ((Interval)(-effort)).Widened(nominal.Bias * (push + Psi.Saturate(_gains.Psi, nominal.FunnelError.Most)))
            * Chords(_gains.Psi, nominal.FunnelError, reach) / funnel;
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

        _noise = Math.Max(_noise, Answer(_assumed.VelocityNoise + wanted.Noise));
        double change =
            Learning * (swing + _noise) + Answer(_velocityChange + wanted.Change + funnel.High - Funnel(cell.First + 1));
        LimitRate(
            cell, change, _assumed.Spec.Robot.EffortRateLimit, nominal.FirstJump + effort * _slope * wanted.Start / funnel.Low);
        MostEffort = Math.Max(MostEffort, Math.Min(effort, bias + swing + Jitter));
    }

    private void LimitRate(TimeCell cell, double change, double limit, double firstJump)
    {
        Claims[(int)ProofGoal.Rate] = (change / _period, limit);
        _spareRate = limit * _period - change;
        _lag = cell.First == 0 ? Math.Max(0, firstJump - limit * _period) : _lag;
        if (_smoothing > 1)
        {
            // The oldest command in the mean has had that many fewer steps to make up the first one's jump.
            (_mostChange, _firstJump) = (Math.Max(_mostChange, change), cell.First == 0 ? firstJump : _firstJump);
            _lag = Math.Max(0, _firstJump - Math.Max(0, cell.First - _smoothing + 1) * (limit * _period - _mostChange));
        }
    }
}

/// <summary>Some steps of a run.</summary>
/// <param name="First">The first of them.</param>
/// <param name="Steps">How many there are: <paramref name="Length"/>, or fewer at the tube's end.</param>
/// <param name="Length">How many there are in every earlier cell.</param>
internal readonly record struct TimeCell(int First, int Steps, int Length);
