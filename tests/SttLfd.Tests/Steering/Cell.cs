using SttLfd.Demonstrations;
using SttLfd.Geometry;
using SttLfd.Numerics;
using SttLfd.Robots;
using SttLfd.Tubes;

namespace SttLfd.Tests.Steering;

/// <summary>
/// An FR3 with its hand, short motions for it, and distances by brute force: pose by pose, with no bound and no search.
/// </summary>
internal static class Cell
{
    public static Robot Arm { get; } =
        Robot.Fr3() with
        {
            Tool = [0, 0, 0.1034],
            ToolRotation = [0, 0, -Math.PI / 4],
            EffortLimit = [20, 20, 20, 20, 12, 12, 12]
        };

    /// <summary>The hand points down, 0.65 m out and 0.22 m up.</summary>
    public static double[] Pose(double turn) => [turn, 0.4, 0, -1.8, 0, 2.2, Math.PI / 4];

    /// <summary>The first joint turns, and the others stand.</summary>
    public static Tube Swing(double from = -0.9, double to = 0.9, double duration = 4) => MadeTubes.From(
        7, duration, (joint, s) => Pose(double.Lerp(from, to, MadeTubes.Ease(s)))[joint], (_, _) => 0.04);

    /// <summary>Out to a turn of 0.6 rad, and back.</summary>
    public static Tube OutAndBack() =>
        MadeTubes.From(7, 4, (joint, s) => Pose(-0.4 + Math.Pow(Math.Sin(Math.PI * s), 2))[joint], (_, _) => 0.04);

    /// <summary>A ball that the elbow enters by a centimetre at the pose in which <see cref="OutAndBack"/> turns back.</summary>
    public static Shape AtTheElbow(double[] pose)
    {
        var arm = new ArmClearance(Arm);
        arm.SetPose(pose);
        var ahead = new Vec3(-Math.Sin(0.6), Math.Cos(0.6), 0);
        int elbow = arm.Shapes.Index().First(part => part.Item.Link == 2).Index;
        return Shape.Sphere(arm.Shapes[elbow].Shape.Placed(arm.FrameOf(elbow)).Support(ahead) + 0.02 * ahead, 0.03);
    }

    /// <summary>The same motion as a tube of the tool's pose.</summary>
    public static Tube OfTool(Tube joints)
    {
        Rotation mean = Rotation.FromMatrix(Tool(joints.At(joints.Duration / 2).Center).Axes);
        double Value(int axis, double s)
        {
            Frame tool = Tool(joints.At(s * joints.Duration).Center);
            return axis < 3 ? tool.Origin[axis] : (mean.Inverse * Rotation.FromMatrix(tool.Axes)).Log()[axis - 3];
        }

        Tube plain = MadeTubes.From(6, joints.Duration, Value, (axis, _) => axis < 3 ? 0.015 : 0.08);
        var space = new Space(
        [
            new("x", "m"), new("y", "m"), new("z", "m"),
            .. "xyz".Select(name => new Axis($"r{name}", "rad", AxisKind.Rotation)),
        ]);
        return new Tube(space, plain.Center, plain.Sigma, [1], plain.Timing, meanRotation: mean);
    }

    public static Frame Tool(ReadOnlySpan<double> position)
    {
        var arm = new ChainKinematics(Arm.Chain!);
        arm.SetPose(position);
        return arm.Tip * Arm.Validated().ToolFrame;
    }

    public static Scene SceneOf(params Shape[] shapes) =>
        new(shapes.Select((shape, index) => new SceneObstacle($"thing {index}", shape)));

    public static Shape Box(double x, double y, double z, double half) =>
        Shape.Box(Frame.At(new(x, y, z)), new(half, half, half));

    public static IEnumerable<double[]> Poses(this Tube joints, int count = 1000) =>
        UniformSeries.Even(0, joints.Duration, count).Select(time => joints.At(time).Center);

    public static IEnumerable<double[]> Poses(this SttLfd.Simulation.Run run) =>
        Enumerable.Range(0, run.Steps / 4).Select(step => run.Position(4 * step).ToArray());

    /// <summary>The least distance from a scene, or from itself if it touches [m].</summary>
    public static double Least(this IEnumerable<double[]> poses, Scene scene, Robot? robot = null)
    {
        var arm = new ArmClearance(robot ?? Arm, scene);
        return poses.Min(pose =>
        {
            arm.SetPose(pose);
            return Math.Min(arm.ToScene().Distance, arm.ToSelf(0).Distance);
        });
    }

    /// <summary>
    /// A turned box of up to 12 cm that reaches up to 2 cm into a link at some time, and is clear of both ends.
    /// </summary>
    public static Scene BoxInTheWay(Tube joints, SeededRandom random)
    {
        var arm = new ArmClearance(Arm);
        while (true)
        {
            arm.SetPose(joints.At(random.Uniform(0.1, 0.9) * joints.Duration).Center);
            int shape = 2 + random.Index(arm.Shapes.Length - 2);
            Vec3 outward = random.Direction(), half =
                new(random.Uniform(0.01, 0.06), random.Uniform(0.01, 0.06), random.Uniform(0.01, 0.06));
            Shape box = Shape.Box(new Frame(Rotation.Exp(2 * random.Direction()).ToMatrix(), default), half);
            Vec3 touch = arm.Shapes[shape].Shape.Placed(arm.FrameOf(shape)).Support(outward) - random.Uniform(0, 0.02) * outward;
            Scene scene = SceneOf(box.Placed(Frame.At(touch - box.Support(-outward))));
            if (joints.Poses(2).Least(scene) > 0.03)
            {
                return scene;
            }
        }
    }
}
