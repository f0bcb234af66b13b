using SttLfd.Control;
using SttLfd.Reports.Plots;
using SttLfd.Robots;
using SttLfd.Simulation;
using SttLfd.Tubes;

namespace SttLfd.Reports.Sections;

/// <summary>The parts of a page that show a run against its tube and its robot's limits.</summary>
internal static class RunSections
{
    private const string TimeLabel = TubeSections.TimeLabel, Outside = "outside";
    private const double AtLimit = 0.98, Rounding = 1 + 1e-9;

    /// <summary>
    /// For each axis, the run in its tube, and beside it the same in half-widths, where a narrow tube can be seen.
    /// </summary>
    public static Page AddRunInTube(this Page page, Run run)
    {
        Tube tube = run.Tube;
        double[] times = run.Series(run.Time);
        List<Plot> plots = [];
        List<string[]> rows = [];
        for (int index = 0; index < tube.Axes; index++)
        {
            int axis = index;
            string name = tube.Space[axis].Name;
            double[] position = run.Series(step => run.InTube(step)[axis]), error = run.Series(step => run.TubeError(step, axis));
            List<(double From, double To)> exits = run.Stretches(step => Math.Abs(error[step]) > 1);
            Plot Marked(Plot plot, double[] values) =>
                plot.Line(times, values, "run", Pen.Run).Exits(run, exits, values).Cursor(run.Length());
            plots.Add(Marked(
                new Plot(name, TimeLabel,
                    PlotUnits.Label("position", PlotUnits.OfAxis(tube, axis, run.Robot))) { Name = $"tube-{name}" }
                    .CenteredBand(
                        times, run.Series(step => run.Center(step)[axis]), run.Series(step => run.HalfWidth(step)[axis])),
                position));
            plots.Add(Marked(
                new Plot($"{name}: error", TimeLabel, "half-widths") { Name = $"error-{name}" }
                    .Band([0, run.Length()], [-1, -1], [1, 1], "tube"),
                error));
            rows.Add([
                name, PlotUnits.Amount(run.PeakTubeError[axis]),
                exits.Count == 0 ? "never" : PlotUnits.Amount(exits[0].From, "s"),
                PlotUnits.Amount(exits.Sum(exit => exit.To - exit.From + run.Robot.Period), "s")]);
        }

        Section section = page.Section("Tube")
            .Paragraph("Each axis in its tube, and then its error from the centre in half-widths, where the walls are at ±1.")
            .Table(["Axis", "Peak error [half-widths]", "First left", "Time outside"], rows, axis => run.PeakTubeError[axis] > 1)
            .Pairs(plots);
        TubeSections.AddChannels(section, tube, run);
        return page;
    }

    /// <summary>Each joint's command and speed against their limits.</summary>
    public static Page AddEffort(this Page page, Run run)
    {
        Robot robot = run.Robot;
        double[] times = run.Series(run.Time);
        string kind = robot.Command == CommandKind.Effort ? "effort" : $"{robot.Command.ToString().ToLowerInvariant()} command";
        List<Plot> plots = [];
        List<string[]> rows = [];
        foreach ((int joint, string name) in run.JointNames.Index())
        {
            Plot Limited(string what, string unit, double[] values, double limit, string flag, Func<double, bool> flagged) =>
                new Plot($"{name}: {what}", TimeLabel, PlotUnits.Label(what.Split(' ')[0], unit)) { Name = $"{what}-{name}" }
                    .Line(times, values, what, Pen.Run).Limit(limit, "limit").Limit(-limit)
                    .Spans(run.Stretches(step => flagged(Math.Abs(values[step]))), flag).Cursor(run.Length());
            string unit = PlotUnits.OfCommand(robot, joint);
            double limit = robot.CommandLimit(joint);
            string speedUnit = PlotUnits.OfSpeed(robot, joint);
            double speedLimit = robot.SpeedLimit[joint];
            plots.Add(Limited(
                kind, unit, run.Series(step => run.Effort(step)[joint]), limit, "saturated", value => value >= AtLimit * limit));
            plots.Add(Limited(
                "speed", speedUnit, run.Series(step => run.Velocity(step)[joint]), speedLimit,
                "too fast", value => value > Rounding * speedLimit));
            rows.Add([name, Share(run.PeakEffort[joint], limit, unit), Share(run.PeakSpeed[joint], speedLimit, speedUnit)]);
        }

        page.Section(robot.Command == CommandKind.Effort ? "Effort" : "Commands")
            .Paragraph($"The {kind} that acted, after delay and limits, and the speed that came of it. A band marks " +
                "where it was at its limit, which is no fault by itself." +
                (robot is { Command: CommandKind.Effort, Chain: not null, GravityCompensation: true }
                    ? " Gravity compensation is not counted." : ""))
            .Table(["Axis", $"Peak {kind}", "Peak speed"], rows, joint =>
                run.PeakSpeed[joint] > Rounding * robot.SpeedLimit[joint])
            .Pairs(plots);
        return page;
    }

    /// <summary>The worst axis's error over time, with the times at which the tube's clock did not run.</summary>
    public static Plot Overview(Run run)
    {
        double[] worst = run.Series(run.WorstError);
        return new Plot("Error of the worst axis", TimeLabel, "half-widths") { Name = "error" }
            .Include(0, 0).Line(run.Series(run.Time), worst, "run", Pen.Run).Limit(1, "wall")
            .Spans(run.Stretches(step => run.TubeTime(step) < 0), "lead-in", new Pen(Ink.Grey))
            .Exits(run, run.Stretches(step => worst[step] > 1), worst).Cursor(run.Length());
    }

    /// <summary>The command that is nearest to its limit over time; null where commands have no limit.</summary>
    public static Plot? Demand(Run run)
    {
        double[] limits = [.. Enumerable.Range(0, run.Robot.Axes).Select(run.Robot.CommandLimit)];
        if (!limits.Any(double.IsFinite))
        {
            return null;
        }

        double[] percent = run.Series(step =>
        {
            double most = 0;
            for (int joint = 0; joint < limits.Length; joint++)
            {
                most = Math.Max(most, 100 * Math.Abs(run.Effort(step)[joint]) / limits[joint]);
            }

            return most;
        });
        string kind = run.Robot.Command == CommandKind.Effort ? "Effort" : "Command";
        return new Plot($"{kind} of the busiest axis", TimeLabel, "% of its limit") { Name = kind }
            .Include(0, 0).Line(run.Series(run.Time), percent, "run", Pen.Run).Limit(100, "limit")
            .Spans(run.Stretches(step => percent[step] >= 100 * AtLimit), "saturated").Cursor(run.Length());
    }

    /// <summary>The share of the steps in which some axis gave all the effort that it or its controller has.</summary>
    public static double SaturatedShare(Run run)
    {
        double[] most = [.. run.Robot.EffortLimit.Select((limit, axis) => Math.Min(limit, run.WallEffort?[axis] ?? limit))];
        bool IsSaturated(int step) => most.Index().Any(axis => Math.Abs(run.Effort(step)[axis.Index]) >= AtLimit * axis.Item);
        return run.Robot.Command == CommandKind.Effort
            ? (double)Enumerable.Range(0, run.Steps).Count(IsSaturated) / run.Steps : 0;
    }

    /// <summary>The tube's clock against the wall's; null where the two are the same throughout.</summary>
    public static Plot? Clock(Run run)
    {
        double[] times = run.Series(run.Time), clock = run.Series(run.TubeTime);
        List<(double From, double To)> stops =
            run.Stretches(step => run.Status(step) is StepStatus.Stopping or StepStatus.Stopped or StepStatus.Blocked);
        return stops.Count == 0 && run.KeepsWallTime()
            ? null
            : new Plot("The tube's clock", TimeLabel, "tube time [s]") { Name = "clock" }
                .Line(times, clock, "clock", Pen.Run).Limit(run.Tube.Duration, "end", Pen.Center).Spans(stops, "stop")
                .Cursor(run.Length());
    }

    /// <summary>"3.1 of 8 N·m", or the value alone where it has no limit.</summary>
    public static string Share(double value, double limit, string unit) =>
        double.IsFinite(limit) ? $"{PlotUnits.Amount(value)} of {PlotUnits.Amount(limit, unit)}" : PlotUnits.Amount(value, unit);

    /// <summary>Every stretch outside is shaded, and the first gets a cross.</summary>
    private static Plot Exits(this Plot plot, Run run, List<(double From, double To)> exits, double[] values) => exits.Count == 0
        ? plot
        : plot.Spans(exits, Outside).Markers([exits[0].From], [values[run.StepAt(exits[0].From)]], null, Pen.Danger);
}
