using SttLfd.Numerics;
using SttLfd.Tubes;

namespace SttLfd.Learning;

/// <summary>Finds an object's symmetry from how the demonstrations turned the tool at it.</summary>
/// <param name="paths">Demonstrations that make every stop.</param>
/// <param name="stops">The stops, with their owners.</param>
/// <param name="arrival">The sample at which a demonstration arrives at a stop.</param>
/// <param name="closes">For each switch, whether it closes a gripper that may turn by half.</param>
/// <param name="slight">A distance that is noise.</param>
internal sealed class SymmetryFinder(
    ToolPath[] paths, List<Keyframe> stops, Func<ToolPath, Keyframe, int> arrival, bool[] closes, double slight)
{
    /// <summary>Wrists that are turned alike within this agree on a symmetry [rad].</summary>
    private const double SameTurn = 0.25;

    /// <summary>The least symmetry that explains the tool's turn and its place at an object in every demonstration.</summary>
    public int Of(int owner)
    {
        Keyframe[] own = [.. stops.Where(stop => stop.Owner == owner && stop.Kind is KeyframeKind.Switch or KeyframeKind.Touch)];
        double Worst(int frame, int symmetry) => own.Max(stop => Spread(Twists(stop, frame), symmetry));
        bool KeepsPlace(int symmetry) => own.All(stop => Scatter(stop, symmetry) < Scatter(stop, 1) + slight);
        if (own.Length == 0 || Worst(owner, 1) < 2 * SameTurn || (Worst(owner, 2) < SameTurn && own.All(IsTurnOfGripper)))
        {
            return 1;
        }

        double still = Worst(Visit.Fixed, 1);
        foreach (int symmetry in (ReadOnlySpan<int>)[2, 4])
        {
            if (Worst(owner, symmetry) < Math.Min(SameTurn, still) && KeepsPlace(symmetry))
            {
                return symmetry;
            }
        }

        // A wrist that was held alike however the object lay shows a round object.
        return paths.Length >= 3 && still < SameTurn && KeepsPlace(TubeObject.Round) ? TubeObject.Round : 1;
    }

    /// <summary>The largest distance of some angles from their mean, where a fraction 1/n of a turn counts as none.</summary>
    private static double Spread(double[] angles, int symmetry)
    {
        double mean =
            Math.Atan2(angles.Sum(angle => Math.Sin(symmetry * angle)), angles.Sum(angle => Math.Cos(symmetry * angle)));
        return angles.Max(angle => Math.Abs(Math.IEEERemainder(symmetry * angle - mean, Math.Tau))) / symmetry;
    }

    /// <summary>
    /// Whether each demonstration that turned the gripper by half at a grasp did so at its release too, and no other did. The
    /// object was then always put down the same way round, which shows the gripper's symmetry and not the object's.
    /// </summary>
    private bool IsTurnOfGripper(Keyframe stop)
    {
        if (stop is not { Kind: KeyframeKind.Switch, MaySpin: true })
        {
            return false;
        }

        int other = stop.Number + (closes[stop.Number] ? 1 : -1);
        IEnumerable<bool> Reversed(Keyframe at) => Twists(at, at.Owner).Select(twist => Math.Abs(twist) > Math.PI / 2);
        return stops.Find(one => one.Kind == KeyframeKind.Switch && one.Number == other) is not { } partner
            || (Spread(Twists(partner, partner.Owner), 2) < SameTurn && Reversed(stop).SequenceEqual(Reversed(partner)));
    }

    /// <summary>How far each demonstration's tool is turned from the first one's, as seen from a frame [rad].</summary>
    private double[] Twists(Keyframe stop, int frame) =>
        Array.ConvertAll(paths, path => path.PoseOf(frame).TwistTo(AsInFirst(path, stop, frame)));

    /// <summary>The orientation that a frame would need for the tool to be turned in it as in the first demonstration.</summary>
    private Rotation AsInFirst(ToolPath path, Keyframe stop, int frame)
    {
        Rotation first = paths[0].PoseOf(frame).Orientation.Inverse * paths[0].OrientationAt(arrival(paths[0], stop));
        return path.OrientationAt(arrival(path, stop)) * first.Inverse;
    }

    /// <summary>The tool's largest distance from its usual place at a stop, if the owner has a symmetry.</summary>
    private double Scatter(Keyframe stop, int symmetry)
    {
        Vec3 Seen(ToolPath path) => path.Objects[stop.Owner].NearestTo(AsInFirst(path, stop, stop.Owner), symmetry)
            .Local(path.Points[arrival(path, stop)]);
        return KeyframeFinder.Scatter(Array.ConvertAll(paths, Seen)).Max();
    }
}
