using SttLfd.Numerics;
using SttLfd.Robots;

namespace SttLfd.Control;

/// <summary>
/// The ways in which a robot can leave a pose: its tool moves, its tool turns, or its spare joints move while the tool stands.
/// A shift has three values for the move, three for the turn, and one for each joint, of which only the part in the Jacobian's
/// null space acts. Their units are such that equal values are equally costly, which makes the spare joints go first.
/// A mobile base only moves. It is a workspace for one thread.
/// </summary>
internal sealed class ArmShift
{
    /// <summary>The number of leading values that concern the tool.</summary>
    public const int ToolAxes = 6;

    // One unit of a shift: a move by this fraction of the arm's length, a turn [rad], and a motion of the spare joints [rad].
    private const double MoveUnit = 0.075, TurnUnit = 0.08, SpareUnit = 0.5;

    // A fixed number of damped steps makes the pose a smooth function of the shift, also near a singular pose.
    private const int Steps = 6, FinishingSteps = 2;
    private const double ToolDamping = 0.04, SpareDamping = 0.005;

    // A mobile base counts as an arm that is this many times as long as its own radius.
    private const double RadiiOfBase = 8;

    private readonly ToolJacobian? _arm;
    private readonly double[] _change;
    private readonly double[][] _columns;

    /// <param name="robot">A robot whose shapes are known. Unless its task is a position, the tool's orientation counts.</param>
    public ArmShift(Robot robot)
    {
        _arm = robot.Chain is { } chain ? new ToolJacobian(chain, robot.ToolFrame, robot.Task != TaskKind.Position) : null;
        Size = SizeOf(robot);
        HoldsLastLink = robot.Task != TaskKind.Position;
        _change = new double[robot.Axes];
        _columns = [.. Enumerable.Range(0, ToolAxes + robot.Axes).Select(_ => new double[robot.Axes])];
    }

    /// <summary>The number of values in a shift.</summary>
    public int Axes => _columns.Length;

    /// <inheritdoc cref="SizeOf"/>
    public double Size { get; }

    /// <summary>Whether the last link stands still while only spare joints move.</summary>
    public bool HoldsLastLink { get; }

    /// <summary>How far one unit of a shift moves the tool [m].</summary>
    public double Unit => MoveUnit * Size;

    /// <summary>The length by which a robot's margins and detours are measured [m].</summary>
    public static double SizeOf(Robot robot) => robot.Chain is { } chain
        ? new ToolJacobian(chain, robot.ToolFrame, turns: false).Size
        : RadiiOfBase * RobotShapes.Of(robot).Max(part => part.Shape.Center.Across(Vec3.UnitZ).Length + part.Shape.Reach);

    /// <summary>Moves and turns the tool as a shift says, as far as the arm can.</summary>
    public void MoveTool(Span<double> position, ReadOnlySpan<double> shift)
    {
        if (!shift[..ToolAxes].ContainsAnyExcept(0))
        {
            return;
        }

        Vec3 move = Unit * Vec3.From(shift), turn = TurnUnit * Vec3.From(shift[3..]);
        if (_arm is null)
        {
            position[0] += move.X;
            position[1] += move.Y;
            return;
        }

        _arm.SetPose(position);
        Frame from = _arm.Pose;
        for (int step = 1; step <= Steps; step++)
        {
            double done = (double)step / Steps;
            Array.Clear(_change);
            Step(position, new Frame(Rotation.Exp(done * turn).ToMatrix() * from.Axes, from.Origin + done * move), ToolDamping);
        }
    }

    /// <summary>Moves the spare joints as a shift says. The tool stays.</summary>
    public void MoveSpare(Span<double> position, ReadOnlySpan<double> shift)
    {
        if (_arm is null || !shift[ToolAxes..].ContainsAnyExcept(0))
        {
            return;
        }

        _arm.SetPose(position);
        Frame tool = _arm.Pose;
        for (int step = 0; step < Steps + FinishingSteps; step++)
        {
            for (int joint = 0; joint < _change.Length; joint++)
            {
                _change[joint] = step < Steps ? SpareUnit / Steps * shift[ToolAxes + joint] : 0;
            }

            Step(position, tool, SpareDamping);
        }
    }

    /// <summary>
    /// For each value of a shift, how the joints move for one unit of it. The arrays serve until the next call.
    /// </summary>
    public double[][] ColumnsAt(ReadOnlySpan<double> position)
    {
        Array.ForEach(_columns, Array.Clear);
        if (_arm is null)
        {
            _columns[0][0] = Unit;
            _columns[1][1] = Unit;
            return _columns;
        }

        _arm.SetPose(position);
        _arm.Damp(_arm.DampingFor(0, ToolDamping));
        ReadOnlySpan<Vec3> directions = [Vec3.UnitX, Vec3.UnitY, Vec3.UnitZ];
        for (int axis = 0; axis < directions.Length; axis++)
        {
            _arm.Correct(_columns[axis], new Twist(Unit * directions[axis], default));
            _arm.Correct(_columns[3 + axis], new Twist(default, TurnUnit * directions[axis]));
        }

        _arm.Damp(_arm.DampingFor(0, SpareDamping));
        for (int joint = 0; joint < _change.Length; joint++)
        {
            _columns[ToolAxes + joint][joint] = SpareUnit;
            _arm.Correct(_columns[ToolAxes + joint], default);
        }

        return _columns;
    }

    private void Step(Span<double> position, in Frame toward, double damping)
    {
        _arm!.SetPose(position);
        _arm.Damp(_arm.DampingFor(0, damping));
        _arm.Correct(_change, _arm.Toward(toward));
        for (int joint = 0; joint < _change.Length; joint++)
        {
            position[joint] += _change[joint];
        }
    }
}
