using System.CommandLine;

namespace SttLfd.Workflows;

internal enum Exit
{
    /// <summary>Done, and the answer is good.</summary>
    Good = 0,

    /// <summary>Done, and the answer is no.</summary>
    No = 1,

    BadInput = 2,

    /// <summary>A fault of our own.</summary>
    Fault = 70,

    Interrupted = 130,
}

/// <summary>
/// One command, for every front end. Its options are the one table that the command line, C, Python and C# all read. It does
/// its work, writes its files, and gives a <see cref="Result"/>.
/// </summary>
/// <param name="name">The word after <c>stt</c>.</param>
/// <param name="description">One sentence for the help.</param>
/// <param name="example">A whole command line, shown in the help.</param>
internal abstract class Workflow(string name, string description, string example) : Command(name, description)
{
    public string Example { get; } = example;

    /// <summary>Whether its output is a new version of a tube, whose file it may replace. A controller's it may not.</summary>
    public bool ChangesItsTube { get; init; }

    /// <summary>
    /// Whether each file is put in place at once, because it holds what a robot did and cannot be made again. Otherwise a
    /// command's files are written all or none.
    /// </summary>
    public bool SavesAsItGoes { get; init; }

    /// <summary>Every command has it, unless its result is a table.</summary>
    public Option<bool> AsJson { get; } = Common.Flag("--json", "Print the result as one JSON object.");

    public bool HasJson { get; init; } = true;

    public abstract Result Run(Call call);
}
