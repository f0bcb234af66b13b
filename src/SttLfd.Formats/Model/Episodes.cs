namespace SttLfd.Formats.Model;

/// <summary>
/// The demonstrations of a replay buffer: they lie end to end in each array, and one more array gives their boundaries.
/// </summary>
internal sealed class Episodes
{
    /// <summary>A sample of more values than this, in several dimensions, is an image or a cloud of points.</summary>
    private const int MostValues = 64;

    private readonly ILookup<string, Parting> _partings;
    private readonly ReadContext _reading;

    /// <summary>
    /// Finds the arrays that give episode boundaries, and changes the list so that neither they nor images are motions.
    /// </summary>
    public Episodes(List<Entry> entries, ReadContext reading)
    {
        _reading = reading;
        _partings = entries.Where(IsParting).Select(entry => new Parting(entry, entries)).ToLookup(parting => parting.Scope);
        for (int at = 0; at < entries.Count && _partings.Count > 0; at++)
        {
            Entry entry = entries[at];
            if (IsParting(entry))
            {
                entries[at] = entry with { Spare = true };
            }
            else if (entry.Lengths is [int rows, int high, int wide] && reading.Options.Layout.IsEmpty
                && Nearest(entry)?.Starts(rows) is not null)
            {
                entries[at] = (long)high * wide <= MostValues ? entry with { Shape = [rows, high * wide] }
                    : entry with { Spare = true };
            }
        }
    }

    private enum Meaning
    {
        Ends,
        Starts,
        Lengths,
    }

    public static bool IsParting(string name) => MeaningOf(name) is not null;

    /// <summary>The number of samples in a buffer that holds this array; 0 if it is in none.</summary>
    public int Samples(Entry signal) =>
        Nearest(signal) is { } parting ? Array.Find(signal.Lengths, length => parting.Starts(length) is not null) : 0;

    /// <summary>The number of the episode that each sample of a signal belongs to; null if no array gives boundaries.</summary>
    public Column? Numbers(EpisodeArrays take, int samples)
    {
        Entry signal = take.Entries[0];
        if (Nearest(signal) is not { } parting)
        {
            return null;
        }

        if (parting.Starts(samples) is not int[] starts)
        {
            // Demonstrations that have arrays of their own need no boundaries, and a column of lengths is no list of them.
            bool needed = take.Key.Length == 0 && !(parting.Meaning == Meaning.Lengths && parting.Values.Length == samples);
            return !needed || _reading.Options.Id is not null ? null : throw ReadErrors.Open(
                Text.Inv($"{parting.Entry.Place} does not fit the {samples} samples of {signal.Place}").TrimEnd()
                + $": it holds {ReadErrors.List(parting.Values.Select(Text.Exact))}. Correct it, or keep them whole "
                + $"with {Param.Id:none}.",
                Param.Id.Is("none"));
        }

        double[] numbers = new double[samples];
        for (int episode = 0; episode < starts.Length; episode++)
        {
            numbers.AsSpan(starts[episode]..(episode + 1 < starts.Length ? starts[episode + 1] : samples)).Fill(episode);
        }

        return Column.Of("episode", numbers) with { Spare = true, Aliases = [parting.Entry.Name, parting.Entry.Place] };
    }

    private static bool IsParting(Entry entry) =>
        entry is { Content: Content.Numbers or Content.Flags, Lengths.Length: < 2 } && IsParting(entry.Name);

    private static Meaning? MeaningOf(string name) => Text.Words(name) switch
    {
        ["episode" or "episodes" or "ep" or "traj" or "trajectory" or "demo", string word] => word switch
        {
            "ends" => Meaning.Ends,
            "starts" => Meaning.Starts,
            "lengths" or "lens" => Meaning.Lengths,
            _ => null,
        },
        _ => null,
    };

    /// <summary>The episode boundaries of the innermost group that holds an array; failing any, the file's only one.</summary>
    private Parting? Nearest(Entry signal) => _partings.Count == 0 ? null
        : Enumerable.Range(0, signal.Path.Length + 1).Reverse()
            .Select(depth => _partings[signal.Prefix(depth)].MinBy(parting => parting.Meaning))
            .Append(_partings.Count == 1 ? _partings.First().First() : null).FirstOrDefault(parting => parting is not null);

    private sealed class Parting(Entry entry, List<Entry> entries)
    {
        public Entry Entry => entry;

        public Meaning Meaning { get; } = MeaningOf(entry.Name)!.Value;

        /// <summary>The group that it is about: "meta/episode_ends" is about "data/state".</summary>
        public string Scope => entry.Path is [.., "meta" or "metadata", _] ? entry.Prefix(entry.Path.Length - 2) : entry.Parent;

        /// <summary>In a table, the cells below the last are empty.</summary>
        public double[] Values => field ??= Array.FindAll(entry.Load().Values, value => !double.IsNaN(value));

        /// <summary>Where each episode starts in an array of this many samples; null if it is not about such an array.</summary>
        public int[]? Starts(int samples)
        {
            double[] bounds = Values;
            if (Meaning != Meaning.Lengths && bounds.Length == samples && Array.TrueForAll(bounds, flag => flag is 0 or 1))
            {
                bounds = [.. Enumerable.Range(0, samples).Where(row => Values[row] == 1)
                    .Select(row => Meaning == Meaning.Ends ? row + 1.0 : row), samples];
            }
            else if (Meaning == Meaning.Lengths)
            {
                double sum = 0;
                bounds = Array.ConvertAll(bounds, length => sum += length);
            }
            else if (Meaning == Meaning.Starts)
            {
                // MATLAB counts from 1.
                bounds = bounds is [0 or 1, ..] ? [.. bounds.Select(start => start - Values[0]), samples] : [];
            }
            else if (bounds is [.., double last] && last == samples - 1
                && !entries.Exists(other => other.Lengths.Contains(samples - 1)))
            {
                // Each end is then its episode's last sample, and not the one after it.
                bounds = Array.ConvertAll(bounds, end => end + 1);
            }

            return bounds is [>= 0, ..] && bounds[^1] == samples && Array.TrueForAll(bounds, double.IsInteger)
                && bounds.SequenceEqual(bounds.Order())
                ? [.. bounds.Prepend(0).Distinct().SkipLast(1).Select(bound => (int)bound)] : null;
        }
    }
}
