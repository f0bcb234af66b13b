using SttLfd.Demonstrations;
using SttLfd.Numerics;
using SttLfd.Tubes;

namespace SttLfd.Learning;

/// <summary>One clean demonstration as the path of a tool among objects.</summary>
internal sealed class ToolPath
{
    /// <summary>
    /// The length of the path counts a step only once it is this fraction of its size, so that noise adds none.
    /// </summary>
    private const double LeastStep = 0.01;

    private readonly MotionSpace _space;

    /// <param name="recording">The motion.</param>
    /// <param name="space">What its axes hold.</param>
    /// <param name="objects">Where each object stood at its start.</param>
    /// <param name="gripper">The channel that switches, if any does.</param>
    public ToolPath(Demonstration recording, MotionSpace space, Pose[] objects, Switches? gripper)
    {
        Recording = recording;
        _space = space;
        Objects = objects;
        Switches = gripper?.In(recording.Channel(gripper.Channel)) ?? [];
        Points = [.. Enumerable.Range(0, recording.Samples).Select(sample => space.PointOf(Row(sample)))];
        double Range(int axis) => Points.Max(point => point[axis]) - Points.Min(point => point[axis]);
        Size = new Vec3(Range(0), Range(1), Range(2)).Length;
        Lengths = new double[Points.Length];
        for (int sample = 1, counted = 0; sample < Points.Length; sample++)
        {
            double step = (Points[sample] - Points[counted]).Length;
            Lengths[sample] = Math.Max(Lengths[counted] + step, Lengths[sample - 1]);
            counted = step > LeastStep * Size ? sample : counted;
        }
    }

    public Demonstration Recording { get; }

    public Pose[] Objects { get; }

    public List<Switch> Switches { get; }

    public Vec3[] Points { get; }

    /// <summary>The length of the path up to each sample.</summary>
    public double[] Lengths { get; }

    /// <summary>The diagonal of the box that holds the path.</summary>
    public double Size { get; }

    public int Last => Points.Length - 1;

    public double[] Row(int sample) =>
        [.. Enumerable.Range(0, Recording.Space.Count).Select(axis => Recording.Values(axis)[sample])];

    public Rotation OrientationAt(int sample) => _space.OrientationOf(Row(sample));

    /// <summary>An object's pose, or for <see cref="Visit.Fixed"/> that of the world.</summary>
    public Pose PoseOf(int owner) => owner == Visit.Fixed ? new Pose(default, Rotation.Identity) : Objects[owner];

    /// <summary>The sample that lies a length further along the path, or back along it.</summary>
    public int Along(int sample, double length)
    {
        int found = Array.BinarySearch(Lengths, Lengths[sample] + length);
        return length == 0 ? sample : Math.Min(found < 0 ? ~found : found, Last);
    }

    /// <summary>The stretches in which the tool is about as near to an object as it ever comes, the nearest first.</summary>
    public List<(int Arrive, int Leave)> Touches(int owner)
    {
        double[] distances = Array.ConvertAll(Points, point => (point - Objects[owner].Position).Length);
        double near = 1.2 * distances.Min() + 0.02 * Size, gone = near + 0.15 * Size;
        List<(int Arrive, int Leave)> touches = [];
        bool away = true;
        for (int sample = 0; sample < distances.Length; sample++)
        {
            if (distances[sample] <= near)
            {
                if (away)
                {
                    touches.Add((sample, sample));
                }

                touches[^1] = (touches[^1].Arrive, sample);
            }

            away = distances[sample] > (away ? near : gone);
        }

        return [.. touches.OrderBy(touch => distances[touch.Arrive..(touch.Leave + 1)].Min())];
    }
}
