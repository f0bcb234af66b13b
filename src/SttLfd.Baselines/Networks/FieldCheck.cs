using SttLfd.Numerics;

namespace SttLfd.Baselines.Networks;

/// <summary>Whether a field has learned its motion: it is integrated from the mean start, with no robot.</summary>
/// <param name="Error">The RMS distance between that path and the demonstrations' mean, the larger of the two ways.</param>
/// <param name="Size">The largest range of the demonstrations on any axis.</param>
internal readonly record struct FieldCheck(double Error, double Size)
{
    private const double MostFraction = 0.05;

    // A field has no clock, and leaves a start at rest slowly.
    private const int Durations = 3, PointsInDuration = 1000;

    public bool Learned => Error <= MostFraction * Size;

    public string Note => Learned
        ? $"With no robot, its field keeps within {Text.Brief(1000 * Error)} mm RMS of the demonstrations' mean."
        : $"Failed to learn the motion: with no robot, its field is {Text.Brief(1000 * Error)} mm RMS from the " +
            "demonstrations' mean. No claim to beat it is made.";

    /// <param name="field">The field.</param>
    /// <param name="duration">That of the motion, in the field's unit of time.</param>
    /// <param name="shown">What it was trained on.</param>
    public static FieldCheck Of(VelocityField field, double duration, TrainingSet shown)
    {
        double[][] path = field.Follow(shown.Mean(0), duration / PointsInDuration, Durations * PointsInDuration);
        var table = new PhaseTable([.. Enumerable.Range(0, shown.Points).Select(point => shown.Mean(point))]);
        double[][] mean = [.. UniformSeries.Even(0, 1, PointsInDuration).Select(table.At)];

        // Past the goal, a field that is not stable there goes on, and that does not count as error.
        int arrival = Enumerable.Range(0, path.Length).MinBy(point => VectorOps.SquaredDistance(path[point], mean[^1]));
        path = path[..(Math.Max(arrival, PointsInDuration / 2) + 1)];
        return new FieldCheck(Math.Max(RmsDistance(path, mean), RmsDistance(mean, path)), shown.Extent().Size);
    }

    private static double RmsDistance(double[][] from, double[][] to) =>
        Math.Sqrt(from.Average(point => to.Min(other => VectorOps.SquaredDistance(point, other))));
}
