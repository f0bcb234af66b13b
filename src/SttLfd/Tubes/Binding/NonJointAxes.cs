using SttLfd.Demonstrations;
using SttLfd.Numerics;
using SttLfd.Robots;

namespace SttLfd.Tubes;

/// <summary>Knows the axes that are something else than the positions of an arm's joints, by name, unit or value.</summary>
internal static class NonJointAxes
{
    private static string AsTool =>
        $"For a tool's pose, learn x, y, z and an orientation with {Param.Orientation}: rotvec for a UR, "
        + $"rpy, xyzw or wxyz. For its position, keep x, y and z with {Param.Columns}.";

    // How far the squared length of a quaternion is from 1: in a recording, and in a centre, which is a mean of several.
    private const double RecordedRounding = 0.01, MeanRounding = 0.06;

    private static readonly string[] ToolWords =
        ["tcp", "ee", "eef", "effector", "endeffector", "cartesian", "pose", "quat", "quaternion", "orientation", "translation"];

    private static readonly string[] JointWords = ["joint", "joints", "shoulder", "elbow", "wrist", "hip", "knee", "ankle"];
    private static readonly string[] GripperWords = ["gripper", "finger", "jaw", "knuckle"];

    /// <summary>Whether a tube's three axes say that they are the x, y and z of this arm's tool, and not its joints.</summary>
    public static bool IsToolPosition(Space space, Chain chain)
    {
        bool IsPlace(int axis) => space.RoleOf(axis) is PoseRole.X or PoseRole.Y or PoseRole.Z
            || Text.Words(space[axis].Name).Any(word => word is "pos" or "position" or "xyz" or "translation");
        return space.Axes.All(axis => axis is { Kind: AxisKind.Linear, Unit: "" or "m" })
            && space.Count == 3 && Enumerable.Range(0, 3).All(IsPlace)
            && !JointNames.NameAll(space, chain) && OfTool(space, chain).Length > 0;
    }

    /// <summary>Why the axes cannot drive these joints, and what to do; null if nothing says so.</summary>
    /// <param name="space">In the order of the joints.</param>
    /// <param name="chain">The arm.</param>
    public static string? Objection(Space space, Chain chain)
    {
        bool named = JointNames.NameAll(space, chain);
        for (int index = 0; index < space.Count; index++)
        {
            Axis axis = space[index];
            Joint joint = chain.Joints[index];
            string[] words = Text.Words(axis.Name), own = Text.Words(joint.Name);
            string drives = $"but would drive '{joint.Name}'";
            if (NonPositionAxes.Includes(axis, joint.Name))
            {
                return $"The axis '{axis.Name}' is no position by its name, {drives}. Learn from the joints' positions, "
                    + $"with {Param.Signal} or {Param.Columns}. {Renaming(space, chain)}";
            }

            if (!named && words.Intersect(GripperWords).Any() && !own.Intersect(GripperWords).Any())
            {
                return $"The axis '{axis.Name}' is a gripper's, {drives}. Make it a channel: "
                    + $"learn with {Param.Channels.Is(axis.Name)}. "
                    + Renaming(space, chain);
            }

            if (!named && joint.Kind == JointKind.Revolute && axis.Unit == "m")
            {
                return $"The axis '{axis.Name}' is in metres, {drives}, which turns. {AsTool}";
            }
        }

        if (!named && JointNames.Stranger([.. space.Names], [.. chain.JointNames]) is int odd)
        {
            return $"The axis '{space[odd].Name}' is not numbered as a joint, as most others are, but would drive "
                + $"'{chain.Joints[odd].Name}'. Learn from all the joints' own axes with {Param.Columns}, and let any other ride "
                + $"along with {Param.Channels}. {Renaming(space, chain)}";
        }

        return !named && OfTool(space, chain) is { Length: > 1 } tool
            ? $"The axes {string.Join(", ", tool)} are a tool's pose or a part of one, but would drive joints of "
                + $"'{chain.Name}'. {AsTool} {Renaming(space, chain)}"
            : null;
    }

    /// <summary>Refuses a tube, in the order of the joints, whose values cannot be their positions.</summary>
    public static void RequireValuesOf(Tube tube, Chain chain, ICollection<string> warnings)
    {
        if (!JointNames.NameAll(tube.Space, chain))
        {
            RequireNoQuaternion(tube, chain, warnings);
        }

        RequireUnits(tube, chain);
    }

    /// <summary>
    /// A position and a quaternion are seven numbers, as an arm's joints often are. Four axes of unit length in every recording
    /// are refused; where only the centre is known, they may be joints by chance.
    /// </summary>
    private static void RequireNoQuaternion(Tube tube, Chain chain, ICollection<string> warnings)
    {
        static bool IsUnit(IEnumerable<double> four, double rounding) =>
            Math.Abs(four.Sum(value => value * value) - 1) < rounding;
        bool InCenter(int first) =>
            UniformSeries.Even(0, tube.Duration, 9).All(time => IsUnit(tube.At(time).Center.Skip(first).Take(4), MeanRounding));
        foreach (int first in ((int[])[0, 3]).Where(first => tube.Axes == 7 && InCenter(first)))
        {
            string doubt = $"The axes {string.Join(", ", tube.Space.Names.Skip(first).Take(4))} look like a quaternion, but "
                + $"would drive joints of '{chain.Name}'. {AsTool} {Renaming(tube.Space, chain)}";
            double[][] rows =
                [.. tube.Origin.Demonstrations.SelectMany(sketch => sketch.Raw.Select(value => (double)value).Chunk(tube.Axes))];
            if (rows.Length > 0 && rows.All(row => IsUnit(row.Skip(first).Take(4), RecordedRounding)))
            {
                throw new InputException(doubt);
            }

            warnings.Add(doubt);
        }
    }

    /// <summary>
    /// Refuses a centre that is half a turn beyond a joint's limit, or a sliding joint's whole range: it is in another unit.
    /// </summary>
    private static void RequireUnits(Tube tube, Chain chain)
    {
        foreach ((int axis, Joint joint) in chain.Joints.Index())
        {
            (double low, double high) = tube.Center.Bounds(axis, 0, 0, 1);
            bool turns = joint.Kind == JointKind.Revolute;
            if (Math.Max(joint.Lower - low, high - joint.Upper) > (turns ? Math.PI : Math.Max(joint.Upper - joint.Lower, 1)))
            {
                throw new InputException(
                    $"The axis '{tube.Space[axis].Name}' runs from {Text.Brief(low)} to {Text.Brief(high)}, far out of the reach "
                    + $"of '{joint.Name}', {Text.Brief(joint.Lower)} to {Text.Brief(joint.Upper)} {(turns ? "rad" : "m")}. "
                    + $"Learn again in that unit, with {(turns ? $"{Param.Degrees} or " : "")}{Param.Scale}.");
            }
        }
    }

    private static string Renaming(Space space, Chain chain) => "If they are the joints, in this order, learn with "
        + Param.Columns.Is(string.Join(',', chain.JointNames.Zip(space.Names, (joint, axis) => $"{joint}={axis}")));

    /// <summary>The axes named as a tool's. An x, y or z may drive a joint that slides that way, as a gantry's.</summary>
    private static string[] OfTool(Space space, Chain chain)
    {
        var arm = new ChainKinematics(chain);
        arm.SetPose(new double[chain.Count]);
        bool Slides(int axis, int along) =>
            space.Count == chain.Count && arm.Slides(axis) && arm.JointFrames[axis].Axes.Z[along] > 0.99;
        return [.. space.Names.Where((name, axis) => !Text.Words(name).Intersect(JointWords).Any() && space.RoleOf(axis) switch
        {
            (PoseRole.X or PoseRole.Y or PoseRole.Z) and var role => !Slides(axis, role - PoseRole.X),
            _ => Text.Words(name).Any(word => ToolWords.Contains(word) || word is "qx" or "qy" or "qz" or "qw"),
        })];
    }
}
