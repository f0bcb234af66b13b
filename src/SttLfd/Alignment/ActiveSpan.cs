using SttLfd.Demonstrations;
using SttLfd.Numerics;

namespace SttLfd.Alignment;

/// <summary>The part of a demonstration in which something happens, and how much happens there.</summary>
/// <param name="Start">Its first time [s].</param>
/// <param name="End">Its last time [s].</param>
/// <param name="Strokes">The length of the path, divided by the diagonal of its bounding box.</param>
/// <param name="Busy">The fraction of the time that the path would take at its typical speed.</param>
internal readonly record struct ActiveSpan(double Start, double End, double Strokes, double Busy)
{
    private const int GlanceSamples = 384;
    private const double IdleRadius = 0.01, Margin = 0.05;

    /// <summary>A first look at a whole demonstration.</summary>
    public static ResampledSignal Glance(Demonstration whole) => new(whole, whole.Times[0], whole.Times[^1], GlanceSamples);

    /// <summary>Cuts the idle head and tail, keeping a margin. A channel that changes is not idle.</summary>
    /// <param name="trace">A first look at the whole demonstration, which is released.</param>
    /// <param name="weights">A weight for each axis.</param>
    /// <param name="noise">The sensor noise of each column.</param>
    public static ActiveSpan Of(ResampledSignal trace, double[] weights, double[] noise)
    {
        for (int look = 0; ; look++)
        {
            double diagonal = trace.Diagonal(weights),
                scatter = Math.Min(2 * ResampledSignal.Norm(weights, noise), 4 * IdleRadius * diagonal);
            (int first, int last) = Moving(trace.Columns, weights, Math.Max(IdleRadius * diagonal, scatter));
            (int stirs, int settles) = Moving(trace.Columns, weights, Math.Max(IdleRadius * diagonal / 10, scatter));
            for (int channel = weights.Length; channel < trace.Columns.Length; channel++)
            {
                double[] values = trace.Columns[channel];
                (int from, int to) =
                    Moving([values], [1], Math.Max(5 * IdleRadius * VectorOps.Summarize(values).Range, 6 * noise[channel]));
                first = Math.Min(first, from);
                last = Math.Max(last, to);
            }

            if (first >= last)
            {
                first = 0;
                last = trace.Count - 1;
            }

            double[] steps = trace.Steps(weights, noise);
            (double length, double busy) = Pace(steps.AsSpan(first, last - first));

            // A gentle start or stop gets a longer margin, so that the tube begins and ends where the demonstrations rest.
            double margin = Margin * (last - first) * Math.Min(1, 2 * busy);
            double head = Math.Max(0, first - Math.Clamp(first - stirs + margin / 2, margin, 2 * margin));
            double tail = Math.Min(trace.Count - 1, last + Math.Clamp(settles - last + margin / 2, margin, 2 * margin));
            var extent = new ActiveSpan(
                trace.TimeAt(head), trace.TimeAt(tail), diagonal > 0 ? length / diagonal : 0,
                busy * (last - first) / (tail - head));

            // Look again, more closely, while the motion fills few samples or its strokes are too short for them.
            double needed = 32 * Math.Max(extent.Strokes, 2), seen = busy * (last - first);
            if (seen >= needed / 2 || look == 3 || !(diagonal > 0))
            {
                return extent;
            }

            double wider = 2 * Margin * (last - first) + 2;
            trace = new ResampledSignal(
                trace.Source, trace.TimeAt(Math.Max(0, first - wider)), trace.TimeAt(Math.Min(trace.Count - 1, last + wider)),
                (int)Math.Clamp(2 * needed / busy, GlanceSamples, 1 << 15));
        }
    }

    /// <summary>
    /// The length of a path from its steps, and the fraction of the time that it would take at its typical speed.
    /// </summary>
    public static (double Length, double Busy) Pace(ReadOnlySpan<double> steps)
    {
        SeriesMoments step = VectorOps.Summarize(steps);
        double square = step.Mean * step.Mean;
        return (step.Mean * steps.Length, square > 0 ? square / (square + step.Variance) : 1);
    }

    /// <summary>The last sample that is still near the first one, and the first that stays near the last one.</summary>
    private static (int First, int Last) Moving(double[][] columns, double[] weights, double radius)
    {
        int end = columns[0].Length - 1, first = 0, last = end;
        while (first < end && Near(first + 1, 0))
        {
            first++;
        }

        while (last > 0 && Near(last - 1, end))
        {
            last--;
        }

        return (first, last);

        bool Near(int a, int b)
        {
            double sum = 0;
            for (int column = 0; column < weights.Length; column++)
            {
                double difference = (columns[column][a] - columns[column][b]) * weights[column];
                sum += difference * difference;
            }

            return sum <= radius * radius;
        }
    }
}
