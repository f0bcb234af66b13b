namespace SttLfd.Experiments;

/// <summary>The mean of a metric over trials, and its sample standard deviation. Both are NaN where there is no value.</summary>
internal readonly record struct MeanAndDeviation(double Mean, double Deviation)
{
    public static MeanAndDeviation Of<T>(IReadOnlyList<T> trials, Func<T, double> figure)
    {
        double mean = trials.Sum(figure) / trials.Count;
        return double.IsFinite(mean)
            ? new(mean, Math.Sqrt(trials.Sum(trial => Math.Pow(figure(trial) - mean, 2)) / Math.Max(1, trials.Count - 1)))
            : new(double.NaN, double.NaN);
    }

    /// <summary>A number for a table, with a dash where there is none.</summary>
    public static string Brief(double value) => double.IsFinite(value) ? Text.Brief(value) : "–";

    /// <summary>"2.83 ± 0.09": the deviation has as many decimals as the mean.</summary>
    public override string ToString()
    {
        if (double.IsNaN(Mean))
        {
            return Brief(Mean);
        }

        string format = "F" + Text.Inv($"{(Mean == 0 ? 0 : Math.Clamp(2 - Math.Floor(Math.Log10(Math.Abs(Mean))), 0, 6))}");
        var culture = System.Globalization.CultureInfo.InvariantCulture;
        return $"{Mean.ToString(format, culture)} ± {Deviation.ToString(format, culture)}";
    }
}
