using SttLfd.Reports.Sections;
using SttLfd.Robots;
using SttLfd.Tubes;

namespace SttLfd.Reports;

/// <summary>The report of a tube: its demonstrations, raw and aligned, and its bounds on each axis.</summary>
public static class TubeReport
{
    /// <summary>Makes the page.</summary>
    /// <param name="tube">The tube.</param>
    /// <param name="warnings">Doubts to show under the first sentence, such as those of learning.</param>
    /// <param name="title">The page's title.</param>
    public static Page Of(Tube tube, IEnumerable<string>? warnings = null, string title = "Tube")
    {
        string[] doubts = [.. (warnings ?? []).Distinct()];
        string sentence = $"A tube of {Text.Brief(tube.Duration)} s in {Text.Count(tube.Axes, "axis", "axes")}" +
            (TubeSections.Source(tube) is { } source ? $", learned from {source}" : "") +
            (doubts.Length > 0 ? $", with {Text.Count(doubts.Length, "warning")}" : "") +
            "; whether a robot can follow it is not checked here.";
        return new Page(title, sentence, doubts.Length > 0 ? Tone.Caution : Tone.Neutral).Warn(doubts).AddTubeFacts(tube)
            .AddTubeSections(tube);
    }

    internal static Page AddTubeFacts(this Page page, Tube tube) => page
        .Fact("Duration", PlotUnits.Amount(tube.Duration, "s"))
        .Fact("Axes", Text.Inv($"{tube.Axes}"))
        .Fact("Half-width",
            $"{string.Join(" to ", new[] { tube.Lambda.Min(), tube.Lambda.Max() }.Select(Text.Brief).Distinct())} σ");

    /// <summary>Everything that shows a tube without a run.</summary>
    internal static Page AddTubeSections(this Page page, Tube tube, Robot? robot = null) =>
        page.AddMotion(tube, robot).AddDemonstrations(tube, robot).AddTube(tube, robot).AddForce(tube).AddHistory(tube);
}
