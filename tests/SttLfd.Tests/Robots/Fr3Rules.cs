using SttLfd.Numerics;
using SttLfd.Tubes;

namespace SttLfd.Tests.Robots;

/// <summary>What an FR3 stops for, in the form of Franka's documents. It shares no code or table with the product.</summary>
internal static class Fr3Rules
{
    public static readonly double[] Ready = [0, -0.4, 0, -2.2, 0, 1.9, 0.8];
    public static readonly double[] Lower = [-2.7437, -1.7837, -2.9007, -3.0421, -2.8065, 0.5445, -3.0159];
    public static readonly double[] Upper = [2.7437, 1.7837, 2.9007, -0.1518, 2.8065, 4.5169, 3.0159];

    // The most speed and twice the deceleration; then the offset and the ends, before system 5.9 and from it on.
    private static readonly double[][] Table =
    [
        [2.62, 12.0, 0.30, -2.7501, 2.7501, 0.6599, -2.9007, 2.9007],
        [2.62, 5.17, 0.20, -1.7918, 1.7918, 0.2517, -1.8361, 1.8361],
        [2.62, 7.00, 0.20, -2.9065, 2.9065, 0.2000, -2.9007, 2.9007],
        [2.62, 8.00, 0.30, -3.0481, -0.1458, 0.3533, -3.0770, -0.1169],
        [5.26, 34.0, 0.35, -2.8101, 2.8101, 0.5757, -2.8763, 2.8763],
        [4.18, 11.0, 0.35, 0.54092, 4.5205, 0.4878, 0.4398, 4.6216],
        [5.26, 34.0, 0.35, -3.0196, 3.0196, 0.4628, -3.0508, 3.0508],
    ];

    /// <summary>The speed that both systems allow.</summary>
    public static double Speed(int joint, double position, double velocity) =>
        Math.Min(Speed(joint, position, velocity, newer: false), Speed(joint, position, velocity, newer: true));

    public static double Speed(int joint, double position, double velocity, bool newer)
    {
        double[] row = Table[joint];
        int at = newer ? 5 : 2;
        double distance = velocity > 0 ? row[at + 2] - position : position - row[at + 1];
        return Math.Min(row[0], Math.Max(0, -row[at] + Math.Sqrt(Math.Max(0, row[1] * distance))));
    }

    /// <summary>The largest fraction of its limit that any joint's speed takes.</summary>
    public static double SpeedUse(double[] position, double[] velocity) =>
        velocity.Select((speed, joint) => speed == 0 ? 0 : Math.Abs(speed) / Speed(joint, position[joint], speed)).Max();

    /// <summary>One joint goes from the ready pose to some distance from an end of its range.</summary>
    public static Tube Approach(int joint, bool upward, double distance, double duration, double halfWidth = 0.05)
    {
        double goal = upward ? Upper[joint] - distance : Lower[joint] + distance;
        return MadeTubes.From(
            7, duration, (axis, s) => Ready[axis] + (axis == joint ? (goal - Ready[axis]) * MadeTubes.Ease(s) : 0),
            (_, _) => halfWidth);
    }

    public static Tube Approach(SeededRandom random, double duration) =>
        Approach(random.Index(7), random.Uniform() < 0.5, random.Uniform(0.02, 0.15), duration);

    public static double[][] Differences(IEnumerable<double[]> rows, double period) =>
        [.. rows.Zip(rows.Skip(1), (before, after) => after.Zip(before, (to, from) => (to - from) / period).ToArray())];

    public static double Peak(IEnumerable<double[]> rows) => rows.Max(row => row.Max(Math.Abs));
}
