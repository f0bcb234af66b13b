using SttLfd.Control;
using SttLfd.Tubes;
using static SttLfd.Text;

namespace SttLfd.Feasibility;

/// <summary>Puts a check's findings into words.</summary>
/// <param name="found">The findings.</param>
/// <param name="remedies">Changes that were shown to improve the verdict.</param>
internal sealed class ReasonWriter(CheckFindings found, List<Remedy> remedies)
{
    private readonly ControllerSpec _spec = found.Assumed.Spec;

    /// <summary>The answer, and with it what a reader of that line alone must know.</summary>
    public string Sentence => Answer + (found.Thin is { } thin ? $" The margin is thin: {thin}." : "")
        + (found is { Kind: VerdictKind.Simulated, Demands.Overrated: not null }
            ? " The load is above the ratings that the description gives." : "")
        + (found.Kind != VerdictKind.Infeasible && UncheckedLimits.Of(_spec).ToArray() is [_, ..] left
            ? $" Not checked: {string.Join("; ", left)}." : "");

    private string Answer => found.Kind switch
    {
        VerdictKind.Certified =>
            $"{ProofWriter.Claim(found.Assumed, found.Proof!)}, for {Loads}, from the start that the scope gives" +
            $"{(found.Assumed.Plan.HasLeadIn ? "" : " and with no lead-in")}.",
        VerdictKind.Simulated =>
            $"{(found.Proof is { Holds: true } && !found.Assumed.IsRough ? "Not certified" : "Not proved")}, but every trial " +
            $"({found.Trials.Count}) {(found.Assumed.Plan.HasLeadIn ? "from that start" : "with no lead-in")} " +
            $"stayed inside the tube and the robot's limits, within " +
            $"{Brief(found.Trials.Tube.Needed.Max())} half-widths of the centre, for " +
            $"{Loads}.{(LeadInFault is null ? "" : $" The trial with a lead-in failed, so {Verb.Run} refuses it.")}",
        _ when found.Misbound is not null => "By the names of its axes, this controller does not do what was taught.",
        _ when found.Trials.Failed.IsEmpty && found.Motion.Fault is { } abrupt => abrupt.Cause,
        _ when found.Trials.Failed.IsEmpty => $"The drives are not rated to carry the robot with {Loads}.",
        _ => $"{found.Trials.Failed.Length} of {Count(found.Trials.Count, "trial")} failed, for {Loads}: " +
            $"{Failure(found.Trials)}.",
    };

    /// <summary>What went wrong in the trial with a lead-in, and its remedy; null if nothing did.</summary>
    public (string Cause, string Remedy)? LeadInFault
    {
        get
        {
            if (found.LeadIn is not { Failed.IsEmpty: false } trial)
            {
                return null;
            }

            string when = $"In a run that begins with a lead-in, as those of {Verb.Run} do, ";
            double worst = trial.Tube.Needed.Max();
            string gentler = PerAxis(_spec.Gains.ApproachAcceleration.Select(most => most / (3 * Math.Max(worst, 1))), Brief);
            return (when + Failure(trial) + (worst > 1 ? $", and strays by {Brief(worst)} half-widths." : "."),
                $"Try tuning with an {Param.ApproachAcceleration} below {gentler} and a lower {Param.ApproachSpeed}, " +
                "or with stiffer gains.");
        }
    }

    /// <summary>What stands in place of a remedy that was shown to give a proof.</summary>
    private string NoRemedy => found switch
    {
        { SeeksProof: true } =>
            "No remedy was found: neither tuning for a proof nor the changes that were tried gave one. Rely on the trials.",
        { Assumed.Options.FindRemedies: true, IsProvable: true } =>
            "No remedy was sought, since each try takes long for so many joints or so long a motion. "
            + (_spec.Choice?.Certify == true ? "Rely on the trials." : $"{Verb.Tune.With(Param.Certify)} looks for a proof."),
        _ => $"No remedy was sought. {Verb.Check} tries some, unless it has {Param.NoRemedies} or cannot certify this robot.",
    };

    private string Loads =>
        (_spec.Payload > 0 ? $"a payload of up to {Exact(_spec.Payload)} kg" : "no payload") +
        (_spec.Disturbance.Max() > 0
            ? $" and a disturbance of up to {PerAxis(_spec.Disturbance, Exact)}" : " and no disturbance");

    /// <summary>
    /// The most serious first. The remedies that were tried go with the first reason, and each of the others has a plain one.
    /// </summary>
    public IEnumerable<Reason> All()
    {
        if (found.Misbound is { } misbound)
        {
            return [new Reason(misbound, [])];
        }

        List<(string Cause, string Remedy)> faults = [.. Faults()];
        if (found.Kind == VerdictKind.Infeasible && faults.Count == 0)
        {
            Margin worst = found.Trials.Strays.Least;
            double width = _spec.Tube.At(worst.Time).HalfWidth[_spec.Tube.Space.IndexOf(worst.Axis)];
            faults.Add(worst.Share < 0 && worst.Needed < 1e6
                ? ($"The centre is within the robot's limits, but in the closed loop {Failure(found.Trials)}. At worst " +
                    $"{Name(worst)} strays by {Brief(worst.Needed * width)} at {Brief(worst.Time)} s, " +
                    $"where the half-width is {Brief(width)}.",
                    $"If the task allows it, try learning with {Param.MinWidth.Is(Brief(2 * worst.Needed * width))}; "
                    + "or declare smaller loads.")
                : ($"The centre is within the robot's limits, but in the closed loop {Failure(found.Trials)}.",
                    $"Slow the motion with {Verb.Retime}, or declare smaller loads."));
        }
        else if (found.Kind == VerdictKind.Simulated)
        {
            faults.InsertRange(0, Unproved());
        }

        if (found is { Kind: VerdictKind.Simulated, Thin: { } thin })
        {
            faults.Add((
                $"The margin is thin: {thin}. " +
                    "The trials may have missed a worse case, and a real robot differs from its model.",
                $"Leave more room: a wider tube, a slower motion, a higher {Param.EffortLimit} or smaller loads."));
        }

        if (found.Kind != VerdictKind.Infeasible && found.TrialHold is { Holds: false, Least: var hold })
        {
            bool moving = _spec.Tube.At(_spec.Tube.Duration).Velocity.Any(speed => Math.Abs(speed) > 1e-9);
            faults.Add((
                $"After the tube's end {Name(hold)} strays by {Brief(hold.Needed)} " +
                $"half-widths{(moving ? "; the tube ends while it moves" : "")}.",
                $"{(moving ? $"Let {Verb.Retime} bring the motion to rest" : "Tune stiffer gains")}, " +
                "or leave that much room about the end."));
        }

        if (found.Kind != VerdictKind.Infeasible && LeadInFault is { } ledIn)
        {
            faults.Add(ledIn);
        }

        return faults.Select((fault, index) => new Reason(
            fault.Cause, index == 0 && remedies.Count > 0 ? [.. remedies] : [new Remedy(RemedyKind.Other, [], fault.Remedy)]))
            .Concat(ToolTuner.Reasons(_spec));
    }

    private string Failure(Trials trials)
    {
        if (trials.Exit is { } exit)
        {
            return exit.ToString();
        }

        if (trials.Positions.Holds && trials.Speeds is { Holds: false, Least: var fast })
        {
            return $"{Name(fast)} reaches a speed of {Brief(fast.Needed)} at {Brief(fast.Time)} s, " +
                $"above its limit of {Brief(fast.Allowed)}";
        }

        if (trials.Positions is { Holds: false, Least: var far })
        {
            return $"{Name(far)} passes its position limit by {Brief(far.Needed - far.Allowed)} at {Brief(far.Time)} s";
        }

        return "the run does not reach the tube's end";
    }

    private string Name(Margin margin) =>
        $"'{(_spec.Tube.Space.IndexOf(margin.Axis) is >= 0 and int axis ? _spec.Tube.LabelOf(axis, _spec.Robot) : margin.Axis)}'";

    private string Each(Condition condition, Func<Margin, string> clause) =>
        string.Join("; ", condition.Margins.Where(margin => margin.Share < 0).OrderBy(margin => margin.Share)
            .Select(margin => $"{Name(margin)} {clause(margin)}"));

    private string Needs(Condition condition, string what, string bound) => Each(condition, margin =>
        $"needs {what} of {Brief(margin.Needed)} at {Brief(margin.Time)} s, above its {bound} of {Brief(margin.Allowed)}");

    /// <summary>What is wrong whatever the trials show. A proof that holds settles all of it.</summary>
    private IEnumerable<(string, string)> Faults()
    {
        CenterDemands demands = found.Demands;
        if (found.Kind == VerdictKind.Certified)
        {
            yield break;
        }

        if (TuningWarnings.StartOutside(_spec) is { } outside)
        {
            yield return (outside, "Start nearer, or learn a wider tube.");
        }

        if (found.Kind == VerdictKind.Infeasible && Runaway() is { } runaway)
        {
            yield return runaway;
        }

        if (!demands.Position.Holds)
        {
            yield return (
                "The centre leaves the joints' range: " +
                $"{Each(demands.Position, margin => $"by {Brief(margin.Needed - margin.Allowed)} at {Brief(margin.Time)} s")}.",
                $"Check the order and the units of the axes, or move the path by that much with {Verb.Adapt}.");
        }

        if (demands.Speed is { Holds: false, Least.Allowed: > 0 })
        {
            yield return (
                $"The motion is too fast: {Needs(demands.Speed, "a speed", "limit")}.",
                $"Slow it there by more than {Brief(1 - demands.Speed.Least.Share)} times, with {Verb.Retime}.");
        }

        if (found.Motion.Fault is { } abrupt)
        {
            yield return abrupt;
        }

        if (!demands.Effort.Holds)
        {
            string what = found.Assumed.TakesEffort ? "an effort" : "an acceleration";
            yield return (
                $"The robot is too weak: {Needs(demands.Effort, what, "limit")}.",
                $"Raise {Param.EffortLimit} by more than {Brief(1 - demands.Effort.Least.Share)} times, declare smaller loads, " +
                $"or slow the motion with {Verb.Retime}.");
        }

        if (demands.Rated is { Holds: false } rated)
        {
            yield return (
                $"The drives are overloaded: {Needs(rated, "an effort", "rating")}.",
                $"{(_spec.Payload > 0 ? "Carry less" : $"Slow the motion with {Verb.Retime}")}, " +
                $"or use a robot that is {Brief(1 - rated.Least.Share)} times as strong.");
        }

        if (found.Stable is { Holds: false, Least: var growing })
        {
            yield return (
                $"The sampled loop is unstable: at {Brief(growing.Time)} s a small error on {Name(growing)} grows until the " +
                "law saturates, so expect it to chatter.",
                $"Tune again with no gain set by hand, or with a {Param.ControlRate} above {Brief(_spec.Robot.ControlRate)}.");
        }
    }

    /// <summary>The law asks for no more than its return speed, so it cannot undo a larger offset in measured velocity.</summary>
    private (string, string)? Runaway()
    {
        double offset = found.Assumed.VelocityNoise;
        double least = _spec.Gains.ReturnSpeed.Min();
        string name = _spec.JointTube.Space[_spec.Gains.ReturnSpeed.IndexOf(least)].Name;
        return !found.Assumed.TakesEffort || offset < least ? null : (
            $"The measured velocity may be off by {Brief(offset)}, which is {Exact(Robots.Robot.NoiseBound)} times " +
            $"{Param.VelocityNoise}, but '{name}' returns to the centre at no more than {Brief(least)}. " +
            "A steady offset carries it away.",
            $"Give as {Param.VelocityNoise} a quarter of the sensor's largest error, offset included, or use a better sensor.");
    }

    private IEnumerable<(string, string)> Unproved()
    {
        if (UncheckedLimits.Load(_spec.Robot) is { } left)
        {
            yield return left;
        }

        if (found.Demands.Overrated is { } overrated)
        {
            yield return (
                $"The drives carry the load only if {Param.EffortLimit} is right and the description is wrong: " +
                    $"{Needs(overrated, "an effort", "rating")}.",
                "Carry less. If the drives are that strong, correct <limit effort> in the URDF, and tune again.");
        }

        if (found.Assumed.Gap is var (gap, remedy))
        {
            yield return ($"The proof does not cover {gap}.", found.Assumed.MayBeProved ? NoRemedy : remedy);
        }

        if (found.Proof is { Holds: false } proof)
        {
            yield return (ProofWriter.Breakdown(found.Assumed, proof), NoRemedy);
        }

        if (found is { Tolerance.Holds: false, Proof.ToolError: { } error })
        {
            yield return (
                $"The proof keeps the tool within {ProofWriter.Millimetres(error)}, and the tolerance is " +
                    $"{Brief(1000 * _spec.Terms.Tolerance)} mm.",
                NoRemedy);
        }

        if (found.Assumed.IsRough)
        {
            yield return (
                "A rough inertia is no model, and nothing can be proved of a robot from it" +
                    (found.Proof is { Holds: true }
                        ? ", though the proof holds for independent masses of exactly that inertia." : "."),
                $"Tune with the bounds {Param.LeastInverseInertia}, {Param.MostInverseInertia} and {Param.Drift}, "
                + $"or with {Param.Robot:F.urdf}.");
        }
    }
}
