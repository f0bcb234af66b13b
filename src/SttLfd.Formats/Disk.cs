namespace SttLfd.Formats;

internal static class Disk
{
    /// <summary>Opens a file for reading, even while a recorder or a spreadsheet has it open.</summary>
    public static FileStream Open(string path) =>
        new(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete, 1 << 14);
}
