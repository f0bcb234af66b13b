using SttLfd.Baselines.Networks;
using SttLfd.Baselines.Node;
using SttLfd.Baselines.S2nnds;
using SttLfd.Numerics;

namespace SttLfd.Tests.Baselines;

[Trait("Category", "Vectors")]
public class NetworkTests
{
    [Theory]
    [InlineData(1, 3, 32)]
    [InlineData(7, 64, 64)]
    [InlineData(10, 5, 96)]
    public void The_product_is_the_plain_sum_for_any_number_of_rows(int rows, int inner, int width)
    {
        var random = new SeededRandom(rows);
        float[] Draw(int count) => [.. Enumerable.Range(0, count).Select(_ => (float)random.Normal())];
        float[] a = Draw(rows * inner), b = Draw(inner * width), first = Draw(rows * width);
        foreach ((int Row, int Inner) step in new[] { (inner, 1), (1, rows) })
        {
            float[] c = [.. first];
            MatrixProduct.Add(a, step, b, c, width);
            TrainingSets.AssertClose(
                first.Select((value, at) => value + Enumerable.Range(0, inner)
                    .Sum(k => (double)a[at / width * step.Row + k * step.Inner] * b[k * width + at % width])),
                c.Select(value => (double)value), 1e-4);
        }
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void The_optimiser_takes_the_steps_of_the_plain_formula(bool belief)
    {
        const double Rate = 0.01, Decay = 0.02;
        var random = new SeededRandom(3);
        var network = new Perceptron([3, 5, 2], Activation.Tanh, Activation.None, biased: true, random);
        var optimiser = new Adam(network, (float)Decay, belief);
        double[] plain = [.. network.Parameters.Select(value => (double)value)];
        double[] mean = new double[plain.Length], square = new double[plain.Length];
        for (int step = 1; step <= 3; step++)
        {
            float[] gradient = [.. plain.Select(_ => (float)random.Normal())];
            gradient.CopyTo(network.Gradient, 0);
            optimiser.Step(Rate);
            double norm = Math.Max(1, Math.Sqrt(gradient.Sum(part => (double)part * part)));
            for (int at = 0; at < plain.Length; at++)
            {
                double slope = gradient[at] / norm + Decay * plain[at];
                mean[at] = 0.9 * mean[at] + 0.1 * slope;
                square[at] = 0.999 * square[at] + 0.001 * Math.Pow(belief ? slope - mean[at] : slope, 2);
                plain[at] -= Rate * mean[at] / (1 - Math.Pow(0.9, step)) / Math.Sqrt(square[at] / (1 - Math.Pow(0.999, step)));
            }

            TrainingSets.AssertClose(plain, network.Parameters.Select(value => (double)value), 1e-4);
        }
    }

    [Fact]
    public void The_gradient_through_the_integrator_matches_finite_differences()
    {
        var random = new SeededRandom(7);
        var ode = new NeuralOde(2, 3, random);
        float[][][] paths = [.. Enumerable.Range(0, 3).Select(_ =>
            Enumerable.Range(0, NeuralOde.Steps + 1).Select(_ =>
                new[] { (float)random.Normal(), (float)random.Normal() }).ToArray())];
        ode.Loss(paths, NeuralOde.Steps);
        ode.Backward(paths, NeuralOde.Steps);
        AssertGradient(ode.Network, [.. ode.Network.Gradient], () => ode.Loss(paths, NeuralOde.Steps));
    }

    [Fact]
    public void The_gradient_of_the_certificate_penalties_matches_finite_differences_in_all_three_networks()
    {
        var random = new SeededRandom(8);
        var conditions = new CertificateConditions([0.4, 0.4], [0.9, 0.9], [new Ball([-0.5, 0], 0.3)]);
        var system = new CertifiedField(conditions, random, width: 32);
        double[][] batch = conditions.Draw(100, random);

        // With the start box and the unsafe set both wholly in violation, their pulls on B's last bias would cancel.
        system.Barrier.Biases(system.Barrier.Parameters, system.Barrier.Layers - 1)[0] = 0.5f;
        system.Penalize(batch);
        foreach ((Perceptron network, float[] gradient) in new[] { system.Field, system.Lyapunov, system.Barrier }.Select(one =>
            (one, one.Gradient.ToArray())).ToArray())
        {
            AssertGradient(network, gradient, () => system.Penalize(batch));
        }
    }

    [Fact]
    public void A_tangent_comes_out_as_the_derivative_along_the_field()
    {
        var random = new SeededRandom(9);
        var conditions = new CertificateConditions([0.4, 0.4], [0.9, 0.9], []);
        var system = new CertifiedField(conditions, random, width: 32);
        var field = new VelocityField(system.Field, [0, 0], 1, 1);
        foreach (double[] x in conditions.Draw(10, random))
        {
            double[] Along(double time) => [.. x.Zip(field.At(x), (at, rate) => at + time * rate)];
            CertificateValues[] at = system.Read([Along(-0.02), x, Along(0.02)]);
            Assert.Equal((at[2].V - at[0].V) / 0.04, at[1].VRate, 2e-5 + 0.01 * Math.Abs(at[1].VRate));
            Assert.Equal((at[2].B - at[0].B) / 0.04, at[1].BRate, 2e-5 + 0.01 * Math.Abs(at[1].BRate));
        }
    }

    /// <summary>
    /// For each layer's weights and biases, steps along the gradient of those alone, where single precision tells most.
    /// </summary>
    private static void AssertGradient(Perceptron network, float[] gradient, Func<double> loss)
    {
        float[] parameters = [.. network.Parameters];
        for (int part = 0; part < (network.Biased ? 2 : 1) * network.Layers; part++)
        {
            Span<float> Part(float[] all) =>
                part < network.Layers ? network.Weights(all, part) : network.Biases(all, part - network.Layers);
            float[] slopes = Part(gradient).ToArray();
            double norm = Math.Sqrt(slopes.Sum(slope => (double)slope * slope));
            double Moved(double step)
            {
                for (int index = 0; index < slopes.Length; index++)
                {
                    Part(network.Parameters)[index] += (float)(step * slopes[index] / norm);
                }

                network.Changed();
                double value = loss();
                parameters.CopyTo(network.Parameters, 0);
                network.Changed();
                return value;
            }

            Assert.True(norm > 1e-4);
            Assert.Equal(norm, (Moved(1e-3) - Moved(-1e-3)) / 2e-3, 0.02 * norm + 2e-4);
        }
    }
}
