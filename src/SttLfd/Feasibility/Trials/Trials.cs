using SttLfd.Control;
using SttLfd.Numerics;
using SttLfd.Robots;
using SttLfd.Simulation;

namespace SttLfd.Feasibility;

/// <summary>The results of simulated runs under a controller's declared payload and disturbance.</summary>
internal sealed class Trials
{
    /// <summary>However few are asked for, this many are run: fewer would pass what these fail.</summary>
    public const int Fewest = TrialPlan.Fixed + WorstCaseSearch.Finds;

    private Trials(ControllerSpec spec, TrialPlan worst)
    {
        Tube = new(spec.Tube);
        Speed = new(spec.JointTube);
        Position = new(spec.JointTube);
        Hold = new(spec.Tube);
        Worst = worst;
    }

    /// <summary>Of the trials that failed, or else of all, the one that strayed farthest.</summary>
    public TrialPlan Worst { get; }

    /// <summary>The trials that a little more of everything would be likeliest to fail.</summary>
    public ImmutableArray<TrialPlan> Hardest { get; private set; } = [];

    /// <summary>Distance from the centre, in half-widths, until the tube's end.</summary>
    public WorstMargins Tube { get; }

    public WorstMargins Speed { get; }

    public WorstMargins Position { get; }

    /// <summary>Distance from the centre after the tube's end.</summary>
    public WorstMargins Hold { get; }

    public int Count { get; private set; } = 1;

    /// <summary>The trials that left the tube, broke a limit or did not finish.</summary>
    public ImmutableArray<TrialPlan> Failed { get; private set; } = [];

    /// <summary>Where the worst trial left the tube.</summary>
    public TubeExit? Exit { get; private set; }

    public Condition Strays => Tube.As("trial_tube", "The largest distance from the centre in any trial, in half-widths");

    public Condition Speeds => Speed.As("trial_speed", "The largest speed in any trial, against the speed limit");

    public Condition Positions =>
        Position.As("trial_position", "The farthest from the middle of the joint's range in any trial, against half that range");

    /// <summary>
    /// The fixed trials, then the worst that a search finds, and then seeded ones up to the number asked for. Where a proof has
    /// bounded the worst case, there is no search. Whoever observes them is shown each one stretch by stretch, from any thread.
    /// </summary>
    public static Trials Run(
        Assumptions assumed, Action<double>? progress, CancellationToken cancellation, Action<Run>? observe = null,
        Func<bool>? isProved = null)
    {
        var rig = new TrialRunner(assumed);
        int count = Math.Max(assumed.Options.Trials, Fewest);

        // The search counts as the trials that take as many steps, up to as many as there are.
        double steps = assumed.Spec.Tube.Duration * assumed.Spec.Robot.ControlRate;
        int ofSearch = (int)Math.Clamp(WorstCaseSearch.UsualSteps / steps, 1, Fewest);
        var fractions = new SharedProgress(count + ofSearch, progress);
        void Searched(double fraction)
        {
            for (int job = count; job < count + ofSearch; job++)
            {
                fractions.Report(job, fraction);
            }
        }

        Trials[] RunEach(int from, IEnumerable<TrialPlan> plans) =>
            Each(rig, [.. plans], cancellation, (index, fraction) => fractions.Report(from + index, fraction), observe);
        Trials[] first = RunEach(0, Enumerable.Range(0, TrialPlan.Fixed).Select(rig.Numbered));
        TrialPlan[] hunted = Array.Exists(first, trial => !trial.Failed.IsEmpty) || isProved?.Invoke() == true
            ? [] : WorstCaseSearch.After(rig, first, cancellation, Searched);
        Searched(1);
        int next = first.Length + hunted.Length;
        Trials[] rest = RunEach(first.Length, [.. hunted, .. Enumerable.Range(next, count - next).Select(rig.Numbered)]);
        Trials all = Together(assumed.Spec, [.. first, .. rest]);
        all.Hardest = [.. hunted.Take(1).Append(all.Worst).Append(first[0].Worst).Distinct()];
        return all;
    }

    /// <summary>Only the first of the fixed trials: a quick look, on which no verdict rests.</summary>
    public static Trials First(Assumptions assumed, int count, CancellationToken cancellation) =>
        Of(assumed, [.. Enumerable.Range(0, count).Select(new TrialRunner(assumed).Numbered)], cancellation);

    public static Trials Of(Assumptions assumed, TrialPlan[] plans, CancellationToken cancellation) =>
        Together(assumed.Spec, Each(new TrialRunner(assumed), plans, cancellation));

    /// <summary>A run with the full load that leads in from twenty half-widths away; or else why there is none.</summary>
    public static (Trials? Trial, string? WhyNot) WithLeadIn(Assumptions assumed, CancellationToken cancellation)
    {
        if (assumed.Plan.HasLeadIn)
        {
            // Every trial leads in.
            return default;
        }

        try
        {
            assumed = assumed.WithUsualLeadIn();
        }
        catch (InputException refusal)
        {
            return (null, refusal.Message);
        }

        double lasts = assumed.Plan.LeadInDuration;
        var rig = new TrialRunner(assumed);
        TrialPlan outward = rig.Numbered(0).Pushing(axis => new(SignStrategy.Pump, axis, Math.PI / 2));
        return assumed.HasLongLeadIn
            ? (null, $"It would take {Text.Brief(lasts)} s.")
            : (Each(rig, [outward], cancellation)[0], null);
    }

    private static Trials[] Each(
        TrialRunner rig, TrialPlan[] plans, CancellationToken cancellation, Action<int, double>? progress = null,
        Action<Run>? observe = null)
    {
        var each = new Trials[plans.Length];
        new ParallelLoop(0, cancellation).For(plans.Length, index =>
        {
            Trials trial = each[index] = new Trials(rig.Assumed.Spec, plans[index]);
            void Watch(Run stretch)
            {
                trial.Judge(stretch, rig.Assumed.Spec.Robot);
                observe?.Invoke(stretch);
            }

            Run run = rig.Run(plans[index], cancellation, fraction => progress?.Invoke(index, fraction), Watch);
            trial.Exit = trial.Tube.Holds ? null : run.Exit;
            trial.Failed = run.Finished && trial.Tube.Holds && trial.Speed.Holds && trial.Position.Holds ? [] : [plans[index]];
            progress?.Invoke(index, 1);
        });
        return each;
    }

    private static Trials Together(ControllerSpec spec, Trials[] each)
    {
        Trials worst = each.MaxBy(trial => (!trial.Failed.IsEmpty, trial.Tube.Needed.Max()))!;
        var all = new Trials(spec, worst.Worst)
        {
            Count = each.Length,
            Failed = [.. each.SelectMany(trial => trial.Failed)],
            Exit = worst.Exit,
        };
        foreach (Trials trial in each)
        {
            all.Tube.Add(trial.Tube);
            all.Speed.Add(trial.Speed);
            all.Position.Add(trial.Position);
            all.Hold.Add(trial.Hold);
        }

        return all;
    }

    private void Judge(Run run, Robot robot)
    {
        foreach ((int axis, int step) in WorstSteps.InTube(run))
        {
            double time = run.TubeTime(step);
            double error = Math.Abs(run.InTube(step)[axis] - run.Center(step)[axis]) / run.HalfWidth(step)[axis];
            (time > run.Tube.Duration ? Hold : Tube).Add(axis, error, 1, time);
        }

        foreach ((int axis, int step) in WorstSteps.AgainstLimits(run, robot))
        {
            double time = run.TubeTime(step), position = run.Position(step)[axis], velocity = run.Velocity(step)[axis];
            Speed.Add(axis, Math.Abs(velocity), robot.SpeedLimitAt(axis, position, velocity), time);
            CenterDemands.AddPosition(Position, robot, axis, position, position, time);
        }
    }
}
