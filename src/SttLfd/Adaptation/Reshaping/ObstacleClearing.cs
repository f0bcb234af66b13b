using SttLfd.Tubes;
using static SttLfd.Text;

namespace SttLfd.Adaptation;

/// <summary>
/// Takes a tube clear of all that stands still: the whole robot on its centre, and its own box at its full width.
/// </summary>
/// <param name="scene">What the tube's box must miss.</param>
/// <param name="arm">What the whole robot must miss, if anything.</param>
/// <param name="keptWidth">The fraction of its width that the tube keeps.</param>
/// <param name="points">The places that it must go on passing.</param>
/// <param name="held">The parts that must stay.</param>
/// <param name="range">The joints' limits.</param>
/// <param name="own">The tube's own pace.</param>
internal sealed class ObstacleClearing(
    KeepoutSet scene, ArmAvoidance
        ? arm, double keptWidth, List<Waypoint> points, FixedSpans held, JointRange range, MotionRates own)
{
    // Clearing the one can undo the other, so they take turns up to this many times.
    private const int MostTurns = 4;

    public TubeChange Clear(Tube tube, List<string> warnings, CancellationToken cancellation)
    {
        for (int turn = 0; turn < MostTurns; turn++)
        {
            TubeChange steered = arm?.Clear(tube, held, points, warnings, cancellation) ?? TubeChange.Made(tube, warnings);
            if (!steered.Succeeded || scene.Keepouts.Count == 0)
            {
                return steered;
            }

            TubeChange cleared = Avoid(steered.Tube, warnings, cancellation);
            if (cleared.Succeeded && held.IsNarrowedOutside(cleared.Tube))
            {
                return TubeChange.Refused(
                    $"To miss the obstacles the tube must change beyond the span of {Param.During}. Widen it.", warnings);
            }

            if (!cleared.Succeeded || arm is null || cleared.Tube == steered.Tube)
            {
                return cleared;
            }

            tube = cleared.Tube;
        }

        return TubeChange.Refused(
            $"No way was found on which both the tool's tube and the links miss the obstacles. Show one with {Param.Via}, " +
            $"or lower {Param.KeptWidth}.", warnings);
    }

    private TubeChange Avoid(Tube tube, List<string> warnings, CancellationToken cancellation)
    {
        if (scene.FirstContact(tube) is null)
        {
            return TubeChange.Made(tube, warnings);
        }

        Waypoint[] pins = [.. points, new("start", 0, []), new("goal", 1, [])];
        foreach (Waypoint pin in pins)
        {
            if (scene.Touching(tube, pin.Phase, keptWidth, DetourPlanner.KeptMargins) is { } blocker)
            {
                return TubeChange.Refused(scene.Touching(tube, pin.Phase, 0, DetourPlanner.KeptMargins) is null
                    ? $"No way round: {blocker.Name} is too near the {pin.Name} for the tube to pass. Move one of them, " +
                        $"or lower {Param.KeptWidth}."
                    : $"No way round: {blocker.Name} is on the {pin.Name}. Move one of them.", warnings);
            }
        }

        var detour = new DetourPlanner(tube, scene, keptWidth, [.. pins.Select(pin => pin.Phase).Distinct()], held, range, own);
        Tube? clear = detour.Find(cancellation) is { } shifted
            ? Narrowing.Clear(shifted, scene, keptWidth, own, cancellation) : null;
        return (clear is null ? detour.Stuck : scene.FirstContact(clear)) is not var (phase, keepout)
            ? TubeChange.Made(clear!, warnings)
            : TubeChange.Refused(
                $"No way round {keepout.Name} was found, which the tube meets at {Brief(tube.Timing.TimeOf(phase))} s. " +
                $"If there is one, show it with {Param.Via}." + held.Note, warnings);
    }
}
