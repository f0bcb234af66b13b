using SttLfd.Learning;
using SttLfd.Numerics;

namespace SttLfd.Tests.Learning;

/// <summary>The Kalman passes against a dense Gaussian process, solved by elimination.</summary>
[Trait("Category", "Vectors")]
public sealed class ProcessTests
{
    private const int Points = 200;

    private static readonly double[] Times = UniformSeries.Even(0, 1, Points);
    private static readonly double[] Noise = [.. Times.Select(t => 0.002 + 0.05 * Math.Pow(Math.Sin(5 * t), 2))];
    private static readonly double[] Data =
        [.. Times.Select((t, at) => Math.Sin(7 * t) + Math.Sqrt(Noise[at]) * new SeededRandom(at).Normal())];

    [Theory]
    [InlineData(1, 0.2, false, false)]
    [InlineData(0.25, 0.03, false, false)]
    [InlineData(4, 2, false, false)]
    [InlineData(1, 0.3, true, false)]
    [InlineData(1, 0.3, false, true)]
    [InlineData(2, 0.1, true, true)]
    public void The_smoother_equals_the_dense_posterior(double amplitude, double length, bool restAtStart, bool restAtEnd)
    {
        var model = new Matern(amplitude, length);
        (double Time, int Order, double Value, double Noise)[] seen =
        [
            .. Times.Select((t, at) => (t, 0, Data[at], Noise[at])),
            .. new[] { 1, 2 }.Where(_ => restAtStart).Select(order => (0.0, order, 0.0, 0.0)),
            .. new[] { 1, 2 }.Where(_ => restAtEnd).Select(order => (1.0, order, 0.0, 0.0)),
        ];
        double[] Across(double time, int order) => [.. seen.Select(other => Kernel(model, time, order, other.Time, other.Order))];
        double[][] gram = [.. seen.Select((one, row) =>
            Across(one.Time, one.Order).Select((k, at) => k + (at == row ? one.Noise : 0)).ToArray())];
        double[][] solved = Solve(gram, [[.. seen.Select(one => one.Value)], .. Times.Select(t => Across(t, 0))], out _);

        double[] variance = new double[Points];
        Curve curve = model.Smooth(Data, Noise, new RestAtEnds(restAtStart, restAtEnd), variance);
        for (int at = 0; at < Points; at++)
        {
            Assert.Equal(Dot(Across(Times[at], 0), solved[0]), curve.Value[at], 1e-9);
            Assert.Equal(Dot(Across(Times[at], 1), solved[0]), curve.Slope[at], 1e-6);
            Assert.Equal(Dot(Across(Times[at], 2), solved[0]), curve.Curvature[at], 1e-6);
            if (!restAtEnd)
            {
                Assert.Equal(amplitude - Dot(Across(Times[at], 0), solved[at + 1]), variance[at], 1e-9);
            }
        }
    }

    [Fact]
    public void The_evidence_in_each_lane_equals_the_dense_one_and_chooses_the_best()
    {
        Matern[] grid = MarginalLikelihood.Grid([0.25, 1, 4], 0.02, 2, 3);
        double[] expected = [.. grid.Select(model =>
        {
            double[][] gram = [.. Times.Select((t, row) =>
                Times.Select((u, at) => Kernel(model, t, 0, u, 0) + (at == row ? Noise[at] : 0)).ToArray())];
            return -0.5 * (Dot(Data, Solve(gram, [[.. Data]], out double logDeterminant)[0]) + logDeterminant
                + Points * Math.Log(Math.Tau));
        })];
        Assert.Equal(expected, MarginalLikelihood.Of(grid, Data, Noise), (a, b) => Math.Abs(a - b) < 1e-6);
        Assert.Equal(grid[Array.IndexOf(expected, expected.Max())], MarginalLikelihood.Best(grid, Data, Noise));
    }

    [Fact]
    public void The_polygamma_functions_have_their_known_values()
    {
        const double Euler = 0.5772156649015329;
        Assert.Equal(-Euler, Gamma.Digamma(1), 1e-10);
        Assert.Equal(-Euler - 2 * Math.Log(2), Gamma.Digamma(0.5), 1e-10);
        Assert.Equal(Math.PI * Math.PI / 6, Gamma.Trigamma(1), 1e-10);
        Assert.Equal(Math.PI * Math.PI / 2, Gamma.Trigamma(0.5), 1e-10);
    }

    /// <summary>The covariance of two derivatives of the process, from the derivatives of (1 + d + d²/3)e^−d.</summary>
    private static double Kernel(Matern model, double t, int orderT, double u, int orderU)
    {
        double rate = Math.Sqrt(5) / model.Length, d = rate * Math.Abs(t - u);
        double[] shapes = [3 + 3 * d + d * d, -d - d * d, d * d - d - 1, 3 * d - d * d, 3 - 5 * d + d * d];
        return model.Variance * shapes[orderT + orderU] / 3 * Math.Exp(-d) * Math.Pow(
            t < u ? -rate : rate, orderT + orderU) * Math.Pow(-1, orderU);
    }

    private static double Dot(double[] a, double[] b) => a.Zip(b, (x, y) => x * y).Sum();

    private static double[][] Solve(double[][] matrix, double[][] sides, out double logDeterminant)
    {
        logDeterminant = 0;
        for (int pivot = 0; pivot < matrix.Length; pivot++)
        {
            logDeterminant += Math.Log(matrix[pivot][pivot]);
            foreach (int row in Enumerable.Range(0, matrix.Length).Where(row => row != pivot))
            {
                double factor = matrix[row][pivot] / matrix[pivot][pivot];
                for (int at = pivot; at < matrix.Length; at++)
                {
                    matrix[row][at] -= factor * matrix[pivot][at];
                }

                foreach (double[] side in sides)
                {
                    side[row] -= factor * side[pivot];
                }
            }
        }

        return [.. sides.Select(side => side.Select((value, row) => value / matrix[row][row]).ToArray())];
    }
}
