namespace SttLfd.Numerics;

/// <summary>
/// Some steps of a <see cref="SignalFlow"/>: the weight of each link, and for each node a bound on its input or, for a state, on
/// its value.
/// </summary>
internal sealed record FlowBlock(double[] Weights, double[] Inputs, double[] States)
{
    public const int NoWindow = -1, SeveralWindows = -2;

    /// <summary>Further inputs, which last only some of the steps.</summary>
    public Burst[] Bursts { get; init; } = [];

    /// <summary>
    /// The number of the window of time that these steps touch. In each, <see cref="SignalFlow.Changing"/> may move one way only.
    /// </summary>
    public int Window { get; init; } = NoWindow;

    /// <summary>The window of two stretches together.</summary>
    public static int BothWindows(int one, int other)
    {
        if (one == NoWindow || one == other)
        {
            return other;
        }

        return other == NoWindow ? one : SeveralWindows;
    }
}

/// <summary>The past of a <see cref="SignalFlow"/>, until now.</summary>
/// <param name="Count">The number of its blocks.</param>
/// <param name="Steps">The length of each but the first, which may be any part of that.</param>
/// <param name="At">Gives a block by its index.</param>
internal readonly record struct FlowPast(int Count, int Steps, Func<int, FlowBlock> At);

/// <summary>An input on a node, with a bound on its size at any step and one on the sum of its sizes.</summary>
internal readonly record struct Burst(int Node, double Peak, double Total);
