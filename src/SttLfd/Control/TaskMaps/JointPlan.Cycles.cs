using SttLfd.Numerics;
using SttLfd.Tubes;

namespace SttLfd.Control;

// Spare joints need not come back with the tool. A cycle that is repeated is therefore closed in the joints too.
internal sealed partial class JointPlan
{
    /// <summary>
    /// For a repeating run, a curve whose middle lap blends into the first, so that it ends as it began, and whose last lap
    /// is the middle one as it was planned. For any other tube, the curve itself.
    /// </summary>
    private Spline Closed(Spline curve, bool mayTurn)
    {
        if (_tube.Origin.Cycle is not { Repeats: true })
        {
            return curve;
        }

        const double Lap = 1.0 / Cycle.RepeatingLaps;
        double[] values = curve.Values.ToArray(), slopes = curve.Slopes.ToArray();
        double[]? curvatures = curve.Curvatures.IsEmpty ? null : curve.Curvatures.ToArray();
        for (int at = 0; at < values.Length; at++)
        {
            (int knot, int joint) = Math.DivRem(at, Count);
            if (_knots[knot] > Lap)
            {
                double turns = mayTurn ? Laps.WholeTurns(curve.At(2 * Lap, joint).Value - curve.At(Lap, joint).Value) : 0;
                (double value, double slope, double curvature) = curve.At(_knots[knot] - Lap, joint);
                (double fraction, double rise, double bend) =
                    Polynomial.Evaluate([0, 0, 0, 10, -15, 6], Math.Min(_knots[knot] / Lap - 1, 1));
                double gap = value + turns - values[at], gapSlope = slope - slopes[at];
                values[at] += fraction * gap;
                slopes[at] += fraction * gapSlope + rise / Lap * gap;
                curvatures?[at] += fraction * (curvature - curvatures[at]) + (2 * rise * gapSlope + bend / Lap * gap) / Lap;
            }
        }

        return new Spline(_knots, values, slopes, curvatures);
    }
}
