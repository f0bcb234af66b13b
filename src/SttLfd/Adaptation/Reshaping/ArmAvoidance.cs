using SttLfd.Control;
using SttLfd.Feasibility;
using SttLfd.Geometry;
using SttLfd.Numerics;
using SttLfd.Robots;
using SttLfd.Tubes;
using static SttLfd.Text;

namespace SttLfd.Adaptation;

/// <summary>
/// Steers a tube so that the whole robot misses its scene, and the obstacles that were given for an arm's tool. On the centre
/// the clearance is proved. The room beyond it is for the tracking error, and the trials of a check show whether it is enough.
/// </summary>
internal sealed class ArmAvoidance
{
    // Room is made for this many times the tracking error that a trial has shown.
    private const double StrayFactor = 1.5;

    private const int MostTries = 3;

    private readonly AdaptOptions _options;
    private readonly Robot _tried;
    private readonly bool _hasObstacles;
    private SteeringMargins _margins;
    private string _ofRest = "";

    private ArmAvoidance(AdaptOptions options, Robot robot, bool hasObstacles)
    {
        _options = options;
        _hasObstacles = hasObstacles;
        _tried = robot;
        Robot = RobotShapes.WithLikelyHand(robot);
        _margins = SteeringMargins.For(robot, options.Clearance);
    }

    /// <summary>The robot as it is steered, with all that it must miss in its scene.</summary>
    private Robot Robot { get; set; }

    /// <summary>Null if there is nothing for the whole robot to miss, or if only its tool point can be kept clear.</summary>
    /// <exception cref="InputException">The robot has a scene, and its shapes are not known.</exception>
    public static ArmAvoidance? For(Tube tube, AdaptOptions options, IReadOnlyList<Keepout> keepouts, List<string> warnings)
    {
        if (options.Robot is not { } given)
        {
            return null;
        }

        bool ofTool = ToolTuner.Applies(tube, given);
        Keepout[] inSpace = [.. keepouts.Where(keepout => keepout is ToolKeepout || (ofTool && keepout.Axes is [0, 1, 2]))];
        if (given.Scene is null && inSpace.Length == 0)
        {
            return null;
        }

        Robot robot = ToolBinding.Bound(tube, given).Validated();
        if (robot.Scene is null && RobotShapes.WhyUnknown(robot) is { } why)
        {
            warnings.Add($"Only the tool point was kept clear, and not the links: {why}.");
            return null;
        }

        Frame fromTube = ofTool ? robot.BaseInTubeFrame().Inverse() : Frame.Identity;
        Scene scene = (robot.Scene ?? new Scene([])).With(inSpace.Select(keepout => new SceneObstacle(keepout.Name, Shape.Box(
            fromTube * Frame.At(Vec3.From(keepout.Obstacle.Center.AsSpan())), Vec3.From(keepout.Obstacle.HalfExtents.AsSpan()),
            keepout.Obstacle.Radius))));
        RobotShapes.RequireFit(robot, robot.Scene ?? new Scene([]));
        return new ArmAvoidance(options, robot with { Scene = scene }, inSpace.Length > 0);
    }

    /// <summary>The tube with the robot clear on its centre: the same one if it has room enough already.</summary>
    public TubeChange Clear(
        Tube tube, FixedSpans held, List<Waypoint> points, List<string> warnings, CancellationToken cancellation)
    {
        ControllerSpec spec = Planned(tube, Robot with { Scene = null }, cancellation);
        HeldSpan[] spans = [.. held.ForArm(points, joints: !spec.FollowsTool)];
        spans = spec.FollowsTool && !Robot.Posture.IsEmpty ? [.. spans, new("the start", 0, 0, Joints: true)] : spans;
        var search = new ArmDetourSearch(Robot, spec.JointTube.Center, spans, _margins, cancellation);
        if (!search.IsNeeded)
        {
            return TubeChange.Made(tube, warnings);
        }

        if (spec.FollowsTool)
        {
            // Planning with the scene also tries the arm's other postures.
            spec = Planned(tube, Robot, cancellation);
            search = new ArmDetourSearch(Robot, spec.JointTube.Center, spans, _margins, cancellation);
        }

        if (search.Find(toolMayMove: true) is not (ArmDetour detour, Spline[] shifts))
        {
            if (Robot.Hand == _tried.Hand)
            {
                return TubeChange.Refused(Refusal(tube, search, held), warnings);
            }

            Robot = _tried;
            string bare = $"The flange was taken to be bare. With the Franka Hand on it, no way is clear: see {Param.Shape}.";
            warnings.Add(bare);
            TubeChange withoutHand = Clear(tube, held, points, warnings, cancellation);
            return withoutHand.Succeeded ? withoutHand : TubeChange.Refused(withoutHand.Refusal, warnings.Except([bare]));
        }

        if (detour.MovesTool && tube is { Channels: null, Objects: null } && MovedAtRest(spec, detour) is var (time, distance))
        {
            // An earlier try may have moved it less.
            warnings.Remove(_ofRest);
            _ofRest = $"The tool was moved by {Brief(1e3 * distance)} mm at {Brief(time)} s, where it rests. If it grasps " +
                $"or places something there, learn the gripper too ({Param.Channels}), and that place will stay.";
            warnings.Add(_ofRest);
        }

        string history = detour.MovesTool
            ? $"Steered the whole robot clear{(Robot.IsBase ? "" : ", with the tool moved aside")}."
            : "Steered the whole arm clear by its spare joints. The tool's path is the same.";
        Spline? guide = null;
        if (spec.FollowsTool)
        {
            guide = TubeReshaper.Shifted(spec.JointTube, shifts, [], history).Center;
            tube = detour.MovesTool ? TubeReshaper.Shifted(tube, ToolShifts(spec, detour), [], history) : tube.With(history);
        }
        else if (shifts.Any(shift => shift.LargestPower > 0))
        {
            int[] order = TubeAxes.OrderOf(tube.Space, Robot);
            Spline[] byAxis = [.. Enumerable.Range(0, tube.Axes).Select(axis => shifts[Array.IndexOf(order, axis)])];
            tube = TubeReshaper.Shifted(tube, byAxis, points.Select(point => point.Phase), history);
        }

        TubeOrigin origin = tube.Origin with
        {
            JointGuide = guide,
            AvoidsObstacles = tube.Origin.AvoidsObstacles || _hasObstacles,
            AvoidsScene = tube.Origin.AvoidsScene || _options.Robot!.Scene is not null,
        };
        if (Robot.Hand != _tried.Hand)
        {
            warnings.Add(RobotShapes.RoomForHand);
        }

        return TubeChange.Made(tube.WithOrigin(origin), warnings);
    }

    /// <summary>
    /// Makes a change, tunes its tube, and runs the trials of a check on it. Where they come too near, it is made again with more
    /// room. So a tube that comes out passes that check, tuned as it was here.
    /// </summary>
    /// <param name="make">Makes the change, by way of <see cref="Clear"/>.</param>
    /// <param name="cancellation">Ends the work with an exception.</param>
    public TubeChange Tried(Func<TubeChange> make, CancellationToken cancellation)
    {
        var arm = new ArmClearance(_tried);
        if (BaseInTheWay(arm) is { } cause)
        {
            return TubeChange.Refused(cause, []);
        }

        string? fault = null;
        for (int tried = 1; ; tried++)
        {
            TubeChange change = make();
            if (!change.Succeeded)
            {
                return fault is null ? change : TubeChange.Refused(fault, change.Warnings);
            }

            ControllerSpec spec =
                Tuner.Tune(change.Tube, _tried, _options.Tuning with { Lenient = true }, null, cancellation).Spec;
            if (new PathClearance(arm, _ => (_margins.Clearance, 0)).Along(spec.JointTube.Center) is { } planned)
            {
                return TubeChange.Refused(
                    $"{NoWay(spec.Tube, planned)} Give the arm's posture with {Param.Posture}.", change.Warnings);
            }

            SweptClearance found = InTrials(spec, cancellation);
            if ((found.Hit ?? (found.Moving?.Distance < _margins.Clearance ? found.Moving : null)) is not { } near)
            {
                return change.With(new ClearanceTrial(spec, found.Moving));
            }

            // A hit is where the contact begins, and the nearest approach shows how far the robot strays.
            Clearance deepest = near.IsSelf ? near : found.Moving ?? near;
            arm.SetPose(spec.JointTube.At(deepest.Time).Center);
            double stray = (near.IsSelf ? arm.ToSelf() : arm.ToScene(movingOnly: true)).Distance - deepest.Distance;
            double least = StrayFactor * Math.Max(stray, _margins.Least);
            fault ??= $"No way round: in a trial the robot strays by {Brief(1e3 * stray)} mm, so that '{near.Link}' " +
                $"{Meets(near.Other)} {near.When}, and no more room was found there. " +
                $"Move it, or lower {Param.Payload} or {Param.Disturbance}.";
            if (tried == MostTries)
            {
                return TubeChange.Refused(fault, change.Warnings);
            }

            _margins = _margins with { Least = least, Aim = Math.Max(_margins.Aim, StrayFactor * least) };
        }
    }

    private static SweptClearance InTrials(ControllerSpec spec, CancellationToken cancellation)
    {
        var assumed = new Assumptions(spec.WatchesForce ? spec.WithForce(null, double.PositiveInfinity) : spec);
        ContactCheck? contact = spec.WatchesForce ? new(spec, assumed.Options.Seed, cancellation) : null;
        var check = new ClearanceCheck(assumed.Spec, assumed.Plan, cancellation, contact?.Foreseen);
        Trials.Run(assumed, null, cancellation, check.Add);
        return check.Tried;
    }

    private static string NoWay(Tube tube, Obstruction where) =>
        $"No way round {Quoted(where.Other)} was found, which '{where.Link}' meets at {Brief(tube.Timing.TimeOf(where.At))} s.";

    /// <summary>The obstacles of the options are named by a phrase.</summary>
    private static string Quoted(string name) =>
        name.StartsWith(Keepout.NamePrefix, StringComparison.Ordinal) ? name : $"'{name}'";

    /// <summary>Where a detour moves an arm's resting tool most, and how far [s and m]; null if it moves none.</summary>
    private static (double Time, double Distance)? MovedAtRest(ControllerSpec spec, ArmDetour detour)
    {
        // A tool rests if it moves by less than this [m] in this time [s]. No smaller move matters to a grasp either.
        const double Little = 0.005, While = 0.5;
        const int Samples = 200;
        if (spec.Robot.Chain is not { } chain)
        {
            return null;
        }

        Tube joints = spec.JointTube;
        var arm = new ChainKinematics(chain);
        Vec3 Tool(double[] position)
        {
            arm.SetPose(position);
            return arm.Tip * spec.Robot.ToolOffset;
        }

        Vec3 Taught(double time) => Tool(joints.At(time).Center);
        bool Rests(double time) =>
            (Taught(time + While / 2) - Taught(time)).Length + (Taught(time) - Taught(time - While / 2)).Length < Little;
        double Moved(double time, double phase) => (Tool(detour.PositionAt(phase, detour.ShiftAt(phase))) - Taught(time)).Length;
        return UniformSeries.Even(0, joints.Duration, Samples).Where(Rests)
            .Select(time => (Time: time, Distance: Moved(time, joints.Timing.At(time).Phase)))
            .Where(at => at.Distance > Little).Cast<(double Time, double Distance)?>().MaxBy(at => at!.Value.Distance);
    }

    /// <summary>How the tool's tube moves with a detour, on each of its axes.</summary>
    private static Spline[] ToolShifts(ControllerSpec spec, ArmDetour detour)
    {
        var space = new ToolSpace(spec.Tube);
        var arm = new ChainKinematics(spec.Robot.ChainInTubeFrame());
        double[] center = new double[spec.Tube.Axes];
        double[] Tool(double phase, double[] shift)
        {
            double[] tool = new double[center.Length];
            spec.Tube.Center.Evaluate(phase, center);
            arm.SetPose(detour.PositionAt(phase, shift, withSpare: false));
            space.Locate(arm.Tip * spec.Robot.ToolFrame, center, tool);
            return tool;
        }

        return detour.ChangeOf(Tool);
    }

    private ControllerSpec Planned(Tube tube, Robot robot, CancellationToken cancellation) =>
        Retimer.Tuned(tube, robot, _options.Tuning with { Certify = false }, cancellation);

    private string Refusal(Tube tube, ArmDetourSearch search, FixedSpans held)
    {
        if (search.Stuck is not { } stuck)
        {
            return $"No way was found that stays within the joints' limits and clear. If there is one, show it with {Param.Via}.";
        }

        if (search.StuckIn is not { } span)
        {
            return $"{NoWay(tube, stuck)} If there is one, show it with {Param.Via}.{held.Note}";
        }

        return $"No way round: '{stuck.Link}' {Meets(stuck.Other)} at {Brief(tube.Timing.TimeOf(stuck.At))} s, and {span.Name} " +
            $"must stay where it is. Move one of them{(_hasObstacles ? "" : ", or allow that contact in the scene")}.";
    }

    private string Meets(string other) =>
        $"{(_margins.Clearance > 0 ? "is within the clearance of" : "touches")} {Quoted(other)}";

    private static string? BaseInTheWay(ArmClearance arm)
    {
        arm.SetPose(new double[arm.Axes]);
        return (from shape in arm.Shapes.Index()
                where shape.Item.Link == LinkShape.Fixed
                from obstacle in arm.Obstacles.Index()
                where arm.ToObstacle(shape.Index, obstacle.Index, PathClearance.Slack).Exists
                select $"No way round: '{shape.Item.Name}', which no joint moves, touches {Quoted(obstacle.Item.Name)}. "
                    + "Check its place.")
            .FirstOrDefault();
    }
}
