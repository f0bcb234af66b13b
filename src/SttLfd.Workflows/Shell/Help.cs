using System.CommandLine;

namespace SttLfd.Workflows;

/// <summary>Prints the help, with a command's few usual options first.</summary>
internal static class Help
{
    public static string[] UsualOptions(string command) => command switch
    {
        "demo" or "join" => ["--output"],
        "inspect" => ["--signal", "--rate"],
        "convert" => ["--output", "--signal", "--columns", "--rate"],
        "learn" => ["--output", "--signal", "--columns", "--rate", "--coverage", "--report"],
        "monitor" => ["--align", "--signal", "--rate"],
        "tune" => ["--output", "--robot", "--payload", "--disturbance", "--command"],
        "check" => ["--report", "--trials"],
        "simulate" => ["--payload", "--disturbance", "--trials", "--report"],
        "retime" => ["--output", "--robot", "--fastest"],
        "adapt" => ["--output", "--goal", "--via", "--obstacle", "--object", "--robot"],
        "coordinate" => ["--output", "--clearance", "--robot"],
        "record" => ["--output", "--topic", "--manual"],
        "run" => ["--dry-run", "--slow", "--joints", "--state-topic", "--command-topic"],
        "export" => ["--output", "--joints"],
        "compare" => ["--robot", "--payload", "--quick", "--report"],
        "sweep" => ["--robot", "--lambdas", "--report"],
        "reproduce" => ["--output", "--quick"],
        "sample" => ["--rate", "--points"],
        _ => [],
    };

    public static void Print(ParseResult parsed, Terminal terminal)
    {
        Command command = parsed.CommandResult.Command;
        string[] usual = UsualOptions(command.Name);
        foreach ((int place, string name) in usual.Index())
        {
            Option option = command.Options.First(one => one.Name == name);
            command.Options.Remove(option);
            command.Options.Insert(place, option);
        }

        parsed.Invoke(new InvocationConfiguration { Output = terminal.Out });

        // A long list scrolls its first rows out of sight.
        if (usual.Length > 0)
        {
            terminal.Lines(["Usual options, which are listed first:", "  " + string.Join(", ", usual), ""]);
        }

        terminal.Lines(["Example:", "  " + ((command as Workflow)?.Example ?? "stt demo")]);
    }
}
