using SttLfd.Robots;
using SttLfd.Tubes;
using static SttLfd.Text;

namespace SttLfd.Control;

// What is known only within a range, and the tolerance that a proof must keep.
public sealed partial record Terms
{
    /// <summary>A load changes within this of a stated time [s].</summary>
    internal const double ChangeWindow = 0.5;

    private const double MostMassError = 0.5, FarthestPayload = 2;

    /// <summary>An arm's payload is here: x, y, z from the tool point, along the tool's axes [m]. Empty for that point.</summary>
    public ImmutableArray<double> PayloadCenter { get; init => field = value.OrEmpty(); } = [];

    /// <summary>How far from <see cref="PayloadCenter"/> the payload's mass may lie [m].</summary>
    public double PayloadRadius { get; init; }

    /// <summary>
    /// Times of the tube within half a second of which the payload may be picked up, put down or exchanged [s]. Empty for
    /// wherever the tube's gripper switches, or never if it has none.
    /// </summary>
    public ImmutableArray<double> PayloadChanges { get; init => field = value.OrEmpty(); } = [];

    /// <summary>The fraction by which the mass and inertia of each of an arm's links may be wrong.</summary>
    public double MassError { get; init; }

    /// <summary>The least and the most that a servo's lag may really be [s]. Empty for the robot's own value.</summary>
    public ImmutableArray<double> ServoLagRange { get; init => field = value.OrEmpty(); } = [];

    /// <summary>How far the tool may be from the taught path [m]. Only a proof that keeps it is a certificate.</summary>
    public double Tolerance { get; init; } = double.PositiveInfinity;

    /// <summary>Whether anything is declared that only a proof makes full use of.</summary>
    internal bool AsksForProof => HasStart || HasBounds || PayloadRadius > 0 || MassError > 0 || double.IsFinite(Tolerance)
        || !(PayloadCenter.IsEmpty && PayloadChanges.IsEmpty && ServoLagRange.IsEmpty);

    /// <summary>These terms for a tube on another clock, with the payload changing at the same places.</summary>
    internal Terms Retimed(Tube from, Tube to) => PayloadChanges.IsEmpty || from.Timing == to.Timing ? this
        : this with { PayloadChanges = [.. PayloadChanges.Select(time => to.Timing.TimeOf(from.Timing.At(time).Phase))] };

    private Terms WithRangesValidated(Tube tube, Robot robot)
    {
        Terms terms = this with { PayloadChanges = [.. PayloadChanges.Order()] };
        Require.Limit(Tolerance, $"The tolerance ({Param.Tolerance})");
        return (terms.LoadFault(tube, robot) ?? terms.RobotFault(robot)) is { } fault ? throw new InputException(fault) : terms;
    }

    private string? LoadFault(Tube tube, Robot robot)
    {
        if (PayloadCenter.Length is not (0 or 3) || !PayloadCenter.All(value => Math.Abs(value) <= FarthestPayload))
        {
            return $"The payload's centre ({Param.PayloadCenter}) takes x,y,z in metres, each within {Exact(FarthestPayload)}.";
        }

        if (PayloadRadius is not (>= 0 and <= FarthestPayload))
        {
            return $"The payload's radius ({Param.PayloadRadius}) is in metres, from 0 to {Exact(FarthestPayload)}.";
        }

        if (!PayloadChanges.All(time => time >= 0 && time <= tube.Duration))
        {
            return $"The payload changes ({Param.PayloadChanges}) at times of the tube, from 0 to {Brief(tube.Duration)} s.";
        }

        if (!PayloadChanges.IsEmpty && tube.Origin.Cycle is not null)
        {
            return $"A cycle takes no {Param.PayloadChanges}. Learn it with its gripper's channel, whose switches then say when.";
        }

        return robot.Chain is null && (PayloadRadius > 0 || !PayloadCenter.IsEmpty)
            ? "Only an arm with a description has a place for its payload. "
                + $"Leave out {Param.PayloadCenter} and {Param.PayloadRadius}."
            : null;
    }

    private string? RobotFault(Robot robot)
    {
        if (MassError is not (>= 0 and <= MostMassError))
        {
            return $"The links' mass error ({Param.MassError}) is a fraction from 0 to {Exact(MostMassError)}: "
                + "give 0.03 for 3 %.";
        }

        if (MassError > 0 && robot.Chain is null)
        {
            return $"Only an arm with a description has links. Leave out {Param.MassError}.";
        }

        if (ServoLagRange is not ([] or [> 0, < 1e6]) || (ServoLagRange is [double least, double most] && !(least <= most)))
        {
            return $"The range of the servo's lag ({Param.ServoLagRange}) takes the least and then the most, "
                + "in seconds and above 0.";
        }

        if (!ServoLagRange.IsEmpty && robot.Command == CommandKind.Effort)
        {
            return $"A robot that takes efforts has no servo. Tune the tube without {Param.ServoLagRange}, "
                + $"or give {Param.Command}.";
        }

        return double.IsFinite(Tolerance) && robot is { Chain: null, IsBase: false }
            ? $"A robot with no description has no tool to keep within {Param.Tolerance}. Leave it out, or give {Param.Robot}."
            : null;
    }
}
