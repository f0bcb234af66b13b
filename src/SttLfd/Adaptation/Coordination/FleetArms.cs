using SttLfd.Control;
using SttLfd.Feasibility;
using SttLfd.Numerics;
using SttLfd.Robots;
using SttLfd.Simulation;
using SttLfd.Tubes;

namespace SttLfd.Adaptation;

/// <summary>
/// Arms on their bases. Each takes up the room of its links at every pose that is within its tracking error of its planned path.
/// A tube of joints is far wider than that, and two whole tubes would seldom fit in one cell.
/// </summary>
internal sealed class FleetArms
{
    // Each joint is allowed this many times its largest error in simulation, and at least this error [rad or m].
    private const double ErrorFactor = 2, LeastError = 1e-4;

    private readonly Robot _robot;
    private readonly Frame[] _bases;
    private readonly (Tube Path, ArmClearance Links)[] _arms;

    /// <exception cref="InputException">
    /// The robot is no arm whose shapes are known, or the bases are not one pose a tube.
    /// </exception>
    public FleetArms(CoordinateOptions options, int tubes)
    {
        if (options.Robot is not { Chain: not null } robot)
        {
            throw new InputException(
                $"{Param.Base} says where an arm stands. Name the arm with {Param.Robot:fr3}, F.urdf or F.xml.");
        }

        if (RobotShapes.WhyUnknown(robot) is { } why)
        {
            throw new InputException(
                $"The arms cannot be kept apart: {why}. Name a description with collision shapes in {Param.Robot}.");
        }

        if (options.Bases.Length != tubes || !options.Bases.All(pose => TubeFrames.IsPose(pose) && !pose.IsEmpty))
        {
            throw new InputException(
                $"Give {Param.Base} once for each of the {Text.Count(tubes, "tube")}, in their order: x,y,z, "
                + "and perhaps a unit quaternion qx,qy,qz,qw.");
        }

        if (!options.AxisNames.IsEmpty)
        {
            throw new InputException($"With {Param.Base}, distance is measured between the arms' links. Leave out {Param.Axes}.");
        }

        _robot = robot;
        _bases = [.. options.Bases.Select(TubeFrames.FrameOf)];
        _arms = new (Tube, ArmClearance)[tubes];
    }

    /// <summary>Plans one arm's joints and tries them. Gives the tube, which for a tool holds that plan from then on.</summary>
    public Tube Plan(int index, Tube tube, TuneOptions tuning, CancellationToken cancellation)
    {
        ControllerSpec spec =
            Tuner.Tune(tube, _robot, tuning with { Lenient = true, WaitWhenHeld = false }, null, cancellation).Spec;
        Tube joints = spec.JointTube;
        double[] errors = [.. Enumerable.Repeat(LeastError, joints.Axes)];
        var point = new TubePoint(joints.Axes);
        foreach (Run run in RetimingTrial.Runs(spec, cancellation))
        {
            for (int step = 0; step < run.Steps; step++)
            {
                joints.Evaluate(run.TubeTime(step), point);
                for (int joint = 0; joint < errors.Length; joint++)
                {
                    errors[joint] = Math.Max(errors[joint], Math.Abs(run.Position(step)[joint] - point.Center[joint]));
                }
            }
        }

        double[] knots = joints.Center.Knots.ToArray();
        var path = new Tube(
            joints.Space, joints.Center, Spline.Monotone(knots, [.. knots.SelectMany(_ =>
                errors)]), [ErrorFactor], joints.Timing);
        _arms[index] = (path, new ArmClearance(RobotShapes.WithLikelyHand(spec.Robot), basePose: _bases[index]));
        return spec.FollowsTool ? tube.WithOrigin(tube.Origin with { JointGuide = joints.Center }) : tube;
    }

    /// <summary>One arm on a clock, in cells of a length [s].</summary>
    public TubeCells Cut(int index, PhaseMap timing, double step)
    {
        (Tube path, ArmClearance links) = _arms[index];
        return new TubeCells(path.With("", timing: timing), [.. Enumerable.Range(0, path.Axes)], step, links);
    }
}
