using System.Diagnostics;
using SttLfd.Baselines;
using SttLfd.Control;
using SttLfd.Demonstrations;
using SttLfd.Feasibility;
using SttLfd.Learning;
using SttLfd.Robots;
using SttLfd.Tubes;

namespace SttLfd.Experiments;

/// <summary>What was learned from some demonstrations, and how long that took.</summary>
internal sealed record TimedLearning(LearnResult Result, Tube Tube, double Seconds)
{
    public static TimedLearning From(
        IReadOnlyList<Demonstration> demonstrations, LearnOptions? options, bool generated, CancellationToken cancellation)
    {
        long began = Stopwatch.GetTimestamp();
        LearnResult result = Learner.Learn(demonstrations, options, null, cancellation);
        double seconds = Stopwatch.GetElapsedTime(began).TotalSeconds;
        return new TimedLearning(result, result.Tube.WithOrigin(result.Tube.Origin with { Generated = generated }), seconds);
    }

    /// <summary>The aligned demonstrations in the order of a robot's axes.</summary>
    public TrainingSet TrainingSetFor(Robot robot) => TrainingSet.Of(Result.Aligned, TubeAxes.OrderOf(Tube.Space, robot));

    public ControllerSpec Tuned(Robot robot, ControlLaw law) =>
        Tuner.Tune(Tube, robot, new TuneOptions { Law = law, Hardware = false }).Spec;
}
