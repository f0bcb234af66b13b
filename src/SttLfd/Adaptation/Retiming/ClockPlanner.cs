using SttLfd.Numerics;
using SttLfd.Tubes;

namespace SttLfd.Adaptation;

/// <summary>
/// Finds a C² clock that keeps given limits. The quickest clock switches its acceleration at once, so it is smoothed; the
/// smoothed clock is sampled densely; and wherever it breaks a limit, that limit is lowered there for the next round.
/// A jerk limit is kept by smoothing over a longer time, and by stretching the whole clock for what that leaves.
/// </summary>
internal sealed class ClockPlanner
{
    private const int Rounds = 16, FewestSteps = 8, MostSteps = 4000;

    /// <summary>
    /// The most that any stretch runs faster than the mean. Where a path stands still, nothing else bounds the rate.
    /// </summary>
    private const double MostHaste = 8;

    /// <summary>Between the first round and the last, only places that used this fraction of a limit are looked at.</summary>
    private const double Near = 0.5;

    /// <summary>
    /// A dip reaches at least this far on either side [s], and is deeper by this factor than its breach asks, since its own
    /// slopes change the effort too. Narrower ones take many more rounds, and wider ones lose time.
    /// </summary>
    private const double LeastDip = 0.08, Deeper = 1.03;

    /// <summary>Dips are kept unless a clock without them is quicker by this factor.</summary>
    private const double CheapDips = 1.03;

    private readonly Tube _tube;
    private readonly MotionLimits _limits;
    private readonly ToppRa _reach;
    private readonly bool _fastest, _fromRest, _toRest;
    private double _smoothing;

    /// <summary>The last plan before smoothing: the rate at each node, and the time at which the node is reached.</summary>
    private double[] _rates = [], _times = [];
    private double _step, _jerkStretch = 1;
    private bool _slowed;

    /// <param name="tube">The tube, in the order of the limits.</param>
    /// <param name="limits">What the motion may use.</param>
    /// <param name="fastest">Whether the clock may run faster than the tube's own.</param>
    /// <param name="restAtEnds">Whether an end at which the centre moves is brought to rest.</param>
    /// <param name="smoothing">The time over which an acceleration is built up [s].</param>
    public ClockPlanner(Tube tube, MotionLimits limits, bool fastest, bool restAtEnds, double smoothing)
    {
        _tube = fastest ? tube.With("", timing: PhaseMap.Even(tube.Duration)) : tube;
        _limits = limits;
        _fastest = fastest;
        _smoothing = smoothing;
        _reach = new ToppRa(_tube, limits);
        var pace = new MotionRates(_tube);
        double still = fastest ? 1e-6 : 0.02;
        _fromRest = restAtEnds && pace.SpeedFractionAt(0) > still;
        _toRest = restAtEnds && pace.SpeedFractionAt(tube.Duration) > still;

        // No clock is hastened to fewer than ten steps of the smoothing. A first plan then gives the mean rate.
        CapRate(_ => fastest ? Math.Max(1, tube.Duration / (10 * smoothing)) : 1);
        if (fastest)
        {
            KeptForChannels = KeepPaceOfChannels();
            Solve(double.PositiveInfinity);
            double haste = MostHaste * tube.Duration / _times[^1];
            CapRate(_ => haste);
        }
    }

    /// <summary>The channels for whose sake some stretch is not sped up.</summary>
    public ImmutableArray<string> KeptForChannels { get; } = [];

    /// <summary>How far the smoothed clock trails the plan [s].</summary>
    private double Delay => _fromRest ? _step : 0;

    /// <summary>The clock. It is the tube's own if that keeps the limits and no quicker one was asked for.</summary>
    public PhaseMap Plan(CancellationToken cancellation)
    {
        (PhaseMap Timing, double Stretch) Attempt()
        {
            PhaseMap timing = PlanForUses(cancellation);
            return (timing, _limits.StretchForJerk(_tube.With("", timing: timing)));
        }

        (PhaseMap Timing, double Stretch) best = Attempt();
        while (best.Stretch > 1 && best.Timing != _tube.Timing && _step < _times[^1] / FewestSteps)
        {
            var kept = (_smoothing, _step, _rates, _times);
            _smoothing = 2 * _step;
            (PhaseMap Timing, double Stretch) smoother = Attempt();
            if (smoother.Timing.Duration * smoother.Stretch >= best.Timing.Duration * best.Stretch)
            {
                (_smoothing, _step, _rates, _times) = kept;
                break;
            }

            best = smoother;
        }

        _jerkStretch = best.Stretch;
        return best.Stretch > 1 ? best.Timing.Stretched(1.001 * best.Stretch) : best.Timing;
    }

    /// <summary>Makes the next plan slower by a factor wherever the last one was between two times [s].</summary>
    public void Slow(IEnumerable<(double From, double To)> stretches, double factor)
    {
        _slowed = true;
        foreach (int node in
            stretches.SelectMany(stretch => NodesBetween(stretch.From / _jerkStretch, stretch.To / _jerkStretch)).Distinct())
        {
            _reach.MostRate[node] = _rates[node] > 0 ? _rates[node] / factor : _reach.MostRate[node];
            _reach.ForceFraction[node] /= factor * factor;
        }
    }

    private PhaseMap PlanForUses(CancellationToken cancellation)
    {
        if (!(_fastest || _fromRest || _toRest || _slowed) && _limits.AreKeptBy(_tube))
        {
            _times = _reach.Nodes;
            _rates = [.. _reach.Nodes.Select(_ => 1.0)];
            _step = _smoothing;
            return _tube.Timing;
        }

        Solve(double.PositiveInfinity);
        double meanRate = _tube.Duration / _times[^1];
        State start = Saved();
        (PhaseMap timing, double unslowed, bool dipped) = Settle(meanRate, dips: true, double.PositiveInfinity, cancellation);
        if (!dipped || timing.Duration <= CheapDips * unslowed)
        {
            return timing;
        }

        // Under a low limit a dip's own slopes break it anew, round after round. Gentler accelerations may then cost less.
        State kept = Saved();
        Restore(start);
        double longest = timing.Duration / CheapDips;
        PhaseMap gentler = Settle(meanRate, dips: false, longest, cancellation).Timing;
        if (gentler.Duration < longest)
        {
            return gentler;
        }

        Restore(kept);
        return timing;
    }

    /// <summary>Lowers the limits until a clock keeps them.</summary>
    /// <param name="meanRate">As for <see cref="Solve"/>.</param>
    /// <param name="dips">Whether a breach of the effort's rate makes the clock dip, or else lowers the effort's limit.</param>
    /// <param name="longest">A clock that takes this long [s] ends the search. It is not checked, and must not be used.</param>
    /// <param name="cancellation">Ends it with an exception.</param>
    /// <returns>The last clock, the duration of the first one [s], and whether a dip was made.</returns>
    private (PhaseMap Timing, double First, bool Dipped) Settle(
        double meanRate, bool dips, double longest, CancellationToken cancellation)
    {
        bool[] isNear = new bool[_rates.Length];
        double first = 0;
        bool dipped = false;
        for (int round = 1; ; round++)
        {
            cancellation.ThrowIfCancellationRequested();
            _step = Math.Min(Math.Max(_smoothing, _times[^1] / MostSteps), _times[^1] / FewestSteps);
            Solve(meanRate);
            PhaseMap timing = Smoothed();
            first = round == 1 ? timing.Duration : first;
            double margin = 1 - 0.002 * round;
            bool Breaks(bool everywhere) => Tighten(timing, margin, dips, isNear, everywhere, ref dipped);
            if (timing.Duration >= longest || !(Breaks(everywhere: false) || Breaks(everywhere: true)))
            {
                return (timing, first, dipped);
            }

            if (round == Rounds)
            {
                while (_limits.StretchForUses(_tube.With("", timing: timing)) is > 1 and double stretch)
                {
                    cancellation.ThrowIfCancellationRequested();
                    timing = timing.Stretched(1.001 * stretch);
                }

                return (timing, first, dipped);
            }
        }
    }

    private State Saved() => new([.. _reach.MostRate], [.. _reach.ForceFraction], _rates, _times, _step);

    private void Restore(State state)
    {
        state.MostRate.CopyTo(_reach.MostRate, 0);
        state.ForceFraction.CopyTo(_reach.ForceFraction, 0);
        (_rates, _times, _step) = (state.Rates, state.Times, state.Step);
    }

    private void CapRate(Func<double, double> mostAtTime)
    {
        for (int node = 0; node < _reach.Nodes.Length; node++)
        {
            _reach.MostRate[node] = Math.Min(_reach.MostRate[node], mostAtTime(_reach.Nodes[node]));
        }
    }

    /// <summary>
    /// Nothing says how fast a gripper can close, so where a channel switches the clock runs no faster than it did.
    /// </summary>
    private ImmutableArray<string> KeepPaceOfChannels()
    {
        // The fingers go on closing after a command has stepped, for as long as the tool was shown to wait.
        const double Closing = 0.5;
        Grasp[] grasps = Grasps.Of(_tube);
        (double From, double To)[] waits = [.. grasps.Select(grasp => (grasp.Phase,
            Math.Max(grasp.To, _tube.Timing.At(_tube.Timing.TimeOf(grasp.Phase) + Closing).Phase)))];
        List<string> kept = [];
        for (int channel = 0; channel < _tube.ChannelNames.Length; channel++)
        {
            Spline values = _tube.Channels!.Values;
            (double low, double high) = values.Bounds(channel, 0, 0, 1);
            bool Switches(double time) => Math.Abs(values.At(time / _tube.Duration, channel).Slope) > 4 * (high - low) + 1e-9
                || (grasps.Length > 0 && grasps[0].Channel == channel
                    && waits.Any(wait => time >= wait.From * _tube.Duration && time <= wait.To * _tube.Duration));
            if (_reach.Nodes.Any(Switches))
            {
                kept.Add(_tube.ChannelNames[channel]);
                CapRate(time => Switches(time) ? 1 : double.PositiveInfinity);
            }
        }

        return [.. kept];
    }

    /// <param name="meanRate">In one step of the smoothing the rate may change by this, and by a quarter of itself.</param>
    private void Solve(double meanRate)
    {
        double[] nodes = _reach.Nodes;
        _rates = double.IsFinite(meanRate)
            ? _reach.Solve(_fromRest, _toRest, meanRate / _step, 0.25 / _step)
            : _reach.Solve(_fromRest, _toRest, _tube.Duration / (_smoothing * _smoothing), 0);
        _times = new double[nodes.Length];
        for (int node = 1; node < nodes.Length; node++)
        {
            _times[node] = _times[node - 1] + 2 * (nodes[node] - nodes[node - 1]) / (_rates[node] + _rates[node - 1]);
        }
    }

    private PhaseMap Smoothed()
    {
        int steps = (int)Math.Ceiling(_times[^1] / _step), node = 0;
        double[] phases = new double[steps + 1];
        for (int step = 1; step < steps; step++)
        {
            double time = _times[^1] * step / steps;
            while (_times[node + 1] < time)
            {
                node++;
            }

            double since = time - _times[node], gain = (_rates[node + 1] - _rates[node]) / (_times[node + 1] - _times[node]);
            double phase = _tube.Timing.At(_reach.Nodes[node] + since * (_rates[node] + since * gain / 2)).Phase;
            phases[step] = Math.Max(phase, phases[step - 1]);
        }

        phases[steps] = 1;
        return PhaseMapBuilder.Through(phases, _times[^1] / steps, _fromRest, _toRest);
    }

    /// <summary>Lowers the limits around every place where a clock breaks them. False if it breaks none.</summary>
    /// <param name="timing">The clock.</param>
    /// <param name="margin">A factor on each lowered limit.</param>
    /// <param name="dips">As for <see cref="Settle"/>.</param>
    /// <param name="isNear">The nodes about which some clock came near a limit. This one's are added.</param>
    /// <param name="everywhere">Whether to look at the whole clock, or only about those nodes.</param>
    /// <param name="dipped">Becomes true if a dip is made.</param>
    private bool Tighten(PhaseMap timing, double margin, bool dips, bool[] isNear, bool everywhere, ref bool dipped)
    {
        double[] slower = new double[_rates.Length], force = new double[_rates.Length];
        bool broken = false;
        int reached = 0;
        bool IsNear(double from, double to)
        {
            while (reached + 1 < _times.Length && _times[reached] < from - Delay)
            {
                reached++;
            }

            int node = reached;
            while (!isNear[node] && node + 1 < _times.Length && _times[node] < to - Delay)
            {
                node++;
            }

            return isNear[node];
        }

        foreach (LimitUse use in _limits.Uses(_tube.With("", timing: timing), everywhere ? null : IsNear))
        {
            if (everywhere && (use.Speed > Near || use.Force > Near))
            {
                (int first, int last) = SpanOfNodes(use.Time - 4 * _step, use.Time + 4 * _step);
                isNear.AsSpan(first..(last + 1)).Fill(true);
            }

            if (!(use.Speed > 1 || use.Force > 1))
            {
                continue;
            }

            broken = true;
            (int from, int to) = SpanOfNodes(use.Time - 2 * _step, use.Time + 2 * _step);
            for (int node = from; node <= to; node++)
            {
                slower[node] = use.Speed > 1 ? Math.Max(slower[node], use.Speed / margin) : slower[node];
                force[node] = Math.Max(force[node], dips ? use.Effort : use.Force);
            }

            if (dips && use.EffortRate > 1)
            {
                dipped = true;
                Dip(use.Time, Deeper * Math.Cbrt(use.EffortRate) / margin, slower);
            }
        }

        for (int node = 0; node < _rates.Length; node++)
        {
            if (slower[node] > 1 && _rates[node] > 0)
            {
                _reach.MostRate[node] = _rates[node] / slower[node];
            }

            if (force[node] > 1)
            {
                _reach.ForceFraction[node] *= margin / Math.Min(force[node], 1.5);
            }
        }

        return broken;
    }

    /// <summary>
    /// Slows the clock by a factor at a time, and smoothly less about it. The reachability analysis knows no limit on the
    /// effort's rate, and a sudden step of the clock's rate would break that limit anew.
    /// </summary>
    private void Dip(double time, double factor, double[] slower)
    {
        double reach = Math.Max(LeastDip, _step / 2);
        (int first, int last) = SpanOfNodes(time - reach, time + reach);
        for (int node = first; node <= last; node++)
        {
            // The nearest nodes count as at the time, however far apart the nodes are.
            double before = _times[Math.Max(node - 1, 0)] + Delay, after = _times[Math.Min(node + 1, _times.Length - 1)] + Delay;
            double away = time >= before && time <= after ? 0 : Math.Abs(_times[node] + Delay - time);
            slower[node] = Math.Max(slower[node], 1 + (factor - 1) * Polynomial.Ease(1 - away / reach));
        }
    }

    /// <summary>
    /// The nodes that the last plan passed between two times of its smoothed clock, and one more on either side.
    /// </summary>
    private IEnumerable<int> NodesBetween(double from, double to)
    {
        (int first, int last) = SpanOfNodes(from, to);
        return Enumerable.Range(first, last - first + 1);
    }

    private (int First, int Last) SpanOfNodes(double from, double to)
    {
        int Find(double time) => Array.BinarySearch(_times, time - Delay) is int index && index < 0 ? ~index : index;
        return (Math.Max(0, Find(from) - 1), Math.Min(_times.Length - 1, Find(to)));
    }

    /// <summary>The limits as they have been lowered, and the last plan.</summary>
    private sealed record State(double[] MostRate, double[] ForceFraction, double[] Rates, double[] Times, double Step);
}
