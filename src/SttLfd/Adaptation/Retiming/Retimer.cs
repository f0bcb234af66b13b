using SttLfd.Control;
using SttLfd.Feasibility;
using SttLfd.Robots;
using SttLfd.Tubes;
using static SttLfd.Text;

namespace SttLfd.Adaptation;

/// <summary>Keeps a tube's path and widths, and changes its clock to one that a robot can keep.</summary>
public static class Retimer
{
    private const int MostTrials = 10;

    /// <summary>The minimum time over which an acceleration is built up [s].</summary>
    private const double LeastSmoothing = 0.02;

    /// <summary>The least fraction of an effort limit that must be left at rest for any motion to be worth planning.</summary>
    private const double LeastSpare = 0.005;

    /// <summary>
    /// Finds a C² clock on which speed, acceleration, jerk and effort keep the robot's limits, with room left for feedback.
    /// A tube that already keeps them comes back as it is, unless the fastest clock is asked for. Channels follow the clock.
    /// </summary>
    /// <param name="tube">A tube of the robot's joints, or of its tool.</param>
    /// <param name="robot">The robot.</param>
    /// <param name="options">The loads, and whether to go as fast as possible.</param>
    /// <param name="progress">Receives the fraction of the work that is done, 0 to 1.</param>
    /// <param name="cancellation">Ends the work with an exception.</param>
    /// <returns>The retimed tube, or the reason why no clock helps.</returns>
    /// <exception cref="InputException">The tube's axes do not match the robot, or a parameter is invalid.</exception>
    public static TubeChange Retime(
        Tube tube, Robot robot, RetimeOptions? options = null,
        IProgress<double>? progress = null, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(tube);
        ArgumentNullException.ThrowIfNull(robot);
        options ??= new RetimeOptions();
        if (tube.Origin.Cycle is not null)
        {
            return CycleRetimer.Retime(tube, robot, options, cancellation);
        }

        options = options with { Tuning = options.Tuning with { Paths = options.Tuning.Paths ?? new() } };
        List<string> warnings = [];
        ControllerSpec spec = Tuned(tube, robot, options.Tuning, cancellation);
        if (!spec.FollowsTool)
        {
            TubeAxes.OrderOf(tube.Space, robot, warnings);
        }

        robot = spec.InJoints.Robot;
        Tube joints = spec.JointTube;
        MotionLimits limits = LimitsOf(spec, options);
        if (Hopeless(joints, robot, limits) is { } cause)
        {
            return TubeChange.Refused(cause, warnings);
        }

        double lag = robot.LoopLag + (robot.Command == CommandKind.Effort ? 0 : robot.ServoLag / 3);
        double smoothing = Math.Max(Math.Max(LeastSmoothing, 3 * lag), limits.EffortRiseTime / 2);
        var planner = new ClockPlanner(joints, limits, options.Fastest, restAtEnds: true, smoothing);
        warnings.AddRange(planner.KeptForChannels.Select(name =>
            $"Where '{name}' switches, the motion was not sped up, since its limits are not known."));
        TubeChange Made(PhaseMap timing)
        {
            string how = options.Fastest ? ", as fast as it allows," : "";
            string history = $"Retimed for '{robot.Name}'{how} from {Brief(tube.Duration)} s to {Brief(timing.Duration)} s.";
            progress?.Report(1);
            return timing == tube.Timing ? TubeChange.Made(tube, warnings)
                : TubeChange.Made(tube.With(history, timing: timing), warnings.Concat(Coordinator.IfCoordinated(tube)));
        }

        (PhaseMap Timing, RetimingTrial Tried)? best = null;
        for (int trial = 0, fruitless = 0; trial < MostTrials && fruitless < 3; trial++)
        {
            PhaseMap timing = planner.Plan(cancellation);
            progress?.Report(1 - Math.Pow(0.5, trial + 1));
            if (!options.Simulate || timing.Duration * robot.ControlRate > RetimingTrial.MostSteps)
            {
                warnings.AddRange(
                    options.Simulate ? [$"At {Brief(timing.Duration)} s the motion is too long to try in simulation."] : []);
                return Made(timing);
            }

            var tried =
                new RetimingTrial(Tuned(tube.With("", timing: timing), spec.Robot, options.Tuning, cancellation), cancellation);
            if (tried.Troubles.Count == 0)
            {
                return Made(timing);
            }

            bool better = best is not { } known || tried.Worst < 0.97 * known.Tried.Worst;
            if (better)
            {
                best = (timing, tried);
                fruitless = 0;
            }
            else
            {
                fruitless++;
            }

            double before = Math.Max(20 * lag, 0.03 * timing.Duration);
            planner.Slow(tried.Troubles.Select(trouble => (trouble.From - before, trouble.To + before / 4)), 1.3);
        }

        if (best!.Value.Tried.Worst > 1)
        {
            // Tuning knows where the joints' path misses a tube of the tool, which is the likelier cause there.
            Tube tried = tube.With("", timing: best.Value.Timing);
            warnings.AddRange(!spec.FollowsTool ? []
                : Tuner.Tune(tried, spec.Robot, options.Tuning with { Lenient = true }, null, cancellation).Warnings);
            return TubeChange.Refused(
                $"No clock helps: though the limits hold, {best.Value.Tried.Finding}, and going slower does not cure it. " +
                (spec.FollowsTool ? "See that the tube is within the arm's reach. If it is, widen" : "Widen") +
                $" the tube ({Param.Lambda} or {Param.MinWidth} when learning), carry less, or see {Verb.Check}.", warnings);
        }

        warnings.Add($"Little room is left: {best.Value.Tried.Finding}, and going slower does not help.");
        return Made(best.Value.Timing);
    }

    /// <summary>
    /// The controller for a tube, without the tuning options that would hide a clock's faults or fit the gains to one clock.
    /// </summary>
    internal static ControllerSpec Tuned(Tube tube, Robot robot, TuneOptions tuning, CancellationToken cancellation = default)
    {
        TuneOptions plain = tuning with { Gentle = false, WaitWhenHeld = false, Lenient = true, Quiet = true };
        return Tuner.Tune(tube, robot, plain, null, cancellation).Spec;
    }

    /// <summary>What the motion of a controller's <see cref="ControllerSpec.JointTube"/> may use of its robot.</summary>
    internal static MotionLimits LimitsOf(ControllerSpec spec, RetimeOptions options)
    {
        if (!(options.Reserve is >= 0 and < 1))
        {
            throw new InputException(
                $"The reserve ({Param.Reserve}) is a fraction from 0 to below 1, such as 0.25, not {Exact(options.Reserve)}.");
        }

        // The controller may allow itself less than the robot does.
        Robot robot = spec.Robot;
        double Servo(int axis) =>
            robot.Command == CommandKind.Effort
                ? double.PositiveInfinity : (1 - options.Reserve) * spec.Gains.ServoAcceleration[axis];
        double[] acceleration = [.. Require
            .PerAxis(options.AccelerationLimit, robot.Axes, $"The acceleration limit ({Param.AccelerationLimit})", Require.Limit)
            .Select((limit, axis) =>
                Math.Min(AccelerationLimits.Share * Math.Min(limit, robot.AccelerationLimit[axis]), Servo(axis)))];
        Robot allowed = robot with { EffortLimit = [.. robot.EffortLimit.Zip(spec.Gains.Effort, Math.Min)] };
        return new MotionLimits(
            allowed, spec.Payload, spec.Disturbance, acceleration, ServoStage.Tapers(robot, spec.Gains), options.Reserve);
    }

    /// <summary>What is wrong at any speed, if anything is.</summary>
    private static string? Hopeless(Tube tube, Robot robot, MotionLimits limits)
    {
        if (new JointRange(tube, robot).FirstBreach(tube) is { } breach)
        {
            return $"No clock helps: the path leaves {breach}. Check the order and the units of the axes, " +
                $"or move the path with {Verb.Adapt}.";
        }

        List<double> times = SampleTimes.Of(tube, 1000, 2);
        var standing = new (int Axis, double Spare, double Limit)[times.Count];
        limits.AtEach(tube, times, (own, index, point) => standing[index] = own.Standing(point.Center));
        (double time, (int axis, double spare, double limit)) =
            times.Zip(standing).MinBy(at => at.Second.Spare / at.Second.Limit);
        return spare >= LeastSpare * limit ? null
            : $"No clock helps: just to stand still where the tube is at {Brief(time)} s, '{tube.Space[axis].Name}' needs an " +
            $"effort of {Brief(limit - spare)} for weight, friction and disturbance, and its limit is {Brief(limit)}. " +
            $"Raise {Param.EffortLimit} to {Brief(1.25 * (limit - spare))}, or lower {Param.Payload} or {Param.Disturbance}.";
    }
}
