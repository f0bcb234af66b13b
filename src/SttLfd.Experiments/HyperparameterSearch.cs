using SttLfd.Baselines;

namespace SttLfd.Experiments;

/// <summary>
/// Tunes a baseline from its authors' settings, one parameter at a time, with a budget that is the same for all.
/// </summary>
internal static class HyperparameterSearch
{
    /// <summary>The runs that each baseline gets.</summary>
    public const int Budget = 12;

    /// <summary>
    /// Multiplies each parameter by its factor while that lowers the error by 5 % or more. Divides if the first try did not.
    /// The next time round, steps are half as large.
    /// </summary>
    /// <param name="parameters">What may change.</param>
    /// <param name="error">Runs some settings; NaN for ones that fail.</param>
    public static double[] Tune(IReadOnlyList<Hyperparameter> parameters, Func<double[], double> error)
    {
        double[] best = [.. parameters.Select(parameter => parameter.Authors)];
        List<double[]> tried = [best];
        double least = error(best);
        bool Improves(int index, double power)
        {
            double[] settings = [.. best];
            settings[index] = parameters[index].Turned(best[index], power);
            if (tried.Count == Budget || tried.Exists(old =>
                old.Zip(settings).All(pair => Math.Abs(pair.First / pair.Second - 1) < 1e-9)))
            {
                return false;
            }

            tried.Add(settings);
            double found = error(settings);
            bool better = double.IsFinite(found) && !(found > 0.95 * least);
            if (better)
            {
                best = settings;
                least = found;
            }

            return better;
        }

        for (double power = 1; power > 0.1; power /= 2)
        {
            for (int index = 0; index < parameters.Count; index++)
            {
                double way = Improves(index, power) ? power : -power;
                while (Improves(index, way))
                {
                }
            }
        }

        return best;
    }
}
