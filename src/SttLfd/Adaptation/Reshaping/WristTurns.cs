using SttLfd.Numerics;
using SttLfd.Tubes;

namespace SttLfd.Adaptation;

/// <summary>
/// Chooses, among the grasps that are equal, those for which the wrist turns least from what was taught. An object may be taken
/// in any of its equal poses, the gripper may be half a turn round for a whole hold, and each turn may go either way round.
/// </summary>
internal sealed class WristTurns
{
    /// <summary>The most that the wrist turns [rad]. A rotation vector is singular at 2π.</summary>
    private const double Most = 1.52 * Math.PI;

    /// <summary>A turn within this of one that was out of reach is so too [rad].</summary>
    private const double Same = 0.25;

    // Costs, beside the square of a turn [rad²]: of a turn that is ruled out, and of a spin, so that a tie goes against it.
    private const double RuledOut = 1e4, PerSpin = 0.1;

    /// <summary>An object's ways are its equal poses and turns that are nearest to these turns about z [rad].</summary>
    private static readonly double[] Leanings = [0, 0.5, -0.5, 1, -1, 1.6, -1.6];

    private readonly TubeObjects _old;
    private readonly Pose?[] _poses;
    private readonly TubeObject[][] _ways;
    private readonly int[][] _groups;
    private readonly List<(int Visit, double Turn)> _misses = [];

    /// <param name="objects">As the tube has them.</param>
    /// <param name="poses">Each object's new pose; null if it stays.</param>
    public WristTurns(TubeObjects objects, Pose?[] poses)
    {
        _old = objects;
        _poses = poses;
        _ways = [.. objects.Objects.Zip(poses, (one, pose) => pose is { } at ? Ways(one, at) : [one])];
        _groups = [.. Enumerable.Range(0, objects.Visits.Length)
            .GroupBy(visit => objects.Visits[visit].Hold > 0 ? objects.Visits[visit].Hold : ~visit)
            .Select(group => group.ToArray())];
    }

    /// <summary>The objects at their new places, and the visits with their spins; null if every choice is ruled out.</summary>
    public TubeObjects? Best()
    {
        const int Passes = 2;
        TubeObject[] chosen = [.. _ways.Select(ways => ways[0])];
        Visit[] visits = [.. _old.Visits];
        double Cost() => _groups.Sum(group => Spin(group, chosen, visits));
        for (int turn = 0; turn < Passes * chosen.Length; turn++)
        {
            int owner = turn % chosen.Length;
            chosen[owner] = _ways[owner].MinBy(way =>
            {
                chosen[owner] = way;
                return Cost() + PerSpin * way.Turn.Length;
            })!;
        }

        return Cost() < RuledOut ? _old with { Objects = [.. chosen], Visits = [.. visits] } : null;
    }

    /// <summary>Notes that the arm cannot follow a choice at a phase. On a transit, the end that turns more is blamed.</summary>
    public void RuleOut(TubeObjects choice, double phase)
    {
        (int left, int next, double fraction) = choice.Locate(phase);
        double Turn(int visit) => TurnOf(choice.Visits[visit], choice.Objects.AsSpan());
        bool leaving = fraction <= 0 || choice.Visits[next] is { Owner: Visit.Fixed, Hold: 0 }
            || (fraction < 1 && Math.Abs(Turn(left)) > Math.Abs(Turn(next)));
        int blamed = leaving ? left : next;
        _misses.Add((blamed, Turn(blamed)));
    }

    /// <summary>The wrist's turn about the vertical [rad]. A tool that spins points down.</summary>
    public static double TurnOf(Visit visit, ReadOnlySpan<TubeObject> objects) =>
        (visit.Owner == Visit.Fixed ? 0 : objects[visit.Owner].Turn.Z) - visit.Spin;

    private static TubeObject[] Ways(TubeObject one, Pose pose) =>
        [.. Leanings.Select(leaning => Placed(one, pose, leaning)).DistinctBy(way => Math.Round(way.Turn.Z, 3))];

    /// <summary>
    /// The object in the one of its equal poses whose turn since it was taught is nearest to a preferred angle.
    /// </summary>
    private static TubeObject Placed(TubeObject one, Pose pose, double leaning)
    {
        Rotation taught = Rotation.Exp(-one.Turn) * one.Pose.Orientation;
        Pose nearest = pose.NearestTo(Rotation.Exp(leaning * Vec3.UnitZ) * taught, one.Symmetry);
        return one with { Pose = nearest, Turn = (nearest.Orientation * taught.Inverse).LogNear(leaning * Vec3.UnitZ) };
    }

    /// <summary>Gives the visits of one hold, or a visit outside any, their cheapest spins, and returns the cost.</summary>
    private double Spin(int[] group, TubeObject[] chosen, Visit[] visits)
    {
        bool stays = group.All(visit => visits[visit].Owner == Visit.Fixed || _poses[visits[visit].Owner] is null);
        double CostOf(int visit, double spin)
        {
            double turn = TurnOf(visits[visit] with { Spin = spin }, chosen);
            if (IsRuledOut(visit, turn))
            {
                return RuledOut;
            }

            return stays && spin == _old.Visits[visit].Spin ? 0 : turn * turn + PerSpin * Math.Abs(spin);
        }

        double[][] kinds = visits[group[0]].Hold > 0 ? [[0, Math.Tau, -Math.Tau], [Math.PI, -Math.PI]] : [[0]];
        double[] spins = kinds.MinBy(kind => group.Sum(visit => kind.Min(spin => CostOf(visit, spin))))!;
        foreach (int visit in group)
        {
            visits[visit] = visits[visit] with { Spin = spins.MinBy(spin => CostOf(visit, spin)) };
        }

        return group.Sum(visit => CostOf(visit, visits[visit].Spin));
    }

    /// <summary>A large turn that was out of reach has met the end of the wrist's range, and rules out all larger ones.</summary>
    private bool IsRuledOut(int visit, double turn) => Math.Abs(turn) > Most || _misses.Exists(miss => miss.Visit == visit
        && (Math.Abs(turn - miss.Turn) < Same || (Math.Abs(miss.Turn) > Math.PI / 2 && turn / miss.Turn > 1)));
}
