using SttLfd.Numerics;
using SttLfd.Robots;
using SttLfd.Tubes;

namespace SttLfd.Control;

/// <summary>The result of correcting an object's pose during a run. Unless it is followed, the run goes on as before.</summary>
public enum Correction
{
    /// <summary>The tube moves with it from now on.</summary>
    Followed,

    /// <summary>Its pose does not count: it may be in the hand, or the run is past its last grasp or release there.</summary>
    Passed,

    /// <summary>The tube follows no object of that name.</summary>
    UnknownObject,

    /// <summary>The numbers are not finite, or are no pose.</summary>
    InvalidPose,

    /// <summary>It is over 0.1 m or 0.5 rad from the pose that the run was planned for.</summary>
    TooFar,

    /// <summary>The arm cannot reach it from near its planned path, or would touch its scene there or on the way.</summary>
    OutOfReach,

    /// <summary>The run avoids moving obstacles, whose forecast is for the planned path.</summary>
    Avoiding,
}

/// <summary>
/// Moves the reference with objects whose poses are corrected during a run. A correction comes in through three lags in a row,
/// so its acceleration is continuous. They run on the tube's clock, and so stand still in a lead-in, a pause or a stop,
/// but they go on while that clock waits for them.
/// </summary>
internal sealed class ObjectFollower
{
    /// <summary>The largest correction [m and rad].</summary>
    public const double MostShift = 0.1, MostTurn = 0.5;

    /// <summary>Each lag's time constant [s]. A leap of 5 cm is then taken up in 1 s, at 0.12 m/s and 0.8 m/s² at most.</summary>
    private const double Lag = 0.12;

    /// <summary>The most that a joint may be from its planned path at the object [rad or m].</summary>
    private const double MostJointChange = 0.7;

    /// <summary>The time over which the velocity is differenced [s].</summary>
    private const double Instant = 1e-6;

    /// <summary>A turn of an object counts as a move at this distance from its axis [m].</summary>
    private const double Lever = 0.1;

    // For each visit, the move that is wanted and the outputs of the three lags.
    private const int Stages = 4;

    private readonly ControllerSpec _spec;
    private readonly TubeObjects _objects;
    private readonly GraspCheck _grasps;
    private readonly GraspWait _wait;
    private readonly MotionSpace _space;
    private readonly (Vec3 From, Vec3 To)[] _edges;
    private readonly RigidMotion[] _moves;
    private readonly double[] _ahead, _planned, _correcting, _joints, _change;
    private readonly ToolJacobian? _arm;
    private readonly PlannedRoom? _room;
    private readonly ToolSpace _tool;
    private double _lastTime;

    public ObjectFollower(ControllerSpec spec)
    {
        _spec = spec;
        _objects = spec.Tube.Objects!;
        _grasps = new GraspCheck(spec.Tube);
        _wait = new GraspWait(spec);
        _space = new MotionSpace(spec.Tube.Space, spec.Tube.MeanRotation);
        _edges = _objects.Edges(spec.Tube, _space);
        _moves = new RigidMotion[Stages * _edges.Length];
        _ahead = new double[spec.Tube.Axes];
        _planned = new double[spec.Tube.Axes];
        _correcting = new double[spec.Tube.Axes];
        _joints = new double[spec.Robot.Axes];
        _change = new double[spec.Robot.Axes];
        _tool = new ToolSpace(spec.Tube);
        _room = spec.Scene is null ? null : new PlannedRoom(spec);
        _arm = spec.FollowsTool ? new ToolJacobian(spec.Robot.ChainInTubeFrame(), spec.Robot.ToolFrame, _tool.Turns) : null;
    }

    /// <summary>Whether this run has had a correction.</summary>
    public bool IsActive { get; private set; }

    /// <summary>Whether the correction moves although the tube's clock may stand.</summary>
    public bool IsCatchingUp => IsActive && _wait.ExtraRate > 0;

    public void Reset()
    {
        _wait.Reset();
        Array.Clear(_moves);
        Array.Clear(_correcting);
        IsActive = false;
    }

    /// <summary>Takes an object's pose for the visits that are not yet done at a time of the tube.</summary>
    public Correction Correct(string name, ReadOnlySpan<double> values, double tubeTime)
    {
        int owner = _objects.IndexOf(name);
        if (owner < 0)
        {
            return Correction.UnknownObject;
        }

        TubeObject planned = _objects.Objects[owner];
        if (_space.PoseOf(values, planned.Pose.Orientation) is not { } pose)
        {
            return Correction.InvalidPose;
        }

        // An object in the hand moves with the tool, which would chase it.
        if (MayBeCarried(owner, tubeTime))
        {
            return Correction.Passed;
        }

        RigidMotion move = RigidMotion.Between(planned.Pose, pose.NearestTo(planned.Pose.Orientation, planned.Symmetry));
        double phase = _spec.Tube.Timing.At(tubeTime).Phase;
        Correction outcome = Correction.Passed;
        foreach (Visit visit in _objects.Visits)
        {
            if (IsAhead(visit, owner, phase))
            {
                if (move.Shift.Length > MostShift || move.Turn.Length > MostTurn)
                {
                    return Correction.TooFar;
                }

                if (!Reaches(move, visit.From) || !Reaches(move, visit.Done))
                {
                    return Correction.OutOfReach;
                }

                outcome = Correction.Followed;
            }
        }

        if (outcome == Correction.Followed && TouchesScene(move, owner, phase))
        {
            return Correction.OutOfReach;
        }

        for (int visit = 0; visit < _edges.Length; visit++)
        {
            _moves[Stages * visit] = IsAhead(_objects.Visits[visit], owner, phase) ? move : _moves[Stages * visit];
        }

        if (!IsActive && outcome == Correction.Followed)
        {
            _lastTime = Math.Max(tubeTime, 0);
            IsActive = true;
        }

        return outcome;
    }

    /// <summary>Moves the tube's reference at full pace, and for a tube of the tool the planned joints with it.</summary>
    public void Shift(RunClock clock, TubePoint reference, TubePoint joints)
    {
        double tubeTime = clock.TubeTime;
        if (!IsActive || tubeTime < 0)
        {
            return;
        }

        double passed = Math.Max(tubeTime - _lastTime, 0) + _wait.ExtraRate * clock.Scaler.Elapsed;
        double share = 1 - Math.Exp(-passed / Lag);
        _lastTime = tubeTime;
        for (int at = 0; at < _moves.Length; at++)
        {
            _moves[at] = at % Stages == 0 ? _moves[at] : Toward(_moves[at], _moves[at - 1], share);
        }

        for (int axis = 0; axis < _ahead.Length; axis++)
        {
            _ahead[axis] = reference.Center[axis] + Instant * reference.Velocity[axis];
        }

        (double phase, double rate, _) = _spec.Tube.Timing.At(tubeTime);
        reference.Center.CopyTo(_correcting, 0);
        Apply(phase, 0, reference.Center);
        Apply(phase, Instant / Lag, _correcting);
        Apply(phase + Instant * rate, Instant / Lag, _ahead);
        for (int axis = 0; axis < _ahead.Length; axis++)
        {
            reference.Velocity[axis] = (_ahead[axis] - reference.Center[axis]) / Instant;
            _correcting[axis] = (_correcting[axis] - reference.Center[axis]) / Instant;
        }

        if (_arm is not null)
        {
            Approach(joints.Center, reference.Center, rounds: 2);
        }
    }

    /// <summary>The maximum rate that the tube's clock may have, so that no grasp comes before its correction.</summary>
    public double MostRate(RunClock clock, TubePoint joints) => IsActive ? _wait.MostRate(clock, joints, this) : 1;

    /// <summary>Adds the velocity by which the correction outruns the tube's clock, to a reference at its pace.</summary>
    public void CatchUp(RunClock clock, TubePoint reference)
    {
        _wait.Pace(clock);
        for (int axis = 0; axis < _correcting.Length && IsCatchingUp; axis++)
        {
            reference.Velocity[axis] += _wait.ExtraRate * _correcting[axis];
        }
    }

    /// <summary>How far a visit has yet to move [m]. It is taken after the first lag, which smooths a tracker's jitter.</summary>
    public double Remainder(int visit)
    {
        RigidMotion first = _moves[Stages * visit + 1], last = _moves[Stages * visit + 3];
        return (first.Shift - last.Shift).Length + Lever * (first.Turn - last.Turn).Length;
    }

    /// <summary>A visit that lasts to the tube's end goes on following while the tube holds its last pose.</summary>
    private static bool IsAhead(Visit visit, int owner, double phase) => visit.Owner == owner && phase <= visit.Done;

    private static RigidMotion Toward(in RigidMotion from, in RigidMotion to, double share) =>
        new(to.Pivot, from.Shift + share * (to.Shift - from.Shift), from.Turn + share * (to.Turn - from.Turn));

    /// <summary>Whether the gripper holds what it took at this object.</summary>
    private bool MayBeCarried(int owner, double tubeTime)
    {
        if (_grasps.HeldSince(tubeTime) is not { } since)
        {
            return false;
        }

        double phase = _spec.Tube.Timing.At(since).Phase;
        foreach (Visit visit in _objects.Visits)
        {
            if (visit.Owner == owner && phase >= visit.From && phase <= visit.To)
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>Moves a point of the tube, with the last lag gone on by a fraction of its time constant.</summary>
    private void Apply(double phase, double lead, Span<double> point)
    {
        (int left, int next, double fraction) = _objects.Locate(phase);
        RigidMotion from = Toward(_moves[Stages * left + 3], _moves[Stages * left + 2], lead);
        RigidMotion to = Toward(_moves[Stages * next + 3], _moves[Stages * next + 2], lead);
        _space.Apply(new Transit(from, to, _edges[left].To, _edges[next].From), fraction, point);
    }

    /// <summary>
    /// Whether the robot would come too near to its scene in what is left of the run, with an object's visits moved. A pose is
    /// worked out only where the room that the plan or the last such pose had may be used up.
    /// </summary>
    private bool TouchesScene(in RigidMotion move, int owner, double now)
    {
        // A link is taken to move by up to this much for each metre or radian that the tool does [m].
        const double Spread = 2;
        double room = 0, lastOffset = 0;
        for (int sample = (int)(now * PlannedRoom.Last); sample <= PlannedRoom.Last && _room is not null; sample++)
        {
            double phase = (double)sample / PlannedRoom.Last, offset = 0;
            (int left, int next, double fraction) = _objects.Locate(phase);
            RigidMotion from = IsAhead(_objects.Visits[left], owner, now) ? move : _moves[Stages * left];
            RigidMotion to = IsAhead(_objects.Visits[next], owner, now) ? move : _moves[Stages * next];
            _spec.Tube.Center.Evaluate(phase, _planned);
            _planned.CopyTo(_ahead, 0);
            _space.Apply(new Transit(from, to, _edges[left].To, _edges[next].From), fraction, _ahead);
            for (int axis = 0; axis < _ahead.Length; axis++)
            {
                offset += Spread * Math.Abs(_ahead[axis] - _planned[axis]);
            }

            room -= _room.StrideTo(sample) + Math.Abs(offset - lastOffset);
            lastOffset = offset;
            if (room > 0 || offset < _room.RoomAt(sample))
            {
                continue;
            }

            if (_arm is not null)
            {
                _spec.JointTube.Center.Evaluate(phase, _joints);
                Approach(_joints, _ahead, rounds: 4);
            }

            room = _room.RoomAt(sample, _arm is null ? _ahead : _joints);
            if (room <= 0)
            {
                return true;
            }
        }

        return false;
    }

    private bool Reaches(in RigidMotion move, double phase)
    {
        const double Close = 1e-3;
        if (_arm is null)
        {
            return true;
        }

        _spec.Tube.Center.Evaluate(phase, _ahead);
        _spec.JointTube.Center.Evaluate(phase, _joints);
        _space.Apply(new Transit(move, move, default, default), 0, _ahead);
        Approach(_joints, _ahead, rounds: 12);
        _arm.SetPose(_joints);
        bool near = _arm.Length(_arm.Toward(_tool.FrameAt(_ahead))) < Close;
        for (int joint = 0; joint < _joints.Length; joint++)
        {
            near &= Math.Abs(_joints[joint] - _spec.JointTube.Center.At(phase, joint).Value) < MostJointChange;
        }

        return near;
    }

    /// <summary>Damped Newton steps that take the joints toward a point of the tube, within their limits.</summary>
    private void Approach(double[] joints, ReadOnlySpan<double> point, int rounds)
    {
        Frame wanted = _tool.FrameAt(point);
        for (int round = 0; round < rounds; round++)
        {
            _arm!.SetPose(joints);
            Twist error = _arm.Toward(wanted);
            Array.Clear(_change);
            _arm.Damp(_arm.DampingFor(0.1 * _arm.Length(error)));
            _arm.Correct(_change, error);
            for (int joint = 0; joint < joints.Length; joint++)
            {
                joints[joint] = JointPlan.Within(_spec.Robot.Chain!.Joints[joint], joints[joint] + _change[joint]);
            }
        }
    }
}
