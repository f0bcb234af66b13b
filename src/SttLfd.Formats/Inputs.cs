using System.IO.Enumeration;
using SttLfd.Formats.Arrays;
using SttLfd.Formats.Model;
using SttLfd.Formats.Zarr;

namespace SttLfd.Formats;

/// <summary>One recording.</summary>
/// <param name="Name">What messages call it.</param>
/// <param name="Files">Its file, the parts of a split bag, or the folder of a Zarr store.</param>
/// <param name="Arrays">What it holds, if it is in memory.</param>
internal sealed record Input(string Name, string[] Files, List<Entry>? Arrays = null);

/// <summary>Finds the recordings that files, folders and globs stand for.</summary>
internal static class Inputs
{
    private static readonly string[] DataEndings =
    [
        ".csv", ".tsv", ".txt", ".dat", ".xlsx", ".xlsm", ".xls", ".json", ".jsonl", ".ndjson", ".h5", ".hdf5", ".hdf", ".mat",
        ".npy", ".npz", ".parquet", ".bag", ".active", ".db3", ".mcap", ".gz", ".zst", ".zstd", ".bz2", ".lz4",
        ".trc", ".mot", ".sto", ".c3d",
    ];

    private static readonly string[] OtherEndings =
        [".tube.json", ".controller.json", ".md", ".html", ".yaml", ".yml", ".png", ".jpg", ".svg", ".pdf", ".mp4", ".py", ".m",
            ".urdf", ".ini", "-wal", "-shm"];

    public static List<Input> Find(IEnumerable<string> inputs, ReadContext reading)
    {
        var found = new List<Input>();
        foreach (string input in inputs)
        {
            if (reading.Options.Arrays?.GetValueOrDefault(input) is { } arrays)
            {
                found.Add(new Input(input, [input], arrays));
                continue;
            }

            int before = found.Count;
            bool glob = !Path.Exists(input) && input.AsSpan().ContainsAny('*', '?');
            foreach (string path in glob ? Glob(input) : [input])
            {
                string name = Path.GetFileName(path);
                if (!glob && (name == Bags.SplitBags.Metadata || ZarrStore.IsDescription(name)) && File.Exists(path))
                {
                    found.AddRange(InFolder(Path.GetDirectoryName(Path.GetFullPath(path))!, reading, 0));
                    continue;
                }

                if (Directory.Exists(path))
                {
                    found.AddRange(InFolder(path, reading, 0));
                }
                else if (!File.Exists(path))
                {
                    throw new InputException($"{path}: no such file or folder. Check the path.");
                }
                else if (!(glob && IsOther(path)))
                {
                    found.Add(new Input(path, [path]));
                }
            }

            if (found.Count == before)
            {
                throw new InputException(glob ? $"{input}: no recording matches. Check the pattern."
                    : $"{input}: the folder holds no recordings. Name the files themselves, if they have unusual endings.");
            }
        }

        foreach (IGrouping<string, Input> same in found.GroupBy(input => Path.GetFullPath(input.Files[0]))
            .Where(same => same.Count() > 1))
        {
            reading.Warn("it is named more than once, and so counts more than once.", same.First().Name);
        }

        return found.Count > 0 ? Bags.SplitBags.Join(found, reading)
            : throw new InputException("No recording was given. Name files, folders or globs.");
    }

    private static List<Input> InFolder(string folder, ReadContext reading, int depth)
    {
        reading.Cancellation.ThrowIfCancellationRequested();
        if (ZarrStore.IsStore(folder))
        {
            return [new Input(folder, [folder])];
        }

        if (File.Exists(Path.Combine(folder, "meta", "info.json")) && Directory.Exists(Path.Combine(folder, "data")))
        {
            return InFolder(Path.Combine(folder, "data"), reading, depth);
        }

        if (File.Exists(Path.Combine(folder, Bags.SplitBags.Metadata))
            && Bags.SplitBags.Described(folder, Children(folder), reading) is Input bag)
        {
            return [bag];
        }

        var found = new List<Input>();
        foreach (string file in Children(folder).Where(path => File.Exists(path) && !IsOther(path)))
        {
            if (DataEndings.Contains(Path.GetExtension(file).ToLowerInvariant()) || KnownFormats.IsRecording(file))
            {
                found.Add(new Input(file, [file]));
            }
            else
            {
                reading.Warn("this is not a recording of a known kind, and was left out.", file);
            }
        }

        // Folders beside recordings usually hold something else, such as results. A link could lead in a circle.
        string[] folders = [.. Children(folder)
            .Where(path => Directory.Exists(path) && (depth == 0 || new DirectoryInfo(path).LinkTarget is null))];
        if (found.Count > 0)
        {
            Array.ForEach(folders, inner =>
                reading.Warn("this folder lies beside recordings, and was left out. Name it to read it too.", inner));
            return found;
        }

        return depth < FileLimits.Nesting ? [.. folders.SelectMany(inner => InFolder(inner, reading, depth + 1))] : [];
    }

    private static bool IsOther(string file)
    {
        string name = Path.GetFileName(file).ToLowerInvariant();
        return OtherEndings.Any(ending => name.EndsWith(ending, StringComparison.Ordinal))
            || name is "thumbs.db" or NpyFile.EpisodeEnds
            || Path.GetFileNameWithoutExtension(name) is "readme" or "license" or "licence" or "notes" or "metadata";
    }

    /// <summary>What a folder holds, in natural order, without hidden files and an editor's locks and backups.</summary>
    private static IEnumerable<string> Children(string folder) =>
        Directory.EnumerateFileSystemEntries(folder.Length > 0 ? folder : ".")
        .Select(path => Path.GetFileName(path))
        .Where(name => name[0] is not ('.' or '~') && name[^1] != '~' && name != "__MACOSX")
        .Order(ColumnNames.Natural).Select(name => Path.Combine(folder, name));

    private static IEnumerable<string> Glob(string pattern)
    {
        string root = Path.GetPathRoot(pattern) ?? "";
        IEnumerable<string> paths = [root];
        foreach (string part in pattern[root.Length..].Split(['/', Path.DirectorySeparatorChar],
            StringSplitOptions.RemoveEmptyEntries))
        {
            paths = paths.Where(path => path.Length == 0 || Directory.Exists(path)).SelectMany(folder => part switch
            {
                "**" => Descend(folder),
                _ when !part.AsSpan().ContainsAny('*', '?') => [Path.Combine(folder, part)],
                _ => Children(folder)
                    .Where(path => FileSystemName.MatchesSimpleExpression(part, Path.GetFileName(path), ignoreCase: false)),
            });
        }

        return paths.Where(Path.Exists);
    }

    private static IEnumerable<string> Descend(string folder) =>
        Children(folder).Where(path => new DirectoryInfo(path) is { Exists: true, LinkTarget: null }).SelectMany(Descend)
            .Prepend(folder);
}
