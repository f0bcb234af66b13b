using SttLfd.Robots;
using SttLfd.Tubes;

namespace SttLfd.Control;

// The clock and the speed limits bear on a path only where they hold back a hasty move. Where they hold back none, or each
// as before, the search goes the same way, and need not be repeated.
internal sealed partial class JointPlan
{
    // Of all paths that were tried, since any of them might have won had it been held back otherwise.
    private readonly List<HastyMove> _hastyMoves = [];
    private bool _wasHeldBack;

    /// <summary>A joint's move on the way to a knot that is more than the tool's own way accounts for.</summary>
    private readonly record struct HastyMove(int Knot, int Joint, double Position, double Change)
    {
        /// <summary>How far the joint may go there, if the knots have these times [rad or m].</summary>
        public double Allowed(double[] times, Robot robot) => double.IsFinite(robot.SpeedLimit[Joint])
            ? SingularSpeed * robot.SpeedLimitAt(Joint, Position, Change) * (times[Knot] - times[Knot - 1] + 1e-12)
            : double.PositiveInfinity;
    }

    /// <summary>The last plan, for work that tries one path on several clocks.</summary>
    internal sealed class Memory
    {
        private Known? _known;

        /// <summary>What a search would find; null if that is not known.</summary>
        public Tube? Recall(Tube tube, Robot robot, ControlLaw law)
        {
            if (_known is not { Plan: var plan } known || known.Law != law || !IsSamePath(plan._tube, tube)
                || !IsSameArm(plan._robot, robot))
            {
                return null;
            }

            double[] times = Array.ConvertAll(plan._knots, tube.Timing.TimeOf);
            bool IsPacedAlike(HastyMove move) => plan._wasHeldBack
                ? move.Allowed(times, robot) == move.Allowed(plan._times, plan._robot)
                : move.Allowed(times, robot) >= Math.Abs(move.Change);
            return plan._hastyMoves.TrueForAll(IsPacedAlike)
                ? Assemble(tube, robot, known.Joints.Center, known.Joints.Sigma)
                : null;
        }

        public void Keep(JointPlan plan, ControlLaw law, Tube joints) => _known = new Known(plan, law, joints);

        private static bool IsSamePath(Tube one, Tube other) =>
            one.Center == other.Center && one.Sigma == other.Sigma && one.Lambda.SequenceEqual(other.Lambda)
            && one.Space == other.Space && one.MeanRotation == other.MeanRotation
            && one.Origin.JointGuide == other.Origin.JointGuide && one.Origin.Cycle is null && other.Origin.Cycle is null;

        /// <summary>Steering round a scene reads more of the robot than this, so it is always done again.</summary>
        private static bool IsSameArm(Robot one, Robot other) =>
            one.Scene is null && other.Scene is null && one.Chain == other.Chain && one.Links == other.Links
            && one.ToolFrame == other.ToolFrame && one.TubeFrame.SequenceEqual(other.TubeFrame)
            && one.Posture.SequenceEqual(other.Posture);

        private sealed record Known(JointPlan Plan, ControlLaw Law, Tube Joints);
    }
}
