using System.Diagnostics.CodeAnalysis;
using System.Text;
using SttLfd.Feasibility;

namespace SttLfd.Adaptation;

/// <summary>What a new clock must allow for. Everything has a default.</summary>
public sealed record RetimeOptions
{
    /// <summary>Whether to find the quickest clock. Otherwise the tube only slows down, and only where it must.</summary>
    public bool Fastest { get; init; }

    /// <summary>The payload and disturbance to withstand, and the controller that will run the tube.</summary>
    public TuneOptions Tuning { get; init => field = Require.NotNull(value); } = new();

    /// <summary>
    /// A limit on the centre's acceleration beside the robot's own: one value, or one for each axis [m/s² or rad/s²].
    /// </summary>
    public ImmutableArray<double> AccelerationLimit { get; init => field = value.OrEmpty(); } = [double.PositiveInfinity];

    /// <summary>
    /// The fraction, from 0 to below 1, that feedback keeps of the effort which weight, friction and disturbance leave.
    /// Of the speed limit it keeps a third as much.
    /// </summary>
    public double Reserve { get; init; } = 0.25;

    /// <summary>
    /// Whether the clock is tried in simulation, and slowed further wherever the robot comes near the tube's walls.
    /// </summary>
    public bool Simulate { get; init; } = true;

    [SuppressMessage("Style", "IDE0051", Justification = Records.CalledByToString)]
    private bool PrintMembers(StringBuilder builder) => Records.PrintMembers(this, builder);
}
