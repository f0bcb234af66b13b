using SttLfd.Simulation;

namespace SttLfd.Reports.Sections;

/// <summary>
/// One signal of a run, at its most informative steps. A long run is cut into slices, of which each keeps its highest and lowest
/// step. Every step is kept about the signal's peak and about the run's first exit.
/// </summary>
internal sealed class RunTrace
{
    // The slices of all axes together bound the page's size. One signal has at least as many as a plot has columns.
    private const int SlicesInAll = 28_000, LeastSlices = 500, MostSlices = 6000;
    private const int StepsAboutAMoment = 250;

    private readonly int[] _steps;

    public RunTrace(Run run, Func<int, double> signal)
    {
        _steps = Pick(run, signal);
        Times = Along(run.Time);
        Values = Along(signal);
        int peak = Enumerable.Range(0, Values.Length).MaxBy(index => Math.Abs(Values[index]));
        Peak = (Times[peak], Values[peak]);
    }

    public double[] Times { get; }

    public double[] Values { get; }

    /// <summary>Where its size is greatest.</summary>
    public (double Time, double Value) Peak { get; }

    /// <summary>Another signal at the same steps.</summary>
    public double[] Along(Func<int, double> signal) => Array.ConvertAll(_steps, step => signal(step));

    private static int[] Pick(Run run, Func<int, double> signal)
    {
        int slices = Math.Clamp(SlicesInAll / run.Robot.Axes, LeastSlices, MostSlices);
        if (run.Steps <= 3 * slices)
        {
            return [.. Enumerable.Range(0, run.Steps)];
        }

        List<int> steps = [0, run.Steps - 1];
        for (long slice = 0; slice < slices; slice++)
        {
            steps.AddRange(Extremes(signal, (int)(slice * run.Steps / slices), (int)((slice + 1) * run.Steps / slices)));
        }

        int peak = steps.MaxBy(step => Math.Abs(signal(step)));
        foreach (int moment in (int[])[peak, run.Exit is { } exit ? run.StepAt(exit.Time) : peak])
        {
            steps.AddRange(Enumerable.Range(moment - StepsAboutAMoment, 2 * StepsAboutAMoment + 1));
        }

        return [.. steps.Where(step => step >= 0 && step < run.Steps).Distinct().Order()];
    }

    private static int[] Extremes(Func<int, double> signal, int first, int end)
    {
        (int Step, double Value) low = (first, signal(first));
        (int Step, double Value) high = low;
        for (int step = first + 1; step < end; step++)
        {
            double value = signal(step);
            low = value < low.Value ? (step, value) : low;
            high = value > high.Value ? (step, value) : high;
        }

        return [low.Step, high.Step];
    }
}
