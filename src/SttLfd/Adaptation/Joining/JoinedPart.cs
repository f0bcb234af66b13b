using SttLfd.Demonstrations;
using SttLfd.Numerics;
using SttLfd.Tubes;

namespace SttLfd.Adaptation;

/// <summary>A curve's values at one time [s], with their derivatives by time.</summary>
internal sealed record TimedKnot(double Time, double[] Values, double[] Slopes, double[]? Curvatures = null);

/// <summary>One skill of a joined run, and the way to it: its curves by the run's time, in the first skill's axes.</summary>
internal sealed class JoinedPart
{
    // The way takes this fraction of the skills' own peak speed and acceleration, and at least this time [s].
    private const double Fraction = 0.5, Shortest = 0.5;

    private const double Longest = 3600, Growth = 1.05;
    private const int WayPieces = 32;

    // Knots nearer than this are one, and a channel steps in this time [s].
    private const double SameTime = 1e-4, StepTime = 1e-7;

    // A rotation vector is singular at 2π, and past π it turns the long way round [rad].
    private const double MostTurn = 3;

    private readonly Tube _first;

    /// <param name="tube">The skill.</param>
    /// <param name="first">The run's first skill, whose λ and mean rotation the run has.</param>
    /// <param name="before">The part before this one, if any.</param>
    public JoinedPart(Tube tube, Tube first, JoinedPart? before)
    {
        Tube = tube;
        _first = first;
        foreach (double time in KnotTimes(tube))
        {
            TubePoint point = tube.At(time);
            double[] PerLambda(double[] widths) => [.. widths.Select((width, axis) => width / first.Lambda[axis])];
            Center.Add(Turned(new TimedKnot(time, point.Center, point.Velocity, point.Acceleration)));
            Sigma.Add(new TimedKnot(time, PerLambda(point.HalfWidth), PerLambda(point.HalfWidthRate)));
        }

        AddChannels();
        if (before is not null)
        {
            Unwind(before.Center[^1]);
            Start = before.End + WayTime(before);
            foreach (List<TimedKnot> knots in (ReadOnlySpan<List<TimedKnot>>)[Center, Sigma, Channels])
            {
                for (int at = 0; at < knots.Count; at++)
                {
                    knots[at] = knots[at] with { Time = Start + knots[at].Time };
                }
            }

            AddWay(before);
        }
    }

    public Tube Tube { get; }

    /// <summary>When the skill itself starts, after the way to it [s].</summary>
    public double Start { get; }

    public double End => Start + Tube.Duration;

    public List<TimedKnot> Center { get; } = [];

    public List<TimedKnot> Sigma { get; } = [];

    public List<TimedKnot> Channels { get; } = [];

    /// <summary>The skill's own time at one of its phases [s].</summary>
    public double TimeOf(double phase) => phase < 1 ? Tube.Timing.TimeOf(phase) : Tube.Duration;

    /// <summary>The times of the centre's knots and of the clock's.</summary>
    private static List<double> KnotTimes(Tube tube)
    {
        List<double> times = [0];
        foreach (double time in tube.Center.Knots.ToArray().Select(tube.Timing.TimeOf).Concat(tube.Timing.Phase.Knots.ToArray())
            .Order())
        {
            if (time > times[^1] + SameTime && time < tube.Duration - SameTime)
            {
                times.Add(time);
            }
        }

        return [.. times, tube.Duration];
    }

    private static Spline Way(TimedKnot from, TimedKnot to, double time) => new(
        [0, time], [.. from.Values, .. to.Values], [.. from.Slopes, .. to.Slopes], [.. from.Curvatures!, .. to.Curvatures!]);

    private static TimedKnot KnotOf(Spline curve, double at, double time)
    {
        var knot = new TimedKnot(time, new double[curve.Axes], new double[curve.Axes], new double[curve.Axes]);
        curve.Evaluate(at, knot.Values, knot.Slopes, knot.Curvatures);
        return knot;
    }

    private void AddChannels()
    {
        if (Tube.Channels?.Values is not { } curve)
        {
            return;
        }

        foreach (double phase in curve.Knots)
        {
            double time = TimeOf(phase), rate = Tube.Timing.At(time).Rate;
            TimedKnot knot = KnotOf(curve, phase, time);
            if (Channels.Count == 0 || phase == 1 || time < Tube.Duration - SameTime)
            {
                time = Channels.Count == 0 || phase == 1 ? time : Math.Max(time, Channels[^1].Time + StepTime);
                Channels.Add(new TimedKnot(time, knot.Values, [.. knot.Slopes.Select(slope => slope * rate)]));
            }
        }

        // Level ends keep the values still along the ways before and after.
        Array.Clear(Channels[0].Slopes);
        Array.Clear(Channels[^1].Slopes);
    }

    /// <summary>A knot with its rotation axes measured from the first skill's mean rotation.</summary>
    private TimedKnot Turned(TimedKnot knot)
    {
        const double Step = 1e-3;
        if (Tube.MeanRotation is not { } mean || Tube == _first)
        {
            return knot;
        }

        Vec3 At(double time)
        {
            Vec3 own = Vec3.From(knot.Values.AsSpan(^3)) + time * Vec3.From(knot.Slopes.AsSpan(^3))
                + time * time / 2 * Vec3.From(knot.Curvatures.AsSpan(^3));
            return (_first.MeanRotation!.Value.Inverse * mean * Rotation.Exp(own)).Log();
        }

        Vec3 early = At(-Step);
        Vec3 now = At(0);
        Vec3 late = At(Step);
        if (now.Length > MostTurn)
        {
            throw new InputException(
                "A skill turns the tool by half a turn from the first one's mean orientation, which one tube cannot hold. " +
                "Run them one after the other.");
        }

        for (int part = 0; part < 3; part++)
        {
            knot.Values[^(3 - part)] = now[part];
            knot.Slopes[^(3 - part)] = (late[part] - early[part]) / (2 * Step);
            knot.Curvatures![^(3 - part)] = (late[part] - 2 * now[part] + early[part]) / (Step * Step);
        }

        return knot;
    }

    /// <summary>Moves each axis that wraps by whole turns, so that the way to it is the short one.</summary>
    private void Unwind(TimedKnot from)
    {
        foreach (int axis in Enumerable.Range(0, Tube.Axes).Where(axis => _first.Space[axis].Kind == AxisKind.Angle))
        {
            double turns = Laps.WholeTurns(from.Values[axis] - Center[0].Values[axis]);
            Center.ForEach(knot => knot.Values[axis] += turns);
        }
    }

    /// <summary>The minimum time in which the way is gentler than the skills. Axes of one unit share their peaks.</summary>
    private double WayTime(JoinedPart before)
    {
        TimedKnot from = before.Center[^1];
        TimedKnot to = Center[0];
        double[] Limits(Func<TimedKnot, double[]> figure)
        {
            double[] peaks =
                [.. from.Values.Select((_, axis) => before.Center.Concat(Center).Max(knot => Math.Abs(figure(knot)[axis])))];
            double Shared(int axis) => peaks.Where((_, other) => Tube.Space[other].Unit == Tube.Space[axis].Unit).Max();

            // A skill may start or end in motion, and the way must meet that.
            return [.. peaks.Select((_, axis) =>
                Fraction * Shared(axis) + Math.Max(Math.Abs(figure(from)[axis]), Math.Abs(figure(to)[axis])) + 1e-9)];
        }

        double[] speeds = Limits(knot => knot.Slopes), accelerations = Limits(knot => knot.Curvatures!);
        for (double time = Shortest; time < Longest; time *= Growth)
        {
            Spline way = Way(from, to, time);
            bool Fits(TimedKnot knot) => Enumerable.Range(0, Tube.Axes).All(axis =>
                Math.Abs(knot.Slopes[axis]) <= speeds[axis] && Math.Abs(knot.Curvatures![axis]) <= accelerations[axis]);
            if (UniformSeries.Even(0, time, WayPieces + 1).All(at => Fits(KnotOf(way, at, at))))
            {
                return time;
            }
        }

        throw new InputException(
            "At the skills' own pace, the way from one to the next would take over an hour. Check their units and frames.");
    }

    private void AddWay(JoinedPart before)
    {
        double time = Start - before.End;
        Spline way = Way(before.Center[^1], Center[0], time);
        TimedKnot from = before.Sigma[^1];
        TimedKnot to = Sigma[0];

        // The width's own slope dies out within the first piece, and so must be small beside the width.
        foreach (TimedKnot end in (ReadOnlySpan<TimedKnot>)[from, to])
        {
            for (int axis = 0; axis < Tube.Axes; axis++)
            {
                double steepest = end.Values[axis] * WayPieces / time;
                end.Slopes[axis] = Math.Clamp(end.Slopes[axis], -steepest, steepest);
            }
        }

        double[] level = new double[Tube.Axes], inner = UniformSeries.Even(0, time, WayPieces + 1)[1..^1];
        var width = new Spline([0, time], [.. from.Values, .. to.Values], [.. level, .. level]);
        Center.InsertRange(0, inner.Select(at => KnotOf(way, at, before.End + at)));
        Sigma.InsertRange(0, inner.Select(at => KnotOf(width, at, before.End + at)));
        if (Channels.Count > 0)
        {
            Channels.Insert(0, before.Channels[^1] with { Time = Start - StepTime });
        }
    }
}
