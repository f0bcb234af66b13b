using SttLfd.Control;
using SttLfd.Tubes;
using SttLfd.Workflows;

namespace SttLfd.Tests.Support;

/// <summary>Reads and writes files on the disk as the commands do.</summary>
internal static class Files
{
    public static Workspace Disk => new(new InMemory());

    public static Tube ReadTube(string path) => Disk.ReadTube(path);

    public static ControllerSpec ReadController(string path) => Disk.ReadController(path);

    public static (Tube Tube, ControllerSpec? Spec) ReadTubeOrController(string path) => Disk.ReadTubeOrController(path);

    public static void WriteTube(string path, Tube tube) => Disk.WriteTube(path, tube);

    public static void WriteController(string path, ControllerSpec spec) => Disk.WriteController(path, spec);

    public static void WriteText(string path, Action<TextWriter> write) => Disk.WriteText(path, write);

    public static void Write(string path, Action<Stream> write) => Disk.Write(path, write);
}
