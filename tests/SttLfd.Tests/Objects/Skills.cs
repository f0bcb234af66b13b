using SttLfd.Adaptation;
using SttLfd.Control;
using SttLfd.Demonstrations;
using SttLfd.Experiments;
using SttLfd.Feasibility;
using SttLfd.Learning;
using SttLfd.Numerics;
using SttLfd.Tubes;

namespace SttLfd.Tests.Objects;

/// <summary>Generated tasks among objects.</summary>
internal static class Skills
{
    public const double Radius = 0.06;

    private static readonly Lazy<Tube> LearnedStack = new(() => Learner.Learn(Shown(1), Stacking.Options).Tube);
    private static readonly Lazy<ControllerSpec> TunedStack = new(() => Tuner.Tune(Stack, Stacking.Arm).Spec);

    public static Tube Stack => LearnedStack.Value;

    public static ControllerSpec Stacker => TunedStack.Value;

    public static Demonstration[] Shown(int seed) =>
        [.. Stacking.Demonstrations(seed).Select(one => one.WithChannels("gripper"))];

    public static Tube Placed(this Tube tube, params ObjectPose[] places) =>
        Adapter.Adapt(tube, new AdaptOptions { Objects = [.. places] }).Tube!;

    public static Vec3 PointAt(this Tube tube, double phase) =>
        new(tube.Center.At(phase, 0).Value, tube.Center.At(phase, 1).Value, tube.Axes > 2 ? tube.Center.At(phase, 2).Value : 0);

    /// <summary>
    /// In a plane, with no gripper: from the origin to a plate, one and a half times round it, and on to a fixed end.
    /// </summary>
    public static Demonstration Wipe(int number, double x, double y, double yaw)
    {
        var random = new SeededRandom(number);
        var plate = new Vec3(x, y, 0);
        Vec3 Rim(double angle) => plate + Radius * (1 + angle / 10) * new Vec3(-Math.Cos(yaw + angle), Math.Sin(-yaw - angle), 0);
        Vec3 At(double u) => u switch
        {
            < 1 => MadeTubes.Ease(u) * Rim(0),
            < 3 => Rim(3 * Math.PI * MadeTubes.Ease((u - 1) / 2)),
            _ => Rim(3 * Math.PI) + MadeTubes.Ease(u - 3) * (new Vec3(1.2, 0, 0) - Rim(3 * Math.PI)),
        };
        double[] steps = UniformSeries.Even(0, 4, 400);
        return new Demonstration(
            $"wipe_{number}", Space.Named("x", "y", "plate.x", "plate.y", "plate.yaw"),
            [.. steps.Select(u => u * (2 + 0.1 * number))],
            [.. steps.Select(u => new[] { At(u).X + 1e-4 * random.Normal(), At(u).Y + 1e-4 * random.Normal(), x, y, yaw })]);
    }
}
