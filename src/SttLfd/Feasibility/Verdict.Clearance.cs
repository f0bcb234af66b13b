using SttLfd.Robots;

namespace SttLfd.Feasibility;

public sealed partial class Verdict
{
    // What the sentence says of clearance if the verdict loses its proof.
    private string _clearanceInTrials = "";

    /// <summary>
    /// The least distance from the scene: proved if the verdict is certified, and else that of the trials. Null with no scene.
    /// </summary>
    public Clearance? Clearance { get; private set; }

    /// <summary>The first contact, with the scene or with itself, of the centre or of any trial; null if there is none.</summary>
    public Clearance? Hit { get; private set; }

    /// <summary>Where the hand of an FR3 would hit, if nobody said whether it has one; else null.</summary>
    private Reason? DoubtOfHand { get; set; }

    /// <summary>Makes a fresh verdict on the tube and the limits into one on the robot's clearance too.</summary>
    internal Verdict AddClearance(ClearanceCheck check)
    {
        SweptClearance found = check.Tried;
        DoubtOfHand = found.Hit is null ? check.DoubtOfHand : null;
        if (found.Hit is { } hit)
        {
            AddHit(hit);
        }
        else if (DoubtOfHand is { } ofHand)
        {
            Refuse(ofHand);
        }
        else if (Kind == VerdictKind.Certified && check is { Pairs: not null, HasContact: false })
        {
            SweptClearance proved = check.Over(Cells.Select(cell => new JointCell(cell.From, cell.Positions)));
            if (DoubtOf(proved, found) is { } doubt)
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
        Sentence += SentencesOf(found, isProved);
        _clearanceInTrials = SentencesOf(found, isProved: false);
        return this;
    }

    private static Reason Explained(string cause, params string[] remedies) =>
        new(cause, [.. remedies.Select(remedy => new Remedy(RemedyKind.Other, [], remedy))]);

    /// <summary>What a verdict's sentence says of a robot that hit nothing, with a space before it.</summary>
    private string SentencesOf(SweptClearance found, bool isProved)
    {
        string said = "";
        if (found is { Hit: null, Least: { } least } && DoubtOfHand is null)
        {
            said = $" {(isProved ? "It is proved to stay" : "In the trials it stayed")} clear of its scene: {least.AsGap}"
                + (found.Moving is { } moving && moving != least ? $", and {moving.AsGap}." : ".")
                + (ClearanceScope.Unplaced(Spec.Robot) is { } gap ? $" Contact was not checked of {gap}." : "");
        }

        bool hasScene = Spec.Scene is { Obstacles.IsEmpty: false };
        return hasScene || Kind == VerdictKind.Infeasible ? said : $"{said} Its surroundings were not checked.";
    }

    /// <summary>Makes what is said of clearance that of the trials, after the sentence was written anew.</summary>
    private void LeaveClearanceUnproved()
    {
        Sentence += _clearanceInTrials;
        Scope = [.. Scope.Select(line =>
            line.Replace(ClearanceScope.OverProof, ClearanceScope.InTrials, StringComparison.Ordinal))];
    }

    private string RemedyFor(Clearance hit) => hit switch
    {
        { Time: < 0 } => "Start from another pose: move the robot clear, and nearer to the tube's start.",
        { IsSelf: true } => "Teach the motion with the arm less folded.",
        _ when Spec.Tube.Origin.Cycle is not null => "Move it, or teach the cycle farther from it.",
        _ => $"Steer round it with {Verb.Adapt.With(Param.Scene)}, or move it.",
    };

    private void AddHit(Clearance hit)
    {
        string allow = $"If that contact is meant, allow it in the scene: \"allow\": [[\"{hit.Link}\", \"{hit.Other}\"]].";
        Hit = hit;
        Refuse(Explained($"{hit.AsHit}.", RemedyFor(hit), allow));
    }

    private void Refuse(Reason reason)
    {
        // A trial that left its tube may have hit anything, and that is the fault to repair first.
        Sentence = Kind == VerdictKind.Infeasible ? $"{Sentence} {reason.Cause}" : reason.Cause;
        Reasons = Kind == VerdictKind.Infeasible ? Reasons.Add(reason) : [reason];
        Kind = VerdictKind.Infeasible;
    }

    /// <summary>Why a proof does not show that the robot stays clear; null if it does.</summary>
    private Reason? DoubtOf(SweptClearance proved, SweptClearance tried)
    {
        if (proved.Hit is { } near)
        {
            // The room that the proof needs is about what the trials had, and what it lacks.
            double needed = Math.Ceiling(1000 * ((tried.Moving?.Distance ?? 0) - near.Distance)) / 1000;
            string how = near is { IsSelf: false, Time: >= 0 } && Spec.Tube.Origin.Cycle is null
                ? $", as with {Verb.Adapt.With(Param.Scene)} {Param.Clearance.Is(Text.Brief(needed))}" : "";
            return Explained(
                $"Within the error that the proof allows, '{near.Link}' could touch '{near.Other}' {near.When}.",
                $"Leave {Text.Brief(Math.Ceiling(1e-6 - 1000 * near.Distance))} mm more room there{how}.",
                "Declare a smaller payload or disturbance.");
        }

        return proved.Least is not null && ClearanceScope.Unplaced(Spec.Robot) is { } gap
            ? Explained($"Contact was not checked of {gap}.", "Give each link a collision shape, and fix the other joints.")
            : null;
    }
}
