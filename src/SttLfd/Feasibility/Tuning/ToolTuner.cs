using SttLfd.Control;
using SttLfd.Numerics;
using SttLfd.Robots;
using SttLfd.Tubes;
using static SttLfd.Text;

namespace SttLfd.Feasibility;

/// <summary>Tunes an arm for a tube of its tool: plans a path of the joints, and takes the gains that suit that path.</summary>
internal static class ToolTuner
{
    private const int Samples = 1000;

    public static bool Applies(Tube tube, Robot robot) => ToolBinding.WithTask(tube, robot).Task != TaskKind.Joints;

    public static TuneResult Tune(
        Tube tube, Robot robot, TuneOptions options, IProgress<double>? progress, CancellationToken cancellation)
    {
        List<string> warnings = [];
        robot = ToolBinding.Bound(tube, robot, warnings.Add).Validated();
        Tube path = JointPlan.For(tube, WithPostureOf(options.Earlier, robot), options.Law, options.Paths, cancellation);
        if (!options.Lenient)
        {
            RequireReach(tube, robot, path, cancellation);
        }

        TuneOptions ofJoints = options with { Tool = (tube, robot.Task), Lenient = true };
        TuneResult joints = Tuner.Tune(path, robot with { Task = TaskKind.Joints }, ofJoints, progress, cancellation);
        ControllerSpec spec = joints.Spec.Following(tube, robot.Task);
        RotorInertia.Require(spec, options, cancellation);
        warnings.AddRange(options.Quiet ? [] : PathWarnings(spec));
        return new TuneResult(spec, [.. warnings, .. joints.Warnings]) { Proof = joints.Proof };
    }

    /// <summary>Where the tool stays over this many half-widths from the centre at any pace; null if nowhere.</summary>
    public static (string Clause, double Time)? OutOfReach(
        Tube tube, Robot robot, double halfWidths, CancellationToken cancellation, JointPlan.Memory? paths = null)
    {
        Robot unhurried = robot with { SpeedLimit = [.. robot.SpeedLimit.Select(_ => double.PositiveInfinity)] };
        (double fraction, string clause, double time) =
            WorstMiss(tube, robot, JointPlan.For(tube, unhurried, ControlLaw.Adaptive, paths, cancellation));
        return fraction > halfWidths ? (clause, time) : null;
    }

    /// <summary>For a stored controller whose axes tuning would give to other joints, or to none: why. Else null.</summary>
    public static string? Contradiction(ControllerSpec spec) =>
        spec is { FollowsTool: false, Robot.Chain: { } chain } ? TubeAxes.Contradiction(spec.Tube.Space, chain) : null;

    /// <summary>What a verdict must say of how the tube is bound to an arm.</summary>
    public static IEnumerable<Reason> Reasons(ControllerSpec spec) =>
        (spec.FollowsTool ? PathWarnings(spec) : []).Select(cause => new Reason(cause, []));

    /// <summary>A controller does not say on which side of a wall or ceiling its arm is, so that keeps its posture.</summary>
    private static Robot WithPostureOf(ControllerSpec? earlier, Robot robot) =>
        earlier is { FollowsTool: true } && earlier.Robot.Chain == robot.Chain && robot is { Links: null, Posture.IsEmpty: true }
            && robot.Chain!.Joints[0] is var first && (first.Placement.Axes * first.Axis).Z < 0.99
            ? robot with { Posture = [.. earlier.JointTube.At(0).Center] }
            : robot;

    /// <summary>A path that only lags, near a singular pose, is not out of reach: a slower clock repairs that.</summary>
    private static void RequireReach(Tube tube, Robot robot, Tube path, CancellationToken cancellation)
    {
        if (WorstMiss(tube, robot, path) is not { Fraction: > 1 } worst)
        {
            return;
        }

        if (OutOfReach(tube, robot, 1, cancellation) is not null)
        {
            string advice = OtherUnit(tube, robot)
                ?? $"Check {Param.Frame}, {Param.Tool}, {Param.ToolRpy} and {Param.Tip}, give another {Param.Posture}, "
                    + $"or move the tube with {Verb.Adapt}.";
            throw new InputException($"The tube is out of the reach of '{robot.Name}': {worst.Clause}. {advice}");
        }
    }

    /// <summary>The advice for a tube that is far larger than the arm, but would fit if it were in another unit.</summary>
    private static string? OtherUnit(Tube tube, Robot robot)
    {
        double size = new ToolJacobian(robot.Chain!, robot.ToolFrame, turns: false).Size;
        double farthest = UniformSeries.Even(0, tube.Duration, 100).Max(time => Vec3.From(tube.At(time).Center).Length);
        (string unit, string scale) = farthest / 100 < size ? ("centimetres", "0.01") : ("millimetres", "0.001");
        string advice = tube.MeanRotation is null ? Param.Scale.Is(scale)
            : $"{Param.Scale.Is($"{scale},{scale},{scale}")} and a 1 for each further column";
        return farthest < 4 * size ? null
            : $"It goes {Brief(farthest)} m from its origin, and the arm is {Brief(size)} m long. If the recordings are in " +
                $"{unit}, learn again with {advice}; if in a distant frame, give {Param.Frame}.";
    }

    private static IEnumerable<string> PathWarnings(ControllerSpec spec)
    {
        if (WorstMiss(spec.Tube, spec.Robot, spec.JointTube) is { Fraction: > JointPlan.CloseEnough } worst)
        {
            yield return $"No path of the joints was found that keeps the tool on the centre: {worst.Clause}. Check " +
                $"{Param.Frame}, {Param.Tool}, {Param.ToolRpy} and {Param.Tip}, give another {Param.Posture}, " +
                $"or slow the motion with {Verb.Retime}.";
        }

        var headroom = new FloorClearance(spec.Robot);
        (double Depth, double Time) lowest = UniformSeries.Even(0, spec.Tube.Duration, Samples)
            .Max(time => (headroom.At(spec.JointTube.At(time).Center).Below, time));
        if (lowest.Depth > JointPlan.BelowBase)
        {
            yield return $"At {Brief(lowest.Time)} s a joint is {Brief(lowest.Depth)} m below the arm's base, where a table " +
                (spec.Robot.Posture.IsEmpty ? "may be, and no posture was found that stays above it."
                    : $"may be. Without {Param.Posture}, tuning looks for a path that stays above it.");
        }
    }

    /// <summary>Where a path of the joints leaves the tool furthest from the centre, in half-widths and as a clause.</summary>
    private static (double Fraction, string Clause, double Time) WorstMiss(Tube tube, Robot robot, Tube path)
    {
        var space = new ToolSpace(tube);
        var arm = new ChainKinematics(robot.ChainInTubeFrame());
        TubePoint joints = new(robot.Axes);
        TubePoint aim = new(tube.Axes);
        double[] tool = new double[tube.Axes];
        (double Fraction, double Miss, int Axis, double Time) worst = default;
        foreach (double time in UniformSeries.Even(0, tube.Duration, Samples + 1))
        {
            path.Evaluate(time, joints);
            tube.Evaluate(time, aim);
            arm.SetPose(joints.Center);
            space.Locate(arm.Tip * robot.ToolFrame, aim.Center, tool);
            for (int axis = 0; axis < tube.Axes; axis++)
            {
                double miss = Math.Abs(tool[axis] - aim.Center[axis]), fraction = miss / aim.HalfWidth[axis];
                worst = fraction > worst.Fraction ? (fraction, miss, axis, time) : worst;
            }
        }

        string where = tube.Objects is { } objects ? $", {objects.Where(tube.Timing.At(worst.Time).Phase)}," : "";
        return (worst.Fraction,
            $"at {Brief(worst.Time)} s{where} it misses '{tube.Space[worst.Axis].Name}' by {Brief(worst.Miss)} " +
            $"{(worst.Axis < 3 ? "m" : "rad")}, or {Brief(worst.Fraction)} half-widths", worst.Time);
    }
}
