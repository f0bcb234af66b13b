using SttLfd.Demonstrations;
using SttLfd.Numerics;

namespace SttLfd.Tubes;

/// <summary>Brings a recorded run into a tube's axes, with the same repairs as a demonstration gets.</summary>
internal static class RunAxes
{
    /// <summary>What the names of a simulated run's trace and of a sampled tube add to an axis's name.</summary>
    private static readonly string[] Suffixes = ["", ".position", ".center"];

    public static Demonstration Of(Tube tube, Demonstration run, QuaternionOrder order, List<string> warnings)
    {
        RequireSameFrames(tube.Origin.Frames, run);
        string[] names = [.. run.Space.Names];
        run = run.WithChannels(tube.ChannelNames.Select(channel => ChannelWatch.IndexIn(names, channel))
            .Where(column => column >= 0).Select(column => names[column]));
        run = run.WithChannels((tube.Force?.Columns ?? []).Intersect(run.Space.Names));
        run = Stamps.Repair(Stamps.Completed(run, warnings), warnings);
        run = tube.MeanRotation is { } mean
            ? PastHalfTurn(tube, AsPose(tube.Space, mean, run, order, warnings))
            : AsPlain(tube, run, order, warnings);
        run = Gaps.Bridge(Angles.Unwrap(run, tube.At(0).Center), warnings);
        Jumps.InTime(run, ColumnStatistics.Of([run], new ParallelLoop(1, default)), warnings);
        return run;
    }

    /// <summary>The same numbers in another frame, or of another point, are another motion.</summary>
    private static void RequireSameFrames(PoseFrames taught, Demonstration run)
    {
        static bool Differ(string? one, string? other) =>
            one is not null && other is not null && !FrameNames.AreAlike(one, other);
        string? fault = null;
        if (Differ(taught.Parent, run.Frames.Parent))
        {
            fault = $"in the frame '{run.Frames.Parent}', but the tube in '{taught.Parent}'";
        }
        else if (Differ(taught.Tool, run.Frames.Tool))
        {
            fault = $"of the frame '{run.Frames.Tool}', but the tube of '{taught.Tool}'";
        }

        if (fault is not null)
        {
            throw new InputException(
                $"{run.Name} is {fault}. Choose the same pose with {Param.Signal}. If the two names mean one "
                + $"frame, monitor the CSV file that {Verb.Convert} writes, which names none.");
        }
    }

    private static Demonstration AsPlain(Tube tube, Demonstration run, QuaternionOrder order, List<string> warnings)
    {
        string[] wanted = [.. tube.Space.Names], given = [.. run.Space.Names];
        run = In(tube.Space, run, ByName(wanted, given) ?? ByOrder(wanted, given, run.Name, warnings));

        // A quaternion that was learned as four plain numbers has one sign in the tube, and the run must take it. Four axes that
        // merely have unit length may be joints, whose signs matter.
        foreach (QuaternionAxes axes in QuaternionAxes.Find(run, order).Where(axes => axes.Known))
        {
            double[] start = [.. axes.Wxyz.Select(axis => tube.Center.Values[axis])];
            run = new Orientations(run, axes, keepOdd: true).Continuous(new Rotation(start[0], start[1], start[2], start[3]));
        }

        return Poses.WithoutLeaps(run, order, tube.At(0).Center, warnings);
    }

    private static Demonstration AsPose(
        Space space, Rotation mean, Demonstration run, QuaternionOrder order, List<string> warnings)
    {
        string[] wanted = [.. space.Names], given = [.. run.Space.Names];
        if (OrientationAxes.Find([run], order) is [OrientationAxes orientation])
        {
            run = new Orientations(run, orientation, keepOdd: true).Tangent(mean);
            wanted = wanted[..^3];
            given = [.. run.Space.Names.SkipLast(3)];
            int[] others = ByName(wanted, given) ?? ByOrder(wanted, given, run.Name, warnings);
            return In(space, run, [.. others, .. Enumerable.Range(given.Length, 3)]);
        }

        // A robot's own rx, ry and rz are measured from its base. Only ours, known by kind or suffix, are from the tube's mean.
        bool IsOurs(int column, int axis) => run.Space[column].Kind == AxisKind.Rotation || given[column] != wanted[axis];
        return ByName(wanted, given) is { } columns
            && Enumerable.Range(space.Count - 3, 3).All(axis => IsOurs(columns[axis], axis))
            ? In(space, run, columns)
            : throw new InputException(
                $"The tube holds an orientation, but the names in {run.Name} do not show one, or in what form. "
                + (given.Contains(wanted[^1])
                    ? $"Its {string.Join(", ", wanted[^3..])} cannot stand in, as the tube's are measured from its own mean "
                        + $"rotation. Say what they are: {Param.Orientation:rotvec}, as on a UR robot, "
                        + $"or {Param.Orientation:rpy}."
                    : $"Choose it with {Param.Columns}, or give its order with {Param.Quaternion:xyzw} or "
                        + $"{Param.Quaternion:wxyz}."));
    }

    /// <summary>A tube that was turned with its objects may go on past π from its mean, and then the run's axes do too.</summary>
    private static Demonstration PastHalfTurn(Tube tube, Demonstration run)
    {
        const double NearHalfTurn = 3;
        int[] axes = [.. Enumerable.Range(tube.Axes - 3, 3)];
        Vec3 TurnAt(double time) => Vec3.From(tube.At(time).Center.AsSpan(axes[0]));
        return tube.Objects is not null && UniformSeries.Even(0, tube.Duration, 500).Any(at => TurnAt(at).Length > NearHalfTurn)
            ? VectorFlips.Continuous([run], axes, TurnAt(0))[0]
            : run;
    }

    private static Demonstration In(Space space, Demonstration run, int[] columns) =>
        run.WithColumns(space, [.. columns.Select(axis => run.Values(axis).ToArray())]);

    private static int[]? ByName(string[] wanted, string[] given) => Suffixes
        .Select(suffix => Array.ConvertAll(wanted, name => Array.IndexOf(given, name + suffix)))
        .FirstOrDefault(axes => !axes.Contains(-1));

    /// <summary>Order is trusted only where no name says otherwise.</summary>
    private static int[] ByOrder(string[] wanted, string[] given, string run, List<string> warnings)
    {
        string names = $"{run} has the axes {string.Join(", ", given)}, but the tube has {string.Join(", ", wanted)}.";
        int[] match = JointNames.Match(given, wanted, byNumber: false);
        if (given.Length == wanted.Length && !match.Contains(-1))
        {
            warnings.Add(names + " They were matched by what their names share.");
            return match;
        }

        if (given.Length != wanted.Length || match.Where((column, axis) => column >= 0 && column != axis).Any())
        {
            throw new InputException(names + $" Choose the same ones with {Param.Signal} or {Param.Columns}.");
        }

        warnings.Add(names + " They were matched in this order.");
        return [.. Enumerable.Range(0, wanted.Length)];
    }
}
