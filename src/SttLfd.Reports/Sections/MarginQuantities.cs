using SttLfd.Control;
using SttLfd.Feasibility;
using SttLfd.Robots;
using SttLfd.Simulation;

namespace SttLfd.Reports.Sections;

/// <summary>What a check's conditions measure: the unit of each, and the plot that shows it.</summary>
/// <param name="spec">The controller that was checked.</param>
/// <param name="run">The run that the page plots; null if it plots the tube.</param>
internal sealed class MarginQuantities(ControllerSpec spec, Run? run)
{
    private readonly Dictionary<string, int> _joints =
        spec.JointTube.Space.Names.Index().ToDictionary(joint => joint.Item, joint => joint.Index);

    private enum Quantity
    {
        Ratio,
        Error,
        ToolError,
        Position,
        Speed,
        Acceleration,
        Jerk,
        Effort,
        CommandRate,
    }

    public string UnitOf(Condition condition, Margin margin)
    {
        Robot robot = spec.Robot;
        int joint = _joints.GetValueOrDefault(margin.Axis);
        static string Per(string unit, string time) => unit is "" ? "" : $"{unit}/{time}";
        return QuantityOf(condition) switch
        {
            Quantity.Error => "half-widths",
            Quantity.ToolError => "mm",
            Quantity.Position => PlotUnits.OfJoint(robot, joint),
            Quantity.Speed => PlotUnits.OfSpeed(robot, joint),
            Quantity.Acceleration => Per(PlotUnits.OfJoint(robot, joint), "s²"),
            Quantity.Jerk => Per(PlotUnits.OfJoint(robot, joint), "s³"),
            Quantity.Effort => PlotUnits.OfEffort(robot, joint),
            Quantity.CommandRate => Per(PlotUnits.OfCommand(robot, joint), "s"),
            _ => "",
        };
    }

    /// <summary>Where a margin is least. Its time is the tube's, which a run may reach later.</summary>
    public Moment MomentOf(Condition condition, Margin margin)
    {
        bool joints = !spec.FollowsTool;
        string plot = QuantityOf(condition) switch
        {
            _ when run is null => joints ? $"tube-{margin.Axis}" : "room",
            Quantity.Effort when spec.Robot.Command == CommandKind.Effort => $"effort-{margin.Axis}",
            Quantity.Error => joints ? $"error-{margin.Axis}" : "error",
            Quantity.ToolError => "tool-error",
            Quantity.Position when joints => $"tube-{margin.Axis}",
            _ => $"speed-{margin.Axis}",
        };
        double time = run is null ? margin.Time : run.Time(run.StepAtTubeTime(margin.Time));
        return new Moment(plot, time) { Axis = margin.Axis, Phrase = $"at {Text.Brief(margin.Time)} s" };
    }

    private Quantity QuantityOf(Condition condition) => condition.Name switch
    {
        "trial_tube" or "trial_lead_in" or "trial_hold" or "proof_tube" => Quantity.Error,
        "position_limit" or "trial_position" or "start_position" or "proof_position" or "proof_leash" => Quantity.Position,
        "speed_limit" or "trial_speed" or "published_speed" or "start_velocity" or "proof_speed" or "proof_cap" => Quantity.Speed,
        "effort_limit" when spec.Robot.Command != CommandKind.Effort => Quantity.Acceleration,
        "acceleration_limit" => Quantity.Acceleration,
        "proof_tool" => Quantity.ToolError,
        "jerk_limit" => Quantity.Jerk,
        "effort_limit" or "rated_effort" or "published_effort" or "proof_rating" or "proof_swing" => Quantity.Effort,
        "proof_rate" => Quantity.CommandRate,
        _ => Quantity.Ratio,
    };
}
