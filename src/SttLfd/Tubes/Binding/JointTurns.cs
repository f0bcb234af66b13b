using SttLfd.Demonstrations;
using SttLfd.Numerics;
using SttLfd.Robots;

namespace SttLfd.Tubes;

/// <summary>Gives a tube of the joints what the description says of whole turns.</summary>
internal static class JointTurns
{
    /// <summary>
    /// The axis of a continuous joint wraps. An axis that wraps, on a joint with ends, is moved by the fewest whole turns that
    /// bring it between them.
    /// </summary>
    /// <param name="tube">In the order of the joints.</param>
    /// <param name="robot">An arm with a description.</param>
    /// <param name="warnings">Receives a line for each axis that was moved.</param>
    public static Tube Fit(Tube tube, Robot robot, ICollection<string>? warnings)
    {
        ImmutableArray<Joint> joints = robot.Chain!.Joints;
        var space = new Space(tube.Space.Axes.Zip(joints, (axis, joint) =>
            robot.Links?.Continuous.Contains(joint.Name) == true ? axis with { Unit = "rad", Kind = AxisKind.Angle } : axis));
        double[] shifts =
            [.. joints.Select((joint, axis) => space[axis].Kind == AxisKind.Angle ? ShiftInto(joint, tube, axis) : 0)];
        if (space.Axes.SequenceEqual(tube.Space.Axes) && shifts.All(shift => shift == 0))
        {
            return tube;
        }

        foreach ((int axis, double shift) in shifts.Index().Where(moved => moved.Item != 0))
        {
            warnings?.Add($"'{space[axis].Name}' was moved by {Text.Brief(shift)} rad, in whole turns, to lie within the "
                + $"limits of '{joints[axis].Name}'.");
        }

        ImmutableArray<float> Shifted(ImmutableArray<float> rows) =>
            [.. rows.Select((value, index) => (float)(value + shifts[index % shifts.Length]))];
        var center = new Spline(
            tube.Center.Knots.ToArray(),
            [.. tube.Center.Values.ToArray().Select((value, index) => value + shifts[index % shifts.Length])],
            tube.Center.Slopes.ToArray(), tube.Center.Curvatures.ToArray());
        TubeOrigin origin = tube.Origin.WithPreviews(Shifted);
        return new Tube(space, center, tube.Sigma, tube.Lambda, tube.Timing, origin, tube.Channels, tube.MeanRotation);
    }

    /// <summary>0 if the centre is within the limits already, or if no number of turns brings it there [rad].</summary>
    private static double ShiftInto(Joint joint, Tube tube, int axis)
    {
        (double low, double high) = tube.Center.Bounds(axis, 0, 0, 1);
        double fewest = Math.Ceiling((joint.Lower - low) / Math.Tau), most = Math.Floor((joint.Upper - high) / Math.Tau);
        return joint.Kind == JointKind.Revolute && fewest <= most ? Math.Tau * Math.Clamp(0, fewest, most) : 0;
    }
}
