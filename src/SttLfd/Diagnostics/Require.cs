using System.Runtime.CompilerServices;

namespace SttLfd;

/// <summary>Checks of users' values, each failing with an <see cref="InputException"/> that names the value.</summary>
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

    /// <summary>An argument, where a statement cannot check it.</summary>
    public static T NotNull<T>(T argument, [CallerArgumentExpression(nameof(argument))] string? name = null)
        where T : class => argument ?? throw new ArgumentNullException(name);

    /// <summary>An argument that is a list with no null in it. A default array counts as empty.</summary>
    public static IReadOnlyList<T> List<T>(IEnumerable<T> items, [CallerArgumentExpression(nameof(items))] string? name = null)
    {
        ArgumentNullException.ThrowIfNull(items, name);
        IReadOnlyList<T> list = items is ImmutableArray<T> { IsDefault: true } ? [] : items as IReadOnlyList<T> ?? [.. items];
        for (int index = 0; index < list.Count && !typeof(T).IsValueType; index++)
        {
            ArgumentNullException.ThrowIfNull(list[index], name);
        }

        return list;
    }

    /// <summary>One value for each axis, from either that many or a single one that serves all.</summary>
    public static ImmutableArray<double> PerAxis(
        IReadOnlyList<double> values, int axes, string what, Func<double, string, double> check)
    {
        values = List(values);
        if (values.Count != 1 && values.Count != axes)
        {
            throw new InputException(
                $"{what} has {Text.Count(values.Count, "value")} for {Text.Count(axes, "axis", "axes")}. Give one value, " +
                "or one for each axis.");
        }

        return [.. Enumerable.Range(0, axes).Select(axis => check(values[values.Count == 1 ? 0 : axis], what))];
    }
}
