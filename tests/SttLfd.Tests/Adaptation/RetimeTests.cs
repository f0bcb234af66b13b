using SttLfd.Adaptation;
using SttLfd.Feasibility;
using SttLfd.Numerics;
using SttLfd.Robots;
using SttLfd.Simulation;
using SttLfd.Tubes;

namespace SttLfd.Tests.Adaptation;

public class RetimeTests
{
    private static readonly RetimeOptions Fastest = new() { Fastest = true };

    [Fact]
    public void The_hasty_eight_takes_little_more_than_its_speed_limit_demands_and_runs_inside()
    {
        Tube hasty = Oracle.HastyEight, quick = Retimer.Retime(hasty, Robot.Omni(), Fastest).Made();
        double demanded = hasty.Motion().Sum(at => at.V.Max(Math.Abs)) * hasty.Duration / 10_000 / 0.1;
        Run run = Oracle.AssertRuns(quick, Robot.Omni());
        Oracle.Note($"{quick.Duration:F2} s against {demanded:F2} s; error {run.MaxTubeError:F3}, " +
            $"speed {run.PeakSpeed.Max():F4}, effort {run.MaxEffort:F4}");

        Assert.True(hasty.PeakSpeed() > 0.15);
        Assert.InRange(quick.Duration / demanded, 1, 1.25);
        Assert.InRange(quick.PeakSpeed(), 0.08, 0.092);
        Assert.InRange(quick.PeakAcceleration(), 0.05, 0.08);
        Assert.InRange(run.MaxEffort, 0, 0.099);
        Assert.Same(hasty.Center, quick.Center);
        Assert.Same(hasty.Sigma, quick.Sigma);
        Oracle.AssertC2(quick);
    }

    [Theory]
    [InlineData(1, 0.5, 1)]
    [InlineData(1, 100, 0.2)]
    [InlineData(10, 1, 0.5)]
    public void A_straight_move_takes_the_time_of_its_trapezoid(double length, double speed, double acceleration)
    {
        Robot robot = Robot.FromInertia(1, [2], [2 * acceleration]) with { SpeedLimit = [speed] };
        Tube quick = Retimer.Retime(Oracle.Line([0], [length]), robot, Fastest with { Reserve = 0, Simulate = false }).Made();
        double peak = Math.Min(speed, Math.Sqrt(length * acceleration)), least = length / peak + peak / acceleration;
        Oracle.Note($"{quick.Duration / least:F4} of the optimum");

        Assert.InRange(quick.Duration / least, 0.999, 1.02);
        Assert.InRange(quick.PeakSpeed(), 0, 1.001 * speed);
        Assert.InRange(quick.PeakAcceleration(), 0, 1.002 * acceleration);
    }

    [Fact]
    public void A_tube_that_keeps_the_limits_is_left_alone() =>
        Assert.Same(Oracle.Eight, Retimer.Retime(Oracle.Eight, Robot.Omni()).Tube);

    [Theory]
    [InlineData(0.6, 0.8)]
    [InlineData(0.7, 0.5)]
    [InlineData(0.8, 0.2)]
    public void A_stretch_that_breaks_only_the_efforts_rate_slows_down_alone(double lasts, double mostAdded)
    {
        // A mass of 2 kg drifts for 20 s, and in the middle makes a quick move of 0.3 m, whose jerk is up to 18 / lasts³.
        const double Mass = 2, MostRate = 50;
        Robot robot = Robot.FromInertia(1, [Mass], [100]) with { EffortRateLimit = 2 * MostRate, SpeedLimit = [10] };
        Tube tube = MadeTubes.From(1, 20, (_, s) =>
            MadeTubes.Ease(s) + 0.3 * MadeTubes.Ease(Math.Clamp((20 * s - 10) / lasts, 0, 1)), (_, _) => 0.05, 400);
        Tube slowed = Retimer.Retime(tube, robot, new RetimeOptions { Simulate = false }).Made();
        double added = slowed.Duration - tube.Duration;
        static double PeakRate(Tube which) => Oracle.Times(which.Duration, 4000).Max(time =>
            Mass * Math.Abs(which.At(time + 0.005).Acceleration[0] - which.At(time).Acceleration[0]) / 0.005);

        Assert.True(PeakRate(tube) > 1.2 * MostRate);

        // The planner aims at half the robot's limit, by differences between samples that are further apart than these.
        Assert.InRange(PeakRate(slowed), 0, 1.05 * MostRate);
        Assert.InRange(added, 0, mostAdded);
        Assert.All(Oracle.Times(7, 70), time =>
        {
            Assert.Equal(tube.Box(time).Center[0], slowed.Box(time).Center[0], 1e-9);
            Assert.Equal(tube.Box(20 - time).Center[0], slowed.Box(20 + added - time).Center[0], 1e-9);
        });
    }

    [Theory]
    [InlineData(1)]
    [InlineData(0.7)]
    [InlineData(0.5)]
    [InlineData(0.3)]
    public void A_low_limit_on_the_efforts_rate_costs_little_time_where_dips_would_break_it_anew(double limit)
    {
        RetimeOptions options = Fastest with { Simulate = false };
        Robot robot = Robot.Omni() with { EffortRateLimit = limit };
        Tube free = Retimer.Retime(Oracle.Eight, Robot.Omni(), options).Made();
        Tube held = Retimer.Retime(Oracle.Eight, robot, options).Made();
        var mechanics = new Mechanics(robot);
        double[] Effort(double time)
        {
            TubePoint point = held.At(time);
            double[] effort = new double[held.Axes];
            mechanics.InverseDynamics(point.Center, point.Velocity, point.Acceleration, effort);
            return effort;
        }

        double peak = Oracle.Times(held.Duration - 0.01, 4000).Max(time =>
            Effort(time + 0.01).Zip(Effort(time), (after, before) => Math.Abs(after - before)).Max() / 0.01);

        Assert.InRange(held.Duration / free.Duration, 1, 1.15);
        Assert.InRange(peak, 0, 1.05 * limit / 2);
    }

    [Theory]
    [InlineData(0.3)]
    [InlineData(2)]
    [InlineData(5)]
    public void The_fastest_clock_is_no_slower_than_the_plain_one_however_slowly_efforts_build_up(double limit)
    {
        Robot robot = Robot.Fr3() with { EffortRateLimit = limit };
        Tube plain = Retimer.Retime(Oracle.LetterW, robot, new RetimeOptions { Simulate = false }).Made();
        Tube fastest = Retimer.Retime(Oracle.LetterW, robot, Fastest with { Simulate = false }).Made();
        Assert.InRange(fastest.Duration / plain.Duration, 0, 1.01);
    }

    [Fact]
    public void A_clock_with_rests_gives_the_earliest_time_of_each_phase()
    {
        for (int seed = 0; seed < 50; seed++)
        {
            var random = new SeededRandom(seed);
            double sum = 0;
            double[] sums = [0, .. Enumerable.Range(0, 30).Select(step => sum += step / 5 % 2 == 1 ? 0 : random.Uniform(0.1, 1))];
            PhaseMap clock = PhaseMapBuilder.Through([.. sums.Select(value => value / sum)], 0.1, fromRest: true, toRest: true);
            foreach (double phase in sums.Select(value => value / sum).Append(random.Uniform()).Where(phase => phase > 0))
            {
                double time = clock.TimeOf(phase - 1e-12);
                Assert.Equal(phase, clock.At(time).Phase, 1e-11);
                Assert.True(clock.At(time - 1e-4).Phase < phase - 1e-12);
            }

            Assert.Equal((0, clock.Duration), (clock.TimeOf(0), clock.TimeOf(2)));
        }
    }

    [Fact]
    public void Only_the_stretch_that_is_too_fast_slows_down()
    {
        // A slow move of 0.5 m, a quick one of 0.5 m between 40 s and 45 s, and a slow one again.
        double Step(double s, double from, double to) => MadeTubes.Ease(Math.Clamp((s - from) / (to - from), 0, 1)) / 2;
        Tube tube = MadeTubes.From(2, 100, (axis, s) =>
            axis * (Step(s, 0, 0.3) + Step(s, 0.4, 0.45) + Step(s, 0.6, 1)), (_, _) => 0.02, 400);
        Tube slowed = Retimer.Retime(tube, Robot.Omni()).Made();
        double added = slowed.Duration - tube.Duration;

        Assert.InRange(added, 2, 4);
        Assert.All(Oracle.Times(35, 70), time => Assert.Equal(tube.Box(time).Center[1], slowed.Box(time).Center[1], 1e-9));
        Assert.All(Oracle.Times(45, 90), time =>
            Assert.Equal(tube.Box(55 + time).Center[1], slowed.Box(55 + time + added).Center[1], 1e-9));
        Assert.All(Oracle.Times(slowed.Duration), time => Assert.InRange(slowed.Timing.At(time).Rate, -1e-12, 0.01 + 1e-9));
        Oracle.AssertRuns(slowed, Robot.Omni());
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_tube_that_starts_and_ends_at_speed_is_brought_to_rest(bool fastest)
    {
        Tube tube = MadeTubes.From(2, 20, (axis, s) => (axis + 1) * s / 2, (_, _) => 0.005);
        Tube eased = Retimer.Retime(tube, Robot.Omni(), new RetimeOptions { Fastest = fastest }).Made();

        Assert.InRange(eased.PeakAcceleration(), 0, 0.08);
        Oracle.AssertRuns(eased, Robot.Omni());
    }

    [Theory]
    [InlineData(CommandKind.Effort, 1, 0.03)]
    [InlineData(CommandKind.Velocity, 0, 0)]
    [InlineData(CommandKind.Position, 0, 0)]
    public void The_base_keeps_the_new_clock_whatever_it_is_commanded_with(
        CommandKind command, double payload, double disturbance)
    {
        Robot robot = Robot.Omni() with { Command = command };
        var options = Fastest with { Tuning = new TuneOptions { Payload = payload, Disturbance = [disturbance] } };
        Tube quick = Retimer.Retime(Oracle.HastyEight, robot, options).Made();
        Oracle.Note($"{quick.Duration:F2} s, error {Oracle.AssertRuns(quick, robot, payload, disturbance).MaxTubeError:F3}");

        Assert.InRange(quick.PeakAcceleration() * (1 + payload / 2) + disturbance, 0.05, 0.09);
        Assert.InRange(quick.Duration, 26, 45);
    }

    [Theory]
    [InlineData(0, 8, CommandKind.Effort)]
    [InlineData(1, 8, CommandKind.Effort)]
    [InlineData(1, 87, CommandKind.Effort)]
    [InlineData(0, 8, CommandKind.Velocity)]
    [InlineData(0, 8, CommandKind.Position)]
    public void The_arm_draws_the_W_faster_within_its_efforts(double payload, double limit, CommandKind command)
    {
        Robot robot = Robot.Fr3() with
        {
            Command = command,
            EffortLimit = [.. Enumerable.Range(0, 7).Select(joint => joint < 4 ? limit : Math.Min(limit, 12))]
        };
        Tube quick =
            Retimer.Retime(Oracle.LetterW, robot, Fastest with { Tuning = new TuneOptions { Payload = payload } }).Made();
        Oracle.Note($"{quick.Duration:F2} s, error {Oracle.AssertRuns(quick, robot, payload).MaxTubeError:F3}");

        var mechanics = new Mechanics(robot, payload);
        double[] effort = new double[7];
        foreach ((double[] x, double[] v, double[] a) in quick.Motion(2000))
        {
            mechanics.InverseDynamics(x, v, a, effort);
            Assert.True(effort.Select((value, joint) => Math.Abs(value) / robot.EffortLimit[joint]).Max() < 0.95);
        }

        Assert.InRange(quick.Duration, 0.5, 0.7 * Oracle.LetterW.Duration);
    }

    [Fact]
    public void A_tube_of_the_tool_is_retimed_for_the_joints_and_a_goal_out_of_reach_is_refused()
    {
        Robot arm = Robot.Fr3() with { Task = TaskKind.Position, Tool = [0, 0, 0] };
        Tube hasty = Oracle.Line([0.5, -0.3, 0.4], [0.4, 0.3, 0.3], duration: 0.4, halfWidth: 0.01),
            slowed = Retimer.Retime(hasty, arm).Made();

        Assert.False(Simulator.Run(Tuner.Tune(hasty, arm).Spec).Inside);
        Assert.InRange(slowed.Duration, 0.6, 2);
        Oracle.AssertRuns(slowed, arm);
        Oracle.AssertRuns(Adapter.Adapt(
            slowed, new AdaptOptions { Obstacles = [Obstacle.Sphere([0.45, 0, 0.35], 0.05)], Robot = arm }).Made(), arm);
        TubeChange far = Adapter.Adapt(slowed, new AdaptOptions { Goal = [1.5, 0, 0.3], Robot = arm });
        Assert.Contains("could not follow", far.Refusal);
        Assert.Contains("reach", far.Refusal);
        Assert.Contains(far.Warnings, warning => warning.StartsWith("No path of the joints", StringComparison.Ordinal));
    }

    [Fact]
    public void Seeded_paths_keep_their_limits_on_clocks_retimed_twice()
    {
        for (int seed = 0; seed < 12; seed++)
        {
            var random = new SeededRandom(seed);
            int axes = 1 + random.Index(3);
            double[] sizes = [.. Enumerable.Range(0, 4 * axes).Select(_ => random.Normal())];
            Tube tube = MadeTubes.From(axes, Math.Exp(random.Uniform(-1, 4)), (axis, s) => Enumerable.Range(0, 4).Sum(k =>
                sizes[4 * axis + k] / (k + 1) * Math.Sin((3 * k + 1) * (seed % 2 == 0 ? s : MadeTubes.Ease(s)) * Math.PI)),
                    (_, s) => 0.05 + 0.02 * Math.Sin(9 * s));
            for (int round = 0; round < 2; round++)
            {
                double speed = Math.Exp(random.Uniform(-2, 2));
                double acceleration = Math.Exp(random.Uniform(-2, 3));
                Robot robot = Robot.FromInertia(axes, [1], [1000]) with { SpeedLimit = [speed] };
                tube = Retimer.Retime(tube, robot, new RetimeOptions
                {
                    Fastest = random.Index(2) == 0,
                    AccelerationLimit = [acceleration],
                    Simulate = false
                }).Made();

                Assert.InRange(tube.PeakSpeed(), 0, 0.92 * speed);
                Assert.InRange(tube.PeakAcceleration(), 0, acceleration);
            }
        }
    }

    [Fact]
    public void A_narrow_tube_on_a_slow_loop_is_slowed_until_the_robot_stays_inside()
    {
        Robot robot = Robot.FromInertia(1, [1], [50]) with { ControlRate = 50 };
        Tube tube = Oracle.Line([0], [1], duration: 1, halfWidth: 0.005);
        Tube planned = Retimer.Retime(tube, robot, new RetimeOptions { Simulate = false }).Made();

        Assert.False(Simulator.Run(Tuner.Tune(planned, robot).Spec).Inside);
        Oracle.AssertRuns(Retimer.Retime(tube, robot).Made(), robot);
    }

    [Fact]
    public void A_gripper_closes_at_the_same_place_and_no_faster()
    {
        Tube tube = Oracle.Line([0, 0], [1, 0], duration: 60).WithGripper();
        TubeChange change = Retimer.Retime(tube, Robot.Omni(), Fastest);
        Tube quick = change.Made();
        double Closing(Tube of) => of.When(time => of.Gripper(time) > 0.9) - of.When(time => of.Gripper(time) > 0.1);
        double Where(Tube of) => of.Box(of.When(time => of.Gripper(time) > 0.3)).Center[0];

        Assert.InRange(quick.Duration, 11, 20);
        Assert.Equal(Where(tube), Where(quick), 1e-3);
        Assert.Equal(Closing(tube), Closing(quick), 0.02);
        Assert.Contains("'gripper'", Assert.Single(change.Warnings));
    }

    [Fact]
    public void Where_no_clock_helps_the_cause_is_named_and_its_remedy_works()
    {
        var heavy = new RetimeOptions { Tuning = new TuneOptions { Payload = 1.5 } };
        string refusal = Retimer.Retime(Oracle.LetterW, Robot.Fr3(), heavy).Refusal!;
        double remedy = double.Parse(
            refusal.Split("--effort-limit to ")[1].Split(',')[0], System.Globalization.CultureInfo.InvariantCulture);
        Robot stronger = Robot.Fr3() with { EffortLimit = [remedy] };

        Assert.Contains("joint2", refusal);
        Oracle.AssertRuns(Retimer.Retime(Oracle.LetterW, stronger, heavy).Made(), stronger, payload: 1.5);
        Assert.Contains(
            "disturbance", Retimer.Retime(Oracle.Eight, Robot.Omni(), new() { Tuning = new() { Disturbance = [0.12] } }).Refusal);
        Assert.Contains("range of 'x3'", Retimer.Retime(Oracle.Line(new double[7], new double[7]), Robot.Fr3()).Refusal);
        Assert.Contains("half-widths", Retimer.Retime(Oracle.Line([0, 0], [0.1, 0], 10, halfWidth: 1e-6), Robot.Omni()).Refusal);
    }

    [Fact]
    public void A_tube_that_stands_still_and_impossible_figures_do_no_harm()
    {
        Assert.InRange(Retimer.Retime(Oracle.Line([1, 1], [1, 1]), Robot.Omni(), Fastest).Made().Duration, 0.01, 50);
        Assert.Throws<InputException>(() => Retimer.Retime(Oracle.Eight, Robot.Omni(), new RetimeOptions { Reserve = 1 }));
        Assert.Throws<InputException>(() =>
            Retimer.Retime(Oracle.Eight, Robot.Omni(), new RetimeOptions { AccelerationLimit = [0] }));
        Assert.Throws<InputException>(() => Retimer.Retime(Oracle.Eight, Robot.Fr3()));
        Assert.Throws<OperationCanceledException>(() =>
            Retimer.Retime(Oracle.HastyEight, Robot.Omni(), cancellation: new CancellationToken(true)));
    }
}
