namespace SttLfd.Feasibility;

/// <summary>
/// How far a command that passes a rate limit, and then perhaps a mean of N steps, is from what the law would send without
/// noise, beyond what the noise accounts for. The limit's part of that, x, obeys x′ ≤ max(0, x + change − limit), so the limit
/// may bind for a while.
/// </summary>
/// <param name="Excess">x at the next step.</param>
/// <param name="Past">x at the N − 1 steps before it, the oldest first.</param>
/// <param name="Changes">Bounds on the noiseless command's change after each of those.</param>
internal sealed record RateLag(double Excess, double[] Past, double[] Changes)
{
    /// <summary>What it reaches in every step of the last cell.</summary>
    public double Steady { get; private init; }

    /// <summary>The most that comes on top of <see cref="Steady"/> in a step.</summary>
    public double Peak { get; private init; }

    /// <summary>The sum of what comes on top.</summary>
    public double Total { get; private init; }

    /// <param name="jump">By how much the first command departs from what acted before it, less the noise.</param>
    /// <param name="limit">The maximum change in a step.</param>
    /// <param name="smoothing">N.</param>
    public static RateLag First(double jump, double limit, int smoothing) =>
        new(Math.Max(0, jump - limit), [.. Enumerable.Repeat(Math.Max(0, jump), smoothing - 1)], new double[smoothing - 1]);

    /// <summary>After some more steps, in which the noiseless command changes by at most these.</summary>
    public RateLag After(double[] changes, double limit)
    {
        int kept = Past.Length;
        double[] excess = [.. Past, .. changes], changed = kept == 0 ? changes : [.. Changes, .. changes];
        double next = Excess, least = double.PositiveInfinity, most = 0, sum = 0;
        for (int step = kept; step < excess.Length; step++)
        {
            double lag = excess[step] = next;
            for (int age = 1; age <= kept; age++)
            {
                // A change counts once for each value in the mean that is older than it.
                lag += excess[step - age] + (kept + 1 - age) * changed[step - age];
            }

            lag /= kept + 1;
            least = Math.Min(least, lag);
            most = Math.Max(most, lag);
            sum += lag;
            next = Math.Max(0, next + changed[step] - limit);
        }

        return new(next, excess[^kept..], changed[^kept..])
        {
            Steady = least,
            Peak = most - least,
            Total = Math.Max(0, sum - changes.Length * least),
        };
    }

    /// <summary>For all later steps, in which the command changes by at most this, and that is within the limit.</summary>
    public RateLag ForEver(double change) => new(Excess, Past, Changes)
    {
        Steady = Past.Append(Excess).Max() + Past.Length / 2.0 * Changes.Append(change).Max(),
    };
}
