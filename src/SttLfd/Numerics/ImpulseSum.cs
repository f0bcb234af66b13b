using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace SttLfd.Numerics;

/// <summary>
/// Some steps of a <see cref="SignalFlow"/>: the weight of each link, and for each node a bound on its input or, for a state, on
/// its value.
/// </summary>
internal sealed record FlowBlock(double[] Weights, double[] Inputs, double[] States);

/// <summary>
/// Bounds the watched nodes of a <see cref="SignalFlow"/> by the sum of the absolute impulse response. It walks back in time with
/// the transposed system; wherever it stops, the bounds on the states there stand for all that came before.
/// </summary>
internal sealed class ImpulseSum
{
    // Going further back is not worth it once the states stand for so small a share of a bound, or after so many steps.
    private const double SmallShare = 0.04;
    private const int MostSteps = 1500, Lanes = 48, CacheLine = 64;

    private readonly SignalFlow _flow;
    private readonly int[] _states, _firstLink, _linkTarget, _linkWeight;
    private readonly double[] _weights;
    private readonly Batch[] _seeds;

    // Pinned, so that Effect can start on a cache line: a vector that lies across two takes longer to load and store.
    private readonly byte[] _memory;
    private readonly int _skipped;

    public ImpulseSum(SignalFlow flow)
    {
        _flow = flow;
        _states = [.. flow.States];
        (int From, int To, int Weight)[] links =
        [
            .. flow.Links.Select((link, index) => (link.From, link.To, Weight: index))
                .Concat(_states.Select((state, index) => (From: flow.SourceOf(state), To: flow.Nodes + index, Weight: -1)))
                .OrderBy(link => link.From),
        ];
        _firstLink = [.. Enumerable.Range(0, flow.Nodes + 1).Select(node => links.Count(link => link.From < node))];
        _linkTarget = [.. links.Select(link => link.To)];
        _linkWeight = [.. links.Select(link => link.Weight)];
        _weights = new double[links.Length];
        _seeds = new Batch[flow.Nodes];
        _memory = GC.AllocateArray<byte>((flow.Nodes + _states.Length) * Unsafe.SizeOf<Batch>() + CacheLine - 1, pinned: true);
        _skipped = (int)(-Marshal.UnsafeAddrOfPinnedArrayElement(_memory, 0) & (CacheLine - 1));
    }

    /// <summary>Each node's effect on some watched nodes at once; after the nodes, that of each state's next value.</summary>
    private Span<Batch> Effect => MemoryMarshal.Cast<byte, Batch>(_memory.AsSpan(_skipped));

    /// <param name="blocks">
    /// From the start until now. All have the same length but the first, which may be any part of it.
    /// </param>
    /// <param name="steps">That length.</param>
    /// <param name="bounds">Receives a bound for each watched node in the last step, at the node's index.</param>
    public void Bound(IReadOnlyList<FlowBlock> blocks, int steps, Span<double> bounds)
    {
        foreach (int[] watched in _flow.Watched.Chunk(Lanes))
        {
            Array.Clear(_seeds);
            for (int lane = 0; lane < watched.Length; lane++)
            {
                _seeds[watched[lane]].Values[lane] = 1;
                bounds[watched[lane]] = double.PositiveInfinity;
            }

            Walk(blocks, steps, watched, bounds);
        }
    }

    private void Walk(IReadOnlyList<FlowBlock> blocks, int steps, int[] watched, Span<double> bounds)
    {
        Span<Batch> effect = Effect;
        effect.Clear();
        Batch sum = default;
        Batch[]? seeds = _seeds;
        for (int index = blocks.Count - 1, walked = 0; index >= 0 && walked < MostSteps; index--, walked += steps)
        {
            FlowBlock block = blocks[index];
            for (int link = 0; link < _weights.Length; link++)
            {
                _weights[link] = _linkWeight[link] < 0 ? 1 : block.Weights[_linkWeight[link]];
            }

            // The effect of a state that never changes does not die away, and so is no reason to go on.
            Batch total = default, fading = default;
            for (int step = 1; step <= steps; step++, seeds = null)
            {
                StepBack(effect, block.Inputs, seeds, ref sum);
                if (index == 0 || step == steps)
                {
                    Batch whole = sum;
                    fading = default;
                    foreach (int state in _states)
                    {
                        (_flow.SourceOf(state) == state ? ref whole : ref fading)
                            .AddAbsolute(block.States[state], effect[state]);
                    }

                    for (int lane = 0; lane < watched.Length; lane++)
                    {
                        total.Values[lane] = Math.Max(total.Values[lane], whole.Values[lane] + fading.Values[lane]);
                    }
                }
            }

            bool settled = true;
            for (int lane = 0; lane < watched.Length; lane++)
            {
                bounds[watched[lane]] = Math.Min(bounds[watched[lane]], total.Values[lane]);
                settled &= fading.Values[lane] <= SmallShare * total.Values[lane];
            }

            if (settled)
            {
                return;
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void StepBack(Span<Batch> effect, double[] inputs, Batch[]? seeds, ref Batch total)
    {
        int[] firstLink = _firstLink;
        int[] target = _linkTarget;
        double[] weights = _weights;
        for (int node = inputs.Length - 1, link = weights.Length - 1; node >= 0; node--)
        {
            Batch own = default;
            for (int first = firstLink[node]; link >= first; link--)
            {
                own.Add(weights[link], effect[target[link]]);
            }

            if (seeds is not null)
            {
                own.Add(1, seeds[node]);
            }

            effect[node].Set(own);
            if (inputs[node] != 0)
            {
                total.AddAbsolute(inputs[node], own);
            }
        }

        for (int index = 0; index < _states.Length; index++)
        {
            effect[inputs.Length + index].Set(effect[_states[index]]);
        }
    }

    /// <summary>One figure for each of <see cref="Lanes"/> watched nodes. What is not a number stays so.</summary>
    private struct Batch
    {
        private Vector512<double> _a, _b, _c, _d, _e, _f;

        [UnscopedRef]
        public Span<double> Values => MemoryMarshal.CreateSpan(ref Unsafe.As<Batch, double>(ref this), Lanes);

        /// <summary>Field by field: without AVX-512, assigning the whole is a call that takes it out of the registers.</summary>
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Set(in Batch x)
        {
            _a = x._a;
            _b = x._b;
            _c = x._c;
            _d = x._d;
            _e = x._e;
            _f = x._f;
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Add(double weight, in Batch x)
        {
            var k = Vector512.Create(weight);
            _a = Vector512.MultiplyAddEstimate(k, x._a, _a);
            _b = Vector512.MultiplyAddEstimate(k, x._b, _b);
            _c = Vector512.MultiplyAddEstimate(k, x._c, _c);
            _d = Vector512.MultiplyAddEstimate(k, x._d, _d);
            _e = Vector512.MultiplyAddEstimate(k, x._e, _e);
            _f = Vector512.MultiplyAddEstimate(k, x._f, _f);
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void AddAbsolute(double weight, in Batch x)
        {
            var k = Vector512.Create(weight);
            _a = Vector512.MultiplyAddEstimate(k, Vector512.Abs(x._a), _a);
            _b = Vector512.MultiplyAddEstimate(k, Vector512.Abs(x._b), _b);
            _c = Vector512.MultiplyAddEstimate(k, Vector512.Abs(x._c), _c);
            _d = Vector512.MultiplyAddEstimate(k, Vector512.Abs(x._d), _d);
            _e = Vector512.MultiplyAddEstimate(k, Vector512.Abs(x._e), _e);
            _f = Vector512.MultiplyAddEstimate(k, Vector512.Abs(x._f), _f);
        }
    }
}
