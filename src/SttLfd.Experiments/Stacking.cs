using SttLfd.Adaptation;
using SttLfd.Demonstrations;
using SttLfd.Learning;
using SttLfd.Numerics;
using SttLfd.Robots;

namespace SttLfd.Experiments;

/// <summary>Three cubes on a table, and generated demonstrations of putting the second and the third on the first.</summary>
internal static class Stacking
{
    /// <summary>A cube's side, and the height of the table above the arm's base [m].</summary>
    public const double Side = 0.047, Table = 0.0235;

    public static ImmutableArray<string> Cubes { get; } = ["cube1", "cube2", "cube3"];

    public static LearnOptions Options { get; } =
        new() { Objects = [.. Cubes.Select(name => new TaughtObject(name) { Symmetry = 4 })] };

    /// <summary>An FR3 with the Franka Hand, and the efforts that suit a real one.</summary>
    public static Robot Arm { get; } = Robot.Fr3() with
    {
        Tool = [0, 0, 0.1034],
        ToolRotation = [0, 0, -Math.PI / 4],
        EffortLimit = [20, 20, 20, 20, 12, 12, 12],
    };

    /// <summary>The cubes in front of the arm, at any yaw and over 0.2 m apart.</summary>
    public static Pose[] Layout(SeededRandom random)
    {
        while (true)
        {
            Pose[] cubes = [.. Cubes.Select(_ => new Pose(
                new Vec3(random.Uniform(0.35, 0.6), random.Uniform(-0.3, 0.3), Table + Side / 2),
                Rotation.Exp(random.Uniform(-Math.PI, Math.PI) * Vec3.UnitZ)))];
            if (cubes.Index().All(cube => (cube.Item.Position - cubes[(cube.Index + 1) % cubes.Length].Position).Length > 0.2))
            {
                return cubes;
            }
        }
    }

    public static ObjectPose[] Places(Pose[] cubes) =>
        [.. Cubes.Zip(cubes, (name, cube) => new ObjectPose(name, cube.Numbers()))];

    /// <summary>
    /// Each with a layout of its own: the tool's pose, a gripper that is 1 when open and −1 when closed, the cubes.
    /// </summary>
    public static Demonstration[] Demonstrations(int seed, int count = 5) => [.. Enumerable.Range(0, count)
        .Select(index => Demonstrate(Text.Inv($"generated_{index:00}"), new SeededRandom(seed, index)))];

    private static Demonstration Demonstrate(string name, SeededRandom random)
    {
        const double Rate = 50, Hover = 0.24, Drop = 0.002;
        Pose[] cubes = Layout(random);
        Vec3 Scatter(double size) => size * new Vec3(random.Normal(), random.Normal(), random.Normal());
        List<(double Time, Vec3 Place, double Yaw, double Gripper)> keys = [(0, new Vec3(0.45, 0, 0.35) + Scatter(0.01), 0, 1)];
        void Go(double seconds, Vec3 place, double yaw, double gripper) =>
            keys.Add((keys[^1].Time + seconds * random.Uniform(0.85, 1.15), place, yaw, gripper));
        foreach ((int cube, double height) in new[] { (1, 0), (0, Side + Drop), (2, 0), (0, 2 * Side + Drop) })
        {
            Vec3 place = cubes[cube].Position + height * Vec3.UnitZ + Scatter(0.0007);
            double yaw = Math.IEEERemainder(cubes[cube].Orientation.Log().Z, Math.PI / 2) + 0.01 * random.Normal();
            double before = keys[^1].Gripper;
            Go(1.8, place with { Z = Hover } + Scatter(0.004), yaw, before);
            Go(1.2, place, yaw, before);
            Go(0.3, place, yaw, before);
            Go(0.6, place, yaw, -before);
            Go(1.0, place with { Z = Hover } + Scatter(0.004), yaw, -before);
        }

        Go(1.5, keys[0].Place + Scatter(0.01), 0, 1);
        double[] Row(double time)
        {
            int next = keys.FindIndex(key => key.Time > time);
            (double Time, Vec3 Place, double Yaw, double Gripper) from = keys[next - 1];
            (double Time, Vec3 Place, double Yaw, double Gripper) to = keys[next];
            double along = Polynomial.Ease((time - from.Time) / (to.Time - from.Time));
            Rotation down = Rotation.Exp(double.Lerp(from.Yaw, to.Yaw, along) * Vec3.UnitZ) * Rotation.Exp(Math.PI * Vec3.UnitX);
            var tool = new Pose(from.Place + along * (to.Place - from.Place) + Scatter(5e-5), Rotation.Exp(Scatter(1e-4)) * down);
            return [.. tool.Numbers(), to.Gripper, .. cubes.SelectMany(cube => cube.Numbers())];
        }

        double[] times = [.. Enumerable.Range(0, (int)(keys[^1].Time * Rate)).Select(sample => sample / Rate)];
        string[] ofCubes = [.. Cubes.SelectMany(cube => ObjectColumns.Parts.Select(part => $"{cube}.{part}"))];
        return new Demonstration(
            name, Space.Named([.. ObjectColumns.Parts, "gripper", .. ofCubes]), times, [.. times.Select(Row)]);
    }
}
