using SttLfd.Baselines;
using SttLfd.Control;
using SttLfd.Demonstrations;
using SttLfd.Feasibility;
using SttLfd.Learning;
using SttLfd.Numerics;
using SttLfd.Robots;
using SttLfd.Simulation;

namespace SttLfd.Experiments;

/// <summary>One condition of one task under one law.</summary>
/// <param name="Condition">The load or disturbance.</param>
/// <param name="Spec">The controller.</param>
/// <param name="Scores">One for each trial.</param>
/// <param name="First">The first trial.</param>
/// <param name="PeakTubeError">The largest of any trial [half-widths].</param>
internal sealed record Case(string Condition, ControllerSpec Spec, Score[] Scores, Run First, double PeakTubeError)
{
    public bool Inside => Array.TrueForAll(Scores, score => score.StayedInside);
}

/// <summary>One of the paper's two tasks under each of its conditions, with one controller for each law.</summary>
internal sealed record Study(string Name, IReadOnlyList<Demonstration> Demonstrations, TimedLearning Learned, Case[] Cases)
{
    public static ImmutableArray<ControlLaw> Laws { get; } = [ControlLaw.Published, ControlLaw.Feedforward, ControlLaw.Adaptive];

    /// <summary>The time of a step under each of <see cref="Laws"/> [ms].</summary>
    public double[] StepTimes { get; } =
        [.. Cases[..Laws.Length].Select(one => ComparedMethod.StepTime(() => new Controller(one.Spec), one.First, 10).Mean)];

    public static Study Of(
        string name, IReadOnlyList<Demonstration> demonstrations, LearnOptions? learning, Robot robot,
        (string Name, Scenario Scenario)[] conditions, ExperimentSetup setup, IProgress<double>? progress)
    {
        // The first time includes compiling the code.
        TimedLearning learned =
            Enumerable.Range(0, 3).Select(_ => TimedLearning.From(demonstrations, learning, true, setup.Cancellation))
            .MinBy(one => one.Seconds)!;
        ControllerSpec[] specs = [.. Laws.Select(law => learned.Tuned(robot, law))];
        return new Study(name, demonstrations, learned, setup.Each(conditions.Length * specs.Length, job =>
        {
            (string condition, Scenario scenario) = conditions[job / specs.Length];
            return Try(condition, specs[job % specs.Length], scenario, setup);
        }, progress));
    }

    public static Case Try(string condition, ControllerSpec spec, Scenario scenario, ExperimentSetup setup)
    {
        Run first = setup.Run(spec, scenario, 0);
        (Score Score, double Peak)[] trials = [.. Enumerable.Range(0, setup.Trials)
            .Select(trial => trial == 0 ? first : setup.Run(spec, scenario, trial))
            .Select(run => (Score.Of(run), run.MaxTubeError))];
        return new Case(condition, spec, [.. trials.Select(trial => trial.Score)], first, trials.Max(trial => trial.Peak));
    }
}

/// <summary>Every experiment of the paper, on generated demonstrations and simulated robots.</summary>
/// <param name="Eight">The base's figure eight.</param>
/// <param name="W">The arm's W.</param>
/// <param name="PaperSpeed">The published law on the W with the paper's v̄, for several funnels.</param>
/// <param name="HoldingTorque">The maximum torque on any joint that 1 kg takes just to hold, along the W [N·m].</param>
/// <param name="Sweeps">The λ study on the figure eight, by law.</param>
/// <param name="Comparison">The table.</param>
internal sealed record Reproduction(
    Study Eight, Study W, Case[] PaperSpeed, double HoldingTorque, Sweep[] Sweeps, Comparison Comparison)
{
    private const string Nominal = "nominal", Kilogram = "1 kg";
    private const int BottleLink = 5;

    /// <summary>The timing slack of the figure eight [s]: 0.4 % of its duration, as the W has by default.</summary>
    private const double EightSlack = 0.352;

    /// <summary>
    /// Another base under the same limits: its drive is stronger, drags more and answers later, and its odometry is noisier.
    /// </summary>
    public static Robot SecondBase { get; } = Robot.Omni() with { Inertia = [0.8], Drag = 0.3, Delay = 2, VelocityNoise = 4e-4 };

    public static Reproduction Of(TrainingSchedule schedule, ExperimentSetup setup,
        Func<string, IProgress<double>>? progress = null)
    {
        Robot arm = Robot.Fr3();
        var bottle = new Scenario { PayloadJoint = arm.Chain!.JointNames[BottleLink] };
        Study eight = Study.Of(
            "Figure eight", GeneratedTasks.FigureEight(setup.Seed), new() { TimingSlack = EightSlack }, Robot.Omni(),
            [(Nominal, new()), ("second base", new() { Robot = SecondBase }), (Kilogram, new() { Payload = 1 }),
                ("jerks of 0.4 N", new() { Push = 0.4 })],
            setup, progress?.Invoke("the figure eight"));
        Study w = Study.Of(
            "W", GeneratedTasks.LetterW(setup.Seed), null, arm,
            [
                (Nominal, new()), (Kilogram, new() { Payload = 1 }),
                ("half-full bottle", bottle with { Payload = 0.5, Extra = () => new Slosh(arm, BottleLink, 0.5) }),
                ("full bottle", bottle with { Payload = 1 }),
                ("jerks of 10 N", new() { Push = 10 }), ("jerks of 25 N", new() { Push = 25 }),
            ],
            setup, progress?.Invoke("the W"));

        ControllerSpec published = w.Cases[0].Spec;
        double[] funnels = [0.1, 0.5, 2];
        Case[] paperSpeed = setup.Each(funnels.Length, index => Study.Try(
            $"v̄ = {Text.Brief(Paper.ArmSpeed)} rad/s, ρ = {Text.Brief(funnels[index])} rad/s",
            published.With(gains: published.Gains with
            {
                ReturnSpeed = [Paper.ArmSpeed],
                FunnelStart = [funnels[index]],
                FunnelEnd = [funnels[index]],
            }),
            new Scenario(), setup));

        Sweep[] sweeps = [.. new[] { ControlLaw.Published, ControlLaw.Adaptive }.Select(law => Sweep.Of(
            eight.Learned.Tuned(Robot.Omni(), law), Sweep.UsualLambdas, 0, null, setup,
            progress?.Invoke($"sweeping λ, {ComparedMethods.NameOf(law)}")))];
        var rigid = new TuneOptions { Payload = 1, Hardware = false };
        Comparison comparison = Comparison.Of(w.Learned, arm, rigid, ComparedMethods.Recipes(schedule, setup), setup, progress);
        return new Reproduction(eight, w, paperSpeed, Holding(published), sweeps, comparison);
    }

    private static double Holding(ControllerSpec spec)
    {
        var loaded = new Mechanics(spec.Robot, 1);
        return UniformSeries.Even(0, spec.Tube.Duration, 200).Max(time =>
        {
            loaded.Evaluate(spec.Tube.At(time).Center, new double[spec.Robot.Axes]);
            return loaded.Weight.Max(Math.Abs);
        });
    }
}
