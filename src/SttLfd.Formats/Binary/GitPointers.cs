namespace SttLfd.Formats.Binary;

/// <summary>The short texts that stand in a Git repository for large files that were not fetched.</summary>
internal static class GitPointers
{
    public static void Refuse(ReadOnlySpan<byte> head, string what = "it")
    {
        (string Keeper, string Command)? pointer = null;
        if (head.StartsWith("version https://git-lfs.github.com/spec/"u8))
        {
            pointer = ("Git LFS", "git lfs pull");
        }
        else if (head.StartsWith("/annex/objects/"u8))
        {
            pointer = ("git-annex", "git annex get");
        }

        if (pointer is var (keeper, command))
        {
            throw new InputException($"{what} is only a {keeper} pointer, for the data itself was never fetched. "
                + $"In the repository that it came from, run: {command}");
        }
    }
}
