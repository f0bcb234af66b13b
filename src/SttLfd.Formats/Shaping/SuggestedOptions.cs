using SttLfd.Demonstrations;
using SttLfd.Formats.Model;

namespace SttLfd.Formats.Shaping;

/// <summary>
/// Options that would probably read a recording better. They are too uncertain to apply by default, so only <c>stt inspect</c>
/// does.
/// </summary>
internal static class SuggestedOptions
{
    /// <summary>A speed may differ from the slope of its position by this fraction, in the root mean square.</summary>
    private const double SlopeError = 0.15;

    /// <summary>Two turns, which is as far as a UR's joints go from end to end [degrees].</summary>
    private const double MostDegrees = 720;

    /// <summary>The next guess, in words and as an option with its value; null and none if there is no more to guess.</summary>
    public static (string? Reason, ImmutableArray<Param> Options) For(List<Demonstration> read, ReadContext reading)
    {
        ReadOptions options = reading.Options;
        if (options.Columns.IsEmpty && options.Scale.IsEmpty && options.Offset.IsEmpty && options.Angles.IsEmpty
            && (reading.BetterColumns ?? BeforeSpeeds(read[0])) is string columns)
        {
            return ($"not every column is a measured position; {Param.Columns.Is(columns)} is a guess.",
                [Param.Columns.Is(columns)]);
        }

        if (options.Degrees || !options.Scale.IsEmpty)
        {
            return (null, []);
        }

        // Percent and degrees are of one size, so no guess is made between them.
        if (read[0].Facts is { OpenQuestion: not null, MayBePercent: true })
        {
            return (null, []);
        }

        Space space = read[0].Space;
        double[] largest = [.. space.Axes.Select((axis, at) => axis.Unit != "" ? 0
            : read.Max(each => Inspection.Range(each.Values(at)) is var (low, high) ? Math.Max(-low, high) : 0))];
        int[] all = [.. Enumerable.Range(0, space.Count)];
        int[] places =
            Array.FindAll(all, axis => space[axis].Unit == "" && space.RoleOf(axis) is >= PoseRole.X and <= PoseRole.Z);
        int[] angles = Array.FindAll(all, axis => space[axis].Unit == "" && !places.Contains(axis)
            && !ColumnNames.IsGripper(space[axis].Name) && (places.Length == 3 || ColumnNames.IsJointLike(space[axis].Name)));
        bool millimetres = places.Length == 3 && places.Any(axis => largest[axis] > UnitConversion.LargestLength);
        bool degrees = angles.All(axis => largest[axis] <= MostDegrees)
            && 2 * angles.Count(axis => largest[axis] > UnitConversion.LargestAngle) >= Math.Max(angles.Length, 1);
        if (degrees && angles.Length + (read[0].Facts?.Grippers.Length ?? 0) == space.Count)
        {
            return ($"its angles state no unit and are large for radians; {Param.Degrees} is a guess.", [Param.Degrees]);
        }

        string[] scales = Array.ConvertAll(all, axis => axis switch
        {
            _ when millimetres && places.Contains(axis) => "0.001",
            _ when degrees && angles.Contains(axis) => "0.01745329",
            _ => "1",
        });
        string units = (millimetres, degrees) switch
        {
            (true, true) => "millimetres and degrees",
            (false, true) => "degrees",
            _ => "millimetres",
        };
        return !millimetres && !degrees ? (null, [])
            : ($"its values state no unit and are large for metres or radians; {units} are a guess, "
                + $"which {Param.Scale} converts.",
                [Param.Scale.Is(string.Join(',', scales.Distinct().Count() == 1 ? scales[..1] : scales))]);
    }

    /// <summary>Without names, the first axes if the next are their speeds. Accelerations may follow.</summary>
    private static string? BeforeSpeeds(Demonstration read)
    {
        Space space = read.Space;
        if (!CommonAxes.IsNumbered(space))
        {
            return null;
        }

        int count = Enumerable.Range(2, Math.Max(space.Count / 2 - 1, 0)).FirstOrDefault(each => space.Count % each == 0
            && space.Count <= 3 * each && Enumerable.Range(0, each).All(axis => IsSlope(read, axis + each, axis)));
        return count == 0 ? null : string.Join(',', space.Names.Take(count));
    }

    private static bool IsSlope(Demonstration read, int speed, int position)
    {
        ReadOnlySpan<double> times = read.Times, values = read.Values(position), speeds = read.Values(speed);
        double error = 0, size = 0;
        for (int row = 1; row < times.Length - 1; row++)
        {
            double slope = (values[row + 1] - values[row - 1]) / (times[row + 1] - times[row - 1]);
            error += Math.Pow(slope - speeds[row], 2);
            size += Math.Pow(speeds[row], 2);
        }

        return error < SlopeError * SlopeError * size;
    }
}
