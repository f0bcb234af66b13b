using System.Text.Json.Nodes;
using SttLfd.Control;
using SttLfd.Demonstrations;
using SttLfd.Feasibility;
using SttLfd.Robots;
using SttLfd.Ros2.Dds;
using SttLfd.Ros2.Messages;
using SttLfd.Ros2.Running;
using SttLfd.Tubes;
using SttLfd.Workflows;

namespace SttLfd.Tests.Ros2;

/// <summary>Names, settings and refusals, none of which needs a robot.</summary>
public sealed class OfflineTests
{
    [Fact]
    public void Type_hashes_are_those_that_ROS_2_announces()
    {
        Assert.Equal("RIHS01_a13ee3a330e346c9d87b5aa18d24e11690752bd33a0350f11c5882bc9179260e", RosType.JointState.Hash);
        Assert.Equal("RIHS01_3cc97dc7fb7502f8714462c526d369e35b603cfc34d946e3f2eda2766dfec6e0", RosType.Odometry.Hash);
        Assert.StartsWith("RIHS01_1025ddc6b9552d191f89ef1a8d2f60f3d373e28b283d8891d", RosType.Float64MultiArray.Hash);
    }

    [Theory]
    [InlineData("")]
    [InlineData("/")]
    [InlineData("/a//b")]
    [InlineData("/a/")]
    [InlineData("/2d")]
    [InlineData("~/commands")]
    [InlineData("/odom\n")]
    public void A_name_that_ROS_2_would_refuse_is_refused(string topic) =>
        Assert.Throws<InputException>(() => RosNames.Topic(topic));

    [Fact]
    public void The_network_follows_the_variables_of_ROS_2()
    {
        static Network With(string name, string value, int? domain = null) =>
            Network.From(domain, asked => asked == name ? value : null);
        Assert.Equal((42u, 3u), (With("ROS_DOMAIN_ID", "42").Domain, With("ROS_DOMAIN_ID", "42", 3).Domain));
        Assert.Contains("<NetworkInterface address=\"127.0.0.1\"", With("ROS_LOCALHOST_ONLY", "1").Configuration);
        Assert.Contains("<AllowMulticast>false", With("ROS_AUTOMATIC_DISCOVERY_RANGE", "LOCALHOST").Configuration);
        Assert.Contains("<Peer address=\"a&lt;\" /><Peer address=\"b\" />", With("ROS_STATIC_PEERS", "a<; b").Configuration);
        Assert.EndsWith(",mine.xml", With("CYCLONEDDS_URI", "mine.xml").Configuration);
        Assert.All(["233", "-1", "one"], domain => Assert.Throws<InputException>(() => With("ROS_DOMAIN_ID", domain)));
        Assert.Throws<InputException>(() => With("ROS_AUTOMATIC_DISCOVERY_RANGE", "OFF"));
    }

    [Theory]
    [InlineData("j11,j1,j2", "2,0,1")]
    [InlineData("left_j2,left/j11,left_j1", "1,2,0")]
    [InlineData("q2,q0,q1", "2,0,1")]
    [InlineData("elbow=j2,j1,wrist=j11", "1,0,2")]
    [InlineData("a,b,c", null)]
    [InlineData("j1,j2,c", null)]
    [InlineData("j1,j2,q2", null)]
    [InlineData("j1,j2", null)]
    [InlineData("j1,j2,j2", null)]
    [InlineData("left_j1,right_j1,j2", null)]
    [InlineData("a=j1,a=j2,j11", null)]
    public void Joints_are_matched_by_name_and_never_guessed(string stated, string? axes)
    {
        string Matched() =>
            string.Join(',', JointOrder.Match([.. stated.Split(',')], ["j1", "j2", "j11"], ["q0", "q1", "q2"]).Axes);
        Assert.Equal(axes, Record.Exception(Matched) is InputException ? null : Matched());
    }

    [Theory]
    [InlineData(1.8e9 - 0.25, 0.25)]
    [InlineData(1.8e9 - 2, 2)]
    [InlineData(1.8e9 - 1e6, 1e6)]
    [InlineData(1.8e9 + 2, 0)]
    [InlineData(1000, 0)]
    public void A_state_cannot_be_so_old_that_it_passes_for_new(double stamp, double age) =>
        Assert.Equal(age, StateFeed.AgeWhenSent(RealTime.Nanoseconds(stamp), RealTime.Nanoseconds(1.8e9)), tolerance: 1e-6);

    [Fact]
    public void Efforts_that_were_tuned_without_rotor_inertia_are_refused()
    {
        Chain fr3 = Robot.Fr3().Chain!;
        var bare = new Chain("bare", fr3.Joints.Select(joint => joint with { Armature = 0, Friction = 0 }), fr3.Tip);
        ControllerSpec spec = Quick.Bow.Tuned(Robot.FromChain(bare));
        Verdict verdict = Checker.Check(spec, new CheckOptions { FindRemedies = false });
        Assert.Contains(PreflightChecks.ToController(spec, verdict), objection => objection.Contains("--armature"));
    }

    [Fact]
    public void An_infeasible_controller_and_rigid_gains_are_refused_unless_forced()
    {
        using var bench = new Bench();
        string[] arm = ["--inertia", "1", "--effort-limit", "0.05", "--control-rate", "50", "--rigid"];
        string controller = bench.Tune(Quick.Reach(2, 1), arm);
        Outcome refused = bench.Run("run", controller, "--joints", "x0,x1", "--json").Expect(1);
        Assert.Equal(("refused", "infeasible"), ((string)refused.Json["ending"]!, (string)refused.Json["verdict"]!));
        Assert.Contains("--hardware", (string)refused.Json["objections"]![1]!);
        Assert.Contains("Nothing publishes /joint_states", bench.Run(
            "run", controller, "--joints", "x0,x1", "--force", "--discovery-time", "0.1").Expect(2).Errors);
    }

    [Theory]
    [InlineData("x,y", "--command=effort", "--relative", "--command velocity")]
    [InlineData("x,y", "--command=velocity", "--slow=0.5", "--slow")]
    [InlineData("x,y", "--command=velocity", "--timeout=0.01", "4 control periods")]
    [InlineData("x,y", "--command=velocity", "--joints=x,y", "for an arm")]
    [InlineData("x,y", "--command=velocity", "--start-at=soon", "seconds since 1970")]
    [InlineData("x,y", "--command=velocity", "--start-at=2100-01-31T12:00:00", "with its zone")]
    [InlineData("x,y", "--command=velocity", "--log=task.tube.json/log.csv", "could not be written")]
    [InlineData("x,y", "--command=velocity", "--dry-run --log=log.csv", "Leave out --log")]
    [InlineData("x,y", "--command=velocity", "--status-topic=cmd_vel", "of their own")]
    public void What_a_base_cannot_do_is_refused_with_the_fix(string axes, string command, string option, string fix)
    {
        // It is a process in the namespace, so that a guard that fails reaches no network.
        using var bench = new Bench();
        Tube reach = Quick.Reach(axes.Split(',').Length, 30);
        Tube tube = reach.In(Space.Named(axes.Split(',')));
        string controller = bench.Tune(tube, "--robot", "omni", command);
        Assert.Contains(fix, bench.Run(["run", controller, .. option.Split(' ')]).Expect(2).Errors);
    }

    [Theory]
    [InlineData("--svg=plots", "--ros2")]
    [InlineData("--hold=1", "--ros2")]
    [InlineData("--stamped", "a base")]
    [InlineData("--trace=t.csv --demonstrate=1", "--demonstrate")]
    [InlineData("--push=1 --demonstrate=1", "--demonstrate")]
    [InlineData("--start=1,1 --demonstrate=1", "--demonstrate")]
    [InlineData("--payload=1 --demonstrate=1", "--demonstrate")]
    public void An_option_that_the_played_robot_would_pass_over_is_refused(string options, string cause)
    {
        using var bench = new Bench();
        string controller = bench.Tune(Quick.Reach(2, 2), "--inertia", "1", "--effort-limit", "5");
        Assert.Matches(
            $"error: {options.Split('=')[0]} .*{cause}",
            bench.Run(["simulate", controller, "--ros2", .. options.Split(' ')]).Expect(2).Errors);
    }

    [Theory]
    [InlineData(true, 0.5, 0)]
    [InlineData(false, 0.5, 1)]
    [InlineData(true, double.PositiveInfinity, 1)]
    public void A_finished_run_is_good_only_if_it_was_inside_and_the_robot_heard_the_last_command(
        bool acknowledged, double error, int exit)
    {
        using StringWriter output = new(), errors = new();
        var result = new RunResult
        {
            Ending = RunOutcome.Finished,
            MaxTubeError = error,
            LastCommandAcknowledged = acknowledged,
            MayBeMoving = !acknowledged,
        };
        Verdict verdict = Checker.Check(
            Quick.Reach(2, 30).Tuned(Robot.Omni()), new() { Trials = 1, FindRemedies = false },
            cancellation: TestContext.Current.CancellationToken);
        var terminal = new Terminal(output, errors);
        var driven = new Driven(terminal, result, verdict) { Warnings = terminal.Warnings };
        terminal.Show(driven, json: true);
        Assert.Equal(exit, (int)driven.Exit);
        JsonNode json = JsonNode.Parse(output.ToString())!;
        Assert.Equal(acknowledged, (bool)json["last_command_acknowledged"]!);
        Assert.Equal(acknowledged ? 0 : 1, json["warnings"]!.AsArray().Count);
        Assert.Equal(double.IsFinite(error) ? error : null, (double?)json["max_tube_error"]);
    }

    [Fact]
    public void Steps_that_cannot_be_saved_where_asked_are_saved_elsewhere()
    {
        using var scratch = new Scratch();
        using StringWriter output = new(), errors = new();
        var result = new RunResult { Supervisor = new Supervisor(new Controller(Quick.Reach(2, 30).Tuned(Robot.Omni()))) };
        result.Supervisor.Step(0, 0, [0, 0], [0, 0], new double[2]);
        PostMortem.Save(new Terminal(output, errors), Files.Disk, result, Path.Combine(scratch.Write("file", ""), "log.csv"));
        string saved = errors.ToString().Split("The last steps are in ")[1].TrimEnd()[..^1];
        Assert.Equal(2, File.ReadAllLines(saved).Length);
        File.Delete(saved);
        Directory.Delete(Path.GetDirectoryName(saved)!);
    }

    [Fact]
    public void Without_the_middleware_the_package_to_install_is_named()
    {
        using var bench = new Bench();
        bench.Variables[Cyclone.Variable] = bench.Files["absent.so"];
        Assert.Contains("cyclonedds-dev", bench.Run("record", "-o", "demos").Expect(2).Errors);
    }
}
