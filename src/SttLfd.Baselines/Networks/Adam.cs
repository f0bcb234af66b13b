using System.Numerics;
using System.Runtime.CompilerServices;

namespace SttLfd.Baselines.Networks;

/// <summary>Adam, or AdaBelief, which scales by the gradient's spread about its running mean and not by its size.</summary>
/// <param name="network">What it trains.</param>
/// <param name="decay">The weight of an L2 penalty.</param>
/// <param name="belief">Whether it is AdaBelief.</param>
internal sealed class Adam(Perceptron network, float decay = 0, bool belief = false)
{
    private const float MeanMemory = 0.9f, SquareMemory = 0.999f;
    private readonly float[] _mean = new float[network.Parameters.Length], _square = new float[network.Parameters.Length];
    private int _steps;

    /// <summary>Steps down the network's gradient, clipped to a norm of 1, and clears it.</summary>
    /// <exception cref="ArithmeticException">The gradient is not finite.</exception>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Step(double rate)
    {
        Span<Vector<float>> parameters = Backpropagation.Vectors(network.Parameters),
            gradient = Backpropagation.Vectors(network.Gradient);
        Span<Vector<float>> mean = Backpropagation.Vectors(_mean), square = Backpropagation.Vectors(_square);
        Vector<float> total = default, floor = Vector.Create(1e-16f);
        foreach (Vector<float> part in gradient)
        {
            total += part * part;
        }

        float norm = MathF.Sqrt(Vector.Sum(total));
        float clip = float.IsFinite(norm) ? 1 / Math.Max(1, norm) : throw new ArithmeticException("The training diverged.");
        _steps++;
        float pace = (float)(rate * Math.Sqrt(1 - Math.Pow(SquareMemory, _steps)) / (1 - Math.Pow(MeanMemory, _steps)));
        for (int index = 0; index < parameters.Length; index++)
        {
            Vector<float> slope = clip * gradient[index] + decay * parameters[index];
            mean[index] = MeanMemory * mean[index] + (1 - MeanMemory) * slope;
            Vector<float> spread = belief ? slope - mean[index] : slope;
            square[index] = SquareMemory * square[index] + (1 - SquareMemory) * spread * spread;
            Vector<float> moved = parameters[index] - pace * mean[index] / Vector.SquareRoot(square[index] + floor);

            // Decay leaves unused weights ever smaller, and subnormal numbers are slow to compute with.
            parameters[index] = Vector.ConditionalSelect(Vector.LessThan(Vector.Abs(moved), floor), default, moved);
        }

        gradient.Clear();
        network.Changed();
    }
}
