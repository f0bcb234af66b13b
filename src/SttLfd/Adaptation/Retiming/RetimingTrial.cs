using SttLfd.Control;
using SttLfd.Simulation;
using static SttLfd.Text;

namespace SttLfd.Adaptation;

/// <summary>
/// Tries a clock in the closed loop, with no load and with all that is declared. Limits alone do not say how far a
/// controller lags, and in a narrow tube or on a slow loop that is what bounds the pace.
/// </summary>
internal sealed class RetimingTrial
{
    public const int MostSteps = 1_000_000;

    /// <summary>The fraction of the half-width beyond which a run is in trouble.</summary>
    private const double MostError = 0.9;

    public RetimingTrial(ControllerSpec spec, CancellationToken cancellation)
    {
        foreach (Run run in Runs(spec, cancellation))
        {
            Judge(run);
        }
    }

    /// <summary>The times at which the robot was near a wall or over its speed limit [s].</summary>
    public List<(double From, double To)> Troubles { get; } = [];

    /// <summary>The largest error in half-widths, or speed in speed limits where that is above 1.</summary>
    public double Worst { get; private set; }

    /// <summary>That worst moment, as a clause.</summary>
    public string Finding { get; private set; } = "";

    /// <summary>A run with no load, and one with all that is declared if that is any.</summary>
    public static IEnumerable<Run> Runs(ControllerSpec spec, CancellationToken cancellation)
    {
        var empty = new Scenario { Hold = Math.Min(1, spec.Tube.Duration / 4) };
        yield return Simulator.Run(spec, empty, cancellation);
        if (spec.Payload > 0 || spec.Disturbance.Any(bound => bound > 0))
        {
            yield return Simulator.Run(spec, empty with { Payload = spec.Payload, Disturbance = spec.Disturbance }, cancellation);
        }
    }

    private void Judge(Run run)
    {
        (double Use, int Step, int Axis, bool Speeding) worst = (Worst, -1, 0, false);
        for (int step = 0; step < run.Steps; step++)
        {
            bool trouble = false;
            void Note(double use, int axis, bool speeding)
            {
                use = double.IsFinite(use) ? use : double.MaxValue;
                worst = use > worst.Use ? (use, step, axis, speeding) : worst;
                trouble |= use > MostError;
            }

            for (int axis = 0; axis < run.Tube.Axes; axis++)
            {
                Note(Math.Abs(run.InTube(step)[axis] - run.Center(step)[axis]) / run.HalfWidth(step)[axis], axis,
                    speeding: false);
            }

            for (int joint = 0; joint < run.Robot.Axes; joint++)
            {
                double velocity = run.Velocity(step)[joint];
                double speed = Math.Abs(velocity) / run.Robot.SpeedLimitAt(joint, run.Position(step)[joint], velocity);
                Note(speed > 1 + 1e-9 ? speed : 0, joint, speeding: true);
            }

            if (trouble && Troubles is [.., var last] && last.To == run.Time(step - 1))
            {
                Troubles[^1] = (last.From, run.Time(step));
            }
            else if (trouble)
            {
                Troubles.Add((run.Time(step), run.Time(step)));
            }
        }

        if (worst.Step >= 0)
        {
            Worst = worst.Use;
            Finding = "in simulation " + (worst.Speeding
                ? $"'{run.JointNames[worst.Axis]}' reaches {Brief(Worst)} times its speed limit"
                : $"'{run.Tube.Space[worst.Axis].Name}' strays by {Brief(Worst)} half-widths") +
                    $" at {Brief(run.Time(worst.Step))} s";
        }
    }
}
