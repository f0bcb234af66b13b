namespace SttLfd.Demonstrations;

/// <summary>How an axis's values behave.</summary>
public enum AxisKind
{
    /// <summary>A plain number: a length, or a joint angle that does not wrap.</summary>
    Linear,

    /// <summary>An angle that wraps at ±π: values 2π apart are the same place.</summary>
    Angle,

    /// <summary>One of the three components of a rotation vector, measured from a tube's mean rotation.</summary>
    Rotation,
}

/// <summary>One dimension of a motion.</summary>
public sealed record Axis
{
    /// <summary>Creates an axis.</summary>
    public Axis(string name, string unit = "", AxisKind kind = AxisKind.Linear)
    {
        ArgumentNullException.ThrowIfNull(name);
        ArgumentNullException.ThrowIfNull(unit);
        Name = name;
        Unit = unit;
        Kind = kind;
    }

    /// <summary>What the recording calls it.</summary>
    public string Name { get; init => field = Require.NotNull(value); }

    /// <summary>"m" or "rad"; empty where it is not known.</summary>
    public string Unit { get; init => field = Require.NotNull(value); }

    /// <summary>How its values behave.</summary>
    public AxisKind Kind { get; init; }
}

/// <summary>The named axes in which a motion takes place.</summary>
public sealed class Space
{
    /// <summary>Creates a space from one or more axes with different names.</summary>
    public Space(IEnumerable<Axis> axes)
    {
        axes = Require.List(axes);
        Axes = [.. axes];
        if (Axes.IsEmpty)
        {
            throw new InputException("A motion needs at least one axis.");
        }

        var seen = new HashSet<string>(StringComparer.Ordinal);
        foreach (Axis axis in Axes)
        {
            if (axis.Name.Length == 0 || !seen.Add(axis.Name))
            {
                throw new InputException($"Every axis needs a name of its own, but '{axis.Name}' is empty or is used twice.");
            }

            if (axis.Unit is not ("" or "m" or "rad") || axis.Kind is < AxisKind.Linear or > AxisKind.Rotation)
            {
                throw new InputException(
                    $"The axis '{axis.Name}' needs a unit of m, rad or none, so convert its values; " +
                    "and a kind that AxisKind names.");
            }
        }
    }

    /// <summary>The axes, in the order of every array that goes with this space.</summary>
    public ImmutableArray<Axis> Axes { get; }

    /// <summary>The number of axes.</summary>
    public int Count => Axes.Length;

    internal IEnumerable<string> Names => Axes.Select(axis => axis.Name);

    /// <summary>One axis, by its index.</summary>
    public Axis this[int index] => Axes[index];

    /// <summary>A space of plain axes with these names.</summary>
    public static Space Named(params IEnumerable<string> names)
    {
        names = Require.List(names);
        return new(names.Select(name => new Axis(name)));
    }

    /// <summary>The names of its axes.</summary>
    public override string ToString() => string.Join(", ", Names);

    /// <summary>How many axes are of one kind.</summary>
    internal int CountOf(AxisKind kind)
    {
        int count = 0;
        foreach (Axis axis in Axes)
        {
            count += axis.Kind == kind ? 1 : 0;
        }

        return count;
    }

    /// <summary>The index of the axis with this name, or −1.</summary>
    internal int IndexOf(string name)
    {
        for (int index = 0; index < Count; index++)
        {
            if (Axes[index].Name == name)
            {
                return index;
            }
        }

        return -1;
    }
}
