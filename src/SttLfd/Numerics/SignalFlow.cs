using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace SttLfd.Numerics;

/// <summary>
/// The wiring of a sampled linear system. In each step every signal is the weighted sum of the earlier nodes that link to it,
/// plus an input of its own; then every state takes the value of the node that feeds it. Weights and inputs are kept apart from
/// the wiring.
/// </summary>
internal sealed class SignalFlow
{
    // The numbers in two vectors.
    private const int Pair = 8;

    private readonly List<(int From, int To)> _links = [];
    private readonly List<int> _feeds = [], _watched = [];
    private readonly List<bool> _acts = [];
    private readonly HashSet<int> _quick = [];

    public int Nodes => _feeds.Count;

    public IReadOnlyList<(int From, int To)> Links => _links;

    /// <summary>The nodes whose bounds are wanted.</summary>
    public IReadOnlyList<int> Watched => _watched;

    public IEnumerable<int> States => Enumerable.Range(0, Nodes).Where(node => _feeds[node] >= 0);

    /// <summary>A state that feeds itself, but may change in the windows that the blocks name; −1 if there is none.</summary>
    public int Changing { get; set; } = -1;

    /// <summary>Whether a node is a signal that acts on nothing.</summary>
    public bool IsOutput(int node) => !_acts[node];

    /// <summary>Whether a node is expected to owe more to the last few steps than others do. No bound rests on that.</summary>
    public bool IsQuick(int node) => _quick.Contains(node);

    public void ExpectQuick(IEnumerable<int> nodes) => _quick.UnionWith(nodes);

    /// <summary>A new signal, which <see cref="Feed"/> turns into a state.</summary>
    public int Add(bool watched = false)
    {
        if (watched)
        {
            _watched.Add(Nodes);
        }

        _feeds.Add(-1);
        _acts.Add(false);
        return Nodes - 1;
    }

    /// <summary>Gives the index of the link's weight.</summary>
    public int Link(int from, int to)
    {
        _links.Add(from < to ? (from, to) : throw new ArgumentException("A link must run from an earlier node."));
        _acts[from] = true;
        return _links.Count - 1;
    }

    public void Feed(int state, int source)
    {
        _feeds[state] = source;
        _acts[state] = true;
        _acts[source] = true;
    }

    /// <summary>The node that feeds a state, or −1 for a signal.</summary>
    public int SourceOf(int node) => _feeds[node];

    /// <summary>The spectral radius of one step with these weights, and the state that takes most part in that mode.</summary>
    public (double Radius, int State) Growth(ReadOnlySpan<double> weights)
    {
        // The 2^k-th root of the size of the 2^k-th power tends to the spectral radius.
        const int Squarings = 26;
        int[] states = [.. States];
        int n = states.Length;
        int columns = (n + Pair - 1) / Pair * Pair;
        double[] power = StepMatrix(weights, states, columns), square = new double[power.Length];
        double logarithm = 0;
        for (int round = 0; round < Squarings; round++)
        {
            double size = VectorOps.MostAbsolute(power);
            if (!(size > 0))
            {
                return (size, states[0]);
            }

            logarithm += Math.ScaleB(Math.Log(size), -round);
            Square(power, n, size, square);
            (power, square) = (square, power);
        }

        return (Math.Exp(logarithm), states[Enumerable.Range(0, n).MaxBy(row => Math.Abs(power[row * columns + row]))]);
    }

    /// <summary>Writes (matrix / size)². The rows are filled up with zeros to whole pairs of vectors.</summary>
    private static void Square(double[] matrix, int rows, double size, double[] square)
    {
        ReadOnlySpan<Vector256<double>> from = MemoryMarshal.Cast<double, Vector256<double>>(matrix);
        Span<Vector256<double>> to = MemoryMarshal.Cast<double, Vector256<double>>(square.AsSpan());
        int width = from.Length / rows;
        for (int row = 0; row < rows; row++)
        {
            ReadOnlySpan<double> entries = matrix.AsSpan(row * matrix.Length / rows, rows);
            for (int pair = 0; pair < width; pair += 2)
            {
                Vector256<double> first = default, second = default;
                for (int inner = 0; inner < entries.Length; inner++)
                {
                    first += entries[inner] * from[inner * width + pair];
                    second += entries[inner] * from[inner * width + pair + 1];
                }

                to[row * width + pair] = first / size / size;
                to[row * width + pair + 1] = second / size / size;
            }
        }
    }

    private double[] StepMatrix(ReadOnlySpan<double> weights, int[] states, int columns)
    {
        ReadOnlySpan<(int From, int To)> links = CollectionsMarshal.AsSpan(_links);
        int[] order = [.. Enumerable.Range(0, _links.Count).OrderBy(link => _links[link].To)];
        double[] matrix = new double[states.Length * columns], values = new double[Nodes];
        for (int column = 0; column < states.Length; column++)
        {
            Array.Clear(values);
            values[states[column]] = 1;
            foreach (int link in order)
            {
                values[links[link].To] += weights[link] * values[links[link].From];
            }

            for (int row = 0; row < states.Length; row++)
            {
                matrix[row * columns + column] = values[_feeds[states[row]]];
            }
        }

        return matrix;
    }
}
