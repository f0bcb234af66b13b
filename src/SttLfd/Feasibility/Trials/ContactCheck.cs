using SttLfd.Control;
using SttLfd.Numerics;
using SttLfd.Robots;
using SttLfd.Simulation;
using SttLfd.Tubes;
using static SttLfd.Text;

namespace SttLfd.Feasibility;

/// <summary>Tries a controller that keeps or limits a force on simulated surfaces, after its motion was checked alone.</summary>
internal sealed class ContactCheck
{
    // The surfaces: stiffness [N/m], and how far from the taught place [m].
    public const double Softest = 1e4, Misplaced = 0.005;

    // A taught force is kept if its error is within its tube, or within the larger of these: [N RMS], and a fraction of it.
    private const double KeptWithin = 1.5, KeptFraction = 0.3;

    // A peak that is over this much more than the largest taught force gets a warning [N].
    private const double HardImpact = 15;

    // A tube that begins at a surface is led in from this far above it [m].
    private const double LeadInHeight = 0.05;

    // A limit trips only once it is passed, so a slower clock aims at a peak of this many times the force that trips it.
    private const double GentleImpact = 1.5;

    // How many slower clocks are tried, and the most steps and the most stretch of one.
    private const int MostTries = 3, MostSteps = 400_000, MostFactor = 1000;

    private readonly ControllerSpec _spec;
    private readonly int _seed;
    private readonly ContactPlan? _plan;
    private readonly Run[] _runs;

    public ContactCheck(ControllerSpec spec, int seed, CancellationToken cancellation)
        : this(spec, seed, wallsOnly: false, cancellation)
    {
    }

    private ContactCheck(ControllerSpec spec, int seed, bool wallsOnly, CancellationToken cancellation)
    {
        _spec = spec;
        _seed = seed;
        _plan = ContactGuard.PlanOf(spec);
        Surface[] surfaces = [.. Surfaces().Where(surface => !wallsOnly || surface.WallAt is not null)];
        _runs = new Run[surfaces.Length];
        ImmutableArray<double> start = StartAboveSurface();
        new ParallelLoop(0, cancellation).For(surfaces.Length, index =>
        {
            var scenario = new Scenario { Surface = surfaces[index], Seed = seed + index, Payload = spec.Payload, Hold = 0.3 };
            _runs[index] = Simulator.Run(spec, scenario with { Start = start, LeadIn = !start.IsEmpty }, cancellation);
        });
    }

    /// <summary>The largest force in any trial [N].</summary>
    public double Peak => _runs.Max(run => run.Contact!.Peak);

    /// <summary>Why the controller is infeasible; null if the trials do not make it so.</summary>
    public Reason? Failure => (FailedRun() ?? LooseForce() ?? UselessLimit()) is { } cause ? new(cause, []) : null;

    /// <summary>The trials with no wall in the way.</summary>
    public IEnumerable<Run> Foreseen => _runs.Where(run => run.Scenario.Surface.WallAt is null);

    /// <summary>Sets the peak beside the limit that it passed; null if it did not.</summary>
    public string? PastLimit => Peak > _spec.ForceLimit
        ? $"The force limit of {Brief(_spec.ForceLimit)} N does not bound an impact: in the trials of contact the force rose to "
            + $"{Brief(Peak)} N."
        : null;

    private Run? HardestWall => _runs.Except(Foreseen).MaxBy(run => run.Contact!.Peak);

    private double GentlePeak => GentleImpact * (_spec.ForceLimit + Taught);

    private double Taught => _plan?.Summary().Select(one => one.Force).DefaultIfEmpty().Max() ?? 0;

    /// <summary>A wall that is met far harder than the limit, and perhaps the clock that softens it; else null.</summary>
    public Reason? Impact(bool findRemedy, CancellationToken cancellation)
    {
        if (HardestWall is not { Contact: { Peak: var peak, Fault: not StopReason.None } } run || peak <= GentlePeak)
        {
            return null;
        }

        Surface wall = run.Scenario.Surface;
        Remedy? slower = findRemedy ? Slower(peak, cancellation) : null;
        return new(
            $"A wall of {Brief(wall.Stiffness / 1e3)} kN/m where the tool is fastest, at {Brief(wall.WallAt!.Value)} s, is hit "
            + $"with {Brief(peak)} N before the limit of {Brief(_spec.ForceLimit)} N can stop the robot.",
            [slower ?? new(RemedyKind.Other, [], "Only a lower speed or a softer tool lessens an impact.")]);
    }

    public IEnumerable<Reason> Doubts()
    {
        if (Foreseen.MaxBy(run => run.Contact!.Peak) is { } hard && hard.Contact!.Peak > Taught + HardImpact)
        {
            yield return new(
                $"{Where(hard.Scenario.Surface)}, the force rose to {Brief(hard.Contact.Peak)} N. Slow the motion with "
                + $"{Verb.Retime}, or soften the tool.", []);
        }
    }

    public IEnumerable<string> Scope()
    {
        if (_plan is { Contacts: > 0 })
        {
            yield return $"Contact was tried on surfaces of {Brief(Softest / 1e3)} and {Brief(Admittance.Stiffest / 1e3)} kN/m, "
                + $"{Brief(1e3 * Misplaced)} mm nearer and further than taught, with a friction of "
                + $"{Brief(new Surface().Friction)} and {Brief(ContactSimulation.Noise)} N of sensor noise. The force "
                + "was at most "
                + $"{Brief(Foreseen.Max(run => run.Contact!.Peak))} N, and within "
                + $"{Brief(Foreseen.Max(run => run.Contact!.RmsError ?? 0))} N RMS of the taught one. "
                + "The margins are those of the motion without contact.";
        }
        else if (_plan is not null)
        {
            yield return "The tube presses on no surface. Giving way to an untaught force, as in an insertion, was not tried.";
        }

        foreach (Run run in _runs.Except(Foreseen))
        {
            Surface wall = run.Scenario.Surface;
            yield return $"A wall of {Brief(wall.Stiffness / 1e3)} kN/m across the tool's path where it is fastest, at "
                + $"{Brief(wall.WallAt!.Value)} s, was met with up to {Brief(run.Contact!.Peak)} N"
                + $"{(wall.HasSensor ? "" : " without a sensor")}, and {Brief(run.Contact.Forces[^1].Length)} N remained.";
        }

        yield return "Only the force at the tool is watched. This is no certified force limit.";
    }

    private static string Where(Surface surface) => surface switch
    {
        { HasSensor: false } => "With no contact and no sensor",
        { Offset: 0 } => "With no contact",
        _ => $"On a surface of {Brief(surface.Stiffness / 1e3)} kN/m that is {Brief(1e3 * Math.Abs(surface.Offset))} mm "
            + $"{(surface.Offset > 0 ? "nearer" : "further")} than taught",
    };

    private static string Mishap(Run run) => ContactMessages.Clause(run.Contact!.Fault) is { } clause
        ? $"the run stopped, as {clause}"
        : "the robot left its tube, passed a limit or did not finish";

    /// <summary>
    /// The slowest clock that was tried, and its peak; null if none helps. An impact is about in proportion to the
    /// speed, on top of the force that trips the limit.
    /// </summary>
    private Remedy? Slower(double peak, CancellationToken cancellation)
    {
        Tube tube = _spec.Tube;
        double factor = 1, most = Math.Min(Math.Floor(MostSteps / (tube.Duration * _spec.Robot.ControlRate)), MostFactor);
        Remedy? remedy = null;
        for (int tried = 0; tried < MostTries && peak > GentlePeak && factor < most; tried++)
        {
            factor = Math.Min(Math.Ceiling(factor * GentleImpact * peak / GentlePeak), most);
            ControllerSpec slow = _spec.With(tube.With("", timing: tube.Timing.Stretched(factor)));
            var walls = new ContactCheck(slow, _seed, wallsOnly: true, cancellation);
            if (walls.HardestWall is null || walls.UselessLimit() is not null || walls.Peak >= peak)
            {
                break;
            }

            peak = walls.Peak;
            remedy = new(
                RemedyKind.Slower, [factor],
                $"Take {Exact(factor)} times as long ({Brief(factor * tube.Duration)} s), as with {Verb.Run} "
                + $"{Param.Slow.Is(Exact(factor))}: tried so, the wall was met with {Brief(peak)} N. No pace keeps the force "
                + "under a limit, which trips only once it is passed.");
        }

        return remedy;
    }

    private string? FailedRun() => Foreseen.FirstOrDefault(run => !run.Succeeded) is { } run
        ? $"{Where(run.Scenario.Surface)}, " + (run.Hit is { } hit ? $"{hit.AsHit}." : $"{Mishap(run)}. {Advice(run)}")
        : null;

    private string? LooseForce()
    {
        double allowed = Math.Max(Math.Max(KeptWithin, KeptFraction * Taught), _plan?.UsualWidth() ?? 0);
        return Foreseen.MaxBy(run => run.Contact!.RmsError ?? 0) is { Contact.RmsError: { } error } loose && error > allowed
            ? $"{Where(loose.Scenario.Surface)}, the force was {Brief(error)} N RMS from the taught one, where {Brief(allowed)} "
                + $"N is allowed. Slow the motion with {Verb.Retime}."
            : null;
    }

    /// <summary>A limit need not trip at a wall that the tube hardly enters, if the force stays under it.</summary>
    private string? UselessLimit()
    {
        foreach (Run run in _runs.Except(Foreseen))
        {
            ContactSimulation contact = run.Contact!;
            string wall = $"Against a wall{(run.Scenario.Surface.HasSensor ? "" : ", with no sensor")}, the force limit of "
                + $"{Brief(_spec.ForceLimit)} N";
            double left = contact.Forces[^1].Length;
            if (contact.Fault == StopReason.None && (!run.Succeeded || contact.Peak > _spec.ForceLimit + Taught + KeptWithin))
            {
                return $"{wall} never tripped, and the robot pressed on with up to {Brief(contact.Peak)} N. "
                    + $"Lower {Param.ForceLimit}"
                    + (run.Scenario.Surface.HasSensor || _spec.Payload == 0 ? "." : $", or {Param.Payload}, whose weight is "
                    + "forgiven.");
            }

            if (contact.Fault != StopReason.None && left > _spec.ForceLimit)
            {
                return $"{wall} stopped the run, but {Brief(left)} N remained. Slow the motion with {Verb.Retime}.";
            }
        }

        return null;
    }

    /// <summary>Where the trials start if the tube begins on a surface or just above it; else empty.</summary>
    private ImmutableArray<double> StartAboveSurface()
    {
        if (_plan is null || _plan[0].Contact == 0)
        {
            return [];
        }

        var tool = new ToolKinematics(_spec.Robot);
        double[] start = _spec.JointTube.At(0).Center, change = new double[start.Length];
        tool.SetPose(start);
        tool.AddMotion(-LeadInHeight * _plan[0].Normal, change);
        return [.. start.Select((position, axis) => _spec.Robot.Chain is { } chain
            ? JointPlan.Within(chain.Joints[axis], position + change[axis])
            : position + change[axis])];
    }

    private string Advice(Run run) => run.Contact!.Fault == StopReason.TooMuchForce && double.IsFinite(_spec.ForceLimit)
        ? $"Raise {Param.ForceLimit}, or slow the motion with {Verb.Retime}."
        : $"Raise {Param.EffortLimit}, slow the motion with {Verb.Retime}, or widen the tube with {Param.MinWidth}.";

    private IEnumerable<Surface> Surfaces()
    {
        bool[] sensors = _spec.NeedsWrench ? [true] : [true, false];
        double[] stiffnesses = [Softest, Admittance.Stiffest], offsets = [Misplaced, -Misplaced];
        IEnumerable<Surface> foreseen = _plan is { Contacts: > 0 }
            ? stiffnesses.SelectMany(_ => offsets, (stiffness, offset) => new Surface { Stiffness = stiffness, Offset = offset })
            : sensors.Select(sensor => new Surface { HasSensor = sensor });
        return double.IsFinite(_spec.ForceLimit) && Fastest() is { } time
            ? foreseen.Concat(
                sensors.Select(sensor => new Surface { Stiffness = Admittance.Stiffest, WallAt = time, HasSensor = sensor }))
            : foreseen;
    }

    /// <summary>When the tool is fastest [s]; null if it stands still.</summary>
    private double? Fastest()
    {
        var tool = new ToolKinematics(_spec.Robot);
        (double speed, double when) = UniformSeries.Even(0, _spec.Tube.Duration, 200).Max(time =>
        {
            TubePoint at = _spec.JointTube.At(time);
            tool.SetPose(at.Center);
            return (tool.Velocity(at.Velocity).Length, time);
        });
        return speed > 1e-6 ? when : null;
    }
}
