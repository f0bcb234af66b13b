using SttLfd.Tubes;

namespace SttLfd.Learning;

/// <summary>
/// Finds where a two-finger gripper may be half a turn round. It must be so from a grasp to its release, for what it carries
/// to be put down as it was shown.
/// </summary>
internal static class Holds
{
    /// <summary>The <see cref="Visit.Hold"/> of each visit.</summary>
    /// <param name="timeline">The tube's centre.</param>
    /// <param name="keyframes">Its stops.</param>
    /// <param name="space">What its axes hold.</param>
    public static int[] Of(ObjectSegments timeline, KeyframeFinder keyframes, MotionSpace space)
    {
        int count = timeline.Visits.Count;
        (int Sample, int Owner, bool Closes)[] switches = [.. keyframes.Stops.Index()
            .Where(one => one.Item.Kind == KeyframeKind.Switch)
            .Select(one => (timeline.Stays[one.Index].Arrive, one.Item.Owner, keyframes.Closes[one.Item.Number]))];
        bool CarriesOnFrom(int visit) => switches.LastOrDefault(one => one.Sample <= timeline.Visits[visit].To).Closes;

        // The first visit has no way before it on which to turn, and a grasp at a fixed place has no reason to.
        int[] holds = new int[count];
        for (int first = 0, last, number = 0; first < count; first = last + 1)
        {
            last = first;
            while (last + 1 < count && CarriesOnFrom(last))
            {
                last++;
            }

            int from = timeline.Visits[Math.Max(first - 1, 0)].To;
            int to = last + 1 < count ? timeline.Visits[last + 1].From : timeline.Path.Last;
            bool grasps = switches.FirstOrDefault(one => one.Sample > from && one.Sample <= timeline.Visits[first].To)
                is { Closes: true, Owner: not Visit.Fixed };

            // With no release, the next skill would get the thing turned round. A command's lone switch may also be a release.
            if (first > 0 && grasps && !CarriesOnFrom(last)
                && Enumerable.Range(from, to - from + 1).All(sample => space.PointsDown(timeline.Path.OrientationAt(sample))))
            {
                Array.Fill(holds, ++number, first, last - first + 1);
            }
        }

        return holds;
    }
}
