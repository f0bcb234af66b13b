using SttLfd.Numerics;
using SttLfd.Reports;
using SttLfd.Reports.Plots;
using SttLfd.Reports.Sections;
using SttLfd.Robots;

namespace SttLfd.Experiments;

/// <summary>A comparison as tables, findings, data and figures.</summary>
internal static class ComparisonReport
{
    /// <summary>Each metric of a trial, by its name in JSON and CSV.</summary>
    public static ImmutableArray<(string Key, Func<Score, double> Of)> Figures { get; } =
    [
        ("path_error_mm", score => score.PathError), ("path_error_from_mean_mm", score => score.MeanError),
        ("time_error_mm", score => score.TimeError), ("max_effort", score => score.PeakEffort),
        ("inside_percent", score => score.Inside), ("completion_seconds", score => score.Completion),
    ];

    public static IEnumerable<TextTable> Tables(this Comparison comparison)
    {
        Robot robot = comparison.Spec.Robot;
        string effort = PlotUnits.Label(
            robot.Command == CommandKind.Effort ? "Peak effort" : "Peak command", PlotUnits.OfCommand(robot, 0));
        foreach ((string load, Func<MethodResult, TrialSet> under) in comparison.Loads())
        {
            yield return new TextTable(
                $"With {load}: mean ± SD of {Text.Count(comparison.TrialCount, "trial")}",
                ["Method", "Path error [mm]", "From the mean", "In time", effort, "Inside [%]", "Done at [s]"],
                [.. comparison.Results.Select(row => (string[])
                [
                    row.Name, .. Figures[..4].Select(figure => under(row).Of(figure.Of).ToString()),
                    .. Figures[4..].Select(figure => MeanAndDeviation.Brief(under(row).Of(figure.Of).Mean)),
                ])]);
        }

        yield return new TextTable(
            "Computing time",
            ["Method", "Step [ms]", "With the load", "Without precomputation [ms]", "Training [s]"],
            [.. comparison.Results.Select(row => (string[])
                [row.Name, row.StepTime.ToString(), row.LoadedStepTime.ToString(), MeanAndDeviation.Brief(row.UnpreparedStepTime),
                    MeanAndDeviation.Brief(row.Method.TrainingSeconds)])]);
    }

    /// <summary>Each row's settings and any failure.</summary>
    public static IEnumerable<string> Notes(this Comparison comparison) => comparison.Results
        .Select(row => (row.Name, Text: $"{row.Method.Settings}. {row.Note}".Trim('.', ' ')))
        .Where(row => row.Text.Length > 0).Select(row => $"{row.Name}: {row.Text}.");

    /// <summary>Who has the least error, and everything in which another method beats one of our laws.</summary>
    public static IEnumerable<string> Findings(this Comparison comparison)
    {
        foreach ((string load, Func<MethodResult, TrialSet> under) in comparison.Loads())
        {
            double Error(MethodResult row) => under(row).Of(score => score.PathError).Mean;
            if (comparison.Results.Where(row => double.IsFinite(Error(row))).MinBy(Error) is { } best)
            {
                yield return $"With {load}, {best.Name} has the least path error: {Text.Brief(Error(best))} mm.";
            }

            foreach (MethodResult row in comparison.Results.Where(row => row.Method is { Clocked: false, Learned: true }))
            {
                int stalled = under(row).Scores.Count(score => score.Finished && double.IsNaN(score.Completion));
                if (stalled > 0)
                {
                    yield return $"With {load}, {row.Name} stalls short of the goal in {Text.Count(stalled, "trial")}.";
                }
            }

            foreach ((string what, Func<MethodResult, double> figure) in new (string, Func<MethodResult, double>)[]
            {
                ("path error", Error),
                ("path error from the mean", row => under(row).Of(score => score.MeanError).Mean),
                ("error in time", row => row.Method.Clocked ? under(row).Of(score => score.TimeError).Mean : double.NaN),

                // A robot that never arrives saves effort by not trying.
                ("peak effort", row =>
                    under(row).Of(score => double.IsNaN(score.Completion) ? double.NaN : score.PeakEffort).Mean),
            })
            {
                foreach (string sentence in comparison.Wins($"{what} with {load}", figure))
                {
                    yield return sentence;
                }
            }
        }
    }

    /// <summary>One row for each trial.</summary>
    public static ResultSheet Sheet(this Comparison comparison) => new(
        "comparison",
        ["method", "payload_kg", "trial", .. Figures.Select(figure => figure.Key), "step_ms", "step_ms_without_precomputation",
            "training_seconds"],
        from row in comparison.Results
        from load in new[] { (Mass: 0, Trials: row.Nominal), (Mass: comparison.Payload, Trials: row.Loaded) }
        from trial in load.Trials.Scores.Index()
        select (object[])
        [
            row.Name, load.Mass, (double)trial.Index, .. Figures.Select(figure => (object)figure.Of(trial.Item)),
            (load.Mass > 0 ? row.LoadedStepTime : row.StepTime).Mean, row.UnpreparedStepTime, row.Method.TrainingSeconds,
        ]);

    public static Page Page(this Comparison comparison, IEnumerable<string> warnings) =>
        new Page("Comparison", comparison.Findings().FirstOrDefault() ?? "No method finished a run.")
            .Fact("Robot", comparison.Spec.Robot.Name + ", simulated").Warn(warnings).AddComparison(comparison);

    public static Page AddComparison(this Page page, Comparison comparison)
    {
        Section section = page.Section("Comparison").Paragraph(
            "Every method has the same aligned demonstrations, loop, noise, limits, start and seeds, " +
            "and none is told of the load. Errors are the tool's, from the tube's centre. " +
            "The path error is the RMS distance from the tool to the path, or from the path to the tool's track if that is " +
            "more. The centre is STT-LfD's own estimate, which favours it and the PD, so the next " +
            "column measures the same from the plain mean of the demonstrations. NODE-CLF-CBF and S2NNDS have no clock " +
            "and steer the tool's position only: they get half as long again to arrive, and the error in time and the time " +
            "inside the tube are not what they aim at. " +
            $"Each tuned row is the best of up to {HyperparameterSearch.Budget} runs with no load, on a seed that no trial has.");
        section.List(comparison.Findings());
        foreach (TextTable table in comparison.Tables())
        {
            section.Add(table);
        }

        string[] names = [.. comparison.Results.Select(row => row.Name.Replace("-CLF-CBF", "").Replace("tuned, ", ""))];
        var bars = new Plot("Path error", "error [mm]") { Name = "comparison-error", Rows = names, LogX = true };
        var trade = new Plot("Error against effort, no load", "peak effort", "path error [mm]")
        {
            Name = "comparison-effort",
            LogY = true,
            Height = 340,
        };
        foreach ((string load, Func<MethodResult, TrialSet> under) in comparison.Loads())
        {
            MeanAndDeviation[] errors = [.. comparison.Results.Select(row => under(row).Of(score => score.PathError))];
            bars.Bars([.. errors.Select(error => error.Mean)], [.. errors.Select(error => error.Deviation)], load);
        }

        foreach (IGrouping<string, MethodResult> family in comparison.Results.GroupBy(row => row.Family))
        {
            double[] Means(Func<Score, double> figure) => [.. family.Select(row => row.Nominal.Of(figure).Mean)];
            trade.Markers(Means(score => score.PeakEffort), Means(score => score.PathError), family.Key);
        }

        section.Pairs([bars, trade, .. comparison.Tracks()]).Heading("Settings and notes").List(comparison.Notes());
        return page;
    }

    public static Section Add(this Section section, TextTable table) =>
        section.Heading(table.Title).Table(table.Header, table.Rows);

    private static IEnumerable<(string Load, Func<MethodResult, TrialSet> Under)> Loads(this Comparison comparison) =>
        comparison.Payload > 0
            ? [("no load", row => row.Nominal), ($"{Text.Brief(comparison.Payload)} kg", row => row.Loaded)]
            : [("no load", row => row.Nominal)];

    private static IEnumerable<string> Wins(this Comparison comparison, string what, Func<MethodResult, double> figure) =>
        from ours in comparison.Results
        where ours.IsOurs
        let winners = comparison.Results.Where(row => !row.IsOurs && figure(row) < 0.99 * figure(ours))
        group ours.Name.Split(' ')[1] by string.Join("; ", winners.Select(row => row.Name)) into laws
        where laws.Key.Length > 0
        select $"Less {what} than {ComparedMethods.Ours} {string.Join(", ", laws)}: {laws.Key}.";

    /// <summary>The tool's track under the first law and each tuned baseline, from above and from the side.</summary>
    private static IEnumerable<Plot> Tracks(this Comparison comparison)
    {
        var mechanics = new Mechanics(comparison.Spec.Robot);
        Vec3[] path = [.. UniformSeries.Even(0, comparison.Spec.Tube.Duration, TubeSamples.Count)
            .Select(time => mechanics.ToolAt(comparison.Spec.Tube.At(time).Center))];
        foreach ((string load, Func<MethodResult, TrialSet> under) in comparison.Loads())
        {
            for (int up = 1; up < mechanics.ToolAxes; up++)
            {
                (string view, string label) = up == 1 ? ("above", "y [m]") : ("the side", "z [m]");
                var plot = new Plot($"Tool with {load}, from {view}", "x [m]", label) { EqualAspect = true };
                void Draw(Vec3[] track, string name, Pen pen) =>
                    plot.Line([.. track.Select(at => at.X)], [.. track.Select(at => at[up])], name, pen);
                Draw(path, "centre", Pen.Faint with { Width = 4 });
                foreach ((int index, MethodResult row) in comparison.Results
                    .Where((row, index) =>
                        index == 0 || row.Method.IsOwn || row.Name.EndsWith("tuned", StringComparison.Ordinal)).Index())
                {
                    Draw(under(row).Track, row.Name, Pen.Series(index));
                }

                yield return plot;
            }
        }
    }
}
