using System.Globalization;
using System.Text.Json.Nodes;
using SttLfd.Demonstrations;
using SttLfd.Robots;
using SttLfd.Tubes;

namespace SttLfd.Tests.CommandLine;

public sealed class MainJobTests : IDisposable
{
    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Theory]
    [InlineData("arm")]
    [InlineData("base")]
    public void The_demo_ends_inside_its_tube_with_a_report_that_says_it_is_generated(string task)
    {
        JsonNode result = Stt.Run("demo", task, "-o", _scratch["out"], "--json").Expect().Json;
        Assert.True((bool)result["inside"]! && (double)result["rms_error_mm"]! < 0.4);
        Assert.Contains("15 generated demonstrations", File.ReadAllText(_scratch["out/report.html"]));
        Assert.Contains("Margins", File.ReadAllText(_scratch["out/report.html"]));
        Assert.Equal(15, (int)Stt.Run("learn", _scratch["out/demonstrations"], "-o", _scratch["again.json"], "--json").Expect()
            .Json["demonstrations"]!);
    }

    [Fact]
    public void Real_recordings_become_a_run_and_too_heavy_a_load_is_named()
    {
        string tube = _scratch["stack.tube.json"];
        string controller = _scratch["stack.controller.json"];
        Stt.Run("learn", Outside.Shared("data/demos/fr3_stack"), "--signal", "data/*/obs/joint_pos", "--rate", "20", "-o", tube)
            .Expect();
        Stt.Run("tune", tube, "--robot", "fr3", "--payload", "0.5", "-o", controller).Expect();
        Assert.Contains("stayed inside", Stt.Run("simulate", controller, "--payload", "0.5", "--report", _scratch["stack.html"])
            .Expect().Output);
        Assert.Contains("<svg", File.ReadAllText(_scratch["stack.html"]));
        Assert.Matches(@"fr3_joint2.* at \d+\.\d s.*effort was saturated",
            Stt.Run("simulate", controller, "--payload", "1").Expect(1).Output);
    }

    [Fact]
    public void A_traces_effort_is_what_moves_the_robot_to_the_next_row()
    {
        Stt.Run("simulate", Saved(Tasks.W), "--robot", "fr3", "--payload", "1", "--ideal", "--trace", _scratch["trace.csv"])
            .Expect();
        string[] lines = File.ReadAllLines(_scratch["trace.csv"]);
        Assert.StartsWith("t,fr3_joint1.position,fr3_joint1.velocity,fr3_joint1.effort,fr3_joint2.position", lines[0]);
        double[] Column(int row, int kind) => [.. lines[row].Split(',').Skip(1).Where((_, at) => at % 3 == kind)
            .Select(cell => double.Parse(cell, CultureInfo.InvariantCulture))];
        var mechanics = new Mechanics(Robot.Fr3(), 1);
        foreach (int row in (int[])[1, 1234, 6000])
        {
            double[] acceleration = [.. Column(row + 1, 1).Zip(Column(row, 1), (next, now) => 1000 * (next - now))],
                needed = new double[7];
            mechanics.InverseDynamics(Column(row, 0), Column(row, 1), acceleration, needed);
            Assert.Equal(Column(row, 2), needed, (traced, model) => Math.Abs(traced - model) < 0.01);
        }
    }

    [Fact]
    public void Axes_are_matched_to_joints_by_name_whatever_their_order()
    {
        int[] order = [3, 0, 6, 1, 5, 2, 4];
        Tube Made(int[] joints)
        {
            Tube made = MadeTubes.From(7, 2, (axis, s) =>
                Tasks.W.At(0).Center[joints[axis]] + 0.02 * joints[axis] * MadeTubes.Ease(s), (_, _) => 0.02);
            return new Tube(
                Space.Named(joints.Select(joint => $"fr3_joint{joint + 1}")), made.Center, made.Sigma, [1], made.Timing);
        }

        double Error(Tube tube) =>
            (double)Stt.Run("simulate", Saved(tube), "--robot", "fr3", "--json").Expect().Json["rms_error_mm"]!;
        Assert.Equal(Error(Made([.. order.Order()])), Error(Made(order)));
    }

    [Fact]
    public void Gains_set_by_hand_are_the_ones_stored()
    {
        JsonNode gains = Stt.Run(
            "tune", Saved(Tasks.Eight), "--robot", "omni", "--law", "published", "--return-speed=0.1,0.2", "--funnel-start", "2",
            "--funnel-end", "0.1",
            "--funnel-decay", "3", "--zeroing", "-o", _scratch["c.json"], "--json").Expect().Json["gains"]!;
        Assert.Equal(
            ["[0.1,0.2]", "[2,2]", "[0.1,0.1]", "[3,3]", "true"],
            ((string[])["return_speed", "funnel_start", "funnel_end", "funnel_decay", "zeroing"])
                .Select(key => gains[key]!.ToJsonString()));
    }

    [Theory]
    [InlineData("tune ABSENT --robot fr3", "no such file")]
    [InlineData("tune EIGHT --robot fr3", "2 axes (x, y), but the robot 'fr3' has 7 joints")]
    [InlineData("tune EIGHT", "Name the robot")]
    [InlineData("tune EIGHT --robot fr4", "fr3, omni or diff")]
    [InlineData("tune EIGHT --inertia 2", "--effort-limit")]
    [InlineData("tune EIGHT --robot omni --payload=-1", "--payload")]
    [InlineData("tune EIGHT --robot omni --payload NaN", "finite number")]
    [InlineData("tune EIGHT --robot omni --effort-limit 1,2,3", "3 values for 2 axes")]
    [InlineData("tune EIGHT --robot omni --control-rate 0", "--control-rate")]
    [InlineData("tune EIGHT --robot omni --delay 1.5", "whole number")]
    [InlineData("tune EIGHT --robot omni --law pid", "adaptive, feedforward, published")]
    [InlineData("tune EIGHT --robot omni --paylod 1", "Did you mean --payload?")]
    [InlineData("tune EIGHT --robot omni --control-rate 0.02", "in Hz")]
    [InlineData("tune EIGHT --robot omni --funnel-end 1,2,3", "--funnel-end has 3 values")]
    [InlineData("tune EIGHT --robot omni --servo-lag 0.1", "--servo-lag is for a robot that takes velocities")]
    [InlineData("tune EIGHT --robot omni --tool 0,0,1", "--tool is for an arm")]
    [InlineData("tune EIGHT --inertia 1 --effort-limit 1 --no-gravity-compensation", "--no-gravity-compensation is for an arm")]
    [InlineData("adapt EIGHT --goal 0.1,0 --clearance 0.1", "--clearance says how to pass obstacles")]
    [InlineData("adapt EIGHT --goal 0.1,0 --kept-width 0.5", "--kept-width says how to pass obstacles")]
    [InlineData("tuen EIGHT", "Did you mean tune?")]
    [InlineData("learn ABSENT", "absent")]
    [InlineData("learn GOOD --lamda=2", "Did you mean --lambda?")]
    [InlineData("learn GOOD --lambda 0", "--lambda")]
    [InlineData("learn RAGGED", "line 3")]
    public void Bad_input_gets_exit_2_and_its_cause_and_leaves_the_output_as_it_was(string line, string cause)
    {
        string output = _scratch.Write("output.json", "precious");
        Outcome outcome = Stt.Run([.. line.Split(' ').Select(word => word switch
        {
            "ABSENT" => _scratch["absent"],
            "EIGHT" => Saved(Tasks.Eight),
            "GOOD" => _scratch.Write("good.csv", "t,x\n" + string.Concat(Enumerable.Range(0, 30).Select(k => $"{k},{k * k}\n"))),
            "RAGGED" => _scratch.Write("ragged.csv", "t,x,y\n0,1,2\n1,2\n2,3,4\n3,4,5\n"),
            _ => word,
        }), "-o", output]).Expect(2);
        Assert.Contains(cause, outcome.Errors);
        Assert.Equal(("", "precious"), (outcome.Output, File.ReadAllText(output)));
    }

    [Fact]
    public void A_run_that_keeps_its_tube_but_passes_a_limit_is_no_good_answer()
    {
        Files.WriteController(_scratch["c.json"], Tasks.Eight.Tuned(Robot.Omni()));
        JsonNode result = Stt.Run("simulate", _scratch["c.json"], "--speed-limit", "0.02", "--json").Expect(1).Json;
        Assert.True((bool)result["inside"]! && !(bool)result["within_limits"]!);
    }

    [Fact]
    public void Saturation_is_judged_by_the_controllers_own_limit() => Assert.Contains("effort was saturated", Stt.Run(
        "simulate", Saved(Tasks.W), "--robot", "fr3", "--effort-limit", "12", "--wall-effort", "3", "--payload", "1")
            .Expect(1).Output);

    [Fact]
    public void No_output_replaces_an_input_or_another_output()
    {
        string tube = Saved(Tasks.Eight), before = File.ReadAllText(tube), both = _scratch["both"];
        Assert.Contains("is an input", Stt.Run("tune", tube, "--robot", "omni", "-o", tube).Expect(2).Errors);
        Assert.Contains("is an input", Stt.Run("simulate", tube, "--robot", "omni", "--trace", tube).Expect(2).Errors);
        Assert.Contains("too", Stt.Run("simulate", tube, "--robot", "omni", "--trace", both, "--report", both).Expect(2).Errors);
        Assert.Equal(before, File.ReadAllText(tube));
        string recording = _scratch.Write(
            "demos/d0.csv", "t,x\n" + string.Concat(Enumerable.Range(0, 30).Select(k => $"{k},{k * k}\n")));
        Assert.Contains("one of the recordings", Stt.Run("learn", _scratch["demos"], "-o", recording).Expect(2).Errors);
    }

    [Fact]
    public void Only_a_tube_is_changed_in_place_and_no_coordinated_tube_replaces_an_input()
    {
        string controller = _scratch["c.json"], tube = Saved(Tasks.Eight), other = _scratch["other.json"];
        Files.WriteController(controller, Tasks.Eight.Tuned(Robot.Omni()));
        Assert.Contains("is an input", Stt.Run("adapt", controller, "--goal", "0.1,0", "-o", controller).Expect(2).Errors);
        Assert.Contains("is an input", Stt.Run("retime", controller, "--robot", "omni", "-o", controller).Expect(2).Errors);
        Stt.Run("adapt", tube, "--goal", "0.1,0", "-o", tube).Expect();

        File.Copy(tube, other);
        Directory.CreateSymbolicLink(_scratch["link"], ".");
        Assert.All([_scratch.Folder, _scratch["link"]], folder =>
            Assert.Contains("is an input", Stt.Run("coordinate", tube, other, "--clearance=0.1", "-o", folder).Expect(2).Errors));
    }

    [Fact]
    public void A_run_with_no_tool_has_no_error_in_millimetres_and_one_that_is_not_finite_has_no_figure()
    {
        string tube = Saved(MadeTubes.From(4, 1, (_, s) => 0.1 * MadeTubes.Ease(s), (_, _) => 0.02));
        JsonObject result = Stt.Run("simulate", tube, "--inertia", "1", "--effort-limit", "5", "--json").Expect().Json.AsObject();
        Assert.True(result.ContainsKey("rms_error_mm") && result["rms_error_mm"] is null);
        JsonNode lost = Stt.Run("simulate", tube, "--inertia", "1", "--effort-limit", "5", "--start", "1e308", "--json")
            .Expect(1).Json;
        Assert.Null(lost["max_tube_error"]);
        Assert.Equal(0, (double)lost["first_exit"]!["time"]!);
    }

    [Theory]
    [InlineData("orientation_", "", 2, "are a tool's pose")]
    [InlineData("q", "m", 2, "is in metres")]
    [InlineData("q", "", 0, "look like a quaternion")]
    public void A_pose_is_not_sent_to_the_joints_unremarked(string prefix, string unit, int exit, string cause)
    {
        Tube made = MadeTubes.From(7, 2, (axis, s) => axis switch { < 3 => 0.4, 3 => Math.Cos(s), 4 => Math.Sin(s), _ => 0 },
            (_, _) => 0.02);
        var space = new Space(Enumerable.Range(0, 7).Select(axis => new Axis(prefix + axis, axis < 3 ? unit : "")));
        string tube = Saved(made.In(space));
        Assert.Contains(cause, Stt.Run("tune", tube, "--robot", "fr3", "-o", _scratch["c.json"]).Expect(exit).Errors);
    }

    private string Saved(Tube tube)
    {
        Files.WriteTube(_scratch["tube.json"], tube);
        return _scratch["tube.json"];
    }
}
