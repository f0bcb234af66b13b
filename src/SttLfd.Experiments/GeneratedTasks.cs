using SttLfd.Demonstrations;
using SttLfd.Numerics;
using SttLfd.Robots;
using SttLfd.Tubes;

namespace SttLfd.Experiments;

/// <summary>
/// The paper's two tasks, generated from a seed: nobody guided a robot for them. As a person's would, the demonstrations
/// differ in pace, and are precise at corners and ends but loose in between.
/// </summary>
internal static class GeneratedTasks
{
    private const int Count = 15;

    /// <summary>
    /// The FR3's joints as its flange, pointing down, draws a level W of 0.30 × 0.20 m in about 10 s, 0.35 m up.
    /// </summary>
    public static IReadOnlyList<Demonstration> LetterW(int seed = 1) => Many(seed, DrawW);

    /// <summary>A base's x and y along a figure eight of 1.0 × 0.5 m that starts and ends at rest at its crossing.</summary>
    public static IReadOnlyList<Demonstration> FigureEight(int seed = 1, double duration = 90) =>
        Many(seed, (name, random) => DriveEight(name, random, duration));

    /// <summary>The tube of generated demonstrations, labelled as such.</summary>
    public static Tube Learn(IReadOnlyList<Demonstration> demonstrations, CancellationToken cancellation = default) =>
        TimedLearning.From(demonstrations, null, generated: true, cancellation).Tube;

    private static Demonstration[] Many(int seed, Func<string, SeededRandom, Demonstration> make)
    {
        var made = new Demonstration[Count];
        new ParallelLoop(0, CancellationToken.None).For(
            Count, index => made[index] = make(Text.Inv($"generated_{index:00}"), new SeededRandom(seed, index)));
        return made;
    }

    private static Demonstration DrawW(string name, SeededRandom random)
    {
        const double Rate = 100, Idle = 0.25, Stroke = 2.45;
        Vec3 Scatter(double level, double up) => new(level * random.Normal(), level * random.Normal(), up * random.Normal());
        Vec3[] corners = [.. Enumerable.Range(0, 5)
            .Select(k => new Vec3(k % 2 == 0 ? 0.6 : 0.4, 0.15 - 0.075 * k, 0.35) + Scatter(0.003, 0.002))];
        Vec3[] bulges = [.. Enumerable.Range(0, 4).Select(_ => Scatter(0.008, 0.003))];
        double pace = random.Uniform(0.88, 1.12);
        double[] lengths = [.. bulges.Select(_ => Stroke * pace * random.Uniform(0.9, 1.1))];
        Func<double, double>[] wrist = [Wander(random, 0.015), Wander(random, 0.015), Wander(random, 0.025)];
        double duration = lengths.Sum();

        // The first guess decides how the arm spends its seventh joint, which differs from one drawing to the next.
        double elbow = 0.03 * random.Normal();
        double[] joints = [0.25 + elbow, 0.25, -elbow, -1.9, 0, 2.15, 1.0];
        var arm = new InverseKinematics(Fr3Chain.Chain);
        Mat3 down = Mat3.FromRollPitchYaw(Math.PI, 0, -Math.PI / 4);
        double[] times = [.. Enumerable.Range(0, (int)((duration + 2 * Idle) * Rate)).Select(sample => sample / Rate)];
        var samples = new double[times.Length][];
        for (int sample = 0; sample < times.Length; sample++)
        {
            Vec3 point = corners[0];
            double start = Idle, progress = 0;
            for (int stroke = 0; stroke < 4; start += lengths[stroke++])
            {
                double along = Polynomial.Ease((times[sample] - start) / lengths[stroke]);
                point += along * (corners[stroke + 1] - corners[stroke])
                    + Math.Pow(Math.Sin(Math.PI * along), 2) * bulges[stroke];
                progress += along / 4;
            }

            Mat3 tilt = Rotation.Exp(new(wrist[0](progress), wrist[1](progress), wrist[2](progress))).ToMatrix();
            samples[sample] = arm.Solve(joints, point, tilt * down)
                ? [.. joints.Select(joint => joint + 5e-5 * random.Normal())]
                : throw new InvalidOperationException("The W lies outside the arm's reach.");
        }

        return new Demonstration(
            name, new Space(Fr3Chain.Chain.JointNames.Select(joint => new Axis(joint, "rad"))), times, samples);
    }

    private static Demonstration DriveEight(string name, SeededRandom random, double duration)
    {
        const int Samples = 900;
        const double Ramp = 0.1;
        duration *= random.Uniform(0.9, 1.1);
        Func<double, double> x = Wander(random, 0.022), y = Wander(random, 0.022), haste = Wander(random, 0.012);
        double offsetX = 0.006 * random.Normal();
        double offsetY = 0.006 * random.Normal();

        // The fraction of the way that is done when the pace rises smoothly over the first tenth of the time and falls over the
        // last.
        static double Risen(double u) => u < Ramp ? (u - Ramp / Math.PI * Math.Sin(Math.PI * u / Ramp)) / 2 : u - Ramp / 2;
        double[] times = [.. Enumerable.Range(0, Samples + 1).Select(sample => duration * sample / Samples)];
        double[][] samples = [.. times.Select(time =>
        {
            double u = time / duration, s = u < 0.5 ? Risen(u) / (1 - Ramp) : 1 - Risen(1 - u) / (1 - Ramp);
            s += Math.Sin(Math.PI * s) * haste(s);
            double loose = Math.Sin(Math.PI * s);
            return new[]
            {
                0.5 * Math.Sin(Math.Tau * s) + offsetX + loose * x(s) + 1e-4 * random.Normal(),
                0.25 * Math.Sin(2 * Math.Tau * s) + offsetY + loose * y(s) + 1e-4 * random.Normal(),
            };
        })];
        return new Demonstration(name, new Space([new Axis("x", "m"), new Axis("y", "m")]), times, samples);
    }

    /// <summary>A smooth random function on 0 to 1 with the given standard deviation.</summary>
    private static Func<double, double> Wander(SeededRandom random, double deviation)
    {
        (double Size, double Shift)[] waves =
            [.. Enumerable.Range(0, 3).Select(_ => (random.Normal(), random.Uniform(0, Math.Tau)))];
        double Wave(int k, double s) => waves[k].Size * Math.Sin(Math.PI * (k + 1) * s + waves[k].Shift);
        return s => deviation * Math.Sqrt(2.0 / 3) * (Wave(0, s) + Wave(1, s) + Wave(2, s));
    }
}
