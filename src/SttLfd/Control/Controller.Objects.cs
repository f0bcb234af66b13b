namespace SttLfd.Control;

// What a controller offers for objects and grippers.
public sealed partial class Controller
{
    private readonly GraspCheck _grasps;

    /// <summary>Whether this run was stopped because the gripper held nothing. See <see cref="MeasureGripper"/>.</summary>
    public bool GraspMissed { get; private set; }

    /// <summary>Whether it has been stepped since it was made, reset or begun.</summary>
    internal bool HasStepped => _tubeError[0] != Unmeasured;

    internal bool IsAvoiding => _generator.Avoider is not null;

    /// <summary>Whether the tube has a gripper that grasps something.</summary>
    internal bool HasGrasps => _grasps.HasGrasps;

    /// <summary>
    /// Corrects an object's pose during a run, by up to 0.1 m and 0.5 rad. The tube's approach moves smoothly with it, until
    /// the run is begun again, and a grasp waits until it has. Never allocates. For a new place before a run, use
    /// <c>Adapter.Place</c>.
    /// </summary>
    /// <param name="name">One of <see cref="Tubes.Tube.ObjectNames"/>.</param>
    /// <param name="pose">x,y,z[,qx,qy,qz,qw] in the tube's frame, or in a plane x,y[,yaw].</param>
    public Correction CorrectObject(string name, ReadOnlySpan<double> pose)
    {
        ArgumentNullException.ThrowIfNull(name);
        if (_generator.Follower is not { } follower)
        {
            return Correction.UnknownObject;
        }

        Correction outcome = _generator.Avoider is null ? follower.Correct(name, pose, TubeTime) : Correction.Avoiding;
        if (outcome == Correction.Followed)
        {
            LeaveToGuide();
        }

        return outcome;
    }

    /// <summary>
    /// Takes the measured distance between the fingers [m]. If they hold nothing where the tube carries something, the run
    /// stops, as by <see cref="Stop()"/>, and <see cref="GraspMissed"/> is set. Never allocates or throws.
    /// </summary>
    /// <returns>False if the width is not finite or the tube grasps nothing. Nothing was checked then.</returns>
    public bool MeasureGripper(double width)
    {
        if (!double.IsFinite(width) || !HasGrasps)
        {
            return false;
        }

        if (!GraspMissed && _grasps.IsEmpty(TubeTime, width))
        {
            GraspMissed = true;
            Stop();
        }

        return true;
    }

    /// <summary>
    /// Takes over what outlasts a run from the controller that this one replaces: its learned load, its speed and its wrench.
    /// </summary>
    internal void TakeOver(Controller other)
    {
        SetSpeed(other.Speed);
        _generator.Contact?.Sensor.TakeOver(other._generator.Contact!.Sensor);
        for (int block = 0; block < _law.Length; block++)
        {
            _law[block].TakeLoadFrom(other._law[block]);
        }
    }
}
