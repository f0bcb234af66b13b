using System.Text.Json;
using SttLfd.Control;
using SttLfd.Robots;
using SttLfd.Simulation;
using SttLfd.Storage;
using SttLfd.Tubes;
using static SttLfd.Text;

namespace SttLfd.Reports;

/// <summary>How one condition of a run stands to what its controller declares.</summary>
internal enum ConditionCoverage
{
    Within,

    /// <summary>No harder than what is declared, but not what a verdict is about.</summary>
    NotCovered,

    Beyond,
}

/// <summary>One thing that a run met, beside what its controller declares.</summary>
internal sealed record RunCondition(string Name, string InRun, string Declared,
    ConditionCoverage Cover = ConditionCoverage.Within);

/// <summary>What a run met. Without a controller of ours, the run's own robot counts as declared.</summary>
internal sealed class RunConditions
{
    private const string None = "none";

    private readonly Run _run;
    private readonly Scenario _scenario;
    private readonly Robot _robot, _declared;

    public RunConditions(Run run)
    {
        _run = run;
        _scenario = run.Scenario;
        _robot = run.Robot;
        _declared = run.Spec?.Robot ?? run.Robot;
        All = [.. Loads(), .. Course(), .. Figures(), .. Plant()];
    }

    public ImmutableArray<RunCondition> All { get; }

    /// <summary>Whether a verdict on the run's controller is about runs like this one.</summary>
    public bool AreCovered => All.All(condition => condition.Cover == ConditionCoverage.Within);

    /// <summary>The robot's figures that are beyond those declared, in a few words each.</summary>
    public IEnumerable<string> OtherFigures => Figures().Where(figure => figure.Cover == ConditionCoverage.Beyond)
        .Select(figure => $"{figure.Name.ToLowerInvariant()} {figure.InRun}");

    /// <summary>The conditions that stand so, as one phrase; empty if none does.</summary>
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

    private IEnumerable<RunCondition> Loads()
    {
        ControllerSpec? spec = _run.Spec;
        double payload = _scenario.Payload;
        double most = spec?.Payload ?? _scenario.Payload;
        string place = _scenario.PayloadJoint is { } joint ? $" on the link of {joint}" : "";
        yield return new("Payload", payload > 0 ? $"{Exact(payload)} kg{place}" : None,
            UpTo([most], place.Length > 0 ? " kg at the tool" : " kg"), BeyondIf(payload > most || place.Length > 0));
        ImmutableArray<double> bounds = spec?.Disturbance ?? _scenario.Disturbance;
        yield return new(
            "Random disturbance", UpTo(_scenario.Disturbance), UpTo(bounds), BeyondIf(Exceeds(_scenario.Disturbance, bounds)));
        if (_scenario.Push > 0)
        {
            yield return new("Pushes", $"three of {Exact(_scenario.Push)} N", None, ConditionCoverage.Beyond);
        }

        if (_scenario.Extra is not null && _scenario.Attack is null)
        {
            yield return new("Further disturbance", "of the caller's making", None, ConditionCoverage.Beyond);
        }
    }

    private IEnumerable<RunCondition> Course()
    {
        const string Centre = "on the centre";
        string declared = _run.Spec is { Terms.StartError: [_, ..] box } ? $"within {Amounts(box)} of the centre" : Centre;
        yield return _scenario.LeadIn ? new("Start", "led in", declared, ConditionCoverage.NotCovered)
            : _scenario.Start.IsEmpty ? new("Start", Centre, declared)
            : new("Start", $"at rest at {Amounts(_scenario.Start)}", declared, BeyondIf(!StartsInItsBox()));
        if (!_scenario.Obstacles.IsEmpty)
        {
            yield return new("Obstacles", Inv($"{_scenario.Obstacles.Length}"), None, ConditionCoverage.NotCovered);
        }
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
        RunCondition Noise(string name, double deviation, double declared)
        {
            static string Deviation(double value) => value > 0 ? $"standard deviation {Exact(value)}" : None;
            return new(name, Deviation(ideal ? 0 : deviation), Deviation(declared), BeyondIf(!ideal && deviation > declared));
        }

        RunCondition Limit(string name, Func<Robot, ImmutableArray<double>> limit) =>
            new(name, Amounts(limit(_robot)), Amounts(limit(_declared)), BeyondIf(Exceeds(limit(_declared), limit(_robot))));
        RunCondition Same(string name, Func<Robot, double> figure, string unit) => new(
            name, Amounts([figure(_robot)], unit), Amounts([figure(_declared)], unit),
            BeyondIf(figure(_robot) != figure(_declared)));

        int delay = ideal ? 0 : _robot.Delay;
        yield return Same("Control rate", robot => robot.ControlRate, " Hz");
        yield return new("Delay", Count(delay, "period"), Count(_declared.Delay, "period"), IfDiffers(delay, _declared.Delay));
        yield return Noise("Position noise", _robot.PositionNoise, _declared.PositionNoise);
        yield return Noise("Velocity noise", _robot.VelocityNoise, _declared.VelocityNoise);
        yield return Limit("Effort limit", robot => robot.EffortLimit);
        yield return Limit("Speed limit", robot => robot.SpeedLimit);
        double rate = ideal ? double.PositiveInfinity : _robot.EffortRateLimit;
        yield return _robot.Command != CommandKind.Effort ? Same("Servo lag", robot => robot.ServoLag, " s") : new(
            "Effort rate limit", Amounts([rate], " a second"), Amounts([_declared.EffortRateLimit], " a second"),
            IfDiffers(rate, _declared.EffortRateLimit));
    }

    private IEnumerable<RunCondition> Plant()
    {
        bool other = IsAnotherRobot() || IsOutOfBounds();
        string figures = other && _robot.Name == _declared.Name ? ", with another model, tool or limit" : "";
        yield return new("Robot", _robot.Name + figures, _declared.Name, BeyondIf(other));
        if (_robot is { Chain: not null, Command: CommandKind.Effort })
        {
            bool flexible = _scenario.Flexibility is not null;
            string friction = _scenario.Ideal || _scenario.Frictionless ? ", with no Coulomb friction" : "";
            yield return new("Joints", (flexible ? "flexible" : "rigid") + friction, "rigid", BeyondIf(flexible));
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
