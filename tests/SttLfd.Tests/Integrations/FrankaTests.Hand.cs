using System.Diagnostics;
using System.Globalization;
using System.Net.Sockets;
using SttLfd.Control;
using SttLfd.Demonstrations;
using SttLfd.Feasibility;
using SttLfd.Formats;
using SttLfd.Numerics;
using SttLfd.Robots;
using SttLfd.Tests.Objects;
using SttLfd.Tests.Ros2;
using SttLfd.Tubes;

namespace SttLfd.Tests.Integrations;

// The Hand, the wrench, objects, and the commands of the manual.
public sealed partial class FrankaTests
{
    /// <summary>The fingers go from 80 mm to 65, close on 30 mm in the middle of a bow, and open near its end.</summary>
    private static readonly Lazy<ControllerSpec> Picker = new(() =>
    {
        Tube bow = Quick.Bow;
        var width = Spline.Monotone(
            [0, 0.05, 0.08, 0.4, 0.42, 0.85, 0.87, 1], [0.08, 0.08, 0.065, 0.065, 0.03, 0.03, 0.08, 0.08]);
        var tube = new Tube(bow.Space, bow.Center, bow.Sigma, [1], bow.Timing, channels: new(["hand_width"], width));
        return Tuner.Tune(tube, LetterW.Value.Robot).Spec;
    });

    private static double[] Rest => Quick.Bow.At(0).Center;

    [Fact]
    public void The_commands_of_the_manual_lead_from_guiding_to_a_slow_run_that_grasps()
    {
        _files.Write("hand", "0.03");
        foreach (string[] words in Manual.FirstCommands("franka.md").Select(line => line.Split(' ')))
        {
            if (words is ["stt-franka", "record", _, string folder, .. string[] options])
            {
                GuideThrice(folder, options);
                File.Delete(_files["hand.log"]);
            }
            else if (words is ["stt-franka", "run", _, string controller, .. string[] more])
            {
                Outcome outcome = Run(Files.ReadController(_files[controller]), Rest, (_, _) => true, more).Outcome;
                Assert.Contains("Finished inside", outcome.Expect().Output);
            }
            else
            {
                Assert.Equal("stt", words[0]);
                Stt.Spawn(new ProcessStartInfo(Stt.Executable, words[1..]) { WorkingDirectory = _files.Folder }).Expect();
            }
        }

        Tube tube = Files.ReadTube(_files["task.tube.json"]);
        Assert.Equal(Robot.Fr3().Chain!.JointNames, tube.Space.Names);
        Assert.Equal(["hand_width"], tube.ChannelNames);
        Assert.Equal(["move 0.08", "grasp 30", "move 0.08"], HandMoves());
        Demonstration force = Recordings.Read([_files["demos"]], new() { Columns = ["ext_fz"] }).Demonstrations[0];
        Assert.Equal(3, force.Values(0)[0]);
    }

    [Fact]
    public void The_Hand_is_brought_near_grasps_and_lets_go_and_the_arm_waits_for_it()
    {
        _files.Write("hand", "0.028");
        int? grasped = null;
        (Outcome outcome, List<double[]> path) = Run(Picker.Value, Rest, (step, _) =>
        {
            // The simulated arm is much faster than life, and the Hand is not.
            grasped ??= step % 10 == 0 && File.ReadAllText(_files["hand.log"]).Contains("grasp") ? step : null;
            return true;
        }, "--grip-force", "45");
        Assert.Contains("goes to 65 mm at 0.09 s, grasps at 0.61 s", outcome.Expect().Errors);
        Assert.Equal(["move 0.08", "move 0.065", "grasp 45", "move 0.08"], HandMoves());
        Assert.InRange(path[grasped!.Value - 1][6], Rest[6], Quick.Bow.At(1.1).Center[6]);
    }

    [Theory]
    [InlineData("0.001", "holds nothing")]
    [InlineData("-1", "the Hand failed: Command failed!")]
    public void A_missed_grasp_and_a_failing_Hand_stop_the_arm(string between, string cause)
    {
        _files.Write("hand", between);
        (Outcome outcome, List<double[]> path) = Run(Picker.Value, Rest, (_, _) => true);
        Assert.Contains(cause, outcome.Expect(1).Output);
        Assert.InRange(path[^1][6], Rest[6], Quick.Bow.At(1.1).Center[6]);
        Assert.DoesNotContain("move", File.ReadAllLines(_files["hand.log"])[2..].FirstOrDefault(""));
    }

    [Fact]
    public void Another_arms_controller_a_missing_Hand_and_an_unknown_object_are_refused()
    {
        foreach (string arm in (string[])["panda/panda.urdf", "iiwa14/iiwa14_no_collision.urdf"])
        {
            using FileStream description = File.OpenRead(Outside.Shared("data/robots/" + arm));
            Robot other = Robot.FromChain(Urdf.Read(description, armature: [0.2]));
            Files.WriteController(_files["other.json"], Tuner.Tune(Quick.Bow, other).Spec);
            Assert.Contains("another robot than an FR3", Ended("other.json", "--force").Expect(2).Errors);
        }

        Files.WriteController(_files["pick.json"], Picker.Value);
        Assert.Contains("add --no-hand", Ended("pick.json").Expect(2).Errors);
        Assert.Contains("No arm at", Ended("pick.json", "--no-hand").Expect(2).Errors);
        Assert.Contains("no object 'cup'", Ended("pick.json", "--object", "cup=0.4,0,0.1").Expect(2).Errors);
        Assert.Contains("NAME=x,y,z", Ended("pick.json", "--object", "cup=0.4,0").Expect(2).Errors);
    }

    [Fact]
    public void An_object_that_is_placed_out_of_reach_is_refused_and_one_nearby_is_planned_for()
    {
        Files.WriteController(_files["stack.json"], Skills.Stacker);
        TubeObject cube = Skills.Stack.Objects!.Objects[0];
        string nearby = Text.Inv($"{cube.Name}={cube.Pose.Position.X + 0.03},{cube.Pose.Position.Y},{cube.Pose.Position.Z}");
        Assert.Contains("reach", Ended("stack.json", "--no-hand", "--force", $"--object={cube.Name}=3,0,0").Expect(2).Errors);
        Assert.Contains("No arm at", Ended("stack.json", "--no-hand", "--force", "--object", nearby).Expect(2).Errors);
    }

    [Fact]
    public void The_zero_of_the_wrench_is_the_mean_of_the_estimate_before_the_run()
    {
        ControllerSpec guarded = Tuner.Tune(Quick.Bow, LetterW.Value.Robot, new TuneOptions { ForceLimit = 25 }).Spec;

        // The estimate is 5 N off, and swings by 20 N before the run. With one value for its zero, the run would stop early.
        int steps = 0;
        double Deviation(int step) => steps switch
        {
            <= 1 => 20 - step % 2 * 40,
            < 300 => -15,
            < 600 => 15,
            _ => 60,
        };
        _wrench = step => [0, 0, 5 + Deviation(step), 0, 0, 0.1];
        (Outcome outcome, List<double[]> path) = Run(guarded, Rest, (step, _) => (steps = step) > 0);
        Assert.True(outcome.Expect(1).Output.Contains("met a force"), outcome.Errors);
        Assert.InRange(path.Count, 600 + 500, 4000);
    }

    [Fact]
    public void Under_zero_torque_Enter_begins_and_ends_a_demonstration()
    {
        using Started program = Start("record", "demos", ["--zero-torque", "--count=1"], out NetworkStream arm);
        program.Await("press Enter").PressEnter();
        for (int step = 0; Hears(arm); step++)
        {
            Assert.Equal(new double[7], _request[3..]);
            Answer(arm, step, false, [.. Rest.Select(position => position + 1e-4 * Math.Min(step, 1500))], new double[7]);
            if (step == 1500)
            {
                program.PressEnter();
            }
        }

        program.End().Expect();
        Assert.Equal([1, 100, 100], _request[..3]);
        Demonstration recorded = Assert.Single(Recordings.Read([_files["demos"]]).Demonstrations);
        Assert.Equal(Rest[6] + 0.15, recorded.Values(6)[^1], 0.001);
    }

    /// <summary>What the Hand was told, with widths to the nearest 5 mm.</summary>
    private IEnumerable<string> HandMoves() => File.ReadLines(_files["hand.log"]).Select(line => line.Split(' '))
        .Select(words => Text.Inv($"{words[0]} {Math.Round(200 * double.Parse(words[1], CultureInfo.InvariantCulture)) / 200}"));

    /// <summary>Three generated demonstrations of 3 s, each with a grasp and a release at rest.</summary>
    private void GuideThrice(string folder, string[] options)
    {
        using Started program = Start("record", folder, options, out NetworkStream arm);
        int moves = 0;
        void WorkHand()
        {
            program.Type("g");
            moves++;
        }

        bool IsBusy() => moves > (File.Exists(_files["hand.log"]) ? File.ReadAllLines(_files["hand.log"]).Length : 0);

        // The first two moves open the Hand wide. The robot's time stands while the Hand moves.
        for (int step = -3; Hears(arm); step++)
        {
            (int take, int at) = Math.DivRem(Math.Max(step, 0), 4200);
            double reach = MadeTubes.Ease(Math.Clamp(at / 1000.0, 0, 1)) - MadeTubes.Ease(Math.Clamp(at / 1000.0 - 1.5, 0, 1));
            double[] position = [.. Rest.Select(rest => rest + (0.1 + 0.004 * take) * reach)];
            Answer(arm, step, step >= 0 && at <= 3000, position, new double[7], [1, 2, 3, 0.1, 0.2, 0.3]);
            if (step is -3 or -2 || at is 1250 or 2750)
            {
                WorkHand();
                while (IsBusy() && Hears(arm))
                {
                    Thread.Sleep(10);
                    Answer(arm, step, step >= 0, position, new double[7], [1, 2, 3, 0.1, 0.2, 0.3]);
                }

                Thread.Sleep(20);
            }
        }

        program.End().Expect();
        arm.Dispose();
        File.Delete(_files["arm"]);
    }
}
