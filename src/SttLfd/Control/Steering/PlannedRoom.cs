using SttLfd.Robots;

namespace SttLfd.Control;

/// <summary>
/// How much room a controller's planned path has in its scene, at even phases. It tells where a path near that one needs a
/// look, and judges a pose of it there. It is a workspace for one thread, and nothing allocates after it is made.
/// </summary>
internal sealed class PlannedRoom
{
    /// <summary>The last sample. Sample i is at the phase i over this.</summary>
    public const int Last = 256;

    private readonly ArmClearance _arm;
    private readonly double _margin;
    private readonly double[] _distances = new double[Last + 1], _strides = new double[Last + 1];

    public PlannedRoom(ControllerSpec spec)
    {
        _arm = new ArmClearance(RobotShapes.WithLikelyHand(spec.Robot));
        _margin = SteeringMargins.For(spec.Robot).Least;
        double[] before = new double[_arm.Axes], position = new double[_arm.Axes];
        spec.JointTube.Center.Evaluate(0, before);
        for (int sample = 0; sample <= Last; sample++)
        {
            spec.JointTube.Center.Evaluate((double)sample / Last, position);
            _arm.SetPose(position);
            _distances[sample] = _arm.ToScene(movingOnly: true).Distance;
            _strides[sample] = Enumerable.Range(0, _arm.Shapes.Length).Max(shape => Enumerable.Range(0, _arm.Axes)
                .Sum(joint => Math.Abs(position[joint] - before[joint]) * _arm.Lever(shape, joint)));
            position.CopyTo(before, 0);
        }
    }

    /// <summary>The plan's distance from the scene, beyond what must be kept [m].</summary>
    public double RoomAt(int sample) => _distances[sample] - Needed(sample);

    /// <summary>The same for another pose at that sample.</summary>
    public double RoomAt(int sample, ReadOnlySpan<double> position)
    {
        _arm.SetPose(position);
        return _arm.ToScene(movingOnly: true).Distance - Needed(sample);
    }

    /// <summary>How far any point of the robot moves along the plan, from the sample before [m].</summary>
    public double StrideTo(int sample) => _strides[sample];

    /// <summary>A margin for the tracking error, but no more than half of what the plan itself has.</summary>
    private double Needed(int sample) => Math.Clamp(_distances[sample] / 2, 0, _margin);
}
