using SttLfd.Control;
using SttLfd.Numerics;
using SttLfd.Robots;
using SttLfd.Tubes;

namespace SttLfd.Tests.Control;

public class ReferenceTests
{
    private static readonly ControllerSpec Base = MadeTubes
        .From(2, 10, (axis, s) => 0.1 * Math.Sin(3 * s + axis), (_, s) => 0.02 + 0.01 * s * s).Tuned(Robot.Omni());

    [Fact]
    public void Its_bounds_hold_at_every_instant_and_are_tight_over_a_short_span()
    {
        var random = new SeededRandom(4);
        for (int trial = 0; trial < 40; trial++)
        {
            Reference reference = Drawn(random, vias: trial % 3);
            double from = random.Uniform(reference.Start, reference.End + 1), span = trial % 2 == 0 ? 1e-3 : 30;
            from = trial % 5 == 0 ? reference.Start : from;
            TubeSpan[] bounds = reference.Bounds(from, from + span);
            for (int sample = 0; sample <= 200; sample++)
            {
                TubePoint at = reference.At(from + span * sample / 200);
                foreach ((int axis, TubeSpan bound) in bounds.Index())
                {
                    Holds(bound.Center, at.Center[axis]);
                    Holds(bound.Velocity, at.Velocity[axis]);
                    Holds(bound.Acceleration, at.Acceleration[axis]);
                    Holds(bound.HalfWidth, at.HalfWidth[axis]);
                    Holds(bound.HalfWidthRate, at.HalfWidthRate[axis]);
                    Holds((0, bound.MostHalfWidthAcceleration), Math.Abs(at.HalfWidthAcceleration[axis]));
                    Assert.InRange(bound.Center.Radius, 0, 0.1 * span);
                }
            }
        }

        static void Holds(Interval bound, double value) => Assert.InRange(value, bound.Low - 1e-12, bound.High + 1e-12);
    }

    [Fact]
    public void Its_segments_join_without_a_leap_and_its_rates_are_the_derivatives()
    {
        const double Instant = 1e-6;
        var random = new SeededRandom(5);
        Reference reference = Drawn(random, vias: 2);
        Assert.Equal(
            [.. Enumerable.Repeat(RunPart.LeadIn, 4), RunPart.Tube, RunPart.Hold], reference.Segments.Select(one => one.Part));
        foreach (ReferenceSegment segment in reference.Segments)
        {
            TubePoint before = reference.At(segment.Start - Instant), after = reference.At(segment.Start + Instant);
            Assert.Equal(before.Center, after.Center, Within(1e-6));
            Assert.Equal(before.HalfWidth, after.HalfWidth, Within(1e-6));
            Assert.Equal(segment.Part == RunPart.Hold ? [0, 0] : before.Velocity, after.Velocity, Within(1e-6));

            double time = segment.Start + 0.3 * Math.Min(segment.Duration, 10);
            TubePoint at = reference.At(time), early = reference.At(time - Instant), late = reference.At(time + Instant);
            double[] Rate(Func<TubePoint, double[]> of) =>
                [.. of(late).Zip(of(early), (to, from) => (to - from) / (2 * Instant))];
            Assert.Equal(Rate(point => point.Center), at.Velocity, Within(1e-8));
            Assert.Equal(Rate(point => point.Velocity), at.Acceleration, Within(1e-8));
            Assert.Equal(Rate(point => point.HalfWidth), at.HalfWidthRate, Within(1e-8));
            Assert.Equal(Rate(point => point.HalfWidthRate), at.HalfWidthAcceleration, Within(1e-8));
        }
    }

    [Fact]
    public void A_controller_aims_along_the_lead_in_through_its_via_poses_in_straight_lines()
    {
        var reference = Reference.From(Base, [1, 1], [0, 0], via: [[1, 0.5], [0.5, 0]]);
        var controller = new Controller(Base);
        controller.Follow(reference);
        double[] command = new double[2];
        ReferenceSegment second = reference.Segments[1];
        for (int step = 0; step <= 10; step++)
        {
            double time = double.Lerp(second.Start, second.End, step / 10.0);
            TubePoint at = reference.At(time);
            controller.Step(time - reference.Start, at.Center, at.Velocity, command);
            Assert.Equal(at.Center, controller.JointCenter.ToArray(), Within(1e-12));
            Assert.Equal(0.5, at.Center[0] - at.Center[1], 1e-12);
        }

        Assert.Equal([0.5, 0], controller.JointCenter.ToArray(), Within(1e-12));
    }

    private static Func<double, double, bool> Within(double tolerance) => (one, other) => Math.Abs(one - other) <= tolerance;

    private static Reference Drawn(SeededRandom random, int vias)
    {
        double[] Pair(double most) => [random.Uniform(-most, most), random.Uniform(-most, most)];
        return Reference.From(Base, Pair(0.5), Pair(0.09), [.. Enumerable.Range(0, vias).Select(_ => Pair(0.5))]);
    }
}
