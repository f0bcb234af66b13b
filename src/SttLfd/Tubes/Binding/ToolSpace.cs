using System.Runtime.CompilerServices;
using SttLfd.Demonstrations;
using SttLfd.Numerics;
using SttLfd.Robots;

namespace SttLfd.Tubes;

/// <summary>
/// Translates between a tool's frame and the axes of a tube that holds its position x, y, z, and perhaps after it the rotation
/// vector r of its orientation R₀ Exp(r). Nothing allocates.
/// </summary>
internal sealed class ToolSpace(Tube tube)
{
    private readonly Mat3 _mean = (tube.MeanRotation ?? Rotation.Identity).ToMatrix();
    private readonly Mat3 _fromMean = (tube.MeanRotation ?? Rotation.Identity).ToMatrix().Transposed;

    /// <summary>Whether the tube holds an orientation.</summary>
    public bool Turns { get; } = tube.MeanRotation is not null;

    /// <summary>
    /// The robot, told what the tube holds: an arm takes a tube with an orientation for its tool's pose by default.
    /// </summary>
    /// <exception cref="InputException">The robot was told of a tool tube, and this is none.</exception>
    public static Robot Matched(Tube tube, Robot robot)
    {
        robot = robot is { Chain: not null, Task: TaskKind.Joints } && tube.MeanRotation is not null
            ? robot with { Task = TaskKind.Pose } : robot;
        AxisKind[] kinds = [.. tube.Space.Axes.Select(axis => axis.Kind)];
        const AxisKind Line = AxisKind.Linear, Turn = AxisKind.Rotation;
        string axes = string.Join(", ", tube.Space.Names);
        string? fault = robot.Task switch
        {
            TaskKind.Position when kinds is not [Line, Line, Line] =>
                $"{Param.Task:position} needs a tube of three plain axes, the tool's x, y and z, but this one has {axes}. "
                    + $"Learn those with {Param.Columns}.",
            TaskKind.Pose when kinds is not [Line, Line, Line, Turn, Turn, Turn] =>
                $"A tool's pose is x, y, z and then an orientation, but the tube has {axes}. "
                    + "Learn from a position and an orientation alone, "
                    + $"with {Param.Orientation} if its names do not say its form.",
            not TaskKind.Joints when tube.Space.Axes.Take(3).FirstOrDefault(axis => axis.Unit is not ("" or "m")) is { } axis =>
                $"The tube's axis '{axis.Name}' is in {axis.Unit}, but a tool's position is in metres. "
                    + $"If it holds joints, leave out {Param.Task}.",
            _ => null,
        };
        if (fault is not null)
        {
            throw new InputException(fault);
        }

        if (robot.Task != TaskKind.Joints)
        {
            PoseAxes.RequireTool(tube.Space);
        }

        return robot;
    }

    public Frame FrameAt(ReadOnlySpan<double> position) =>
        new(Turns ? _mean * Rotation.Exp(Vec3.From(position[3..])).ToMatrix() : _mean, Vec3.From(position));

    /// <summary>The tool's motion for rates of the axes: ω = R₀ (ṙ + a r × ṙ + b r × (r × ṙ)).</summary>
    public Twist TwistAt(ReadOnlySpan<double> position, ReadOnlySpan<double> rate)
    {
        if (!Turns)
        {
            return new Twist(Vec3.From(rate), default);
        }

        Vec3 r = Vec3.From(position[3..]);
        return new Twist(Vec3.From(rate), SpinAt(r, Rotation.HalfAngle(r.Dot(r)), Vec3.From(rate[3..])));
    }

    /// <summary>The motion that takes the tool to a point of the tube, and <see cref="TwistAt"/> there.</summary>
    /// <param name="place">Where the tool is.</param>
    /// <param name="turn">How it is turned, from <see cref="TurnOf"/>.</param>
    /// <param name="aim">The point.</param>
    /// <param name="error">The motion to it.</param>
    /// <param name="rate">Its own motion.</param>
    public void Toward(in Vec3 place, in Rotation turn, TubePoint aim, out Twist error, out Twist rate)
    {
        Vec3 angle = default, spin = default;
        double[] center = aim.Center, velocity = aim.Velocity;
        if (Turns)
        {
            var r = new Vec3(center[3], center[4], center[5]);
            (double Cos, double K) half = Rotation.HalfAngle(r.Dot(r));
            angle = _mean * (new Rotation(half.Cos, half.K * r.X, half.K * r.Y, half.K * r.Z) * turn.Inverse).Log();
            spin = SpinAt(r, half, new Vec3(velocity[3], velocity[4], velocity[5]));
        }

        error = new Twist(new Vec3(center[0], center[1], center[2]) - place, angle);
        rate = new Twist(new Vec3(velocity[0], velocity[1], velocity[2]), spin);
    }

    /// <summary>The inverse of <see cref="TwistAt"/>.</summary>
    public void RatesOf(in Twist twist, ReadOnlySpan<double> position, Span<double> rate)
    {
        (rate[0], rate[1], rate[2]) = twist.Linear;
        if (Turns)
        {
            Vec3 r = Vec3.From(position[3..]), turn = _mean.TransposedTimes(twist.Angular), across = r.Cross(turn);
            double angle = Math.Min(r.Length, 6);
            double c = angle < 1e-4 ? 1.0 / 12 : (1 - angle / 2 / Math.Tan(angle / 2)) / (angle * angle);
            (rate[3], rate[4], rate[5]) = turn - 0.5 * across + c * r.Cross(across);
        }
    }

    /// <summary>
    /// A frame in the tube's axes. Of the two rotation vectors that reach it, the one nearer to <paramref name="near"/>.
    /// </summary>
    public void Locate(in Frame frame, ReadOnlySpan<double> near, Span<double> position) =>
        Locate(frame.Origin, TurnOf(frame), near, position);

    /// <summary>The same for a place and a turn from <see cref="TurnOf"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Locate(in Vec3 place, in Rotation turn, ReadOnlySpan<double> near, Span<double> position)
    {
        if (Turns)
        {
            (position[3], position[4], position[5]) = turn.LogNear(new Vec3(near[3], near[4], near[5]));
        }

        (position[0], position[1], position[2]) = place;
    }

    /// <summary>A frame's turn from R₀, as a quaternion of any length.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Rotation TurnOf(in Frame frame) => Turns ? Rotation.MultipleOf(_fromMean * frame.Axes) : Rotation.Identity;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Vec3 SpinAt(in Vec3 r, (double Cos, double K) half, in Vec3 rate)
    {
        double square = r.Dot(r), a = 2 * half.K * half.K, b = square < 1e-8 ? 1.0 / 6 : (1 - 2 * half.K * half.Cos) / square;
        Vec3 across = r.Cross(rate);
        return _mean * (rate + a * across + b * r.Cross(across));
    }
}
