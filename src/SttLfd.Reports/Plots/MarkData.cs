namespace SttLfd.Reports.Plots;

/// <summary>What a page's script needs to draw a mark again at another scale, and to read values from it.</summary>
/// <param name="Kind">How <c>marks.js</c> draws it.</param>
internal sealed record MarkData(string Kind)
{
    /// <summary>What the readout calls it.</summary>
    public string? Label { get; init; }

    public double[]? X { get; init; }

    public double[]? Y { get; init; }

    /// <summary>The upper edge of a band.</summary>
    public double[]? High { get; init; }

    /// <summary>Single numbers, whose meaning depends on the kind.</summary>
    public double[] Numbers { get; init; } = [];

    /// <summary>A marker's outline about the origin.</summary>
    public string? Shape { get; init; }

    /// <summary>The demonstration that it shows, by its row in the page's list.</summary>
    public int? Demonstration { get; init; }

    public static MarkData Of(string kind, IEnumerable<PlotPoint> points) =>
        new(kind) { X = [.. points.Select(point => point.X)], Y = [.. points.Select(point => point.Y)] };

    /// <summary>As attributes of the mark's element. Its arrays join the page's data.</summary>
    public string Attributes(PageData data, bool againstTime)
    {
        double levels = Demonstration is null ? PageData.SignalLevels : PageData.PreviewLevels;
        string Array(string name, double[]? values, double steps) =>
            values is null ? "" : Markup.Data(name, Text.Inv($"{data.Add(values, steps)}"));
        return Markup.Data("kind", Kind)
            + Array("x", X, againstTime && Demonstration is null ? PageData.ClockLevels : levels)
            + Array("y", Y, againstTime && Kind == "line" ? Math.Min(levels, PageData.LevelsOf(Y!)) : levels)
            + Array("high", High, levels)
            + Markup.Data("numbers", Numbers.Length == 0 ? null : string.Join(' ', Numbers.Select(Text.Exact)))
            + Markup.Data("label", Label)
            + Markup.Data("shape", Shape)
            + Markup.Data("demo", Demonstration is { } row ? Text.Inv($"{row}") : null);
    }
}
