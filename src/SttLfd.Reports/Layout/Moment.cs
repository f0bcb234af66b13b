namespace SttLfd.Reports;

/// <summary>A time on a plot, to which a link leads.</summary>
/// <param name="Plot">The plot's <see cref="Plots.Plot.Name"/>.</param>
/// <param name="Time">On the page's slider [s].</param>
internal sealed record Moment(string Plot, double Time)
{
    /// <summary>The text of a link under the summary; null for none.</summary>
    public string? Label { get; init; }

    /// <summary>The axis that a sentence about it names, if any.</summary>
    public string Axis { get; init; } = "";

    /// <summary>How sentences say its time. They then link to it.</summary>
    public string Phrase { get; init; } = $"at {Text.Brief(Time)} s";
}
