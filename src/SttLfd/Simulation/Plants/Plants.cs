using SttLfd.Control;
using SttLfd.Robots;
using SttLfd.Tubes;

namespace SttLfd.Simulation;

/// <summary>Chooses the built-in plant for a robot and a scenario.</summary>
internal static class Plants
{
    public static IPlant For(Tube tube, Robot robot, Scenario scenario)
    {
        robot = robot.Validated();
        var mechanics = new Mechanics(robot, scenario.Payload, PayloadLink(robot, scenario));
        if (scenario.Flexibility is not null && (robot.Chain is null || robot.Command != CommandKind.Effort))
        {
            throw new InputException(
                "Flexible joints (--flexible) are simulated for an arm with a description that takes efforts.");
        }

        return robot.LookAhead > 0 ? new DifferentialPlant(robot, mechanics, BaseSteering.StartHeading(tube))
            : robot.Command != CommandKind.Effort ? new ServoPlant(robot, mechanics)
            : scenario.Flexibility is { } flexibility ? new FlexiblePlant(robot, mechanics, flexibility, !scenario.Ideal)
            : new RigidPlant(mechanics, robot.Period, !scenario.Ideal && !scenario.Frictionless);
    }

    /// <summary>The index of the link that carries the payload; null for the tool point.</summary>
    public static int? PayloadLink(Robot robot, Scenario scenario)
    {
        ImmutableArray<string> joints = robot.Chain?.JointNames ?? [];
        return scenario.PayloadJoint is not { } name ? null
            : joints.IndexOf(name) is >= 0 and int link ? link
            : throw new InputException(
                $"The robot has no joint '{name}' to carry the payload. Its joints are: " +
                $"{(joints.IsEmpty ? "none" : string.Join(", ", joints))}.");
    }
}
