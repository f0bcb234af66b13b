using SttLfd.Control;
using SttLfd.Reports.Plots;
using SttLfd.Robots;
using SttLfd.Simulation;
using SttLfd.Tubes;

namespace SttLfd.Reports.Sections;

/// <summary>The parts of a page that show a run against its tube and its robot's limits.</summary>
internal static class RunSections
{
    private const string TimeLabel = TubeSections.TimeLabel, Outside = "outside", ErrorLabel = "error [half-widths]";
    private const double AtLimit = 0.98, Rounding = 1 + 1e-9;

    /// <summary>
    /// For each axis, the run in its tube, and beside it the same in half-widths, where a narrow tube can be seen.
    /// </summary>
    public static Page AddRunInTube(this Page page, Run run)
    {
        Tube tube = run.Tube;
        List<Plot> plots = [];
        List<string[]> rows = [];
        List<Moment?[]> links = [];
        int worst = Array.IndexOf(run.PeakTubeError, run.MaxTubeError);
        foreach ((int axis, string name) in tube.Space.Names.Index())
        {
            string unit = PlotUnits.OfAxis(tube, axis, run.Robot);
            var error = new RunTrace(run, step => run.TubeError(step, axis));
            List<(double From, double To)> exits =
                run.PeakTubeError[axis] > 1 ? run.Stretches(step => Math.Abs(run.TubeError(step, axis)) > 1) : [];
            Plot Marked(Plot plot, Func<int, double> signal, double[] values) => plot.Shaded(run)
                .Line(error.Times, values, "run", Pen.Run).Exits(run, exits, signal)
                .Markers([error.Peak.Time], [signal(run.StepAt(error.Peak.Time))], "worst", Pen.Worst).Cursor(run.Length());
            double Position(int step) => run.InTube(step)[axis];
            plots.Add(Marked(
                new Plot(name, TimeLabel, PlotUnits.Label("position", unit)) { Name = $"tube-{name}" }.CenteredBand(
                    error.Times, error.Along(step => run.Center(step)[axis]), error.Along(step => run.HalfWidth(step)[axis])),
                Position, error.Along(Position)));
            plots.Add(Marked(
                new Plot($"{name}: error", TimeLabel, ErrorLabel) { Name = $"error-{name}" }
                    .Band([0, run.Length()], [-1, -1], [1, 1], "tube"),
                step => run.TubeError(step, axis), error.Values));

            var peak = new Moment(plots[^1].Name, error.Peak.Time) { Axis = name };
            Moment? exit = exits.Count == 0 ? null : new Moment(peak.Plot, exits[0].From) { Axis = name };
            int at = run.StepAt(peak.Time);
            string distance = PlotUnits.Distance(Math.Abs(Position(at) - run.Center(at)[axis]), unit);
            string halfWidths = $"{RunSummary.Error(run.PeakTubeError[axis])} half-widths";
            rows.Add([
                name, distance, halfWidths, PlotUnits.Amount(peak.Time, "s"),
                    exit is null ? "never" : PlotUnits.Amount(exit.Time, "s"),
                PlotUnits.Amount(exits.Sum(each => each.To - each.From + run.Robot.Period), "s")]);
            links.Add([peak, null, null, peak, exit, null]);
            page.Mark(exit is null ? [] : [exit with { Label = run.Exit?.Axis == name ? "First exit" : null }]);
            if (axis == worst)
            {
                page.Mark(peak with { Label = "Worst moment" })
                    .Fact($"Worst moment: {name} at {Text.Brief(peak.Time)} s", $"{distance}, or {halfWidths}", peak);
            }
        }

        Section section = page.Section("Tube")
            .Paragraph("Each axis in its tube, and then its error from the centre in half-widths, where the walls are at ±1.")
            .Table(
                ["Axis", "Worst error", "Against the tube", "When", "First left", "Time outside"], rows,
                axis => run.PeakTubeError[axis] > 1, (row, column) => links[row][column])
            .Pairs(plots);
        TubeSections.AddChannels(section, tube, run);
        return page;
    }

    /// <summary>Each joint's command and speed against their limits.</summary>
    public static Page AddEffort(this Page page, Run run)
    {
        Robot robot = run.Robot;
        string kind = robot.Command == CommandKind.Effort ? "effort" : $"{robot.Command.ToString().ToLowerInvariant()} command";
        List<Plot> plots = [];
        List<string[]> rows = [];
        List<Moment> peaks = [];
        foreach ((int joint, string name) in run.JointNames.Index())
        {
            Plot Limited(
                string what, string unit, Func<int, double> signal, double limit, string flag, Func<double, bool> flagged)
            {
                var trace = new RunTrace(run, signal);
                peaks.Add(new Moment($"{what}-{name}", trace.Peak.Time) { Axis = name });
                return new Plot($"{name}: {what}", TimeLabel, PlotUnits.Label(what.Split(' ')[0], unit)) { Name = peaks[^1].Plot }
                    .Shaded(run).Line(trace.Times, trace.Values, what, Pen.Run).Limit(limit, "limit").Limit(-limit)
                    .Spans(run.Stretches(step => flagged(Math.Abs(signal(step)))), flag)
                    .Cursor(run.Length());
            }

            string unit = PlotUnits.OfCommand(robot, joint);
            double limit = robot.CommandLimit(joint);
            string speedUnit = PlotUnits.OfSpeed(robot, joint);
            double speedLimit = robot.SpeedLimit[joint];
            plots.Add(Limited(
                kind, unit, step => run.Effort(step)[joint], limit, "saturated", value => value >= AtLimit * limit));
            plots.Add(Limited(
                "speed", speedUnit, step => run.Velocity(step)[joint], speedLimit,
                "too fast", value => value > Rounding * speedLimit));
            rows.Add([name, Share(run.PeakEffort[joint], limit, unit), Share(run.PeakSpeed[joint], speedLimit, speedUnit)]);
        }

        page.Section(robot.Command == CommandKind.Effort ? "Effort" : "Commands")
            .Paragraph($"The {kind} that acted, after delay and limits, and the speed that came of it. A band marks " +
                "where it was at its limit, which is no fault by itself." +
                (robot is { Command: CommandKind.Effort, Chain: not null, GravityCompensation: true }
                    ? " Gravity compensation is not counted." : ""))
            .Table(["Axis", $"Peak {kind}", "Peak speed"], rows,
                joint => run.PeakSpeed[joint] > Rounding * robot.SpeedLimit[joint],
                (joint, column) => column == 0 ? null : peaks[2 * joint + column - 1])
            .Pairs(plots);
        (string what, string amount, int busiest) = Demand(run);
        return page.Fact(
            $"Peak {what} nearest its limit: {run.JointNames[busiest]}", amount,
            peaks[2 * busiest + (robot.Command == CommandKind.Effort ? 0 : 1)]);
    }

    /// <summary>The peak that came nearest to its limit: of effort, or of speed for a robot that takes no efforts.</summary>
    public static (string Kind, string Amount, int Joint) Demand(Run run)
    {
        Robot robot = run.Robot;
        bool effort = robot.Command == CommandKind.Effort;
        double[] peaks = effort ? run.PeakEffort : run.PeakSpeed;
        ImmutableArray<double> limits = effort ? robot.EffortLimit : robot.SpeedLimit;
        int joint = Enumerable.Range(0, robot.Axes).MaxBy(joint => (peaks[joint] / limits[joint], peaks[joint]));
        string unit = effort ? PlotUnits.OfCommand(robot, joint) : PlotUnits.OfSpeed(robot, joint);
        return (effort ? "effort" : "speed", Share(peaks[joint], limits[joint], unit), joint);
    }

    /// <summary>The worst axis's error over time, with the times at which the tube's clock did not run.</summary>
    public static Plot Overview(Run run)
    {
        var worst = new RunTrace(run, run.WorstError);
        return new Plot("Error of the worst axis", TimeLabel, ErrorLabel) { Name = "error" }
            .Include(0, 0).Shaded(run).Line(worst.Times, worst.Values, "run", Pen.Run).Limit(1, "wall")
            .Exits(run, run.Inside ? [] : run.Stretches(step => run.WorstError(step) > 1), run.WorstError)
            .Worst(worst).Cursor(run.Length());
    }

    /// <summary>The busiest axis's command and the tube's clock, each where there is something to see.</summary>
    public static IEnumerable<Plot> DemandAndClock(Run run) => new[] { Busiest(run), Clock(run) }.OfType<Plot>();

    /// <summary>Shades the run's lead-in, and the times at which it was pushed.</summary>
    public static Plot Shaded(this Plot plot, Run run) =>
        plot.LeadIn(run.LeadInLength()).Spans(PushesOf(run), "push", new Pen(Ink.Teal));

    /// <summary>Shades a lead-in that lasts so long [s].</summary>
    public static Plot LeadIn(this Plot plot, double length) =>
        plot.Spans(length > 0 ? [(0, length)] : [], "lead-in", new Pen(Ink.Grey));

    /// <summary>When each push began and ended [s].</summary>
    public static (double From, double To)[] PushesOf(Run run) =>
        run.Scenario.Push > 0 ? Array.FindAll(Pushes.Spans(run.Tube.Duration), push => push.From <= run.Length()) : [];

    /// <summary>When the controller began to stop; nothing if it never did.</summary>
    public static IEnumerable<Moment> StopOf(Run run) =>
        run.Stretches(step => run.Status(step) is StepStatus.Stopping or StepStatus.Stopped).Take(1)
            .Select(stop => new Moment(run.Contact is null ? "clock" : ForceSections.SizePlot, stop.From) { Label = "Stop" });

    /// <summary>Marks a signal's peak.</summary>
    public static Plot Worst(this Plot plot, RunTrace trace) =>
        plot.Markers([trace.Peak.Time], [trace.Peak.Value], "worst", Pen.Worst);

    /// <summary>The command that is nearest to its limit over time; null where commands have no limit.</summary>
    private static Plot? Busiest(Run run)
    {
        double[] limits = [.. Enumerable.Range(0, run.Robot.Axes).Select(run.Robot.CommandLimit)];
        if (!limits.Any(double.IsFinite))
        {
            return null;
        }

        double Percent(int step)
        {
            double most = 0;
            for (int joint = 0; joint < limits.Length; joint++)
            {
                most = Math.Max(most, 100 * Math.Abs(run.Effort(step)[joint]) / limits[joint]);
            }

            return most;
        }

        var percent = new RunTrace(run, Percent);
        string kind = run.Robot.Command == CommandKind.Effort ? "Effort" : "Command";
        return new Plot($"{kind} of the busiest axis", TimeLabel, $"{kind.ToLowerInvariant()} [% of limit]") { Name = kind }
            .Include(0, 0).Shaded(run).Line(percent.Times, percent.Values, "run", Pen.Run).Limit(100, "limit")
            .Spans(run.Stretches(step => Percent(step) >= 100 * AtLimit), "saturated").Cursor(run.Length());
    }

    /// <summary>The fraction of the steps in which some axis gave all the effort that it or its controller has.</summary>
    public static double SaturatedFraction(Run run)
    {
        double[] most = [.. run.Robot.EffortLimit.Select((limit, axis) => Math.Min(limit, run.WallEffort?[axis] ?? limit))];
        bool IsSaturated(int step)
        {
            int axis = 0;
            while (axis < most.Length && !(Math.Abs(run.Effort(step)[axis]) >= AtLimit * most[axis]))
            {
                axis++;
            }

            return axis < most.Length;
        }

        return run.Robot.Command == CommandKind.Effort
            ? (double)Enumerable.Range(0, run.Steps).Count(IsSaturated) / run.Steps : 0;
    }

    /// <summary>The tube's clock against the wall's; null where the two are the same throughout.</summary>
    private static Plot? Clock(Run run)
    {
        List<(double From, double To)> stops =
            run.Stretches(step => run.Status(step) is StepStatus.Stopping or StepStatus.Stopped or StepStatus.Blocked);
        if (stops.Count == 0 && run.KeepsWallTime())
        {
            return null;
        }

        var clock = new RunTrace(run, run.TubeTime);
        return new Plot("The tube's clock", TimeLabel, "tube time [s]") { Name = "clock" }
            .Line(clock.Times, clock.Values, "clock", Pen.Run).Limit(run.Tube.Duration, "end", Pen.Center).Spans(stops, "stop")
            .Cursor(run.Length());
    }

    /// <summary>"3.1 of 8 N·m", or the value alone where it has no limit.</summary>
    private static string Share(double value, double limit, string unit) =>
        double.IsFinite(limit) ? $"{PlotUnits.Amount(value)} of {PlotUnits.Amount(limit, unit)}" : PlotUnits.Amount(value, unit);

    /// <summary>Every stretch outside is shaded, and the first gets a cross.</summary>
    private static Plot Exits(this Plot plot, Run run, List<(double From, double To)> exits, Func<int, double> signal) =>
        exits.Count == 0
            ? plot
            : plot.Spans(exits, Outside).Markers([exits[0].From], [signal(run.StepAt(exits[0].From))], null, Pen.Danger);
}
