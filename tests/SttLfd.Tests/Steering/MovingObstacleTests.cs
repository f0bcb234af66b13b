using SttLfd.Control;
using SttLfd.Geometry;
using SttLfd.Numerics;
using SttLfd.Robots;
using SttLfd.Simulation;
using static SttLfd.Tests.Steering.Cell;

namespace SttLfd.Tests.Steering;

public class MovingObstacleTests
{
    private static readonly ControllerSpec Spec = Swing().Tuned(Arm);

    private static CancellationToken Token => TestContext.Current.CancellationToken;

    [Fact]
    public void The_pieces_contain_every_link_and_stand_out_little()
    {
        (int Link, Shape Shape)[] pieces =
            [.. LinkCover.Of(Arm, 24).Select(box => (box.Link, Shape.Box(box.Pose, box.HalfExtents, box.Radius)))];
        ImmutableArray<LinkShape> parts = RobotShapes.Of(Arm);
        var random = new SeededRandom(1);
        foreach (LinkShape part in parts.Where(part => part.Link >= 0))
        {
            for (int draw = 0; draw < 2000; draw++)
            {
                Vec3 one = part.Shape.Support(random.Direction()), other = part.Shape.Support(random.Direction());
                Vec3 point = one + draw % 2 * random.Uniform() * (other - one);
                Assert.Contains(pieces, piece => piece.Link == part.Link && piece.Shape.BoundTo(point) <= 1e-9);
            }
        }

        double excess = pieces.Max(piece => Enumerable.Range(0, 100).Select(_ => piece.Shape.Support(random.Direction()))
            .Max(point => parts.Where(part => part.Link == piece.Link)
                .Min(part => ShapeDistance.FromCore(part.Shape, point) - part.Shape.Rounding)));
        Assert.InRange(excess, 0, 0.065);
    }

    [Fact]
    public void A_table_that_the_fingers_skim_holds_nothing_up()
    {
        double top = Tool(Pose(0)).Origin.Z - 0.03;
        ControllerSpec narrow = Swing().WithLambda(0.25).Tuned(Arm);
        Run run = Simulator.Run(narrow, new() { Obstacles = [MovingObstacle.Box([0.9, 0, 0], [0.5, 1, top])] }, Token);
        Assert.True(run.Succeeded);
        Assert.InRange(run.Encounter!.Distances.Min(), 0.01, 0.025);
        Assert.All(run.Encounter.Yieldings, yielding => Assert.Equal(Yielding.None, yielding));
    }

    /// <summary>Set STT_SCENES for more.</summary>
    [Fact]
    public void No_link_is_hit_with_a_good_status_by_seeded_balls_that_are_aimed_at_it()
    {
        int count = int.TryParse(Environment.GetEnvironmentVariable("STT_SCENES"), out int asked) ? asked : 5;
        int finished = 0, hit = 0;
        var arm = new ArmClearance(Arm);
        for (int seed = 0; seed < count; seed++)
        {
            var random = new SeededRandom(seed, 5);
            (MovingObstacle ball, double radius) = Aimed(arm, random);
            Run run = Simulator.Run(Spec, new() { Obstacles = [ball], Avoidance = new() { Patience = 6 } }, Token);
            double until = run.BlockedAt ?? double.PositiveInfinity;
            for (int step = 0; step < run.Steps && run.Time(step) < until; step += 10)
            {
                arm.SetPose(run.Position(step));
                Vec3 center = run.Encounter!.CenterAt(step, 0);
                Assert.All(arm.Shapes.Index().Where(part => part.Item.Link >= 0), part => Assert.True(
                    ShapeDistance.FromCore(part.Item.Shape, arm.FrameOf(part.Index).Inverse() * center)
                        > part.Item.Shape.Rounding + radius,
                    $"Seed {seed}"));
            }

            Assert.True(run.Collision is not { Warned: false }, $"Seed {seed}");
            finished += run.Finished && run.BlockedAt is null ? 1 : 0;
            hit += run.Collision is null ? 0 : 1;
        }

        Adaptation.Oracle.Note($"Of {count}: {finished} finished, {hit} hit while stopping.");
        Assert.True(finished >= count / 2, $"Only {finished} of {count} finished.");
    }

    [Fact]
    public void The_simulator_names_a_link_that_is_hit_far_from_the_tool()
    {
        Run run = Simulator.Run(Spec, new() { Obstacles = [MovingObstacle.Sphere([0, 0, 0.5], 0.05)] }, Token);
        Assert.Contains("link", run.Collision!.Link);
        Assert.Equal(0, run.BlockedAt);
    }

    [Fact]
    public void A_step_among_obstacles_near_the_links_allocates_nothing()
    {
        var controller = new Controller(Spec);
        controller.Avoid();
        double[] position = Pose(-0.9), still = new double[7], command = new double[7];
        MovingObstacle[] obstacles = [MovingObstacle.Sphere([0.4, -0.1, 0.55], 0.05, [0, 0.01, 0])];
        long before = 0;
        for (int step = 0; step < 400; step++)
        {
            before = step == 200 ? GC.GetAllocatedBytesForCurrentThread() : before;
            controller.SetObstacles(obstacles);
            controller.Step(step * 1e-3, position, still, command);
        }

        Assert.Equal(before, GC.GetAllocatedBytesForCurrentThread());
    }

    [Fact]
    public void A_controller_with_a_scene_only_waits()
    {
        ControllerSpec spec = Swing().Tuned(Arm with { Scene = SceneOf(Shape.Plane(default, Vec3.UnitZ)) });
        Run run = Simulator.Run(spec, new() { Obstacles = [MovingObstacle.Sphere([0.65, 0, 0.25], 0.04, [0.08, 0, 0])] }, Token);
        Assert.True(run.Succeeded);
        Assert.Equal(0, run.Encounter!.MostAside);
        Assert.Throws<InputException>(() => new Controller(spec).Avoid(new() { GiveWay = 0.1 }));
    }

    /// <summary>It would meet the forearm, the wrist or the hand on the way, and passes clear of where the arm starts.</summary>
    private static (MovingObstacle Ball, double Radius) Aimed(ArmClearance arm, SeededRandom random)
    {
        while (true)
        {
            double time = random.Uniform(1.5, 3), radius = random.Uniform(0.02, 0.06);
            arm.SetPose(Spec.Tube.At(time).Center);
            int shape = 5 + random.Index(arm.Shapes.Length - 5);
            Vec3 velocity = random.Uniform(0.05, 0.15) * random.Direction();
            Vec3 start = arm.FrameOf(shape) * arm.Shapes[shape].Shape.Center - time * velocity;
            if (Spec.Tube.Poses(2).Take(1).Least(SceneOf(Shape.Hull([start, start + 10 * velocity], radius))) > 0.06)
            {
                return (MovingObstacle.Sphere([start.X, start.Y, start.Z], radius, [velocity.X, velocity.Y, velocity.Z]), radius);
            }
        }
    }
}
