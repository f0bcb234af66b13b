using System.Runtime.CompilerServices;
using SttLfd.Numerics;

namespace SttLfd.Learning;

/// <summary>
/// A zero-mean Gaussian process on times 0 to 1 with the Matérn-5/2 kernel α²(1 + d + d²/3)e^−d, d = κ|t − t′|, κ = √5/ℓ.
/// Its state (y, y′/κ, y″/κ²) is Markov, so a Kalman filter and smoother give the exact posterior in linear time.
/// </summary>
/// <param name="Variance">α².</param>
/// <param name="Length">ℓ.</param>
internal readonly record struct Matern(double Variance, double Length)
{
    public double Rate => Math.Sqrt(5) / Length;

    /// <summary>The covariance of the state before any observation, P∞.</summary>
    public Mat3 Prior => new(new(Variance, 0, -Variance / 3), new(0, Variance / 3, 0), new(-Variance / 3, 0, Variance));

    /// <summary>The state's transition A from one of this many even times to the next.</summary>
    public Mat3 Transition(int points)
    {
        double h = Rate / (points - 1), half = h * h / 2, decay = Math.Exp(-h);
        return new Mat3(
            decay * new Vec3(1 + h + half, -half, half - h),
            decay * new Vec3(h + h * h, 1 + h - h * h, h * h - 3 * h),
            decay * new Vec3(half, h - half, 1 - 2 * h + half));
    }

    /// <summary>The posterior mean with two derivatives, given observations at even times.</summary>
    /// <param name="data">The observations.</param>
    /// <param name="noise">The variance of each one's noise.</param>
    /// <param name="rest">Where the slope and the curvature are known to be zero.</param>
    /// <param name="variance">If not null, receives the posterior variance of y. It takes no account of rest at the end.</param>
    public Curve Smooth(double[] data, double[] noise, RestAtEnds rest = default, double[]? variance = null)
    {
        int points = data.Length;
        Mat3 a = Transition(points), prior = Prior;
        var steps = new Filtered[points];
        Vec3 mean = default;
        Mat3 covariance = rest.AtStart ? new Mat3(new(Variance * 8 / 9, 0, 0), default, default) : prior;
        for (int point = 0; point < points; point++)
        {
            if (point > 0)
            {
                // A P Aᵀ + Q, with Q = P∞ − A P∞ Aᵀ.
                mean = a * mean;
                covariance = Plus(prior, 1, Sandwich(a, Plus(covariance, -1, prior)));
            }

            double precision = 1 / (covariance.X.X + noise[point]), surprise = data[point] - mean.X;
            Vec3 gain = precision * covariance.X;
            mean += surprise * gain;
            covariance = Plus(covariance, -1, Mat3.Outer(gain, covariance.X));
            steps[point] = new Filtered(mean, covariance, gain, surprise, precision);
        }

        // The smoother in its adjoint form, which inverts no covariance: the state is the filter's plus P·pull.
        var curve = new Curve(points);
        Mat3 back = a.Transposed, information = default;
        Vec3 pull = rest.AtEnd ? PullToRest(mean, covariance) : default;
        double rate = Rate;
        for (int point = points - 1; point >= 0; point--)
        {
            ref Filtered step = ref steps[point];
            Vec3 state = step.Mean + step.Covariance * pull;
            curve.Value[point] = state.X;
            curve.Slope[point] = state.Y * rate;
            curve.Curvature[point] = state.Z * rate * rate;
            pull = back * (pull + new Vec3(step.Surprise * step.Precision - step.Gain.Dot(pull), 0, 0));
            if (variance is not null)
            {
                variance[point] = step.Covariance.X.X - step.Covariance.X.Dot(information * step.Covariance.X);
                var passed = new Mat3(new(1 - step.Gain.X, 0, 0), new(-step.Gain.Y, 1, 0), new(-step.Gain.Z, 0, 1));
                information = Sandwich(back, Plus(Sandwich(passed, information), step.Precision, Mat3.Diagonal(1, 0, 0)));
            }
        }

        if (rest.AtEnd)
        {
            curve.Slope[^1] = curve.Curvature[^1] = 0;
        }

        return curve;
    }

    /// <summary>What observing a zero slope and curvature adds to the adjoint.</summary>
    private static Vec3 PullToRest(Vec3 mean, in Mat3 p)
    {
        double determinant = p.Y.Y * p.Z.Z - p.Y.Z * p.Y.Z;
        return new Vec3(0, (p.Y.Z * mean.Z - p.Z.Z * mean.Y) / determinant, (p.Y.Z * mean.Y - p.Y.Y * mean.Z) / determinant);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Mat3 Plus(in Mat3 a, double scale, in Mat3 b) => new(a.X + scale * b.X, a.Y + scale * b.Y, a.Z + scale * b.Z);

    /// <summary>A P Aᵀ for a symmetric P.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Mat3 Sandwich(in Mat3 a, in Mat3 p) => a * (a * p).Transposed;

    private readonly record struct Filtered(Vec3 Mean, Mat3 Covariance, Vec3 Gain, double Surprise, double Precision);
}

/// <summary>Whether a motion is at rest at each of its ends.</summary>
internal readonly record struct RestAtEnds(bool AtStart, bool AtEnd);

/// <summary>A function at even phases from 0 to 1, with its derivatives by phase.</summary>
internal sealed class Curve(int points)
{
    public double[] Value { get; } = new double[points];

    public double[] Slope { get; } = new double[points];

    public double[] Curvature { get; } = new double[points];
}
