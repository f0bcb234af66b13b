using SttLfd.Baselines.Algebra;
using SttLfd.Control;
using SttLfd.Numerics;
using SttLfd.Robots;

namespace SttLfd.Baselines;

/// <summary>
/// The passive torque loop beneath a velocity field: F = d (v − ẋ) at the tool, with the same damping along v and across it,
/// the same for a field that holds the tool's first orientation, a weak spring in the null space, and the Coriolis terms.
/// Without a chain the axes are the tool. Each damping is capped at what the sampled loop allows.
/// </summary>
internal sealed class VelocityTracker : IPolicy
{
    private const double AngularDamping = 5, NullStiffness = 0.25;

    // The authors' field for the orientation: its gain [1/s], and the cap on the sine of a quarter of the error.
    private const double TurnGain = 10, MostSine = 0.3;
    private readonly Func<double[], double[]> _field;
    private readonly Mechanics _model;
    private readonly Matrix _jacobian;
    private readonly double[] _damping;
    private double[]? _home;
    private Rotation? _orientation;

    /// <param name="field">The wanted velocity by the tool's position.</param>
    /// <param name="damping">d [N·s/m].</param>
    /// <param name="robot">The robot.</param>
    /// <param name="joints">The demonstrations in its axes, along which its inertia is looked at.</param>
    public VelocityTracker(Func<double[], double[]> field, double damping, Robot robot, TrainingSet joints)
    {
        _field = field;
        _model = new Mechanics(robot);
        _jacobian = robot.Chain is null ? Matrix.Identity(robot.Axes) : new Matrix(6, robot.Axes);
        _damping = [.. Enumerable.Range(0, _jacobian.Rows).Select(row =>
            robot.Chain is null || row < 3 ? damping : AngularDamping)];
        var inverseMass = new Matrix(robot.Axes, robot.Axes);
        for (int point = 0; point < joints.Points; point += 10)
        {
            Locate(joints.Mean(point), new double[robot.Axes]);
            _model.InvertMass(inverseMass.Values);
            Matrix mobility = _jacobian * inverseMass * _jacobian.Transposed;
            for (int row = 0; row < _damping.Length; row++)
            {
                // Each row has its own cap without a chain; an arm's two blocks are each capped by their trace.
                double ease =
                    robot.Chain is null ? mobility[row, row] : Enumerable.Range(row / 3 * 3, 3).Sum(k => mobility[k, k]);
                _damping[row] = Math.Min(_damping[row], (robot.Chain is null ? 1 : 2) * Baseline.Bandwidth(robot) / ease);
            }
        }
    }

    /// <summary>The authors' 150 N·s/m, and as much more as this robot allows.</summary>
    public static Hyperparameter Damping(Robot robot, TrainingSet joints)
    {
        double[] caps = new VelocityTracker(x => x, double.PositiveInfinity, robot, joints)._damping;
        double most = Math.Min(1e6, robot.Chain is null ? caps.Max() : caps[0]);
        return new Hyperparameter("damping", Math.Min(150, most), 8, 0, most);
    }

    public StepStatus Step(in Measurement measurement, in RobotCommand command)
    {
        double[] wanted = [.. _field(Locate(measurement.Position, measurement.Velocity)), .. Turning()];
        double[] wrench = _jacobian * measurement.Velocity;
        for (int row = 0; row < wrench.Length; row++)
        {
            wrench[row] = _damping[row] * (wanted[row] - wrench[row]);
        }

        for (int axis = 0; axis < command.Values.Length; axis++)
        {
            command.Values[axis] = _model.Coriolis[axis] + _model.Weight[axis];
        }

        _jacobian.AddTransposedTimes(wrench, command.Values);
        if (_jacobian.Columns > _jacobian.Rows)
        {
            AddNullSpace(measurement.Position, measurement.Velocity, command.Values);
        }

        return StepStatus.Ok;
    }

    /// <summary>The angular velocity that takes the tool back to its first orientation; nothing without a chain.</summary>
    private double[] Turning()
    {
        if (_model.Kinematics is not { } kinematics)
        {
            return [];
        }

        var now = Rotation.FromMatrix(kinematics.Tip.Axes);
        _orientation ??= now;
        Vec3 error = (_orientation.Value * now.Inverse).Log();
        double sine = Math.Min(Math.Sin(error.Length / 4), MostSine);
        double speed = 2 * TurnGain * (1 + Math.Exp(-sine * sine / (8 * MostSine * MostSine))) * sine;
        Vec3 turning = error.Length > 0 ? speed / error.Length * error : default;
        return [turning.X, turning.Y, turning.Z];
    }

    /// <summary>Evaluates the model and the Jacobian, and gives the tool's position.</summary>
    private double[] Locate(ReadOnlySpan<double> position, ReadOnlySpan<double> velocity)
    {
        _model.Evaluate(position, velocity);
        if (_model.Kinematics is not { } kinematics)
        {
            return position.ToArray();
        }

        Vec3 tool = _model.ToolAt(position);
        for (int joint = 0; joint < _jacobian.Columns; joint++)
        {
            (Vec3 linear, Vec3 angular) = kinematics.Motion(joint, tool);
            for (int row = 0; row < 3; row++)
            {
                _jacobian[row, joint] = linear[row];
                _jacobian[3 + row, joint] = angular[row];
            }
        }

        return [tool.X, tool.Y, tool.Z];
    }

    /// <summary>Adds (I − Jᵀ(J Jᵀ)⁻¹J) times a spring towards the first pose, with the inverse damped a little.</summary>
    private void AddNullSpace(ReadOnlySpan<double> position, ReadOnlySpan<double> velocity, Span<double> command)
    {
        _home ??= position.ToArray();
        double[] pull = new double[command.Length];
        for (int axis = 0; axis < pull.Length; axis++)
        {
            pull[axis] = NullStiffness * (_home[axis] - position[axis]) - 2 * Math.Sqrt(NullStiffness) * velocity[axis];
            command[axis] += pull[axis];
        }

        double[] felt = -1 * _jacobian * pull;
        new Whitener(Matrix.From(6, 6, (a, b) => VectorOps.Dot(_jacobian.Row(a), _jacobian.Row(b)) + (a == b ? 1e-4 : 0)))
            .Solve(felt);
        _jacobian.AddTransposedTimes(felt, command);
    }
}
