namespace SttLfd.Demonstrations;

/// <summary>What a recording says of its pose: the frame that it is given in, and the frame whose pose it is.</summary>
/// <param name="Parent">The frame that positions are measured in, as a ROS header names it; null if not stated.</param>
/// <param name="Tool">The frame that moves, as a ROS child_frame_id names it; null if not stated.</param>
internal sealed record PoseFrames(string? Parent, string? Tool)
{
    public static PoseFrames Unstated { get; } = new(null, null);
}
