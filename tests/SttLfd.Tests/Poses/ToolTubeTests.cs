using System.Text;
using SttLfd.Control;
using SttLfd.Numerics;
using SttLfd.Robots;
using SttLfd.Simulation;
using SttLfd.Storage;
using SttLfd.Tubes;

namespace SttLfd.Tests.Poses;

public sealed class ToolTubeTests
{
    private static readonly Robot Hand = Robot.Fr3() with { Tool = [0, 0, 0.1034], ToolRotation = [0, 0, -Math.PI / 4] };
    private static readonly ControllerSpec Sweep = ToolTubes.Sweep(TaskKind.Pose).Tuned(Hand);

    [Fact]
    public void Rates_of_a_rotation_vector_agree_with_finite_differences_up_to_and_past_half_a_turn()
    {
        var space = new ToolSpace(Sweep.Tube);
        var random = new SeededRandom(1);
        for (int trial = 0; trial < 200; trial++)
        {
            Vec3 r = (trial == 0 ? 0 : random.Uniform(0, 3.6)) * random.Direction(), turn = random.Direction();
            double[] At(double time) => [0, 0, 0, r.X + time * turn.X, r.Y + time * turn.Y, r.Z + time * turn.Z];
            Vec3 differenced =
                5e5 * Rotation.FromMatrix(space.FrameAt(At(1e-6)).Axes * space.FrameAt(At(-1e-6)).Axes.Transposed).Log();
            Twist twist = space.TwistAt(At(0), [0, 0, 0, turn.X, turn.Y, turn.Z]);
            double[] rates = new double[6], found = new double[6];
            space.RatesOf(twist, At(0), rates);
            space.Locate(space.FrameAt(At(0)), At(0.1), found);

            Assert.InRange((twist.Angular - differenced).Length + (Vec3.From(rates.AsSpan(3)) - turn).Length, 0, 1e-7);
            Assert.InRange((Vec3.From(found.AsSpan(3)) - r).Length, 0, 1e-9);
        }
    }

    [Theory]
    [InlineData(TaskKind.Pose, CommandKind.Effort, ControlLaw.Adaptive)]
    [InlineData(TaskKind.Pose, CommandKind.Effort, ControlLaw.Feedforward)]
    [InlineData(TaskKind.Pose, CommandKind.Effort, ControlLaw.Published)]
    [InlineData(TaskKind.Pose, CommandKind.Position, ControlLaw.Adaptive)]
    [InlineData(TaskKind.Position, CommandKind.Effort, ControlLaw.Adaptive)]
    [InlineData(TaskKind.Position, CommandKind.Velocity, ControlLaw.Adaptive)]
    public void The_arm_leads_in_follows_and_comes_to_rest(TaskKind task, CommandKind command, ControlLaw law)
    {
        ControllerSpec spec =
            ToolTubes.Sweep(task).Tuned(Hand with { Task = task, Command = command }, new() { Law = law, Payload = 0.3 });
        Run run = Play(spec, new() { Start = [0, -0.78, 0, -2.35, 0, 1.57, 0.78], LeadIn = true, Payload = 0.3, Hold = 1 });

        Assert.Equal((true, null), (run.Finished, run.Exit));
        Assert.Empty(run.LimitsPassed());
        Assert.InRange(run.Velocity(run.Steps - 1).ToArray().Max(Math.Abs), 0, 0.01);
    }

    [Fact]
    public void A_twist_of_the_elbow_dies_away_while_the_tool_stays_in_its_tube()
    {
        // Another solution for the first pose: the same tool, with the elbow swung.
        double[] planned = Sweep.JointTube.At(0).Center, swung = [.. planned];
        var arm = new ChainKinematics(Hand.Chain!);
        arm.SetPose(planned);
        swung[2] += 0.25;
        Assert.True(new InverseKinematics(Hand.Chain!).Solve(swung, arm.Tip.Origin, arm.Tip.Axes));
        Run run = Play(Sweep, new() { Start = [.. swung] });
        double Apart(int step) =>
            run.Position(step).ToArray().Zip(Sweep.JointTube.At(run.Time(step)).Center, (a, b) => Math.Abs(a - b)).Max();

        Assert.InRange(Apart(0), 0.08, 0.3);
        Assert.InRange(Apart(3000), 0, 0.005);
        Assert.Null(run.Exit);
    }

    [Fact]
    public void A_wrist_passes_through_its_singular_pose()
    {
        // Without its third joint the arm has six, and loses a direction where the fifth of these lines up the fourth and the
        // sixth.
        Joint[] joints = [.. Fr3Chain.Chain.Joints];
        joints[3] = joints[3] with { Placement = joints[2].Placement * joints[3].Placement };
        joints[5] = joints[5] with { Lower = -3, Upper = 6 };
        joints[6] = joints[6] with { Placement = joints[6].Placement with { Origin = default } };
        var chain = new Chain("six", joints.Where((_, index) => index != 2), Fr3Chain.Chain.Tip);
        var arm = new ChainKinematics(chain);
        Frame At(double s)
        {
            arm.SetPose([0.3 * s, 0.2, -1.6 + 0.2 * s, 0.3, Math.PI + 0.8 * (s - 0.5), 0.2]);
            return arm.Tip;
        }

        Rotation mean = Rotation.FromMatrix(At(0.5).Axes);
        Tube tube = ToolTubes.Of(mean, 6, s =>
            [.. SttLfd.Storage.Geometry.Store(At(s).Origin),
                .. SttLfd.Storage.Geometry.Store((mean.Inverse * Rotation.FromMatrix(At(s).Axes)).Log())]);
        At(0.5);
        Assert.Equal(1, Math.Abs(arm.JointFrames[3].Axes.Z.Dot(arm.JointFrames[5].Axes.Z)), 1e-12);
        Run run = Play(tube.Tuned(Robot.FromChain(chain)), new());

        Assert.Equal((true, null), (run.Finished, run.Exit));
        Assert.InRange(run.PeakSpeed.Max(), 0, 1);
    }

    [Fact]
    public void Beyond_its_reach_the_arm_stretches_calmly_and_comes_back()
    {
        Tube tube = ToolTubes.Of(null, 16, s => [0.6 + 0.5 * Math.Sin(Math.PI * s), 0.1 * s, 0.4]);
        Robot flange = Tasks.StrongFr3 with { Task = TaskKind.Position, Tool = [0, 0, 0] };
        Assert.Contains("it misses 'x0' by 0.2", Assert.Throws<InputException>(() => tube.Tuned(flange)).Message);

        // Tuning refuses it, but a stored controller may hold such a path.
        Tube path = JointPlan.For(tube, flange.Validated(), ControlLaw.Adaptive, null, TestContext.Current.CancellationToken);
        Run run = Play(path.Tuned(Tasks.StrongFr3).Following(tube, TaskKind.Position), new());

        Assert.False(run.Inside);
        Assert.Empty(run.LimitsPassed());
        Assert.InRange(run.Velocity(8000).ToArray().Max(Math.Abs), 0, 0.2);
        Assert.Equal(0.6, run.InTube(run.Steps - 1)[0], 1e-3);
    }

    [Fact]
    public void A_remembered_path_of_the_joints_is_the_one_that_a_new_search_finds()
    {
        // At the end of its reach the arm is hasty, so there the clock and the speed limits bear on the path.
        Tube far = ToolTubes.Of(null, 16, s => [0.6 + 0.5 * Math.Sin(Math.PI * s), 0.1 * s, 0.4]);
        Tube near = ToolTubes.Of(null, 4, s => [0.4, 0.1 * s, 0.4]);
        Robot arm = (Tasks.StrongFr3 with { Task = TaskKind.Position, Tool = [0, 0, 0] }).Validated();
        Robot unhurried = arm with { SpeedLimit = [.. arm.SpeedLimit.Select(_ => double.PositiveInfinity)] };
        Tube Paced(Tube tube, double factor) => tube.With("", timing: tube.Timing.Stretched(factor));
        var memory = new JointPlan.Memory();
        Spline? last = null;
        foreach ((Tube tube, Robot robot, bool isRecalled) in ((Tube, Robot, bool)[])
            [
                (far, unhurried, false), (Paced(far, 0.1), arm, false), (Paced(far, 0.1), arm, true),
                (Paced(far, 0.2), arm, false), (near, unhurried, false), (Paced(near, 2), arm, true),
                (near, arm with { Tool = [0, 0, 0.1] }, false),
            ])
        {
            Tube fresh = JointPlan.For(tube, robot, ControlLaw.Adaptive, null, TestContext.Current.CancellationToken);
            Tube path = JointPlan.For(tube, robot, ControlLaw.Adaptive, memory, TestContext.Current.CancellationToken);

            Assert.Equal(fresh.Center.Values, path.Center.Values);
            Assert.Equal(fresh.Sigma.Values, path.Sigma.Values);
            Assert.Equal((tube.Duration, isRecalled), (path.Duration, path.Center == last));
            last = path.Center;
        }
    }

    [Fact]
    public void A_joint_at_its_limit_leaves_the_work_to_the_others()
    {
        var chain = new Chain(
            "stiff", Fr3Chain.Chain.Joints.SetItem(0, Fr3Chain.Chain.Joints[0] with { Lower = -0.1, Upper = 0.1 }),
            Fr3Chain.Chain.Tip);
        Run run = Play(ToolTubes.Sweep(TaskKind.Pose).Tuned(Robot.FromChain(chain)), new());

        Assert.InRange(Sweep.JointTube.Center.Bounds(0, 0, 0, 1).High - Sweep.JointTube.Center.Bounds(0, 0, 0, 1).Low, 0.3, 2);
        Assert.Equal((true, null), (run.Finished, run.Exit));
        Assert.Empty(run.LimitsPassed());
    }

    [Fact]
    public void The_clock_waits_for_a_tool_that_is_held_and_a_stop_keeps_it_in_its_tube()
    {
        var controller = new Controller(Sweep with { WaitWhenHeld = true });
        double[] held = Sweep.JointTube.At(0).Center, still = new double[7], command = new double[7];
        Assert.All(Enumerable.Range(0, 4000), step =>
            Assert.NotEqual(StepStatus.OutsideTube, controller.Step(step * 1e-3, held, still, command)));
        Assert.InRange(controller.TubeTime, 0.5, 1.5);

        foreach (bool alongTube in new[] { true, false })
        {
            var stopped = new Controller(Sweep);
            Run run = ClosedLoop.Run(
                Sweep.Tube, Sweep.Robot, new() { Hold = 0.5, Extra = () => new Stopper(stopped, alongTube) }, stopped, null,
                TestContext.Current.CancellationToken);
            Assert.Equal((StepStatus.Stopped, null), (run.Status(run.Steps - 1), run.Exit));
            Assert.InRange(run.Velocity(run.Steps - 1).ToArray().Max(Math.Abs), 0, 0.01);
        }
    }

    [Fact]
    public void Any_finite_state_gives_an_effort_within_the_limit()
    {
        var controller = new Controller(Sweep);
        var random = new SeededRandom(2);
        double[] command = new double[7];
        for (int step = 0; step < 5000; step++)
        {
            double size = Math.Pow(10, step % 2 == 0 ? random.Uniform(-3, 0) : random.Uniform(-3, 307));
            double[] position = [.. Sweep.JointTube.At(step * 1e-3).Center.Select(center => center + size * random.Normal())];
            double haste = Math.Pow(10, random.Uniform(-3, 307));
            Assert.True(controller.Step(step * 1e-3, position, [.. position.Select(_ => haste * random.Normal())], command) >= 0);
            Assert.All(command, effort => Assert.InRange(effort, -8, 8));
        }
    }

    [Fact]
    public void The_file_needs_its_feature_and_gives_the_same_run()
    {
        using var stream = new MemoryStream();
        ControllerFile.Write(stream, Sweep);
        ControllerSpec read = ControllerFile.Read(stream.ToArray());

        Assert.Equal(["orientation", "tool_task", "firm_gains"], StoredFile.Header(stream.ToArray()).Features!);
        Assert.Equal(Play(Sweep, new()).Effort(7000).ToArray(), Play(read, new()).Effort(7000).ToArray());
        System.Text.Json.Nodes.JsonObject cut = System.Text.Json.Nodes.JsonNode.Parse(stream.ToArray())!.AsObject();
        cut.Remove("tool_task");
        Assert.Contains("'tool_task'",
            Assert.Throws<InputException>(() => ControllerFile.Read(Encoding.UTF8.GetBytes(cut.ToJsonString()))).Message);
    }

    [Fact]
    public void A_given_posture_is_where_the_plan_starts()
    {
        double[] posture = [-1, 0.2, 0.5, -2, 0, 2.2, 0.7], start = ToolTubes.Sweep(TaskKind.Pose)
            .Tuned(Hand with { Posture = [.. posture] }).JointTube.At(0).Center;
        double Apart(double[] joints) => joints.Zip(posture, (a, b) => Math.Abs(a - b)).Sum();

        Assert.InRange(Apart(start), 0, Apart(Sweep.JointTube.At(0).Center) - 0.3);
    }

    private static Run Play(ControllerSpec spec, Scenario scenario) =>
        Simulator.Run(spec, scenario, TestContext.Current.CancellationToken);

    private sealed class Stopper(Controller controller, bool alongTube) : IDisturbance
    {
        public void Act(in LoopState state, Span<double> effort, ref Vec3 push)
        {
            if (state.Time >= 4)
            {
                controller.Stop(alongTube);
            }
        }
    }
}
