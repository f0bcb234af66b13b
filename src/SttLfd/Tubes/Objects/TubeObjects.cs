using SttLfd.Numerics;

namespace SttLfd.Tubes;

/// <summary>An object that a tube follows.</summary>
/// <param name="Name">What the user calls it.</param>
/// <param name="Pose">Where it stands for this tube.</param>
/// <param name="Symmetry">The number of poses in a full turn about its z in which it looks the same.</param>
/// <param name="Turn">The rotation vector by which it has been turned since it was taught.</param>
internal sealed record TubeObject(string Name, Pose Pose, int Symmetry, Vec3 Turn)
{
    /// <summary>The symmetry of a round object: equal poses a degree apart.</summary>
    public const int Round = 360;
}

/// <summary>A part of a motion that moves rigidly with one object, or stays where it is.</summary>
/// <param name="Owner">The object's index, or <see cref="Fixed"/>.</param>
/// <param name="From">The phase at which it begins.</param>
/// <param name="To">The phase at which it ends.</param>
/// <param name="Done">The phase of its last grasp or release, or else its end. The object may be carried off after that.</param>
internal readonly record struct Visit(int Owner, double From, double To, double Done)
{
    public const int Fixed = -1;

    /// <summary>
    /// Visits that one grasp connects share a number from 1 on, if the gripper may be half a turn round in all of them. What it
    /// carries then takes the same way. Otherwise 0.
    /// </summary>
    public int Hold { get; init; }

    /// <summary>How far the tool has been turned about its own z since it was taught: a multiple of π [rad].</summary>
    public double Spin { get; init; }
}

/// <summary>Which part of a tube belongs to which object. Between two visits the motion passes from one to the other.</summary>
internal sealed record TubeObjects(ImmutableArray<TubeObject> Objects, ImmutableArray<Visit> Visits)
{
    /// <summary>
    /// For a tube that was learned from joints, the tool that was computed: x, y, z, roll, pitch, yaw. Else empty.
    /// </summary>
    public ImmutableArray<double> Tool { get; init; } = [];

    /// <summary>The index of an object, or −1. Does not allocate.</summary>
    public int IndexOf(string? name)
    {
        int index = Objects.Length - 1;
        while (index >= 0 && Objects[index].Name != name)
        {
            index--;
        }

        return index;
    }

    /// <summary>What to say of a name that is no object's.</summary>
    public static string Unknown(TubeObjects? objects, string? name) => objects is null
        ? $"The tube follows no objects, so it has no '{name}'. Learn it with {Param.Object}."
        : $"The tube has no object '{name}'. It follows {string.Join(", ", objects.Objects.Select(one => one.Name))}.";

    /// <summary>
    /// The visits before and after a phase, and the fraction of the way between them, which may lie beyond 0 to 1.
    /// </summary>
    public (int Left, int Next, double Fraction) Locate(double phase)
    {
        int left = 0;
        while (left + 2 < Visits.Length && phase >= Visits[left + 1].From)
        {
            left++;
        }

        return Visits.Length == 1
            ? (0, 0, 0)
            : (left, left + 1, (phase - Visits[left].To) / (Visits[left + 1].From - Visits[left].To));
    }

    /// <summary>The centre's place at the beginning and at the end of each visit.</summary>
    public (Vec3 From, Vec3 To)[] Edges(Tube tube, MotionSpace space)
    {
        double[] center = new double[tube.Axes];
        Vec3 At(double phase)
        {
            tube.Center.Evaluate(phase, center);
            return space.PointOf(center);
        }

        return [.. Visits.Select(visit => (At(visit.From), At(visit.To)))];
    }

    /// <summary>Where a phase is, as words: "at 'cup'", or "on the way from 'cup' to 'tray'".</summary>
    public string Where(double phase)
    {
        (int left, int next, double fraction) = Locate(phase);
        return fraction is > 0 and < 1
            ? $"on the way from {NameOf(left)} to {NameOf(next)}"
            : $"at {NameOf(fraction <= 0 ? left : next)}";
    }

    /// <exception cref="InputException">They cannot be those of a tube.</exception>
    public void Check()
    {
        bool IsSound(TubeObject one) => one.Name.Length > 0 && one.Symmetry is >= 1 and <= TubeObject.Round
            && one.Pose.Position.Length < 1e10 && Math.Abs(one.Pose.Orientation.Norm - 1) < 1e-6 && one.Turn.Length < 100;
        bool IsInOrder(Visit visit, int index) => visit.Owner >= Visit.Fixed && visit.Owner < Objects.Length
            && visit.Hold >= 0 && Math.Abs(visit.Spin) < 100
            && visit.From <= visit.Done && visit.Done <= visit.To && (index == 0 || visit.From > Visits[index - 1].To + 1e-6);
        if (!Objects.All(IsSound) || Objects.DistinctBy(one => one.Name).Count() < Objects.Length
            || Visits is not [{ From: 0 }, ..] or not [.., { To: 1 }] || Visits.Select(IsInOrder).Contains(false)
            || Tool.Length is not (0 or 6))
        {
            throw new InputException(
                "A tube's objects need names of their own and finite poses, and its visits must run in order from phase 0 to 1.");
        }
    }

    /// <summary>The owner of a visit, as words.</summary>
    public string NameOf(int visit) => Visits[visit].Owner switch
    {
        Visit.Fixed when visit == 0 => "the start",
        Visit.Fixed when visit == Visits.Length - 1 => "the end",
        Visit.Fixed => "a fixed place",
        int owner => $"'{Objects[owner].Name}'",
    };
}
