using SttLfd.Tubes;

namespace SttLfd.Feasibility;

/// <summary>Makes the tube that a controller runs: with its wait marks, and with a cycle laid out as often as it runs.</summary>
internal static class RunLayout
{
    private const double UsualTimeout = 60;

    public static Tube Of(Tube tube, TuneOptions options)
    {
        if (options is { Cycles: null, WaitAt.IsDefaultOrEmpty: true, WaitTimeout: null })
        {
            return Cycles.AsRun(tube);
        }

        tube = Cycles.Folded(tube);
        ImmutableArray<WaitMark> marks = tube.Origin.Waits;
        if (!options.WaitAt.IsDefaultOrEmpty)
        {
            tube = WaitMark.Set(tube, options.WaitAt, options.WaitTimeout ?? (marks.IsEmpty ? UsualTimeout : marks[0].Timeout));
        }
        else if (options.WaitTimeout is { } timeout)
        {
            tube = marks.IsEmpty
                ? throw new InputException(
                    $"{Param.WaitTimeout} goes with {Param.WaitAt}, which says when the run waits for a signal.")
                : WaitMark.Set(tube, marks.Select(mark => tube.Timing.TimeOf(mark.Phase)), timeout);
        }

        if (options.Cycles is not { } count)
        {
            return Cycles.AsRun(tube);
        }

        return tube.Origin.Cycle is not null ? Cycles.Run(tube, count)
            : throw new InputException($"{Param.Cycles} needs a tube that is one closed cycle. Learn it with {Param.Periodic}.");
    }
}
