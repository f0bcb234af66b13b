using SttLfd.Robots;
using SttLfd.Tubes;

namespace SttLfd.Adaptation;

/// <summary>Slows a cycle evenly, so that it stays closed and keeps its rhythm, until its run needs no other retiming.</summary>
internal static class CycleRetimer
{
    private const double LeastStep = 1.1;
    private const int MostTrials = 25;

    public static TubeChange Retime(Tube tube, Robot robot, RetimeOptions options, CancellationToken cancellation)
    {
        if (options.Fastest)
        {
            Cycles.Refuse(tube, Param.Fastest, "Without it, the cycle is slowed evenly as far as the robot needs.");
        }

        Tube cycle = Cycles.Folded(tube), slowed = cycle;
        for (int trial = 0; trial < MostTrials; trial++)
        {
            Tube run = Cycles.Run(slowed, count: 2);
            run = run.WithOrigin(run.Origin with { Cycle = null });
            TubeChange change = Retimer.Retime(run, robot, options, null, cancellation);
            if (!change.Succeeded || change.Tube.Timing == run.Timing)
            {
                return change.Succeeded ? TubeChange.Made(slowed, change.Warnings) : change;
            }

            double period = slowed.Duration * Math.Max(LeastStep, change.Tube.Duration / run.Duration);
            slowed = cycle.With(
                $"Retimed for '{robot.Name}' from a period of {Text.Brief(cycle.Duration)} s to {Text.Brief(period)} s.",
                timing: PhaseMap.Even(period));
        }

        return TubeChange.Refused(
            $"'{robot.Name}' cannot keep this cycle even at a period of {Text.Brief(slowed.Duration)} s. Widen the tube, " +
            "or raise the robot's limits.", []);
    }
}
