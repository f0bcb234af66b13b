using SttLfd.Numerics;
using SttLfd.Reports.Plots;
using SttLfd.Simulation;
using SttLfd.Tubes;

namespace SttLfd.Reports.Sections;

/// <summary>The taught force in its tube, and that of a run.</summary>
internal static class ForceSections
{
    /// <summary>Nothing for a tube without a force.</summary>
    public static Page AddForce(this Page page, Tube tube, Run? run = null)
    {
        if (tube.Force is not { } force)
        {
            return page;
        }

        // A run's clock may have waited for the surface, so its plot has the tube at each of its steps.
        int[] steps = [.. Enumerable.Range(0, run?.Contact?.Forces.Count ?? 0)];
        double[] times = steps.Length > 0
            ? Array.ConvertAll(steps, run!.Time)
            : [.. UniformSeries.Even(0, 1, force.Points).Select(tube.Timing.TimeOf)];
        int[] points = steps.Length > 0
            ? Array.ConvertAll(steps, step => force.PointAt(tube.Timing.At(run!.TubeTime(step)).Phase))
            : [.. Enumerable.Range(0, force.Points)];
        Plot Component(string name, int part)
        {
            double[] Wall(double side) => Array.ConvertAll(points, point =>
                force.Center[point * force.Components + part] + side * force.HalfWidth[point * force.Components + part]);
            Plot plot = new Plot(name, TubeSections.TimeLabel, part < 3 ? "force [N]" : "torque [N·m]") { Name = $"force-{name}" }
                .Band(times, Wall(-1), Wall(1), "tube", Pen.Tube).Line(times, Wall(0), "centre", Pen.Center);
            return steps.Length > 0 && part < 3
                ? plot.Line(times, [.. run!.Contact!.Forces.Select(exerted => exerted[part])], "run", Pen.Run)
                : plot;
        }

        page.Section("Force")
            .Paragraph("What the tool exerts on its surroundings, in the tube's frame. Friction is in it, but is not kept.")
            .Figures(force.Columns.Select(Component));
        return page;
    }
}
