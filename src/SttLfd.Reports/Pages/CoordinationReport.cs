using SttLfd.Adaptation;
using SttLfd.Numerics;
using SttLfd.Reports.Plots;
using SttLfd.Reports.Sections;
using SttLfd.Tubes;

namespace SttLfd.Reports.Pages;

/// <summary>The report of several tubes on a common clock.</summary>
internal static class CoordinationReport
{
    /// <summary>More names than this would crowd a legend.</summary>
    private const int MostNamed = 8;

    public static Page Of(
        IReadOnlyList<Tube> before, Coordination result, IReadOnlyList<string> names, double clearance, string sentence)
    {
        ImmutableArray<Tube> tubes = result.Tubes;
        double duration = tubes.Max(tube => tube.Duration);
        string Label(int place) =>
            PlotUnits.Label(tubes[0].Space[result.Axes[0][place]].Name, PlotUnits.OfAxis(tubes[0], result.Axes[0][place]));
        string unit = PlotUnits.OfAxis(tubes[0], result.Axes[0][0]);
        bool flat = result.Axes[0].Length > 1;
        var paths = new Plot("Paths", flat ? Label(0) : "time [s]", Label(flat ? 1 : 0)) { Name = "paths", EqualAspect = flat };
        var clocks = new Plot("Clocks", "time [s]", "progress [of the path]") { Name = "clocks" };
        foreach ((int index, Tube tube) in tubes.Index())
        {
            int[] axes = result.Axes[index];
            Pen pen = Pen.Series(index);
            string label = tubes.Length <= MostNamed ? names[index] : "tubes";
            PlotPoint At(double time) =>
                tube.At(time).Center is var center ? new PlotPoint(center[axes[0]], center[axes[1]]) : default;
            _ = flat ? paths.Footprint(tube, axes[0], axes[1], label, pen).MovingMarker(duration, At, null, pen, clearance / 2)
                : paths.TubeBand(tube, axes[0], label, pen);
            clocks.Progress(tube, label, pen);
        }

        TubeCells[] cells = result.Cells;
        double[] times = UniformSeries.Even(0, duration, 600);
        double Nearest(double time) =>
            cells.SelectMany((own, index) => cells.Skip(index + 1).Select(other => own.GapAt(time, other, time))).Min();
        Plot gaps = new Plot("The nearest two tubes", "time [s]", PlotUnits.Label("distance", unit)) { Name = "distance" }
            .Line(times, [.. times.Select(Nearest)], "distance", Pen.Run).Limit(clearance, "clearance").Include(0, 0);

        Page page = new Page("Coordinated tubes", sentence, result.Warnings.IsEmpty ? Tone.Good : Tone.Caution)
            .Warn(result.Warnings)
            .Fact("Duration", PlotUnits.Amount(duration, "s"))
            .Fact("Taking turns", PlotUnits.Amount(before.Sum(tube => tube.Duration), "s"))
            .Fact("Clearance", PlotUnits.Amount(clearance, unit))
            .Advise("Next", "Tune and check a controller for each tube, and start them all at the same instant.");
        page.Section("Schedule")
            .Paragraph("All clocks start together. Each moving disc is as wide as the clearance.")
            .Figures(paths, clocks.Cursor(duration), gaps.Cursor(duration))
            .Table(["Tube", "Sets off [s]", "Ends [s]", "Alone [s]"], tubes.Select((tube, index) =>
                (string[])[names[index], Text.Brief(PhaseMapBuilder.SettingOff(tube.Timing)), Text.Brief(tube.Duration),
                    Text.Brief(before[index].Duration)]));
        return page;
    }
}
