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
    [InlineData(1, 3, 0, 0, 0)]
    [InlineData(2, 5, 1, 0, 0)]
    [InlineData(3, 7, 1, 0.05, 0)]
    [InlineData(4, 9, 0, 0, 0.03)]
    [InlineData(5, 2, 2, 0.1, 0.1)]
    [InlineData(6, 6, 0, 0, 0)]
    public void The_plant_stays_within_its_bounds_over_a_box(int seed, int n, double payload, double radius, double massError)
    {
        // The campaign draws many more arms.
        int arms = Environment.GetEnvironmentVariable("STT_ARMS") is null ? 1 : 100;
        double nearest = Enumerable.Range(0, arms).Max(arm => Nearest(seed + 7 * arm, n, payload, radius, massError));
        TestContext.Current.TestOutputHelper!.WriteLine($"{arms} arms of {n} joints took {nearest:F4} of the dynamics' bounds.");
        Assert.InRange(nearest, 0.1, 1);
    }

    /// <summary>The largest fraction of its bound that a seeded arm's effort takes, at corners of a box of states.</summary>
    private static double Nearest(int seed, int n, double payload, double radius, double massError)
    {
        var random = new SeededRandom(seed);
        Robot robot = Robot.FromChain(RandomCases.Chain(random, n));
        robot = (robot with { EffortLimit = [100], GravityCompensation = seed % 2 == 0 }).Validated();
        var loads = new LoadRange(payload, new(0.05, -0.1, 0.02), radius, massError, []);
        var bounds = new ArmBounds(robot, new ArmModel(robot, loads, payload * new Interval(0.4, 0.6)));
        Interval Around(double size, double by) => ((Interval)random.Uniform(-size, size)).Widened(by);
        NominalBounds[] nominal = [.. Enumerable.Range(0, n).Select(_ => new NominalBounds(1)
        {
            Steps = 1, Position = Around(2, 0.02), Velocity = Around(1, 0.02), Acceleration = Around(2, 0.3),
        })];
        Array.ForEach(nominal, axis => (axis.Path[0], axis.Path[1]) = (axis.Position.Low, axis.Position.High));
        bounds.Place(nominal, null);
        ModeBasis basis = bounds.Basis!;
        var away = new Deviation(0.01, 0.1);
        double Side() => random.Chance(0.5) ? 1 : -1;
        double[] Each(Func<int, double> figure) => [.. Enumerable.Range(0, n).Select(figure)];
        double Row(double[] matrix, int row, double[] vector) => vector.Select((value, at) => matrix[row * n + at] * value).Sum();
        double[] effort = new double[n], other = new double[n];
        double nearest = 0;
        for (int draw = 0; draw < 500; draw++)
        {
            // Half of the draws have the nominal acceleration, so that a loose bound on the inertia cannot hide another.
            double along = Side(), size = random.Index(2) * 10;
            double[] x = Each(axis => nominal[axis].Position.Middle + along * nominal[axis].Sweep);
            double[] v = Each(axis => nominal[axis].Velocity.Middle + Side() * nominal[axis].Velocity.Radius);
            double[] a = Each(axis => nominal[axis].Acceleration.Middle + Side() * nominal[axis].Acceleration.Radius);
            double[] modes = Each(_ => size * Side()), faster = Each(_ => Side() * away.Velocity), links = Each(_ => Side());
            double[] more = Each(axis => modes.Select((mode, at) => basis.Inverse[at * n + axis] * mode).Sum());
            double heavier = Side();
            var load = new Load(payload * (0.5 + 0.1 * heavier), loads.Offset + radius * random.Direction())
            {
                LinkFactors = [.. links.Select(side => 1 + massError * side)],
            };
            new Mechanics(robot, new Load(payload / 2, loads.Offset)).InverseDynamics(x, v, a, effort);
            new Mechanics(robot, load).InverseDynamics(
                Each(axis => x[axis] + Side() * away.Position), Each(axis => v[axis] + faster[axis]),
                Each(axis => a[axis] + more[axis]), other);

            Vec3 moved = more.Zip(bounds.Model.LoadMotion, (by, motion) => by * motion.Linear).Aggregate((sum, one) => sum + one);
            double[] loadAcceleration = payload > 0 ? [Math.Abs(moved.X), Math.Abs(moved.Y), Math.Abs(moved.Z)] : [];
            PlantCell cell = bounds.Over([.. nominal.Select(_ => away)], Each(_ => size), loadAcceleration);
            double[] unknowns = [.. payload > 0 ? [heavier] : (double[])[], .. massError > 0 ? links : []];
            for (int row = 0; row < n; row++)
            {
                Interval bound = Row(cell.Mass, row, more);
                bound += unknowns.Select((side, at) => side * cell.Columns[at * n + row]).Sum();
                bound = bound.Widened(cell.Effort[row]);
                bound = bound.Widened(cell.Force.Select((most, at) => most * Math.Abs(cell.Jacobian[at * n + row])).Sum());
                for (int column = 0; column < n; column++)
                {
                    bound += cell.Drag[row * n + column] * faster[column];
                    bound = bound.Widened(Math.Abs(basis.Root[row * n + column]) * cell.Modes[column]);
                }

                nearest = Math.Max(nearest, Math.Abs(other[row] - effort[row] - bound.Middle) / bound.Radius);
            }
        }

        return nearest;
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
