using System.Diagnostics;
using SttLfd.Tubes;

namespace SttLfd.Tests.Adaptation;

public sealed class ChangeCommandTests : IDisposable
{
    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Theory]
    [InlineData("20_retime.sh", "retime.html", "Use of speed")]
    [InlineData("21_new_goal.sh", "goal.html", "asked for")]
    [InlineData("22_obstacles.sh", "obstacles.html", "Shifted")]
    [InlineData("23_tool_obstacle.sh", "tool.html", "Steered")]
    [InlineData("24_coordinate.sh", "coordinate.html", "The nearest two tubes")]
    public void An_example_runs_and_leaves_its_picture(string script, string report, string shown)
    {
        var start = new ProcessStartInfo(
            Outside.Program("sh"), [Path.Combine(Outside.Checkout, "examples", script), _scratch["a folder"]]);
        start.Environment["PATH"] = AppContext.BaseDirectory + Path.PathSeparator + start.Environment["PATH"];
        Stt.Spawn(start).Expect();
        string page = File.ReadAllText(Path.Combine(_scratch["a folder"], report));

        Assert.Contains("<svg", page);
        Assert.Contains(shown, page);
    }

    [Fact]
    public void A_channel_survives_all_three_commands_and_their_files()
    {
        string line = Saved("line.json", Oracle.Line([-1, 0], [1, 0], 20).WithGripper()),
            across = Saved("across.json", Oracle.Line([0, -0.3], [0, 1], 45));
        Stt.Run("adapt", line, "--goal", "1,0.2", "--obstacle=-0.5,0,0.05", "-o", line).Expect();
        Stt.Run("retime", line, "--robot", "omni", "-o", line).Expect();
        Outcome together = Stt.Run("coordinate", across, line, "--clearance", "0.5", "-o", _scratch["out"], "--json").Expect();
        Tube result = Files.ReadTube(_scratch["out/line.json"]);

        Assert.InRange((double)together.Json["least_gap"]!, 0.5, 0.52);
        Assert.Equal(["gripper"], result.ChannelNames);
        Assert.Equal(0, result.Box(result.When(time => result.Gripper(time) > 0.5)).Center[0], 2e-3);
        Assert.Equal((0, 1), (result.Gripper(0), result.Gripper(result.Duration)));
        Assert.True((double)together.Json["tubes"]![1]!["sets_off"]! > 1);
        Assert.Contains(
            "stt coordinate", Stt.Run("retime", _scratch["out/line.json"], "--robot", "omni", "--fastest", "-o", line)
                .Expect().Errors);
    }

    [Fact]
    public void A_no_is_exit_1_with_its_reason_and_writes_nothing()
    {
        string east = Saved("east.json", Oracle.Line([0, 0], [2, 0])), west = Saved("west.json", Oracle.Line([2, 0], [0, 0])),
            output = _scratch["out"];
        Outcome headOn = Stt.Run("coordinate", east, west, "--clearance", "0.1", "-o", output, "--json").Expect(1);

        Assert.Equal(["east.json", "west.json"], headOn.Json["pair"]!.AsArray().Select(name => (string)name!));
        Assert.Contains("on the goal", Stt.Run("adapt", east, "--obstacle", "2,0,0.1", "-o", output).Expect(1).Output);
        Assert.Contains(
            "No clock helps", Stt.Run("retime", east, "--robot", "omni", "--disturbance", "0.12", "-o", output).Expect(1).Output);
        Assert.False(Path.Exists(output));
    }

    [Theory]
    [InlineData("adapt TUBE", "Say what is to change")]
    [InlineData("adapt TUBE --goal 1", "one value for each")]
    [InlineData("adapt TUBE --goal 1e300,0", "--goal")]
    [InlineData("adapt TUBE --via 1,2", "colon")]
    [InlineData("adapt TUBE --via 99:1,2", "runs from 0 to 50 s")]
    [InlineData("adapt TUBE --obstacle 1,0.1", "and then the size")]
    [InlineData("adapt TUBE --obstacle 1,0,-1", "radius")]
    [InlineData("adapt TUBE --box 1,0:1,2,3", "--box")]
    [InlineData("adapt TUBE --tool-obstacle 1,0,0,1", "--robot")]
    [InlineData("adapt TUBE --goal 1,1 --speed-limit 0.1", "Name the robot")]
    [InlineData("retime TUBE", "Name the robot")]
    [InlineData("retime TUBE --robot omni --reserve 25", "--reserve")]
    [InlineData("coordinate TUBE --clearance 1", "two or more")]
    [InlineData("coordinate TUBE TUBE --clearance 1", "its own name")]
    public void Bad_input_is_exit_2_and_names_the_fix(string line, string fix)
    {
        string tube = Saved("line.json", Oracle.Line([0, 0], [2, 0]));

        Assert.Contains(fix,
            Stt.Run([.. line.Split(' ').Select(word => word == "TUBE" ? tube : word), "-o", _scratch["out"]]).Expect(2).Errors);
        Assert.False(Path.Exists(_scratch["out"]));
    }

    [Fact]
    public void The_recorded_stacking_task_can_carry_a_kilogram_once_it_is_retimed()
    {
        string tube = _scratch["stack.json"], slowed = _scratch["slowed.json"];
        Stt.Run("learn", Outside.Shared("data/demos/fr3_stack/dataset.hdf5"), "--signal", "data/*/obs/joint_pos", "--rate", "20",
            "-o", tube).Expect();
        Outcome retimed = Stt.Run("retime", tube, "--robot", "fr3", "--payload", "1", "-o", slowed, "--json").Expect();

        Stt.Run("simulate", tube, "--robot", "fr3", "--payload", "1").Expect(1);
        Stt.Run("simulate", slowed, "--robot", "fr3", "--payload", "1").Expect();
        Assert.InRange((double)retimed.Json["duration"]! / (double)retimed.Json["duration_before"]!, 1.01, 1.2);
    }

    private string Saved(string name, Tube tube)
    {
        Files.WriteTube(_scratch[name], tube);
        return _scratch[name];
    }
}
