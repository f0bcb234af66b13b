using System.Runtime.InteropServices;
using SttLfd.Control;

namespace SttLfd.Native;

/// <summary>
/// What a C caller's controller stands for: the controller, its supervisor if it has one, and its names as C strings.
/// </summary>
internal sealed partial class Session : IDisposable
{
    private readonly double[] _start, _still, _command;
    private Controller _warmUp;
    private (double StaleAfter, double StopBeyond) _supervision;

    public Session(ControllerSpec spec)
    {
        Controller = new Controller(spec);
        _warmUp = new Controller(spec);
        _start = spec.JointTube.At(0).Center;
        _still = new double[Controller.Axes];
        _command = new double[Controller.Axes];
        Places = new ObjectPlaces(spec);
        AxisNames = [.. spec.JointTube.Space.Names.Select(Marshal.StringToCoTaskMemUTF8)];
        ChannelNames = [.. spec.Tube.ChannelNames.Select(Marshal.StringToCoTaskMemUTF8)];
    }

    public Controller Controller { get; private set; }

    public Supervisor? Supervisor { get; private set; }

    public nint[] AxisNames { get; }

    public nint[] ChannelNames { get; }

    public void Reset()
    {
        Supervisor = null;
        _preflight = null;
        _begun = false;
        WarmUp();
        Controller.Step(0, _start, _still, _command);
        Controller.Reset();
        PlanForKeptPoses();
    }

    public void Begin(ReadOnlySpan<double> position, ReadOnlySpan<double> velocity)
    {
        BeginAmongObjects(position, velocity);
        if (Supervisor is not null)
        {
            Supervise(_supervision.StaleAfter, _supervision.StopBeyond);
        }

        _warmUp.Begin(position, velocity);
        WarmUp();
    }

    public void Supervise(double staleAfter, double stopBeyond)
    {
        Supervisor = new Supervisor(Controller, staleAfter, stopBeyond) { Hold = Supervisor?.Hold ?? double.PositiveInfinity };
        _supervision = (staleAfter, stopBeyond);
        new Supervisor(_warmUp).Step(0, 0, _start, _still, _command);
    }

    public void Avoid(AvoidanceOptions options)
    {
        if (Places.AreUnplanned)
        {
            throw new InputException("An object has a pose that no run is planned for yet. Begin first, and then avoid.");
        }

        Controller.Avoid(options);
        _warmUp.Avoid(options);
        _warmUp.SetObstacles([MovingObstacle.Sphere([0], 1)]);
        WarmUp();
    }

    public void Dispose() => Array.ForEach([.. AxisNames, .. ChannelNames, _objections], Marshal.FreeCoTaskMem);

    private void WarmUp() => _warmUp.WarmUp(_start, _still, _command);
}
