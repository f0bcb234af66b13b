using SttLfd.Control;
using SttLfd.Numerics;
using SttLfd.Robots;

namespace SttLfd.Feasibility;

/// <summary>
/// Looks for the worst case. Where the fixed trials came nearest to failing, it tries resonances and reversals, and then changes
/// the worst plan bit by bit for as long as that makes it worse.
/// </summary>
internal sealed class WorstCaseSearch
{
    /// <summary>The plans that a search gives.</summary>
    public const int Finds = 2;

    /// <summary>About how many steps of a whole trial take as long as a search.</summary>
    public const int UsualSteps = 100_000;

    private const int Spots = 3;

    // A round tries this many plans at a spot, or as many as fit into this many steps.
    private const int TriesPerRound = 150, LeastTries = 8, StepsPerRound = 40_000;

    // A spot is given up after one round without progress; once this fraction of its room is taken, after this many, of
    // this many times the steps.
    private const double Near = 0.65;
    private const int Patience = 3, NearEffort = 3;

    // A plan that takes this fraction of the room will fail as a whole trial too, which settles the verdict.
    private const double Settled = 1.2;

    // A spot of which no trial took this fraction is skipped, unless it is the worst.
    private const double Far = 0.15;

    // A spot gets a round for each of these fractions of its room that the worst plan so far takes.
    private static readonly double[] Nearness = [0.15, 0.3, 0.45, 0.6, 0.7, 0.8, 0.85, 0.9, 0.93, 0.96];

    private readonly TrialWindow _spot;
    private readonly TrialPlanGenerator _plans;
    private readonly CancellationToken _cancellation;
    private TrialPlan _worst;
    private double _taken, _worstAt;
    private int _idleRounds;

    private WorstCaseSearch(TrialRunner rig, Lead lead, int stream, CancellationToken cancellation)
    {
        _spot = new TrialWindow(rig, lead.Joint, lead.Time, lead.OfLimits);
        _cancellation = cancellation;
        _plans = new TrialPlanGenerator(rig, _spot, new SeededRandom(rig.Assumed.Options.Seed, int.MinValue + stream));
        _worst = lead.Plan;
        _taken = double.NegativeInfinity;
        Try(lead.Plan);
    }

    private bool IsPromising => _idleRounds < (_taken < Near ? 1 : Patience);

    private int Tries => Math.Clamp((_taken < Near ? 1 : NearEffort) * StepsPerRound / _spot.Steps, LeastTries, TriesPerRound);

    /// <summary>The worst plans that were found, worst first; none if the assumptions leave nothing to choose.</summary>
    public static TrialPlan[] After(
        TrialRunner rig, Trials[] trials, CancellationToken cancellation, Action<double>? progress = null)
    {
        Assumptions assumed = rig.Assumed;
        if (assumed is { PositionNoise: 0, VelocityNoise: 0, Spec.Terms.HasStart: false } && assumed.Disturbance.Max() == 0)
        {
            return [];
        }

        List<Lead> leads = LeadsOf(rig, trials);
        var searches = new WorstCaseSearch[leads.Count];
        var parallel = new ParallelLoop(0, cancellation);

        // A round of climbing takes about half as long as the beginning at a spot.
        var fractions = new SharedProgress(searches.Length + Nearness.Length / 2, progress);
        parallel.For(searches.Length, index =>
        {
            (searches[index] = new WorstCaseSearch(rig, leads[index], index, cancellation)).Begin();
            fractions.Report(index, 1);
        });
        foreach ((int round, double nearness) in
            Nearness.TakeWhile(_ => searches.Max(hunt => hunt._taken) < Settled).Index())
        {
            WorstCaseSearch[] near = [.. searches.Where(hunt => hunt._taken >= nearness && hunt.IsPromising)
                .OrderByDescending(hunt => hunt._taken).Take(Finds)];
            parallel.For(near.Length, index => near[index].Climb());
            fractions.Report(searches.Length + round / 2, round % 2 == 0 ? 0.5 : 1);
        }

        return [.. searches.OrderByDescending(hunt => hunt._taken).Take(Finds).Select(hunt => hunt._worst)];
    }

    /// <summary>
    /// Where the trials took most of the tube, apart from each other; where least effort is to spare; where they came nearest to
    /// a limit; and a declared start.
    /// </summary>
    private static List<Lead> LeadsOf(TrialRunner rig, Trials[] trials)
    {
        ControllerSpec spec = rig.Assumed.Spec;
        int mostOnAxis = spec.FollowsTool || spec.Robot.Axes == 1 ? Spots : 2;
        List<Lead> leads = [];
        void Add(Lead lead)
        {
            double near = 5 * rig.ResponseTimes[lead.Joint ?? 0];
            if (!leads.Exists(other => other.Joint == lead.Joint && Math.Abs(other.Time - lead.Time) < near))
            {
                leads.Add(lead);
            }
        }

        Lead[] all = [.. trials.SelectMany(trial => LeadsOf(spec, trial)).OrderByDescending(lead => lead.Taken)];
        bool IsWanted(Lead lead) => leads.Count == 0
            || (lead.Taken > Far && leads.Count < Spots && leads.Count(other => other.Joint == lead.Joint) < mostOnAxis);
        foreach (Lead lead in all.Where(lead => !lead.OfLimits && IsWanted(lead)))
        {
            Add(lead);
        }

        Margin weakest = new CenterDemands(spec, samples: 200).Effort.Least;
        Add(leads[0] with { Joint = spec.FollowsTool ? null : spec.JointTube.Space.IndexOf(weakest.Axis), Time = weakest.Time });
        leads.AddRange(all.Where(lead => lead is { OfLimits: true, Taken: > Far }).Take(1));
        return spec.Terms.HasStart ? [.. leads, leads[0] with { Joint = null, Time = 0 }] : leads;
    }

    private static IEnumerable<Lead> LeadsOf(ControllerSpec spec, Trials trial)
    {
        Lead At(int axis, Margin margin, double taken, bool ofLimits = true) =>
            new(trial.Worst, spec.FollowsTool ? null : axis, Math.Max(margin.Time, 0), taken, ofLimits);
        foreach ((int axis, Margin margin) in trial.Strays.Margins.Index())
        {
            yield return At(axis, margin, margin.Needed, ofLimits: false);
        }

        foreach ((int axis, Margin speed) in trial.Speeds.Margins.Index().Where(_ => spec.Robot.Command != CommandKind.Position))
        {
            double center = Math.Abs(spec.JointTube.At(speed.Time).Velocity[axis]);
            yield return At(axis, speed, TrialWindow.Taken(speed.Needed, center, speed.Allowed));
        }

        // The trial's largest tracking error stands in for how far beyond the centre the joint was.
        foreach ((int axis, Margin far) in trial.Positions.Margins.Index())
        {
            double stray = trial.Tube.Needed.Max() * spec.JointTube.At(far.Time).HalfWidth[axis];
            yield return At(axis, far, TrialWindow.Taken(far.Needed, far.Needed - stray, far.Allowed));
        }
    }

    private void Try(TrialPlan plan)
    {
        _cancellation.ThrowIfCancellationRequested();
        plan = plan with { From = Math.Max(plan.From, _spot.Earliest) };
        (double taken, double time) = _spot.Try(plan);
        if (taken > _taken || (taken == _taken && plan.Pulses.Length <= _worst.Pulses.Length))
        {
            _worst = plan;
            _taken = taken;
            _worstAt = time;
        }
    }

    private void Begin()
    {
        // A rate limit can resonate in a narrow band only, so a stretch that is cheap to try gets many more frequencies.
        foreach (TrialPlan plan in _plans.Usual(_worst).Concat(_plans.Drawn(_worst, Tries * Tries / TriesPerRound + Tries / 2)))
        {
            Try(plan);
        }

        for (int corner = 0; corner < _worst.Corner.Length && _plans.HasStart; corner++)
        {
            Try(_worst.FromOtherSide(corner));
        }
    }

    private void Climb()
    {
        double before = _taken;
        foreach (TrialPlan plan in _plans.Drawn(_worst, Tries / 6))
        {
            Try(plan);
        }

        for (int tried = Tries / 6; tried < Tries; tried++)
        {
            Try(_plans.Changed(_worst, _worstAt));
        }

        // Progress counts against the room that is left.
        _idleRounds = _taken - before < 0.03 * (1 - _taken) ? _idleRounds + 1 : 0;
    }

    /// <summary>A plan, and the place at which it took a fraction of the room.</summary>
    private sealed record Lead(TrialPlan Plan, int? Joint, double Time, double Taken, bool OfLimits);
}
