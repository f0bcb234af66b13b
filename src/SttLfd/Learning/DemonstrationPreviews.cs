using System.Runtime.InteropServices;
using SttLfd.Demonstrations;
using SttLfd.Numerics;
using SttLfd.Tubes;

namespace SttLfd.Learning;

/// <summary>Keeps enough of each demonstration with a tube for reports to draw it.</summary>
internal static class DemonstrationPreviews
{
    public static DemonstrationPreview Of(Demonstration demonstration, double[][] aligned, int points)
    {
        int axes = demonstration.Space.Count;
        ReadOnlySpan<double> times = demonstration.Times;
        double[] rawPlaces = UniformSeries.EvenPlaces(times, points),
            alignedPlaces = UniformSeries.Even(0, aligned[0].Length - 1, points);
        float[] raw = new float[points * axes], warped = new float[raw.Length];
        double[] values = new double[points];
        for (int axis = 0; axis < axes; axis++)
        {
            Copy(demonstration.Values(axis), rawPlaces, raw, axis);
            Copy(aligned[axis], alignedPlaces, warped, axis);
        }

        return new DemonstrationPreview(
            demonstration.Name, times[^1] - times[0],
            ImmutableCollectionsMarshal.AsImmutableArray(raw), ImmutableCollectionsMarshal.AsImmutableArray(warped));

        void Copy(ReadOnlySpan<double> source, double[] places, float[] target, int axis)
        {
            UniformSeries.At(source, places, values);
            for (int point = 0; point < points; point++)
            {
                target[point * axes + axis] = (float)values[point];
            }
        }
    }
}
