using SttLfd.Adaptation;
using SttLfd.Demonstrations;
using SttLfd.Numerics;
using SttLfd.Robots;
using SttLfd.Tubes;

namespace SttLfd.Tests.Adaptation;

public class WaypointTests
{
    [Fact]
    public void Seeded_starts_goals_and_vias_are_met_smoothly_and_run_on_the_base()
    {
        Tube eight = Oracle.Eight;
        for (int seed = 0; seed < 8; seed++)
        {
            var random = new SeededRandom(seed);
            double[] Near(double time) => [.. eight.Box(time).Center.Select(value => value + random.Uniform(-0.15, 0.15))];
            double[] times = [.. Enumerable.Range(0, seed % 4)
                .Select(via => eight.Duration * (via + random.Uniform(0.7, 1.3)) / (seed % 4 + 1))];
            var options = new AdaptOptions
            {
                Start = seed % 2 == 0 ? [.. Near(0)] : [],
                Goal = seed % 3 != 1 ? [.. Near(eight.Duration)] : [],
                Vias = [.. times.Select(time => new ViaPoint(time, Near(time)))],
            };
            Tube bent = Adapter.Adapt(eight, options).Made();
            Oracle.Note($"speed × {bent.PeakSpeed() / eight.PeakSpeed():F2}, " +
                $"acceleration × {bent.PeakAcceleration() / eight.PeakAcceleration():F2}");

            Assert.Equal(eight.Duration, bent.Duration);
            foreach ((double time, ImmutableArray<double> end) in new[] { (0, options.Start), (eight.Duration, options.Goal) })
            {
                Assert.InRange(Oracle.Apart(bent.Box(time).Center, end.IsEmpty ? eight.Box(time).Center : [.. end]), 0, 1e-9);
            }

            Assert.All(options.Vias, via => Assert.InRange(Oracle.Apart(bent.Box(via.Time).Center, [.. via.Position]), 0, 1e-9));
            Assert.All(Oracle.Times(eight.Duration, 100), time =>
                Assert.InRange(Oracle.Apart(bent.Box(time).HalfWidth, eight.Box(time).HalfWidth), 0, 1e-12));
            Assert.InRange(bent.PeakSpeed() / eight.PeakSpeed(), 0.7, 1.35);
            Assert.InRange(bent.PeakAcceleration() / eight.PeakAcceleration(), 0.7, 1.35);
            Oracle.AssertRuns(bent, Robot.Omni());
            if (seed < 2)
            {
                Oracle.AssertC2(bent);
            }
        }
    }

    [Theory]
    [InlineData(1)]
    [InlineData(-1)]
    public void The_bending_falls_where_the_tube_is_wide(int wideLate)
    {
        Tube tube = MadeTubes.From(2, 30, (axis, s) => axis * MadeTubes.Ease(s), (_, s) =>
            0.03 + 0.025 * Math.Tanh(wideLate * 20 * (s - 0.5)));
        double takenUpEarly = Adapter.Adapt(tube, new AdaptOptions { Goal = [0.1, 1] }).Made().Box(15).Center[0] / 0.1;

        Assert.InRange(wideLate > 0 ? takenUpEarly : 1 - takenUpEarly, 0, 0.12);
    }

    [Theory]
    [InlineData(0.05)]
    [InlineData(-0.05)]
    public void A_motion_that_ends_where_it_began_is_neither_mirrored_nor_blown_up(double shift)
    {
        Tube eight = Oracle.Eight;
        Tube bent = Adapter.Adapt(
            eight, new AdaptOptions { Goal = [.. eight.Box(eight.Duration).Center.Select(value => value + shift)] }).Made();

        Assert.All(Oracle.Times(eight.Duration, 500), time =>
            Assert.All(bent.Box(time).Center.Zip(eight.Box(time).Center), at =>
                Assert.InRange((at.First - at.Second) / shift, -0.01, 1.01)));
    }

    [Fact]
    public void A_far_goal_slows_the_clock_to_stay_gentle_and_a_robot_sets_the_pace_instead()
    {
        Tube line = Oracle.Line([0, 0], [0.5, 0], duration: 20).WithGripper();
        var far = new AdaptOptions { Goal = [3, 1] };
        Tube gentle = Adapter.Adapt(line, far).Made(), driven = Adapter.Adapt(line, far with { Robot = Robot.Omni() }).Made();
        TubeChange kept = Adapter.Adapt(line, far with { KeepClock = true });

        Assert.InRange(gentle.PeakSpeed() / line.PeakSpeed(), 1, 1.251);
        Assert.InRange(gentle.PeakAcceleration() / line.PeakAcceleration(), 1, 2.01);
        Assert.InRange(driven.Duration, 30, gentle.Duration);
        Assert.Equal(20, kept.Made().Duration);
        Assert.Contains("peak speed", Assert.Single(kept.Warnings));
        Assert.All([gentle, driven], tube =>
        {
            Assert.InRange(Oracle.Apart(tube.Box(tube.Duration).Center, [3, 1]), 0, 1e-9);
            Assert.InRange(
                Oracle.Apart(tube.Box(tube.When(time => tube.Gripper(time) > 0.5)).Center, kept.Tube!.Box(10).Center), 0, 1e-3);
            Oracle.AssertRuns(tube, Robot.Omni());
        });
    }

    [Fact]
    public void A_via_point_keeps_its_time_on_a_retimed_tube()
    {
        Tube quick = Retimer.Retime(Oracle.HastyEight, Robot.Omni(), new RetimeOptions { Fastest = true }).Made();
        TubeChange change = Adapter.Adapt(quick, new AdaptOptions { Vias = [new(8, [0.7, 0.1])], Robot = Robot.Omni() });

        Assert.InRange(Oracle.Apart(change.Made().Box(8).Center, [0.7, 0.1]), 0, 1e-9);
        Assert.Contains(change.Warnings, warning => warning.Contains("stt retime"));
    }

    [Theory]
    [InlineData(0.5, 25)]
    [InlineData(24.8, 25)]
    [InlineData(0, 50)]
    [InlineData(25.0001, 49.7)]
    public void Points_close_in_time_are_met_without_a_wide_swing(double first, double second)
    {
        Tube line = Oracle.Line([0, 0], [1, 0]);
        ViaPoint[] vias = [new(first, [line.Box(first).Center[0], 0.01]), new(second, [line.Box(second).Center[0], 0.02])];
        Tube bent = Adapter.Adapt(line, new AdaptOptions { Vias = [.. vias] }).Made();

        Assert.All(vias, via => Assert.InRange(Oracle.Apart(bent.Box(via.Time).Center, [.. via.Position]), 0, 1e-7));
        Assert.InRange(bent.Motion().Max(at => Math.Abs(at.X[1])), 0.0199, 0.03);
    }

    [Fact]
    public void The_arm_s_joint_limits_bound_the_target_and_the_way_there()
    {
        Tube w = Oracle.LetterW;
        double upper = Robot.Fr3().Chain!.Joints[3].Upper;
        double[] goal = w.Box(w.Duration).Center, via = w.Box(0.25 * w.Duration).Center;
        goal[3] = upper + 0.01;
        via[3] = upper - 0.02;
        Tube bent = Adapter.Adapt(w, new AdaptOptions { Vias = [new(0.25 * w.Duration, via)], Robot = Robot.Fr3() }).Made();
        Tube unbounded = Adapter.Adapt(w, new AdaptOptions { Vias = [new(0.25 * w.Duration, via)] }).Made();

        Assert.Contains("joint4", Assert.Throws<InputException>(() =>
            Adapter.Adapt(w, new AdaptOptions { Goal = [.. goal], Robot = Robot.Fr3() })).Message);
        Assert.True(unbounded.Motion().Max(at => at.X[3]) > upper);
        Assert.True(bent.Motion().Max(at => at.X[3]) < upper);
    }

    [Fact]
    public void An_angle_turns_the_short_way()
    {
        Tube turn = Oracle.Line([2], [3]).In(new Axis("yaw", "rad", AxisKind.Angle));

        Assert.Equal(Math.Tau - 3, Adapter.Adapt(turn, new AdaptOptions { Goal = [-3] }).Made().Box(1e9).Center[0], 1e-9);
    }

    [Fact]
    public void An_axis_that_was_only_held_does_not_set_the_pace()
    {
        Tube drive = Oracle.Line([0, 0, 0], [1, 0, 0.01]).In(new Axis("x", "m"), new Axis("y", "m"), new Axis("yaw", "rad"));

        Assert.Equal(50, Adapter.Adapt(drive, new AdaptOptions { Goal = [1, 0, 1] }).Made().Duration);
        Assert.InRange(Adapter.Adapt(drive, new AdaptOptions { Goal = [3, 0, 1] }).Made().Duration, 60, 150);
    }

    [Fact]
    public void Points_that_make_no_sense_are_refused()
    {
        Tube line = Oracle.Line([0, 0], [1, 0]);
        AdaptOptions[] bad =
        [
            new() { Goal = [1] }, new() { Start = [0, double.NaN] }, new() { Vias = [new(51, [0, 0])] },
                new() { Vias = [new(double.NaN, [0, 0])] },
            new() { Goal = [1, 1], Vias = [new(50, [1, 2])] }, new() { Clearance = -1 }, new() { KeptWidth = 0 },
        ];

        Assert.All(bad, options => Assert.Throws<InputException>(() => Adapter.Adapt(line, options)));
        Assert.Contains("too close in time", Adapter.Adapt(line, new AdaptOptions { Vias = [new(0.001, [0, 1])] }).Refusal);
    }
}
