using SttLfd.Control;
using SttLfd.Numerics;
using SttLfd.Robots;
using SttLfd.Tubes;

namespace SttLfd.Feasibility;

/// <summary>
/// The proof of <c>docs/guarantee.md</c>: no run under the assumptions leaves the tube or breaks a limit before the tube's end.
/// </summary>
internal sealed class Certificate
{
    private const int Cells = 500, Legs = 25, MostParts = 16, MostPartsOfChain = 6, MostFineParts = 8, MostSteps = 2_000_000;
    private const double GrowthInPart = 0.1;

    private readonly WorstMargins[] _claims;

    private Certificate(Tube tube) => _claims = [.. Enum.GetValues<ProofGoal>().Select(_ => new WorstMargins(tube))];

    /// <summary>When the proof breaks down [s]; infinite if it holds.</summary>
    public double FailsAt { get; private set; } = double.PositiveInfinity;

    public bool Holds => double.IsPositiveInfinity(FailsAt);

    /// <summary>The least margins of a claim, up to where the proof breaks down.</summary>
    public WorstMargins this[ProofGoal claim] => _claims[(int)claim];

    /// <summary>Why the proof does not apply to a controller, with what would make it apply; null if it does.</summary>
    public static (string Cause, string Remedy)? Gap(ControllerSpec spec)
    {
        if (spec.FollowsTool)
        {
            return ("a tube of the tool, since it bounds each joint's own error", "Learn a tube of the joints.");
        }

        if (ToolTuner.Contradiction(spec) is not null)
        {
            return ("axes that drive other joints than their names say", "Tune again.");
        }

        if (spec.Gains.Zeroing)
        {
            return ("a Ψ that falls to zero outside the tube", $"Tune without {Param.Zeroing}.");
        }

        if (spec.WatchesForce)
        {
            return ("a force that is kept or limited", "Rely on the trials.");
        }

        if (spec.WaitWhenHeld)
        {
            return ("a clock that waits for the robot", $"Tune without {Param.Wait}.");
        }

        if (!spec.Tube.Origin.Waits.IsEmpty)
        {
            return ("a run that waits for a signal", $"Tune a tube without {Param.WaitAt}.");
        }

        if (spec.Tube.Origin.Cycle is { Repeats: true })
        {
            return (Text.Inv($"more than {Tubes.Cycle.MostLaps} cycles, of which the trials run {Tubes.Cycle.RepeatingLaps}"),
                $"Tune with fewer {Param.Cycles}.");
        }

        if (spec.Robot.LookAhead > 0)
        {
            return ("a differential drive, whose axes turn with it", $"Rely on the trials, and run more with {Param.Trials}.");
        }

        if (spec.Robot.Delay > LinearizedLoop.MostDelay)
        {
            return (Text.Inv($"a delay of more than {LinearizedLoop.MostDelay} periods"),
                $"Lower {Param.ControlRate}, so that the delay is fewer periods.");
        }

        if (spec.Tube.Duration * spec.Robot.ControlRate > MostSteps)
        {
            return (Text.Inv($"a run of more than {MostSteps:N0} steps"), "Split the motion.");
        }

        return null;
    }

    /// <summary>Cuts the range of loads into parts, and proves each; if that fails on the way, it tries finer parts.</summary>
    public static Certificate Prove(Assumptions assumed, Action<double>? progress, CancellationToken cancellation)
    {
        int parts = PartsOf(assumed), fine = Math.Min(3 * parts, MostFineParts);

        // Where the finer parts are not many more, a first try would save less than its failure costs.
        parts = fine < 3 * parts ? Math.Max(parts, fine) : parts;
        Certificate proof = Prove(assumed, Cells, parts, progress, cancellation);
        return proof.Holds || proof.FailsAt == 0 || fine <= parts ? proof : Prove(assumed, Cells, fine, progress, cancellation);
    }

    /// <summary>
    /// The proof with time cut into about so many cells, and the loads into so many parts. Fewer are quicker, and prove less.
    /// </summary>
    public static Certificate Prove(
        Assumptions assumed, int cells, int count, Action<double>? progress, CancellationToken cancellation)
    {
        Tube tube = assumed.Spec.Tube;
        int steps = Math.Max(1, (int)Math.Ceiling(tube.Duration * assumed.Spec.Robot.ControlRate)),
            length = Math.Max(2, steps / cells);
        Part[] parts = count == 0 ? [new(assumed, 0, steps, length)]
            : [.. Enumerable.Range(0, count)
                .Select(part => new Part(assumed, new((double)part / count, (part + 1.0) / count), steps, length))];

        // All parts advance together, so that one that fails early stops the rest.
        for (int leg = 1; leg <= Legs; leg++)
        {
            int until = (int)((long)steps * leg / Legs);
            new Crew(0, cancellation).For(parts.Length, index => parts[index].Advance(until, cancellation));
            if (parts.MinBy(part => part.Proved.FailsAt) is { Proved.Holds: false } failed)
            {
                return failed.Proved;
            }

            progress?.Invoke((double)leg / Legs);
        }

        var all = new Certificate(tube);
        Array.ForEach(parts, part => Array.ForEach(Enum.GetValues<ProofGoal>(), claim => all[claim].Add(part.Proved[claim])));
        return all;
    }

    /// <summary>
    /// So many that the inertia changes little within each; 0 if only the lightest plant matters, as with a servo, which holds
    /// any weight.
    /// </summary>
    public static int PartsOf(Assumptions assumed)
    {
        if (!assumed.LoadVaries || !assumed.TakesEffort)
        {
            return 0;
        }

        Mechanics light = assumed.MechanicsAt(0);
        Mechanics heavy = assumed.MechanicsAt(1);
        TubePoint start = assumed.Spec.Tube.At(0);
        light.Evaluate(start.Center, start.Velocity);
        heavy.Evaluate(start.Center, start.Velocity);
        int n = light.Axes;
        double[] inverse = new double[n * n];
        light.InvertMass(inverse);
        double Growth(int[] axes) =>
            axes.Sum(row => axes.Sum(column => inverse[row * n + column] * heavy.Mass[row * n + column]) - 1);
        Robot robot = assumed.Spec.Robot;
        return (int)Math.Clamp(
            Math.Ceiling(LinearizedLoop.Groups(robot).Max(Growth) / GrowthInPart), 1, robot.Chain is null ? MostParts
            : MostPartsOfChain);
    }

    /// <summary>The proof for one range of loads, about the nominal run in its middle.</summary>
    private sealed class Part(Assumptions assumed, Interval loads, int steps, int length)
    {
        private readonly ControllerSpec _spec = assumed.Spec;
        private readonly NominalRun _run = new(assumed.Spec, assumed.MechanicsAt(loads.Middle));
        private readonly DeviationBounds[] _groups =
            [.. LinearizedLoop.Groups(assumed.Spec.Robot).Select(axes => new DeviationBounds(assumed, axes, loads))];
        private readonly EnclosedDynamics? _weight =
            assumed is { TakesEffort: true, Spec.Robot: { Chain: not null, GravityCompensation: true } robot }
            ? new(robot with { GravityCompensation = false })
            : null;

        private int _first;

        public Certificate Proved { get; } = new(assumed.Spec.Tube);

        public void Advance(int until, CancellationToken cancellation)
        {
            for (double period = _spec.Robot.Period; _first < until && Proved.Holds; _first += length)
            {
                cancellation.ThrowIfCancellationRequested();
                var cell = new TimeCell(_first, Math.Min(length, steps - _first), length);
                TubeSpan[] tube = TubeSpan.Of(_spec.Tube, _first * period, (_first + cell.Steps) * period);
                NominalBounds[] nominal = _run.Advance(cell.Steps);
                bool holds = true;
                foreach (DeviationBounds group in _groups)
                {
                    holds &= group.Advance(cell, tube, nominal);
                    Record(group, _first * period);
                }

                Proved.FailsAt = holds && Proved[ProofGoal.Position].Holds && Proved[ProofGoal.Rating].Holds
                    ? Proved.FailsAt : _first * period;
            }
        }

        /// <summary>A drive gives the compensation of the arm's own weight as well as the law's effort.</summary>
        private void RecordRating(EnclosedDynamics dynamics, LawBounds[] laws, double time)
        {
            var weight = new Enclosure[laws.Length];
            dynamics.Place([.. laws.Select((law, axis) => Enclosure.Unknown(axis, law.Positions))], 0);
            dynamics.Efforts(new Enclosure[laws.Length], new double[laws.Length], weight);
            for (int axis = 0; axis < laws.Length; axis++)
            {
                double most = Math.Abs(weight[axis].Value) + weight[axis].Radius + laws[axis].MostEffort;
                Proved[ProofGoal.Rating].Add(axis, most, CenterDemands.RatingOf(_spec.Robot, axis), time);
            }
        }

        private void Record(DeviationBounds group, double time)
        {
            if (_weight is not null)
            {
                RecordRating(_weight, group.Laws, time);
            }

            foreach ((int axis, LawBounds law) in group.Axes.Zip(group.Laws))
            {
                CenterDemands.AddPosition(Proved[ProofGoal.Position], _spec.Robot, axis, law.Positions.Low, law.Positions.High,
                    time);
                for (int claim = 0; claim < law.Claims.Length; claim++)
                {
                    if (law.Claims[claim] != default)
                    {
                        Proved[(ProofGoal)claim].Add(axis, law.Claims[claim].Needed, law.Claims[claim].Allowed, time);
                    }
                }
            }
        }
    }
}
