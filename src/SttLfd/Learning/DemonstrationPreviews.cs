using System.Runtime.InteropServices;
using SttLfd.Demonstrations;
using SttLfd.Numerics;
using SttLfd.Tubes;

namespace SttLfd.Learning;

/// <summary>Keeps enough of each demonstration with a tube for reports to draw it.</summary>
internal static class DemonstrationPreviews
{
    private const int PointsOfOthers = 200;

    /// <summary>The raw previews of those that were not chosen, in the axes of those that were, by their indices.</summary>
    public static Dictionary<int, DemonstrationPreview> OfOthers(AlignedSubset all, AlignedSubset chosen)
    {
        Space space = chosen.Clean.Space;
        int[] columns = [.. space.Names.Select(all.Clean.Space.IndexOf)];
        if (columns.Contains(-1) || all.Clean.MeanRotation.HasValue != chosen.Clean.MeanRotation.HasValue)
        {
            return [];
        }

        // Each set measures rotations from its own mean, and counts an angle's turns from its own start.
        Rotation? change = chosen.Clean.MeanRotation?.Inverse * all.Clean.MeanRotation;
        int rotation = space.Axes.TakeWhile(axis => axis.Kind != AxisKind.Rotation).Count();
        double[] Column(Demonstration one, int axis)
        {
            double[] values = UniformSeries.At(one.Values(columns[axis]), UniformSeries.EvenPlaces(one.Times, PointsOfOthers));
            double start = chosen.Clean.Demonstrations[0].Values(axis)[0];
            double turns = space[axis].Kind == AxisKind.Angle ? Angles.Nearest(values[0], start) - values[0] : 0;
            return Array.ConvertAll(values, value => value + turns);
        }

        IEnumerable<float> Row(double[][] axes, int point)
        {
            double[] row = Array.ConvertAll(axes, values => values[point]);
            if (change is { } turn)
            {
                Vec3 own = Vec3.From(row.AsSpan(rotation, 3));
                (row[rotation], row[rotation + 1], row[rotation + 2]) = (turn * Rotation.Exp(own)).LogNear(own);
            }

            return row.Select(value => (float)value);
        }

        DemonstrationPreview Preview(Demonstration one)
        {
            double[][] axes = [.. columns.Select((_, axis) => Column(one, axis))];
            IEnumerable<float> raw = Enumerable.Range(0, PointsOfOthers).SelectMany(point => Row(axes, point));
            return new DemonstrationPreview(one.Name, one.Times[^1] - one.Times[0], [.. raw], []);
        }

        HashSet<int> used = [.. chosen.Indices];
        return all.Indices.Zip(all.Clean.Demonstrations).Where(one => !used.Contains(one.First))
            .ToDictionary(one => one.First, one => Preview(one.Second));
    }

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
