using SttLfd.Feasibility;
using SttLfd.Numerics;
using SttLfd.Reports.Plots;
using SttLfd.Reports.Views;
using SttLfd.Simulation;

namespace SttLfd.Reports.Sections;

/// <summary>The part of a page that shows what is proved of the tool over time. A bound is only ever rounded up.</summary>
internal static class ProofSections
{
    private const string DistancePlot = "proved-distance", SpeedPlot = "proved-speed";

    /// <summary>Of more cells than this, neighbours are drawn as one, at the larger bound.</summary>
    private const int MostSteps = 1000;

    private static Pen Bound => new(Ink.Green, Width: 2.2);

    /// <summary>Nothing for a verdict that proves nothing of a tool.</summary>
    /// <param name="page">The page to add to.</param>
    /// <param name="verdict">What the check found.</param>
    /// <param name="run">A run that the verdict covers, to draw under the bounds; or null.</param>
    public static Page AddProof(this Page page, Verdict verdict, Run? run)
    {
        if (verdict is not { ToolError: { } error, ToolSpeed: { } speed })
        {
            return page;
        }

        // With no run the slider keeps the tube's clock, on which a lead-in has no place.
        double duration = verdict.Spec.Tube.Duration;
        double begins = run is null ? 0 : -verdict.Cells[0].From;
        double length = run?.Length() ?? duration;
        string subject = verdict.Spec.Robot.IsBase ? "base" : "tool";
        Plot Bounded(string name, string title, string label, Func<ProvedCell, double> bound)
        {
            (double[] times, double[] values) = Steps(verdict.Cells, bound, begins, length);
            return new Plot(title, TubeSections.TimeLabel, label) { Name = name, Height = Plot.MapHeight * 0.7 }
                .Include(0, 0).Cursor(length).LeadIn(begins).Line(times, values, "proved", Bound);
        }

        Plot distances = Bounded(
            DistancePlot, $"Proved distance of the {subject}", "distance [mm]", cell => 1000 * cell.ToolError)
            .Limit(1000 * verdict.Spec.Terms.Tolerance, "tolerance");
        Plot speeds = Bounded(SpeedPlot, $"Proved speed of the {subject}", "speed [m/s]", cell => cell.ToolSpeed);
        if (run is not null && ToolPlaces.Of(run.Tube, run.Robot) is { } places)
        {
            RunTrace strayed = MotionSections.ToolError(run, places);
            var moved = new RunTrace(run, step => SpeedAt(run, places, step));
            distances.Line(strayed.Times, strayed.Values, "run", Pen.Run);
            speeds.Line(moved.Times, moved.Values, "run", Pen.Run);
        }

        string[] parts = [.. verdict.Covers];
        IEnumerable<ProvedCell> Of(string part) => verdict.Cells.Where(cell => part switch
        {
            "lead-in" => cell.From < 0,
            "tube" => cell.To > 0 && cell.From < duration,
            _ => cell.To > duration,
        });
        Moment Peak(string plot, string part, Func<ProvedCell, double> bound) => new(
            plot, Math.Clamp(begins + Of(part).MaxBy(bound)!.From + verdict.Spec.Robot.Period, 0, length));
        Moment? Link(int row, int column) => column switch
        {
            1 => Peak(DistancePlot, parts[row], cell => cell.ToolError),
            2 => Peak(SpeedPlot, parts[row], cell => cell.ToolSpeed),
            _ => null,
        };
        page.Fact(
            $"Proved of the {subject}", $"within {Up(1000 * error, "mm")} of the taught path, below {Up(speed, "m/s")}",
            Peak(DistancePlot, "tube", cell => cell.ToolError));
        page.Section("Proof")
            .Paragraph($"No run within the scope takes the {subject} further from where the centre puts it, or moves it faster."
                + (parts[0] == "lead-in" ? " In the lead-in, the distance is from the way that is planned to the tube." : "")
                + (verdict.TubeAllows is (double least, double most)
                    ? $" The tube alone would allow {PlotUnits.Amount(1000 * least)} to {PlotUnits.Distance(most, "m")}." : ""))
            .Table(
                ["Part of the run", "Distance at most", "Speed at most"],
                parts.Select(part => new[]
                {
                    part, Up(1000 * Of(part).Max(cell => cell.ToolError), "mm"), Up(Of(part).Max(cell => cell.ToolSpeed), "m/s"),
                }),
                link: Link)
            .Pairs([distances, speeds]);
        return page;
    }

    private static string Up(double bound, string unit) => $"{ProofWriter.Up(bound)} {unit}";

    /// <summary>The mean speed over the period that ends at a step [m/s].</summary>
    private static double SpeedAt(Run run, ToolPlaces places, int step)
    {
        int last = Math.Min(Math.Max(step, 1), run.Steps - 1);
        Vec3 moved = places.At(run.InTube(last)) - places.At(run.InTube(Math.Max(last - 1, 0)));
        return moved.Length / run.Robot.Period;
    }

    /// <summary>A bound as a staircase on the page's clock, from when the tube begins and the page ends [s].</summary>
    private static (double[] Times, double[] Values) Steps(
        IEnumerable<ProvedCell> cells, Func<ProvedCell, double> bound, double begins, double length)
    {
        ProvedCell[] shown = [.. cells.Where(cell => begins + cell.To > 0 && begins + cell.From <= length)];
        ProvedCell[][] steps = [.. shown.Chunk(1 + shown.Length / MostSteps)];
        return (
            [.. steps.SelectMany(step => new[] { Math.Max(0, begins + step[0].From), Math.Min(length, begins + step[^1].To) })],
            [.. steps.SelectMany(step => Enumerable.Repeat(step.Max(bound), 2))]);
    }
}
