using SttLfd.Demonstrations;
using SttLfd.Numerics;
using SttLfd.Robots;
using SttLfd.Tubes;

namespace SttLfd.Control;

/// <summary>
/// A path of the joints that takes the tool along its tube's centre, within the joint limits, found by kinematics alone. Spare
/// joints move away from their limits and keep the arm above its base. Where the centre is out of reach, or passes through a
/// singular pose, the path goes as near as it can.
/// </summary>
internal sealed partial class JointPlan
{
    /// <summary>A path that keeps the tool within this many half-widths of the centre counts as reaching it.</summary>
    public const double CloseEnough = 0.25;

    /// <summary>A joint that is lower than the base by more than this counts as below it [m].</summary>
    public const double BelowBase = 1e-3;

    private const int LeastSegments = 256, Guesses = 24;

    // The path keeps this fraction of each joint's range from its limits, so that a small error does not pass them.
    private const double LimitMargin = 0.004;

    // Near a singular pose the joints move many times as far as the tool. Beyond this many, they keep to this fraction of their
    // speed limits.
    private const double UsualHaste = 5, SingularSpeed = 0.5;

    private readonly Tube _tube;
    private readonly Robot _robot;
    private readonly ImmutableArray<Joint> _joints;
    private readonly ToolSpace _space;
    private readonly ToolJacobian _jacobian;
    private readonly FloorClearance _headroom;
    private readonly double[] _knots, _times, _change, _lift, _center, _rate, _aim, _halfWidth;
    private readonly bool[] _held;
    private readonly Frame[] _frames;

    private JointPlan(Tube tube, Robot robot)
    {
        _tube = tube;
        _joints = [.. robot.Chain!.Joints.Select(Reachable)];
        _space = new ToolSpace(tube);
        _jacobian = new ToolJacobian(robot.ChainInTubeFrame(), robot.ToolFrame, _space.Turns);
        _change = new double[Count];
        _held = new bool[Count];
        _center = new double[tube.Axes];
        _rate = new double[tube.Axes];
        _aim = new double[tube.Axes];
        _halfWidth = new double[tube.Axes];
        _headroom = new FloorClearance(robot);
        _lift = new double[Count];
        double[] own = tube.Center.Knots.ToArray();
        _knots = [.. own.Zip(own.Skip(1)).SelectMany(piece =>
        {
            int parts = (int)Math.Ceiling((piece.Second - piece.First) * LeastSegments - 1e-9);
            return Enumerable.Range(0, Math.Max(parts, 1))
                .Select(part => double.Lerp(piece.First, piece.Second, (double)part / Math.Max(parts, 1)));
        }), 1];
        _times = Array.ConvertAll(_knots, tube.Timing.TimeOf);
        _robot = robot;
        _frames = [.. _knots.Select(phase =>
        {
            tube.Center.Evaluate(phase, _center);
            return _space.FrameAt(_center);
        })];

        Joint Reachable(Joint joint, int axis)
        {
            (double lower, double upper) = robot.Chain!.Travel(axis);
            return joint with { Lower = lower, Upper = upper };
        }
    }

    /// <summary>The best first.</summary>
    private enum Grade
    {
        Good,
        BelowBase,
        Misses,
    }

    private int Count => _joints.Length;

    /// <summary>
    /// The path as a tube of the joints on the tool tube's timing. Its half-width is the most by which all joints can be off at
    /// once, to first order, with the tool still inside.
    /// </summary>
    /// <param name="tube">The tool's tube.</param>
    /// <param name="robot">A validated arm, perhaps with the posture near which to start.</param>
    /// <param name="law">
    /// The published law gets its speed from its error, which stays under a quarter of the half-width. So it is given four times
    /// the width, and a loop that is four times slower.
    /// </param>
    /// <param name="memory">Spares the search where only the clock or the speed limits have changed since the last one.</param>
    /// <param name="cancellation">Ends the search with an exception.</param>
    public static Tube For(
        Tube tube, Robot robot, ControlLaw law, Memory? memory = null, CancellationToken cancellation = default)
    {
        if (memory?.Recall(tube, robot, law) is { } known)
        {
            return known;
        }

        var plan = new JointPlan(tube, robot);
        double[]? guided = plan.Guided();
        double[] path = plan.ClearOfScene(guided ?? plan.Search(cancellation), isGuided: guided is not null, cancellation);
        Spline width = plan.Width(path, law == ControlLaw.Published ? 4 : 1);
        Tube joints = Assemble(tube, robot, plan.Closed(plan.Center(path), mayTurn: true), plan.Closed(width, mayTurn: false));
        memory?.Keep(plan, law, joints);
        return joints;
    }

    /// <summary>The tube of the joints with these curves, for a tool tube.</summary>
    public static Tube Assemble(Tube tube, Robot robot, Spline center, Spline halfWidth) =>
        new(SpaceOf(robot), center, halfWidth, [1], tube.Timing, channels: tube.Channels);

    /// <summary>An arm's joints as axes. One that turns and has no stops wraps.</summary>
    public static Space SpaceOf(Robot robot) => new(robot.Chain!.Joints.Select(joint =>
    {
        AxisKind turning = double.IsFinite(joint.Lower) || double.IsFinite(joint.Upper) ? AxisKind.Linear : AxisKind.Angle;
        return joint.Kind == JointKind.Prismatic ? new Axis(joint.Name, "m") : new Axis(joint.Name, "rad", turning);
    }));

    /// <summary>A joint's position kept a little within its limits.</summary>
    public static double Within(Joint joint, double position)
    {
        double margin = double.IsFinite(joint.Upper - joint.Lower) ? LimitMargin * (joint.Upper - joint.Lower) : 0;
        return Math.Min(Math.Max(position, joint.Lower + margin), joint.Upper - margin);
    }

    /// <summary>Where a joint is in its range, −1 to 1; 0 if it has none.</summary>
    private static double Fraction(Joint joint, double position) =>
        joint.Upper - joint.Lower is > 0 and < double.PositiveInfinity and var range
            ? (2 * position - joint.Lower - joint.Upper) / range : 0;

    /// <summary>The best path from the robot's posture, or from any that is tried.</summary>
    private double[] Search(CancellationToken cancellation)
    {
        IReadOnlyList<double> posture = _robot.Posture;
        Candidate best = Follow(posture.Count > 0 ? [.. posture] : Guess(0), settle: posture.Count == 0);
        int Wanted()
        {
            if (posture.Count > 0 || best.Fault == 0)
            {
                return 0;
            }

            return best.Grade == Grade.BelowBase ? 4 * Guesses : Guesses;
        }

        // The guesses are followed side by side and weighed in their order, so the result does not depend on the cores.
        var workspaces = new JointPlan?[Math.Min(Environment.ProcessorCount, Guesses)];
        for (int first = 1; first < Wanted(); first += workspaces.Length)
        {
            var found = new Candidate[workspaces.Length];
            new ParallelLoop(0, cancellation).For(found.Length, index =>
                found[index] = (workspaces[index] ??= new JointPlan(_tube, _robot)).Follow(Guess(first + index), settle: true));
            for (int index = 0; index < found.Length && first + index < Wanted(); index++)
            {
                Candidate next = found[index];
                best = next.Grade < best.Grade || (next.Grade == best.Grade && next.Fault < 0.9 * best.Fault) ? next : best;
            }
        }

        foreach (JointPlan other in workspaces.OfType<JointPlan>())
        {
            _hastyMoves.AddRange(other._hastyMoves);
            _wasHeldBack |= other._wasHeldBack;
        }

        return best.Path;
    }

    /// <summary>
    /// The middle of every range, nudged off the singular poses that lie there; then ever wider seeded guesses about it.
    /// </summary>
    private double[] Guess(int number)
    {
        var random = new SeededRandom(number);
        double spread = Math.Min(0.02 + 0.15 * number, 0.9);
        return [.. _joints.Select(joint => joint.Upper - joint.Lower is < double.PositiveInfinity and var range
            ? (joint.Lower + joint.Upper) / 2 + spread * random.Uniform(-1, 1) * Math.Min(range / 2, Math.PI)
            : Within(joint, spread * random.Uniform(-Math.PI, Math.PI)))];
    }

    private Candidate Follow(double[] position, bool settle)
    {
        for (int round = 0; round < 200; round++)
        {
            Step(position, _frames[0], settle && round < 150 ? 0.1 : 0);
        }

        // Of the turns that give a joint the same pose, the one nearest the middle of its range leaves it the most room.
        for (int joint = 0; joint < Count && settle; joint++)
        {
            double middle = (_joints[joint].Lower + _joints[joint].Upper) / 2;
            if (_joints[joint].Kind == JointKind.Revolute && !double.IsInfinity(middle))
            {
                position[joint] = Angles.Nearest(position[joint], double.IsNaN(middle) ? 0 : middle);
            }
        }

        double[] path = new double[_knots.Length * Count];
        double miss = 0, stray = 0, below = 0, sag = 0, crowding = 0, haste = 0;
        for (int knot = 0; knot < _knots.Length; knot++)
        {
            haste = knot == 0 ? 0 : Math.Max(haste, Advance(position, knot));
            _jacobian.SetPose(position);
            miss = Math.Max(miss, _jacobian.Length(_jacobian.Toward(_frames[knot])) / _jacobian.Size);
            stray = Math.Max(stray, Stray(knot));
            (double Below, double Sag) low = _headroom.At(position);
            below = Math.Max(below, low.Below);
            sag = Math.Max(sag, low.Sag);
            position.CopyTo(path, knot * Count);
            for (int joint = 0; joint < Count; joint++)
            {
                crowding = Math.Max(crowding, Math.Abs(Fraction(_joints[joint], position[joint])));
            }
        }

        Grade height = below > BelowBase ? Grade.BelowBase : Grade.Good;
        return new Candidate(
            path, stray > CloseEnough ? Grade.Misses : height,
            1e4 * Math.Max(miss - 1e-5, 0) + 10 * Math.Max(crowding - 0.9, 0) + Math.Max(haste - 12, 0) / 12
            + 10 * Math.Max(sag - BelowBase, 0) / _jacobian.Size);
    }

    /// <summary>How far the tool, as last set, is from the centre at a knot, in half-widths.</summary>
    private double Stray(int knot)
    {
        _tube.Center.Evaluate(_knots[knot], _aim);
        _tube.Sigma.Evaluate(_knots[knot], _halfWidth);
        for (int axis = 0; axis < _halfWidth.Length; axis++)
        {
            _halfWidth[axis] *= _tube.Lambda[axis];
        }

        _space.Locate(_jacobian.Pose, _aim, _center);
        return TubeTable.Largest(_center, _aim, _halfWidth);
    }

    /// <summary>
    /// Moves on from the knot before, and gives the joints' haste: their travel divided by the tool's, which is measured in arm
    /// lengths.
    /// </summary>
    private double Advance(double[] position, int knot)
    {
        double[] before = [.. position];
        double way = _jacobian.Length(_jacobian.Between(_frames[knot - 1], _frames[knot])) / _jacobian.Size;
        for (int round = 0; round < 6; round++)
        {
            // The spare joints move only as the tool does, so that they rest when it rests.
            Step(position, _frames[knot], round == 0 ? Math.Min(2 * way, 0.1) : 0);
        }

        double Gone(int joint) => Math.Abs(position[joint] - before[joint]);
        double share = 1;
        for (int joint = 0; joint < Count; joint++)
        {
            if (Gone(joint) > UsualHaste * way)
            {
                var move = new HastyMove(knot, joint, position[joint], position[joint] - before[joint]);
                _hastyMoves.Add(move);
                share = Math.Min(share, Math.Max(UsualHaste * way, move.Allowed(_times, _robot)) / Gone(joint));
            }
        }

        _wasHeldBack |= share < 1;
        double most = 0;
        for (int joint = 0; joint < Count; joint++)
        {
            position[joint] = double.Lerp(before[joint], position[joint], share);
            most = Math.Max(most, Gone(joint));
        }

        return most / (way + 1e-4);
    }

    /// <summary>
    /// One step toward a frame, with a drift away from the limits and upward in the null space. A joint that meets its limit is
    /// held there.
    /// </summary>
    private void Step(double[] position, in Frame frame, double drift)
    {
        _jacobian.SetPose(position);
        Twist error = _jacobian.Toward(frame);
        Array.Clear(_held);
        if (drift > 0)
        {
            _headroom.Lift(position, _jacobian.Size, _lift);
        }

        for (bool again = true; again;)
        {
            for (int joint = 0; joint < Count; joint++)
            {
                if (!_held[joint])
                {
                    _change[joint] = drift > 0 ? drift * Drift(joint, position[joint]) : 0;
                }
            }

            _jacobian.Damp(_jacobian.DampingFor(_jacobian.Length(error), share: 0.005), _held);
            _jacobian.Correct(_change, error);
            again = false;
            for (int joint = 0; joint < Count; joint++)
            {
                double wanted = position[joint] + _change[joint], allowed = Within(_joints[joint], wanted);
                if (!_held[joint] && allowed != wanted)
                {
                    _change[joint] = allowed - position[joint];
                    _held[joint] = true;
                    again = true;
                }
            }
        }

        for (int joint = 0; joint < Count; joint++)
        {
            position[joint] += _change[joint];
        }
    }

    private double Drift(int joint, double position)
    {
        double share = Fraction(_joints[joint], position);
        return _lift[joint] - share - 4 * Math.Pow(share, 7);
    }

    /// <param name="Path">The joints at each knot.</param>
    /// <param name="Grade">Its worst kind of fault.</param>
    /// <param name="Fault">How poor it is: 0 if it reaches, keeps off the limits, does not sag and needs no haste.</param>
    private readonly record struct Candidate(double[] Path, Grade Grade, double Fault);
}
