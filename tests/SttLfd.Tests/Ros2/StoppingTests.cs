using System.Text.Json.Nodes;

namespace SttLfd.Tests.Ros2;

/// <summary>The peer keeps its last command for ever, so what it heard last is what a robot would go on doing.</summary>
public sealed class StoppingTests
{
    // A run waits this long for good states to come back.
    private const string BrokenTimeout = "--timeout=4";

    [Fact]
    public void A_short_gap_rests_the_robot_and_the_run_goes_on()
    {
        using var bench = new Bench();
        Started peer = bench.Peer("silent=40", "gap=7");
        JsonNode result = bench.Run("run", bench.Tune(Quick.Reach(2, 2, 0.1), Quick.Base), "--timeout=30", "--json")
            .Expect().Json;
        Assert.InRange((int)result["dropouts"]!, 1, int.MaxValue);
        PeerLog log = PeerLog.After(peer, "finished");
        Assert.Contains(log.Commands, command => command.IsZero && command.Sent > log.Gap.Before.Sent
            && command.Sent < log.Gap.After.Sent);
        Assert.Empty(Directory.GetFiles(bench.Files.Folder, "stt-stop-*.csv"));
    }

    [Theory]
    [InlineData("broken=40", "invalid-state", BrokenTimeout)]
    [InlineData("lag=30", "too-far-outside", "--timeout=30")]
    public void A_fault_ends_the_run_with_the_robot_told_to_rest(string fault, string reason, string timeout)
    {
        using var bench = new Bench();
        Started peer = bench.Peer(fault);
        JsonNode result = bench.Run("run", bench.Tune(Quick.Reach(2, 2), Quick.Base), timeout, "--json").Expect(1).Json;
        Seen[] commands = PeerLog.After(peer, "stopped").Commands;
        Assert.Equal(reason, (string)result["stop_reason"]!);
        Assert.All(commands, command => Assert.All(command.Values, value => Assert.InRange(value, -2, 2)));
        Assert.True(commands[^1].IsZero);
    }

    [Theory]
    [InlineData("TSTP", "INT")]
    [InlineData("INT", "TERM")]
    [InlineData("USR1")]
    public void No_signal_that_can_be_caught_leaves_the_robot_moving(params string[] signals)
    {
        using var bench = new Bench();
        Started peer = bench.Peer();
        Started run = bench.Start("run", bench.Tune(Quick.Reach(2, 20, 10), Quick.Base), "--timeout=30", "--log", "log.csv");
        peer.Await(",running,", times: 15);
        run.Signal(signals);
        Assert.NotEqual(0, run.End().Exit);
        Assert.StartsWith("t,age,status", File.ReadAllText(bench.Files["log.csv"]));
        Seen[] commands = PeerLog.After(peer, "stopped").Commands;
        Assert.Contains(commands, command => command.Values[0] > 0.03);
        Assert.True(commands[^1].IsZero);
    }

    [Fact]
    public void A_robot_with_an_acceleration_limit_is_slowed_to_rest_when_its_states_end()
    {
        using var bench = new Bench();
        Started peer = bench.Peer("silent=70");
        string controller = bench.Tune(Quick.Reach(2, 4, 1), [.. Quick.Base, "--acceleration-limit", "0.5"]);
        bench.Run("run", controller, "--timeout=0.2", "--stop-beyond=100").Expect(1);
        double[] speeds = [.. PeerLog.After(peer, "stopped").Commands.Select(command => command.Values[0])];

        // The time-out alone would have been too short for it. A command may be overtaken by the next, on a busy computer.
        Assert.InRange(speeds.Max(), 0.2, 1);
        Assert.InRange(speeds.Zip(speeds.Skip(1), (before, after) => Math.Abs(after - before)).Max(), 0, 5 * 0.5 / 50);
        Assert.Equal(0, speeds[^1]);
    }

    [Fact]
    public void After_Ctrl_C_in_a_gap_the_robot_does_not_set_off_to_catch_up()
    {
        using var bench = new Bench();
        string controller = bench.Tune(Quick.Reach(2, 6, 1), Quick.Base);
        Started peer = bench.Peer("silent=60");
        Started run = bench.Start("run", controller, "--timeout", "60", "--stop-beyond", "100");
        peer.Await("rested");
        run.Signal("INT");

        // The tube runs on for a second and a half, and then the robot speaks again.
        peer.Await("command,", new PeerLog(peer).Commands.Length + 75).PressEnter();
        run.End().Expect(130);

        PeerLog log = PeerLog.After(peer, "stopped");
        Assert.Equal(log.Gap.After.Values[0], log.States[^1].Values[0], tolerance: 0.005);
    }

    [Fact]
    public void The_last_steps_are_saved_even_if_the_result_cannot_be_printed()
    {
        using var bench = new Bench();
        bench.Peer("broken=10");
        string controller = bench.Tune(Quick.Reach(2, 2), Quick.Base);
        bench.Enter(["sh", "-c", "exec \"$@\" > /dev/full", "sh", Stt.Executable, "run", controller, BrokenTimeout]).End();
        Assert.Single(Directory.GetFiles(bench.Files.Folder, "stt-stop-*.csv"));
    }

    [Fact]
    public void A_run_that_leaves_its_tube_and_finishes_saves_its_last_steps()
    {
        using var bench = new Bench();
        bench.Peer("lag=1");
        Outcome run = bench.Run("run", bench.Tune(Quick.Reach(2, 1), Quick.Base), "--timeout=30", "--stop-beyond=100", "--json");
        Assert.Equal(("finished", false), ((string)run.Expect(1).Json["ending"]!, (bool)run.Json["inside"]!));
        Assert.Single(Directory.GetFiles(bench.Files.Folder, "stt-stop-*.csv"));
    }

    [Fact]
    public void A_terminal_that_goes_away_does_not_leave_the_robot_moving()
    {
        const string HangUp = """
            import os, pty, re, subprocess, sys
            ours, theirs = pty.openpty()
            run = subprocess.Popen(sys.argv[1:], stderr=theirs)
            os.close(theirs)
            seen = b""
            while not re.search(rb"running: [3-9]\d", seen):
                seen += os.read(ours, 999)
            os.close(ours)
            sys.exit(run.wait())
            """;
        using var bench = new Bench();
        string python = Outside.Python(), controller = bench.Tune(Quick.Reach(2, 2), Quick.Base);
        Started peer = bench.Peer();
        bench.Enter([python, "-c", HangUp, Stt.Executable, "run", controller, "--timeout=30"]).End().Expect();
        Assert.True(PeerLog.After(peer, "finished").Commands[^1].IsZero);
    }
}
