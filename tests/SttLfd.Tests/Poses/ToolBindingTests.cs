using System.Globalization;
using System.Text;
using SttLfd.Adaptation;
using SttLfd.Control;
using SttLfd.Demonstrations;
using SttLfd.Formats;
using SttLfd.Numerics;
using SttLfd.Robots;
using SttLfd.Simulation;
using SttLfd.Storage;
using SttLfd.Tubes;

namespace SttLfd.Tests.Poses;

/// <summary>In which frame, with which point and in which posture an arm follows a tube of its tool.</summary>
public sealed class ToolBindingTests : IDisposable
{
    // Pinocchio's pose of one link in another, for the first row of a trace; and the lowest of the joints in all of it.
    private const string Oracle = """
        import sys
        import numpy as np, pinocchio as pin
        urdf, trace, parent, child = sys.argv[1:]
        model = pin.buildModelFromUrdf(urdf)
        data, lowest = model.createData(), np.inf
        for row in np.loadtxt(trace, delimiter=",", skiprows=1)[::50][::-1]:
            pin.framesForwardKinematics(model, data, row[1:19:3])
            lowest = min(lowest, *(place.translation[2] for place in list(data.oMi)[1:]))
        pose = data.oMf[model.getFrameId(parent)].inverse() * data.oMf[model.getFrameId(child)]
        print(*pose.translation, *pose.rotation.T.flat, lowest)
        """;

    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Theory]
    [InlineData("base", "tool0", "base", "tool0")]
    [InlineData("/robot1/base_link", "robot1/probe", "base_link", "probe")]
    [InlineData("other_link_base", "my_probe", "base_link", "probe")]
    [InlineData("camera", "probe", "camera", "probe")]
    [InlineData(null, null, "camera", "tool0", "--frame", "camera", "--tip", "tool0")]
    [InlineData("map", "pen", "base", "probe", "--frame", "0,0,0.7,0,0,1,0", "--tip", "probe")]
    public void The_named_link_follows_the_tube_in_the_named_frame(
        string? parent, string? tool, string frame, string link, params string[] options)
    {
        string python = Outside.Python(), urdf = _scratch.Write("arm.urdf", Description()), trace = _scratch["trace.csv"];
        Files.WriteTube(_scratch["tube.json"], Reach(parent, tool));
        Stt.Run(["tune", _scratch["tube.json"], "--robot", urdf, "--armature", "0.1", .. options, "-o", _scratch["a.json"]])
            .Expect();

        // A controller holds no links, and keeps its frame and its tool when it is tuned again.
        Stt.Run("tune", _scratch["a.json"], "-o", _scratch["b.json"]).Expect();
        Stt.Run("simulate", _scratch["b.json"], "--trace", trace).Expect();
        double[] found = Numbers(Stt.Spawn(python, "-c", Oracle, urdf, trace, frame, link));

        Assert.Equal([0.45, -0.1, 0.3, 1, 0, 0, 0, -1, 0, 0, 0, -1], found[..12], (a, b) => Math.Abs(a - b) < 1e-3);
        Assert.InRange(found[12], 0.7, 1);
    }

    [Theory]
    [InlineData("map", "probe", "--frame world")]
    [InlineData("camera_base", "probe", "does not place")]
    [InlineData("l3", "probe", "moves with")]
    [InlineData("base", null, "'tool0' is the bare flange")]
    [InlineData("base", "tool0_controller", "--tool X,Y,Z")]
    [InlineData("base", "l3", "--tool X,Y,Z")]
    public void A_frame_or_a_tool_point_in_doubt_is_asked_for(string parent, string? tool, string message) =>
        Assert.Contains(message, Assert.Throws<InputException>(() => Reach(parent, tool).Tuned(Arm(Description()))).Message);

    [Theory]
    [InlineData("hand", "finger", "a gripper with no tool point")]
    [InlineData("hand_tcp", "finger", null)]
    public void A_gripper_needs_a_tool_point(string hand, string finger, string? message)
    {
        Robot arm = Arm(Description().Replace("tool0", hand).Replace("</robot>", $"""
            <link name='{finger}'/><joint name='slide' type='prismatic'><parent link='{hand}'/><child link='{finger}'/></joint>
            </robot>
            """));
        string? said = Record.Exception(() => ToolBinding.Bound(Reach("base", null), arm))?.Message;

        Assert.Equal(message is null, said is null);
        Assert.Contains(message ?? "", said ?? "");
    }

    [Fact]
    public void The_built_in_FR3_knows_its_hand_and_asks_where_nothing_says()
    {
        Robot fr3 = Robot.Fr3();
        Frame Tool(string? link, Robot robot) => ToolBinding.Bound(Reach("panda_link0", link), robot).ToolFrame;
        static void Near(Frame frame, double z, double yaw) => Assert.InRange(
            (frame.Origin - z * Vec3.UnitZ).Length + (Rotation.FromMatrix(frame.Axes).Log() - yaw * Vec3.UnitZ).Length, 0, 1e-12);

        Assert.Contains("--tool 0,0,0.1034", Assert.Throws<InputException>(() => Tool(null, fr3)).Message);
        Assert.Contains("--tool 0,0,0.1034", Assert.Throws<InputException>(() => Tool("fr3_EE", fr3)).Message);
        Near(Tool("panda_hand_tcp", fr3), 0.1034, -Math.PI / 4);
        Near(Tool("fr3_link8", fr3), 0, 0);
        Near(Tool(null, fr3 with { Tool = [0, 0, 0] }), 0, 0);
        Near(Tool("fr3_hand_tcp", fr3 with { Tool = [0, 0, 0.2] }), 0.2, 0);
        Near(Tool(null, fr3 with { Tool = [0, 0, 0.1034] }), 0.1034, -Math.PI / 4);
        Near(Tool(null, fr3 with { Tool = [0, 0, 0.1034], ToolRotation = [0, 0, 0] }), 0.1034, 0);
    }

    [Theory]
    [InlineData("x,y,z", TaskKind.Position)]
    [InlineData("eef_pos_0,eef_pos_1,eef_pos_2", TaskKind.Position)]
    [InlineData("eef_euler_0,eef_euler_1,eef_euler_2", TaskKind.Joints)]
    [InlineData("axis_0,axis_1,axis_2", TaskKind.Joints)]
    public void Three_axes_that_say_so_are_the_tools_position(string names, TaskKind task) => Assert.Equal(
        task, ToolBinding.WithTask(ToolTubes.Sweep(TaskKind.Position).In(Space.Named(names.Split(','))), Robot.Fr3()).Task);

    [Theory]
    [InlineData(100, "--scale 0.01;")]
    [InlineData(1000, "--scale 0.001;")]
    [InlineData(2.5, "--posture")]
    public void A_path_out_of_reach_gets_no_controller(double scale, string advice)
    {
        Tube tube = ToolTubes.Of(null, 3, s => [scale * 0.45, scale * 0.1 * s, scale * 0.3]);
        Robot flange = Robot.Fr3() with { Task = TaskKind.Position, Tool = [0, 0, 0] };
        string message = Assert.Throws<InputException>(() => tube.Tuned(flange)).Message;

        Assert.Contains("out of the reach", message);
        Assert.Contains(advice, message);
    }

    [Fact]
    public void Moving_obstacles_are_in_the_tubes_frame()
    {
        ControllerSpec spec = Reach("camera", "probe").Tuned(Arm(Description()));
        Vec3 start = new CollisionPoint(spec.Tube, spec.Robot).At(spec.JointTube.At(0).Center);
        Assert.InRange((start - new Vec3(0.45, -0.1, 0.3)).Length, 0, 1e-5);

        // A scenario's robot that says nothing of them takes the controller's frame and tool.
        Assert.True(Simulator.Run(spec, new() { Robot = Arm(Description()) }, TestContext.Current.CancellationToken).Succeeded);
    }

    [Fact]
    public void Tubes_in_different_frames_are_not_coordinated() => Assert.Contains(
        "'left/odom' and 'right/odom'",
        Assert.Throws<InputException>(() => Coordinator.Coordinate(
            [Reach("left/odom", null), Reach(null, null), Reach("/right/odom", null)], 0.1,
            cancellation: TestContext.Current.CancellationToken)).Message);

    [Fact]
    public void Frames_are_stored_and_listed_as_features()
    {
        using var stream = new MemoryStream();
        ControllerFile.Write(stream, Reach("base", "probe").Tuned(Arm(Description())));

        Assert.Equal(new PoseFrames("base", "probe"), ControllerFile.Read(stream.ToArray()).Tube.Origin.Frames);
        Assert.Empty(((string[])["frames", "tube_frame"]).Except(StoredFile.Header(stream.ToArray()).Features!));
    }

    [Theory]
    [InlineData("0 0 0", TaskKind.Pose)]
    [InlineData("0 0 0", TaskKind.Position)]
    [InlineData("3.14159265 0 0", TaskKind.Pose)]
    [InlineData("0 1.5707963 0", TaskKind.Pose)]
    public void A_chosen_posture_keeps_every_joint_on_the_arms_side_of_its_mount(string mounting, TaskKind task)
    {
        Robot arm = Arm(Description(mounting)) with { Task = task, Tool = [0, 0, 0] };
        arm = (arm with { TubeFrame = arm.Links!.Mount.AsPose() }).Validated();
        var kinematics = new ChainKinematics(arm.ChainInTubeFrame());
        var random = new SeededRandom(3);
        for (int trial = 0; trial < 12; trial++)
        {
            double bearing = random.Uniform(-3, 3), radius = random.Uniform(0.35, 0.6), height = random.Uniform(0, 0.1);
            Tube tube = ToolTubes.Of(task == TaskKind.Pose ? ToolTubes.Down : null, 4, s =>
                [radius * Math.Cos(bearing + s / 2), radius * Math.Sin(bearing + s / 2), height + 0.1 * s, 0, 0, 0.2 * s]);
            Tube path = JointPlan.For(tube, arm, ControlLaw.Adaptive, null, TestContext.Current.CancellationToken);
            Assert.All(path.At(0).Center, angle => Assert.InRange(angle, -Math.PI - 0.1, Math.PI + 0.1));
            foreach (double time in UniformSeries.Even(0, 4, 21))
            {
                kinematics.SetPose(path.At(time).Center);
                Assert.InRange((kinematics.Tip.Origin - Vec3.From(tube.At(time).Center)).Length, 0, 1e-3);
                Assert.All(kinematics.JointFrames.ToArray(), joint => Assert.InRange(joint.Origin.Z, -1e-3, 1));
            }
        }
    }

    [Fact]
    public void An_arm_on_a_wall_keeps_its_posture_when_its_controller_is_tuned_again()
    {
        string urdf = _scratch.Write("arm.urdf", Description("0 -1.5707963 0"));
        Files.WriteTube(_scratch["tube.json"], Reach("base_link", "tool0"));
        Stt.Run("tune", _scratch["tube.json"], "--robot", urdf, "--armature", "0.1", "-o", _scratch["a.json"]).Expect();
        Stt.Run("tune", _scratch["a.json"], "--payload", "1", "-o", _scratch["b.json"]).Expect();
        double[] Start(string name) => ControllerFile.Read(File.ReadAllBytes(_scratch[name])).JointTube.At(0).Center;

        Assert.Equal(Start("a.json"), Start("b.json"), (a, b) => Math.Abs(a - b) < 1e-6);
    }

    [Fact]
    public void A_UR5_does_the_recorded_hammer_task_with_its_elbow_up()
    {
        string urdf = Outside.Shared("data/robots/ur5/ur5_robot.urdf"), python = Outside.Python(), trace = _scratch["trace.csv"];
        Stt.Run("learn", Outside.Shared("data/demos/kinova_hammer"), "-o", _scratch["tube.json"]).Expect();
        Stt.Run("simulate", _scratch["tube.json"], "--robot", urdf, "--tip", "tool0", "--trace", trace).Expect();

        // The hammer itself goes 5 cm below the base, and takes the last joint down to its level.
        Assert.InRange(Numbers(Stt.Spawn(python, "-c", Oracle, urdf, trace, "base_link", "tool0"))[12], -0.02, 0.09);
    }

    private static double[] Numbers(Outcome outcome) =>
        [.. outcome.Expect().Output.Split(' ').Select(word => double.Parse(word, CultureInfo.InvariantCulture))];

    private static Tube Reach(string? parent, string? tool)
    {
        Tube tube = ToolTubes.Of(ToolTubes.Down, 2, s => [0.45, 0.1 * s - 0.1, 0.3, 0, 0, 0.1 * s]);
        return tube.WithOrigin(tube.Origin with { Frames = new PoseFrames(parent, tool) });
    }

    private static Robot Arm(string text) =>
        Robot.FromChain(Urdf.Read(new MemoryStream(Encoding.UTF8.GetBytes(text)), armature: [0.1]));

    /// <summary>
    /// Six joints with an offset wrist on a pedestal. 'base' is half a turn from 'base_link', 'camera' is askew, and 'probe' is
    /// pitched by a right angle, where roll and yaw are one.
    /// </summary>
    private static string Description(string mounting = "0 0 0")
    {
        static string Fixed(string parent, string child, string xyz, string rpy) => $"""
            <link name='{child}'/><joint name='to_{child}' type='fixed'><parent link='{parent}'/><child link='{child}'/>
            <origin xyz='{xyz}' rpy='{rpy}'/></joint>
            """;
        string[] places = ["0 0 0.1", "0 0.12 0", "0.42 -0.1 0", "0.4 0 0", "0 0.1 0", "0 0 -0.1"];
        string[] axes = ["0 0 1", "0 1 0", "0 1 0", "0 1 0", "0 0 1", "0 1 0"];
        IEnumerable<string> moving = places.Select((place, at) => $"""
            <link name='l{at + 1}'><inertial><mass value='2'/>
            <inertia ixx='0.02' iyy='0.02' izz='0.02' ixy='0' ixz='0' iyz='0'/></inertial></link>
            <joint name='j{at + 1}' type='revolute'><parent link='{(at == 0 ? "base_link" : $"l{at}")}'/><child link='l{at + 1}'/>
            <origin xyz='{place}'/><axis xyz='{axes[at]}'/><limit lower='-6.2' upper='6.2' effort='100' velocity='3'/></joint>
            """);
        return string.Concat([
            "<robot name='six'><link name='world'/>", Fixed("world", "base_link", "0 0 0.7", mounting),
            Fixed("base_link", "base", "0 0 0", "0 0 3.141592653589793"), Fixed("world", "camera", "0.05 0.1 0.8", "0.3 0.2 1"),
            .. moving, Fixed("l6", "tool0", "0 0.08 0", "-1.5707963267948966 0 0"),
            Fixed("tool0", "probe", "0.02 0 0.1", "0.4 1.5707963267948966 0"), "</robot>"]);
    }
}
