using System.Text.Json.Nodes;
using SttLfd.Demonstrations;
using SttLfd.Formats;
using SttLfd.Formats.Model;

namespace SttLfd.Workflows;

internal sealed class InspectCommand : Workflow
{
    private readonly InputOptions _input = new();

    public InspectCommand()
        : base("inspect", "Show what recordings hold, their problems, and the command that would learn from them.",
        "stt inspect run.bag")
    {
        _input.AddTo(this);
    }

    public override Result Run(Call call)
    {
        var warnings = new List<string>();
        List<Inspection> files =
            Inspection.Of(_input.Paths(call), _input.Options(call), warnings, InputOptions.Progress(call), call.Cancellation);
        var suggestions = new LearnSuggestions(_input, call);
        suggestions.Add(files);
        call.Terminal.Warn(warnings);
        return new Inspected(files, suggestions);
    }

    /// <summary>Prints a recording, leaving out the lists that the one before had too.</summary>
    private static void PrintFile(Terminal terminal, Inspection file, Inspection? before)
    {
        terminal.Line($"{file.Name}: {file.Format}");
        bool alike = before is not null && before.Signals.Select(signal => signal.Path)
            .SequenceEqual(file.Signals.Select(signal => signal.Path));
        int width = Math.Min(file.Signals.Select(signal => signal.Path.Length).DefaultIfEmpty().Max(), 60);
        foreach (Signal signal in alike ? [] : file.Signals)
        {
            terminal.Line($"  {(signal.Usable ? "signal " : "other  ")} {signal.Path.PadRight(width)}  {signal.Description}");
        }

        if (file.Demonstrations is [Demonstration first, ..])
        {
            IReadOnlyList<Demonstration> all = file.Demonstrations;
            terminal.Line(
                $"  reads   {Text.Count(all.Count, "demonstration")}, {Span(all.Select(each => (double)each.Samples))} samples"
                + (file.HasTime ? $", {Span(all.Select(Duration))} s, {Span(all.Select(each => 1 / Inspection.Step(each)))} Hz"
                : ", no stamps"));
            bool same =
                before?.Demonstrations is [Demonstration earlier, ..] && earlier.Space.Axes.SequenceEqual(first.Space.Axes);
            width = Math.Min(first.Space.Names.Max(name => name.Length), 60);
            foreach ((int index, Axis axis) in same ? [] : first.Space.Axes.Index())
            {
                (double low, double high) = Range(all, index);
                terminal.Line(
                    $"  axis    {axis.Name.PadRight(width)}  {Text.Brief(low)} to {Text.Brief(high)} {axis.Unit}".TrimEnd());
            }

            if (file.OffersHeading && !same)
            {
                terminal.Line($"  also    heading, from the quaternion. For a mobile base, add {Param.Columns:x,y,heading}");
            }
        }

        file.Problems.ForEach(problem => terminal.Line("  problem " + problem));
        terminal.Line();
    }

    private static JsonObject ToJson(Inspection file) => new()
    {
        ["file"] = file.Name,
        ["format"] = file.Format,
        ["signals"] = new JsonArray([.. file.Signals.Select(signal =>
            new JsonObject { ["signal"] = signal.Path, ["description"] = signal.Description, ["usable"] = signal.Usable })]),
        ["axes"] = Json.Array(file.Demonstrations is [Demonstration first, ..] ? first.Space.Names : []),
        ["demonstrations"] = new JsonArray([.. file.Demonstrations.Select(each => new JsonObject
        {
            ["name"] = each.Name,
            ["samples"] = each.Samples,
            ["duration"] = file.HasTime ? Json.Number(Duration(each)) : null,
            ["rate"] = file.HasTime ? Json.Number(1 / Inspection.Step(each)) : null,
        })]),
        ["problems"] = Json.Array(file.Problems),
    };

    private static double Duration(Demonstration demonstration)
    {
        (double low, double high) = Inspection.Range(demonstration.Times);
        return high - low;
    }

    private static (double Low, double High) Range(IReadOnlyList<Demonstration> all, int axis)
    {
        (double Low, double High)[] ranges = [.. all.Select(each => Inspection.Range(each.Values(axis)))];
        return (ranges.Min(range => range.Low), ranges.Max(range => range.High));
    }

    private static string Span(IEnumerable<double> values) =>
        string.Join(" to ", new[] { values.Min(), values.Max() }.Select(Text.Brief).Distinct());

    private sealed class Inspected(List<Inspection> files, LearnSuggestions suggestions) : Result
    {
        public override JsonObject ToJson() => new()
        {
            ["files"] = Json.Array(files, InspectCommand.ToJson),
            ["commands"] = Json.Array(suggestions.Commands),
            ["warnings"] = Json.Array(Warnings.Concat(suggestions.Remarks)),
        };

        internal override void Print(Terminal terminal)
        {
            Inspection? before = null;
            foreach (Inspection file in files)
            {
                PrintFile(terminal, file, before);
                before = file;
            }

            terminal.Warn(suggestions.Remarks);
            string lead = files.TrueForAll(file => file.HasTime)
                ? "To learn from it:"
                : "To learn from it, with its sampling rate in place of HZ:";
            terminal.Line(suggestions.Commands.Count == 0 ? "There is nothing here to learn from." : lead);
            terminal.Lines(suggestions.Commands.Select(command => "  " + command));
        }
    }
}
