using SttLfd.Control;
using SttLfd.Numerics;
using SttLfd.Robots;
using SttLfd.Simulation;
using SttLfd.Tubes;

namespace SttLfd.Tests.Avoidance;

public sealed class YieldingTests
{
    private static readonly ControllerSpec Line = Scenes.Line().Tuned(Robot.Omni());
    private static readonly MovingObstacle Crossing = MovingObstacle.Sphere([1, -1.2], 0.1, [0, 0.04]),
    Post = MovingObstacle.Sphere([1, 0], 0.1);

    [Fact]
    public void An_obstacle_out_of_the_way_changes_nothing()
    {
        Run alone = Play(Line), among = Play(Line, new(), MovingObstacle.Sphere([1, 3], 0.2, [0.01, 0]));

        Assert.Equal(alone.Steps, among.Steps);
        Assert.All(Steps(alone), step => Assert.Equal(alone.Position(step)[0], among.Position(step)[0], 1e-9));
        Assert.All(among.Encounter!.Yieldings, yielding => Assert.Equal(Yielding.None, yielding));
    }

    [Fact]
    public void A_tube_that_may_not_give_way_waits_on_its_path()
    {
        Run run = Passed(Play(Line, new() { GiveWay = 0, Clearance = 0.05 }, Crossing));

        Assert.InRange(run.Time(run.Steps - 1), 62, 80);
        Assert.All(Steps(run), step => Assert.Equal(0, run.Center(step)[1]));
    }

    [Theory]
    [InlineData(CommandKind.Effort, 0)]
    [InlineData(CommandKind.Effort, -0.045)]
    [InlineData(CommandKind.Velocity, -0.045)]
    [InlineData(CommandKind.Position, -0.045)]
    public void The_whole_tube_goes_round_an_obstacle_dead_ahead_within_the_limits(CommandKind command, double speed)
    {
        MovingObstacle ahead = MovingObstacle.Box([1 - 30 * speed, 0], [0.05, 0.15], [speed, 0]);
        Run run = Passed(Play(Scenes.Line().Tuned(Robot.Omni() with { Command = command }), new(), ahead));

        foreach (int step in Steps(run).Skip(10))
        {
            Assert.True(Obstacle.Box([ahead.After(run.Time(step)).Center.X, 0], [0.05, 0.15])
                .Distance(run.Center(step), run.HalfWidth(step)) > 0);
            for (int axis = 0; axis < 2; axis++)
            {
                Assert.InRange((run.Center(step)[axis] - run.Center(step - 5)[axis]) / 0.1, -0.1, 0.1);
                Assert.InRange(
                    (run.Center(step)[axis] - 2 * run.Center(step - 5)[axis] + run.Center(step - 10)[axis]) / 0.01, -0.1, 0.1);
            }
        }

        Assert.Equal(0, run.Position(run.Steps - 1)[1], 2e-3);
    }

    [Fact]
    public void A_wall_across_the_path_blocks_the_run_when_patience_ends()
    {
        Run run = Play(Line, new() { Patience = 10 }, MovingObstacle.Box([1, 0], [0.05, 5]));

        Assert.Equal((false, null, true), (run.Finished, run.Collision, run.Inside));
        int blocked = (int)(50 * run.BlockedAt!.Value);
        Assert.InRange(run.Time(blocked) - run.TubeTime(blocked), 10, 14);
        Assert.Equal(StepStatus.Blocked, run.Status(run.Steps - 1));
    }

    [Fact]
    public void What_cannot_be_outrun_meets_a_robot_that_has_said_so_and_stopped()
    {
        Run run = Simulator.Run(
            Line, new Scenario { Obstacles = [MovingObstacle.Box([7, 0], [0.05, 5], [-0.2, 0])], Hold = 5 },
            TestContext.Current.CancellationToken);

        Assert.True(run.Collision!.Warned);
        Assert.InRange(run.Velocity((int)(50 * run.Collision.Time)).ToArray().Max(Math.Abs), 0, 0.01);
    }

    [Fact]
    public void Among_many_quick_obstacles_and_pushes_no_collision_comes_unannounced()
    {
        int collisions = 0;
        for (int seed = 0; seed < 25; seed++)
        {
            var random = new SeededRandom(seed);
            MovingObstacle[] crowd = [.. Enumerable.Range(0, 10).Select(_ =>
            {
                double meeting = random.Uniform(5, 60);
                Vec3 velocity = random.Uniform(0, 1) * random.Direction();
                return MovingObstacle.Sphere(Line.Tube.At(meeting).Center, random.Uniform(0.005, 0.3), [velocity.X, velocity.Y])
                    .After(-meeting);
            })];
            Run run = Simulator.Run(
                Line, new Scenario { Obstacles = [.. crowd], Push = 1, Hold = 10, Seed = seed },
                TestContext.Current.CancellationToken);
            collisions += run.Collision is null ? 0 : 1;

            Assert.All(Steps(run).Where(step => run.Encounter!.Distances[step] <= 0), step =>
                Assert.Equal(StepStatus.Blocked, run.Status(step)));
        }

        Assert.InRange(collisions, 1, 24);
    }

    [Fact]
    public void The_lead_in_yields_too()
    {
        var scenario = new Scenario { Start = [-1, 0], LeadIn = true, Obstacles = [MovingObstacle.Sphere([-0.5, 0], 0.08)] };
        Run run = Passed(Simulator.Run(Line, scenario, TestContext.Current.CancellationToken));

        Assert.Contains(Steps(run), step => run.TubeTime(step) < 0 && Math.Abs(run.Position(step)[1]) > 0.08);
    }

    [Fact]
    public void A_tube_with_a_gripper_only_waits_unless_told()
    {
        ControllerSpec spec = Adaptation.Oracle.WithGripper(Scenes.Line()).Tuned(Robot.Omni());

        Assert.NotNull(Play(spec, new() { Patience = 5 }, Post).BlockedAt);
        Passed(Play(spec, new() { GiveWay = 0.4 }, Post));
    }

    [Theory]
    [InlineData(TaskKind.Joints, CommandKind.Effort)]
    [InlineData(TaskKind.Joints, CommandKind.Position)]
    [InlineData(TaskKind.Pose, CommandKind.Effort)]
    [InlineData(TaskKind.Position, CommandKind.Velocity)]
    public void An_arm_takes_its_tool_round_an_obstacle(TaskKind task, CommandKind command)
    {
        Robot robot = Robot.Fr3() with { Task = task, Command = command, Tool = [0, 0, 0], Hand = false };
        ControllerSpec spec = (task == TaskKind.Joints ? Tasks.W : Poses.ToolTubes.Sweep(task)).Tuned(robot);
        Vec3 on = new Mechanics(robot).ToolAt(spec.JointTube.At(0.4 * spec.Tube.Duration).Center);
        Run run = Passed(Play(spec, new() { Clearance = 0.01 }, MovingObstacle.Sphere([on.X, on.Y, on.Z], 0.02)));

        Assert.Contains(Yielding.GivingWay, run.Encounter!.Yieldings);
        Assert.InRange(run.ToolPath().Min(at => (at.Tool - on).Length), 0.03, 0.12);
        Assert.Empty(run.LimitsPassed());
    }

    [Theory]
    [InlineData(CommandKind.Effort)]
    [InlineData(CommandKind.Position)]
    public void An_arm_that_gives_way_to_the_end_of_a_joints_range_stays_in_its_tube(CommandKind command)
    {
        // Room for the hand draws the elbow in as far as it goes.
        Robot robot = Robot.Fr3() with { Command = command, Tool = [0, 0, 0] };
        ControllerSpec spec = Tasks.W.Tuned(robot);
        Vec3 on = new Mechanics(robot).ToolAt(spec.JointTube.At(0.4 * spec.Tube.Duration).Center);
        Run run = Passed(Play(spec, new() { Clearance = 0.01 }, MovingObstacle.Sphere([on.X, on.Y, on.Z], 0.02)));

        Assert.InRange(Enumerable.Range(0, run.Steps).Min(step => run.Position(step)[3]), robot.Chain!.Joints[3].Lower, -3);
        Assert.Empty(run.LimitsPassed());
    }

    [Fact]
    public void Obstacles_that_cannot_be_known_stop_the_robot_until_it_begins_again()
    {
        MovingObstacle[][] bad =
        [
            [MovingObstacle.Sphere([double.NaN, 0], 1)], [MovingObstacle.Sphere([9, 9], -1)],
            [MovingObstacle.Sphere([9, 9, 9, 9], 1)],
            [MovingObstacle.Box([9, 9], [1, 1], [double.PositiveInfinity, 0])], [Post, Post, Post],
        ];
        double[] still = [0, 0], command = [0, 0];
        var controller = new Controller(Line);
        Assert.False(controller.SetObstacles([Post]));
        Assert.Equal(StepStatus.Blocked, controller.Step(0, still, still, command));
        controller.Avoid(new() { Capacity = 2, StaleAfter = 0.5 });
        foreach (MovingObstacle[] obstacles in bad)
        {
            controller.Begin(still, still);
            Assert.True(controller.SetObstacles([Post]));
            Assert.Equal(StepStatus.Ok, controller.Step(0, still, still, command));
            Assert.False(controller.SetObstacles(obstacles));
            Assert.True(controller.SetObstacles([]));
            Assert.Equal(StepStatus.Blocked, controller.Step(0.02, still, still, command));
        }

        controller.Begin(still, still);
        controller.SetObstacles([]);
        var supervisor = new Supervisor(controller);
        StepStatus[] statuses =
            [.. Enumerable.Range(0, 30).Select(step => supervisor.Step(step * 0.02, 0, still, still, command))];
        Assert.InRange(Array.IndexOf(statuses, StepStatus.Blocked), 25, 26);
        Assert.Equal(StopReason.Blocked, supervisor.Reason);
    }

    [Fact]
    public void An_obstacle_given_once_keeps_its_velocity()
    {
        var controller = new Controller(Line);
        controller.Avoid(new() { GiveWay = 0 });
        controller.SetObstacles([Crossing]);
        Run once = ClosedLoop.Run(Line.Tube, Line.Robot, new Scenario(), controller, null, TestContext.Current.CancellationToken);

        Assert.Equal(Play(Line, new() { GiveWay = 0 }, Crossing).Steps, once.Steps, 25.0);
    }

    [Fact]
    public void Joints_without_a_description_are_no_place() => Assert.Contains(
        "need a place", Assert.Throws<InputException>(() =>
            new Controller(Tasks.W.Tuned(Robot.FromInertia(7, [0.5], [8]))).Avoid())
            .Message);

    [Fact]
    public void A_stop_long_after_the_lead_in_still_brakes()
    {
        var controller = new Controller(Line);
        double[] still = [0, 0], command = [0, 0];
        controller.Begin(still, still);
        double lead = controller.Duration - 60;
        StepStatus Step(double time) =>
            controller.Step(time, Line.Tube.At(time - lead).Center, Line.Tube.At(time - lead).Velocity, command);
        Step(0);
        Step(30);
        controller.Stop();

        // From 0.0625 m/s at 0.07 m/s².
        Assert.InRange(Enumerable.Range(1, 100).Count(step => Step(30 + 0.02 * step) == StepStatus.Stopping), 42, 48);
    }

    private static IEnumerable<int> Steps(Run run) => Enumerable.Range(0, run.Steps);

    private static Run Play(ControllerSpec spec, AvoidanceOptions? options = null, params MovingObstacle[] obstacles) =>
        Simulator.Run(spec, new Scenario { Obstacles = [.. obstacles], Avoidance = options ?? new() },
            TestContext.Current.CancellationToken);

    private static Run Passed(Run run)
    {
        Assert.Equal((true, null, null, null), (run.Finished, run.Exit, run.Collision, run.BlockedAt));
        return run;
    }
}
