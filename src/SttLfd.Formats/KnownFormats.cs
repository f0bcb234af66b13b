using System.IO.Compression;
using SttLfd.Formats.Arrays;
using SttLfd.Formats.Bags;
using SttLfd.Formats.Model;
using SttLfd.Formats.Tables;
using SttLfd.Formats.Zarr;

namespace SttLfd.Formats;

/// <summary>Recognises a file by its content.</summary>
internal static class KnownFormats
{
    private delegate Source Opener(FileStream file, ReadContext reading);

    public static Source Open(Input input, ReadContext reading)
    {
        if (input.Arrays is { } arrays)
        {
            return arrays.Count > 0 ? new Catalog("arrays", arrays, reading) : throw new InputException(
                "it has been read already, and this needs the recording itself. Give its file or its arrays.");
        }

        if (input.Files is [string folder] && Directory.Exists(folder))
        {
            return ZarrFile.OpenFolder(folder, reading);
        }

        var owned = new Stack<IDisposable>();
        try
        {
            var bags = new List<BagFile>();
            foreach (string path in input.Files)
            {
                FileStream file = PlainFile.Open(path, owned, reading);
                byte[] head = PlainFile.Head(file);
                if (Bag(head) is { } openBag)
                {
                    bags.Add(openBag(file, reading));
                    owned.Push(bags[^1]);
                }
                else if (input.Files.Length == 1)
                {
                    return (Binary(head) ?? (JsonFile.Recognises(head) ? JsonFile.Open : OpenText))(file, reading)
                        .Owning(owned);
                }
                else
                {
                    throw ReadErrors.Corrupt($"its part {path} is not a bag");
                }
            }

            return new BagSource(bags, reading).Owning(owned);
        }
        catch
        {
            owned.ToList().ForEach(thing => thing.Dispose());
            throw;
        }
    }

    /// <summary>Whether a file of any name starts as a binary recording does.</summary>
    public static bool IsRecording(string path)
    {
        if (new FileInfo(path).Length == 0)
        {
            return false;
        }

        using FileStream file = Disk.Open(path);
        byte[] head = PlainFile.Head(file);
        return head is [(byte)'P', (byte)'K', ..] ? HoldsZarr(file) : Bag(head) is not null || Binary(head) is not null;
    }

    private static Func<FileStream, ReadContext, BagFile>? Bag(byte[] head)
    {
        if (Ros1File.Recognises(head))
        {
            return (file, reading) => new Ros1File(file, reading);
        }

        if (head.AsSpan().StartsWith(Mcap.Magic))
        {
            return (file, reading) => new McapFile(file, reading);
        }

        return SqliteFile.PageSize(head) > 0 ? (file, reading) => new SqliteFile(file.Name, head, reading) : null;
    }

    private static Opener? Binary(ReadOnlySpan<byte> head)
    {
        if (head.StartsWith(NpyFile.Magic))
        {
            return (file, reading) => NpyFile.Open(file.Name, reading);
        }

        if (Hdf5Signature(head) is (0 or 512 or 1024 or 2048) and int start)
        {
            return (file, reading) => Hdf5File.Open(file, start, reading);
        }

        if (MatFile.Recognises(head))
        {
            return MatFile.Open;
        }

        if (head.StartsWith("PAR1"u8) && head.Length > 4 && head[4] < ' ')
        {
            return (file, reading) => ParquetFile.Open(file, reading);
        }

        if (head is [(byte)'P', (byte)'K', 3 or 5, 4 or 6, ..])
        {
            return OpenZip;
        }

        if (head is [0xD0, 0xCF, 0x11, 0xE0, ..])
        {
            return (file, reading) => Workbook.Open(file, reading);
        }

        if (C3dFile.Recognises(head))
        {
            return C3dFile.Open;
        }

        return head is [0x80, >= 2 and <= 5, ..] ? (_, _) => throw NpyFile.Pickled("it") : null;
    }

    /// <summary>The signature may follow a block of the user's own, of 512 bytes or a power of two above.</summary>
    private static int Hdf5Signature(ReadOnlySpan<byte> head) =>
        head.IndexOf((ReadOnlySpan<byte>)[0x89, (byte)'H', (byte)'D', (byte)'F', 0x0D, 0x0A, 0x1A, 0x0A]);

    /// <summary>Any other zip archive in a folder is more likely a document or a backup.</summary>
    private static bool HoldsZarr(FileStream file)
    {
        try
        {
            using var archive = new ZipArchive(file);
            return ZarrFile.Recognises(archive.Entries);
        }
        catch (InvalidDataException)
        {
            return false;
        }
    }

    private static Source OpenText(FileStream file, ReadContext reading) =>
        Ros.EchoedJoints.Open(file, reading) ?? DelimitedText.Open(file, reading);

    private static Source OpenZip(FileStream file, ReadContext reading)
    {
        ZipArchive archive = ReadErrors.Guard("a zip archive", () => new ZipArchive(file));
        IReadOnlyCollection<ZipArchiveEntry> members = ReadErrors.Guard("a zip archive", () => archive.Entries);
        if (members.Any(member => member.FullName.StartsWith("xl/", StringComparison.Ordinal)))
        {
            FileLimits.CheckSwell(file.Length, members.Sum(member => (double)member.Length));
            file.Position = 0;
            return Workbook.Open(file, reading);
        }

        if (ZarrFile.Recognises(members))
        {
            return ZarrFile.OpenArchive(members, reading);
        }

        if (members.Any(member => member.FullName.EndsWith(".npy", StringComparison.Ordinal)))
        {
            return NpyFile.OpenArchive(archive, reading);
        }

        throw new InputException(
            "it is a zip archive, but not NPZ, Zarr or an Excel workbook. Unpack it, or save the sheet as .xlsx or CSV.");
    }
}
