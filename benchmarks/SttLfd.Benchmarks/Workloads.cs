using SttLfd.Control;
using SttLfd.Demonstrations;
using SttLfd.Experiments;
using SttLfd.Feasibility;
using SttLfd.Learning;
using SttLfd.Numerics;
using SttLfd.Robots;
using SttLfd.Simulation;
using SttLfd.Tubes;

namespace SttLfd.Benchmarks;

/// <summary>What the benchmarks work on.</summary>
internal static class Workloads
{
    private static readonly IReadOnlyList<Demonstration> Drawings = GeneratedTasks.LetterW();

    public static ControllerSpec W { get; } =
        Tuner.Tune(GeneratedTasks.Learn(Drawings), Robot.Fr3(), new TuneOptions { Payload = 1 }).Spec;

    public static Run RunOfW { get; } = Simulator.Run(W);

    /// <summary>The generated stacking skill: a tube of the tool's pose that follows three cubes.</summary>
    public static ControllerSpec Stack => field ??= Tuner.Tune(
        Learner.Learn([.. Stacking.Demonstrations(1).Select(one => one.WithChannels(["gripper"]))], Stacking.Options).Tube,
        Stacking.Arm, new TuneOptions { Payload = 0.1 }).Spec;

    /// <summary>The W with 1 kg, drawn in so many seconds.</summary>
    public static ControllerSpec SlowW(double seconds) =>
        Tuner.Tune(W.Tube.With("", timing: PhaseMap.Even(seconds)), Robot.Fr3(), new TuneOptions { Payload = 1 }).Spec;

    /// <summary>An arm of 30 short links, through which a wave passes in ten seconds, with 0.5 kg.</summary>
    public static ControllerSpec Snake()
    {
        const int Joints = 30, Samples = 1000;
        Vec3[] axes = [Vec3.UnitX, Vec3.UnitY, Vec3.UnitZ];
        var link = new Body(0.3, 0.015 * Vec3.UnitZ, Mat3.Diagonal(3e-4, 3e-4, 2e-4));
        Joint JointAt(int index) => new(
            Text.Inv($"j{index}"), JointKind.Revolute, Frame.At(0.03 * Vec3.UnitZ), axes[index % 3], link)
        {
            Lower = -2,
            Upper = 2,
            SpeedLimit = 2,
            EffortLimit = 80,
            Armature = 0.5,
            Damping = 0.1,
            Friction = 0.1,
        };
        var chain = new Chain("snake", Enumerable.Range(0, Joints).Select(JointAt), Frame.Identity);
        var random = new SeededRandom(1);
        double[] times = UniformSeries.Even(0, 10, Samples);
        double[] Wave(int joint, double offset) =>
            [.. times.Select(time => 0.1 * Math.Sin(Math.Tau * Polynomial.Ease(time / 10) + joint) + offset)];
        Demonstration[] waves = [.. Enumerable.Range(0, 15).Select(index => Demonstration.FromColumns(
            Text.Inv($"wave{index}"), Space.Named(chain.JointNames), times,
            [.. Enumerable.Range(0, Joints).Select(joint => Wave(joint, 0.02 * random.Normal()))]))];
        return Tuner.Tune(Learner.Learn(waves).Tube, Robot.FromChain(chain), new TuneOptions { Payload = 0.5 }).Spec;
    }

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
