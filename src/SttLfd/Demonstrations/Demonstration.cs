namespace SttLfd.Demonstrations;

/// <summary>
/// One recording of a motion, as it was read: immutable, and neither trimmed nor smoothed.
/// A missing value is NaN, and stamps may be uneven or repeated; learning deals with both.
/// </summary>
public sealed class Demonstration
{
    private readonly double[] _times;
    private readonly double[][] _columns, _channels;

    /// <summary>Copies a recording from arrays.</summary>
    /// <param name="name">What warnings and reports call it.</param>
    /// <param name="space">Its axes.</param>
    /// <param name="times">A stamp for each sample [s].</param>
    /// <param name="samples">A row for each sample, with a value for each axis [m or rad].</param>
    public Demonstration(string name, Space space, IReadOnlyList<double> times, IReadOnlyList<double[]> samples)
        : this(
            Require.NotNull(name), Require.NotNull(space), [.. Require.List(times)],
            ToColumns(name, space, Require.List(samples)), [], [])
    {
    }

    private Demonstration(
        string name, Space space, double[] times, double[][] columns, ImmutableArray<string> channelNames, double[][] channels)
    {
        if (columns.Length != space.Count || columns.Concat(channels).Any(column => column.Length != times.Length))
        {
            throw new InputException($"{name}: every axis needs one value for each of the {Text.Count(times.Length, "stamp")}.");
        }

        Name = name;
        Space = space;
        _times = times;
        _columns = columns;
        ChannelNames = channelNames;
        _channels = channels;
    }

    /// <summary>What warnings and reports call it.</summary>
    public string Name { get; }

    /// <summary>Its axes.</summary>
    public Space Space { get; }

    /// <summary>The names of the channels: signals that are replayed but not controlled, such as a gripper's.</summary>
    public ImmutableArray<string> ChannelNames { get; }

    /// <summary>The stamps [s].</summary>
    public ReadOnlySpan<double> Times => _times;

    internal int Samples => _times.Length;

    internal PoseFrames Frames { get; private init; } = PoseFrames.Unstated;

    /// <summary>What its reader knew beyond the samples; null if nothing, and once samples are left out or moved.</summary>
    internal RecordingFacts? Facts { get; private init; }

    /// <summary>Where the samples stood in the recording as it was read; null unless some were left out or moved.</summary>
    internal SampleNumbers? Numbers { get; private init; }

    /// <summary>One axis's value at each stamp [m or rad].</summary>
    public ReadOnlySpan<double> Values(int axis) => _columns[axis];

    /// <summary>One channel's value at each stamp.</summary>
    public ReadOnlySpan<double> Channel(int channel) => _channels[channel];

    /// <summary>The same recording with the named axes taken out of the motion and made channels.</summary>
    public Demonstration WithChannels(params IEnumerable<string> axes)
    {
        axes = Require.List(axes);
        int[] moved = [.. axes.Distinct().Select(name => Space.IndexOf(name) is >= 0 and int index ? index
            : throw new InputException($"{Name} has no axis '{name}'. Its axes are: {string.Join(", ", Space.Names)}."))];
        int[] kept = [.. Enumerable.Range(0, Space.Count).Except(moved)];
        return new Demonstration(
            Name, new Space(kept.Select(axis => Space[axis])), _times, [.. kept.Select(axis => _columns[axis])],
            [.. ChannelNames, .. moved.Select(axis => Space[axis].Name)],
            [.. _channels, .. moved.Select(axis => _columns[axis])])
        {
            Frames = Frames,
            Numbers = Numbers,
            Facts = Facts,
        };
    }

    /// <summary>Takes over one array for each axis, without a copy: the caller must not change them afterwards.</summary>
    internal static Demonstration FromColumns(string name, Space space, double[] times, double[][] columns) =>
        new(name, space, times, columns, [], []);

    /// <summary>The same stamps and channels with other axes, taken over without a copy.</summary>
    internal Demonstration WithColumns(Space space, double[][] columns) =>
        new(Name, space, _times, columns, ChannelNames, _channels) { Frames = Frames, Numbers = Numbers, Facts = Facts };

    /// <summary>The same names with other samples, taken over without a copy: the axes' columns, then the channels'.</summary>
    internal Demonstration WithSamples(double[] times, double[][] columns) =>
        WithSamples(times, columns, times.Length == Samples ? Numbers : null);

    /// <summary>These samples alone, in this order. Messages go on calling them by the numbers that they had.</summary>
    internal Demonstration WithRows(int[] rows)
    {
        T[] Picked<T>(T[] all) => Array.ConvertAll(rows, row => all[row]);
        SampleNumbers numbers = Numbers is null
            ? new SampleNumbers(rows, _times.Where(double.IsFinite).DefaultIfEmpty().Min())
            : Numbers with { Rows = Picked(Numbers.Rows) };
        return WithSamples(Picked(_times), [.. _columns.Concat(_channels).Select(Picked)], numbers);
    }

    /// <summary>The same recording, said to be in these frames.</summary>
    internal Demonstration WithFrames(PoseFrames frames) =>
        new(Name, Space, _times, _columns, ChannelNames, _channels) { Frames = frames, Numbers = Numbers, Facts = Facts };

    internal Demonstration WithFacts(RecordingFacts? facts) =>
        new(Name, Space, _times, _columns, ChannelNames, _channels) { Frames = Frames, Numbers = Numbers, Facts = facts };

    /// <summary>The same recording with other values in one channel, taken over without a copy.</summary>
    internal Demonstration WithChannel(int channel, double[] values) =>
        WithSamples(_times, [.. _columns, .. _channels.Select((own, at) => at == channel ? values : own)], Numbers);

    private Demonstration WithSamples(double[] times, double[][] columns, SampleNumbers? numbers) =>
        new(Name, Space, times, columns[..Space.Count], ChannelNames, columns[Space.Count..])
        {
            Frames = Frames,
            Numbers = numbers,
        };

    private static double[][] ToColumns(string name, Space space, IReadOnlyList<double[]> samples)
    {
        double[][] columns = [.. space.Axes.Select(_ => new double[samples.Count])];
        for (int sample = 0; sample < samples.Count; sample++)
        {
            double[] row = samples[sample];
            if (row.Length != space.Count)
            {
                throw new InputException(
                    Text.Inv($"{name}: sample {sample} has {row.Length} values, but there are {space.Count} axes."));
            }

            for (int axis = 0; axis < row.Length; axis++)
            {
                columns[axis][sample] = row[axis];
            }
        }

        return columns;
    }
}
