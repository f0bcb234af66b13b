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
    private const int CellsPerLeg = 32, MostParts = 16, MostPartsOfChain = 8, MostSteps = 2_000_000;

    // As much as 6,000 cells of seven joints.
    private const double MostWork = 2e6;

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

    /// <summary>The most that the tool is from where the centre puts it, along the tube [m]; null if not proved.</summary>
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

    /// <summary>Whether a proof takes many seconds. Its work goes by the cells and the cube of the coupled joints.</summary>
    public static bool IsSlow(Assumptions assumed) => assumed.Spec.Robot.Chain is { } chain && assumed.TakesEffort
        && CellLayout.Of(assumed).Count(StepsUntil(assumed, assumed.Plan.End)) * Math.Pow(chain.Count, 3) > MostWork;

    /// <summary>The proof in the usual cells and parts; if that fails on the way, in finer ones.</summary>
    public static Certificate Prove(Assumptions assumed, Action<double>? progress, CancellationToken cancellation) =>
        Prove(assumed, [Resolution.Usual, Resolution.Fine], progress, cancellation);

    /// <summary>The first proof that holds or fails at the very start; else the last. A coarse one must cover the hold.</summary>
    public static Certificate Prove(
        Assumptions assumed, Resolution[] resolutions, Action<double>? progress, CancellationToken cancellation)
    {
        Certificate? proof = null;
        foreach (Resolution resolution in resolutions)
        {
            var layout = CellLayout.Of(assumed, resolution.Cells);
            proof = Prove(assumed, layout, PartsOf(assumed, resolution), progress, cancellation);
            if (resolution == Resolution.Coarse ? proof.CoversHold : proof.Holds || proof.FailsAt <= assumed.Plan.Start)
            {
                break;
            }
        }

        return proof!;
    }

    /// <summary>Longer cells and fewer parts are quicker, and prove less.</summary>
    /// <param name="assumed">What is to be proved.</param>
    /// <param name="layout">The cells.</param>
    /// <param name="count">The parts of the range of plants, as <see cref="PartsOf(Assumptions)"/>.</param>
    /// <param name="progress">Receives the fraction that is done.</param>
    /// <param name="cancellation">Ends the proof with an exception.</param>
    public static Certificate Prove(
        Assumptions assumed, CellLayout layout, int count, Action<double>? progress, CancellationToken cancellation)
    {
        ProofPart[] parts = Parts(assumed, layout, count);
        var record = new ProofRecord(assumed.Spec);
        if (Advance(parts, layout, StepsUntil(assumed, assumed.Plan.End), progress, cancellation) is { } failed)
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
    public static bool Reaches(Assumptions assumed, Resolution resolution, double time, CancellationToken cancellation)
    {
        var layout = CellLayout.Of(assumed, resolution.Cells);
        int steps = StepsUntil(assumed, Math.Min(time, assumed.Plan.End));
        return Advance(Parts(assumed, layout, PartsOf(assumed, resolution)), layout, steps, null, cancellation) is null;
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

    private static int PartsOf(Assumptions assumed, Resolution resolution)
    {
        int parts = PartsOf(assumed), most = assumed.Spec.Robot.Chain is null ? MostParts : MostPartsOfChain;
        return parts > 1 ? Math.Min((int)Math.Ceiling(resolution.Parts * parts), Math.Max(parts, most)) : parts;
    }

    private static int StepsUntil(Assumptions assumed, double time) =>
        Math.Max(1, (int)Math.Ceiling((time - assumed.Plan.Start) * assumed.Spec.Robot.ControlRate));

    private static ProofPart[] Parts(Assumptions assumed, CellLayout layout, int count)
    {
        int steps = StepsUntil(assumed, assumed.Plan.End);
        return count == 0 ? [new(assumed, 0, steps, layout)] : [.. Enumerable.Range(0, count)
            .Select(part => new ProofPart(assumed, new((double)part / count, (part + 1.0) / count), steps, layout))];
    }

    /// <summary>All parts advance together, so that one that fails early stops the rest. Gives the first failure.</summary>
    private static ProofRecord? Advance(
        ProofPart[] parts, CellLayout layout, int steps, Action<double>? progress, CancellationToken cancellation)
    {
        for (int until = 0; until < steps;)
        {
            until = (int)Math.Min(steps, until + (long)CellsPerLeg * layout.Shortest);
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
