namespace SttLfd.Feasibility;

/// <summary>What a remedy changes. Its values are absolute, but for <see cref="Slower"/>.</summary>
public enum RemedyKind
{
    /// <summary>A change without a number, which the sentence describes.</summary>
    Other,

    /// <summary>The effort limit of each axis.</summary>
    EffortLimit,

    /// <summary>How many times as long the motion takes.</summary>
    Slower,

    /// <summary>The tube's λ on each axis.</summary>
    Lambda,

    /// <summary>The declared payload [kg].</summary>
    Payload,

    /// <summary>The declared disturbance on each axis [effort].</summary>
    Disturbance,

    /// <summary>The control rate [Hz].</summary>
    ControlRate,

    /// <summary>Only the gains, as tuning chooses them: for a proof, with <see cref="TuneOptions.Certify"/>.</summary>
    Retune,
}

/// <summary>One change that would do, once the controller is tuned again.</summary>
public sealed class Remedy
{
    internal Remedy(RemedyKind kind, ImmutableArray<double> figures, string sentence)
    {
        Kind = kind;
        Figures = figures;
        Sentence = sentence;
    }

    /// <summary>What it changes.</summary>
    public RemedyKind Kind { get; }

    /// <summary>To what.</summary>
    public ImmutableArray<double> Figures { get; }

    /// <summary>The same in plain words.</summary>
    public string Sentence { get; }
}

/// <summary>Why a verdict is no better, or a warning that goes with it.</summary>
public sealed class Reason
{
    internal Reason(string cause, ImmutableArray<Remedy> remedies)
    {
        Cause = cause;
        Remedies = remedies;
    }

    /// <summary>A plain sentence, with its figures.</summary>
    public string Cause { get; }

    /// <summary>Alternatives: any one of them is enough.</summary>
    public ImmutableArray<Remedy> Remedies { get; }

    /// <summary>The cause and its remedies as one text.</summary>
    public override string ToString() => string.Join(' ', Remedies.Select(remedy => remedy.Sentence).Prepend(Cause));
}
