using SttLfd.Control;
using SttLfd.Feasibility;
using SttLfd.Robots;

namespace SttLfd.Tests.Feasibility;

/// <summary>Verdicts on a run from where the robot stands.</summary>
public sealed class WholeRunTests
{
    private static CancellationToken Token => TestContext.Current.CancellationToken;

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
