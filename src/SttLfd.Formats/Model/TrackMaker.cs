namespace SttLfd.Formats.Model;

/// <summary>
/// Cuts a demonstration's arrays into named columns, and gathers the clocks, ids and names that lie beside them.
/// </summary>
internal sealed class TrackMaker(List<Entry> entries, Episodes episodes, bool matlab, double? fileRate, ReadContext reading)
{
    /// <summary>Where a group keeps the metadata of its arrays: among them, or in a group of its own.</summary>
    private static readonly string[] AboutGroups = ["", "/header", "/meta"];

    private readonly ILookup<string, Entry> _tables = entries.Where(entry => entry.InTable)
        .ToLookup(entry => entry.Prefix(entry.TableDepth));
    private readonly ILookup<string, Entry> _helpers = entries.Where(IsHelper).ToLookup(entry => entry.Parent);
    private readonly ILookup<string, Entry> _twins = entries
        .Where(entry => entry.Path.Length > 1 && ColumnNames.IsTake(entry.Name) && ColumnNames.IsClock(entry.Path[^2]))
        .ToLookup(entry => entry.Name);

    private readonly ILookup<(string, string)?, Entry> _numbered = entries
        .Where(entry => !entry.InTable && ColumnNames.IsClock(Unnumbered(entry.Name))).ToLookup(Numbered);

    private readonly Lazy<ILookup<string, Entry>> _byTake = new(() => entries.ToLookup(FarSeries.TakeOf));

    private readonly (string Name, List<Entry> Found)[] _asked =
        [.. new[] { reading.Options.Time, reading.Options.Id }.OfType<string>()
        .Where(name => Paths.Split(name).Length > 0 && !int.TryParse(name, out _))
        .Select(name => (name, Paths.Find(entries, name).Where(match => match.Depth == match.Entry.Path.Length)
        .Select(match => match.Entry).ToList() is [_, ..] found ? found
        : entries.FindAll(entry => entry.Place.EndsWith("/" + name, StringComparison.Ordinal))))];

    /// <param name="take">The arrays of the signal.</param>
    /// <param name="whole">Whether it is a whole table or group of series, so that indices count those beside it too.</param>
    public IEnumerable<Track> Make(EpisodeArrays take, bool whole)
    {
        reading.Cancellation.ThrowIfCancellationRequested();
        if (take.Entries.Count == 0)
        {
            throw new InputException($"it has no column of numbers. Check how it was saved, with {Verb.Inspect}.");
        }

        Entry first = take.Entries[0];
        List<Part> beside = [.. Beside(first, take).Select(near => new Part(near.Entry, near.Name) { Distance = near.Distance })];
        int[] stamps = [.. beside.Where(part => part.Entry.Content != Content.Text && part.Entry.Lengths.Length > 0
            && (ColumnNames.IsClock(part.Name) || part.Name == reading.Options.Time)).Select(part => part.Entry.Lengths[^1])];
        stamps = episodes.Samples(first) is > 0 and int buffered ? [buffered] : stamps;
        List<Part> parts = [.. take.Entries.Select(entry => new Part(entry, Label(entry, take)))];
        Layout lead = Layout.Of(first, parts[0].Data, stamps, matlab, reading);
        Column?[] own = [.. parts.Select((part, at) => at > 0 ? OwnStamps(part.Entry, first, lead) : null)];
        Layout[] layouts = [.. parts.Select((part, at) => at == 0 ? lead
            : Layout.Of(part.Entry, part.Data, own[at] is Column clock ? [clock.Values.Length] : stamps, matlab, reading))];
        if (Enumerable.Range(0, parts.Count).FirstOrDefault(at => layouts[at].Demos != lead.Demos
            || layouts[at].Samples != (own[at]?.Values.Length ?? lead.Samples)) is > 0 and int odd)
        {
            throw new InputException(Text.Inv(
                $"{first.Place} has {layouts[0].Samples} samples and {parts[odd].Entry.Place} has {layouts[odd].Samples}, ")
                + $"so they cannot be axes of one motion. Choose with {Param.Signal}.");
        }

        int demos = layouts[0].Demos;
        int samples = layouts[0].Samples;
        CheckClocks(beside, first, samples);
        bool wholeTable = whole && first.InTable;
        for (int demo = 0; demo < demos; demo++)
        {
            var columns = new List<Column>();
            for (int at = 0; at < parts.Count; at++)
            {
                AddAxes(columns, parts[at] with { Stamps = own[at] }, layouts[at], demo, beside, wholeTable);
            }

            foreach (Part part in beside.Where(part => part.Entry.Lengths.SequenceEqual([samples])
                || part.Entry.Lengths.SequenceEqual([demos, samples])))
            {
                int start = part.Entry.Lengths.Length == 2 ? demo * samples : 0;
                bool near = part.Entry.Parent == first.Parent;
                bool tool = part.Entry is { Content: Content.Flags, Spare: false }
                    && (part.Name == "" || ColumnNames.IsSwitch(part.Name))
                    && (wholeTable || (near && (whole || reading.Options.Signals.IsEmpty)));
                string heading = tool && part.Name == "" ? Text.Inv($"axis_{part.Entry.Index}") : part.Name;
                int ownIndex = (whole && near) || tool ? columns.Count : -1;
                columns.Add(ColumnOf(part, heading, () => part.Data.Value.Slice(start, 1, samples)) with
                {
                    Spare = !tool,
                    Unnamed = heading != part.Name,
                    Distance = part.Distance,
                    Index = wholeTable ? part.Entry.Index : ownIndex,
                });
            }

            if (demos == 1 && episodes.Numbers(take, samples) is Column episode
                && !columns.Exists(each => each.Name == episode.Name))
            {
                columns.Add(episode);
            }

            string name = demos > 1 ? Text.Inv($"{take.Key}/{demo}").TrimStart('/') : take.Key;
            yield return new Track(name, PoseNames.Shorten(columns), first.Rate ?? StatedRate(beside) ?? fileRate)
            {
                Blanks = first.Blanks,
                RateRemark = first.RateRemark,
                Elsewhere = () => FarSeries.For(
                    _byTake.Value[FarSeries.TakeOf(first)].Except(parts.Concat(beside).Select(part => part.Entry)),
                    first, take, samples),
            };
        }
    }

    private static bool IsHelper(Entry entry) => entry.Content is Content.Dates or Content.Text || ColumnNames.IsClock(entry.Name)
        || ColumnNames.IsTakeId(entry.Name) || entry.Lengths.Length == 0 || entry.Content == Content.Flags
        || (!entry.InTable && entry.Name.Length > 0 && ColumnNames.IsCounter(entry.Name));

    /// <summary>The group of an array and the number in its name, which "q_3" and "t_3" share; null without one.</summary>
    private static (string, string)? Numbered(Entry entry) =>
        Array.FindAll(Text.Words(entry.Name), word => char.IsAsciiDigit(word[0])) is [string number]
            ? (entry.Parent, number) : null;

    /// <summary>"t" for "t_3" or "demo_3_t".</summary>
    private static string Unnumbered(string name) =>
        string.Join('_', Text.Words(name).Where(word => !char.IsAsciiDigit(word[0]) && !ColumnNames.IsTakeId(word)));

    private static bool IsNameList(Entry entry) => entry.Content == Content.Text
        && Text.Words(entry.Name) is [.., "names" or "name" or "columns" or "labels" or "joints" or "header"];

    /// <summary>An array's name without the demonstration's: within its table, or else its last part.</summary>
    private static string Label(Entry entry,
        EpisodeArrays take) => entry.InTable ? string.Join('.', entry.Path[entry.TableDepth..])
        : entry.Path.LastOrDefault(name => !take.Key.Split('/').Contains(name)) ?? "";

    private static Column ColumnOf(Part part, string heading, Func<Block> load)
    {
        (string name, string unit) = StatedUnits.Split(heading);
        Entry entry = part.Entry;
        return new Column(name, new Lazy<Block>(load))
        {
            Content = entry.Content,
            Unit = unit.Length > 0 ? unit : entry.Unit,
            Aliases = [heading, part.Name, entry.Place, entry.Name, entry.Alias],
            Spare = entry.Spare,
            Stamps = part.Stamps,
        };
    }

    private static double? StatedRate(List<Part> beside)
    {
        foreach (Part part in beside.Where(part => part.Entry is { Content: Content.Numbers, Lengths: [] }))
        {
            if (ColumnNames.IsRateSetting(part.Name) && part.Data.Value.Values is [double value]
                && StatedUnits.Rate(part.Name, value) is double rate)
            {
                return rate;
            }
        }

        return null;
    }

    private static void AddAxes(List<Column> columns, Part part, Layout layout, int demo, List<Part> beside, bool wholeTable)
    {
        Entry entry = part.Entry;
        string[]? names = entry.Axes?.Length == layout.Axes ? entry.Axes : null;
        int[]? order = null;
        Part? list = names is not null || layout.Axes == 1 ? null : beside.Find(near => IsNameList(near.Entry)
            && (near.Entry.Lengths.SequenceEqual([layout.Samples, layout.Axes])
            || (!near.Entry.InTable && near.Entry.Lengths.SequenceEqual([layout.Axes])))
            && (near.Entry.Parent == entry.Parent || ColumnNames.IsJointLike(part.Name) == ColumnNames.IsJointLike(near.Name)
            || ColumnNames.IsRate(part.Name) || Text.Words(part.Name) is ["positions"]));
        if (list is not null && list.Data.Value.Texts is { } texts
            && texts.Take(layout.Axes).Distinct().Count(text => text?.Length > 0) == layout.Axes)
        {
            names = [.. texts.Take(layout.Axes)!];
            order = texts.Length > layout.Axes ? PlacesByName(texts, names, list.Entry) : null;
        }

        if (entry.AxisUnits is { } units && units.Length != layout.Axes)
        {
            throw new InputException($"{entry.Place} has {Text.Count(layout.Axes, "axis", "axes")}, but states the units "
                + $"{ReadErrors.List(units)}. State one for each axis, or say with {Param.Layout} how the array is laid out.");
        }

        (string stem, string unit) = StatedUnits.Split(part.Name);
        for (int each = 0; each < layout.Axes; each++)
        {
            int axis = each, start = demo * layout.DemoStep, index = wholeTable ? entry.Index : columns.Count;
            bool unnamed = names is null && (layout.Axes > 1 || stem.Length == 0);
            string name = names?[axis]
                ?? (!unnamed ? part.Name : Text.Inv($"{(stem.Length > 0 ? stem : "axis")}_{(layout.Axes > 1 ? axis : index)}"));
            Column column = ColumnOf(part, name, () => order is null
                ? part.Data.Value.Slice(start + axis * layout.AxisStep, layout.SampleStep, layout.Samples)
                : part.Data.Value.Pick(layout.Samples, row =>
                row * layout.SampleStep + order[row * layout.Axes + axis] * layout.AxisStep));
            string own = column.Unit.Length > 0 ? column.Unit : entry.AxisUnits?[axis] ?? unit;

            // The one unit of a pose is that of its position.
            bool spared = own.Length > 0 && layout.Axes > 1 && ColumnNames.IsQuaternion(column.Name);
            columns.Add(column with { Index = index, Unnamed = unnamed, Unit = spared ? "" : own });
        }
    }

    /// <summary>Where each joint stands in each row, for rows that carry their own list of names.</summary>
    private static int[] PlacesByName(string?[] texts, string[] names, Entry list)
    {
        int[] places = new int[texts.Length];
        for (int at = 0; at < places.Length; at++)
        {
            (int row, int axis) = Math.DivRem(at, names.Length);
            if (texts[at] == names[axis])
            {
                places[at] = axis;
            }
            else if (Array.IndexOf(texts, names[axis], at - axis, names.Length) is >= 0 and int found)
            {
                places[at] = found - (at - axis);
            }
            else
            {
                throw new InputException(
                    Text.Inv($"sample {row} of {list.Place} lacks '{names[axis]}'. Save the messages of one robot alone."));
            }
        }

        return places;
    }

    /// <summary>The stamps of an array that was recorded apart from the first: in another group, or at another rate.</summary>
    private Column? OwnStamps(Entry entry, Entry first, Layout lead)
    {
        bool together = entry.Parent == first.Parent
            || (entry.InTable && first.InTable && entry.Prefix(entry.TableDepth) == first.Prefix(first.TableDepth));
        if (reading.Options.Time is not null || lead.Demos > 1 || entry.Lengths is []
            || (together && entry.Lengths.Contains(lead.Samples)))
        {
            return null;
        }

        Entry? clock = _helpers[entry.Parent]
            .Where(helper => helper.Content != Content.Text && ColumnNames.IsClock(helper.Name))
            .Where(helper => helper.Lengths is [int length] && length == entry.Lengths.Max())
            .MinBy(helper => ColumnNames.ClockRank(helper.Name));
        return clock is null ? null : ColumnOf(new Part(clock, clock.Name), clock.Name, clock.Load);
    }

    private void CheckClocks(List<Part> beside, Entry first, int samples)
    {
        List<Part> clocks = beside.FindAll(part => part.Entry.Content != Content.Text && part.Entry.Lengths.Length == 1
            && (reading.Options.Time is string told ? part.Name == told
            : ColumnNames.ClockRank(part.Name) is 0 or 1 && part.Entry.Parent == first.Parent));
        if (clocks.Count > 0 && clocks.All(part => part.Entry.Lengths[0] != samples)
            && (reading.Options.Rate is null || reading.Options.Time is not null))
        {
            throw new InputException(Text.Inv(
                $"{clocks[0].Entry.Place} has {clocks[0].Entry.Lengths[0]} stamps, but {first.Place} has {samples} samples. ")
                + $"Give other stamps with {Param.Time}, or {Param.Rate}.");
        }
    }

    private IEnumerable<(Entry Entry, string Name, int Distance)> Beside(Entry first, EpisodeArrays take)
    {
        var seen = new HashSet<Entry>(take.Entries, ReferenceEqualityComparer.Instance);
        string[] keys = take.Key.Split('/');
        foreach ((string name, List<Entry> found) in _asked)
        {
            Entry? own = found.Count == 1 ? found[0] : found.Find(entry => keys.All(entry.Path.Contains))
                ?? found.Find(entry => Text.Words(entry.Name) is [.., string number]
                    && Text.Words(take.Key) is [.., string same] && number == same);
            if (own is not null && !(own.InTable && first.InTable) && seen.Add(own))
            {
                yield return (own, name, 0);
            }
        }

        foreach (Entry entry in first.InTable ? _tables[first.Prefix(first.TableDepth)].Where(seen.Add) : [])
        {
            yield return (entry, Label(entry, take), 0);
        }

        // Of "t_0", "t_1" and so on, only the demonstration's own will do.
        if (take.Key.Length > 0 || take.Entries.Count == 1)
        {
            foreach (Entry entry in Numbered(first) is { } number ? _numbered[number].Where(seen.Add) : [])
            {
                yield return (entry, Unnumbered(entry.Name), 0);
            }
        }

        for (int depth = first.Path.Length - 1; depth >= 0; depth--)
        {
            string group = first.Prefix(depth);
            foreach (Entry entry in AboutGroups.SelectMany(about => _helpers[(group + about).TrimStart('/')]).Where(seen.Add))
            {
                yield return (entry, entry.Name, first.Path.Length - 1 - depth);
            }
        }

        foreach (Entry entry in _twins[take.Key].Where(seen.Add))
        {
            yield return (entry, entry.Path[^2], 1);
        }
    }

    private sealed record Part(Entry Entry, string Name)
    {
        public Lazy<Block> Data { get; } = new(Entry.Load);

        public int Distance { get; init; }

        /// <inheritdoc cref="Column.Stamps"/>
        public Column? Stamps { get; init; }
    }
}
