using SttLfd.Demonstrations;
using SttLfd.Numerics;

namespace SttLfd.Learning;

/// <summary>Cuts a recording into laps that all start at one place of the loop.</summary>
/// <param name="recording">A clean recording.</param>
/// <param name="path">Its path.</param>
/// <param name="match">Its places on the loop.</param>
internal sealed class LapCutter(Demonstration recording, ArcLengthPath path, LoopMatch match)
{
    /// <summary>A recording that goes this far round counts as a whole lap.</summary>
    public const double Whole = 0.87;

    // A path goes straight on through its seam if its headings on both sides are less than about 50° apart.
    private const double Straight = 0.85;

    // An end is at rest if its last step or two take this many times the usual time for one.
    private const double FromRest = 5;

    private readonly int _axes = recording.Space.Count;

    /// <summary>Each lap, with its distance from the loop [steps].</summary>
    /// <param name="cut">Where laps start, as a fraction of the loop.</param>
    public List<(Demonstration Lap, double Miss)> Cut(double cut)
    {
        double first = cut + Math.Ceiling(match.First - cut);
        int whole = Math.Max((int)Math.Floor(match.Last - first), 0);
        List<(Demonstration, double)> laps = [];
        for (double from = first; laps.Count < whole; from++)
        {
            laps.Add((Lap(Rows(match.TimeAt(from), match.TimeAt(from + 1))), match.Miss(from, from + 1)));
        }

        // Where whole laps are few, the end of the recording and its start make another.
        if (whole < 2 && match.Last - match.First - whole >= Whole)
        {
            laps.Add((Lap(Wrapped(first, whole)), match.Miss(match.First, match.Last)));
        }

        return laps;
    }

    private List<double[]> Wrapped(double first, int whole)
    {
        double seam = match.First + whole + 1;
        bool stopsShort = match.ToEnd && match.Last < seam + 1 / ArcLengthPath.Size / 2;
        double start = match.FromStart ? recording.Times[0] : match.TimeAt(match.First);
        double end = stopsShort ? recording.Times[^1] : match.TimeAt(seam);
        int before = Math.Max(path.Times.FindLastIndex(time => time <= end), 0);
        int after = path.Times.FindIndex(time => time >= start);
        bool straight = ArcLengthPath.Distance(path.Heading(before), path.Heading(after)) < Straight;
        double[] steps = [.. path.Times.Zip(path.Times.Skip(1), (from, to) => to - from)];
        double usual = UniformSeries.Ranked(steps, steps.Length / 4);
        List<double[]> tail = Rows(Math.Min(match.TimeAt(first + whole), end), end), head = Rows(start, match.TimeAt(first));
        if (straight)
        {
            // A loop that was shown from rest to rest is meant to go on: its run-up and its run-out take the usual pace.
            Hurry(head, after, 1, usual);
            Hurry(tail, before, -1, usual);
        }

        // A gap along the path takes its time. What is left of it is spread over the lap.
        double[] velocity = straight ? Velocity(tail, head, 2 * usual) : new double[_axes];
        double[] gap = [.. Enumerable.Range(0, _axes).Select(axis => Apart(axis, tail[^1], head[0]))];
        double square = velocity.Sum(speed => speed * speed);
        double across = Math.Max(square > 0 ? gap.Zip(velocity, (a, b) => a * b).Sum() / square : 0, usual / 20);
        double length = tail[^1][0] - tail[0][0] + head[^1][0] - head[0][0];
        double[] seamEnd = [.. tail[^1]], seamStart = [.. head[0]];
        foreach (double[] row in head)
        {
            row[0] += seamEnd[0] + across - seamStart[0];
            for (int axis = 0; axis < _axes; axis++)
            {
                row[1 + axis] += seamEnd[1 + axis] + gap[axis] - seamStart[1 + axis];
            }
        }

        foreach (double[] row in tail.Concat(head))
        {
            double fraction = (row[0] - seamEnd[0]) / length + (row[0] > seamEnd[0] ? -0.5 : 0.5);
            for (int axis = 0; axis < _axes; axis++)
            {
                row[1 + axis] += fraction * (gap[axis] - velocity[axis] * across);
            }
        }

        return [.. tail, .. head];
    }

    /// <summary>From one row to another on an axis, less any whole turns.</summary>
    private double Apart(int axis, double[] from, double[] to)
    {
        double apart = to[1 + axis] - from[1 + axis];
        return recording.Space[axis].Kind == AxisKind.Angle ? apart - Laps.WholeTurns(apart) : apart;
    }

    /// <summary>The mean velocity over some time before the seam and after it.</summary>
    private double[] Velocity(List<double[]> tail, List<double[]> head, double time)
    {
        double[] early = tail.FindLast(row => row[0] <= tail[^1][0] - time) ?? tail[0];
        double[] late = head.Find(row => row[0] >= head[0][0] + time) ?? head[^1];
        double span = tail[^1][0] - early[0] + late[0] - head[0][0];
        return [.. Enumerable.Range(0, _axes).Select(axis => (Apart(axis, early, tail[^1]) + Apart(axis, head[0], late)) / span)];
    }

    /// <summary>Gives the rows of a slow start or end the stamps that they would have at the usual pace.</summary>
    /// <param name="rows">The rows, which lose any in which the robot rests.</param>
    /// <param name="point">The path's point at that end.</param>
    /// <param name="inward">1 from the start, and −1 from the end.</param>
    /// <param name="usual">The usual time for a step, which the quickest quarter of them beat [s].</param>
    private void Hurry(List<double[]> rows, int point, int inward, double usual)
    {
        double beside = path.Times[Math.Clamp(point + inward, 0, path.Count - 1)];
        if (inward * (beside - rows[inward > 0 ? 0 : ^1][0]) < FromRest * usual)
        {
            return;
        }

        int last = point;
        while ((uint)(last + inward) < path.Count && Math.Abs(path.Times[last + inward] - path.Times[last]) > usual
            && path.Times[last + inward] > rows[0][0] && path.Times[last + inward] < rows[^1][0])
        {
            last += inward;
        }

        // The path's own points stand in for the samples, as they are an even distance apart.
        double edge = path.Times[last];
        rows.RemoveAll(row => inward * (row[0] - edge) < usual / 4);
        for (int at = last; at != point - inward; at -= inward)
        {
            double[] row = Row(path.Times[at]);
            row[0] = edge + (at - last) * usual;
            rows.Insert(inward > 0 ? 0 : rows.Count, row);
        }
    }

    /// <summary>Rows of a stamp, the axes and the channels, from one time to another at the recording's mean rate.</summary>
    private List<double[]> Rows(double from, double to)
    {
        double rate = (recording.Samples - 1) / (recording.Times[^1] - recording.Times[0]);
        return to > from ? [.. UniformSeries.Even(from, to, 2 + (int)((to - from) * rate)).Select(Row)] : [Row(from)];
    }

    private double[] Row(double time)
    {
        int found = recording.Times.BinarySearch(time), after = Math.Clamp(found < 0 ? ~found : found, 1, recording.Samples - 1);
        double fraction = (time - recording.Times[after - 1]) / (recording.Times[after] - recording.Times[after - 1]);
        double[] row = new double[1 + _axes + recording.ChannelNames.Length];
        row[0] = time;
        for (int column = 0; column < row.Length - 1; column++)
        {
            // A channel takes the nearest sample, so that a switch stays a switch.
            row[1 + column] = column < _axes
                ? double.Lerp(recording.Values(column)[after - 1], recording.Values(column)[after], fraction)
                : recording.Channel(column - _axes)[fraction < 0.5 ? after - 1 : after];
        }

        return row;
    }

    private Demonstration Lap(List<double[]> rows) => recording.WithSamples(
        [.. rows.Select(row => row[0] - rows[0][0])],
        [.. Enumerable.Range(1, rows[0].Length - 1).Select(column => rows.Select(row => row[column]).ToArray())]);
}
