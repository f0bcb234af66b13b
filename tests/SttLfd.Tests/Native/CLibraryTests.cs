using System.Runtime.InteropServices;
using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using SttLfd.Control;
using SttLfd.Experiments;
using SttLfd.Feasibility;
using SttLfd.Robots;
using SttLfd.Simulation;
using SttLfd.Tubes;

namespace SttLfd.Tests.Native;

public sealed partial class CLibraryTests : IDisposable
{
    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Theory]
    [InlineData(ControlLaw.Adaptive)]
    [InlineData(ControlLaw.Published)]
    public void It_gives_the_efforts_of_the_managed_controller_before_and_after_a_reset(ControlLaw law)
    {
        var c = new CLibrary();
        ControllerSpec spec = Tasks.W.Tuned(Robot.Fr3(), new TuneOptions { Law = law, Payload = 1 });
        Run run = Simulator.Run(spec, new Scenario { Payload = 1, Push = 25, Hold = 0.2 });
        Assert.Equal(0, c.Open(Save(spec), out nint handle));
        foreach (bool leadIn in (bool[])[true, false])
        {
            var managed = new Controller(spec);
            if (leadIn)
            {
                double[] away = [.. run.Position(0).ToArray().Select(x => x + 0.01)];
                managed.Begin(away, new double[7]);
                Assert.Equal(0, c.Begin(handle, away, new double[7]));
            }

            Assert.Equal((7, managed.Duration), (c.Call("axes", handle), c.Duration(handle)));
            double[] theirs = new double[7], ours = new double[7];
            for (int step = 0; step < run.Steps; step++)
            {
                double[] x = run.Position(step).ToArray();
                double[] v = run.Velocity(step).ToArray();
                Assert.Equal((int)managed.Step(run.Time(step), x, v, ours), c.Step(handle, run.Time(step), x, v, theirs));
                Assert.True(ours.Zip(theirs).All(pair => Math.Abs(pair.First - pair.Second) < 1e-9));
            }

            Assert.Equal(0, c.Call("reset", handle));
        }

        c.Call("close", handle);
    }

    [Fact]
    public void No_bad_input_crosses_it_as_anything_but_a_status_and_a_message()
    {
        var c = new CLibrary();
        string good = Save(Tasks.W.Tuned(Robot.Fr3()));
        Files.WriteTube(_scratch["tube.json"], Tasks.W);
        foreach ((string? path, string cause) in ((string?, string)[])[
            (null, "null"), (_scratch["absent-é.json"], "absent-é.json: no such file"), (_scratch["tube.json"], "stt tune"),
            (_scratch.Write("cut.json", File.ReadAllText(good)[..5000]), "truncated"), (_scratch.Folder, _scratch.Folder)])
        {
            Assert.True(c.Open(path, out nint none) < 0 && none == 0);
            Assert.Contains(cause, c.LastError);
        }

        c.Open(good, out nint handle);
        double[] x = Tasks.W.At(0).Center, v = new double[7], effort = [1, 1, 1, 1, 1, 1, 1];
        Assert.All(
            [c.Step(0, 0, x, v, effort), c.Step(handle, 0, null, v, effort), c.Step(handle, 0, x, null, effort),
                c.Step(handle, 0, x, v, null),
                c.Step(handle, double.NaN, x, v, effort), c.Step(handle, 0, x, v, effort, age: 0), c.Begin(handle, null, v),
                c.Begin(0, x, v),
                c.Call("reset", 0), c.Call("axes", 0), c.Call("stop", 0), (int)c.Duration(0)],
            status => Assert.True(status < 0));
        Assert.Equal(new double[7], effort);
        Assert.Equal(0, c.Call("hardware", 0));
        Assert.Equal(0, c.Step(handle, 0, x, v, effort));
        c.Call("close", handle);
        c.Call("close", 0);
    }

    [Fact]
    public unsafe void It_supervises_stops_and_logs()
    {
        var c = new CLibrary();
        c.Open(Save(Tasks.W.Tuned(Robot.Fr3(), new TuneOptions { Hardware = true })), out nint handle);
        Assert.Equal((1, 0, 0), (c.Call("hardware", handle), c.Call("command", handle), c.Call("channels", handle)));
        var name = (delegate* unmanaged<nint, int, nint>)c.Export("stt_controller_axis_name");
        Assert.Equal(("fr3_joint7", 0), (Marshal.PtrToStringUTF8(name(handle, 6)), name(handle, 7)));
        var supervise = (delegate* unmanaged<nint, double, double, int>)c.Export("stt_controller_supervise");
        Assert.Equal((-1, 0), (supervise(handle, -1, 3), supervise(handle, 0.003, 3)));
        double[] x = Tasks.W.At(0).Center, v = new double[7], effort = new double[7];
        Assert.Equal(
            [0, (int)StepStatus.StaleState, (int)StepStatus.Stopped],
            (int[])[c.Step(handle, 0, x, v, effort, 0.001), c.Step(handle, 0.001, x, v, effort, 0.01),
                c.Step(handle, 0.002, x, v, effort)]);
        Assert.Equal((int)StopReason.StaleState, c.Call("stop_reason", handle));
        double* rows = stackalloc double[2 * 24];
        Assert.Equal(2, ((delegate* unmanaged<nint, double*, int, int>)c.Export("stt_controller_log"))(handle, rows, 2));
        Assert.Equal([0.001, 0.01, -2, x[0], 0.002], (double[])[rows[0], rows[1], rows[2], rows[3], rows[24]]);

        Assert.Equal((0, 0, 0), (c.Begin(handle, x, v), c.Call("stop_reason", handle), c.Step(handle, 0, x, v, effort)));
        c.Call("stop", handle);
        Assert.InRange(c.Step(handle, 0.001, x, v, effort), (int)StepStatus.Stopping, (int)StepStatus.Stopped);
        Assert.Equal((int)StopReason.Requested, c.Call("stop_reason", handle));
        c.Call("close", handle);
    }

    [Fact]
    public void It_exports_what_its_header_declares_and_nothing_else()
    {
        string header = File.ReadAllText(Path.Combine(CLibrary.Folder, "sttlfd.h"));
        string[] exported = [.. Stt.Spawn(Outside.Program("nm"), "-D", "--defined-only", CLibrary.File).Expect().Output
            .Split('\n', StringSplitOptions.RemoveEmptyEntries).Select(line => line.Split(' ')[^1]).Order()];
        Assert.Equal(Declared().Matches(header).Select(match => match.Groups[1].Value).Order(), exported);
    }

    [Fact]
    public void A_processor_without_AVX2_gets_a_message()
    {
        Assert.SkipUnless(RuntimeInformation.ProcessArchitecture == Architecture.X64, "Needs an x86-64 machine.");
        Outcome outcome = Stt.Spawn(
            Outside.Program("qemu-x86_64"), "-cpu", "Nehalem", BuildCppExample(), Save(Tasks.Eight.Tuned(Robot.Omni())));
        Assert.Contains("needs a processor with AVX2", outcome.Expect(2).Errors);
    }

    [Fact]
    public void The_Cpp_and_Python_examples_drive_the_base()
    {
        string controller = Save(Tasks.Eight.Tuned(Robot.Omni()));
        Assert.Contains(
            $"{SttLfd.Storage.StoredFile.Product}: stayed inside", Stt.Spawn(BuildCppExample(), controller).Expect().Output);
        string script = Path.Combine(Outside.Checkout, "examples/03_python.py");
        Assert.Contains(
            "Stayed inside", Stt.Spawn(Outside.Program("python3"), script, CLibrary.File, controller).Expect().Output);
    }

    [Fact]
    public void In_MuJoCo_it_reaches_the_targets_on_another_W_and_on_real_recordings()
    {
        string python = Outside.Python();
        string model = Outside.Shared("data/robots/fr3/fr3.xml");
        string library = CLibrary.File;
        Tube w = GeneratedTasks.Learn(GeneratedTasks.LetterW(seed: 11));
        JsonObject Stored(string name, Tube tube, Robot robot, TuneOptions options) => new()
        {
            ["controller"] = Save(tube.Tuned(robot, options), name),
            ["table"] = _scratch.Write(name + ".csv", Sample(tube, name)),
        };
        JsonObject adaptive = Stored("a", w, Robot.Fr3(), new() { Payload = 1 });
        JsonObject rigid = Stored("r", w, Robot.Fr3(), new() { Payload = 1, Hardware = false });
        JsonObject published = Stored("p", w, Robot.Fr3(), new() { Payload = 1, Hardware = false, Law = ControlLaw.Published });
        (JsonObject Files, string Conditions, double MostError)[] cases =
        [
            (adaptive, "", 0.2), (adaptive, "payload=1", 0.4), (adaptive, "push=10", 1), (adaptive, "payload=1 delay=4", 0.5),
            (adaptive, "payload=1 away=0.3", 0.4), (rigid, "", 0.06), (rigid, "payload=1", 0.12),
            (published, "", 2.83), (published, "payload=1", 4.24),
            (Stored("s", Tasks.Recorded("fr3_stack"), Robot.Fr3(), new() { Payload = 0.5 }), "payload=0.5", 1),
            (Stored("w", Tasks.Recorded("fr3_stack_wide"), Tasks.StrongFr3, new()), "offset=0.5", double.PositiveInfinity),
        ];
        string request = _scratch.Write("cases.json", JsonSerializer.Serialize(cases.Select(one => one.Files.Concat(
            one.Conditions.Split(' ', StringSplitOptions.RemoveEmptyEntries)
                .Select(pair => KeyValuePair.Create(pair.Split('=')[0], JsonNode.Parse(pair.Split('=')[1]))))
            .ToDictionary())));
        string[] lines =
            Stt.Spawn(python, Path.Combine(Outside.Checkout, "tests/oracles/closed_loop.py"), library, model, request)
            .Expect().Output.Split('\n', StringSplitOptions.RemoveEmptyEntries);
        Assert.Equal(cases.Length, lines.Length);
        foreach ((var one, string line) in cases.Zip(lines))
        {
            TestContext.Current.TestOutputHelper!.WriteLine(
                $"{Path.GetFileName((string)one.Files["controller"]!)} {one.Conditions}: {line}");
            JsonNode result = JsonNode.Parse(line)!;
            Assert.True(
                (double)result["tube_error"]! <= 1 && !(bool)result["said_outside"]! && (double)result["rms_mm"]! <= one.MostError
                    && (double)result["effort_change"]! <= 0.3 && (double)result["speed_share"]! <= 1
                    && (double)result["lead_in"]! < 10,
                $"{one.Conditions}: {line}");
        }
    }

    [GeneratedRegex(@"^\w[\w ]* \*?(stt_\w+)\(", RegexOptions.Multiline)]
    private static partial Regex Declared();

    private string Sample(Tube tube, string name)
    {
        Files.WriteTube(_scratch[name + ".tube.json"], tube);
        return Stt.Run("sample", _scratch[name + ".tube.json"], "--rate", "1000").Expect().Output;
    }

    private string Save(ControllerSpec spec, string name = "controller")
    {
        Files.WriteController(_scratch[name + ".json"], spec);
        return _scratch[name + ".json"];
    }

    private string BuildCppExample()
    {
        string cmake = Outside.Program("cmake"), build = _scratch["build"];
        Stt.Spawn(cmake, "-S", Path.Combine(Outside.Checkout, "examples/02_cpp"), "-B", build,
            "-Dsttlfd_DIR=" + CLibrary.Folder).Expect();
        Stt.Spawn(cmake, "--build", build).Expect();
        return Path.Combine(build, "drive_base");
    }
}
