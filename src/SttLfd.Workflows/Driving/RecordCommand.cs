using System.CommandLine;
using System.Text.Json.Nodes;
using SttLfd.Formats.Bags;
using SttLfd.Ros2.Dds;
using SttLfd.Ros2.Drivers;
using SttLfd.Ros2.Messages;
using SttLfd.Ros2.Recording;

namespace SttLfd.Workflows;

internal sealed class RecordCommand : Workflow
{
    private readonly Option<string> _output =
        Common.Output("DIR", "The folder for demo_00.mcap, demo_01.mcap, ...; no existing file is replaced.");
    private readonly Option<string[]> _topics = new("--topic")
    {
        Description = "A topic of JointState, Odometry or PoseStamped. Default: the only one. May be repeated.",
        HelpName = "TOPIC",
    };

    private readonly Option<int?> _count =
        Common.Count("--count", $"Demonstrations to record. Default: 1, or with {Param.Manual} until Ctrl-C.");
    private readonly Option<bool> _manual = Common.Flag("--manual", "Enter begins each demonstration, and Enter ends it.");
    private readonly Option<double?> _duration = Common.Number("--duration", "S", "End a demonstration after this long.");
    private readonly Option<double?> _silence =
        Common.Number("--silence", "S", "End a demonstration when nothing comes for this long. Default: 1.");
    private readonly Ros2Options _ros = new();

    public RecordCommand()
        : base("record", "Record demonstrations from a robot over ROS 2.",
            "stt record -o demos --topic /joint_states --manual") =>
        Array.ForEach<Option>([_output, _topics, _count, _manual, _duration, _silence, _ros.Domain, _ros.DiscoveryTime], Add);

    public override Result Run(Call call)
    {
        string folder = call.Get(_output)!;
        string[] topics = [.. (call.Get(_topics) ?? []).Select(RosNames.Topic)];
        double count =
            Require.Positive(
                call.Get(_count) ?? (call.Get(_manual) ? int.MaxValue : 1), $"The number of demonstrations ({Param.Count})");
        double duration = Require.Positive(call.Get(_duration) ?? double.MaxValue, $"The duration ({Param.Duration})");
        double silence = Require.Positive(call.Get(_silence) ?? 1, $"The silence ({Param.Silence})");
        double patience =
            Require.Positive(call.Get(_ros.DiscoveryTime) ?? 10, $"The time to wait for the robot ({Param.DiscoveryTime})");
        Network network = _ros.ReadNetwork(call);
        CheckWritable(call, folder);

        using var node = new Node(network);
        var recorder = new Recorder(node, topics, patience, call.Cancellation);
        call.Terminal.Warn(recorder.Channels.Select(one => StateCopies.Describe(node, one.Topic, Param.Topic)).OfType<string>());
        Keys? keys = call.Get(_manual) ? new Keys() : null;
        bool Quit() => call.Cancellation.IsCancellationRequested || keys is { Closed: true };
        bool Told() => (keys?.TakeEnter() ?? false) || Quit();
        JsonArray saved = [];
        TakeEnd end = TakeEnd.Request;
        while (saved.Count < count && !Quit())
        {
            // The operator is not watching the screen, and will press Enter even if the recording has ended by itself.
            if (keys is not null && end != TakeEnd.Request)
            {
                call.Terminal.Note("Press Enter to go on.");
                recorder.SkipUntil(Told);
            }

            if (keys is not null && !Quit())
            {
                call.Terminal.Note($"Press Enter to begin demonstration {saved.Count + 1}, or Ctrl-C to finish.");
                recorder.SkipUntil(Told);
            }

            if (!Quit())
            {
                call.Terminal.Note($"Recording {string.Join(" and ", recorder.Channels.Select(channel => channel.Topic))}; " +
                    $"{(keys is null ? "Ctrl-C" : "Enter")} ends it.");
                (List<McapMessage> messages, end) = recorder.Take(Told, duration, silence);
                Save(call, recorder, messages, end, saved);
            }
        }

        if (saved.Count == 0)
        {
            return new Recorded(saved) { Exit = call.Cancellation.IsCancellationRequested ? Exit.Interrupted : Exit.No };
        }

        // A base's tube holds neither height nor tilt.
        string? type = recorder.Channels is [var only] ? only.Type : null;
        string[] columns = type == RosType.Odometry.Name ? ["--columns", "x,y,heading"] : [];
        if (columns.Length > 0 || type == RosType.PoseStamped.Name)
        {
            call.Terminal.Note(
                $"A base is learned with {Param.Columns:x,y,heading}, or a differential drive with {Param.Columns:x,y}.");
        }

        return new Recorded(saved) { Next = ["stt", "learn", folder, .. columns, "-o", "task.tube.json"] };
    }

    private static string WordOf(TakeEnd value) => value switch
    {
        TakeEnd.Request => "request",
        TakeEnd.Duration => "duration",
        TakeEnd.Silence => "silence",
        TakeEnd.Size => "size",
        _ => throw new ArgumentOutOfRangeException(nameof(value)),
    };

    /// <summary>Checks the folder before the demonstration, and not after it.</summary>
    private static void CheckWritable(Call call, string folder)
    {
        if (folder.Length == 0 || File.Exists(folder) || folder.EndsWith(".mcap", StringComparison.OrdinalIgnoreCase))
        {
            throw new InputException(
                $"{Param.Output} takes a folder, in which each demonstration gets a file of its own, not '{folder}'.");
        }

        call.Files.CheckWritable(Path.Combine(folder, "demo_NN.mcap"));
    }

    private void Save(Call call, Recorder recorder, List<McapMessage> messages, TakeEnd end, JsonArray saved)
    {
        string why = end switch
        {
            TakeEnd.Duration => $"ended by {Param.Duration}",
            TakeEnd.Silence => $"ended because nothing more came ({Param.Silence})",
            TakeEnd.Size => "ended at the memory limit",
            _ => "ended on request",
        };
        if (messages.Count < 2)
        {
            call.Terminal.Warn($"{Text.Count(messages.Count, "message")} came before it {why}, so nothing was saved.");
            return;
        }

        string path =
            Enumerable.Range(0, int.MaxValue)
                .Select(number => Path.Combine(call.Get(_output)!, Text.Inv($"demo_{number:00}.mcap")))
            .First(name => !Path.Exists(name));
        call.Files.Write(path, stream => McapWriter.Write(stream, recorder.Channels, messages));
        call.Terminal.Warn(recorder.Channels.Where((_, index) => !messages.Exists(message => message.Channel == index))
            .Select(silent => $"{path}: nothing came on {silent.Topic}."));
        double seconds = (messages[^1].Received - messages[0].Received) * 1e-9;
        saved.Add((JsonNode)new JsonObject
        {
            ["file"] = path,
            ["messages"] = messages.Count,
            ["duration"] = seconds,
            ["ended_by"] = WordOf(end),
        });
        Action<string> print = call.Has(AsJson) ? call.Terminal.Note : call.Terminal.Line;
        print($"{path}: {Text.Count(messages.Count, "message")} in {Text.Brief(seconds)} s, {why}.");
    }

    /// <summary>Each recording was reported as it was saved, so there are no lines left to print.</summary>
    private sealed class Recorded(JsonArray saved) : Result
    {
        public override JsonObject ToJson() => new() { ["recordings"] = saved.DeepClone(), ["warnings"] = Json.Array(Warnings) };

        internal override void Print(Terminal terminal)
        {
        }
    }

    /// <summary>Counts presses of Enter, without making the recording wait for one.</summary>
    private sealed class Keys
    {
        private int _presses;
        private volatile bool _ended;

        public Keys() => new Thread(() =>
        {
            using var input = new StreamReader(Console.OpenStandardInput());
            while (input.ReadLine() is not null)
            {
                Interlocked.Increment(ref _presses);
            }

            _ended = true;
        })
        { IsBackground = true }.Start();

        public bool Closed => _ended && Volatile.Read(ref _presses) == 0;

        public bool TakeEnter() => Volatile.Read(ref _presses) > 0 && Interlocked.Decrement(ref _presses) >= 0;
    }
}
