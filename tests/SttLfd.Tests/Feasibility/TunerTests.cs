using SttLfd.Control;
using SttLfd.Feasibility;
using SttLfd.Robots;

namespace SttLfd.Tests.Feasibility;

public sealed class TunerTests
{
    [Theory]
    [InlineData(ControlLaw.Adaptive, true)]
    [InlineData(ControlLaw.Published, true)]
    [InlineData(ControlLaw.Feedforward, false)]
    public void Hardware_gains_are_marked_so_whatever_the_search_made_of_them(ControlLaw law, bool described)
    {
        Robot robot = described ? Robot.Fr3() : Robot.FromInertia(7, [1], [20]);
        var wishes = new TuneOptions { Hardware = true, Law = law };
        Assert.True(Tasks.W.Tuned(robot, wishes).Hardware);
        Assert.True(Tasks.W.Tuned(robot, wishes with { Gentle = true, Psi = PsiShape.Line }).Hardware);
        Assert.False(Tasks.W.Tuned(robot, wishes with { Hardware = false }).Hardware);
    }

    [Fact]
    public void Gains_made_stiffer_by_hand_are_not_marked_for_hardware()
    {
        var wishes = new TuneOptions { Hardware = true };
        (Robot, TuneOptions, string)[] cases =
        [
            (Robot.Fr3(), wishes with { Adjust = gains =>
                gains with { FunnelStart = [0.05], FunnelEnd = [0.05] } }, "the damping"),
            (Robot.Fr3(), wishes with { PositionBandwidth = 31 }, "the position bandwidth"),
            (Robot.Fr3(), wishes with { Adjust = gains => gains with { BiasRate = [15] } }, "the bias rate"),
            (Robot.FromInertia(7, [1], [20]), wishes with { VelocityBandwidth = 41 }, "the damping"),
        ];
        foreach ((Robot robot, TuneOptions options, string what) in cases)
        {
            TuneResult tuned = Tuner.Tune(Tasks.W, robot, options);
            Assert.False(tuned.Spec.Hardware);
            Assert.Contains(tuned.Warnings, warning =>
                warning.Contains(what + " is above what suits a real arm", StringComparison.Ordinal));
        }

        Assert.True(Tasks.W.Tuned(Robot.Fr3(), wishes with { PositionBandwidth = 20 }).Hardware);
    }

    [Fact]
    public void A_search_for_gains_tells_its_progress()
    {
        var fractions = new Shares();
        Tuner.Tune(Tasks.Eight, Robot.Omni(), new TuneOptions { Disturbance = [0.02], Gentle = true }, fractions);
        Assert.Equal(fractions.Order(), fractions);
        Assert.Equal((true, 1), (fractions.Exists(fraction => fraction is > 0 and < 1), fractions[^1]));
    }

    [Theory]
    [InlineData(1e-4)]
    [InlineData(1e-3)]
    public void A_narrow_tube_gets_a_lead_in_that_its_gains_can_follow(double halfWidth)
    {
        ControllerSpec spec = MadeTubes.From(2, 20, (_, s) => 0.01 * MadeTubes.Ease(s), (_, _) => halfWidth)
            .Tuned(Robot.FromInertia(2, [1, 3], [20]) with { SpeedLimit = [2] }, new TuneOptions { Hardware = true });
        Verdict verdict = Checker.Check(spec, new CheckOptions { Trials = 1, FindRemedies = false });
        Assert.InRange(verdict["trial_lead_in"]!.Least.Needed, 0.02, 0.7);
    }

    [Fact]
    public void A_controller_is_tuned_again_with_all_that_it_held_but_what_is_given_anew()
    {
        using var scratch = new Scratch();
        Files.WriteTube(scratch["eight.json"], Tasks.Eight);
        Stt.Run(
            "tune", scratch["eight.json"], "--robot", "omni", "--delay", "3", "--payload", "1", "--start-error", "0.001",
            "--zeroing",
            "--law", "feedforward", "-o", scratch["first.json"]).Expect();

        Stt.Run("tune", scratch["first.json"], "--payload", "0.5", "--speed-cap", "0.09", "-o", scratch["again.json"]).Expect();
        Stt.Run("tune", scratch["again.json"], "-o", scratch["third.json"]).Expect();

        ControllerSpec again = Files.ReadController(scratch["third.json"]);
        Assert.Equal((0.5, 0.09), (again.Payload, again.Gains.SpeedCap[0]));
        Assert.Equal(
            (3, 0.001, true, ControlLaw.Feedforward),
            (again.Robot.Delay, again.Terms.StartError[0], again.Gains.Zeroing, again.Gains.Law));
    }

    [Theory]
    [InlineData("--velocity-bandwidth")]
    [InlineData("--funnel-start")]
    [InlineData("--funnel-end")]
    [InlineData("--funnel-decay")]
    [InlineData("--bias-rate")]
    [InlineData("--effort-swing")]
    public void A_gain_that_a_servo_would_never_use_is_refused(string option)
    {
        using var scratch = new Scratch();
        Files.WriteTube(scratch["eight.json"], Tasks.Eight);
        string[] tune = ["tune", scratch["eight.json"], "--robot", "omni", option, "3", "-o", scratch["c.json"]];
        Assert.Contains(option + " acts only on", Stt.Run([.. tune, "--command", "velocity"]).Expect(2).Errors);
        Stt.Run(tune).Expect();
    }

    private sealed class Shares : List<double>, IProgress<double>
    {
        public void Report(double value) => Add(value);
    }
}
