using SttLfd.Control;
using SttLfd.Feasibility;
using SttLfd.Geometry;
using SttLfd.Numerics;
using SttLfd.Reports;
using SttLfd.Reports.Plots;
using SttLfd.Robots;
using SttLfd.Simulation;

namespace SttLfd.Tests.Reports;

public class CheckReportTests
{
    private static readonly ControllerSpec Spec = Tuner.Tune(Scripted.BaseTube(), Scripted.Base).Spec;

    [Theory]
    [InlineData(VerdictKind.Certified, "good")]
    [InlineData(VerdictKind.Simulated, "caution")]
    [InlineData(VerdictKind.Infeasible, "bad")]
    public void The_verdict_comes_with_its_reasons_and_scope(VerdictKind kind, string tone)
    {
        Page page = CheckReport.Of(Made(kind));
        Assert.Equal($"{kind}: The answer.", page.Summary);
        Assert.All(
            [$"verdict {tone}", ">A &lt;cause&gt;.<", ">A remedy.<", ">A bound.<"], text => Assert.Contains(text, page.Html()));
    }

    [Theory]
    [InlineData(VerdictKind.Certified, "no safety certification.*\nNext: .*stt simulate")]
    [InlineData(VerdictKind.Simulated, "Next: It has no certificate.*stt simulate")]
    [InlineData(VerdictKind.Infeasible, "Next: Do not run it on a robot. A remedy.")]
    public void Each_verdict_opens_with_its_next_step(VerdictKind kind, string words) =>
        Assert.Matches(words, Scripted.Words(CheckReport.Of(Made(kind)).Html().Split("<figure")[0]));

    [Fact]
    public void A_lead_in_that_fails_is_no_reason_to_go_on()
    {
        var verdict = new Verdict(Spec, VerdictKind.Simulated, "The answer.", [], [], []) { LeadInFault = "It left the tube." };
        Page run = RunReport.Of([Scripted.Run(Spec.Tube, Spec.Robot, (_, _) => 0)], verdict: verdict);
        Assert.All([run, CheckReport.Of(verdict)], page =>
        {
            Assert.Contains("verdict caution", page.Html());
            Assert.Contains("Next: Do not run it on a robot", Scripted.Words(page.Html()));
        });
    }

    [Fact]
    public void A_margin_has_its_unit_and_a_clipped_bar_its_value()
    {
        Verdict verdict = new(
            Spec, VerdictKind.Infeasible, "'x1' is too fast at 2 s.", [], [],
                [new Condition("speed_limit", "", [new("x1", 3, 0.1, 2)])]);
        Page page = CheckReport.Of(verdict);
        Assert.Contains("−2900", Drawing.Of(page, "margin-speed-limit").Texts);
        Assert.All(
            [">-2900 %<", ">3 m/s<", ">0.1 m/s<", "<a href=\"#figure_tube-x1\" data-time=\"2\">at 2 s</a>"],
            text => Assert.Contains(text, page.Html()));
    }

    [Fact]
    public void Margins_are_drawn_to_scale_and_an_unknown_limit_is_no_margin()
    {
        Page page = CheckReport.Of(Made(VerdictKind.Infeasible));
        Drawing drawing = Drawing.Of(page, "margin-effort-limit");
        IEnumerable<double> Ends(Ink ink) => drawing.Places(ink).Select(bar => Math.Round(drawing.ValueAcross(bar[1].X)));
        Assert.Equal([75], Ends(Ink.Blue));
        Assert.Equal([-50, -100], Ends(Ink.Red));
        Assert.Superset(new HashSet<string> { "effort limit: fails", "no bound", "no limit" }, drawing.Texts.ToHashSet());
        Assert.DoesNotContain(page.Svgs(), figure => figure.FileName == "margin-speed-limit.svg");
        Assert.DoesNotContain("100 %", page.Html());
    }

    [Theory]
    [InlineData(VerdictKind.Infeasible, 0.5, "caution")]
    [InlineData(VerdictKind.Simulated, 0.5, "good")]
    [InlineData(VerdictKind.Certified, 1.5, "bad")]
    public void A_run_with_a_check_is_marked_by_the_worse_of_the_two(VerdictKind kind, double error, string tone)
    {
        Page page = RunReport.Of([Scripted.Run(Spec.Tube, Spec.Robot, (_, _) => error)], verdict: Made(kind));
        Assert.Contains($"verdict {tone}", page.Html());
        Assert.Equal(kind == VerdictKind.Infeasible, page.Summary.Contains("infeasible", StringComparison.Ordinal));
        Assert.Contains(page.Svgs(), figure => figure.FileName == "margin-effort-limit.svg");
    }

    [Theory]
    [InlineData(VerdictKind.Certified, 0.5, "good")]
    [InlineData(VerdictKind.Certified, 1.5, "bad")]
    [InlineData(VerdictKind.Simulated, 0.5, "caution")]
    [InlineData(VerdictKind.Simulated, 1.5, "bad")]
    public void A_check_with_a_trial_is_marked_by_the_worse_of_the_two(VerdictKind kind, double error, string tone)
    {
        Page page = CheckReport.Of(Made(kind), ["A doubt."], trial: Scripted.Run(Spec.Tube, Spec.Robot, (_, _) => error));
        Assert.All([$"verdict {tone}", ">A doubt.<"], text => Assert.Contains(text, page.Html()));
        Assert.Equal(error > 1, page.Summary.Contains("left the tube", StringComparison.Ordinal));
    }

    [Fact]
    public void A_scene_is_drawn_with_the_distance_to_each_obstacle_and_the_place_of_least_clearance()
    {
        Robot robot = Scripted.Arm with
        {
            Scene = new Scene([new SceneObstacle("lamp", Shape.Sphere(new Vec3(0.4, 0, 1.1), 0.05))]),
        };
        Run run = Scripted.Run(Scripted.ArmTube(1), robot, (_, _) => 0);
        Page page = RunReport.Of([run]);
        PlotPoint lowest = Drawing.Of(page, "clearance").Lines(Ink.Blue).Single().MinBy(point => point.Y);
        Assert.Equal(1000 * run.Clearance!.Distance, lowest.Y, 2.0);
        Assert.Contains(Drawing.Of(page, "robot").Texts, text => text.StartsWith("lamp: ", StringComparison.Ordinal));
        Assert.Contains($"Least clearance: {run.Clearance.Link} and lamp", page.Html());
    }

    [Fact]
    public void A_real_check_shows_every_condition_and_its_trial()
    {
        Verdict verdict = Checker.Check(Spec, new CheckOptions { Trials = 1, FindRemedies = false });
        Page page = CheckReport.Of(verdict, trial: Simulator.Run(Spec));
        string html = page.Html();
        Assert.StartsWith("Infeasible", page.Summary);
        Assert.All(verdict.Conditions, condition => Assert.Contains(Markup.Escape(condition.Title), html));
        Assert.Contains("saturated", Drawing.Of(page, "effort").Texts);
    }

    [Fact]
    public void A_verdict_is_never_shown_beside_the_run_of_another_controller()
    {
        Run other = Simulator.Run(Spec with { WaitWhenHeld = true });
        Assert.Throws<InputException>(() => CheckReport.Of(Made(VerdictKind.Certified), trial: other));
        Assert.Throws<InputException>(() => RunReport.Of([other], verdict: Made(VerdictKind.Certified)));
    }

    internal static Verdict Made(VerdictKind kind) => new(
        Spec, kind, "The answer.", [new Reason("A <cause>.", [new Remedy(RemedyKind.Other, [], "A remedy.")])], ["A bound."],
        [
            new Condition("effort_limit", "The effort that the centre's motion takes, against the limit",
                [new("a", 2, 8, 1), new("b", 12, 8, 2), new("c", double.PositiveInfinity, 8, 3),
                    new("d", 1, double.PositiveInfinity, 4)]),
            new Condition("speed_limit", "Speed", [new("a", 2, double.PositiveInfinity, 1)]),
        ]);
}
