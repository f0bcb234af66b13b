using SttLfd.Demonstrations;
using SttLfd.Numerics;
using SttLfd.Robots;
using SttLfd.Tubes;

namespace SttLfd.Learning;

/// <summary>Splits a recording into the poses of its objects and the motion of the tool.</summary>
internal static class ObjectColumns
{
    /// <summary>An object's place is the median of its first few readings, before the robot can have moved it.</summary>
    private const int Readings = 5;

    /// <summary>The names of a pose's seven columns.</summary>
    public static ImmutableArray<string> Parts { get; } = ["x", "y", "z", "qx", "qy", "qz", "qw"];

    /// <summary>The recording without the objects' columns.</summary>
    public static Demonstration Motion(Demonstration recording, ImmutableArray<TaughtObject> objects)
    {
        foreach (TaughtObject one in objects)
        {
            if (recording.Space.Names.Any(name => PartOf(name, one.Name) is not null) != one.Pose.IsEmpty)
            {
                throw new InputException(one.Pose.IsEmpty
                    ? $"{recording.Name} has no columns {one.Name}.x and {one.Name}.y among "
                        + $"{string.Join(", ", recording.Space.Names)}. Say where the object stood with "
                        + $"{Param.Object.Is($"{one.Name}=X,Y,Z")}, "
                        + $"or name its signal with {Param.Object.Is($"{one.Name}=SIGNAL")}."
                    : $"{recording.Name} has columns for '{one.Name}', and its pose is given too. Give "
                        + $"{Param.Object.Is(one.Name)} alone.");
            }
        }

        int[] kept = [.. Enumerable.Range(0, recording.Space.Count)
            .Where(axis => objects.All(one => PartOf(recording.Space[axis].Name, one.Name) is null))];
        return recording.WithColumns(
            new Space(kept.Select(axis => recording.Space[axis])), [.. kept.Select(axis => recording.Values(axis).ToArray())]);
    }

    /// <summary>Where an object stood when a recording began; null if it has no valid reading.</summary>
    public static Pose? PoseIn(Demonstration recording, TaughtObject taught, MotionSpace space)
    {
        if (!taught.Pose.IsEmpty)
        {
            return space.PoseOf(taught.Pose.AsSpan(), Rotation.Identity) ?? throw new InputException(space.NoPose(taught.Name));
        }

        string?[] parts = [.. recording.Space.Names.Select(name => PartOf(name, taught.Name))];
        string[] place = space.Places == 3 ? ["x", "y", "z"] : ["x", space.IsUpright ? "z" : "y"];
        string[] quaternion = [.. Parts[3..]];
        bool turned = quaternion.Any(parts.Contains);
        string[] wanted = [.. place, .. turned ? quaternion : []];
        if (wanted.FirstOrDefault(part => !parts.Contains(part)) is { } missing)
        {
            throw new InputException($"{recording.Name} has no column {taught.Name}.{missing}, which the object's pose needs.");
        }

        Pose? At(int sample)
        {
            double Value(string part) => Array.IndexOf(parts, part) is >= 0 and int axis ? recording.Values(axis)[sample] : 0;
            double half = Value("yaw") / 2;
            double[] turn = turned ? [.. quaternion.Select(Value)] : [0, 0, Math.Sin(half), Math.Cos(half)];
            return space.PoseOf([Value("x"), Value("y"), Value("z"), .. turn], Rotation.Identity);
        }

        Pose[] first = [.. Enumerable.Range(0, recording.Samples).Select(At).OfType<Pose>().Take(Readings)];
        return first.Length == 0 ? null : first.MinBy(pose => first.Sum(other => (other.Position - pose.Position).Length));
    }

    /// <summary>A recording of an arm's joints as one of its tool's pose.</summary>
    public static Demonstration ToolOf(Demonstration joints, Robot robot, List<string> warnings)
    {
        if (joints.Space.Count != robot.Axes || QuaternionAxes.Find(joints, QuaternionOrder.FromNames).Exists(axes => axes.Known)
            || NonJointAxes.Objection(joints.Space, robot.Chain!) is not null)
        {
            throw new InputException(
                $"{Param.Robot} is for recordings of its {robot.Axes} joints, but {joints.Name} has "
                + $"{string.Join(", ", joints.Space.Names)}. Choose the joints with {Param.Columns}, "
                + $"or leave {Param.Robot} out.");
        }

        int[] order = TubeAxes.OrderOf(joints.Space, robot, warnings);
        var arm = new ChainKinematics(robot.Chain!);
        double[] position = new double[order.Length];
        return WithPoses(joints, Parts[..3].Select(name => new Axis(name, "m")), sample =>
        {
            for (int joint = 0; joint < order.Length; joint++)
            {
                position[joint] = joints.Values(order[joint])[sample];
            }

            arm.SetPose(position);
            Frame tool = arm.Tip * robot.ToolFrame;
            return new Pose(tool.Origin, Rotation.FromMatrix(tool.Axes));
        }).WithFrames(PoseFrames.Unstated);
    }

    /// <summary>A recording whose motion is a pose at each sample, in these three axes and a quaternion.</summary>
    public static Demonstration WithPoses(Demonstration recording, IEnumerable<Axis> place, Func<int, Pose> poseAt)
    {
        double[][] columns = [.. Parts.Select(_ => new double[recording.Samples])];
        for (int sample = 0; sample < recording.Samples; sample++)
        {
            double[] row = poseAt(sample).Numbers();
            for (int column = 0; column < row.Length; column++)
            {
                columns[column][sample] = row[column];
            }
        }

        return recording.WithColumns(new Space([.. place, .. Parts[3..].Select(name => new Axis(name))]), columns);
    }

    /// <summary>Which number of an object's pose a column holds, such as "x" for "cup.x" or "Cup_X"; null if none.</summary>
    private static string? PartOf(string column, string name)
    {
        if (column.Length <= name.Length || !column.StartsWith(name, StringComparison.OrdinalIgnoreCase)
            || char.IsLetterOrDigit(column[name.Length]))
        {
            return null;
        }

        return Text.Words(column[name.Length..]).SkipWhile(word => word == "pose").ToArray() switch
        {
            ["yaw" or "theta" or "heading"] => "yaw",
            [string part] when Parts.Contains(part) => part,
            ["position" or "pos", "x" or "y" or "z"] words => words[1],
            ["orientation" or "quat" or "q", "x" or "y" or "z" or "w"] words => "q" + words[1],
            _ => null,
        };
    }
}
