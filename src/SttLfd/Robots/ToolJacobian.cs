using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using SttLfd.Numerics;

namespace SttLfd.Robots;

/// <summary>A motion of the tool, in the base frame: of its point [m], and about that point [rad].</summary>
internal readonly record struct Twist(Vec3 Linear, Vec3 Angular);

/// <summary>
/// How a chain's joints move its tool, and back by damped least squares. It is a workspace: set a pose, damp, then correct.
/// Nothing allocates.
/// </summary>
internal sealed class ToolJacobian
{
    private readonly ChainKinematics _kinematics;
    private readonly Frame _tool;
    private readonly Twist[] _columns;
    private readonly bool[] _held;
    private readonly int _count;
    private readonly bool _turns;

    private Frame _pose;

    // Of the blocks in Damp: A, A⁻¹ B, and C − Bᵀ A⁻¹ B.
    private Ldl3 _linear;
    private Mat3 _coupling;
    private Ldl3 _angular;

    /// <param name="chain">The arm.</param>
    /// <param name="tool">The tool's frame in the tip's.</param>
    /// <param name="turns">Whether the tool's orientation counts, or only its point.</param>
    public ToolJacobian(Chain chain, Frame tool, bool turns)
    {
        _kinematics = new ChainKinematics(chain);
        _tool = _kinematics.InLastJoint(tool);
        _count = chain.Count;
        _turns = turns;
        _columns = new Twist[_count];
        _held = new bool[_count];
        double size = chain.Joints.Skip(1).Sum(joint => joint.Placement.Origin.Length) + (chain.Tip * tool).Origin.Length;
        Size = size > 1e-3 ? size : 1;
        Lever = Size / 4;
    }

    /// <summary>The links' lengths added up [m]; 1 for a gantry that has none.</summary>
    public double Size { get; }

    /// <summary>The distance that counts as much as a turn of one radian [m].</summary>
    public double Lever { get; init; }

    /// <summary>The tool's frame at the pose last set.</summary>
    public ref readonly Frame Pose => ref _pose;

    /// <summary>How the tool moves for a unit of one joint's speed.</summary>
    public Twist this[int joint] => _columns[joint];

    public void SetPose(ReadOnlySpan<double> position)
    {
        _kinematics.SetPose(position);
        ref readonly Frame last = ref _kinematics.JointFrames[^1];
        Vec3 point = last * _tool.Origin;
        _pose = new Frame(last.Axes * _tool.Axes, point);
        ChainKinematics kinematics = _kinematics;
        Twist[] columns = _columns;
        for (int joint = 0; joint < columns.Length; joint++)
        {
            (Vec3 linear, Vec3 angular) = kinematics.Motion(joint, point);
            columns[joint] = new Twist(linear, angular);
        }
    }

    /// <summary>The motion that would take the tool to a frame.</summary>
    public Twist Toward(in Frame wanted) => Between(Pose, wanted);

    public Twist Between(in Frame from, in Frame to) =>
        new(to.Origin - from.Origin, _turns ? Rotation.MultipleOf(to.Axes * from.Axes.Transposed).Log() : default);

    /// <summary>The size of a motion [m].</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Length(in Twist twist) => twist.Linear.Length + (_turns ? Lever * twist.Angular.Length : 0);

    /// <summary>J q̇.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Twist Times(ReadOnlySpan<double> change)
    {
        Vector256<double> head = default, tail = default;
        for (int joint = 0; joint < _count; joint++)
        {
            head += change[joint] * Head(ref _columns[joint]);
            tail += change[joint] * Tail(ref _columns[joint]);
        }

        return new Twist(LinearOf(head), AngularOf(tail));
    }

    /// <summary>
    /// The damping λ² for a tool that is this far from where it is wanted [m²]. The first part bounds the joints' motion near a
    /// singular pose. The second outweighs the curvature of the arm's reach, so that an arm stretched toward a point beyond it
    /// settles.
    /// </summary>
    public double DampingFor(double miss, double share = 0.02) => Size * (share * share * Size + 0.5 * miss);

    /// <summary>Prepares corrections with J Jᵀ + λ² I, leaving out any joints that are held.</summary>
    public void Damp(double damping, ReadOnlySpan<bool> held = default)
    {
        // By blocks, [A B; Bᵀ C], whose small parts stay in registers. A turn that does not count has no weight.
        double lever = _turns ? Lever : 0;
        Vector256<double> ax = default, ay = default, az = default, bx = default, by = default, bz = default;
        Vector256<double> cx = default, cy = default, cz = default;
        Twist[] columns = _columns;
        Span<bool> isHeld = _held.AsSpan(0, columns.Length);
        for (int joint = 0; joint < columns.Length; joint++)
        {
            isHeld[joint] = !held.IsEmpty && held[joint];
            if (isHeld[joint])
            {
                continue;
            }

            ref Twist column = ref columns[joint];
            Vector256<double> linear = Head(ref column), angular = Tail(ref column);
            ax = Fma(column.Linear.X, linear, ax);
            ay = Fma(column.Linear.Y, linear, ay);
            az = Fma(column.Linear.Z, linear, az);
            bx = Fma(column.Angular.X, linear, bx);
            by = Fma(column.Angular.Y, linear, by);
            bz = Fma(column.Angular.Z, linear, bz);
            cx = Fma(column.Angular.X, angular, cx);
            cy = Fma(column.Angular.Y, angular, cy);
            cz = Fma(column.Angular.Z, angular, cz);
        }

        Ldl3 first = _linear = new Ldl3(
            xx: ax[0] + damping, xy: ax[1], xz: ax[2], yy: ay[1] + damping, yz: ay[2], zz: az[2] + damping);

        // With F = L⁻¹ B, Bᵀ A⁻¹ B is Fᵀ D⁻¹ F, which need not wait for A⁻¹ B.
        Vec3 fx = first.Forward(LinearOf(lever * bx)), sx = first.Scaled(fx);
        Vec3 fy = first.Forward(LinearOf(lever * by)), sy = first.Scaled(fy);
        Vec3 fz = first.Forward(LinearOf(lever * bz)), sz = first.Scaled(fz);
        double square = lever * lever;
        _angular = new Ldl3(
            xx: square * cx[1] + damping - fx.Dot(sx), xy: square * cx[2] - fy.Dot(sx), xz: square * cx[3] - fz.Dot(sx),
            yy: square * cy[2] + damping - fy.Dot(sy), yz: square * cy[3] - fz.Dot(sy),
            zz: square * cz[3] + damping - fz.Dot(sz));
        _coupling = new Mat3(first.Back(sx), first.Back(sy), first.Back(sz));
    }

    /// <summary>
    /// Adds to a motion of the joints the least that makes the tool move as wanted: Jᵀ (J Jᵀ + λ² I)⁻¹ (wanted − J change).
    /// In the null space, and in a direction that a singular pose has lost, the motion stays as it was given.
    /// </summary>
    public void Correct(Span<double> change, in Twist wanted) => Correct(change, wanted, change, wanted);

    /// <summary>The same for two motions, in the time of one.</summary>
    public void Correct(Span<double> change, in Twist wanted, Span<double> other, in Twist otherWanted)
    {
        if (!_linear.IsValid || !_angular.IsValid)
        {
            // Only a pose far beyond any arm's comes here.
            return;
        }

        ReadOnlySpan<Twist> columns = _columns;
        ReadOnlySpan<bool> held = _held.AsSpan(0, columns.Length);
        change = change[..columns.Length];
        other = other[..columns.Length];
        Vec3Pair missing = Vec3Pair.Of(wanted.Linear, otherWanted.Linear);
        Vec3Pair turn = Vec3Pair.Of(wanted.Angular, otherWanted.Angular);
        for (int joint = 0; joint < columns.Length; joint++)
        {
            ref readonly Twist column = ref columns[joint];
            var given = Vector128.Create(change[joint], other[joint]);
            missing = missing.Less(given, column.Linear);
            turn = turn.Less(given, column.Angular);
        }

        Vec3Pair coupled = new(missing.Dot(_coupling.X), missing.Dot(_coupling.Y), missing.Dot(_coupling.Z));
        Vec3Pair force = _linear.Solve(missing), torque = default;
        if (_turns)
        {
            Vec3Pair moment = _angular.Solve(Lever * turn - coupled);
            force = force.Less(moment.X, _coupling.X).Less(moment.Y, _coupling.Y).Less(moment.Z, _coupling.Z);
            torque = Lever * moment;
        }

        for (int joint = 0; joint < columns.Length; joint++)
        {
            if (held[joint])
            {
                continue;
            }

            ref readonly Twist column = ref columns[joint];
            Vector128<double> sum = force.Dot(column.Linear) + torque.Dot(column.Angular);
            Vector128<double> isFinite = Vector128.LessThan(Vector128.Abs(sum), Vector128.Create(double.PositiveInfinity));
            Vector128<double> corrected = Vector128.Create(change[joint], other[joint]) + (sum & isFinite);
            change[joint] = corrected[0];
            other[joint] = corrected[1];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<double> Fma(double a, Vector256<double> b, Vector256<double> c) =>
        Vector256.MultiplyAddEstimate(Vector256.Create(a), b, c);

    /// <summary>The first four of a twist's six numbers, which begin with its linear part.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<double> Head(ref Twist twist) => Vector256.LoadUnsafe(ref Unsafe.As<Twist, double>(ref twist));

    /// <summary>The last four, which end with its angular part.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<double> Tail(ref Twist twist) => Vector256.LoadUnsafe(ref Unsafe.As<Twist, double>(ref twist), 2);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vec3 LinearOf(Vector256<double> head) => new(head[0], head[1], head[2]);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vec3 AngularOf(Vector256<double> tail) => new(tail[1], tail[2], tail[3]);
}
