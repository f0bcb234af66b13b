using SttLfd.Adaptation;
using SttLfd.Control;
using SttLfd.Geometry;
using SttLfd.Numerics;
using SttLfd.Robots;
using SttLfd.Simulation;
using SttLfd.Tests.Adaptation;
using SttLfd.Tubes;
using static SttLfd.Tests.Steering.Cell;

namespace SttLfd.Tests.Steering;

public sealed class SceneAdaptTests : IDisposable
{
    private const string Fr3 = "--robot fr3 --tool 0,0,0.1034 --tool-rpy 0,0,-0.785398 --effort-limit 20,20,20,20,12,12,12";

    private readonly Scratch _scratch = new();

    private static CancellationToken Token => TestContext.Current.CancellationToken;

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public void An_elbow_gives_way_and_the_tool_keeps_its_path()
    {
        Tube tube = OutAndBack();
        Scene scene = SceneOf(AtTheElbow(Pose(0.6)));
        Assert.True(tube.Poses().Least(scene) < -0.005);
        Tube steered = Adapt(tube, scene).Made();
        Assert.True(steered.Poses().Least(scene) > 0.012);
        Assert.True(MostToolMove(tube, steered) < 1e-5);
        Oracle.AssertC2(steered);
    }

    [Fact]
    public void What_adapt_calls_clear_passes_check_after_tune()
    {
        Files.WriteTube(_scratch["a.json"], OfTool(Swing()));
        _scratch.Write("scene.json", """{"boxes": [{"center": [0.65, 0, 0.2], "half_extents": [0.05, 0.05, 0.05]}]}""");
        Assert.True(Swing().Poses().Least(SceneOf(Box(0.65, 0, 0.2, 0.05))) < 0);
        double promised = (double)Run($"adapt a.json {Fr3} --scene scene.json -o b.json --json").Expect().Json["clearance_mm"]!;
        Run($"tune b.json {Fr3} --scene scene.json -o c.json").Expect();
        Assert.True((double)Run("check c.json --json").Expect().Json["clearance_mm"]! > 0);
        Assert.Contains("Give that --scene again", Run($"tune b.json {Fr3} -o d.json").Expect().Errors);
        ControllerSpec spec = Files.ReadController(_scratch["c.json"]);
        Assert.InRange(promised, 5, 1e3 * Simulator.Run(spec, new(), Token).Poses().Least(spec.Scene!) + 0.5);
    }

    [Fact]
    public void A_tube_of_the_tool_keeps_the_joints_that_cleared_it_through_a_file()
    {
        Tube tube = OfTool(OutAndBack());
        Robot arm = Arm with { Posture = [.. Pose(-0.4)] };
        Shape ball = AtTheElbow(tube.Tuned(arm).JointTube.At(2).Center);
        Assert.True(tube.Tuned(arm).JointTube.Poses().Least(SceneOf(ball)) < 0);
        Assert.True(tube.Tuned(arm with { Scene = SceneOf(ball) }).JointTube.Poses().Least(SceneOf(ball)) > 0.012);

        var options = new AdaptOptions
        {
            Robot = arm,
            ToolObstacles = [Obstacle.Sphere([ball.Center.X, ball.Center.Y, ball.Center.Z], 0.03)]
        };
        Files.WriteTube(_scratch["a.json"], Adapter.Adapt(tube, options, null, Token).Made());
        Tube read = Files.ReadTube(_scratch["a.json"]);
        Assert.Equal(tube.Center.Values, read.Center.Values);
        Assert.True(Simulator.Run(read.Tuned(arm), new(), Token).Poses().Least(SceneOf(ball)) > 0.008);
        Assert.Throws<InputException>(() => Joiner.Join(read, read));
    }

    [Fact]
    public void A_box_for_the_tool_is_missed_by_the_hand_and_by_the_clearance()
    {
        // The tool point passes 8 cm below it, and the hand goes through.
        var options = new AdaptOptions
        {
            Robot = Arm,
            ToolObstacles = [Obstacle.Box([0.72, 0, 0.34], [0.04, 0.04, 0.04])],
            Clearance = 0.01
        };
        Scene scene = SceneOf(Box(0.72, 0, 0.34, 0.04));
        Assert.True(Swing().Poses().Least(scene) < 0);
        Tube steered = Adapter.Adapt(Swing(), options, null, Token).Made();
        Assert.True(Simulator.Run(steered.Tuned(Arm), new(), Token).Poses().Least(scene) > 0.01);
    }

    [Fact]
    public void A_grasp_stays_and_a_thing_on_it_is_refused_by_name()
    {
        // Two swings with a grasp at rest between them.
        Tube plain = MadeTubes.From(7, 6, (joint, s) =>
            Pose(1.8 * s - 0.9 - 1.8 * Math.Sin(2 * Math.Tau * s) / (2 * Math.Tau))[joint], (_, _) => 0.02);
        var tube = new Tube(plain.Space, plain.Center, plain.Sigma, [1], plain.Timing,
            channels: new(["gripper"], Spline.Monotone([0, 0.499, 0.501, 1], [1, 1, -1, -1])));
        Tube steered = Adapt(tube, SceneOf(Box(0.65 * Math.Cos(0.4), 0.65 * Math.Sin(0.4), 0.2, 0.03))).Made();
        Vec3 AtGrasp(Tube which) => Tool(which.At(which.Timing.TimeOf(0.5)).Center).Origin;
        Assert.True((AtGrasp(steered) - AtGrasp(tube)).Length < 1e-5);
        Assert.True(MostToolMove(tube, steered) > 0.02);

        Assert.Matches("finger.* touches 'thing 0' .* a grasp or a release must stay",
            Adapt(tube, SceneOf(Box(0.65, 0, 0.2, 0.03))).Refusal);

        // Without its gripper, nothing says that the rest is a grasp.
        Tube slow = plain.With("", timing: PhaseMap.Even(10));
        Assert.Contains("where it rests", string.Concat(Adapt(slow, SceneOf(Box(0.65, 0, 0.2, 0.03))).Warnings));
    }

    [Fact]
    public void A_table_that_the_fingers_skim_changes_nothing()
    {
        Tube tube = Swing();
        double lowest = tube.Poses(2).Least(SceneOf(Shape.Box(Frame.At(new(0.9, 0, -0.1)), new(0.6, 1, 0.1))));
        Scene table = SceneOf(Shape.Box(Frame.At(new(0.9, 0, 0)), new(0.5, 1, Tool(Pose(0)).Origin.Z - 0.025)));
        Assert.InRange(tube.Poses().Least(table), 0.008, Math.Min(0.02, lowest));
        Assert.Equal(tube.Center.Values, Adapt(tube, table).Made().Center.Values);
    }

    [Theory]
    [InlineData(0.4, -0.5, 0.3, 0.1, "the start must stay")]
    [InlineData(0, 0, 0.05, 0.05, "which no joint moves")]
    public void What_nothing_can_move_is_refused(double x, double y, double z, double half, string cause) =>
        Assert.Contains(cause, Adapt(Swing(), SceneOf(Box(x, y, z, half))).Refusal);

    [Fact]
    public void A_wall_from_the_floor_to_beyond_the_arm_s_reach_has_no_way_round()
    {
        Scene wall = SceneOf(Shape.Box(Frame.At(new(1.18, 0, 0.5)), new(1, 0.005, 2)));
        Assert.StartsWith("No way round 'thing 0' was found", Adapt(Swing(-1.2, 1.2), wall).Refusal);
    }

    [Fact]
    public void A_mobile_base_with_a_shape_goes_round_a_post()
    {
        Scene post = SceneOf(Shape.Cylinder(Frame.At(new(1, 0.05, 0.5)), 0.1, 0.5));
        Robot robot =
            Robot.Omni() with { Attached = [new("body", Shape.Cylinder(Frame.At(new(0, 0, 0.2)), 0.2, 0.15))], Scene = post };
        Tube steered = Adapter.Adapt(Oracle.Line([0, 0], [2, 0], 60), new() { Robot = robot }, null, Token).Made();
        Assert.True(steered.Poses().Min(at => double.Hypot(at[0] - 1, at[1] - 0.05)) > 0.31);
    }

    [Fact]
    public void The_way_between_joined_skills_goes_round_and_the_skills_stay()
    {
        Tube first = Swing(-1.1, -0.7, 1.5), second = Swing(0.7, 1.1, 1.5);
        Scene scene = SceneOf(Box(0.65, 0, 0.22, 0.06));
        Tube direct = Joiner.Join(first, second).Made();
        Assert.True(direct.Poses().Least(scene) < 0);
        Tube joined = Joiner.JoinInScene([first, second], Arm with { Scene = scene }, null, Token).Made();
        Assert.True(joined.Poses().Least(scene) > 0.012);
        foreach (double phase in (double[])[0, 0.7 / direct.Duration, 1.5 / direct.Duration, 1 - 1.5 / direct.Duration, 1])
        {
            Assert.True(Oracle.Apart(At(direct, phase), At(joined, phase)) < 1e-5);
        }
    }

    [Fact]
    public void The_way_between_joined_controllers_is_clear_of_what_either_carries()
    {
        Scene scene = SceneOf(Box(0.65, 0, 0.1, 0.04));
        Robot empty = Arm with { Scene = scene }, loaded = empty with { Attached = [new("rod", Box(0, 0, 0.17, 0.03))] };
        Files.WriteController(_scratch["a.json"], Swing(-1.1, -0.7, 1.5).Tuned(empty));
        Files.WriteController(_scratch["b.json"], Swing(0.7, 1.1, 1.5).Tuned(loaded));
        Assert.True(Swing().Poses().Least(scene) > 0.02 && Swing().Poses().Least(scene, loaded) < 0);
        Run("join a.json b.json -o job.json").Expect();
        Assert.True(Files.ReadTube(_scratch["job.json"]).Poses().Least(scene, loaded) > 0.005);
    }

    [Fact]
    public void A_controller_keeps_clear_of_its_scene_when_its_object_is_placed_anew()
    {
        Tube plain = OfTool(Swing(-0.9, 0));
        Vec3 cup = Tool(Pose(0)).Origin, there = Tool(Pose(0.8)).Origin;
        Tube tube = plain.WithOrigin(plain.Origin with
        {
            Objects =
                new([new("cup", new(cup, Rotation.Identity), 1, default)], [new(Visit.Fixed, 0, 0.1, 0.1), new(0, 0.9, 1, 1)]),
        });
        ObjectPose[] place = [new("cup", [there.X, there.Y, there.Z])];
        ControllerSpec blind = Adapter.Place(tube.Tuned(Arm), place, Token);
        Vec3 onTheWay = Tool(At(blind.JointTube, 0.62)).Origin;
        Scene scene = SceneOf(Shape.Sphere(onTheWay - 0.02 * Vec3.UnitZ, 0.03));
        Assert.True(blind.JointTube.Poses().Least(scene) < 0);

        ControllerSpec placed = Adapter.Place(tube.Tuned(Arm with { Scene = scene }), place, Token);
        Assert.NotNull(placed.Scene);
        Assert.True(Simulator.Run(placed, new(), Token).Poses().Least(scene) > 0.005);
        Assert.True((Tool(At(placed.JointTube, 1)).Origin - there).Length < 1e-3);

        // During a run, the cup may move away from a post that stands beside it, but not into it.
        var running = new Controller(tube.Tuned(Arm with { Scene = SceneOf(Shape.Sphere(cup + 0.07 * Vec3.UnitX, 0.02)) }));
        Assert.Equal(Correction.OutOfReach, running.CorrectObject("cup", [cup.X + 0.06, cup.Y, cup.Z]));
        Assert.Equal(Correction.Followed, running.CorrectObject("cup", [cup.X - 0.06, cup.Y, cup.Z]));

        // Nor may it move so that the way to it meets a post.
        Vec3 passed = Tool(Pose(-0.25)).Origin;
        Scene post = SceneOf(Shape.Sphere(passed + 0.07 * Vec3.UnitX, 0.02));
        var passing = new Controller(tube.Tuned(Arm with { Scene = post }));
        Assert.True(passing.Spec.JointTube.Poses().Least(post) > 0.01);
        Assert.Equal(Correction.OutOfReach, passing.CorrectObject("cup", [cup.X + 0.06, cup.Y, cup.Z]));
        Assert.Equal(Correction.Followed, passing.CorrectObject("cup", [cup.X - 0.06, cup.Y, cup.Z]));
        Assert.Contains("--scene", Assert.Throws<InputException>(
            () => Adapter.Adapt(placed.Tube, new() { Objects = [.. place] }, null, Token)).Message);
    }

    private static double[] At(Tube tube, double phase) => tube.At(tube.Timing.TimeOf(phase)).Center;

    private static TubeChange Adapt(Tube tube, Scene scene) =>
        Adapter.Adapt(tube, new() { Robot = Arm with { Scene = scene } }, null, Token);

    private static double MostToolMove(Tube one, Tube other) =>
        UniformSeries.Even(0, 1, 301).Max(phase => (Tool(At(one, phase)).Origin - Tool(At(other, phase)).Origin).Length);

    private Outcome Run(string line) =>
        Stt.Run([.. line.Split(' ').Select(word => word.EndsWith(".json", StringComparison.Ordinal) ? _scratch[word] : word)]);
}
