using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace SttLfd.Numerics;

/// <summary>
/// Bounds the watched nodes of a <see cref="SignalFlow"/> by the sum of the absolute impulse response. It walks back in time with
/// the transposed system; wherever it stops, the bounds on the states there stand for all that came before.
/// </summary>
internal sealed class ImpulseSum
{
    /// <summary>It goes back no further than the block that holds this many steps ago.</summary>
    public const int MostSteps = 1500;

    // Going further back is not worth it once the states stand for so small a fraction of a bound.
    private const double SmallFraction = 0.03;
    private const int CacheLine = 64, AllThirds = 3;

    private readonly SignalFlow _flow;
    private readonly int[] _fading, _lasting, _copied;
    private readonly int[][] _batches;

    // The nodes that act on others, last first, and their links in the same order.
    private readonly Node[] _nodes;
    private readonly Link[] _links;
    private readonly ImpulseLanes[] _seeds;
    private readonly WorstSwitching[] _switching = new WorstSwitching[ImpulseLanes.Count];
    private readonly byte[] _memory;

    public ImpulseSum(SignalFlow flow)
    {
        _flow = flow;
        int[] states = [.. flow.States];
        _fading = [.. states.Where(state => flow.SourceOf(state) != state)];
        _lasting = [.. states.Where(state => flow.SourceOf(state) == state && state != flow.Changing)];

        // A source reads its state's effect of a step later. One that comes before its state needs a copy of that.
        _copied = [.. states.Where(state => flow.SourceOf(state) < state)];
        ILookup<int, Link> from = flow.Links.Index().Where(link => !flow.IsOutput(link.Item.To))
            .Select(link => (link.Item.From, Link: new Link(link.Item.To, link.Index)))
            .Concat(states.Select(state => (
                From: flow.SourceOf(state),
                Link: new Link(Array.IndexOf(_copied, state) is >= 0 and int copy ? flow.Nodes + copy : state, -1))))
            .ToLookup(link => link.From, link => link.Link);
        _nodes = [.. Enumerable.Range(0, flow.Nodes).Reverse().Where(node => !flow.IsOutput(node))
            .Select(node => new Node(node, from[node].Count()))];
        _links = [.. _nodes.SelectMany(node => from[node.Index])];

        // A batch goes back as far as its slowest node needs.
        _batches = [.. flow.Watched.OrderBy(flow.IsQuick).Chunk(ImpulseLanes.Count)];
        _seeds = new ImpulseLanes[flow.Nodes];
        _memory = new byte[(flow.Nodes + _copied.Length) * Unsafe.SizeOf<ImpulseLanes>() + CacheLine - 1];
    }

    /// <param name="past">The system until now.</param>
    /// <param name="bounds">Receives a bound for each watched node in the last step, at the node's index.</param>
    /// <returns>How many of the blocks it went back through.</returns>
    public int Bound(FlowPast past, Span<double> bounds)
    {
        // Each node's effect on the watched ones. A vector that lies across two cache lines takes longer to load and store.
        int skipped = (int)(-Unsafe.ByteOffset(ref Unsafe.NullRef<byte>(), ref _memory[0]) & (CacheLine - 1));
        Span<ImpulseLanes> effect = MemoryMarshal.Cast<byte, ImpulseLanes>(_memory.AsSpan(skipped));
        int depth = 0;
        foreach (int[] watched in _batches)
        {
            effect.Clear();
            depth = Math.Max(depth, Walk(past, watched, effect, bounds));
        }

        return depth;
    }

    private int Walk(FlowPast past, int[] watched, Span<ImpulseLanes> effect, Span<double> bounds)
    {
        ImpulseLanes sum = Seed(past.At(past.Count - 1), watched, bounds);
        Array.Clear(_switching);
        ImpulseLanes[]? seeds = _seeds;
        int depth = 0, steps = past.Steps, window = FlowBlock.NoWindow;
        for (bool settled = false; !settled && depth < past.Count && depth * steps < MostSteps;)
        {
            int index = past.Count - ++depth;
            FlowBlock block = past.At(index);
            Load(block);
            var bursts = new BurstSums(block.Bursts, watched.Length);
            bool opens = block.Window != window;
            window = block.Window;
            ImpulseLanes total = default, fading = default;
            for (int step = 1; step <= steps; step++, seeds = null)
            {
                StepBack(effect, seeds, ref sum, watched.Length);
                bursts.Add(effect);
                if (block.Window != FlowBlock.NoWindow && _flow.Changing >= 0)
                {
                    Turn(effect[_flow.Changing].Values, (opens && step == 1) || block.Window == FlowBlock.SeveralWindows);
                }

                if (index == 0 || step == steps)
                {
                    ImpulseLanes whole = sum;
                    bursts.AddTo(ref whole);
                    fading = AddStates(block, effect, ref whole);
                    for (int lane = 0; lane < watched.Length; lane++)
                    {
                        total.Values[lane] = Math.Max(total.Values[lane], whole.Values[lane] + fading.Values[lane]);
                    }
                }
            }

            bursts.AddTo(ref sum);
            settled = true;
            for (int lane = 0; lane < watched.Length; lane++)
            {
                bounds[watched[lane]] = Math.Min(bounds[watched[lane]], total.Values[lane]);
                settled &= fading.Values[lane] <= SmallFraction * total.Values[lane];
            }
        }

        return depth;
    }

    /// <summary>An output matters only in the last step, so it is passed on to its terms. Gives the outputs' inputs.</summary>
    private ImpulseLanes Seed(FlowBlock last, int[] watched, Span<double> bounds)
    {
        ImpulseLanes sum = default;
        Array.Clear(_seeds);
        for (int lane = 0; lane < watched.Length; lane++)
        {
            _seeds[watched[lane]].Values[lane] = 1;
            bounds[watched[lane]] = double.PositiveInfinity;
            sum.Values[lane] = _flow.IsOutput(watched[lane]) ? last.Inputs[watched[lane]] : 0;
        }

        for (int link = 0; link < last.Weights.Length; link++)
        {
            (int from, int to) = _flow.Links[link];
            if (_flow.IsOutput(to))
            {
                _seeds[from].Add(last.Weights[link], _seeds[to], AllThirds);
            }
        }

        return sum;
    }

    private void Load(FlowBlock block)
    {
        foreach (ref Link link in _links.AsSpan())
        {
            link.Weight = link.Index < 0 ? 1 : block.Weights[link.Index];
        }

        foreach (ref Node node in _nodes.AsSpan())
        {
            node.Input = block.Inputs[node.Index];
            node.HasInput = node.Input != 0;
        }
    }

    private void Turn(ReadOnlySpan<double> effect, bool opens)
    {
        for (int lane = 0; lane < effect.Length; lane++)
        {
            if (opens)
            {
                _switching[lane].Open();
            }

            _switching[lane].Turn(effect[lane]);
        }
    }

    /// <summary>Adds the states whose effect does not die away, and so is no reason to go on. Gives that of the others.</summary>
    private ImpulseLanes AddStates(FlowBlock block, Span<ImpulseLanes> effect, ref ImpulseLanes whole)
    {
        foreach (int state in _lasting)
        {
            whole.AddAbsolute(block.States[state], effect[state], AllThirds);
        }

        for (int lane = 0; lane < ImpulseLanes.Count && _flow.Changing is >= 0 and int changing; lane++)
        {
            whole.Values[lane] += block.States[changing] * _switching[lane].Most(effect[changing].Values[lane]);
        }

        ImpulseLanes fading = default;
        foreach (int state in _fading)
        {
            fading.AddAbsolute(block.States[state], effect[state], AllThirds);
        }

        return fading;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void StepBack(Span<ImpulseLanes> effect, ImpulseLanes[]? seeds, ref ImpulseLanes total, int lanes)
    {
        if (lanes <= ImpulseLanes.Third)
        {
            StepBack(ref effect[0], seeds, ref total, thirds: 1);
        }
        else if (lanes <= 2 * ImpulseLanes.Third)
        {
            StepBack(ref effect[0], seeds, ref total, thirds: 2);
        }
        else
        {
            StepBack(ref effect[0], seeds, ref total, AllThirds);
        }

        for (int copy = 0; copy < _copied.Length; copy++)
        {
            effect[_flow.Nodes + copy].Set(effect[_copied[copy]], AllThirds);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void StepBack(ref ImpulseLanes effect, ImpulseLanes[]? seeds, ref ImpulseLanes total, int thirds)
    {
        // A local stays in the registers, which the total cannot.
        ImpulseLanes sum = default;
        ref Link link = ref MemoryMarshal.GetArrayDataReference(_links);
        foreach (ref Node node in _nodes.AsSpan())
        {
            ImpulseLanes own = default;
            for (int left = node.Links; left > 0; left--, link = ref Unsafe.Add(ref link, 1))
            {
                own.Add(link.Weight, Unsafe.AddByteOffset(ref effect, link.Offset), thirds);
            }

            if (seeds is not null)
            {
                own.Add(1, seeds[node.Index], thirds);
            }

            Unsafe.AddByteOffset(ref effect, node.Offset).Set(own, thirds);
            if (node.HasInput)
            {
                sum.AddAbsolute(node.Input, own, thirds);
            }
        }

        total.Add(1, sum, thirds);
    }

    private struct Node(int index, int links)
    {
        public readonly int Index = index, Links = links;
        public readonly uint Offset = (uint)(index * Unsafe.SizeOf<ImpulseLanes>());
        public bool HasInput;
        public double Input;
    }

    /// <summary>A link to a node's effect, with the index of its weight, or −1 for one that feeds a state.</summary>
    private struct Link(int target, int index)
    {
        public readonly uint Offset = (uint)(target * Unsafe.SizeOf<ImpulseLanes>());
        public readonly int Index = index;
        public double Weight;
    }

    /// <summary>A burst's effect is at most its peak times the sum of the response, and its total times the largest.</summary>
    private readonly struct BurstSums(Burst[] bursts, int lanes)
    {
        private readonly (double Sum, double Most)[] _response = bursts.Length == 0 ? []
            : new (double, double)[bursts.Length * lanes];

        public void Add(Span<ImpulseLanes> effect)
        {
            for (int burst = 0, at = 0; burst < bursts.Length; burst++)
            {
                foreach (double value in effect[bursts[burst].Node].Values[..lanes])
                {
                    ref (double Sum, double Most) response = ref _response[at++];
                    response.Sum += Math.Abs(value);
                    response.Most = Math.Max(response.Most, Math.Abs(value));
                }
            }
        }

        public void AddTo(ref ImpulseLanes sum)
        {
            for (int at = 0; at < _response.Length; at++)
            {
                Burst burst = bursts[at / lanes];
                sum.Values[at % lanes] += Math.Min(burst.Peak * _response[at].Sum, burst.Total * _response[at].Most);
            }
        }
    }
}
