using SttLfd.Robots;
using SttLfd.Tubes;

namespace SttLfd.Control;

/// <summary>
/// Leads a lead-in round the controller's scene, and round the robot itself. The direct way is kept if it is clear. Otherwise the
/// robot goes by poses at which it comes to rest. The way that is chosen is proved clear at every instant.
/// </summary>
internal sealed class LeadInRouter
{
    // Of the room that an end has, a way must keep this fraction there, and this much more for each robot size times each radian
    // that it has gone from it.
    private const double EndFraction = 0.7, Widening = 0.05;

    // An end with less room than this counts as touching [m].
    private const double Touching = 1e-3;

    // The last leg bends to meet a tube that starts in motion. From this long before the start it bends little [s].
    private const double RunUp = 0.3;

    private readonly ControllerSpec _spec;
    private readonly ArmClearance _arm;
    private readonly SteeringMargins _margins;
    private readonly double _size;
    private readonly End[] _ends;

    private LeadInRouter(ControllerSpec spec, Robot robot, Reference direct)
    {
        _spec = spec;
        _arm = new ArmClearance(robot);
        _margins = SteeringMargins.For(spec.Robot);
        _size = ArmShift.SizeOf(spec.Robot);

        // The last link ends on the tube's start, but perhaps whole turns from the tube's own values.
        ReferenceSegment link = direct.Segments.OfType<LinkSegment>().Last();
        _ends = [EndAt(link, link.Start), EndAt(link, link.End)];
    }

    /// <summary>
    /// The direct lead-in if nothing is in its way, or if nothing is known of the robot's shapes; else another.
    /// </summary>
    /// <param name="spec">The controller.</param>
    /// <param name="plan">Plans the lead-in through some poses.</param>
    /// <exception cref="InputException">No way is clear.</exception>
    public static Reference Route(ControllerSpec spec, Func<IReadOnlyList<double[]>, Reference> plan)
    {
        Reference direct = plan([]);
        bool hasScene = spec.Robot.Scene is not null;
        if (RobotShapes.WhyUnknown(spec.Robot) is not null || (spec.Robot.IsBase && !hasScene))
        {
            return direct;
        }

        // Room for a hand that nobody spoke of is left where it can be.
        if (hasScene && RobotShapes.MayHaveHand(spec.Robot)
            && new LeadInRouter(spec, spec.Robot with { Hand = true }, direct) is var withHand
            && withHand._ends.All(end => end.Touch is null) && withHand.Round(direct, plan).Way is { } roomy)
        {
            return roomy;
        }

        var router = new LeadInRouter(spec, spec.Robot, direct);
        if (router._ends.Index().FirstOrDefault(end => end.Item.Touch is not null) is (int which, { Touch: { } touch }))
        {
            // A robot that stands where its shapes overlap shows that they are too coarse to steer by.
            return !hasScene ? direct : throw new InputException(which == 0
                ? $"No lead-in is clear: where the robot stands, {touch}. Move it clear first, "
                    + "or allow that contact in the scene."
                : $"No lead-in is clear: at the tube's start, {touch}. Move the start with {Verb.Adapt.With(Param.Start)}.");
        }

        (Reference? way, Obstruction? blocker) = router.Round(direct, plan);
        return way ?? throw new InputException(
            $"No lead-in was found that is clear: on the direct way, '{blocker!.Link}' meets '{blocker.Other}'. " +
            "Move the robot nearer to the tube's start first.");
    }

    /// <summary>A way that is clear; or else what is in the direct one.</summary>
    private (Reference? Way, Obstruction? Blocker) Round(Reference direct, Func<IReadOnlyList<double[]>, Reference> plan)
    {
        Obstruction? blocker = null;
        TubePoint first = _spec.JointTube.At(0);
        double[] runUp = [.. _ends[1].Pose.Zip(first.Velocity, (position, velocity) => position - RunUp * velocity)];
        foreach (double room in (double[])[_margins.Aim, _margins.Least])
        {
            if (Obstructed(direct, room) is not { } found)
            {
                return (direct, null);
            }

            blocker = found;
            var planner = new PosePlanner(_arm.Pairs.Chain, Keeping(room));
            if (planner.Between(_ends[0].Pose, _ends[1].Pose) is not { } via)
            {
                continue;
            }

            foreach (List<double[]> poses in (List<double[]>[])[via, [.. via, runUp]])
            {
                if (plan(poses) is var way && Obstructed(way, EndFraction * room) is null)
                {
                    return (way, null);
                }
            }
        }

        return (null, blocker);
    }

    private Obstruction? Obstructed(Reference way, double room)
    {
        PathClearance clearance = Keeping(room);
        return way.Segments.Where(segment => segment.Part == RunPart.LeadIn)
            .Select(segment => clearance.Along(
                (from, to) => [.. segment.Bounds(from, to).Select(axis => axis.Center)], segment.Start, segment.End))
            .FirstOrDefault(found => found is not null);
    }

    /// <summary>Asks for some room, but near an end for no more than can be had there.</summary>
    private PathClearance Keeping(double room) => new(_arm, pose =>
    {
        double scene = room, self = Math.Min(room, _margins.Least);
        foreach (End end in _ends)
        {
            double gone = end.Pose.Zip(pose, (from, to) => Math.Abs(to - from)).Max();
            double more = room / _margins.Aim * Widening * (_spec.Robot.IsBase ? 1 : _size) * gone;
            scene = Math.Min(scene, EndFraction * end.Scene + more);
            self = Math.Min(self, EndFraction * end.Self + more);
        }

        return (scene, self);
    });

    private End EndAt(ReferenceSegment link, double time)
    {
        var point = new TubePoint(_arm.Axes);
        link.Evaluate(time, point);
        _arm.SetPose(point.Center);
        Gap scene = _arm.ToScene(2 * _margins.Aim, movingOnly: true), self = _arm.ToSelf(2 * _margins.Least);
        (string Link, string Other)? names = scene.Distance < Touching ? _arm.NameOf(scene) : null;
        names ??= self.Distance < Touching ? _arm.SelfNameOf(self) : null;
        return new End(
            point.Center, scene.Distance, self.Distance, names is var (one, other) ? $"'{one}' touches '{other}'" : null);
    }

    /// <summary>An end of the way, its distances from the scene and from itself [m], and a clause if it touches.</summary>
    private sealed record End(double[] Pose, double Scene, double Self, string? Touch);
}
