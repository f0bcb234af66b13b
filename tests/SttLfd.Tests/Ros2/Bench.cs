using System.Diagnostics;
using System.Globalization;
using System.Text.RegularExpressions;
using SttLfd.Ros2.Dds;
using SttLfd.Tubes;

namespace SttLfd.Tests.Ros2;

/// <summary>
/// A network namespace with loopback only, a scratch folder, and the programs that run there. No DDS runs anywhere else.
/// </summary>
internal sealed partial class Bench : IDisposable
{
    private readonly List<Started> _started = [];
    private readonly Started _holder;
    private readonly string[] _enter;

    public Bench()
    {
        Array.ForEach(["unshare", "nsenter", "ip"], program => Outside.Program(program));
        Assert.SkipUnless(HasCyclone(), "Needs Cyclone DDS; install cyclonedds-dev.");
        string[] apart = Environment.IsPrivilegedProcess ? ["--net"] : ["--net", "--map-root-user"];
        Assert.SkipUnless(Stt.Spawn("unshare", [.. apart, "true"]).Exit == 0, "Needs the right to make a network namespace.");
        const string SetUp = "ip link set lo up multicast on && ip route add 224.0.0.0/4 dev lo && echo apart && exec cat";
        _holder = new Started(new ProcessStartInfo("unshare", [.. apart, "sh", "-c", SetUp])).Await("apart");
        _enter = ["--target", _holder.Id, "--net", .. Environment.IsPrivilegedProcess
            ? [] : (string[])["--user", "--preserve-credentials"]];
    }

    public Scratch Files { get; } = new();

    /// <summary>Environment variables for the programs started from now on.</summary>
    public Dictionary<string, string> Variables { get; } = [];

    /// <summary>The wall's clock [s since 1970].</summary>
    public static double Now => RealTime.Stamp * 1e-9;

    /// <summary>Starts <c>stt</c> in the scratch folder.</summary>
    public Started Start(params string[] arguments) => Enter([Stt.Executable, .. arguments]);

    public Outcome Run(params string[] arguments) => Start(arguments).End();

    /// <summary>
    /// Starts the Fast DDS robot; see tests/peers/fast_dds_peer.cpp. Like a robot's driver, it runs before other work if it may.
    /// </summary>
    public Started Peer(params string[] arguments)
    {
        string peer = Path.Combine(Outside.Setting("STT_PEERS", "the build of tests/peers"), "fast_dds_peer");
        return Enter([.. Stt.Spawn(Outside.Program("chrt"), "-f", "30", "true").Exit == 0
            ? (string[])["chrt", "-f", "30"] : [], peer, .. arguments]);
    }

    /// <summary>Tunes a controller for a tube, and gives its file.</summary>
    public string Tune(Tube tube, params string[] robot)
    {
        Support.Files.WriteTube(Files["task.tube.json"], tube);
        Stt.Run(["tune", Files["task.tube.json"], .. robot, "-o", Files["task.controller.json"]]).Expect();
        return Files["task.controller.json"];
    }

    /// <summary>
    /// From now on the kernel drops this fraction of the topics' packets, both ways. Those of discovery, on even ports, all pass:
    /// else one side could learn of the other seconds late.
    /// </summary>
    public void Lose(int percent) => Enter([
        Outside.Program("nft"),
        $"add table ip loss; add chain ip loss in {{ type filter hook input priority 0; }}; " +
            $"add rule ip loss in udp dport & 1 == 1 numgen random mod 100 < {percent} counter drop",
    ]).End().Expect();

    public int PacketsLost() =>
        int.Parse(Counter().Match(Enter(["nft", "list", "ruleset"]).End().Output).Groups[1].Value, CultureInfo.InvariantCulture);

    /// <summary>Starts any program there. It hears all signals, even those that a background job such as ours ignores.</summary>
    public Started Enter(string[] command)
    {
        var start = new ProcessStartInfo("nsenter", [.. _enter, "--", "env", "--default-signal", .. command])
        {
            WorkingDirectory = Files.Folder,
        };
        foreach (string name in start.Environment.Keys.Where(
            name => name.StartsWith("ROS_", StringComparison.Ordinal) || name == "CYCLONEDDS_URI").ToList())
        {
            start.Environment.Remove(name);
        }

        foreach ((string name, string value) in Variables)
        {
            start.Environment[name] = value;
        }

        _started.Add(new Started(start));
        return _started[^1];
    }

    public void Dispose()
    {
        _started.ForEach(program => program.Dispose());
        _holder.Dispose();
        Files.Dispose();
    }

    private static bool HasCyclone()
    {
        try
        {
            Cyclone.Load();
            return true;
        }
        catch (InputException)
        {
            return false;
        }
    }

    [GeneratedRegex(@"packets (\d+)")]
    private static partial Regex Counter();
}
