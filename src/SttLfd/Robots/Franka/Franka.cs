using SttLfd.Numerics;

namespace SttLfd.Robots;

/// <summary>
/// A Franka arm (the Panda, also called FER, or the FR3) within a chain. It is known by how its joint axes lie to one another,
/// which does not depend on names, on the mounting, on the frames that a description chooses, or on what it carries.
/// </summary>
internal sealed class Franka
{
    private const int Joints = 7;

    // A chain may begin or end within the arm. Five joints in a row include the elbow's offsets, which no other arm has.
    private const int FewestJoints = 5;

    // A calibrated description is a millimetre or two from the drawing. [m], and the cosine between axes.
    private const double LengthTolerance = 0.005, AngleTolerance = 0.02;

    // Franka's Denavit-Hartenberg parameters [m]. Each axis is at a right angle to the next, and this far from it; and along each
    // of joints 2 to 6, the common normals with its two neighbours are this far apart.
    private static readonly double[] LinkLengths = [0, 0, 0.0825, 0.0825, 0, 0.088], LinkOffsets = [0, 0.316, 0, 0.384, 0];

    private static readonly double[] EffortCaps = [20, 20, 20, 20, 12, 12, 12], DampingCaps = [50, 50, 50, 50, 30, 25, 15];

    // The chain's axis that is joint 1; negative if the chain begins after it.
    private readonly int _first;

    private readonly Chain _chain;
    private readonly FrankaLimits _limits;

    private Franka(Chain chain, int first)
    {
        _chain = chain;
        _first = first;

        // The two arms have one geometry. Joint 6 of a Panda runs from -0.02 to 3.75, and that of an FR3 from 0.5 to 4.5; and
        // joint 5 goes at 2.61 rad/s (in some descriptions 10 % more) or at 5.26.
        Joint? sixth = chain.Joints.ElementAtOrDefault(first + 5);
        Joint? fifth = chain.Joints.ElementAtOrDefault(first + 4);
        _limits = (sixth, fifth) switch
        {
            ({ Lower: > -0.2 and < 0.3, Upper: < 3.9 }, _) => FrankaLimits.Panda,
            ({ Lower: > 0.3, Upper: > 3.9 and < 4.8 }, _) => FrankaLimits.Fr3,
            (_, { SpeedLimit: > 2.6 and < 2.9 }) => FrankaLimits.Panda,
            (_, { SpeedLimit: > 5.2 and < 5.3 }) => FrankaLimits.Fr3,
            _ => FrankaLimits.Either,
        };
    }

    /// <summary>Whether the chain is an FR3's seven joints and no others. A Panda has other limits.</summary>
    public bool IsWholeFr3 => _first == 0 && _chain.Count == Joints && ReferenceEquals(_limits, FrankaLimits.Fr3);

    /// <summary>The Franka in a chain, which may hold a rail before it or a finger after it; null if there is none.</summary>
    public static Franka? In(Chain? chain)
    {
        if (chain is null || chain.Count < FewestJoints)
        {
            return null;
        }

        var kinematics = new ChainKinematics(chain);
        kinematics.SetPose(new double[chain.Count]);
        for (int first = FewestJoints - Joints; first <= chain.Count - FewestJoints; first++)
        {
            if (Matches(kinematics, first))
            {
                return new Franka(chain, first);
            }
        }

        return null;
    }

    /// <summary>Whether an axis of the chain is one of the arm's seven joints.</summary>
    public bool Has(int axis) => axis - _first is >= 0 and < Joints;

    /// <summary>The maximum effort that a real arm is given on top of its weight [N·m]; infinite for any other axis.</summary>
    public double EffortCap(int axis) => Figure(EffortCaps, axis);

    /// <summary>The most that libfranka's own example damps a joint by [N·m·s/rad]; infinite for any other axis.</summary>
    public double DampingCap(int axis) => Figure(DampingCaps, axis);

    /// <summary>The chain with the FR3's rotor inertia at each of the arm's joints, which no URDF holds.</summary>
    public Chain WithRotors()
    {
        IEnumerable<Joint> joints = _chain.Joints.Select((joint, axis) =>
            Has(axis) ? joint with { Armature = Fr3Chain.Chain.Joints[axis - _first].Armature } : joint);
        return new Chain(_chain.Name, joints, _chain.Tip) { Links = _chain.Links, Shapes = _chain.Shapes };
    }

    /// <summary>[rad/s]; infinite for any other axis.</summary>
    public double SpeedLimit(int axis) => Figure(_limits.Speed, axis);

    /// <summary>Of velocity and position commands [rad/s²]; infinite for any other axis.</summary>
    public double AccelerationLimit(int axis) => Figure(_limits.Acceleration, axis);

    /// <summary>Of velocity and position commands [rad/s³]; infinite for any other axis.</summary>
    public double JerkLimit(int axis) => Figure(_limits.Jerk, axis);

    /// <summary>
    /// How an FR3's speed limit falls near the ends of a joint's range. A description with the wider ranges of system 5.9 is of
    /// such an arm. Any other may be used with either system, and keeps the limits of both.
    /// </summary>
    public SpeedTaper[] Tapers(int axis)
    {
        if (!Has(axis) || _limits == FrankaLimits.Panda)
        {
            return [];
        }

        Joint joint = _chain.Joints[axis];
        SpeedTaper older = FrankaLimits.OlderTapers[axis - _first];
        SpeedTaper newer = FrankaLimits.NewerTapers[axis - _first];
        bool isNewer = Enumerable.Range(0, _chain.Count).Where(Has).Any(other =>
            Passes(other, FrankaLimits.OlderTapers, 0.02) && !Passes(other, FrankaLimits.NewerTapers, 0.02));

        // A range of the right length in another place counts its angles from another zero, or the other way round.
        bool isMoved = Passes(axis, FrankaLimits.NewerTapers, 0.2) && joint.Upper - joint.Lower < newer.Upper - newer.Lower + 0.2;
        if (isMoved)
        {
            return [older with { Lower = joint.Lower, Upper = joint.Upper, Offset = newer.Offset }];
        }

        return isNewer ? [newer] : [older, newer];
    }

    private static bool Matches(ChainKinematics chain, int first)
    {
        int from = Math.Max(first, 0), to = Math.Min(first + Joints, chain.Count);
        double lastFoot = 0;
        for (int axis = from; axis + 1 < to; axis++)
        {
            Frame near = chain.JointFrames[axis], far = chain.JointFrames[axis + 1];
            Vec3 between = far.Origin - near.Origin;
            double length = Math.Abs(between.Dot(near.Axes.Z.Cross(far.Axes.Z)));

            // For axes at a right angle, the common normal meets each where the other's origin projects onto it.
            double offset = Math.Abs(between.Dot(near.Axes.Z) - lastFoot);
            lastFoot = -between.Dot(far.Axes.Z);
            if (chain.Slides(axis) || chain.Slides(axis + 1)
                || Math.Abs(near.Axes.Z.Dot(far.Axes.Z)) > AngleTolerance
                || Math.Abs(length - LinkLengths[axis - first]) > LengthTolerance
                || (axis > from && Math.Abs(offset - LinkOffsets[axis - first - 1]) > LengthTolerance))
            {
                return false;
            }
        }

        return true;
    }

    private bool Passes(int axis, ImmutableArray<SpeedTaper> ranges, double by) =>
        _chain.Joints[axis].Lower < ranges[axis - _first].Lower - by
        || _chain.Joints[axis].Upper > ranges[axis - _first].Upper + by;

    private double Figure(double[] figures, int axis) => Has(axis) ? figures[axis - _first] : double.PositiveInfinity;
}
