using SttLfd.Control;
using SttLfd.Numerics;
using SttLfd.Robots;
using SttLfd.Tubes;

namespace SttLfd.Feasibility;

/// <summary>
/// The proof of <c>docs/proof.md</c>: no run under the assumptions leaves the tube or breaks a limit, in any lead-in, along the
/// tube, or in the hold after it.
/// </summary>
internal sealed class Certificate
{
    private const int UsualCells = 400, CellsPerLeg = 16, MostParts = 16, MostPartsOfChain = 8, MostSteps = 2_000_000;

    // The most that an arm's joints move in a cell, all together [rad or m].
    private const double MostSweep = 0.04;

    // How much the inertia, or a servo's lag, may grow within a part of the range of plants.
    private const double GrowthInPart = 0.1, GrowthInPartOfChain = 0.14;

    private readonly ProofRecord _record;

    private Certificate(ProofRecord record, ProofRecord? hold, ImmutableArray<ProvedCell> cells, double end)
    {
        _record = record;
        FailedHold = hold;
        Cells = cells;
        ProvedCell[] onTube = [.. cells.Where(cell => cell.To > 0 && cell.From < end)];
        ToolError = onTube.Length == 0 || double.IsNaN(onTube[0].ToolError) ? null : onTube.Max(cell => cell.ToolError);
        ToolSpeed = ToolError is null ? null : cells.Max(cell => cell.ToolSpeed);
    }

    /// <summary>When the proof breaks down, on the tube's clock [s]; infinite if it holds.</summary>
    public double FailsAt => _record.FailsAt;

    /// <summary>Whether the tube is proved; and for a run with a lead-in, whether that and the hold are too.</summary>
    public bool Holds => _record.Holds;

    public bool CoversHold => Cells is [.., { To: double.PositiveInfinity }];

    /// <summary>Why the hold is not proved, though the tube is; else null.</summary>
    public ProofRecord? FailedHold { get; }

    /// <summary>In the order of time, with no gaps; empty unless it holds.</summary>
    public ImmutableArray<ProvedCell> Cells { get; }

    /// <summary>
    /// The most that the tool is from where the centre puts it, along the tube [m]; null if that is not proved.
    /// </summary>
    public double? ToolError { get; }

    /// <summary>The tool's top speed in all that is proved [m/s]; likewise.</summary>
    public double? ToolSpeed { get; }

    /// <summary>The least margins of a claim, up to where the proof breaks down.</summary>
    public WorstMargins this[ProofGoal claim] => _record[claim];

    /// <summary>Why the proof does not apply to a controller, with what would make it apply; null if it does.</summary>
    public static (string Cause, string Remedy)? Gap(ControllerSpec spec)
    {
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

        return spec is { FollowsTool: true, Gains.FollowsPlan: false }
            ? ("joints that are steered by the tool's measured error",
                $"Tune with {Param.Certify}, so that they follow their planned path.")
            : null;
    }

    /// <summary>Whether the proof applies to a controller, or would with other gains.</summary>
    public static bool MayApply(ControllerSpec spec) => Gap(spec.With(gains: spec.Gains with { FollowsPlan = true })) is null;

    /// <summary>The proof in the usual cells and parts; if that fails on the way, in finer ones.</summary>
    public static Certificate Prove(Assumptions assumed, Action<double>? progress, CancellationToken cancellation)
    {
        int length = CellLengthOf(assumed);
        int parts = PartsOf(assumed);
        Certificate proof = Prove(assumed, length, parts, progress, cancellation);
        int finer = parts > 1 ? Math.Min(2 * parts, assumed.Spec.Robot.Chain is null ? MostParts : MostPartsOfChain) : parts;
        return proof.Holds || proof.FailsAt <= assumed.Plan.Start || (length < 4 && finer == parts) ? proof
            : Prove(assumed, Math.Max(2, length / 2), finer, progress, cancellation);
    }

    /// <summary>Longer cells and fewer parts are quicker, and prove less.</summary>
    /// <param name="assumed">What is to be proved.</param>
    /// <param name="length">The steps in a cell.</param>
    /// <param name="count">The parts of the range of plants, as <see cref="PartsOf"/>.</param>
    /// <param name="progress">Receives the fraction that is done.</param>
    /// <param name="cancellation">Ends the proof with an exception.</param>
    public static Certificate Prove(
        Assumptions assumed, int length, int count, Action<double>? progress, CancellationToken cancellation)
    {
        ProofPart[] parts = Parts(assumed, length, count);
        var record = new ProofRecord(assumed.Spec);
        if (Advance(parts, length, StepsUntil(assumed, assumed.Plan.End), progress, cancellation) is { } failed)
        {
            return new(failed, null, [], assumed.Plan.End);
        }

        Each(parts, part => part.ProveHold(cancellation), cancellation);
        ProofRecord? unheld = parts.Select(part => part.Hold).FirstOrDefault(hold => !hold.Holds);
        if (unheld is not null && assumed.Plan.HasLeadIn)
        {
            return new(unheld, null, [], assumed.Plan.End);
        }

        List<ProvedCell> cells = [.. parts.Select(part => part.Motion.Cells.AsEnumerable())
            .Aggregate((all, more) => all.Zip(more, (one, other) => one.With(other) with { To = Math.Min(one.To, other.To) }))];
        Array.ForEach(parts, part => record.Add(part.Motion));
        if (unheld is null)
        {
            Array.ForEach(parts, part => record.Add(part.Hold));
            cells.Add(parts.SelectMany(part => part.Hold.Cells).Aggregate((one, other) => one.With(other)));
        }

        return new(record, unheld, [.. cells], assumed.Plan.End);
    }

    /// <summary>Whether the run is proved as far as a time of the tube [s]. No verdict rests on so little.</summary>
    public static bool Reaches(Assumptions assumed, double time, CancellationToken cancellation)
    {
        int length = CellLengthOf(assumed), steps = StepsUntil(assumed, Math.Min(time, assumed.Plan.End));
        return Advance(Parts(assumed, length, PartsOf(assumed)), length, steps, null, cancellation) is null;
    }

    /// <summary>The steps in a cell: so few that neither the tube nor an arm's inertia changes much within it.</summary>
    public static int CellLengthOf(Assumptions assumed)
    {
        Tube tube = assumed.Spec.JointTube;
        double lasts = tube.Duration / UsualCells;
        if (assumed.Spec.Robot.Chain is not null)
        {
            var point = new TubePoint(tube.Axes);
            int samples = Math.Max(UsualCells, (int)(10 * tube.Duration));
            for (int sample = 0; sample <= samples; sample++)
            {
                tube.Evaluate(tube.Duration * sample / samples, point);
                lasts = Math.Min(lasts, MostSweep / point.Velocity.Sum(Math.Abs));
            }
        }

        // A long lead-in before a short tube would take very many.
        lasts = Math.Max(
            lasts, Math.Min(assumed.Plan.LeadInDuration / UsualCells, MostSweep / assumed.Spec.Gains.ApproachSpeed.Sum()));
        return Math.Max(2, (int)(lasts * assumed.Spec.Robot.ControlRate));
    }

    /// <summary>So many parts of the range of plants that each has little to differ by; 0 if there is only one plant.</summary>
    public static int PartsOf(Assumptions assumed)
    {
        Robot robot = assumed.Spec.Robot;
        if (!assumed.TakesEffort)
        {
            return assumed.Spec.Terms.ServoLagRange is [double quickest, double slowest]
                ? (int)Math.Clamp(Math.Ceiling(Math.Log(slowest / quickest) / GrowthInPart), 1, MostParts) : 0;
        }

        // A load that changes goes from any part to any other.
        if (!assumed.LoadVaries || assumed.Loads.Changes)
        {
            return assumed.LoadVaries ? 1 : 0;
        }

        Mechanics light = assumed.NominalAt(0), heavy = assumed.NominalAt(1);
        TubePoint start = assumed.Spec.JointTube.At(0);
        light.Evaluate(start.Center, start.Velocity);
        heavy.Evaluate(start.Center, start.Velocity);
        int n = light.Axes;
        double[] inverse = new double[n * n];
        light.InvertMass(inverse);
        double growth = LinearizedLoop.Groups(robot).Max(axes =>
            axes.Sum(row => axes.Sum(column => inverse[row * n + column] * heavy.Mass[row * n + column]) - 1));
        return robot.Chain is null ? (int)Math.Clamp(Math.Ceiling(growth / GrowthInPart), 1, MostParts)
            : (int)Math.Clamp(Math.Ceiling(growth / GrowthInPartOfChain), 1, MostPartsOfChain);
    }

    private static int StepsUntil(Assumptions assumed, double time) =>
        Math.Max(1, (int)Math.Ceiling((time - assumed.Plan.Start) * assumed.Spec.Robot.ControlRate));

    private static ProofPart[] Parts(Assumptions assumed, int length, int count)
    {
        int steps = StepsUntil(assumed, assumed.Plan.End);
        return count == 0 ? [new(assumed, 0, steps, length)] : [.. Enumerable.Range(0, count)
            .Select(part => new ProofPart(assumed, new((double)part / count, (part + 1.0) / count), steps, length))];
    }

    /// <summary>All parts advance together, so that one that fails early stops the rest. Gives the first failure.</summary>
    private static ProofRecord? Advance(
        ProofPart[] parts, int length, int steps, Action<double>? progress, CancellationToken cancellation)
    {
        for (int until = 0; until < steps;)
        {
            until = (int)Math.Min(steps, until + (long)CellsPerLeg * length);
            Each(parts, part => part.Advance(until, cancellation), cancellation);
            if (parts.MinBy(part => part.Motion.FailsAt) is { Motion.Holds: false } failed)
            {
                return failed.Motion;
            }

            progress?.Invoke((double)until / steps);
        }

        return null;
    }

    private static void Each(ProofPart[] parts, Action<ProofPart> job, CancellationToken cancellation)
    {
        if (parts is [ProofPart only])
        {
            job(only);
            return;
        }

        new ParallelLoop(0, cancellation).For(parts.Length, index => job(parts[index]));
    }
}
