using System.Diagnostics;

namespace SttLfd.Gazebo;

/// <summary>Gazebo's launcher and our plug-in for it, on this computer.</summary>
internal sealed class GazeboInstallation
{
    /// <summary>The environment variable that names the folder of the built plug-ins.</summary>
    public const string Variable = "STT_GAZEBO";

    // Runs the rest of the command line in a network of its own, so that nothing else can see or control the simulation.
    private static readonly string[] Apart = ["--net", "--map-root-user", "sh", "-c", "ip link set lo up && exec \"$@\"", "sh"];
    private readonly string _plugins;
    private readonly string[] _launcher;

    private GazeboInstallation(string plugins, string[] launcher)
    {
        _plugins = plugins;
        _launcher = launcher;
    }

    /// <param name="plugins">The folder that holds the built plug-ins.</param>
    public static GazeboInstallation Find(string? plugins)
    {
        if (string.IsNullOrEmpty(plugins) || !File.Exists(Path.Combine(plugins, "libstt-plant-system.so")))
        {
            throw new InputException(
                $"{Param.Plant:gazebo} needs our plug-in, libstt-plant-system.so. Build it with integrations/gazebo/run, " +
                    $"and set {Variable} to its folder.");
        }

        string gz = OnPath("gz") ?? throw new InputException(
            $"{Param.Plant:gazebo} needs the program gz on PATH. Install the package gz-sim from conda-forge, " +
                "and activate its environment.");

        // In a session of its own it does not receive our Ctrl-C, which would look like a crash. It ends when our socket closes.
        string[] session = OnPath("setsid") is { } setsid ? [setsid] : [];
        string[] network = OnPath("unshare") is { } unshare && CanSetApart(unshare) ? [unshare, .. Apart] : [];
        return new(Path.GetFullPath(plugins), [.. session, .. network, gz]);
    }

    /// <summary>The command that runs a world with no window. Gazebo's own logs go into the world's folder.</summary>
    public ProcessStartInfo Server(string world) => new(_launcher[0], [.. _launcher[1..], "sim", "-s", "-r", "-v", "1", world])
    {
        Environment =
        {
            ["GZ_SIM_SYSTEM_PLUGIN_PATH"] = _plugins,
            ["GZ_IP"] = "127.0.0.1",
            ["GZ_PARTITION"] = Path.GetRandomFileName(),
            ["HOME"] = Path.GetDirectoryName(world),
        },
    };

    private static bool CanSetApart(string unshare)
    {
        using Process trial = Process.Start(new ProcessStartInfo(unshare, [.. Apart, "true"]) { RedirectStandardError = true })!;
        trial.StandardError.ReadToEnd();
        trial.WaitForExit();
        return trial.ExitCode == 0;
    }

    private static string? OnPath(string program) => (Environment.GetEnvironmentVariable("PATH") ?? "")
        .Split(Path.PathSeparator, StringSplitOptions.RemoveEmptyEntries).Select(folder => Path.Combine(folder, program))
            .FirstOrDefault(File.Exists);
}
