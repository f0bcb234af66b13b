using System.Diagnostics;
using SttLfd.Control;
using SttLfd.Simulation;

namespace SttLfd.Experiments;

/// <summary>A method with its settings, ready to run: one row of a comparison.</summary>
/// <param name="Name">The row's name.</param>
/// <param name="Policy">Makes a fresh policy; null for a method that failed to train.</param>
internal sealed record ComparedMethod(string Name, Func<IPolicy>? Policy)
{
    private const double LongestReplay = 0.1;

    /// <summary>The same without precomputation; null where there is no such variant.</summary>
    public Func<IPolicy>? Unprepared { get; init; }

    /// <summary>Whether it is a user's <see cref="IMethod"/>.</summary>
    public bool IsOwn { get; init; }

    public bool Clocked { get; init; } = true;

    /// <summary>False where training did not give the motion. Such a row is shown, and left out of every claim.</summary>
    public bool Learned { get; init; } = true;

    /// <summary>For a tuned baseline, with its tuning.</summary>
    public double TrainingSeconds { get; init; } = double.NaN;

    public string Settings { get; init; } = "";

    public string Note { get; init; } = "";

    /// <summary>A method without a clock gets 1.5 times the duration to arrive.</summary>
    public static Scenario WithTimeFor(bool clocked, Scenario scenario, double duration) =>
        scenario with { Hold = clocked ? 0 : duration / 2 };

    /// <summary>
    /// The time of a step [ms], by replaying a run's states to a fresh policy with no plant in between.
    /// A first replay warms the code and is not counted. Each ends after <see cref="LongestReplay"/> seconds.
    /// </summary>
    public static MeanAndDeviation StepTime(Func<IPolicy>? make, Run? run, int replays) => MeanAndDeviation.Of(
        make is null || run is null ? [double.NaN]
            : (double[])[.. Enumerable.Range(0, replays + 1).Select(_ => Replay(make(), run)).ToArray()[1..]],
        time => time);

    private static double Replay(IPolicy policy, Run run)
    {
        var command = new RobotCommand(new double[run.Robot.Axes]) { Channels = new double[run.Tube.ChannelNames.Length] };
        long began = Stopwatch.GetTimestamp();
        int step = 0;
        for (; step < run.Steps && (step % 50 != 0 || Stopwatch.GetElapsedTime(began).TotalSeconds < LongestReplay); step++)
        {
            policy.Step(new Measurement(run.Position(step), run.Velocity(step)) { Time = run.Time(step) }, command);
        }

        return Stopwatch.GetElapsedTime(began).TotalMilliseconds / step;
    }
}
