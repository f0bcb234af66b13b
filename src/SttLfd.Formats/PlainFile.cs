using SttLfd.Formats.Bags;
using SttLfd.Formats.Binary;
using SttLfd.Formats.Model;

namespace SttLfd.Formats;

/// <summary>Makes any input a file that is unpacked and can be read in any order.</summary>
internal static class PlainFile
{
    private const int HeadLength = 4096;

    /// <summary>The file itself, or a temporary copy if it is a pipe, is compressed as a whole, or must be repaired.</summary>
    public static FileStream Open(string path, Stack<IDisposable> owned, ReadContext reading)
    {
        FileStream Temporary()
        {
            var copy = new FileStream(Path.GetTempFileName(), FileMode.Open, FileAccess.ReadWrite,
                FileShare.ReadWrite | FileShare.Delete, 1 << 16, FileOptions.DeleteOnClose);
            owned.Push(copy);
            return copy;
        }

        FileStream file = Disk.Open(path);
        owned.Push(file);
        if (!file.CanSeek)
        {
            FileStream pipe = file;
            pipe.CopyToAsync(file = Temporary(), reading.Cancellation).GetAwaiter().GetResult();
        }

        if (Compression.Of(Head(file)) is string packing)
        {
            FileStream packed = file;
            byte[] tail = new byte[4];
            RandomAccess.Read(packed.SafeFileHandle, tail, Math.Max(packed.Length - tail.Length, 0));
            long size = Compression.Copy(packing, packed, file = Temporary(), FileLimits.File, reading.Cancellation);

            // .NET takes the end of a cut gzip file for the end of its data. A whole one ends with the size of its last member.
            if (packing == "gzip" && BitConverter.ToUInt32(tail) is var stated && stated != (uint)size
                && (stated == 0 || stated > size))
            {
                throw ReadErrors.Corrupt("its gzip data ends early");
            }
        }

        byte[] head = Head(file);
        GitPointers.Refuse(head);

        // SQLite would fill the rest of a cut page with zeros, and give them out as values.
        if (SqliteFile.PageSize(head) is > 0 and int page && file.Length % page != 0)
        {
            FileStream cut = file;
            cut.CopyToAsync(file = Temporary(), reading.Cancellation).GetAwaiter().GetResult();
            file.SetLength(cut.Length >= page ? cut.Length / page * page
                : throw ReadErrors.Corrupt("the database ends within its first page"));
        }

        return file;
    }

    /// <summary>The first bytes, which tell the format. The file is left at its start.</summary>
    public static byte[] Head(FileStream file)
    {
        byte[] head = new byte[HeadLength];
        file.Position = 0;
        Array.Resize(ref head, file.ReadAtLeast(head, head.Length, throwOnEndOfStream: false));
        file.Position = 0;
        return head;
    }
}
