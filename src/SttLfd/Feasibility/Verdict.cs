using SttLfd.Control;

namespace SttLfd.Feasibility;

/// <summary>What can be promised of a controller, from least to most.</summary>
public enum VerdictKind
{
    /// <summary>Some trial left the tube or broke a limit, a drive is not rated for the load, or an axis is misbound.</summary>
    Infeasible,

    /// <summary>Not proved, but every trial stayed inside the tube and the robot's limits.</summary>
    Simulated,

    /// <summary>Proved to stay inside the tube and the robot's limits, within <see cref="Verdict.Scope"/>.</summary>
    Certified,
}

/// <summary>What can be promised of a controller before the robot moves, and on what terms.</summary>
public sealed partial class Verdict
{
    internal Verdict(
        ControllerSpec spec, VerdictKind kind, string sentence, IEnumerable<Reason> reasons, IEnumerable<string> scope,
        IEnumerable<Condition> conditions)
    {
        Spec = spec;
        Kind = kind;
        Sentence = sentence;
        Reasons = [.. reasons];
        Scope = [.. scope];
        Conditions = [.. conditions];
    }

    /// <summary>The controller that it is about.</summary>
    public ControllerSpec Spec { get; private set; }

    /// <summary>The answer.</summary>
    public VerdictKind Kind { get; private set; }

    /// <summary>
    /// Whether the trial that began with a lead-in left the tube or broke a limit. <see cref="Kind"/> is about runs without one,
    /// so do not then call <see cref="Controller.Begin"/> on a real robot.
    /// </summary>
    public bool LeadInFails => LeadInFault is not null;

    /// <summary>The answer in one sentence.</summary>
    public string Sentence { get; private set; }

    /// <summary>Why it is no better, the most serious first, each with its remedies.</summary>
    public ImmutableArray<Reason> Reasons { get; private set; }

    /// <summary>
    /// The bounds and the start that the answer is for, what was assumed, and what it leaves out: a sentence each.
    /// </summary>
    public ImmutableArray<string> Scope { get; private set; }

    /// <summary>Everything that was checked, with its margins.</summary>
    public ImmutableArray<Condition> Conditions { get; }

    /// <summary>Whether every trial passed, but only just.</summary>
    internal bool IsThin { get; init; }

    /// <summary>Runs the worst trial, for a report to show.</summary>
    internal Func<CancellationToken, Simulation.Run>? Trial { get; init; }

    /// <summary>What went wrong in the trial that began with a lead-in, as a sentence; null if nothing did.</summary>
    internal string? LeadInFault { get; init; }

    /// <exception cref="InputException">The run is that of another controller.</exception>
    internal void RequireAbout(Simulation.Run run)
    {
        if (run.Spec is not null && run.Spec != Spec && run.Spec != _motion)
        {
            throw new InputException("The verdict is about another controller than the run's. Check and simulate the same one.");
        }
    }

    /// <summary>The kind as files and commands spell it.</summary>
    internal string Word => Kind switch
    {
        VerdictKind.Certified => "certified",
        VerdictKind.Simulated => "simulated",
        _ => "infeasible",
    };

    internal Condition? this[string name] => Conditions.FirstOrDefault(condition => condition.Name == name);
}
