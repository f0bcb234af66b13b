using SttLfd.Control;
using SttLfd.Reports;
using SttLfd.Reports.Plots;
using SttLfd.Reports.Sections;
using SttLfd.Simulation;

namespace SttLfd.Experiments;

/// <summary>The trials at one λ.</summary>
internal sealed record SweepPoint(double Lambda, Score[] Scores)
{
    public MeanAndDeviation Error => MeanAndDeviation.Of(Scores, score => score.TimeError);

    public MeanAndDeviation Effort => MeanAndDeviation.Of(Scores, score => score.RmsEffort);

    public MeanAndDeviation Inside => MeanAndDeviation.Of(Scores, score => score.Inside);

    /// <summary>The number of trials that left the tube, or did not reach its end.</summary>
    public int Outside => Scores.Count(score => !score.StayedInside);

    public int Unfinished => Scores.Count(score => !score.Finished);

    /// <summary>The earliest exit of any trial.</summary>
    public TubeExit? Exit => Scores.Select(score => score.Exit).OfType<TubeExit>().MinBy(exit => exit.Time);
}

/// <summary>
/// The paper's study of the tube's width. The gains stay as they were tuned: retuning at each λ would hide the trade-off.
/// </summary>
internal sealed record Sweep(ControllerSpec Spec, Scenario Scenario, SweepPoint[] Points)
{
    /// <summary>The bound of the disturbance where none is given, as a fraction of the effort limit.</summary>
    public const double UsualDisturbance = 0.2;

    public static ImmutableArray<double> UsualLambdas { get; } = [.. Enumerable.Range(1, 12).Select(step => step / 5.0)];

    public string Conditions =>
        $"{ComparedMethods.NameOf(Spec.Gains.Law)}, with the gains tuned at λ = {Text.Brief(Spec.Tube.Lambda[0])} held; " +
        $"{Text.Count(Points[0].Scores.Length, "trial")} at each λ under a random disturbance of up to " +
        $"{PlotUnits.Amount(Scenario.Disturbance.Max(), PlotUnits.OfCommand(Spec.Robot with { Command = default }, 0))}" +
        (Scenario.Payload > 0 ? $", carrying {Text.Brief(Scenario.Payload)} kg." : ".");

    public string Finding =>
        (Where("leave the tube", point => point.Exit is not null) + Where("do not finish", point => point.Unfinished > 0))
            is { Length: > 0 } failures ? failures.TrimEnd() : "Every trial stays inside the tube at every λ.";

    public TextTable Table => new(
        ComparedMethods.NameOf(Spec.Gains.Law),
        ["λ", "RMS error [mm]", EffortLabel, "Inside [%]", "Left or unfinished", "First left"],
        [.. Points.Select(point => (string[])
        [
            Text.Brief(point.Lambda), point.Error.ToString(), point.Effort.ToString(), MeanAndDeviation.Brief(point.Inside.Mean),
            Text.Inv($"{point.Outside}"),
            point.Exit is { } exit ? $"{exit.Axis} at {Text.Brief(exit.Time)} s" : "never",
        ])]);

    /// <summary>One row for each trial.</summary>
    public ResultSheet Sheet => new(
        $"sweep-{Storage.StoredNames.Of(Spec.Gains.Law)}",
        ["lambda", "trial", "rms_error_mm", "rms_effort", "max_effort", "inside_percent", "left_axis", "left_at", "finished"],
        Points.SelectMany(point => point.Scores.Select((score, trial) => (object[])
        [
            point.Lambda, (double)trial, score.TimeError, score.RmsEffort, score.PeakEffort, score.Inside,
            score.Exit?.Axis ?? "", score.Exit?.Time ?? double.NaN, score.Finished ? 1.0 : 0.0,
        ])));

    private string EffortLabel => PlotUnits.Label("RMS effort", PlotUnits.OfCommand(Spec.Robot, 0));

    /// <param name="spec">The controller, whose tube is widened and narrowed.</param>
    /// <param name="lambdas">The values of λ.</param>
    /// <param name="payload">The load carried [kg].</param>
    /// <param name="disturbance">Its bound per axis; null for the usual one.</param>
    /// <param name="setup">The plant, the trials and the seed. Each λ meets the same disturbances.</param>
    /// <param name="progress">Receives the fraction that is done.</param>
    public static Sweep Of(
        ControllerSpec spec, IEnumerable<double> lambdas, double payload, ImmutableArray<double>? disturbance,
        ExperimentSetup setup,
        IProgress<double>? progress)
    {
        var scenario = new Scenario
        {
            Payload = payload,
            Disturbance = disturbance ?? [.. spec.Robot.EffortLimit.Select(limit => UsualDisturbance * limit)],
        };
        ControllerSpec[] specs = [.. lambdas.Distinct().Order().Select(lambda => spec.With(spec.Tube.WithLambda(lambda)))];
        Score[] scores = setup.Each(specs.Length * setup.Trials, job =>
            Score.Of(setup.Run(specs[job / setup.Trials], scenario, job % setup.Trials)), progress);
        return new Sweep(spec, scenario,
            [.. specs.Zip(scores.Chunk(setup.Trials), (one, trials) => new SweepPoint(one.Tube.Lambda[0], trials))]);
    }

    public Page Page(IEnumerable<string> warnings)
    {
        Page page = new Page("The tube's width", Finding).Fact("Robot", Spec.Robot.Name + ", simulated").Warn(warnings);
        AddTo(page.Section("Sweep"));
        return page;
    }

    public void AddTo(Section section)
    {
        Plot Banded(string what, string label, Func<SweepPoint, MeanAndDeviation> figure)
        {
            double[] Each(Func<SweepPoint, double> value) => [.. Points.Select(value)];
            double[] Band(double side) => Each(point => figure(point).Mean + side * figure(point).Deviation);
            double[] lambdas = Each(point => point.Lambda);
            var plot = new Plot($"{what} by λ", "λ", label) { Name = $"{Sheet.Name}-{what}" };
            plot.Include(lambdas[0], 0).Band(lambdas, Band(-1), Band(1), "± 1 SD").Line(lambdas, Band(0), "mean", Pen.Run);
            return Points.Any(point => point.Outside > 0)
                ? plot.Markers(
                    lambdas, Each(point => point.Outside > 0 ? figure(point).Mean : double.NaN), "left the tube", Pen.Danger)
                : plot;
        }

        section.Add(Table).Paragraph($"{Conditions} {Finding}")
            .Pairs([Banded("Error", "RMS error [mm]", point => point.Error),
                Banded("Effort", EffortLabel, point => point.Effort)]);
    }

    private string Where(string what, Func<SweepPoint, bool> happens) => Points.Any(happens)
        ? $"Some trials {what} at λ = {string.Join(", ", Points.Where(happens).Select(point => Text.Brief(point.Lambda)))}. "
        : "";
}
