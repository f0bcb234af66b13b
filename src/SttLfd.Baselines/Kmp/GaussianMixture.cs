using SttLfd.Baselines.Algebra;
using SttLfd.Numerics;

namespace SttLfd.Baselines.Kmp;

internal sealed record Gaussian(double[] Mean, Matrix Covariance)
{
    /// <summary>The one Gaussian with the moments of weighted points, plus <paramref name="extra"/>.</summary>
    public static Gaussian Of(double[][] points, double[] weights, Matrix extra)
    {
        double total = weights.Sum();
        double[] mean = new double[extra.Rows], offset = new double[extra.Rows];
        Matrix covariance = 1 * extra;
        int[] counted = [.. Enumerable.Range(0, points.Length).Where(index => weights[index] > 1e-12 * total)];
        Array.ForEach(counted, index => VectorOps.AddScaled(points[index], weights[index] / total, mean));
        foreach (int index in counted)
        {
            points[index].CopyTo(offset, 0);
            VectorOps.AddScaled(mean, -1, offset);
            for (int row = 0; row < offset.Length; row++)
            {
                VectorOps.AddScaled(offset, offset[row] * weights[index] / total, covariance.Row(row));
            }
        }

        return new Gaussian(mean, covariance);
    }
}

/// <summary>A mixture over samples whose first value is the time, fitted by EM from equal bins of time.</summary>
internal sealed class GaussianMixture
{
    private const double Ridge = 1e-4;
    private readonly Gaussian[] _parts;
    private readonly double[] _priors;

    public GaussianMixture(double[][] samples, int components)
    {
        double first = samples.Min(sample => sample[0]), span = samples.Max(sample => sample[0]) - first;
        double[][] fractions = [.. Enumerable.Range(0, components).Select(part => samples
            .Select(sample => Math.Min(components - 1, (int)((sample[0] - first) / span * components)) == part ? 1.0 : 1e-300)
                .ToArray())];
        Matrix ridge = Ridge * Matrix.Identity(samples[0].Length);
        _parts = new Gaussian[components];
        _priors = new double[components];
        double last = double.NegativeInfinity;
        for (int round = 0; round < 100; round++)
        {
            for (int part = 0; part < components; part++)
            {
                _parts[part] = Gaussian.Of(samples, fractions[part], ridge);
                _priors[part] = fractions[part].Sum() / samples.Length;
            }

            double likelihood = Responsibilities(samples, fractions);
            if (likelihood - last < 1e-4)
            {
                break;
            }

            last = likelihood;
        }
    }

    /// <summary>Gaussian mixture regression: the other values, given the time.</summary>
    public Gaussian At(double time)
    {
        int size = _parts[0].Mean.Length - 1;
        double[] weights = [.. _parts.Select((part, index) => Math.Log(_priors[index])
            - 0.5 * (Math.Log(part.Covariance[0, 0]) + Math.Pow(time - part.Mean[0], 2) / part.Covariance[0, 0]))];
        Normalize(weights);
        var within = new Matrix(size, size);
        double[][] means = new double[_parts.Length][];
        for (int index = 0; index < _parts.Length; index++)
        {
            (double[] mean, Matrix covariance) = _parts[index];
            Matrix cross = covariance.Block(1, 0, size, 1), slope = 1 / covariance[0, 0] * cross;
            means[index] = mean[1..];
            VectorOps.AddScaled(slope.Values, time - mean[0], means[index]);
            within.Add(weights[index], covariance.Block(1, 1, size, size) - slope * cross.Transposed);
        }

        return Gaussian.Of(means, weights, within);
    }

    /// <summary>Turns logarithms into probabilities that sum to 1, and gives the logarithm of their sum.</summary>
    private static double Normalize(double[] logarithms)
    {
        double most = logarithms.Max(), total = most + Math.Log(logarithms.Sum(value => Math.Exp(value - most)));
        for (int index = 0; index < logarithms.Length; index++)
        {
            logarithms[index] = Math.Max(1e-300, Math.Exp(logarithms[index] - total));
        }

        return total;
    }

    /// <summary>The E step. Gives the mean log-likelihood, less a constant.</summary>
    private double Responsibilities(double[][] samples, double[][] fractions)
    {
        Whitener[] factors = [.. _parts.Select(part => new Whitener(1 * part.Covariance))];
        double[] constants = [.. factors.Select((factor, part) => Math.Log(_priors[part]) - factor.LogDeterminant / 2)];
        double[] offset = new double[samples[0].Length], fits = new double[_parts.Length];
        double likelihood = 0;
        for (int index = 0; index < samples.Length; index++)
        {
            for (int part = 0; part < fits.Length; part++)
            {
                samples[index].CopyTo(offset, 0);
                VectorOps.AddScaled(_parts[part].Mean, -1, offset);
                factors[part].Whiten(offset);
                fits[part] = constants[part] - VectorOps.Dot(offset, offset) / 2;
            }

            likelihood += Normalize(fits) / samples.Length;
            for (int part = 0; part < fits.Length; part++)
            {
                fractions[part][index] = fits[part];
            }
        }

        return likelihood;
    }
}
