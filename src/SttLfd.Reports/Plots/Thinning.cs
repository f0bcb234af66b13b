namespace SttLfd.Reports.Plots;

/// <summary>A point in a plane.</summary>
internal readonly record struct PlotPoint(double X, double Y)
{
    public bool IsFinite => double.IsFinite(X) && double.IsFinite(Y);

    public double SquaredDistance(PlotPoint other) => (X - other.X) * (X - other.X) + (Y - other.Y) * (Y - other.Y);
}

/// <summary>
/// Drops the points of a line, in canvas units, that would not show. A peak of a single sample shows, and is kept.
/// </summary>
internal static class Thinning
{
    private const double Column = 0.75, Tolerance = 0.06;
    private const int MostPoints = 4000;

    public static List<PlotPoint> Thin(ReadOnlySpan<PlotPoint> line)
    {
        bool rightwards = true;
        for (int index = 1; index < line.Length && rightwards; index++)
        {
            rightwards = line[index].X >= line[index - 1].X;
        }

        List<PlotPoint> kept = rightwards ? Extremes(line) : Spaced(line, 0.2);
        for (double gap = 0.4; kept.Count > MostPoints; gap *= 1.5)
        {
            kept = Spaced(line, gap);
        }

        return Straightened(kept);
    }

    /// <summary>Both ends, and the highest and lowest point of each narrow column.</summary>
    private static List<PlotPoint> Extremes(ReadOnlySpan<PlotPoint> line)
    {
        List<PlotPoint> kept = [line[0]];
        for (int start = 1, end; start < line.Length - 1; start = end)
        {
            int low = start, high = start;
            for (end = start; end < line.Length - 1 && line[end].X - line[start].X < Column; end++)
            {
                low = line[end].Y < line[low].Y ? end : low;
                high = line[end].Y > line[high].Y ? end : high;
            }

            kept.Add(line[Math.Min(low, high)]);
            if (low != high)
            {
                kept.Add(line[Math.Max(low, high)]);
            }
        }

        kept.Add(line[^1]);
        return kept;
    }

    private static List<PlotPoint> Spaced(ReadOnlySpan<PlotPoint> line, double gap)
    {
        List<PlotPoint> kept = [line[0]];
        foreach (PlotPoint point in line)
        {
            if (point.SquaredDistance(kept[^1]) > gap * gap)
            {
                kept.Add(point);
            }
        }

        kept.Add(line[^1]);
        return kept;
    }

    /// <summary>Douglas and Peucker's method: split at the point farthest from the chord, until none is far.</summary>
    private static List<PlotPoint> Straightened(List<PlotPoint> line)
    {
        List<PlotPoint> kept = [line[0]];
        var ends = new Stack<int>();
        ends.Push(line.Count - 1);
        for (int start = 0; ends.TryPeek(out int end);)
        {
            PlotPoint a = line[start];
            PlotPoint b = line[end];
            double length = a.SquaredDistance(b), worst = Tolerance * Tolerance;
            int farthest = -1;
            for (int index = start + 1; index < end; index++)
            {
                PlotPoint point = line[index];
                double dot = (point.X - a.X) * (b.X - a.X) + (point.Y - a.Y) * (b.Y - a.Y);
                double along = length > 0 ? Math.Clamp(dot / length, 0, 1) : 0;
                double distance = point.SquaredDistance(new PlotPoint(a.X + along * (b.X - a.X), a.Y + along * (b.Y - a.Y)));
                if (distance > worst)
                {
                    worst = distance;
                    farthest = index;
                }
            }

            if (farthest >= 0)
            {
                ends.Push(farthest);
            }
            else
            {
                kept.Add(b);
                start = ends.Pop();
            }
        }

        return kept;
    }
}
