using SttLfd.Demonstrations;

namespace SttLfd.Learning;

/// <summary>Finds the minimum half-widths, and says where the demonstrations cannot tell how wide the tube should be.</summary>
internal static class LeastWidths
{
    /// <summary>A half-width of this many times the sensor noise holds all but about one sample in 16,000.</summary>
    private const double NoiseMargin = 4;

    /// <summary>The minimum half-widths that were asked for, raised to the sensors' resolution.</summary>
    /// <param name="clean">The demonstrations.</param>
    /// <param name="asked">A minimum half-width for each axis.</param>
    /// <param name="warnings">Receives the warnings.</param>
    /// <param name="aboutNoise">If given, this receives the warnings about widths that were raised to hold noise.</param>
    public static ImmutableArray<double> Of(
        CleanSet clean, ImmutableArray<double> asked, List<string> warnings, List<string>? aboutNoise = null)
    {
        aboutNoise ??= warnings;
        double[] minWidth = [.. clean.WithSensorSteps(asked)];
        ColumnStatistics statistics = clean.Statistics;
        bool anyRange = false, anyMoves = false, allFloored = true;
        for (int axis = 0; axis < minWidth.Length; axis++)
        {
            anyRange = anyRange || statistics.Ranges[axis] > 0;
            anyMoves = anyMoves || statistics.Moves[axis];
            allFloored &= minWidth[axis] > 0;
        }

        if (!anyRange && !allFloored)
        {
            throw new InputException(
                $"Nothing moves in {clean.Demonstrations[0].Name}, so there is no motion to learn. "
                    + $"Choose other axes with {Param.Signal} or {Param.Columns}; or, for a tube that holds this pose, "
                + $"give its width with {Param.MinWidth}.");
        }

        if (!anyMoves)
        {
            warnings.Add(
                $"No axis moves by more than its noise, so the tube holds one pose. Check {Param.Signal} and {Param.Columns}.");
        }

        if (clean.Demonstrations.Length < 3)
        {
            warnings.Add($"With {Text.Count(clean.Demonstrations.Length, "demonstration")} the tube's width is a guess. "
                + $"Record three or more, or set the width with {Param.MinWidth} and {Param.Lambda}.");
        }

        for (int axis = 0; axis < minWidth.Length; axis++)
        {
            double noise = statistics.Noise[axis];
            if (statistics.Ranges[axis] == 0 && minWidth[axis] == 0)
            {
                warnings.Add($"'{clean.Space[axis].Name}' never moves, so its width is borrowed from the other axes. "
                    + $"Set it with {Param.MinWidth}.");
            }
            else if (!statistics.Moves[axis] && minWidth[axis] < noise)
            {
                minWidth[axis] = NoiseMargin * noise;
                aboutNoise.Add(
                    $"'{clean.Space[axis].Name}' moves only by sensor noise ({Text.Brief(noise)}), so its half-width is "
                    + $"at least {Text.Brief(minWidth[axis])}, which holds that noise. Set another with {Param.MinWidth}.");
            }
        }

        return [.. minWidth];
    }
}
