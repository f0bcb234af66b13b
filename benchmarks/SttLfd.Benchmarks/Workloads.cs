using SttLfd.Control;
using SttLfd.Demonstrations;
using SttLfd.Experiments;
using SttLfd.Feasibility;
using SttLfd.Numerics;
using SttLfd.Robots;
using SttLfd.Simulation;

namespace SttLfd.Benchmarks;

/// <summary>What the benchmarks work on.</summary>
internal static class Workloads
{
    private static readonly IReadOnlyList<Demonstration> Drawings = GeneratedTasks.LetterW();

    public static ControllerSpec W { get; } =
        Tuner.Tune(GeneratedTasks.Learn(Drawings), Robot.Fr3(), new TuneOptions { Payload = 1 }).Spec;

    public static Run RunOfW { get; } = Simulator.Run(W);

    /// <summary>
    /// The generated W at any size. Further demonstrations come from further seeds, and further axes repeat the joints.
    /// </summary>
    public static Demonstration[] Demonstrations(int count, int axes, int samples)
    {
        var random = new SeededRandom(1);
        var space = Space.Named(Enumerable.Range(0, axes).Select(axis => Text.Inv($"q{axis}")));
        return [.. Enumerable.Range(1, count).SelectMany(seed => seed == 1 ? Drawings : GeneratedTasks.LetterW(seed)).Take(count)
            .Select(drawing =>
        {
            double[] times = [.. Enumerable.Range(0, samples).Select(sample => drawing.Times[^1] * sample / (samples - 1))];
            return Demonstration.FromColumns(
                drawing.Name, space, times, [.. Enumerable.Range(0, axes).Select(axis => times.Select(time =>
            {
                double at = time / drawing.Times[^1] * (drawing.Samples - 1);
                int before = Math.Min((int)at, drawing.Samples - 2);
                return double.Lerp(drawing.Values(axis % 7)[before], drawing.Values(axis % 7)[before + 1], at - before)
                    + 5e-5 * random.Normal();
            }).ToArray())]);
        })];
    }
}
