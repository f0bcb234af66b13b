using System.Text.Json.Nodes;
using SttLfd.Feasibility;
using SttLfd.Robots;

namespace SttLfd.Tests.CommandLine;

/// <summary>A command that is given a controller does not lose the figures of its robot.</summary>
public sealed class StoredRobotTests : IDisposable
{
    private const string Urdf = """
        <robot name="one">
          <link name="base"/>
          <link name="arm">
            <inertial><origin xyz="0.2 0 0"/><mass value="1"/><inertia ixx="0.01" iyy="0.01" izz="0.01"/></inertial>
          </link>
          <joint name="x0" type="revolute">
            <parent link="base"/><child link="arm"/><axis xyz="0 0 1"/><limit lower="-3" upper="3" effort="9" velocity="2"/>
          </joint>
        </robot>
        """;

    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Theory]
    [InlineData(7, "--robot fr3", "--no-gravity-compensation")]
    [InlineData(2, "--robot omni", "--effort-limit 0.01")]
    [InlineData(2, "--inertia 1", "--effort-limit 0.01 --delay 3")]
    [InlineData(1, "--robot URDF", "--armature 0.5 --effort-limit 0.01")]
    public void Naming_the_stored_robot_again_changes_nothing(int axes, string robot, string figures)
    {
        string[] named = [.. robot.Split(' ').Select(word => word == "URDF" ? _scratch.Write("one.urdf", Urdf) : word)];
        string controller = Tuned(axes, [.. named, .. figures.Split(' ')]);
        Assert.Equal(
            Stt.Run("simulate", controller, "--json").Expect(1).Output,
            Stt.Run(["simulate", controller, .. named, "--json"]).Expect(1).Output);
    }

    [Fact]
    public void Another_robot_is_simulated_with_a_warning_for_each_figure_that_it_replaces()
    {
        string controller = Tuned(2, "--robot", "omni", "--delay", "3", "--effort-limit", "0.5", "--speed-limit", "1");
        JsonNode result = Stt.Run("simulate", controller, "--inertia", "1", "--effort-limit", "2", "--json").Json;
        string warnings = string.Join('\n', result["warnings"]!.AsArray().GetValues<string>());
        Assert.Contains("delay is 1, and not 3", warnings);
        Assert.Contains("control_rate is 1000, and not 50", warnings);
        Assert.DoesNotContain("effort_limit", warnings);
    }

    [Fact]
    public void A_posture_is_refused_for_a_controller_of_the_joints() => Assert.Contains("--posture goes with", Stt.Run(
        "simulate", Tuned(2, "--robot", "omni"), "--posture", "0,0").Expect(2).Errors);

    [Theory]
    [InlineData("adapt", "--goal=0.6,0")]
    [InlineData("retime", "--fastest")]
    public void A_controllers_tube_is_changed_for_its_own_robot_and_load(string command, string change)
    {
        Files.WriteTube(_scratch["t.json"], Tasks.Eight);
        Files.WriteController(
            _scratch["c.json"], Tasks.Eight.Tuned(Robot.Omni() with { EffortLimit = [0.005] }, new TuneOptions { Payload = 1 }));
        double Duration(string file, params string[] robot) => (double)Stt.Run(
            [command, _scratch[file], change, .. robot, "-o", _scratch["new.json"], "--json"]).Expect().Json["duration"]!;
        double stored = Duration("c.json");
        Assert.Equal(Duration("t.json", "--robot", "omni", "--effort-limit", "0.005", "--payload", "1"), stored);
        Assert.True(stored > Duration("t.json", "--robot", "omni", "--effort-limit", "0.005"));
    }

    private string Tuned(int axes, params string[] robot)
    {
        double[] start = axes == 7 ? Tasks.W.At(0).Center : new double[axes];
        Files.WriteTube(
            _scratch["t.json"], MadeTubes.From(axes, 2, (axis, s) => start[axis] + 0.1 * MadeTubes.Ease(s), (_, _) => 0.02));
        Stt.Run(["tune", _scratch["t.json"], .. robot, "-o", _scratch["c.json"]]).Expect();
        return _scratch["c.json"];
    }
}
