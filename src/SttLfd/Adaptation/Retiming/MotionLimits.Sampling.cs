using System.Collections.Concurrent;
using SttLfd.Numerics;
using SttLfd.Tubes;

namespace SttLfd.Adaptation;

/// <summary>
/// The fractions of what is allowed that a motion uses at a time. That of speed falls with the clock's rate, that of effort and
/// acceleration about with the square, and that of the effort's rate about with the cube.
/// </summary>
internal readonly record struct LimitUse(double Time, double Speed, double Effort, double EffortRate)
{
    public double Force => Math.Max(Effort, EffortRate);
}

// A whole motion is sampled on all cores, each with a workspace of its own. The results do not depend on their number.
internal sealed partial class MotionLimits
{
    private const int PiecesPerJob = 24, TimesPerJob = 128;

    private readonly ConcurrentStack<MotionLimits> _idle = [];

    /// <summary>Samples a tube several times in every piece of its clock and of its path.</summary>
    /// <param name="tube">The motion.</param>
    /// <param name="isWanted">Whether to sample the piece of the clock between two times; null for all.</param>
    public IEnumerable<LimitUse> Uses(Tube tube, Func<double, double, bool>? isWanted = null)
    {
        List<(int First, int Last)> jobs = Jobs(tube, isWanted);
        var uses = new LimitUse[jobs.Count][];
        InParallel(jobs.Count, (own, job) => uses[job] = own.UsesBetween(tube, jobs[job].First, jobs[job].Last));
        return uses.SelectMany(part => part);
    }

    /// <summary>Whether no use is above 1. It looks no further once one is.</summary>
    public bool AreKeptBy(Tube tube)
    {
        List<(int First, int Last)> jobs = Jobs(tube, null);
        bool kept = true;
        InParallel(jobs.Count, (own, job) =>
        {
            if (kept && !own.UsesBetween(tube, jobs[job].First, jobs[job].Last).All(use => use is { Speed: <= 1, Force: <= 1 }))
            {
                kept = false;
            }
        });
        return kept;
    }

    /// <summary>Calls for each of some times with a workspace, the time's index, and the tube there.</summary>
    public void AtEach(Tube tube, IReadOnlyList<double> times, Action<MotionLimits, int, TubePoint> visit) =>
        InParallel((times.Count + TimesPerJob - 1) / TimesPerJob, (own, job) =>
        {
            var point = new TubePoint(tube.Axes);
            for (int index = job * TimesPerJob; index < Math.Min((job + 1) * TimesPerJob, times.Count); index++)
            {
                tube.Evaluate(times[index], point);
                visit(own, index, point);
            }
        });

    /// <summary>Runs of wanted pieces, each from one knot of the clock to another.</summary>
    private static List<(int First, int Last)> Jobs(Tube tube, Func<double, double, bool>? isWanted)
    {
        List<(int First, int Last)> jobs = [];
        ReadOnlySpan<double> knots = tube.Timing.Phase.Knots;
        for (int knot = 1; knot < knots.Length; knot++)
        {
            if (isWanted?.Invoke(knots[knot - 1], knots[knot]) == false)
            {
                continue;
            }

            if (jobs is [.., var open] && open.Last == knot - 1 && open.Last - open.First < PiecesPerJob)
            {
                jobs[^1] = (open.First, knot);
            }
            else
            {
                jobs.Add((knot - 1, knot));
            }
        }

        return jobs;
    }

    private void InParallel(int jobs, Action<MotionLimits, int> work) => new ParallelLoop(0, default).For(jobs, job =>
    {
        if (!_idle.TryPop(out MotionLimits? own))
        {
            own = (MotionLimits)MemberwiseClone();
            own._loads = _newLoads();
        }

        work(own, job);
        _idle.Push(own);
    });

    /// <summary>The first knot belongs to the piece before. It is sampled here for the effort's rate at the next time.</summary>
    private LimitUse[] UsesBetween(Tube tube, int first, int last)
    {
        List<double> times = SampleTimes.Between(tube, first, last, 2000, 8);
        var point = new TubePoint(Axes);
        double[] effort = new double[Axes], taken = new double[_loads.Length * Axes];
        var uses = new LimitUse[times.Count];
        double previous = double.NegativeInfinity;
        for (int index = 0; index < uses.Length; index++)
        {
            double time = times[index];
            tube.Evaluate(time, point);
            (double most, double change) = ForceUse(point, effort, taken);
            uses[index] = new LimitUse(time, SpeedUse(point), most, change / (time - previous) / EffortRate);
            previous = time;
        }

        return first == 0 ? uses : uses[1..];
    }
}
