using SttLfd.Feasibility;
using SttLfd.Reports.Plots;

namespace SttLfd.Reports.Sections;

/// <summary>The parts of a page that show what a check found.</summary>
internal static class VerdictSections
{
    private const string NoLimit = "no limit";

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
    public static Page AddMargins(this Page page, Verdict verdict)
    {
        Condition[] conditions = [.. verdict.Conditions.Where(condition => !condition.Margins.IsEmpty)];
        bool infeasible = verdict.Kind == VerdictKind.Infeasible;
        string[] header = ["Condition", "Margin", "Axis", "Needed", "Allowed", "When"];
        page.Section("Margins")
            .Paragraph("A margin is the share of what is allowed that is left, where and when it is least. " +
                "Below zero the condition fails. Some serve only a proof, and can fail for a robot that stays inside.")
            .Table(
                [.. header, "What it compares"],
                    conditions.Select(condition => (string[])[.. Row(condition, condition.Least), condition.Title]),
                row => infeasible && !conditions[row].Holds)
            .Figures(
                conditions.Where(condition => condition.Margins.Any(HasLimit)).Select(condition => Chart(condition, infeasible)))
            .Folded("Every axis", folded =>
            {
                (Condition Condition, Margin Margin)[] all =
                    [.. conditions.SelectMany(condition => condition.Margins, (c, margin) => (c, margin))];
                folded.Table(
                    header, all.Select(row => Row(row.Condition, row.Margin)),
                    row => infeasible && !(all[row].Margin.Share >= 0));
            });
        return page;
    }

    private static bool HasLimit(Margin margin) => !double.IsPositiveInfinity(margin.Allowed);

    private static string Name(Condition condition) => condition.Name.Replace('_', ' ');

    private static string[] Row(Condition condition, Margin margin) =>
    [
        Name(condition),
        !HasLimit(margin) ? NoLimit : margin.Share >= -9.99 ? PlotUnits.Amount(100 * margin.Share, "%") : "fails",
        margin.Axis,
        PlotUnits.Amount(margin.Needed),
        HasLimit(margin) ? PlotUnits.Amount(margin.Allowed) : "unknown",
        PlotUnits.Amount(margin.Time, "s"),
    ];

    private static Plot Chart(Condition condition, bool infeasible)
    {
        double[] percent = [.. condition.Margins.Select(margin =>
            !HasLimit(margin) ? double.NaN : double.IsNaN(margin.Share) ? double.NegativeInfinity : 100 * margin.Share)];
        return new Plot($"{Name(condition)}: {(condition.Holds ? "holds" : "fails")}", "margin [%]")
        {
            Name = $"margin-{condition.Name}",
            Rows = [.. condition.Margins.Select(margin => margin.Axis)],
            XRange = (condition.Holds ? 0 : -100, 100),
        }.Bars(percent, missing: NoLimit, negative: infeasible ? Ink.Red : Ink.Orange).VerticalLimit(0, pen: Pen.Run);
    }
}
