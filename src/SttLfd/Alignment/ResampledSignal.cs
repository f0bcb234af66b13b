using SttLfd.Demonstrations;
using SttLfd.Numerics;

namespace SttLfd.Alignment;

/// <summary>
/// A stretch of one demonstration at even times, lightly smoothed. Its columns are the axes and then the channels.
/// </summary>
internal sealed class ResampledSignal
{
    private const double BlurSamples = 1.5;

    /// <summary>
    /// Above this many samples for each of the recording's, smoothing no longer hides the corners of linear interpolation.
    /// </summary>
    private const double Sparse = 2.5;

    private static readonly GaussianFilter Smoothing = new(BlurSamples);

    /// <summary>The recording's mean time step, divided by that of the resampled signal.</summary>
    private readonly double _sparseness;

    /// <param name="source">A demonstration with rising stamps and no missing value.</param>
    /// <param name="start">The first time [s].</param>
    /// <param name="end">The last time [s].</param>
    /// <param name="count">The number of samples.</param>
    public ResampledSignal(Demonstration source, double start, double end, int count)
    {
        Source = source;
        Start = start;
        End = end;
        Count = count;

        // Where the recording is denser than the trace, each sample is the mean of several, so that noise does not alias.
        ReadOnlySpan<double> times = source.Times;
        _sparseness = count * (times[^1] - times[0]) / (times.Length * (end - start));
        int each = (int)(0.5 / _sparseness) | 1;
        double[] places = UniformSeries.Even(start, end, new double[(count - 1) * each + 1]);
        double[] dense = each > 1 ? new double[places.Length] : [];
        UniformSeries.Places(times, places, places);
        Columns = new double[source.Space.Count + source.ChannelNames.Length][];
        for (int column = 0; column < Columns.Length; column++)
        {
            double[] values = Columns[column] = new double[count];
            if (_sparseness > Sparse && column < source.Space.Count)
            {
                CubicInterpolation.At(times, source.Column(column), places, values);
            }
            else
            {
                UniformSeries.At(source.Column(column), places, each > 1 ? dense : values);
            }

            Smoothing.Apply(each > 1 ? Averaged(dense, each, values, column >= source.Space.Count) : values);
        }
    }

    public Demonstration Source { get; }

    public double Start { get; }

    public double End { get; }

    public int Count { get; }

    public double[][] Columns { get; }

    public double Duration => End - Start;

    public double TimeAt(double place) => Start + Duration * place / (Count - 1);

    /// <summary>
    /// The weighted distance from each sample to the one <paramref name="lag"/> later, over the first columns, less what sensor
    /// noise would add to it: a pause must not count as motion.
    /// </summary>
    public double[] Steps(double[] weights, double[] noise, int lag = 1)
    {
        // White noise under a Gaussian filter of width s has the covariance e^(−lag²/4s²) / (2√π s).
        double width = Math.Sqrt(BlurSamples * BlurSamples + _sparseness * _sparseness / 6), scatter = Norm(weights, noise);
        double independence = 1 - Math.Exp(-0.25 * lag * lag / (width * width));
        double floor = scatter * scatter * _sparseness / (Math.Sqrt(Math.PI) * width) * independence;
        double[] steps = new double[Count - lag];
        Array.Clear(steps);
        for (int column = 0; column < weights.Length; column++)
        {
            VectorOps.AddSquaredDifference(Columns[column].AsSpan(lag), Columns[column], weights[column] * weights[column],
                steps);
        }

        VectorOps.RootsAbove(steps, Math.Min(3 * floor, VectorOps.Summarize(steps).Mean / 2));
        return steps;
    }

    /// <summary>The length of a vector with a weight for each of its first entries.</summary>
    public static double Norm(double[] weights, double[] values)
    {
        double sum = 0;
        for (int column = 0; column < weights.Length; column++)
        {
            sum += weights[column] * weights[column] * values[column] * values[column];
        }

        return Math.Sqrt(sum);
    }

    /// <summary>The weighted diagonal of the box around the first columns.</summary>
    public double Diagonal(double[] weights)
    {
        double[] sides = new double[weights.Length];
        for (int column = 0; column < sides.Length; column++)
        {
            sides[column] = VectorOps.Summarize(Columns[column]).Range;
        }

        return Norm(weights, sides);
    }

    private double[] Averaged(double[] dense, int each, double[] means, bool channel)
    {
        for (int index = 1; index < Count - 1; index++)
        {
            means[index] = Mean(dense.AsSpan(index * each - each / 2, each));
        }

        // Each end lies on the line through the means of half a cell and of a whole one. For a channel, which may switch
        // just there, that line would lead beyond the values shown.
        means[0] = channel ? dense[0] : 2 * Mean(dense.AsSpan(0, each / 2 + 1)) - Mean(dense.AsSpan(0, each));
        means[^1] = channel ? dense[^1] : 2 * Mean(dense.AsSpan(^(each / 2 + 1))) - Mean(dense.AsSpan(^each));
        return means;

        static double Mean(ReadOnlySpan<double> some)
        {
            double sum = 0;
            foreach (double value in some)
            {
                sum += value;
            }

            return sum / some.Length;
        }
    }
}
