using System.CommandLine;
using SttLfd.Experiments;
using SttLfd.Formats;

namespace SttLfd.Workflows;

/// <summary>What the experiments' commands share: the trials, their seed and their plant.</summary>
internal sealed class ExperimentOptions
{
    private readonly Option<int?> _trials =
        Common.Count("--trials", "Runs per result, each with a seed of its own. Default: 10.");
    private readonly Option<int> _seed = Common.Seed();

    public PlantOption Plant { get; } = new();

    /// <summary>Writes an experiment's data as CSV, in numbers that read back exactly.</summary>
    public static void Write(Call call, string path, ResultSheet sheet) => call.Files.WriteText(path, writer =>
    {
        writer.WriteLine(CsvText.Header(sheet.Header));
        foreach (object[] row in sheet.Rows)
        {
            writer.WriteLine(string.Join(',', row.Select(cell => cell switch
            {
                double value => double.IsFinite(value) ? Text.Exact(value) : "",
                _ => CsvText.Cell((string)cell),
            })));
        }
    });

    public void AddTo(Command command)
    {
        command.Add(_trials);
        command.Add(_seed);
        Plant.AddTo(command);
    }

    public ExperimentSetup Read(Call call, int usualTrials = 10) =>
        new(Plant.Factory(call), call.Get(_trials) ?? usualTrials, call.Get(_seed), call.Cancellation);
}
