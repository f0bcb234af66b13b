using System.Runtime.CompilerServices;
using SttLfd.Demonstrations;
using SttLfd.Numerics;

namespace SttLfd.Tubes;

/// <summary>A switch of a tube's gripper: a grasp or a release.</summary>
/// <param name="Channel">The gripper's channel.</param>
/// <param name="Phase">When it switches.</param>
/// <param name="Rises">Whether the channel goes to its higher level.</param>
/// <param name="From">From this phase on the centre is at that place: the tube at the switch holds it.</param>
/// <param name="To">It stays there up to this phase.</param>
internal readonly record struct Grasp(int Channel, double Phase, bool Rises, double From, double To)
{
    /// <summary>Whether it is a grasp.</summary>
    public bool Closes { get; init; }

    /// <summary>Whether the channel is the distance between the fingers [m], and no command.</summary>
    public bool IsWidth { get; init; }
}

/// <summary>Finds where a tube's gripper acts.</summary>
internal static class Grasps
{
    private const int Points = 4001;

    // Every controller asks several times, and a tube never changes.
    private static readonly ConditionalWeakTable<Tube, Grasp[]> Found = [];

    /// <summary>The switches of the gripper, in order; none if no channel switches.</summary>
    public static Grasp[] Of(Tube tube) => [.. Found.GetValue(tube, Find)];

    private static Grasp[] Find(Tube tube)
    {
        double[] phases = UniformSeries.Even(0, 1, Points);
        double[] Values(int channel) => Array.ConvertAll(phases, phase => tube.Channels!.Values.At(phase, channel).Value);
        if (Switches.OfGripper(tube.ChannelNames, channel => [Values(channel)]) is not { } gripper)
        {
            return [];
        }

        double[] center = new double[tube.Axes];
        return [.. gripper.In(Values(gripper.Channel)).Select((one, number) =>
        {
            double phase = one.Place / (Points - 1);
            TubePoint there = tube.At(tube.Timing.TimeOf(phase));
            double Edge(int step)
            {
                int point = (int)Math.Round(one.Place);
                for (; point + step is >= 0 and < Points; point += step)
                {
                    tube.Center.Evaluate(phases[point + step], center);
                    if (TubeTable.Largest(center, there.Center, there.HalfWidth) > 1)
                    {
                        break;
                    }
                }

                return phases[point];
            }

            return new Grasp(gripper.Channel, phase, one.Rises, Math.Min(Edge(-1), phase), Math.Max(Edge(1), phase))
            {
                Closes = gripper.Closes(number, one.Rises),
                IsWidth = gripper.IsWidth,
            };
        })];
    }
}
