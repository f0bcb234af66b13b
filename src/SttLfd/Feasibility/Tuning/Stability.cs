using SttLfd.Control;
using SttLfd.Robots;
using SttLfd.Tubes;

namespace SttLfd.Feasibility;

/// <summary>
/// Whether small errors die away in the sampled, delayed loop, frozen at times along the tube with the least load and the most.
/// </summary>
internal static class Stability
{
    // The work grows with the cube of the number of states, so a long delay is looked at less often.
    private const double Work = 5e5;
    private const int MostSamples = 40;

    /// <summary>
    /// What is left of an error after a second: each axis's own loop, or that of all together on the axis most involved in it.
    /// </summary>
    public static Condition Of(Assumptions assumed, CancellationToken cancellation)
    {
        ControllerSpec spec = assumed.Spec;
        Tube tube = spec.Tube;
        int n = spec.Robot.Axes;
        var margins = new WorstMargins(tube);
        double[] inverse = new double[n * n];
        int[][] groups = [.. Enumerable.Range(0, n).Select(axis => new[] { axis })];
        bool coupled = spec.Robot.Chain is not null && assumed.TakesEffort && n > 1;
        (double Time, double[] HalfWidth)[] widths = [.. Enumerable.Range(0, 201).Select(sample => tube.Duration * sample / 200)
            .Select(time => (time, tube.At(time).HalfWidth))];
        foreach (double load in (double[])[0, 1])
        {
            Mechanics mechanics = assumed.MechanicsAt(load);
            foreach (int[] axes in coupled ? [.. groups, .. LinearizedLoop.Groups(spec.Robot)] : groups)
            {
                var loop = new LinearizedLoop(spec.Gains, assumed.PlantAt(load).Robot, axes);
                int samples = (int)Math.Min(MostSamples, Work / Math.Pow(loop.Flow.States.Count(), 3));
                double narrowest = widths.MinBy(at => at.HalfWidth[axes[0]]).Time;
                foreach (double time in Enumerable.Range(0, samples).Select(sample => tube.Duration * (sample + 0.5) / samples)
                    .Append(narrowest))
                {
                    cancellation.ThrowIfCancellationRequested();
                    TubePoint point = tube.At(time);
                    if (assumed.TakesEffort)
                    {
                        mechanics.Evaluate(point.Center, point.Velocity);
                        mechanics.InvertMass(inverse);
                    }

                    (double radius, int state) =
                        loop.Flow.Growth(loop.Frozen(spec.Gains, point.HalfWidth, inverse, mechanics.Damping));

                    // Each axis's states follow its position.
                    int axis = axes[Array.FindLastIndex(loop.Wires, wires => wires.Position <= state)];
                    margins.Add(axis, Math.Pow(radius, spec.Robot.ControlRate), 1, time);
                }
            }
        }

        return margins.As("stability", "What is left of a small error after a second in the sampled, delayed loop");
    }
}
