using SttLfd.Tubes;

namespace SttLfd.Storage;

internal sealed record StoredFindings(
    StoredLeftOut[] LeftOut, string[] Suspects, int Routes, string[] Warnings, StoredCoverage? LeaveOneOut = null)
{
    public static StoredFindings From(LearningFindings findings) => new(
        [.. findings.LeftOut.Select(one => new StoredLeftOut(one.Name, one.Reason))], [.. findings.Suspects], findings.Routes,
        [.. findings.Warnings], findings.HeldOut is { } held ? new(held.Points, held.Whole, held.Trials) : null);

    public LearningFindings ToFindings() => new()
    {
        LeftOut = [.. StoredFile.Whole(LeftOut, "left_out").Select(one => new LeftOutDemonstration(one.Name, one.Reason))],
        Suspects = [.. StoredFile.Whole(Suspects, "suspects")],
        Routes = (int)Require.Positive(Routes, "'routes'"),
        Warnings = [.. StoredFile.Whole(Warnings, "warnings")],
        HeldOut = LeaveOneOut?.ToCoverage(),
    };
}

internal sealed record StoredLeftOut(string Name, string Reason);

internal sealed record StoredCoverage(double Points, double WholeDemonstrations, int Trials)
{
    public TubeCoverage ToCoverage() => this is { Points: >= 0 and <= 1, WholeDemonstrations: >= 0 and <= 1, Trials: > 0 }
        ? new(Points, WholeDemonstrations, Trials)
        : throw new InputException("'leave_one_out' must hold two fractions from 0 to 1, and a number of trials.");
}
