using SttLfd.Numerics;
using SttLfd.Robots;
using SttLfd.Simulation;

namespace SttLfd.Experiments;

/// <summary>
/// Water that sloshes in an upright bottle on one link, as the first mode of a cylinder: a fraction of its mass rides on a level,
/// lightly damped spring. The plant already carries all of the mass rigidly, so this adds only the force of the relative motion.
/// </summary>
internal sealed class Slosh : IDisturbance
{
    private const double Radius = 0.04, Density = 1000, DampingRatio = 0.01;
    private const double Root = 1.841; // The first zero of the Bessel function J₁′.
    private readonly ChainKinematics _kinematics;
    private readonly Vec3 _place;
    private readonly int _link;
    private readonly double _period;
    private Vec3? _lastVelocity;
    private Vec3 _shift, _shiftRate;

    /// <param name="robot">An arm.</param>
    /// <param name="link">The link at whose centre of mass the bottle is.</param>
    /// <param name="water">[kg].</param>
    public Slosh(Robot robot, int link, double water)
    {
        _kinematics = new ChainKinematics(robot.Chain!);
        _place = robot.Chain!.Joints[link].Link.Center;
        _link = link;
        _period = robot.Period;
        double depth = water / (Density * Math.PI * Radius * Radius), fill = Math.Tanh(Root * depth / Radius);
        Frequency = Math.Sqrt(Root * ChainDynamics.G / Radius * fill);
        Mass = water * 2 * Radius * fill / (Root * (Root * Root - 1) * depth);
    }

    /// <summary>[rad/s].</summary>
    public double Frequency { get; }

    /// <summary>The part that sloshes [kg].</summary>
    public double Mass { get; }

    public void Act(in LoopState state, Span<double> effort, ref Vec3 push)
    {
        _kinematics.SetPose(state.Position);
        Vec3 point = _kinematics.Link(_link) * _place, velocity = default;
        for (int joint = 0; joint <= _link; joint++)
        {
            velocity += state.Velocity[joint] * _kinematics.Motion(joint, point).Linear;
        }

        Vec3 carried = (1 / _period * (velocity - (_lastVelocity ?? velocity))) with { Z = 0 };
        Vec3 relative = -carried - 2 * DampingRatio * Frequency * _shiftRate - Frequency * Frequency * _shift;
        _lastVelocity = velocity;
        _shiftRate += _period * relative;
        _shift += _period * _shiftRate;
        _kinematics.AddForce(_link, point, -Mass * relative, effort);
    }
}
