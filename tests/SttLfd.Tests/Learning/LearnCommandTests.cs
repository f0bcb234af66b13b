using System.Diagnostics;
using System.Globalization;
using System.Text.Json.Nodes;
using SttLfd.Demonstrations;
using SttLfd.Tubes;

namespace SttLfd.Tests.Learning;

public sealed class LearnCommandTests : IDisposable
{
    private readonly Scratch _scratch = new();

    private string TubePath => _scratch["wave.tube.json"];

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public void Learn_prints_its_figures_and_sample_prints_the_tube_exactly()
    {
        JsonNode learned = Learn("--lambda", "2,3", "--leave-one-out", "--report", _scratch["page.html"], "--json").Expect().Json;
        Tube tube = Files.ReadTube(TubePath);
        Assert.Equal((6, tube.Duration), ((int)learned["demonstrations"]!, (double)learned["duration"]!));
        Assert.Equal("""["a","b"][2,3][]""",
            $"{learned["axes"]!.ToJsonString()}{learned["lambda"]!.ToJsonString()}{learned["warnings"]!.ToJsonString()}");
        Assert.Equal(6, (int)learned["coverage"]!["leave_one_out"]!["trials"]!);
        Assert.True((double)learned["learn_seconds"]! > 0);
        Assert.Contains("<svg", File.ReadAllText(_scratch["page.html"]));

        (string header, double[][] rows) = Sample("--points", "7");
        Assert.Equal("t,a.center,a.half_width,a.sigma,b.center,b.half_width,b.sigma", header);
        Assert.Equal((7, 0.0, tube.Duration), (rows.Length, rows[0][0], rows[^1][0]));
        TubePoint point = tube.At(rows[3][0]);
        Assert.Equal([point.Center[1], point.HalfWidth[1], point.HalfWidth[1] / 3], rows[3][4..]);
        Assert.Equal(Enumerable.Range(0, (int)(tube.Duration * 20) + 1).Select(row => row / 20.0),
            Sample("--rate", "20").Rows.Select(row => row[0]));
    }

    [Fact]
    public void Files_whose_axes_are_in_different_orders_get_a_warning_unless_the_order_is_chosen()
    {
        string folder = _scratch.Save("mixed", Shown.Wave.Make()
            .Select((one, index) => index > 0 ? one : one.WithColumns(Space.Named("b", "a"), [.. one.CopyColumns().Reverse()])));
        Assert.Contains("put in the order b, a", Stt.Run("learn", folder, "-o", TubePath).Expect().Errors);
        Assert.DoesNotContain("warning", Stt.Run("learn", folder, "--columns", "a,b", "-o", TubePath).Expect().Errors);
        Assert.Equal(["a", "b"], Files.ReadTube(TubePath).Space.Names);
    }

    [Fact]
    public void Demonstrations_are_left_out_by_name_or_index_and_channels_ride_along()
    {
        JsonNode learned = Learn("--exclude", "demo_1,4", "--exclude", "demo_5.csv", "--channels", "b", "--json").Expect().Json;
        Assert.Equal(3, (int)learned["demonstrations"]!);
        Assert.Equal(["demo_1.csv", "demo_4.csv", "demo_5.csv"],
            learned["excluded"]!.AsArray().Select(name => Path.GetFileName((string)name!)));
        Assert.Equal("t,a.center,a.half_width,a.sigma,b.value", Sample().Header);
    }

    [Theory]
    [InlineData]
    [InlineData("--route=3")]
    public void Routes_are_refused_with_a_command_for_each(params string[] options)
    {
        string folder = _scratch.Save("ways", ScreeningTests.Detours(2, 0.3, -0.3, -0.3, 0.3, -0.3, 0.3, -0.3));
        string errors = Stt.Run(["learn", folder, .. options, "-o", TubePath, "--json"]).Expect(2).Errors;
        Assert.False(File.Exists(TubePath));
        string[] commands = [.. errors.Split('\n', StringSplitOptions.TrimEntries)
            .Where(line => line.StartsWith("stt ", StringComparison.Ordinal))];
        Assert.Equal([(4, 3, 2), (3, 4, 2)], commands
            .Select(command => Stt.Run([.. command.Split(' ').Skip(1).Select(word => word.Trim('\''))]).Expect().Json)
            .Select(json => ((int)json["demonstrations"]!, json["left_out"]!.AsArray().Count, (int)json["routes"]!)));
    }

    [Theory]
    [InlineData("--lambda=0", "--lambda")]
    [InlineData("--lambda=-1", "--lambda")]
    [InlineData("--lambda=1,2,3", "3 values for 2 axes")]
    [InlineData("--min-width=-0.1", "--min-width")]
    [InlineData("--timing-slack=-1", "--timing-slack")]
    [InlineData("--coverage=0.95", "19 demonstrations")]
    [InlineData("--coverage=90", "between 0 and 1")]
    [InlineData("--coverage=0.5 --lambda=2", "one of them")]
    [InlineData("--exclude=nobody", "demo_3")]
    [InlineData("--exclude=0,1,2,3,4,5", "leaves no")]
    [InlineData("--route=0", "counted from 1")]
    [InlineData("--route=left", "or all")]
    [InlineData("--route=2", "take one")]
    [InlineData("--channels=grip", "a, b")]
    [InlineData("--channels=a,b", "axis")]
    [InlineData("--quaternion=zyxw", "xyzw")]
    public void Bad_options_name_the_cause_and_leave_the_file(string options, string cause)
    {
        File.WriteAllText(TubePath, "old");
        Assert.Contains(cause, Learn(options.Split(' ')).Expect(2).Errors);
        Assert.Equal("old", File.ReadAllText(TubePath));
    }

    [Theory]
    [InlineData("fr3_joint", 7, "x.tube.json", "fr3")]
    [InlineData("right_j", 7, "x.json", "ROBOT.urdf")]
    [InlineData("x", 2, "x", "omni")]
    public void The_next_command_names_only_a_robot_that_the_axes_suggest(string prefix, int axes, string output, string robot)
    {
        var shown = new Shown(s => [.. Enumerable.Range(1, axes).Select(axis => Math.Sin(axis * s))])
        {
            Names = [.. Enumerable.Range(1, axes).Select(axis => prefix + axis)],
        };
        string errors = Stt.Run("learn", _scratch.Save("demos", shown.Make()), "-o", _scratch[output]).Expect().Errors;
        Assert.Contains($"--robot {robot} -o ", errors);
        Assert.Contains(_scratch["x.controller.json"], errors);
    }

    [Theory]
    [InlineData("--points=1")]
    [InlineData("--rate=0")]
    [InlineData("--rate=1e12")]
    [InlineData("--rate=10 --points=5")]
    public void Sample_refuses_impossible_rows(string options)
    {
        Learn().Expect();
        Assert.Empty(Stt.Run(["sample", TubePath, .. options.Split(' ')]).Expect(2).Output);
    }

    [Fact]
    public void Monitor_answers_by_its_exit_code()
    {
        Learn("--lambda", "4").Expect();
        Assert.Contains("--align", Stt.Run("monitor", TubePath, _scratch["demos"]).Expect(1).Errors);
        Assert.Contains("6 of 6 runs stayed inside", Stt.Run("monitor", TubePath, _scratch["demos"], "--align").Expect().Output);
        Stt.Run("monitor", TubePath, _scratch.Write("centre.csv", Stt.Run("sample", TubePath).Output)).Expect();

        string runs = _scratch.Save("runs", Shown.Wave.Make(0).Edited((_, columns) => Array.Fill(columns[1], 0.9, 140, 5)));
        JsonNode run = Stt.Run("monitor", TubePath, runs, "--align", "--json").Expect(1).Json["runs"]![0]!;
        JsonNode left = run["excursions"]!.AsArray().MaxBy(one => (double)one!["tube_error"]!)!;
        Assert.Equal("b", (string)left["axis"]!);
        Assert.Equal(Shown.Wave.Make(0).Times[140], (double)left["first_time"]!, 1e-9);
    }

    [Theory]
    [InlineData("DOTNET_EnableHWIntrinsic", "0")]
    [InlineData("DOTNET_EnableAVX2", "0")]
    [InlineData("DOTNET_MaxVectorTBitWidth", "512")]
    public void Every_vector_width_learns_the_same_tube(string setting, string value)
    {
        JsonNode usual = Learn("--json").Expect().Json;
        var start = new ProcessStartInfo(Stt.Executable, ["learn", _scratch["demos"], "-o", _scratch["other.json"], "--json"]);
        start.Environment[setting] = value;
        Assert.Equal(usual["coverage"]!.ToJsonString(), Stt.Spawn(start).Expect().Json["coverage"]!.ToJsonString());
        Files.ReadTube(TubePath).AssertSame(Files.ReadTube(_scratch["other.json"]), 1e-9);
    }

    [Theory]
    [InlineData("fr3_stack --signal data/*/obs/joint_pos --rate 20", 7, "")]
    [InlineData("fr3_stack --signal data/*/obs/eef_pos --signal data/*/obs/eef_quat --rate 20 --quaternion xyzw", 6, "")]
    [InlineData("fr3_stack_wide --signal data/*/obs/joint_pos --rate 20", 7, "")]
    [InlineData("fr3_stack_wide --signal data/*/obs/eef_pos --rate 20", 3, "")]
    [InlineData("fr3_stack_wide --signal data/*/obs/eef_pos --signal data/*/obs/eef_quat --rate 20 --quaternion xyzw", 6, "")]
    [InlineData("sawyer_place --signal robot/joints", 7, "")]
    [InlineData("sawyer_place --signal robot/position --signal robot/orientation --quaternion xyzw", 6, "")]
    [InlineData("panda_symbol --signal symbol_data/*/pos --rate 1000", 3, "")]
    [InlineData("kinova_hammer", 6, "")]
    [InlineData("robotasks9/pouring.npy --rate 100 --quaternion wxyz", 6, "")]
    [InlineData("hello_world/d.npy --rate 100", 2, "")]
    [InlineData("optitrack_hammer --rate 30", 3, "")]
    [InlineData("lair_double_loop --rate 100", 2, "")]
    [InlineData("pbdlib_letters/B.mat --signal demos/*/pos --rate 100", 2, "")]
    [InlineData("drums --rate 100", 6, "")]
    [InlineData("lair_two_roads --rate 100 --route all", 2, "2 different routes")]
    public void Real_recordings_give_a_tube_that_holds_them(string input, int axes, string warning)
    {
        string[] words = [Outside.Shared("data/demos/" + input.Split(' ')[0]), .. input.Split(' ')[1..]];
        JsonNode learned = Stt.Run(["learn", .. words, "--lambda", "6", "-o", TubePath, "--json"]).Expect().Json;
        Assert.Equal(axes, learned["axes"]!.AsArray().Count);
        Assert.Equal(warning.Length > 0, learned["suspects"]!.AsArray().Count > 0);
        Assert.Contains(warning, string.Concat(learned["warnings"]!.AsArray()));
        Assert.Empty(learned["left_out"]!.AsArray());
        Stt.Run(["monitor", TubePath, .. words.TakeWhile(word => word != "--route"), "--align"]).Expect();
    }

    [Theory]
    [InlineData("10_pose_tube.sh", "6 of 6 runs stayed inside")]
    [InlineData("11_gripper.sh", "t,x.center,z.center,gripper.value")]
    public void An_example_runs_without_a_warning(string script, string printed)
    {
        Outside.Program("awk");
        var start =
            new ProcessStartInfo(Outside.Program("sh"), [Path.Combine(Outside.Checkout, "examples", script), _scratch["a b"]]);
        start.Environment["PATH"] = AppContext.BaseDirectory + Path.PathSeparator + start.Environment["PATH"];
        Outcome outcome = Stt.Spawn(start).Expect();
        Assert.Contains(printed, outcome.Output);
        Assert.DoesNotContain("warning:", outcome.Errors);
    }

    private Outcome Learn(params string[] options) =>
        Stt.Run(["learn", _scratch.Save("demos", Shown.Wave.Make()), "-o", TubePath, .. options]);

    private (string Header, double[][] Rows) Sample(params string[] options)
    {
        string[] lines = Stt.Run(["sample", TubePath, .. options]).Expect().Output.TrimEnd().Split('\n');
        return (lines[0], [.. lines[1..].Select(line =>
            line.Split(',').Select(cell => double.Parse(cell, CultureInfo.InvariantCulture)).ToArray())]);
    }
}
