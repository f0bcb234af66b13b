using SttLfd.Numerics;

namespace SttLfd.Simulation;

/// <summary>A simulated robot. Delay, noise and the effort's limits belong to the loop, not to the plant.</summary>
internal interface IPlant
{
    /// <summary>What reports call the simulator.</summary>
    string Simulator => "built in";

    ReadOnlySpan<double> Position { get; }

    ReadOnlySpan<double> Velocity { get; }

    void Reset(ReadOnlySpan<double> position, ReadOnlySpan<double> velocity);

    /// <summary>Moves on by one control period, with all inputs held.</summary>
    /// <param name="command">What the robot accepts; effort is net of its gravity compensation.</param>
    /// <param name="disturbance">An outside effort on each axis.</param>
    /// <param name="push">An outside force at the tool, in the base frame [N].</param>
    void Advance(ReadOnlySpan<double> command, ReadOnlySpan<double> disturbance, Vec3 push);
}
