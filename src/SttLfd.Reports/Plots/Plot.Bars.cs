namespace SttLfd.Reports.Plots;

// Bars lie flat, so that long names fit on a phone. Row r runs from y = r at its top to r + 1.
internal sealed partial class Plot
{
    private const double BarPitch = 16, RowGap = 9;
    private static readonly double[] BarFills = [0.85, 0.12, 0.45];
    private int _barSeries;

    /// <summary>The names of the rows of a bar chart, from the top. Its values run along x.</summary>
    public IReadOnlyList<string> Rows { get; init; } = [];

    private double RowsHeight => Rows.Count * (Math.Max(1, _barSeries) * BarPitch + RowGap);

    /// <summary>
    /// One more bar in each of <see cref="Rows"/>, with its value written beside it. NaN is a bar that is missing.
    /// </summary>
    /// <param name="values">One for each row.</param>
    /// <param name="errors">The half-lengths of whiskers; null for none.</param>
    /// <param name="label">Its entry in the legend.</param>
    /// <param name="pen">Its colour. Series differ in shade too.</param>
    /// <param name="missing">What stands in place of a missing bar.</param>
    /// <param name="negative">Another colour for bars below zero.</param>
    public Plot Bars(
        double[] values, double[]? errors = null, string? label = null, Pen? pen = null,
        string missing = "none", Ink? negative = null)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(values.Length, Rows.Count);
        int series = _barSeries++;
        var used = new Pen((pen ?? Pen.Series(series)).Ink, Width: 1);
        double fill = BarFills[series % BarFills.Length];
        double[] reach = [.. values.Select((_, row) => errors is not null && double.IsFinite(errors[row]) ? errors[row] : 0)];
        _x.Add([0, .. values.Zip(reach, (value, error) => value + Math.CopySign(error, value))]);
        return Add(label, AreaKey(used, fill), canvas =>
        {
            Outline bars = new();
            Outline below = new();
            Outline whiskers = new();
            Outline breaks = new();
            double Place(double value) => Math.Clamp(canvas.X[value], canvas.X.From, canvas.X.To);
            for (int row = 0; row < values.Length; row++)
            {
                double value = values[row], middle = canvas.Y[row + 0.5] + (series - (_barSeries - 1) / 2.0) * BarPitch;
                double low = Place(value - reach[row]);
                double high = Place(value + reach[row]);
                (value < 0 ? below : bars).Box(Place(0), middle - 6, Place(value), middle + 6);
                if (reach[row] > 0 && !double.IsNaN(value))
                {
                    whiskers.Line(new(low, middle), new(high, middle))
                        .Line(new(low, middle - 3), new(low, middle + 3)).Line(new(high, middle - 3), new(high, middle + 3));
                }

                if (canvas.X[value] < canvas.X.From - 0.5 || canvas.X[value] > canvas.X.To + 0.5)
                {
                    // A bar that is cut short is broken near its end.
                    double cut = Place(value) + (value < 0 ? 9 : -9);
                    breaks.Line(new(cut - 2, middle + 7), new(cut + 2, middle - 7));
                }

                double end = double.IsNaN(value) ? Place(0) : Math.Max(high, Place(0));
                string text = "no bound";
                if (double.IsNaN(value))
                {
                    text = missing;
                }
                else if (double.IsFinite(value))
                {
                    text = Text.Brief(value);
                }

                canvas.Write(text.Replace('-', '−'), end + 5, middle + 4, more: " font-size=\"12\"");
            }

            canvas.Draw(bars, used, fill);
            canvas.Draw(below, used with { Ink = negative ?? used.Ink }, fill);
            canvas.Stroke(whiskers, Pen.Run);
            canvas.Stroke(breaks, new Pen(Ink.Paper, Width: 3));
        });
    }
}
