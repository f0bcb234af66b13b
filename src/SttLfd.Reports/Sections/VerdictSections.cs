using SttLfd.Feasibility;
using SttLfd.Reports.Plots;
using SttLfd.Simulation;

namespace SttLfd.Reports.Sections;

/// <summary>The parts of a page that show what a check found.</summary>
internal static class VerdictSections
{
    private const string NoLimit = "no limit";
    private const int WhenColumn = 5;

    /// <summary>"Certified: ...".</summary>
    public static string Sentence(Verdict verdict) => $"{verdict.Kind}: {verdict.Sentence}";

    /// <summary>The reasons with their remedies, and the scope of the answer.</summary>
    public static Page AddReasons(this Page page, Verdict verdict)
    {
        if (!verdict.Reasons.IsEmpty)
        {
            Section section = page.Section("Reasons");
            foreach (Reason reason in verdict.Reasons)
            {
                section.Card(reason.Cause, reason.Remedies.Select(remedy => remedy.Sentence));
            }
        }

        page.Section("Scope").Paragraph("The verdict holds on these terms only.").List(verdict.Scope);
        return page;
    }

    /// <summary>Each condition's least margin, and then that of every axis.</summary>
    /// <param name="page">The page to add to.</param>
    /// <param name="verdict">What the check found.</param>
    /// <param name="run">The run that the page plots; null if it plots the tube.</param>
    public static Page AddMargins(this Page page, Verdict verdict, Run? run)
    {
        Condition[] conditions = [.. verdict.Conditions.Where(condition => !condition.Margins.IsEmpty)];
        (Condition Condition, Margin Margin)[] all =
            [.. conditions.SelectMany(each => each.Margins, (each, margin) => (each, margin))];
        var quantities = new MarginQuantities(verdict.Spec, run);
        string[] Row(Condition condition, Margin margin) =>
        [
            Name(condition),
            Share(margin),
            margin.Axis,
            PlotUnits.Amount(margin.Needed, quantities.UnitOf(condition, margin)),
            HasLimit(margin) ? PlotUnits.Amount(margin.Allowed, quantities.UnitOf(condition, margin)) : "unknown",
            PlotUnits.Amount(margin.Time, "s"),
        ];
        page.Mark(all.Select(row => quantities.MomentOf(row.Condition, row.Margin)));
        bool Counts(Condition condition) => verdict.Kind == VerdictKind.Infeasible && !IsPublished(condition);
        IEnumerable<Plot> Charts(bool failing) => conditions
            .Where(condition => condition.Margins.Any(HasLimit) && failing == !(condition.Holds || IsPublished(condition)))
            .Select(condition => Chart(condition, Counts(condition)));
        string[] header = ["Condition", "Margin", "Axis", "Needed", "Allowed", "When"];
        page.Section("Margins")
            .Paragraph("A margin is the fraction of what is allowed that is left, where and when it is least. " +
                "Below zero the condition fails. Some serve only a proof, and can fail for a robot that stays inside." +
                (conditions.Any(IsPublished) ? " No verdict rests on the paper's conditions, or on its theorem's start." : ""))
            .Table(
                [.. header, "What it compares"],
                conditions.Select(condition => (string[])[.. Row(condition, condition.Least), condition.Title]),
                row => Counts(conditions[row]) && !conditions[row].Holds,
                (row, column) => column == WhenColumn ? quantities.MomentOf(conditions[row], conditions[row].Least) : null)
            .Figures(Charts(failing: true))
            .Folded("Every axis", folded => folded.Figures(Charts(failing: false)).Table(
                header, all.Select(row => Row(row.Condition, row.Margin)),
                row => Counts(all[row].Condition) && !(all[row].Margin.Share >= 0),
                (row, column) => column == WhenColumn ? quantities.MomentOf(all[row].Condition, all[row].Margin) : null));
        return page;
    }

    private static bool IsPublished(Condition condition) =>
        condition.Name is "published_speed" or "published_effort" or "start_position" or "start_velocity";

    private static bool HasLimit(Margin margin) => !double.IsPositiveInfinity(margin.Allowed);

    private static string Name(Condition condition) => condition.Name.Replace('_', ' ');

    private static string Share(Margin margin) => Percent(margin) switch
    {
        double.NaN => NoLimit,
        double.NegativeInfinity => "no bound",
        double percent => PlotUnits.Amount(percent, "%"),
    };

    /// <summary>NaN where there is no limit.</summary>
    private static double Percent(Margin margin) => margin switch
    {
        _ when !HasLimit(margin) => double.NaN,
        { Share: double.NaN } => double.NegativeInfinity,
        _ => 100 * margin.Share,
    };

    private static Plot Chart(Condition condition, bool infeasible)
    {
        double[] percent = [.. condition.Margins.Select(Percent)];
        return new Plot($"{Name(condition)}: {(condition.Holds ? "holds" : "fails")}", "margin [%]")
        {
            Name = $"margin-{condition.Name}",
            Rows = [.. condition.Margins.Select(margin => margin.Axis)],
            XRange = (condition.Holds ? 0 : -100, 100),
        }.Bars(percent, missing: NoLimit, negative: infeasible ? Ink.Red : Ink.Orange).VerticalLimit(0, pen: Pen.Run);
    }
}
