using SttLfd.Demonstrations;
using SttLfd.Numerics;
using SttLfd.Robots;

namespace SttLfd.Tubes;

/// <summary>
/// Matches a tube's axes to a robot's joints: by what their names say, and by order only where they say nothing. Tuning does that
/// once. A tuned controller is never matched anew, so that it always commands what it did.
/// </summary>
internal static class TubeAxes
{
    /// <summary>The tube as tuning takes it: with its axes in the order of the robot's joints, and wrapping as they do.</summary>
    public static Tube InOrderOf(this Tube tube, Robot robot, ICollection<string>? warnings = null)
    {
        Tube ordered = Reordered(tube, OrderOf(tube.Space, robot, warnings));
        ordered.RequireStepsOf(robot);
        return robot.Chain is null ? ordered : JointTurns.Fit(ordered, robot, warnings);
    }

    /// <summary>For each of the robot's joints, the index of the axis that tuning gives it.</summary>
    public static int[] OrderOf(Space space, Robot robot, ICollection<string>? warnings = null)
    {
        RequireCount(space, robot, warnings);
        if (robot.IsBase)
        {
            NonPositionAxes.RequireNone(space, robot);
        }

        if (robot.Chain is not { } chain)
        {
            return [.. Enumerable.Range(0, space.Count)];
        }

        int[] match = JointNames.Match([.. space.Names], [.. chain.JointNames]), order = Completed(match, space, chain);
        if (NonJointAxes.Objection(new Space(order.Select(axis => space[axis])), chain) is { } objection)
        {
            throw new InputException(objection);
        }

        if (!IsUnchanged(order))
        {
            warnings?.Add("The tube's axes were matched to the joints by name. States and commands are in the robot's order "
                + $"({Listed(chain.JointNames)}).");
        }
        else if (match.Contains(-1) && JointNames.NumberedOutOfOrder([.. space.Names]))
        {
            warnings?.Add(
                $"The tube's axes ({Listed(space.Names)}) were matched to the joints ({Listed(chain.JointNames)}) by order, " +
                $"though their numbers do not rise. If that is wrong, put them in order with {Param.Columns} when learning.");
        }

        return order;
    }

    /// <summary>The tube of a tuned controller. Only a joint's exact name can move an axis.</summary>
    public static Tube AsTunedFor(this Tube tube, Robot robot)
    {
        Tube ordered = Reordered(tube, TunedOrderOf(tube.Space, robot));
        ordered.RequireStepsOf(robot);
        return ordered;
    }

    /// <summary>The order of <see cref="AsTunedFor"/>.</summary>
    public static int[] TunedOrderOf(Space space, Robot robot)
    {
        RequireCount(space, robot, null);
        return robot.Chain is { } chain
            ? Completed(JointNames.Exact([.. space.Names], [.. chain.JointNames]), space, chain)
            : [.. Enumerable.Range(0, space.Count)];
    }

    /// <summary>Where a tuned controller's axes drive other joints than their names say, a sentence; else null.</summary>
    public static string? Contradiction(Space space, Chain chain)
    {
        int[] match = JointNames.Match([.. space.Names], [.. chain.JointNames]);
        return match.Where((axis, joint) => axis >= 0 && axis != joint).Any()
            ? $"The axes {Listed(space.Names)} drive the joints {Listed(chain.JointNames)} in this order, against their names. "
                + "Tune again."
            : NonJointAxes.Objection(space, chain);
    }

    /// <summary>
    /// Refuses a control rate at which the whole motion would pass in a step or two, and so seem never to leave its tube.
    /// </summary>
    public static void RequireStepsOf(this Tube tube, Robot robot)
    {
        if (tube.Duration * robot.ControlRate < 5)
        {
            throw new InputException(
                $"The tube lasts {Text.Brief(tube.Duration)} s, under five periods at {Text.Brief(robot.ControlRate)} Hz. " +
                $"{Param.ControlRate} is in Hz; check it, and the unit of the recordings' time.");
        }
    }

    private static string Listed(IEnumerable<string> names) => string.Join(", ", names);

    private static bool IsUnchanged(int[] order) => order.SequenceEqual(Enumerable.Range(0, order.Length));

    /// <summary>Where names place only some of the joints, the order must agree with them.</summary>
    private static int[] Completed(int[] match, Space space, Chain chain)
    {
        if (!match.Contains(-1))
        {
            return match;
        }

        if (!match.Where((axis, joint) => axis >= 0 && axis != joint).Any())
        {
            return [.. Enumerable.Range(0, space.Count)];
        }

        throw new InputException(
            $"Only some of the tube's axes ({Listed(space.Names)}) are named like the joints of '{chain.Name}' " +
            $"({Listed(chain.JointNames)}), and not in their order. Learn from the joints' own axes, in order, " +
            $"with {Param.Columns}.");
    }

    private static void RequireCount(Space space, Robot robot, ICollection<string>? warnings)
    {
        string axes = Listed(space.Names), has = $"The tube has {Text.Count(space.Count, "axis", "axes")} ({axes})";
        if (robot.Task != TaskKind.Joints || (robot.Chain is not null && space.CountOf(AxisKind.Rotation) > 0))
        {
            throw new InputException(
                $"The tube holds a tool's position or pose ({axes}), but joint positions of '{robot.Name}' are needed here.");
        }

        if (space.Count != robot.Axes && robot.IsBase)
        {
            throw new InputException($"{has}, but the base '{robot.Name}' follows " +
                $"{(robot.Axes == 2 ? "x and y" : "x, y and a heading")}. Learn from those with {Param.Columns}.");
        }

        if (space.Count != robot.Axes)
        {
            string[] joints = [.. robot.Chain?.JointNames ?? []];
            int[] match = joints.Length > 0 ? JointNames.Match([.. space.Names], joints) : [-1];
            string remedy = !match.Contains(-1)
                ? $"Learn from those with {Param.Columns.Is(string.Join(',', match.Select(axis => space[axis].Name)))}, "
                    + $"or make the others channels with {Param.Channels}."
                : $"Learn from the matching axes with {Param.Columns}, or choose another {Param.Tip}."
                    + (space.Count == 3 && joints.Length > 0 ? " If they are the tool's x, y and z, say "
                    + $"{Param.Task:position}." : "");
            throw new InputException($"{has}, but the robot '{robot.Name}' has {Text.Count(robot.Axes, "joint")}" +
                $"{(joints.Length > 0 ? $" ({Listed(joints)})" : "")}. {remedy}");
        }

        if (robot.IsBase)
        {
            PoseAxes.RequireBase(space, warnings);
        }
    }

    private static Tube Reordered(Tube tube, int[] order)
    {
        if (IsUnchanged(order))
        {
            return tube;
        }

        T[] Rows<T>(ReadOnlySpan<T> rows)
        {
            var result = new T[rows.Length];
            for (int index = 0; index < rows.Length; index++)
            {
                result[index] = rows[index - index % order.Length + order[index % order.Length]];
            }

            return result;
        }

        Spline Curve(Spline spline) => new(
            spline.Knots.ToArray(), Rows(spline.Values), Rows(spline.Slopes),
            spline.Curvatures.IsEmpty ? null : Rows(spline.Curvatures));
        TubeOrigin origin = tube.Origin.WithPreviews(values => [.. Rows(values.AsSpan())]) with
        {
            SensorNoise = [.. Rows(tube.Origin.SensorNoise.AsSpan())],
        };
        return new Tube(
            new Space(Rows(tube.Space.Axes.AsSpan())), Curve(tube.Center), Curve(tube.Sigma),
            Rows(tube.Lambda.AsSpan()), tube.Timing, origin, tube.Channels, tube.MeanRotation);
    }
}
