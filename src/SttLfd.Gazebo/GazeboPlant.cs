using System.Collections.Concurrent;
using System.Diagnostics;
using System.Net.Sockets;
using System.Runtime.InteropServices;
using SttLfd.Control;
using SttLfd.Robots;
using SttLfd.Simulation;

namespace SttLfd.Gazebo;

/// <summary>An effort-driven arm in a Gazebo server of its own, in lock step. <c>plant_system.cpp</c> is the other end.</summary>
internal sealed class GazeboPlant : IPlant, IDisposable
{
    private const double Place = 0, Step = 1;
    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(2);
    private readonly int _axes;
    private readonly double[] _request, _state;
    private readonly DirectoryInfo _folder;
    private readonly Process? _server;
    private readonly ConcurrentQueue<string> _complaints = new();
    private readonly NetworkStream? _link;

    public GazeboPlant(GazeboInstallation gazebo, Robot robot, Scenario scenario)
    {
        robot = robot.Validated();
        _axes = robot.Axes;
        _request = new double[2 * _axes + 4];
        _state = new double[2 * _axes];
        _folder = Directory.CreateTempSubdirectory("stt-gz-");
        try
        {
            string socket = Path.Combine(_folder.FullName, "socket"), world = Path.Combine(_folder.FullName, "world.sdf");
            File.WriteAllText(world, GazeboWorld.ForPlant(robot, scenario, socket));
            using var listener = new Socket(AddressFamily.Unix, SocketType.Stream, ProtocolType.Unspecified);
            listener.Bind(new UnixDomainSocketEndPoint(socket));
            listener.Listen();
            ProcessStartInfo start = gazebo.Server(world);
            start.RedirectStandardOutput = start.RedirectStandardError = true;
            _server = Process.Start(start)!;
            _server.BeginOutputReadLine();
            _server.ErrorDataReceived += (_, line) => _complaints.Enqueue(line.Data ?? "");
            _server.BeginErrorReadLine();
            for (var waited = Stopwatch.StartNew(); !listener.Poll(TimeSpan.FromMilliseconds(100), SelectMode.SelectRead);)
            {
                // Gazebo stays alive after it has refused a world or a plug-in.
                if (_server.HasExited || waited.Elapsed > Patience || _complaints.Any(IsRefusal))
                {
                    throw Failure("did not start");
                }
            }

            _link = new NetworkStream(listener.Accept(), ownsSocket: true) { ReadTimeout = (int)Patience.TotalMilliseconds };
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    public string Simulator => "Gazebo";

    public Measurement State => new(_state.AsSpan(0, _axes), _state.AsSpan(_axes));

    public void Reset(ReadOnlySpan<double> position, ReadOnlySpan<double> velocity)
    {
        position.CopyTo(_state);
        velocity.CopyTo(_state.AsSpan(_axes));
        _state.CopyTo(_request, 1);
        Ask(Place, []);
    }

    public void Advance(in RobotCommand command)
    {
        for (int axis = 0; axis < _axes; axis++)
        {
            _request[1 + axis] = command.Values[axis] + command.Disturbance[axis];
        }

        _request[^3] = command.Push.X;
        _request[^2] = command.Push.Y;
        _request[^1] = command.Push.Z;

        // Gazebo ends on some faults, so a run that has diverged is not sent to it, and its state stays non-finite.
        if (Array.TrueForAll(_request, double.IsFinite) && Array.TrueForAll(_state, value => Math.Abs(value) < 1e6))
        {
            Ask(Step, _state);
        }
        else
        {
            Array.Fill(_state, double.NaN);
        }
    }

    public void Dispose()
    {
        _link?.Dispose();
        EndServer();
        _server?.Dispose();
        _folder.Delete(recursive: true);
    }

    private static bool IsRefusal(string line) =>
        line.Contains("Error Code", StringComparison.Ordinal) || line.Contains("Failed to load", StringComparison.Ordinal);

    private void Ask(double kind, Span<double> answer)
    {
        try
        {
            _request[0] = kind;
            _link!.Write(MemoryMarshal.AsBytes(_request.AsSpan()));
            _link.ReadExactly(MemoryMarshal.AsBytes(answer));
        }
        catch (IOException)
        {
            throw Failure("stopped answering");
        }
    }

    private void EndServer()
    {
        _server?.Kill(entireProcessTree: true);
        _server?.WaitForExit();
    }

    private InputException Failure(string what)
    {
        EndServer();
        IEnumerable<string> lines = _complaints.Where(line => line.Length > 0).Take(8);
        return new InputException(
            $"Gazebo {what}. Check that the plug-in was built for this Gazebo.\n{string.Join('\n', lines)}".TrimEnd());
    }
}
