namespace SttLfd.Control;

// What a controller offers for moving obstacles. The reference generator does the work.
public sealed partial class Controller
{
    /// <summary>What the last step did about obstacles.</summary>
    public Yielding Yielding => _generator.IsStopping ? Yielding.None : _generator.Avoider?.Yielding ?? Yielding.None;

    /// <summary>
    /// Whether a stop, asked for or for an obstacle, has brought the reference to rest. The robot may trail it.
    /// </summary>
    public bool HasStopped => _generator.HasStopped;

    /// <summary>
    /// From now until <see cref="Reset"/>, keeps clear of the obstacles given to <see cref="SetObstacles"/>: the tube moves aside
    /// or its clock waits. When neither is enough, steps return <see cref="StepStatus.Blocked"/> and the robot stops. An arm's
    /// moving links are kept clear if their shapes are known, and else its tool point. It allocates, so call it before the loop.
    /// Any obstacles given before are forgotten.
    /// </summary>
    /// <exception cref="InputException">
    /// An option is impossible, or the robot's axes are not a place. Nothing has changed.
    /// </exception>
    public void Avoid(AvoidanceOptions? options = null)
    {
        if (_generator.Follower is { IsActive: true })
        {
            throw new InputException(
                "The run follows a corrected object, so it cannot avoid obstacles too. Begin it again first.");
        }

        if (Spec.Tube.Force is not null)
        {
            throw new InputException(
                $"A tube that keeps a force cannot move aside for obstacles. Learn it without {Param.Wrench}.");
        }

        if (Spec.Tube.Origin.Cycle is { Repeats: true })
        {
            throw new InputException(Text.Inv(
                $"Moving obstacles are avoided in runs of up to {Tubes.Cycle.MostLaps} cycles. Tune with fewer {Param.Cycles}."));
        }

        _generator.Avoid(options ?? new AvoidanceOptions());
        LeaveToGuide();
    }

    /// <summary>
    /// Replaces the obstacles with these, as they are at the next step. Until the next call each is taken to keep its velocity.
    /// Never allocates or throws.
    /// </summary>
    /// <returns>
    /// False if one is not finite or has a negative size, if they are too many, or if <see cref="Avoid"/> was not called.
    /// The robot then stops, as <see cref="StepStatus.Blocked"/>.
    /// </returns>
    public bool SetObstacles(ReadOnlySpan<MovingObstacle> obstacles) => _generator.Avoider?.Set(obstacles) == true || Block();

    /// <summary>Stops for obstacles that cannot be known, and gives false.</summary>
    internal bool Block()
    {
        _generator.Block();
        LeaveToGuide();
        return false;
    }
}
