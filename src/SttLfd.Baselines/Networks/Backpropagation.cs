using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace SttLfd.Baselines.Networks;

/// <summary>
/// One batch on its way through a perceptron and back. With tangents, each sample carries a direction beside it, which comes
/// out as the directional derivative, and both are differentiated on the way back. Sample i's tangent is row <c>Rows + i</c>.
/// </summary>
internal sealed class Backpropagation
{
    private readonly Perceptron _network;
    private readonly int _allRows;
    private readonly float[][] _values, _slopes;

    /// <param name="network">The network.</param>
    /// <param name="rows">The samples in a batch.</param>
    /// <param name="tangents">Whether each has a tangent.</param>
    /// <param name="sharing">A pass of the same shape, whose room for slopes this one may use too.</param>
    public Backpropagation(Perceptron network, int rows, bool tangents = false, Backpropagation? sharing = null)
    {
        _network = network;
        Rows = rows;
        _allRows = tangents ? 2 * rows : rows;
        float[][] Room() =>
            [.. Enumerable.Range(0, network.Layers + 1).Select(layer => new float[_allRows * network.Stride(layer)])];
        _values = Room();
        _slopes = sharing?._slopes ?? Room();
    }

    public int Rows { get; }

    public Span<float> Input(int row) => Part(_values, 0, row);

    public Span<float> Output(int row) => Part(_values, _network.Layers, row);

    /// <summary>The loss's gradient with respect to an output. Set it for every row before <see cref="Backward"/>.</summary>
    public Span<float> OutputSlope(int row) => Part(_slopes, _network.Layers, row);

    /// <summary>The loss's gradient with respect to an input, after <see cref="Backward"/>.</summary>
    public Span<float> InputSlope(int row) => Part(_slopes, 0, row);

    public void Forward()
    {
        for (int layer = 0; layer < _network.Layers; layer++)
        {
            float[] next = _values[layer + 1];
            int stride = _network.Stride(layer + 1);
            Array.Clear(next);
            for (int row = 0; row < Rows && _network.Biased; row++)
            {
                _network.Biases(_network.Parameters, layer).CopyTo(next.AsSpan(row * stride));
            }

            MatrixProduct.Add(_values[layer], (_network.Stride(layer), 1), _network.Weights(_network.Parameters, layer), next,
                stride);
            Activate(_network.ActivationOf(layer), Vectors(next), Rows * stride / Vector<float>.Count);
        }
    }

    /// <summary>Adds this batch's part to the network's gradient.</summary>
    public void Backward()
    {
        for (int layer = _network.Layers - 1; layer >= 0; layer--)
        {
            float[] slopes = _slopes[layer + 1];
            int stride = _network.Stride(layer + 1);
            int back = _network.Stride(layer);
            Deactivate(
                _network.ActivationOf(layer), Vectors(_values[layer + 1]), Vectors(slopes), Rows * stride / Vector<float>.Count);
            MatrixProduct.Add(_values[layer], (1, back), slopes, _network.Weights(_network.Gradient, layer), stride);
            if (_network.Biased)
            {
                MatrixProduct.Add([1], (0, 0), slopes.AsSpan(0, Rows * stride), _network.Biases(_network.Gradient, layer),
                    stride);
            }

            Array.Clear(_slopes[layer]);
            MatrixProduct.Add(slopes, (stride, 1), _network.Transpose(layer), _slopes[layer], back);
        }
    }

    internal static Span<Vector<float>> Vectors(Span<float> values) => MemoryMarshal.Cast<float, Vector<float>>(values);

    /// <summary>a = σ(z) on the first <paramref name="count"/> vectors, and ȧ = σ′ ż on any after them.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Activate(Activation kind, Span<Vector<float>> values, int count)
    {
        Vector<float> one = Vector<float>.One, far = Vector.Create(30f);
        for (int index = 0; index < count && kind != Activation.None; index++)
        {
            Vector<float> z = Vector.ClampNative(values[index], -far, far);
            Vector<float> a = kind == Activation.Tanh
                ? one - (one + one) / (Vector.Exp(z + z) + one)
                : Vector.ConditionalSelect(Vector.LessThan(z, default), Vector.Exp(z) - one, values[index]);
            values[index] = a;
            if (values.Length > count)
            {
                values[count + index] *= Slope(kind, a);
            }
        }
    }

    /// <summary>
    /// Turns slopes by (a, ȧ) into slopes by (z, ż). As ȧ = σ′ ż, z gains σ″ ż = (σ″/σ′) ȧ times the slope by ȧ.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Deactivate(Activation kind, Span<Vector<float>> values, Span<Vector<float>> slopes, int count)
    {
        for (int index = 0; index < count && kind != Activation.None; index++)
        {
            Vector<float> a = values[index], slope = Slope(kind, a);
            slopes[index] *= slope;
            if (values.Length > count)
            {
                Vector<float> bend = kind == Activation.Tanh
                    ? -2 * a
                    : Vector.ConditionalSelect(Vector.LessThan(a, default), Vector<float>.One, default);
                slopes[index] += bend * values[count + index] * slopes[count + index];
                slopes[count + index] *= slope;
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<float> Slope(Activation kind, Vector<float> a) =>
        Vector<float>.One + (kind == Activation.Tanh ? -a * a : Vector.MinNative(a, default));

    private Span<float> Part(float[][] arrays, int layer, int row) =>
        arrays[layer].AsSpan(row * _network.Stride(layer), _network.Width(layer));
}
