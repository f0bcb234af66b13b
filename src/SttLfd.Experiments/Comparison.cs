using SttLfd.Baselines;
using SttLfd.Control;
using SttLfd.Feasibility;
using SttLfd.Numerics;
using SttLfd.Robots;
using SttLfd.Simulation;

namespace SttLfd.Experiments;

/// <summary>One row's trials under one load.</summary>
/// <param name="Scores">One for each trial; none where the method could not run, or there is no such load.</param>
/// <param name="Track">The tool's track in the first trial.</param>
internal sealed record TrialSet(Score[] Scores, Vec3[] Track)
{
    public static TrialSet None { get; } = new([], []);

    public MeanAndDeviation Of(Func<Score, double> figure) => MeanAndDeviation.Of(Scores, figure);
}

/// <summary>How one method did, without and with the payload. Step times are in ms.</summary>
internal sealed record MethodResult(
    ComparedMethod Method, TrialSet Nominal, TrialSet Loaded, MeanAndDeviation StepTime, MeanAndDeviation LoadedStepTime,
    double UnpreparedStepTime, string Note)
{
    public string Name => Method.Name;

    /// <summary>The name without its variant, such as a law or "tuned". A user's method has no variants.</summary>
    public string Family => Method.IsOwn ? Name : Name.Split(' ')[0];

    public bool IsOurs => !Method.IsOwn && Family == ComparedMethods.Ours;
}

/// <summary>
/// Our laws beside the baselines: the same demonstrations, loop, limits, start and seeds, and no method knows the load.
/// </summary>
/// <param name="Spec">The first row's controller.</param>
/// <param name="Payload">The load of the loaded trials [kg]; 0 if there are none.</param>
/// <param name="TrialCount">The trials behind each result.</param>
/// <param name="Results">The rows: our laws, the PD, and the baselines.</param>
/// <param name="Warnings">Those of tuning the first row.</param>
internal sealed record Comparison(
    ControllerSpec Spec, double Payload, int TrialCount, MethodResult[] Results, ImmutableArray<string> Warnings)
{
    private const int TrackPoints = 600;

    public MethodResult this[string name] => Results.First(result => result.Name == name);

    /// <param name="learned">The tube and its demonstrations.</param>
    /// <param name="robot">The robot.</param>
    /// <param name="options">
    /// Its payload and disturbance are what the runs meet. Gains set by hand are for its law, which comes first.
    /// </param>
    /// <param name="recipes">The baselines.</param>
    /// <param name="setup">The plant, the trials and the seed.</param>
    /// <param name="progress">Starts the display of one stage's progress.</param>
    /// <param name="own">A user's methods, whose rows come last.</param>
    public static Comparison Of(
        TimedLearning learned, Robot robot, TuneOptions options, BaselineRecipe[] recipes, ExperimentSetup setup,
        Func<string, IProgress<double>>? progress = null, IReadOnlyList<IMethod>? own = null)
    {
        double payload = Require.NotNegative(options.Payload, $"The payload ({Param.Payload})");
        var nominal = new Scenario { Disturbance = options.Disturbance };

        // The softest gains are only defined by what they must withstand.
        options = options.Gentle ? options : options with { Payload = 0, Disturbance = [0] };
        TuneResult first = Tuner.Tune(learned.Tube, robot, options, null, setup.Cancellation);
        Tubes.Tube tube = first.Spec.Tube;
        robot = first.Spec.Robot;
        options = options with { Adjust = null };
        IEnumerable<ControllerSpec> others = Enum.GetValues<ControlLaw>().Where(law => law != options.Law)
            .Select(law => Tuner.Tune(tube, robot, options with { Law = law }, null, setup.Cancellation).Spec);
        List<ComparedMethod> methods =
            [.. others.Prepend(first.Spec).Select(spec => ComparedMethods.Law(spec, learned.Seconds)),
                ComparedMethods.Pd(tube, robot, options)];

        // A plant that refuses this robot says so before the long training, which starts with the slowest.
        setup.Run(first.Spec, nominal, 0);
        TrainingSet training = learned.TrainingSetFor(robot);
        methods.AddRange(setup
            .Each(recipes.Length, index => ComparedMethods.Baseline(recipes[^(index + 1)], training, tube, robot, nominal, setup),
                progress?.Invoke("training and tuning"))
            .Reverse().SelectMany(rows => rows));
        foreach (IMethod method in own ?? [])
        {
            if (string.IsNullOrWhiteSpace(method.Name) || methods.Any(compared => compared.Name == method.Name))
            {
                throw new InputException($"Every method needs a name of its own, but '{method.Name}' is empty or is used twice.");
            }

            methods.Add(ComparedMethods.Own(method, learned, first.Spec));
        }

        var mechanics = new Mechanics(robot);
        Vec3[] mean = [.. Enumerable.Range(0, training.Points).Select(point => mechanics.ToolAt(training.Mean(point)))];
        Scenario[] loads = payload > 0 ? [nominal, nominal with { Payload = payload }] : [nominal];
        Trial[][] trials = [.. setup.Each(methods.Count * loads.Length * setup.Trials, job =>
        {
            (int cell, int trial) = Math.DivRem(job, setup.Trials);
            return Try(methods[cell / loads.Length], first.Spec, loads[cell % loads.Length], trial, mean, setup);
        }, progress?.Invoke("running trials")).Chunk(setup.Trials)];

        // Steps are timed last and one at a time, when nothing else is running.
        IProgress<double>? timing = progress?.Invoke("timing steps");
        MethodResult[] results = [.. methods.Select((compared, row) =>
        {
            setup.Cancellation.ThrowIfCancellationRequested();
            timing?.Report((row + 1.0) / methods.Count);
            return Summarize(compared, trials[(row * loads.Length)..((row + 1) * loads.Length)]);
        })];
        return new Comparison(first.Spec, payload, setup.Trials, results, first.Warnings);
    }

    private static Trial Try(ComparedMethod compared, ControllerSpec spec, Scenario scenario, int trial, Vec3[] mean,
        ExperimentSetup setup)
    {
        try
        {
            if (compared.Policy is null)
            {
                return new Trial(null, null, null);
            }

            Run run = setup.Run(
                spec.Tube, spec.Robot, ComparedMethod.WithTimeFor(compared.Clocked, scenario, spec.Tube.Duration),
                compared.Policy(), trial);
            Score score = Score.Of(run, mean);
            return new Trial(score, trial == 0 ? run : null,
                double.IsNaN(score.PathError) ? "It broke off, or its state was no longer finite." : null);
        }
        catch (ArithmeticException error)
        {
            return new Trial(null, null, error.Message);
        }
    }

    private static MethodResult Summarize(ComparedMethod compared, Trial[][] loads)
    {
        static TrialSet Gathered(Trial[] trials) => trials.Any(trial => trial.Score is null) ? TrialSet.None : new TrialSet(
            [.. trials.Select(trial => trial.Score!)],
            [.. trials[0].Run!.ToolPath(Math.Max(1, trials[0].Run!.Steps / TrackPoints)).Select(at => at.Tool)]);
        string[] faults = [.. loads.SelectMany(trials => trials).Select(trial => trial.Fault).OfType<string>()];
        Run? Replayed(int load) => load < loads.Length && loads[load][0].Fault is null ? loads[load][0].Run : null;
        return new MethodResult(
            compared, Gathered(loads[0]), loads.Length > 1 ? Gathered(loads[1]) : TrialSet.None,
            ComparedMethod.StepTime(compared.Policy, Replayed(0), loads[0].Length),
            ComparedMethod.StepTime(compared.Policy, Replayed(1), loads[0].Length),
            ComparedMethod.StepTime(compared.Unprepared, Replayed(0), 1).Mean,
            faults.Length == 0 ? compared.Note
                : $"{compared.Note} Failed in {Text.Count(faults.Length, "trial")}. {faults[0]}".TrimStart());
    }

    private sealed record Trial(Score? Score, Run? Run, string? Fault);
}
