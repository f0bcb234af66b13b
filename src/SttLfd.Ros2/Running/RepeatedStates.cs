namespace SttLfd.Ros2.Running;

/// <summary>
/// Finds old states under fresh stamps. They repeat to the last bit, though their own velocity says that the robot has moved on.
/// </summary>
internal sealed class RepeatedStates(int axes)
{
    /// <summary>A coarse encoder repeats its position for up to a tick. This is over three of a 12-bit one [m or rad].</summary>
    public const double Travel = 0.005;

    private readonly double[] _position = new double[axes], _velocity = new double[axes];
    private long _since;

    /// <summary>How far the robot would have gone, at the velocity that it claims, since its state last changed.</summary>
    public double ClaimedTravel { get; private set; }

    /// <summary>For how long the state has not changed [s].</summary>
    public double Duration { get; private set; }

    public void Add(long stamp, ReadOnlySpan<double> position, ReadOnlySpan<double> velocity)
    {
        if (!position.SequenceEqual(_position) || !velocity.SequenceEqual(_velocity) || _since == 0)
        {
            position.CopyTo(_position);
            velocity.CopyTo(_velocity);
            _since = stamp;
        }

        Duration = (stamp - _since) * 1e-9;
        ClaimedTravel = 0;
        foreach (double speed in velocity)
        {
            ClaimedTravel = double.MaxNumber(ClaimedTravel, Math.Abs(speed) * Duration);
        }
    }
}
