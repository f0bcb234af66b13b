using System.Net;
using System.Text.RegularExpressions;
using SttLfd.Control;
using SttLfd.Experiments;
using SttLfd.Feasibility;
using SttLfd.Learning;
using SttLfd.Reports;
using SttLfd.Reports.Plots;
using SttLfd.Robots;
using SttLfd.Simulation;

namespace SttLfd.Tests.Reports;

/// <summary>A run's page states what the run met, and shows no verdict that is about other conditions.</summary>
public sealed partial class RunConditionsTests : IDisposable
{
    private static readonly Lazy<ControllerSpec> Wipe =
        new(() => Learner.Learn(Wiping.Demonstrations(1), Wiping.Options).Tube.Tuned(Wiping.Arm));

    private readonly Scratch _scratch = new();

    public RunConditionsTests() => Files.WriteController(_scratch["c.json"],
        MadeTubes.From(2, 6, (axis, s) => 0.05 * (axis + 1) * MadeTubes.Ease(s), (_, _) => 0.02)
            .Tuned(Robot.Omni(), new TuneOptions { Payload = 0.5, Disturbance = [0.01] }));

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public void A_run_within_its_declared_bounds_shows_them_and_the_verdict()
    {
        string page = Page("--payload 0.3 --disturbance 0.005 --velocity-noise 0.0001 --effort-limit 0.2");
        Assert.Contains("verdict good", page);
        Assert.Contains("Proved to keep the base within", page);
        Assert.All(
            [
                "Payload|0.3 kg|up to 0.5 kg|within", "Random disturbance|up to 0.005 m/s²|up to 0.01 m/s²|within",
                "Delay|1 period|1 period|within", "Control rate|50 Hz|50 Hz|within", "Simulator|built in|any|within",
                "Velocity noise|standard deviation 0.0001 m/s|standard deviation 0.0002 m/s|within",
                "Effort limit|0.2 m/s²|0.1 m/s²|within",
            ],
            row => Assert.Contains(row, Rows(page)));
    }

    [Theory]
    [InlineData("--delay 12", "Delay|12 periods|1 period|beyond")]
    [InlineData("--delay 0", "Delay|0 periods|1 period|beyond")]
    [InlineData("--control-rate 40", "Control rate|40 Hz|50 Hz|beyond")]
    [InlineData("--velocity-noise 0.001", "Velocity noise|standard deviation 0.001 m/s|standard deviation 0.0002 m/s|beyond")]
    [InlineData("--position-noise 0.0001", "Position noise|standard deviation 0.0001 m|none|beyond")]
    [InlineData("--effort-limit 0.08", "Effort limit|0.08 m/s²|0.1 m/s²|beyond")]
    [InlineData("--effort-rate-limit 2", "Effort rate limit|2 m/s² a second|none|beyond")]
    [InlineData("--speed-limit 0.09", "Speed limit|0.09 m/s|0.1 m/s|beyond")]
    [InlineData("--payload 0.6", "Payload|0.6 kg|up to 0.5 kg|beyond")]
    [InlineData("--disturbance 0.005,0.02", "Random disturbance|up to 0.005,0.02 m/s²|up to 0.01 m/s²|beyond")]
    [InlineData("--push 0.1", "Pushes|three of 0.1 N|none|beyond")]
    [InlineData("--start 0.01,0", "Start|at rest at 0.01,0 m|on the centre|beyond")]
    [InlineData("--inertia 2 --effort-limit 0.1", "Robot|robot|omni|beyond")]
    [InlineData("--ideal", "Delay|0 periods|1 period|not covered")]
    [InlineData("--obstacle 1,1,0.1", "Obstacles|1|none|not covered")]
    public void A_run_outside_them_says_so_and_shows_no_verdict(string options, string row)
    {
        string page = Page(options);
        Assert.Contains(row, Rows(page));
        Assert.Contains("does not cover this run", page);
        Assert.DoesNotMatch("Proved|[cC]ertified|delay of exactly", page);
        Assert.Equal(row.EndsWith("not covered", StringComparison.Ordinal), page.Contains("verdict good"));
        Assert.Equal(row.EndsWith("beyond", StringComparison.Ordinal), page.Contains("beyond what the controller was tuned for"));
    }

    [Fact]
    public void A_run_that_leads_in_is_checked_from_its_start()
    {
        string page = Page("--start 0.1,0 --lead-in --hold 9");
        Assert.Contains("Start|led in from 0.1,0 m|led in from 0.1,0 m|within", Rows(page));
        Assert.Contains("Hold after the end|9 s|any|within", Rows(page));
        Assert.All(["leads in from 0.1, 0 ", "data-name=\"proved-distance\""], text => Assert.Contains(text, page));
        Assert.Contains(" --from 0.1,0</code>", Page("--start 0.1,0 --lead-in --obstacle 1,1,0.1"));
    }

    [Fact]
    public void A_checks_next_step_simulates_what_it_judged()
    {
        string scene = _scratch.Write("cell.json", "{}");
        Outcome outcome = Stt.Run("check", _scratch["c.json"], "--from", "0.1,0", "--scene", scene).Expect();
        Assert.Contains($"--payload 0.5 --start 0.1,0 --lead-in {ShellText.Line(["--scene", scene])} --report", outcome.Errors);
    }

    [Theory]
    [InlineData(0.03, "Servo lag|0.03 s|0.01 to 0.04 s|within")]
    [InlineData(0.05, "Servo lag|0.05 s|0.01 to 0.04 s|beyond")]
    public void A_servos_lag_is_held_to_its_declared_range(double lag, string row)
    {
        Robot robot = Robot.Omni() with { Command = CommandKind.Velocity, ServoLag = 0.02 };
        ControllerSpec spec = Scripted.BaseTube(1).Tuned(robot) with { Terms = new() { ServoLagRange = [0.01, 0.04] } };
        Assert.Contains(row, Rows(RunReport.Of([Simulator.Run(spec, new() { Robot = robot with { ServoLag = lag } })]).Html()));
    }

    [Theory]
    [InlineData(0.005, 3e4, "5 mm nearer than taught, 30 kN/m", "within")]
    [InlineData(0.02, 3e4, "20 mm nearer than taught, 30 kN/m", "beyond")]
    [InlineData(0, 2e5, "where it was taught, 200 kN/m", "beyond")]
    public void A_surface_is_held_to_those_that_a_check_tries(double offset, double stiffness, string met, string standing)
    {
        Run run = Simulator.Run(Wipe.Value, new() { Surface = new() { Offset = offset, Stiffness = stiffness } });
        Page report = RunReport.Of([run], verdict: new Verdict(Wipe.Value, VerdictKind.Simulated, "The answer.", [], [], []));
        string page = report.Html();
        Assert.Matches(
            $@"^Surface\|{met}.*\|{standing}$",
            Rows(page).Single(row => row.StartsWith("Surface|", StringComparison.Ordinal)));
        Assert.Equal(standing == "within", page.Contains("The answer."));
        Assert.Equal(!run.Succeeded, Scripted.Words(page).Contains($"Likely cause: Surface: {met}"));
        Assert.Equal(run.Contact!.Peak, Drawing.Of(report, "force").Lines(Ink.Text).Single().Max(point => point.Y), 0.2);
    }

    [Theory]
    [InlineData("--delay 12", @"at its limit \d\d % of the time\..*\nLikely cause: Delay: 12 periods .*\nRemedy: .*--delay 12")]
    [InlineData("--start 0.1,0", @"Likely cause: It started outside the tube\.\nRemedy: .*--start 0.1,0 --lead-in")]
    [InlineData("--push 5", @"Pushes: three of 5 N .*\nRemedy: .*--disturbance.*\nGo to: .*Push 3")]
    public void A_poor_run_opens_with_its_likely_cause_and_a_remedy(string options, string words) =>
        Assert.Matches(words, Scripted.Words(Page(options).Split("<figure")[0]));

    [Theory]
    [InlineData("--delay 3 --payload 0.7")]
    [InlineData("--control-rate 40 --velocity-noise 0.0003 --position-noise 0.00001 --effort-limit 0.09 --speed-limit 0.09")]
    [InlineData("--disturbance 0.005,0.02 --effort-rate-limit 2")]
    public void The_command_of_the_remedy_gives_a_controller_that_declares_the_run(string options)
    {
        string[] words = Page(options).Split("<div class=\"command\"><code>")[1].Split("</code>")[0].Split(' ');
        Assert.Equal(["stt", "tune", _scratch["c.json"]], words[..3]);
        Stt.Run([.. words[1..^1], _scratch[words[^1]]]).Expect();
        File.Move(_scratch[words[^1]], _scratch["c.json"], overwrite: true);
        Assert.DoesNotContain(Rows(Page(options)), row => row.EndsWith("|beyond", StringComparison.Ordinal));
    }

    private static IEnumerable<string> Rows(string page) => page.Split("<tr").Select(row =>
        string.Join('|', Cell().Matches(row.Split("</tr>")[0]).Select(cell => cell.Groups[1].Value)));

    private string Page(string options)
    {
        Outcome outcome = Stt.Run(["simulate", _scratch["c.json"], "--report", _scratch["run.html"], .. options.Split(' ')]);
        Assert.True(outcome.Exit is 0 or 1, outcome.Errors);
        return WebUtility.HtmlDecode(File.ReadAllText(_scratch["run.html"]).Split("<body>")[1]);
    }

    [GeneratedRegex("<t[dh][^>]*>([^<]*)</t[dh]>")]
    private static partial Regex Cell();
}
