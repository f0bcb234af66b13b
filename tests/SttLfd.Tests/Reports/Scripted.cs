using System.Net;
using System.Text.RegularExpressions;
using SttLfd.Control;
using SttLfd.Demonstrations;
using SttLfd.Numerics;
using SttLfd.Reports;
using SttLfd.Robots;
using SttLfd.Simulation;
using SttLfd.Tubes;

namespace SttLfd.Tests.Reports;

/// <summary>Tubes and runs written from formulas, so that a test knows what a report must show.</summary>
internal static class Scripted
{
    private static readonly double[] Ready = [0, -0.3, 0, -2.2, 0, 2, 0.8];

    public static Robot Arm { get; } = Robot.Fr3().Validated();

    public static Robot Base { get; } = Robot.Omni().Validated();

    public static Tube ArmTube(double duration = 10) =>
        MadeTubes.From(
            7, duration, (axis, s) => Ready[axis] + 0.4 * Math.Sin((2 + axis) * MadeTubes.Ease(s)), (_, s) => 0.02 + 0.01 * s);

    public static Tube BaseTube(double duration = 20) =>
        MadeTubes.From(2, duration, (axis, s) => 0.5 * Math.Sin((axis + 1) * Math.Tau * s) / (axis + 1), (_, _) => 0.02);

    public static Tube Renamed(this Tube tube, params string[] names) =>
        new(Space.Named(names), tube.Center, tube.Sigma, tube.Lambda, tube.Timing, tube.Origin);

    /// <summary>The tube with noisy copies of its centre as demonstrations.</summary>
    public static Tube Sketched(this Tube tube, int count, string name = "demo", bool generated = true)
    {
        var random = new SeededRandom(1);
        ImmutableArray<float> Noisy() => [.. Enumerable.Range(0, 200)
            .SelectMany(point => tube.At(tube.Duration * point / 199).Center)
            .Select(value => (float)(value + 0.01 * random.Normal()))];
        return tube.WithOrigin(new TubeOrigin(
            [$"Made from {name}."], generated,
            [.. Enumerable.Range(0, count)
                .Select(_ => new DemonstrationPreview(name, tube.Duration * random.Uniform(0.8, 1.2), Noisy(), Noisy()))], []));
    }

    /// <summary>
    /// A run whose error in half-widths and whose effort are functions of (step, axis), and whose clock is one of time.
    /// </summary>
    public static Run Run(
        Tube tube, Robot robot, Func<int, int, double> error, Func<int, int, double>? effort = null,
        Func<double, double>? clock = null, double? length = null, double speed = 0)
    {
        int steps = (int)Math.Round((length ?? tube.Duration) * robot.ControlRate) + 1;
        var run = new Run(tube, robot, new Scenario(), steps);
        var point = new TubePoint(tube.Axes);
        double[] position = new double[tube.Axes], command = new double[tube.Axes], velocity = new double[tube.Axes];
        for (int step = 0; step < steps; step++)
        {
            double time = step * robot.Period, tubeTime = clock?.Invoke(time) ?? time;
            tube.Evaluate(tubeTime, point);
            for (int axis = 0; axis < tube.Axes; axis++)
            {
                position[axis] = point.Center[axis] + error(step, axis) * point.HalfWidth[axis];
                command[axis] = effort?.Invoke(step, axis) ?? 0;
                velocity[axis] = speed + 0.01 * command[axis];
            }

            var state = new LoopState
            {
                Time = time,
                Position = position,
                Velocity = velocity,
                Center = point.Center,
                HalfWidth = point.HalfWidth
            };
            run.Add(state, tubeTime, command, StepStatus.Ok);
            run.Finished = tubeTime >= tube.Duration - 1e-9;
        }

        return run;
    }

    /// <summary>The words of a page, with no markup.</summary>
    public static string Words(string html) => WebUtility.HtmlDecode(
        Regex.Replace(html, "<(script|style).*?</\\1>|<[^>]*>", "", RegexOptions.Singleline));

    public static string Html(this Page page)
    {
        using var writer = new StringWriter();
        page.Write(writer);
        return writer.ToString();
    }
}
