using SttLfd.Control;
using SttLfd.Feasibility;

namespace SttLfd.Ros2.Running;

internal enum RunOutcome
{
    /// <summary>Nothing was sent, because of the objections.</summary>
    Refused,

    /// <summary>A dry run found nothing in the way.</summary>
    Ready,

    Finished,

    Stopped,
}

/// <summary>What came of driving a robot.</summary>
internal sealed class RunResult
{
    public RunOutcome Ending { get; set; }

    /// <summary>Reasons not to run, which force overrules.</summary>
    public List<string> Objections { get; } = [];

    /// <summary>On the run from where the robot stood; or on the controller alone, if no robot was looked for.</summary>
    public Verdict? Verdict { get; set; }

    public LinkStatistics? Link { get; set; }

    /// <summary>[s].</summary>
    public double LeadIn { get; set; }

    /// <summary>Holds the reason for a stop, and the last steps.</summary>
    public Supervisor? Supervisor { get; set; }

    /// <summary>Why the run was stopped for an object, as a clause; null if it was not.</summary>
    public string? LostObject { get; set; }

    public int Steps { get; set; }

    /// <summary>How often states were missing for so long that a stop command was sent.</summary>
    public int Dropouts { get; set; }

    /// <summary>The largest measured distance from the centre before any stop [half-widths].</summary>
    public double MaxTubeError { get; set; }

    /// <summary>Whether a subscriber was still there for the last command, and every reliable one acknowledged it.</summary>
    public bool LastCommandAcknowledged { get; set; }

    public bool Moved => Ending is RunOutcome.Finished or RunOutcome.Stopped;

    /// <summary>Whether it went the whole way, and never left its tube.</summary>
    public bool Inside => Ending == RunOutcome.Finished && MaxTubeError <= 1;

    public StopReason Reason => Supervisor?.Reason ?? StopReason.None;
}
