using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using SttLfd.Numerics;

namespace SttLfd.Robots;

/// <summary>Where a chain's links are, in the base frame. It is a workspace: set a pose, then ask. Nothing allocates.</summary>
internal sealed class ChainKinematics
{
    private readonly Chain _chain;

    // Inside, each link's frame is turned so that its joint's axis is Z, which makes a joint's own motion cheap.
    private readonly Mat3[] _turns;
    private readonly Frame[] _placements, _frames;
    private readonly bool[] _slides;
    private readonly Frame _tip;

    // Padded for vectors.
    private readonly double[] _angles, _sines, _cosines;

    public ChainKinematics(Chain chain)
    {
        _chain = chain;
        _turns = [.. chain.Joints.Select(joint => Mat3.WithZAlong(joint.Axis))];
        _slides = [.. chain.Joints.Select(joint => joint.Kind == JointKind.Prismatic)];
        _placements = [.. chain.Joints.Select((joint, link) =>
            (link == 0 ? Frame.Identity : Unturn(link - 1)) * joint.Placement * new Frame(_turns[link], default))];
        _tip = Unturn(chain.Count - 1) * chain.Tip;

        // The last frame is written by a vector that reaches past it.
        _frames = new Frame[chain.Count + 1];
        int padded = (chain.Count + Vector<double>.Count - 1) / Vector<double>.Count * Vector<double>.Count;
        _angles = new double[padded];
        _sines = new double[padded];
        _cosines = new double[padded];
    }

    public int Count => _placements.Length;

    public Frame Tip => _frames[Count - 1] * _tip;

    /// <summary>Each link's frame, turned so that Z is its joint's axis.</summary>
    public ReadOnlySpan<Frame> JointFrames => _frames.AsSpan(0, Count);

    /// <summary>Each joint frame, at position 0, in the one before it.</summary>
    public ReadOnlySpan<Frame> Placements => _placements;

    /// <summary>Each link's mass in its joint frame.</summary>
    public Body[] Bodies() => [.. _chain.Joints.Select((joint, link) => joint.Link.Placed(Unturn(link)))];

    public bool Slides(int joint) => _slides[joint];

    /// <summary>A link's own frame in its joint frame.</summary>
    public Frame Unturn(int link) => new(_turns[link].Transposed, default);

    /// <summary>A link's frame as the description gives it.</summary>
    public Frame Link(int link) => _frames[link] * Unturn(link);

    public void SetPose(ReadOnlySpan<double> position)
    {
        ReadOnlySpan<Frame> placements = _placements;
        ReadOnlySpan<double> angles = position[..placements.Length];
        if (angles.Length < Vector<double>.Count)
        {
            angles.CopyTo(_angles);
            angles = _angles;
        }

        // The last vector is moved back until it fits.
        for (int next = 0; next < angles.Length; next += Vector<double>.Count)
        {
            int first = Math.Min(next, angles.Length - Vector<double>.Count);
            Trigonometry.SinCos(new Vector<double>(angles[first..]), out Vector<double> sin, out Vector<double> cos);
            sin.CopyTo(_sines, first);
            cos.CopyTo(_cosines, first);
        }

        ReadOnlySpan<double> sines = _sines.AsSpan(0, placements.Length), cosines = _cosines.AsSpan(0, placements.Length);
        ReadOnlySpan<bool> slides = _slides.AsSpan(0, placements.Length);
        Span<Frame> frames = _frames.AsSpan(0, placements.Length);

        // Each column of the frame is one vector, whose fourth lane is spare.
        Vector256<double> x = Vector256.Create(1.0, 0, 0, 0), y = Vector256.Create(0.0, 1, 0, 0);
        Vector256<double> z = Vector256.Create(0.0, 0, 1, 0), origin = Vector256<double>.Zero;
        for (int link = 0; link < placements.Length; link++)
        {
            ref readonly Frame placement = ref placements[link];
            Vector256<double> along = Mix(x, y, z, placement.Axes.X), across = Mix(x, y, z, placement.Axes.Y);
            origin = Fma(placement.Origin.Z, z, Fma(placement.Origin.Y, y, Fma(placement.Origin.X, x, origin)));
            z = Mix(x, y, z, placement.Axes.Z);
            if (slides[link])
            {
                x = along;
                y = across;
                origin += position[link] * z;
            }
            else
            {
                x = Fma(cosines[link], along, sines[link] * across);
                y = Fma(-sines[link], along, cosines[link] * across);
            }

            ref double frame = ref Unsafe.As<Frame, double>(ref frames[link]);
            x.StoreUnsafe(ref frame, 0);
            y.StoreUnsafe(ref frame, 3);
            z.StoreUnsafe(ref frame, 6);
            origin.StoreUnsafe(ref frame, 9);
        }
    }

    /// <summary>A frame that is given in the tip's, in the last joint's.</summary>
    public Frame InLastJoint(in Frame inTip) => _tip * inTip;

    /// <summary>The Jacobian's column: how a point beyond the joint moves and turns for a unit of the joint's speed.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public (Vec3 Linear, Vec3 Angular) Motion(int joint, Vec3 point)
    {
        ref readonly Frame frame = ref _frames[joint];
        return _slides[joint] ? (frame.Axes.Z, default) : (frame.Axes.Z.Cross(point - frame.Origin), frame.Axes.Z);
    }

    /// <summary>Adds the joint efforts, Jᵀf, of a force at a point of one link.</summary>
    public void AddForce(int link, Vec3 point, Vec3 force, Span<double> effort)
    {
        for (int joint = 0; joint <= link; joint++)
        {
            effort[joint] += Motion(joint, point).Linear.Dot(force);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<double> Mix(Vector256<double> x, Vector256<double> y, Vector256<double> z, in Vec3 by) =>
        Fma(by.Y, y, Fma(by.X, x, by.Z * z));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<double> Fma(double a, Vector256<double> b, Vector256<double> c) =>
        Vector256.MultiplyAddEstimate(Vector256.Create(a), b, c);
}
