using SttLfd.Numerics;

namespace SttLfd.Demonstrations;

/// <summary>
/// Restores the times of samples that were taken evenly, but arrived in packets and were stamped on arrival. The values show it:
/// they change as much within a packet as between two.
/// </summary>
internal static class Bursts
{
    /// <summary>Within a packet, a step is below this fraction of the mean one.</summary>
    private const double ShortFraction = 0.25;

    /// <summary>No packet waits longer [s]. A longer silence is a pause or a hole.</summary>
    private const double LongestWait = 1.5;

    /// <summary>The values' steps within the packets and between them agree within this factor.</summary>
    private const double Agreement = 2;

    /// <summary>A packet has as many samples as its wait would give, within this factor.</summary>
    private const double Fullness = 1.6;

    /// <summary>Where packets are rare, only those of this many samples are worth repairing.</summary>
    private const int Stall = 5;

    /// <summary>The jitter of the arrivals is averaged over this many packets, but over no more than this many samples.</summary>
    private const double PacketsAveraged = 3, MostAveraged = 200;

    /// <param name="recording">A recording with rising stamps and no missing value.</param>
    /// <param name="warnings">Receives what was done.</param>
    public static Demonstration Spread(Demonstration recording, List<string> warnings)
    {
        ReadOnlySpan<double> times = recording.Times;
        return VectorOps.Steps(times).Low < ShortFraction * (times[^1] - times[0]) / (times.Length - 1)
            ? Spread(recording, times.ToArray(), warnings)
            : recording;
    }

    private static Demonstration Spread(Demonstration recording, double[] times, List<string> warnings)
    {
        double period = times.Zip(times.Skip(1), (a, b) => b - a).Where(step => step <= LongestWait).DefaultIfEmpty().Average();
        List<RowSpan> packets = [.. RowSpan.Where(times.Length - 1, at => times[at + 1] - times[at] < ShortFraction * period)
            .Select(steps => steps with { End = steps.End + 1 })];
        bool throughout = 4 * packets.Sum(packet => packet.Length) > times.Length && packets.Count >= 3;
        packets.RemoveAll(packet => !throughout && (packet.Length < Stall || packet.Start == 0
            || Agreement * (times[packet.Start] - times[packet.Start - 1]) < packet.Length * period));
        if (packets.Count == 0 || !AreRegular(times, packets, period) || !ValuesAreEven(recording, packets))
        {
            return recording;
        }

        // A sample cannot be taken after it arrives, so each packet is spread back over the silence before it.
        foreach ((int start, int end) in packets)
        {
            double last = times[end - 1], step = start == 0 ? period : (last - times[start - 1]) / (end - start);
            step = step > 2 * Agreement * period ? period : step;
            for (int sample = start; sample < end; sample++)
            {
                times[sample] = last - (end - 1 - sample) * step;
            }
        }

        double size = packets.Average(packet => packet.Length);
        if (throughout)
        {
            RemoveJitter(times, period, size);
        }

        warnings.Add(
            $"{recording.Name}: its samples were stamped as they arrived, in {Text.Count(packets.Count, "burst")} of about "
            + $"{Text.Brief(Math.Round(size))}, first at {recording.Place(packets[0].Start)}. They were spread out evenly.");
        return recording.WithSamples(times, recording.CopyColumns());
    }

    /// <summary>Whether most packets hold about as many samples as the time since the one before would give.</summary>
    private static bool AreRegular(double[] times, List<RowSpan> packets, double period)
    {
        double[] fullness = [.. packets.Where(packet => packet.Start > 0)
            .Select(packet => packet.Length * period / (times[packet.End - 1] - times[packet.Start - 1]))];
        return fullness.Count(full => full is > 1 / Fullness and < Fullness) >= 0.75 * fullness.Length;
    }

    /// <summary>
    /// Samples that were truly taken in bursts change more between them. Those of a recorder that writes only on change are
    /// slower at the ends of each run than within it.
    /// </summary>
    private static bool ValuesAreEven(Demonstration recording, List<RowSpan> packets)
    {
        double Step(int sample) => Enumerable.Range(0, recording.Space.Count)
            .Sum(axis => Math.Abs(recording.Values(axis)[sample] - recording.Values(axis)[sample - 1]));
        RowSpan[] later = [.. packets.Where(packet => packet.Start > 0)];
        double between = later.Sum(packet => Step(packet.Start));
        double within = later.Sum(packet => Enumerable.Range(packet.Start + 1, packet.Length - 1).Average(Step));
        double uneven = later.Sum(packet => Math.Abs(Step(packet.Start + 1) - Step(packet.Start)));
        return between < Agreement * within && within < Agreement * between && Agreement * uneven < between + Noise();

        double Noise() => later.Length * Enumerable.Range(0, recording.Space.Count)
            .Sum(axis =>
                Math.Min(ColumnStatistics.NoiseOf(recording.Values(axis)),
                    0.01 * VectorOps.Summarize(recording.Values(axis)).Range));
    }

    /// <summary>Evens out the stamps between holes, since a packet's last sample is late too, by an amount that varies.</summary>
    private static void RemoveJitter(double[] times, double period, double size)
    {
        foreach (RowSpan steps in RowSpan.Where(times.Length - 1, at => times[at + 1] - times[at] <= 2 * Agreement * period))
        {
            double width = Math.Min(Math.Min(PacketsAveraged * size, MostAveraged), steps.Length / 4.0);
            new GaussianFilter(width).Apply(times[steps.Start..(steps.End + 1)]).CopyTo(times, steps.Start);
        }
    }
}
