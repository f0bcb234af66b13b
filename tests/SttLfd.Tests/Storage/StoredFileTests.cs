using System.Text;
using System.Text.Json.Nodes;
using SttLfd.Control;
using SttLfd.Feasibility;
using SttLfd.Numerics;
using SttLfd.Robots;
using SttLfd.Simulation;
using SttLfd.Storage;
using SttLfd.Tubes;

namespace SttLfd.Tests.Storage;

public class StoredFileTests
{
    private static readonly ControllerSpec Small = MadeTubes
        .From(7, 2, (joint, s) => (joint == 3 ? -1.5 : 1) + 0.1 * MadeTubes.Ease(s), (_, s) => 0.02 + 0.01 * s, segments: 2)
        .Tuned(Robot.Fr3(), new TuneOptions { Payload = 0.3 });

    [Fact]
    public void A_tube_reads_back_bit_for_bit()
    {
        using var stream = new MemoryStream();
        TubeFile.Write(stream, Tasks.W);
        Tube back = TubeFile.Read(new MemoryStream(stream.ToArray()));
        for (double time = -0.1; time < 11; time += 0.037)
        {
            TubePoint a = Tasks.W.At(time);
            TubePoint b = back.At(time);
            Assert.Equal(
                [.. a.Center, .. a.Acceleration, .. a.HalfWidth], (double[])[.. b.Center, .. b.Acceleration, .. b.HalfWidth]);
        }

        Assert.True(back.Origin is { Generated: true, Demonstrations.Length: 15, History: [_, ..] });
    }

    [Fact]
    public void A_controller_reads_back_to_the_same_bytes_and_the_same_run()
    {
        ControllerSpec servo =
            Tasks.Eight.Tuned(
                Robot.Differential(), new TuneOptions { WaitWhenHeld = true, VelocityFilter = 9, Disturbance = [0.01] });
        foreach (ControllerSpec spec in (ControllerSpec[])[Small, servo])
        {
            ControllerSpec back = ControllerFile.Read(Bytes(spec));
            Assert.Equal(Bytes(spec), Bytes(back));
            Assert.Equal(Simulator.Run(spec, new Scenario { Payload = 1 }).RmsToolError,
                Simulator.Run(back, new Scenario { Payload = 1 }).RmsToolError);
        }
    }

    [Theory]
    [InlineData("version", "2", "newer stt")]
    [InlineData("kind", "\"stt-tube\"", "stt tune")]
    [InlineData("features", "[\"teleport\"]", "teleport")]
    [InlineData("gains/law", "\"pid\"", "adaptive, feedforward, published")]
    [InlineData("gains/effort/0", "9", "above the robot's limit")]
    [InlineData("gains/funnel_end/1", "0", "greater than 0")]
    [InlineData("gains/extra", "1", "extra")]
    [InlineData("robot/control_rate", "-5", "control rate")]
    [InlineData("robot/chain/joints/2/mass", "-1", "fr3_joint3")]
    [InlineData("robot/chain/joints/2/placement/0", "2", "not a rotation")]
    [InlineData("tube/lambda/0", "0", "λ")]
    [InlineData("tube/lambda/0", "1e308", "too large")]
    [InlineData("robot/chain/joints/2/inertia/0", "-1", "negative inertia")]
    [InlineData("robot/chain/joints/2/inertia", "[1, 2, 0, 2, 1, 0, 0, 0, 1]", "negative inertia")]
    [InlineData("robot/chain/joints/2/inertia", "[1, -0.6, -0.6, -0.6, 1, -0.6, -0.6, -0.6, 1]", "negative inertia")]
    [InlineData("robot/chain/joints/2/inertia", "[1, 0.1, 0, 0, 1, 0, 0, 0, 1]", "not symmetric")]
    [InlineData("features", "null", "'features' is missing")]
    [InlineData("written_by", "null", "'written_by' is missing")]
    [InlineData("tube/knots/1", "1.5", "must increase")]
    [InlineData("tube/sigma/values/8", "-0.01", "width on 'x1' is not positive")]
    [InlineData("tube/sigma/slopes/0", "-5", "not positive")]
    [InlineData("tube/phase/slopes/0", "-1", "backwards")]
    [InlineData("tube/center/values", "[1]", "'center'")]
    public void An_impossible_value_is_refused_with_its_cause(string path, string value, string cause) =>
        Assert.Contains(
            cause, Assert.Throws<InputException>(() => ControllerFile.Read(Edited(Bytes(Small), path, value))).Message);

    [Theory]
    [InlineData("tube/channels", "null", "lists 'channels'")]
    [InlineData("features", "[]", "holds 'channels'")]
    [InlineData("features", "[\"channels\", \"angles\"]", "lists 'angles'")]
    [InlineData("tube/channels/knots", "[5, 6]", "phase 0 to 1")]
    [InlineData("tube/channels/knots", "[0, 0.5]", "phase 0 to 1")]
    [InlineData("tube/channels/names/0", "\"x1\"", "'x1' is empty or is used twice")]
    public void A_tube_whose_channels_or_features_are_impossible_is_refused(string path, string value, string cause)
    {
        Tube made = Small.Tube;
        TubeChannels grip = new(["grip"], new Spline([0, 1], [0, 1], [0, 0]));
        using var stream = new MemoryStream();
        TubeFile.Write(stream, new Tube(made.Space, made.Center, made.Sigma, [1], made.Timing, channels: grip));
        Assert.Equal("grip", Assert.Single(TubeFile.Read(stream.ToArray()).ChannelNames));
        Assert.Contains(cause, Assert.Throws<InputException>(() => TubeFile.Read(Edited(stream.ToArray(), path, value))).Message);
    }

    [Fact]
    public void The_inertia_of_a_thin_rod_may_be_rounded()
    {
        // A rod along (1, 1, 1), to three digits: its least principal moment comes out at −0.001.
        const string Rod = "[0.667, -0.334, -0.334, -0.334, 0.667, -0.334, -0.334, -0.334, 0.667]";
        ControllerSpec spec = ControllerFile.Read(Edited(Bytes(Small), "robot/chain/joints/2/inertia", Rod));
        Assert.Equal(-0.334, spec.Robot.Chain!.Joints[2].Link.Inertia.X.Y);
    }

    [Fact]
    public void A_file_cut_anywhere_is_refused()
    {
        byte[] whole = Bytes(Small);
        for (int length = 0; length < whole.Length; length += 37)
        {
            Assert.Contains(
                "truncated", Assert.Throws<InputException>(() => ControllerFile.Read(whole.AsSpan(0, length))).Message);
        }
    }

    [Fact]
    public void Any_edit_is_refused_or_gives_a_controller_whose_effort_is_bounded()
    {
        var random = new SeededRandom(1);
        string[] values = ["null", "0", "-1", "1e300", "-1e300", "1e-300", "1e999", "\"x\"", "[]", "{}", "true", "2000000000"];
        static IEnumerable<JsonNode> All(JsonNode? node) => node is null ? []
            : [node, .. (node is JsonObject keyed ? keyed.Select(pair => pair.Value) : node as JsonArray ?? []).SelectMany(All)];
        byte[] whole = Bytes(Small);
        int refused = 0;
        for (int trial = 0; trial < 1500; trial++)
        {
            JsonNode root = JsonNode.Parse(whole)!;
            JsonNode[] nodes = [.. All(root).Skip(1)];
            nodes[random.Index(nodes.Length)].ReplaceWith(JsonNode.Parse(values[random.Index(values.Length)]));
            try
            {
                ControllerSpec spec = ControllerFile.Read(Encoding.UTF8.GetBytes(root.ToJsonString()));
                double[] effort = new double[7];
                new Controller(spec).Step(random.Uniform(0, 2), Small.Tube.At(0).Center, new double[7], effort);
                Assert.All(effort, value => Assert.InRange(value, -8, 8));
            }
            catch (InputException)
            {
                refused++;
            }
        }

        Assert.InRange(refused, 500, 1400);
    }

    private static byte[] Edited(byte[] json, string path, string value)
    {
        JsonNode root = JsonNode.Parse(json)!;
        string[] keys = path.Split('/');
        JsonNode parent = keys[..^1].Aggregate(root, (node, key) => (int.TryParse(key, out int at) ? node[at] : node[key])!);
        _ = int.TryParse(keys[^1], out int last)
            ? parent[last] = JsonNode.Parse(value)
            : parent[keys[^1]] = JsonNode.Parse(value);
        return Encoding.UTF8.GetBytes(root.ToJsonString());
    }

    private static byte[] Bytes(ControllerSpec spec)
    {
        using var stream = new MemoryStream();
        ControllerFile.Write(stream, spec);
        return stream.ToArray();
    }
}
