using SttLfd.Adaptation;
using SttLfd.Control;
using SttLfd.Feasibility;
using SttLfd.Numerics;
using SttLfd.Robots;
using SttLfd.Simulation;
using SttLfd.Storage;
using SttLfd.Tests.Native;
using SttLfd.Tubes;

namespace SttLfd.Tests.Running;

/// <summary>The speed override, and waiting for a signal.</summary>
public sealed class PaceTests
{
    private static readonly double[] Pose = [0, 0.2, 0, -1.9, 0, 2.1, 0.8];

    /// <summary>Each joint of an FR3 moves by 0.4 rad in 4 s.</summary>
    private static Tube Sweep => MadeTubes.From(7, 4, (joint, s) => Pose[joint] + 0.4 * MadeTubes.Ease(s), (_, _) => 0.03);

    [Theory]
    [InlineData(CommandKind.Effort)]
    [InlineData(CommandKind.Velocity)]
    [InlineData(CommandKind.Position)]
    public void A_pause_of_ten_seconds_holds_the_load_and_the_run_goes_on_smoothly(CommandKind command)
    {
        var rig = new Rig(Tuned(command));
        rig.Run(1.5);
        Assert.True(rig.Controller.SetSpeed(0));
        rig.Run(2);
        double[] held = rig.Position;
        double time = rig.Controller.TubeTime;
        Assert.Equal(StepStatus.Ok, rig.Run(10));
        Assert.Equal(time, rig.Controller.TubeTime, 1e-9);
        Assert.InRange(Rig.Distance(held, rig.Position), 0, 3e-4);
        Assert.True(rig.Controller.SetSpeed(1));
        Assert.Equal(StepStatus.Finished, rig.Run(4));
        Assert.InRange(rig.WorstError, 0, 1);

        // The tube alone takes 0.14 rad/s². A rate that changed along a straight ramp would step that, by 370 rad/s³.
        (double acceleration, List<double[]> accelerations) = Rig.Rates(Rig.Rates(rig.Aims, 1e-3).Rates, 1e-3);
        Assert.InRange(acceleration, 0.14, 0.55);
        Assert.InRange(Rig.Rates(accelerations, 1e-3).Peak, 0, 40);
    }

    [Fact]
    public void Any_sequence_of_speeds_keeps_the_tube_and_allocates_nothing()
    {
        var random = new SeededRandom(3);
        var rig = new Rig(Tuned(CommandKind.Effort));
        rig.Controller.SetSpeed(0.9);
        rig.Run(0.1);
        long warm = rig.Allocated;
        for (double before = 0; rig.Controller.TubeTime < 4; before = rig.Controller.TubeTime)
        {
            rig.Controller.SetSpeed(Math.Clamp(random.Uniform(-0.3, 1.3), 0, 1));
            double from = rig.Time;
            rig.Run(random.Uniform(0.002, 0.5));
            Assert.InRange(rig.Controller.TubeTime - before, -1e-9, rig.Time - from + 0.1 * (before == 0 ? 1 : 1e-8));
        }

        Assert.InRange(rig.WorstError, 0, 1);
        Assert.Equal(warm, rig.Allocated);
    }

    [Fact]
    public void A_speed_that_is_set_first_holds_from_the_lead_in_until_a_reset()
    {
        var rig = new Rig(Tuned(CommandKind.Effort));
        Assert.All((double[])[-0.1, 1.1, 50, double.NaN], bad => Assert.False(rig.Controller.SetSpeed(bad)));
        rig.Controller.SetSpeed(0.25);
        rig.Controller.Begin(rig.Position, new double[7]);
        double start = rig.Controller.TubeTime;
        rig.Run(4.001);
        Assert.Equal(start + 1, rig.Controller.TubeTime, 1e-6);
        rig.Controller.Reset();
        Assert.Equal(1, rig.Controller.Speed);
    }

    [Fact]
    public void A_pause_and_a_stop_during_it_last_on_any_clock_and_at_any_speed()
    {
        var rig = new Rig(Tuned(CommandKind.Effort));
        rig.Run(1.5);
        rig.Controller.SetSpeed(0);
        rig.Run(2);
        double[] held = rig.Position;
        rig.Run(0.5, time => time - 3.5);
        rig.Run(0.5, time => time + 100);
        rig.Controller.Stop();
        rig.Controller.SetSpeed(1);
        Assert.Equal(StepStatus.Stopped, rig.Run(1, _ => 0));
        Assert.InRange(Rig.Distance(held, rig.Position), 0, 3e-4);
    }

    [Fact]
    public void At_half_speed_a_base_still_misses_what_crosses_its_path_and_a_pause_is_no_blockage()
    {
        Tube line = MadeTubes.From(2, 12, (axis, s) => axis == 0 ? 2 * MadeTubes.Ease(s) : 0, (_, _) => 0.05);
        var rig = new Rig(line.Tuned(Robot.Omni() with { Command = CommandKind.Velocity }));
        rig.Controller.Avoid(new AvoidanceOptions { Clearance = 0.05, Patience = 20, GiveWay = 0 });
        rig.Controller.SetSpeed(0.5);
        double nearest = double.PositiveInfinity;
        while (rig.Time < 70)
        {
            // It is on the path's middle at 12 s, as the base would be at half speed.
            double[] place = [1, 0.15 * (rig.Time - 12)];
            rig.Controller.SetObstacles([MovingObstacle.Sphere(place, 0.1, [0, 0.15])]);
            rig.Controller.SetSpeed(rig.Time is > 20 and < 50 ? 0 : 0.5);
            Assert.NotEqual(StepStatus.Blocked, rig.Run(rig.Controller.Spec.Robot.Period));
            nearest = Math.Min(nearest, Rig.Distance(place, rig.Position));
        }

        Assert.InRange(nearest, 0.15, 1);
        Assert.Equal(2, rig.Position[0], 0.05);
    }

    [Theory]
    [InlineData(CommandKind.Effort)]
    [InlineData(CommandKind.Position)]
    public void A_run_stands_at_each_mark_until_its_own_signal(CommandKind command)
    {
        var rig = new Rig(Stored(Tuned(command, waitAt: [2.5, 1.5])));
        Assert.False(rig.Controller.Signal());
        foreach (double mark in (double[])[1.5, 2.5])
        {
            Assert.Equal(StepStatus.Ok, rig.Run(4));
            Assert.Equal(mark, rig.Controller.TubeTime, 1e-6);
            Assert.InRange(Rig.Distance(Sweep.At(mark).Center, rig.Position), 0, 1e-3);
            Assert.True(rig.Controller.Signal());
            Assert.False(rig.Controller.Signal());
        }

        Assert.Equal(StepStatus.Finished, rig.Run(3));
        Assert.InRange(rig.WorstError, 0, 1);
        Assert.InRange(Rig.Rates(Rig.Rates(rig.Aims, 1e-3).Rates, 1e-3).Peak, 0, 0.55);
    }

    [Fact]
    public void Without_a_signal_the_run_stops_for_good_and_a_leap_of_the_clock_passes_no_mark()
    {
        var rig = new Rig(Tuned(CommandKind.Effort, waitAt: [2], timeout: 3));
        rig.Supervisor = new Supervisor(rig.Controller);
        Assert.Equal(StepStatus.Ok, rig.Run(5));
        Assert.Equal(StepStatus.Stopped, rig.Run(1));
        Assert.Equal((true, StopReason.NoSignal), (rig.Controller.TimedOut, rig.Supervisor.Reason));
        Assert.False(rig.Controller.Signal());
        Assert.Equal(StepStatus.Stopped, rig.Run(1, time => time + 50));
        Assert.InRange(Rig.Distance(Sweep.At(2).Center, rig.Position), 0, 1e-3);
        rig.Controller.Begin(rig.Position, new double[7]);
        Assert.False(rig.Controller.TimedOut);
        rig.Controller.Step(100, rig.Position, new double[7], new double[7]);
        Assert.Equal(2, rig.Controller.TubeTime, 1e-9);
    }

    [Fact]
    public void Marks_keep_their_places_when_retimed_are_simulated_and_are_never_certified()
    {
        ControllerSpec spec = Tuned(CommandKind.Effort, waitAt: [2]);
        Run run = Simulator.Run(spec);
        Assert.True(run.Finished);
        Assert.InRange(run.Time(run.Steps - 1) - run.TubeTime(run.Steps - 1), 0.5, 2);
        Assert.Contains("waits for a signal", Certificate.Gap(spec)?.Cause);
        Tube quick = Retimer.Retime(spec.Tube, spec.Robot, new RetimeOptions { Fastest = true, Simulate = false }).Tube!;
        var rig = new Rig(quick.Tuned(spec.Robot));
        rig.Run(5);
        Assert.InRange(Rig.Distance(Sweep.At(2).Center, rig.Position), 0, 1e-3);
        Assert.Contains("--wait-at", Assert.Throws<InputException>(() => Tuned(CommandKind.Effort, waitAt: [4])).Message);
        Assert.Contains("--wait-at", Assert.Throws<InputException>(() => Coordinator.Coordinate([quick, quick], 0.1)).Message);
    }

    [Fact]
    public unsafe void The_C_library_pauses_waits_and_times_out()
    {
        using var scratch = new Scratch();
        var c = new CLibrary();
        Files.WriteController(scratch["c.json"], Tuned(CommandKind.Effort, waitAt: [0, 0.01], timeout: 1));
        Assert.Equal(0, c.Open(scratch["c.json"], out nint handle));
        var speed = (delegate* unmanaged<nint, double, int>)c.Export("stt_controller_speed");
        Assert.Equal((-1, -1, 0), (speed(0, 1), speed(handle, 50), speed(handle, 0)));
        int step = 0;
        int Run(int steps) => Enumerable.Range(0, steps)
            .Select(_ => c.Step(handle, 1e-3 * step++, Pose, new double[7], new double[7])).ToList()[^1];
        Assert.Equal((0, 1, 1), (Run(500), c.Call("waiting", handle), c.Call("signal", handle)));

        // Paused short of the second mark, it neither moves nor times out.
        Assert.Equal(0, Run(5000));
        Assert.Equal(0, speed(handle, 1));
        Assert.Equal(((int)StepStatus.Stopped, 2, 0), (Run(2000), c.Call("waiting", handle), c.Call("signal", handle)));
        c.Call("close", handle);
    }

    [Theory]
    [InlineData("0", "paused")]
    [InlineData("50", "bad-speed")]
    public void Over_ROS_2_a_speed_pauses_and_a_true_signal_lets_the_run_go_on(string speed, string state)
    {
        using var bench = new Ros2.Bench();
        Ros2.Started peer = bench.Peer("pause=" + speed);
        string file = bench.Tune(Ros2.Quick.Reach(2, 3), [.. Ros2.Quick.Base, "--wait-at", "2.5"]);
        bench.Run("run", file, "--timeout=30").Expect();
        peer.Await($",{state},", times: 15);
        peer.Await(",awaiting-signal,", times: 15);
    }

    internal static ControllerSpec Stored(ControllerSpec spec)
    {
        using var stream = new MemoryStream();
        ControllerFile.Write(stream, spec);
        stream.Position = 0;
        return ControllerFile.Read(stream);
    }

    private static ControllerSpec Tuned(CommandKind command, ImmutableArray<double> waitAt = default, double? timeout = null) =>
        Sweep.Tuned(Robot.Fr3() with { Command = command },
            new TuneOptions { Payload = 0.5, WaitAt = waitAt, WaitTimeout = timeout });
}
