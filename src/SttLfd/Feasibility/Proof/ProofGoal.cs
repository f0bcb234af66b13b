namespace SttLfd.Feasibility;

/// <summary>What a certificate must show at every instant.</summary>
internal enum ProofGoal
{
    Tube,
    Effort,
    Rate,
    Swing,
    Cap,
    Leash,
    Speed,
    Position,
    Rating,
}

internal static class ProofGoals
{
    /// <summary>The name of its condition, and what that bounds.</summary>
    public static (string Name, string What) Describe(this ProofGoal goal) => goal switch
    {
        ProofGoal.Tube => ("proof_tube", "the distance from the centre, in half-widths"),
        ProofGoal.Effort => ("proof_effort", "how near the effort comes to saturating"),
        ProofGoal.Rate => ("proof_rate", "how fast the command keeps changing, against its rate limit"),
        ProofGoal.Swing => ("proof_swing", "the effort beyond the learned load, against the most that the law gives"),
        ProofGoal.Cap => ("proof_cap", "the speed that the law asks for, against its cap"),
        ProofGoal.Leash => ("proof_leash", "how far a position command is from the robot, against its anti-windup limit"),
        ProofGoal.Speed => ("proof_speed", "the speed, against the speed limit"),
        ProofGoal.Position => ("proof_position", "the distance from the middle of the joint's range, against half that range"),
        _ => ("proof_rating", "the effort with the arm's own weight, against the joint's rating"),
    };
}
