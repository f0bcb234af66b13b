using SttLfd.Demonstrations;
using SttLfd.Numerics;

namespace SttLfd.Tubes;

/// <summary>Lays a closed cycle out as a run, and folds a run back into its cycle.</summary>
internal static class Cycles
{
    // Easing takes this many times the peak speed over the peak acceleration, which adds half of that acceleration.
    private const double EaseTimes = 3;

    // A cycle may miss its own start by this fraction of the half-width, which is rounding.
    private const double Rounding = 1e-6;

    /// <summary>How long one cycle takes at full pace [s].</summary>
    public static double Period(Tube tube) => 1 / (tube.Origin.Cycle!.Laps * tube.Timing.At(tube.Duration / 2).Rate);

    /// <summary>A closed cycle as its run, which starts and ends at rest at the cycle's start. Any other tube as it is.</summary>
    public static Tube AsRun(Tube tube) => tube.Origin.Cycle is { IsRun: false } cycle ? Run(tube, cycle.Count) : tube;

    /// <summary>The run of a closed cycle that is repeated so often; 0 for until stopped.</summary>
    public static Tube Run(Tube tube, int count)
    {
        var cycle = new Cycle(Cycle.RequireCount(count), IsRun: true);
        RequireClosed(tube, tube.Origin.Cycle);
        int laps = cycle.Laps;
        double ease = EaseTime(tube), duration = laps * tube.Duration + ease, rate = 1 / (laps * tube.Duration);
        var timing = new PhaseMap(new Spline(
            [0, ease, duration - ease, duration], [0, rate * ease / 2, 1 - rate * ease / 2, 1],
            [0, rate, rate, 0], [0, 0, 0, 0]));
        IEnumerable<WaitMark> waits = Enumerable.Range(0, laps)
            .SelectMany(lap => tube.Origin.Waits.Select(mark => mark with { Phase = (lap + mark.Phase) / laps }));
        TubeOrigin origin = tube.Origin with { Cycle = cycle, Waits = [.. waits], Demonstrations = [] };
        return Remade(tube, curve => Laps.Repeated(curve, laps), timing, origin);
    }

    /// <summary>The closed cycle of a run. It remembers how often it ran.</summary>
    public static Tube Folded(Tube tube)
    {
        if (tube.Origin.Cycle is not { IsRun: true } cycle)
        {
            return tube;
        }

        IEnumerable<WaitMark> waits = tube.Origin.Waits.Take(tube.Origin.Waits.Length / cycle.Laps)
            .Select(mark => mark with { Phase = mark.Phase * cycle.Laps });
        TubeOrigin origin = tube.Origin with { Cycle = cycle with { IsRun = false }, Waits = [.. waits] };
        return Remade(tube, curve => Laps.Part(curve, 0, 1.0 / cycle.Laps), PhaseMap.Even(Period(tube)), origin);
    }

    /// <summary>How often a run repeats its cycle, in words; null if it has none.</summary>
    public static string? Sentence(Tube run) => run.Origin.Cycle is not { } cycle ? null
        : $"The cycle of {Text.Brief(Period(run))} s runs " +
            $"{(cycle.Count == 0 ? "until it is stopped" : Text.Count(cycle.Count, "time"))} ({Param.Cycles}).";

    /// <summary>Refuses a cycle, for a job that would break it open.</summary>
    public static void Refuse(Tube tube, string job, string remedy)
    {
        if (tube.Origin.Cycle is not null)
        {
            throw new InputException(
                $"This tube is a cycle (learned with {Param.Periodic}), which {job} does not take. {remedy}");
        }
    }

    /// <summary>Refuses a cycle whose tube does not hold its whole run, for a job that needs that.</summary>
    public static void RequireWhole(Tube tube, string job)
    {
        if (tube.Origin.Cycle is { IsRun: false } or { Repeats: true })
        {
            throw new InputException(
                $"This tube is a cycle, and {job} needs the whole run. " +
                Text.Inv($"Give a controller from {Verb.Tune.With(Param.Cycles.Is("N"))}, with N from 1 to {Cycle.MostLaps}."));
        }
    }

    /// <summary>Refuses a tube that would leap where its cycle begins again.</summary>
    /// <param name="tube">The tube, or the path of the joints that was planned for it.</param>
    /// <param name="cycle">How it repeats.</param>
    public static void RequireClosed(Tube tube, Cycle? cycle)
    {
        if (cycle is null or { IsRun: true, Repeats: false })
        {
            return;
        }

        if (cycle.Repeats && tube.Origin.Waits.Length % Cycle.RepeatingLaps != 0)
        {
            throw new InputException("The cycles of this run do not have the same 'waits'. Tune it again.");
        }

        (double from, double to) = cycle.Repeats ? Repeated(tube) : (0, tube.Duration);
        TubePoint first = tube.At(from), last = tube.At(to);
        for (int axis = 0; axis < tube.Axes; axis++)
        {
            double apart = last.Center[axis] - first.Center[axis];
            apart -= tube.Space[axis].Kind == AxisKind.Angle ? Laps.WholeTurns(apart) : 0;
            double leap = Math.Abs(apart) + Math.Abs(last.HalfWidth[axis] - first.HalfWidth[axis])
                + Math.Abs(last.Velocity[axis] - first.Velocity[axis]) * (to - from);
            if (!(leap <= Rounding * first.HalfWidth[axis]))
            {
                throw new InputException(
                    $"The cycle does not close on '{tube.Space[axis].Name}', so it cannot be repeated. If that joint turns on " +
                    Text.Inv($"and on but has stops, give {Param.Cycles} from 1 to {Cycle.MostLaps}; otherwise learn it again."));
            }
        }
    }

    /// <summary>When the middle cycle of a repeating run starts and ends [s].</summary>
    public static (double From, double To) Repeated(Tube run) =>
        (run.Timing.TimeOf(1.0 / Cycle.RepeatingLaps), run.Timing.TimeOf(2.0 / Cycle.RepeatingLaps));

    private static Tube Remade(Tube tube, Func<Spline, Spline> change, PhaseMap timing, TubeOrigin origin) => new(
        tube.Space, change(tube.Center), change(tube.Sigma), tube.Lambda, timing, origin,
        tube.Channels is { } channels ? channels with { Values = change(channels.Values) } : null, tube.MeanRotation);

    /// <summary>From a tenth to half of the period [s].</summary>
    private static double EaseTime(Tube tube)
    {
        double longest = 0;
        for (int axis = 0; axis < tube.Axes; axis++)
        {
            double Peak(int derivative)
            {
                (double low, double high) = tube.Center.Bounds(axis, derivative, 0, 1);
                return Math.Max(-low, high);
            }

            longest = Peak(2) > 0 ? Math.Max(longest, EaseTimes * Peak(1) / Peak(2)) : longest;
        }

        return tube.Duration * Math.Clamp(longest, 0.1, 0.5);
    }
}
