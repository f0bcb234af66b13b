using SttLfd.Numerics;

namespace SttLfd.Tests.Numerics;

public sealed class BilinearTests
{
    [Theory]
    [InlineData(1, 1)]
    [InlineData(3, 4)]
    [InlineData(7, 5)]
    [InlineData(9, 3)]
    public void The_bound_is_the_most_at_any_corner_and_for_many_columns_no_less(int n, int count)
    {
        var random = new SeededRandom(n);
        double[] Drawn(int length, double least) => [.. Enumerable.Range(0, length).Select(_ => random.Uniform(least, 1))];
        double[][] matrices = [.. Enumerable.Range(0, count).Select(_ => Drawn(n * n, -1))];
        double[] factors = Drawn(count, 0), vector = Drawn(n, 0);
        double[] bounds = Bilinear.Most(matrices, factors, vector);

        for (int row = 0; row < n; row++)
        {
            // One bit of the corner for each factor, and then one for each entry of the vector.
            double At(int corner) => Enumerable.Range(0, count).Sum(matrix => Enumerable.Range(0, n).Sum(column =>
                (1 - 2 * (((corner >> matrix) ^ (corner >> (count + column))) & 1))
                * factors[matrix] * matrices[matrix][row * n + column] * vector[column]));
            double most = Enumerable.Range(0, 1 << (count + n)).Max(At);
            Assert.InRange(bounds[row], most - 1e-12, n <= 7 ? most + 1e-12 : 2 * most);
        }
    }
}
