using SttLfd.Control;
using SttLfd.Tubes;

namespace SttLfd.Simulation;

/// <summary>Stands between the loop and a policy that a user gave, and checks each command.</summary>
internal sealed class UserPolicy(IPolicy policy, ImmutableArray<string> channels) : IPolicy
{
    /// <summary>
    /// The policy as the loop must see it, to judge it against a tube. The loop judges a <see cref="Controller"/> against the
    /// controller's own reference, so one that follows another tube is wrapped like any other policy.
    /// </summary>
    public static IPolicy JudgedBy(Tube tube, IPolicy policy) =>
        policy is Controller controller && controller.Spec.Tube == tube ? policy : new UserPolicy(policy, tube.ChannelNames);

    public StepStatus Step(in Measurement measurement, in RobotCommand command)
    {
        // The taught channels stay as they are for a controller whose own tube has others, or none.
        bool hasOtherChannels = policy is Controller other && !other.Spec.Tube.ChannelNames.SequenceEqual(channels);
        StepStatus status = policy.Step(measurement, hasOtherChannels ? new RobotCommand(command.Values) : command);
        return status < StepStatus.Ok || Controller.IsFinite(command.Values)
            ? status
            : throw new InputException($"Your policy gave a command that is not finite, at {Text.Brief(measurement.Time)} s.");
    }
}
