using SttLfd.Baselines.Algebra;
using SttLfd.Numerics;

namespace SttLfd.Baselines.Networks;

internal enum Activation
{
    None,
    Tanh,
    Elu,
}

/// <summary>
/// The parameters of a multilayer perceptron and their gradient; a <see cref="Backpropagation"/> runs it. Each layer has a row
/// of weights for each input and then one of biases. Rows are padded with zeros for <see cref="MatrixProduct"/>, and the padding
/// stays zero.
/// </summary>
internal sealed class Perceptron
{
    private readonly int[] _widths, _starts;
    private readonly Activation _hidden, _output;
    private readonly float[][] _transposes;

    /// <summary>Starts with orthogonal weights and zero biases.</summary>
    /// <param name="widths">Of the input, each hidden layer, and the output.</param>
    /// <param name="hidden">The hidden layers' activation.</param>
    /// <param name="output">The output's.</param>
    /// <param name="biased">Whether it has biases. Without them it maps 0 to 0.</param>
    /// <param name="random">The source of the first weights.</param>
    public Perceptron(int[] widths, Activation hidden, Activation output, bool biased, SeededRandom random)
    {
        _widths = widths;
        _hidden = hidden;
        _output = output;
        Biased = biased;
        _starts = new int[widths.Length];
        for (int layer = 0; layer < Layers; layer++)
        {
            _starts[layer + 1] = _starts[layer] + (widths[layer] + 1) * Stride(layer + 1);
        }

        Parameters = new float[_starts[^1]];
        Gradient = new float[_starts[^1]];
        _transposes = [.. Enumerable.Range(0, Layers).Select(layer => new float[widths[layer + 1] * Stride(layer)])];
        for (int layer = 0; layer < Layers; layer++)
        {
            Matrix weights = Orthogonal(widths[layer], widths[layer + 1], random);
            for (int index = 0; index < weights.Values.Length; index++)
            {
                Weights(Parameters, layer)[index / weights.Columns * Stride(layer + 1) + index % weights.Columns] =
                    (float)weights.Values[index];
            }
        }

        Changed();
    }

    public int Layers => _widths.Length - 1;

    public bool Biased { get; }

    /// <summary>Call <see cref="Changed"/> after writing to them.</summary>
    public float[] Parameters { get; }

    /// <summary>Summed by <see cref="Backpropagation.Backward"/>, and cleared by the optimiser.</summary>
    public float[] Gradient { get; }

    /// <summary>The number of values that enter a layer; for <see cref="Layers"/>, the outputs.</summary>
    public int Width(int layer) => _widths[layer];

    /// <summary>That width with its padding.</summary>
    public int Stride(int layer) => (_widths[layer] + MatrixProduct.Columns - 1) / MatrixProduct.Columns * MatrixProduct.Columns;

    public Activation ActivationOf(int layer) => layer == Layers - 1 ? _output : _hidden;

    /// <summary>One layer's part of <see cref="Parameters"/> or <see cref="Gradient"/>.</summary>
    public Span<float> Weights(float[] all, int layer) => all.AsSpan(_starts[layer], _widths[layer] * Stride(layer + 1));

    public Span<float> Biases(float[] all, int layer) => all.AsSpan(_starts[layer + 1] - Stride(layer + 1), Stride(layer + 1));

    public ReadOnlySpan<float> Transpose(int layer) => _transposes[layer];

    public void Changed()
    {
        for (int layer = 0; layer < Layers; layer++)
        {
            ReadOnlySpan<float> weights = Weights(Parameters, layer);
            float[] transpose = _transposes[layer];
            int stride = Stride(layer + 1);
            int back = Stride(layer);
            int outputs = _widths[layer + 1];
            for (int input = 0; input < _widths[layer]; input++)
            {
                for (int output = 0; output < outputs; output++)
                {
                    transpose[output * back + input] = weights[input * stride + output];
                }
            }
        }
    }

    private static Matrix Orthogonal(int rows, int columns, SeededRandom random)
    {
        if (rows > columns)
        {
            return Orthogonal(columns, rows, random).Transposed;
        }

        // For a Gaussian G with G Gᵀ = L Lᵀ, the rows of L⁻¹G are orthonormal.
        Matrix gaussian = Matrix.From(columns, rows, (_, _) => random.Normal());
        new Whitener(gaussian.Transposed * gaussian).Whiten(gaussian);
        return gaussian.Transposed;
    }
}
