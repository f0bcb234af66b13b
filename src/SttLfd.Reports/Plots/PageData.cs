using System.IO.Compression;
using System.Numerics;
using SttLfd.Numerics;

namespace SttLfd.Reports.Plots;

/// <summary>
/// The arrays from which a page's script draws. Each is rounded to a decimal step, and written as the differences of whole
/// numbers in LEB128, where 0 is a gap. All are deflated together. <c>data.js</c> reads them back.
/// </summary>
internal sealed class PageData
{
    /// <summary>The least number of steps over the range of a clock, of a signal, and of a demonstration's preview.</summary>
    public const double ClockLevels = 1e7, SignalLevels = 2e4, PreviewLevels = 2e3;

    private const double Largest = 1e150;
    private readonly Dictionary<double[], int> _indices = [];
    private readonly List<string> _headers = [];
    private readonly List<byte> _bytes = [];

    /// <summary>The index by which the script finds an array. One that is added again is stored once.</summary>
    public int Add(double[] values, double levels = SignalLevels)
    {
        if (_indices.TryGetValue(values, out int index))
        {
            return index;
        }

        double step = StepOf(values, levels);
        long?[] counts = Array.ConvertAll(values, value => IsKept(value) ? (long)Math.Round(value / step) : (long?)null);

        // The times of control steps are multiples of the period.
        long factor = Math.Max(1, counts.Aggregate(0L, CommonFactor));
        long last = 0;
        foreach (long? count in counts)
        {
            long change = (count / factor ?? last) - last;
            last += change;
            Append(count is null ? 0 : (ulong)((change << 1) ^ (change >> 63)) + 1);
        }

        _headers.Add(Text.Inv($"[{values.Length},{step:G1},{factor}]"));
        return _indices[values] = _headers.Count - 1;
    }

    /// <summary>The levels that a signal needs. Digits far below its noise would only take room.</summary>
    public static double LevelsOf(double[] signal)
    {
        const double LevelsOfNoise = 100, LeastLevels = 500;
        double[] kept = Array.FindAll(signal, IsKept);
        if (kept.Length < LeastLevels)
        {
            return SignalLevels;
        }

        double[] changes = [.. kept.Zip(kept.Skip(1), (before, after) => Math.Abs(after - before))];
        double noise = UniformSeries.Median(changes);
        return noise > 0
            ? Math.Clamp(LevelsOfNoise * (kept.Max() - kept.Min()) / noise, LeastLevels, SignalLevels) : SignalLevels;
    }

    /// <summary>Writes everything as one element.</summary>
    public void Write(TextWriter writer)
    {
        using var packed = new MemoryStream();
        using (var deflate = new DeflateStream(packed, CompressionLevel.Optimal))
        {
            deflate.Write([.. _bytes]);
        }

        writer.Write($"<script type=\"application/json\" id=\"page_data\">{{\"arrays\":[{string.Join(',', _headers)}],");
        writer.Write($"\"packed\":\"{Convert.ToBase64String(packed.ToArray())}\"}}</script>\n");
    }

    private static bool IsKept(double value) => Math.Abs(value) < Largest;

    private static long CommonFactor(long factor, long? count) =>
        factor == 1 ? 1 : (long)BigInteger.GreatestCommonDivisor(factor, count ?? 0);

    /// <summary>A run that diverges must not flatten its own beginning, so the step follows the bulk of the values.</summary>
    private static double StepOf(double[] values, double levels)
    {
        double[] sorted = Array.FindAll(values, IsKept);
        Array.Sort(sorted);
        double size = sorted.Length == 0 ? 0 : Math.Max(Math.Abs(sorted[0]), Math.Abs(sorted[^1]));
        if (size < 1 / Largest)
        {
            return 1;
        }

        double range = sorted[^1] - sorted[0];
        double bulk = sorted[sorted.Length / 2] - sorted[sorted.Length / 8];
        double scale = bulk > 0 ? Math.Clamp(100 * bulk, 1e-4 * range, range) : range;

        // The script holds whole numbers exactly up to 2⁵³.
        double step = Math.Max((range > 0 ? scale : size) / levels, 1e-13 * size);
        return Math.Pow(10, Math.Floor(Math.Log10(step)));
    }

    private void Append(ulong number)
    {
        for (; number >= 128; number >>= 7)
        {
            _bytes.Add((byte)(number | 128));
        }

        _bytes.Add((byte)number);
    }
}
