using SttLfd.Control;
using SttLfd.Numerics;
using SttLfd.Robots;
using SttLfd.Tubes;

namespace SttLfd.Feasibility;

/// <summary>
/// Cuts a run into the cells of a proof. Each is the shortest length doubled some times, and begins at a multiple of its length.
/// Longer cells are quicker, and prove less.
/// </summary>
/// <param name="shortest">The steps in the shortest cell.</param>
/// <param name="longest">No cell has more.</param>
/// <param name="fits">Whether one between them will do, given its first step and its length. Any thread may call it.</param>
internal sealed class CellLayout(int shortest, int longest, Func<int, int, bool> fits)
{
    private const int UsualCells = 400;

    // An arm that takes efforts may have cells this many times the usual length, where its tube's width changes by no more than
    // the fraction, and once the run has lasted this many such cells.
    private const int MostStretch = 4, CellsToSettle = 4;
    private const double MostWidthChange = 0.1;

    // The most that an arm's joints move in a cell, all together [rad or m]. The proof has least to spare where the arm is
    // stretched out or quick. So the least is for its largest inertia; a lead-in or a servo never needs less than the usual.
    private const double LeastSweep = 0.022, UsualSweep = 0.04, MostSweep = 0.08;

    public int Shortest => shortest;

    public int Longest => longest;

    public static CellLayout Even(int length) => new(length, length, (_, _) => false);

    /// <summary>Cells so short that neither the tube nor an arm's inertia changes much within one.</summary>
    /// <param name="assumed">What is to be proved.</param>
    /// <param name="fineness">How many times shorter than usual.</param>
    public static CellLayout Of(Assumptions assumed, double fineness = 1)
    {
        Reference plan = assumed.Plan;
        double rate = assumed.Spec.Robot.ControlRate / fineness;

        // A long lead-in before a short tube would take very many.
        double usual = rate * Math.Max(plan.End, plan.LeadInDuration) / UsualCells;
        if (assumed.Spec.Robot.Chain is null)
        {
            return Even(Math.Max(2, (int)usual));
        }

        int samples = Math.Max(UsualCells, (int)(25 * (plan.End - plan.Start)));
        double[] times = UniformSeries.Even(plan.Start, plan.End, samples + 1);
        TubePoint[] points = Array.ConvertAll(times, plan.At);
        double[] steps = [.. Lasts(assumed, times, points).Select(lasts => rate * lasts)];
        double perStep = samples * assumed.Spec.Robot.Period / (plan.End - plan.Start);
        bool Fits(int first, int length)
        {
            int from = Math.Min((int)Math.Round(first * perStep), samples);
            int to = Math.Min((int)Math.Round((first + length) * perStep), samples);
            double own = times[to] < 0 ? usual : rate * plan.End / UsualCells;
            bool stretches = assumed.TakesEffort && length <= MostStretch * own && first >= CellsToSettle * length
                && points[from].HalfWidth.Zip(points[to].HalfWidth).All(ends => IsNear(ends.First, ends.Second));
            return (length <= own || stretches) && length <= steps[from..(to + 1)].Min();
        }

        int fewest = Math.Max(2, (int)Math.Min(steps.Min(), rate * plan.End / UsualCells));
        return new(fewest, Math.Max(fewest, (int)(MostStretch * usual)), Fits);
    }

    /// <summary>The steps in the cell that begins where the last one ended.</summary>
    public int LengthAt(int first)
    {
        int length = shortest;
        while (2 * length <= longest && first % (2 * length) == 0 && fits(first, 2 * length))
        {
            length *= 2;
        }

        return length;
    }

    /// <summary>The number of cells that hold this many steps.</summary>
    public int Count(int steps)
    {
        int count = 0;
        for (int first = 0; first < steps; first += LengthAt(first))
        {
            count++;
        }

        return count;
    }

    /// <summary>How long a cell of an arm may last at each of some points of its run [s].</summary>
    private static IEnumerable<double> Lasts(Assumptions assumed, double[] times, TubePoint[] points)
    {
        Mechanics arm = assumed.NominalAt(1);
        double Inertia(TubePoint point)
        {
            arm.Evaluate(point.Center, point.Velocity);
            return Enumerable.Range(0, arm.Axes).Sum(joint => arm.Mass[joint * (arm.Axes + 1)]);
        }

        double[] inertias = Array.ConvertAll(points, point => assumed.TakesEffort ? Inertia(point) : 1);
        double largest = inertias.Max();
        for (int at = 0; at < points.Length; at++)
        {
            double speed = points[at].Velocity.Sum(Math.Abs);
            double sweep = LeastSweep * Math.Pow(largest / inertias[at], 4) / Math.Sqrt(Math.Max(speed, 1));
            yield return Math.Clamp(sweep, times[at] < 0 || !assumed.TakesEffort ? UsualSweep : LeastSweep, MostSweep) / speed;
        }
    }

    private static bool IsNear(double width, double other) => Math.Abs(width - other) <= MostWidthChange * Math.Min(width, other);
}
