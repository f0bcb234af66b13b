using SttLfd.Numerics;
using SttLfd.Simulation;

namespace SttLfd.Feasibility;

/// <summary>A plant that starts some way off the state that it is given.</summary>
internal sealed class DisplacedPlant(IPlant plant, double[] positionOffset, double[] velocityOffset) : IPlant
{
    public ReadOnlySpan<double> Position => plant.Position;

    public ReadOnlySpan<double> Velocity => plant.Velocity;

    public void Reset(ReadOnlySpan<double> position, ReadOnlySpan<double> velocity) => plant.Reset(
        [.. position.ToArray().Zip(positionOffset, (x, offset) => x + offset)],
        [.. velocity.ToArray().Zip(velocityOffset, (v, offset) => v + offset)]);

    public void Advance(ReadOnlySpan<double> command, ReadOnlySpan<double> disturbance, Vec3 push) =>
        plant.Advance(command, disturbance, push);
}
