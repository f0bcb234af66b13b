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

    /// <summary>What a tube is, and how to give the units that its axes lack.</summary>
    public static Page Introduce(this Page page, Tube tube, Robot? robot)
    {
        string[] bare = [.. tube.Space.Names.Where((_, axis) => PlotUnits.OfAxis(tube, axis, robot) is "")];
        string those = bare.Length == tube.Axes ? "the axes" : string.Join(", ", bare);
        page.Introduction = "A tube is the taught motion with room around it: for each axis and time, a centre, "
            + "and a half-width by which the robot may stray from it.";
        if (bare.Length > 0)
        {
            page.Introduction += tube.Origin.Demonstrations.IsEmpty
                ? $" No unit is known for {those}, so their numbers have none. Give each axis one where the tube is made."
                : $" The recordings gave no unit for {those}, so their numbers have none. Write it in the header, as in "
                    + $"x [mm] or q1 [rad], or give {Verb.Learn.With(Param.Degrees)} for angles in degrees.";
        }

        return page;
    }

    /// <summary>The tube on each axis, its widths and its channels.</summary>
    public static Page AddTube(this Page page, Tube tube, Robot? robot = null)
    {
        TubeSamples samples = TubeSamples.Of(tube);
        double[] zeros = new double[samples.Times.Length];
        List<Plot> plots = [];
        List<string[]> rows = [];
        List<Moment?[]> links = [];
        foreach ((int axis, string name) in tube.Space.Names.Index())
        {
            string unit = PlotUnits.OfAxis(tube, axis, robot);
            double[] width = samples.HalfWidth[axis];
            double[] speed = samples.Speed[axis];
            Plot band =
                new Plot(name, TimeLabel, PlotUnits.Label("position", unit)) { Name = $"tube-{name}" }.TubeBand(tube, axis);
            Plot widths =
                new Plot($"{name}: half-width", TimeLabel, PlotUnits.Label("half-width", unit)) { Name = $"width-{name}" }
                .Band(samples.Times, zeros, width, "half-width");
            Moment When(Plot plot, double[] values, double value) =>
                new(plot.Name, samples.Times[Math.Max(0, Array.IndexOf(values, value))]);
            plots.AddRange(band.Cursor(tube.Duration), widths.Cursor(tube.Duration));
            rows.Add([
                name, PlotUnits.Distance(width.Min(), unit), PlotUnits.Distance(width.Max(), unit),
                PlotUnits.Amount(tube.Lambda[axis], "σ"),
                    PlotUnits.Amount(speed.Max(), unit.Length > 0 ? unit + "/s" : "per s")]);
            links.Add(
                [null, When(widths, width, width.Min()), When(widths, width, width.Max()), null, When(band, speed, speed.Max())]);
        }

        Section section = page.Section("Tube")
            .Paragraph("A motion that keeps inside the band on every axis counts as the task. " +
                "The half-width is λ times σ, the standard deviation of the demonstrations.")
            .Table(["Axis",
                "Least half-width", "Greatest half-width", "λ", "Peak speed"], rows, link: (row, column) => links[row][column])
            .Pairs(plots);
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

    /// <summary>The channels, on the run's clock if there is one.</summary>
    public static void AddChannels(Section section, Tube tube, Run? run)
    {
        if (tube.ChannelNames.IsEmpty)
        {
            return;
        }

        double[] times = UniformSeries.Even(0, run?.Length() ?? tube.Duration, TubeSamples.Count);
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
}
