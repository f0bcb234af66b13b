using System.Text;
using SttLfd.Control;
using SttLfd.Storage;
using SttLfd.Tubes;

namespace SttLfd.Cli.Shell;

/// <summary>Opens the user's files with errors that name them, and writes those of a command all or none.</summary>
internal static class Files
{
    private static readonly AsyncLocal<Drafts?> Together = new();

    public static Tube ReadTube(string path) => Read(path, TubeFile.Read);

    public static void WriteTube(string path, Tube tube)
    {
        Write(path, stream => TubeFile.Write(stream, tube));
        Held.Current?.Tubes[path] = tube;
    }

    public static ControllerSpec ReadController(string path) => Read(path, ControllerFile.Read);

    public static void WriteController(string path, ControllerSpec spec) =>
        Write(path, stream => ControllerFile.Write(stream, spec));

    /// <summary>A file that holds either a tube or a controller, with its tube.</summary>
    public static (Tube Tube, ControllerSpec? Spec) ReadTubeOrController(string path) => Read(path, ControllerFile.ReadOrTube);

    public static T Read<T>(string path, Func<Stream, T> read)
    {
        byte[]? held = Held.Current?.Files.GetValueOrDefault(path);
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

    public static void WriteText(string path, Action<TextWriter> write) => Write(path, stream =>
    {
        using var writer = new StreamWriter(stream, new UTF8Encoding(false), 1 << 16, leaveOpen: true) { NewLine = "\n" };
        using var plain = new PlainWriter(writer) { NewLine = "\n" };
        write(IsDevice(path) ? plain : writer);
    });

    /// <summary>Writes a file whole or not at all: at once, or within <see cref="AllOrNone"/> together with the others.</summary>
    public static void Write(string path, Action<Stream> write)
    {
        using var alone = new Drafts();
        Write(path, write, Together.Value ?? alone);
        alone.Commit();
    }

    /// <summary>Fails as a write would, before work that cannot be done again. The file stays as it is.</summary>
    public static void CheckWritable(string path)
    {
        using var dropped = new Drafts();
        Write(path, _ => { }, dropped);
    }

    /// <summary>
    /// Runs a command so that every file that it writes is put in place when it has ended, or none is. What it prints after its
    /// first file waits until then, so that it never tells of a file that is not there.
    /// </summary>
    public static Exit AllOrNone(Terminal terminal, Func<Exit> run)
    {
        using var drafts = new Drafts(terminal.Hold);
        Together.Value = drafts;
        try
        {
            Exit exit = run();
            drafts.Commit();
            terminal.Release();
            return exit;
        }
        finally
        {
            Together.Value = null;
        }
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

    private static void Write(string path, Action<Stream> write, Drafts drafts)
    {
        if (Held.Current?.Takes(path, write) == true)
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
