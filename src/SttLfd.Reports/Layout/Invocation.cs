namespace SttLfd.Reports;

/// <summary>The command that made a page, from which the page builds the commands that it offers.</summary>
/// <param name="Name">The word after <c>stt</c>; empty for a page that a program made.</param>
/// <param name="Parts">Each argument, and each option with its value.</param>
internal sealed record Invocation(string Name, ImmutableArray<string[]> Parts)
{
    public static Invocation Unknown { get; } = new("", []);

    /// <summary>The file of the page's controller.</summary>
    public string Controller { get; init; } = "motion.controller.json";

    /// <summary>What the command itself suggests to do next; empty if nothing.</summary>
    public string[] Next { get; init; } = [];

    /// <summary>The command again without some options, if it has that name; else the stand-in.</summary>
    public string[] Again(string name, string[] standIn, params string[] without) => Name == name
        ? ["stt", Name, .. Parts.Where(part => !without.Contains(part[0])).SelectMany(part => part)]
        : ["stt", name, .. standIn];

    /// <summary>Those of some options that were typed, with their values.</summary>
    public string[] Given(params string[] options) =>
        [.. Parts.Where(part => options.Contains(part[0])).SelectMany(part => part)];

    public string[] NextOr(params string[] standIn) => Next.Length > 0 ? Next : standIn;
}
