using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using SttLfd.Demonstrations;
using SttLfd.Numerics;
using SttLfd.Robots;
using SttLfd.Tubes;

namespace SttLfd.Control;

/// <summary>
/// The point of a robot that is kept clear of obstacles: an arm's tool, or else the tube's own first axes. Nothing allocates.
/// </summary>
internal sealed class CollisionPoint(Tube tube, Robot robot)
{
    private readonly ChainKinematics? _arm = robot.Chain is null ? null : new(robot.ChainInTubeFrame());
    private readonly Vec3 _tool = robot.ToolOffset;

    /// <summary>How many coordinates it has.</summary>
    public int Axes { get; } = AxesOf(tube, robot);

    /// <exception cref="InputException">The robot has no such point.</exception>
    public static int AxesOf(Tube tube, Robot robot)
    {
        int[] places = tube.Space.PlaceAxes(robot.IsBase);
        bool plain = places.Length <= 3 && places[^1] < places.Length
            && places.All(axis => tube.Space[axis].Kind == AxisKind.Linear);
        if (robot.Chain is not null)
        {
            return 3;
        }

        if (plain)
        {
            return places.Length;
        }

        throw new InputException(
            $"Moving obstacles need a place to keep clear, but the axes {string.Join(", ", tube.Space.Names)} are not one. " +
            $"Give the arm's description with {Param.Robot}, or use a tube of up to three plain axes.");
    }

    /// <summary>Single precision is enough for distances within a scene, and twice as many fit in a vector.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector4 Narrow(Vec3 vector) =>
        Vector128.Narrow(Vector128.Create(vector.X, vector.Y), Vector128.Create(vector.Z, 0)).AsVector4();

    public static Vec3 Widen(Vector4 vector) => new(vector.X, vector.Y, vector.Z);

    /// <summary>Where it is for a position of the robot's own axes.</summary>
    public Vec3 At(ReadOnlySpan<double> position)
    {
        _arm?.SetPose(position);
        return _arm is null ? Vec3.From(position[..Axes]) : _arm.Tip * _tool;
    }
}
