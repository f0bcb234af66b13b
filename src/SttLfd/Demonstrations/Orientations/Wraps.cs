namespace SttLfd.Demonstrations;

/// <summary>
/// Finds the angles that wrap, at ±π or at 0 and 2π, though they were not declared: within a recording the value leaps by a whole
/// turn and goes on as before, or some recordings lie a whole turn from the others.
/// </summary>
internal static class Wraps
{
    /// <summary>The leap of a wrap is a turn, give or take this many ordinary steps and this fraction of a turn.</summary>
    private const double StepsAllowed = 3, Slack = 0.01;

    /// <summary>Recordings on opposite sides start and end a turn apart, give or take this fraction of one.</summary>
    private const double SideSlack = 0.1;

    private const double Degrees = 360;

    private const int Probes = 128;

    /// <summary>Marks those axes as angles in all the recordings, in place. Refuses an angle that wraps in degrees.</summary>
    public static void Declare(Demonstration[] all, List<string> warnings)
    {
        Space space = all[0].Space;
        List<int>? found = null;
        string? evidence = null;
        for (int axis = 0; axis < space.Count; axis++)
        {
            if (space[axis].Kind == AxisKind.Rotation || space[axis].Unit == "m" || !SpansHalfATurn(all, axis))
            {
                continue;
            }

            if (Evidence(all, axis, Degrees) is { } inDegrees)
            {
                throw new InputException(
                    $"{inDegrees}, so it is an angle in degrees, but it was read as radians. Add {Param.Degrees}.");
            }

            if (space[axis].Kind == AxisKind.Linear && Evidence(all, axis, Math.Tau) is { } text)
            {
                (found ??= []).Add(axis);
                evidence ??= text;
            }
        }

        if (found is not null)
        {
            Mark(all, found);
            warnings.Add($"{evidence}. Unwrapped {all[0].Quoted(found)}.");
        }
    }

    private static void Mark(Demonstration[] all, List<int> angles)
    {
        var space = new Space(all[0].Space.Axes.Select((axis, index) =>
            angles.Contains(index) ? axis with { Unit = "rad", Kind = AxisKind.Angle } : axis));
        for (int index = 0; index < all.Length; index++)
        {
            all[index] = all[index].WithColumns(space, all[index].CopyColumns()[..space.Count]);
        }
    }

    /// <summary>
    /// Whether there is a step of over half a turn, within a recording or from the first one's start to another's.
    /// </summary>
    private static bool SpansHalfATurn(Demonstration[] all, int axis)
    {
        foreach (Demonstration one in all)
        {
            if (!(Math.Abs(one.Values(axis)[0] - all[0].Values(axis)[0]) <= Math.PI)
                || DemonstrationColumns.LargestStep(one.Values(axis)) > Math.PI)
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>What shows that an axis wraps after this turn; null if nothing does.</summary>
    private static string? Evidence(Demonstration[] all, int axis, double turn)
    {
        Space space = all[0].Space;
        double[][] series = Array.ConvertAll(all, one => Probed(one.Values(axis)));
        bool named = space[axis].IsTurn();
        if (series.Any(values => values.Length == 0) || !(named || series.All(values => IsWithinATurn(values, turn)))
            || (!named && space.RoleOf(axis) is PoseRole.X or PoseRole.Y or PoseRole.Z))
        {
            return null;
        }

        foreach (Demonstration one in all)
        {
            if (FirstWrap(one.Values(axis), turn) is > 0 and int sample)
            {
                return $"{one.Name}: '{space[axis].Name}' wraps to {Text.Brief(one.Values(axis)[sample])} at {one.Place(sample)}";
            }
        }

        bool Apart(Index end) => series.Select(values => values[end]).Order().ToArray() is var sorted
            && sorted.Zip(sorted[1..]).Any(pair => Math.Abs(pair.Second - pair.First - turn) < SideSlack * turn);
        return (named || turn != Degrees) && Apart(0) && Apart(^1)
            ? $"'{space[axis].Name}' starts at {Text.Brief(series.Min(values => values[0]))} in one recording and at "
                + $"{Text.Brief(series.Max(values => values[0]))} in another, which is a turn further"
            : null;
    }

    /// <summary>Some of the values from the first to the last, less any that are missing.</summary>
    private static double[] Probed(ReadOnlySpan<double> values)
    {
        double[] some = new double[Probes];
        for (int probe = 0; probe < Probes; probe++)
        {
            some[probe] = values[DemonstrationColumns.Probe(probe, Probes, values.Length)];
        }

        return Array.FindAll(some, double.IsFinite);
    }

    /// <summary>
    /// Whether nearly all values lie within half a turn of zero, or from zero to a turn. Counts and codes do not.
    /// </summary>
    private static bool IsWithinATurn(double[] values, double turn)
    {
        bool Within(double middle) => values.Count(value => Math.Abs(value - middle) <= 0.502 * turn) >= 0.95 * values.Length;
        return (Within(0) || Within(turn / 2)) && (turn == Degrees || !values.All(double.IsInteger));
    }

    /// <summary>
    /// The first sample after a wrap; 0 if there is none, or if the values are not smooth around the circle either.
    /// </summary>
    private static int FirstWrap(ReadOnlySpan<double> values, double turn)
    {
        var leaps = new List<(int Sample, double Left)>();
        double last = double.NaN, largest = 0, sum = 0;
        for (int sample = 0; sample < values.Length; sample++)
        {
            double step = Math.Abs(values[sample] - last);
            last = double.IsFinite(values[sample]) ? values[sample] : last;
            if (Math.Abs(step - turn) < turn / 4)
            {
                leaps.Add((sample, Math.Abs(step - turn)));
            }
            else if (step < turn / 4)
            {
                largest = Math.Max(largest, step);
            }

            sum += double.IsFinite(step) ? Math.Min(turn / 2, Math.Min(step, Math.Abs(step - turn))) : 0;
        }

        return sum < 0.1 * turn * values.Length
            ? leaps.Find(leap => leap.Left <= StepsAllowed * largest + Slack * turn).Sample : 0;
    }
}
