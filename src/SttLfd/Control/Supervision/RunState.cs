namespace SttLfd.Control;

/// <summary>How far a run has come. From <see cref="Finished"/> on it is over.</summary>
public enum RunState
{
    /// <summary>No step has been taken.</summary>
    NotStarted = 0,

    /// <summary>On the way to the tube's start.</summary>
    LeadIn = 1,

    /// <summary>Following the tube.</summary>
    Running = 2,

    /// <summary>At rest, because the speed override is 0.</summary>
    Paused = 3,

    /// <summary>Slowing for a wait mark, or standing at it.</summary>
    AwaitingSignal = 4,

    /// <summary>Holding the tube's last pose.</summary>
    Holding = 5,

    /// <summary>Braking, holding where it has braked, or without a valid state.</summary>
    Stopping = 6,

    /// <summary>Over, after the whole tube and the hold. The robot may have left the tube on the way.</summary>
    Finished = 7,

    /// <summary>Over, after a stop and its hold, or because no valid state has come.</summary>
    Stopped = 8,
}
