using SttLfd.Control;
using SttLfd.Simulation;

namespace SttLfd.Feasibility;

/// <summary>A plant that starts some way off the state that it is given.</summary>
internal sealed class DisplacedPlant(IPlant plant, double[] positionOffset, double[] velocityOffset) : IPlant
{
    public string Simulator => plant.Simulator;

    public Measurement State => plant.State;

    public void Reset(ReadOnlySpan<double> position, ReadOnlySpan<double> velocity) => plant.Reset(
        [.. position.ToArray().Zip(positionOffset, (x, offset) => x + offset)],
        [.. velocity.ToArray().Zip(velocityOffset, (v, offset) => v + offset)]);

    public void Advance(in RobotCommand command) => plant.Advance(command);
}
