using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using SttLfd.Numerics;

namespace SttLfd.Robots;

/// <summary>
/// The terms of M(q) q̈ + C(q, q̇) + G(q) = τ for a chain's links, without rotors or friction. Nothing allocates.
/// The links lie side by side in the lanes of vectors, and those that fill the last vector have no mass.
/// </summary>
internal sealed class ChainDynamics
{
    /// <summary>Gravity's acceleration [m/s²], along −Z of the base.</summary>
    public const double G = 9.81;

    private readonly LinkLanes[] _links;
    private readonly Vector<double>[] _speeds, _accelerations, _efforts, _weights;
    private readonly int _count;

    /// <summary>Its links have no mass until they are given it by <see cref="Describe"/>.</summary>
    public ChainDynamics(Chain chain)
    {
        Kinematics = new ChainKinematics(chain);
        _count = chain.Count;
        int blocks = (_count + Width - 1) / Width;
        _links = new LinkLanes[blocks];
        _speeds = new Vector<double>[blocks];
        _accelerations = new Vector<double>[blocks];
        _efforts = new Vector<double>[blocks];
        _weights = new Vector<double>[blocks];
    }

    /// <summary>At the pose of the last <see cref="Evaluate"/>.</summary>
    public ChainKinematics Kinematics { get; }

    private static int Width => Vector<double>.Count;

    /// <summary>Sets a link's body in its joint frame, and the mass and first moment whose weight counts.</summary>
    public void Describe(int link, in Body body, double weighedMass, Vec3 weighedMoment) =>
        _links[link / Width].Describe(link % Width, Kinematics.Slides(link), body, weighedMass, weighedMoment);

    /// <summary>Writes M q̈ + C and G. An empty acceleration is zero.</summary>
    public void Evaluate(
        ReadOnlySpan<double> position, ReadOnlySpan<double> velocity, ReadOnlySpan<double> acceleration, Span<double> effort,
        Span<double> weight)
    {
        Kinematics.SetPose(position);
        Gather(velocity, acceleration);
        LinkLanes[] links = _links;
        for (int block = 0; block < links.Length; block++)
        {
            links[block].Move(_speeds[block]);
            AddOutward(ref links[block].Velocity, block);
        }

        for (int block = 0; block < links.Length; block++)
        {
            links[block].Accelerate(_speeds[block], _accelerations[block]);
            AddOutward(ref links[block].Acceleration, block);
            links[block].Place();
        }

        for (int block = links.Length - 1; block >= 0; block--)
        {
            links[block].Load();
            AddInward(ref links[block].Burden, block);
            _efforts[block] = links[block].Effort();
            _weights[block] = links[block].Weight();
        }

        Span<double> efforts = Flat(_efforts), weights = Flat(_weights);
        for (int joint = 0; joint < _count; joint++)
        {
            effort[joint] = efforts[joint];
            weight[joint] = weights[joint];
        }
    }

    /// <summary>Adds to the results of the last <see cref="Evaluate"/> those of a point mass in a link's joint frame.</summary>
    public void AddPointMass(int link, Vec3 place, double mass, Span<double> effort, Span<double> weight)
    {
        ref LinkLanes carrier = ref _links[link / Width];
        int lane = link % Width;
        Vec3 Of(in Vec3Lanes lanes) => new(lanes.X[lane], lanes.Y[lane], lanes.Z[lane]);
        Vec3 point = Kinematics.JointFrames[link] * place, turn = Of(carrier.Velocity.Angular);
        Vec3 velocity = Of(carrier.Velocity.Linear) + turn.Cross(point);
        Vec3 acceleration =
            Of(carrier.Acceleration.Linear) + Of(carrier.Acceleration.Angular).Cross(point) + turn.Cross(velocity);
        for (int joint = 0; joint <= link; joint++)
        {
            Vec3 motion = Kinematics.Motion(joint, point).Linear;
            effort[joint] += mass * motion.Dot(acceleration);
            weight[joint] += mass * G * motion.Z;
        }
    }

    /// <summary>
    /// Writes M's lower triangle in rows of whole vectors, whose lanes beyond the diagonal mean nothing. Each joint bears all the
    /// links beyond it as one body. Call it at most once after each <see cref="Evaluate"/>.
    /// </summary>
    public void WriteMass(Span<Vector<double>> lower)
    {
        LinkLanes[] links = _links;
        for (int block = links.Length - 1; block >= 0; block--)
        {
            AddInward(ref links[block].Inertia, block);
            links[block].Inertia.Apply(links[block].Axis, out SpatialLanes wrenches);
            for (int lane = Math.Min(Width, _count - block * Width) - 1; lane >= 0; lane--)
            {
                var wrench = new SpatialLanes { Angular = wrenches.Angular.Spread(lane), Linear = wrenches.Linear.Spread(lane) };
                Span<Vector<double>> row = lower.Slice((block * Width + lane) * links.Length, block + 1);
                for (int inner = 0; inner < row.Length; inner++)
                {
                    row[inner] = links[inner].Axis.Dot(wrench);
                }
            }
        }
    }

    private static Span<double> Flat(Vector<double>[] vectors) => MemoryMarshal.Cast<Vector<double>, double>(vectors.AsSpan());

    private void Gather(ReadOnlySpan<double> velocity, ReadOnlySpan<double> acceleration)
    {
        ReadOnlySpan<Frame> frames = Kinematics.JointFrames;
        Span<double> speeds = Flat(_speeds), accelerations = Flat(_accelerations);
        for (int joint = 0; joint < frames.Length; joint++)
        {
            ref LinkLanes links = ref _links[(uint)joint / (uint)Width];
            ref readonly Frame frame = ref frames[joint];
            int lane = joint & (Width - 1);
            links.X.Set(lane, frame.Axes.X);
            links.Y.Set(lane, frame.Axes.Y);
            links.Z.Set(lane, frame.Axes.Z);
            links.Origin.Set(lane, frame.Origin);
            speeds[joint] = velocity[joint];
            accelerations[joint] = acceleration.IsEmpty ? 0 : acceleration[joint];
        }
    }

    /// <summary>Adds to each link's figures those of all nearer to the base. The block before must have had its turn.</summary>
    /// <typeparam name="T">A field of <see cref="LinkLanes"/>, which holds nothing but vectors.</typeparam>
    private static void AddOutward<T>(ref T figures, int block)
        where T : unmanaged
    {
        ref Vector<double> first = ref Unsafe.As<T, Vector<double>>(ref figures);
        for (int figure = 0; figure < Unsafe.SizeOf<T>() / Unsafe.SizeOf<Vector<double>>(); figure++)
        {
            ref Vector<double> values = ref Unsafe.Add(ref first, figure);
            double before = block == 0 ? 0 : Vec3Lanes.Lane(ref InOtherBlock(ref values, -1), Width - 1);
            var sums = new Vector<double>(before);
            for (int lane = 0; lane < Vector<double>.Count; lane++)
            {
                Vector<double> beyond = Vector<double>.One & Vector.GreaterThanOrEqual<double>(Vector<double>.Indices, new(lane));
                sums = Vector.MultiplyAddEstimate(new(Vec3Lanes.Lane(ref values, lane)), beyond, sums);
            }

            values = sums;
        }
    }

    /// <summary>The same with all nearer to the tip.</summary>
    private void AddInward<T>(ref T figures, int block)
        where T : unmanaged
    {
        bool isLast = block == _links.Length - 1;
        ref Vector<double> first = ref Unsafe.As<T, Vector<double>>(ref figures);
        for (int figure = 0; figure < Unsafe.SizeOf<T>() / Unsafe.SizeOf<Vector<double>>(); figure++)
        {
            ref Vector<double> values = ref Unsafe.Add(ref first, figure);
            double beyond = isLast ? 0 : Vec3Lanes.Lane(ref InOtherBlock(ref values, 1), 0);
            var sums = new Vector<double>(beyond);
            for (int back = 0; back < Vector<double>.Count; back++)
            {
                int lane = Width - 1 - back;
                Vector<double> before = Vector<double>.One & Vector.LessThanOrEqual<double>(Vector<double>.Indices, new(lane));
                sums = Vector.MultiplyAddEstimate(new(Vec3Lanes.Lane(ref values, lane)), before, sums);
            }

            values = sums;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ref Vector<double> InOtherBlock(ref Vector<double> figure, int blocks) =>
        ref Unsafe.AddByteOffset(ref figure, (nint)blocks * Unsafe.SizeOf<LinkLanes>());
}
