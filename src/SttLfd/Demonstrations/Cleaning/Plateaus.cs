using System.Runtime.CompilerServices;
using SttLfd.Numerics;

namespace SttLfd.Demonstrations;

/// <summary>One axis of a recording as a staircase: runs of equal values, and the steps between them.</summary>
internal sealed class Plateaus
{
    /// <summary>Steps are coarse from this fraction of the axis's range.</summary>
    public const double CoarseFraction = 0.005;

    private const int Probes = 64, LeastRepeats = 3;

    /// <summary>Fewer steps are a switch, and no motion.</summary>
    private const int LeastSteps = 5;

    /// <summary>A step is a whole number of ticks within this fraction of one, which allows for printed digits.</summary>
    private const double TickTolerance = 0.2;

    /// <summary>Ticks show where most steps are of fewer.</summary>
    private const double FewTicks = 4.5;

    /// <summary>A run this many times as long as the usual one, or as its neighbour, is a true rest.</summary>
    private const double RestRatio = 2.5;

    /// <summary>Held readings are at least this fraction of the samples, and their steps this fraction of the range.</summary>
    private const double HeldFraction = 0.1, HeldStepFraction = 0.002;

    /// <summary>The steps of held readings are over this many times the smallest step.</summary>
    private const double HeldTicks = 2.5;

    /// <summary>Where the steps are rough even without the repeats, it takes this fraction of them to be sure.</summary>
    private const double MostlyHeldFraction = 0.4;

    private static readonly double Uniform = 1 / Math.Sqrt(12);

    private readonly Demonstration _recording;
    private readonly double[] _levels;
    private readonly bool _holds;

    /// <summary>The first sample of each run, and then the number of samples.</summary>
    private readonly int[] _starts;

    private Plateaus(Demonstration recording, int axis, double smallest, bool holds)
    {
        ReadOnlySpan<double> values = recording.Values(axis);
        int runs = 1;
        for (int sample = 1; sample < values.Length; sample++)
        {
            runs += values[sample] != values[sample - 1] ? 1 : 0;
        }

        _recording = recording;
        _holds = holds;
        _starts = new int[runs + 1];
        _levels = new double[runs];
        for (int sample = 0, run = 0; sample < values.Length; sample++)
        {
            if (sample == 0 || values[sample] != values[sample - 1])
            {
                _starts[run] = sample;
                _levels[run++] = values[sample];
            }
        }

        _starts[^1] = values.Length;
        Range = VectorOps.Summarize(_levels).Range;
        int whole = 0, few = 0;
        for (int run = 1; run < runs; run++)
        {
            double ticks = Math.Abs(Step(run)) / smallest;
            whole += Math.Abs(ticks - Math.Round(ticks)) <= TickTolerance ? 1 : 0;
            few += ticks < FewTicks ? 1 : 0;
        }

        Tick = whole >= 0.95 * (runs - 1) && 2 * few >= runs - 1 ? smallest : 0;
    }

    /// <summary>The step of the sensor, if the axis moves by a few of those at a time; else 0.</summary>
    public double Tick { get; }

    private double Range { get; }

    /// <summary>
    /// Whether the value steps away for a sample or two and back, as a reading on the edge between two ticks does.
    /// </summary>
    public bool Flickers =>
        Enumerable.Range(1, Math.Max(0, Count - 2)).Any(run => Length(run) <= 2 && _levels[run - 1] == _levels[run + 1]);

    /// <summary>The usual time between changes [s].</summary>
    public double Period => UniformSeries.Median([.. Enumerable.Range(1, Count - 2).Select(run => Time(run + 1) - Time(run))]);

    /// <summary>
    /// The noise of the readings without their repeats, from the lower quartile of their third differences. That of a normal
    /// variable's size is 0.32 standard deviations.
    /// </summary>
    public double Noise => UniformSeries.Ranked([.. Enumerable.Range(1, Count - 4).Select(Roughness)], (Count - 4) / 4) / 0.32;

    public bool HasEnoughSteps => Count > LeastSteps;

    private int Count => _levels.Length;

    private ReadOnlySpan<double> Times => _recording.Times;

    /// <summary>The staircase of an axis that often repeats a value, and has steps that matter; null for any other.</summary>
    public static Plateaus? Of(Demonstration recording, int axis)
    {
        ReadOnlySpan<double> values = recording.Values(axis);
        int repeats = 0, probes = Math.Min(Probes, values.Length - 1);
        for (int probe = 0; probe < probes; probe++)
        {
            int at = DemonstrationColumns.Probe(probe, probes, values.Length - 1);
            repeats += values[at] == values[at + 1] ? 1 : 0;
        }

        double range = repeats >= LeastRepeats ? VectorOps.Summarize(values).Range : 0;
        if (range == 0 || DemonstrationColumns.LargestStep(values) < HeldStepFraction * range)
        {
            return null;
        }

        double smallest = SmallestStep(values);
        bool coarse = smallest >= CoarseFraction * range;
        bool holds = Holds(values, Math.Max(HeldStepFraction * range, coarse ? 0 : HeldTicks * smallest), range);
        return holds || coarse ? new Plateaus(recording, axis, smallest, holds) : null;
    }

    /// <summary>The smallest change between neighbours; infinite if there is none.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double SmallestStep(ReadOnlySpan<double> values)
    {
        double smallest = double.PositiveInfinity;
        for (int sample = 1; sample < values.Length; sample++)
        {
            double step = Math.Abs(values[sample] - values[sample - 1]);
            smallest = step > 0 && step < smallest ? step : smallest;
        }

        return smallest;
    }

    /// <summary>
    /// Whether the readings are held between updates: the value often stands briefly, and then goes on the same way by a step
    /// far above the smallest, which a slow motion on a fine sensor would not do.
    /// </summary>
    public bool AreHeld()
    {
        if (!_holds || !HasEnoughSteps)
        {
            return false;
        }

        double longest = RestRatio * Period, least = Math.Max(HeldStepFraction * Range, HeldTicks * Tick);
        int holds = 0, repeats = 0, samples = 0;
        for (int run = 1; run < Count - 1; run++)
        {
            if (Math.Min(Math.Abs(Step(run)), Math.Abs(Step(run + 1))) > least && Time(run + 1) - Time(run) <= longest)
            {
                bool held = Length(run) > 1 && Step(run) * Step(run + 1) > 0;
                holds += held ? 1 : 0;
                repeats += held ? Length(run) - 1 : 0;
                samples += Length(run);
            }
        }

        return holds >= LeastSteps - 2 && repeats >= (StepsAreSmooth() ? HeldFraction : MostlyHeldFraction) * samples;
    }

    /// <summary>
    /// Whether the axis often stands between two steps the same way. One that takes a step at every sample does not.
    /// </summary>
    public bool Creeps() => HasEnoughSteps
        && Enumerable.Range(1, Count - 2).Count(run => Length(run) > 1 && Step(run) * Step(run + 1) > 0) >= HeldFraction * Count;

    /// <summary>
    /// The motion through held readings. Each was new at some time within the poll before it was first seen. Also gives the
    /// number of samples for which it is known, since nothing says how the motion went on after the last reading.
    /// </summary>
    public (double[] Values, int Known) ThroughReadings()
    {
        double period = Period, floor = 1e-4 * Range;
        var knots = new NoisySamples();
        for (int run = 0; run < Count; run++)
        {
            double end = run + 1 < Count ? Time(run + 1) - period : Times[^1];
            double start = run == 0 ? Math.Min(Time(0), end) : Time(run);
            double poll = run == 0 ? 0 : start - Times[_starts[run] - 1];
            double step = Math.Max(run > 0 ? Math.Abs(Step(run)) : 0, run + 1 < Count ? Math.Abs(Step(run + 1)) : 0);
            bool rests = end - start > (RestRatio - 1) * period;
            knots.Add(start, _levels[run], floor + Uniform * step * Math.Min(1, poll / period));
            if (rests)
            {
                knots.AddRest(start + period, end, period, period, _levels[run], _ => floor);
            }
        }

        bool endsHeld = Times[^1] - Time(Count - 1) <= (RestRatio - 1) * period;
        return (WithinRests(knots.At(Times), period), endsHeld ? _starts[^2] + 1 : Times.Length);
    }

    /// <summary>The motion through coarse steps. It is known best where it crosses from one tick to the next.</summary>
    public double[] ThroughCrossings(double tick)
    {
        double Crossing(int run)
        {
            if (run == 0)
            {
                return Times[0];
            }

            return run == Count ? Times[^1] : (Time(run) + Times[_starts[run] - 1]) / 2;
        }
        double Stay(int run) => Crossing(run + 1) - Crossing(run);
        var knots = new NoisySamples();
        for (int run = 0; run < Count; run++)
        {
            if (run > 0)
            {
                double poll = Time(run) - Times[_starts[run] - 1], pace = poll / Math.Min(Stay(run - 1), Stay(run));
                knots.Add(Crossing(run), _levels[run] - Step(run) / 2, Uniform * tick * Math.Clamp(pace, 0.25, 1));
            }

            // Within a long stay the motion is near the tick. It takes about as long to get there as it took for the last one.
            double before = run > 0 ? Stay(run - 1) : 0, after = run + 1 < Count ? Stay(run + 1) : 0;
            double start = Crossing(run) + RestRatio * before, end = Crossing(run + 1) - RestRatio * after;
            if (run == 0 || run == Count - 1)
            {
                if (run == 0)
                {
                    end = Math.Max(start, end);
                }
                else
                {
                    start = Math.Min(start, end);
                }
            }

            // Further in it is pinned ever more tightly, or a rest would become a slow drift.
            double Depth(double time) => Math.Min(
                run > 0 ? (time - Crossing(run)) / (RestRatio * before) : double.PositiveInfinity,
                run + 1 < Count ? (Crossing(run + 1) - time) / (RestRatio * after) : double.PositiveInfinity);
            knots.AddRest(
                start, end, run > 0 ? before : after, run + 1 < Count ? after : before, _levels[run],
                time => Uniform * tick / 2 * Math.Clamp(Math.Pow(Depth(time), -6), 0.01, 1));
        }

        return knots.At(Times);
    }

    /// <summary>The third divided difference of four readings, scaled to pass white noise unchanged.</summary>
    private double Roughness(int first)
    {
        int[] runs = [first, first + 1, first + 2, first + 3];
        double[] weights = Array.ConvertAll(
            runs, run => runs.Where(other => other != run).Aggregate(1.0, (weight, other) => weight / (Time(run) - Time(other))));
        return Math.Abs(runs.Zip(weights, (run, weight) => weight * _levels[run]).Sum()) / Math.Sqrt(weights.Sum(w => w * w));
    }

    /// <summary>
    /// A quick look: whether repeated values lie between large steps the same way, and these are a fair part of all large steps.
    /// On a noisy sensor a few do by chance.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static bool Holds(ReadOnlySpan<double> values, double least, double range)
    {
        double last = 0, large = 0, onward = 0, held = 0;
        for (int sample = 2; sample < values.Length; sample++)
        {
            double step = values[sample] - values[sample - 1], size = Math.Abs(step);
            if (size > least)
            {
                bool goesOn = Math.Abs(last) > least && step * last > 0;
                large += size;
                onward += goesOn ? size : 0;
                held += goesOn && values[sample - 1] == values[sample - 2] ? size : 0;
            }

            last = step == 0 ? last : step;
        }

        return held > HeldFraction / 2 * range && 2 * onward > large;
    }

    private bool StepsAreSmooth() =>
        2 * Enumerable.Range(2, Count - 3).Sum(run => Math.Abs(Step(run + 1) - 2 * Step(run) + Step(run - 1)))
        < Enumerable.Range(1, Count - 1).Sum(run => Math.Abs(Step(run)));

    /// <summary>Keeps a curve from swinging past an extreme at which the axis rests, which may be its stop.</summary>
    private double[] WithinRests(double[] values, double period)
    {
        bool RestsAt(double level) =>
            Enumerable.Range(0, Count).Where(run => Math.Abs(_levels[run] - level) < HeldStepFraction * Range)
            .Sum(run => Times[_starts[run + 1] - 1] - Time(run)) > RestRatio * period;
        double low = RestsAt(_levels.Min()) ? _levels.Min() : double.NegativeInfinity;
        double high = RestsAt(_levels.Max()) ? _levels.Max() : double.PositiveInfinity;
        return Array.ConvertAll(values, value => Math.Clamp(value, low, high));
    }

    private int Length(int run) => _starts[run + 1] - _starts[run];

    private double Time(int run) => Times[_starts[run]];

    /// <summary>The step into a run.</summary>
    private double Step(int run) => _levels[run] - _levels[run - 1];
}
