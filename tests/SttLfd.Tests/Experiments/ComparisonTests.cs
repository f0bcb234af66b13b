using System.Text.Json.Nodes;
using SttLfd.Baselines.Dmp;
using SttLfd.Control;
using SttLfd.Experiments;
using SttLfd.Feasibility;
using SttLfd.Formats;
using SttLfd.Robots;
using SttLfd.Simulation;
using SttLfd.Workflows;

namespace SttLfd.Tests.Experiments;

public class ComparisonTests
{
    private static ExperimentSetup Setup(int trials) => new((_, _, _) => null, trials, 1, default);

    [Fact]
    public void A_method_that_fails_to_train_is_reported_and_the_rest_of_the_table_comes_out()
    {
        var learned = TimedLearning.From(GeneratedTasks.FigureEight(), null, true, default);
        BaselineRecipe[] recipes = [new("KMP+LQR", (_, _) => throw new ArithmeticException("No luck.")),
            new("DMP+MPC", (training, robot) => new DmpMpc(training, robot))];
        Comparison comparison =
            Comparison.Of(learned, Robot.Omni(), new TuneOptions { Law = ControlLaw.Published, Payload = 1 }, recipes, Setup(2));
        JsonArray methods = CompareCommand.Methods(comparison);
        Assert.Equal(
            [
                "STT-LfD published", "STT-LfD adaptive", "STT-LfD feedforward", "PD", "KMP+LQR authors", "KMP+LQR tuned",
                "DMP+MPC authors", "DMP+MPC tuned", "DMP+MPC tuned, observer",
            ],
            methods.Select(method => (string?)method!["name"]));
        Assert.All(methods, method =>
        {
            bool failed = ((string)method!["name"]!).StartsWith("KMP", StringComparison.Ordinal);
            Assert.Equal(failed, ((string)method["note"]!).Contains("No luck.", StringComparison.Ordinal));
            Assert.All([method["path_error_mm"]!["nominal"], method["max_effort"]!["payload"], method["step_ms"]], figure =>
                Assert.Equal(failed, figure is null));
        });
        Assert.Equal(0, comparison.Spec.Payload);
        Assert.Equal(7 * 2 * 2, comparison.Sheet().Rows.Count());
        using var page = new StringWriter();
        comparison.Page([]).Write(page);
        Assert.Contains("Failed to train. No luck.", page.ToString());
    }

    [Fact]
    public void A_baseline_that_wins_is_named()
    {
        static MethodResult Row(string name, double error, double effort, double done = 1) =>
            new(new ComparedMethod(name, null), new TrialSet([new Score(error, error, effort, effort, 100, done, null)], []),
            TrialSet.None,
                default, default, 0, "");
        var comparison = new Comparison(
            null!, 0, 1, [Row("STT-LfD adaptive", 1, 2), Row("PD", 3, 1), Row("KMP+LQR tuned", 0.5, 4),
                Row("Idle", 300, 0, double.NaN)], []);
        Assert.Equal(
            [
                "With no load, KMP+LQR tuned has the least path error: 0.5 mm.",
                "Less path error with no load than STT-LfD adaptive: KMP+LQR tuned.",
                "Less error in time with no load than STT-LfD adaptive: KMP+LQR tuned.",
                "Less peak effort with no load than STT-LfD adaptive: PD.",
            ],
            comparison.Findings());
    }

    [Fact]
    public void The_PD_is_as_stiff_as_our_law()
    {
        SttLfd.Tubes.Tube tube = MadeTubes.From(2, 10, (_, _) => 0, (axis, _) => 0.02 * (1 + axis));
        Robot robot = Robot.Omni().Validated();
        ControllerSpec spec = Tuner.Tune(tube, robot, new TuneOptions { Law = ControlLaw.Feedforward }).Spec;
        double[] ours = new double[2], theirs = new double[2];
        new Controller(spec).Step(0, [1e-6, -2e-6], [3e-6, 1e-6], ours);
        ComparedMethods.Pd(tube, robot, new TuneOptions()).Policy!().Step(new([1e-6, -2e-6], [3e-6, 1e-6]), new(theirs));
        Assert.Equal(ours, theirs, (a, b) => Math.Abs(a / b - 1) < 1e-3);
    }

    [Fact]
    public void A_sweep_holds_the_gains_and_says_where_the_tube_is_left()
    {
        using var scratch = new Scratch();
        string[] command = ["sweep", Recordings(scratch), "--robot", "omni", "--law", "published", "--trials", "2", "--json"];
        string output = Stt.Run([.. command, "--csv", scratch["sweep.csv"], "--report", scratch["sweep.html"]]).Expect().Output;
        Assert.Equal(output, Stt.Run(command).Output);
        JsonNode[] points = [.. JsonNode.Parse(output)!["points"]!.AsArray()!];
        Assert.Equal(Sweep.UsualLambdas, points.Select(point => (double)point["lambda"]!));
        Assert.True((double)points[^1]["rms_error_mm"]! > 1.8 * (double)points[5]["rms_error_mm"]!);
        Assert.Equal(1 + 12 * 2, File.ReadAllLines(scratch["sweep.csv"]).Length);
        Assert.Null(points[5]["first_exit"]);

        JsonNode overwhelmed = Stt.Run([.. command, "--lambdas", "0.2", "--disturbance", "0.3"]).Expect().Json["points"]![0]!;
        Assert.Equal(2, (int)overwhelmed["trials_outside"]!);
        Assert.InRange((double)overwhelmed["first_exit"]!["time"]!, 0.01, 90);
    }

    [Fact]
    public void Reproduce_refuses_a_simulator_that_has_no_base() =>
        Assert.Contains("only arms", Stt.Run("reproduce", "--plant", "gazebo").Expect(2).Errors);

    [Theory]
    [InlineData("compare", "--trials=0", "--trials")]
    [InlineData("compare", "--plant=bullet", "mujoco")]
    [InlineData("compare", "--payload=-1", "--payload")]
    [InlineData("sweep", "--lambdas=1,0", "--lambdas")]
    public void Bad_usage_is_refused_before_the_work(string command, string option, string named)
    {
        using var scratch = new Scratch();
        Assert.Contains(named, Stt.Run(command, Recordings(scratch), "--robot", "omni", option).Expect(2).Errors);
    }

    [Fact]
    public void The_reproduction_covers_every_experiment_and_each_tuned_baseline_does_as_well_as_in_the_paper()
    {
        using var scratch = new Scratch();
        JsonNode result = Stt.Run("reproduce", "--quick", "--trials", "1", "-o", scratch.Folder, "--json").Expect().Json;
        Promises.Surface.AssertKeys("reproduce", result);
        var holds = result["results"]!.AsArray().ToDictionary(row => (string)row!["result"]!, row => (bool)row!["reproduced"]!);
        Assert.All(
            [
                "Figure eight, nominal", "Figure eight, second base", "Figure eight, 1 kg", "Figure eight, jerks of 0.4 N",
                "W, nominal", "W, 1 kg", "W, half-full bottle", "W, full bottle", "W, jerks of 10 N",
                "Error as λ grows", "Error, no load", "Error, 1 kg",
            ],
            what => Assert.True(holds[what], what));
        Assert.All(["W with v̄ = 6 rad/s", "Peak torque, 1 kg"], what => Assert.False(holds[what], what));
        Assert.All([("KMP+LQR", 10.08), ("DMP+MPC", 10.64), ("NODE-CLF-CBF", 13.44), ("S2NNDS", 17.19)], paper => Assert.InRange(
            (double)result["methods"]!.AsArray()
                .Single(row => (string?)row!["name"] == $"{paper.Item1} tuned")!["path_error_mm"]!["nominal"]!,
            0, paper.Item2));
        Assert.All(["53.85 ± 0.47", "generated"], text => Assert.Contains(text, File.ReadAllText(scratch["report.html"])));
        Assert.All(
            ["summary", "conditions", "times", "comparison", "sweep-published", "figure-eight-alignment", "w-traces"],
            name => Assert.True(File.ReadLines(scratch[$"data/{name}.csv"]).Count() > 2));
    }

    [Fact]
    public void A_sweep_on_MuJoCo_comes_close_to_that_on_our_simulator()
    {
        Outside.Setting("STT_MUJOCO", "libmujoco");
        using var scratch = new Scratch();
        string[] command = ["sweep", Recordings(scratch), "--robot", "omni", "--trials", "1", "--lambdas", "1.2", "--json"];
        double Error(string plant) =>
            (double)Stt.Run([.. command, "--plant", plant]).Expect().Json["points"]![0]!["rms_error_mm"]!;
        Assert.Equal(1, Error("mujoco") / Error("builtin"), 1e-3);
    }

    [Fact]
    public void The_figures_are_not_written_over_a_recording()
    {
        using var scratch = new Scratch();
        string folder = Recordings(scratch), first = Directory.GetFiles(folder)[0], before = File.ReadAllText(first);
        Assert.Contains("overwritten", Stt.Run("sweep", folder, "--robot", "omni", "--csv", first).Expect(2).Errors);
        Assert.Equal(before, File.ReadAllText(first));
    }

    [Fact]
    public void Each_trial_gets_a_plant_of_its_own_and_its_seed()
    {
        List<int> seeds = [];
        var setup = new ExperimentSetup((_, _, scenario) => { seeds.Add(scenario.Seed); return null; }, 3, 7, default);
        Study.Try(
            "nominal", Tuner.Tune(MadeTubes.From(2, 1, (_, _) => 0, (_, _) => 1), Robot.Omni()).Spec, new Scenario(), setup);
        Assert.Equal([7, 8, 9], seeds);
    }

    private static string Recordings(Scratch scratch)
    {
        Directory.CreateDirectory(scratch["demos"]);
        foreach (SttLfd.Demonstrations.Demonstration one in GeneratedTasks.FigureEight())
        {
            using StreamWriter writer = File.CreateText(scratch[$"demos/{one.Name}.csv"]);
            CsvText.Write(writer, one, default);
        }

        return scratch["demos"];
    }
}
