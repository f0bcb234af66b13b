using SttLfd.Control;
using SttLfd.Numerics;
using SttLfd.Reports;
using SttLfd.Reports.Plots;
using SttLfd.Reports.Sections;
using SttLfd.Simulation;
using SttLfd.Storage;
using SttLfd.Tubes;

namespace SttLfd.Experiments;

/// <summary>One of the paper's results, what was measured here, and whether the two agree.</summary>
internal sealed record PaperClaim(string What, string InPaper, string Here, bool Holds);

/// <summary>A reproduction as one page, with the paper's figures beside ours, and as data.</summary>
internal static class ReproductionReport
{
    public const string Scope =
        "The demonstrations are generated and the robots simulated; the paper's were recorded, on real robots.";

    /// <summary>Each is judged by the published law, which is the paper's.</summary>
    public static IEnumerable<PaperClaim> Claims(this Reproduction all)
    {
        static PaperClaim AtMost(string what, double paper, double here, string unit) =>
            new(what, $"{Text.Exact(paper)} {unit}", $"{MeanAndDeviation.Brief(here)} {unit}", here <= paper);
        foreach (Study study in (Study[])[all.Eight, all.W])
        {
            foreach (Case one in study.Cases.Where(one => one.Spec.Gains.Law == ControlLaw.Published))
            {
                yield return new(
                    $"{study.Name}, {one.Condition}", "inside", $"up to {PlotUnits.Amount(one.PeakTubeError)} half-widths",
                    one.Inside);
            }
        }

        yield return new(
            $"W with v̄ = {Text.Brief(Paper.ArmSpeed)} rad/s", "inside",
            $"at best {PlotUnits.Amount(all.PaperSpeed.Min(one => one.PeakTubeError))} half-widths",
            all.PaperSpeed.Any(one => one.Inside));

        // Narrower tubes than the first that holds make the loop oscillate, which is not the trade-off that the paper means.
        SweepPoint wide = all.Sweeps[0].Points[^1],
            narrow = all.Sweeps[0].Points.FirstOrDefault(point => point.Outside == 0) ?? wide;
        string Change(MeanAndDeviation from, MeanAndDeviation to, string unit) =>
            $"{MeanAndDeviation.Brief(from.Mean)} to {MeanAndDeviation.Brief(to.Mean)} {unit} from λ = "
            + $"{Text.Brief(narrow.Lambda)}";
        yield return new(
            "Error as λ grows", "rises", Change(narrow.Error, wide.Error, "mm"), wide.Error.Mean > narrow.Error.Mean);
        yield return new(
            "Effort as λ grows", "falls", Change(narrow.Effort, wide.Effort, "m/s²"), wide.Effort.Mean < narrow.Effort.Mean);

        MethodResult ours = all.Comparison[ComparedMethods.NameOf(ControlLaw.Published)];
        PaperRow paper = Paper.Table[0];
        yield return AtMost("Error, no load", paper.Error.Mean, ours.Nominal.Of(score => score.TimeError).Mean, "mm");
        yield return AtMost("Error, 1 kg", paper.LoadedError.Mean, ours.Loaded.Of(score => score.TimeError).Mean, "mm");
        yield return AtMost("Peak torque, no load", paper.Torque.Mean, ours.Nominal.Of(score => score.PeakEffort).Mean, "N·m");
        yield return AtMost("Peak torque, 1 kg", paper.LoadedTorque.Mean, ours.Loaded.Of(score => score.PeakEffort).Mean, "N·m");
        foreach (PaperRow row in Paper.Table[1..])
        {
            yield return AtMost(
                $"{row.Name}, tuned: path error, no load", row.Error.Mean, PathError(all.Comparison[$"{row.Name} tuned"]), "mm");
        }

        // A time-invariant method is scored by its path error, and not by its error in time.
        foreach (string settings in (string[])["authors", "tuned"])
        {
            foreach (bool loaded in (bool[])[false, true])
            {
                double Error(MethodResult row) =>
                    (loaded ? row.Loaded : row.Nominal).Of(score => row.Method.Clocked ? score.TimeError : score.PathError).Mean;
                MethodResult[] rivals = [.. Paper.Table[1..].Select(row => all.Comparison[$"{row.Name} {settings}"])];
                string[] failed = [.. rivals.Where(row => !row.Method.Learned).Select(row => row.Family)];
                MethodResult rival = rivals.OrderBy(row => !row.Method.Learned)
                    .ThenBy(row => double.IsNaN(Error(row)) ? double.PositiveInfinity : Error(row)).First();
                yield return new(
                    $"Beats each baseline, {settings}, {(loaded ? "1 kg" : "no load")}", "yes",
                    $"{MeanAndDeviation.Brief(Error(ours))} mm; {rival.Family} "
                    + $"{MeanAndDeviation.Brief(Error(rival))} mm"
                    + (failed.Length > 0 ? $"; left out, as not learned: {string.Join(", ", failed)}" : ""),
                    Error(ours) < Error(rival));
            }
        }

        yield return AtMost("Learning the figure eight", Paper.BaseLearning, all.Eight.Learned.Seconds, "s");
        yield return AtMost("Learning the W", Paper.ArmLearning, all.W.Learned.Seconds, "s");
        yield return AtMost("A step for the base", Paper.BaseStep, all.Eight.StepTimes[0], "ms");
        yield return AtMost("A step for the arm", Paper.ArmStep, all.W.StepTimes[0], "ms");
    }

    public static TextTable Summary(this Reproduction all) => new(
        "The published law, with gains chosen by tuning", ["Result", "Paper", "Here", "Reproduced"],
        [.. all.Claims().Select(claim => (string[])[claim.What, claim.InPaper, claim.Here, claim.Holds ? "yes" : "no"])]);

    public static Page Page(this Reproduction all, string plant, bool quick)
    {
        PaperClaim[] claims = [.. all.Claims()];
        string verdict = Text.Inv($"{claims.Count(claim => claim.Holds)} of {claims.Length} results reproduce. {Scope}");
        Page page = new Page("The paper's experiments", verdict)
            .Fact("Plant", plant).Fact("Trials", Text.Inv($"{all.Comparison.TrialCount}"))
            .Warn(quick
                ? ["This is the quick run: the two neural baselines train for far less long than their authors' do."] : []);
        page.Section("Summary").Add(all.Summary()).Paragraph("A figure counts as reproduced where ours is no worse.").List(
        [
            $"Holding 1 kg at the flange takes up to {Text.Brief(all.HoldingTorque)} N·m along this W before anything moves, " +
            $"against the paper's peak of {Text.Exact(Paper.Table[0].LoadedTorque.Mean)} N·m. " +
            "Torques are net of the arm's own gravity compensation.",
            "v̄ is a gain. At 6 rad/s it asks for a position loop far faster than a " +
                "sampled, delayed and rate-limited torque follows.",
            "The paper does not say how hard its jerks were. One that takes more than the 8 N·m limit " +
                "moves the arm under any law.",
            "Against the baselines, a method with a clock is judged by its error in time, and one without by its path error.",
        ]);
        page.AddDemonstrations(all.Eight.Learned.Tube, all.Eight.Cases[0].Spec.Robot);
        AddStudy(
            page, all.Eight, [],
            "Every condition has the same controller. The second base accelerates 1.25 times as much for a command, " +
            "and has 6 times the drag, twice the delay and twice the noise. " +
            "A jerk lasts 0.2 s, and 0.4 N is twice what the drive can answer.");
        AddStudy(
            page, all.W, all.PaperSpeed,
            "Every condition has the same controller. The kilogram is at the flange. The bottle holds a litre " +
            "and is on the sixth link; half full, its water sloshes. A jerk lasts 0.2 s and acts at the flange.");
        Section sweeps = page.Section("The tube's width")
            .Paragraph("On the figure eight. In the paper the error rises about linearly with λ, " +
                "and the effort falls about exponentially.");
        Array.ForEach(all.Sweeps, sweep => sweep.AddTo(sweeps));
        page.Section("The paper's table").Add(all.Beside()).Add(new TextTable(
            "Learning and step times",
            ["Task", "Learning [s]", "Paper", .. Study.Laws.Select(law => $"Step, {StoredNames.Of(law)} [ms]"), "Paper"],
            [.. all.Times().Select(row =>
                row.Select(cell => cell is double value ? Text.Brief(value) : (string)cell).ToArray())]));
        return page.AddComparison(all.Comparison);
    }

    /// <summary>The data behind every table and figure.</summary>
    public static IEnumerable<ResultSheet> Sheets(this Reproduction all)
    {
        (Study Study, Case Case)[] cases =
            [.. all.Eight.Cases.Select(one => (all.Eight, one)),
                .. all.W.Cases.Concat(all.PaperSpeed).Select(one => (all.W, one))];
        return
        [
            new("summary", ["result", "paper", "here", "reproduced"], all.Summary().Rows),
            new(
                "conditions", ["task", "condition", "law", "trial", "rms_error_mm", "max_effort", "inside_percent"],
                cases.SelectMany(row => row.Case.Scores.Select((score, trial) => (object[])
                [
                    row.Study.Name, row.Case.Condition, StoredNames.Of(row.Case.Spec.Gains.Law), (double)trial,
                    score.TimeError, score.PeakEffort, score.Inside,
                ]))),
            new(
                "times", ["task", "learn_seconds", "paper_learn_seconds",
                    .. Study.Laws.Select(law => $"step_ms_{StoredNames.Of(law)}"), "paper_step_ms"],
                all.Times()),
            all.Comparison.Sheet(),
            new(
                "comparison-tracks", ["method", "payload_kg", "x", "y", "z"],
                from row in all.Comparison.Results
                from load in new[] { (Mass: 0, row.Nominal.Track), (Mass: all.Comparison.Payload, row.Loaded.Track) }
                from at in load.Track
                select (object[])[row.Name, load.Mass, at.X, at.Y, at.Z]),
            .. all.Sweeps.Select(sweep => sweep.Sheet),
            .. new[] { all.Eight, all.W }.SelectMany(study => new[] { Alignment(study), Traces(study) }),
        ];
    }

    private static double PathError(MethodResult row) => row.Nominal.Of(score => score.PathError).Mean;

    private static string Stem(Study study) => study.Name.ToLowerInvariant().Replace(' ', '-');

    private static object[][] Times(this Reproduction all) =>
    [
        [all.Eight.Name, all.Eight.Learned.Seconds, Paper.BaseLearning, .. all.Eight.StepTimes.Cast<object>(), Paper.BaseStep],
        [all.W.Name, all.W.Learned.Seconds, Paper.ArmLearning, .. all.W.StepTimes.Cast<object>(), Paper.ArmStep],
    ];

    /// <summary>Each of the paper's rows, and beneath it ours for the same method.</summary>
    private static TextTable Beside(this Reproduction all) => new(
        "Path error, peak torque and time of a step",
        ["Method", "Error [mm]", "With 1 kg", "Torque [N·m]", "With 1 kg", "Step [ms]"],
        [.. Paper.Table.SelectMany(paper =>
            all.Comparison.Results.Where(row => row.Name.StartsWith(paper.Name, StringComparison.Ordinal))
            .Select(row => (string[])
            [
                row.Name, row.Nominal.Of(score => score.PathError).ToString(), row.Loaded.Of(score => score.PathError).ToString(),
                row.Nominal.Of(score => score.PeakEffort).ToString(), row.Loaded.Of(score => score.PeakEffort).ToString(),
                row.StepTime.ToString(),
            ])
            .Prepend([
                $"{paper.Name} in the paper",
                .. new[] { paper.Error, paper.LoadedError, paper.Torque, paper.LoadedTorque, paper.StepTime }
                    .Select(figure => $"{Text.Exact(figure.Mean)} ± {Text.Exact(figure.Deviation)}"),
            ]))]);

    private static void AddStudy(Page page, Study study, Case[] more, string text)
    {
        Run nominal = study.Cases[0].First;
        Tube tube = nominal.Tube;
        string effort = PlotUnits.OfCommand(nominal.Robot, 0);
        Section section = page.Section(study.Name).Paragraph(text).Table(
            ["Condition", "Law", "Trials inside", "Peak error [half-widths]", "RMS error [mm]",
                PlotUnits.Label("Peak effort", effort)],
            study.Cases.Concat(more).Select(one => new[]
            {
                one.Condition, StoredNames.Of(one.Spec.Gains.Law),
                Text.Inv($"{one.Scores.Count(score => score.StayedInside)} of {one.Scores.Length}"),
                PlotUnits.Amount(one.PeakTubeError), MeanAndDeviation.Of(one.Scores, score => score.TimeError).ToString(),
                MeanAndDeviation.Of(one.Scores, score => score.PeakEffort).ToString(),
            }));
        void Draw(Section into, ControlLaw law)
        {
            Plot Lines(
                string title, string xLabel, string yLabel, Func<Run, (double[] X, double[] Y)> curve, Func<Plot, Plot> behind)
            {
                var plot = new Plot(title, xLabel, yLabel)
                {
                    Name = $"{Stem(study)}-{StoredNames.Of(law)}-{title}",
                    EqualAspect = xLabel != TubeSections.TimeLabel,
                };
                behind(plot);
                foreach ((int index, Case one) in study.Cases.Where(one => one.Spec.Gains.Law == law).Index().Reverse())
                {
                    (double[] x, double[] y) = curve(one.First);
                    plot.Line(x, y, one.Condition, Pen.Series(index) with { Width = 1 });
                }

                return plot;
            }

            static (double[], double[]) Above(IEnumerable<Vec3> path) =>
                ([.. path.Select(at => at.X)], [.. path.Select(at => at.Y)]);
            into.Pairs([
                Lines("Path", "x [m]", "y [m]", run => Above([.. run.ToolPath(10).Select(at => at.Tool)]), plot =>
                    nominal.Robot.IsBase ? plot.Footprint(tube) : plot),
                Lines("Error of the worst axis", TubeSections.TimeLabel, "error [half-widths]", run =>
                    (run.Series(run.Time), run.Series(run.WorstError)), plot => plot.Limit(1, "wall")),
            ]);
            into.Pairs(tube.Space.Names.SelectMany((name, axis) => new[]
            {
                Lines(name, TubeSections.TimeLabel, PlotUnits.Label("position", PlotUnits.OfAxis(tube, axis, nominal.Robot)),
                    run => (run.Series(run.Time), run.Series(step => run.Position(step)[axis])),
                    plot => plot.TubeBand(tube, axis)),
                Lines($"{name}: effort", TubeSections.TimeLabel, PlotUnits.Label("effort", effort),
                    run => (run.Series(run.Time), run.Series(step => run.Effort(step)[axis])),
                    plot => plot.Limit(nominal.Robot.EffortLimit[axis], "limit").Limit(-nominal.Robot.EffortLimit[axis])),
            }));
        }

        Draw(section.Heading("The first trial under the published law"), ControlLaw.Published);
        section.Folded("The same under the adaptive law", folded => Draw(folded, ControlLaw.Adaptive));
    }

    private static ResultSheet Alignment(Study study)
    {
        Tube tube = study.Learned.Tube;
        IEnumerable<object[]> Rows(string name, string stage, double duration, ImmutableArray<float> values) =>
            UniformSeries.Even(0, duration, values.Length / tube.Axes).Select((time, point) =>
                (object[])[name, stage, time, .. values.Slice(point * tube.Axes, tube.Axes)
                    .Select(value => (object)(double)value)]);
        return new ResultSheet(
            $"{Stem(study)}-alignment", ["demonstration", "stage", "t", .. tube.Space.Names],
            tube.Origin.Demonstrations.SelectMany(sketch =>
                Rows(sketch.Name, "raw", sketch.Duration, sketch.Raw)
                    .Concat(Rows(sketch.Name, "aligned", tube.Duration, sketch.Aligned))));
    }

    /// <summary>About 500 steps of each case's first trial.</summary>
    private static ResultSheet Traces(Study study) => new(
        $"{Stem(study)}-traces",
        ["condition", "law", "t", .. study.Learned.Tube.Space.Names.SelectMany(name =>
            new[] { $"{name}.position", $"{name}.center", $"{name}.half_width", $"{name}.effort" })],
        from one in study.Cases
        let run = one.First
        from step in Enumerable.Range(0, run.Steps)
        where step % Math.Max(1, run.Steps / 500) == 0
        select (object[])
        [
            one.Condition, StoredNames.Of(one.Spec.Gains.Law), run.Time(step),
            .. Enumerable.Range(0, run.Robot.Axes).SelectMany(axis =>
                new object[] { run.Position(step)[axis], run.Center(step)[axis], run.HalfWidth(step)[axis],
                    run.Effort(step)[axis] }),
        ]);
}
