using SttLfd.Demonstrations;
using SttLfd.Learning;
using SttLfd.Numerics;
using SttLfd.Robots;

namespace SttLfd.Experiments;

/// <summary>Generated demonstrations of an FR3 that comes down on a table, wipes 0.3 m with about 10 N, and lifts off.</summary>
internal static class Wiping
{
    public const double Force = 10, Table = 0.2;

    private const double Rate = 100, Friction = 0.3, Noise = 0.3;

    public static ImmutableArray<string> Wrench { get; } = ["fx", "fy", "fz"];

    public static LearnOptions Options { get; } = new() { Wrench = Wrench };

    public static Robot Arm { get; } = Robot.Fr3() with { EffortLimit = [20, 20, 20, 20, 12, 12, 12] };

    /// <summary>The joints, and the force that the flange exerts as a sensor with an offset reads it.</summary>
    public static Demonstration[] Demonstrations(int seed) =>
        [.. Enumerable.Range(0, 6).Select(index => Wipe(Text.Inv($"generated_{index:00}"), new SeededRandom(seed, index)))];

    private static Demonstration Wipe(string name, SeededRandom random)
    {
        Vec3 Scatter(double size) => size * new Vec3(random.Normal(), random.Normal(), random.Normal());
        double pace = random.Uniform(0.9, 1.1), press = Force + 0.4 * random.Normal();
        Vec3 start = new Vec3(0.5, -0.15, Table) + Scatter(0.002).Across(Vec3.UnitZ), offset = Scatter(1);
        double[] joints = [-0.3, 0.3, 0, -2.2, 0, 2.5, 0.5];
        var arm = new InverseKinematics(Fr3Chain.Chain);
        Mat3 down = Mat3.FromRollPitchYaw(Math.PI, 0, -Math.PI / 4);
        double[] times = [.. Enumerable.Range(0, (int)(7.6 * pace * Rate)).Select(sample => sample / Rate)];
        double[][] samples = [.. times.Select(time =>
        {
            double Step(double from, double to) => Polynomial.Ease((time / pace - from) / (to - from));
            Vec3 point = start + new Vec3(0, 0.3 * Step(2.3, 5.3), 0.05 * (1 - Step(0.3, 1.8) + Step(5.8, 7.3)));
            double normal = press * (Step(1.8, 2.2) - Step(5.4, 5.8)), sliding = Step(2.3, 2.5) - Step(5.1, 5.3);
            Vec3 force = new Vec3(0, Friction * normal * sliding, -normal) + offset + Scatter(Noise);
            return arm.Solve(joints, point, down)
                ? (double[])[.. joints.Select(joint => joint + 5e-5 * random.Normal()), force.X, force.Y, force.Z]
                : throw new InvalidOperationException("The table lies outside the arm's reach.");
        })];
        IEnumerable<Axis> axes = Fr3Chain.Chain.JointNames.Select(joint => new Axis(joint, "rad"));
        return new Demonstration(name, new Space(axes.Concat(Wrench.Select(column => new Axis(column)))), times, samples);
    }
}
