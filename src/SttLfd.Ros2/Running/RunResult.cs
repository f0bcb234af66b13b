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

/// <summary>A cause of a stop that only a run over ROS 2 can see.</summary>
/// <param name="Word">Its name in JSON, where the stop was asked for on its account.</param>
/// <param name="Clause">What happened, and what to do.</param>
internal sealed record RunFault(string Word, string Clause)
{
    public const string NoResponse = "no-response";
}

/// <summary>The result of driving a robot.</summary>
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

    /// <summary>What stopped the run, where more is known than the supervisor's reason.</summary>
    public RunFault? Fault { get; set; }

    public int Steps { get; set; }

    /// <summary>How often states were missing for so long that a stop command was sent.</summary>
    public int Dropouts { get; set; }

    /// <summary>The largest measured distance from the centre before any stop [half-widths].</summary>
    public double MaxTubeError { get; set; }

    /// <summary>Whether the subscribers acknowledged the last command; null if one is there that never does.</summary>
    public bool? LastCommandAcknowledged { get; set; }

    /// <summary>Whether neither an acknowledgement nor the states show that the robot got its resting command.</summary>
    public bool MayBeMoving { get; set; }

    public bool Moved => Ending is RunOutcome.Finished or RunOutcome.Stopped;

    /// <summary>Whether it went the whole way, and never left its tube.</summary>
    public bool Inside => Ending == RunOutcome.Finished && MaxTubeError <= 1;

    public StopReason Reason => Supervisor?.Reason ?? StopReason.None;
}
