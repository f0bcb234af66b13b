using System.Text;
using SttLfd.Control;
using SttLfd.Storage;
using SttLfd.Tubes;

namespace SttLfd.Workflows;

/// <summary>The files of one command. It opens them with errors that name them, and writes each whole or not at all.</summary>
/// <param name="memory">What stands in for files, when a program runs the command.</param>
/// <param name="together">Takes the files that are to be put in place all or none; null puts each in place at once.</param>
internal sealed class Workspace(InMemory memory, Drafts? together = null)
{
    public InMemory Memory => memory;

    public Tube ReadTube(string path) => Read(path, TubeFile.Read);

    public void WriteTube(string path, Tube tube)
    {
        Write(path, stream => TubeFile.Write(stream, tube));
        memory.Tubes[path] = tube;
    }

    public ControllerSpec ReadController(string path) => Read(path, ControllerFile.Read);

    public void WriteController(string path, ControllerSpec spec) =>
        Write(path, stream => ControllerFile.Write(stream, spec));

    /// <summary>A file that holds either a tube or a controller, with its tube.</summary>
    public (Tube Tube, ControllerSpec? Spec) ReadTubeOrController(string path) => Read(path, ControllerFile.ReadOrTube);

    public T Read<T>(string path, Func<Stream, T> read)
    {
        byte[]? held = memory.Files.GetValueOrDefault(path);
        if (held is null && !File.Exists(path))
        {
            throw new InputException(
                Directory.Exists(path) ? $"{path} is a folder, but a file is needed." : $"{path}: no such file.");
        }

        try
        {
            using Stream stream = held is null ? File.OpenRead(path) : new MemoryStream(held, writable: false);
            return read(stream);
        }
        catch (InputException error)
        {
            throw new InputException($"{path}: {error.Message}", error);
        }
    }

    /// <summary>The full path of the file that a write to this path would change.</summary>
    public static string Target(string path)
    {
        // A folder on the way may be a link too, and a link's own path counts from where its folder really is.
        static string Follow(string full, int links)
        {
            full = Path.TrimEndingDirectorySeparator(full);
            if (Path.GetDirectoryName(full) is not { } parent)
            {
                return full;
            }

            string folder = Follow(parent, links), file = Path.Combine(folder, Path.GetFileName(full));
            if (new FileInfo(file).LinkTarget is not { } link)
            {
                return file;
            }

            if (links < 40)
            {
                return Follow(Path.GetFullPath(link, folder), links + 1);
            }

            throw new IOException($"{full} is a link that leads in a circle.");
        }

        return Follow(Path.GetFullPath(path), 0);
    }

    public void WriteText(string path, Action<TextWriter> write) => Write(path, stream =>
    {
        using var writer = new StreamWriter(stream, new UTF8Encoding(false), 1 << 16, leaveOpen: true) { NewLine = "\n" };
        using var plain = new PlainWriter(writer) { NewLine = "\n" };
        write(IsDevice(path) ? plain : writer);
    });

    /// <summary>Writes a file whole or not at all: at once, or together with the others.</summary>
    public void Write(string path, Action<Stream> write)
    {
        using var alone = new Drafts();
        Write(path, write, together ?? alone);
        alone.Commit();
    }

    /// <summary>Fails as a write would, before work that cannot be done again. The file stays as it is.</summary>
    public void CheckWritable(string path)
    {
        using var dropped = new Drafts();
        Write(path, _ => { }, dropped);
    }

    /// <summary>Why the system refused a read or a write; null if the exception is about something else.</summary>
    public static string? Refusal(Exception error) => error switch
    {
        IOException or UnauthorizedAccessException => error.Message,

        // This is how .NET reports EFBIG.
        ArgumentOutOfRangeException { ParamName: "value" }
            when error.Message.Contains("file", StringComparison.OrdinalIgnoreCase) =>
            "A file would be larger than the file system or the file-size limit (ulimit -f) allows.",
        _ => null,
    };

    /// <summary>Does a step of writing a file, with an error that names it.</summary>
    public static void Guard(string path, Action step)
    {
        try
        {
            step();
        }
        catch (Exception error) when (Refusal(error) is { } cause)
        {
            throw new InputException($"{path} could not be written, and was left as it was: {cause}", error);
        }
    }

    /// <summary>
    /// A rename would replace a device and not write to it. /dev/stdout and /dev/fd/N lead to one, to a pipe under /proc, or to
    /// a plain file. /dev/shm holds plain files.
    /// </summary>
    private static bool IsDevice(string path) =>
        File.Exists(path) && Target(path).Split('/') is ["", "proc", ..] or ["", "dev", not "shm", ..];

    private void Write(string path, Action<Stream> write, Drafts drafts)
    {
        if (memory.Takes(path, write))
        {
            return;
        }

        if (path.Length == 0 || Directory.Exists(path))
        {
            throw new InputException($"'{path}' is not a file name. Name the file to write.");
        }

        if (!IsDevice(path))
        {
            drafts.Add(path, write);
            return;
        }

        Guard(path, () =>
        {
            using var device = new FileStream(path, FileMode.Open, FileAccess.Write, FileShare.ReadWrite);
            write(device);
        });
    }
}
