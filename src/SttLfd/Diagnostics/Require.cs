namespace SttLfd;

/// <summary>Checks of users' figures, each failing with an <see cref="InputException"/> that names the figure.</summary>
internal static class Require
{
    public const int MostTrials = 10_000;

    public static int Trials(int count) => Positive(count, $"The number of trials ({Param.Trials})") <= MostTrials ? count
        : throw new InputException(
            Text.Inv($"The number of trials ({Param.Trials}) is {count}, and the limit is {MostTrials:N0}."));

    public static double Finite(double value, string what) =>
        double.IsFinite(value) ? value : throw new InputException($"{what} must be a finite number, not {Text.Exact(value)}.");

    public static double Positive(double value, string what) =>
        Finite(value, what) > 0 ? value : throw new InputException($"{what} must be greater than 0, not {Text.Exact(value)}.");

    public static double NotNegative(double value, string what) =>
        Finite(value, what) >= 0 ? value : throw new InputException($"{what} must be 0 or more, not {Text.Exact(value)}.");

    /// <summary>Positive, where infinity means that there is no limit.</summary>
    public static double Limit(double value, string what) => double.IsPositiveInfinity(value) ? value : Positive(value, what);

    /// <summary>A list as it is, but a default array as an empty one.</summary>
    public static IReadOnlyList<T> Items<T>(IReadOnlyList<T> values) =>
        values is ImmutableArray<T> { IsDefault: true } ? [] : values;

    /// <summary>One value for each axis, from either that many or a single one that serves all.</summary>
    public static ImmutableArray<double> PerAxis(
        IReadOnlyList<double> values, int axes, string what, Func<double, string, double> check)
    {
        values = Items(values);
        if (values.Count != 1 && values.Count != axes)
        {
            throw new InputException(
                $"{what} has {Text.Count(values.Count, "value")} for {Text.Count(axes, "axis", "axes")}. Give one value, " +
                "or one for each axis.");
        }

        return [.. Enumerable.Range(0, axes).Select(axis => check(values[values.Count == 1 ? 0 : axis], what))];
    }
}
