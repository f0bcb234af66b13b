using SttLfd.Control;
using SttLfd.Robots;
using SttLfd.Tubes;

namespace SttLfd.Simulation;

/// <summary>Chooses the built-in plant for a robot and a scenario.</summary>
internal static class Plants
{
    /// <summary>What reports call these plants.</summary>
    public const string BuiltIn = "built in";

    public static IPlant For(Tube tube, Robot robot, Scenario scenario)
    {
        robot = robot.Validated();
        Load load = scenario.Load ?? new Load(scenario.Payload);
        var mechanics = new Mechanics(robot, load, PayloadLink(robot, scenario));
        IPlant plant = For(tube, robot, scenario, mechanics);
        return load.Changes.IsEmpty ? plant : new ChangingLoadPlant(plant, mechanics, load, robot.Period);
    }

    private static IPlant For(Tube tube, Robot robot, Scenario scenario, Mechanics mechanics)
    {
        if (scenario.Flexibility is not null && (robot.Chain is null || robot.Command != CommandKind.Effort))
        {
            throw new InputException(
                $"Flexible joints ({Param.Flexible}) are simulated for an arm with a description that takes efforts.");
        }

        if (robot.LookAhead > 0)
        {
            return new DifferentialPlant(robot, mechanics, BaseSteering.StartHeading(tube));
        }

        if (robot.Command != CommandKind.Effort)
        {
            return new ServoPlant(robot, mechanics);
        }

        if (scenario.Flexibility is { } flexibility)
        {
            return new FlexiblePlant(robot, mechanics, flexibility, !scenario.Ideal);
        }

        return new RigidPlant(mechanics, robot.Period, !scenario.Ideal && !scenario.Frictionless);
    }

    /// <summary>The index of the link that carries the payload; null for the tool point.</summary>
    public static int? PayloadLink(Robot robot, Scenario scenario)
    {
        ImmutableArray<string> joints = robot.Chain?.JointNames ?? [];
        if (scenario.PayloadJoint is not { } name)
        {
            return null;
        }

        if (joints.IndexOf(name) is >= 0 and int link)
        {
            return link;
        }

        throw new InputException(
            $"The robot has no joint '{name}' to carry the payload. Its joints are: " +
            $"{(joints.IsEmpty ? "none" : string.Join(", ", joints))}.");
    }
}
