using SttLfd.Baselines;
using SttLfd.Baselines.Networks;
using SttLfd.Baselines.Node;
using SttLfd.Baselines.S2nnds;
using SttLfd.Numerics;

namespace SttLfd.Tests.Baselines;

public class S2nndsTests
{
    private static readonly CertificateConditions Task = new([0.75, -0.05], [0.85, 0.05], [new Ball([-0.6, -0.6], 0.2)]);

    [Fact]
    public void The_field_and_the_Lyapunov_function_are_exactly_zero_at_the_goal()
    {
        var system = new CertifiedField(Task, new SeededRandom(12), width: 32);
        system.Train(Spiral(-1), new TrainingSchedule(0, 50, 1, 1, 100), default);
        Assert.Equal([0, 0], new VelocityField(system.Field, [0, 0], 1, 1).At([0, 0]));
        Assert.Equal(0, system.Read([[0, 0]])[0].V);
    }

    /// <summary>f = rate · x, V = sign · ‖x‖², and B = ‖x‖² − radius².</summary>
    [Theory]
    [InlineData(-1, 1, 1, true)]
    [InlineData(1, 1, 1, false)]
    [InlineData(0, 1, 1, false)]
    [InlineData(-1, -1, 1, false)]
    [InlineData(-1, 1, 0.8, false)]
    [InlineData(-1, 1, 1.35, false)]
    [InlineData(double.NaN, 1, 1, false)]
    public void The_checker_accepts_only_a_true_certificate(double rate, double sign, double radius, bool holds)
    {
        CertificateConditions conditions = Task with { Obstacles = [] };
        double[][] points = conditions.Draw(20_000, new SeededRandom(13));
        CertificateValues[] readings = [.. points.Select(x => x[0] * x[0] + x[1] * x[1])
            .Select(square =>
                new CertificateValues(sign * square, sign * 2 * rate * square, square - radius * radius, 2 * rate * square))];
        Assert.Equal(holds, conditions.Accepts(points, readings));
        Assert.Equal(holds, conditions.Violators(points, readings).Worst.Length == 0);
        Assert.False(conditions.Accepts(points[..5000], readings[..5000]));
    }

    [Fact]
    public void Runs_of_a_certified_field_reach_the_goal_with_V_falling_and_B_not_positive()
    {
        var random = new SeededRandom(14);
        var system = new CertifiedField(Task, random, width: 32);
        system.Train(Spiral(-1), new TrainingSchedule(0, 1000, 30, 10, 10_000), default);
        Assert.True(system.Certified, $"{system.Violating} violate");
        foreach (double[] start in Task.Draw(1000, random).Where(Task.IsStart))
        {
            double[][] path = new VelocityField(system.Field, [0, 0], 1, 1).Follow(start, 0.1, 200);
            static bool Away(double[] x) => double.Hypot(x[0], x[1]) > CertificateConditions.GoalRadius;
            Assert.False(Away(path[^1]));
            CertificateValues[] readings = system.Read([.. path.TakeWhile(Away)]);
            Assert.All(readings.Zip(readings[1..]), pair => Assert.True(pair.Second.V < pair.First.V && pair.Second.B <= 0));
        }
    }

    [Fact]
    public void A_field_that_circles_is_not_certified_when_the_rounds_run_out()
    {
        var system = new CertifiedField(Task, new SeededRandom(15), width: 32);
        system.Train(Spiral(0), new TrainingSchedule(0, 500, 2, 2, 10_000), default);
        Assert.Equal((false, 2), (system.Certified, system.Rounds));
        Assert.True(system.Violating > 0);
    }

    /// <summary>Samples of ẋ = (growth · x + a quarter turn of x) / 2, from three starts.</summary>
    private static Sample[] Spiral(double growth) =>
    [
        .. from start in UniformSeries.Even(0.75, 0.85, 3)
           from angle in UniformSeries.Even(0, 7, 100)
           let x = start * Math.Exp(growth * angle) * Math.Cos(angle)
           let y = start * Math.Exp(growth * angle) * Math.Sin(angle)
           select new Sample([x, y], [(growth * x - y) / 2, (growth * y + x) / 2]),
    ];
}
