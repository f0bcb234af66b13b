using SttLfd.Numerics;
using SttLfd.Reports.Plots;
using SttLfd.Robots;
using SttLfd.Simulation;
using SttLfd.Tubes;

namespace SttLfd.Reports.Sections;

/// <summary>The parts of a page that show a tube and where it came from.</summary>
internal static class TubeSections
{
    public const string TimeLabel = "time [s]";

    // Bounds the page's size: this many curves in all, shared among the axes.
    private const int MostCurves = 350;

    /// <summary>"15 generated demonstrations", or null where the tube keeps none.</summary>
    public static string? Source(Tube tube) => tube.Origin.Demonstrations.IsEmpty
        ? (tube.Origin.Generated ? "generated demonstrations" : null)
        : Text.Count(tube.Origin.Demonstrations.Length, tube.Origin.Generated ? "generated demonstration" : "demonstration");

    public static string Kind(Tube tube) => tube.Origin.Generated ? "generated" : "recorded";

    /// <summary>Each axis's demonstrations, raw and aligned; nothing where the tube keeps none.</summary>
    /// <param name="page">The page to add to.</param>
    /// <param name="tube">The tube that they gave.</param>
    /// <param name="robot">It gives units to axes that have none.</param>
    /// <param name="run">The run whose clock the slider keeps; null for the tube's own.</param>
    public static Page AddDemonstrations(this Page page, Tube tube, Robot? robot = null, Run? run = null)
    {
        if (tube.Origin.Demonstrations.IsEmpty)
        {
            return page;
        }

        DemonstrationPreview[] shown = Shown(tube);
        int all = tube.Origin.Demonstrations.Length;
        string kind = Kind(tube);
        Section section = page.Section(tube.Origin.Generated ? "Generated demonstrations" : "Demonstrations").Paragraph(
            $"The {Source(tube)}, first each on its own clock, and then aligned to the tube's." +
            (shown.Length < all ? Text.Inv($" Only {shown.Length}, picked evenly from the list, are drawn.") : ""));
        Dictionary<int, double[]> alignedTimes = shown.Select(sketch => sketch.Aligned.Length / tube.Axes).Distinct()
            .ToDictionary(count => count, count => UniformSeries.Even(0, 1, count).Select(tube.Timing.TimeOf).ToArray());
        List<Plot> plots = [];
        for (int axis = 0; axis < tube.Axes; axis++)
        {
            string name = tube.Space[axis].Name, position = PlotUnits.Label("position", PlotUnits.OfAxis(tube, axis, robot));
            var raw = new Plot($"{name}: raw", TimeLabel, position) { Name = $"raw-{name}" };
            Plot aligned =
                new Plot($"{name}: aligned", "tube time [s]", position) { Name = $"aligned-{name}" }.TubeBand(tube, axis);
            foreach (DemonstrationPreview sketch in shown)
            {
                double[] before = Column(sketch.Raw, tube, axis), after = Column(sketch.Aligned, tube, axis);
                raw.Line(UniformSeries.Even(0, sketch.Duration, before.Length), before, kind, Pen.Faint);
                aligned.Line(alignedTimes[after.Length], after, kind, Pen.Faint);
            }

            plots.AddRange(raw.TubeCursor(tube, run), aligned.TubeCursor(tube, run));
        }

        section.Pairs(plots).Folded("Names and lengths", folded => folded.Table(
            ["Demonstration", "Length [s]"],
            tube.Origin.Demonstrations.Select(sketch => new[] { sketch.Name, Text.Brief(sketch.Duration) })));
        return page;
    }

    /// <summary>The tube on each axis, its widths and its channels.</summary>
    public static Page AddTube(this Page page, Tube tube, Robot? robot = null)
    {
        IEnumerable<int> axes = Enumerable.Range(0, tube.Axes);
        Section section = page.Section("Tube")
            .Paragraph("The band is the centre ± λσ: a motion that keeps inside it on every axis counts as the task.")
            .Pairs(axes.SelectMany(axis =>
            {
                string name = tube.Space[axis].Name;
                string unit = PlotUnits.OfAxis(tube, axis, robot);
                double[] times = UniformSeries.Even(0, tube.Duration, TubeMarks.Samples);
                return new[]
                {
                    new Plot(name, TimeLabel, PlotUnits.Label("position", unit)) { Name = $"tube-{name}" }.TubeBand(tube, axis),
                    new Plot($"{name}: half-width", TimeLabel, PlotUnits.Label("half-width", unit)) { Name = $"width-{name}" }
                        .Band(times, new double[times.Length], TubeMarks.Sample(tube, axis, times).HalfWidth, "λσ"),
                }.Select(plot => plot.Cursor(tube.Duration));
            }));
        TubePoint[] points = [.. UniformSeries.Even(0, tube.Duration, TubeMarks.Samples).Select(tube.At)];
        section.Table(["Axis", "λ", "Least half-width", "Greatest half-width", "Peak speed"], axes.Select(axis =>
        {
            string unit = PlotUnits.OfAxis(tube, axis, robot);
            return new[]
            {
                tube.Space[axis].Name,
                Text.Brief(tube.Lambda[axis]),
                PlotUnits.Amount(points.Min(point => point.HalfWidth[axis]), unit),
                PlotUnits.Amount(points.Max(point => point.HalfWidth[axis]), unit),
                PlotUnits.Amount(points.Max(point => Math.Abs(point.Velocity[axis])), unit.Length > 0 ? unit + "/s" : "per s"),
            };
        }));
        AddChannels(section, tube, null);
        return page;
    }

    /// <summary>What was done to make the tube, in order; nothing where that is not known.</summary>
    public static Page AddHistory(this Page page, Tube tube)
    {
        if (!tube.Origin.History.IsEmpty)
        {
            page.Section("History").List(tube.Origin.History);
        }

        return page;
    }

    /// <summary>The signals that ride along, on the run's clock if there is one.</summary>
    public static void AddChannels(Section section, Tube tube, Run? run)
    {
        if (tube.ChannelNames.IsEmpty)
        {
            return;
        }

        double[] times = UniformSeries.Even(0, run?.Length() ?? tube.Duration, TubeMarks.Samples);
        double[][] rows = [.. times.Select(time =>
        {
            double[] row = new double[tube.ChannelNames.Length];
            tube.EvaluateChannels(run?.TubeTime(run.StepAt(time)) ?? time, row);
            return row;
        })];
        section.Heading("Channels").Paragraph("These signals are replayed on the tube's clock. They have no bounds.").Figures(
            tube.ChannelNames.Select((name, channel) => new Plot(name, TimeLabel, "value") { Name = $"channel-{name}" }
                .Line(times, [.. rows.Select(row => row[channel])]).Cursor(times[^1])));
    }

    /// <summary>The demonstrations that are drawn: all of them, or an even pick of many.</summary>
    public static DemonstrationPreview[] Shown(Tube tube)
    {
        ImmutableArray<DemonstrationPreview> all = tube.Origin.Demonstrations;
        int count = Math.Min(all.Length, Math.Clamp(MostCurves / tube.Axes, 3, 50));
        return [.. Enumerable.Range(0, count).Select(pick => all[pick * all.Length / count])];
    }

    /// <summary>One axis of a sketch's values.</summary>
    public static double[] Column(ImmutableArray<float> values, Tube tube, int axis) =>
        [.. Enumerable.Range(0, values.Length / tube.Axes).Select(point => (double)values[point * tube.Axes + axis])];

    private static Plot TubeCursor(this Plot plot, Tube tube, Run? run)
    {
        if (run is null)
        {
            return plot.Cursor(tube.Duration);
        }

        if (run.Length() < tube.Duration + run.Robot.Period && run.KeepsWallTime())
        {
            return plot.Cursor(run.Length());
        }

        return plot.Cursor(run.Length(), time => Math.Clamp(run.TubeTime(run.StepAt(time)), 0, tube.Duration));
    }
}
