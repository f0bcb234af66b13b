using System.Diagnostics.CodeAnalysis;
using System.Text;

namespace SttLfd.Formats;

/// <summary>The unit of a recording's stamps.</summary>
public enum TimeUnit
{
    /// <summary>Seconds.</summary>
    Seconds,

    /// <summary>Thousandths of a second.</summary>
    Milliseconds,

    /// <summary>Millionths of a second.</summary>
    Microseconds,

    /// <summary>Billionths of a second.</summary>
    Nanoseconds,
}

/// <summary>What one dimension of an array counts.</summary>
public enum Dimension
{
    /// <summary>Demonstrations.</summary>
    Demo,

    /// <summary>Moments in time.</summary>
    Sample,

    /// <summary>Joints or coordinates.</summary>
    Axis,
}

/// <summary>
/// What to take from recordings, and what the files do not state. Each property is the option of that name in <c>stt</c>.
/// An empty list counts as not given.
/// </summary>
public sealed record ReadOptions
{
    /// <summary>Topics or <c>/</c>-separated paths, joined in this order. A <c>*</c> ranges over demonstrations.</summary>
    public ImmutableArray<string> Signals { get => field.IsDefault ? [] : field; init; }

    /// <summary>In a bag, a topic to read after the others, whether those are named or found.</summary>
    internal string? LastSignal { get; init; }

    /// <summary>Columns that the caller takes out of the motion, so that they cause no warning.</summary>
    internal ImmutableArray<string> Claimed { get; init; } = [];

    /// <summary>
    /// The axes to keep, by name or by index from 0. In a table the index counts every column. Beside a quaternion, "heading"
    /// names its turn about z. "x=Z" takes the column Z and calls it x.
    /// </summary>
    public ImmutableArray<string> Columns { get => field.IsDefault ? [] : field; init; }

    /// <summary>
    /// Where the stamps are: a name, a path or an index. "none" sets them aside in favour of <see cref="Rate"/>.
    /// </summary>
    public string? Time { get; init; }

    /// <summary>The sampling rate of data without stamps [Hz].</summary>
    public double? Rate { get; init; }

    /// <summary>The unit of stamps that do not state theirs.</summary>
    public TimeUnit? TimeUnit { get; init; }

    /// <summary>Whether axes that state no unit are in degrees.</summary>
    public bool Degrees { get; init; }

    /// <summary>The calibration file of a LeRobot arm whose joints were recorded in percent of their ranges.</summary>
    public string? Calibration { get; init; }

    /// <summary>The axes that wrap at ±π, by name or index as in <see cref="Columns"/>.</summary>
    public ImmutableArray<string> Angles { get => field.IsDefault ? [] : field; init; }

    /// <summary>One factor for all axes, or one for each: value = scale × stored + offset.</summary>
    public ImmutableArray<double> Scale { get => field.IsDefault ? [] : field; init; }

    /// <summary>One offset for all axes, or one for each, added after the scale and before degrees become radians.</summary>
    public ImmutableArray<double> Offset { get => field.IsDefault ? [] : field; init; }

    /// <summary>The column that tells the demonstrations of one file apart, or several as "a,b"; "none" keeps it whole.</summary>
    public string? Id { get; init; }

    /// <summary>What an array's dimensions are, in their order, where its shape leaves doubt.</summary>
    public ImmutableArray<Dimension> Layout { get => field.IsDefault ? [] : field; init; }

    /// <summary>
    /// Recordings in memory, as the arrays that a file would hold. Each stands in for the input of its name. One that has been
    /// read already has none.
    /// </summary>
    internal IReadOnlyDictionary<string, List<Model.Entry>>? Arrays { get; init; }

    [SuppressMessage("Style", "IDE0051", Justification = Records.CalledByToString)]
    private bool PrintMembers(StringBuilder builder) => Records.PrintMembers(this, builder);
}
