using System.Xml.Linq;
using SttLfd.Control;
using SttLfd.Numerics;
using SttLfd.Robots;
using SttLfd.Simulation;
using SttLfd.Tubes;
using static SttLfd.Mujoco.Mjcf;
using Part = SttLfd.Mujoco.MujocoLibrary.Part;

namespace SttLfd.Mujoco;

/// <summary>
/// An arm with two fingers, and cubes on a table, all in contact. The fingers open while the tube's first channel is positive,
/// on a clock that starts with the plant's.
/// </summary>
internal sealed class StackingCell : IPlant, IDisposable
{
    /// <summary>Each finger's travel [m] and force [N].</summary>
    private const double Travel = 0.04, Grip = 15;

    // A free body has a place and a quaternion.
    private const int Fingers = 2, FreeBody = 7;

    private readonly MujocoLibrary _library;
    private readonly Tube _tube;
    private readonly double[] _position, _velocity, _effort, _gripper = new double[1];
    private readonly double _period, _side;
    private readonly int _axes;
    private double _time;
    private nint _model, _data;

    /// <param name="library">MuJoCo.</param>
    /// <param name="robot">
    /// An arm whose tool frame lies between its fingertips, with z along the fingers and y across them.
    /// </param>
    /// <param name="tube">Gives the gripper's command.</param>
    /// <param name="cubes">They stand on the table, which is at their bottoms' height.</param>
    /// <param name="side">A cube's side [m].</param>
    public StackingCell(MujocoLibrary library, Robot robot, Tube tube, Pose[] cubes, double side)
    {
        _library = library;
        _tube = tube;
        _period = robot.Period;
        _side = side;
        _axes = robot.Axes;
        (_model, _data) = library.Compile(Describe(robot, cubes, side), robot.Name);
        _position = new double[library.Size(_model, Part.Position)];
        _velocity = new double[library.Size(_model, Part.Velocity)];
        _effort = new double[_velocity.Length];
        library.Get(_model, _data, Part.Position, _position);
    }

    public string Simulator => "MuJoCo";

    public Measurement State => new(_position.AsSpan(0, _axes), _velocity.AsSpan(0, _axes));

    /// <summary>Whether each cube but one lies on another.</summary>
    public bool IsStacked
    {
        get
        {
            Vec3[] cubes =
                [.. _position[(_axes + Fingers)..].Chunk(FreeBody).Select(body => Vec3.From(body)).OrderBy(at => at.Z)];
            return cubes.Skip(1).Zip(cubes, (upper, lower) => upper - lower)
                .All(rise => Math.Abs(rise.Z - _side) < _side / 20 && double.Hypot(rise.X, rise.Y) < _side / 2);
        }
    }

    public void Reset(ReadOnlySpan<double> position, ReadOnlySpan<double> velocity)
    {
        position.CopyTo(_position);
        velocity.CopyTo(_velocity);
        _position.AsSpan(_axes, Fingers).Fill(Travel);
        _library.Set(_model, _data, Part.Position, _position);
        _library.Set(_model, _data, Part.Velocity, _velocity);
        _time = 0;
    }

    public void Advance(in RobotCommand command)
    {
        for (int axis = 0; axis < _axes; axis++)
        {
            _effort[axis] = command.Values[axis] + command.Disturbance[axis];
        }

        _tube.EvaluateChannels(_time, _gripper);
        _effort.AsSpan(_axes, Fingers).Fill(_gripper[0] > 0 ? Grip : -Grip);
        _library.Set(_model, _data, Part.JointEffort, _effort);
        _library.Step(_model, _data);
        _library.Get(_model, _data, Part.Position, _position);
        _library.Get(_model, _data, Part.Velocity, _velocity);
        _time += _period;
    }

    public void Dispose()
    {
        _library.Free(_model, _data);
        _model = 0;
        _data = 0;
    }

    private static string Describe(Robot robot, Pose[] cubes, double side)
    {
        (string, string) firm = ("solref", "0.004 1");
        (string, string)[] Placed(Pose pose) =>
            [("pos", Numbers(pose.Position)), ("quat", Numbers([pose.Orientation.W, .. pose.Numbers()[3..6]]))];
        XElement Finger(int way) => Element(
            "body", [("gravcomp", "1")],
            Element("joint", [
                ("name", Text.Inv($"finger {way}")), ("type", "slide"), ("axis", Numbers(0, way, 0)),
                ("range", Numbers(0, Travel)),
                ("damping", "100"), ("armature", "0.1"), ("solreflimit", firm.Item2)]),
            Element("geom", [
                ("type", "box"), ("size", "0.01 0.005 0.024"), ("pos", Numbers(0, 0.005 * way, -0.015)), ("mass", "0.01"),
                ("contype", "2"), ("condim", "4"), ("friction", "1 0.02"), firm]));

        XElement model = XElement.Parse(Write(robot, new Scenario(), robot.Period));
        XElement options = model.Element("option")!;
        options.Element("flag")!.SetAttributeValue("contact", "enable");
        options.Add(new XAttribute("cone", "elliptic"), new XAttribute("impratio", "10"));
        Frame tool = robot.Chain!.Tip * robot.ToolFrame;
        model.Descendants("joint").Last().Parent!.Add(
            Element("body", Placed(new Pose(tool.Origin, Rotation.FromMatrix(tool.Axes))), Finger(1), Finger(-1)));
        model.Element("worldbody")!.Add(
            Element("geom", [("type", "plane"), ("size", "2 2 1"), ("pos", Numbers(0, 0, cubes[0].Position.Z - side / 2))]),
            cubes.Select(cube => Element(
                "body", Placed(cube), Element("freejoint", []),
                Element("geom", [("type", "box"), ("size", Numbers(side / 2, side / 2, side / 2)), ("mass", "0.05"), firm]))));
        model.Add(Element("equality", [], Element("joint", [("joint1", "finger 1"), ("joint2", "finger -1"), firm])));
        return model.ToString();
    }
}
