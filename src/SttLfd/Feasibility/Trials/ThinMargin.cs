using static SttLfd.Text;

namespace SttLfd.Feasibility;

/// <summary>Tells whether trials that all passed did so only just.</summary>
internal static class ThinMargin
{
    // The least fraction of each that must be left. The law itself asks for up to 95 % of a speed limit.
    private const double Tube = 0.2, Speed = 0.03, Range = 0.005, Rating = 0.1;

    // A loop that saturates can go from a small error to a large one at once, so the worst trials are run with this much more.
    private const double Overload = 1.1;

    /// <summary>Why the margin is thin, as a clause; null if it is not.</summary>
    public static string? Of(Assumptions assumed, Trials trials, CenterDemands demands, CancellationToken cancellation)
    {
        static string Percent(Margin margin) => Inv($"{Math.Floor(1000 * margin.Share) / 10} %");
        (Condition? Condition, double Least, string What)[] limits =
        [
            (trials.Strays, Tube, "its half-width"), (trials.Positions, Range, "half its range"),
            (assumed.Spec.Robot.Command == Robots.CommandKind.Position ? null : trials.Speeds, Speed, "its speed limit"),
            (demands.Rated, Rating, "its drive's rating"),
        ];
        foreach ((Condition? condition, double least, string what) in limits)
        {
            if (condition?.Least is { } margin && margin.Share < least)
            {
                return $"at {Brief(margin.Time)} s '{margin.Axis}' has only {Percent(margin)} of {what} to spare";
            }
        }

        TrialPlan[] plans = [.. trials.Hardest.Select(plan => plan with { Overload = Overload })];
        return Trials.Of(assumed, plans, cancellation).Failed.IsEmpty ? null
            : Inv($"a trial fails with {100 * (Overload - 1):F0} % more load, disturbance and sensor error than is declared");
    }
}
