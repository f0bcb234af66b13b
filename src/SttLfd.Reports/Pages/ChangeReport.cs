using SttLfd.Adaptation;
using SttLfd.Control;
using SttLfd.Demonstrations;
using SttLfd.Numerics;
using SttLfd.Reports.Plots;
using SttLfd.Reports.Sections;
using SttLfd.Reports.Views;
using SttLfd.Robots;
using SttLfd.Tubes;

namespace SttLfd.Reports.Pages;

/// <summary>The reports of a retimed and of an adapted tube, each beside the tube that it came from.</summary>
internal static class ChangeReport
{
    public static Pen Before => new(Ink.Grey, Dash.Dotted, 1.2);

    /// <summary>Among grey demonstrations, the old path needs a colour.</summary>
    private static Pen PathBefore => new(Ink.Purple, Dash.Dotted);

    public static Page OfRetiming(
        Tube before, Tube after, Robot robot, RetimeOptions options, string sentence, IEnumerable<string> warnings)
    {
        Page page = Begin("Retimed tube", before, after, sentence, warnings);
        ControllerSpec spec = Retimer.Tuned(before, robot, options.Tuning);
        after = spec.FollowsTool ? after : after.InOrderOf(robot);
        robot = spec.Robot;
        MotionLimits limits = Retimer.LimitsOf(spec, options);
        LimitUse[] old = [.. limits.Uses(spec.JointTube)];
        LimitUse[] fresh = [.. limits.Uses(spec.JointTube.With("", timing: after.Timing))];
        Plot Use(string what, Func<LimitUse, double> fraction) =>
            new Plot($"Use of {what}", "time [s]", "use [of what is allowed]") { Name = $"use-of-{what}" }
                .Line([.. old.Select(use => use.Time)], [.. old.Select(fraction)], "before", Before)
                .Line([.. fresh.Select(use => use.Time)], [.. fresh.Select(fraction)], "after", Pen.Run)
                .Limit(1, "allowed").Include(0, 0).Cursor(after.Duration);
        page.Section("Clock")
            .Paragraph("The path and the widths are the same. " +
                "A fraction is that of the busiest axis, and 1 is all that feedback does not keep. " +
                "Effort includes acceleration and the effort's rate.")
            .Figures(Clock(before, after), Use("speed", use => use.Speed), Use("effort", use => use.Force));
        return page.Introduce(after, robot).AddMotion(after, robot, spec.JointTube.With("", timing: after.Timing))
            .AddDemonstrations(after, robot).AddTube(after, robot).AddHistory(after);
    }

    public static Page OfAdapting(
        Tube before, Tube after, AdaptOptions options, string sentence, IEnumerable<string> warnings,
        ClearanceTrial? steered = null)
    {
        Page page = Begin("Adapted tube", before, after, sentence, warnings);
        Robot? robot = Keepouts.JointsRobot(before, options.Robot, []);
        List<Keepout> keepouts = Keepouts.Of(before, options, robot, []);
        List<Waypoint> points = Waypoints.Read(before, options, new JointRange(before, robot));
        Plot[] axes = [.. Enumerable.Range(0, after.Axes).Select(axis =>
            new Plot(after.Space[axis].Name, "time [s]", PlotUnits.Label("position", PlotUnits.OfAxis(after, axis, robot)))
                .TubeBand(before, axis, "before", Before).TubeBand(after, axis, "after")
                .Marking([.. points.Select(point => new PlotPoint(after.Timing.TimeOf(point.Phase), point.Position[axis]))])
                .Cursor(after.Duration))];
        page.Introduce(after, robot);
        Plot[] views = steered is null ? [.. Views(before, after, robot, keepouts, points)] : SteeredViews(page, before, steered);
        (steered is null ? page.AddView(before, after, robot, keepouts) : page).AddDistances(before, after, robot, keepouts);
        page.Section("Change")
            .Paragraph("The tube before and after. In more than two axes, " +
                "an obstacle that the tube passes over or under overlaps it in one view.")
            .Figures([.. views, .. axes, Clock(before, after)]);
        if (!after.ChannelNames.IsEmpty)
        {
            TubeSections.AddChannels(page.Section("Channels"), after, null);
        }

        return page.AddDemonstrations(after, robot).AddHistory(after);
    }

    /// <summary>
    /// For a robot that was steered clear as a whole: adds its 3D view and its clearance among all that it had to miss, and
    /// gives the flat views of its path.
    /// </summary>
    private static Plot[] SteeredViews(Page page, Tube before, ClearanceTrial steered)
    {
        ControllerSpec spec = steered.Spec;
        Tube old = spec.FollowsTool || spec.Robot.Chain is null ? before : before.InOrderOf(spec.Robot);
        if (ToolPlaces.Of(spec.Tube, spec.Robot) is not { } places)
        {
            return [];
        }

        Vec3[] path = [.. places.Sections(old).Select(section => section.Center)];
        page.View = RobotViews.Of(spec.Tube, spec.Robot, places, spec.JointTube);
        page.View.AddCurve("before", path, PathBefore);
        page.View.Note("The robot keeps clear as it tracks the centre. The tube's walls may reach into the scene.");
        page.AddClearance(spec.Robot, spec.JointTube, steered.Least, spec.FollowsTool ? null : old);
        return [.. FlatView.Of(places).Select(flat => flat.Scene(spec.Scene).Tube(places.Sections(spec.Tube))
            .Line(path, "before", PathBefore).Plot
            .MovingMarker(spec.Tube.Duration, time => flat.Seen(places.At(spec.Tube.At(time).Center))))];
    }

    /// <summary>The adapted tube in 3D, with the path as it was and the obstacles; nothing where its axes are no place.</summary>
    private static Page AddView(this Page page, Tube before, Tube after, Robot? robot, List<Keepout> keepouts)
    {
        Tube Ordered(Tube tube) => robot?.Chain is null ? tube : tube.InOrderOf(robot);
        Tube shown = Ordered(after);
        if (ToolPlaces.Of(shown, robot) is { } places)
        {
            page.View = RobotViews.Of(shown, robot, places, robot is null ? null : shown);
            page.View.AddCurve("before", places.Sections(Ordered(before)).Select(section => section.Center), PathBefore);
            page.View.AddKeepouts(keepouts);
        }

        return robot is null ? page : page.AddClearance(robot, shown, place: null);
    }

    private static Page Begin(string title, Tube before, Tube after, string sentence, IEnumerable<string> warnings) =>
        new Page(title, sentence, warnings.Any() ? Tone.Caution : Tone.Neutral).Warn(warnings)
            .Advise("Next", "The old controller and its check do not hold for this tube. Tune a new one, and check it.",
                typed => typed.NextOr("stt", "tune", "motion.tube.json", Param.Robot.Flag, "ROBOT", "-o", typed.Controller))
            .Fact("Duration before", PlotUnits.Amount(before.Duration, "s"))
            .Fact("Duration after", PlotUnits.Amount(after.Duration, "s"));

    private static Plot Clock(Tube before, Tube after) =>
        new Plot("Clock", "time [s]", "progress [of the path]") { Name = "clock" }
        .Progress(before, "before", Before).Progress(after, "after", Pen.Run).Cursor(after.Duration);

    /// <summary>A tube's phase against time.</summary>
    public static Plot Progress(this Plot plot, Tube tube, string? label, Pen pen)
    {
        double[] times = UniformSeries.Even(0, tube.Duration, 400);
        return plot.Line(times, [.. times.Select(time => tube.Timing.At(time).Phase)], label, pen);
    }

    private static Plot Marking(this Plot plot, PlotPoint[] spots) => spots.Length == 0 ? plot
        : plot.Markers([.. spots.Select(spot => spot.X)], [.. spots.Select(spot => spot.Y)], "asked for", new Pen(Ink.Green));

    /// <summary>The path from above and from the side: the tool's for an arm, else the tube's own.</summary>
    private static IEnumerable<Plot> Views(Tube before, Tube after, Robot? robot, List<Keepout> keepouts, List<Waypoint> points)
    {
        Keepout? tool = robot?.Chain is null ? null
            : new ToolKeepout(Obstacle.Sphere([0, 0, 0], 1), robot, TubeAxes.OrderOf(after.Space, robot));
        int[] shown = tool is null ? after.Space.PlaceAxes(robot is { IsBase: true }) : [0, 1, 2];
        double[] Place(double[] position) => tool?.Place(position) ?? position;
        string Label(int axis) =>
            tool is null ? PlotUnits.Label(after.Space[axis].Name, PlotUnits.OfAxis(after, axis, robot)) : $"{"xyz"[axis]} [m]";
        foreach (int y in shown.Skip(1).Take(2))
        {
            int x = shown[0];
            PlotPoint Seen(double[] position) => Place(position) is var place ? new PlotPoint(place[x], place[y]) : default;
            var view = new Plot(tool is null ? "Path" : "Tool path", Label(x), Label(y)) { Name = "path", EqualAspect = true };
            foreach ((Tube tube, string label, Pen? pen) in new[] { (before, "before", (Pen?)Before), (after, "after", null) })
            {
                PlotPoint[] path = [.. UniformSeries.Even(0, tube.Duration, 400).Select(time => Seen(tube.At(time).Center))];
                _ = tool is null ? view.Footprint(tube, x, y, label, pen)
                    : view.Line([.. path.Select(spot => spot.X)], [.. path.Select(spot => spot.Y)], label, pen ?? Pen.Center);
            }

            foreach (Keepout keepout in keepouts.Where(keepout => keepout is ToolKeepout == tool is not null))
            {
                (int across, int up) = tool is null ? (Array.IndexOf(keepout.Axes, x), Array.IndexOf(keepout.Axes, y)) : (x, y);
                view.Region([Outline(keepout.Obstacle, across, up)], "obstacle", Pen.Danger with { Dash = Dash.Solid });
            }

            yield return view.Marking([.. points.Select(point => Seen(point.Position))])
                .MovingMarker(after.Duration, time => Seen(after.At(time).Center));
        }
    }

    /// <summary>A rounded box as seen along all but two of its axes: a quarter circle at each corner.</summary>
    private static PlotPoint[] Outline(Obstacle obstacle, int x, int y) =>
        TubeMarks.RoundedBox(
            obstacle.Center[x], obstacle.Center[y], obstacle.HalfExtents[x], obstacle.HalfExtents[y], obstacle.Radius, 64);
}
