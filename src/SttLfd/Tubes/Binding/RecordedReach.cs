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

    // An SO-101's gripper slides along its shoulder for 0.4 rad as it unfolds. That way is followed in strides [rad].
    private const double Stride = 0.1;
    private const int Strides = 6;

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

    private static IEnumerable<RecordedJoint> JointsOf(Tube tube)
    {
        if (tube.Origin.Demonstrations.IsEmpty)
        {
            return tube.Origin.Recording?.Arm?.Joints ?? [];
        }

        double[][][] episodes =
            [.. tube.Origin.Demonstrations.Select(one => one.Raw.Select(value => (double)value).Chunk(tube.Axes).ToArray())];
        double[][] rests = [.. Unfolding(episodes), .. Unfolding([.. episodes.Select(one => Enumerable.Reverse(one).ToArray())])];
        return tube.Space.Names.Select((name, axis) => new RecordedJoint(
            name, episodes.Min(one => one.Min(pose => pose[axis])), episodes.Max(one => one.Max(pose => pose[axis])),
            [.. rests.Select(pose => pose[axis])]));
    }

    /// <summary>The typical first pose of the episodes, and then the typical one at each stride from it.</summary>
    private static IEnumerable<double[]> Unfolding(double[][][] episodes) => Enumerable.Range(0, Strides + 1)
        .Select(strides => episodes.Select(one => Array.Find(one, pose => Apart(pose, one[0]) >= strides * Stride))
            .OfType<double[]>().ToArray())
        .Where(poses => poses.Length > 0)
        .Select(Typical);

    /// <summary>The pose nearest to the median. The median itself may be one that the arm cannot take.</summary>
    private static double[] Typical(double[][] poses)
    {
        double[] median = [.. poses[0].Select((_, axis) => UniformSeries.Median([.. poses.Select(pose => pose[axis])]))];
        return poses.MinBy(pose => Apart(pose, median))!;
    }

    private static double Apart(double[] one, double[] other) => one.Zip(other, (a, b) => Math.Abs(a - b)).Max();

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
        List<RestingContact> touching = [];
        for (int rest = 0; rest < recorded[0].Rests.Length; rest++)
        {
            ImmutableArray<double> pose = [.. recorded.Select(joint => joint.Rests[rest])];
            arm.SetPose(pose.AsSpan());
            touching.AddRange(pairs.Self.Where(pair => arm.ToSelf(pair.Outer, pair.Inner, Touching).Exists)
                .Select(pair => new RestingContact(pairs.Shapes[pair.Outer].Name, pairs.Shapes[pair.Inner].Name, pose))
                .Distinct());
        }

        if (touching.Count == 0)
        {
            return robot;
        }

        warn?.Invoke($"The arm was recorded resting on itself, so {RestingContact.Clause(touching)}.");
        return robot with { Shapes = shapes with { Resting = [.. shapes.Resting, .. touching] } };
    }
}
