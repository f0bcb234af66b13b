using SttLfd.Geometry;
using SttLfd.Numerics;

namespace SttLfd.Robots;

/// <summary>
/// A robot's shapes at the middle of a box of joint positions, and how far they can move within that box. It is a workspace.
/// </summary>
/// <remarks>
/// Any pose of the box is reached from its middle by moving one joint after another, from the base on. A joint that turns by at
/// most r moves a point by at most r·ρ, where ρ is the point's distance from its axis, which the joints before it do not change.
/// Along a given direction it moves by at most r times the Jacobian's part in that direction, and r·ρ·(r/2 + R) more, where r/2
/// is for the arc's bend, and R for how far the joints before it have turned.
/// </remarks>
internal sealed class PosedShapes
{
    private readonly ChainKinematics _kinematics;
    private readonly Frame? _basePose;

    // By link + 1, so that the base comes first.
    private readonly Frame[] _frames;
    private readonly Vec3[] _axes, _centers;
    private readonly double[] _middle, _radius;

    // For each shape, by link + 1: the most that the joints beyond that link can move it.
    private readonly double[] _sway;

    public PosedShapes(Chain chain, ImmutableArray<LinkShape> shapes, Frame? basePose)
    {
        _kinematics = new ChainKinematics(chain);
        _basePose = basePose;
        Shapes = shapes;
        _frames = new Frame[chain.Count + 1];
        _frames[0] = basePose ?? Frame.Identity;
        _axes = new Vec3[chain.Count];
        _middle = new double[chain.Count];
        _radius = new double[chain.Count];
        _centers = new Vec3[shapes.Length];
        _sway = new double[shapes.Length * _frames.Length];
    }

    public ImmutableArray<LinkShape> Shapes { get; }

    public int Axes => _axes.Length;

    /// <summary>Whether the box is more than one pose.</summary>
    public bool IsBox { get; private set; }

    public ref readonly Frame FrameOf(int shape) => ref _frames[Shapes[shape].Link + 1];

    public Vec3 CenterOf(int shape) => _centers[shape];

    /// <param name="middle">The joints' positions.</param>
    /// <param name="radius">How far each may be from that; empty for one pose.</param>
    public void Set(ReadOnlySpan<double> middle, ReadOnlySpan<double> radius)
    {
        _kinematics.SetPose(middle);
        for (int link = 0; link < Axes; link++)
        {
            Frame frame = _kinematics.Link(link);
            _frames[link + 1] = _basePose is null ? frame : _frames[0] * frame;
            _axes[link] = _frames[0].Axes * _kinematics.JointFrames[link].Axes.Z;
        }

        IsBox = !radius.IsEmpty;
        middle[..Axes].CopyTo(_middle);
        radius.CopyTo(_radius);
        for (int shape = 0; shape < _centers.Length; shape++)
        {
            LinkShape part = Shapes[shape];
            _centers[shape] = FrameOf(shape) * part.Shape.Center;
            double sway = 0;
            for (int joint = part.Link; joint >= 0 && IsBox; joint--)
            {
                sway += _radius[joint] * Lever(shape, joint);
                _sway[shape * _frames.Length + joint] = sway;
            }
        }
    }

    /// <summary>The farthest that a joint can be from a position, within the box.</summary>
    public double Departure(int joint, double position) => Math.Abs(_middle[joint] - position) + (IsBox ? _radius[joint] : 0);

    /// <summary>The most that a point of a shape moves for a unit of one joint's motion.</summary>
    public double Lever(int shape, int joint) =>
        _kinematics.Slides(joint) ? 1 : Motion(joint, _centers[shape]).Length + Shapes[shape].Shape.Reach;

    /// <summary>The most that a point of a shape can move within the box, as seen from an earlier link [m].</summary>
    public double Sway(int shape, int seenFrom) => IsBox ? _sway[shape * _frames.Length + seenFrom + 1] : 0;

    /// <summary>The same along one unit direction, for the shape or one of its pieces [m].</summary>
    public double SwayAlong(int shape, Shape piece, int seenFrom, Vec3 direction)
    {
        double sum = 0, turned = 0;
        Vec3 center = FrameOf(shape) * piece.Center;
        for (int joint = seenFrom + 1; joint <= Shapes[shape].Link && IsBox; joint++)
        {
            Vec3 motion = Motion(joint, center);
            double radius = _radius[joint], along = Math.Abs(motion.Dot(direction));
            if (_kinematics.Slides(joint))
            {
                sum += radius * Math.Min(1, along + turned);
                continue;
            }

            double lever = motion.Length + piece.Reach;
            along += piece.Reach * direction.Cross(_axes[joint]).Length;
            sum += radius * Math.Min(lever, along + lever * (radius / 2 + turned));
            turned += radius;
        }

        return sum;
    }

    /// <summary>How a point beyond a joint moves for a unit of the joint's speed.</summary>
    public Vec3 Motion(int joint, Vec3 point) =>
        _kinematics.Slides(joint) ? _axes[joint] : _axes[joint].Cross(point - _frames[joint + 1].Origin);
}
