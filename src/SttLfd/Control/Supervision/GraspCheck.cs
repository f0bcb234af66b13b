using SttLfd.Tubes;

namespace SttLfd.Control;

/// <summary>Tells from the gripper's measured width that it closed on nothing, or has lost what it held.</summary>
internal sealed class GraspCheck
{
    /// <summary>Fingers that are nearer than this hold nothing [m].</summary>
    private const double Shut = 0.002;

    private readonly List<(double From, double To, double LeastWidth)> _holds = [];

    public GraspCheck(Tube tube)
    {
        Grasp[] grasps = Grasps.Of(tube);
        foreach ((int index, Grasp grasp) in grasps.Index())
        {
            double end = index + 1 < grasps.Length ? grasps[index + 1].Phase : 1;
            double taught = tube.Channels!.Values.At((grasp.Phase + end) / 2, grasp.Channel).Value;
            if (grasp.Closes)
            {
                double until = end < 1 ? tube.Timing.TimeOf(end) : double.PositiveInfinity;
                _holds.Add((tube.Timing.TimeOf(grasp.Phase), until, Math.Max(Shut, grasp.IsWidth ? taught / 2 : 0)));
            }
        }
    }

    /// <summary>Whether the tube grasps anything.</summary>
    public bool HasGrasps => _holds.Count > 0;

    /// <summary>When the gripper took what it holds at a time of the tube [s]; null if it holds nothing.</summary>
    public double? HeldSince(double tubeTime)
    {
        foreach ((double from, double to, _) in _holds)
        {
            if (tubeTime > from && tubeTime < to)
            {
                return from;
            }
        }

        return null;
    }

    public bool IsEmpty(double tubeTime, double width)
    {
        foreach ((double from, double to, double leastWidth) in _holds)
        {
            if (tubeTime > from && tubeTime < to && width < leastWidth)
            {
                return true;
            }
        }

        return false;
    }
}
