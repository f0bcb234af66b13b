using System.Text.Json.Nodes;
using SttLfd.Feasibility;
using SttLfd.Robots;

namespace SttLfd.Tests.Feasibility;

/// <summary>Which gains a command gives unasked, and what it keeps when it tunes a controller again.</summary>
public sealed class RetuningTests : IDisposable
{
    private static readonly double[] Pose = [0, 0.2, 0, -1.9, 0, 2.1, 0.8];
    private readonly Scratch _scratch = new();

    public RetuningTests() => Files.WriteTube(
        _scratch["tube.json"],
        MadeTubes.From(7, 1.5, (joint, s) => Pose[joint] + 0.1 * MadeTubes.Ease(s), (_, s) => 0.03 + 0.06 * s));

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public void The_gains_suit_a_real_arm_unless_it_is_called_rigid()
    {
        JsonNode usual = Tune("tube.json", "--robot fr3"), rigid = Tune("tube.json", "--robot fr3 --rigid", "rigid.json");
        Assert.Equal(1500, Narrowest(usual).Max(), 1e-6);
        Assert.Equal(50, Numbers(usual["damping"]).Max(), 1e-6);
        Assert.True(Narrowest(rigid).Max() > 5000 && Numbers(usual["stiffness"]!["widest"]).Max() < 1100);
        AssertSameGains(usual, Tune("tube.json", "--robot fr3 --hardware"));
        AssertSameGains(usual, Tune("rigid.json", "--hardware"));
        Tune("tube.json", "--robot fr3 --position-bandwidth 50", "stiff.json");
        AssertSameGains(usual, Tune("stiff.json", "--hardware"));
        Assert.Contains("contradict", Run("tube.json", "--robot fr3 --rigid --hardware").Expect(2).Errors);
    }

    [Fact]
    public void A_Franka_gets_its_caps_whatever_its_joints_are_called()
    {
        Chain fr3 = Robot.Fr3().Chain!;
        var renamed = new Chain("arm", fr3.Joints.Select((joint, index) => joint with { Name = $"x{index}" }), fr3.Tip);
        Assert.Equal(
            [20, 20, 20, 20, 12, 12, 12], Files.ReadTube(_scratch["tube.json"]).Tuned(Robot.FromChain(renamed)).Gains.Effort);
    }

    [Fact]
    public void A_Frankas_description_is_given_its_rotors_unless_told_otherwise()
    {
        string robot = "--robot " + Outside.Shared("data/robots/fr3/fr3.urdf");
        Assert.Equal(11, Numbers(Tune("tube.json", robot)["damping"])[6], 1.0);
        Assert.InRange(Numbers(Tune("tube.json", robot + " --armature 0")["damping"])[6], 0, 1);
        Stt.Run(["simulate", _scratch["tube.json"], .. robot.Split(' ')]).Expect();
    }

    [Theory]
    [InlineData("--rigid")]
    [InlineData("--gentle --payload 0.2")]
    [InlineData("--certify")]
    [InlineData("--no-certify --disturbance 0.1")]
    [InlineData("--psi tanh --position-bandwidth 5 --velocity-bandwidth 20")]
    [InlineData("--funnel-end 3 --wall-effort 6 --approach-speed 0.1 --zeroing")]
    [InlineData("--command position --sharpness 0.1")]
    public void Tuning_again_chooses_the_gains_in_the_same_way(string choice)
    {
        JsonNode first = Tune("tube.json", "--robot fr3 " + choice, "first.json");
        AssertSameGains(first, Tune("first.json", "", "second.json"));
        AssertSameGains(Tune("tube.json", "--robot fr3 --delay 2 " + choice), Tune("second.json", "--delay 2"));
    }

    [Theory]
    [InlineData("fr3-gentle")]
    [InlineData("fr3-certified")]
    [InlineData("fr3-rigid")]
    [InlineData("fr3-hardware")]
    [InlineData("fr3-published")]
    [InlineData("urdf-position")]
    [InlineData("fr3-flange")]
    [InlineData("omni-certified")]
    public void A_controller_of_the_release_keeps_its_stiffness_and_damping(string name)
    {
        string path = Path.Combine(Outside.Checkout, "tests/samples/v1", name + ".controller.json");
        Tune(path, "", "once.json");
        Tune("once.json", "", "twice.json");
        var before = Files.ReadController(path);
        var after = Files.ReadController(_scratch["twice.json"]);
        var was = Stiffness.Bandwidths(before.Gains, before.JointTube);
        var now = Stiffness.Bandwidths(after.Gains, after.JointTube);
        Assert.All(Enumerable.Range(0, before.Robot.Axes), axis =>
        {
            Assert.Equal(1, now[axis].Most / was[axis].Most, 0.01);
            Assert.Equal(1, Stiffness.Damping(after.Gains, axis) / Stiffness.Damping(before.Gains, axis), 0.01);
        });
    }

    [Fact]
    public void Gains_that_do_not_fit_another_law_or_command_are_named_and_chosen_anew()
    {
        Tune("tube.json", "--robot fr3 --bias-rate 1 --approach-speed 0.1", "first.json");
        JsonNode published = Tune("first.json", "--law published");
        Assert.Contains("bias_rate", published["warnings"]!.ToJsonString());
        Assert.Equal(0.1, Numbers(published["gains"]!["approach_speed"]).Max());
        Assert.Contains("chosen anew", Tune("first.json", "--command velocity")["warnings"]!.ToJsonString());
    }

    private static double[] Numbers(JsonNode? list) => [.. list!.AsArray().Select(value => (double)value!)];

    private static double[] Narrowest(JsonNode tuned) => Numbers(tuned["stiffness"]!["narrowest"]);

    private static void AssertSameGains(JsonNode expected, JsonNode actual) =>
        Assert.Equal(expected["gains"]!.ToJsonString(), actual["gains"]!.ToJsonString());

    private Outcome Run(string input, string options, string output = "out.json") => Stt.Run([
        "tune", _scratch[input], "-o", _scratch[output], "--json", .. options.Split(' ', StringSplitOptions.RemoveEmptyEntries)]);

    private JsonNode Tune(string input, string options, string output = "out.json") => Run(input, options, output).Expect().Json;
}
