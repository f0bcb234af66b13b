using System.IO.Compression;
using SttLfd.Formats.Arrays;
using SttLfd.Formats.Model;

namespace SttLfd.Formats.Zarr;

/// <summary>Zarr 2 and 3. Only the descriptions are read here, so an array that nobody asks for is never unpacked.</summary>
internal sealed class ZarrFile(ZarrStore store, List<Entry> entries, ReadContext reading)
{
    private const string Ends = "episode_ends";
    private int _visited;

    public static bool Recognises(IEnumerable<ZipArchiveEntry> members) =>
        members.Any(member => ZarrStore.IsDescription(member.FullName.Split('/', '\\')[^1]));

    public static Source OpenArchive(IReadOnlyCollection<ZipArchiveEntry> members, ReadContext reading) =>
        new Catalog("Zarr", List(ZarrStore.InArchive(members), reading), reading);

    public static Source OpenFolder(string folder, ReadContext reading)
    {
        List<Entry> entries = List(ZarrStore.InFolder(folder), reading);

        // A group or an array within a replay buffer has the episode boundaries of the whole buffer.
        for (DirectoryInfo? above = new DirectoryInfo(folder).Parent;
            above is not null && ZarrStore.IsStore(above.FullName) && !entries.Exists(entry => Episodes.IsParting(entry.Name));
            above = above.Parent)
        {
            string place = Directory.Exists(Path.Combine(above.FullName, Ends)) ? $"{Ends}/" : $"meta/{Ends}/";
            if (Directory.Exists(Path.Combine(above.FullName, place)))
            {
                new ZarrFile(ZarrStore.InFolder(above.FullName), entries, reading).Add(place, [Ends], []);
            }
        }

        return new Catalog("Zarr", entries, reading);
    }

    private static List<Entry> List(ZarrStore store, ReadContext reading)
    {
        var entries = new List<Entry>();
        new ZarrFile(store, entries, reading).Add("", [], []);
        return entries.Count > 0 ? entries : throw new InputException(
            "it is a Zarr store that describes no array. If it was copied, copy its hidden .zarray files too.");
    }

    private static string[]? Words(ZarrJson attributes, string[] names) =>
        names.Select(name => attributes[name].Words).FirstOrDefault(words => words is not null);

    private static double? Rate(ZarrJson attributes) => attributes.Members.Where(member => ColumnNames.IsRateSetting(member.Name))
        .Select(member => StatedUnits.Rate(member.Name, member.Value.Number)).FirstOrDefault(rate => rate is not null);

    private void Add(string key, string[] path, string[] inherited)
    {
        reading.Cancellation.ThrowIfCancellationRequested();
        FileLimits.CheckDepth(path.Length);
        FileLimits.Check(++_visited, FileLimits.Entries, "groups and arrays");
        ZarrJson third = ZarrJson.Of(store, key + "zarr.json");
        ZarrJson description = third.Exists ? third : ZarrJson.Of(store, key + ".zarray");
        ZarrJson attributes = third.Exists ? third["attributes"] : ZarrJson.Of(store, key + ".zattrs");
        string[] units = UnitAttributes.Parse(Words(attributes, UnitAttributes.UnitNames));
        foreach ((string name, ZarrJson value) in attributes.Members.Where(member => Episodes.IsParting(member.Name)))
        {
            AddNumbers([.. path, name], [.. value.Items.Select(item => item.Number)]);
        }

        if (third.Exists ? third["node_type"].Text == "array" : description.Exists)
        {
            Entry array = new ZarrArray(store, key, description, third.Exists, reading).ToEntry(path);
            array = array with { Axes = Words(attributes, UnitAttributes.AxisNames), Rate = Rate(attributes) };
            entries.Add(array.Content == Content.Text ? Tables.TextArrays.Dated(array)
                : UnitAttributes.Apply(array, units, inherited, reading));
            return;
        }

        AddAttributes(attributes, path);
        foreach (string name in store.Folders(key).Where(name => name[0] != '.').Order(ColumnNames.Natural))
        {
            Add($"{key}{name}/", [.. path, name], units.Length > 0 ? units : inherited);
        }
    }

    /// <summary>A group's attributes may state the rate, or name the axes.</summary>
    private void AddAttributes(ZarrJson attributes, string[] path)
    {
        foreach ((string name, ZarrJson value) in attributes.Members)
        {
            if (value.Words is { Length: > 1 } words)
            {
                entries.Add(new Entry([.. path, name], [words.Length], () => Block.Of(words)) { Content = Content.Text });
            }
        }

        if ((Rate(attributes) ?? EnvironmentRate.Of(attributes[EnvironmentRate.Attribute].Text)) is double rate)
        {
            AddNumbers([.. path, "rate"], [rate]);
        }
    }

    private void AddNumbers(string[] path, double[] values) =>
        entries.Add(new Entry(path, [values.Length], () => new Block(values)));
}
