using System.Globalization;
using SttLfd.Robots;
using SttLfd.Tubes;

namespace SttLfd.Tests.Poses;

public sealed class PoseCommandTests : IDisposable
{
    // Pinocchio's hand for each twentieth row of a trace, against the tube's samples: the largest error in half-widths.
    private const string Oracle = """
        import json, sys
        import numpy as np, pinocchio as pin
        urdf, tube, trace, samples = sys.argv[1:]
        model = pin.buildModelFromUrdf(urdf)
        data, frame = model.createData(), model.getFrameId("fr3_hand_tcp")
        mean = pin.Quaternion(*json.load(open(tube))["tube"]["mean_rotation"]).matrix()
        rows, wanted = np.loadtxt(trace, delimiter=",", skiprows=1)[::20], np.loadtxt(samples, delimiter=",", skiprows=1)
        worst = 0
        for row, want in zip(rows, wanted):
            pin.framesForwardKinematics(model, data, np.r_[row[1:22:3], np.zeros(model.nq - 7)])
            pose = np.r_[data.oMf[frame].translation, pin.log3(mean.T @ data.oMf[frame].rotation)]
            assert np.allclose(pose, row[22:28], atol=1e-6)
            worst = max(worst, np.max(np.abs(pose - want[1:19:3]) / want[2:19:3]))
        print(worst)
        """;

    private static readonly string[] Hand = ["--robot", "fr3", "--tool", "0,0,0.1034", "--tool-rpy", "0,0,-0.7853981634"];
    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Theory]
    [InlineData("built in")]
    [InlineData("urdf")]
    [InlineData("mujoco")]
    public void The_FR3_follows_the_recorded_pose_of_its_hand(string how)
    {
        string urdf = Outside.Shared("data/robots/fr3/fr3.urdf"), python = Outside.Python(), tube = _scratch["pose.tube.json"];
        string[] robot = how == "urdf" ? ["--robot", urdf, "--tip", "fr3_hand_tcp", "--armature", "0.1"] : Hand;
        if (how == "mujoco")
        {
            Outside.Setting("STT_MUJOCO", "MuJoCo");
            robot = [.. robot, "--plant", "mujoco"];
        }

        Stt.Run(
            "learn", Outside.Shared("data/demos/fr3_stack"), "--signal", "data/*/obs/eef_pos", "--signal", "data/*/obs/eef_quat",
            "--quaternion", "xyzw", "--rate", "20", "-o", tube).Expect();
        Outcome run = Stt.Run(["simulate", tube, .. robot, "--trace", _scratch["trace.csv"], "--json"]).Expect();
        string samples = _scratch.Write("samples.csv", Stt.Run("sample", tube, "--rate", "50").Expect().Output);
        Outcome judged = Stt.Spawn(python, "-c", Oracle, urdf, tube, _scratch["trace.csv"], samples).Expect();

        Assert.InRange(
            double.Parse(judged.Output, CultureInfo.InvariantCulture), 0.01, (double)run.Json["max_tube_error"]! + 1e-3);
        Assert.InRange((double)run.Json["max_tube_error"]!, 0, 0.3);
        Assert.InRange((double)run.Json["max_effort"]!, 0, 8);
    }

    [Fact]
    public void Three_axes_are_a_tool_position_only_when_told_and_with_the_usual_gains_are_simulated()
    {
        string tube = Saved(ToolTubes.Sweep(TaskKind.Position)), controller = _scratch["controller.json"];

        Assert.Contains("--task position", Stt.Run("tune", tube, "--robot", "fr3", "-o", controller).Expect(2).Errors);
        Stt.Run("tune", tube, "--robot", "fr3", "--task", "position", "--tool", "0,0,0", "-o", controller).Expect();
        Outcome check = Stt.Run("check", controller, "--trials", "2", "--json").Expect();
        Assert.Equal("simulated", (string)check.Json["verdict"]!);
        Assert.Contains("steered by the tool", check.Json["reasons"]!.ToJsonString());
        Assert.Contains("oving obstacles", check.Output);
        Stt.Run("simulate", controller).Expect();
    }

    [Theory]
    [InlineData(TaskKind.Pose, "three plain axes", "--robot", "fr3", "--task", "position")]
    [InlineData(TaskKind.Position, "then an orientation", "--robot", "fr3", "--task", "pose")]
    [InlineData(TaskKind.Position, "Only an arm", "--robot", "omni", "--task", "position")]
    [InlineData(TaskKind.Position, "--posture goes with", "--robot", "omni", "--posture", "0,0,0")]
    [InlineData(TaskKind.Pose, "each of the 7 joints", "--robot", "fr3", "--posture", "0,0")]
    [InlineData(TaskKind.Pose, "in radians", "--robot", "fr3", "--tool-rpy", "0,0,45")]
    public void What_does_not_fit_is_refused(TaskKind held, string message, params string[] robot) =>
        Assert.Contains(message, Stt.Run(["simulate", Saved(ToolTubes.Sweep(held)), .. robot]).Expect(2).Errors);

    private string Saved(Tube tube)
    {
        Files.WriteTube(_scratch["tube.json"], tube);
        return _scratch["tube.json"];
    }
}
