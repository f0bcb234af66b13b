using SttLfd.Control;
using SttLfd.Feasibility;
using SttLfd.Reports;
using SttLfd.Reports.Plots;
using SttLfd.Robots;
using SttLfd.Simulation;

namespace SttLfd.Tests.Reports;

/// <summary>A certified page draws what is proved, beside only those runs that the proof is about.</summary>
public class ProofReportTests
{
    private static readonly ControllerSpec Spec =
        MadeTubes.From(2, 6, (axis, s) => 0.05 * (axis + 1) * MadeTubes.Ease(s), (_, _) => 0.02)
            .Tuned(Robot.Omni(), new TuneOptions { Payload = 0.5, Disturbance = [0.01] });

    private static readonly Verdict OnTheCentre = Checker.Check(Spec), LedIn = Checker.Check(Spec, new() { From = [0.1, 0] });

    [Fact]
    public void The_proved_distance_and_speed_lie_over_the_run_and_on_its_clock()
    {
        Run run = Simulator.Run(Spec, new() { Start = [0.1, 0], LeadIn = true, Payload = 0.5, Disturbance = [0.01], Hold = 1 });
        Page page = CheckReport.Of(LedIn, trial: run);
        Drawing distance = Drawing.Of(page, "proved-distance"), speed = Drawing.Of(page, "proved-speed");
        double leadIn = -run.TubeTime(0);
        PlotPoint[] far = distance.Lines(Ink.Green).Single(), fast = speed.Lines(Ink.Green).Single();
        Assert.Equal(1000 * LedIn.ToolError!.Value, far.Where(at => at.X > leadIn && at.X < leadIn + 6).Max(at => at.Y), 0.05);
        Assert.Equal(LedIn.ToolSpeed!.Value, fast.Max(at => at.Y), 5e-4);
        Assert.Equal(run.Time(run.Steps - 1), fast[^1].X, 0.02);

        // The run's line is the speed of its own state, and the bound is over it at every time.
        PlotPoint[] moved = speed.Lines(Ink.Text).Single();
        double SpeedAt(double time) => double.Hypot(run.Velocity(StepAt(time))[0], run.Velocity(StepAt(time))[1]);
        int StepAt(double time) => Math.Clamp((int)Math.Round(time / run.Robot.Period), 0, run.Steps - 1);
        Assert.All(moved, at => Assert.Equal(SpeedAt(at.X), at.Y, 0.003));
        Assert.All(fast, at => Assert.InRange(at.Y - SpeedAt(at.X), -5e-4, 0.5 * LedIn.ToolSpeed.Value + 0.01));
    }

    [Fact]
    public void Only_a_proof_without_a_start_is_said_to_leave_out_the_lead_in()
    {
        static string Gaps(Verdict verdict) => Scripted.Words(CheckReport.Of(verdict).Html()).Split('\n')
            .Single(line => line.StartsWith("What the proof leaves out", StringComparison.Ordinal));
        Assert.Contains("the lead-in of a real run (give its start with --from)", Gaps(OnTheCentre));
        Assert.DoesNotContain("lead-in", Gaps(LedIn));
    }

    [Theory]
    [InlineData(false, 0.1)]
    [InlineData(true, 0.11)]
    [InlineData(true, null)]
    public void No_bound_is_drawn_over_a_run_from_another_start(bool judgedLeadIn, double? start)
    {
        Verdict verdict = judgedLeadIn ? LedIn : OnTheCentre;
        Run run = Simulator.Run(Spec, start is { } x ? new() { Start = [x, 0], LeadIn = true } : new Scenario());
        Page page = RunReport.Of([run], verdict: verdict);
        Assert.Contains("does not cover this run", page.Html());
        Assert.DoesNotContain("Proved", page.Html());
        Assert.Empty(Drawing.Of(CheckReport.Of(verdict, trial: run), "proved-distance").Lines(Ink.Text));
    }
}
