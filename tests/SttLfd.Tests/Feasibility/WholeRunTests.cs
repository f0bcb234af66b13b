using SttLfd.Control;
using SttLfd.Feasibility;
using SttLfd.Robots;
using SttLfd.Simulation;
using SttLfd.Tests.Poses;
using SttLfd.Tubes;

namespace SttLfd.Tests.Feasibility;

/// <summary>Verdicts on a run from where the robot stands.</summary>
public sealed class WholeRunTests
{
    private static readonly Robot Real = Robot.Fr3() with { EffortLimit = [20, 20, 20, 20, 12, 12, 12] };
    private static readonly Tube Line = MadeTubes.From(2, 12, (axis, s) => 0.2 * (axis + 1) * MadeTubes.Ease(s), (_, _) => 0.01);

    private static CancellationToken Token => TestContext.Current.CancellationToken;

    [Fact]
    public void No_word_of_a_proof_is_said_of_a_controller_with_a_force_limit()
    {
        Tube tube = ToolTubes.Of(ToolTubes.Down, 0.6, s => [0.45, 0.005 * s, 0.35, 0, 0, 0]).WithLambda(3);
        Robot robot = Real with { Tool = [0, 0, 0.1] };
        ControllerSpec proved = tube.Tuned(robot, new TuneOptions { Certify = true });
        Assert.Equal(VerdictKind.Certified, Checker.Check(proved, null, null, Token).Kind);

        Verdict verdict = Checker.Check(proved with { ForceLimit = 60 }, null, null, Token);
        Assert.Equal(VerdictKind.Simulated, verdict.Kind);
        Assert.StartsWith("Not proved", verdict.Sentence);
        Assert.DoesNotContain(verdict.Scope, sentence => sentence.Contains("proof covers", StringComparison.Ordinal));
        Assert.DoesNotContain(verdict.Conditions, condition => condition.Name.StartsWith("proof", StringComparison.Ordinal));

        // Such a controller steers by the tool's error, so its trials must too.
        Assert.False(tube.Tuned(robot, new TuneOptions { Certify = true, ForceLimit = 60 }).Gains.FollowsPlan);
    }

    [Fact]
    public void A_tube_of_the_tool_is_certified_with_a_load_that_is_picked_up_and_put_down()
    {
        Tube tube = ToolTubes.Of(ToolTubes.Down, 3, s => [0.45, 0.05 * s, 0.35, 0, 0, 0.1 * s]).WithLambda(2);
        var wishes = new TuneOptions { Payload = 0.1, Terms = new() { PayloadChanges = [1, 2.5] } };
        ControllerSpec spec = tube.Tuned(Real with { Tool = [0, 0, 0.1] }, wishes);
        using var scratch = new Scratch();
        Files.WriteController(scratch["c.json"], spec);
        spec = Files.ReadController(scratch["c.json"]);

        var options = new CheckOptions { From = [.. spec.JointTube.At(0).Center.Select(at => at + 0.1)] };
        Verdict verdict = Checker.Check(spec, options, null, Token);
        Assert.Equal(["lead-in", "tube", "hold"], verdict.Covers);
        Assert.Contains(verdict.Scope, sentence => sentence.Contains("0.5 to 1.5 s, 2 to 3 s", StringComparison.Ordinal));

        // The arm sags only while it carries the load.
        Run run = Simulator.Run(spec, new Scenario { Payload = 1, Ideal = true, Hold = 1 }, Token);
        double Sag(double time) => run.Center((int)(1000 * time))[2] - run.InTube((int)(1000 * time))[2];
        Assert.InRange(Math.Max(Math.Abs(Sag(0.9)), Math.Abs(Sag(3.9))), 0, 0.1 * Sag(2));
    }

    [Fact]
    public void Tuning_keeps_a_tolerance_or_says_how_near_it_came()
    {
        using var scratch = new Scratch();
        Files.WriteTube(scratch["t.json"], Line);
        string[] tune = ["tune", scratch["t.json"], "--robot", "omni", "--disturbance", "0.01", "-o", scratch["c.json"]];
        Stt.Run([.. tune, "--gentle", "--tolerance", "3"]).Expect();
        var verdict = Stt.Run("check", scratch["c.json"], "--json").Expect().Json;
        Assert.Equal("certified", (string?)verdict["verdict"]);
        Assert.InRange((double)verdict["tool_error_mm"]!, 1, 3);
        Assert.Equal(14.14, (double)verdict["tube_allows_mm"]![0]!, 0.01);

        Assert.Contains("These come nearest", Stt.Run([.. tune, "--tolerance", "0.01"]).Expect(1).Errors);
        verdict = Stt.Run("check", scratch["c.json"], "--json").Expect().Json;
        Assert.Equal("simulated", (string?)verdict["verdict"]);
        Assert.Null(verdict["tool_error_mm"]);
        Assert.Empty(verdict["covers"]!.AsArray());
        Assert.StartsWith("No remedy was found", (string?)verdict["remedies"]![0]!["sentence"]);
    }

    [Fact]
    public void The_load_changes_at_the_same_places_on_a_slower_clock()
    {
        var wishes = new TuneOptions { Payload = 0.1, Certify = false, Terms = new() { PayloadChanges = [9, 3] } };
        ControllerSpec spec = Line.Tuned(Robot.Omni(), wishes);
        Tube slower = Line.With("", timing: Line.Timing.Stretched(2));
        Terms terms = slower.Tuned(spec.Robot, Tuner.WishesOf(spec)).Terms;
        Assert.Equal([6, 18], terms.PayloadChanges.Select(time => Math.Round(time, 6)));
    }

    [Theory]
    [InlineData("--mass-error", "3")]
    [InlineData("--mass-error", "0.03")]
    [InlineData("--payload-center", "0,0")]
    [InlineData("--payload-radius", "0.1")]
    [InlineData("--payload-changes", "13")]
    [InlineData("--servo-lag-range", "0.2,0.1")]
    [InlineData("--servo-lag-range", "0.1,0.2")]
    [InlineData("--tolerance", "0")]
    public void A_term_that_does_not_fit_a_base_under_efforts_is_refused_by_name(string option, string value)
    {
        using var scratch = new Scratch();
        Files.WriteController(scratch["c.json"], Line.Tuned(Robot.Omni()));
        Assert.Contains(option, Stt.Run("check", scratch["c.json"], option, value).Expect(2).Errors);
    }

    [Theory]
    [InlineData("0,-0.3,0,-0.1,0,1.9,0.785", "'fr3_joint4' at -0.1, past its limits")]
    [InlineData("0,-0.3,0,nan,0,1.9,0.785", "--from")]
    [InlineData("0,-0.3,0", "--from")]
    public void A_start_that_no_robot_can_have_is_refused(string start, string cause)
    {
        using var scratch = new Scratch();
        Files.WriteController(scratch["c.json"], Tasks.W.Tuned(Robot.Fr3()));
        Assert.Contains(cause, Stt.Run("check", scratch["c.json"], "--from", start).Expect(2).Errors);
    }

    [Fact]
    public void A_lead_in_that_leaves_its_corridor_is_infeasible_from_that_start()
    {
        ControllerSpec spec = MadeTubes.From(2, 4, (_, s) => 0.02 * MadeTubes.Ease(s), (_, _) => 0.01).Tuned(Robot.Omni());
        ControllerSpec hasty = spec.With(gains: spec.Gains with { ApproachAcceleration = [5], ApproachSpeed = [1] });
        var options = new CheckOptions { From = [0.3, -0.2], FindRemedies = false };

        Assert.NotEqual(VerdictKind.Infeasible, Checker.Check(spec, options, null, Token).Kind);
        Assert.Equal(VerdictKind.Infeasible, Checker.Check(hasty, options, null, Token).Kind);
    }
}
