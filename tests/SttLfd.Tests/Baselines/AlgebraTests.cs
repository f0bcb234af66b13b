using SttLfd.Baselines.Algebra;
using SttLfd.Numerics;
using static SttLfd.Tests.Baselines.TrainingSets;

namespace SttLfd.Tests.Baselines;

[Trait("Category", "Vectors")]
public class AlgebraTests
{
    [Fact]
    public void Products_inverses_and_solves_match_MathNet()
    {
        var random = new SeededRandom(1);
        for (int size = 1; size < 30; size += 3)
        {
            Matrix a = Random(size, size, random), b = Random(size, 5, random), positive = PositiveDefinite(size, random);
            AssertClose((a.ToDense() * b.ToDense()).ToRowMajorArray(), (a * b).Values, 1e-12);
            AssertClose(a.ToDense().Inverse().ToRowMajorArray(), a.Inverse().Values, 1e-8);
            double[] x = a.Row(0).ToArray();
            new Whitener(1 * positive).Solve(x);
            AssertClose(positive.ToDense().Solve(a.ToDense().Row(0)), x, 1e-9);
        }

        Assert.Throws<ArithmeticException>(() => new Whitener(-1 * Matrix.Identity(2)));
    }

    [Fact]
    public void Riccati_solutions_meet_their_equations_and_stabilise()
    {
        var random = new SeededRandom(2);
        for (int trial = 0; trial < 20; trial++)
        {
            Matrix a = 0.6 * Random(5, 5, random), b = Random(5, 2, random), q = PositiveDefinite(5, random);
            var ad = a.ToDense();
            var bd = b.ToDense();
            var qd = q.ToDense();
            var p = Riccati.Continuous(a, b, q, 0.5, 5).ToDense();
            var closed = ad - 2 * bd * bd.Transpose() * p;
            Assert.InRange((ad.Transpose() * p + p * closed + qd).FrobeniusNorm() / p.FrobeniusNorm(), 0, 1e-8);
            Assert.All(closed.Evd().EigenValues, pole => Assert.True(pole.Real < 0));

            p = Riccati.Discrete(a, b, q, 0.5).ToDense();
            closed = ad - bd * ((0.5 * Matrix.Identity(2)).ToDense() + bd.Transpose() * p * bd).Solve(bd.Transpose() * p * ad);
            Assert.InRange((qd + ad.Transpose() * p * closed - p).FrobeniusNorm() / p.FrobeniusNorm(), 0, 1e-8);
            Assert.All(closed.Evd().EigenValues, pole => Assert.True(pole.Magnitude < 1));
        }
    }

    [Fact]
    public void Random_programs_are_solved_to_their_optimality_conditions_from_any_start()
    {
        var random = new SeededRandom(3);
        int active = 0;
        for (int trial = 0; trial < 300; trial++)
        {
            int size = 1 + random.Index(12);
            int count = 2 + random.Index(40);
            Matrix hessian = PositiveDefinite(size, random), rows = Random(count, size, random);
            rows.Row(0).CopyTo(rows.Row(1));
            double[] gradient = (20 * Random(1, size, random)).Values;
            double[] bounds = [.. (rows * Random(1, size, random).Values).Select(value => value - random.Uniform())];
            var program = new QuadraticProgram(1 * hessian, gradient, rows, bounds);
            double[] x = program.Solve(trial % 2 == 0 ? null : [random.Index(count), random.Index(count)])!;
            AssertOptimal(hessian.ToDense(), gradient, rows, bounds, x, program.Multipliers);
            active += program.Active.Count;
        }

        Assert.True(active > 1000);
    }

    [Fact]
    public void Rows_that_contradict_each_other_have_no_solution() =>
        Assert.Null(new QuadraticProgram(Matrix.Identity(2), [0, 0], Matrix.From(2, 2, (row, _) => 1 - 2 * row), [1, 1]).Solve());
}
