namespace SttLfd.Formats.Binary;

/// <summary>The short texts that stand in a Git repository for large files that were not fetched.</summary>
internal static class GitPointers
{
    /// <summary>Who keeps the data, and the command that fetches it; null for a file that is no pointer.</summary>
    public static (string Keeper, string Command)? Of(ReadOnlySpan<byte> head)
    {
        if (head.StartsWith("version https://git-lfs.github.com/spec/"u8))
        {
            return ("Git LFS", "git lfs pull");
        }

        return head.StartsWith("/annex/objects/"u8) ? ("git-annex", "git annex get") : null;
    }

    public static void Refuse(ReadOnlySpan<byte> head, string what = "it")
    {
        if (Of(head) is var (keeper, command))
        {
            throw new InputException($"{what} is only a {keeper} pointer: the data itself was never fetched. "
                + $"In the repository that it came from, run: {command}");
        }
    }
}
