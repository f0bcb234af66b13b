namespace SttLfd.Control;

/// <summary>How a controller keeps clear of moving obstacles. Everything has a default.</summary>
public sealed record AvoidanceOptions
{
    /// <summary>
    /// The distance to keep from every obstacle [m]. An arm whose shapes are known keeps it with every moving link. Any other
    /// robot, or its tool, counts as a point, and then this must cover its size.
    /// </summary>
    public double Clearance { get; init; }

    /// <summary>
    /// The largest lateral offset of the tube, on each axis [m]; with 0 it only waits. Default: 0 for a tube with channels,
    /// whose gripper would act in the wrong place; 0.15 for an arm; five seconds' travel for a base; else half of the tube's
    /// extent. A controller with a scene only waits.
    /// </summary>
    public double? GiveWay { get; init; }

    /// <summary>How long the robot may be kept from going on before it counts as blocked [s]; may be infinite.</summary>
    public double Patience { get; init; } = 120;

    /// <summary>
    /// The robot counts as blocked when no obstacles, not even an empty list, have been given for this long [s].
    /// </summary>
    public double StaleAfter { get; init; } = double.PositiveInfinity;

    /// <summary>The maximum number of obstacles that will be given at once.</summary>
    public int Capacity { get; init; } = 64;

    internal AvoidanceOptions Validated()
    {
        Require.NotNegative(Clearance, $"The clearance ({Param.Clearance})");
        Require.NotNegative(GiveWay ?? 0, $"The distance to give way ({Param.GiveWay})");
        Require.Limit(Patience, $"The patience ({Param.Patience})");
        Require.Limit(StaleAfter, "The age at which obstacles are stale");
        if (Capacity is < 1 or > 100_000)
        {
            throw new InputException("The number of obstacles must be from 1 to 100,000.");
        }

        if (Clearance > 1e6 || GiveWay > 1e6)
        {
            throw new InputException($"{Param.Clearance} and {Param.GiveWay} are in metres, and must be at most a million.");
        }

        return this;
    }
}

/// <summary>What a controller is doing about obstacles.</summary>
[Flags]
public enum Yielding
{
    /// <summary>Nothing: it follows the tube as it was taught.</summary>
    None = 0,

    /// <summary>The tube's clock is slowing or stands.</summary>
    Waiting = 1,

    /// <summary>The tube has moved aside.</summary>
    GivingWay = 2,
}
