namespace SttLfd.Formats.Model;

/// <summary>
/// Which dimension of an array counts demonstrations, which samples and which axes: a length and a step for each.
/// </summary>
internal sealed record Layout(int Demos, int DemoStep, int Samples, int SampleStep, int Axes, int AxisStep)
{
    /// <summary>More axes than a robot's motion is likely to have.</summary>
    private const int ManyAxes = 64;

    /// <param name="entry">The array.</param>
    /// <param name="data">Its values, looked at only where the shape leaves doubt.</param>
    /// <param name="stamps">The lengths of the clocks beside it.</param>
    /// <param name="matlab">Whether it comes from MATLAB, where no order is customary.</param>
    /// <param name="reading">The options, and where warnings go.</param>
    public static Layout Of(Entry entry, Lazy<Block> data, int[] stamps, bool matlab, ReadContext reading)
    {
        int[] shape = entry.Lengths;
        if (entry.InTable || shape.Length < 2)
        {
            return From([shape.FirstOrDefault(1), FileLimits.Count(shape.Skip(1))], "sa");
        }

        if (!reading.Options.Layout.IsEmpty)
        {
            string told = string.Join(',', reading.Options.Layout.Select(WordOf)), order = Parse(told);
            if (order.Length == shape.Length)
            {
                return From(shape, order);
            }

            if (order.Length == entry.Shape.Length)
            {
                return From(entry.Shape, order);
            }

            throw new InputException($"{Param.Layout.Is(told)} does not fit {Describe(entry)}. Name each of its dimensions.");
        }

        if (shape is [_, 3 or 4, 3 or 4] or [_, _, 3 or 4, 3 or 4]
            && HoldsRotations(data.Value.Values, shape[^2], shape[^1], 1))
        {
            int entries = shape[^2] * shape[^1], count = FileLimits.Count(shape[..^2]);
            return shape.Length == 4 ? From([shape[0], shape[1], entries], "dsa") : From([count, entries], "sa");
        }

        if (shape is [3 or 4, 3 or 4, int samples] && HoldsRotations(data.Value.Values, shape[0], shape[1], samples))
        {
            return From([shape[0] * shape[1], samples], "as");
        }

        (string guess, bool sure) = shape.Length switch
        {
            2 => Flat(shape[0], shape[1], stamps, entry.Axes?.Length, matlab),
            3 => Stacked(shape, data, stamps, matlab) ?? throw new InputException(
                $"it is not clear what the dimensions of {Describe(entry)} are. "
                + $"Say so, as in {Param.Layout:demo,sample,axis} or sample,demo,axis."),
            _ => throw new InputException(
                $"{Describe(entry)} has too many dimensions for a motion. Choose another with {Param.Signal}."),
        };
        if (!sure)
        {
            string words =
                string.Join(',', guess.Select(letter => letter switch { 'd' => "demo", 's' => "sample", _ => "axis" }));
            reading.Warn(
                $"{Describe(entry)} was read as {Param.Layout.Is(words)}. If that is wrong, give the words in another order.");
        }

        return From(shape, guess);
    }

    private static string Describe(Entry entry) => $"the {string.Join(" x ", entry.Shape)} array {entry.Place}".TrimEnd();

    /// <summary>Whether an array has a rotation's or a pose's matrix for each sample: many have rows of unit length.</summary>
    /// <param name="values">The array.</param>
    /// <param name="rows">The rows of a matrix.</param>
    /// <param name="columns">Its columns.</param>
    /// <param name="step">How far apart its entries lie: 1 if the samples come first, and else their number.</param>
    private static bool HoldsRotations(double[] values, int rows, int columns, int step)
    {
        const double Tolerance = 0.02;
        int count = values.Length / (rows * columns);
        int matrixStep = step == 1 ? rows * columns : 1;
        double Square(int matrix, int entry) => Math.Pow(values[matrix * matrixStep + entry * step], 2);
        bool IsUnit(int matrix, int first) =>
            Math.Abs(Square(matrix, first) + Square(matrix, first + 1) + Square(matrix, first + 2) - 1) < Tolerance;
        int rotations = Enumerable.Range(0, count)
            .Count(matrix => IsUnit(matrix, 0) && IsUnit(matrix, columns) && IsUnit(matrix, 2 * columns));
        return 4 * rotations > count;
    }

    private static (string, bool) Flat(int rows, int columns, int[] stamps, int? names, bool matlab)
    {
        if (stamps.Contains(rows) != stamps.Contains(columns))
        {
            return (stamps.Contains(rows) ? "sa" : "as", true);
        }

        if (rows != columns && (names == rows || names == columns))
        {
            return (names == columns ? "sa" : "as", true);
        }

        if (rows >= columns)
        {
            return ("sa", !matlab || rows > 2 * columns);
        }

        if (columns > ManyAxes)
        {
            return ("as", rows <= ManyAxes / 2);
        }

        return (matlab || columns >= 3 * rows ? "as" : "sa", matlab && columns > 2 * rows);
    }

    private static (string, bool)? Stacked(int[] shape, Lazy<Block> data, int[] stamps, bool matlab)
    {
        int[] timed = [.. Enumerable.Range(0, 3).Where(dimension => stamps.Contains(shape[dimension]))];
        int along = timed.Length == 1 ? timed[0] : Array.IndexOf(shape, shape.Max());
        if (!matlab)
        {
            if (along == 2)
            {
                return ("das", shape[2] > ManyAxes);
            }

            if (along == 1)
            {
                return ("dsa", true);
            }

            return timed.Length != 1 && shape[1] > 2 * shape[2] ? ("dsa", false) : null;
        }

        // Demonstrations of one task differ less from each other than axes do.
        string one = "da".Insert(along, "s"), other = "ad".Insert(along, "s");
        return (From(shape, one).Spread(data.Value.Values) <= From(shape, other).Spread(data.Value.Values) ? one : other, false);
    }

    private double Spread(double[] values)
    {
        double sum = 0;
        for (int sample = 0; sample < Samples; sample++)
        {
            for (int axis = 0; axis < Axes; axis++)
            {
                for (int demo = 1; demo < Demos; demo++)
                {
                    int at = demo * DemoStep + sample * SampleStep + axis * AxisStep;
                    double step = Math.Abs(values[at] - values[at - DemoStep]);
                    sum += double.IsFinite(step) ? step : 0;
                }
            }
        }

        return sum / Axes / (Demos - 1);
    }

    private static string Parse(string told)
    {
        string order = string.Concat(told.Split(',').Select(word => word[0]));
        return string.Concat(order.Order()) is "as" or "ds" or "ads" ? order
            : throw new InputException(
                $"{Param.Layout} takes sample with demo, axis or both, each once and in the array's order; not '{told}'.");
    }

    private static Layout From(int[] shape, string order)
    {
        int Length(char letter) => order.IndexOf(letter) is >= 0 and int at ? shape[at] : 1;
        int Step(char letter) => FileLimits.Count(shape.Skip(order.IndexOf(letter) + 1));
        return new Layout(
            Length('d'), Step('d'), Length('s'), Step('s'), FileLimits.Check(Length('a'), FileLimits.Axes, "axes"), Step('a'));
    }

    private static string WordOf(Dimension dimension) => dimension switch
    {
        Dimension.Demo => "demo",
        Dimension.Sample => "sample",
        Dimension.Axis => "axis",
        _ => "?",
    };
}
