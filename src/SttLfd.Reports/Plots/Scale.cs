using System.Globalization;

namespace SttLfd.Reports.Plots;

/// <summary>The range of the values seen along one direction of a plot.</summary>
internal sealed class ValueRange
{
    // Leaves room to subtract and to pad without overflow.
    private const double Largest = 1e150;
    private double _low = double.PositiveInfinity, _high = double.NegativeInfinity, _leastPositive = double.PositiveInfinity;

    public void Add(params ReadOnlySpan<double> values)
    {
        foreach (double value in values)
        {
            if (double.IsFinite(value))
            {
                double bounded = Math.Clamp(value, -Largest, Largest);
                _low = Math.Min(_low, bounded);
                _high = Math.Max(_high, bounded);
                _leastPositive = bounded > 1 / Largest ? Math.Min(_leastPositive, bounded) : _leastPositive;
            }
        }
    }

    /// <summary>A range of positive length that holds the values, with a fraction of that length to spare at each end.</summary>
    public (double Low, double High) Range(bool log, double spare)
    {
        if (log)
        {
            return double.IsFinite(_leastPositive)
                ? (Math.Pow(10, Math.Floor(Math.Log10(_leastPositive) - 0.05)),
                    Math.Pow(10, Math.Ceiling(Math.Log10(_high) + 0.05)))
                : (1, 10);
        }

        if (_low > _high)
        {
            return (0, 1);
        }

        double size = Math.Max(Math.Abs(_low), Math.Abs(_high));
        if (_high - _low <= 1e-9 * size + 1 / Largest)
        {
            double room = size > 1 / Largest ? 0.05 * size : 1;
            return (_low - room, _high + room);
        }

        return (_low == 0 ? 0 : _low - spare * (_high - _low), _high + spare * (_high - _low));
    }
}

/// <summary>The map from values, <paramref name="Low"/> to <paramref name="High"/>, to places on the canvas.</summary>
internal readonly record struct Scale(double Low, double High, double From, double To, bool Log = false)
{
    /// <summary>Whether the values fall from <see cref="From"/> to <see cref="To"/>.</summary>
    public bool Reversed { get; init; }

    /// <summary>Canvas units for each unit of value, on a linear scale.</summary>
    public double Gain => Math.Abs(To - From) / (High - Low);

    /// <summary>The place of a value; NaN where it has none. Places far off the canvas are brought nearer.</summary>
    public double this[double value]
    {
        get
        {
            double fraction = Log ? Math.Log(Math.Max(0, value) / Low) / Math.Log(High / Low) : (value - Low) / (High - Low);
            return From + Math.Clamp(Reversed ? 1 - fraction : fraction, -30, 30) * (To - From);
        }
    }

    /// <summary>The same scale about the same middle, at a smaller gain.</summary>
    public Scale WithGain(double gain)
    {
        double middle = (Low + High) / 2, half = Math.Abs(To - From) / gain / 2;
        return this with { Low = middle - half, High = middle + half };
    }

    /// <summary>Round values about <paramref name="spacing"/> canvas units apart or more, with their labels.</summary>
    public List<(double Value, string Label)> Ticks(double spacing)
    {
        double most = Math.Max(2, Math.Abs(To - From) / spacing);
        List<(double, string)> ticks = [];
        if (Log)
        {
            int first = (int)Math.Ceiling(Math.Log10(Low) - 1e-9), last = (int)Math.Floor(Math.Log10(High) + 1e-9);
            for (int power = first; power <= last; power += Math.Max(1, (int)Math.Ceiling((last - first) / most)))
            {
                ticks.Add((Math.Pow(10, power), Label(Math.Pow(10, power), power)));
            }

            return ticks;
        }

        double least = (High - Low) / most;
        int exponent = (int)Math.Floor(Math.Log10(least));
        double mantissa = least / Math.Pow(10, exponent);
        int digit = mantissa switch { > 5 => 1, > 2 => 5, > 1 => 2, _ => 1 };
        exponent += mantissa > 5 ? 1 : 0;
        double step = digit * Math.Pow(10, exponent);
        for (double count = Math.Ceiling(Low / step - 1e-9); count <= High / step + 1e-9 && ticks.Count < 50; count++)
        {
            ticks.Add((count * step, Label(count * step, exponent)));
        }

        return ticks;
    }

    private static string Label(double value, int lastDigit)
    {
        if (value == 0)
        {
            return "0";
        }

        bool plain = Math.Abs(value) < 1e6 && (lastDigit >= -4 || Math.Abs(value) >= 1e-2);
        string format = plain ? Text.Inv($"F{Math.Max(0, -lastDigit)}") : "0.##########e0";
        return value.ToString(format, CultureInfo.InvariantCulture).Replace('-', '−');
    }
}
