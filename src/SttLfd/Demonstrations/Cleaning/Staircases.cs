using SttLfd.Numerics;

namespace SttLfd.Demonstrations;

/// <summary>What the steps in the readings tell of each axis's sensor.</summary>
/// <param name="Ticks">The sensor's step; 0 where none shows.</param>
/// <param name="Noise">The standard deviation of the readings' errors, where smoothing or rounding hides it.</param>
/// <param name="LeastWidths">The minimum half-width that the sensor can resolve.</param>
internal sealed record SensorResolution(double[] Ticks, double[] Noise, double[] LeastWidths);

/// <summary>
/// Replaces a staircase by the motion behind it, where readings are held between updates or come in coarse steps.
/// The tube's centre would otherwise stop and leap at every step.
/// </summary>
internal static class Staircases
{
    /// <summary>Coarse steps are worth repairing from this fraction of the largest range.</summary>
    private const double CoarseFractionOfLargest = 0.002;

    /// <summary>An axis that spans at most this many ticks is still.</summary>
    private const double StillTicks = 3.5;

    /// <summary>
    /// A still axis's step is the sensor's up to this fraction of the largest range, or the second if it flickers.
    /// A larger one is a switch.
    /// </summary>
    private const double RoundingFraction = 0.01, FlickerFraction = 0.1;

    /// <summary>Smooths the recordings in place.</summary>
    /// <param name="all">Recordings with rising stamps and no missing value.</param>
    /// <param name="warnings">Receives a line for each kind of repair.</param>
    /// <param name="parallel">The threads.</param>
    public static SensorResolution Smooth(Demonstration[] all, List<string> warnings, ParallelLoop parallel)
    {
        int axes = all[0].Space.Count;
        var resolution = new SensorResolution(new double[axes], new double[axes], new double[axes]);
        var stairs = new Plateaus?[axes][];
        bool any = false;
        parallel.For(axes, axis =>
        {
            stairs[axis] = new Plateaus?[all.Length];
            for (int index = 0; index < all.Length; index++)
            {
                if ((stairs[axis][index] = Plateaus.Of(all[index], axis)) is not null)
                {
                    any = true;
                }
            }
        });
        if (any)
        {
            Smooth(all, stairs, resolution, warnings, parallel);
        }

        return resolution;
    }

    private static void Smooth(Demonstration[] all, Plateaus?[][] stairs, SensorResolution resolution, List<string> warnings,
        ParallelLoop parallel)
    {
        double[] ranges =
            [.. Enumerable.Range(0, stairs.Length).Select(axis => all.Max(one => VectorOps.Summarize(one.Values(axis)).Range))];
        double largest = ranges.Max();
        bool[] coarse = new bool[stairs.Length];
        bool[][] held = new bool[stairs.Length][];
        parallel.For(stairs.Length, axis =>
        {
            coarse[axis] = FindTick([.. stairs[axis].OfType<Plateaus>()], ranges[axis], largest, axis, resolution);
            held[axis] = Array.ConvertAll(stairs[axis], one => !coarse[axis] && one?.AreHeld() == true);
            if (2 * held[axis].Count(one => one) > all.Length)
            {
                resolution.Noise[axis] =
                    UniformSeries.Median([.. stairs[axis].Where((_, at) => held[axis][at]).Select(one => one!.Noise)]);
            }
        });

        Describe(all, stairs, coarse, held, resolution, warnings);
        parallel.For(all.Length, index =>
        {
            double[][]? columns = null;
            int known = all[index].Samples;
            for (int axis = 0; axis < stairs.Length; axis++)
            {
                if (stairs[axis][index] is { HasEnoughSteps: true } one && (coarse[axis] || held[axis][index]))
                {
                    columns ??= all[index].CopyColumns();
                    (columns[axis], int count) =
                        coarse[axis] ? (one.ThroughCrossings(resolution.Ticks[axis]), known) : one.ThroughReadings();
                    known = Math.Min(known, count);
                }
            }

            if (columns is not null)
            {
                all[index] =
                    all[index].WithSamples(all[index].Times.ToArray(), columns).WithRows([.. Enumerable.Range(0, known)]);
            }
        });
    }

    /// <summary>Notes the step of one axis's sensor, and tells whether the axis moves in steps coarse enough to repair.</summary>
    private static bool FindTick(Plateaus[] stairs, double range, double largest, int axis, SensorResolution resolution)
    {
        if (stairs.Length == 0 || 2 * stairs.Count(one => one.Tick > 0) <= stairs.Length)
        {
            return false;
        }

        double tick = stairs.Where(one => one.Tick > 0).Min(one => one.Tick);
        if (range > StillTicks * tick)
        {
            bool coarse = tick >= Plateaus.CoarseFraction * range && tick >= CoarseFractionOfLargest * largest
                && stairs.Any(one => one.Creeps());
            resolution.Ticks[axis] = tick;
            resolution.LeastWidths[axis] = tick / 2;
            return coarse;
        }

        if (tick <= (stairs.Any(one => one.Flickers) ? FlickerFraction : RoundingFraction) * largest)
        {
            resolution.Ticks[axis] = resolution.LeastWidths[axis] = tick;
            resolution.Noise[axis] = tick / Math.Sqrt(12);
        }

        return false;
    }

    private static void Describe(
        Demonstration[] all, Plateaus?[][] stairs, bool[] coarse, bool[][] held, SensorResolution resolution,
        List<string> warnings)
    {
        int[] axes = [.. Enumerable.Range(0, stairs.Length)];
        if (Array.FindAll(axes, axis => held[axis].Contains(true)) is [int first, ..] heldAxes)
        {
            int index = Array.IndexOf(held[first], true);
            int others = Enumerable.Range(0, all.Length).Count(one => heldAxes.Any(axis => held[axis][one])) - 1;
            warnings.Add($"{all[index].Name}{(others > 0 ? $" and {Text.Count(others, "other recording")}" : "")}: "
                + $"the readings of {all[0].Quoted(heldAxes)} are held between updates, which come about every "
                + $"{Text.Brief(stairs[first][index]!.Period)} s. A smooth curve was fitted to the fresh ones.");
        }

        if (Array.FindAll(axes, axis => coarse[axis]) is [_, ..] coarseAxes)
        {
            warnings.Add($"The readings of {all[0].Quoted(coarseAxes)} come in coarse steps, of "
                + $"{string.Join(", ", coarseAxes.Select(axis => Text.Brief(resolution.Ticks[axis])).Distinct())}. "
                + "A smooth curve was fitted to them.");
        }

        if (Array.FindAll(axes, axis => resolution.Ticks[axis] > 0 && resolution.LeastWidths[axis] == resolution.Ticks[axis])
            is [_, ..] still)
        {
            warnings.Add($"The readings of {all[0].Quoted(still)} change only by a step or two of the sensor "
                + $"({string.Join(", ", still.Select(axis => Text.Brief(resolution.Ticks[axis])).Distinct())}), "
                + "so the half-width there is at least one step.");
        }
    }
}
