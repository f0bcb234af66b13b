using System.IO.Compression;
using SttLfd.Formats.Binary;
using SttLfd.Formats.Model;

namespace SttLfd.Formats.Zarr;

/// <summary>One file of a store, not yet read.</summary>
/// <param name="Size">The bytes that it takes on disk.</param>
/// <param name="Read">Reads it.</param>
internal sealed record StoredEntry(long Size, Func<byte[]> Read);

/// <summary>The files of a Zarr store, by keys such as "data/state/0.0". They lie in a folder or in a zip archive.</summary>
/// <param name="Find">The file of a key; null if there is none.</param>
/// <param name="Folders">The names of the folders under a key that is empty or ends in a slash.</param>
internal sealed record ZarrStore(Func<string, StoredEntry?> Find, Func<string, IEnumerable<string>> Folders)
{
    private static readonly string[] Descriptions = [".zgroup", ".zarray", "zarr.json"];

    /// <summary>Whether a file of this name makes its folder a group or an array.</summary>
    public static bool IsDescription(string name) => Descriptions.Contains(name);

    public static bool IsStore(string folder) => Array.Exists(Descriptions, name => File.Exists(Path.Combine(folder, name)))
        || Path.TrimEndingDirectorySeparator(folder).EndsWith(".zarr", StringComparison.OrdinalIgnoreCase);

    /// <summary>Links to folders are not followed, for they could lead in a circle.</summary>
    public static ZarrStore InFolder(string folder) => new(
        key => new FileInfo(Path.Combine(folder, key)) is { Exists: true } file ? OfFile(file) : null,
        key => new DirectoryInfo(Path.Combine(folder, key)).EnumerateDirectories()
            .Where(inner => inner.LinkTarget is null).Select(inner => inner.Name));

    public static ZarrStore InArchive(IReadOnlyCollection<ZipArchiveEntry> members)
    {
        // An archive cannot replace a file, so a writer adds it again, and the last one counts.
        var files = new Dictionary<string, ZipArchiveEntry>();
        var folders = new HashSet<(string Parent, string Name)>();
        foreach (ZipArchiveEntry member in members)
        {
            string[] path = Paths.Split(member.FullName.Replace('\\', '/'));
            files[string.Join('/', path)] = member;
            FileLimits.CheckDepth(path.Length);
            for (int depth = 0; depth < path.Length - 1 && IsDescription(path[^1]); depth++)
            {
                folders.Add((string.Concat(path[..depth].Select(name => name + "/")), path[depth]));
            }
        }

        ILookup<string, string> within = folders.ToLookup(folder => folder.Parent, folder => folder.Name);
        string root = "";
        while (!Array.Exists(Descriptions, name => files.ContainsKey(root + name)) && within[root].Count() == 1)
        {
            root += within[root].First() + "/";
        }

        return new ZarrStore(
            key => files.TryGetValue(root + key, out ZipArchiveEntry? member) ? OfMember(member) : null,
            key => within[root + key]);
    }

    /// <summary>The bytes of a file; null if there is none.</summary>
    public byte[]? Read(string key)
    {
        byte[]? bytes = Find(key)?.Read();
        GitPointers.Refuse(bytes, $"its file {key}");
        return bytes;
    }

    private static StoredEntry OfFile(FileInfo file)
    {
        long size = (file.ResolveLinkTarget(returnFinalTarget: true) as FileInfo ?? file).Length;
        return new StoredEntry(size, () =>
        {
            using Stream stream = size > 0 ? Disk.Open(file.FullName) : Stream.Null;
            return Whole(stream, size);
        });
    }

    private static StoredEntry OfMember(ZipArchiveEntry member) => new(member.CompressedLength, () =>
    {
        using Stream stream = Compression.Open(member, "zip");
        return Whole(stream, member.Length);
    });

    private static byte[] Whole(Stream stream, long size) =>
        stream.Take(FileLimits.Check(size, FileLimits.Block, "bytes in one chunk"), "a chunk");
}
