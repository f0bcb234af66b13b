using SttLfd.Adaptation;
using SttLfd.Control;
using SttLfd.Demonstrations;
using SttLfd.Feasibility;
using SttLfd.Learning;
using SttLfd.Numerics;
using SttLfd.Robots;
using SttLfd.Tubes;

namespace SttLfd.Tests.Running;

/// <summary>Learning a cycle from generated and real recordings, and running it.</summary>
public sealed class CycleTests
{
    private const double Radius = 0.06, Period = 2;
    private static readonly LearnOptions Periodic = new() { Periodic = true, MinWidth = [0.01] };
    private static readonly Lazy<Tube> Circle = new(() => Learner.Learn(Shown(Round, 1, [3, 4, 5.5]), Periodic).Tube);

    public static TheoryData<double[], bool> Repeats => new()
    {
        { [3, 4, 5.5], false }, { [1, 1, 1, 1], false }, { [0.95, 1.3, 1.1], false }, { [7.3], false }, { [2, 3, 1], false },
        { [1, 1, 1, 1], true },
    };

    [Theory]
    [MemberData(nameof(Repeats))]
    public void Any_number_of_repeats_gives_the_closed_circle_at_an_even_speed(double[] laps, bool fromRest)
    {
        for (int seed = 0; seed < 4; seed++)
        {
            Tube tube = Learner.Learn(Shown(Round, seed, laps, fromRest), Periodic).Tube;
            TubePoint[] points = [.. UniformSeries.Even(0, tube.Duration, 200).Select(tube.At)];
            Assert.All(points, point => Assert.Equal(Radius, double.Hypot(point.Center[0] - 0.5, point.Center[1]), 0.003));
            double[] speeds = [.. points.Select(point => Vec3.From(point.Velocity).Length)];
            Assert.InRange(speeds.Min() / speeds.Average(), 0.8, 1);
            Assert.Equal(Math.Tau * Radius, speeds.Average() * tube.Duration, 0.01);
            Assert.True(fromRest || Math.Abs(tube.Duration / Period - 1) < 0.08);
            Assert.InRange(Rig.Distance(points[0].Center, points[^1].Center), 0, 1e-12);
            Assert.InRange(Rig.Distance(points[0].Velocity, points[^1].Velocity), 0, 1e-9);
            Assert.InRange(Rig.Distance(points[0].Acceleration, points[^1].Acceleration), 0, 1e-6);
        }
    }

    [Fact]
    public void An_axis_that_moves_only_by_noise_is_wide_enough_to_hold_it()
    {
        LearnResult result = Learner.Learn(Shown(Round, 1, [7.3]), new LearnOptions { Periodic = true });
        Tube tube = result.Tube;
        Assert.All(UniformSeries.Even(0, tube.Duration, 200), time => Assert.InRange(tube.At(time).HalfWidth[2], 1e-3, 2e-3));
        Assert.Single(result.Warnings, warning => warning.Contains("'z' moves only by sensor noise", StringComparison.Ordinal));
    }

    [Fact]
    public void A_figure_of_eight_and_a_stroke_there_and_back_keep_their_whole_period()
    {
        Func<double, double[]>[] shapes =
            [turn => [0.06 * Math.Sin(2 * turn), 0.12 * Math.Sin(turn), 0], turn => [0.12 * Math.Sin(turn), 0, 0]];
        foreach (Func<double, double[]> shape in shapes)
        {
            Tube tube = Learner.Learn(Shown(shape, 2, [3, 2.5, 4]), Periodic).Tube;
            Assert.Equal(Period, tube.Duration, 0.15);
            Assert.Equal(0.12, UniformSeries.Even(0, tube.Duration, 200).Max(time => tube.At(time).Center.Max()), 0.003);
        }
    }

    [Fact]
    public void Real_drumming_has_two_cycles_in_each_recording()
    {
        using var scratch = new Scratch();
        string drums = Outside.Shared("data/demos/drums/Drums.npy");
        Outcome learned = Stt.Run("learn", drums, "--rate=100", "--periodic", "--json", "-o", scratch["drums.tube.json"]);
        Assert.Equal(5, (double)learned.Expect().Json["duration"]!, 0.15);
        Assert.Equal(6, (int)learned.Json["demonstrations"]!);
    }

    [Fact]
    public void Without_the_option_unequal_repeats_and_starts_are_refused_and_equal_ones_are_not()
    {
        foreach (double[] laps in (double[][])[[3, 4, 5], [1, 2], [2, 2, 3], [1, 1, 1, 1, 1]])
        {
            Assert.Contains("--periodic", Assert.Throws<InputException>(() => Learner.Learn(Shown(Round, 1, laps))).Message);
        }

        Assert.Equal(3 * Period, Learner.Learn(Shown(Round, 1, [3, 3, 3], anywhere: false)).Tube.Duration, 0.5);
    }

    [Fact]
    public void What_is_no_cycle_is_refused_and_a_recording_the_other_way_round_is_left_out()
    {
        Demonstration[] arcs = Shown(Round, 1, [0.6, 0.6]);
        Assert.Contains("no cycle", Assert.Throws<InputException>(() => Learner.Learn(arcs, Periodic)).Message);
        LearnResult result = Learner.Learn([.. Shown(Round, 1, [3, 2, 2]), .. Shown(turn => Round(-turn), 1, [4])], Periodic);
        Assert.Equal([3], result.LeftOut);
        TuneOptions twice = new() { Cycles = 2 };
        Assert.Contains("--periodic", Assert.Throws<InputException>(() => Tasks.W.Tuned(Robot.Fr3(), twice)).Message);
    }

    [Fact]
    public void A_heading_goes_on_turning_and_a_switch_comes_once_a_cycle()
    {
        var space = new Space([new("x", "m"), new("y", "m"), new("heading", "rad", AxisKind.Angle), new("gripper")]);
        double[] Drive(double turn) =>
            [0.3 * Math.Cos(turn), 0.3 * Math.Sin(turn), Math.IEEERemainder(turn, Math.Tau), Math.Sin(turn) > 0 ? 1 : 0];
        Demonstration[] shown = [.. Shown(Drive, 4, [3, 2.4, 4], space: space).Select(one => one.WithChannels("gripper"))];
        Tube tube = Learner.Learn(shown, Periodic with { MinWidth = [0.05] }).Tube;
        Assert.Equal(Math.Tau, tube.At(tube.Duration).Center[2] - tube.At(0).Center[2], 1e-9);
        Robot robot = Robot.Omni(3) with { Command = CommandKind.Velocity };
        Tube slow = Retimer.Retime(tube, robot).Tube!;
        var rig = new Rig(slow.Tuned(robot, new TuneOptions { Cycles = 14 }));
        double[] value = new double[1];
        int closings = 0;
        for (double before = 1; rig.Run(0.1) != StepStatus.Finished && rig.Time < 20 * slow.Duration; before = value[0])
        {
            rig.Controller.Spec.Tube.EvaluateChannels(rig.Controller.TubeTime, value);
            closings += before < 0.5 && value[0] >= 0.5 ? 1 : 0;
        }

        Assert.Equal((14, 14), (closings, (int)Math.Round((rig.Position[2] - tube.At(0).Center[2]) / Math.Tau)));
        Assert.InRange(rig.WorstError, 0, 1);
    }

    [Theory]
    [InlineData(10)]
    [InlineData(13)]
    public void An_arm_draws_every_circle_without_slowing_and_ends_at_rest(int cycles)
    {
        var rig = new Rig(PaceTests.Stored(OnArm(cycles)));
        double period = Circle.Value.Duration, duration = rig.Controller.Duration;
        Assert.InRange(duration, cycles * period, (cycles + 0.51) * period);
        var arm = new ChainKinematics(rig.Controller.Spec.Robot.Chain!);
        List<Vec3> tool = [];
        while (rig.Time < duration - 0.01)
        {
            Assert.NotEqual(StepStatus.Finished, rig.Run(0.01));
            arm.SetPose(rig.Position);
            tool.Add(arm.Tip * rig.Controller.Spec.Robot.ToolOffset);
        }

        Assert.Equal(StepStatus.Finished, rig.Run(0.02));
        Assert.InRange(rig.WorstError, 0, 1);
        double[] speeds = [.. tool.Zip(tool.Skip(1), (a, b) => (b - a).Length / 0.01)];
        Assert.Equal(cycles, speeds.Sum() * 0.01 / (Math.Tau * Radius), 0.03 * cycles);
        double[] steady = speeds[(int)(50 * period)..^(int)(50 * period)];
        Assert.InRange(steady.Min() / steady.Average(), 0.8, 1);
        Assert.InRange(speeds[^1], 0, 0.005);

        // The joints' aim has no leap where a cycle begins again.
        Assert.InRange(Rig.Rates(Rig.Rates(rig.Aims, 1e-3).Rates, 1e-3).Peak, 0, 10);
    }

    [Fact]
    public void An_endless_run_waits_in_every_cycle_and_stops_inside_its_tube()
    {
        ControllerSpec spec = Tuner.Tune(OnArm(2).Tube, Arm, new TuneOptions { Cycles = 0, WaitAt = [0] }).Spec;
        Assert.Equal(Circle.Value.Duration, Cycles.Period(spec.Tube), 1e-9);
        var rig = new Rig(PaceTests.Stored(spec));
        Assert.Equal(double.PositiveInfinity, rig.Controller.Duration);
        double[] start = rig.Position;
        for (int cycle = 0; cycle < 5; cycle++)
        {
            rig.Run(5);
            Assert.InRange(Rig.Distance(start, rig.Position), 0, 0.05);
            Assert.True(rig.Controller.Signal());
            rig.Run(1.3);
            Assert.InRange(Rig.Distance(start, rig.Position), 0.05, 1);
        }

        rig.Controller.Stop();
        Assert.Equal(StepStatus.Stopped, rig.Run(1, _ => 0));
        Assert.InRange(rig.WorstError, 0, 1);
    }

    [Fact]
    public void Every_command_takes_a_cycle_or_says_what_it_needs()
    {
        using var scratch = new Scratch();
        string tube = scratch["c.tube.json"];
        string few = scratch["few.json"];
        string endless = scratch["endless.json"];
        Files.WriteTube(tube, Circle.Value);
        string[] robot = ["--inertia=1", "--effort-limit=20", "--control-rate=200"];
        Assert.Contains("2 times", Stt.Run(["tune", tube, .. robot, "--cycles=2", "-o", few]).Expect().Output);
        Assert.Contains("until it is stopped", Stt.Run("tune", few, "--cycles=0", "-o", endless).Expect().Output);
        Assert.Contains("\"cycle\"", File.ReadAllText(endless)[..200]);
        Assert.Equal("simulated", (string)Stt.Run("check", endless, "--json").Expect().Json["verdict"]!);
        Assert.Contains("3 times", Stt.Run("simulate", endless, "--report", scratch["r.html"]).Expect().Errors);
        Stt.Run("retime", endless, "--speed-limit=0.1", "-o", scratch["slow.json"], "--report", scratch["r.html"]).Expect();
        Assert.InRange(Files.ReadTube(scratch["slow.json"]).Duration, Math.Tau * Radius / 0.1, 8);
        Stt.Run("export", few, "--joints=a=x,b=y,c=z", "-o", scratch["few.yaml"]).Expect();
        Stt.Run("join", few, few, "-o", scratch["joined.json"], "--report", scratch["r.html"]).Expect();
        Assert.Contains("--cycles", Stt.Run("export", endless, "-o", scratch["endless.yaml"]).Expect(2).Errors);
        Assert.Contains("--cycles", Stt.Run("tune", few, "--cycles=-1", "-o", scratch["x.json"]).Expect(2).Errors);
        Assert.Contains("--periodic", Stt.Run("adapt", tube, "--goal=0,0,0", "-o", scratch["x.json"]).Expect(2).Errors);
    }

    private static Robot Arm =>
        Robot.Fr3() with { Task = TaskKind.Position, Tool = [0, 0, 0.1], EffortLimit = [20, 20, 20, 20, 12, 12, 12] };

    private static ControllerSpec OnArm(int cycles) => Circle.Value.Tuned(Arm, new TuneOptions { Cycles = cycles });

    private static double[] Round(double turn) => [0.5 + Radius * Math.Cos(turn), Radius * Math.Sin(turn), 0.3];

    /// <summary>Recordings at 100 Hz that differ in pace, start and place, with 0.3 mm of noise on three axes.</summary>
    private static Demonstration[] Shown(
        Func<double, double[]> shape, int seed, double[] laps, bool fromRest = false, bool anywhere = true, Space? space = null)
    {
        var random = new SeededRandom(seed);
        return [.. laps.Select((count, index) =>
        {
            double duration = count * Period * random.Uniform(0.95, 1.05), offset = 5e-4 * random.Normal();
            double start = anywhere && !fromRest ? random.Uniform(0, Math.Tau) : 0, idle = fromRest ? 0.5 : 0;
            double Done(double time) => fromRest ? MadeTubes.Ease(Math.Clamp(time / duration, 0, 1)) : time / duration;
            double[] times = UniformSeries.Even(-idle, duration + idle, (int)(100 * (duration + 2 * idle)));
            return new Demonstration(Text.Inv($"run{index}"), space ?? Space.Named("x", "y", "z"), times,
                [.. times.Select(time => shape(start + Math.Tau * count * Done(time))
                    .Select((value, axis) => axis < 3 ? value + offset + 3e-4 * random.Normal() : value).ToArray())]);
        })];
    }
}
