using SttLfd.Numerics;

namespace SttLfd.Control;

/// <summary>A part of a path at which the tool must stay where it is.</summary>
/// <param name="Name">What messages call it, such as "the start".</param>
/// <param name="From">The phase at which it begins.</param>
/// <param name="To">The phase at which it ends.</param>
/// <param name="Joints">Whether the spare joints must stay too.</param>
internal sealed record HeldSpan(string Name, double From, double To, bool Joints);

/// <summary>A demand on a change u of a detour's shift at one phase: <c>Direction · u ≥ Amount</c> [m].</summary>
internal sealed record DetourDemand(double Phase, double[] Direction, double Amount);

/// <summary>
/// A smooth <see cref="ArmShift"/> along a path of the joints: e(s) Σ w_i k(s − s_i). The bumps k are Wendland's C⁴ function,
/// so the shift is exactly zero far from every demand, and is the least in that kernel's norm. The freedom e falls smoothly to
/// zero at each held span.
/// </summary>
/// <param name="path">The joints by phase.</param>
/// <param name="map">How a shift moves them.</param>
/// <param name="held">What must stay.</param>
/// <param name="reach">The phase over which a bump dies out.</param>
/// <param name="toolMayMove">False to use the spare joints alone.</param>
internal sealed class ArmDetour(Spline path, ArmShift map, IReadOnlyList<HeldSpan> held, double reach, bool toolMayMove)
{
    private const int MostUpdates = 400;

    // Demands are met to this fraction of a unit's move. One that a unit would help by less than the softness gives way.
    private const double Tolerance = 0.003, Softness = 0.01;

    // A spline holds a bump with this many pieces in its reach.
    private const int PiecesInReach = 32, LeastPieces = 256;

    private readonly List<(double Phase, double[] Weights)> _bumps = [];

    public bool MovesTool => toolMayMove;

    /// <summary>How free the tool and the spare joints are at a phase, each from 0 to 1.</summary>
    public (double Tool, double Spare) FreedomAt(double phase)
    {
        double tool = toolMayMove ? 1 : 0, spare = 1;
        foreach (HeldSpan span in held)
        {
            double away = Math.Clamp(Math.Max(span.From - phase, phase - span.To) / (reach / 2), 0, 1);
            double free = away * away * away * (10 + away * (6 * away - 15));
            tool *= free;
            spare *= span.Joints ? free : 1;
        }

        return (tool, spare);
    }

    /// <summary>Scales a shift, or a gradient by it, with the freedom at a phase.</summary>
    public double[] Freed(double phase, double[] values)
    {
        (double tool, double spare) = FreedomAt(phase);
        for (int axis = 0; axis < values.Length; axis++)
        {
            values[axis] *= axis < ArmShift.ToolAxes ? tool : spare;
        }

        return values;
    }

    public double[] ShiftAt(double phase) => Freed(phase, Sum(_bumps, phase));

    /// <summary>The joints at a phase, after a shift.</summary>
    public double[] PositionAt(double phase, double[] shift, bool withSpare = true)
    {
        double[] position = new double[path.Axes];
        path.Evaluate(phase, position);
        map.MoveTool(position, shift);
        if (withSpare)
        {
            map.MoveSpare(position, shift);
        }

        return position;
    }

    /// <summary>Adds the least change that meets some demands, by greedy ascent on the dual (Hildreth's method).</summary>
    /// <param name="demands">With the freedom in their directions.</param>
    /// <param name="longest">The change is scaled down to this many units if it is longer.</param>
    public void Meet(IReadOnlyList<DetourDemand> demands, double longest)
    {
        double ridge = Math.Pow(Softness * map.Unit, 2);
        double[] missing = [.. demands.Select(demand => demand.Amount)], forces = new double[demands.Count];
        for (int update = 0; update < MostUpdates; update++)
        {
            int worst = -1;
            double most = Tolerance * map.Unit;
            for (int index = 0; index < missing.Length; index++)
            {
                double off = forces[index] > 0 ? Math.Abs(missing[index]) : missing[index];
                if (off > most)
                {
                    most = off;
                    worst = index;
                }
            }

            if (worst < 0)
            {
                break;
            }

            DetourDemand pushed = demands[worst];
            double step = Math.Max(missing[worst] / (Dot(pushed.Direction, pushed.Direction) + ridge), -forces[worst]);
            forces[worst] += step;
            missing[worst] -= step * ridge;
            for (int index = 0; index < missing.Length; index++)
            {
                double bump = Bump(demands[index].Phase - pushed.Phase);
                missing[index] -= bump > 0 ? step * bump * Dot(demands[index].Direction, pushed.Direction) : 0;
            }
        }

        List<(double Phase, double[] Weights)> change = [.. demands.Zip(forces).Where(pair => pair.Second > 0)
            .Select(pair => (pair.First.Phase, Scaled(pair.First.Direction, pair.Second)))];
        double length = change.Select(bump => Length(Sum(change, bump.Phase))).DefaultIfEmpty().Max();
        _bumps.AddRange(change.Select(bump => (bump.Phase, Scaled(bump.Weights, Math.Min(1, longest / length)))));
    }

    /// <summary>The largest second derivative of the shift by phase.</summary>
    public double Sharpness()
    {
        int steps = (int)(PiecesInReach / reach);
        double[][] shifts = [.. UniformSeries.Even(0, 1, steps + 1).Select(ShiftAt)];
        return (double)steps * steps * Enumerable.Range(1, steps - 1).Max(step =>
            Length([.. shifts[step].Select((here, axis) => shifts[step - 1][axis] - 2 * here + shifts[step + 1][axis])]));
    }

    /// <summary>How the detour changes some values, as one spline for each. Derivatives are taken by differences.</summary>
    /// <param name="values">The values, by phase and shift.</param>
    public Spline[] ChangeOf(Func<double, double[], double[]> values)
    {
        double[] knots = UniformSeries.Even(0, 1, Math.Max(LeastPieces, (int)(PiecesInReach / reach)) + 1);
        double[] none = new double[map.Axes], unchanged = new double[values(0, none).Length];
        double[] Change(double phase) => ShiftAt(phase) is var shift && shift.AsSpan().ContainsAnyExcept(0)
            ? [.. values(phase, shift).Zip(values(phase, none), (to, from) => to - from)]
            : unchanged;
        double step = knots[1] / 50;
        (double[] Before, double[] Here, double[] After) Near(double knot)
        {
            double at = Math.Clamp(knot, step, 1 - step);
            return FreedomAt(knot) is (0, 0)
                ? (unchanged, unchanged, unchanged) : (Change(at - step), Change(at), Change(at + step));
        }

        (double[] Before, double[] Here, double[] After)[] near = Array.ConvertAll(knots, Near);
        double[][] exact = [Change(0), .. near[1..^1].Select(at => at.Here), Change(1)];
        return [.. unchanged.Select((_, axis) => new Spline(
            knots,
            [.. exact.Select(at => at[axis])],
            [.. near.Select(at => (at.After[axis] - at.Before[axis]) / (2 * step))],
            [.. near.Select(at => (at.After[axis] - 2 * at.Here[axis] + at.Before[axis]) / (step * step))]))];
    }

    public static double Dot(ReadOnlySpan<double> a, ReadOnlySpan<double> b)
    {
        double sum = 0;
        for (int axis = 0; axis < a.Length; axis++)
        {
            sum += a[axis] * b[axis];
        }

        return sum;
    }

    public static double Length(ReadOnlySpan<double> values) => Math.Sqrt(Dot(values, values));

    public static double[] Scaled(double[] values, double factor) => Array.ConvertAll(values, value => factor * value);

    private double Bump(double apart)
    {
        double r = Math.Abs(apart) / reach, left = 1 - r;
        return r < 1 ? left * left * left * left * left * (1 + r * (5 + 8 * r)) : 0;
    }

    private double[] Sum(List<(double Phase, double[] Weights)> bumps, double phase)
    {
        double[] sum = new double[map.Axes];
        foreach ((double at, double[] weights) in bumps)
        {
            double bump = Bump(phase - at);
            for (int axis = 0; axis < sum.Length && bump > 0; axis++)
            {
                sum[axis] += bump * weights[axis];
            }
        }

        return sum;
    }
}
