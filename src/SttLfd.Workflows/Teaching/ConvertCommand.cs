using System.CommandLine;
using System.Text.Json.Nodes;
using SttLfd.Demonstrations;
using SttLfd.Formats;

namespace SttLfd.Workflows;

internal sealed class ConvertCommand : Workflow
{
    private readonly InputOptions _input = new();
    private readonly Option<string> _output = Common.Output("DIR", "The folder for demo_00.csv, demo_01.csv and so on.");

    public ConvertCommand()
        : base("convert", "Write recordings as plain CSV, neither trimmed nor smoothed.",
        "stt convert run.bag --signal /joint_states -o demos")
    {
        _input.AddTo(this);
        Options.Add(_output);
    }

    public override Result Run(Call call)
    {
        var warnings = new List<string>();
        IReadOnlyList<Demonstration> demonstrations = _input.Read(call, warnings);
        string folder = call.Get(_output)!;
        string[] files = [.. demonstrations.Select((_, index) => Path.Combine(folder, Text.Inv($"demo_{index:00}.csv")))];
        if (folder.Length == 0 || File.Exists(folder))
        {
            throw new InputException($"'{folder}' is not a folder. Name one with {Param.Output}.");
        }

        _input.Protect(files);
        RefuseLeftovers(folder, files);
        foreach ((Demonstration demonstration, string file) in demonstrations.Zip(files))
        {
            call.Files.WriteText(file, writer => CsvText.Write(writer, demonstration, call.Cancellation));
        }

        if (demonstrations[0].Frames.Parent is { } frame)
        {
            warnings.Add(
                $"The files do not say that their positions are in '{frame}'. For an arm, tune with {Param.Frame.Is(frame)}");
        }

        call.Terminal.Warn(warnings);
        Space space = demonstrations[0].Space;
        string angles = string.Join(',', space.Axes.Where(axis => axis.Kind == AxisKind.Angle).Select(axis => axis.Name));
        string[] wrapping = angles.Length > 0 ? InputOptions.Spell("--angles", angles) : [];
        return new Converted(folder, files)
        {
            Demonstrations = demonstrations,
            Next = ["stt", "learn", folder, .. wrapping, "-o", "motion.tube.json"],
        };
    }

    /// <summary>Files of an earlier, longer set would be learned with the new ones, and they are not ours to delete.</summary>
    private static void RefuseLeftovers(string folder, string[] files)
    {
        string[] left = !Directory.Exists(folder) ? []
            : [.. Directory.EnumerateFiles(folder, "demo_*.csv").Select(Path.GetFileName).Except(files.Select(Path.GetFileName))
                .Order(StringComparer.Ordinal)!];
        if (left.Length > 0)
        {
            string other = Enumerable.Range(2, int.MaxValue - 2)
                .Select(number => Text.Inv($"{Path.TrimEndingDirectorySeparator(Path.GetFullPath(folder))}-{number}"))
                .First(name => !Path.Exists(name));
            throw new InputException(
                $"{folder} holds {Text.Count(left.Length, "older demo file")}, from {left[0]} on, which {Verb.Learn} would " +
                $"read with the new ones. Remove what does not belong, or give {Param.Output.Is(other)}.");
        }
    }

    private sealed class Converted(string folder, string[] files) : Result
    {
        public override JsonObject ToJson() => new()
        {
            ["demonstrations"] = Demonstrations.Count,
            ["axes"] = Json.Array(Demonstrations[0].Space.Names),
            ["files"] = Json.Array(files),
            ["sources"] = Json.Array(Demonstrations.Select(each => each.Name)),
            ["warnings"] = Json.Array(Warnings),
        };

        internal override void Print(Terminal terminal) => terminal.Line(
            $"Wrote {Text.Count(files.Length, "demonstration")} "
            + $"of {Text.Count(Demonstrations[0].Space.Count, "axis", "axes")} to {folder}.");
    }
}
