using SttLfd.Control;
using SttLfd.Numerics;
using SttLfd.Tubes;

namespace SttLfd.Feasibility;

/// <summary>Everything that a check works out, before it is put into words.</summary>
internal sealed class CheckFindings
{
    // A task, since the pool lends another thread for one that waits on it.
    private readonly Lazy<Task<Certificate?>> _proof;
    private readonly Lazy<CenterDemands> _demands;
    private readonly Lazy<bool> _isSlow;
    private Condition[] _published = [];

    /// <param name="assumed">What is checked.</param>
    /// <param name="proving">Receives the fraction of the proof that is done.</param>
    /// <param name="cancellation">Ends the proof with an exception.</param>
    public CheckFindings(Assumptions assumed, Action<double> proving, CancellationToken cancellation)
    {
        Require.Trials(assumed.Options.Trials);
        Assumed = assumed;
        _demands = new(() => new CenterDemands(assumed.Spec));
        _isSlow = new(() => Certificate.IsSlow(assumed));
        Motion = new MotionDemands(assumed.Spec);
        _proof = new(() => Task.Run(() =>
        {
            Certificate? proof = assumed.Gap is null ? Certificate.Prove(assumed, proving, cancellation) : null;
            proving(1);
            return proof;
        }, CancellationToken.None));
    }

    public Assumptions Assumed { get; }

    public CenterDemands Demands => _demands.Value;

    public MotionDemands Motion { get; }

    public Trials Trials { get; private set; } = null!;

    /// <summary>Null where the proof does not apply. It is worked out when it is first asked for.</summary>
    public Certificate? Proof => _proof.Value.GetAwaiter().GetResult();

    /// <summary>Null where the delay is too long to work it out.</summary>
    public Condition? Stable { get; private set; }

    /// <summary>The trial that begins with a lead-in; null where it was not run.</summary>
    public Trials? LeadIn { get; private set; }

    /// <summary>Why that trial could not be run, though the others passed.</summary>
    public string? NoLeadIn { get; private set; }

    /// <summary>Why the trials passed only just, as a clause; null if they failed, or passed with room to spare.</summary>
    public string? Thin { get; private set; }

    /// <summary>Why a stored controller does not do what was taught, by the names of its axes; or null.</summary>
    public string? Misbound => Assumed.Spec is var spec && (spec.FollowsTool || spec.Robot.IsBase)
        ? NonPositionAxes.Objection(spec.Tube.Space, spec.Robot)
        : ToolTuner.Contradiction(spec);

    /// <summary>Whether enough is known of the robot for a proof to be about it.</summary>
    public bool IsProvable => !Assumed.IsRough && UncheckedLimits.Load(Assumed.Spec.Robot) is null && Demands.Overrated is null;

    /// <summary>Whether a change that gives a proof is looked for: one may exist, and trying it does not take too long.</summary>
    public bool SeeksProof => Assumed.Options.FindRemedies && IsProvable && Assumed.MayBeProved && !_isSlow.Value;

    public bool IsProved => Proof is { Holds: true } && IsProvable && Tolerance is not { Holds: false };

    /// <summary>Whether the verdict is "infeasible" whatever the trials show.</summary>
    public bool IsRuledOut => Demands.Overloaded || !Motion.Hold || Misbound is not null;

    /// <summary>The proved tool error against a declared tolerance, in millimetres; null unless there are both.</summary>
    public Condition? Tolerance => Proof is { ToolError: { } error } proof && double.IsFinite(Assumed.Spec.Terms.Tolerance)
        ? new("proof_tool", "Bounded by the proof: the tool's distance from the taught path, against the tolerance, in mm",
            [new Margin("tool", 1000 * error, 1000 * Assumed.Spec.Terms.Tolerance,
                Math.Max(0, proof.Cells.First(cell => cell.To > 0 && cell.ToolError == error).From))])
        : null;

    /// <summary>
    /// A failed trial or an overloaded drive outranks a proof. So does a lead-in that fails, since real runs begin with one.
    /// </summary>
    public VerdictKind Kind
    {
        get
        {
            if (!Trials.Failed.IsEmpty || IsRuledOut)
            {
                return VerdictKind.Infeasible;
            }

            return IsProved && LeadIn is not { Failed.IsEmpty: false } ? VerdictKind.Certified : VerdictKind.Simulated;
        }
    }

    public Condition? TrialLeadIn =>
        LeadIn?.Tube.As("trial_lead_in", "The largest distance from the centre in a run with a lead-in, in half-widths");

    public Condition TrialHold =>
        Trials.Hold.As("trial_hold", "The largest distance from the centre after the tube's end, in half-widths");

    /// <summary>
    /// The margins of the proof. Of one that breaks down only the claims that fail are given, since the others were never shown.
    /// </summary>
    public IEnumerable<Condition> ProofConditions => Proof is not { } proof ? [] : Enum.GetValues<ProofGoal>()
        .Where(claim => proof[claim].Applies && (proof.Holds || !proof[claim].Holds))
        .Select(claim => proof[claim].As(claim.Describe().Name, "Bounded by the proof: " + claim.Describe().What));

    public IEnumerable<Condition> Conditions =>
    [
        .. new[] { Tolerance }.OfType<Condition>(), .. ProofConditions,
        Trials.Strays, Trials.Speeds, Trials.Positions, TrialHold,
        .. new[] { TrialLeadIn }.OfType<Condition>(), Demands.Effort, Demands.Speed, Demands.Position, .. Motion.Conditions,
        .. new[] { Demands.Rated, Stable }.OfType<Condition>(), .. _published,
    ];

    /// <summary>Runs the trials, and works out all else that the proof and its remedy do not need.</summary>
    public void Simulate(Action<double> progress, ClearanceCheck clearance, CancellationToken cancellation) =>
        new ParallelLoop(0, cancellation).For(2, job =>
        {
            ControllerSpec spec = Assumed.Spec;
            if (job == 0)
            {
                // The search for a remedy will need these once the proof has failed.
                _ = Demands;
                var leadIn = new Lazy<(Trials?, string?)>(() => Trials.WithLeadIn(Assumed, cancellation));
                bool CoversHold()
                {
                    // The trial with a lead-in fills the wait for the proof.
                    _ = leadIn.Value;
                    return Proof is { CoversHold: true };
                }

                Trials = Trials.Run(Assumed, progress, cancellation, clearance.Add, CoversHold);
                Thin = Trials.Failed.IsEmpty && !Demands.Overloaded && Motion.Hold
                    ? ThinMargin.Of(Assumed, Trials, Demands, cancellation) : null;
                (LeadIn, NoLeadIn) = Trials.Failed.IsEmpty ? leadIn.Value : default;
                return;
            }

            _published = spec.FollowsTool ? [] : [.. PublishedConditions.Of(Assumed)];
            if (spec.Robot.Delay <= LinearizedLoop.MostDelay)
            {
                Stable = Stability.Of(new Assumptions(spec.InJoints), cancellation);
            }
        });
}
