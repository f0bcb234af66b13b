using SttLfd.Demonstrations;
using SttLfd.Numerics;
using SttLfd.Tubes;

namespace SttLfd.Adaptation;

/// <summary>A place that the centre must pass, and what messages call it.</summary>
internal sealed record Waypoint(string Name, double Phase, double[] Position);

/// <summary>
/// Bends a centre through a new start, goal or via-points. A displacement is added, never a scale, so the motion is neither
/// mirrored nor blown up. Its stiffness is 1/σ²: a stretch that the demonstrations agreed on moves as a whole, and the
/// bending falls where they varied.
/// </summary>
internal static class Waypoints
{
    /// <summary>How far σ may count above or below its mean. Beyond that, all the bending would crowd into one spot.</summary>
    private const double MostContrast = 3;

    /// <summary>A bend that swings further than this many times the largest move asked for is not what was meant.</summary>
    private const double MostSwing = 1.5;

    /// <summary>Beyond a move of this many half-widths, rounding would show against the width.</summary>
    private const double MostHalfWidths = 1e9;

    /// <summary>The bends to try, by pieces and spread. The finer ones serve points that lie very close in time.</summary>
    private static readonly (int Spans, double Spread)[] Shapes =
        [(64, 0.07), (64, 0.15), (64, 0.4), (128, 0.02), (256, 0.005), (1024, 0.001)];

    /// <summary>The points asked for, checked and in order.</summary>
    public static List<Waypoint> Read(Tube tube, AdaptOptions options, JointRange range)
    {
        Waypoint Point(string name, double phase, IReadOnlyList<double> values)
        {
            if (values.Count != tube.Axes)
            {
                throw new InputException(
                    $"The {name} has {Text.Count(values.Count, "value")}, but the tube has " +
                    $"{Text.Count(tube.Axes, "axis", "axes")} ({string.Join(", ", tube.Space.Names)}). Give one value for each.");
            }

            double[] position = [.. values.Select(value => Require.Finite(value, $"Each value of the {name}"))];
            for (int axis = 0; axis < position.Length; axis++)
            {
                double old = tube.Center.At(phase, axis).Value, nearest = Angles.Nearest(position[axis], old);
                bool wraps = tube.Space[axis].Kind == AxisKind.Angle && Math.Abs(position[axis] - old) > Math.PI;
                position[axis] = wraps && range.Holds(axis, nearest) ? nearest : position[axis];
                if (Math.Abs(position[axis] - old) > MostHalfWidths * tube.Lambda[axis] * tube.Sigma.At(phase, axis).Value)
                {
                    throw new InputException(
                        $"The {name} moves '{tube.Space[axis].Name}' from {Text.Brief(old)} to {Text.Brief(position[axis])}, " +
                        $"which is out of all proportion to the tube. Check the units of {Param.Start}, " +
                        $"{Param.Goal} and {Param.Via}.");
                }

                if (!range.Holds(axis, position[axis]))
                {
                    throw new InputException(
                        $"The {name} puts '{tube.Space[axis].Name}' at {Text.Exact(position[axis])}, beyond its joint limits " +
                        $"({range.Describe(axis)}). Choose a value within them.");
                }
            }

            return new Waypoint(name, phase, position);
        }

        List<Waypoint> points = [.. options.Vias.Select(via => via.Time >= 0 && via.Time <= tube.Duration
            ? Point($"via-point at {Text.Brief(via.Time)} s", tube.Timing.At(via.Time).Phase, via.Position)
            : throw new InputException(
                $"A via-point is at {Text.Exact(via.Time)} s, but the tube runs from 0 to {Text.Exact(tube.Duration)} s. " +
                "Choose a time within that."))];
        points.AddRange(options.Start.IsDefaultOrEmpty ? [] : [Point("start", 0, options.Start)]);
        points.AddRange(options.Goal.IsDefaultOrEmpty ? [] : [Point("goal", 1, options.Goal)]);
        points = [.. points.OrderBy(point => point.Phase)];
        for (int index = points.Count - 1; index > 0; index--)
        {
            Waypoint first = points[index - 1];
            Waypoint second = points[index];
            if (first.Phase == second.Phase)
            {
                points.RemoveAt(first.Position.SequenceEqual(second.Position) ? index : throw new InputException(
                    $"The {first.Name} and the {second.Name} ask for two places at one point of the motion. Drop one of them."));
            }
        }

        return points;
    }

    /// <summary>The tube through the points, or null if no bend reaches them without swinging wide.</summary>
    public static Tube? Through(
        Tube tube, List<Waypoint> points, FixedSpans held, JointRange range, MotionRates own, CancellationToken cancellation)
    {
        string history = $"Bent through {string.Join(", ", points.Select(point => $"a new {point.Name}"))}.{held.Note}";
        (Tube? Tube, double Harshness) best = (null, double.PositiveInfinity);
        foreach ((int spans, double spread) in Shapes.TakeWhile(shape => best.Tube is null || shape.Spans == Shapes[0].Spans))
        {
            cancellation.ThrowIfCancellationRequested();
            Spline[] shifts = [.. Enumerable.Range(0, tube.Axes)
                .Select(axis => Shift(tube, axis, points, held, range, spans, spread)).TakeWhile(shift => shift is not null)!];
            if (shifts.Length < tube.Axes)
            {
                continue;
            }

            Tube bent = TubeReshaper.Shifted(tube, shifts, points.Select(point => point.Phase), history);
            (double speed, double acceleration) = new MotionRates(bent).Over(own);
            best = Math.Max(speed, acceleration) < best.Harshness ? (bent, Math.Max(speed, acceleration)) : best;
            if (best.Harshness <= 1.25)
            {
                break;
            }
        }

        return best.Tube;
    }

    private static Spline? Shift(
        Tube tube, int axis, List<Waypoint> points, FixedSpans held, JointRange range, int spans, double spread)
    {
        BendConstraint[] moves = [.. points.Select(point =>
            new BendConstraint(point.Phase, [1], point.Position[axis] - tube.Center.At(point.Phase, axis).Value, Exact: true))];
        double typical = Math.Exp(Enumerable.Range(0, 101).Average(step => Math.Log(tube.Sigma.At(step / 100.0, axis).Value)));
        var bend = new Bend(
            spans, spread,
            phase => (phase is > 0 and < 1 || points.Exists(point => point.Phase == phase)) && held.MayMove(phase, spans),
            phase => Math.Pow(Math.Clamp(tube.Sigma.At(phase, axis).Value / typical, 1 / MostContrast, MostContrast), -2));
        Spline? shift =
            bend.Solve([.. moves, .. range.Fences(tube, axis, [1], points.Select(point => point.Position[axis]))], 1)?[0];
        (double low, double high) = shift?.Bounds(0, 0, 0, 1) ?? default;
        return Math.Max(-low, high) <= MostSwing * moves.Max(move => Math.Abs(move.Amount)) + 1e-9 ? shift : null;
    }
}
