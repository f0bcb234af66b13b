using System.Text.Json.Nodes;
using SttLfd.Control;
using SttLfd.Feasibility;
using SttLfd.Robots;
using SttLfd.Tubes;

namespace SttLfd.Tests.Feasibility;

/// <summary>What a robot's figures leave no way to check is said, and is never certified.</summary>
public sealed class UncheckedTests : IDisposable
{
    private const string Inertial =
        """<inertial><origin xyz="0.2 0 0"/><mass value="1"/><inertia ixx="0.01" iyy="0.01" izz="0.01"/></inertial>""";

    private static readonly Tube Swing = MadeTubes.From(1, 1, (_, s) => 0.05 * MadeTubes.Ease(s), (_, _) => 0.03);
    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Theory]
    [InlineData("position", true, 30, null)]
    [InlineData("position", true, 0, "no rating to 'x0'")]
    [InlineData("position", false, 30, "no mass to the link of 'x0'")]
    [InlineData("velocity", false, 0, "no mass to the link of 'x0', and no rating to 'x0'")]
    [InlineData("effort", true, 30, null)]
    [InlineData("effort", true, 0, "no rating to 'x0'")]
    [InlineData("effort", false, 30, "no mass to the link of 'x0'")]
    public void An_arm_is_certified_only_with_masses_and_ratings(string command, bool masses, double rating, string? lack)
    {
        Outcome tuned = Tune(Urdf(masses, rating), "--command", command, "--effort-limit", "10", "--payload", "0.1", "--certify");
        JsonNode verdict = Check();
        Assert.Equal(lack is null ? "certified" : "simulated", (string?)verdict["verdict"]);
        Assert.Equal(lack is null ? 0 : 1, verdict["not_checked"]!.AsArray().Count);
        Assert.Equal(lack is not null, ((string)verdict["summary"]!).Contains("Not checked: whether the drives can carry"));
        string[] told = lack is null ? [] : [tuned.Errors, (string)verdict["reasons"]![0]!];
        Assert.All(told, text => Assert.Contains(lack!, text));
    }

    [Theory]
    [InlineData("position", true)]
    [InlineData("position", false)]
    [InlineData("velocity", false)]
    public void A_servo_with_no_rating_is_held_to_its_effort_limit(string command, bool masses)
    {
        Tune(Urdf(masses, rating: 0), "--command", command, "--effort-limit", "50", "--payload", "100");
        JsonNode verdict = Check(exit: 1);
        JsonNode load = verdict["conditions"]!.AsArray()
            .Single(each => (string?)each!["name"] == "rated_effort")!["margins"]![0]!;

        // The weight at 0.4 m, and up to 0.29 rad/s² of 16 kg·m².
        Assert.Equal(100 * 9.81 * 0.4 + 4.6, (double)load["needed"]!, 1.0);
        Assert.Equal(50, (double)load["allowed"]!);
    }

    [Fact]
    public void Without_compensation_the_effort_limit_is_all_that_a_drive_gives()
    {
        Tune(Urdf(masses: true, rating: 0), "--effort-limit", "20", "--no-gravity-compensation", "--certify");
        Assert.Equal("certified", (string?)Check()["verdict"]);
    }

    [Fact]
    public void A_missing_effort_limit_names_its_joint()
    {
        Files.WriteTube(_scratch["t.json"], Swing);
        Outcome refused =
            Stt.Run("tune", _scratch["t.json"], "--robot", Urdf(false, 0), "--command", "position", "-o", _scratch["c.json"]);
        Assert.Matches("'x0'.*--effort-limit", refused.Expect(2).Errors);
    }

    [Fact]
    public void A_certificate_names_only_the_limits_that_are_known()
    {
        var bounds = new Terms { LeastInverseInertia = [0.4], MostInverseInertia = [0.6], Drift = [0.1] };
        Robot robot = Robot.FromInertia(1, [2], [5]);
        string Sentence(Robot limited) =>
            Checker.Check(Swing.Tuned(limited, new TuneOptions { Terms = bounds, Hardware = false })).Sentence;
        Assert.Matches(@"^Proved.* within the effort limits .*Not checked: the speed \(.*; the range of", Sentence(robot));
        Assert.Matches(
            "^Proved.* the speed and effort limits .*Not checked: the range", Sentence(robot with { SpeedLimit = [2] }));
    }

    [Fact]
    public void A_servo_with_bounds_is_rated_for_the_heaviest_robot_within_them()
    {
        Robot servo = Robot.FromInertia(1, [2], [5]) with { Command = CommandKind.Velocity };
        VerdictKind Kind(double leastInverse) => Checker.Check(Swing.Tuned(servo, new TuneOptions
        {
            Terms = new() { LeastInverseInertia = [leastInverse], MostInverseInertia = [0.6], Drift = [0.01] },
        }), new CheckOptions { FindRemedies = false }).Kind;
        Assert.Equal((VerdictKind.Certified, VerdictKind.Infeasible), (Kind(0.4), Kind(0.01)));
    }

    /// <summary>One level link of 0.4 m.</summary>
    private string Urdf(bool masses, double rating) => _scratch.Write("arm.urdf", $"""
        <robot name="arm">
          <link name="base"/><link name="link">{(masses ? Inertial : "")}</link><link name="tip"/>
          <joint name="x0" type="revolute"><parent link="base"/><child link="link"/><axis xyz="0 1 0"/>
            <limit lower="-1" upper="1" effort="{rating}" velocity="2"/></joint>
          <joint name="end" type="fixed"><parent link="link"/><child link="tip"/><origin xyz="0.4 0 0"/></joint>
        </robot>
        """);

    private Outcome Tune(string urdf, params string[] options)
    {
        Files.WriteTube(_scratch["t.json"], Swing);
        return Stt.Run(["tune", _scratch["t.json"], "--robot", urdf, "--armature", "0.1", .. options, "-o", _scratch["c.json"]])
            .Expect();
    }

    private JsonNode Check(int exit = 0) => Stt.Run("check", _scratch["c.json"], "--no-remedies", "--json").Expect(exit).Json;
}
