using SttLfd.Alignment;
using SttLfd.Demonstrations;
using SttLfd.Numerics;
using SttLfd.Tubes;

namespace SttLfd.Learning;

/// <summary>A learned tube, and what its user should know about the demonstrations.</summary>
public sealed partial class LearnResult
{
    private readonly ImmutableArray<ImmutableArray<string>> _routeMembers = [];
    private readonly Dictionary<int, DemonstrationPreview>? _previews;

    internal LearnResult(Tube tube, TubeFit fit, Screening screening, Coverage? heldOut)
    {
        Tube = tube;
        Fit = fit;
        HeldOut = heldOut;
        Routes = screening.Routes;
        _routeMembers = screening.RouteMembers;
        _previews = screening.Previews;
        Warnings = [.. screening.Chosen.Warnings];
        Suspects = [.. screening.Suspects];
        LeftOut = [.. screening.LeftOut];
    }

    /// <summary>The same fit, with another tube.</summary>
    internal LearnResult(LearnResult result, Tube tube)
    {
        Tube = tube;
        Fit = result.Fit;
        HeldOut = result.HeldOut;
        Routes = result.Routes;
    }

    /// <summary>The tube.</summary>
    public Tube Tube { get; private set; }

    /// <summary>A sentence or two for each repair that was made and each possible problem with the demonstrations.</summary>
    public ImmutableArray<string> Warnings { get; internal init; }

    /// <summary>
    /// The indices of the outliers, and of those on other routes than the one learned, or than the most used if all were.
    /// </summary>
    public ImmutableArray<int> Suspects { get; internal init; }

    /// <summary>
    /// The indices of the demonstrations that the tube was not learned from: outliers, fragments, other routes.
    /// </summary>
    public ImmutableArray<int> LeftOut { get; internal init; }

    /// <summary>The number of routes that the demonstrations take. See <see cref="LearnOptions.Route"/>.</summary>
    public int Routes { get; internal init; }

    /// <summary>
    /// What the tube held of demonstrations that were left out in turn; null unless <see cref="LearnOptions.LeaveOneOut"/> or
    /// <see cref="LearnOptions.Coverage"/> was set.
    /// </summary>
    public Coverage? HeldOut { get; }

    /// <summary>Writes what was found into the tube. It is the last step of learning.</summary>
    /// <param name="given">The demonstrations that the indices count.</param>
    /// <param name="why">Why one that is not empty was left out, as a phrase that follows its name.</param>
    internal LearnResult WithFindings(IReadOnlyList<Demonstration> given, Func<int, string> why)
    {
        LeftOutDemonstration Left(int index) => new(given[index].Name, EmptyRecordings.Why(given[index]) ?? why(index))
        {
            Duration = _previews?.GetValueOrDefault(index)?.Duration ?? 0,
            Raw = _previews?.GetValueOrDefault(index)?.Raw ?? [],
        };
        Tube = new LearningFindings
        {
            LeftOut = LeftOut.IsEmpty ? [] : [.. LeftOut.Select(Left)],
            Suspects = Suspects.IsEmpty ? [] : [.. Suspects.Except(LeftOut).Select(index => given[index].Name)],
            Routes = Routes,
            RouteMembers = _routeMembers,
            Warnings = Warnings,
            HeldOut = HeldOut is { } held ? new(held.Points, held.Whole, held.Trials) : null,
        }.Attach(Tube);
        return this;
    }

    /// <summary>The demonstrations on the tube's clock, in its axes.</summary>
    internal AlignedSet Aligned => Fit.Set;

    internal TubeFit Fit { get; }

    /// <summary>The same result, with a tube that keeps what is known of its recordings.</summary>
    internal LearnResult Knowing(RecordingFacts? facts)
    {
        // A rotation axis is measured from the tube's mean rotation, so no scale leads back to what was recorded.
        string[] rotations = [.. Tube.Space.Axes.Where(axis => axis.Kind == AxisKind.Rotation).Select(axis => axis.Name)];
        facts = facts is null ? null : facts with { Units = facts.Units.RemoveAll(unit => rotations.Contains(unit.Name)) };
        return facts is null or { Units.IsEmpty: true, Arm: null } ? this
            : new LearnResult(this, Tube.WithOrigin(Tube.Origin with { Recording = facts }))
            {
                Warnings = Warnings,
                Suspects = Suspects,
                LeftOut = LeftOut,
            };
    }

    /// <summary>
    /// The paper's Monte Carlo estimate, from 2,000 motions drawn from the learned process. It takes that process for the truth,
    /// so it is optimistic beside <see cref="HeldOut"/>. Null for fewer than three <see cref="Demonstration"/>s,
    /// and for a cycle.
    /// </summary>
    public Coverage? EstimateCoverage(int seed = 1, CancellationToken cancellation = default) =>
        Fit.Set.Count < 3 || Tube.Origin.Cycle is not null ? null
        : MonteCarlo.Estimate(Fit, Tube, seed, new ParallelLoop(0, cancellation));
}
