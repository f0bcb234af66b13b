using System.Buffers.Binary;
using System.Text.Json.Nodes;
using CsCheck;
using ICSharpCode.SharpZipLib.Checksum;
using SttLfd.Demonstrations;
using SttLfd.Formats;
using SttLfd.Formats.Bags;
using SttLfd.Formats.Ros;
using SttLfd.Robots;
using SttLfd.Ros2.Messages;
using SttLfd.Tubes;

namespace SttLfd.Tests.Ros2;

public sealed class ExportTests : IDisposable
{
    private readonly Scratch _files = new();

    public void Dispose() => _files.Dispose();

    [Fact]
    public void The_YAML_reads_back_in_the_parser_that_ROS_2_uses_with_floats_as_floats_and_names_as_text()
    {
        const string Python = "/usr/bin/python3";
        Assert.SkipUnless(
            File.Exists(Python) && Stt.Spawn(Python, "-c", "import yaml").Exit == 0, "Needs Debian's python3-yaml.");
        Tube made = MadeTubes.From(3, 2, (axis, s) => axis switch { 0 => 1e-7, 1 => 3, _ => s }, (_, _) => 0.1);
        string[] names = ["no", "a\": [b] #", "1e3"];
        Files.WriteTube(_files["t.json"], made.In(Space.Named(names)));
        Stt.Run("export", _files["t.json"], "-o", _files["t.yaml"], "--rate", "4", "--lead-in-time", "1.5").Expect();

        const string Read = "import json, sys, yaml; m = yaml.safe_load(open(sys.argv[1])); print(json.dumps(m)); "
            + "assert all(type(x) is float for p in m['points'] for k in ('positions', 'velocities', 'accelerations') " +
                "for x in p[k])";
        JsonNode message = Stt.Spawn(Python, "-c", Read, _files["t.yaml"]).Expect().Json;
        JsonNode[] points = [.. message["points"]!.AsArray()!];
        Assert.Equal(names, message["joint_names"]!.AsArray().GetValues<string>());
        Assert.Equal(made.At(0.75).Center, points[3]["positions"]!.AsArray().GetValues<double>());
        Assert.Equal("""{"sec":2,"nanosec":250000000}""", points[3]["time_from_start"]!.ToJsonString());
        Assert.Equal(
            [0, 0.5, 0.5, 0.5, 0.5, 0.5, 0.5, 0.5, 0], points.Select(point => Math.Round((double)point["velocities"]![2]!, 9)));
    }

    [Fact]
    public void The_bag_reads_back_as_the_centre_under_the_robots_names()
    {
        Tube tube = Quick.Reach(2, 2);
        Files.WriteTube(_files["t.json"], tube);
        Stt.Run("export", _files["t.json"], "-o", _files["t.mcap"], "--joints", "elbow=x1,shoulder=x0").Expect();
        Demonstration read = Assert.Single(Recordings.Read([_files["t.mcap"]]).Demonstrations);
        Assert.Equal(["shoulder", "elbow"], read.Space.Names);
        Assert.Equal(41, read.Samples);
        Assert.Equal(tube.At(1).Center[1], read.Values(1)[20]);

        JsonNode theirs = Assert.Single(Rosbags.Read(_files["t.mcap"]))!["message"]!;
        Assert.Equal(["shoulder", "elbow"], theirs["joint_names"]!.AsArray().GetValues<string>());
        Assert.Equal(tube.At(1).Center, theirs["points"]![20]!["positions"]!.AsArray().GetValues<double>());
        Assert.Equal(6, (int)theirs["points"]![20]!["time_from_start"]!["sec"]!);
    }

    [Theory]
    [InlineData("humble", 2, "/scaled_joint_trajectory_controller/")]
    [InlineData("jazzy", 40, "/scaled_joint_trajectory_controller/")]
    [InlineData("lyrical", 2, "/joint_trajectory_controller/")]
    public void The_printed_command_sends_the_whole_file_to_the_controller_that_a_UR_has_active(
        string release, double duration, string controller)
    {
        // As ros2cli: Humble takes the message only as its last argument, and later releases also with --stdin.
        string ros2 = _files.Write("ros2", """
            #!/bin/bash
            [ "$1 $2 $3" = "topic pub --once" ] || exit 2
            if [ "$4" = --stdin ] && [ $ROS_DISTRO != humble ]; then echo "$5"; cat; else echo "$4"; printf %s "$6"; fi
            """);
        Stt.Spawn(Outside.Program("chmod"), "+x", ros2).Expect();
        Files.WriteTube(_files["t.json"], Quick.Reach(6, duration).In(Space.Named(Stack.UrJoints.Split(','))));
        const string Script = "cd $1; export PATH=$1:$PATH ROS_DISTRO=$2; eval \"$($0 export t.json -o 'a b.yaml' 2>&1 | "
            + "sed -n 's/^next: //p')\"";
        string[] sent = Stt.Spawn("bash", "-c", Script, Stt.Executable, _files.Folder, release).Expect().Output.Split('\n', 2);
        Assert.Equal([controller + "joint_trajectory", File.ReadAllText(_files["a b.yaml"])], sent);
    }

    [Theory]
    [InlineData(0.5, 1)]
    [InlineData(3.0, 2)]
    [InlineData(null, 14)]
    public void What_is_written_stays_inside_between_its_points_or_is_refused_with_a_rate_that_does(double? rate, double hertz)
    {
        Tube tube = MadeTubes.From(
            1, 3, (_, s) => Math.Sin(Math.PI * s) * Math.Sin(3 * Math.Tau * hertz * s), (_, _) => 0.005, segments: 900);
        Files.WriteTube(_files["t.json"], tube);
        string[] line = ["export", _files["t.json"], "-o", _files["t.yaml"]];
        if (rate is not null)
        {
            string errors = Stt.Run([.. line, "--rate", Text.Exact(rate.Value)]).Expect(2).Errors;
            Assert.False(File.Exists(_files["t.yaml"]));
            line = [.. line, .. errors[errors.LastIndexOf("--rate", StringComparison.Ordinal)..].TrimEnd('.', '\n').Split(' ')];
        }

        Assert.Equal(rate is null, Stt.Run(line).Expect().Errors.Contains("Hz instead"));
        double[] Column(string key) => [.. File.ReadLines(_files["t.yaml"]).Where(row => row.Contains(key))
            .Select(row => double.Parse(row.Split('[', ']')[1], System.Globalization.CultureInfo.InvariantCulture))];
        double[] x = Column("positions");
        double[] v = Column("velocities");
        double[] a = Column("accelerations");
        double span = 3.0 / (x.Length - 1);
        foreach (double time in Enumerable.Range(0, 5000).Select(step => 3.0 * step / 5000))
        {
            // The quintic in Hermite's basis: the terms of one end, and those of the other mirrored.
            int point = (int)(time / span);
            double s = time / span % 1;
            double End(int at, double u, double way) => Math.Pow(1 - u, 3)
                * (x[at] * (1 + 3 * u + 6 * u * u) + way * span * v[at] * u * (1 + 3 * u) + span * span * a[at] * u * u / 2);
            Assert.Equal(tube.At(time).Center[0], End(point, s, 1) + End(point + 1, 1 - s, -1), 0.005);
        }
    }

    [Theory]
    [InlineData("effort", 1.3, "speed")]
    [InlineData("position", 1.3, "acceleration")]
    public void A_controllers_robot_gets_nothing_that_breaks_its_limits(string command, double duration, string limit)
    {
        Files.WriteTube(_files["t.json"], Robots.Fr3Rules.Approach(5, upward: true, 0.02, duration, halfWidth: 0.2));
        string[] stated = limit == "speed" ? [] : ["--acceleration-limit", "3"];
        Stt.Run(["tune", _files["t.json"], "--robot", "fr3", "--command", command, .. stated, "-o", _files["c.json"]]).Expect();
        Assert.Contains($"the {limit} of", Stt.Run("export", _files["c.json"], "-o", _files["t.yaml"]).Expect(2).Errors);
        Assert.False(File.Exists(_files["t.yaml"]));
        Stt.Run("retime", _files["c.json"], "-o", _files["t.json"]).Expect();
        Stt.Run(["tune", _files["t.json"], "--robot", "fr3", "--command", command, .. stated, "-o", _files["c.json"]]).Expect();
        Stt.Run("export", _files["c.json"], "-o", _files["t.yaml"]).Expect();
    }

    [Theory]
    [InlineData("t.txt", "--json", ".yaml")]
    [InlineData("t.sdf", "--json", "stt tune")]
    [InlineData("t.yaml", "--payload=1", "--payload")]
    [InlineData("t.yaml", "--rate=1e9", "--rate")]
    [InlineData("t.mcap", "--topic=a b", "topic")]
    public void A_bad_request_writes_nothing(string file, string option, string fix)
    {
        Files.WriteTube(_files["t.json"], Quick.Reach(2, 2));
        Assert.Contains(fix, Stt.Run("export", _files["t.json"], "-o", _files[file], option).Expect(2).Errors);
        Assert.Single(Directory.GetFiles(_files.Folder));
    }

    [Fact]
    public void A_base_and_a_place_do_not_pass_for_joints()
    {
        Tube reach = Quick.Reach(3, 30);
        Files.WriteController(_files["base.json"], Quick.Reach(2, 30).Tuned(Robot.Omni()));
        Files.WriteTube(_files["t.json"], reach.In(Space.Named("x", "y", "z")));
        Assert.Contains("is for a base", Stt.Run("export", _files["base.json"], "-o", _files["t.yaml"]).Expect(2).Errors);
        Assert.Contains("look like a place", Stt.Run("export", _files["t.json"], "-o", _files["t.yaml"]).Expect(2).Errors);
        Assert.False(File.Exists(_files["t.yaml"]));
        JsonNode gantry =
            Stt.Run("export", _files["t.json"], "-o", _files["t.yaml"], "--joints", "x,y,z", "--json").Expect().Json;
        Assert.Empty(gantry["warnings"]!.AsArray());
    }

    [Fact]
    public void Any_joint_state_decodes_to_what_was_written() =>
        Gen.Select(Gen.String[Gen.Char['!', 'ž'], 0, 9].Array[0, 5], Gen.Double.Array[0, 5]).Sample(
        (names, values) =>
        {
            var writer = new CdrWriter();
            MessageWriter.JointState(writer, 1_700_000_000_123_456_789, names, values, values.AsSpan(values.Length / 2));
            MessageValue read = new MessageDecoder(RosType.JointState.Fields).Decode(writer.Bytes);
            Assert.Equal(1_700_000_000_123_456_789, read.Stamp);
            Assert.Equal(names, Enumerable.Range(0, read["name"]!.Count).Select(index => read["name"]![index].Text));
            Assert.Equal(
                [.. values, .. values[(values.Length / 2)..]], [.. read["position"]!.Numbers, .. read["velocity"]!.Numbers]);
        },
        seed: "0000000000aa", iter: 200, threads: 1);

    /// <summary>Walks a bag as an indexed reader does, from the footer inwards, by the offsets in the specification.</summary>
    [Fact]
    public void Every_index_and_checksum_of_a_bag_points_where_the_specification_says()
    {
        McapChannel[] channels = [new("/a", RosType.Twist.Name, ""), new("/b", RosType.Twist.Name, "")];
        using var stream = new MemoryStream();
        McapWriter.Write(stream, channels,
            [.. Enumerable.Range(0, 2500).Select(index => new McapMessage(index % 2, 100 + index, 0, new byte[1000]))]);
        byte[] file = stream.ToArray();
        int Long(int at) => (int)BinaryPrimitives.ReadInt64LittleEndian(file.AsSpan(at));
        int Int(int at) => BinaryPrimitives.ReadInt32LittleEndian(file.AsSpan(at));
        void CheckSum(int at, Range covered)
        {
            var crc = new Crc32();
            crc.Update(file[covered]);
            Assert.Equal((uint)crc.Value, (uint)Int(at));
        }

        int footer = file.Length - 8 - 29, summary = Long(footer + 9);
        Assert.Equal(file[..8], file[^8..]);
        CheckSum(footer + 25, summary..(footer + 25));
        CheckSum(summary - 4, ..(summary - 13));
        List<int> times = [];
        for (int offset = Long(footer + 17); offset < footer; offset += 26)
        {
            for (int record = Long(offset + 10), end = record + Long(offset + 18); record < end; record += 9 + Long(record + 1))
            {
                Assert.Equal(file[offset + 9], file[record]);
                for (int entry = 0; file[record] == 8 && entry < Int(record + 41); entry += 10)
                {
                    int chunk = Long(record + 25), records = chunk + 49, index = Long(record + 47 + entry);
                    CheckSum(chunk + 33, records..(chunk + Long(record + 33)));
                    for (int pair = index + 15; pair < index + 15 + Int(index + 11); pair += 16)
                    {
                        int message = records + Long(pair + 8);
                        Assert.Equal((5, file[index + 9], Long(pair)), (file[message], file[message + 9], Long(message + 15)));
                        times.Add(Long(pair));
                    }
                }
            }
        }

        Assert.Equal(Enumerable.Range(100, 2500), times.Order());
    }
}
