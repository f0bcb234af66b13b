using SttLfd.Alignment;
using SttLfd.Numerics;

namespace SttLfd.Tests.Alignment;

[Trait("Category", "Vectors")]
public sealed class DtwTests
{
    [Fact]
    public void The_cost_is_the_least_of_all_legal_paths_on_five_rows()
    {
        for (int seed = 0; seed < 50; seed++)
        {
            var problem = new Problem(seed, rows: 5, axes: 1 + seed % 4);
            double least = Paths([0]).Min(problem.Cost);
            double[] path = new double[5];
            Assert.Equal(least, problem.Match(path), 1e-5 * least);
            Assert.Equal(least, problem.Cost(path), 1e-5 * least);
        }

        static IEnumerable<double[]> Paths(double[] head) => head switch
        {
            [_, _, _, _, 12] => [head],
            { Length: 5 } => [],
            _ => Enumerable.Range(1, 9).SelectMany(step => Paths([.. head, head[^1] + step])),
        };
    }

    [Theory]
    [InlineData(2, 1)]
    [InlineData(37, 3)]
    [InlineData(128, 7)]
    [InlineData(301, 2)]
    public void The_vector_table_agrees_with_a_plain_one(int rows, int axes)
    {
        var problem = new Problem(rows, rows, axes);
        int columns = Dtw.Columns(rows);
        double[] cost = [0, .. Enumerable.Repeat(double.PositiveInfinity, columns - 1)];
        for (int row = 1; row < rows; row++)
        {
            cost = [.. cost.Select((_, column) =>
                problem.Cell(row, column) + cost[Math.Max(0, column - 9)..column].DefaultIfEmpty(double.PositiveInfinity).Min())];
        }

        double[] path = new double[rows];
        Assert.Equal(cost[^1], problem.Match(path), 1e-5 * cost[^1]);
        Assert.Equal(cost[^1], problem.Cost(path), 1e-5 * cost[^1]);
        Assert.Equal(cost[^1], problem.Match(path, reach: 4), 1e-5 * cost[^1]);
    }

    [Fact]
    public void A_band_around_any_guide_gives_a_legal_path()
    {
        for (int seed = 0; seed < 100; seed++)
        {
            var problem = new Problem(seed, rows: 40, axes: 2);
            var random = new SeededRandom(seed);
            double[] path = [.. Enumerable.Range(0, 40).Select(_ => 117 * Math.Pow(random.Uniform(), 1 + seed % 9)).Order()];
            double cost = problem.Match(path, reach: 1 + seed % 20);
            Assert.Equal((0.0, 117.0), (path[0], path[^1]));
            Assert.All(path.Zip(path[1..], (a, b) => b - a), step => Assert.InRange(step, 1, 9));
            Assert.Equal(problem.Cost(path), cost, 1e-5 * cost);
        }
    }

    [Fact]
    public void Ties_give_an_even_pace()
    {
        double[] path = new double[6];
        Dtw.Match(new float[6], new float[16 + Dtw.Padding], [1], path);
        Assert.Equal([0, 3, 6, 9, 12, 15], path);
    }

    private sealed class Problem
    {
        private readonly float[] _reference, _candidate, _weights;

        public Problem(int seed, int rows, int axes)
        {
            var random = new SeededRandom(seed);
            float[] Some(int count) => [.. Enumerable.Range(0, count).Select(_ => (float)random.Normal())];
            _reference = Some(rows * axes);
            _candidate = Some(axes * (Dtw.Columns(rows) + Dtw.Padding));
            _weights = Some(axes);
        }

        public double Match(double[] path, int reach = 0) => Dtw.Match(_reference, _candidate, _weights, path, reach);

        public double Cell(int row, int column) => _weights.Select((weight, axis) =>
            Math.Pow((double)weight * _candidate[axis * (_candidate.Length / _weights.Length)
                + column] - _reference[row * _weights.Length + axis], 2)).Sum();

        public double Cost(double[] path) => Enumerable.Range(1, path.Length - 1).Sum(row => Cell(row, (int)path[row]));
    }
}
