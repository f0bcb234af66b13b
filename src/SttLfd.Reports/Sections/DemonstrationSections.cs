using SttLfd.Numerics;
using SttLfd.Reports.Plots;
using SttLfd.Robots;
using SttLfd.Simulation;
using SttLfd.Tubes;

namespace SttLfd.Reports.Sections;

/// <summary>The part of a page that shows what a tube was learned from.</summary>
internal static class DemonstrationSections
{
    private const int MostUnfolded = 30;

    /// <summary>"15 generated demonstrations", or null where the tube keeps none.</summary>
    public static string? Source(Tube tube)
    {
        string kind = tube.Origin.Generated ? "generated demonstration" : "demonstration";
        if (tube.Origin.Demonstrations.IsEmpty)
        {
            return tube.Origin.Generated ? kind + "s" : null;
        }

        return Text.Count(tube.Origin.Demonstrations.Length, kind);
    }

    /// <summary>The list, and each axis's demonstrations, raw and aligned; nothing where the tube keeps none.</summary>
    /// <param name="page">The page to add to.</param>
    /// <param name="tube">The tube that they gave.</param>
    /// <param name="robot">It gives units to axes that have none.</param>
    /// <param name="run">The run whose clock the slider keeps; null for the tube's own.</param>
    public static Page AddDemonstrations(this Page page, Tube tube, Robot? robot = null, Run? run = null)
    {
        Recording[] all = Recording.All(tube);
        if (all.Length == 0)
        {
            return page;
        }

        Recording[] drawn = Recording.Drawn(tube, run is not null);
        int leftOut = all.Count(one => !one.IsUsed);
        Section section = page.Section(tube.Origin.Generated ? "Generated demonstrations" : "Demonstrations").Paragraph(
            $"The {Source(tube)}, first each on its own clock, and then aligned to the tube's. "
            + (leftOut > 0 ? Text.Inv($"Learning left out {leftOut} more, which the list marks. ") : "")
            + "Point at a line, or tap it, for its name."
            + (drawn.Length < all.Count(one => !one.Path.IsEmpty)
                ? Text.Inv($" Only {drawn.Length}, picked evenly, are drawn.") : ""));
        if (all.Length > MostUnfolded)
        {
            section.List(all.Where(one => !one.IsUsed).Take(MostUnfolded).Select(one => $"{one.Preview.Name}, {one.Remark}."))
                .Folded("Names and lengths", folded => AddList(folded, all));
        }
        else
        {
            AddList(section, all);
        }

        AddRoutes(section, tube.Origin.Findings?.RouteMembers ?? []);
        section.Pairs(Plots(tube, robot, run, drawn));
        return page;
    }

    private static void AddRoutes(Section section, ImmutableArray<ImmutableArray<string>> routes)
    {
        foreach ((int index, ImmutableArray<string> members) in routes.Index())
        {
            string number = Text.Inv($"{index + 1}");
            string[] others = [Param.Route.Flag, Param.Output.Flag, Param.Report.Flag, Param.Svg.Flag];
            section.Add(page => $"<p class=\"route\"{Tone(Recording.PenOfRoute(index))}>Route {number}, of "
                + $"{Text.Count(members.Length, "demonstration")}. To learn it alone:</p>" + PageWriter.Command(
                    [.. Learn(page.Invocation, others), Param.Route.Flag, number,
                        Param.Output.Flag, $"route{number}.tube.json"]));
        }
    }

    private static string Tone(Pen pen) => $" style=\"--tone:var(--{Palette.Name(pen.Ink)})\"";

    private static string[] Learn(Invocation typed, params string[] without) =>
        (typed.Name == "learn" ? typed : new("learn", [["RECORDINGS"], [Param.Output.Flag, "motion.tube.json"]]))
            .Again("learn", [], without);

    private static void AddList(Section section, Recording[] all) => section
        .Add(_ => List(all))
        .Add(page => "<div class=\"needs-script\" hidden><p>Untick any, and this command learns the tube without them."
            + (page.Invocation.Name == "learn" ? "" : " Put in the inputs and options with which it was learned.") + "</p>"
            + PageWriter.Command(Learn(page.Invocation), Markup.Data("learn", ShellText.Line(Learn(page.Invocation))))
            + "</div>");

    /// <summary>The folder that all are in is named once, so that each name shows what tells it apart.</summary>
    private static string List(Recording[] all)
    {
        string first = all[0].Preview.Name;
        int shared = all.Min(one => one.Preview.Name.AsSpan().CommonPrefixLength(first));
        string folder = first[..(first.AsSpan(0, Math.Min(shared, Math.Max(0, first.Length - 1))).LastIndexOf('/') + 1)];
        return (folder is "" ? "" : Html.Element("p", $"In {folder}"))
            + $"<ul class=\"recordings\">{string.Concat(all.Select(one => Item(one, one.Preview.Name[folder.Length..])))}</ul>";
    }

    private static string Item(Recording one, string name)
    {
        string length = one.Path.IsEmpty ? "" : PlotUnits.Amount(one.Preview.Duration, "s");
        string details = string.Join(", ", new[] { length, one.Remark }.Where(part => part is not ""));
        string state = one.IsUsed ? "checked" : "disabled";
        return "<li" + Markup.Data("demo", Text.Inv($"{one.Row}"))
            + Markup.Data("label", one.Remark is "" ? name : $"{name} ({one.Remark})")
            + Markup.Data("exclude", ShellText.Line([Param.Exclude.Flag, one.Preview.Name])) + Tone(one.Pen)
            + $"><label><input type=\"checkbox\" autocomplete=\"off\" class=\"needs-script\" hidden {state}>"
            + $"<span>{Markup.Escape(name)} {Html.Element("small", details)}</span></label></li>\n";
    }

    private static IEnumerable<Plot> Plots(Tube tube, Robot? robot, Run? run, Recording[] drawn)
    {
        double[] Column(ImmutableArray<float> values, int axis) =>
            [.. Enumerable.Range(0, values.Length / tube.Axes).Select(point => (double)values[point * tube.Axes + axis])];
        double[][] rawTimes =
            [.. drawn.Select(one => UniformSeries.Even(0, one.Preview.Duration, one.Preview.Raw.Length / tube.Axes))];
        Dictionary<int, double[]> alignedTimes = drawn.Select(one => one.Preview.Aligned.Length / tube.Axes)
            .Where(count => count > 0).Distinct()
            .ToDictionary(count => count, count => UniformSeries.Even(0, 1, count).Select(tube.Timing.TimeOf).ToArray());
        double length = run?.Length() ?? tube.Duration;
        Func<double, double>? clock = run is null || (length < tube.Duration + run.Robot.Period && run.KeepsWallTime())
            ? null
            : time => Math.Clamp(run.TubeTime(run.StepAt(time)), 0, tube.Duration);
        double[]? places = clock is null ? null : Array.ConvertAll(Plot.FrameTimes(length), time => clock(time));
        for (int axis = 0; axis < tube.Axes; axis++)
        {
            string name = tube.Space[axis].Name;
            string position = PlotUnits.Label("position", PlotUnits.OfAxis(tube, axis, robot));
            var raw = new Plot($"{name}: raw", TubeSections.TimeLabel, position) { Name = $"raw-{name}" };
            Plot aligned =
                new Plot($"{name}: aligned", "tube time [s]", position) { Name = $"aligned-{name}" }.TubeBand(tube, axis);
            foreach ((Recording one, double[] times) in drawn.Zip(rawTimes))
            {
                raw.Line(times, Column(one.Preview.Raw, axis), one.Label, one.Pen, one.Row);
                if (Column(one.Preview.Aligned, axis) is [_, ..] after)
                {
                    aligned.Line(alignedTimes[after.Length], after, one.Label, one.Pen, one.Row);
                }
            }

            yield return raw.Cursor(length, places);
            yield return aligned.Cursor(length, places);
        }
    }
}
