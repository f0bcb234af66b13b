using SttLfd.Demonstrations;
using SttLfd.Numerics;
using static SttLfd.Numerics.Polynomial;

namespace SttLfd.Tubes;

/// <summary>A rigid motion of an object: it turns about its own place, and then shifts.</summary>
/// <param name="Pivot">Its place before.</param>
/// <param name="Shift">How far it goes.</param>
/// <param name="Turn">A rotation vector, which may be longer than π.</param>
internal readonly record struct RigidMotion(Vec3 Pivot, Vec3 Shift, Vec3 Turn)
{
    /// <summary>How far the tool also turns about its own z, which moves no point [rad].</summary>
    public double Spin { get; init; }

    /// <summary>Whole turns that the tool also makes about the frame's z, which no rotation vector can hold [rad].</summary>
    public double Winding { get; init; }

    /// <summary>The move from one pose to another. Of the two ways to turn, it takes the one nearer to a guess.</summary>
    public static RigidMotion Between(Pose from, Pose to, Vec3 guess = default) =>
        new(from.Position, to.Position - from.Position, (to.Orientation * from.Orientation.Inverse).LogNear(guess));

    /// <summary>How far it takes a point that is fixed to the object.</summary>
    public Vec3 Of(Vec3 point) => Shift + Rotation.Exp(Turn).ToMatrix() * (point - Pivot) - (point - Pivot);
}

/// <summary>
/// The way from one object to the next, over which the motion passes from the first one's move to the second's.
/// </summary>
/// <param name="From">The move of the object that is left.</param>
/// <param name="To">The move of the object that is approached.</param>
/// <param name="Start">Where the way starts, before any move.</param>
/// <param name="End">Where it ends.</param>
internal readonly record struct Transit(RigidMotion From, RigidMotion To, Vec3 Start, Vec3 End)
{
    /// <summary>The rotation vector at a fraction of the transit's time.</summary>
    public Vec3 TurnAt(double fraction) => From.Turn + Ease(fraction) * (To.Turn - From.Turn);

    public double SpinAt(double fraction) => From.Spin + Ease(fraction) * (To.Spin - From.Spin);

    public double WindingAt(double fraction) => From.Winding + Ease(fraction) * (To.Winding - From.Winding);

    /// <summary>
    /// How far a point moves at a fraction of the transit's time. The lever on which an object's turn acts stops growing soon
    /// after the object is left: otherwise half a turn would swing the whole way round it.
    /// </summary>
    public Vec3 ShiftAt(double fraction, Vec3 point)
    {
        Vec3 leaving = From.Of(point + Ease(2 * fraction) * (Start - point));
        Vec3 arriving = To.Of(point + Ease(2 - 2 * fraction) * (End - point));
        return leaving + Ease(fraction) * (arriving - leaving);
    }
}

/// <summary>
/// Reads the axes of a motion as a pose: a place in a plane or in space, and after it a heading, an orientation or nothing.
/// Nothing but the constructor allocates.
/// </summary>
internal sealed class MotionSpace
{
    private readonly Rotation? _mean;
    private readonly bool _heading;

    /// <exception cref="InputException">The axes are no pose.</exception>
    public MotionSpace(Space space, Rotation? meanRotation)
    {
        bool Turns(int axis) => space[axis].IsTurn() || space.RoleOf(axis) is PoseRole.Heading or PoseRole.PartOfRotation;
        _mean = meanRotation;
        Places = Enumerable.Range(0, space.Count).TakeWhile(axis => !Turns(axis)).Count();
        _heading = _mean is null && space.Count == Places + 1;
        bool fits = _mean is null ? Places is 2 or 3 && (space.Count == Places || _heading) : Places == 3 && space.Count == 6;
        IsUpright = fits && Places == 2 && space.RoleOf(1) == PoseRole.Z;
        bool InOrder(int axis) => space.RoleOf(axis) is var role
            && (role == PoseRole.Unknown || role == PoseRole.X + axis || (IsUpright && axis == 1));
        if (!fits || !Enumerable.Range(0, Places).All(InOrder))
        {
            throw new InputException(
                "A motion that follows objects is x, y and perhaps z, and then perhaps a heading or an orientation, "
                + $"but its axes are {string.Join(", ", space.Names)}. Name every object with {Param.Object} and a gripper with "
                + $"{Param.Channels}, and choose the rest with {Param.Columns}. For recordings of joints, give {Param.Robot}.");
        }
    }

    /// <summary>The number of axes that hold the place: 2 or 3.</summary>
    public int Places { get; }

    /// <summary>Whether it is the plane of x and z, whose second axis points up.</summary>
    public bool IsUpright { get; }

    /// <summary>Whether the motion has a heading or an orientation.</summary>
    public bool HasTurn => _heading || _mean is not null;

    public Vec3 PointOf(ReadOnlySpan<double> values) => Vec3.From(values[..Places]);

    public Rotation OrientationOf(ReadOnlySpan<double> values) => _mean is { } mean
        ? mean * Rotation.Exp(Vec3.From(values[3..]))
        : Rotation.Exp((_heading ? values[Places] : 0) * Vec3.UnitZ);

    /// <summary>Whether the motion has an orientation, and in this one the tool's z points down to within 30°.</summary>
    public bool PointsDown(Rotation orientation) => _mean is not null && orientation.ToMatrix().Z.Z < -Math.Cos(Math.PI / 6);

    /// <summary>The part of a vector that is level.</summary>
    public Vec3 Level(Vec3 vector) => new(vector.X, IsUpright ? 0 : vector.Y, 0);

    /// <summary>
    /// Moves one point of the motion, at a fraction of a transit's time. Before 0 and after 1 it moves rigidly.
    /// </summary>
    public void Apply(in Transit transit, double fraction, Span<double> values)
    {
        Vec3 shift = transit.ShiftAt(fraction, PointOf(values)), turn = transit.TurnAt(fraction);
        if (_mean is { } mean)
        {
            Vec3 own = Vec3.From(values[3..]), added = mean.Inverse.ToMatrix() * turn;
            Vec3 spin = transit.SpinAt(fraction) * Vec3.UnitZ, winding = transit.WindingAt(fraction) * mean.Inverse.ToMatrix().Z;
            Rotation turned = Rotation.Exp(added) * Rotation.Exp(own);
            if (spin != default || winding != default)
            {
                turned = Rotation.Exp(winding) * turned * Rotation.Exp(spin);
            }

            (values[3], values[4], values[5]) = turned.LogNear(own + added + spin + winding);
        }
        else if (_heading)
        {
            values[Places] += turn.Z + transit.WindingAt(fraction);
        }

        for (int axis = 0; axis < Places; axis++)
        {
            values[axis] += shift[axis];
        }
    }

    /// <summary>
    /// Reads x,y,z[,qx,qy,qz,qw], or in a plane x,y[,yaw]. A plane takes the seven numbers too, and keeps their turn about z.
    /// </summary>
    /// <param name="values">The numbers.</param>
    /// <param name="unstated">The orientation if they hold none.</param>
    /// <returns>Null if they are not finite, not that many, or the quaternion is not of unit length.</returns>
    public Pose? PoseOf(ReadOnlySpan<double> values, Rotation unstated)
    {
        const double Largest = 1e9;
        foreach (double value in values)
        {
            if (!(Math.Abs(value) < Largest))
            {
                return null;
            }
        }

        if (values is [double x, double y, double z, double qx, double qy, double qz, double qw])
        {
            var turn = new Rotation(qw, qx, qy, qz);
            if (!(Math.Abs(turn.Norm - 1) < QuaternionAxes.Tolerance))
            {
                return null;
            }

            double yaw = IsUpright ? 0 : 2 * Math.Atan2(qz, qw);
            return Places == 3
                ? new Pose(new Vec3(x, y, z), turn.Normalized())
                : new Pose(new Vec3(x, IsUpright ? z : y, 0), Rotation.Exp(yaw * Vec3.UnitZ));
        }

        if (Places == 2 && values.Length == 3)
        {
            return new Pose(PointOf(values), Rotation.Exp(values[2] * Vec3.UnitZ));
        }

        return values.Length == Places ? new Pose(PointOf(values), unstated) : null;
    }

    /// <summary>Writes the seven numbers that <see cref="PoseOf"/> reads as this pose.</summary>
    public void Write(Pose pose, Span<double> values)
    {
        values[0] = pose.Position.X;
        values[1] = IsUpright ? 0 : pose.Position.Y;
        values[2] = IsUpright ? pose.Position.Y : pose.Position.Z;
        (values[6], values[3], values[4], values[5]) = pose.Orientation;
    }

    /// <summary>What to say of an object's numbers that <see cref="PoseOf"/> does not take.</summary>
    public string NoPose(string name) => $"The pose of '{name}' must be finite numbers: "
        + (Places == 2 ? "x,y or x,y,yaw" : "x,y,z") + " or x,y,z,qx,qy,qz,qw, with a quaternion of unit length.";
}
