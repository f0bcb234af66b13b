using System.Globalization;
using SttLfd.Formats.Model;
using SttLfd.Formats.Tables;

namespace SttLfd.Formats.Ros;

/// <summary>
/// What <c>rostopic echo -p</c> or <c>ros2 topic echo --csv</c> prints of joint states with several publishers. That is no table:
/// each line has its own joints, and as many cells as they need.
/// </summary>
internal sealed class EchoedJoints(Track track, ReadContext reading) : Source
{
    /// <summary>In ROS 2 there is no header, and the names follow the stamp's two halves and the frame.</summary>
    private const int Ros2Names = 3;

    public override string Format => "text table";

    /// <summary>Opens such a file; null for any other, and for one whose lines all have the same joints.</summary>
    public static Source? Open(Stream stream, ReadContext reading)
    {
        // The reader is left open, for the stream is read again.
        IEnumerable<string[]> Lines()
        {
            stream.Position = 0;
            return TextLines.Read(TextLines.Open(stream)).Where(line => line.Length > 0).Select(line => line.Split(','));
        }

        string[] top = Lines().FirstOrDefault([]);
        bool ros1 = top is ["%time", ..] && top.Contains("field.position0");
        (int first, int stamp) = ros1 ? (top.IndexOf("field.name0"), top.IndexOf("field.header.stamp")) : (Ros2Names, -1);
        IEnumerable<Message?> Messages() => Lines().Skip(ros1 ? 1 : 0).Select(cells =>
        {
            reading.Cancellation.ThrowIfCancellationRequested();
            return Message.Of(cells, first, stamp, ros1);
        });

        Source? source = first > 0 && AreMixed(Messages())
            ? new EchoedJoints(Gather(Messages().OfType<Message>(), reading), reading) : null;
        stream.Position = 0;
        return source;
    }

    public override IReadOnlyList<Signal> Signals() =>
        [new("/", "joint states: " + ReadErrors.List(track.Columns.Skip(2).Select(column => column.Name)))];

    public override IEnumerable<Track> Read() =>
        reading.Options.Signals is [] or ["/"] ? [track] : throw Choose(reading.Options.Signals[0], Signals());

    /// <summary>Whether every line is a joint state, and not all have the first one's joints.</summary>
    private static bool AreMixed(IEnumerable<Message?> messages)
    {
        HashSet<string>? first = null;
        bool mixed = false;
        foreach (Message? message in messages)
        {
            if (message is null)
            {
                return false;
            }

            first ??= [.. message.Joints];
            mixed = mixed || message.Joints.Count != first.Count || !message.Joints.All(first.Contains);
        }

        return mixed;
    }

    private static Track Gather(IEnumerable<Message> messages, ReadContext reading)
    {
        var series = new TopicSamples("");
        ArraySegment<string> lead = default;
        foreach (Message message in messages)
        {
            lead = series.Count == 0 ? message.Joints : lead;
            series.Begin(message.Recorded, message.Stamp);
            foreach ((int at, string cell) in message.Positions.Index())
            {
                double position = CellParser.TryNumber(cell, out double value) ? value : throw new InputException(
                    Text.Inv($"message {series.Count} has {ReadErrors.Quote(cell)} for a position. Correct or remove it."));
                series.Set(message.Joints[at], position, Column.Si);
            }
        }

        // In a table an index counts every column, and only the first line's joints have columns of their own.
        Track track = series.ToTrack();
        Column Placed(Column column) => lead.AsSpan().IndexOf(column.Name) is >= 0 and int at
            ? column with { Index = lead.Offset + lead.Count + at, Aliases = [Text.Inv($"field.position{at}")] }
            : column with { Index = -1 };
        reading.Report(1);
        return track with { Columns = track.Columns.ConvertAll(Placed) };
    }

    private sealed record Message(long Recorded, long? Stamp, ArraySegment<string> Joints, ArraySegment<string> Positions)
    {
        /// <summary>The names run up to the first number. Each list after them is as long, or is one empty cell.</summary>
        public static Message? Of(string[] cells, int first, int stamp, bool ros1)
        {
            const int Lists = 3, Giga = 1_000_000_000;
            int count = cells.Skip(first).TakeWhile(cell => cell.Length > 0 && !CellParser.TryNumber(cell, out _)).Count();
            int rest = cells.Length - first - count;
            bool empty = rest > 0 && cells[first + count].Length == 0;
            if (count == 0 || (rest < count && !empty) || rest > Lists * count || Whole(cells[0]) is not long time)
            {
                return null;
            }

            ArraySegment<string> joints = new(cells, first, count), positions = new(cells, first + count, empty ? 0 : count);
            if (ros1)
            {
                return new Message(time, stamp >= 0 && stamp < first ? Whole(cells[stamp]) : null, joints, positions);
            }

            return time <= uint.MaxValue && Whole(cells[1]) is < Giga and long fraction && !CellParser.TryNumber(cells[2], out _)
                ? new Message(0, time * Giga + fraction, joints, positions) : null;
        }

        private static long? Whole(string cell) =>
            long.TryParse(cell, NumberStyles.None, CultureInfo.InvariantCulture, out long value) ? value : null;
    }
}
