using SttLfd.Control;
using SttLfd.Robots;
using SttLfd.Tubes;
using static SttLfd.Text;

namespace SttLfd.Feasibility;

/// <summary>
/// The two feasibility conditions of the paper's §4.3 and its theorem's initial conditions, as published. The bounds of a
/// described robot are sampled along the tube's centre. They are neither necessary nor sufficient, and no verdict rests on them.
/// </summary>
internal static class PublishedConditions
{
    private const int Samples = 400;

    public static IEnumerable<Condition> Of(Assumptions assumed)
    {
        Tube tube = assumed.Spec.Tube;
        Gains gains = assumed.Spec.Gains;
        TubePoint[] points = [.. Enumerable.Range(0, Samples + 1).Select(sample => tube.At(TimeOf(tube, sample)))];
        WorstMargins speed = new(tube), startPosition = new(tube), startVelocity = new(tube);
        for (int axis = 0; axis < tube.Axes; axis++)
        {
            for (int sample = 0; sample <= Samples; sample++)
            {
                double wall = Math.Abs(points[sample].Velocity[axis]) + Math.Abs(points[sample].HalfWidthRate[axis]);
                speed.Add(axis, wall + (assumed.TakesEffort ? gains.FunnelStart[axis] : 0), gains.ReturnSpeed[axis],
                    TimeOf(tube, sample));
            }

            double error = assumed.StartError[axis] / points[0].HalfWidth[axis];
            double along = gains.Law == ControlLaw.Published ? points[0].Velocity[axis] : error * points[0].HalfWidthRate[axis];
            double back =
                gains.ReturnSpeed[axis] * Psi.Saturate(gains.Psi, gains.SharpnessAt(axis, points[0].HalfWidth[axis]) * error);
            startPosition.Add(axis, assumed.StartError[axis], points[0].HalfWidth[axis], 0);
            startVelocity.Add(axis, assumed.StartSpeedError[axis] + Math.Abs(along) + back, gains.FunnelStart[axis], 0);
        }

        yield return speed.As(
            "published_speed",
            $"The paper's first condition: the walls' speed Γ̄{(assumed.TakesEffort ? " plus p_v" : "")}, against v̄");
        if (assumed.TakesEffort)
        {
            yield return Effort(assumed, points);
        }

        yield return startPosition.As(
            "start_position", "The theorem's start: the distance from the centre, against the half-width");
        if (assumed.TakesEffort)
        {
            yield return startVelocity.As(
                "start_velocity", "The theorem's start: the velocity error, against the funnel's first width p_v");
        }
    }

    private static double TimeOf(Tube tube, int sample) => tube.Duration * sample / Samples;

    private static Condition Effort(Assumptions assumed, TubePoint[] points)
    {
        Tube tube = assumed.Spec.Tube;
        Gains gains = assumed.Spec.Gains;
        (double least, double most, (double Size, double Time)[] drift) = assumed.HasBounds
            ? (assumed.LeastInverseInertia.Min(), assumed.MostInverseInertia.Max(),
                [.. assumed.Drift.Select(size => (size, 0.0))])
            : Survey(assumed, points);
        var margins = new WorstMargins(tube);
        for (int axis = 0; axis < tube.Axes; axis++)
        {
            double narrowing = gains.FunnelDecay[axis] * (gains.FunnelStart[axis] - gains.FunnelEnd[axis]);
            double needed = drift[axis].Size + most * assumed.Spec.Disturbance[axis] + narrowing
                + Psi.Slope(gains.Psi) * gains.ReturnSpeed[axis];
            margins.Add(axis, least > 0 ? needed / least : double.PositiveInfinity, gains.Effort[axis], drift[axis].Time);
        }

        return margins.As(
            "published_effort",
            "The paper's second condition: (V_M + m̲_i d̄ + μ_v (p_v − q_v) + ā_r) / m̲, against τ̄; with m̲ = " +
            $"{Brief(least)}, m̲_i = {Brief(most)}, V_M up to {Brief(drift.Max(axis => axis.Size))} and d̄ up to " +
            $"{Brief(assumed.Spec.Disturbance.Max())}");
    }

    /// <summary>m̲, m̲_i as the largest row sum of |M⁻¹|, and each axis's V_M, friction included, with its time.</summary>
    private static (double Least, double Most, (double Size, double Time)[] Drift) Survey(Assumptions assumed, TubePoint[] points)
    {
        ImmutableArray<double> effort = assumed.Spec.Gains.Effort;
        int n = effort.Length;
        double least = double.PositiveInfinity;
        double most = 0;
        var drift = new (double Size, double Time)[n];
        double[] inverse = new double[n * n], resisting = new double[n], still = new double[n];
        foreach (Mechanics mechanics in (Mechanics[])[assumed.MechanicsAt(0), assumed.MechanicsAt(1)])
        {
            for (int sample = 0; sample <= Samples; sample++)
            {
                mechanics.InverseDynamics(points[sample].Center, points[sample].Velocity, still, resisting);
                mechanics.InvertMass(inverse);
                for (int row = 0; row < n; row++)
                {
                    double authority = 0, norm = 0, known = 0, friction = 0;
                    for (int column = 0; column < n; column++)
                    {
                        double entry = inverse[row * n + column];
                        authority = authority + entry * effort[column];
                        norm = norm + Math.Abs(entry);
                        known = known + entry * resisting[column];
                        friction = friction + Math.Abs(entry) * mechanics.Friction[column];
                    }

                    least = Math.Min(least, authority / effort[row]);
                    most = Math.Max(most, norm);
                    double size = Math.Abs(known) + friction;
                    drift[row] = size > drift[row].Size ? (size, TimeOf(assumed.Spec.Tube, sample)) : drift[row];
                }
            }
        }

        return (least, most, drift);
    }
}
