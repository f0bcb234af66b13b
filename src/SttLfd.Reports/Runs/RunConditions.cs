using System.Text.Json;
using SttLfd.Control;
using SttLfd.Feasibility;
using SttLfd.Reports.Sections;
using SttLfd.Robots;
using SttLfd.Simulation;
using SttLfd.Storage;
using SttLfd.Tubes;
using static SttLfd.Text;

namespace SttLfd.Reports;

/// <summary>How one condition of a run compares with what its controller declares.</summary>
internal enum ConditionCoverage
{
    Within,

    /// <summary>No harder than what is declared, but not what a verdict is about.</summary>
    NotCovered,

    Beyond,
}

/// <summary>One thing that a run met, beside what its controller declares.</summary>
internal sealed record RunCondition(string Name, string InRun, string Declared,
    ConditionCoverage Cover = ConditionCoverage.Within)
{
    /// <summary>The options with which <c>tune</c> would declare it; empty if none does.</summary>
    public string[] Tuning { get; init; } = [];

    /// <summary>What else to do if it is beyond what is declared.</summary>
    public string? Remedy { get; init; }

    public string Standing => Cover switch
    {
        ConditionCoverage.Beyond => "beyond",
        ConditionCoverage.NotCovered => "not covered",
        _ => "within",
    };
}

/// <summary>What a run met. Without a controller of ours, the run's own robot counts as declared.</summary>
internal sealed class RunConditions
{
    public const string Pushes = "Pushes";

    private const string None = "none";

    private readonly Run _run;
    private readonly Verdict? _verdict;
    private readonly Scenario _scenario;
    private readonly Robot _robot, _declared;

    /// <param name="run">The run.</param>
    /// <param name="verdict">The check of its controller, which says from what start it judged, and how far; or null.</param>
    public RunConditions(Run run, Verdict? verdict)
    {
        _run = run;
        _verdict = verdict;
        _scenario = run.Scenario;
        _robot = run.Robot;
        _declared = run.Spec?.Robot ?? run.Robot;
        All = [.. Loads(), .. Course(), .. Surface(), .. Figures(), .. Plant()];
    }

    public ImmutableArray<RunCondition> All { get; }

    /// <summary>Whether a verdict on the run's controller is about runs like this one.</summary>
    public bool AreCovered => All.All(condition => condition.Cover == ConditionCoverage.Within);

    /// <summary>The robot's parameters that are beyond those declared, in a few words each.</summary>
    public IEnumerable<string> OtherFigures => Surface().Concat(Figures())
        .Where(figure => figure.Cover == ConditionCoverage.Beyond)
        .Select(figure => $"{figure.Name.ToLowerInvariant()} {figure.InRun}");

    /// <summary>From where the verdict's run leads in; null if it does not.</summary>
    private double[]? JudgedStart => _verdict?.Plan is { HasLeadIn: true } plan ? plan.At(plan.Start).Center : null;

    /// <summary>The conditions with this standing, as one phrase; empty if none does.</summary>
    public string Those(params ConditionCoverage[] covers) => string.Join("; ", All
        .Where(condition => covers.Contains(condition.Cover))
        .Select(condition => $"{condition.Name.ToLowerInvariant()}: {condition.InRun} (declared: {condition.Declared})"));

    private static ConditionCoverage BeyondIf(bool beyond) => beyond ? ConditionCoverage.Beyond : ConditionCoverage.Within;

    private static string Amounts(IEnumerable<double> values, string unit = "") =>
        PerAxis(values, value => double.IsFinite(value) ? Exact(value) : None) is var text && text == None ? None : text + unit;

    private static string UpTo(IEnumerable<double> bounds, string unit = "") =>
        bounds.Max() > 0 ? "up to " + Amounts(bounds, unit) : None;

    private static bool Exceeds(ImmutableArray<double> values, ImmutableArray<double> bounds) =>
        bounds.Index().Any(bound => values[Math.Min(bound.Index, values.Length - 1)] > bound.Item);

    /// <summary>A unit to put after a number; empty where the robot's axes have none.</summary>
    private string Unit(Func<Robot, int, string> unit) => PlotUnits.OfAll(_robot, unit) is [_, ..] text ? " " + text : "";

    private IEnumerable<RunCondition> Loads()
    {
        ControllerSpec? spec = _run.Spec;
        double payload = _scenario.Payload;
        double most = spec?.Payload ?? _scenario.Payload;
        string place = _scenario.PayloadJoint is { } joint ? $" on the link of {joint}" : "";
        yield return new("Payload", payload > 0 ? $"{Exact(payload)} kg{place}{Handling()}" : None,
            UpTo([most], place.Length > 0 ? " kg at the tool" : " kg"), BeyondIf(payload > most || place.Length > 0))
        {
            Tuning = payload > most ? [Param.Payload.Flag, Exact(payload)] : [],
            Remedy = place.Length > 0 ? "Put a load that is not at the tool into the robot's description." : null,
        };
        ImmutableArray<double> bounds = spec?.Disturbance ?? _scenario.Disturbance;
        string effort = Unit(PlotUnits.OfEffort);
        yield return new(
            "Random disturbance", UpTo(_scenario.Disturbance, effort), UpTo(bounds, effort),
            BeyondIf(Exceeds(_scenario.Disturbance, bounds)))
        {
            Tuning = [Param.Disturbance.Flag, PerAxis(_scenario.Disturbance, Exact)],
        };
        string declare = $"When you tune, declare the most outside effort on each axis with {Param.Disturbance}.";
        if (_scenario.Push > 0)
        {
            yield return new(Pushes, $"three of {Exact(_scenario.Push)} N", None, ConditionCoverage.Beyond)
            {
                Remedy = $"{declare} Or tune with {Param.Wait}, so that the clock waits while the robot is held back.",
            };
        }

        if (_scenario.Extra is not null && _scenario.Attack is null)
        {
            yield return new(
                "Further disturbance", "of the caller's making", None, ConditionCoverage.Beyond)
            { Remedy = declare };
        }
    }

    /// <summary>Where the load is, if not at the tool point, and when it is carried, if not throughout.</summary>
    private string Handling()
    {
        if (_scenario.Load is not { } load)
        {
            return "";
        }

        return (load.Offset.Length > 0 ? $", {PlotUnits.Distance(load.Offset.Length, "m")} from the tool point" : "")
            + string.Concat(load.Changes.Select(change =>
                $", {(change.Mass > 0 ? "picked up" : "put down")} at {Brief(change.Time)} s"));
    }

    private IEnumerable<RunCondition> Course()
    {
        const string Centre = "on the centre";
        string unit = Unit(PlotUnits.OfJoint);
        string declared = _run.Spec is { Terms.StartError: [_, ..] box } ? $"within {Amounts(box, unit)} of the centre" : Centre;
        yield return _scenario switch
        {
            { LeadIn: true } => LedIn(declared, unit),
            _ when JudgedStart is { } start => new(
                "Start", "not led in", $"led in from {Amounts(start, unit)}", ConditionCoverage.NotCovered),
            { Start.IsEmpty: true } => new("Start", Centre, declared),
            _ => new("Start", $"at rest at {Amounts(_scenario.Start, unit)}", declared, BeyondIf(!StartsInItsBox()))
            {
                Remedy = $"Lead in from that start with {Param.LeadIn}, or declare it with {Param.StartError} when you tune.",
            },
        };
        if (_scenario.Hold > 0)
        {
            double tried = TrialRunner.HoldSteps * _declared.Period;
            bool proved = _verdict?.Covers.Contains("hold") == true;
            yield return new(
                "Hold after the end", $"{Brief(_scenario.Hold)} s", proved ? "any" : $"up to {Brief(tried)} s",
                proved || _scenario.Hold <= tried + 1e-9 ? ConditionCoverage.Within : ConditionCoverage.NotCovered);
        }

        if (!_scenario.Obstacles.IsEmpty)
        {
            yield return new("Obstacles", Inv($"{_scenario.Obstacles.Length}"), None, ConditionCoverage.NotCovered);
        }
    }

    /// <summary>A verdict covers a lead-in only from rest at the start that it was given.</summary>
    private RunCondition LedIn(string declared, string unit)
    {
        double[] start = [.. _run.Position(0)];
        bool Matches(double position, int joint) =>
            Math.Abs(position - start[joint]) < 1e-9 && Math.Abs(_run.Velocity(0)[joint]) < 1e-9;
        bool same = JudgedStart is { } pose && pose.Length == start.Length && !pose.Select(Matches).Contains(false);
        string From(double[] joints) => $"led in from {Amounts(joints.Select(position => Math.Round(position, 9)), unit)}";
        return new(
            "Start", From(start), JudgedStart is { } judged ? From(judged) : declared,
            same ? ConditionCoverage.Within : ConditionCoverage.NotCovered);
    }

    /// <summary>What the tool pressed on, beside the surfaces that a check tries.</summary>
    private IEnumerable<RunCondition> Surface()
    {
        if (_run.Contact is not { } contact || _run.Tube.Force is null)
        {
            yield break;
        }

        const double Rounding = 1 + 1e-9;
        Surface surface = _scenario.Surface, usual = new();
        string tried = $"within {PlotUnits.Distance(ContactCheck.Misplaced, "m")} of where it was taught, "
            + $"{Brief(ContactCheck.Softest / 1e3)} to {Brief(Admittance.Stiffest / 1e3)} kN/m, friction {Brief(usual.Friction)}";
        if (contact.IsOfPlant)
        {
            yield return new("Surface", "the simulator's own", tried, ConditionCoverage.NotCovered);
            yield break;
        }

        string offset = $"{PlotUnits.Distance(Math.Abs(surface.Offset), "m")} {(surface.Offset > 0 ? "nearer" : "further")}";
        bool beyond = Math.Abs(surface.Offset) > Rounding * ContactCheck.Misplaced || surface.Friction > usual.Friction
            || surface.Stiffness is < ContactCheck.Softest or > Admittance.Stiffest;
        yield return new(
            "Surface",
            $"{(surface.Offset == 0 ? "where it was" : offset + " than")} taught, {Brief(surface.Stiffness / 1e3)} kN/m, "
                + $"friction {Brief(surface.Friction)}",
            tried, BeyondIf(beyond))
        {
            Remedy = $"Move the tube to the surface with {Verb.Adapt}, or teach it on this surface. No check covers this one.",
        };
    }

    private bool StartsInItsBox()
    {
        if (_run.Spec is not { } spec)
        {
            return true;
        }

        TubePoint start = spec.JointTube.At(0);
        static bool Within(double error, ImmutableArray<double> bounds, int axis) =>
            Math.Abs(error) <= (bounds.IsEmpty ? 0 : bounds[axis]) + 1e-9;
        return Enumerable.Range(0, _robot.Axes).All(axis =>
            Within(_run.Position(0)[axis] - start.Center[axis], spec.Terms.StartError, axis)
            && Within(start.Velocity[axis], spec.Terms.StartSpeedError, axis));
    }

    private IEnumerable<RunCondition> Figures()
    {
        bool ideal = _scenario.Ideal;
        ConditionCoverage IfDiffers(double value, double declared)
        {
            if (value == declared)
            {
                return ConditionCoverage.Within;
            }

            return ideal ? ConditionCoverage.NotCovered : ConditionCoverage.Beyond;
        }

        RunCondition Noise(string name, string option, Func<Robot, double> noise, string unit)
        {
            string Deviation(double value) => value > 0 ? $"standard deviation {Exact(value)}{unit}" : None;
            bool beyond = !ideal && noise(_robot) > noise(_declared);
            return new(name, Deviation(ideal ? 0 : noise(_robot)), Deviation(noise(_declared)), BeyondIf(beyond))
            {
                Tuning = [option, Exact(noise(_robot))],
            };
        }

        RunCondition Limit(string name, string option, Func<Robot, ImmutableArray<double>> limit, string unit) => new(
            name, Amounts(limit(_robot), unit),
                Amounts(limit(_declared), unit), BeyondIf(Exceeds(limit(_declared), limit(_robot))))
        {
            Tuning = [option, PerAxis(limit(_robot), Exact)],
        };
        RunCondition Same(string name, string option, Func<Robot, double> figure, string unit) => new(
            name, Amounts([figure(_robot)], unit), Amounts([figure(_declared)], unit),
            BeyondIf(figure(_robot) != figure(_declared)))
        {
            Tuning = [option, Exact(figure(_robot))],
        };

        int delay = ideal ? 0 : _robot.Delay;
        string effort = Unit(PlotUnits.OfEffort);
        string speed = Unit(PlotUnits.OfSpeed);
        yield return Same("Control rate", Param.ControlRate.Flag, robot => robot.ControlRate, " Hz");
        yield return new("Delay", Count(delay, "period"), Count(_declared.Delay, "period"), IfDiffers(delay, _declared.Delay))
        {
            Tuning = [Param.Delay.Flag, Inv($"{delay}")],
        };
        yield return Noise("Position noise", Param.PositionNoise.Flag, robot => robot.PositionNoise, Unit(PlotUnits.OfJoint));
        yield return Noise("Velocity noise", Param.VelocityNoise.Flag, robot => robot.VelocityNoise, speed);
        yield return Limit("Effort limit", Param.EffortLimit.Flag, robot => robot.EffortLimit, effort);
        yield return Limit("Speed limit", Param.SpeedLimit.Flag, robot => robot.SpeedLimit, speed);
        if (_robot.Command != CommandKind.Effort)
        {
            RunCondition lag = Same("Servo lag", Param.ServoLag.Flag, robot => robot.ServoLag, " s");
            yield return _run.Spec?.Terms.ServoLagRange is not [double least, double most] ? lag : lag with
            {
                Declared = $"{Exact(least)} to {Exact(most)} s",
                Cover = BeyondIf(_robot.ServoLag < least || _robot.ServoLag > most),
                Tuning =
                [
                    Param.ServoLagRange.Flag,
                    $"{Exact(Math.Min(least, _robot.ServoLag))},{Exact(Math.Max(most, _robot.ServoLag))}",
                ],
            };
            yield break;
        }

        double rate = ideal ? double.PositiveInfinity : _robot.EffortRateLimit;
        yield return new(
            "Effort rate limit",
                Amounts([rate], effort + " a second"), Amounts([_declared.EffortRateLimit], effort + " a second"),
            IfDiffers(rate, _declared.EffortRateLimit))
        {
            Tuning = [Param.EffortRateLimit.Flag, Exact(rate)],
        };
    }

    private IEnumerable<RunCondition> Plant()
    {
        bool other = IsAnotherRobot() || IsOutOfBounds();
        string figures = other && _robot.Name == _declared.Name ? ", with another model, tool or limit" : "";
        yield return new("Robot", _robot.Name + figures, _declared.Name, BeyondIf(other))
        {
            Remedy = $"Give {Verb.Tune} the robot that you gave the simulation.",
        };
        if (_robot is { Chain: not null, Command: CommandKind.Effort })
        {
            bool flexible = _scenario.Flexibility is not null;
            string friction = _scenario.Ideal || _scenario.Frictionless ? ", with no Coulomb friction" : "";
            yield return new("Joints", (flexible ? "flexible" : "rigid") + friction, "rigid", BeyondIf(flexible))
            {
                Tuning = _run.Spec is { Hardware: false } ? [Param.Hardware.Flag] : [],
                Remedy = $"No check covers flexible joints, so judge them by several trials ({Param.Trials}).",
            };
        }

        if (_run.OfOtherPolicy)
        {
            yield return new("Policy", "the caller's own", "the tube's controller", ConditionCoverage.NotCovered);
        }

        yield return new("Simulator", _scenario.Simulator, "any");
    }

    /// <summary>Compares all that a file would store of the two robots, but for what has a row of its own.</summary>
    private bool IsAnotherRobot()
    {
        static string Stored(Robot robot) => JsonSerializer.Serialize(StoredRobot.From(robot), StoredJson.Default.StoredRobot);
        return Stored(_declared) != Stored(_robot with
        {
            Name = _declared.Name,
            ControlRate = _declared.ControlRate,
            Delay = _declared.Delay,
            PositionNoise = _declared.PositionNoise,
            VelocityNoise = _declared.VelocityNoise,
            EffortLimit = _declared.EffortLimit,
            SpeedLimit = _declared.SpeedLimit,
            EffortRateLimit = _declared.EffortRateLimit,
            ServoLag = _declared.ServoLag,
            Posture = _declared.Posture,
        });
    }

    /// <summary>A robot with no model is simulated with its rough inertia, which its declared bounds need not hold.</summary>
    private bool IsOutOfBounds() => _run.Spec is { Terms: { HasBounds: true } terms } && _robot.Inertia.Index().Any(axis =>
        1 / (axis.Item + _scenario.Payload * _robot.InertiaPerKilogram) is var inverse
        && (inverse < terms.LeastInverseInertia[axis.Index] || inverse > terms.MostInverseInertia[axis.Index]));
}
