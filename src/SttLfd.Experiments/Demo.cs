using SttLfd.Adaptation;
using SttLfd.Control;
using SttLfd.Demonstrations;
using SttLfd.Feasibility;
using SttLfd.Learning;
using SttLfd.Numerics;
using SttLfd.Robots;
using SttLfd.Simulation;
using SttLfd.Tubes;

namespace SttLfd.Experiments;

/// <summary>The whole job on generated demonstrations: learn, tune, check, and run with a load that is not told.</summary>
internal sealed record Demo(
    string Title, IReadOnlyList<Demonstration> Demonstrations, ControllerSpec Spec, Verdict Verdict, Run Run,
    ImmutableArray<string> Warnings)
{
    private const double Payload = 1;

    private static readonly CheckOptions Brief = new() { FindRemedies = false };

    public static Demo Arm(int seed, CancellationToken cancellation) =>
        Make("An FR3 draws a W", GeneratedTasks.LetterW(seed), Robot.Fr3(), seed, cancellation);

    public static Demo Base(int seed, CancellationToken cancellation) =>
        Make("A base drives a figure eight", GeneratedTasks.FigureEight(seed), Robot.Omni(), seed, cancellation);

    /// <summary>Learns to stack cubes, and does so in a layout that no demonstration had.</summary>
    /// <param name="seed">Of the demonstrations and the layout.</param>
    /// <param name="cell">
    /// Makes the plant for a controller among cubes, or gives null for the built-in one, which has none.
    /// </param>
    /// <param name="cancellation">Ends the work with an exception.</param>
    public static Demo Stack(int seed, Func<ControllerSpec, Pose[], IPlant?> cell, CancellationToken cancellation)
    {
        Demonstration[] shown = Stacking.Demonstrations(seed);
        LearnResult learned =
            Learner.Learn([.. shown.Select(one => one.WithChannels("gripper"))], Stacking.Options, null, cancellation);
        Tube tube = learned.Tube.WithOrigin(learned.Tube.Origin with { Generated = true });
        Pose[] cubes = Stacking.Layout(new SeededRandom(seed, shown.Length));
        TuneResult tuned = Tuner.Tune(tube, Stacking.Arm, null, null, cancellation);
        ControllerSpec spec = Adapter.Place(tuned.Spec, Stacking.Places(cubes), cancellation);
        Run run = Simulator.Run(spec, new Scenario { Seed = seed }, cell(spec, cubes), cancellation);
        Verdict verdict = Checker.Check(spec, Brief with { Seed = seed }, cancellation: cancellation);
        return new Demo("An FR3 stacks three cubes", shown, spec, verdict, run, learned.Warnings);
    }

    /// <summary>Learns to wipe with a force, and does so on a table that is 5 mm higher.</summary>
    public static Demo Wipe(int seed, CancellationToken cancellation)
    {
        Demonstration[] shown = Wiping.Demonstrations(seed);
        LearnResult learned = Learner.Learn(shown, Wiping.Options, null, cancellation);
        Tube tube = learned.Tube.WithOrigin(learned.Tube.Origin with { Generated = true });
        ControllerSpec spec = Tuner.Tune(tube, Wiping.Arm, new() { ForceLimit = 25 }, null, cancellation).Spec;
        Run run = Simulator.Run(spec, new Scenario { Seed = seed, Surface = new() { Offset = 0.005 } }, cancellation);
        Verdict verdict = Checker.Check(spec, Brief with { Seed = seed }, cancellation: cancellation);
        return new Demo("An FR3 wipes a table that is 5 mm higher than taught", shown, spec, verdict, run, learned.Warnings);
    }

    private static Demo Make(
        string title, IReadOnlyList<Demonstration> demonstrations, Robot robot, int seed, CancellationToken cancellation)
    {
        TuneResult tuned = Tuner.Tune(
            GeneratedTasks.Learn(demonstrations, cancellation), robot, new TuneOptions { Payload = Payload }, null, cancellation);
        Run run = Simulator.Run(tuned.Spec, new Scenario { Payload = Payload, Seed = seed }, cancellation);
        Verdict verdict = Checker.Check(tuned.Spec, Brief with { Seed = seed }, cancellation: cancellation);
        return new Demo(title, demonstrations, tuned.Spec, verdict, run, tuned.Warnings);
    }
}
