using SttLfd.Control;
using SttLfd.Feasibility;
using SttLfd.Numerics;
using SttLfd.Robots;
using SttLfd.Tubes;

namespace SttLfd.Tests.Feasibility;

/// <summary>Each bound that the proof is built from, against brute force.</summary>
public sealed class BoundTests
{
    [Theory]
    [InlineData(1, 3)]
    [InlineData(2, 5)]
    [InlineData(3, 7)]
    [InlineData(4, 9)]
    public void The_plant_stays_within_its_bounds_over_a_box(int seed, int n)
    {
        var random = new SeededRandom(seed);
        Robot robot =
            Robot.FromChain(RandomCases.Chain(random, n)) with { EffortLimit = [100], GravityCompensation = seed % 2 == 0 };
        ControllerSpec spec = MadeTubes.From(n, 1, (_, _) => 0, (_, _) => 0.1).Tuned(robot, new TuneOptions { Payload = 1 });
        var assumed = new Assumptions(spec, new CheckOptions());
        Interval Around(double size, double radius) => ((Interval)random.Uniform(-size, size)).Widened(radius);
        NominalBounds[] nominal = [.. Enumerable.Range(0, n)
            .Select(_ =>
                new NominalBounds { Position = Around(2, 0.005), Velocity = Around(1, 0.02), Acceleration = Around(2, 0.3) })];
        var away = new Deviation(0.005, 0.1);
        PlantCell cell = new PlantBounds(assumed, [.. Enumerable.Range(0, n)], new(0.4, 0.6))
            .Over(nominal, [.. nominal.Select(_ => away)])!;

        double End(Interval range) => random.Chance(0.5) ? range.Low : range.High;
        double[] Draw(Func<NominalBounds, Interval> range) => [.. nominal.Select(stretch => End(range(stretch)))];
        double[] effort = new double[n], other = new double[n];
        double nearest = 0;
        for (int draw = 0; draw < 500; draw++)
        {
            (double[] x, double[] v, double[] a) =
                (Draw(stretch => stretch.Position), Draw(stretch => stretch.Velocity), Draw(stretch => stretch.Acceleration));
            double[] trueX = [.. x.Select(value => End(((Interval)value).Widened(away.Position)))];
            double[] trueV = [.. v.Select(value => End(((Interval)value).Widened(away.Velocity)))];
            double load = End(new(-1, 1));
            Mechanics plant = assumed.MechanicsAt(0.5 + 0.1 * load);
            assumed.MechanicsAt(0.5).InverseDynamics(x, v, a, effort);
            plant.InverseDynamics(trueX, trueV, a, other);
            for (int row = 0; row < n; row++)
            {
                Interval bound = Enumerable.Range(0, n).Aggregate(
                    ((Interval)(load * cell.Load[row])).Widened(cell.Effort[row]), (sum, column) =>
                        sum + cell.Drag[row * n + column] * (trueV[column] - v[column]));
                nearest = Math.Max(nearest, Math.Abs(other[row] - effort[row] - bound.Middle) / bound.Radius);
                for (int mode = 0; mode < n; mode++)
                {
                    double change = Enumerable.Range(0, n)
                        .Sum(column =>
                            (plant.Mass[row * n + column] - cell.Mass[row * n + column]) * cell.Basis[column * n + mode]);
                    Assert.InRange(Math.Abs(change), 0, cell.Spread[row * n + mode] + 1e-12);
                }
            }
        }

        Assert.InRange(nearest, 0.05, 1);
    }

    [Theory]
    [InlineData(PsiShape.Tanh)]
    [InlineData(PsiShape.Line)]
    public void Psi_is_concave_and_its_chords_are_within_their_bounds(PsiShape shape)
    {
        double At(double s) => Psi.Saturate(shape, s);
        for (double s = 1e-4; s < 1.1; s += 1e-4)
        {
            Assert.True(At(s - 1e-4) + At(s + 1e-4) <= 2 * At(s) + 1e-14, $"Ψ bends upward at {s}.");
        }

        var random = new SeededRandom(1);
        for (int draw = 0; draw < 20_000; draw++)
        {
            Interval range = ((Interval)random.Uniform(-1.2, 1.2)).Widened(random.LogUniform(1e-3, 0.5));
            double reach = random.LogUniform(1e-3, 1), from = random.Uniform(range.Low, range.High),
            by = reach * random.Uniform(0.01, 1) * (1 - 2 * random.Index(2));
            Interval chords = LawBounds.Chords(shape, range, reach);
            Assert.InRange((At(from + by) - At(from)) / by, chords.Low - 1e-9, chords.High + 1e-9);
        }
    }

    [Fact]
    public void A_span_of_a_tube_holds_every_instant_of_it()
    {
        var random = new SeededRandom(1);
        for (int draw = 0; draw < 200; draw++)
        {
            Tube tube = RandomCases.Tube(random, 1, 2, 1, 0.1);
            double from = random.Uniform(0, 1.8), to = from + random.LogUniform(1e-3, 0.2);
            TubeSpan span = TubeSpan.Of(tube, from, to)[0];
            foreach (TubePoint point in Enumerable.Range(0, 51).Select(sample => tube.At(double.Lerp(from, to, sample / 50.0))))
            {
                Assert.InRange(point.HalfWidth[0], span.HalfWidth.Low - 1e-12, span.HalfWidth.High + 1e-12);
                Assert.InRange(point.HalfWidthRate[0], span.HalfWidthRate.Low - 1e-12, span.HalfWidthRate.High + 1e-12);
                Assert.InRange(Math.Abs(point.HalfWidthAcceleration[0]), 0, span.MostHalfWidthAcceleration + 1e-10);
                Assert.InRange(Math.Abs(point.Acceleration[0]), 0, span.MostAcceleration + 1e-10);
            }
        }
    }
}
