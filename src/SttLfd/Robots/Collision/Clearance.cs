using SttLfd.Numerics;

namespace SttLfd.Robots;

/// <summary>Where and when a robot comes nearest to something, or first touches it.</summary>
public sealed class Clearance
{
    internal Clearance(Gap gap, double time, (string Link, string Other) names, ImmutableArray<double> position, bool isSelf)
    {
        Distance = gap.Distance;
        OnArm = gap.OnArm;
        OnOther = gap.OnOther;
        Time = time;
        (Link, Other) = names;
        Position = position;
        IsSelf = isSelf;
    }

    /// <summary>Never more than the true distance; zero or less where they may touch [m].</summary>
    public double Distance { get; }

    /// <summary>When, on the tube's clock, which is negative during a lead-in [s].</summary>
    public double Time { get; }

    /// <summary>The name of the robot's link, tool or load.</summary>
    public string Link { get; }

    /// <summary>The name of the obstacle, or of the robot's other link.</summary>
    public string Other { get; }

    /// <summary>Whether <see cref="Other"/> is a part of the robot.</summary>
    public bool IsSelf { get; }

    /// <summary>The joints' positions then [rad or m].</summary>
    public ImmutableArray<double> Position { get; }

    internal Vec3 OnArm { get; }

    internal Vec3 OnOther { get; }

    /// <summary>The distance as it is printed: rounded down to a hundredth [mm].</summary>
    internal double Millimetres => Math.Floor(Distance * 1e5) / 100;

    /// <summary>"'link' hits 'box 1' at 2 s".</summary>
    internal string AsHit => $"'{Link}' hits {(IsSelf ? "the robot's own " : "")}'{Other}' {When}";

    /// <summary>"'link' is at least 12.3 mm from 'box 1', at 2 s".</summary>
    internal string AsGap => Text.Inv($"'{Link}' is at least {Math.Floor(Distance * 1e4) / 10} mm from '{Other}', {When}");

    internal string When =>
        Time < 0 ? $"in the lead-in, {Text.Brief(-Time)} s before the tube begins" : $"at {Text.Brief(Time)} s";

    internal static Clearance? Least(IEnumerable<Clearance?> all) =>
        all.OfType<Clearance>().MinBy(each => (each.Distance, each.Time));

    internal static Clearance? Earliest(IEnumerable<Clearance?> all) =>
        all.OfType<Clearance>().MinBy(each => (each.Time, each.Distance));
}

/// <summary>The clearance over a whole motion.</summary>
/// <param name="Least">The least clearance from the scene; null if there is nothing in it to keep clear of.</param>
/// <param name="Moving">The same for the links that move.</param>
/// <param name="Hit">A contact with the scene or with itself that could not be ruled out; null if there is none.</param>
internal sealed record SweptClearance(Clearance? Least, Clearance? Moving, Clearance? Hit)
{
    public static SweptClearance None { get; } = new(null, null, null);

    /// <summary>The worst of each over several motions.</summary>
    public static SweptClearance Worst(IReadOnlyCollection<SweptClearance> all) => new(
        Clearance.Least(all.Select(each => each.Least)), Clearance.Least(all.Select(each => each.Moving)),
        Clearance.Earliest(all.Select(each => each.Hit)));
}
