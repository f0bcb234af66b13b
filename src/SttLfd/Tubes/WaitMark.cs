namespace SttLfd.Tubes;

/// <summary>A place in a tube at which a run stands until it is signalled to go on.</summary>
/// <param name="Phase">Where, from 0 and below 1. So it stays at its place when the tube is retimed.</param>
/// <param name="Timeout">How long the run stands there before it stops permanently [s].</param>
internal sealed record WaitMark(double Phase, double Timeout)
{
    /// <summary>The tube with marks at these times [s], in place of any that it had.</summary>
    public static Tube Set(Tube tube, IEnumerable<double> times, double timeout)
    {
        Require.Positive(timeout, $"The time-out ({Param.WaitTimeout})");
        WaitMark At(double time) => time >= 0 && tube.Timing.At(time).Phase is < 1 and double phase ? new(phase, timeout)
            : throw new InputException(
                $"{Param.WaitAt} takes times from 0 to below the tube's {Text.Brief(tube.Duration)} s, not {Text.Exact(time)}.");
        return tube.WithOrigin(tube.Origin with { Waits = [.. times.Order().Select(At).Distinct()] });
    }

    /// <summary>Refuses a tube with marks, for a job that needs to know the time of every place.</summary>
    public static void Refuse(Tube tube, string job)
    {
        if (!tube.Origin.Waits.IsEmpty)
        {
            throw new InputException(
                $"This tube waits for a signal ({Param.WaitAt}), so its times are not known, and {job} needs them. " +
                "Use the tube without the marks.");
        }
    }

    /// <summary>Marks as they were stored.</summary>
    public static ImmutableArray<WaitMark> Validated(WaitMark[] marks)
    {
        double last = -1;
        foreach (WaitMark mark in marks)
        {
            last = mark.Phase > last && mark is { Phase: >= 0 and < 1, Timeout: > 0 and < double.PositiveInfinity } ? mark.Phase
                : throw new InputException("'waits' needs rising phases from 0 to below 1, each with a positive time-out.");
        }

        return [.. marks];
    }
}
