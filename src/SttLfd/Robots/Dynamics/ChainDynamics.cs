using SttLfd.Numerics;

namespace SttLfd.Robots;

/// <summary>
/// The terms of M(q) q̈ + C(q, q̇) + G(q) = τ for a chain, rotor inertia included and friction not. Nothing allocates.
/// Every spatial quantity is taken about the base's origin, so that those of several links simply add.
/// </summary>
internal sealed class ChainDynamics
{
    /// <summary>Gravity's acceleration [m/s²], along −Z of the base.</summary>
    public const double G = 9.81;

    private readonly Body[] _bodies;
    private readonly double[] _armature;
    private readonly LinkState[] _links;

    public ChainDynamics(Chain chain)
    {
        Kinematics = new ChainKinematics(chain);
        _bodies = Kinematics.Bodies();
        _armature = [.. chain.Joints.Select(joint => joint.Armature)];
        _links = new LinkState[chain.Count];
    }

    /// <summary>At the pose of the last <see cref="Evaluate"/>.</summary>
    public ChainKinematics Kinematics { get; }

    /// <summary>Each link's mass in its joint frame, which may be changed.</summary>
    public Span<Body> Bodies => _bodies;

    /// <summary>Writes M, row by row, and the Coriolis and gravity efforts.</summary>
    public void Evaluate(
        ReadOnlySpan<double> position, ReadOnlySpan<double> velocity, Span<double> mass, Span<double> coriolis,
        Span<double> gravity)
    {
        Kinematics.SetPose(position);
        Outward(velocity);
        Inward(mass, coriolis, gravity);
    }

    /// <summary>
    /// Newton and Euler from base to tip, with q̈ = 0: each link's inertia, and the wrench that its motion takes.
    /// </summary>
    private void Outward(ReadOnlySpan<double> velocity)
    {
        ReadOnlySpan<Frame> frames = Kinematics.JointFrames;
        Vec3 spin = default, speed = default, spinRate = default, speedRate = default;
        for (int index = 0; index < _links.Length; index++)
        {
            ref LinkState link = ref _links[index];
            ref readonly Frame frame = ref frames[index];
            ref readonly Body body = ref _bodies[index];
            Vec3 axis = frame.Axes.Z;
            if (Kinematics.Slides(index))
            {
                link.Turn = default;
                link.Shift = axis;
            }
            else
            {
                link.Turn = axis;
                link.Shift = frame.Origin.Cross(axis);
            }

            Vec3 turn = velocity[index] * link.Turn, shift = velocity[index] * link.Shift;
            spinRate += spin.Cross(turn);
            speedRate += spin.Cross(shift) + speed.Cross(turn);
            spin += turn;
            speed += shift;

            link.Inertia.Set(body, frame);
            link.Inertia.Apply(spin, speed, out Vec3 angularMomentum, out Vec3 momentum);
            link.Inertia.Apply(spinRate, speedRate, out Vec3 torque, out Vec3 force);
            link.Torque = torque + spin.Cross(angularMomentum) + speed.Cross(momentum);
            link.Force = force + spin.Cross(momentum);
        }
    }

    /// <summary>From tip to base: each joint bears all the links beyond it, as one composite body.</summary>
    private void Inward(Span<double> mass, Span<double> coriolis, Span<double> gravity)
    {
        int count = _links.Length;
        SpatialInertia beyond = default;
        Vec3 torque = default, force = default;
        for (int row = count - 1; row >= 0; row--)
        {
            ref LinkState link = ref _links[row];
            beyond.Add(link.Inertia);
            torque += link.Torque;
            force += link.Force;
            coriolis[row] = link.Turn.Dot(torque) + link.Shift.Dot(force);
            gravity[row] = G * (link.Turn.X * beyond.Moment.Y - link.Turn.Y * beyond.Moment.X + link.Shift.Z * beyond.Mass);

            beyond.Apply(link.Turn, link.Shift, out Vec3 unitTorque, out Vec3 unitForce);
            for (int column = 0; column <= row; column++)
            {
                ref LinkState inner = ref _links[column];
                mass[row * count + column] = mass[column * count + row] = inner.Turn.Dot(unitTorque) + inner.Shift.Dot(unitForce);
            }

            mass[row * count + row] += _armature[row];
        }
    }

    private struct LinkState
    {
        public Vec3 Turn, Shift, Torque, Force;
        public SpatialInertia Inertia;
    }
}
