namespace SttLfd.Demonstrations;

/// <summary>Brings recordings into one space: the same axes in the same order, and the same frames.</summary>
internal static class CommonSpace
{
    /// <summary>A recording whose axes are not in the order of the first one's, and what to say of it; null if none is.</summary>
    public static (string Name, string Text)? OrderWarning(IReadOnlyList<Demonstration> recordings)
    {
        for (int index = 1; index < recordings.Count; index++)
        {
            Space first = recordings[0].Space;
            Space other = recordings[index].Space;
            for (int axis = 0; axis < first.Count && first.Count == other.Count; axis++)
            {
                if (first[axis].Name != other[axis].Name && first.Names.All(name => other.IndexOf(name) >= 0))
                {
                    return (recordings[index].Name,
                        $"its axes are in another order ({string.Join(", ", other.Names)}) than those of {recordings[0].Name}. "
                        + $"They were matched by name and put in the order {string.Join(", ", first.Names)}, "
                        + $"in which a robot may take them. Choose the order with {Param.Columns}.");
                }
            }
        }

        return null;
    }

    /// <summary>A recording with its axes in the order of the first one's.</summary>
    public static Demonstration InSpaceOf(Demonstration first, Demonstration recording)
    {
        bool same = first.Space.Count == recording.Space.Count && first.ChannelNames.Length == recording.ChannelNames.Length;
        for (int column = 0; same && column < first.ColumnCount(); column++)
        {
            same = first.ColumnName(column) == recording.ColumnName(column)
                && (column >= first.Space.Count || first.Space[column].Kind == recording.Space[column].Kind);
        }

        return same ? recording : Reordered(first, recording);
    }

    private static Demonstration Reordered(Demonstration first, Demonstration recording)
    {
        int[] axes = [.. first.Space.Names.Select(recording.Space.IndexOf)];
        if (recording.Space.Count != axes.Length || axes.Contains(-1)
            || !first.ChannelNames.SequenceEqual(recording.ChannelNames))
        {
            throw new InputException(
                $"{recording.Name} has the axes {Listed(recording)}, but {first.Name} has {Listed(first)}. "
                    + $"Choose the same ones with {Param.Columns}.");
        }

        if (axes.Where((axis, index) => recording.Space[axis].Kind != first.Space[index].Kind).Any())
        {
            throw new InputException(
                $"{recording.Name} and {first.Name} disagree on which axes are angles. Declare the same ones in both.");
        }

        return recording.WithColumns(first.Space, [.. axes.Select(axis => recording.Values(axis).ToArray())]);

        static string Listed(Demonstration one) => string.Join(", ", one.Space.Names.Concat(one.ChannelNames));
    }

    /// <summary>
    /// Refuses recordings which say that their poses are measured in different frames, or are of different ones.
    /// </summary>
    public static void RequireSameFrames(Demonstration[] recordings)
    {
        Require(frames => frames.Parent, "is measured in");
        Require(frames => frames.Tool, "is that of");

        void Require(Func<PoseFrames, string?> frameOf, string relation)
        {
            Demonstration? first = null;
            foreach (Demonstration one in recordings)
            {
                string? frame = frameOf(one.Frames)?.Split('/')[^1];
                first ??= frame is null ? null : one;
                if (frame is not null && frameOf(first!.Frames)!.Split('/')[^1] is var other && other != frame)
                {
                    throw new InputException(
                        $"The pose in {one.Name} {relation} the frame '{frame}', "
                        + $"but the one in {first.Name} {relation} '{other}'. "
                        + $"Leave out one kind with {Param.Exclude}, or read the same frames from all, "
                        + $"as in {Param.Signal:/tf/base:tool0}.");
                }
            }
        }
    }
}
