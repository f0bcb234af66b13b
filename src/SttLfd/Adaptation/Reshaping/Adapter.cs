using SttLfd.Control;
using SttLfd.Feasibility;
using SttLfd.Robots;
using SttLfd.Tubes;
using static SttLfd.Text;

namespace SttLfd.Adaptation;

/// <summary>
/// Changes a tube for new places of its objects, for a new start, goal or via-point, and for obstacles that stand still.
/// </summary>
public static class Adapter
{
    /// <summary>
    /// Without a robot, the multiples of the tube's own peak speed and acceleration beyond which the clock slows down.
    /// </summary>
    private const double MostSpeed = 1.25, MostAcceleration = 2;

    /// <summary>The pace at which a tool may turn toward a turned object, however still it was held [rad/s and rad/s²].</summary>
    private const double TurnSpeed = 1, TurnAcceleration = 3;

    /// <summary>
    /// The controller for new places of its objects. The arm's path is planned again and steered clear of its scene, the clock
    /// slows where it must, and the gains are chosen as they were. Place the same controller each time, since a slowed clock
    /// never speeds up again.
    /// </summary>
    /// <param name="spec">A controller whose tube follows objects.</param>
    /// <param name="places">Some of those objects. The others stay.</param>
    /// <param name="cancellation">Ends the work with an exception.</param>
    /// <exception cref="InputException">
    /// An object is unknown, its pose is not valid, or the robot cannot follow it there.
    /// </exception>
    public static ControllerSpec Place(
        ControllerSpec spec, IReadOnlyList<ObjectPose> places, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(spec);
        places = Require.List(places);
        TuneOptions wishes = Tuner.WishesOf(spec) with { Lenient = false, Paths = new() };
        TuneOptions chosen = wishes with { Gentle = spec.Choice?.Gentle ?? false, Certify = spec.Choice?.Certify };

        // The clearance of a scene is tried with the same gains that will run.
        var options =
            new AdaptOptions { Objects = [.. places], Robot = spec.Robot, Tuning = spec.Scene is null ? wishes : chosen };
        TubeChange change = Adapt(spec.Tube, options, null, cancellation);
        return change.Succeeded
            ? change.Tried?.Spec ?? Tuner.Tune(change.Tube, spec.Robot, chosen with { Quiet = true }, null, cancellation).Spec
            : throw new InputException(
                $"With {string.Join(", ", places.Select(one => $"'{one.Name}'"))} there, {change.Refusal}");
    }

    /// <summary>
    /// Moves the tube with its objects; then bends the centre through the points asked for, most where the demonstrations varied
    /// most; then steers the whole robot clear of its scene and of the obstacles, spare joints first; then narrows the tube, and
    /// shifts it where that is not enough, until it provably misses every obstacle; then slows the clock if the new path needs
    /// it. The centre stays C², and channels keep their place in the motion. A grasp moves only with its object, or with a point
    /// that is asked for there.
    /// </summary>
    /// <param name="tube">The tube.</param>
    /// <param name="options">The changes.</param>
    /// <param name="progress">Receives the fraction of the work that is done, 0 to 1.</param>
    /// <param name="cancellation">Ends the work with an exception.</param>
    /// <returns>The changed tube, or the reason why there is no way.</returns>
    /// <exception cref="InputException">
    /// A point does not fit the tube or lies beyond the robot's joint limits, or a parameter is invalid.
    /// </exception>
    public static TubeChange Adapt(
        Tube tube, AdaptOptions options, IProgress<double>? progress = null, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(tube);
        ArgumentNullException.ThrowIfNull(options);
        Cycles.Refuse(tube, "adapt", $"Record it where it is to run, or slow it with {Verb.Retime}.");
        options = options with { Tuning = options.Tuning with { Paths = options.Tuning.Paths ?? new() } };
        List<string> warnings = [];
        Tube before = tube;
        bool placed = !options.Objects.IsDefaultOrEmpty;
        RequireObstaclesAgain(tube, options, warnings);
        tube = placed ? ObjectPlacement.Place(tube, options.Objects, options.Robot, options.Tuning.Paths, cancellation) : tube;
        Robot? robot = Keepouts.JointsRobot(tube, options.Robot, warnings);
        var range = new JointRange(tube, robot);
        List<Waypoint> points = Waypoints.Read(tube, options, range);
        var scene = new KeepoutSet(tube, Keepouts.Of(tube, options, robot, warnings),
            Require.NotNegative(options.Clearance, $"The clearance ({Param.Clearance})"));
        if (!(options.KeptWidth is > 0 and <= 1))
        {
            throw new InputException(
                $"The width to keep ({Param.KeptWidth}) is a fraction above 0 and up to 1, not {Exact(options.KeptWidth)}.");
        }

        warnings.AddRange(Coordinator.IfCoordinated(tube));
        var own = new MotionRates(tube);
        var held = new FixedSpans(tube, options, points, own);
        Tube? bent = points.Count == 0 ? tube : Waypoints.Through(tube, points, held, range, own, cancellation);
        if (bent is null)
        {
            return TubeChange.Refused(
                "No smooth path reaches those points without swinging far past them: some lie too close in time to each other, " +
                "to an end, or to a joint's limit. Give them more time, " +
                $"or move that end too with {Param.Start} or {Param.Goal}." + held.Note,
                warnings);
        }

        progress?.Report(0.25);
        ArmAvoidance? arm = ArmAvoidance.For(tube, options, scene.Keepouts, warnings);
        var obstacles = new ObstacleClearing(scene, arm, options.KeptWidth, points, held, range, own);
        TubeChange Finished()
        {
            TubeChange cleared = obstacles.Clear(bent, warnings, cancellation);
            if (!cleared.Succeeded)
            {
                return cleared;
            }

            if (range.FirstBreach(cleared.Tube) is { } breach && range.FirstBreach(tube) is null)
            {
                return TubeChange.Refused($"The changed path leaves {breach}. Lead it another way with {Param.Via}.", warnings);
            }

            progress?.Report(arm is null ? 0.75 : 0.4);
            List<string> notes = [.. warnings];
            if (range.FirstBreach(cleared.Tube, walls: true) is { } overhang)
            {
                notes.Add($"The tube's walls reach beyond {overhang}.");
            }

            bool mayRetime = !options.KeepClock && options.Vias.IsEmpty;
            Tube paced = placed || options.Robot is null or { Scene: not null }
                ? Gentle(cleared.Tube, placed ? PaceAmongObjects(before) : own.WithoutIdleAxes(), mayRetime, notes, cancellation)
                : cleared.Tube;
            return options.Robot is null
                ? TubeChange.Made(paced, notes)
                : Feasible(before, paced, options, mayRetime, notes, cancellation);
        }

        return arm is null ? Finished() : arm.Tried(Finished, cancellation);
    }

    /// <summary>A tube keeps no obstacles, so what it was steered round must be given again with any other change.</summary>
    private static void RequireObstaclesAgain(Tube tube, AdaptOptions options, List<string> warnings)
    {
        bool placed = !options.Objects.IsDefaultOrEmpty;
        if (placed && options is { Obstacles.IsDefaultOrEmpty: true, ToolObstacles.IsDefaultOrEmpty: true }
            && tube.Origin.AvoidsObstacles)
        {
            throw new InputException(
                "This tube was changed to miss an obstacle, and may hit it once its objects move. Give the new places and " +
                $"the obstacles to one {Verb.Adapt}.");
        }

        if (options.Robot?.Scene is null && tube.Origin.AvoidsScene)
        {
            string doubt =
                $"This tube was steered clear of a scene, and may hit it after this change. Give that {Param.Scene} again.";
            warnings.Add(placed ? throw new InputException(doubt) : doubt);
        }
    }

    /// <summary>The pace at which a tube was taught. It holds with a robot too, since the hand may carry something.</summary>
    private static MotionRates PaceAmongObjects(Tube tube)
    {
        var pace = new MotionRates(tube);
        for (int axis = new MotionSpace(tube.Space, tube.MeanRotation).Places; axis < tube.Axes; axis++)
        {
            bool still = double.IsInfinity(pace.Speed[axis]);
            pace.Speed[axis] = still ? TurnSpeed : Math.Max(pace.Speed[axis], TurnSpeed);
            pace.Acceleration[axis] = still ? TurnAcceleration : Math.Max(pace.Acceleration[axis], TurnAcceleration);
        }

        return pace;
    }

    private static Tube Gentle(Tube tube, MotionRates own, bool mayRetime, List<string> warnings, CancellationToken cancellation)
    {
        (double speed, double acceleration) = new MotionRates(tube).Over(own);
        if (speed <= MostSpeed && acceleration <= MostAcceleration)
        {
            return tube;
        }

        if (!mayRetime)
        {
            warnings.Add($"The timing was kept, and the changed tube reaches {Brief(speed)} times the old one's peak speed and " +
                $"{Brief(acceleration)} times its acceleration. {Verb.Retime} slows it for a robot.");
            return tube;
        }

        var limits = new MotionLimits(
            [.. own.Speed.Select(peak => MostSpeed * peak)], [.. own.Acceleration.Select(peak => MostAcceleration * peak)]);
        PhaseMap timing =
            new ClockPlanner(tube, limits, fastest: false, restAtEnds: false, tube.Duration / 1000).Plan(cancellation);
        return timing == tube.Timing ? tube
            : tube.With($"Slowed from {Brief(tube.Duration)} s to {Brief(timing.Duration)} s, to stay near its own pace.",
                timing: timing);
    }

    private static TubeChange Feasible(
        Tube before, Tube tube, AdaptOptions options, bool mayRetime, List<string> warnings, CancellationToken cancellation)
    {
        Robot robot = options.Robot!;
        TubeChange Retimed(Tube which) =>
            Retimer.Retime(which, robot, new RetimeOptions { Tuning = options.Tuning }, null, cancellation);
        TubeChange retimed = Retimed(tube);
        warnings.AddRange(retimed.Warnings);
        if (retimed.Succeeded && (mayRetime || retimed.Tube == tube))
        {
            return TubeChange.Made(retimed.Tube, warnings);
        }

        if (!retimed.Succeeded && Retimed(before).Succeeded)
        {
            return TubeChange.Refused($"'{robot.Name}' could not follow the changed tube. {retimed.Refusal}", warnings);
        }

        warnings.Add(retimed.Succeeded
            ? $"The timing was kept, but '{robot.Name}' needs {Brief(retimed.Tube.Duration)} s for this path, with room for " +
                $"feedback. {Verb.Retime} slows it."
            : $"'{robot.Name}' can follow this tube no better than the old one. {retimed.Refusal}");
        return TubeChange.Made(tube, warnings);
    }
}
