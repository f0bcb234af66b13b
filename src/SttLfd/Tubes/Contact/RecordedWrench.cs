using SttLfd.Numerics;

namespace SttLfd.Tubes;

/// <summary>Turns a recording's columns into the wrench that the tool exerts, in the tube's frame.</summary>
internal static class RecordedWrench
{
    // A reading of more than this at both ends [N], beside which the rest is small, may be a contact as well as an offset.
    private const double Doubtful = 3;

    /// <summary>The sensor's offset: the reading over the recording's first 0.1 s, or its last if that is much smaller.</summary>
    /// <exception cref="InputException">The recording may be in contact from end to end.</exception>
    public static double[] OffsetOf(string name, double[][] columns, double[] times, WrenchConvention convention)
    {
        if (convention.HasFlag(WrenchConvention.Tared))
        {
            return new double[columns.Length];
        }

        double duration = times.Where(double.IsFinite).DefaultIfEmpty().Max() - times.FirstOrDefault(double.IsFinite);
        int count = (int)Math.Clamp(times.Length * 0.1 / Math.Max(duration, 2), 3, 1e6);
        double[][] finite = [.. columns.Select(column => Array.FindAll(column, double.IsFinite))];
        if (Array.Exists(finite, column => column.Length == 0))
        {
            throw new InputException($"{name}: a column of the wrench ({Param.Wrench}) holds no numbers.");
        }

        double[] first = [.. finite.Select(column => UniformSeries.Median(column.Take(count).ToArray()))];
        double[] last = [.. finite.Select(column => UniformSeries.Median(column.TakeLast(count).ToArray()))];
        double[] offset = Vec3.From(last).Length < Vec3.From(first).Length / 2 ? last : first;
        double size = Vec3.From(offset).Length;
        double change = Enumerable.Range(0, times.Length)
            .Max(at => (new Vec3(columns[0][at], columns[1][at], columns[2][at]) - Vec3.From(offset)).Length);
        if (size > Doubtful && change < 0.75 * size && !convention.HasFlag(WrenchConvention.Offset))
        {
            throw new InputException(
                $"{name}: the force is {Text.Brief(size)} N from the start, and changes by only {Text.Brief(change)} N. If the "
                + $"tool is in contact all along, learn with {Param.WrenchIs:tared}; if that is the sensor's offset, with "
                + $"{Param.WrenchIs:offset}.");
        }

        return offset;
    }

    /// <param name="columns">The readings, by component.</param>
    /// <param name="offset">What to take from each.</param>
    /// <param name="convention">How they were recorded.</param>
    /// <param name="tube">It turns rotation axes into an orientation.</param>
    /// <param name="rotationAt">The values of the rotation axes at a sample.</param>
    public static double[][] Exerted(
        double[][] columns, double[] offset, WrenchConvention convention, Tube tube, Func<int, Vec3> rotationAt)
    {
        double sign = convention.HasFlag(WrenchConvention.Reaction) ? -1 : 1;
        double[][] wrench =
            [.. columns.Select((column, part) => Array.ConvertAll(column, value => sign * (value - offset[part])))];
        if (!convention.HasFlag(WrenchConvention.Tool))
        {
            return wrench;
        }

        Rotation mean = tube.MeanRotation ?? throw new InputException(
            $"A wrench in the tool's frame ({Param.WrenchIs:tool}) needs the tool's orientation. Learn from its pose.");
        for (int at = 0; at < wrench[0].Length; at++)
        {
            Mat3 axes = (mean * Rotation.Exp(rotationAt(at))).ToMatrix();
            for (int part = 0; part < wrench.Length; part += 3)
            {
                Vec3 turned = axes * new Vec3(wrench[part][at], wrench[part + 1][at], wrench[part + 2][at]);
                wrench[part][at] = turned.X;
                wrench[part + 1][at] = turned.Y;
                wrench[part + 2][at] = turned.Z;
            }
        }

        return wrench;
    }
}
