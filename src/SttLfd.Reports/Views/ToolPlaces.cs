using SttLfd.Demonstrations;
using SttLfd.Numerics;
using SttLfd.Reports.Sections;
using SttLfd.Robots;
using SttLfd.Simulation;
using SttLfd.Tubes;

namespace SttLfd.Reports.Views;

/// <summary>Reads a tube's axes as a place: an arm's tool point, or the axes that are coordinates. A workspace.</summary>
internal sealed class ToolPlaces
{
    private readonly ChainKinematics? _arm;
    private readonly Vec3 _tool;
    private readonly int[] _axes;

    private ToolPlaces(Tube tube, Robot? robot, int[] axes)
    {
        _axes = axes;
        IsOfArm = robot?.Chain is not null;
        if (robot?.Chain is { } chain)
        {
            _arm = PlotUnits.IsInJoints(tube, robot) ? new ChainKinematics(chain) : null;
            _tool = robot.ToolOffset;
            TubeFrame = _arm is null ? robot.BaseInTubeFrame().Inverse() : Frame.Identity;
        }

        Names = [.. axes.Select(axis => IsOfArm ? "xyz"[axis..(axis + 1)] : tube.Space[axis].Name)];
        Units = [.. axes.Select(axis => IsOfArm ? "m" : PlotUnits.OfAxis(tube, axis, robot))];
    }

    public bool IsOfArm { get; }

    /// <summary>Whether the tube's axes are joints, so that its box is no box about the tool.</summary>
    public bool IsOfJoints => _arm is not null;

    /// <summary>The frame of the places, in that of the robot's base.</summary>
    public Frame TubeFrame { get; } = Frame.Identity;

    /// <summary>The names of the two or three coordinates.</summary>
    public string[] Names { get; }

    public string[] Units { get; }

    /// <summary>The tube's axes that are those coordinates, unless they are joints.</summary>
    public IReadOnlyList<int> Axes => _axes;

    /// <summary>The unit that all coordinates have; empty if there is none.</summary>
    public string Unit => Units.Distinct().Count() == 1 ? Units[0] : "";

    /// <summary>Null where the axes are no place, and no robot makes one of them.</summary>
    public static ToolPlaces? Of(Tube tube, Robot? robot)
    {
        int[] axes = robot?.Chain is not null || tube.MeanRotation is not null
            ? [0, 1, 2]
            : tube.Space.PlaceAxes(robot is { IsBase: true });
        return axes.Length is 2 or 3 ? new ToolPlaces(tube, robot, axes) : null;
    }

    public Vec3 At(ReadOnlySpan<double> position)
    {
        if (_arm is null)
        {
            return new Vec3(position[_axes[0]], position[_axes[1]], _axes.Length > 2 ? position[_axes[2]] : 0);
        }

        _arm.SetPose(position);
        return _arm.Tip * _tool;
    }

    /// <summary>A demonstration's places, from its preview.</summary>
    public Vec3[] Along(ImmutableArray<float> preview, int axes) =>
        [.. preview.Select(value => (double)value).Chunk(axes).Select(row => At(row))];

    /// <summary>A tube at even times.</summary>
    public TubeSection[] Sections(Tube tube) =>
        [.. TubeSamples.Of(tube).Times.Select(tube.At).Select(point => SectionAt(point.Center, point.HalfWidth))];

    /// <summary>The tube that a run aimed at, at even times.</summary>
    public TubeSection[] Sections(Run run) =>
        [.. run.EvenSteps().Select(step => SectionAt(run.Center(step), run.HalfWidth(step).ToArray()))];

    /// <summary>The tube at one time. For joints, each edge is a half-width times that joint's column of the Jacobian.</summary>
    private TubeSection SectionAt(ReadOnlySpan<double> center, double[] halfWidth)
    {
        Vec3 place = At(center);
        Vec3[] directions = [Vec3.UnitX, Vec3.UnitY, Vec3.UnitZ];
        return new TubeSection(place, _arm is null
            ? [.. _axes.Select((axis, coordinate) => halfWidth[axis] * directions[coordinate])]
            : [.. halfWidth.Select((width, joint) => width * _arm.Motion(joint, place).Linear)]);
    }
}

/// <summary>The places that a tube allows at one time: its centre, plus from −1 to 1 times each edge.</summary>
internal sealed record TubeSection(Vec3 Center, Vec3[] Edges)
{
    /// <summary>How far it reaches from its centre along x, y and z.</summary>
    public Vec3 Reach { get; } =
        new(Edges.Sum(edge => Math.Abs(edge.X)), Edges.Sum(edge => Math.Abs(edge.Y)), Edges.Sum(edge => Math.Abs(edge.Z)));

    /// <summary>Its farthest point in a direction.</summary>
    public Vec3 Support(Vec3 direction) => Edges.Aggregate(Center, (at, edge) => edge.Dot(direction) < 0 ? at - edge : at + edge);

    public TubeSection Placed(Frame frame) => new(frame * Center, Array.ConvertAll(Edges, edge => frame.Axes * edge));
}
