namespace SttLfd.Robots;

/// <summary>
/// The limits that Franka publishes, for joints 1 to 7: in libfranka's <c>rate_limiting.h</c>, and in the tables of its
/// "Control Interface Specification and Robot Limits". Breaking one stops the arm with a reflex.
/// </summary>
/// <param name="Speed">[rad/s].</param>
/// <param name="Acceleration">Of velocity and position commands [rad/s²].</param>
/// <param name="Jerk">Of velocity and position commands [rad/s³].</param>
internal sealed record FrankaLimits(double[] Speed, double[] Acceleration, double[] Jerk)
{
    /// <summary>[N·m/s], on every joint of either arm.</summary>
    public const double EffortRate = 1000;

    public static FrankaLimits Panda { get; } = new(
        [2.175, 2.175, 2.175, 2.175, 2.61, 2.61, 2.61],
        [15, 7.5, 10, 12.5, 15, 20, 20],
        [7500, 3750, 5000, 6250, 7500, 10_000, 10_000]);

    public static FrankaLimits Fr3 { get; } = new(
        [2.62, 2.62, 2.62, 2.62, 5.26, 4.18, 5.26], [10, 10, 10, 10, 10, 10, 10], [5000, 5000, 5000, 5000, 5000, 5000, 5000]);

    /// <summary>What both arms keep, for a description that does not show which one it is.</summary>
    public static FrankaLimits Either { get; } = new(
        Panda.Speed, [.. Panda.Acceleration.Zip(Fr3.Acceleration, Math.Min)], [.. Panda.Jerk.Zip(Fr3.Jerk, Math.Min)]);

    /// <summary>The FR3's, before system 5.9. A Panda has none.</summary>
    public static ImmutableArray<SpeedTaper> OlderTapers { get; } =
    [
        new(-2.7501, 2.7501, 6, 0.3), new(-1.7918, 1.7918, 2.585, 0.2), new(-2.9065, 2.9065, 3.5, 0.2),
        new(-3.0481, -0.1458, 4, 0.3), new(-2.8101, 2.8101, 17, 0.35), new(0.54092, 4.5205, 5.5, 0.35),
        new(-3.0196, 3.0196, 17, 0.35),
    ];

    /// <summary>The FR3's from system 5.9 on. The ranges are wider, but at speed most of the limits are a little lower.</summary>
    public static ImmutableArray<SpeedTaper> NewerTapers { get; } =
    [
        new(-2.9007, 2.9007, 6, 0.6599), new(-1.8361, 1.8361, 2.585, 0.2517), new(-2.9007, 2.9007, 3.5, 0.2),
        new(-3.077, -0.1169, 4, 0.3533), new(-2.8763, 2.8763, 17, 0.5757), new(0.4398, 4.6216, 5.5, 0.4878),
        new(-3.0508, 3.0508, 17, 0.4628),
    ];
}
