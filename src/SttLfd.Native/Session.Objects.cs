using SttLfd.Control;

namespace SttLfd.Native;

// A new place before a run takes a new controller. During a run it is a correction, and after one it waits for the next.
// So it does after a stop before any run, which is how several poses get one plan.
internal sealed partial class Session
{
    private bool _begun;

    public ObjectPlaces Places { get; }

    /// <summary>Takes an object's pose. It allocates only before the controller is begun, stepped or stopped.</summary>
    public Correction Place(ObjectPlaces.Entry entry, ReadOnlySpan<double> numbers)
    {
        Span<double> pose = stackalloc double[entry.Pose.Length];
        if (!Places.Complete(entry, numbers, pose) || Controller.IsAvoiding)
        {
            return Controller.IsAvoiding ? Correction.Avoiding : Correction.InvalidPose;
        }

        if (!_begun && !Controller.HasStepped && !Controller.IsStopping)
        {
            Use(new Controller(Places.Plan(entry, pose)));
            Places.Keep(entry, pose);
            Places.AreUnplanned = false;
            if (Supervisor is not null)
            {
                Supervise(_supervision.StaleAfter, _supervision.StopBeyond);
            }

            WarmUp();
            return Correction.Followed;
        }

        bool over = Controller.IsStopping || Controller.TubeTime > Controller.Spec.Tube.Duration;
        Correction outcome = over ? Correction.Followed : Controller.CorrectObject(entry.Name, pose);
        if (outcome == Correction.Followed)
        {
            Places.Keep(entry, pose);
        }

        return outcome;
    }

    /// <summary>After a reset. If a pose is refused, the robot holds, and poses are kept for the next reset or begin.</summary>
    private void PlanForKeptPoses()
    {
        if (!Places.AreUnplanned)
        {
            return;
        }

        try
        {
            Use(new Controller(Places.Plan()));
        }
        catch (InputException)
        {
            _begun = true;
            Controller.Stop();
            throw;
        }

        Places.AreUnplanned = false;
        WarmUp();
    }

    /// <summary>Begins a run for the newest poses. If that fails, nothing has changed.</summary>
    private void BeginAmongObjects(ReadOnlySpan<double> position, ReadOnlySpan<double> velocity)
    {
        Controller next = Places.AreUnplanned ? new Controller(Places.Plan()) : Controller;
        if (_preflight?.TryBegin(next, position, velocity) != true)
        {
            next.Begin(position, velocity);
        }

        Use(next);
        Places.AreUnplanned = false;
        _begun = true;
    }

    private void Use(Controller next)
    {
        if (next != Controller)
        {
            next.TakeOver(Controller);
            Controller = next;
            _warmUp = new Controller(next.Spec);
        }
    }
}
