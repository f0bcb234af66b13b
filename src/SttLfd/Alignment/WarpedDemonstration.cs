using SttLfd.Demonstrations;
using SttLfd.Numerics;

namespace SttLfd.Alignment;

/// <summary>
/// One demonstration while it is being aligned. It is measured by its progress u, mostly arc length and a little time, in
/// <see cref="Dtw.Columns"/> even steps; its <see cref="Warp"/> says which of those steps each common row falls on.
/// </summary>
internal sealed class WarpedDemonstration
{
    /// <summary>Below this fraction of its typical speed a demonstration is pausing.</summary>
    private const double PauseSpeed = 0.1;

    private const int SamplesPerRow = 6, MostSamples = 1 << 16;

    private static readonly GaussianFilter Smoothing = new(3);

    private readonly double[] _noise;

    /// <summary>The place in the trace of each step of u.</summary>
    private readonly double[] _places;
    private float[] _candidate = [];

    public WarpedDemonstration(Demonstration demonstration, ActiveSpan extent, double[] weights, double[] noise, int rows)
    {
        _noise = noise;
        _places = new double[Dtw.Columns(rows)];
        int samples = (int)Math.Min(SamplesPerRow * rows * Math.Max(1, Math.Round(0.5 / extent.Busy)), MostSamples);
        Trace = new ResampledSignal(demonstration, extent.Start, extent.End, samples);
        Warp = UniformSeries.Even(0, Dtw.Columns(rows) - 1, rows);
        Rows = new double[weights.Length][];
        for (int axis = 0; axis < weights.Length; axis++)
        {
            Rows[axis] = new double[rows];
        }

        ActiveTime = WithoutPauses(weights, (int)Math.Clamp(3.5 * extent.Busy * samples / rows, 1, samples / 4));
    }

    public ResampledSignal Trace { get; }

    /// <summary>At each sample of the trace, the time [s] on a clock that nearly stops during pauses.</summary>
    public double[] ActiveTime { get; }

    /// <summary>The step of u at each common row.</summary>
    public double[] Warp { get; private set; }

    /// <summary>Each axis at each common row.</summary>
    public double[][] Rows { get; }

    /// <summary>Measures u afresh. Arc length absorbs changes of pace; time keeps u rising.</summary>
    public void Measure(double[] weights, double timeFraction)
    {
        double[] steps = Trace.Steps(weights, _noise), progress = new double[Trace.Count];
        progress[0] = 0;
        double length = VectorOps.Summarize(steps).Mean * steps.Length, sum = 0;
        double perLength = length > 0 ? (1 - timeFraction) / length : 0, perTime = timeFraction / ActiveTime[^1];
        for (int sample = 1; sample < progress.Length; sample++)
        {
            sum += steps[sample - 1];
            progress[sample] = perLength * sum + perTime * ActiveTime[sample];
        }

        UniformSeries.EvenPlaces(progress, _places);
        _candidate = [];
        ReadRows();
    }

    /// <summary>
    /// Warps the demonstration to a reference, within <paramref name="reach"/> steps of its present warp if that is not 0.
    /// </summary>
    public void Match(AlignedMean reference, int reach)
    {
        if (_candidate.Length == 0)
        {
            // Single precision doubles the values in a SIMD vector. The offsets and scales stay the same from here on.
            int stride = _places.Length + Dtw.Padding;
            _candidate = new float[stride * Rows.Length];
            double[] values = new double[_places.Length];
            for (int axis = 0; axis < Rows.Length; axis++)
            {
                UniformSeries.At(Trace.Columns[axis], _places, values);
                reference.Scales[axis].Apply(values, _candidate.AsSpan(axis * stride, values.Length));
            }
        }

        Dtw.Match(reference.Reference, _candidate, reference.Trust, Warp, reach);
        Smoothing.Apply(Warp);
    }

    /// <summary>Moves the common rows to these places among the present ones.</summary>
    public void MoveRows(double[] rows)
    {
        Warp = UniformSeries.At(Warp, rows);
        ReadRows();
    }

    /// <summary>The places in the trace of some common rows, which may be fractional.</summary>
    public double[] PlacesAt(double[] rows) => UniformSeries.At(_places, UniformSeries.At(Warp, rows));

    private void ReadRows()
    {
        double[] places = UniformSeries.At(_places, Warp);
        for (int axis = 0; axis < Rows.Length; axis++)
        {
            UniformSeries.At(Trace.Columns[axis], places, Rows[axis]);
        }
    }

    /// <summary>
    /// Speed is judged over <paramref name="lag"/> samples either way, so that neither noise nor a sharp turn misleads.
    /// </summary>
    private double[] WithoutPauses(double[] weights, int lag)
    {
        double[] strides = Trace.Steps(weights, _noise, lag), time = new double[Trace.Count];
        time[0] = 0;
        (double length, double busy) = ActiveSpan.Pace(strides);
        double slow = PauseSpeed * length / (busy * strides.Length), tick = Trace.Duration / (Trace.Count - 1);
        for (int sample = 1; sample < time.Length; sample++)
        {
            double ahead = strides[Math.Min(sample - 1, strides.Length - 1)], behind = strides[Math.Max(sample - lag, 0)];
            double stride = ahead > behind ? ahead : behind;
            time[sample] = time[sample - 1] + tick * (stride >= slow ? 1 : 0.001 + 0.999 * stride * stride / (slow * slow));
        }

        return time;
    }
}
