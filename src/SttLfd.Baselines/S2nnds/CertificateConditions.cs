using SttLfd.Baselines.Node;
using SttLfd.Numerics;

namespace SttLfd.Baselines.S2nnds;

/// <summary>The Lyapunov function V and the barrier B at a point, each with its rate along the field.</summary>
internal readonly record struct CertificateValues(double V, double VRate, double B, double BRate);

/// <summary>
/// What a field must meet to be certified, in coordinates in which the goal is the origin and the data lie within ±1.
/// The unsafe set is the obstacles and the rim of the domain, so that the barrier has work to do on a task with no obstacle.
/// </summary>
/// <param name="StartLow">One corner of the box in which runs start.</param>
/// <param name="StartHigh">The other.</param>
/// <param name="Obstacles">None or more.</param>
internal sealed record CertificateConditions(double[] StartLow, double[] StartHigh, IReadOnlyList<Ball> Obstacles)
{
    /// <summary>V need be positive and falling only beyond this distance from the goal.</summary>
    public const double GoalRadius = 0.05;

    private const double Reach = 1.4, Rim = 1.3, Edge = 0.01, Risk = 1e-4;
    private const int Count = 5, AddedEach = 10;

    public bool IsStart(double[] x) =>
        Enumerable.Range(0, x.Length).All(axis => x[axis] >= StartLow[axis] && x[axis] <= StartHigh[axis]);

    public bool IsUnsafe(double[] x) =>
        Array.Exists(x, value => Math.Abs(value) >= Rim) || Obstacles.Any(ball => ball.Clearance(x) <= 0);

    /// <summary>Uniform points of the domain. The start box is too small a part of it, and so gets every 50th.</summary>
    public double[][] Draw(int count, SeededRandom random) => [.. Enumerable.Range(0, count).Select(index => StartLow
        .Select((low, axis) => index % 50 == 0 ? random.Uniform(low, StartHigh[axis]) : random.Uniform(-Reach, Reach))
            .ToArray())];

    /// <summary>The worst few violators of each condition, and the fraction of points that violate any.</summary>
    public (double[][] Worst, double Share) Violators(double[][] points, CertificateValues[] readings)
    {
        double[][] scores = [.. points.Zip(readings, Scores)];
        IEnumerable<int> WorstOf(int condition) => Enumerable.Range(0, points.Length)
            .Where(index => !(scores[index][condition] <= 0))
                .OrderByDescending(index => scores[index][condition]).Take(AddedEach);
        return (
            [.. Enumerable.Range(0, Count).SelectMany(WorstOf).Distinct().Select(index => points[index])],
            scores.Average(all => Array.TrueForAll(all, score => score <= 0) ? 0.0 : 1));
    }

    /// <summary>The conformal check: whether the ⌈(1 − ε)(n + 1)⌉-th smallest score of every condition is at most 0.</summary>
    public bool Accepts(double[][] freshPoints, CertificateValues[] readings)
    {
        double[][] scores = [.. freshPoints.Zip(readings, Scores)];
        double rank = Math.Ceiling((1 - Risk) * (scores.Length + 1));
        return Enumerable.Range(0, Count).All(condition => scores.Count(all => all[condition] <= 0) >= rank);
    }

    /// <summary>By how much a point violates each condition; 0 where one does not apply.</summary>
    private double[] Scores(double[] x, CertificateValues at)
    {
        // Adding the smallest positive number makes the strict inequalities fail at 0.
        bool away = VectorOps.Dot(x, x) > GoalRadius * GoalRadius;
        return
        [
            away ? double.Epsilon - at.V : 0,
            away ? double.Epsilon + at.VRate : 0,
            IsStart(x) ? at.B : 0,
            IsUnsafe(x) ? double.Epsilon - at.B : 0,
            Math.Abs(at.B) <= Edge ? at.BRate : 0,
        ];
    }
}
