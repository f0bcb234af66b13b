using System.Globalization;
using System.Text.Json.Nodes;
using SttLfd.Formats.Bags;
using SttLfd.Formats.Model;

namespace SttLfd.Tests.Formats;

public class SharedDataTests
{
    private static readonly (string Part, string Options)[] Needs =
    [
        ("fr3_stack", "--signal data/*/obs/joint_pos"), ("sawyer", "--signal robot/joints"),
        ("turtle_", "--signal /turtle1/pose"), ("rosbag2_db3", "--signal /joint_states"), ("nav2", "--signal /odom"),
        ("cycle", "--time-unit ms"), ("dmpbbo", "--time 0 --columns 1,2"), ("ilosa", "--signal training_traj"),
    ];

    [Fact]
    public void Every_public_recording_gives_what_an_independent_reader_found()
    {
        JsonObject all = JsonNode.Parse(File.ReadAllText(Outside.Shared("data/expected.json")))!.AsObject();
        Assert.NotEmpty(all);
        foreach ((string path, JsonNode? expected) in all)
        {
            string[] options = [.. Needs.Where(need => path.Contains(need.Part, StringComparison.Ordinal))
                .SelectMany(need => need.Options.Split(' '))];
            string[] rate = (string)expected!["time"]! == "none stored"
                ? ["--rate", ((double?)expected["rate_hz"] ?? 100).ToString(CultureInfo.InvariantCulture)] : [];
            Converted read = Converted.From(Outside.Shared("data/" + path), [.. options, .. rate]);

            read.Outcome.Expect();
            Assert.Equal((path, (int)expected["demonstrations"]!), (path, read.Demos.Length));
            if (path.Split('/') is [_, "rosbag1" or "rosbag2_db3" or "mcap" or "parquet" or "kinova_hammer", ..])
            {
                Assert.Equal(expected["columns"]!.AsArray().Select(name => (string)name!), read.Axes);
            }

            foreach ((JsonNode? demo, double[][] rows) in expected["demos"]!.AsArray().Zip(read.Demos))
            {
                Assert.Equal((path, (int)demo!["samples"]!), (path, rows.Length));
                Assert.Equal(demo["first"]!.AsArray().Select(value => (double)value!), rows[0][1..]);
                Assert.Equal(demo["last"]!.AsArray().Select(value => (double)value!), rows[^1][1..]);
                Assert.Equal(0, rows[0][0]);
                Assert.Equal((double?)demo["duration"] / (options.Contains("ms") ? 1000 : 1)
                    ?? (rows.Length - 1) / 100.0, rows[^1][0], 1e-9);
                Assert.Equal((int?)demo["repeated_stamps"]
                    ?? 0, rows.Skip(1).Where((row, before) => row[0] <= rows[before][0]).Count());
            }
        }
    }

    [Fact]
    public void A_base_has_the_heading_of_its_quaternion_and_drives_that_way()
    {
        string path = Outside.Shared("data/formats/mcap/nav2_turtlebot.mcap");
        double[][] poses = Converted.From(path, "--signal", "/odom").Demos[0];
        double[][] rows = Converted.From(path, "--signal", "/odom", "--columns", "x,y,heading").Demos[0];

        // On a floor, the quaternion's z and w are the sine and cosine of half the heading.
        Assert.Equal(poses.Length, rows.Length);
        Assert.All(poses.Zip(rows), pair =>
            Assert.Equal(0, Math.IEEERemainder(2 * Math.Atan2(pair.First[6], pair.First[7]) - pair.Second[3], Math.Tau), 1e-9));
        double[] slips = [.. rows.Zip(rows.Skip(1), (from, to) => (X: to[1] - from[1], Y: to[2] - from[2], Heading: from[3]))
            .Where(step => double.Hypot(step.X, step.Y) > 0.005)
            .Select(step => Math.Abs(Math.IEEERemainder(Math.Atan2(step.Y, step.X) - step.Heading, Math.Tau)))];
        Assert.InRange(slips.Average(), 0, 0.05);
    }

    [Fact]
    public void A_chain_of_frames_has_no_samples_where_a_link_is_silent()
    {
        string path = Outside.Shared("data/formats/mcap/nav2_turtlebot.mcap");
        Converted read = Converted.From(path, "--signal", "/tf/map:base_link");

        Assert.Contains("the frame 'odom' has no messages for 6.16 s", read.Outcome.Expect().Errors);
        Assert.DoesNotContain(double.NaN, read.Demos[0].SelectMany(row => row));
        Assert.Equal(Converted.From(path, "--signal", "/tf/odom:base_link").Demos[0].Length - 124, read.Demos[0].Length);
    }

    [Fact]
    public void The_mcap_conformance_files_give_their_listed_messages()
    {
        string[] files = Directory.GetFiles(Outside.Shared("data/formats/mcap/conformance"), "*.mcap");
        Assert.NotEmpty(files);
        foreach (string path in files)
        {
            IEnumerable<string> listed =
                JsonNode.Parse(File.ReadAllText(Path.ChangeExtension(path, "json")))!["records"]!.AsArray()
                .Where(record => (string)record!["type"]! == "Message")
                .Select(record => record!["fields"]!.AsArray().ToDictionary(field => (string)field![0]!, field => field![1]!))
                .Select(fields => $"{fields["log_time"]}: {string.Join(',', fields["data"].AsArray())}");
            var found = new List<string>();
            using var file = new McapFile(File.OpenRead(path), new ReadContext(new(), default));

            file.Read(file.Topics.Values, (_, time, bytes) => found.Add($"{time}: {string.Join(',', bytes.ToArray())}"));

            Assert.Equal(listed, found);
            Assert.Equal((10, false), (file.Topics.Values.Sum(topic => topic.Count), file.CutShort));
        }
    }

    [Theory]
    [InlineData("formats/rosbag1/no-messages.bag", "no series of numbers")]
    [InlineData("formats/rosbag1/example-unsorted-chunks.bag", "std_msgs/String")]
    [InlineData("formats/rosbag2_db3/talker", "std_msgs/msg/String")]
    [InlineData("formats/mcap/talker", "std_msgs/msg/String")]
    [InlineData("formats/mcap/nav2_turtlebot.mcap", "/amcl_pose")]
    [InlineData("formats/npz/panda_ilosa.npz", "training_traj")]
    [InlineData("demos/sawyer_place", "robot/joints")]
    [InlineData("demos/fr3_stack", "data/*/obs/joint_pos")]
    public void A_file_with_no_motion_or_several_is_refused_with_what_it_holds(string path, string listed) =>
        Assert.Contains(listed, Converted.From(Outside.Shared("data/" + path), "--rate", "20").Outcome.Expect(2).Errors);

    [Theory]
    [InlineData("demos/fr3_stack", " --signal 'data/*/obs/joint_pos' --rate HZ -o")]
    [InlineData("demos/sawyer_place", "sawyer_place --signal robot/joints -o")]
    [InlineData("demos/kinova_hammer", "kinova_hammer -o")]
    [InlineData("formats/mcap/nav2_turtlebot.mcap", " --signal /odom -o")]
    [InlineData("formats/mcap/nav2_turtlebot.mcap", "1 gap in the stamps, of up to 1.76 s")]
    [InlineData("formats/mcap/nav2_turtlebot.mcap", "--columns x,y,heading")]
    [InlineData("formats/csv/mcycle.csv", "39 stamps repeat")]
    public void Inspect_names_the_problems_and_the_command(string path, string line) =>
        Assert.Contains(line, Stt.Run("inspect", Outside.Shared("data/" + path)).Expect().Output);
}
