using SttLfd.Control;
using SttLfd.Robots;
using static SttLfd.Text;

namespace SttLfd.Feasibility;

/// <summary>Says what a verdict is about, what it takes for granted, and what it leaves out.</summary>
internal static class ScopeWriter
{
    public static IEnumerable<string> Of(CheckFindings found)
    {
        // What is declared is given exactly, and what is worked out is rounded down, so that no more is claimed than was shown.
        Assumptions assumed = found.Assumed;
        bool proved = found.Kind == VerdictKind.Certified;
        ControllerSpec spec = assumed.Spec;
        Robot robot = assumed.Spec.Robot;
        string payload = spec.Payload == 0 ? "no payload"
            : $"a payload of 0 to {Exact(spec.Payload)} kg{Place(assumed)}";
        yield return $"Bounds: {payload} and a disturbance of up to {PerAxis(spec.Disturbance, Exact)}" +
            $"{(proved ? ", of any shape" : "")}; {Exact(robot.ControlRate)} Hz with a delay of exactly " +
            $"{Count(robot.Delay, "period")}; sensor errors that never exceed {Exact(Robot.NoiseBound)} standard deviations " +
            $"({Exact(assumed.PositionNoise)} in position, {Exact(assumed.VelocityNoise)} in velocity), " +
            "be they noise or offset.";

        bool moving = spec.JointTube.At(0).Velocity.Any(speed => Math.Abs(speed) > 1e-9);
        string Declared(ImmutableArray<double> given, ImmutableArray<double> bound)
        {
            if (!given.IsEmpty)
            {
                return PerAxis(given, Exact);
            }

            return proved ? PerAxis(bound.Select(size => Rounded(size, Math.Floor)), Exact) : "0";
        }

        Reference plan = assumed.Plan;
        string pose = string.Join(", ", plan.At(plan.Start).Center.Select(Brief));
        string place = plan.HasLeadIn ? "there" : $"on the centre and {(moving ? "already moving with it" : "at rest")}";
        yield return "Start: a fresh controller" +
            (plan.HasLeadIn ? $" that leads in from {pose} in {Brief(plan.LeadInDuration)} s" : "") + ", with the robot " +
            (proved || spec.Terms.HasStart
                ? $"within {Declared(spec.Terms.StartError, assumed.StartError)} of " +
                    $"{(plan.HasLeadIn ? "that" : "the centre's")} position and " +
                    $"{Declared(spec.Terms.StartSpeedError, assumed.StartSpeedError)} of its velocity."
                : $"{place}.");

        if (assumed.Loads.Changes)
        {
            IEnumerable<string> windows =
                assumed.Loads.Windows.Select(window => $"{Brief(window.Low)} to {Brief(window.High)} s");
            yield return $"The payload may be picked up, put down or exchanged, with no impact, once in each of " +
                $"{string.Join(", ", windows)}{(spec.Terms.PayloadChanges.IsEmpty ? ", where the gripper switches" : "")}.";
        }

        if (TubeAllowance.Sentence(spec) is { } allowance)
        {
            yield return allowance;
        }

        yield return "Robot: " + Plant(assumed);
        if (found.Motion.Scope is { } limits)
        {
            yield return limits;
        }

        string[] zero = [.. TakenAsNone(assumed)];
        if (zero.Length > 0)
        {
            yield return $"Taken to be none, since none was given: {string.Join(", ", zero)}.";
        }

        yield return proved
            ? ProofWriter.Coverage(assumed, found.Proof!)
            : "The trials search for the worst case, but do not cover every run. They have no stop, no late or lost command, " +
                "and no contact beyond the disturbance.";
        yield return $"The worst trial had {TrialDescription.Of(new TrialRunner(assumed), found.Trials.Worst)}.";
        if (found.NoLeadIn is { } why)
        {
            yield return $"No trial with a lead-in was run. {why}";
        }

        string?[] never =
        [
            "contact with anything that is not in a scene",
            spec.Tube.Channels is null ? null : $"the channels ({string.Join(", ", spec.Tube.ChannelNames)})",
        ];
        yield return $"Not checked: {string.Join("; ", UncheckedLimits.Of(spec).Concat(never.OfType<string>()))}.";
        yield return "Moving obstacles are not covered: a run that waits or gives way for them is at best simulated, " +
            $"with {Verb.Simulate.With(Param.Obstacle)}.";
    }

    private static string Place(Assumptions assumed)
    {
        Terms terms = assumed.Spec.Terms;
        string point = terms.PayloadCenter.IsEmpty ? "the tool point"
            : $"{string.Join(", ", terms.PayloadCenter.Select(Exact))} m from the tool point";
        string near = terms.PayloadRadius > 0 ? $"within {Exact(terms.PayloadRadius)} m of" : "at";
        return assumed.Spec.Robot.Chain is null ? "" : $", fixed {near} {point},";
    }

    private static string Plant(Assumptions assumed)
    {
        Robot robot = assumed.Spec.Robot;
        if (!assumed.TakesEffort)
        {
            string lag = assumed.Spec.Terms.ServoLagRange is [double least, double most]
                ? $"{Exact(least)} to {Exact(most)}" : $"exactly {Exact(robot.ServoLag)}";
            return $"a servo that follows each {robot.Command.ToString().ToLowerInvariant()} command as a first-order lag of " +
                $"{lag} s. A disturbance adds its acceleration times that lag to the speed. It is " +
                "taken to hold the weight without sagging, and its effort is only compared with its limit at sampled times " +
                "along the centre.";
        }

        if (robot.Chain is not null)
        {
            return "rigid, with the inertias and viscous friction of its " +
                $"description{(robot.GravityCompensation ? ", exact compensation of its own weight," : "")} and from none to " +
                "all of its Coulomb friction. " + (assumed.Loads.MassError == 0 ? "Errors"
                    : $"Each link's mass and inertia may be wrong by {Brief(100 * assumed.Loads.MassError)} %, which no " +
                        "compensation knows. Other errors") +
                " in the description count as disturbance, and flexible joints are not covered.";
        }

        if (assumed.HasBounds)
        {
            return $"each axis has a constant inverse inertia from {PerAxis(assumed.LeastInverseInertia, Exact)} to " +
                $"{PerAxis(assumed.MostInverseInertia, Exact)}, and all else, the other axes included, " +
                $"accelerates it by at most {PerAxis(assumed.Drift, Exact)}.";
        }

        if (robot.IsBase)
        {
            return $"independent axes, to whose mass each kilogram adds {Brief(100 * robot.InertiaPerKilogram)} %, with "
                + "a drag of " +
                $"{Brief(robot.Drag)}/s. Slip and rolling friction count as disturbance.";
        }

        return $"no model, so independent masses of exactly {PerAxis(robot.Inertia, Exact)}, to which the payload adds.";
    }

    private static IEnumerable<string> TakenAsNone(Assumptions assumed)
    {
        ControllerSpec spec = assumed.Spec;
        Robot robot = assumed.Spec.Robot;
        bool AllJoints(Func<Joint, double> figure) => assumed.TakesEffort && robot.Chain is { } chain
            && chain.Joints.All(joint => figure(joint) == 0);
        (bool Absent, string What)[] figures =
        [
            (spec.Payload == 0 && !assumed.HasBounds, $"payload ({Param.Payload})"),
            (spec.Disturbance.Max() == 0, $"disturbance ({Param.Disturbance})"),
            (robot.PositionNoise == 0, $"position noise ({Param.PositionNoise})"),
            (robot.VelocityNoise == 0, $"velocity noise ({Param.VelocityNoise})"),
            (robot.Chain is { HasRotors: false }, $"rotor inertia ({Param.Armature})"),
            (AllJoints(joint => joint.Friction), "Coulomb friction"),
            (AllJoints(joint => joint.Damping), "viscous friction"),
            (assumed.IsRough, $"weight, friction and coupling between axes ({Param.Drift})"),
            (assumed.TakesEffort
                && double.IsInfinity(robot.EffortRateLimit), $"a limit on the effort's rate ({Param.EffortRateLimit})"),
            (robot.SpeedLimit.Any(double.IsInfinity), $"a speed limit ({Param.SpeedLimit})"),
            (!assumed.TakesEffort && !robot.WithOwnLimits().ShapesCommands,
                $"limits on its commands ({Param.AccelerationLimit}, {Param.JerkLimit})"),
            (robot.Chain is null && !robot.IsBase, "position limits"),
        ];
        return figures.Where(figure => figure.Absent).Select(figure => figure.What);
    }
}
