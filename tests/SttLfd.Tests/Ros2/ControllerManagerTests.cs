using System.Text.Json.Nodes;
using SttLfd.Demonstrations;
using SttLfd.Tubes;

namespace SttLfd.Tests.Ros2;

/// <summary>What is found out about a robot under ros2_control before it moves, and at once when it does not.</summary>
public sealed class ControllerManagerTests : IDisposable
{
    private static readonly double[] UrRest = [0, -1.5, 1.2, -1.2, -1.5, 0];

    private static readonly Tube Nod = MadeTubes.From(6, 1.5, (axis, s) => UrRest[axis] + 0.2 * MadeTubes.Ease(s), (_, _) => 0.03)
        .In(Space.Named(Stack.UrJoints.Split(',')));

    private readonly Bench _bench = new();

    public void Dispose() => _bench.Dispose();

    [Theory]
    [InlineData("release=humble")]
    [InlineData("rmw=cyclone")]
    public void An_inactive_controller_is_refused_with_a_command_that_activates_it(string variant)
    {
        var ur = new Stack(_bench, "ur", "rate=50", variant);
        string refusal = Run("velocity", "--dry-run").Expect(1).Output;
        Assert.Contains("'forward_velocity_controller' is inactive", refusal);
        Assert.Empty(new PeerLog(ur.Peer).Commands);

        ur.Tell(refusal[refusal.IndexOf("ros2 control", StringComparison.Ordinal)..].Split('\n')[0]);
        Run("velocity", "--dry-run").Expect();
    }

    [Fact]
    public void A_controller_whose_topic_was_remapped_must_be_active_and_have_our_order_of_joints()
    {
        var ur = new Stack(_bench, "ur", "rate=50", "remapped=forward_position_controller");
        string[] run = ["run", Tuned("position"), "--command-topic=/arm", "--dry-run", "--joints"];
        string refusal = _bench.Run([.. run, Stack.UrJoints]).Expect(1).Output;
        ur.Tell(refusal[refusal.IndexOf("ros2 control", StringComparison.Ordinal)..].Split('\n')[0]);

        string backwards = string.Join(',', Stack.UrJoints.Split(',').Reverse());
        Assert.Contains($"Give --joints {Stack.UrJoints}", _bench.Run([.. run, backwards]).Expect(2).Errors);
    }

    [Fact]
    public void Joints_in_another_order_and_another_kind_of_command_are_refused_even_with_force()
    {
        var ur = new Stack(_bench, "ur", "rate=50", "active=forward_position_controller");
        string backwards = string.Join(',', Stack.UrJoints.Split(',').Reverse());
        string controller = Tuned("position");
        Assert.Contains(
            $"Give --joints {Stack.UrJoints}", _bench.Run("run", controller, "--joints", backwards, "--force").Expect(2).Errors);
        Assert.Contains(
            "as a joint's position, but ours is its velocity",
            Run("velocity", "--command-topic", "/forward_position_controller/commands", "--force").Expect(2).Errors);
        Assert.Empty(new PeerLog(ur.Peer).Commands);
    }

    [Theory]
    [InlineData("has not moved at all", "manager=0")]
    [InlineData("repeats an old state", "active=forward_velocity_controller", "frozen=40")]
    [InlineData("holds only other_", "active=forward_velocity_controller", "renamed=40")]
    public void A_robot_that_does_not_answer_is_stopped_with_the_cause(string cause, params string[] settings)
    {
        var ur = new Stack(_bench, "ur", ["rate=50", .. settings]);
        string timeout = settings.Length > 1 ? "--timeout=1" : "--timeout=30";
        JsonNode result = Run("velocity", "--json", "--wait", timeout).Expect(1).Json;
        Assert.Contains(cause, (string)result["cause"]!);

        // With --wait it would else never end. The last 0.5 s are the hold.
        Assert.InRange((int)result["steps"]! / 50.0 - (double)result["lead_in"]!, 0, 1.9);
        Assert.True(PeerLog.After(ur.Peer, "stopped").Commands[^1].IsZero);
    }

    [Fact]
    public void Old_states_under_fresh_stamps_are_refused_before_anything_is_sent()
    {
        var franka = new Stack(_bench, "franka", "rate=50", "active=forward_velocity_controller", "frozen=-1");
        string controller = _bench.Tune(Quick.Bow, "--robot", "fr3", "--command", "velocity", "--control-rate", "50");
        string refusal = _bench.Run("run", controller, "--joints", Quick.Joints, "--state-topic=/joint_states").Expect(1).Output;
        Assert.Contains("--state-topic /franka/joint_states", refusal);
        Assert.Contains("the same state again and again", refusal);
        Assert.DoesNotContain("--control-rate", refusal);
        Assert.Empty(new PeerLog(franka.Peer).Commands);
    }

    [Theory]
    [InlineData("reference_timeout of 0", "active=base")]
    [InlineData("switch_controllers --activate base", "reference_timeout=0.5")]
    [InlineData("Ready", "active=base", "reference_timeout=0.5")]
    public void A_mecanum_base_must_be_active_and_keep_a_command(string said, params string[] settings)
    {
        _bench.Peer(["stack=mecanum", .. settings]);
        Assert.Contains(said, _bench.Run("run", _bench.Tune(Quick.Reach(2, 2), Quick.Base), "--dry-run").Output);
    }

    [Fact]
    public void Efforts_are_sent_only_once_it_is_known_who_carries_the_weight()
    {
        string[] arm = ["--inertia", "2.5,4,1.8,1.2,1.2,1", "--effort-limit", "40", "--control-rate", "200", "--delay", "2"];
        string[] run = ["run", _bench.Tune(Nod, arm), "--joints", Stack.UrJoints, "--timeout=30"];
        Assert.Contains("--gravity-compensated", _bench.Run(run).Expect(1).Output);

        var ur = new Stack(_bench, "ur", "rate=200", "active=forward_effort_controller");
        _bench.Run([.. run, "--gravity-compensated"]).Expect();
        Assert.InRange(PeerLog.After(ur.Peer, "finished").TubeError(Nod), 0, 1);
    }

    [Theory]
    [InlineData(true, "reliable=0")]
    [InlineData(false, "reliable=0", "deaf=50")]
    public void A_best_effort_subscriber_acknowledges_nothing_so_the_states_must_show_the_rest(bool rests, params string[] peer)
    {
        _bench.Peer(peer);
        Outcome run = _bench.Run("run", _bench.Tune(Quick.Reach(2, 2), Quick.Base), "--timeout=30", "--json");
        Assert.Null(run.Expect(rests ? 0 : 1).Json["last_command_acknowledged"]);
        Assert.Equal(!rests, (bool)run.Json["may_be_moving"]!);
    }

    private string Tuned(string command) => _bench.Tune(
        Nod, "--inertia", "1", "--effort-limit", "10", "--speed-limit", "2", "--command", command, "--control-rate", "50");

    private Outcome Run(string command, params string[] options) =>
        _bench.Run(["run", Tuned(command), "--joints", Stack.UrJoints, .. options]);
}
