using SttLfd.Demonstrations;
using SttLfd.Numerics;
using SttLfd.Robots;

namespace SttLfd.Tubes;

/// <summary>What is to be done about force at one point of a tube.</summary>
/// <param name="Normal">The unit direction into the surface that is pressed or about to be; zero elsewhere.</param>
/// <param name="Force">The force to keep along it [N]; 0 on the way to the surface.</param>
/// <param name="Gap">On that way, how far the surface is [m].</param>
/// <param name="Contact">The index of the contact, counted from 1; 0 elsewhere.</param>
/// <param name="Waits">Whether the motion goes on from here only once the surface is found.</param>
internal readonly record struct ContactPoint(Vec3 Normal, double Force, double Gap, int Contact, bool Waits)
{
    /// <summary>Whether the tool slides at some time of that contact.</summary>
    public bool IsStroke { get; init; }
}

/// <summary>
/// Finds when a tube presses on a surface and along which direction, from its force and its tool's path. While the tool slides,
/// the part of the force along the path is friction, and the rest is kept. While it stands, the whole force is kept, unless it
/// slides before or after. A force along the path, as on a drawer or a peg, is left to the motion.
/// </summary>
internal sealed class ContactPlan
{
    /// <summary>The minimum force that counts as contact [N].</summary>
    public const double LeastForce = 2;

    /// <summary>The speed below which the tool counts as standing [m/s].</summary>
    public const double Still = 0.005;

    /// <summary>From this far off, a surface is approached at the speed of the search [m].</summary>
    private const double Approach = 0.01;

    // A guiding hand leaves forces up to about this [N].
    private const double Firm = 3;

    // The shortest contact [s], and half the time over which the path's direction is taken [s].
    private const double Shortest = 0.1, Chord = 0.15;

    // A slow tool still moves if it goes this far [m] both in the time before and in the time after [s].
    private const double Creep = 0.002, CreepTime = 1;

    // A force whose part along the path is more than this is no sliding contact: friction would have a coefficient above 1.3.
    private const double MostFriction = 0.8;

    private readonly ForceTube _force;
    private readonly double[] _times;
    private readonly ContactPoint[] _points;
    private readonly List<(int First, int Last)> _contacts = [];

    private ContactPlan(Tube tube, Func<double, Vec3> toolAt)
    {
        _force = tube.Force!;
        _times = [.. UniformSeries.Even(0, 1, _force.Points).Select(tube.Timing.TimeOf)];
        Path = [.. _times.Select(toolAt)];
        _points = new ContactPoint[_force.Points];
        Vec3[] normals = new Vec3[_force.Points];
        foreach ((int first, int last) in Runs(point => _force.ForceAt(point).Length > LeastForce).Where(IsAgreed))
        {
            FindNormals(first, last, normals);
        }

        foreach ((int first, int last) in Runs(point => _force.ForceAt(point).Dot(normals[point]) > LeastForce / 2))
        {
            Add(first, last, normals);
        }
    }

    /// <summary>The tool's point at each point of the force's tube [m].</summary>
    public Vec3[] Path { get; }

    public int Contacts => _contacts.Count;

    public ContactPoint this[int point] => _points[point];

    /// <summary>What is to be done at a point of a lead-in: the last of the way to a surface is taken as if taught.</summary>
    public ContactPoint LeadingIn(Vec3 point)
    {
        ContactPoint first = _points[0];
        double gap = (Path[0] - point).Dot(first.Normal) + first.Gap;
        return first.Contact != 0 && Math.Abs(gap) <= Approach ? first with { Force = 0, Gap = gap, Waits = false } : default;
    }

    /// <summary>For a robot and the path of its axes; null if the tube holds no force.</summary>
    /// <exception cref="InputException">The force pulls the tool off the surface that it came to.</exception>
    public static ContactPlan? For(Tube tube, Tube axes, Robot robot)
    {
        var tool = new ToolKinematics(robot);
        return tube.Force is null ? null : new(tube, time =>
        {
            tool.SetPose(axes.At(time).Center);
            return tool.Pose.Origin;
        });
    }

    /// <summary>Null if the tube holds no force, or if its axes are not the tool's x, y and z.</summary>
    public static ContactPlan? For(Tube tube) =>
        tube.Force is not null && tube.Axes >= 3
            && (tube.Space.RoleOf(0), tube.Space.RoleOf(1), tube.Space.RoleOf(2)) is (PoseRole.X, PoseRole.Y, PoseRole.Z)
            ? new(tube, time => Vec3.From(tube.At(time).Center))
            : null;

    /// <summary>For a tube whose tool is not known: as if it stood still, so that friction is still in the force.</summary>
    public static ContactPlan WithoutPath(Tube tube) => new(tube, _ => default);

    /// <summary>Each contact's times [s], its median force [N], and the direction in its middle.</summary>
    public IEnumerable<(double From, double To, double Force, Vec3 Direction)> Summary() => _contacts.Select(contact => (
        _times[contact.First], _times[contact.Last],
        UniformSeries.Median(_points[contact.First..(contact.Last + 1)].Select(point => point.Force).ToArray()),
        _points[(contact.First + contact.Last) / 2].Normal));

    /// <summary>The median half-width of the force's tube along the normals of the contacts [N]; 0 if there are none.</summary>
    public double UsualWidth()
    {
        double Along(int point) => Enumerable.Range(0, 3)
            .Sum(part => Math.Abs(_points[point].Normal[part]) * _force.WidthAt(point)[part]);
        double[] widths = [.. Enumerable.Range(0, _points.Length).Where(point => _points[point].Force > 0).Select(Along)];
        return widths.Length == 0 ? 0 : UniformSeries.Median(widths);
    }

    public IEnumerable<string> Sentences() => Contacts == 0
        ? ["No steady contact was found, so no force is kept. The tool gives way to any force that was not taught."]
        : Summary().Select(one => $"Contact from {Text.Brief(one.From)} to {Text.Brief(one.To)} s: {Text.Brief(one.Force)} N "
            + $"along ({string.Join(", ", Enumerable.Range(0, 3).Select(part => Part(one.Direction[part])))}).");

    private static string Part(double value) => Text.Inv($"{Math.Round(value, 2) + 0.0:0.00}");

    private List<(int First, int Last)> Runs(Func<int, bool> holds)
    {
        List<(int, int)> runs = [];
        for (int first = 0; first < _times.Length; first++)
        {
            int end = first;
            while (end < _times.Length && holds(end))
            {
                end++;
            }

            if (end > first && _times[end - 1] - _times[first] >= Shortest)
            {
                runs.Add((first, end - 1));
            }

            first = end;
        }

        return runs;
    }

    /// <summary>Whether in most of the run the force is firm, and over 1.5 standard deviations of the demonstrations.</summary>
    private bool IsAgreed((int First, int Last) run) => 2 * Enumerable.Range(run.First, run.Last - run.First + 1)
        .Count(point => _force.ForceAt(point).Length > Math.Max(_force.WidthAt(point).Length / 2, Firm)) > run.Last - run.First;

    private void FindNormals(int first, int last, Vec3[] normals)
    {
        List<int> sliding = [], pushing = [];
        for (int point = first; point <= last; point++)
        {
            (int from, int to) = Around(point, first, last);
            Vec3 chord = Path[to] - Path[from], force = default;
            for (int near = from; near <= to; near++)
            {
                force += _force.ForceAt(near);
            }

            chord = chord.Length > 2 * Still * (_times[to] - _times[from]) ? chord : Creeping(point);
            if (chord == default)
            {
                normals[point] = force.Normalized();
            }
            else if (Math.Abs(force.Normalized().Dot(chord.Normalized())) < MostFriction)
            {
                sliding.Add(point);
                normals[point] = force.Across(chord.Normalized()).Normalized();
            }
            else
            {
                pushing.Add(point);
            }
        }

        if (sliding.Count == 0)
        {
            DropFriction(first, last, pushing, normals);
            return;
        }

        // Before, between and after the strokes it is the same surface, unless the force there has another direction.
        foreach (int point in Enumerable.Range(first, last - first + 1).Except(sliding))
        {
            int after = Math.Min(~sliding.BinarySearch(point), sliding.Count - 1), before = Math.Max(after - 1, 0);
            Vec3 nearest = normals[point - sliding[before] < sliding[after] - point ? sliding[before] : sliding[after]];
            normals[point] = _force.ForceAt(point).Normalized().Dot(nearest) > 0.6 ? nearest : normals[point];
        }
    }

    /// <summary>The way that a slow tool makes round a point; zero if it stands, starts, stops or turns back there.</summary>
    private Vec3 Creeping(int point)
    {
        int PointAt(double time) =>
            Array.BinarySearch(_times, time) is int index && index < 0 ? Math.Min(~index, _times.Length - 1) : index;
        Vec3 before = Path[point] - Path[PointAt(_times[point] - CreepTime)];
        Vec3 after = Path[PointAt(_times[point] + CreepTime)] - Path[point];
        bool goesOn = before.Length > Creep && after.Length > Creep && before.Normalized().Dot(after.Normalized()) > MostFriction;
        return goesOn ? before + after : default;
    }

    /// <summary>At the ends of a push the tool stands with its friction on. Only a clearly larger force is a press.</summary>
    private void DropFriction(int first, int last, List<int> pushing, Vec3[] normals)
    {
        if (pushing.Count == 0 || (Path[pushing[^1]] - Path[pushing[0]]).Length < Approach / 2)
        {
            return;
        }

        double friction = UniformSeries.Median([.. pushing.Select(point => _force.ForceAt(point).Length)]);
        for (int point = first; point <= last; point++)
        {
            normals[point] = _force.ForceAt(point).Length > friction + LeastForce ? normals[point] : default;
        }
    }

    private (int From, int To) Around(int point, int first, int last)
    {
        int from = point, to = point;
        while (from > first && (from == point || _times[point] - _times[from] < Chord))
        {
            from--;
        }

        while (to < last && (to == point || _times[to] - _times[point] < Chord))
        {
            to++;
        }

        return (from, to);
    }

    private void Add(int first, int last, Vec3[] normals)
    {
        _contacts.Add((first, last));
        double Slid(int point) => (Path[point] - Path[first]).Across(normals[first]).Length;
        bool isStroke = Enumerable.Range(first, last - first + 1).Any(point => Slid(point) > Approach / 2);
        bool waits = false;
        for (int point = first; point <= last; point++)
        {
            int next = Math.Min(point + 1, last);
            waits |= 2 * point >= first + last || Slid(point) > Creep
                || (Path[next] - Path[point]).Across(normals[point]).Length > 2 * Still * (_times[next] - _times[point]);
            _points[point] = new(normals[point], _force.ForceAt(point).Dot(normals[point]), 0, Contacts, waits)
            {
                IsStroke = isStroke,
            };
        }

        Vec3 normal = normals[first];
        for (int point = first - 1; point >= 0 && _points[point].Contact == 0; point--)
        {
            Vec3 way = Path[first] - Path[point];
            if (way.Length > Approach && way.Normalized().Dot(normal) < -MostFriction)
            {
                throw new InputException(
                    $"At {Text.Brief(_times[first])} s the tool comes to a surface, but the taught force points away from it. "
                    + "The wrench must be the one that the tool exerts, in the tube's frame. If it has the other sign, learn "
                    + $"with {Param.WrenchIs:reaction}; if it is in the tool's frame, with {Param.WrenchIs:tool}.");
            }

            if (way.Dot(normal) > Approach || way.Length > 4 * Approach)
            {
                break;
            }

            _points[point] = new(normal, 0, way.Length, Contacts, false) { IsStroke = isStroke };
        }
    }
}
