using static SttLfd.Text;

namespace SttLfd.Feasibility;

/// <summary>Says what a trial did to the robot.</summary>
internal static class TrialDescription
{
    /// <summary>The load, the friction, the disturbance and the sensors' errors.</summary>
    public static string Of(TrialRunner rig, TrialPlan plan)
    {
        Assumptions assumed = rig.Assumed;
        (Robots.Robot robot, double payload) = assumed.PlantAt(plan.Load);
        bool hasFriction = assumed.TakesEffort && assumed.MechanicsAt(0).Friction.Max() > 0;
        string load = payload > 0 ? $"a payload of {Brief(payload)} kg" : "no payload";
        string?[] parts =
        [
            assumed.HasBounds ? $"an inertia of {PerAxis(robot.Inertia, Brief)}" : load,
            hasFriction && !plan.Friction ? "no Coulomb friction" : null,
            assumed.Spec.Terms.HasStart ? "a start in a corner of its box" : null,
            Attack(rig, plan),
        ];
        return string.Join(", ", parts.Where(part => !string.IsNullOrEmpty(part)));
    }

    /// <summary>The disturbance and the sensors' errors alone; empty if there are none.</summary>
    public static string Attack(TrialRunner rig, TrialPlan plan)
    {
        Assumptions assumed = rig.Assumed;
        (bool Present, string What)[] inputs =
        [
            (assumed.Disturbance.Max() > 0, $"a disturbance of {PerAxis(Adversary.DisturbanceAt(assumed, plan.Load), Brief)}"),
            (assumed.PositionNoise > 0, $"an error in measured position of up to {Brief(assumed.PositionNoise)}"),
            (assumed.VelocityNoise > 0, $"an error in measured velocity of up to {Brief(assumed.VelocityNoise)}"),
        ];
        return string.Join(", ", inputs.Index().Where(input => input.Item.Present)
            .Select(input => $"{input.Item.What} that {Manner(rig, plan, input.Index)}"));
    }

    private static string Manner(TrialRunner rig, TrialPlan plan, int input)
    {
        string[] manners = [.. plan.Waves.Skip(input * plan.Axes).Take(plan.Axes)
            .Select(wave => Manner(rig, plan, wave.Tactic == SignStrategy.WithPush ? plan.Waves[wave.Axis] : wave)).Distinct()];
        bool timed = !plan.Pulses.IsEmpty || double.IsFinite(plan.From) || double.IsFinite(plan.Until);
        return manners is [string only] && !timed ? only : "switches at the worst times that were found";
    }

    private static string Manner(TrialRunner rig, TrialPlan plan, SignPattern wave) => wave.Tactic switch
    {
        SignStrategy.Steady => "is steady",
        SignStrategy.Hinder => "works against the motion",
        SignStrategy.Pump => "excites the robot's resonance",
        SignStrategy.Square when plan.Waves.Take(plan.Axes).All(other => other.Axis == wave.Axis) =>
            $"is a square wave of {Brief(plan.Pace / rig.ResponseTimes[wave.Axis] / Math.Tau)} Hz",
        SignStrategy.Square => "is a square wave",
        SignStrategy.Chatter => "changes sign every period",
        _ => "is random",
    };
}
