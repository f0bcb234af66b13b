using SttLfd.Demonstrations;
using SttLfd.Numerics;

namespace SttLfd.Tubes;

/// <summary>
/// Judges a run's channels. A gripper is never switched at the very same instant, so a value counts as right if the tube has it
/// nearby: a little earlier or later, or anywhere on a stretch where the robot is in the same place. The run must keep to such
/// values, and must go through the tube's values in their order.
/// </summary>
internal sealed class ChannelWatch
{
    /// <summary>How much earlier or later a channel may act, as a fraction of the taught motion.</summary>
    public const double Slack = 0.05;

    private const int Rows = 1001;

    private readonly Tube _tube;
    private readonly double[] _phases = UniformSeries.Even(0, 1, Rows);
    private readonly (int First, int Last)[] _nearby = new (int, int)[Rows];

    /// <param name="tube">A tube with channels.</param>
    public ChannelWatch(Tube tube)
    {
        _tube = tube;
        TubePoint[] points = [.. _phases.Select(phase => tube.At(tube.Timing.TimeOf(phase)))];
        for (int row = 0; row < Rows; row++)
        {
            bool IsHere(int other) => other is >= 0 and < Rows
                && TubeTable.Largest(points[other].Center, points[row].Center, points[row].HalfWidth) <= 1;
            int first = row;
            int last = row;
            int slack = (int)(Slack * Rows);
            while (IsHere(first - 1))
            {
                first--;
            }

            while (IsHere(last + 1))
            {
                last++;
            }

            _nearby[row] = (Math.Max(first - slack, 0), Math.Min(last + slack, Rows - 1));
        }
    }

    /// <summary>The index among a run's names of a tube's channel, also as <c>stt sample</c> prints it; or −1.</summary>
    public static int IndexIn(string[] names, string channel) =>
        Array.IndexOf(names, channel) is >= 0 and int index ? index : Array.IndexOf(names, channel + ".value");

    /// <summary>Where one channel of the run was wrong; null if it never was. Its error counts in tolerances.</summary>
    /// <param name="channel">Of the tube.</param>
    /// <param name="run">A clean run.</param>
    /// <param name="values">The run's values of that channel.</param>
    /// <param name="tubeTimes">The tube's time for each sample [s].</param>
    public Excursion? Judge(int channel, Demonstration run, ReadOnlySpan<double> values, double[] tubeTimes)
    {
        TubeChannels channels = _tube.Channels!;
        double[] taught = [.. _phases.Select(phase => channels.Values.At(phase, channel).Value)];
        (double Low, double High)[] allowed = [.. _nearby.Select(near => taught[near.First..(near.Last + 1)])
            .Select(near => (near.Min(), near.Max()))];
        double tolerance = Math.Max(ToleranceOf(taught), channels.Tolerance.ElementAtOrDefault(channel));
        int[] rows = [.. tubeTimes.Select(time => (int)Math.Round(_tube.Timing.At(time).Phase * (Rows - 1)))];
        Excursion? wrong = null;
        void Note(int sample, double tubeTime, double miss)
        {
            double time = run.Times[sample] - run.Times[0];
            wrong ??= new Excursion(channels.Names[channel], time);
            wrong.Extend(time, tubeTime, miss / tolerance, miss - tolerance);
        }

        for (int sample = 0; sample < rows.Length; sample++)
        {
            (double low, double high) = allowed[rows[sample]];
            if (Math.Max(low - values[sample], values[sample] - high) is double miss && miss > tolerance)
            {
                Note(sample, tubeTimes[sample], miss);
            }
        }

        if (wrong is null && FirstLeftOut(taught, values, rows, tolerance) is var (row, by))
        {
            // By the end of its switch the channel has the value that was missed.
            while (row + 1 < Rows && Math.Abs(taught[row + 1] - taught[row]) > tolerance / 100)
            {
                row++;
            }

            Note(Math.Max(Array.FindLastIndex(rows, other => other <= row), 0), _tube.Timing.TimeOf(_phases[row]), by);
        }

        return wrong;
    }

    /// <summary>A third of a channel's range; for one that rests, of its value.</summary>
    private static double ToleranceOf(double[] taught)
    {
        const double Resting = 0.01, AboutZero = 1e-3;
        double range = taught.Max() - taught.Min(), size = taught.Max(Math.Abs);
        return range > Resting * size ? range / 3 : Math.Max(size / 3, AboutZero);
    }

    /// <summary>
    /// Advances along the run just far enough to come near each of the tube's values in turn, so that no grasp is left out
    /// however wide the tube is. Gives the first row whose value the run does not reach nearby, and its distance; or null.
    /// </summary>
    private (int Row, double Miss)? FirstLeftOut(double[] taught, ReadOnlySpan<double> values, int[] rows, double tolerance)
    {
        // The search is at this value, on the line from that sample to the next.
        int sample = 0;
        double at = values[0];
        for (int row = 0; row < Rows; row++)
        {
            for (double miss = double.PositiveInfinity; ; at = values[++sample])
            {
                bool last = sample == rows.Length - 1;
                if (last || rows[sample + 1] >= _nearby[row].First)
                {
                    double next = last ? at : values[sample + 1];
                    double nearest = Math.Clamp(taught[row], Math.Min(at, next), Math.Max(at, next));
                    miss = Math.Min(miss, Math.Abs(nearest - taught[row]));
                }

                if (miss <= tolerance)
                {
                    at = Math.Clamp(at, taught[row] - tolerance, taught[row] + tolerance);
                    break;
                }

                if (last || rows[sample + 1] > _nearby[row].Last)
                {
                    return (row, miss);
                }
            }
        }

        return null;
    }
}
