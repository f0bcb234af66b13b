using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using SttLfd.Numerics;
using SttLfd.Robots;
using SttLfd.Tubes;

namespace SttLfd.Control;

/// <summary>Eight points or vectors, by coordinate [m].</summary>
internal readonly record struct Points(Vector256<float> X, Vector256<float> Y, Vector256<float> Z)
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Points Min(in Points a, in Points b) =>
        new(Vector256.MinNative(a.X, b.X), Vector256.MinNative(a.Y, b.Y), Vector256.MinNative(a.Z, b.Z));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Points Max(in Points a, in Points b) =>
        new(Vector256.MaxNative(a.X, b.X), Vector256.MaxNative(a.Y, b.Y), Vector256.MaxNative(a.Z, b.Z));

    /// <summary>Sets one of the eight.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Set(ref Points points, int lane, Vec3 point)
    {
        const int Width = ManeuverForecast.Width;
        Span<float> values = MemoryMarshal.Cast<Points, float>(new Span<Points>(ref points));
        values[lane] = (float)point.X;
        values[lane + Width] = (float)point.Y;
        values[lane + 2 * Width] = (float)point.Z;
    }

    /// <summary>These plus a multiple of others.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Points Plus(float factor, in Points other) => new(X + factor * other.X, Y + factor * other.Y, Z + factor * other.Z);
}

/// <summary>Eight axis-aligned boxes [m].</summary>
internal struct Boxes
{
    public Points Center, Half;
}

/// <summary>
/// The pieces of an arm's <see cref="LinkCover"/>, eight to a block, in a table like that of <see cref="PathLookahead"/>: the
/// axis-aligned box of each along the run, and how it follows the tool when that moves aside. Only the constructor allocates.
/// </summary>
internal sealed class LinkLookahead
{
    private const int Width = ManeuverForecast.Width, WantedPieces = 3 * Width;

    private readonly ChainKinematics _arm;

    // Each piece's middle and half-sides, in its joint's frame.
    private readonly (int Link, Vec3 Center, Mat3 Sides)[] _pieces;
    private readonly Boxes[] _measured;
    private readonly Vec3 _origin;

    // [sample * Blocks + block]
    private readonly LinkSample[] _samples;
    private readonly Response[] _responses;
    private readonly float _start, _perSecond, _last;

    private LinkLookahead(ControllerSpec spec, Reference plan, Vec3 origin)
    {
        _arm = new ChainKinematics(spec.Robot.ChainInTubeFrame());
        LinkBox[] cover = LinkCover.Of(RobotShapes.WithLikelyHand(spec.Robot), WantedPieces);
        _pieces = [.. from box in cover
                      let pose = _arm.Unturn(box.Link) * box.Pose
                      select (box.Link, pose.Origin,
                          pose.Axes * Mat3.Diagonal(box.HalfExtents.X, box.HalfExtents.Y, box.HalfExtents.Z))];
        _origin = origin;
        Radii = [.. cover.Chunk(Width).Select(block => Vector256.Create<float>(
            [.. Enumerable.Range(0, Width).Select(lane => lane < block.Length ? (float)block[lane].Radius : -1e15f)]))];
        _measured = new Boxes[Blocks];
        double length = plan.End - plan.Start;
        int count = (int)Math.Clamp(length / 0.05, 512, 16384);
        _start = (float)plan.Start;
        _perSecond = (float)(count / length);
        _last = count;
        _samples = new LinkSample[(count + 1) * Blocks];
        _responses = new Response[_samples.Length];
        var point = new TubePoint(_arm.Count);
        ToolJacobian tool = ToolOffsetMap.JacobianFor(spec.Robot);
        for (int index = 0; index <= count; index++)
        {
            plan.Evaluate(plan.Start + length * index / count, point);
            Fill(index * Blocks, point.Center, tool);
        }
    }

    public int Blocks => Radii.Length;

    /// <summary>How far each piece reaches beyond its box. A lane with no piece has one that touches nothing [m].</summary>
    public Vector256<float>[] Radii { get; }

    /// <summary>Null unless the robot is an arm whose shapes are known.</summary>
    /// <param name="spec">The controller.</param>
    /// <param name="plan">What the run follows.</param>
    /// <param name="origin">From where places are measured, in the tube's frame.</param>
    public static LinkLookahead? For(ControllerSpec spec, Reference plan, Vec3 origin) =>
        spec.Robot.Chain is not null && RobotShapes.WhyUnknown(spec.Robot) is null ? new(spec, plan, origin) : null;

    /// <summary>Writes each block's boxes at a time of the tube's clock, with the tool aside by an offset.</summary>
    public void At(float time, Vector4 offset, Span<Boxes> boxes)
    {
        float position = float.MinNative(float.MaxNative((time - _start) * _perSecond, 0), _last);
        int index = float.ConvertToIntegerNative<int>(position), first = index * boxes.Length;
        for (int block = 0; block < boxes.Length; block++)
        {
            ref readonly LinkSample at = ref _samples[first + block];
            Points center = at.Boxes.Center.Plus(position - index, at.Stride);
            if (offset != default)
            {
                ref readonly Response by = ref _responses[first + block];
                center = center.Plus(offset.X, by.X).Plus(offset.Y, by.Y).Plus(offset.Z, by.Z);
            }

            boxes[block].Center = center;
            boxes[block].Half = at.Boxes.Half;
        }
    }

    /// <summary>The boxes for a position of the joints. The span serves until the next call.</summary>
    public ReadOnlySpan<Boxes> Measure(ReadOnlySpan<double> position)
    {
        static Vec3 Abs(Vec3 side) => new(Math.Abs(side.X), Math.Abs(side.Y), Math.Abs(side.Z));
        _arm.SetPose(position);
        for (int index = 0; index < _pieces.Length; index++)
        {
            ref readonly (int Link, Vec3 Center, Mat3 Sides) piece = ref _pieces[index];
            ref readonly Frame frame = ref _arm.JointFrames[piece.Link];
            Vec3 half = Abs(frame.Axes * piece.Sides.X) + Abs(frame.Axes * piece.Sides.Y) + Abs(frame.Axes * piece.Sides.Z);
            Points.Set(ref _measured[index / Width].Center, index % Width, frame * piece.Center - _origin);
            Points.Set(ref _measured[index / Width].Half, index % Width, half);
        }

        return _measured;
    }

    /// <summary>Fills one sample, and the change to it from the one before.</summary>
    private void Fill(int first, double[] position, ToolJacobian tool)
    {
        ReadOnlySpan<Boxes> boxes = Measure(position);
        for (int block = 0; block < Blocks; block++)
        {
            _samples[first + block].Boxes = boxes[block];
            if (first > 0)
            {
                ref LinkSample before = ref _samples[first + block - Blocks];
                before.Stride = boxes[block].Center.Plus(-1, before.Boxes.Center);
                before.Boxes.Half = Points.Max(before.Boxes.Half, boxes[block].Half);
            }
        }

        tool.SetPose(position);
        tool.Damp(tool.DampingFor(0));
        double[] Joints(Vec3 direction)
        {
            double[] change = new double[position.Length];
            tool.Correct(change, new Twist(direction, default));
            return change;
        }

        double[] byX = Joints(Vec3.UnitX), byY = Joints(Vec3.UnitY), byZ = Joints(Vec3.UnitZ);
        for (int index = 0; index < _pieces.Length; index++)
        {
            (int link, Vec3 center, _) = _pieces[index];
            Vec3 place = _arm.JointFrames[link] * center, x = default, y = default, z = default;
            for (int joint = 0; joint <= link; joint++)
            {
                Vec3 motion = _arm.Motion(joint, place).Linear;
                x += byX[joint] * motion;
                y += byY[joint] * motion;
                z += byZ[joint] * motion;
            }

            ref Response response = ref _responses[first + index / Width];
            Points.Set(ref response.X, index % Width, x);
            Points.Set(ref response.Y, index % Width, y);
            Points.Set(ref response.Z, index % Width, z);
        }
    }

    /// <summary>A block's boxes, and the change of their middles until the next sample.</summary>
    private struct LinkSample
    {
        public Boxes Boxes;
        public Points Stride;
    }

    /// <summary>The change of a block's middles for a metre aside along each axis.</summary>
    private struct Response
    {
        public Points X, Y, Z;
    }
}
