using System.Text.Json.Nodes;
using SttLfd.Demonstrations;
using SttLfd.Formats;
using SttLfd.Tubes;

namespace SttLfd.Tests.Ros2;

/// <summary>The manual's commands for a Franka and a UR run against the peer, from the launch to a slow run.</summary>
public sealed class RobotPageTests(ITestOutputHelper output)
{
    private const int Takes = 3;

    [Theory]
    [InlineData("franka-ros2.md", "franka", "rate=1000")]
    [InlineData("ur.md", "ur", "rate=500")]
    public void The_commands_of_a_robots_page_lead_to_a_slow_run_inside_the_tube(string page, string name, string rate)
    {
        using var bench = new Bench();
        Stack? stack = null;
        foreach (string line in Manual.FirstCommands(page))
        {
            string[] words = line.Split(' ', StringSplitOptions.RemoveEmptyEntries);
            switch (words)
            {
                case ["ros2", "launch", ..]:
                    stack = new Stack(bench, name, rate);
                    break;
                case ["ros2", ..]:
                    stack!.Tell(line);
                    break;
                case ["xacro", .., ">", string urdf]:
                    File.Copy(Outside.Shared("data/robots/ur5/ur5_robot.urdf"), bench.Files[urdf]);
                    break;
                case ["stt", "record", ..]:
                    Record(bench.Start(words[1..]), stack!);
                    break;
                default:
                    // The peer's clock waits out a stall of this computer, which a robot's does not.
                    string[] patient = words[1] == "run" ? ["--timeout=30"] : [];
                    Assert.Equal("stt", words[0]);
                    bench.Run([.. words[1..], .. patient]).Expect();
                    break;
            }
        }

        Tube tube = Files.ReadTube(bench.Files["task.tube.json"]);
        JsonNode first = Rosbags.Read(bench.Files["demos/demo_00.mcap"])[0]!;
        Demonstration ours = Recordings.Read([bench.Files["demos/demo_00.mcap"]]).Demonstrations[0];
        Assert.Equal(name == "ur" ? "/joint_states" : "/franka/joint_states", (string)first["topic"]!);
        int third = ours.Space.IndexOf((string)first["message"]!["name"]![2]!);
        Assert.Equal(ours.Values(third)[0], (double)first["message"]!["position"]![2]!);

        string[] joints = (name == "ur" ? Stack.UrJoints : Quick.Joints).Split(',');
        double error = PeerLog.After(stack!.Peer, "finished").TubeError(
            tube.With("", timing: tube.Timing.Stretched(3)),
            position => [.. tube.Space.Names.Select(axis => position[Array.IndexOf(joints, axis)])]);
        output.WriteLine($"{error:F3} half-widths");
        Assert.InRange(error, 0, 1);
    }

    private static void Record(Started recorder, Stack stack)
    {
        for (int take = 1; take <= Takes; take++)
        {
            recorder.Await($"begin demonstration {take}").PressEnter();
            recorder.Await("Recording /", take);
            stack.Tell("guide");
            recorder.PressEnter();
        }

        recorder.Await($"begin demonstration {Takes + 1}").Signal("INT");
        recorder.End().Expect();
    }
}
