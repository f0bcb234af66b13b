using System.Text.Json;
using SttLfd.Formats.Bags;
using SttLfd.Formats.Ros;
using SttLfd.Ros2.Dds;
using SttLfd.Ros2.Messages;
using SttLfd.Tubes;

namespace SttLfd.Ros2;

/// <summary>A tube's centre as a trajectory_msgs/msg/JointTrajectory. It begins and ends at rest, as ros2_control asks.</summary>
internal sealed class JointTrajectory
{
    private const int MostPoints = 1_000_000;
    private readonly ImmutableArray<string> _joints;
    private readonly List<(long Time, double[] Position, double[] Velocity, double[] Acceleration)> _points = [];

    /// <param name="tube">Its axes are joints.</param>
    /// <param name="joints">The name of each axis.</param>
    /// <param name="rate">The least number of points in a second.</param>
    /// <param name="leadIn">The time of the first point [s], which the robot's controller has for getting there.</param>
    public JointTrajectory(Tube tube, ImmutableArray<string> joints, double rate, double leadIn)
    {
        double steps = Math.Max(1, Math.Ceiling(tube.Duration * Require.Positive(rate, $"The rate ({Param.Rate})")));
        string? fault = null;
        if (tube.MeanRotation is not null)
        {
            fault = "This tube holds an orientation, but a JointTrajectory needs joints. " +
                "Tune it for an arm, and export the controller.";
        }
        else if (steps > MostPoints)
        {
            fault = Text.Inv($"That would be {steps:G3} points, and the limit is {MostPoints:N0}. Lower {Param.Rate}.");
        }
        else if (Require.NotNegative(leadIn, $"The lead-in ({Param.LeadInTime})") + tube.Duration >= int.MaxValue)
        {
            fault = $"The lead-in ({Param.LeadInTime}) is in seconds.";
        }

        _joints = fault is null ? joints : throw new InputException(fault);
        for (int step = 0; step <= steps; step++)
        {
            double time = tube.Duration * (step / steps);
            TubePoint point = tube.At(time);
            double[]? still = step == 0 || step == steps ? new double[tube.Axes] : null;
            _points.Add(
                (RealTime.Nanoseconds(leadIn + time), point.Center, still ?? point.Velocity, still ?? point.Acceleration));
        }
    }

    public int Points => _points.Count;

    public (double Position, double Velocity, double Acceleration) this[int point, int axis] =>
        (_points[point].Position[axis], _points[point].Velocity[axis], _points[point].Acceleration[axis]);

    /// <summary>As the ros2 command line takes a message.</summary>
    public void WriteYaml(TextWriter writer)
    {
        static string List(double[] values) => $"[{string.Join(", ", values.Select(YamlNumber))}]";
        static string Quoted(string name) =>
            $"\"{JsonEncodedText.Encode(name, System.Text.Encodings.Web.JavaScriptEncoder.UnsafeRelaxedJsonEscaping)}\"";
        writer.WriteLine($"joint_names: [{string.Join(", ", _joints.Select(Quoted))}]");
        writer.WriteLine("points:");
        foreach ((long time, double[] position, double[] velocity, double[] acceleration) in _points)
        {
            writer.WriteLine($"- positions: {List(position)}");
            writer.WriteLine($"  velocities: {List(velocity)}");
            writer.WriteLine($"  accelerations: {List(acceleration)}");
            writer.WriteLine(Text.Inv($"  time_from_start: {{sec: {time / 1_000_000_000}, nanosec: {time % 1_000_000_000}}}"));
        }
    }

    /// <summary>As a bag of one message, whose stamp of 0 means "begin now".</summary>
    public void WriteMcap(Stream stream, string topic)
    {
        CdrWriter writer = new CdrWriter().Begin().Header(0, "").Sequence(_joints.AsSpan()).Integer(_points.Count);
        foreach ((long time, double[] position, double[] velocity, double[] acceleration) in _points)
        {
            writer.Sequence(position).Sequence(velocity).Sequence(acceleration).Integer(0).Time(time);
        }

        RosType type = RosType.JointTrajectory;
        McapWriter.Write(stream, [new(RosNames.Topic(topic), type.Name, type.Hash)], [new(0, 1, 1, writer.Bytes.ToArray())]);
    }

    /// <summary>YAML 1.1 reads a number as a float only if it has a point, and ROS 2 refuses an integer for a float.</summary>
    private static string YamlNumber(double value)
    {
        string[] parts = Text.Exact(value).Split('E');
        return parts[0] + (parts[0].Contains('.') ? "" : ".0") + (parts.Length > 1 ? "e" + parts[1] : "");
    }
}
