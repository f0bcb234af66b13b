using SttLfd.Reports.Plots;
using SttLfd.Tubes;

namespace SttLfd.Reports.Sections;

/// <summary>A demonstration as a page lists and draws it.</summary>
/// <param name="Row">Its place in the page's list.</param>
/// <param name="Preview">Its name and its curves.</param>
/// <param name="Label">Its entry in a legend.</param>
/// <param name="Pen">How it is drawn.</param>
internal sealed record Recording(int Row, DemonstrationPreview Preview, string Label, Pen Pen)
{
    // These bound the page's size: this many curves in all, shared among the axes. A run's page needs room for the run.
    private const int MostCurves = 350, MostCurvesBesideARun = 140, LeastDrawn = 5, MostDrawn = 50;

    private static readonly Ink[] RouteInks = [Ink.Orange, Ink.Green, Ink.Purple, Ink.Teal];

    /// <summary>Whether the tube was learned from it.</summary>
    public bool IsUsed { get; init; } = true;

    /// <summary>Its route, why it was left out, or what is odd about it; empty if there is nothing to say.</summary>
    public string Remark { get; init; } = "";

    /// <summary>Its values along its path.</summary>
    public ImmutableArray<float> Path => Preview.Aligned.IsEmpty ? Preview.Raw : Preview.Aligned;

    /// <summary>The pen of a route, counted from 0.</summary>
    public static Pen PenOfRoute(int route) =>
        new(RouteInks[route % RouteInks.Length], (Dash)(route % 5), Width: 1, Opacity: 0.85);

    /// <summary>Those that the tube was learned from, and then those that were left out.</summary>
    public static Recording[] All(Tube tube)
    {
        LearningFindings findings = tube.Origin.Findings ?? new();
        ILookup<string, int> routes = findings.RouteMembers.Index()
            .SelectMany(route => route.Item, (route, name) => (route.Index, Name: name))
            .ToLookup(one => one.Name, one => one.Index);
        HashSet<string> suspects = [.. findings.Suspects];
        Recording Listed(int row, DemonstrationPreview preview, string? whyLeftOut)
        {
            var plain = new Recording(row, preview, tube.Origin.Generated ? "generated" : "recorded", Pen.Faint)
            {
                IsUsed = whyLeftOut is null,
                Remark = whyLeftOut is null ? "" : $"left out: it {whyLeftOut}",
            };
            if (routes[preview.Name].ToArray() is [int route, ..])
            {
                string label = Text.Inv($"route {route + 1}");
                return plain with { Label = label, Pen = PenOfRoute(route), Remark = plain.IsUsed ? label : plain.Remark };
            }

            if (!plain.IsUsed)
            {
                return plain with { Label = "left out", Pen = new Pen(Ink.Red, Dash.Dashed, 1.1) };
            }

            return suspects.Contains(preview.Name)
                ? plain with { Label = "outlier", Pen = new Pen(Ink.Red, Width: 1.1), Remark = "an outlier that was kept" }
                : plain;
        }

        ImmutableArray<DemonstrationPreview> used = tube.Origin.Demonstrations;
        return used.IsEmpty ? [] :
        [
            .. used.Select((preview, row) => Listed(row, preview, null)),
            .. findings.LeftOut.Select((one, index) =>
                Listed(used.Length + index, new(one.Name, one.Duration, one.Raw, []), one.Reason)),
        ];
    }

    /// <summary>All that have values, or of many an even pick from each kind, so that a rare kind is not lost.</summary>
    public static Recording[] Drawn(Tube tube, bool besideARun)
    {
        int room = Math.Clamp((besideARun ? MostCurvesBesideARun : MostCurves) / tube.Axes, LeastDrawn, MostDrawn);
        Recording[][] kinds = [.. All(tube).Where(one => !one.Path.IsEmpty)
            .GroupBy(one => one.Label, (_, kind) => kind.ToArray()).OrderBy(kind => kind.Length)];
        List<Recording> drawn = [];
        foreach ((int index, Recording[] kind) in kinds.Index())
        {
            int count = Math.Min(kind.Length, (room - drawn.Count) / (kinds.Length - index));
            drawn.AddRange(Enumerable.Range(0, count).Select(pick => kind[pick * kind.Length / count]));
        }

        return [.. drawn.OrderBy(one => one.Row)];
    }
}
