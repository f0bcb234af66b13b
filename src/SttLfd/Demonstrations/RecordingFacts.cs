using SttLfd.Numerics;

namespace SttLfd.Demonstrations;

/// <summary>A LeRobot arm, as its data set shows it. Such an arm takes positions.</summary>
/// <param name="Type">The data set's <c>robot_type</c>; may be empty.</param>
/// <param name="Rate">Actions in a second [Hz].</param>
/// <param name="Lag">The time by which the states trail the actions [s]; null where the data set does not show it.</param>
internal sealed record RecordedArm(string Type, double Rate, double? Lag)
{
    /// <summary>
    /// The minimum half-width of its tubes, about a degree [rad]. Its episodes all start on the same few ticks, which is closer
    /// than a servo with a dead band and backlash can follow.
    /// </summary>
    public const double LeastWidth = 0.02;

    /// <summary>Where it was recorded. Only a joined tube has these, since it keeps no demonstrations.</summary>
    public ImmutableArray<RecordedJoint> Joints { get; init; } = [];
}

/// <summary>The positions that a joint was recorded at [rad].</summary>
/// <param name="Name">Its axis.</param>
/// <param name="Low">The least.</param>
/// <param name="High">The most.</param>
/// <param name="Rests">In the typical poses at and near the start and the end of each skill.</param>
internal sealed record RecordedJoint(string Name, double Low, double High, ImmutableArray<double> Rests);

/// <summary>A gripper's column, which is no part of the motion.</summary>
/// <param name="Name">The axis or the channel.</param>
/// <param name="Commanded">Its command at each sample, where that was recorded beside its state.</param>
internal sealed record RecordedGripper(string Name, double[]? Commanded);

/// <summary>What a reader knows of a recording beyond its samples.</summary>
/// <param name="Units">Each column that was converted; of a LeRobot arm, every column.</param>
internal sealed record RecordingFacts(ImmutableArray<RecordedUnit> Units)
{
    public RecordedArm? Arm { get; init; }

    public ImmutableArray<RecordedGripper> Grippers { get; init; } = [];

    /// <summary>What the user must say before the values can be taken for radians; null if nothing.</summary>
    public string? OpenQuestion { get; init; }

    /// <summary>Whether the robot may record in percent, so that large values are no sign of degrees.</summary>
    public bool MayBePercent { get; init; }

    /// <summary>What holds for all the recordings. A unit is dropped where they were converted in different ways.</summary>
    public static RecordingFacts? Common(IReadOnlyList<Demonstration> recordings)
    {
        if (recordings is not [{ Facts: { } first }, ..])
        {
            return null;
        }

        bool IsShared(RecordedUnit unit) => recordings.All(one => one.Facts?.Units.Any(unit.IsLike) == true);
        double[] lags = [.. recordings.Select(one => one.Facts?.Arm?.Lag).OfType<double>()];
        return new RecordingFacts([.. first.Units.Where(IsShared)])
        {
            Arm = first.Arm is { } arm ? arm with { Lag = lags.Length > 0 ? UniformSeries.Median(lags) : null } : null,
        };
    }

    /// <summary>
    /// The recording as a tube takes it, with no facts left. A gripper is a channel, and holds its command: its state stalls on
    /// the object, so a replay of that would not squeeze.
    /// </summary>
    /// <param name="recording">As it was read.</param>
    /// <param name="isChannel">Which of its grippers may become channels.</param>
    public static Demonstration Applied(Demonstration recording, Func<string, bool> isChannel)
    {
        if (recording.Facts is not { } facts)
        {
            return recording;
        }

        if (facts.OpenQuestion is { } question)
        {
            throw new InputException(question);
        }

        RecordedGripper[] grippers = [.. facts.Grippers.Where(gripper => isChannel(gripper.Name))];
        string[] axes = [.. grippers.Select(gripper => gripper.Name).Intersect(recording.Space.Names)];
        recording = axes.Length < recording.Space.Count ? recording.WithChannels(axes) : recording;
        foreach ((string name, double[]? commanded) in grippers)
        {
            if (commanded is not null && recording.ChannelNames.IndexOf(name) is >= 0 and int channel)
            {
                recording = recording.WithChannel(channel, commanded);
            }
        }

        return recording.WithFacts(null);
    }
}
