using System.Diagnostics;
using System.Text.Json.Nodes;
using SttLfd.Control;
using SttLfd.Robots;
using SttLfd.Tests.Native;

namespace SttLfd.Tests.Avoidance;

public sealed class SceneCommandTests : IDisposable
{
    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Theory]
    [InlineData("30_tool_pose.sh", "pose.html", "rz: error")]
    [InlineData("31_moving_obstacles.sh", "moving.html", "obstacle at its nearest")]
    public void An_example_runs_and_leaves_its_picture(string script, string report, string shown)
    {
        var start = new ProcessStartInfo(
            Outside.Program("sh"), [Path.Combine(Outside.Checkout, "examples", script), _scratch["a folder"]]);
        start.Environment["PATH"] = AppContext.BaseDirectory + Path.PathSeparator + start.Environment["PATH"];
        Stt.Spawn(start).Expect();

        Assert.Contains(shown, File.ReadAllText(Path.Combine(_scratch["a folder"], report)));
    }

    [Fact]
    public void The_C_example_gets_past_its_ball()
    {
        string folder = CLibrary.Folder, source = Path.Combine(Outside.Checkout, "examples", "32_moving_obstacles.c");
        Stt.Spawn(Outside.Program("cc"), "-Wall", "-Wextra", "-Werror", source, "-o", _scratch["example"],
            "-I", folder, "-L", folder, "-Wl,-rpath," + folder, "-lsttlfd", "-lm").Expect();
        JsonNode result = Stt.Spawn(_scratch["example"], Saved(Tasks.Eight.Tuned(Robot.Omni()))).Expect().Json;

        Assert.InRange((double)result["nearest"]!, 0.03, 0.2);
        Assert.NotEqual(0, (int)result["yielded"]!);
    }

    [Fact]
    public unsafe void The_C_library_follows_a_pose_tube_and_stops_for_obstacles_that_it_cannot_read()
    {
        var library = new CLibrary();
        ControllerSpec spec = Poses.ToolTubes.Sweep(TaskKind.Pose).Tuned(Robot.Fr3() with { Tool = [0, 0, 0] });
        double[] position = spec.JointTube.At(2).Center, still = new double[7], effort = new double[7], expected = new double[7];
        var avoid = (delegate* unmanaged<nint, int, double, double, double, double, int>)library.Export("stt_controller_avoid");
        var obstacles = (delegate* unmanaged<nint, double*, int, int>)library.Export("stt_controller_obstacles");
        Assert.Equal(0, library.Open(Saved(spec), out nint controller));
        Assert.Equal(
            (int)new Controller(spec).Step(2, position, still, expected), library.Step(controller, 2, position, still, effort));
        Assert.Equal(expected, effort, (a, b) => Math.Abs(a - b) < 1e-9);
        Assert.Equal(-1, avoid(controller, 1, -1, -1, 1, 1));
        Assert.Contains("clearance", library.LastError);
        foreach ((int count, int answer) in new[] { (0, 0), (1, -1), (-1, -1) })
        {
            library.Call("reset", controller);
            Assert.Equal(0, avoid(controller, 1, 0, -1, 1, 1));
            Assert.Equal(answer, obstacles(controller, null, count));
            Assert.Equal(answer < 0, library.Step(controller, 2, position, still, effort) == (int)StepStatus.Blocked);
        }

        library.Call("close", controller);
    }

    [Fact]
    public void A_run_that_is_blocked_or_hit_exits_with_1_and_says_so()
    {
        Outcome outcome = Stt.Run(
            "simulate", Line(), "--box", "7,0:0.05,5@-0.2,0", "--hold", "5", "--json", "--report",
            _scratch["run.html"]).Expect(1);

        Assert.Matches("found no way past an obstacle and stopped at .* s, and collided with obstacle 1 at", outcome.Errors);
        Assert.True((bool)outcome.Json["obstacles"]!["collision"]!["warned"]!);
        Assert.Contains("blocked", File.ReadAllText(_scratch["run.html"]));
    }

    [Theory]
    [InlineData("2 numbers each", "--obstacle", "1,0,0,0.1")]
    [InlineData("2 numbers each", "--obstacle", "1,0,0.1@1")]
    [InlineData("needs a size", "--obstacle", "1,0,-0.1")]
    [InlineData("finite number", "--box", "1,0:0.1@fast,0")]
    [InlineData("below a billion", "--obstacle", "1e30,0,0.1")]
    [InlineData("there are none", "--clearance", "0.1")]
    [InlineData("0 or more", "--obstacle", "1,0,0.1", "--give-way=-1")]
    public void A_bad_scene_is_refused(string message, params string[] options) =>
        Assert.Contains(message, Stt.Run(["simulate", Line(), .. options]).Expect(2).Errors);

    private string Line() => Saved(Scenes.Line().Tuned(Robot.Omni()));

    private string Saved(ControllerSpec spec)
    {
        Files.WriteController(_scratch["controller.json"], spec);
        return _scratch["controller.json"];
    }
}
