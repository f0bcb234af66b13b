using SttLfd.Formats;
using SttLfd.Geometry;
using SttLfd.Numerics;
using SttLfd.Robots;

namespace SttLfd.Tests.Geometry;

public class ArmClearanceTests
{
    private static readonly Robot Fr3 = Robot.Fr3() with { Hand = true };
    private static readonly double[] Home = [0, -0.785, 0, -2.356, 0, 1.571, 0.785];

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void No_pose_of_a_box_is_nearer_than_its_bound(bool withSlide)
    {
        var random = new SeededRandom(3);
        Robot robot = withSlide ? WithSlide(Fr3) : Fr3;
        var arm = new ArmClearance(robot, Boxes(random, 6));
        double tightest = double.PositiveInfinity;
        for (int round = 0; round < 300; round++)
        {
            double size = Math.Exp(random.Uniform(-6, 0));
            double[] middle = Pose(random, robot), radius = [.. middle.Select(_ => size * Math.Pow(random.Uniform(), 3))];
            arm.SetBox(middle, radius);
            double[] bounds = Distances(arm);
            for (int pose = 0; pose < 12; pose++)
            {
                arm.SetPose([.. middle.Select((at, joint) => at + radius[joint] * Math.Clamp(3 * random.Normal(), -1, 1))]);
                foreach ((double bound, double distance) in bounds.Zip(Distances(arm)).Where(pair => pair.Second < 10))
                {
                    // The depth of an overlap is itself only a bound.
                    Assert.True(bound <= Math.Max(distance, 0) + 1e-5, $"Round {round}: {bound} is above {distance}.");
                    tightest = size > 0.1 && distance > 0 ? Math.Min(tightest, distance - bound) : tightest;
                }
            }
        }

        Assert.InRange(tightest, -1e-5, 1e-3);
    }

    [Fact]
    public void The_least_gap_is_that_of_the_nearest_pair_and_costs_no_memory()
    {
        var random = new SeededRandom(4);
        var arm = new ArmClearance(Fr3, Boxes(random, 20));
        for (int round = 0; round < 200; round++)
        {
            double[] pose = Pose(random, Fr3);
            long before = GC.GetAllocatedBytesForCurrentThread();
            arm.SetPose(pose);
            double least = arm.ToScene().Distance;
            arm.ToSelf();
            Assert.True(round == 0 || GC.GetAllocatedBytesForCurrentThread() == before);
            double nearest = Distances(arm)[1..].Min();
            Assert.Equal(Math.Max(nearest, 0), Math.Max(least, 0), 1e-5);
        }
    }

    [Fact]
    public void A_gradient_is_that_of_the_distance()
    {
        var arm = new ArmClearance(Fr3, new([new("ball", Shape.Sphere(new(0.5, 0.3, 0.4), 0.05))]));
        double[] gradient = new double[7];
        arm.SetPose(Home);
        arm.Gradient(arm.ToScene(), gradient);
        double At(int joint, double by)
        {
            arm.SetPose([.. Home.Select((angle, each) => each == joint ? angle + by : angle)]);
            return arm.ToScene().Distance;
        }

        Assert.All(gradient, (slope, joint) => Assert.Equal((At(joint, 1e-3) - At(joint, -1e-3)) / 2e-3, slope, 2e-3));
    }

    [Fact]
    public void A_thin_wall_between_two_samples_is_hit()
    {
        double[][] poses = [[-1, .. Home[1..]], [1, .. Home[1..]]];
        double[] velocity = [2, 0, 0, 0, 0, 0, 0];
        var motion = new SampledMotion(2, 1, step => poses[step], _ => velocity, step => step);
        var wall = new Scene([new("wall", Shape.Box(Frame.At(new(0.31, 0, 0.45)), new(0.01, 1e-4, 0.04)))]);
        var arm = new ArmClearance(Fr3, wall);
        Assert.All(poses, pose =>
        {
            arm.SetPose(pose);
            Assert.True(arm.ToScene().Distance > 0.05);
        });
        Clearance hit = ClearanceSweep.Of(arm.Pairs, motion).Hit!;
        Assert.Equal("wall", hit.Other);
        Assert.InRange(hit.Time, 0.3, 0.5);
    }

    [Fact]
    public void A_sweep_finds_the_least_of_every_instant()
    {
        var random = new SeededRandom(5);
        double[] sizes = [.. Home.Select(_ => random.Uniform(0.1, 0.4))];
        double[] Position(double time) => [.. Home.Select((angle, joint) => angle + sizes[joint] * Math.Sin((1 + joint) * time))];
        double[] Velocity(double time) => [.. sizes.Select((size, joint) => size * (1 + joint) * Math.Cos((1 + joint) * time))];
        var motion = new SampledMotion(201, 0.01, step => Position(step / 100.0), step => Velocity(step / 100.0), step => step);
        int clear = 0;
        for (int round = 0; round < 40; round++)
        {
            var arm = new ArmClearance(Fr3, Boxes(random, 3));
            double least = Enumerable.Range(0, 2001).Min(step =>
            {
                arm.SetPose(Position(step / 1000.0));
                return arm.ToScene().Distance;
            });
            SweptClearance swept = ClearanceSweep.Of(arm.Pairs, motion);
            Assert.Equal(least <= 0, swept.Hit is not null);
            Assert.InRange(swept.Least!.Distance, least > 0 ? least - 1e-3 : -1, Math.Max(least, 0) + 1e-5);
            clear += least > 0 ? 1 : 0;
        }

        Assert.InRange(clear, 5, 35);
    }

    [Fact]
    public void A_base_may_stand_on_its_table_but_not_in_a_box()
    {
        double Gap(Shape obstacle)
        {
            var arm = new ArmClearance(Fr3, new([new("it", obstacle)]));
            arm.SetPose(Home);
            return arm.ToScene().Distance;
        }

        Assert.InRange(Gap(Shape.Plane(default, Vec3.UnitZ)), 0.13, 0.142);
        Assert.InRange(Gap(Shape.Box(Frame.At(new(0.3, 0, -0.05)), new(1, 1, 0.05))), 0.13, 0.142);
        Assert.InRange(Gap(Shape.Plane(new(0, 0, -0.02), Vec3.UnitZ)), 0.015, 0.02);
        Assert.True(Gap(Shape.Sphere(new(-0.1, 0, 0.05), 0.02)) < 0);
    }

    [Theory]
    [InlineData("demos/fr3_stack", "data/*/obs/joint_pos", "fr3/fr3.urdf")]
    [InlineData("demos/fr3_stack_wide", "data/*/obs/joint_pos", "fr3/fr3.urdf")]
    [InlineData("formats/hdf5/fr3_trajectory.h5", "joint_positions", "fr3/fr3.urdf")]
    [InlineData("demos/sawyer_place", "robot.joints", "sawyer/sawyer.urdf")]
    public void No_real_recording_is_called_a_self_collision(string recordings, string signal, string description)
    {
        var options = new ReadOptions
        {
            Signals = [signal],
            Rate = recordings.Contains("stack", StringComparison.Ordinal)
            ? 20 : null
        };
        Robot described = Robot.FromChain(RobotDescription.Read(Outside.Shared("data/robots/" + description)));
        double[][][] runs = [.. Recordings.Read([Outside.Shared("data/" + recordings)], options).Demonstrations
            .Select(run => Enumerable.Range(0, run.Samples)
                .Select(sample => Enumerable.Range(0, 7).Select(axis => run.Values(axis)[sample]).ToArray()).ToArray())];
        foreach (Robot robot in described.Name == "fr3" ? [described, Fr3] : (Robot[])[described])
        {
            var arm = new ArmClearance(robot);
            Assert.NotEmpty(arm.Pairs.Self);
            (double Distance, (string, string) Names) least = runs.SelectMany(run => run).Min(pose =>
            {
                arm.SetPose(pose);
                Gap gap = arm.ToSelf(0.1);
                return gap.Exists ? (gap.Distance, arm.SelfNameOf(gap)) : (0.1, ("", ""));
            });
            Assert.Empty(arm.Pairs.Overlapping);
            Assert.True(least.Distance > 0.003, $"{least}");
        }
    }

    private static Robot WithSlide(Robot robot)
    {
        Chain chain = robot.Chain!;
        Joint slide = chain.Joints[2] with { Kind = JointKind.Prismatic, Lower = -0.2, Upper = 0 };
        return Robot.FromChain(new Chain("sliding", chain.Joints.SetItem(2, slide), chain.Tip) { Shapes = Fr3Shapes.Arm });
    }

    private static double[] Pose(SeededRandom random, Robot robot) =>
        [.. robot.Chain!.Joints.Select(joint => random.Uniform(joint.Lower, joint.Upper))];

    private static Scene Boxes(SeededRandom random, int count) => new(Enumerable.Range(0, count).Select(_ => new SceneObstacle(
        "box",
        Shape.Box(
            new(Rotation.Exp(random.Direction()).ToMatrix(), new Vec3(0, 0, 0.5) + random.Uniform(0.2, 0.6) * random.Direction()),
            new(random.Uniform(0, 0.1), random.Uniform(0, 0.1), random.Uniform(0, 0.1))))));

    /// <summary>To itself, and then of each shape to each obstacle.</summary>
    private static double[] Distances(ArmClearance arm) =>
    [
        arm.ToSelf().Distance,
        .. Enumerable.Range(0, arm.Shapes.Length * arm.Obstacles.Length)
            .Select(pair => arm.ToObstacle(pair / arm.Obstacles.Length, pair % arm.Obstacles.Length).Distance),
    ];
}
