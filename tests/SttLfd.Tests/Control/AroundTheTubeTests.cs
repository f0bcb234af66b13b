using SttLfd.Control;
using SttLfd.Demonstrations;
using SttLfd.Feasibility;
using SttLfd.Numerics;
using SttLfd.Robots;
using SttLfd.Simulation;
using SttLfd.Tubes;

namespace SttLfd.Tests.Control;

/// <summary>What a run needs besides the law: the lead-in, the hold, the waiting clock and the stop.</summary>
public class AroundTheTubeTests
{
    private static readonly ControllerSpec Arm = Tasks.W.Tuned(Robot.Fr3(), new TuneOptions { Payload = 1 });

    [Fact]
    public void From_any_corner_0_3_rad_away_the_lead_in_and_the_W_run_with_1_kg()
    {
        double[] start = Tasks.W.At(0).Center;
        var random = new SeededRandom(1);
        foreach (int corner in
            (int[])[0, 127, 0b0001010, 0b0001000, 0b0000010, random.Index(128), random.Index(128), random.Index(128)])
        {
            ImmutableArray<double> away = [.. start.Select((x, joint) => x + ((corner >> joint & 1) == 1 ? 0.3 : -0.3))];
            Run run = Simulator.Run(Arm, new Scenario { Payload = 1, Start = away, LeadIn = true, Hold = 1 });
            Assert.True(run.Inside && run.Finished, $"corner {corner}: {run.Exit}");
            Assert.InRange(-run.TubeTime(0), 1, 10);
            Assert.Empty(run.LimitsPassed());
            Assert.Equal(StepStatus.Finished, run.Status(run.Steps - 1));
            Assert.Equal(Tasks.W.At(1e3).Center, run.Position(run.Steps - 1).ToArray(), (end, held) =>
                Math.Abs(end - held) < 1e-3);
        }
    }

    [Fact]
    public void A_lead_in_is_smooth_and_within_its_limits_from_a_moving_state_to_a_moving_start()
    {
        var random = new SeededRandom(2);
        for (int trial = 0; trial < 20; trial++)
        {
            double speed = random.Uniform(-0.07, 0.07);
            ControllerSpec spec = MadeTubes.From(2, 10, (axis, s) => 10 * speed * s + axis, (_, _) => 0.02).Tuned(Robot.Omni());
            double[] x = [random.Normal(), random.Normal()], v = [random.Uniform(-0.09, 0.09), random.Uniform(-0.09, 0.09)];
            var leadIn = Reference.From(spec, x, v);
            TubePoint at = new(2), before = new(2);
            leadIn.Evaluate(leadIn.Start, before);
            Assert.Equal([.. x, .. v], (double[])[.. before.Center, .. before.Velocity]);
            double step = leadIn.LeadInDuration / 2000;
            for (int k = 1; k <= 2000; k++, (at, before) = (before, at))
            {
                leadIn.Evaluate(leadIn.Start + k * step, at);
                Assert.InRange(at.Velocity[0], -0.1, 0.1);
                Assert.InRange((at.Velocity[0] - before.Velocity[0]) / step, -0.0701, 0.0701);
                Assert.Equal((at.Velocity[0] + before.Velocity[0]) / 2, (at.Center[0] - before.Center[0]) / step, 0.02 * step);
            }

            Assert.Equal([0, 1, speed, speed], (double[])[.. before.Center, .. before.Velocity], (wanted, got) =>
                Math.Abs(wanted - got) < 1e-8);
        }
    }

    [Theory]
    [InlineData(CommandKind.Velocity, 10, 0.1)]
    [InlineData(CommandKind.Position, 10, 0.1)]
    [InlineData(CommandKind.Velocity, 5, 0.05)]
    [InlineData(CommandKind.Velocity, 50, 0.3)]
    public void A_lead_in_is_slow_enough_for_a_quick_robot_on_a_slow_loop(CommandKind command, double rate, double lag)
    {
        Robot robot =
            Robot.Omni() with { Command = command, ControlRate = rate, ServoLag = lag, SpeedLimit = [2], EffortLimit = [4] };
        ControllerSpec spec = MadeTubes.From(2, 8, (_, s) => 0.2 * MadeTubes.Ease(s), (_, _) => 0.02).Tuned(robot);
        Assert.All([0.03, 0.2, 1], away =>
        {
            Run run = Simulator.Run(spec, new Scenario { Start = [away, -away / 2], LeadIn = true });
            Assert.True(run.Succeeded, $"From {away} m: {run.Exit}");
            Assert.InRange(-run.TubeTime(0), 0.25, 6);
        });
    }

    [Fact]
    public void A_lead_in_that_would_pass_a_joint_limit_is_refused_and_changes_nothing()
    {
        var controller = new Controller(Arm);
        double[] x = Tasks.W.At(0).Center;
        x[0] = 2.7;
        Assert.Contains("fr3_joint1", Assert.Throws<InputException>(() => controller.Begin(x, [2, 0, 0, 0, 0, 0, 0])).Message);
        Assert.Throws<InputException>(() => controller.Begin(x, [double.NaN, 0, 0, 0, 0, 0, 0]));
        Assert.Equal(Tasks.W.Duration, controller.Duration);
    }

    [Fact]
    public void An_axis_that_wraps_is_followed_on_whatever_turn_the_robot_reports()
    {
        Tube made = MadeTubes.From(3, 40, (axis, s) => (axis == 2 ? 3 : 0) + MadeTubes.Ease(s), (_, _) => 0.02);
        var space = new Space([new Axis("x"), new Axis("y"), new Axis("heading", "rad", AxisKind.Angle)]);
        ControllerSpec spec = made.In(space).Tuned(Robot.Omni(3));
        Run run = Simulator.Run(spec, new Scenario { Start = [0, 0, 2.9 - Math.Tau], LeadIn = true });
        Assert.True(run.Inside && run.Finished);
        Assert.Equal(4 - Math.Tau, run.Position(run.Steps - 1)[2], 1e-3);
    }

    [Fact]
    public void The_clock_waits_for_a_held_arm_which_then_goes_on_without_a_lunge()
    {
        var held = new Scenario { Extra = () => new Hand(3.4, 4.9, 4000, 100) };
        Run free = Simulator.Run(Arm with { WaitWhenHeld = true }),
            waiting = Simulator.Run(Arm with { WaitWhenHeld = true }, held);
        Assert.Equal(free.Time(free.Steps - 1), free.TubeTime(free.Steps - 1));
        Assert.True(waiting.Inside && waiting.Finished, $"{waiting.Exit}");
        Assert.InRange(waiting.Time(waiting.Steps - 1) - Tasks.W.Duration, 1.2, 5);

        // An arm that is let go at once springs for a few periods with the effort that it was pressing with; after that it must
        // not hurry.
        double Quickest(int from) =>
            Enumerable.Range(from, waiting.Steps - from).Max(step => waiting.Velocity(step).ToArray().Max(Math.Abs));
        Assert.InRange(Quickest(4950), 0, 1.1 * free.PeakSpeed.Max());
        Assert.Empty(waiting.LimitsPassed());
        Assert.False(Simulator.Run(Arm, held).Inside);
    }

    [Fact]
    public void The_clock_waits_for_a_held_base_too()
    {
        ControllerSpec spec = Tasks.Eight.Tuned(Robot.Omni(), new TuneOptions { WaitWhenHeld = true });
        Run run = Simulator.Run(spec, new Scenario { Extra = () => new Hand(40, 50, 100, 15) });
        Assert.True(run.Inside && run.Finished, $"{run.Exit}");
        Assert.InRange(run.Time(run.Steps - 1) - Tasks.Eight.Duration, 9, 13);
        Assert.Empty(run.LimitsPassed());
    }

    [Fact]
    public void A_requested_stop_stays_in_the_tube_and_holds_the_load()
    {
        (Run run, Supervisor supervisor) = Supervised(new Scenario { Payload = 1, Hold = 1 }, (time, watched, _) =>
        {
            if (time >= 3.7)
            {
                watched.RequestStop();
            }

            return 0;
        });
        Assert.Equal((StopReason.Requested, true, false), (supervisor.Reason, run.Inside, run.Finished));
        Assert.InRange(run.TubeTime(run.Steps - 1), 3.7, 4.7);
        AssertAtRest(run);
    }

    [Fact]
    public void A_hard_push_ends_in_a_stop_where_the_arm_is_and_a_softer_one_in_a_return()
    {
        (Run run, Supervisor supervisor) = Supervised(new Scenario { Push = 60, Hold = 8 }, (_, _, _) => 0);
        Assert.Contains(supervisor.Reason, (StopReason[])[StopReason.TooFarOutside, StopReason.TooFast]);
        Assert.InRange(run.TubeTime(run.Steps - 1), Tasks.W.Duration / 4, Tasks.W.Duration / 4 + 0.2);
        AssertAtRest(run);

        Run back = Simulator.Run(Arm, new Scenario { Push = 25, Hold = 1 });
        Assert.True(back.Exit is { Saturated: true } && back.Finished);
        Assert.Equal(StepStatus.Finished, back.Status(back.Steps - 1));
    }

    [Theory]
    [InlineData(StopReason.StaleState, StepStatus.StaleState)]
    [InlineData(StopReason.InvalidState, StepStatus.InvalidInput)]
    public void A_bad_state_rests_on_the_learned_load_stops_for_good_and_is_logged(StopReason reason, StepStatus status)
    {
        (Run run, Supervisor supervisor) = Supervised(new Scenario { Payload = 1, Hold = 0.5 }, (time, _, position) =>
        {
            bool bad = time is >= 3.7 and < 3.75;
            position[2] = bad && reason == StopReason.InvalidState ? double.NaN : position[2];
            return bad && reason == StopReason.StaleState ? 0.01 : 0;
        });
        Assert.Equal(reason, supervisor.Reason);
        AssertAtRest(run);
        ImmutableArray<LoggedStep> log = supervisor.LastSteps();
        Assert.Equal(Enumerable.Range(run.Steps - 2000, 2000).Select(run.Time), log.Select(step => step.Time));
        LoggedStep[] blind = [.. log.Where(step => step.Status == status)];
        Assert.InRange(blind.Length, 49, 51);
        Assert.All(blind, step => Assert.True(step.Command.SequenceEqual(blind[0].Command) && Math.Abs(step.Command[1]) > 2));
    }

    [Fact]
    public void A_supervisor_s_stop_outlasts_a_new_beginning()
    {
        var supervisor = new Supervisor(new Controller(Arm));
        double[] start = Tasks.W.At(0).Center, still = new double[7], effort = new double[7];
        supervisor.RequestStop();
        foreach (Action restart in (Action[])[() => { }, () =>
            supervisor.Controller.Begin(start, still), supervisor.Controller.Reset])
        {
            restart();
            Assert.Equal(StepStatus.Stopped, supervisor.Step(3, 0, start, still, effort));
        }
    }

    [Fact]
    public void A_stop_before_the_first_step_holds_the_arm_where_it_is()
    {
        var controller = new Controller(Arm);
        double[] effort = new double[7];
        controller.Stop();
        Assert.Equal(
            StepStatus.Stopped, controller.Step(0, [.. Tasks.W.At(0).Center.Select(x => x + 0.3)], new double[7], effort));
        Assert.All(effort, value => Assert.Equal(0, value, 1e-9));
    }

    [Fact]
    public void A_state_in_degrees_or_from_the_future_is_not_trusted()
    {
        double[] start = Tasks.W.At(0).Center;
        Assert.Throws<InputException>(() => new Controller(Arm).Begin([.. start.Select(double.RadiansToDegrees)], new double[7]));
        Assert.Throws<InputException>(() => new Controller(Tasks.Eight.Tuned(Robot.Omni())).Begin([0, 0], [50, 0]));
        Assert.Equal(
            StepStatus.StaleState, new Supervisor(new Controller(Arm)).Step(0, -1000, start, new double[7], new double[7]));
    }

    [Fact]
    public void A_base_that_was_told_to_stand_goes_on_from_rest()
    {
        var controller = new Controller(Tasks.Eight.Tuned(Robot.Omni() with { Command = CommandKind.Velocity }));
        TubePoint at = Tasks.Eight.At(45);
        double[] command = new double[2];
        controller.Step(45, at.Center, at.Velocity, command);
        Assert.True(Math.Abs(command[0]) > 0.02);
        controller.Step(double.NaN, at.Center, at.Velocity, command);
        controller.Step(45, at.Center, [0, 0], command);
        Assert.All(command, speed => Assert.InRange(speed, -0.0020001, 0.0020001));
    }

    [Fact]
    public void A_position_command_stays_near_an_arm_that_is_held()
    {
        var controller = new Controller(
            Tasks.W.Tuned(Robot.Fr3() with { Command = CommandKind.Position }, new TuneOptions { WaitWhenHeld = true }));
        TubePoint start = Tasks.W.At(0);
        double[] command = new double[7];
        for (int step = 0; step < 5000; step++)
        {
            controller.Step(step * 1e-3, start.Center, new double[7], command);
        }

        double[] width = Tasks.W.At(controller.TubeTime).HalfWidth;
        Assert.All(Enumerable.Range(0, 7), joint =>
            Assert.InRange(Math.Abs(command[joint] - start.Center[joint]), 0, 1.1 * width[joint]));
    }

    private static void AssertAtRest(Run run)
    {
        Assert.Equal(StepStatus.Stopped, run.Status(run.Steps - 1));
        Assert.All(run.Velocity(run.Steps - 1).ToArray(), speed => Assert.InRange(speed, -0.01, 0.01));
    }

    private static (Run Run, Supervisor Supervisor) Supervised(
        Scenario scenario, Func<double, Supervisor, double[], double> meddle)
    {
        var supervisor = new Supervisor(new Controller(Arm));
        return (ClosedLoop.Run(Arm.Tube, Arm.Robot, scenario, new Watched(supervisor, meddle)), supervisor);
    }

    /// <summary>
    /// A supervised controller whose input can be tampered with. It goes on after a bad state, as a robot's loop does.
    /// </summary>
    private sealed class Watched(Supervisor supervisor, Func<double, Supervisor, double[], double> meddle) : IGuidedPolicy
    {
        public ReadOnlySpan<double> Center => ((IGuidedPolicy)supervisor.Controller).Center;

        public ReadOnlySpan<double> HalfWidth => ((IGuidedPolicy)supervisor.Controller).HalfWidth;

        public double TubeTime => supervisor.Controller.TubeTime;

        public StepStatus Step(in Measurement measurement, in RobotCommand command)
        {
            double[] seen = measurement.Position.ToArray();
            double age = meddle(measurement.Time, supervisor, seen);
            StepStatus status = supervisor.Step(measurement.Time, age, seen, measurement.Velocity, command.Values);
            return status < 0 ? StepStatus.Stopping : status;
        }
    }

    /// <summary>Holds every axis where it was, through a spring and a damper, for a while.</summary>
    private sealed class Hand(double from, double to, double stiffness, double damping) : IDisturbance
    {
        private double[]? _where;

        public void Act(in LoopState state, Span<double> effort, ref Vec3 push)
        {
            for (int axis = 0; axis < effort.Length && state.Time >= from && state.Time < to; axis++)
            {
                _where ??= state.Position.ToArray();
                effort[axis] -= stiffness * (state.Position[axis] - _where[axis]) + damping * state.Velocity[axis];
            }
        }
    }
}
