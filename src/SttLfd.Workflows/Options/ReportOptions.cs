using System.CommandLine;
using System.CommandLine.Parsing;
using SttLfd.Reports;

namespace SttLfd.Workflows;

/// <summary><c>--report</c> and <c>--svg</c>: a command's page, and its plots as files of their own.</summary>
internal sealed class ReportOptions
{
    private readonly Option<string> _report = Common.Report();
    private readonly Option<string> _svg = Common.Word("--svg", "DIR", "Save each of the report's plots as SVG.");

    public IEnumerable<Option> Options => [_report, _svg];

    public void AddTo(Command command)
    {
        command.Add(_report);
        command.Add(_svg);
    }

    /// <summary>Fails as the write would, before long work.</summary>
    public void CheckWritable(Call call)
    {
        if (call.Get(_report) is { } path)
        {
            call.Files.CheckWritable(path);
        }
    }

    /// <summary>Writes what was asked for. The page is made only then, or when a program asks for it.</summary>
    /// <param name="call">The command line.</param>
    /// <param name="make">Makes the page.</param>
    /// <param name="next">The likely next command, if there is one.</param>
    /// <param name="controller">The file of the controller that the page is about, if there is one.</param>
    public Lazy<Page> Write(Call call, Func<Page> make, string[]? next = null, string? controller = null)
    {
        var page = new Lazy<Page>(() =>
        {
            Page made = make();
            made.Invocation = InvocationOf(call, next ?? [], controller);
            return made;
        });
        if (call.Get(_report) is { } path)
        {
            call.Files.WriteText(path, page.Value.Write);
        }

        if (call.Get(_svg) is { } folder)
        {
            foreach ((string name, string svg) in page.Value.Svgs())
            {
                call.Files.WriteText(Path.Combine(folder, name), writer => writer.Write(svg));
            }
        }

        return page;
    }

    /// <summary>What was typed. Inputs in memory have no names that a shell would know, so nothing is said of them.</summary>
    public static Invocation InvocationOf(Call call, string[] next, string? controller)
    {
        InMemory memory = call.Files.Memory;
        if (memory.Files.Count + memory.Arrays.Count + memory.Demonstrations.Count + memory.Kept.Count > 0)
        {
            return Invocation.Unknown;
        }

        static IEnumerable<string[]> Parts(SymbolResult typed) => typed switch
        {
            OptionResult { Implicit: true } => [],
            OptionResult { Tokens: [] } flag => [[flag.Option.Name]],
            OptionResult option => option.Tokens.Select(token => new[] { option.Option.Name, token.Value }),
            _ => typed.Tokens.Select(token => new[] { token.Value }),
        };
        CommandResult command = call.Parsed.CommandResult;
        return new Invocation(
            command.Command.Name, [.. command.Children.OrderBy(typed => typed is OptionResult).SelectMany(Parts)])
        {
            Next = next,
            Controller = controller ?? Invocation.Unknown.Controller,
        };
    }
}
