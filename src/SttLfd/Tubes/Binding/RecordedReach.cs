using SttLfd.Demonstrations;
using SttLfd.Geometry;
using SttLfd.Numerics;
using SttLfd.Robots;

namespace SttLfd.Tubes;

/// <summary>
/// Lets a LeRobot arm be where it was recorded. An SO-101 rests folded onto itself, and on stops that its calibration puts a
/// little beyond the limits in its URDF. Nearly every episode begins and ends there.
/// </summary>
internal static class RecordedReach
{
    // A calibrated range differs from the description's by some degrees. Beyond this, the zero or the unit is wrong [rad].
    private const double MostBeyond = 0.2;

    // How far a servo at the end of its range may be sent against its stop, as its teleoperator does [rad].
    private const double AgainstStop = 0.02;

    // Links this near to each other touch when the arm is a degree off [m].
    private const double Touching = 0.003;

    /// <summary>The arm with its ranges widened to the recordings, and with the contacts allowed that it rests in.</summary>
    public static Robot Allowing(Robot robot, Tube tube, Action<string>? warn)
    {
        if (robot.Chain is not { } chain)
        {
            return robot;
        }

        RecordedJoint[] all = [.. JointsOf(tube)];
        int[] axes = JointNames.Match([.. tube.Space.Names], [.. chain.JointNames], byNumber: false);
        RecordedJoint?[] recorded = [.. chain.Joints.Zip(axes, (joint, axis) =>
            all.FirstOrDefault(one => axis >= 0 && one.Name == tube.Space[axis].Name && IsPlausible(one, joint)))];
        robot = Widened(robot, chain, recorded, warn);
        return recorded.Contains(null) ? robot : Resting(robot, [.. recorded.OfType<RecordedJoint>()], warn);
    }

    /// <summary>The first tube's facts, with where all of them were recorded.</summary>
    public static RecordingFacts? OfJoined(IReadOnlyList<Tube> tubes)
    {
        RecordingFacts? facts = tubes[0].Origin.Recording;
        if (facts?.Arm is not { } arm)
        {
            return facts;
        }

        IEnumerable<RecordedJoint> joints = tubes.Where(tube => tube.Origin.Recording?.Arm is not null).SelectMany(JointsOf)
            .GroupBy(joint => joint.Name)
            .Select(skills => new RecordedJoint(
                skills.Key, skills.Min(one => one.Low), skills.Max(one => one.High), [.. skills.SelectMany(one => one.Rests)]));
        return facts with { Arm = arm with { Joints = [.. joints] } };
    }

    private static IEnumerable<RecordedJoint> JointsOf(Tube tube) => tube.Origin.Demonstrations.IsEmpty
        ? tube.Origin.Recording?.Arm?.Joints ?? []
        : tube.Space.Names.Select((name, axis) => Measured(name, [.. tube.Origin.Demonstrations.Select(
            one => one.Raw.Where((_, at) => at % tube.Axes == axis).Select(value => (double)value).ToArray())]));

    private static RecordedJoint Measured(string name, double[][] episodes) => new(
        name, episodes.Min(Enumerable.Min), episodes.Max(Enumerable.Max),
        [UniformSeries.Median([.. episodes.Select(one => one[0])]), UniformSeries.Median([.. episodes.Select(one => one[^1])])]);

    private static bool IsPlausible(RecordedJoint recorded, Joint joint) => joint.Kind == JointKind.Revolute
        && recorded.Low - AgainstStop >= joint.Lower - MostBeyond && recorded.High + AgainstStop <= joint.Upper + MostBeyond;

    private static Robot Widened(Robot robot, Chain chain, RecordedJoint?[] recorded, Action<string>? warn)
    {
        Joint[] joints = [.. chain.Joints.Zip(recorded, (joint, seen) => seen is null ? joint : joint with
        {
            Lower = Math.Min(joint.Lower, seen.Low - AgainstStop),
            Upper = Math.Max(joint.Upper, seen.High + AgainstStop),
        })];
        string[] widened = [.. joints.Except(chain.Joints)
            .Select(joint => $"'{joint.Name}' {Text.Brief(joint.Lower)} to {Text.Brief(joint.Upper)} rad")];
        if (widened.Length == 0)
        {
            return robot;
        }

        warn?.Invoke("The arm was recorded at or past the limits in its description, so these ranges were widened to "
            + $"{Text.Exact(AgainstStop)} rad beyond the recordings: {string.Join(", ", widened)}.");
        return robot with { Chain = new Chain(chain.Name, joints, chain.Tip) { Links = chain.Links, Shapes = chain.Shapes } };
    }

    private static Robot Resting(Robot robot, RecordedJoint[] recorded, Action<string>? warn)
    {
        if (robot.Shapes is not { } shapes || CollisionPairs.IfKnown(robot) is not { } pairs)
        {
            return robot;
        }

        var arm = new ArmClearance(pairs);
        List<AllowedContact> touching = [];
        for (int rest = 0; rest < recorded[0].Rests.Length; rest++)
        {
            arm.SetPose([.. recorded.Select(joint => joint.Rests[rest])]);
            touching.AddRange(pairs.Self.Where(pair => arm.ToSelf(pair.Outer, pair.Inner, Touching).Exists)
                .Select(pair => new AllowedContact(pairs.Shapes[pair.Outer].Name, pairs.Shapes[pair.Inner].Name)));
        }

        if (touching.Count == 0)
        {
            return robot;
        }

        warn?.Invoke("The arm was recorded resting on itself, so these links are not judged against each other at any time: "
            + $"{string.Join(", ", touching.Distinct().Select(pair => $"'{pair.One}' and '{pair.Other}'"))}.");
        return robot with { Shapes = shapes with { Allowed = [.. shapes.Allowed, .. touching.Distinct()] } };
    }
}
