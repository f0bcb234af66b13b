using SttLfd.Control;
using SttLfd.Robots;
using SttLfd.Simulation;

namespace SttLfd.Feasibility;

/// <summary>
/// A URDF holds no rotor inertia, so its wrist may seem to weigh next to nothing. Gains follow the inertia, and can then be too
/// weak for the joints' own friction.
/// </summary>
internal static class RotorInertia
{
    /// <summary>That of a geared joint of an arm about a metre long [kg·m²].</summary>
    private const double Usual = 0.1;

    private const int MostSteps = 1_000_000;

    /// <summary>Refuses gains that leave the tube in simulation, where those for a usual rotor inertia do not.</summary>
    public static void Require(ControllerSpec spec, TuneOptions options, CancellationToken cancellation)
    {
        if (options is not { Lenient: false, Adjust: null, VelocityBandwidths: [], PositionBandwidths: [] }
            || spec.Robot is not { Chain: { } chain, Command: CommandKind.Effort } robot
            || chain.HasRotors || chain.Joints.All(joint => joint is { Damping: 0, Friction: 0 })
            || spec.Tube.Duration * robot.ControlRate > MostSteps
            || Simulator.Run(spec, null, cancellation).Exit is not { } exit)
        {
            return;
        }

        var geared = new Chain(chain.Name, chain.Joints.Select(joint => joint with { Armature = Usual }), chain.Tip);
        TuneOptions plain = options with { Lenient = true, Certify = false, Gentle = false, Earlier = null };
        ControllerSpec other = Tuner.Tune(spec.Tube, robot with { Chain = geared }, plain, null, cancellation).Spec;
        if (Simulator.Run(other, null, cancellation).Inside)
        {
            throw new InputException(
                $"The description of '{robot.Name}' holds no rotor inertia, and the gains that follow without it are too weak "
                + $"for its joints' friction: in simulation {exit}. Give each motor's inertia times its gear ratio squared. "
                + $"For an arm about a metre long, try {Param.Armature.Is(Text.Exact(Usual))}");
        }
    }
}
