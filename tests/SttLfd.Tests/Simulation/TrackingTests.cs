using SttLfd.Control;
using SttLfd.Experiments;
using SttLfd.Feasibility;
using SttLfd.Formats;
using SttLfd.Robots;
using SttLfd.Simulation;
using SttLfd.Tubes;

namespace SttLfd.Tests.Simulation;

/// <summary>What tuning, with no help, must reach in the built-in simulator.</summary>
public class TrackingTests
{
    private static readonly TuneOptions Rigid = new() { Hardware = false };

    [Theory]
    [InlineData(ControlLaw.Adaptive, true, 0.2, 0.4)]
    [InlineData(ControlLaw.Adaptive, false, 0.08, 0.15)]
    [InlineData(ControlLaw.Feedforward, false, 1, 2.5)]
    [InlineData(ControlLaw.Published, false, 2.83, 4.24)]
    public void The_W_is_tracked_without_and_with_1_kg(ControlLaw law, bool hardware, double bare, double loaded)
    {
        foreach (int seed in (int[])[1, 2, 3])
        {
            ControllerSpec spec = GeneratedTasks.Learn(GeneratedTasks.LetterW(seed))
                .Tuned(Robot.Fr3(), new TuneOptions { Law = law, Payload = 1, Hardware = hardware });
            AssertTracks(Simulator.Run(spec, new Scenario { Seed = seed }), bare);
            AssertTracks(Simulator.Run(spec, new Scenario { Seed = seed, Payload = 1 }), loaded);
        }
    }

    [Fact]
    public void The_W_withstands_pushes_and_delay_that_tuning_was_not_told_of()
    {
        ControllerSpec spec = Tasks.W.Tuned(Robot.Fr3(), new TuneOptions { Payload = 1 });
        Run[] pushed = Simulator.Trials(spec, new Scenario { Push = 10 }, 6);
        Assert.All(pushed, run => Assert.True(run.Inside && run.RmsEffortChange <= 0.3));
        Assert.True(pushed.Max(run => run.MaxEffort) > Simulator.Run(spec).MaxEffort + 2);
        Run late = Simulator.Run(spec, new Scenario { Payload = 1, Robot = spec.Robot with { Delay = spec.Robot.Delay + 3 } });
        AssertTracks(late, 0.5);
        Assert.InRange(late.RmsEffortChange, 0.05, 0.3);
    }

    [Fact]
    public void The_papers_own_constants_can_be_tried_and_are_warned_of()
    {
        TuneResult tuned = Tuner.Tune(Tasks.W, Robot.Fr3(), new TuneOptions
        {
            Law = ControlLaw.Published,
            Adjust = gains => gains with { ReturnSpeed = [6], FunnelStart = [2], FunnelEnd = [0.1] },
        });
        Assert.Contains(tuned.Warnings, warning => warning.Contains("limit-cycle"));
        Assert.True(Simulator.Run(tuned.Spec) is { Inside: false, MaxEffort: <= 8 });
    }

    [Fact]
    public void Real_recordings_hold_half_a_kilogram_but_not_a_whole_one()
    {
        Tube stack = Tasks.Recorded("fr3_stack");
        AssertTracks(
            Simulator.Run(stack.Tuned(Robot.Fr3(), new TuneOptions { Payload = 0.5 }), new Scenario { Payload = 0.5 }), 1);
        TuneResult heavy = Tuner.Tune(stack, Robot.Fr3(), new TuneOptions { Payload = 1 });
        Assert.Contains(heavy.Warnings, warning => warning.Contains("needs an effort"));
        Assert.True(Simulator.Run(heavy.Spec, new Scenario { Payload = 1 }).Exit is { Saturated: true });
    }

    [Theory]
    [InlineData(ControlLaw.Adaptive)]
    [InlineData(ControlLaw.Feedforward)]
    public void At_its_real_limits_the_arm_recovers_from_off_centre_within_its_speed_limits(ControlLaw law)
    {
        ControllerSpec spec = Tasks.Recorded("fr3_stack_wide").Tuned(Tasks.StrongFr3, new TuneOptions { Law = law });
        TubePoint start = spec.Tube.At(0);
        foreach (int signs in (int[])[0, 127, 0b0101010, 0b0001001])
        {
            Run run = Simulator.Run(spec, new Scenario
            {
                Start =
                    [.. start.Center.Select((center, joint) => center + ((signs >> joint & 1) - 0.5) * start.HalfWidth[joint])],
            });
            Assert.InRange(run.MaxTubeError, 0.499, 0.55);
            Assert.Empty(run.LimitsPassed());
            Assert.InRange(run.RmsEffortChange, 0, 0.3);
        }
    }

    [Fact]
    public void The_base_drives_its_figure_eight_heavier_and_disturbed()
    {
        ControllerSpec spec = Tasks.Eight.Tuned(Robot.Omni());
        foreach (Scenario scenario in (Scenario[])[new(), new() { Payload = 1, Disturbance = [0.03] }])
        {
            Run run = Simulator.Run(spec, scenario);
            AssertTracks(run, 1);
            Assert.True(run.MaxEffort <= 0.1 && run.PeakSpeed.Max() <= 0.1);
        }
    }

    [Theory]
    [InlineData(1.0 / 3)]
    [InlineData(3)]
    public void A_rough_inertia_is_enough(double wrongBy)
    {
        double[] inertia = [.. ((double[])[0.38, 1.3, 0.37, 0.62, 0.096, 0.095, 0.074]).Select(value => wrongBy * value)];
        ControllerSpec spec = Tasks.W.Tuned(
            Robot.FromInertia(7, inertia, [8]) with { SpeedLimit = [2.6], EffortRateLimit = 1000 }, Rigid);
        Assert.True(Simulator.Run(spec, new Scenario { Robot = Robot.Fr3(), Payload = 1 }).Inside);
    }

    [Fact]
    public void An_arm_that_does_not_carry_its_own_weight_needs_and_gets_more_effort()
    {
        Robot robot = Tasks.StrongFr3 with { GravityCompensation = false };
        Run run = Simulator.Run(Tasks.W.Tuned(robot, Rigid), new Scenario());
        Assert.True(run.Inside && run.MaxEffort > 19, $"{run.Exit}");
        Assert.False(Simulator.Run(Tasks.W.Tuned(robot with { EffortLimit = [8] })).Inside);
    }

    [Theory]
    [InlineData("ur5/ur5_robot.urdf")]
    [InlineData("sawyer/sawyer.urdf")]
    [InlineData("iiwa14/iiwa14_no_collision.urdf")]
    [InlineData("panda/panda.urdf")]
    public void Other_makers_arms_are_tuned_and_a_missing_rotor_inertia_is_warned_of(string file)
    {
        Robot Read(double armature)
        {
            using FileStream stream = File.OpenRead(Outside.Shared("data/robots/" + file));
            return Robot.FromChain(Urdf.Read(stream, armature: [armature]));
        }

        Robot robot = Read(0.1);
        Tube tube =
            MadeTubes.From(robot.Axes, 4, (joint, s) => (joint == 3 ? -1.5 : 0.5) + 0.5 * MadeTubes.Ease(s), (_, _) => 0.02);
        AssertTracks(Simulator.Run(tube.Tuned(robot, Rigid with { Payload = 1 }), new Scenario { Payload = 1 }), 1);
        AssertTracks(Simulator.Run(tube.Tuned(robot, new TuneOptions { Payload = 1 }), new Scenario { Payload = 1 }), 4);
        TuneResult servo = Tuner.Tune(tube, Read(0) with { Command = CommandKind.Velocity });
        Assert.Contains(servo.Warnings, warning => warning.Contains("--armature"));
    }

    [Fact]
    public void The_default_gains_hold_on_flexible_joints_where_the_rigid_ones_ring()
    {
        ControllerSpec rigid = Tasks.W.Tuned(Robot.Fr3(), new TuneOptions { Payload = 1, Hardware = false });
        ControllerSpec soft = Tasks.W.Tuned(Tasks.StrongFr3, new TuneOptions { Payload = 1 });
        Assert.Equal([20, 20, 20, 20, 12, 12, 12], soft.Gains.Effort.ToArray());
        var flexible = new Scenario { Flexibility = new() };
        AssertTracks(Simulator.Run(soft, flexible with { Payload = 1 }), 0.4);
        Assert.InRange(Simulator.Run(soft, flexible).RmsEffortChange, 0, 0.15);
        Assert.InRange(Simulator.Run(rigid, flexible).RmsEffortChange, 0.3, 1);
    }

    [Fact]
    public void Very_stiff_flexible_joints_behave_as_rigid_ones()
    {
        ControllerSpec spec = Tasks.W.Tuned(Robot.Fr3(), new TuneOptions { Law = ControlLaw.Feedforward });
        var scenario = new Scenario { Payload = 1 };
        Run stiff = Simulator.Run(spec, scenario with { Flexibility = new(1e8, 1e4, 1e5) });
        Assert.Equal(1, stiff.RmsToolError / Simulator.Run(spec, scenario).RmsToolError, 0.02);
    }

    [Theory]
    [InlineData(CommandKind.Velocity)]
    [InlineData(CommandKind.Position)]
    public void A_servo_follows_the_first_stage_within_its_limits(CommandKind command)
    {
        AssertTracks(Simulator.Run(
            Tasks.W.Tuned(Robot.Fr3() with { Command = command, ControlRate = 125 }), new Scenario { Payload = 1 }), 1);
        ControllerSpec spec = Tasks.Eight.Tuned(Robot.Omni() with { Command = command });
        Run run = Simulator.Run(spec, new Scenario { Start = [0.3, -0.2], LeadIn = true });
        AssertTracks(run, 1);
        Assert.Empty(run.LimitsPassed());
        Assert.All(Enumerable.Range(1, run.Steps - 1), step =>
            Assert.InRange(50 * (run.Velocity(step)[0] - run.Velocity(step - 1)[0]), -0.1, 0.1));
        Assert.True(
            Simulator.Run(spec, new Scenario { Robot = spec.Robot with { ServoLag = 0.3 }, Disturbance = [0.03] }).Inside);
    }

    [Fact]
    public void A_differential_drive_follows_by_its_look_ahead_point_without_sliding_sideways()
    {
        ControllerSpec spec = Tasks.Eight.Tuned(Robot.Differential());
        AssertTracks(Simulator.Run(spec), 1);
        var plant = new DifferentialPlant(spec.Robot, new Mechanics(spec.Robot), heading: 0);
        plant.Reset([0, 0], [0, 0]);
        for (int step = 0; step < 100; step++)
        {
            PlanarPose before = plant.Pose;
            plant.Advance([0, 0.05], [0, 0], default);
            double heading = (before.Heading + plant.Pose.Heading) / 2;
            Assert.Equal(0, (plant.Pose.Y - before.Y) * Math.Cos(heading) - (plant.Pose.X - before.X) * Math.Sin(heading), 1e-6);
        }

        Assert.Equal(0.05, plant.Velocity[1], 2e-3);
    }

    [Theory]
    [InlineData(2, 0)]
    [InlineData(2, 0.1)]
    [InlineData(3, 0)]
    public void A_base_replays_relative_to_where_it_stands(int axes, double lookAhead)
    {
        Tube tube = MadeTubes.From(axes, 10, (axis, s) => 1 + axis + (axis + 1) * s, (_, _) => 0.02);
        var steering = new BaseSteering(Robot.Omni(axes) with { LookAhead = lookAhead });
        var pose = new PlanarPose(5, -3, 2);
        steering.Anchor(tube, pose);
        double[] wanted = tube.At(1).Velocity, position = new double[axes], velocity = new double[axes];
        PlanarTwist twist = steering.ToTwist(pose, wanted);
        steering.ToState(pose, twist, position, velocity);
        Assert.Equal([.. tube.At(0).Center, .. wanted], (double[])[.. position, .. velocity], (tubes, bases) =>
            Math.Abs(tubes - bases) < 1e-9);
        Assert.True(lookAhead == 0 || (twist.Forward > 0 && Math.Abs(twist.Turn) < 1e-6));
    }

    [Fact]
    public void Any_of_many_trials_is_the_run_of_its_seed()
    {
        ControllerSpec spec = Tasks.Eight.Tuned(Robot.Omni());
        Run last = Simulator.Trials(spec, new Scenario { Disturbance = [0.02] }, 10)[^1];
        Run alone = Simulator.Run(spec, new Scenario { Disturbance = [0.02], Seed = 10 });
        Assert.Equal((alone.RmsToolError, alone.Effort(1000)[1]), (last.RmsToolError, last.Effort(1000)[1]));
    }

    private static void AssertTracks(Run run, double millimetres)
    {
        Assert.True(run.Inside && run.Finished, $"{run.Exit}");
        Assert.InRange(1000 * run.RmsToolError, 1e-6, millimetres);
    }
}
