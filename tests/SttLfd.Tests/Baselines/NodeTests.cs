using SttLfd.Baselines.Networks;
using SttLfd.Baselines.Node;
using SttLfd.Numerics;
using static SttLfd.Tests.Baselines.TrainingSets;

namespace SttLfd.Tests.Baselines;

public class NodeTests
{
    private const double Rate = 40, Step = 1e-4;

    [Fact]
    public void With_no_obstacle_and_no_cap_the_correction_is_the_closed_form()
    {
        var random = new SeededRandom(10);
        int idle = 0;
        for (int trial = 0; trial < 200; trial++)
        {
            Vec3 x = 0.02 * random.Direction(), target = 0.02 * random.Direction(), flow = random.Direction(),
                targetFlow = random.Direction();
            static double[] Array(Vec3 v) => [v.X, v.Y, v.Z];
            Vec3 error = x - target;
            double v = error.Dot(error), excess = Math.Max(0, 2 * error.Dot(flow - targetFlow) + Rate * v);
            idle += excess == 0 ? 1 : 0;
            AssertClose(
                Array(-excess / (2 * v) * error),
                new ClfCbf(Rate, double.PositiveInfinity, [])
                    .Correct(Array(x), Array(flow), Array(target), Array(targetFlow))!, 1e-9);
        }

        Assert.InRange(idle, 10, 190);
    }

    [Fact]
    public void The_distance_to_a_flowing_target_falls_at_the_rate_asked_for()
    {
        static double[] Unstable(double[] x) => [x[0] - 3 * x[1], 3 * x[0] + x[1]];
        foreach ((double time, double[] x, double[] target) in Follow(
            new ClfCbf(Rate, double.PositiveInfinity, []), Unstable, [1, 0.5], [1, 0], 0.3))
        {
            Assert.InRange(new Ball(target, 0).Clearance(x), 0, 0.25 * Math.Exp(-Rate * time) * 1.001);
        }
    }

    [Fact]
    public void The_barrier_holds_while_the_target_passes_through_the_obstacle()
    {
        var ball = new Ball([0.5, 0.01], 0.1);
        var run = Follow(new ClfCbf(Rate, 2, [ball]), _ => [1, 0], [0, 0], [0, 0], 1.5).ToArray();
        Assert.Contains(run, at => ball.Clearance(at.Target) < -0.009);
        Assert.InRange(run.Min(at => ball.Clearance(at.X)), 0, 0.002);
        Assert.True(run[^1].X[0] > 1.4);
    }

    [Fact]
    public void The_cap_holds_where_the_Lyapunov_row_asks_for_more() =>
        AssertClose([-2, 0], new ClfCbf(Rate, 2, []).Correct([1, 0], [0, 0], [0, 0], [0, 0])!, 1e-9);

    [Fact]
    public void A_trained_field_integrates_to_the_demonstrated_path()
    {
        var random = new SeededRandom(11);
        var ode = new NeuralOde(2, 6, random);
        ode.Train(From((axis, phase) => 5 * Arc(axis, phase)), 100, random, default);
        foreach ((int point, double[] at) in new VelocityField(ode.Network, [0, 0], 1, 1).Follow([1.5, 0], 0.1, 11).Index())
        {
            AssertClose([5 * Arc(0, point / 10.0), 5 * Arc(1, point / 10.0)], at, 0.04);
        }
    }

    /// <summary>A single integrator under the corrected field, and its target under the field alone.</summary>
    private static IEnumerable<(double Time, double[] X, double[] Target)> Follow(
        ClfCbf law, Func<double[], double[]> field, double[] x, double[] target, double duration)
    {
        for (double time = 0; time < duration; time += Step)
        {
            yield return (time, x, target);
            double[] flow = field(x), targetFlow = field(target), change = law.Correct(x, flow, target, targetFlow)!;
            x = [.. x.Select((value, axis) => value + Step * (flow[axis] + change[axis]))];
            target = [.. target.Zip(targetFlow, (value, rate) => value + Step * rate)];
        }
    }
}
