using SttLfd.Robots;

namespace SttLfd.Feasibility;

public sealed partial class Verdict
{
    /// <summary>
    /// The least distance from the scene: proved if the verdict is certified, and else that of the trials. Null with no scene.
    /// </summary>
    public Clearance? Clearance { get; private set; }

    /// <summary>The first contact, with the scene or with itself, of the centre or of any trial; null if there is none.</summary>
    public Clearance? Hit { get; private set; }

    /// <summary>Makes a fresh verdict on the tube and the limits into one on the robot's clearance too.</summary>
    internal Verdict AddClearance(ClearanceCheck check)
    {
        SweptClearance found = check.Tried;
        Reason? ofHand = check.HitOfHand is not { } ofFingers || found.Hit is not null ? null : Explained(
            $"The arm was judged with a bare flange. With the Franka Hand on it, {ofFingers.AsHit}.",
            $"Say what is on the flange: {Param.Shape} hand, {Param.Shape:F} or {Param.Shape} none.");
        if (found.Hit is { } hit)
        {
            AddHit(hit);
        }
        else if (Kind == VerdictKind.Certified && check is { Pairs: not null, HasContact: false })
        {
            SweptClearance proved = check.Over(Cells.Select(cell => new JointCell(cell.From, cell.Positions)));
            if ((DoubtOf(proved) ?? ofHand) is { } doubt)
            {
                Kind = VerdictKind.Simulated;
                Sentence = "It is proved to stay inside its tube and its limits, and touched nothing in the trials, " +
                    "but it is not proved to stay clear.";
                Reasons = Reasons.Insert(0, doubt);
            }
            else
            {
                found = SweptClearance.Worst([found, proved]);
            }
        }

        Clearance = found.Least;
        bool isProved = Kind == VerdictKind.Certified && !check.HasContact;
        Scope = [.. Scope, .. ClearanceScope.Sentences(Spec.Robot, check, isProved)];
        if (found is { Hit: null, Least: { } least })
        {
            Sentence += $" {(isProved ? "It is proved to stay" : "In the trials it stayed")} clear of " +
                $"its scene: {least.AsGap}" + (found.Moving is { } moving && moving != least ? $", and {moving.AsGap}." : ".");
        }

        if (ofHand is not null)
        {
            Sentence += $" {ofHand.Cause}";
            Reasons = Reasons.Contains(ofHand) ? Reasons : Reasons.Add(ofHand);
        }

        Sentence += Kind != VerdictKind.Infeasible && Spec.Scene is not { Obstacles.IsEmpty: false }
            ? " Its surroundings were not checked." : "";
        return this;
    }

    private static Reason Explained(string cause, params string[] remedies) =>
        new(cause, [.. remedies.Select(remedy => new Remedy(RemedyKind.Other, [], remedy))]);

    private void AddHit(Clearance hit)
    {
        string allow = $"If that contact is meant, allow it in the scene: \"allow\": [[\"{hit.Link}\", \"{hit.Other}\"]].";
        Reason reason = Explained(
            $"{hit.AsHit}.",
            hit.IsSelf ? "Teach the motion with the arm less folded."
                : $"Steer round it with {Verb.Adapt.With(Param.Scene)}, or move it.",
            allow);

        // A trial that left its tube may have hit anything, and that is the fault to repair first.
        Hit = hit;
        Sentence = Kind == VerdictKind.Infeasible ? $"{Sentence} {hit.AsHit}." : $"{hit.AsHit}.";
        Reasons = Kind == VerdictKind.Infeasible ? Reasons.Add(reason) : [reason];
        Kind = VerdictKind.Infeasible;
    }

    /// <summary>Why a proof does not show that the robot stays clear; null if it does.</summary>
    private Reason? DoubtOf(SweptClearance proved)
    {
        if (proved.Hit is { } near)
        {
            return Explained(
                $"Within the error that the proof allows, '{near.Link}' could touch '{near.Other}' {near.When}.",
                $"Leave {Text.Brief(Math.Ceiling(1e-6 - 1000 * near.Distance))} mm more room there.",
                "Declare a smaller payload or disturbance.");
        }

        return proved.Least is not null && ClearanceScope.Unplaced(Spec.Robot) is { } gap
            ? Explained($"Contact was not checked of {gap}.", "Give each link a collision shape, and fix the other joints.")
            : null;
    }
}
