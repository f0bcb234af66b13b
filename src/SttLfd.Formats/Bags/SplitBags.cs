using System.Globalization;
using SttLfd.Formats.Model;

namespace SttLfd.Formats.Bags;

/// <summary>Tells the parts of one split bag from separate recordings.</summary>
internal static class SplitBags
{
    public const string Metadata = "metadata.yaml";

    /// <summary>A recorder goes on in the next file within this time [ns].</summary>
    private const double LongestPause = 0.5e9;

    /// <summary>The bag in a folder with a <c>metadata.yaml</c>; null if that is not a bag's.</summary>
    public static Input? Described(string folder, IEnumerable<string> children, ReadContext reading)
    {
        using StreamReader reader = Tables.TextLines.Open(Disk.Open(Path.Combine(folder, Metadata)));
        List<string> lines = [.. Tables.TextLines.Read(reader).Take(FileLimits.Entries)];
        if (!lines.Exists(line => line.Contains("rosbag2_bagfile_information", StringComparison.Ordinal)))
        {
            return null;
        }

        // Only the names are taken from it, to be compared with the folder's: counts and times are in the files themselves.
        string[] present = [.. children.Where(IsBag)];
        string[] listed = [.. lines.SelectMany(line => line.Split([": ", "- ", ",", "[", "]"], StringSplitOptions.TrimEntries))
            .Select(word => Unpacked(Path.GetFileName(word.Trim('"', '\'')))).Where(IsBag).Distinct()];
        string[] parts = [.. present.Where(path => listed.Contains(Unpacked(Path.GetFileName(path)))).DistinctBy(Unpacked)];
        if (parts.Length > 0
            && listed.Except(parts.Select(path => Unpacked(Path.GetFileName(path)))).ToArray() is [_, ..] missing)
        {
            reading.Warn($"its {Metadata} lists {ReadErrors.List(missing)}, which the folder lacks. The rest was read.", folder);
        }

        foreach (string stray in parts.Length > 0
            ? present.Where(path => !listed.Contains(Unpacked(Path.GetFileName(path)))) : [])
        {
            reading.Warn($"{Metadata} does not list this file, so it was left out.", stray);
        }

        return present.Length > 0 ? new Input(folder, parts.Length > 0 ? parts : present) : null;
    }

    /// <summary>Joins bags that are numbered in turn, where each starts as the one before ends.</summary>
    public static List<Input> Join(List<Input> inputs, ReadContext reading)
    {
        var joined = new List<Input>();
        foreach (Input input in inputs)
        {
            if (joined is [.., Input last] && input.Files is [string next] && Stem(next) is var (stem, number)
                && Stem(last.Files[^1]) == (stem, number - 1) && Follows(last.Files[^1], next, reading))
            {
                joined[^1] = last with { Files = [.. last.Files, next] };
                reading.Warn("the files after it start where it ends, so they were read as parts of one split bag.", last.Name);
            }
            else
            {
                joined.Add(input);
            }
        }

        return joined;
    }

    private static string Unpacked(string path) =>
        path.EndsWith(".zstd", StringComparison.Ordinal) ? path[..^".zstd".Length] : path;

    private static bool IsBag(string path) => Path.GetExtension(Unpacked(path)) is ".db3" or ".mcap" or ".bag";

    /// <summary>
    /// The parts of "run/run_3.db3". A name like "demo_3" counts only in a folder of that name, as rosbag2 makes it.
    /// </summary>
    private static (string Stem, int Number)? Stem(string path)
    {
        string name = Path.GetFileNameWithoutExtension(Unpacked(path));
        string folder = Path.GetDirectoryName(Path.GetFullPath(path)) ?? "";
        int cut = name.LastIndexOf('_');
        return IsBag(path) && cut > 0
            && int.TryParse(name[(cut + 1)..], NumberStyles.None, CultureInfo.InvariantCulture, out int number)
            && (!ColumnNames.IsTake(name) || Path.GetFileName(folder) == name[..cut])
                ? (Path.Combine(folder, name[..cut]), number) : null;
    }

    private static bool Follows(string earlier, string later, ReadContext reading)
    {
        (double Start, double End, double Count) Extent(string path)
        {
            var quiet = new ReadContext(new ReadOptions(), reading.Cancellation);
            quiet.Begin(path);
            using Source source = quiet.Named(() => KnownFormats.Open(new Input(path, [path]), quiet));
            return source is BagSource { Files: [BagFile bag] }
                ? (bag.Start, bag.End, bag.Topics.Values.Sum(topic => (double)topic.Count)) : default;
        }

        (double start, double end, double count) = Extent(earlier);
        double pause = Extent(later).Start - end;
        return count > 1 && pause > -Math.Min(LongestPause, 0.1 * (end - start))
            && pause <= Math.Max(LongestPause, 2 * (end - start) / (count - 1));
    }
}
