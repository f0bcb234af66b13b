using SttLfd.Demonstrations;
using SttLfd.Robots;

namespace SttLfd.Tubes;

/// <summary>Finds which axis is which joint, as far as their names say. A match gives each joint's axis, or −1.</summary>
internal static class JointNames
{
    /// <summary>Words that every joint's name or reading may carry, and that tell none from another.</summary>
    private static readonly string[] Fillers =
        ["joint", "joints", "jnt", "j", "q", "position", "positions", "pos", "angle", "angles", "rad", "deg", "state", "states"];

    /// <summary>Words after which a number is that of a joint, as in joint3, J3 or KUKA's A3.</summary>
    private static readonly string[] Counted = ["joint", "jnt", "j", "a", "q", "theta"];

    /// <summary>The first way of reading the names that places every joint; else the one that places most.</summary>
    /// <param name="axes">The tube's names.</param>
    /// <param name="joints">The robot's names.</param>
    /// <param name="byNumber">Whether numbers alone may place the axes, as those of J2, J1, J3 do.</param>
    public static int[] Match(string[] axes, string[] joints, bool byNumber = true)
    {
        string[][] axisWords = [.. axes.Select(Text.Words)];
        string[][] jointWords = [.. joints.Select(Text.Words)];
        int[] exact = Exact(axes, joints), within = Within(axisWords, jointWords);
        if (!exact.Contains(-1) || !within.Contains(-1))
        {
            return exact.Contains(-1) ? within : exact;
        }

        // Numbers that merely overlap the joints', as 0 to 6 do 1 to 7, place nothing.
        if (NumberAt(axisWords) is int place)
        {
            byNumber &= exact.All(axis => axis < 0) && axes.Length == joints.Length;
            return byNumber && AreJointNumbers(axes, axisWords, place) ? ByNumber(axisWords, place) : exact;
        }

        return new[] { exact, within, Exact(Cores(axisWords), Cores(jointWords)) }.MinBy(match => match.Count(axis => axis < 0))!;
    }

    /// <summary>Whether every joint has an axis that is named after it.</summary>
    public static bool NameAll(Space space, Chain chain) =>
        !Match([.. space.Names], [.. chain.JointNames], byNumber: false).Contains(-1);

    public static int[] Exact(string[] axes, string[] joints) =>
        Array.ConvertAll(joints, joint => joint.Length > 0 && axes.Count(joint.Equals) == 1 ? Array.IndexOf(axes, joint) : -1);

    /// <summary>Whether the names differ only by a number, and those numbers do not rise.</summary>
    public static bool NumberedOutOfOrder(string[] axes)
    {
        string[][] words = [.. axes.Select(Text.Words)];
        return NumberAt(words) is int place && !ByNumber(words, place).SequenceEqual(Enumerable.Range(0, axes.Length));
    }

    /// <summary>
    /// Where most axes carry a joint's number, the first that carries none though its joint does; else null. Such an axis, as
    /// the last of joint2 to joint7 and width, has taken the place of a joint that was not recorded.
    /// </summary>
    public static int? Stranger(string[] axes, string[] joints)
    {
        static bool IsNumbered(string name) => Text.Words(name) is var words
            && words.Zip(words.Skip(1)).Any(pair => Counted.Contains(pair.First) && char.IsAsciiDigit(pair.Second[0]));
        int odd = Enumerable.Range(0, axes.Length).FirstOrDefault(at => !IsNumbered(axes[at]) && IsNumbered(joints[at]), -1);
        return odd >= 0 && 2 * axes.Count(IsNumbered) > axes.Length ? odd : null;
    }

    /// <summary>
    /// An axis belongs to the longest joint's name that stands whole within its own, as in /joint_states/elbow_joint/position.
    /// </summary>
    private static int[] Within(string[][] axes, string[][] joints)
    {
        int[] longestFirst = [.. Enumerable.Range(0, joints.Length).OrderByDescending(joint => joints[joint].Length)];
        int[] owners = Array.ConvertAll(axes, axis =>
            longestFirst.FirstOrDefault(joint => joints[joint].Length > 0 && axis.AsSpan().IndexOf(joints[joint]) >= 0, -1));
        return [.. Enumerable.Range(0, joints.Length)
            .Select(joint => owners.Count(joint.Equals) == 1 ? Array.IndexOf(owners, joint) : -1)];
    }

    /// <summary>
    /// What tells each name from the others: "wrist1" for both ur_wrist_1_joint and Wrist1.pos. A bare number counts as nothing.
    /// </summary>
    private static string[] Cores(string[][] names)
    {
        int shortest = names.Select(name => name.Length).DefaultIfEmpty().Min();
        int Shared(Func<int, Index> place) => names.Length == 1 ? 0
            : Enumerable.Range(0, shortest).TakeWhile(at => names.All(name => name[place(at)] == names[0][place(at)])).Count();
        int front = Shared(at => at);
        int back = Shared(at => ^(at + 1));
        return [.. names.Select(name => string.Concat(name.Skip(front).SkipLast(back).Where(word => !Fillers.Contains(word))))
            .Select(core => core.All(char.IsDigit) ? "" : core)];
    }

    /// <summary>The place of the one word in which the names differ, if that is a number in all of them.</summary>
    private static int? NumberAt(string[][] names) => names.Length > 0 && names.All(name => name.Length == names[0].Length)
        && Enumerable.Range(0, names[0].Length).Where(at => names.Any(name => name[at] != names[0][at])).ToArray() is [int place]
        && names.All(name => char.IsAsciiDigit(name[place][0])) ? place : null;

    /// <summary>
    /// An array's columns are numbered _0, _1 and so on, and whoever picked them in another order meant that order. Numbers that
    /// are a joint's own, or that were sorted as text, say where each axis belongs.
    /// </summary>
    private static bool AreJointNumbers(string[] axes, string[][] words, int place)
    {
        bool ofColumns = axes.Any(axis => axis.EndsWith("_0", StringComparison.Ordinal));
        string[] numbers = [.. words.Select(name => name[place])];
        return (place > 0 && Counted.Contains(words[0][place - 1]) && !ofColumns)
            || (NumberedOutOfOrder(axes) && numbers.SequenceEqual(numbers.Order(StringComparer.Ordinal)));
    }

    private static int[] ByNumber(string[][] names, int place) =>
        [.. Enumerable.Range(0, names.Length).OrderBy(axis => names[axis][place].PadLeft(20, '0'), StringComparer.Ordinal)];
}
