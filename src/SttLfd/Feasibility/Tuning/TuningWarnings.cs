using SttLfd.Control;
using SttLfd.Robots;
using static SttLfd.Text;

namespace SttLfd.Feasibility;

/// <summary>The warnings about a controller that are quick to find. <c>stt check</c> looks further.</summary>
internal static class TuningWarnings
{
    // No real geared joint is this light [kg·m²].
    private const double LeastPlausibleInertia = 2e-3;

    public static IEnumerable<string> For(ControllerSpec spec, TubeExtremes survey, double lag)
    {
        Robot robot = spec.Robot;
        if (robot.Chain is { HasRotors: false } chain)
        {
            int lightest = Array.IndexOf(survey.LeastInertia, survey.LeastInertia.Min());
            yield return (survey.LeastInertia[lightest] < LeastPlausibleInertia
                ? $"'{chain.Joints[lightest].Name}' has an implausibly small inertia, " +
                    $"{Brief(survey.LeastInertia[lightest])} kg·m², because the"
                : "The") + " description holds no rotor inertia. " + (robot.Command == CommandKind.Effort
                ? "Gains made without it do not suit the real arm"
                : "Without it a push moves the simulated arm too far") + $": give it with {Param.Armature}.";
        }

        var demands = new CenterDemands(spec, 50);
        if (demands.Rated is { Holds: false, Least: var load })
        {
            yield return $"'{load.Axis}' needs an effort of {Brief(load.Needed)} at {Brief(load.Time)} s to carry the robot " +
                $"and the payload, above its rating of {Brief(load.Allowed)}. Carry less.";
        }

        if (demands is { Position.Holds: true, Speed: { Holds: false, Least: var fast } }
            && fast.Allowed < robot.SpeedLimit[spec.JointTube.Space.IndexOf(fast.Axis)])
        {
            yield return $"'{fast.Axis}' moves at {Brief(fast.Needed)} at {Brief(fast.Time)} s, so near the end of its range " +
                $"that its speed limit is {Brief(fast.Allowed)}. Slow the motion with {Verb.Retime}.";
        }

        if (new MotionDemands(spec).Fault is { } abrupt)
        {
            yield return $"{abrupt.Cause} {abrupt.Remedy}";
        }

        if (UncheckedLimits.Load(robot) is { } left)
        {
            yield return $"{left.Cause} {left.Remedy}";
        }

        if (robot.Chain is null && !robot.IsBase && spec.Payload > 0)
        {
            yield return "Without a robot description the payload only adds to each axis's inertia. " +
                $"Declare its weight with {Param.Disturbance}.";
        }

        if (StartOutside(spec) is { } outside)
        {
            yield return outside;
        }

        if (robot.SpeedLimit.Any(double.IsPositiveInfinity))
        {
            yield return $"Some axes have no speed limit, so none is kept. Give one with {Param.SpeedLimit}.";
        }

        foreach (string warning in Enumerable.Range(0, robot.Axes).SelectMany(axis => ForAxis(spec, survey, lag, axis)))
        {
            yield return warning;
        }
    }

    /// <summary>A sentence if the declared start reaches beyond a tube of the joints; else null.</summary>
    public static string? StartOutside(ControllerSpec spec)
    {
        double[] width = spec.JointTube.At(0).HalfWidth;
        return spec.FollowsTool ? null : spec.Terms.StartError.Select((error, axis) => error <= width[axis] ? null
            : $"The start may be outside the tube: {Param.StartError} is {Exact(error)} on '{spec.Tube.Space[axis].Name}', " +
                $"where the half-width is {Brief(width[axis])}.").FirstOrDefault(sentence => sentence is not null);
    }

    /// <summary>What came of the searches for gains that can be certified and for gentle ones.</summary>
    public static IEnumerable<string> OfSearch(
        ControllerSpec usual, bool soften, bool certify, ProvedGains? proved, ControllerSpec? gentle)
    {
        if (certify && proved is null)
        {
            yield return "No gains were found that can be certified, so these are chosen without a proof. " +
                $"{Verb.Check} says why, and what was found to help.";
        }

        if (proved is { KeepsTolerance: false, Proof.ToolError: { } error })
        {
            yield return $"No gains were found that are proved to keep the tolerance of {Brief(1000 * usual.Terms.Tolerance)} " +
                $"mm. These come nearest, with {ProofWriter.Millimetres(error)}. Allow that, or declare smaller loads.";
        }

        if (usual is { Payload: 0, Terms: var terms }
            && (terms.PayloadRadius > 0 || !terms.PayloadCenter.IsEmpty || !terms.PayloadChanges.IsEmpty))
        {
            yield return $"The payload's place or changes are declared, but it has no mass. Give that with {Param.Payload}.";
        }

        if (proved is not null && usual.Robot.Command == CommandKind.Effort && usual.Gains.BiasRate.Max() > 0
            && proved.Spec.Gains.BiasRate.Max() == 0)
        {
            yield return "To be certified, these gains learn no load (the bias rate is 0). A steady load then holds the robot " +
                $"off the centre, though inside the tube. For the closest tracking, tune with {Param.NoCertify}.";
        }

        if (soften && proved is null && gentle is null)
        {
            yield return "Even the usual gains do not keep well inside the tube in trials with the declared load and " +
                "disturbance, so they were not softened.";
        }
        else if (soften && usual.Payload == 0 && usual.Disturbance.Max() == 0)
        {
            yield return "These gentle gains are only stiff enough for no load and no disturbance. " +
                $"Declare them with {Param.Payload} and {Param.Disturbance}.";
        }
    }

    private static IEnumerable<string> ForAxis(ControllerSpec spec, TubeExtremes survey, double lag, int axis)
    {
        Robot robot = spec.Robot;
        Gains gains = spec.Gains;
        string name = $"'{spec.Tube.Space[axis].Name}'";
        bool servo = robot.Command != CommandKind.Effort;
        double needed = survey.MostEffort[axis] + spec.Disturbance[axis], width = survey.LeastHalfWidth[axis];
        if (!servo && needed > gains.Effort[axis])
        {
            string option = gains.Effort[axis] < robot.EffortLimit[axis] ? Param.WallEffort : Param.EffortLimit;
            yield return $"{name} needs an effort of {Brief(needed)} at {Brief(survey.MostEffortTime[axis])} s, above its " +
                $"limit of {Brief(gains.Effort[axis])}. Raise {option}, carry less, or slow the motion with {Verb.Retime}.";
        }

        if (servo && survey.MostAcceleration[axis] > gains.ServoAcceleration[axis])
        {
            yield return $"{name} accelerates by {Brief(survey.MostAcceleration[axis])}, above its limit of " +
                $"{Brief(gains.ServoAcceleration[axis])}. Slow the motion with {Verb.Retime}.";
        }

        if (survey.MostSpeed[axis] > Math.Min(robot.SpeedLimit[axis], gains.SpeedCap[axis]))
        {
            yield return $"{name} moves at {Brief(survey.MostSpeed[axis])}, too fast for its speed limit of " +
                $"{Brief(robot.SpeedLimit[axis])}. Slow the motion with {Verb.Retime}.";
        }

        foreach ((string option, double speed) in ((string, double)[])[(Param.SpeedCap, gains.SpeedCap[axis]),
            (Param.ApproachSpeed, gains.ApproachSpeed[axis])])
        {
            if (double.IsFinite(speed) && speed > robot.SpeedLimit[axis])
            {
                yield return $"{name} may be asked for a speed of {Brief(speed)}, " +
                    $"above its limit of {Brief(robot.SpeedLimit[axis])}. Lower {option}.";
            }
        }

        if (robot.Chain?.Joints[axis] is { } joint && (survey.Lowest[axis] < joint.Lower || survey.Highest[axis] > joint.Upper))
        {
            yield return $"{name} runs from {Brief(survey.Lowest[axis])} to {Brief(survey.Highest[axis])}, beyond the joint's " +
                $"limits of {Brief(joint.Lower)} to {Brief(joint.Upper)}. Check the order and the units of the axes.";
        }

        if (robot.Chain?.Joints[axis].EffortLimit is { } rated && robot.EffortLimit[axis] > rated)
        {
            yield return $"{name} is given an effort limit of {Brief(robot.EffortLimit[axis])}, " +
                $"above the {Brief(rated)} of its description.";
        }

        double noise = Math.Max(robot.PositionNoise, spec.Tube.Origin.SensorNoise.ElementAtOrDefault(axis));
        if (width < 3 * noise)
        {
            yield return $"{name} has a half-width of only {Brief(width)}, within the sensor's noise (standard deviation " +
                $"{Brief(noise)}). Learn again with {Param.MinWidth.Is(Brief(5 * noise))}.";
        }

        double positionLoop = Stiffness.Bandwidth(gains, axis, width);
        double velocityLoop = servo ? 0 : Stiffness.Damping(gains, axis) / survey.LeastInertia[axis];
        if (Math.Max(positionLoop, velocityLoop) * lag > 1)
        {
            yield return $"{name} has a loop of {Brief(Math.Max(positionLoop, velocityLoop))} rad/s, too quick for a lag of " +
                $"{Brief(1000 * lag)} ms: expect it to chatter or limit-cycle. " +
                (positionLoop > velocityLoop ? $"Lower {Param.ReturnSpeed}, or widen the tube." : $"Raise {Param.FunnelEnd}.");
        }
    }
}
