namespace SttLfd.Demonstrations;

/// <summary>Three axes that are named as the parts of one rotation.</summary>
/// <param name="Axes">Their indices: about x, y and z, or in the order of their numbers.</param>
/// <param name="Order">
/// The form, if the names tell it. They do not for rx, ry and rz, which are a rotation vector on a UR robot and Euler angles on
/// most others.
/// </param>
/// <param name="HasPosition">Whether the same thing has an x, a y and a z too. Without them the angles may be joints.</param>
internal sealed record NamedAngles(int[] Axes, QuaternionOrder? Order, bool HasPosition)
{
    /// <summary>
    /// The words that tell the three apart; the fourth belongs to something else, such as a quaternion or joints.
    /// </summary>
    private static readonly string[][] Parts =
    [
        ["roll", "pitch", "yaw", ""], ["w", "p", "r", ""], ["rx", "ry", "rz", "rw"], ["x", "y", "z", "w"],
        ["0", "1", "2", "3"], ["1", "2", "3", "4"], ["3", "4", "5", "6"],
    ];

    /// <summary>Words that say that something is a rotation, and not whose it is.</summary>
    private static readonly string[] RotationWords =
        ["r", "rot", "rotation", "orientation", "ori", "euler", "angle", "angles", "theta", "rpy", "rotvec", "rad", "deg"];

    public static List<NamedAngles> In(Space space)
    {
        var found = new List<NamedAngles>();
        string[][] words = new string[space.Count][];
        var axes = new Dictionary<string, int>();
        for (int axis = 0; axis < space.Count; axis++)
        {
            words[axis] = Text.Words(space[axis].Name);
            axes.TryAdd(string.Join(' ', words[axis]), axis);
        }

        for (int axis = 0; axis < space.Count; axis++)
        {
            foreach (string[] parts in Parts)
            {
                if (Array.LastIndexOf(words[axis], parts[0]) is >= 0 and int at
                    && Match(words[axis], at, parts, axes) is { } triple
                    && !found.Exists(other => other.Axes.Contains(axis)))
                {
                    found.Add(triple);
                }
            }
        }

        return found;
    }

    /// <summary>The axes that would be the rotation of a nameless pose, which may have a gripper after it.</summary>
    public static List<NamedAngles> AfterPosition(Space space) =>
        space.Count is 6 or 7 && !Array.Exists(Text.Words(space[3].Name), word => word is "joint" or "q" or "j" or "wrist")
            ? [new NamedAngles([3, 4, 5], null, HasPosition: true)]
            : [];

    private static NamedAngles? Match(string[] words, int at, string[] parts, Dictionary<string, int> axes)
    {
        string[] stem = [.. words[..at], .. words[(at + 1)..]];
        string joined = string.Concat(stem);
        bool Says(string text) => joined.Contains(text, StringComparison.Ordinal);
        bool vector = Says("rotvec") || Says("rotationvector") || Says("axisangle") || Says("angleaxis");

        // UR's data exchange calls its six numbers actual_TCP_pose and target_TCP_pose.
        bool ur = Says("actualtcppose") || Says("targettcppose");
        bool turns = parts[0] switch
        {
            "roll" or "rx" => true,
            "w" => stem.Length == 0,
            "x" => vector || Array.Exists(stem, word => RotationWords.Contains(word)),
            "3" => ur,
            _ => vector || Says("rpy") || Says("euler"),
        };
        if (!turns)
        {
            return null;
        }

        int Sibling(string part) => axes.GetValueOrDefault(string.Join(' ', [.. words[..at], part, .. words[(at + 1)..]]), -1);
        int[] triple = [Sibling(parts[0]), Sibling(parts[1]), Sibling(parts[2])];
        if (triple.Contains(-1) || Sibling(parts[3]) >= 0)
        {
            return null;
        }

        QuaternionOrder? order = null;
        if (vector || ur)
        {
            order = QuaternionOrder.RotationVector;
        }
        else if (parts[0] is "roll" or "w" || Says("rpy"))
        {
            order = QuaternionOrder.RollPitchYaw;
        }

        return new NamedAngles(triple, order, HasPositionOf([.. stem.Except(RotationWords)], triple, axes));
    }

    private static bool HasPositionOf(string[] owner, int[] triple, Dictionary<string, int> axes)
    {
        string[][] others = [.. axes.Where(axis => !triple.Contains(axis.Value)).Select(axis => axis.Key.Split(' '))
            .Where(words => owner.All(words.Contains))];
        bool Has(string letter) => others.Any(words => words.Intersect([letter, "p" + letter, "t" + letter]).Any());
        return (Has("x") && Has("y") && Has("z"))
            || others.Count(words => words.Intersect(["pos", "position", "xyz"]).Any() && !words.Contains("joint")) == 3;
    }
}
