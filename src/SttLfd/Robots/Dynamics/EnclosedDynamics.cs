using SttLfd.Numerics;

namespace SttLfd.Robots;

/// <summary>
/// Newton and Euler on enclosures: the efforts of a chain for every pose, velocity and payload of a box at once. It agrees with
/// <see cref="Mechanics"/>, less friction of either kind. It is a workspace for one thread.
/// </summary>
internal sealed class EnclosedDynamics
{
    private readonly Chain _chain;
    private readonly bool _compensated;
    private readonly Vec3 _tool;

    // Each link's frame is turned so that its joint's axis is Z.
    private readonly Frame[] _placements;
    private readonly Body[] _bodies;
    private readonly (Enclosure Position, Enclosure Sin, Enclosure Cos)[] _pose;
    private readonly (EnclosedVec3 Force, EnclosedVec3 Torque)[] _wrenches;
    private Enclosure _payload;

    public EnclosedDynamics(Robot robot)
    {
        _chain = robot.Chain!;
        _compensated = robot.GravityCompensation;
        var kinematics = new ChainKinematics(_chain);
        _placements = kinematics.Placements.ToArray();
        _bodies = kinematics.Bodies();
        _tool = kinematics.Unturn(_chain.Count - 1) * (_chain.Tip * robot.ToolOffset);
        _pose = new (Enclosure, Enclosure, Enclosure)[_chain.Count];
        _wrenches = new (EnclosedVec3, EnclosedVec3)[_chain.Count];
    }

    /// <summary>Sets the pose, and the point mass at the tool [kg].</summary>
    public void Place(ReadOnlySpan<Enclosure> position, in Enclosure payload)
    {
        _payload = payload;
        for (int link = 0; link < _pose.Length; link++)
        {
            (Enclosure sin, Enclosure cos) = position[link].SinCos();
            _pose[link] = (position[link], sin, cos);
        }
    }

    /// <summary>M q̈ + C + G; or with no velocities M q̈ alone.</summary>
    public void Efforts(
        ReadOnlySpan<Enclosure> velocity, ReadOnlySpan<double> acceleration, Span<Enclosure> effort,
        double gravity = ChainDynamics.G)
    {
        Outward(velocity, acceleration, gravity);
        EnclosedVec3 force = default, torque = default;
        for (int link = _pose.Length - 1; link >= 0; link--)
        {
            force += _wrenches[link].Force;
            torque += _wrenches[link].Torque;
            bool slides = _chain.Joints[link].Kind == JointKind.Prismatic;
            effort[link] = (slides ? force.Z : torque.Z) + _chain.Joints[link].Armature * acceleration[link];
            if (slides)
            {
                torque += force.CrossZ(-1 * _pose[link].Position);
            }
            else
            {
                force = force.TurnedAboutZ(_pose[link].Sin, _pose[link].Cos);
                torque = torque.TurnedAboutZ(_pose[link].Sin, _pose[link].Cos);
            }

            Mat3 back = _placements[link].Axes.Transposed;
            force = force.Into(back);
            torque = torque.Into(back) + force.Cross(-_placements[link].Origin);
        }
    }

    private void Outward(ReadOnlySpan<Enclosure> velocity, ReadOnlySpan<double> acceleration, double gravity)
    {
        bool moves = !velocity.IsEmpty;
        EnclosedVec3 spin = default, spinRate = default, up = EnclosedVec3.AlongZ(moves ? gravity : 0);

        // Gravity acts as an upward acceleration: of the base, or only of the payload on an arm that carries its own weight.
        EnclosedVec3 rate = _compensated ? default : up;
        EnclosedVec3 RateAt(Vec3 point) => moves ? rate + spinRate.Cross(point) + spin.Cross(spin.Cross(point))
            : rate + spinRate.Cross(point);
        for (int link = 0; link < _pose.Length; link++)
        {
            Mat3 axes = _placements[link].Axes;
            rate = RateAt(_placements[link].Origin).Into(axes);
            spinRate = spinRate.Into(axes);
            if (moves)
            {
                spin = spin.Into(axes);
                up = up.Into(axes);
            }

            if (_chain.Joints[link].Kind == JointKind.Prismatic)
            {
                Enclosure length = _pose[link].Position;
                rate += spinRate.CrossZ(length) + EnclosedVec3.AlongZ(acceleration[link]);
                rate += moves ? spin.Cross(spin.CrossZ(length)) + spin.CrossZ(2 * velocity[link]) : default;
            }
            else
            {
                Enclosure sin = -1 * _pose[link].Sin;
                Enclosure cos = _pose[link].Cos;
                rate = rate.TurnedAboutZ(sin, cos);
                spinRate = spinRate.TurnedAboutZ(sin, cos) + EnclosedVec3.AlongZ(acceleration[link]);
                if (moves)
                {
                    spin = spin.TurnedAboutZ(sin, cos);
                    up = up.TurnedAboutZ(sin, cos);
                    spinRate += spin.CrossZ(velocity[link]);
                    spin += EnclosedVec3.AlongZ(velocity[link]);
                }
            }

            ref readonly Body body = ref _bodies[link];
            EnclosedVec3 force = body.Mass * RateAt(body.Center),
                torque = spinRate.Into(body.Inertia) + force.Cross(-body.Center);
            _wrenches[link] = (force, moves ? torque + spin.Cross(spin.Into(body.Inertia)) : torque);
        }

        EnclosedVec3 load = _payload * (_compensated ? RateAt(_tool) + up : RateAt(_tool));
        _wrenches[^1] = (_wrenches[^1].Force + load, _wrenches[^1].Torque + load.Cross(-_tool));
    }
}
