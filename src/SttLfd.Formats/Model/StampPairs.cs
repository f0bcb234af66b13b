namespace SttLfd.Formats.Model;

/// <summary>Makes one clock of stamps that are stored as seconds and nanoseconds.</summary>
internal static class StampPairs
{
    /// <param name="entries">The file's arrays.</param>
    /// <param name="told">The value of <c>--time</c>, which may name both halves, as in "sec,nsec" or "0,1".</param>
    public static List<Entry> Join(List<Entry> entries, string? told)
    {
        AddMinutes(entries);
        var fractions = new Dictionary<string, (int At, decimal PerSecond)>();
        for (int at = 0; at < entries.Count; at++)
        {
            if (Split(entries[at]) is (string stem, string word) && StatedUnits.Find(word) is ("s", >= 1e3 and double perSecond)
                && perSecond > (double)fractions.GetValueOrDefault(stem).PerSecond)
            {
                fractions[stem] = (at, (decimal)perSecond);
            }
        }

        var spent = new HashSet<int>();
        for (int at = 0; at < entries.Count; at++)
        {
            Entry whole = entries[at];
            if (SideBySide(whole, told) is Entry pair)
            {
                entries[at] = pair;
            }
            else if (fractions.Count > 0 && Split(whole) is (string stem, string word) && StatedUnits.Find(word) is ("s", 1)
                && fractions.TryGetValue(stem, out (int At, decimal PerSecond) part) && entries[part.At] is var fraction
                && fraction.Shape.SequenceEqual(whole.Shape))
            {
                // The pair goes by the name that its halves share: "header/stamp" for "header/stamp/sec".
                string shared = whole.Name[..whole.Name.LastIndexOf(word, StringComparison.OrdinalIgnoreCase)].TrimEnd('.', '_',
                    ' ', '/');
                string[] path;
                if (shared.Length > 0)
                {
                    path = [.. whole.Path[..^1], shared];
                }
                else
                {
                    path = whole.Path.Length > Math.Max(whole.TableDepth, 0) + 1 ? whole.Path[..^1] : whole.Path;
                }

                entries[at] = whole with
                {
                    Path = path,
                    Alias = whole.Place == told ? told : whole.Name,
                    Content = Content.Dates,
                    Load = () => Sum(whole, whole.Load(), fraction.Load(), part.PerSecond),
                };
                spent.Add(part.At);
            }
            else if (at + 1 < entries.Count && entries[at + 1] is var next && Neighbours(whole, next, told) is decimal perSecond)
            {
                entries[at] =
                    whole with { Content = Content.Dates, Load = () => Sum(whole, whole.Load(), next.Load(), perSecond) };
                spent.Add(++at);
            }
        }

        return [.. entries.Where((_, at) => !spent.Contains(at))];
    }

    /// <summary>Makes the seconds in "hour, minute, second" count from midnight, so that they do not start again.</summary>
    private static void AddMinutes(List<Entry> entries)
    {
        bool Counts(int at, double perSecond) => at >= 0 && entries[at] is { Content: Content.Numbers, InTable: true, Shape: [_] }
            && entries[at].Name.Length > 2 && StatedUnits.Find(entries[at].Name) == ("s", perSecond);
        for (int at = 1; at < entries.Count; at++)
        {
            if (Counts(at, 1) && Counts(at - 1, 1 / 60.0) && entries[at].Parent == entries[at - 1].Parent)
            {
                Entry[] parts = [.. entries[(Counts(at - 2, 1 / 3600.0) ? at - 2 : at - 1)..(at + 1)]];
                Block Load() => new(parts.Select(part => part.Load().Values)
                    .Aggregate((larger, smaller) => [.. larger.Zip(smaller, (one, other) => 60 * one + other)]));
                entries[at] = entries[at] with { Load = Load };
            }
        }
    }

    /// <summary>The clock in an array of two columns or two rows, if its name or the user says that it is one.</summary>
    private static Entry? SideBySide(Entry entry, string? told)
    {
        if (entry.Content != Content.Numbers || !(entry.Lengths is [> 2, 2] || entry is { InTable: false, Lengths: [2, > 2] }))
        {
            return null;
        }

        int rows = entry.Lengths.Max();
        Block Half(Block both, int half) =>
            entry.Lengths[0] == rows ? both.Slice(half, 2, rows) : both.Slice(half * rows, 1, rows);
        Block Load()
        {
            Block both = entry.Load();
            return Sum(entry, Half(both, 0), Half(both, 1), (decimal)PerSecond(Half(both, 1).Values));
        }

        // A name such as "time_series" may as well be that of a motion, so there the values decide.
        bool asked = told is not null
            && (Paths.Find([entry], told) is [var match] && match.Depth == entry.Path.Length || entry.Name == told);
        bool Counts(Block both) => Half(both, 1).Values is var parts && Carries(Half(both, 0).Values, parts, PerSecond(parts));
        bool isPair =
            ColumnNames.ClockRank(entry.Name) is 0 or 1 || ((asked || ColumnNames.IsClock(entry.Name)) && Counts(entry.Load()));
        return isPair ? entry with { Shape = [rows], Content = Content.Dates, Load = Load } : null;
    }

    /// <summary>How many of these fractions make a second, if they state no unit: the least that holds them all.</summary>
    private static double PerSecond(double[] fractions)
    {
        if (Array.Exists(fractions, part => part >= 1e6))
        {
            return 1e9;
        }

        return Array.Exists(fractions, part => part >= 1e3) ? 1e6 : 1e3;
    }

    /// <summary>
    /// The parts of a second in the next column, if the two are a pair: named so by the user, "time" and "ms", or the
    /// first two without a header, as from <c>ros2 topic echo --csv</c>. Otherwise null.
    /// </summary>
    private static decimal? Neighbours(Entry whole, Entry next, string? told)
    {
        if (whole.Content is not (Content.Numbers or Content.Dates) || next.Content != Content.Numbers
            || whole.Lengths.Length != 1 || whole.Parent != next.Parent || !whole.Shape.SequenceEqual(next.Shape))
        {
            return null;
        }

        double? stated =
            Text.Words(next.Name) is [.., string word] && StatedUnits.Find(word) is ("s", >= 1e3 and double each) ? each : null;
        if (told == $"{whole.Name},{next.Name}" || (whole.InTable && told == Text.Inv($"{whole.Index},{next.Index}")))
        {
            return (decimal)(stated ?? PerSecond(next.Load().Values));
        }

        bool named = stated is not null && (ColumnNames.IsClock(whole.Name) || whole.Content == Content.Dates)
            && (next.Name.StartsWith(whole.Name, StringComparison.Ordinal) || Text.Words(next.Name).Length == 1);
        if (!named && whole is not { Index: 0, InTable: true, Name: "", Spare: false })
        {
            return null;
        }

        // Small whole numbers side by side are more often counters than milliseconds.
        double[] seconds = whole.Load().Values, fractions = next.Load().Values;
        double perSecond = stated ?? (seconds is [> 1e9, ..] ? PerSecond(fractions) : 1e9);
        return (seconds is [> 1e9, ..] || fractions.Any(part => part > 0.8 * perSecond)) && Carries(seconds, fractions, perSecond)
            ? (decimal)perSecond : null;
    }

    /// <summary>Whether the fractions count up within each second, and fall only as the seconds rise.</summary>
    private static bool Carries(double[] seconds, double[] fractions, double perSecond) =>
        seconds.All(double.IsInteger) && fractions.All(part => double.IsInteger(part) && part >= 0 && part < perSecond)
        && seconds.Distinct().Count() < seconds.Length
        && Enumerable.Range(1, seconds.Length - 1).Count(row => seconds[row] == seconds[row - 1]
            ? fractions[row] < fractions[row - 1] : fractions[row] >= fractions[row - 1]) <= seconds.Length / 100;

    private static (string Stem, string Word)? Split(Entry entry) =>
        entry.Content == Content.Numbers && entry.Lengths.Length <= 1
        && Text.Words(entry.Name) is [.. string[] stem, string word]
            ? (entry.Parent + "/" + string.Join(' ', stem), word) : null;

    private static Block Sum(Entry entry, Block seconds, Block fractions, decimal perSecond)
    {
        var sum = new Block(new double[seconds.Values.Length], new decimal[seconds.Values.Length]);
        for (int row = 0; row < sum.Values.Length; row++)
        {
            double whole = seconds.Values[row];
            double part = fractions.Values[row];
            if (double.IsNaN(whole + part))
            {
                sum.Values[row] = double.NaN;
                continue;
            }

            if (!double.IsInteger(whole) || Math.Abs(whole) > 1e15 || !(Math.Abs(part) <= (double)perSecond))
            {
                // Not a pair after all, but one clock in two units.
                return Math.Abs(part / (double)perSecond - whole) <= 1 ? seconds : throw new InputException(Text.Inv(
                    $"sample {row} of {entry.Place} is not a pair of whole seconds and their fraction: {whole} and {part}. ")
                    + $"Choose other stamps with {Param.Time}.");
            }

            sum.Exact![row] = (decimal)whole + (decimal)part / perSecond;
            sum.Values[row] = (double)sum.Exact[row];
        }

        return sum;
    }
}
