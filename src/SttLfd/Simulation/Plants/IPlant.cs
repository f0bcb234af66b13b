using SttLfd.Control;
using SttLfd.Numerics;

namespace SttLfd.Simulation;

/// <summary>
/// A simulated robot. Implement it to run a controller on a model or a simulator of your own. Delay, noise and the effort's
/// limits belong to the loop, not to the plant.
/// </summary>
public interface IPlant
{
    /// <summary>What reports call the simulator.</summary>
    string Simulator => "your own";

    /// <summary>
    /// The true state now. With a wrench, that takes the place of the built-in surface. With obstacles, one for each of the
    /// scenario's, they move as the plant says.
    /// </summary>
    Measurement State { get; }

    /// <summary>Puts the robot in the state in which a run starts.</summary>
    void Reset(ReadOnlySpan<double> position, ReadOnlySpan<double> velocity);

    /// <summary>Moves on by one control period, with the command held.</summary>
    void Advance(in RobotCommand command);
}

/// <summary>Short forms, for loops that need no more than positions, velocities and efforts.</summary>
internal static class PlantShorthand
{
    extension(IPlant plant)
    {
        public ReadOnlySpan<double> Position => plant.State.Position;

        public ReadOnlySpan<double> Velocity => plant.State.Velocity;

        public void Advance(Span<double> command, ReadOnlySpan<double> disturbance, Vec3 push) =>
            plant.Advance(new RobotCommand(command) { Disturbance = disturbance, Push = push });
    }
}
