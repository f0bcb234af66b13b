using SttLfd.Numerics;
using SttLfd.Reports.Plots;
using SttLfd.Simulation;
using SttLfd.Tubes;

namespace SttLfd.Reports.Sections;

/// <summary>The taught force in its tube, and that of a run.</summary>
internal static class ForceSections
{
    public const string SizePlot = "force";

    /// <summary>Nothing where no force is taught, and none is limited.</summary>
    public static Page AddForce(this Page page, Tube tube, Run? run = null)
    {
        ContactSimulation? contact = run?.Contact is { Forces.Count: > 0 } ? run.Contact : null;
        Plot[] size = contact is null ? [] : [Size(page, run!, contact)];
        if (tube.Force is not { } force)
        {
            if (contact is not null)
            {
                page.Section("Force").Paragraph("What the tool exerts on its surroundings.").Figures(size);
            }

            return page;
        }

        Plot Component(string name, int part)
        {
            double Center(int point) => force.Center[point * force.Components + part];
            double HalfWidth(int point) => force.HalfWidth[point * force.Components + part];
            var plot = new Plot(name, TubeSections.TimeLabel, part < 3 ? "force [N]" : "torque [N·m]") { Name = $"force-{name}" };
            if (contact is null)
            {
                int[] points = [.. Enumerable.Range(0, force.Points)];
                return plot.CenteredBand(
                    [.. UniformSeries.Even(0, 1, force.Points).Select(tube.Timing.TimeOf)],
                    Array.ConvertAll(points, Center), Array.ConvertAll(points, HalfWidth));
            }

            // A run's clock may have waited for the surface, so its plot has the tube at the run's own steps.
            int PointAt(int step) => force.PointAt(tube.Timing.At(run!.TubeTime(step)).Phase);
            var exerted = new RunTrace(run!, step => contact.Forces[Math.Min(step, contact.Forces.Count - 1)][Math.Min(part, 2)]);
            plot.CenteredBand(
                exerted.Times, exerted.Along(step => Center(PointAt(step))), exerted.Along(step => HalfWidth(PointAt(step))));
            return part < 3 ? plot.Line(exerted.Times, exerted.Values, "run", Pen.Run) : plot;
        }

        page.Section("Force")
            .Paragraph("What the tool exerts on its surroundings, in the tube's frame. Friction is in it, but is not kept.")
            .Figures([.. size, .. force.Columns.Select(Component)]);
        return page;
    }

    /// <summary>The whole force over time, and its peak as a headline.</summary>
    private static Plot Size(Page page, Run run, ContactSimulation contact)
    {
        var size = new RunTrace(run, step => contact.Forces[Math.Min(step, contact.Forces.Count - 1)].Length);
        page.Fact("Peak force at the tool", PlotUnits.Amount(contact.Peak, "N"), new Moment(SizePlot, size.Peak.Time));
        return new Plot("Force at the tool", TubeSections.TimeLabel, "force [N]") { Name = SizePlot }
            .Include(0, 0).Shaded(run).Line(size.Times, size.Values, "run", Pen.Run).Worst(size);
    }
}
