using SttLfd.Control;
using SttLfd.Feasibility;
using SttLfd.Numerics;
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
        Scenario[] scenarios = Scenarios(spec);
        var found = new Findings[scenarios.Length];
        new ParallelLoop(0, cancellation).For(scenarios.Length, index =>
            Simulator.Run(spec, scenarios[index], null, cancellation, watch: (found[index] = new Findings()).Judge));
        Findings worst = found.MaxBy(each => each.Worst)!;
        Troubles = [.. found.SelectMany(each => each.Troubles)];
        Worst = worst.Worst;
        Finding = worst.Finding;
    }

    /// <summary>The times at which the robot was near a wall or over its speed limit [s].</summary>
    public List<(double From, double To)> Troubles { get; }

    /// <summary>The largest error in half-widths, or speed in speed limits where that is above 1; 0 with no trouble.</summary>
    public double Worst { get; }

    /// <summary>That worst moment, as a clause.</summary>
    public string Finding { get; }

    /// <summary>A run with no load, and one with all that is declared if that is any.</summary>
    public static IEnumerable<Run> Runs(ControllerSpec spec, CancellationToken cancellation) =>
        Scenarios(spec).Select(scenario => Simulator.Run(spec, scenario, cancellation));

    private static Scenario[] Scenarios(ControllerSpec spec)
    {
        var empty = new Scenario { Hold = Math.Min(1, spec.Tube.Duration / 4) };
        return spec.Payload > 0 || spec.Disturbance.Any(bound => bound > 0)
            ? [empty, empty with { Payload = spec.Payload, Disturbance = spec.Disturbance }] : [empty];
    }

    /// <summary>The troubles of one run.</summary>
    private sealed class Findings
    {
        private int _judged;

        public List<(double From, double To)> Troubles { get; } = [];

        public double Worst { get; private set; }

        public string Finding { get; private set; } = "";

        /// <summary>Takes the next stretch.</summary>
        public void Judge(Run run)
        {
            bool mayHaveTrouble = run.MaxTubeError > MostError
                || WorstSteps.AgainstLimits(run, run.Robot).Exists(at => Speeding(run, at.Step, at.Axis) > 0);
            for (int step = _judged; step < run.Steps && mayHaveTrouble; step++)
            {
                Judge(run, step);
            }

            _judged = run.Steps;
        }

        /// <summary>A joint's speed in speed limits where that is above 1, or else 0.</summary>
        private static double Speeding(Run run, int step, int joint)
        {
            double velocity = run.Velocity(step)[joint];
            double speed = Math.Abs(velocity) / run.Robot.SpeedLimitAt(joint, run.Position(step)[joint], velocity);
            return speed > 1 + 1e-9 ? speed : 0;
        }

        private void Judge(Run run, int step)
        {
            (double Use, int Axis, bool IsSpeed) worst = default;
            void Note(double use, int axis, bool isSpeed)
            {
                use = double.IsFinite(use) ? use : double.MaxValue;
                worst = use > worst.Use ? (use, axis, isSpeed) : worst;
            }

            for (int axis = 0; axis < run.Tube.Axes; axis++)
            {
                Note(Math.Abs(run.InTube(step)[axis] - run.Center(step)[axis]) / run.HalfWidth(step)[axis], axis, isSpeed: false);
            }

            for (int joint = 0; joint < run.Robot.Axes; joint++)
            {
                Note(Speeding(run, step, joint), joint, isSpeed: true);
            }

            if (worst.Use <= MostError)
            {
                return;
            }

            if (Troubles is [.., var last] && last.To == run.Time(step - 1))
            {
                Troubles[^1] = (last.From, run.Time(step));
            }
            else
            {
                Troubles.Add((run.Time(step), run.Time(step)));
            }

            if (worst.Use > Worst)
            {
                Worst = worst.Use;
                string what = worst.IsSpeed
                    ? $"'{run.JointNames[worst.Axis]}' reaches {Brief(Worst)} times its speed limit"
                    : $"'{run.Tube.Space[worst.Axis].Name}' strays by {Brief(Worst)} half-widths";
                Finding = $"in simulation {what} at {Brief(run.Time(step))} s";
            }
        }
    }
}
