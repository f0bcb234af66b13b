using SttLfd.Robots;
using SttLfd.Tubes;

namespace SttLfd.Control;

/// <summary>A reference that slows evenly from a state, and then holds.</summary>
internal sealed class Brake(Gains gains, SpeedTapers tapers)
{
    private readonly double[] _from = new double[gains.Effort.Length], _velocity = new double[gains.Effort.Length];
    private readonly double[] _lasts = new double[gains.Effort.Length], _sag = new double[gains.Effort.Length];

    public double Duration { get; private set; }

    public void Reset() => Array.Clear(_sag);

    /// <summary>
    /// Notes how far an axis sags from the centre. A law that learns no load, or learns it slowly, carries it by that distance,
    /// and would let it drop if braking began with the centre at the robot.
    /// </summary>
    public void Hang(int axis, double sag) => _sag[axis] = gains.BiasRate[axis] < FunnelLaw.CarryRate ? sag : 0;

    /// <param name="position">Where braking begins.</param>
    /// <param name="velocity">From what speed.</param>
    /// <param name="hard">
    /// Each axis stops by itself as fast as it can. Else they stop together, in a straight line, with effort to spare;
    /// but one that nears the end of its range stops as much sooner as its speed limit there needs.
    /// </param>
    public void Plan(ReadOnlySpan<double> position, ReadOnlySpan<double> velocity, bool hard = false)
    {
        Duration = 0;
        for (int axis = 0; axis < _from.Length; axis++)
        {
            _from[axis] = position[axis] - _sag[axis];
            _velocity[axis] = Math.Clamp(velocity[axis], -1e6, 1e6);
            _lasts[axis] = Math.Abs(_velocity[axis]) / (hard ? gains.ServoAcceleration : gains.BrakeAcceleration)[axis];
            Duration = Math.Max(Duration, _lasts[axis]);
        }

        for (int axis = 0; axis < _from.Length && !hard; axis++)
        {
            double needed = Math.Min(tapers.Braking(axis, _from[axis], _velocity[axis]), gains.ServoAcceleration[axis]);
            _lasts[axis] = needed > 0 ? Math.Min(Duration, Math.Abs(_velocity[axis]) / needed) : Duration;
        }
    }

    /// <summary>Moves the whole way of one axis, and where it ends.</summary>
    public void Move(int axis, double by) => _from[axis] += by;

    /// <summary>Writes the centre's motion at a time since braking began, and keeps the width as it is.</summary>
    public void Evaluate(double time, TubePoint reference)
    {
        for (int axis = 0; axis < _from.Length; axis++)
        {
            double lasts = _lasts[axis], gone = Math.Clamp(time, 0, lasts), left = gone < lasts ? 1 - gone / lasts : 0;
            reference.Center[axis] = _from[axis] + _velocity[axis] * gone * (1 + left) / 2;
            reference.Velocity[axis] = _velocity[axis] * left;
            reference.Acceleration[axis] = gone < lasts ? -_velocity[axis] / lasts : 0;
            reference.HalfWidthRate[axis] = 0;
        }
    }

    /// <summary>
    /// After <see cref="Evaluate"/>: drags the centre along with an axis that is carried so far that the law can pull no harder,
    /// so that a robot that was thrown holds about where it comes to rest and does not travel back. Says whether it had to.
    /// </summary>
    public bool Drag(ReadOnlySpan<double> position, TubePoint reference)
    {
        bool dragged = false;
        for (int axis = 0; axis < _from.Length; axis++)
        {
            double error = position[axis] - reference.Center[axis],
                wall = reference.HalfWidth[axis] / Math.Min(gains.SharpnessAt(axis, reference.HalfWidth[axis]), 1);
            if (Math.Abs(error) > wall && Math.Abs(error) < 1e6)
            {
                double excess = error - Math.CopySign(wall, error);
                _from[axis] += excess;
                reference.Center[axis] += excess;

                // A robot that stands on the wall is beyond it by a rounding error at every step.
                dragged |= Math.Abs(excess) > 1e-12;
            }
        }

        return dragged;
    }
}
