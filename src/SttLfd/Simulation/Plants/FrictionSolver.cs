using SttLfd.Numerics;

namespace SttLfd.Simulation;

/// <summary>
/// Finds the velocity v after a step with Coulomb friction: A v = b − f, where |f| is at its bound against the motion on a joint
/// that slips, and within it on a joint that sticks. It starts from the last step's guess of which is which, and changes the
/// first wrong joint until none is wrong, which ends for a positive definite A.
/// </summary>
internal sealed class FrictionSolver(int axes)
{
    private readonly int[] _direction = new int[axes], _free = new int[axes];
    private readonly double[] _factor = new double[axes * axes], _pivots = new double[axes], _solution = new double[axes];

    /// <summary>False when A is not positive definite.</summary>
    public bool Solve(ReadOnlySpan<double> a, ReadOnlySpan<double> b, ReadOnlySpan<double> bound, Span<double> velocity)
    {
        // Rounding can make a joint on the very edge of slipping flip for ever; either answer is then right.
        for (int round = 0; round < 32 * axes; round++)
        {
            if (!SolveSlipping(a, b, bound, velocity))
            {
                return false;
            }

            if (!MendFirstWrongJoint(a, b, bound, velocity))
            {
                break;
            }
        }

        return true;
    }

    private bool SolveSlipping(ReadOnlySpan<double> a, ReadOnlySpan<double> b, ReadOnlySpan<double> bound, Span<double> velocity)
    {
        int count = 0;
        for (int axis = 0; axis < axes; axis++)
        {
            velocity[axis] = 0;
            if (_direction[axis] != 0 || bound[axis] == 0)
            {
                _solution[count] = b[axis] - _direction[axis] * bound[axis];
                _free[count++] = axis;
            }
        }

        for (int row = 0; row < count; row++)
        {
            for (int column = 0; column <= row; column++)
            {
                _factor[row * count + column] = a[_free[row] * axes + _free[column]];
            }
        }

        if (!Cholesky.SolveOnce(_factor, _solution.AsSpan(0, count), _pivots))
        {
            return false;
        }

        for (int row = 0; row < count; row++)
        {
            velocity[_free[row]] = _solution[row];
        }

        return true;
    }

    private bool MendFirstWrongJoint(
        ReadOnlySpan<double> a, ReadOnlySpan<double> b, ReadOnlySpan<double> bound, Span<double> velocity)
    {
        for (int axis = 0; axis < axes; axis++)
        {
            if (_direction[axis] * velocity[axis] < 0)
            {
                _direction[axis] = 0;
                return true;
            }

            if (_direction[axis] == 0 && bound[axis] > 0)
            {
                double holding = b[axis];
                for (int other = 0; other < axes; other++)
                {
                    holding -= a[axis * axes + other] * velocity[other];
                }

                if (Math.Abs(holding) > bound[axis])
                {
                    _direction[axis] = Math.Sign(holding);
                    return true;
                }
            }
        }

        return false;
    }
}
