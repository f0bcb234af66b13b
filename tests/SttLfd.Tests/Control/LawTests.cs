using CsCheck;
using SttLfd.Control;
using SttLfd.Feasibility;
using SttLfd.Numerics;
using SttLfd.Robots;
using SttLfd.Tubes;

namespace SttLfd.Tests.Control;

[Trait("Category", "Vectors")]
public class LawTests
{
    public static TheoryData<ControlLaw> Laws => [.. Enum.GetValues<ControlLaw>()];

    [Fact]
    public void Psi_is_odd_rising_bounded_exact_at_the_walls_and_close_to_tanh()
    {
        double last = 0;
        for (double s = 0; s < 1.2; s += 1.0 / 65536)
        {
            double value = Psi.Saturate(PsiShape.Tanh, s);
            Assert.True(value >= last && value <= 1 && Psi.Saturate(PsiShape.Tanh, -s) == -value && (s < 1 || value == 1));
            Assert.True(value - last <= Psi.Slope(PsiShape.Tanh) / 65536 * (1 + 1e-9));
            Assert.Equal(Math.Min(1, Math.Tanh(5 * s) / Math.Tanh(5)), value, Psi.TanhError);
            last = value;
        }
    }

    [Fact]
    public void The_published_law_is_the_papers_with_its_decaying_funnel()
    {
        Tube tube = Wavy(3);
        var controller = new Controller(Spec(tube, ControlLaw.Published, gains => gains with
        {
            ReturnSpeed = [0.6],
            FunnelStart = [3],
            FunnelEnd = [1],
            FunnelDecay = [0.5, 1, 2],
        }));
        var random = new SeededRandom(1);
        for (double time = 0; time < tube.Duration; time += 0.01)
        {
            (double[] x, double[] v, double[] effort) = StateNear(tube, time, random, 1.2);
            TubePoint at = tube.At(time);
            controller.Step(time, x, v, effort);
            for (int axis = 0; axis < 3; axis++)
            {
                double wanted = -0.6 * Math.Tanh(5 * (x[axis] - at.Center[axis]) / at.HalfWidth[axis]);
                double funnel = 2 * Math.Exp(-0.5 * (1 << axis) * time) + 1;
                Assert.Equal(-8 * Math.Tanh(5 * (v[axis] - wanted) / funnel), effort[axis], 4e-3);
            }
        }
    }

    [Theory]
    [MemberData(nameof(Laws))]
    public void The_vector_step_matches_a_plain_one_for_any_number_of_axes_and_an_uneven_clock(ControlLaw law)
    {
        foreach (int axes in (int[])[1, 2, 3, 4, 5, 7, 8, 9, 17])
        {
            Tube tube = axes % 2 == 0 ? Wavy(axes)
                : Wavy(axes).With("", timing: new PhaseMap(new Spline([0, 1, 3], [0, 0.4, 1], [0, 0.45, 0], [0, 0, 0])));
            ControllerSpec spec =
                Spec(tube, law, gains => law == ControlLaw.Adaptive ? gains with { EffortSwing = [5], SpeedCap = [0.3] } : gains);
            Controller direct = new(spec);
            var random = new SeededRandom(axes);
            double[] bias = new double[axes];
            for (int step = 0; step < 400; step++)
            {
                double time = step % 50 == 49 ? random.Uniform(-1, 4) : step * 0.008;
                (double[] x, double[] v, double[] effort) = StateNear(tube, time, random, step % 2 == 0 ? 0.02 : 1.1);
                StepStatus status = direct.Step(time, x, v, effort);
                (double[] expected, bool outside) = PlainStep(spec, time, x, v, bias);
                Assert.Equal(expected, effort, (plain, quick) => Math.Abs(plain - quick) < 1e-8);
                Assert.Equal(outside, status == StepStatus.OutsideTube);
                Assert.Equal(!outside && time > tube.Duration, status == StepStatus.Finished);
            }
        }
    }

    [Theory]
    [MemberData(nameof(Laws))]
    public void Effort_stays_within_its_limit_whatever_the_input(ControlLaw law)
    {
        static Gen<double> OneOf(params double[] values) => Gen.Int[0, values.Length - 1].Select(index => values[index]);
        Gen<double> number = Gen.OneOf(
            Gen.Double[-2, 2], Gen.Double[-2, 2], Gen.Double, OneOf(double.MaxValue, double.MinValue, double.Epsilon, 0));
        Gen<double> wild = Gen.Frequency((60, number), (1, OneOf(double.NaN, double.PositiveInfinity, double.NegativeInfinity)));
        ControllerSpec plain = Spec(Wavy(5), law);
        ControllerSpec[] specs =
            [plain, plain with { WaitWhenHeld = true },
                plain.With(gains: plain.Gains with { Zeroing = true, VelocityFilter = 20 })];
        Gen.Select(Gen.Int[0, 2], Gen.Int[0, 40], wild.Array[11].Array[20]).Sample(
            (variant, stopAt, steps) =>
            {
                var controller = new Controller(specs[variant]);
                double[] effort = new double[5];
                foreach ((int index, double[] input) in steps.Index())
                {
                    if (index == stopAt)
                    {
                        controller.Stop();
                    }

                    StepStatus status = controller.Step(input[0], input.AsSpan(1, 5), input.AsSpan(6), effort);
                    Assert.Equal(input.All(double.IsFinite), status >= 0);
                    Assert.All(effort, value => Assert.InRange(value, -8, 8));
                }
            },
            seed: "0000000000a1", iter: 400, threads: 1);
    }

    [Theory]
    [MemberData(nameof(Laws))]
    public void Zeroing_changes_nothing_between_the_walls_and_lets_go_beyond_them(ControlLaw law)
    {
        Tube tube = Wavy(7);
        Controller zeroing = new(Spec(tube, law, gains => gains with { Zeroing = true, FunnelStart = [50], FunnelEnd = [50] }));
        Controller saturating = new(zeroing.Spec.With(gains: zeroing.Spec.Gains with { Zeroing = false }));
        TubePoint at = tube.At(1);
        double[] Off(double widths) => [.. at.Center.Zip(at.HalfWidth, (center, width) => center + widths * width)];
        double[] moving = [.. at.Velocity.Select(speed => speed + 1)], soft = new double[7], firm = new double[7];
        for (int step = 0; step < 200; step++)
        {
            zeroing.Step(1, Off(0.9), moving, soft);
            saturating.Step(1, Off(0.9), moving, firm);
            Assert.Equal(firm, soft);
        }

        Assert.Equal(StepStatus.OutsideTube, zeroing.Step(1, Off(2.01), moving, soft));
        saturating.Step(1, Off(2.01), moving, firm);
        Assert.All(soft, effort => Assert.Equal(0, Math.Abs(effort)));
        Assert.All(firm, effort => Assert.True(effort < -0.5));
    }

    [Fact]
    public void Bad_input_writes_the_learned_load_and_changes_nothing()
    {
        Tube tube = Wavy(7);
        Controller tried = new(Spec(tube, ControlLaw.Adaptive)), untouched = new(tried.Spec);
        TubePoint at = tube.At(1);
        double[] sagging = [.. at.Center.Select(center => center - 1e-4)], effort = [1, 1, 1, 1, 1, 1, 1], other = new double[7],
        bias = new double[7];
        Assert.Equal(StepStatus.InvalidInput, tried.Step(double.NaN, sagging, at.Velocity, effort));
        Assert.Equal(new double[7], effort);
        for (int step = 0; step < 50; step++)
        {
            tried.Step(1, sagging, at.Velocity, effort);
            untouched.Step(1, sagging, at.Velocity, other);
            PlainStep(tried.Spec, 1, sagging, at.Velocity, bias);
        }

        Assert.Equal(StepStatus.InvalidInput, tried.Step(1, sagging.AsSpan(1), at.Velocity, effort));
        Assert.Equal(bias, effort, (plain, quick) => plain > 0.01 && Math.Abs(plain - quick) < 1e-8);
        Assert.Equal(StepStatus.InvalidInput, tried.Step(1, sagging, at.Velocity, new double[8]));
        tried.Step(1, sagging, at.Velocity, effort);
        untouched.Step(1, sagging, at.Velocity, other);
        Assert.Equal(other, effort);
    }

    [Fact]
    public void The_command_may_overwrite_the_state()
    {
        ControllerSpec spec = Spec(Wavy(7), ControlLaw.Adaptive);
        (double[] x, double[] v, double[] effort) = StateNear(spec.Tube, 1, new SeededRandom(2), 0.01);
        new Controller(spec).Step(1, x, v, effort);
        new Controller(spec).Step(1, x, v, v);
        Assert.Equal(effort, v);
    }

    [Theory]
    [InlineData(CommandKind.Effort, 7)]
    [InlineData(CommandKind.Effort, 2)]
    [InlineData(CommandKind.Position, 7)]
    public void No_step_allocates_through_lead_in_tube_bad_input_and_stop(CommandKind command, int axes)
    {
        ControllerSpec spec = Wavy(axes).Tuned(Robot.FromInertia(axes, [1], [8]) with { Command = command });
        var supervisor = new Supervisor(new Controller(spec), stopBeyond: double.PositiveInfinity);
        double[] x = new double[axes], v = new double[axes], effort = new double[axes];
        long Allocated()
        {
            supervisor.Controller.Begin(x, v);
            long before = GC.GetAllocatedBytesForCurrentThread();
            for (int step = 0; step < 300; step++)
            {
                supervisor.Step(step == 250 ? double.NaN : supervisor.Controller.Duration * step / 200, 0, x, v, effort);
            }

            return GC.GetAllocatedBytesForCurrentThread() - before;
        }

        Allocated();
        Assert.Equal(0, Allocated());
    }

    private static Tube Wavy(int axes) =>
        MadeTubes.From(axes, 3, (axis, s) => 0.2 * Math.Sin(5 * s + axis), (axis, s) => 0.03 + 0.02 * Math.Cos(7 * s + axis));

    private static ControllerSpec Spec(Tube tube, ControlLaw law, Func<Gains, Gains>? adjust = null) => tube.Tuned(
        Robot.FromInertia(tube.Axes, [.. Enumerable.Range(0, tube.Axes).Select(axis => 0.2 + 0.1 * axis)], [8]),
        new TuneOptions { Law = law, Adjust = adjust, Hardware = tube.Axes is not (3 or 7) });

    private static (double[] Position, double[] Velocity, double[] Effort) StateNear(
        Tube tube, double time, SeededRandom random, double reach)
    {
        TubePoint at = tube.At(time);
        return (
            [.. at.Center.Zip(at.HalfWidth, (center, width) => center + width * random.Uniform(-reach, reach))],
            [.. at.Velocity.Select(speed => speed + random.Uniform(-reach, reach))],
            new double[tube.Axes]);
    }

    /// <summary>The laws as the manual states them, an axis at a time, with the tube evaluated the slow way.</summary>
    private static (double[] Effort, bool Outside) PlainStep(
        ControllerSpec spec, double time, double[] x, double[] v, double[] bias)
    {
        Gains gains = spec.Gains;
        TubePoint at = spec.Tube.At(time);
        bool outside = false;
        double[] effort = new double[x.Length];
        for (int j = 0; j < x.Length; j++)
        {
            double error = (x[j] - at.Center[j]) / at.HalfWidth[j];
            double along = gains.Law == ControlLaw.Published
                ? 0 : at.Velocity[j] + Math.Clamp(error, -1, 1) * at.HalfWidthRate[j];
            double pull = (x[j] - at.Center[j]) / Math.Max(at.HalfWidth[j], gains.FirmWidth[j]);
            double wanted = along - gains.ReturnSpeed[j] * Psi.Saturate(gains.Psi, gains.Sharpness[j] * pull);
            double funnel = (gains.FunnelStart[j] - gains.FunnelEnd[j]) * Math.Exp(-gains.FunnelDecay[j] * Math.Max(0, time))
                + gains.FunnelEnd[j];
            double p = Psi.Saturate(gains.Psi, (v[j] - Math.Clamp(wanted, -gains.SpeedCap[j], gains.SpeedCap[j])) / funnel);
            double fade = gains.OneSidedFade && bias[j] * p < 0 ? 0 : p * p;
            effort[j] = Math.Clamp(
                bias[j] * (1 - fade) - gains.Effort[j] * p, bias[j] - gains.EffortSwing[j], bias[j] + gains.EffortSwing[j]);
            effort[j] = Math.Clamp(effort[j], -gains.Effort[j], gains.Effort[j]);
            bias[j] += (1 - Math.Exp(-gains.BiasRate[j] * spec.Robot.Period)) * (effort[j] - bias[j]);
            outside |= Math.Abs(error) > 1;
        }

        return (effort, outside);
    }
}
