using SttLfd.Control;
using SttLfd.Feasibility;
using SttLfd.Robots;
using SttLfd.Tubes;

namespace SttLfd.Adaptation;

/// <summary>A tube that was placed with no robot has the wrist's least turns, for which an arm may have no room.</summary>
internal static class WristRange
{
    /// <summary>The tube with other equal grasps, if the arm can make only those. Otherwise the same tube.</summary>
    public static Tube Fit(Tube tube, Robot robot, TuneOptions tuning, Action<string> warn, CancellationToken cancellation)
    {
        Robot Arm() => ToolBinding.Bound(tube, robot).Validated();
        if (tube.Objects is not { } objects || !ToolTuner.Applies(tube, robot)
            || objects.Visits.All(visit => Math.Abs(WristTurns.TurnOf(visit, objects.Objects.AsSpan())) < Math.PI / 4)
            || ToolTuner.OutOfReach(tube, Arm(), JointPlan.CloseEnough, cancellation) is null)
        {
            return tube;
        }

        ObjectPose[] places = [.. objects.Objects.Select(one => new ObjectPose(one.Name, one.Pose.Numbers()))];
        TubeChange change;
        try
        {
            change = Adapter.Adapt(tube, new() { Objects = [.. places], Robot = robot, Tuning = tuning }, null, cancellation);
        }
        catch (InputException)
        {
            // It is not the wrist, or the tube goes round obstacles. Tuning says what is out of reach.
            return tube;
        }

        if (change.Succeeded)
        {
            warn($"The wrist of '{robot.Name}' cannot turn as the tube requires, so the controller takes the objects by other "
                + "equal grasps, or turns the other way round.");
        }

        return change.Tube ?? tube;
    }
}
