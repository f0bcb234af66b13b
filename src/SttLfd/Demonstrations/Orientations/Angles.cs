using SttLfd.Numerics;

namespace SttLfd.Demonstrations;

/// <summary>Makes the axes that wrap at ±π continuous, and puts every recording on the same turn.</summary>
internal static class Angles
{
    /// <summary>The angle that is the same place as <paramref name="angle"/> and nearest to <paramref name="near"/>.</summary>
    public static double Nearest(double angle, double near) => angle - Math.Tau * Math.Round((angle - near) / Math.Tau);

    /// <summary>Where each angle starts: the circular mean of the starts, on the turn that most recordings use.</summary>
    public static double[] Starts(Demonstration[] recordings) => [.. Enumerable.Range(0, recordings[0].Space.Count).Select(axis =>
    {
        double[] starts = [.. recordings.Select(recording => recording.Values(axis).ToArray().FirstOrDefault(double.IsFinite))];
        return Nearest(Math.Atan2(starts.Sum(Math.Sin), starts.Sum(Math.Cos)), UniformSeries.Ranked(starts, starts.Length / 2));
    })];

    /// <summary>The recording with each angle continuous, starting within π of its entry in <paramref name="starts"/>.</summary>
    public static Demonstration Unwrap(Demonstration recording, double[] starts)
    {
        double[][] columns = recording.CopyColumns()[..recording.Space.Count];
        for (int axis = 0; axis < columns.Length; axis++)
        {
            if (recording.Space[axis].Kind == AxisKind.Angle)
            {
                Unwrap(columns[axis], starts[axis]);
            }
        }

        return recording.WithColumns(recording.Space, columns);
    }

    /// <summary>A spike to the far side of the circle is not followed, or all that comes after it might slip by a turn.</summary>
    private static void Unwrap(double[] values, double start)
    {
        const double Far = Math.PI / 2, Near = Math.PI / 8;
        double last = double.NaN, step = double.NaN;
        for (int row = 0; row < values.Length; row++)
        {
            if (!double.IsFinite(values[row]))
            {
                continue;
            }

            double from = double.IsNaN(last) ? start : last;
            values[row] = Nearest(values[row], from);
            if (!(step < Near && Math.Abs(values[row] - last) > Far && ComesBack(values.AsSpan(row + 1), last, Near)))
            {
                step = Math.Abs(values[row] - last);
                last = values[row];
            }
        }
    }

    private static bool ComesBack(ReadOnlySpan<double> next, double angle, double within)
    {
        foreach (double value in next[..Math.Min(next.Length, Gaps.AlwaysShort)])
        {
            if (Math.Abs(Nearest(value, angle) - angle) < within)
            {
                return true;
            }
        }

        return false;
    }
}
