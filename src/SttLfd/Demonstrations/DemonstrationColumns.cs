using SttLfd.Numerics;

namespace SttLfd.Demonstrations;

/// <summary>A demonstration's axes and then its channels, as one list, for the steps that treat them alike.</summary>
internal static class DemonstrationColumns
{
    private const int Probes = 32;
    private const double GoldenRatio = 1.6180339887;

    public static int ColumnCount(this Demonstration demonstration) =>
        demonstration.Space.Count + demonstration.ChannelNames.Length;

    public static ReadOnlySpan<double> Column(this Demonstration demonstration, int column) =>
        column < demonstration.Space.Count
            ? demonstration.Values(column)
            : demonstration.Channel(column - demonstration.Space.Count);

    public static string ColumnName(this Demonstration demonstration, int column) =>
        column < demonstration.Space.Count ? demonstration.Space[column].Name
            : demonstration.ChannelNames[column - demonstration.Space.Count];

    /// <summary>A copy of every column.</summary>
    public static double[][] CopyColumns(this Demonstration demonstration) =>
        [.. Enumerable.Range(0, demonstration.ColumnCount()).Select(column => demonstration.Column(column).ToArray())];

    /// <summary>Some columns' names in quotes, for messages.</summary>
    public static string Quoted(this Demonstration demonstration, IEnumerable<int> columns) =>
        string.Join(", ", columns.Select(column => $"'{demonstration.ColumnName(column)}'"));

    /// <summary>The recording without the samples that are marked.</summary>
    public static Demonstration WithoutRows(this Demonstration demonstration, bool[] marked) =>
        demonstration.WithRows([.. Enumerable.Range(0, marked.Length).Where(row => !marked[row])]);

    /// <summary>A sample's number in the recording as it was read.</summary>
    public static int Number(this Demonstration demonstration, int sample) => demonstration.Numbers?.Rows[sample] ?? sample;

    /// <summary>Where a sample is, for messages.</summary>
    public static string Place(this Demonstration demonstration, int sample)
    {
        double time = demonstration.Times[sample] - (demonstration.Numbers?.Start ?? demonstration.Times[0]);
        return Text.Inv($"sample {demonstration.Number(sample)} ({Text.Brief(time)} s)");
    }

    /// <summary>Each axis's range, from a few of its samples and without the extremes, so that a glitch does not count.</summary>
    public static double[] UsualRanges(this Demonstration demonstration)
    {
        double[] ranges = new double[demonstration.Space.Count];
        Span<double> probes = stackalloc double[Math.Min(Probes, demonstration.Samples)];
        for (int axis = 0; axis < ranges.Length; axis++)
        {
            ReadOnlySpan<double> values = demonstration.Values(axis);
            int count = 0;
            for (int probe = 0; probe < probes.Length; probe++)
            {
                probes[count] = values[Probe(probe, probes.Length, values.Length)];
                count += double.IsFinite(probes[count]) ? 1 : 0;
            }

            int spared = count / 16;
            ranges[axis] =
                count == 0 ? 0 : UniformSeries.Ranked(probes[..count], count - 1 - spared)
                    - UniformSeries.Ranked(probes[..count], spared);
        }

        return ranges;
    }

    /// <summary>
    /// One of a few indices below <paramref name="length"/>, each from its own even fraction. Their places within the fractions
    /// vary, so that they do not fall in step with a stroke or with a sensor's updates.
    /// </summary>
    public static int Probe(int probe, int probes, int length) =>
        (int)(length * (probe + GoldenRatio * probe * probe % 1) / probes);

    /// <summary>The largest step between neighbours, either way; infinite if a value is missing.</summary>
    public static double LargestStep(ReadOnlySpan<double> values)
    {
        (double low, double high, double meanSquare) = VectorOps.Steps(values);
        return double.IsFinite(meanSquare) ? Math.Max(-low, high) : double.PositiveInfinity;
    }
}

/// <summary>Where a recording's samples stood when it was read.</summary>
/// <param name="Rows">Each sample's number.</param>
/// <param name="Start">The earliest stamp [s].</param>
internal sealed record SampleNumbers(int[] Rows, double Start);
