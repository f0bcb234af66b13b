using SttLfd.Numerics;

namespace SttLfd.Robots;

/// <summary>
/// Judges a whole motion against the scene and against the robot itself, in continuous time. A span of the motion is enclosed in
/// a box of joint positions, over which the distance is bounded. Only spans whose bound matters are split.
/// </summary>
internal sealed class ClearanceSweep
{
    // The least clearance is found to within this, and a gap below the second is a contact [m].
    private const double Tolerance = 5e-4, Touching = 2e-5;

    // The maximum number of splits of boxes that a motion fills, in the attempt to show that they are clear.
    private const int MostBoxSplits = 4000;

    private readonly ArmClearance _arm;
    private readonly JointMotion _motion;
    private readonly CancellationToken _cancellation;
    private readonly Interval[] _box;
    private readonly double[] _middle, _radius;

    private ClearanceSweep(CollisionPairs pairs, JointMotion motion, CancellationToken cancellation)
    {
        _arm = new ArmClearance(pairs);
        _motion = motion;
        _cancellation = cancellation;
        _box = new Interval[_arm.Axes];
        _middle = new double[_arm.Axes];
        _radius = new double[_arm.Axes];
    }

    /// <summary>
    /// The hit of a single motion is its first contact. That of a motion which fills boxes is any that they allow.
    /// </summary>
    public static SweptClearance Of(CollisionPairs pairs, JointMotion motion, CancellationToken cancellation = default) =>
        Below(null, pairs, motion, cancellation);

    /// <summary>
    /// The same, for a result that is to be taken together with one that is known. It leaves out what cannot be worse than that,
    /// which is most of the work.
    /// </summary>
    public static SweptClearance Below(
        SweptClearance? known, CollisionPairs pairs, JointMotion motion, CancellationToken cancellation)
    {
        var sweep = new ClearanceSweep(pairs, motion, cancellation);
        double ceiling = Math.Max(known?.Moving?.Distance ?? double.PositiveInfinity, Tolerance);
        Clearance? moving = sweep.Least(self: false, ceiling), standing = known is null ? sweep.Standing() : null;
        Clearance? Contact(bool self, Clearance? least) =>
            motion.FillsBoxes ? least : sweep.FirstContact(self, 0, motion.Length) ?? least;
        Clearance? hit = Clearance.Earliest(
        [
            standing is { Distance: <= 0 } ? standing : null,
            moving is { Distance: <= 0 } ? Contact(self: false, moving) : null,
            Contact(self: true, motion.FillsBoxes ? sweep.Least(self: true, 0) : null),
        ]);
        return new(Clearance.Least([moving, standing]), moving, hit);
    }

    /// <summary>The least clearance of the links that no joint moves.</summary>
    private Clearance? Standing()
    {
        double time = _motion.At(0, _middle);
        _arm.SetPose(_middle);
        Gap least = Gap.None;
        foreach (int shape in Enumerable.Range(0, _arm.Shapes.Length).Where(shape => _arm.Shapes[shape].Link < 0))
        {
            for (int obstacle = 0; obstacle < _arm.Obstacles.Length; obstacle++)
            {
                least = _arm.ToObstacle(shape, obstacle, least.Distance) is { Exists: true } gap ? gap : least;
            }
        }

        return least.Exists ? Found(least, time, self: false) : null;
    }

    /// <summary>
    /// Splits the part with the lowest bound, until that bound is near the distance at some pose and has its sign. Null if the
    /// distance is nowhere below the ceiling.
    /// </summary>
    private Clearance? Least(bool self, double ceiling)
    {
        var parts = new PriorityQueue<(Part Part, Gap Bound), double>();
        double reached = double.PositiveInfinity;
        Clearance? nearestPose = null;
        int boxSplits = 0;
        void Add(Part part)
        {
            if (Bound(part, self, Math.Min(ceiling, reached + Tolerance)) is { Exists: true } bound)
            {
                parts.Enqueue((part, bound), bound.Distance);
            }
        }

        Add(new(0, _motion.Length));
        while (parts.TryDequeue(out (Part Part, Gap Bound) lowest, out double bound))
        {
            (double from, double to, Interval[]? box) = lowest.Part;
            double time = _motion.At((from + to) / 2, _middle);
            box?.Select(range => range.Middle).ToArray().CopyTo(_middle, 0);
            _arm.SetPose(_middle);
            Gap there = Ask(self, double.PositiveInfinity);
            nearestPose = there.Distance < Math.Min(reached, ceiling) ? Found(there, time, self) : nearestPose;
            reached = Math.Min(reached, there.Distance);
            bool isSettled = there.Distance - bound < (bound > 0 || reached <= 0 ? Tolerance : Touching);
            if (!isSettled && _motion.Split(from, to) is double cut)
            {
                Add(new(from, cut));
                Add(new(cut, to));
            }
            else if (!isSettled && _motion.FillsBoxes && bound <= 0 && reached > 0 && boxSplits++ < MostBoxSplits)
            {
                Array.ForEach(Halves(lowest.Part, lowest.Bound, self), Add);
            }
            else
            {
                // The names and the points are those of the pose, unless it is another pair that may be nearer.
                Gap least = (isSettled ? there : lowest.Bound) with { Distance = bound };
                return Clearance.Least([Found(least, time, self), nearestPose]);
            }
        }

        // The depth of an overlap is only a bound, so that of a pose may be below those of all the boxes.
        return nearestPose;
    }

    private Clearance? FirstContact(bool self, double from, double to)
    {
        if (Bound(new(from, to), self, 0) is not { Exists: true } bound)
        {
            return null;
        }

        if (_motion.Split(from, to) is double cut)
        {
            return FirstContact(self, from, cut) ?? FirstContact(self, cut, to);
        }

        return Found(bound, _motion.At(from, _middle), self);
    }

    /// <summary>A part's box, cut across the joint that moves the nearest shape most.</summary>
    private Part[] Halves(Part part, Gap nearest, bool self)
    {
        Interval[] box = part.Box ?? new Interval[_arm.Axes];
        if (part.Box is null)
        {
            _motion.Enclose(part.From, part.To, box);
        }

        int first = self ? _arm.Shapes[nearest.Other].Link + 1 : 0;
        int joint = Enumerable.Range(first, box.Length - first).MaxBy(each => box[each].Radius * _arm.Lever(nearest.Shape, each));
        Part With(double low, double high) => part with { Box = [.. box[..joint], new(low, high), .. box[(joint + 1)..]] };
        return [With(box[joint].Low, box[joint].Middle), With(box[joint].Middle, box[joint].High)];
    }

    private Gap Bound(Part part, bool self, double beyond)
    {
        _cancellation.ThrowIfCancellationRequested();
        if (part.Box is null)
        {
            _motion.Enclose(part.From, part.To, _box);
        }

        Span<double> middle = stackalloc double[_box.Length];
        foreach ((int axis, Interval range) in (part.Box ?? _box).Index())
        {
            middle[axis] = range.Middle;
            _radius[axis] = range.Radius;
        }

        _arm.SetBox(middle, _radius);
        return Ask(self, beyond);
    }

    private Gap Ask(bool self, double beyond) => self ? _arm.ToSelf(beyond) : _arm.ToScene(beyond, movingOnly: true);

    private Clearance Found(Gap gap, double time, bool self) =>
        new(gap, time, self ? _arm.SelfNameOf(gap) : _arm.NameOf(gap), [.. _middle], self);

    /// <summary>A span of the motion; and within one that cannot be split, a part of its box.</summary>
    private readonly record struct Part(double From, double To, Interval[]? Box = null);
}
