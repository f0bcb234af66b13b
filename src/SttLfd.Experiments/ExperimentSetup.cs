using SttLfd.Control;
using SttLfd.Numerics;
using SttLfd.Robots;
using SttLfd.Simulation;
using SttLfd.Tubes;

namespace SttLfd.Experiments;

/// <summary>What all runs of an experiment share.</summary>
/// <param name="Plants">Makes the plant for a run; null stands for the built-in one.</param>
/// <param name="Trials">The runs behind each result.</param>
/// <param name="Seed">The first trial's; the others count up from it.</param>
/// <param name="Cancellation">Stops the work.</param>
internal sealed record ExperimentSetup(Func<Tube, Robot, Scenario, IPlant?> Plants, int Trials, int Seed,
    CancellationToken Cancellation)
{
    public int Trials { get; } = Trials is > 0 and <= 10_000
        ? Trials
        : throw new InputException(Text.Inv($"The number of trials ({Param.Trials}) is from 1 to 10000, not {Trials}."));

    public ParallelLoop ParallelLoop => new(0, Cancellation);

    /// <summary>One trial. Trial −1 has a seed that no reported one has, and is for tuning.</summary>
    public Run Run(Tube tube, Robot robot, Scenario scenario, IPolicy policy, int trial)
    {
        scenario = scenario with { Seed = unchecked(Seed + trial) };
        IPlant? plant = Plants(tube, robot, scenario);
        using (plant as IDisposable)
        {
            return ClosedLoop.Run(tube, robot, scenario, policy, plant, Cancellation);
        }
    }

    public Run Run(ControllerSpec spec, Scenario scenario, int trial) =>
        Run(spec.Tube, scenario.Robot ?? spec.Robot, scenario, new Controller(spec), trial);

    /// <summary>The result of each job, in order, worked out on all cores.</summary>
    public T[] Each<T>(int count, Func<int, T> job, IProgress<double>? progress = null)
    {
        var results = new T[count];
        int done = 0;
        progress?.Report(0);
        ParallelLoop.For(count, index =>
        {
            results[index] = job(index);
            progress?.Report((double)Interlocked.Increment(ref done) / count);
        });
        return results;
    }
}
