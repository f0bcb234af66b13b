using SttLfd.Adaptation;
using SttLfd.Control;
using SttLfd.Demonstrations;
using SttLfd.Numerics;
using SttLfd.Robots;
using SttLfd.Simulation;
using SttLfd.Tubes;

namespace SttLfd.Tests.Adaptation;

public class ObstacleTests
{
    private static readonly Tube Line = Oracle.Line([0, 0], [2, 0], duration: 60, halfWidth: 0.06);

    [Theory]
    [InlineData(-1)]
    [InlineData(0)]
    [InlineData(2)]
    public void An_obstacle_on_an_angle_that_wraps_is_met_after_any_number_of_turns(int turns)
    {
        Tube turn = Oracle.Line([2.5, 0], [4, 1]).In(new Axis("pan", "rad", AxisKind.Angle), new Axis("tilt", "rad"));
        var options = new AdaptOptions { Obstacles = [Obstacle.Sphere([3.25 + turns * Math.Tau, 0.5], 0.1)] };

        Assert.InRange(Adapter.Adapt(turn, options).Made().Gap(Obstacle.Sphere([3.25, 0.5], 0.1)), 0, 0.01);
    }

    [Fact]
    public void A_heading_keeps_nothing_clear_of_a_post_that_stands_or_moves()
    {
        Tube turned = Oracle.Line([0, 0, 1.5], [2, 0, 1.5], duration: 60, halfWidth: 0.06).In(new("x"), new("y"), new("yaw"));
        AdaptOptions Post(params double[] center) => new() { Obstacles = [Obstacle.Sphere(center, 0.05)] };
        Assert.Contains("only x and y", Assert.Throws<InputException>(() => Adapter.Adapt(turned, Post(1, 0, 0))).Message);
        Assert.InRange(Math.Abs(Adapter.Adapt(turned, Post(1, 0)).Made().At(30).Center[1]), 0.05, 0.2);

        Run run = Simulator.Run(
            turned.Tuned(Robot.FromInertia(3, [1], [1]) with { ControlRate = 100 }),
            new Scenario { Obstacles = [MovingObstacle.Sphere([1, 0, 0], 0.05)] });
        Assert.All(Enumerable.Range(0, run.Steps), step =>
            Assert.InRange(double.Hypot(run.Position(step)[0] - 1, run.Position(step)[1]), 0.05, 2));
        Assert.True(run.Finished);
    }

    [Fact]
    public void The_distance_of_two_boxes_is_that_of_their_nearest_points_and_grows_along_its_direction()
    {
        var random = new SeededRandom(1);
        double[] Some(double low, double high) =>
            [random.Uniform(low, high), random.Uniform(low, high), random.Uniform(low, high)];
        for (int trial = 0; trial < 500; trial++)
        {
            double[] center = Some(-1, 1);
            double[] half = Some(0, 0.5);
            double[] away = new double[3];
            Obstacle box = Obstacle.Box(Some(-1, 1), Some(0, 0.5), 0.1);
            double distance = box.Distance(center, half, away);
            double[] theirs = [.. center.Select((x, axis) =>
                Math.Clamp(x, box.Center[axis] - box.HalfExtents[axis], box.Center[axis] + box.HalfExtents[axis]))];
            double[] mine = [.. theirs.Select((x, axis) => Math.Clamp(x, center[axis] - half[axis], center[axis] + half[axis]))];

            Assert.Equal(Oracle.Apart(mine, theirs) - 0.1, Math.Max(distance, -0.1), 1e-12);
            Assert.Equal(distance + 1e-6, box.Distance([.. center.Zip(away, (x, way) => x + 1e-6 * way)], half), 1e-10);
        }
    }

    [Fact]
    public void An_obstacle_that_the_tube_misses_changes_nothing() =>
        Assert.Same(Line, Avoid(Line, Obstacle.Sphere([1, 0.17], 0.1)).Tube);

    [Fact]
    public void An_obstacle_that_grazes_the_tube_only_narrows_it_and_no_more_than_needed()
    {
        Obstacle ball = Obstacle.Sphere([1, 0.13], 0.1);
        Tube clear = Avoid(Line, ball).Made();

        Assert.InRange(clear.Gap(ball), 1e-9, 0.004);
        Assert.All(Oracle.Times(60, 600), time =>
            Assert.InRange(Oracle.Apart(clear.Box(time).Center, Line.Box(time).Center), 0, 1e-12));
        AssertUnchangedBeyond(Line, clear, ball, 0.5);
    }

    [Theory]
    [InlineData(0.1, 0, 0)]
    [InlineData(0, 0.1, 0.2)]
    [InlineData(0, 0.0001, 0.1)]
    [InlineData(0.0001, 0, 0)]
    public void An_obstacle_dead_ahead_shifts_the_tube_gently_and_only_near_it(
        double radius, double halfLength, double halfBreadth)
    {
        Obstacle obstacle = Obstacle.Box([1, 0], [halfLength, halfBreadth], radius);
        Tube clear = Avoid(Line.WithGripper(), obstacle).Made();
        Oracle.Note($"{clear.Duration:F1} s, gap {clear.Gap(obstacle):F4}, " +
            $"acceleration × {clear.PeakAcceleration() / Line.PeakAcceleration():F2}");

        Assert.InRange(clear.Gap(obstacle), 1e-9, 0.01);
        Assert.InRange(clear.PeakAcceleration() / Line.PeakAcceleration(), 0.9, 2.01);
        Assert.InRange(Math.Abs(clear.Box(clear.When(time => clear.Gripper(time) > 0.5)).Center[0] - 1), 0, 1e-3);
        Assert.All(clear.Motion(1000).Where(at => Math.Abs(at.X[0] - 1) > 0.85), at => Assert.Equal(0, at.X[1], 1e-12));
        Oracle.AssertC2(clear);
        Oracle.AssertRuns(clear, Robot.Omni());
    }

    [Fact]
    public void The_eight_goes_round_a_post_on_its_own_clock()
    {
        Tube eight = Oracle.Eight;
        foreach (double fraction in new[] { 0.2, 0.27, 0.35, 0.62, 0.8 })
        {
            Obstacle post = Obstacle.Sphere(eight.Box(fraction * eight.Duration).Center, 0.05);
            Tube clear = Avoid(eight, post).Made();
            double reach =
                Oracle.Times(eight.Duration).Where(time => Oracle.Apart(clear.Box(time).Center, eight.Box(time).Center) > 1e-9)
                .Max(time => Oracle.Apart(eight.Box(time).Center, [.. post.Center]));
            Oracle.Note($"reach {reach:F2} m, speed × {clear.PeakSpeed() / eight.PeakSpeed():F2}, " +
                $"acceleration × {clear.PeakAcceleration() / eight.PeakAcceleration():F2}");

            Assert.Equal(eight.Duration, clear.Duration);
            Assert.InRange(clear.Gap(post), 1e-9, 0.005);
            AssertUnchangedBeyond(eight, clear, post, 0.4);
            Oracle.AssertRuns(clear, Robot.Omni());
        }
    }

    [Fact]
    public void In_seeded_clutter_the_tube_keeps_its_clearance_its_ends_and_its_pace()
    {
        Tube helix = MadeTubes.From(3, 60, (axis, s) =>
            axis == 2 ? MadeTubes.Ease(s) : 0.5 * Math.Sin(7 * MadeTubes.Ease(s) + axis * Math.PI / 2), (_, _) => 0.02);
        for (int seed = 0; seed < 30; seed++)
        {
            var random = new SeededRandom(seed);
            Tube tube = (seed % 3) switch { 0 => Line, 1 => Oracle.Eight, _ => helix };
            double[] Some(double low, double high) => [.. Enumerable.Range(0, tube.Axes).Select(_ => random.Uniform(low, high))];
            Obstacle[] obstacles = [.. Enumerable.Range(0, 1 + random.Index(6))
                .Select(_ => tube.Box(random.Uniform(0.2, 0.8) * tube.Duration).Center.Zip(Some(-0.08, 0.08), (x, by) => x + by)
                .ToArray())
                .Select(center => random.Index(2) == 0 ? Obstacle.Sphere(center, random.Uniform(0.01, 0.08))
                    : Obstacle.Box(center, Some(0.005, 0.07)))
                .Where(obstacle =>
                    obstacle.Distance(tube.Box(0).Center, []) > 0.05 && obstacle.Distance(tube.Box(1e9).Center, []) > 0.05)];
            Tube clear = Adapter.Adapt(tube, new AdaptOptions { Obstacles = [.. obstacles], Clearance = 0.01 }).Made();

            Assert.All(obstacles, obstacle => Assert.True(clear.Gap(obstacle) > 0.01));
            Assert.InRange(Oracle.Apart(clear.Box(0).Center, tube.Box(0).Center)
                + Oracle.Apart(clear.Box(1e9).Center, tube.Box(1e9).Center), 0, 1e-9);
            Assert.InRange(clear.PeakSpeed() / tube.PeakSpeed(), 0, 1.26);
            Assert.InRange(clear.PeakAcceleration() / tube.PeakAcceleration(), 0, 2.05);
            Assert.InRange(clear.Duration / tube.Duration, 1, 1.6);
        }
    }

    [Fact]
    public void The_tube_threads_a_gate_and_keeps_its_via_point()
    {
        Obstacle[] gate = [Obstacle.Box([1, 5.15], [0.05, 5]), Obstacle.Box([1, -4.95], [0.05, 5])];
        Tube clear = Adapter.Adapt(Line, new AdaptOptions { Obstacles = [.. gate], Vias = [new(22, [0.5, -0.02])] }).Made();

        Assert.All(gate, wall => Assert.True(clear.Gap(wall) > 0));
        Assert.InRange(clear.Motion().Max(at => Math.Abs(at.X[1])), 0.07, 0.13);
        Assert.InRange(Oracle.Apart(clear.Box(22).Center, [0.5, -0.02]), 0, 1e-7);
    }

    [Theory]
    [InlineData(0.01)]
    [InlineData(5)]
    public void A_loop_that_reaches_through_a_wall_draws_back(double halfThickness)
    {
        Obstacle wall = Obstacle.Box([0.35 + halfThickness, 0], [halfThickness, 1000]);
        Tube clear = Avoid(Oracle.Eight, wall).Made();

        Assert.InRange(clear.Gap(wall), 1e-9, 0.005);
        Assert.InRange(clear.Motion().Max(at => Math.Abs(at.X[1])), 0.2, 0.3);
        Assert.InRange(clear.Duration / Oracle.Eight.Duration, 1, 1.05);
    }

    [Fact]
    public void The_proof_finds_a_sliver_that_lies_between_any_samples()
    {
        Tube thin = Oracle.Line([0, 0], [1000, 0], halfWidth: 1e-4);
        var scene = new KeepoutSet(thin, [new OwnKeepout(Obstacle.Box([500.123, 0], [1e-5, 1]), [0, 1], thin.Space)], 0);

        Assert.True(thin.Gap(scene.Keepouts[0].Obstacle) > 0);
        Assert.Equal(500.123, thin.Center.At(scene.FirstContact(thin)!.Value.Phase).Value, 1e-3);
    }

    [Fact]
    public void With_no_way_round_the_cause_is_named()
    {
        Obstacle[] ring = [.. Enumerable.Range(0, 12)
            .Select(k => Obstacle.Sphere([2 + 0.4 * Math.Cos(k * Math.Tau / 12), 0.4 * Math.Sin(k * Math.Tau / 12)], 0.15))];

        Assert.Contains("on the goal", Avoid(Line, Obstacle.Sphere([2, 0], 0.05)).Refusal);
        Assert.Contains("too near the start", Avoid(Line, Obstacle.Sphere([0, 0.06], 0.05)).Refusal);
        Assert.Contains("via-point",
            Adapter.Adapt(Line, new() { Vias = [new(30, [1, 1])], Obstacles = [Obstacle.Sphere([1, 1], 0.1)] }).Refusal);
        Assert.Contains("No way round", Avoid(Oracle.Line([0], [1]), Obstacle.Sphere([0.5], 0.1)).Refusal);
        Assert.Contains("No way round", Avoid(Line, Obstacle.Box([1, 0], [0.01, 1000])).Refusal);
        Assert.Contains("No way round", Avoid(Line, ring).Refusal);
        Assert.Throws<InputException>(() => Avoid(Line, Obstacle.Sphere([1, 0, 0], 0.1)));
    }

    [Fact]
    public void A_base_does_not_dodge_by_turning()
    {
        Tube tube = Oracle.Line([0, 0, 0], [2, 0, 1]).In(new Axis("x"), new Axis("y"), new Axis("theta"));
        Obstacle post = Obstacle.Sphere([1, 0], 0.1);

        Assert.True(Avoid(tube, post).Made().Gap(post) > 0);
    }

    [Theory]
    [InlineData(0.125, false)]
    [InlineData(0.375, true)]
    [InlineData(0.5, false)]
    public void The_arm_s_tool_misses_a_thing_on_the_table_wherever_its_joints_are_in_the_tube(double fraction, bool box)
    {
        Tube w = Oracle.LetterW;
        Robot robot = Robot.Fr3() with { Tool = [0, 0, 0.1] };
        var mechanics = new Mechanics(robot);
        Vec3 hit = mechanics.ToolAt(w.Box(fraction * w.Duration).Center);
        Obstacle thing = box ? Obstacle.Box([hit.X, hit.Y, hit.Z - 0.08], [0.02, 0.02, 0.1])
            : Obstacle.Sphere([hit.X, hit.Y, hit.Z], 0.02);
        Tube clear = Adapter.Adapt(w, new AdaptOptions { Obstacles = [thing], Robot = robot, Clearance = 0.005 }).Made();

        double least = double.PositiveInfinity;
        foreach ((double[] center, double[] half) in Oracle.Times(clear.Duration, 1000).Select(time => clear.Box(time)))
        {
            for (int corner = 0; corner < 128; corner++)
            {
                Vec3 tool = mechanics.ToolAt([.. center.Select((x, joint) => x + ((corner >> joint & 1) * 2 - 1) * half[joint])]);
                least = Math.Min(
                    least, Oracle.Gap([tool.X, tool.Y, tool.Z], [0, 0, 0], thing.Center, thing.HalfExtents) - thing.Radius);
            }
        }

        Oracle.Note($"gap {least:F4} m, {clear.Duration:F2} s");
        Assert.InRange(least, 0.005, 0.04);
        Assert.InRange(
            Oracle.Apart(clear.Box(0.9 * clear.Duration).Center, w.Box(w.Duration - 0.1 * clear.Duration).Center), 0, 1e-9);
        Oracle.AssertRuns(clear, robot);
    }

    [Fact]
    public void A_box_of_joints_is_never_called_clear_when_a_pose_in_it_is_not()
    {
        var random = new SeededRandom(3);
        var mechanics = new Mechanics(Robot.Fr3());
        int clear = 0;
        for (int trial = 0; trial < 300; trial++)
        {
            double size = Math.Exp(random.Uniform(-4, 0));
            double[] center = [.. Enumerable.Range(0, 7).Select(_ => random.Uniform(-2, 2))],
                half = [.. center.Select(_ => size * random.Uniform())];
            Vec3 at = mechanics.ToolAt(center) + (0.05 + 2 * size) * random.Direction();
            double nearest = Enumerable.Range(0, 400).Min(_ =>
                (mechanics.ToolAt([.. center.Zip(half, (x, h) => x + h * Math.Clamp(random.Uniform(-3, 3), -1, 1))])
                    - at).Length);
            var keepout = new ToolKeepout(Obstacle.Sphere([at.X, at.Y, at.Z], 0.01), Robot.Fr3(), [0, 1, 2, 3, 4, 5, 6]);

            Assert.False(keepout.IsClear(center, half, nearest - 0.01));
            clear += keepout.IsClear(center, half, 0.85 * nearest - 0.01) ? 1 : 0;
        }

        Assert.InRange(clear, 270, 300);
    }

    private static TubeChange Avoid(Tube tube, params Obstacle[] obstacles) =>
        Adapter.Adapt(tube, new AdaptOptions { Obstacles = [.. obstacles] });

    private static void AssertUnchangedBeyond(Tube before, Tube after, Obstacle obstacle, double distance) => Assert.All(
        Oracle.Times(before.Duration, 600).Where(time => Oracle.Apart(before.Box(time).Center, [.. obstacle.Center]) > distance),
        time => Assert.InRange(
            Oracle.Apart(before.Box(time).Center, after.Box(time).Center)
                + Oracle.Apart(before.Box(time).HalfWidth, after.Box(time).HalfWidth), 0, 1e-9));
}
