namespace SttLfd.Learning;

/// <summary>How much of a new demonstration a tube can be expected to hold. Both fractions are 0 to 1.</summary>
public sealed record Coverage
{
    internal Coverage(double points, double whole, int trials)
    {
        Points = points;
        Whole = whole;
        Trials = trials;
    }

    /// <summary>The fraction of its values, over time and axes, that lie inside.</summary>
    public double Points { get; }

    /// <summary>The fraction of demonstrations that lie inside throughout, on every axis.</summary>
    public double Whole { get; }

    /// <summary>The number of draws or folds behind these fractions.</summary>
    public int Trials { get; }
}
