namespace SttLfd.Demonstrations;

/// <summary>What one axis of a pose holds.</summary>
internal enum PoseRole
{
    Unknown,
    X,
    Y,
    Z,

    /// <summary>An angle that may be about the vertical.</summary>
    Heading,

    /// <summary>A roll, a pitch, or one number of a quaternion or a rotation vector.</summary>
    PartOfRotation,
}

/// <summary>What an axis stands for, as far as its kind, its unit and its name tell.</summary>
internal static class AxisRoles
{
    private static readonly string[] TurnNames =
        ["heading", "yaw", "pitch", "roll", "theta", "th", "psi", "phi", "rz", "angle", "rotation", "orientation", "rad", "deg"];

    /// <summary>What may be joined to the front of an x, y or z, as in "px".</summary>
    private static readonly string[] Prefixes = ["p", "t", "pos", "position", "tcp", "ee"];

    /// <summary>Whether an axis is an angle.</summary>
    public static bool IsTurn(this Axis axis) =>
        axis.Kind != AxisKind.Linear || axis.Unit == "rad" || TurnNames.Contains(axis.LastWord());

    /// <summary>The end of a name such as "pose.position.X" or "pos_x", in lower case.</summary>
    public static string LastWord(this Axis axis) => axis.Name.Split('.', '/', '_')[^1].ToLowerInvariant();

    /// <summary>
    /// What an axis is in a pose. Names that differ only in a number, such as x0, x1 and x2, say nothing. A name that says x, y
    /// or z outweighs a unit, which may have been given to all axes at once.
    /// </summary>
    public static PoseRole RoleOf(this Space space, int index)
    {
        Axis axis = space[index];
        string[] words = Words(axis.Name);
        words = space.Names.Count(name => Words(name).SequenceEqual(words)) > 1 ? [] : words;
        bool Says(params string[] any) => words.Intersect(any).Any();
        char letter = (words.LastOrDefault(word => word is "x" or "y" or "z")
            ?? words.LastOrDefault(word => word[^1] is >= 'x' and <= 'z' && Prefixes.Contains(word[..^1])))?[^1] ?? ' ';
        bool inRadians = axis.Kind == AxisKind.Angle || axis.Unit == "rad";
        bool turns = axis.Kind == AxisKind.Angle || TurnNames.Contains(words.LastOrDefault())
            || Says("rot", "rotation", "orientation", "euler", "angle", "angular", "rx", "ry", "rz", "yaw", "heading", "theta");

        // In ROS, "orientation.z" and "rotation.z" are parts of a quaternion.
        bool part = axis.Kind == AxisKind.Rotation
            || Says("qx", "qy", "qz", "qw", "quat", "quaternion", "roll", "pitch", "rx", "ry")
            || (letter == ' ' && words is [.., "w"] && !Says("yaw", "heading", "theta"))
            || (letter != ' ' && !inRadians && Says("orientation", "rotation"))
            || (turns && letter is 'x' or 'y');
        if (part)
        {
            return PoseRole.PartOfRotation;
        }

        if (turns)
        {
            return PoseRole.Heading;
        }

        if (letter != ' ')
        {
            return PoseRole.X + (letter - 'x');
        }

        if (Says("height", "altitude"))
        {
            return PoseRole.Z;
        }

        return inRadians ? PoseRole.Heading : PoseRole.Unknown;
    }

    /// <summary>
    /// The axes that say where something is, and not how it is turned: a turn keeps nothing apart. A space that has
    /// only angles is one of joints, and then all count.
    /// </summary>
    public static int[] PlaceAxes(this Space space, bool onBase)
    {
        bool Turns(int axis) => space[axis].IsTurn() || (onBase && axis >= 2);
        int[] all = [.. Enumerable.Range(0, space.Count)];
        return all.All(Turns) ? all : [.. all.Where(axis => !Turns(axis))];
    }

    /// <summary>The runs of letters in a name, in lower case: "tcp_posX2" has tcp, pos and x.</summary>
    private static string[] Words(string name) => Array.FindAll(Text.Words(name), word => char.IsLetter(word[0]));
}
