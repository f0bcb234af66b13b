using SttLfd.Formats.Model;

namespace SttLfd.Formats.Ros;

/// <summary>When a topic's messages were stamped and when they were recorded [s], in the order of their recording.</summary>
/// <param name="Stamped">Their own stamps; NaN where one has none.</param>
/// <param name="Recorded">The recorder's clock.</param>
internal sealed record MessageTimes(double[] Stamped, double[] Recorded)
{
    /// <summary>Messages reach a recorder within this time [s]. Stamps that seem to take longer are of another clock.</summary>
    private const double Latency = 0.25;

    /// <summary>No jitter moves a stamp this far [s].</summary>
    private const double Leap = 1;

    /// <summary>Only a change between a date and the time since start-up moves a stamp this far [s].</summary>
    private const double Era = 1e7;

    /// <summary>
    /// Whether the stamps may differ from the time of sending by design, as those of a localiser's transforms do.
    /// </summary>
    public bool Postdated { get; init; }

    public bool RecorderRuns => Span(Recorded) > 0;

    /// <summary>Why the stamps are not of one clock; null if they are, or if there are none.</summary>
    public string? Fault
    {
        get
        {
            if (Stamped.Any(double.IsNaN) && !Stamped.All(double.IsNaN))
            {
                return "some messages have no stamp of their own";
            }

            return HasTwoClocks() ? "the messages are stamped by more than one clock" : null;
        }
    }

    private bool IsStamped => Span(Stamped) > 0 && Fault is null;

    public MessageTimes Pick(int[] rows) =>
        new(Array.ConvertAll(rows, row => Stamped[row]), Array.ConvertAll(rows, row => Recorded[row]));

    /// <summary>The rows in which a column has a value.</summary>
    public static int[] RowsOf(Column column)
    {
        double[] values = column.Values;
        return [.. Enumerable.Range(0, values.Length).Where(row => !double.IsNaN(values[row]))];
    }

    /// <summary>A column of these messages at the moments of others, whose clocks count from the same origins.</summary>
    /// <param name="column">The column, with NaN for each message that lacks it.</param>
    /// <param name="wanted">The other messages.</param>
    /// <param name="name">What warnings call the column.</param>
    /// <param name="reading">Where they go.</param>
    public Column Lay(Column column, MessageTimes wanted, string name, ReadContext reading) => column with
    {
        Data = new(() =>
        {
            MessageTimes own = Pick(RowsOf(column));
            bool both = own.IsStamped && wanted.IsStamped, shared = both && own.SharesClock(wanted, Postdated);
            if (both && !shared)
            {
                reading.Warn($"the stamps of {name} are of another clock than the rest, so it was placed by when it arrived.");
            }

            var resampler = new Resampler(column, shared ? Stamped : Recorded, reading);
            return new Block(resampler.At(shared ? wanted.Stamped : wanted.Recorded, name));
        }),
    };

    private static double Span(double[] times) => times.Length > 0 ? times[^1] - times[0] : 0;

    /// <summary>A recorder can tell two clocks apart only if it keeps pace, which in a simulation it need not.</summary>
    private bool SharesClock(MessageTimes other, bool postdated) => Math.Abs(LeastDelay() - other.LeastDelay()) < Latency
        || ((postdated || Span(other.Recorded) / Span(other.Stamped) is not (> 0.9 and < 1.1))
            && Stamped[0] < other.Stamped[^1] && other.Stamped[0] < Stamped[^1]);

    private double LeastDelay() => Recorded.Zip(Stamped, (recorded, stamped) => recorded - stamped).Min();

    /// <summary>Stamps that only ever leap back are of one clock that was reset, as between the runs of a simulation.</summary>
    private bool HasTwoClocks()
    {
        bool back = false;
        bool ahead = false;
        for (int row = 1; row < Stamped.Length; row++)
        {
            double step = Stamped[row] - Stamped[row - 1];
            back |= step < -Leap || step > Era;
            ahead |= step - (Recorded[row] - Recorded[row - 1]) > Leap || step < -Era;
        }

        return back && ahead;
    }
}
