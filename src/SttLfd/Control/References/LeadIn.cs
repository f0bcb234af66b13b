using SttLfd.Demonstrations;
using SttLfd.Numerics;
using SttLfd.Robots;
using SttLfd.Tubes;

namespace SttLfd.Control;

/// <summary>
/// Plans the way from where a robot is to the start of its tube: brake, then the quickest quintics within the approach speed and
/// acceleration, and the robot's own limits. The last arrives with the tube's own velocity. The way is wider than the tube's
/// start by half of the distance that is left, since a loaded joint may have to wait for another to bring the load in.
/// </summary>
internal sealed class LeadIn
{
    // A link's duration [s] grows by this factor until the link keeps the limits.
    private const double Shortest = 0.25, Longest = 3600, Growth = 1.03;

    // A link is bounded in this many parts.
    private const int Parts = 32;

    // The fraction of the jerk limit, and of the speed limit near the end of a range, that is planned for.
    private const double Fraction = 0.8;

    // This many times as long keeps any speed limit that can be kept.
    private const double MostSlowing = 50;

    private readonly ControllerSpec _spec;
    private readonly Tube _tube;
    private readonly double[] _position, _startWidth;
    private readonly List<ReferenceSegment> _segments = [];

    private LeadIn(ControllerSpec spec, ReadOnlySpan<double> position)
    {
        _spec = spec;
        _tube = spec.JointTube;
        _position = position.ToArray();
        _startWidth = _tube.At(0).HalfWidth;
    }

    /// <summary>The segments in their order, each still timed from 0. See <see cref="Reference.From"/>.</summary>
    public static IReadOnlyList<ReferenceSegment> Plan(
        ControllerSpec spec, ReadOnlySpan<double> position, ReadOnlySpan<double> velocity, IReadOnlyList<double[]> via)
    {
        RequireState(spec, position, velocity);
        var brake = new Brake(spec.Gains, spec.Robot.Tapers);
        brake.Plan(position, velocity);
        var leadIn = new LeadIn(spec, position);
        TubePoint[] poses = leadIn.Poses(brake, via);
        if (brake.Duration > 0)
        {
            leadIn._segments.Add(new BrakeSegment(brake, poses[0].HalfWidth));
        }

        for (int pose = 1; pose < poses.Length; pose++)
        {
            leadIn._segments.Add(leadIn.Link(poses[pose - 1], poses[pose]));
        }

        return leadIn._segments;
    }

    private static void RequireState(ControllerSpec spec, ReadOnlySpan<double> position, ReadOnlySpan<double> velocity)
    {
        int axes = spec.Robot.Axes;
        if (position.Length != axes || velocity.Length != axes || !Array.TrueForAll([.. position, .. velocity], double.IsFinite))
        {
            throw new InputException(
                $"A lead-in needs a finite position and velocity for each of the {Text.Count(axes, "axis", "axes")}.");
        }

        for (int axis = 0; axis < axes; axis++)
        {
            if (Math.Abs(velocity[axis]) > 2 * spec.Robot.SpeedLimit[axis])
            {
                throw new InputException(
                    $"'{spec.JointTube.Space[axis].Name}' moves at {Text.Brief(velocity[axis])}, over twice its speed limit. " +
                    "Check the units of the state, and begin near rest.");
            }
        }
    }

    private static Interval Part(LinkSegment link, int axis, int derivative, int part) =>
        link.CenterBounds(axis, derivative, link.Duration * part / Parts, link.Duration * (part + 1) / Parts);

    private static Interval Range(LinkSegment link, int axis, int derivative)
    {
        Interval all = Interval.Empty;
        for (int part = 0; part < Parts; part++)
        {
            (double low, double high) = Part(link, axis, derivative, part);
            all = all.With(low).With(high);
        }

        return all;
    }

    /// <summary>The first axis that is too fast for how near it is to the end of its range; null if none is.</summary>
    private static int? TooFastNearEnd(LinkSegment link, SpeedTapers tapers, TubePoint goal)
    {
        const double Rounding = 1e-9;
        for (int axis = 0; axis < link.Axes; axis++)
        {
            // It must arrive with the tube's own velocity, whatever fraction of the limit that is.
            double arrival = Math.Abs(goal.Velocity[axis]) / tapers.Speed(axis, goal.Center[axis], goal.Velocity[axis]);
            double fraction = arrival > Fraction ? Math.Min(1.05 * arrival, 1) : Fraction;
            for (int part = 0; part < Parts; part++)
            {
                (double speed, double limit) =
                    tapers.Tighten((0, 1), axis, Part(link, axis, 0, part), Part(link, axis, 1, part).Widened(-Rounding));
                if (speed > fraction * limit)
                {
                    return axis;
                }
            }
        }

        return null;
    }

    /// <summary>Where the brake ends, each via-pose and the tube's start, with the width of the way at each.</summary>
    private TubePoint[] Poses(Brake brake, IReadOnlyList<double[]> via)
    {
        TubePoint[] poses = [.. Enumerable.Range(0, via.Count + 1).Select(_ => new TubePoint(_tube.Axes)), _tube.At(0)];
        brake.Evaluate(brake.Duration, poses[0]);
        for (int pose = 0; pose < via.Count; pose++)
        {
            via[pose].CopyTo(poses[pose + 1].Center, 0);
        }

        for (int axis = 0; axis < _tube.Axes; axis++)
        {
            bool hasStops = _spec.Robot.Chain is { } chain && double.IsFinite(chain.Joints[axis].Upper);
            for (int pose = 1; pose < poses.Length && _tube.Space[axis].Kind == AxisKind.Angle && !hasStops; pose++)
            {
                poses[pose].Center[axis] = Angles.Nearest(poses[pose].Center[axis], poses[pose - 1].Center[axis]);
            }

            for (int pose = poses.Length - 2; pose >= 0; pose--)
            {
                TubePoint next = poses[pose + 1];
                poses[pose].HalfWidth[axis] = next.HalfWidth[axis] + Math.Abs(next.Center[axis] - poses[pose].Center[axis]) / 2;
            }
        }

        return poses;
    }

    private LinkSegment Link(TubePoint from, TubePoint to)
    {
        var link = new LinkSegment(from, to, Math.Max(Shortest, ServoTime(from, to)));
        while (!KeepsLimits(link, to))
        {
            if (!(_segments.Sum(segment => segment.Duration) + link.Duration <= Longest))
            {
                throw new InputException(
                    $"The lead-in would take over an hour. Check the units of the state, and {Param.ApproachSpeed}.");
            }

            link = new LinkSegment(from, to, Growth * link.Duration);
        }

        RequireWithinJointLimits(link);
        SpeedTapers tapers = ServoStage.Tapers(_spec.Robot, _spec.Gains);
        for (double longest = MostSlowing * link.Duration; TooFastNearEnd(link, tapers, to) is { } axis;)
        {
            do
            {
                link = link.Duration < longest ? new LinkSegment(from, to, Growth * link.Duration) : throw new InputException(
                    $"The lead-in cannot bring '{_tube.Space[axis].Name}' to {Text.Brief(to.Center[axis])} within its speed " +
                    "limit, which falls to zero near the ends of its range. " +
                    $"Move the start inward with {Verb.Adapt.With(Param.Start)}.");
            }
            while (!KeepsLimits(link, to));
            RequireWithinJointLimits(link);
        }

        return link;
    }

    /// <summary>
    /// A servo that is led by its lag L still strays by about a fifth of the jerk times L³, and the quintic ends with a jerk of
    /// 60 d/T³. This T keeps that to a quarter of the half-width at the tube's start [s].
    /// </summary>
    private double ServoTime(TubePoint from, TubePoint to)
    {
        Robot robot = _spec.Robot;
        double lag = robot.Command == CommandKind.Effort ? 0 : ServoStage.Lag(robot) + CommandShaper.Lag(robot, _spec.Gains);
        double halfWay = _startWidth.Select((width, axis) => Math.Abs(to.Center[axis] - from.Center[axis]) / 2 / width).Max();
        return Math.Min(lag * Math.Cbrt(100 * halfWay), Longest);
    }

    private bool KeepsLimits(LinkSegment link, TubePoint goal)
    {
        Gains gains = _spec.Gains;
        ImmutableArray<double> jerk = _spec.Robot.JerkLimit;
        for (int axis = 0; axis < link.Axes; axis++)
        {
            // The published law asks for no more than its return speed, and lags by more the nearer it comes to that.
            double returnSpeed = gains.Law == ControlLaw.Published ? gains.ReturnSpeed[axis] / 2 : double.MaxValue;
            double speed = Math.Min(gains.ApproachSpeed[axis], returnSpeed);
            if (!(Range(link, axis, 1).Most <= Math.Max(speed, 1.01 * Math.Abs(goal.Velocity[axis]))
                && Range(link, axis, 2).Most <= gains.ApproachAcceleration[axis]
                && (double.IsInfinity(jerk[axis]) || Range(link, axis, 3).Most <= Fraction * jerk[axis])))
            {
                return false;
            }
        }

        return true;
    }

    private void RequireWithinJointLimits(LinkSegment link)
    {
        for (int axis = 0; axis < link.Axes && _spec.Robot.Chain is { } chain; axis++)
        {
            // A robot that stands a little beyond a limit may come back from there; the margin is for the noise in its velocity.
            const double Margin = 1e-3, Little = 0.1;
            (double low, double high) = Range(link, axis, 0);
            Joint joint = chain.Joints[axis];
            if (low < Math.Clamp(_position[axis], joint.Lower - Little, joint.Lower) - Margin
                || high > Math.Clamp(_position[axis], joint.Upper, joint.Upper + Little) + Margin)
            {
                throw new InputException(
                    $"The lead-in would take '{joint.Name}' over {Text.Brief(low)} to {Text.Brief(high)}, beyond its limits of " +
                    $"{Text.Brief(joint.Lower)} to {Text.Brief(joint.Upper)}. Begin at rest, " +
                    "with a state in radians and a tube that starts within them.");
            }
        }
    }
}
