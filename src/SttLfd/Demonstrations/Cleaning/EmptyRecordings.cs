namespace SttLfd.Demonstrations;

/// <summary>
/// Leaves out the recordings in which nothing was recorded: an episode that was aborted at once, or padding alone.
/// </summary>
internal static class EmptyRecordings
{
    /// <summary>The indices of the other recordings. If there are none, all stay, and later steps say what is wrong.</summary>
    public static int[] Others(IReadOnlyList<Demonstration> recordings, List<string> warnings)
    {
        var kept = new List<int>();
        var said = new List<string>();
        for (int index = 0; index < recordings.Count; index++)
        {
            Demonstration one = recordings[index];
            if (Why(one) is { } why)
            {
                said.Add($"{one.Name} {why}. It was left out.");
            }
            else
            {
                kept.Add(index);
            }
        }

        if (kept.Count > 0)
        {
            warnings.AddRange(said);
            return [.. kept];
        }

        return recordings.FirstOrDefault(one => one.Samples < 2) is { } aborted
            ? throw Stamps.TooFew(aborted)
            : [.. Enumerable.Range(0, recordings.Count)];
    }

    /// <summary>Why a recording counts as empty, as a phrase that follows its name; null if it does not.</summary>
    public static string? Why(Demonstration recording) => recording switch
    {
        { Samples: < 2 } => $"has {Text.Count(recording.Samples, "sample")}, like an episode that was aborted",
        _ when IsBlank(recording) => "holds no reading, only zeros or missing values",
        _ => null,
    };

    private static bool IsBlank(Demonstration recording)
    {
        for (int column = 0; column < recording.ColumnCount(); column++)
        {
            foreach (double value in recording.Column(column))
            {
                if (Math.Abs(value) > 0)
                {
                    return false;
                }
            }
        }

        return true;
    }
}
