using System.Text.Json.Nodes;
using SttLfd.Control;
using SttLfd.Demonstrations;
using SttLfd.Feasibility;
using SttLfd.Reports;
using SttLfd.Simulation;
using SttLfd.Tubes;

namespace SttLfd.Workflows;

/// <summary>The result of a command: the things that it made, its JSON, and the lines that <c>stt</c> prints.</summary>
public abstract class Result
{
    /// <summary>Its lines and its report are written later, but are spelled for the front end that ran it.</summary>
    private readonly FrontEnd _frontEnd = Spelling.Current;

    private protected Result()
    {
    }

    /// <summary>False where the input was good and the answer is no, as for an infeasible controller: exit code 1.</summary>
    public bool Succeeded => Exit == Exit.Good;

    /// <summary>What was guessed, repaired or left out, and any risk.</summary>
    public ImmutableArray<string> Warnings { get; internal set; } = [];

    /// <summary>The demonstrations that the command read.</summary>
    public IReadOnlyList<Demonstration> Demonstrations { get; internal set; } = [];

    /// <summary>The tubes that it made: one, or for <c>coordinate</c> one for each robot.</summary>
    public ImmutableArray<Tube> Tubes { get; internal init; } = [];

    /// <summary>The first of <see cref="Tubes"/>; null if it made none.</summary>
    public Tube? Tube => Tubes.FirstOrDefault();

    /// <summary>The controller that it tuned or simulated.</summary>
    public ControllerSpec? Controller { get; internal init; }

    /// <summary>The verdict of <c>check</c>, or the one that <c>run</c> or <c>demo</c> went by.</summary>
    public Verdict? Verdict { get; internal init; }

    /// <summary>The simulated runs, one for each trial.</summary>
    public IReadOnlyList<Run> Runs { get; internal init; } = [];

    /// <summary>The command's report, which is made when it is first asked for; null if the command has none.</summary>
    public Page? Report => Spelling.For(_frontEnd, () => Page?.Value);

    internal Exit Exit { get; init; }

    internal Lazy<Page>? Page { get; set; }

    /// <summary>The likely next command, word by word; empty if there is none.</summary>
    internal string[] Next { get; set; } = [];

    /// <summary>Lines that the JSON does not hold. They go to standard error when it is printed.</summary>
    internal virtual IEnumerable<string> NotesBesideJson => [];

    /// <summary>The command's JSON result.</summary>
    /// <returns>A new object, with the keys that the manual lists for the command.</returns>
    public virtual JsonObject ToJson() => new() { ["warnings"] = Json.Array(Warnings) };

    /// <summary>The lines that <c>stt</c> prints on standard output.</summary>
    /// <returns>The lines, each with its line feed.</returns>
    public override string ToString() => Spelling.For(_frontEnd, () =>
    {
        using var lines = new StringWriter();
        Print(new Terminal(lines, TextWriter.Null));
        return lines.ToString();
    });

    internal abstract void Print(Terminal terminal);
}
