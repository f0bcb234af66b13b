using SttLfd.Adaptation;
using SttLfd.Numerics;
using SttLfd.Reports.Plots;
using SttLfd.Reports.Sections;
using SttLfd.Reports.Views;
using SttLfd.Robots;
using SttLfd.Tubes;

namespace SttLfd.Reports.Pages;

/// <summary>The part of an adapted tube's page that shows the obstacles which it was taken round.</summary>
internal static class KeepoutSections
{
    private const string PlotName = "distance";

    /// <summary>The distance from the tube to each obstacle, before and after; nothing where there is none.</summary>
    /// <param name="page">The page to add to.</param>
    /// <param name="before">The tube as it was.</param>
    /// <param name="after">The adapted tube.</param>
    /// <param name="robot">The robot whose joints the tube's axes are, if any.</param>
    /// <param name="keepouts">The obstacles.</param>
    public static Page AddDistances(this Page page, Tube before, Tube after, Robot? robot, List<Keepout> keepouts)
    {
        if (keepouts.Count == 0)
        {
            return page;
        }

        double[] times = TubeSamples.Of(after).Times;
        List<Plot> plots = [];
        List<string[]> rows = [];
        List<Moment> moments = [];
        foreach ((int index, Keepout keepout) in keepouts.Index())
        {
            string unit = keepout is ToolKeepout ? "m" : PlotUnits.OfAxis(after, keepout.Axes[0], robot);
            string name = Text.Inv($"obstacle {index + 1}");
            double[] old = Distances(before, robot, keepout);
            double[] fresh = Distances(after, robot, keepout);
            plots.Add(
                new Plot($"Distance to {name}", TubeSections.TimeLabel, PlotUnits.Label("distance", unit))
                {
                    Name = Text.Inv($"{PlotName}-{index + 1}"),
                }
                .Limit(0, "contact").Line(TubeSamples.Of(before).Times, old, "before", ChangeReport.Before)
                .Line(times, fresh, "after", Pen.Run).Cursor(after.Duration));
            moments.Add(new Moment(plots[^1].Name, times[Array.IndexOf(fresh, fresh.Min())]));
            rows.Add([
                $"{index + 1}: {keepout.Name}", PlotUnits.Distance(old.Min(), unit), PlotUnits.Distance(fresh.Min(), unit),
                PlotUnits.Amount(moments[^1].Time, "s")]);
            if (keepouts.Count <= 3)
            {
                page.Fact($"From the tube to {name}", $"{rows[^1][2]} {moments[^1].Phrase}", moments[^1]);
            }
        }

        page.Section("Obstacles")
            .Paragraph("The distance from the tube's edge to each obstacle, at sampled times. Below zero they overlap." +
                (keepouts.Exists(each => each is ToolKeepout) ? " For an arm's tool it is right to first order." : ""))
            .Table(
                ["Obstacle", "Least before", "Least after", "When"], rows,
                link: (row, column) => column == 3 ? moments[row] : null)
            .Figures(plots);
        return page;
    }

    /// <summary>Adds those that stand in the space which the view shows.</summary>
    public static void AddKeepouts(this RobotView view, List<Keepout> keepouts)
    {
        ToolPlaces places = view.Places;
        bool IsInView(Keepout keepout) => places.IsOfJoints ? keepout is ToolKeepout : keepout.Axes.SequenceEqual(places.Axes);
        foreach (Obstacle obstacle in keepouts.Where(IsInView).Select(keepout => keepout.Obstacle))
        {
            Frame pose = places.TubeFrame * Frame.At(Vec3.From(obstacle.Center.AsSpan()));
            Vec3[] corners = RobotViews.Corners(pose, Vec3.From(obstacle.HalfExtents.AsSpan()));
            view.Solids.Add(new Solid("obstacles", corners, obstacle.Radius, Ink.Red) { Opacity = Solid.OfObstacle });
        }
    }

    /// <summary>At the times of the tube's <see cref="TubeSamples"/>.</summary>
    private static double[] Distances(Tube tube, Robot? robot, Keepout keepout)
    {
        if (keepout is not ToolKeepout)
        {
            return [.. TubeSamples.Of(tube).Times.Select(tube.At).Select(point => keepout.Obstacle.Distance(
                keepout.Place(point.Center), Array.ConvertAll(keepout.Axes, axis => point.HalfWidth[axis])))];
        }

        Tube joints = tube.InOrderOf(robot!);
        return Array.ConvertAll(ToolPlaces.Of(joints, robot)!.Sections(joints), section => Distance(section, keepout.Obstacle));
    }

    /// <summary>
    /// Any direction gives a lower bound: the gap between the two along it. The best is found by Frank and Wolfe's method, which
    /// moves a point of the section towards its corner that faces the obstacle.
    /// </summary>
    private static double Distance(TubeSection section, Obstacle obstacle)
    {
        const int Rounds = 24;
        double[] away = new double[3];
        double best = double.NegativeInfinity;
        Vec3 point = section.Center;
        for (int round = 0; round < Rounds; round++)
        {
            double distance = obstacle.Distance([point.X, point.Y, point.Z], [], away);
            Vec3 toCorner = section.Support(-Vec3.From(away)) - point;
            best = Math.Max(best, distance + toCorner.Dot(Vec3.From(away)));
            point += 2.0 / (round + 3) * toCorner;
        }

        return best;
    }
}
