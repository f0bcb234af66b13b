namespace SttLfd.Tests.Support;

/// <summary>The commands in the manual's pages.</summary>
internal static class Manual
{
    /// <summary>The lines of the shell blocks in a page's section "From a fresh robot to a first slow run".</summary>
    public static string[] FirstCommands(string page)
    {
        string section = File.ReadAllText(Path.Combine(Outside.Checkout, "docs", page)).Split("\n## ")
            .Single(part => part.StartsWith("From a fresh robot", StringComparison.Ordinal));
        return [.. section.Replace("\\\n", "", StringComparison.Ordinal).Split("```")
            .Where(block => block.StartsWith("sh\n", StringComparison.Ordinal))
            .SelectMany(block => block.Split('\n', StringSplitOptions.RemoveEmptyEntries)[1..])];
    }
}
