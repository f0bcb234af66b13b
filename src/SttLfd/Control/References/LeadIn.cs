using SttLfd.Demonstrations;
using SttLfd.Numerics;
using SttLfd.Robots;
using SttLfd.Tubes;

namespace SttLfd.Control;

/// <summary>
/// The way from where a robot is to the start of its tube: brake, then the quickest quintic within the approach speed and
/// acceleration, and the robot's own limits, that arrives with the tube's own velocity. It is a funnel, wider by half of the way
/// at first and at last as wide as the tube's start, since a loaded joint may have to wait for another to bring the load in.
/// </summary>
internal sealed class LeadIn
{
    private const double Shortest = 0.25, Longest = 3600, Growth = 1.03;
    private const int Parts = 32;

    // The share of the jerk limit, and of the speed limit near the end of a range, that is planned for.
    private const double Share = 0.8;

    // So many times as long keeps any speed limit that can be kept.
    private const double MostSlowing = 50;

    private readonly Brake _brake;
    private readonly double[] _powers, _halfWidth, _slack;
    private readonly double _travel;

    public LeadIn(ControllerSpec spec, ReadOnlySpan<double> position, ReadOnlySpan<double> velocity)
    {
        Tube tube = spec.JointTube;
        TubePoint goal = tube.At(0), rest = new(tube.Axes);
        _brake = new Brake(spec.Gains, spec.Robot.Tapers);
        _powers = new double[6 * tube.Axes];
        _halfWidth = goal.HalfWidth;
        for (int axis = 0; axis < tube.Axes; axis++)
        {
            if (Math.Abs(velocity[axis]) > 2 * spec.Robot.SpeedLimit[axis])
            {
                throw new InputException(
                    $"'{tube.Space[axis].Name}' moves at {Text.Brief(velocity[axis])}, over twice its speed limit. " +
                    "Check the units of the state, and begin near rest.");
            }
        }

        _brake.Plan(position, velocity);
        _brake.Evaluate(_brake.Duration, rest);
        for (int axis = 0; axis < tube.Axes; axis++)
        {
            if (tube.Space[axis].Kind == AxisKind.Angle && !HasStops(spec, axis))
            {
                goal.Center[axis] = Angles.Nearest(goal.Center[axis], rest.Center[axis]);
            }
        }

        _slack = [.. goal.Center.Zip(rest.Center, (to, from) => Math.Abs(to - from) / 2)];
        for (_travel = Math.Max(Shortest, ServoTime(spec)); !Plan(spec, rest, goal, _travel); _travel *= Growth)
        {
            if (Duration > Longest)
            {
                throw new InputException(
                    "The lead-in would take over an hour. Check the units of the state, and --approach-speed.");
            }
        }

        RequireWithinJointLimits(spec, position);
        SpeedTapers tapers = ServoStage.Tapers(spec.Robot, spec.Gains);
        for (double longest = MostSlowing * _travel; TooFastNearEnd(tapers, goal) is { } axis;)
        {
            do
            {
                _travel = _travel < longest ? Growth * _travel : throw new InputException(
                    $"The lead-in cannot bring '{tube.Space[axis].Name}' to {Text.Brief(goal.Center[axis])} within its speed " +
                    "limit, which falls to zero near the ends of its range. Move the start inward with `stt adapt --start`.");
            }
            while (!Plan(spec, rest, goal, _travel));
            RequireWithinJointLimits(spec, position);
        }
    }

    public double Duration => _brake.Duration + _travel;

    /// <summary>The reference at a time since the lead-in began.</summary>
    public void Evaluate(double time, TubePoint reference)
    {
        _brake.Evaluate(time, reference);
        double done = Math.Clamp((time - _brake.Duration) / _travel, 0, 1), left = 1 - done;
        for (int axis = 0; axis < _halfWidth.Length; axis++)
        {
            reference.HalfWidth[axis] = _halfWidth[axis] + _slack[axis] * left * left * left * (1 + done * (3 + 6 * done));
            reference.HalfWidthRate[axis] = -30 * _slack[axis] * done * done * left * left / _travel;
        }

        for (int axis = 0; axis < _halfWidth.Length && time > _brake.Duration; axis++)
        {
            (reference.Center[axis], reference.Velocity[axis], reference.Acceleration[axis]) =
                Polynomial.Evaluate(Powers(axis), time - _brake.Duration);
        }
    }

    private static bool HasStops(ControllerSpec spec, int axis) => spec.Robot.Chain is { } chain
        && double.IsFinite(chain.Joints[axis].Upper);

    /// <summary>
    /// A servo that is led by its lag L still strays by about a fifth of the jerk times L³, and the quintic ends with a jerk of
    /// 60 d/T³. This T keeps that to a quarter of the half-width, where the funnel has closed [s].
    /// </summary>
    private double ServoTime(ControllerSpec spec)
    {
        double lag = spec.Robot.Command == CommandKind.Effort ? 0
            : ServoStage.Lag(spec.Robot) + CommandShaper.Lag(spec.Robot, spec.Gains);
        return Math.Min(lag * Math.Cbrt(100 * _slack.Zip(_halfWidth, (half, width) => half / width).Max()), Longest);
    }

    private Span<double> Powers(int axis) => _powers.AsSpan(6 * axis, 6);

    private bool Plan(ControllerSpec spec, TubePoint rest, TubePoint goal, double travel)
    {
        Gains gains = spec.Gains;
        ImmutableArray<double> jerk = spec.Robot.JerkLimit;
        for (int axis = 0; axis < _halfWidth.Length; axis++)
        {
            Polynomial.Quintic(travel, (rest.Center[axis], 0, 0), (goal.Center[axis], goal.Velocity[axis], 0), Powers(axis));

            // The published law asks for no more than its return speed, and lags by more the nearer it comes to that.
            double speed = Math.Min(gains.ApproachSpeed[axis], gains.Law == ControlLaw.Published ? gains.ReturnSpeed[axis] / 2
                : double.MaxValue);
            if (!(Peak(axis, 1, travel) <= Math.Max(speed, 1.01 * Math.Abs(goal.Velocity[axis]))
                && Peak(axis, 2, travel) <= gains.ApproachAcceleration[axis]
                && (double.IsInfinity(jerk[axis]) || Peak(axis, 3, travel) <= Share * jerk[axis])))
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>The first axis that is too fast for how near it is to the end of its range; null if none is.</summary>
    private int? TooFastNearEnd(SpeedTapers tapers, TubePoint goal)
    {
        const double Rounding = 1e-9;
        for (int axis = 0; axis < _halfWidth.Length; axis++)
        {
            // It must arrive with the tube's own velocity, whatever share of the limit that is.
            double arrival = Math.Abs(goal.Velocity[axis]) / tapers.Speed(axis, goal.Center[axis], goal.Velocity[axis]);
            double share = arrival > Share ? Math.Min(1.05 * arrival, 1) : Share;
            for (int part = 0; part < Parts; part++)
            {
                Interval Over(int derivative) =>
                    Polynomial.Bounds(Powers(axis), derivative, _travel * part / Parts, _travel * (part + 1) / Parts);
                (double speed, double limit) = tapers.Tighten((0, 1), axis, Over(0), Over(1).Widened(-Rounding));
                if (speed > share * limit)
                {
                    return axis;
                }
            }
        }

        return null;
    }

    private double Peak(int axis, int derivative, double travel)
    {
        (double low, double high) = Range(axis, derivative, travel);
        return Math.Max(-low, high);
    }

    private (double Low, double High) Range(int axis, int derivative, double travel)
    {
        (double Low, double High) all = (double.PositiveInfinity, double.NegativeInfinity);
        for (int part = 0; part < Parts; part++)
        {
            (double low, double high) =
                Polynomial.Bounds(Powers(axis), derivative, travel * part / Parts, travel * (part + 1) / Parts);
            all = (Math.Min(all.Low, low), Math.Max(all.High, high));
        }

        return all;
    }

    private void RequireWithinJointLimits(ControllerSpec spec, ReadOnlySpan<double> position)
    {
        for (int axis = 0; axis < _halfWidth.Length && spec.Robot.Chain is { } chain; axis++)
        {
            // A robot that stands a little beyond a limit may come back from there; the margin is for the noise in its velocity.
            const double Margin = 1e-3, Little = 0.1;
            (double low, double high) = Range(axis, 0, _travel);
            Joint joint = chain.Joints[axis];
            if (low < Math.Clamp(position[axis], joint.Lower - Little, joint.Lower) - Margin
                || high > Math.Clamp(position[axis], joint.Upper, joint.Upper + Little) + Margin)
            {
                throw new InputException(
                    $"The lead-in would take '{joint.Name}' over {Text.Brief(low)} to {Text.Brief(high)}, beyond its limits of " +
                    $"{Text.Brief(joint.Lower)} to {Text.Brief(joint.Upper)}. Begin at rest, " +
                    "with a state in radians and a tube that starts within them.");
            }
        }
    }
}
