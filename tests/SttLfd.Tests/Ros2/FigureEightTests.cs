using System.Text.Json.Nodes;
using SttLfd.Demonstrations;
using SttLfd.Experiments;
using SttLfd.Formats;
using SttLfd.Tubes;

namespace SttLfd.Tests.Ros2;

[Collection<Alone>]
public sealed class FigureEightTests(ITestOutputHelper output)
{
    [Fact]
    public void The_eight_is_recorded_from_Fast_DDS_and_run_inside_its_tube_while_one_packet_in_twenty_is_lost()
    {
        using var bench = new Bench();
        Demonstration[] shown = [.. GeneratedTasks.FigureEight(seed: 1, duration: 12).Take(8)];
        Record(bench, shown);
        IReadOnlyList<Demonstration> recorded = Recordings.Read([bench.Files["demos"]]).Demonstrations;
        Assert.Equal(shown.Length, recorded.Count);
        Assert.All(shown.Zip(recorded), pair => Assert.Equal(pair.First.Values(1).ToArray(), pair.Second.Values(1).ToArray()));

        Stt.Run("learn", bench.Files["demos"], "--columns", "x,y", "-o", bench.Files["eight.tube.json"]).Expect();
        Tube tube = Files.ReadTube(bench.Files["eight.tube.json"]);
        string controller = bench.Tune(tube, Quick.Base);
        bench.Lose(percent: 5);
        Started peer = bench.Peer("stamped=1", "x=0.1", "y=-0.05", "heading=2");
        JsonNode result = bench.Run("run", controller, "--timeout=30", "--discovery-time", "60", "--json").Expect().Json;

        PeerLog log = PeerLog.After(peer, "finished");
        double error = log.TubeError(tube);
        output.WriteLine($"{error:F3} half-widths; {bench.PacketsLost()} packets lost; {result.ToJsonString()}");
        Assert.InRange(error, 0, 1);
        Assert.InRange(bench.PacketsLost(), 30, int.MaxValue);
        Assert.True(log.Commands[^1].IsZero);
        Assert.Equal(
            ["0 lead-in", "0 running", "0 holding", "0 finished"],
            log.Statuses.Distinct().Where(status => status != "0 waiting"));
    }

    private static void Record(Bench bench, Demonstration[] shown)
    {
        string[] files = [.. shown.Select(demonstration => demonstration.Name + ".csv")];
        foreach ((Demonstration demonstration, string file) in shown.Zip(files))
        {
            Files.WriteText(bench.Files[file], writer => CsvText.Write(writer, demonstration, default));
        }

        Started peer = bench.Peer(files), recorder =
            bench.Start("record", "-o", "demos", "--count", $"{shown.Length}", "--manual", "--silence", "60");
        for (int take = 1; take <= shown.Length; take++)
        {
            recorder.Await($"begin demonstration {take}").PressEnter();
            recorder.Await("Recording /odom", take);
            peer.PressEnter();
            peer.Await("played", take);
            recorder.PressEnter();
        }

        Assert.Contains("stt learn demos --columns x,y,heading", recorder.End().Expect().Errors);
        peer.PressEnter();
        peer.End();
    }
}
