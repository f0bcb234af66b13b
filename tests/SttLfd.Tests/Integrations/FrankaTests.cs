using System.Diagnostics;
using System.Net.Sockets;
using System.Runtime.InteropServices;
using SttLfd.Control;
using SttLfd.Demonstrations;
using SttLfd.Feasibility;
using SttLfd.Formats;
using SttLfd.Robots;
using SttLfd.Simulation;
using SttLfd.Tests.Ros2;
using SttLfd.Tubes;

namespace SttLfd.Tests.Integrations;

/// <summary>All of stt-franka but its one libfranka file, against our simulator; see tests/peers/socket_arm.cpp.</summary>
public sealed partial class FrankaTests(ITestOutputHelper output) : IDisposable
{
    private static readonly Lazy<ControllerSpec> LetterW = new(() => Tuner.Tune(
        Tasks.W, Robot.Fr3() with { EffortLimit = [20, 20, 20, 20, 12, 12, 12] },
            new TuneOptions { Hardware = true, Payload = 1 }).Spec);

    private readonly Scratch _files = new();
    private readonly double[] _request = new double[10];

    // The robot's estimate of its wrench, by step.
    private Func<int, double[]?> _wrench = _ => null;

    public void Dispose() => _files.Dispose();

    [Fact]
    public void The_W_is_drawn_from_far_away_on_an_arm_that_gives_and_carries_a_load()
    {
        Tube tube = LetterW.Value.Tube;
        double[] start = [.. tube.At(0).Center.Select(position => position + 0.3)];
        (Outcome outcome, List<double[]> path) = Run(start, (_, _) => true, "--collision-torque=25");
        Assert.Contains("Finished inside", outcome.Expect().Output);
        Assert.Equal([25, 20], _request[1..3]);

        // The tube ended half a second before the program did.
        double error = Enumerable.Range(0, (int)(1000 * tube.Duration)).Max(back =>
        {
            TubePoint point = tube.At(tube.Duration - back * 1e-3);
            return Enumerable.Range(0, 7)
                .Max(axis => Math.Abs(path[^(500 + back)][axis] - point.Center[axis]) / point.HalfWidth[axis]);
        });
        output.WriteLine($"{error:F3} half-widths");
        Assert.InRange(error, 0, 1);
    }

    [Fact]
    public void Ctrl_C_brings_the_arm_to_rest_before_it_is_handed_back()
    {
        (Outcome outcome, List<double[]> path) = Run(LetterW.Value.Tube.At(0).Center, (step, program) =>
        {
            if (step == 2000)
            {
                program.Signal("INT");
            }

            return true;
        });
        double Speed(Index step) =>
            Enumerable.Range(0, 7).Max(axis => Math.Abs(path[step][axis] - path[step.GetOffset(path.Count) - 100][axis]) / 0.1);
        Assert.Contains("on request", outcome.Expect(130).Output);
        Assert.InRange(path.Count - 2000 - 500, 5, 1500);
        Assert.InRange(Speed(1990), 0.05, 3);
        Assert.InRange(Speed(^1), 0, 0.005);
    }

    [Fact]
    public void A_reflex_of_the_robot_leaves_a_log_of_the_last_steps()
    {
        Assert.Contains("reflex", Run(LetterW.Value.Tube.At(0).Center, (step, _) => step < 300).Outcome.Expect(1).Output);
        Assert.Equal(1 + 300, File.ReadAllLines(_files["stt-franka-log.csv"]).Length);
        Assert.EndsWith(",fr3_joint7.command", File.ReadLines(_files["stt-franka-log.csv"]).First());
    }

    [Fact]
    public void A_log_that_cannot_be_written_does_not_hide_the_stop()
    {
        Directory.CreateDirectory(_files["stt-franka-log.csv"]);
        Outcome outcome = Run(LetterW.Value.Tube.At(0).Center, (step, _) => step < 10).Outcome.Expect(1);
        Assert.Contains("reflex", outcome.Output);
        Assert.Contains("could not be written", outcome.Errors);
    }

    [Fact]
    public void Ctrl_C_before_any_demonstration_is_an_interruption()
    {
        using Started program = Start("record", "demos", [], out NetworkStream arm);
        for (int step = 0; Hears(arm); step++)
        {
            Answer(arm, step, false, new double[7], new double[7]);
            if (step == 0)
            {
                program.Signal("INT");
            }
        }

        program.End().Expect(130);
    }

    [Fact]
    public void An_arm_that_stays_outside_its_tube_is_braked_before_it_is_handed_back()
    {
        double[] start = LetterW.Value.Tube.At(0).Center, held = [start[0] + 0.06, .. start[1..]];
        Tube still = MadeTubes.From(7, 0.25, (axis, s) => start[axis] + 0.001 * MadeTubes.Ease(s), (_, _) => 0.03);
        Files.WriteController(_files["still.json"], LetterW.Value.With(still));
        using Started program = Start("run", "still.json", ["--yes"], out NetworkStream arm);
        for (int step = 0; Hears(arm); step++)
        {
            Answer(arm, step, false, step < 100 ? start : held, new double[7]);
        }

        Assert.Contains("left its tube", program.End().Expect(1).Output);
        Assert.Equal($"{(int)StepStatus.Stopped}", File.ReadAllLines(_files["stt-franka-log.csv"])[^1].Split(',')[2]);
    }

    [Fact]
    public void Rigid_gains_another_robot_and_bad_options_are_refused_before_the_arm_is_called()
    {
        Files.WriteController(_files["rigid.json"], LetterW.Value with { Hardware = false });
        Files.WriteController(_files["slow.json"], LetterW.Value.With(robot: LetterW.Value.Robot with { ControlRate = 500 }));
        Assert.Contains("--hardware", Ended("rigid.json").Expect(1).Errors);
        Assert.Contains("No arm at", Ended("rigid.json", "--force").Expect(2).Errors);
        Assert.Contains("1 kHz", Ended("slow.json").Expect(2).Errors);
        Assert.Contains("none.json", Ended("none.json").Expect(2).Errors);
        Assert.Contains("greater than 0", Ended("rigid.json", "--collision-force", "nan").Expect(2).Errors);
        Assert.Contains("with --log", Ended("rigid.json", "--force", "--log", "absent/log.csv").Expect(2).Errors);
        Assert.Contains("--log needs a value", Ended("rigid.json", "--force", "--log", "--no-hand").Expect(2).Errors);
        Assert.Contains("has no option", Ended("rigid.json", "--count=1").Expect(2).Errors);
        Assert.All(["--yes", "--force", "--log=a.csv", "--stop-beyond=2"], option =>
            Assert.Contains("has no option", Stt.Spawn(Command("record", "demos", [option])).Expect(2).Errors));
    }

    [Fact]
    public void Each_spell_of_guiding_is_one_demonstration_in_spite_of_a_slip_and_a_touch()
    {
        using Started program = Start("record", "demos", ["--count", "2"], out NetworkStream arm);
        for (int step = 0; Hears(arm); step++)
        {
            bool guided = step is (>= 100 and <= 1000) or (>= 1300 and <= 2100) or (>= 4000 and <= 4200) or (>= 6000 and <= 7500);
            Answer(arm, step, guided, [.. Enumerable.Range(0, 7).Select(axis => Math.Sin(axis + step * 1e-3))], new double[7]);
        }

        program.End().Expect();
        IReadOnlyList<Demonstration> recorded = Recordings.Read([_files["demos"]]).Demonstrations;
        Assert.Equal([2001, 1501], recorded.Select(demonstration => demonstration.Samples));
        Assert.Equal(Robot.Fr3().Chain!.JointNames, recorded[1].Space.Names);
        Assert.Equal(Math.Sin(2 + (6000 * 1e-3)), recorded[1].Values(2)[0]);
    }

    private static void Answer(
        NetworkStream arm, int step, bool guided, ReadOnlySpan<double> position, ReadOnlySpan<double> velocity,
        double[]? wrench = null) => arm.Write(MemoryMarshal.AsBytes<double>(
            [5000 + step * 1e-3, guided ? 1 : 0, .. position, .. velocity, .. wrench ?? new double[6]]));

    private bool Hears(NetworkStream arm) =>
        arm.ReadAtLeast(MemoryMarshal.AsBytes(_request.AsSpan()), 80, throwOnEndOfStream: false) == 80;

    private ProcessStartInfo Command(string job, string path, string[] options) =>
        new(Path.Combine(Outside.Setting("STT_PEERS", "the build of tests/peers"), "stt-franka-simulated"),
            [job, "arm", path, .. options])
        {
            WorkingDirectory = _files.Folder,
        };

    private Outcome Ended(string controller, params string[] options) => Stt.Spawn(Command("run", controller, options));

    private Started Start(string job, string path, string[] options, out NetworkStream arm)
    {
        using var listener = new Socket(AddressFamily.Unix, SocketType.Stream, ProtocolType.Unspecified);
        listener.Bind(new UnixDomainSocketEndPoint(_files["arm"]));
        listener.Listen();
        var program = new Started(Command(job, path, options));
        Assert.True(listener.Poll(TimeSpan.FromMinutes(1), SelectMode.SelectRead), "The program never called the arm.");
        arm = new NetworkStream(listener.Accept(), ownsSocket: true);
        return program;
    }

    /// <summary>
    /// Plays an arm with flexible joints, a delay, a rate limit and 1 kg, for as long as it goes on.
    /// </summary>
    private (Outcome Outcome, List<double[]> Path) Run(
        double[] start, Func<int, Started, bool> goesOn, params string[] options) => Run(LetterW.Value, start, goesOn, options);

    private (Outcome Outcome, List<double[]> Path) Run(
        ControllerSpec spec, double[] start, Func<int, Started, bool> goesOn, params string[] options)
    {
        Files.WriteController(_files["w.json"], spec);
        var scenario = new Scenario { Payload = spec.Payload, Flexibility = new(CommandFilter: double.PositiveInfinity) };
        IPlant plant = Plants.For(spec.JointTube, spec.Robot, scenario);
        var actuator = new Actuator(spec.Robot, scenario, new double[7]);
        plant.Reset(start, new double[7]);
        List<double[]> path = [];
        using Started program = Start("run", "w.json", options, out NetworkStream arm);
        program.Await("press Enter").PressEnter();
        using (arm)
        {
            for (int step = 0; Hears(arm) && goesOn(path.Count + 1, program); step++)
            {
                if (_request[0] != 0)
                {
                    plant.Advance(actuator.Pass(_request.AsSpan(3)), new double[7], default);
                    path.Add(plant.Position.ToArray());
                }

                Answer(arm, step, false, plant.Position, plant.Velocity, _wrench(step));
            }
        }

        return (program.End(), path);
    }
}
