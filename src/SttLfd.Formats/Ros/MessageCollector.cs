using SttLfd.Demonstrations;
using SttLfd.Formats.Model;

namespace SttLfd.Formats.Ros;

/// <summary>Takes the axes out of a topic's messages: joints by name, a pose, or else every number.</summary>
/// <param name="topic">The topic's name.</param>
/// <param name="asked">The field that was asked for within the message, or the frames whose poses alone are wanted.</param>
/// <param name="reading">Where warnings go.</param>
internal sealed class MessageCollector(string topic, string asked, ReadContext reading)
{
    private readonly string[] _path = asked.Contains(':') ? [] : asked.Split(['/', '.'], StringSplitOptions.RemoveEmptyEntries);
    private readonly FrameChoice _frames = new(topic, asked);
    private readonly Interfaces _interfaces = new(asked);
    private readonly Dictionary<(string, string), string> _titles = [];
    private readonly Dictionary<int, string> _indices = [];
    private readonly TopicSamples _stream = new("");
    private readonly List<TopicSamples> _plans = [];

    /// <summary>The stream of samples, or each message that is a whole trajectory.</summary>
    public List<TopicSamples> Finish()
    {
        _interfaces.Check(topic);
        PoseFrames? frames = _frames.Finish();
        _plans.ForEach(plan => plan.Frames = frames);
        _stream.Frames = frames;
        if (_plans.Count > 0 && _stream.Count > 0)
        {
            reading.Warn(_stream.Count > _plans.Sum(plan => (long)plan.Count)
                ? $"{Text.Count(_plans.Count, "message")} with several points, among many with one, were left out."
                : $"{Text.Count(_stream.Count, "message")} with a single point, among whole trajectories, were left out.");
        }

        return _stream.Count > _plans.Sum(plan => (long)plan.Count) ? [_stream] : _plans;
    }

    /// <summary>Whether messages of this type are a motion without more being said.</summary>
    public static bool IsMotion(MessageType type) =>
        (type.Field("name") is not null && type.Field("position") is { Number: not null })
        || type.Field("joint_names") is not null
        || (type.Field("position") is not null && type.Field("orientation") is not null) || type.Field("translation") is not null
        || type.Name.EndsWith("/Pose", StringComparison.Ordinal) || type.Name.EndsWith("/Pose2D", StringComparison.Ordinal)
        || type.Field("point") is { Nested: not null }
        || ((type.Field("pose") ?? type.Field("transform")) is { Nested: { } inner, Length: MessageField.Single }
            && IsMotion(inner));

    /// <summary>Sets the seven axes of the pose in a value; false if there is none.</summary>
    public static bool SetPose(TopicSamples series, MessageValue value)
    {
        if (Pose(value) is not var (place, turn))
        {
            return false;
        }

        for (int axis = 0; axis < PoseNames.Short.Length; axis++)
        {
            MessageValue? part = (axis < 3 ? place : turn)[axis == 6 ? "w" : PoseNames.Short[axis % 3]];
            series.Set(
                PoseNames.Short[axis], part is { Numbers: [double number] } ? number : double.NaN, axis < 3 ? "m" : Column.Si);
        }

        return true;
    }

    public void Add(MessageValue message, long recorded)
    {
        if (message["interface_values"] is not null && Interfaces.Holds(message.Field.Nested!)
            && (_path is [] || message[_path[0]] is null))
        {
            _stream.Begin(recorded, message.Stamp);
            _interfaces.Set(_stream, message);
            return;
        }

        MessageValue? names = (message["name"] ?? message["joint_names"]
            ?? message["names"]) is { IsList: true, Field: { Number: null, Nested: null } } list
            ? list : null;
        if ((message["points"] ?? message["poses"]) is { IsList: true, Field.Nested: { } type } points
            && (type.Field("time_from_start") ?? type.Field("header")) is not null)
        {
            AddPoints(message, points, names, recorded);
            return;
        }

        MessageValue value = Descend(message, _path);
        if (names is not null)
        {
            // A controller's state has its measured positions one level down.
            value = value["feedback"] ?? value["actual"] ?? value;
            value = value["position"] ?? value["positions"] ?? value;
        }

        if (IsWanted(message, value))
        {
            _stream.Begin(recorded, message.Stamp);
            Set(_stream, value, names);
        }
    }

    private static (MessageValue Place, MessageValue Turn)? Pose(MessageValue value)
    {
        while ((value["pose"] ?? value["transform"]) is { } inner)
        {
            value = inner;
        }

        return (value["position"] ?? value["translation"]) is { } place && (value["orientation"] ?? value["rotation"]) is { } turn
            && place["z"] is not null && turn["w"] is not null ? (place, turn) : null;
    }

    /// <summary>Notes the frames of a pose or a point. The header nearest to it counts.</summary>
    private bool IsWanted(MessageValue message, MessageValue value)
    {
        bool placed = Pose(value) is not null || value["point"] is not null
            || (value.Field.Name is "position" or "translation" or "point" && value["z"] is not null);
        MessageValue? inner = value["pose"] ?? value["transform"];
        return !placed || _frames.Admits(
            inner?.Frame ?? value.Frame ?? message.Frame, inner?.ChildFrame ?? value.ChildFrame ?? message.ChildFrame);
    }

    private static MessageValue Descend(MessageValue value, ReadOnlySpan<string> path)
    {
        foreach (string name in path)
        {
            value = value[name] ?? (value is { IsList: true, Field.Number: null } && int.TryParse(name, out int at) && at >= 0
                && at < value.Count ? value[at]
                : throw new InputException($"the messages have no field '{name}' there. Their fields are: "
                    + $"{ReadErrors.List(value.IsList ? [] : value.Field.Nested?.Fields.Select(field => field.Name) ?? [])}. "
                    + $"Correct {Param.Signal}."));
        }

        return value;
    }

    /// <summary>A message of several points is a demonstration by itself; messages of one are a stream.</summary>
    private void AddPoints(MessageValue message, MessageValue points, MessageValue? names, long recorded)
    {
        if (points.Count == 0 || !IsWanted(message, points[0]))
        {
            return;
        }

        long? stamp = message.Stamp;
        TopicSamples series = _stream;
        if (points.Count > 1)
        {
            _plans.Add(series = new TopicSamples(Text.Inv($"message {_plans.Count}")));
            FileLimits.Check(_plans.Count, FileLimits.Entries, "trajectories");
        }

        for (int at = 0; at < points.Count; at++)
        {
            MessageValue point = points[at];
            long? offset = point["time_from_start"]?.Nanoseconds;
            var origin = stamp is null or 0 ? recorded : stamp;
            var planned = points.Count > 1 ? offset : origin + offset;
            series.Begin(recorded, offset is null ? point.Stamp : planned);
            MessageValue value = Descend(point, _path is ["points" or "poses", ..] ? _path.AsSpan(1) : _path);
            Set(series, value["positions"] ?? value, names);
        }
    }

    private void Set(TopicSamples series, MessageValue value, MessageValue? names)
    {
        if (names is { Count: > 0 } && value is { IsList: true, Field.Number: not null })
        {
            if (value.Count > 0 && value.Count != names.Count)
            {
                reading.Warn("some messages have more names than values, or fewer. They were paired from the first on.");
            }

            for (int joint = 0; joint < Math.Min(names.Count, value.Count); joint++)
            {
                series.Set(names[joint].Text, value.Numbers[joint], Column.Si);
            }
        }
        else if (!SetPose(series, value))
        {
            value = value["point"] ?? value;
            SetAll(series, value, value.Field.Nested is null || value.IsList ? value.Field.Name : "");
        }
    }

    private void SetAll(TopicSamples series, MessageValue value, string title)
    {
        if (value.Field.Name is "header" or "layout" or "covariance" || value.Nanoseconds is not null)
        {
            return;
        }

        for (int at = 0; at < value.Count; at++)
        {
            string part;
            if (value.IsList)
            {
                part = Title(title, Index(at));
            }
            else
            {
                part = value.Field.Number is null ? Title(title, value[at].Field.Name) : title;
            }

            if (value.Field.Number is null)
            {
                SetAll(series, value[at], part);
            }
            else
            {
                series.Set(part, value.Numbers[at]);
            }
        }
    }

    private string Index(int at) => _indices.TryGetValue(at, out string? text) ? text : _indices[at] = Text.Inv($"{at}");

    private string Title(string stem, string part) => _titles.TryGetValue((stem, part), out string? title) ? title
        : _titles[(stem, part)] = stem.Length == 0 ? part : stem + (char.IsAsciiDigit(part[0]) ? "_" : ".") + part;
}
