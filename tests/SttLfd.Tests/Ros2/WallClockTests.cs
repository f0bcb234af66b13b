using System.Globalization;
using System.Text.Json.Nodes;
using SttLfd.Demonstrations;
using SttLfd.Formats;
using Xunit.Sdk;

namespace SttLfd.Tests.Ros2;

/// <summary>Promises that are about the wall's clock. In the other tests the robot's clock waits out a stall.</summary>
[Collection<Alone>]
public sealed class WallClockTests(ITestOutputHelper output)
{
    // The time that a run is given to start, to find the robot and to listen to it [s].
    private double _readyIn = 5;

    [Theory]
    [InlineData("silent=15")]
    [InlineData("frozen=15")]
    public void When_the_robot_has_no_news_a_stop_is_sent_within_five_periods(string fault) => Unstalled(bench =>
    {
        // At 10 Hz the scheduler's delays are a small part of a period.
        string controller = bench.Tune(Quick.Reach(2, 6), [.. Quick.Base, "--control-rate", "10"]);
        Started peer = bench.Peer("rate=10", "stamped=1", fault);
        JsonNode result = bench.Run("run", controller, "--json").Expect(1).Json;
        Promises.Surface.AssertKeys("run", result);
        Assert.Equal("stale-state", (string?)result["stop_reason"]);

        PeerLog log = PeerLog.After(peer, "stopped");
        Seen lastNews = log.States.First(state => state.Stamp == log.States[^1].Stamp);
        Seen stop = log.Commands[Array.FindLastIndex(log.Commands, command => !command.IsZero) + 1];
        output.WriteLine($"The stop was sent after {10 * (stop.Sent - lastNews.Sent):F2} periods.");
        Assert.InRange(10 * (stop.Sent - lastNews.Sent), 3, 5);
        Assert.True(log.Commands[^1].Stamp > lastNews.Stamp + 0.5, "A base drops a command whose stamp looks old.");
        Assert.Equal("2 stopped", log.Statuses[^1]);
        string[] steps = File.ReadAllLines(Assert.Single(Directory.GetFiles(bench.Files.Folder, "stt-stop-*.csv")));
        Assert.StartsWith("t,age,status,x0.position", steps[0]);
        Assert.Equal("-2", steps[^1].Split(',')[2]);
    });

    [Fact]
    public void The_tube_begins_at_the_common_start_time_whatever_the_lead_in() => Unstalled(bench =>
    {
        string controller = bench.Tune(Quick.Reach(2, 1.5, 0.1), Quick.Base);
        Started peer = bench.Peer("x=0.1");
        double start = Bench.Now + 2 + _readyIn;
        JsonNode result = bench.Run("run", controller, "--start-at", Text.Exact(start), "--timeout=30", "--json").Expect().Json;
        Assert.InRange((double)result["lead_in"]!, 0.3, 3);
        Assert.InRange(PeerLog.After(peer, "finished").Commands[0].Sent + (double)result["lead_in"]! - start, 0, 0.25);
    });

    [Fact]
    public void A_start_time_that_is_missed_is_not_made_up_by_a_leap() => Unstalled(bench =>
    {
        string controller = bench.Tune(Quick.Reach(2, 2), Quick.Base);
        Started peer = bench.Peer();
        double start = Bench.Now + _readyIn;
        Started run = bench.Start("run", controller, "--start-at", Text.Exact(start), "--timeout=30").Await("The lead-in takes");

        // The robot falls silent after the last plan, which is made a second before the lead-in.
        Thread.Sleep(TimeSpan.FromSeconds(Math.Max(0, start - 0.7 - Bench.Now)));
        peer.Signal("STOP");
        Thread.Sleep(TimeSpan.FromSeconds(1));
        peer.Signal("CONT");
        Assert.Contains("--start-at was missed", run.End().Expect(2).Errors);
        Assert.Empty(new PeerLog(peer).Commands);
    });

    [Fact]
    public void A_rival_that_comes_while_the_run_waits_is_refused() => Unstalled(bench =>
    {
        string controller = bench.Tune(Quick.Reach(2, 2), Quick.Base);
        Started peer = bench.Peer("rival=1");
        Outcome refused = bench.Run("run", controller, "--start-at", Text.Exact(Bench.Now + _readyIn), "--timeout=30");
        Assert.Contains("Another node publishes on /cmd_vel", refused.Expect(1).Output);
        Assert.Empty(new PeerLog(peer).Commands);
    });

    [Fact]
    public void A_dry_run_and_a_refused_run_send_nothing() => Unstalled(bench =>
    {
        Started peer = bench.Peer("y=-0.25");
        Outcome dry = bench.Run("run", bench.Tune(Quick.Reach(2, 2), Quick.Base), "--dry-run", "--json").Expect();
        Assert.Equal(50, (double)dry.Json["rate"]!, tolerance: 0.01);
        Assert.InRange((double)dry.Json["latency_ms"]!, 0.001, 20);
        Assert.Contains("--slow 3", dry.Errors);
        Assert.Contains("'x1', at -0.25 for 0", dry.Errors);

        string quick = bench.Tune(Quick.Reach(2, 2), [.. Quick.Base, "--control-rate", "100", "--delay", "0"]);
        string refusal = bench.Run("run", quick).Expect(1).Output;
        Assert.Contains("--control-rate 50", refusal);
        Assert.Contains("Tune with --delay", refusal);
        Assert.Contains(
            "/odom (nav_msgs/msg/Odometry)",
            bench.Run("run", quick, "--state-topic", "/odometry", "--discovery-time", "1").Expect(2).Errors);
        Assert.All(peer.Output, line => Assert.StartsWith("state,", line));
    });

    [Fact]
    public void Generated_demonstrations_are_recorded_without_replacing_a_file() => Unstalled(bench =>
    {
        string kept = bench.Files.Write("demos/demo_00.mcap", "earlier work");
        bench.Start("simulate", bench.Tune(Quick.Bow, "--robot", "fr3"), "--ros2", "--demonstrate", "2");
        JsonNode result = bench.Run("record", "-o", "demos", "--count", "2", "--discovery-time", "60", "--json").Expect().Json;
        Promises.Surface.AssertKeys("record", result);

        Assert.Equal(["silence", "silence"], result["recordings"]!.AsArray().Select(take => (string)take!["ended_by"]!));
        Assert.Equal("earlier work", File.ReadAllText(kept));
        File.Delete(kept);
        IReadOnlyList<Demonstration> recorded = Recordings.Read([bench.Files["demos"]]).Demonstrations;
        Assert.Equal([1501, 1501], recorded.Select(demonstration => demonstration.Samples));
        Assert.All(recorded, demonstration => Assert.Equal("fr3_joint4", demonstration.Space[3].Name));
        Assert.All(recorded, demonstration => Assert.Equal(-2.2 + 0.08, demonstration.Values(3)[^1], tolerance: 0.06));
    });

    [Theory]
    [InlineData("effort")]
    [InlineData("position")]
    public void The_suggested_command_drives_the_simulated_arm_with_a_load(string command) => Unstalled(bench =>
    {
        // At 1 kHz, each stall of a few milliseconds rests the arm.
        string controller =
            bench.Tune(Quick.Bow, "--robot", "fr3", "--payload", "0.5", "--command", command, "--delay", "2");
        Started robot = bench.Start("simulate", controller, "--ros2", "--payload", "0.5", "--trace", "trace.csv").Await("next:");
        bench.Run("run", controller, "--joints", Quick.Joints, "--timeout=30").Expect();

        Assert.Contains(
            $"/forward_{command}_controller/commands --joints {Quick.Joints}", robot.End().Expect().Errors);
        string[] rows = File.ReadAllLines(bench.Files["trace.csv"]), header = rows[0].Split(',');
        double[] reached = [.. Enumerable.Range(0, 7).Select(axis =>
            double.Parse(rows[^1].Split(',')[Array.IndexOf(header, $"x{axis}.position")], CultureInfo.InvariantCulture))];
        Assert.Equal(Quick.Bow.At(1.5).Center, reached, (wanted, got) => Math.Abs(wanted - got) < 0.005);
    });

    /// <summary>An attempt that fails is made again only if this computer was seen to stall during it.</summary>
    private void Unstalled(Action<Bench> attempt)
    {
        for (int left = 3; ; left--, _readyIn *= 2)
        {
            using var bench = new Bench();
            using var watch = new StallWatch();
            try
            {
                attempt(bench);
                return;
            }
            catch (XunitException failure) when (left > 0 && failure is not SkipException && watch.Stalled)
            {
                output.WriteLine($"Trying again after a stall of {watch.Longest.TotalMilliseconds:F0} ms: {failure.Message}");
            }
        }
    }
}
