using System.Runtime.InteropServices;
using SttLfd.Feasibility;

namespace SttLfd.Native;

// The checks before motion, and the end of a run.
internal sealed partial class Session
{
    private Preflight? _preflight;
    private nint _objections;

    /// <summary>As a C string, one to a line; null unless the run that is begun now has been checked.</summary>
    public nint Objections => _preflight?.IsAbout(Controller) == true ? _objections : 0;

    public VerdictKind Check()
    {
        var preflight = Preflight.Check(Controller);
        nint objections = Marshal.StringToCoTaskMemUTF8(string.Join('\n', preflight.Objections));
        Marshal.FreeCoTaskMem(_objections);
        _objections = objections;
        _preflight = preflight;
        return preflight.Verdict.Kind;
    }

    public void EndAfter(double hold)
    {
        if (Supervisor is null)
        {
            throw new InputException("Only a supervised run comes to an end. Turn supervision on first.");
        }

        Supervisor.Hold = hold;
    }
}
