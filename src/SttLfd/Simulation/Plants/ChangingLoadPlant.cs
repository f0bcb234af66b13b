using SttLfd.Control;
using SttLfd.Robots;

namespace SttLfd.Simulation;

/// <summary>A plant that picks up and puts down its load as the run goes on.</summary>
/// <param name="plant">The plant.</param>
/// <param name="mechanics">The dynamics that it uses.</param>
/// <param name="load">What it carries when.</param>
/// <param name="period">The control period [s].</param>
internal sealed class ChangingLoadPlant(IPlant plant, Mechanics mechanics, Load load, double period) : IPlant
{
    private int _step;

    public string Simulator => plant.Simulator;

    public Measurement State => plant.State;

    public void Reset(ReadOnlySpan<double> position, ReadOnlySpan<double> velocity)
    {
        _step = 0;
        mechanics.Carry(load.MassAt(0));
        plant.Reset(position, velocity);
    }

    public void Advance(in RobotCommand command)
    {
        mechanics.Carry(load.MassAt(_step++ * period));
        plant.Advance(command);
    }
}
