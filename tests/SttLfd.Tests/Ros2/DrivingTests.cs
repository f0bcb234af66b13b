using System.Globalization;
using System.Text.Json.Nodes;
using SttLfd.Demonstrations;
using SttLfd.Numerics;
using SttLfd.Tubes;

namespace SttLfd.Tests.Ros2;

public sealed class DrivingTests
{
    [Theory]
    [InlineData(1)]
    [InlineData(0)]
    public void An_arm_is_read_by_name_and_commanded_in_the_stated_order_with_its_gripper(int velocities)
    {
        using var bench = new Bench();
        Tube reach = Quick.Reach(3, 2);
        var grip = new TubeChannels(["grip"], new Spline([0, 1], [0.04, 0.01], [0, 0]));
        var tube = new Tube(Space.Named("x", "y", "heading"), reach.Center, reach.Sigma, [1], reach.Timing, channels: grip);
        string controller =
            bench.Tune(tube, ["--inertia", "1", .. Quick.Base[2..], "--control-rate", "50", "--servo-lag", "0.1"]);
        Started peer = bench.Peer("state=joints", "rate=100", "x=0.05", $"velocities={velocities}");
        JsonNode result = bench.Run(
            "run", controller, "--joints", "y,heading,x", "--channel-topic", "gripper", "--timeout=30", "--log", "log.csv",
            "--json").Expect().Json;

        PeerLog log = PeerLog.After(peer, "finished");
        Assert.InRange(log.TubeError(tube), 0, 1);
        Assert.True((bool)result["last_command_acknowledged"]!);

        // Every other state is answered. A stall makes a few steps longer, and adds none.
        double[] times = [.. File.ReadLines(bench.Files["log.csv"]).Skip(1)
            .Select(row => double.Parse(row.Split(',')[0], CultureInfo.InvariantCulture))];
        Assert.Equal(0.02, UniformSeries.Median([.. times.Zip(times[1..], (earlier, later) => later - earlier)]),
            tolerance: 1e-6);
        Assert.InRange((int)result["steps"]!, times.Length, 51 * times[^1]);
        Assert.Equal((0.04, 0.01), (log.Channel[0], log.Channel[^1]));
    }

    [Fact]
    public void A_base_replays_slowed_from_where_it_stands_through_a_heading_of_pi()
    {
        using var bench = new Bench();
        Tube tube = MadeTubes.From(3, 1.5, (axis, s) => 5 + (axis == 2 ? 0.8 : 0.2) * MadeTubes.Ease(s), (_, _) => 0.03);
        Started peer = bench.Peer("state=pose", "x=-3", "y=2", "heading=2.9");
        bench.Run("run", bench.Tune(tube, Quick.Base), "--state-topic", "/pose", "--relative", "--slow", "2", "--timeout=30")
            .Expect();

        PeerLog log = PeerLog.After(peer, "finished");
        (double sin, double cos) = Math.SinCos(5 - 2.9);
        double[] InTube(double[] at) =>
            [5 + cos * (at[0] + 3) - sin * (at[1] - 2), 5 + sin * (at[0] + 3) + cos * (at[1] - 2), 5 + at[2] - 2.9];
        Assert.InRange(log.TubeError(tube.With("", timing: PhaseMap.Even(3)), InTube), 0, 1);
    }

    [Fact]
    public void The_clock_waits_for_a_sluggish_base_that_would_else_be_stopped()
    {
        using var bench = new Bench();
        Tube tube = Quick.Reach(2, 2);
        string[] run = ["run", bench.Tune(tube, Quick.Base), "--relative", "--timeout=30", "--stop-beyond", "2", "--json"];
        Started peer = bench.Peer("lag=1");
        JsonNode waited = bench.Run([.. run, "--wait"]).Json;
        Assert.Equal("finished", (string)waited["ending"]!);
        Assert.InRange((int)waited["steps"]! / 50.0 - (double)waited["lead_in"]!, 2.8, 30);
        Assert.Equal(tube.At(2).Center[0], PeerLog.After(peer, "finished").States[^1].Values[0], tolerance: 0.1);
        Assert.Equal("too-far-outside", (string)bench.Run(run).Expect(1).Json["stop_reason"]!);
    }

    [Fact]
    public void A_base_is_not_run_on_poses_in_another_frame_than_its_tubes()
    {
        using var bench = new Bench();
        Tube reach = Quick.Reach(2, 2);
        Outcome DryRun(string frame) => bench.Run([
            "run", bench.Tune(reach.WithOrigin(reach.Origin with { Frames = new PoseFrames(frame, null) }), Quick.Base),
            "--dry-run", "--timeout=30"]);
        bench.Start("simulate", bench.Tune(reach, Quick.Base), "--ros2").Await("next:");

        Outcome refused = DryRun("map").Expect(1);
        Assert.Contains("in the frame 'map'", refused.Output + refused.Errors);
        DryRun("robot1/odom").Expect();
    }

    [Fact]
    public void A_start_time_in_the_past_is_refused()
    {
        using var bench = new Bench();
        bench.Peer();
        Outcome run = bench.Run("run", bench.Tune(Quick.Reach(2, 2), Quick.Base), "--start-at", "2020-01-01T00:00:00+02:00");
        Assert.Contains("Give a later time", run.Expect(2).Errors);
    }

    [Fact]
    public void Two_robots_on_one_topic_are_refused_and_so_is_a_simulation_beside_a_robot()
    {
        using var bench = new Bench();
        string controller = bench.Tune(Quick.Reach(2, 2), Quick.Base);
        Started[] peers = [bench.Peer().Await("state,"), bench.Peer("x=1").Await("state,")];

        // Both keep looking while they wait, so it does not matter how late the robots show.
        Outcome run = bench.Run("run", controller, "--start-at", $"{Math.Ceiling(Bench.Now + 80)}");
        Assert.Contains("Two publishers", run.Expect(2).Errors);
        Assert.Contains("a real robot may be there", bench.Run("simulate", controller, "--ros2").Expect(2).Errors);
        Assert.All(peers, peer => Assert.Empty(new PeerLog(peer).Commands));
    }
}
