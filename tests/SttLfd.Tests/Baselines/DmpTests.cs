using SttLfd.Baselines;
using SttLfd.Baselines.Algebra;
using SttLfd.Baselines.Dmp;
using SttLfd.Numerics;
using static SttLfd.Tests.Baselines.TrainingSets;

namespace SttLfd.Tests.Baselines;

public class DmpTests
{
    private const int Axes = 3;

    [Fact]
    public void Zero_weights_give_the_critically_damped_response()
    {
        PhaseTable plan = new MovementPrimitive([1], [0], [3], new Matrix(1, 50)).Unroll(4);
        foreach (double phase in UniformSeries.Even(0, 1, 21))
        {
            Assert.Equal(3 - 2 * (1 + 12.5 * phase) * Math.Exp(-12.5 * phase), plan.At(phase)[0], 1e-4);
        }
    }

    [Fact]
    public void It_repeats_the_demonstrated_path_at_any_duration()
    {
        var primitive = MovementPrimitive.Fit(From((axis, phase) => Arc(axis, MadeTubes.Ease(phase))), 50);
        PhaseTable usual = primitive.Unroll(10);
        PhaseTable slow = primitive.Unroll(20);
        foreach (double phase in UniformSeries.Even(0, 1, 31))
        {
            AssertClose([Arc(0, MadeTubes.Ease(phase)), Arc(1, MadeTubes.Ease(phase))], usual.At(phase)[..2], 2e-4);
            AssertClose(usual.At(phase)[..4], slow.At(phase)[..4].Select((value, index) => index < 2 ? value : 2 * value), 1e-12);
        }
    }

    [Fact]
    public void With_no_bound_active_the_first_input_is_that_of_the_discrete_LQR()
    {
        var random = new SeededRandom(5);
        var horizon = new Horizon(PositiveDefinite(Axes, random), 0.01, 1e4, 100);
        double[] error = (0.01 * Random(1, 2 * Axes, random)).Values;

        // The oracle iterates the Riccati recursion.
        var a = horizon.A.ToDense();
        var b = horizon.B.ToDense();
        var q = horizon.Q.ToDense();
        var cost = q;
        var gain = b.Transpose();
        for (int step = 0; step < 2000; step++)
        {
            gain = (Matrix.Identity(Axes).ToDense() + b.Transpose() * cost * b).Solve(b.Transpose() * cost * a);
            cost = q + a.Transpose() * cost * (a - b * gain);
            cost = (cost + cost.Transpose()) / 2;
        }

        double[] expected = [.. -gain * MathNet.Numerics.LinearAlgebra.Vector<double>.Build.Dense(error)];
        InputMargins room = RoomOf(1000, double.PositiveInfinity, random);
        (Matrix hessian, double[] gradient, Matrix rows, double[] bounds) = horizon.Condense(error, room);
        AssertClose(expected, new QuadraticProgram(hessian, gradient, rows, bounds).Solve()![..Axes], 1e-7);
        AssertClose(expected, horizon.Unconstrained(error, room)!, 1e-7);
    }

    [Fact]
    public void With_bounds_active_the_solution_is_optimal_and_keeps_them_when_it_is_played()
    {
        var random = new SeededRandom(6);
        for (int trial = 0; trial < 10; trial++)
        {
            var horizon = new Horizon(PositiveDefinite(Axes, random), 0.01, 1e4, 100);
            double[] error = [.. (0.3 * Random(1, Axes, random)).Values, .. new double[Axes]];
            InputMargins room = RoomOf(4, 0.5, random);
            Assert.Null(horizon.Unconstrained(error, room));
            (Matrix hessian, double[] gradient, Matrix rows, double[] bounds) = horizon.Condense(error, room);
            Matrix whole =
                Matrix.From(hessian.Rows, hessian.Rows, (row, column) => hessian[Math.Max(row, column), Math.Min(row, column)]);
            var program = new QuadraticProgram(hessian, gradient, rows, bounds);
            double[] x = program.Solve()!;
            AssertOptimal(whole.ToDense(), gradient, rows, bounds, x, program.Multipliers);
            Assert.NotEmpty(program.Active);
            Assert.InRange(x[^Axes..].Max(), 0, 0.05);
            for (int step = 0; step < Horizon.Steps; step++)
            {
                error = [.. (horizon.A * error).Zip(horizon.B * x.AsSpan(step * Axes), (free, driven) => free + driven)];
                for (int axis = 0; axis < Axes; axis++)
                {
                    Assert.InRange(Math.Abs(room.Effort[step][axis] + x[step * Axes + axis]), 0, 4 + 1e-6);
                    Assert.InRange(Math.Abs(room.Velocity[step][axis] + error[Axes + axis]), 0, 0.5 + x[^(Axes - axis)] + 1e-6);
                }
            }
        }
    }

    private static InputMargins RoomOf(double effort, double speed, SeededRandom random)
    {
        double[][] Rows(double size) =>
            [.. Enumerable.Range(0, Horizon.Steps).Select(_ => (size * Random(1, Axes, random)).Values)];
        return new InputMargins(Rows(0.5), Rows(0.01), [effort, effort, effort], [speed, speed, speed]);
    }
}
