using SttLfd.Numerics;

namespace SttLfd.Feasibility;

/// <summary>How an input that is always at its bound chooses its sign.</summary>
internal enum SignStrategy
{
    /// <summary>It keeps one sign.</summary>
    Steady,

    /// <summary>Against the effort that the motion itself takes.</summary>
    Hinder,

    /// <summary>In step with an axis's error: at phase 0 along its velocity, which feeds any resonance; at π/2 outward.</summary>
    Pump,

    /// <summary>A square wave.</summary>
    Square,

    /// <summary>It turns round after seeded times, from one period to a thousand.</summary>
    Random,

    /// <summary>It turns round every period, which uses up a rate limit.</summary>
    Chatter,

    /// <summary>A sensor's error that makes the controller push the way that the disturbance does.</summary>
    WithPush,

    /// <summary>Not at its bound: a sensor's usual noise, or a disturbance that wanders.</summary>
    Noise,
}

/// <summary>The sign of one input over time.</summary>
/// <param name="Tactic">How it is chosen.</param>
/// <param name="Axis">The axis whose error and response time it goes by.</param>
/// <param name="Phase">How late it is [rad]; π gives the opposite sign.</param>
internal readonly record struct SignPattern(SignStrategy Tactic, int Axis, double Phase = 0)
{
    public SignPattern Turned(double by) => this with { Phase = Phase + by };
}

/// <summary>A stretch of time [s] in which one wave is overruled, and has this sign.</summary>
internal readonly record struct Pulse(int Wave, double From, double To, int Sign);

/// <summary>Everything that one trial chooses within the assumptions.</summary>
/// <param name="Waves">The disturbance on each axis, then the error of each position, then that of each velocity.</param>
/// <param name="Load">From 0, the lightest plant, to 1, the heaviest.</param>
/// <param name="Corner">The side of the declared start's position on each axis, and then of its velocity: 1 or −1.</param>
/// <param name="Seed">Of whatever in it is random.</param>
internal sealed record TrialPlan(ImmutableArray<SignPattern> Waves, double Load, ImmutableArray<int> Corner, int Seed)
{
    /// <summary>The plans that are the same for every controller, which come first.</summary>
    public const int Fixed = 10;

    /// <summary>The number of the plan that is a square wave at each axis's resonance.</summary>
    public const int Resonant = 6;

    /// <summary>Whether the joints have the Coulomb friction of their description, or none to damp them.</summary>
    public bool Friction { get; init; } = true;

    /// <summary>The waves' angular frequency, times their axis's response time.</summary>
    public double Pace { get; init; } = 1.25;

    /// <summary>When the waves begin [s]. Until then each leans the other way, and the controller learns that load.</summary>
    public double From { get; init; } = double.NegativeInfinity;

    /// <summary>After this time each wave keeps the sign that it has [s].</summary>
    public double Until { get; init; } = double.PositiveInfinity;

    /// <summary>Where two overlap, the later one counts.</summary>
    public ImmutableArray<Pulse> Pulses { get; init; } = [];

    /// <summary>−1 turns round every sign that does not come from the robot's state.</summary>
    public int Side { get; init; } = 1;

    /// <summary>A factor on the load and every bound. Above 1 the trial is outside the assumptions.</summary>
    public double Overload { get; init; } = 1;

    public int Axes => Waves.Length / 3;

    /// <summary>The fixed plans, those that most often do worst first; and beyond them seeded ones.</summary>
    public static TrialPlan Numbered(int number, int axes, int seed)
    {
        const double Early = -0.45, Late = 0.6, Slow = 0.3;
        var random = new SeededRandom(seed, number);
        ImmutableArray<int> corner = [.. Enumerable.Range(0, 2 * axes)
            .Select(_ => (number < 2 ? number == 0 : random.Uniform() < 0.5) ? 1 : -1)];
        TrialPlan Plan(double load, SignStrategy push, double phase = 0, SignStrategy sensors = SignStrategy.WithPush) => new(
            [.. Enumerable.Range(0, 3 * axes).Select(
                at => at < axes ? new SignPattern(push, at, phase) : new(sensors, at % axes))],
            load, corner, unchecked(seed + number));
        return number switch
        {
            0 => Plan(1, SignStrategy.Hinder),
            1 => Plan(1, SignStrategy.Pump) with { Friction = false },
            2 => Plan(1, SignStrategy.Steady),
            3 => Plan(1, SignStrategy.Steady) with { Side = -1 },
            4 => Plan(0, SignStrategy.Pump, Late) with { Friction = false },
            5 => Plan(1, SignStrategy.Square) with { Pace = Slow },
            Resonant => Plan(0, SignStrategy.Square) with { Friction = false },
            7 => Plan(1, SignStrategy.Pump, Early) with { Friction = false },
            8 => Plan(1, SignStrategy.Random, sensors: SignStrategy.Chatter),
            9 => Plan(0, SignStrategy.Random, sensors: SignStrategy.Noise),
            _ => Plan(
                random.Uniform(), number % 2 == 0 ? SignStrategy.Random : SignStrategy.Noise,
                sensors: number % 4 == 0 ? SignStrategy.Random : SignStrategy.Noise),
        };
    }

    public TrialPlan FromOtherSide(int corner) => this with { Corner = Corner.SetItem(corner, -Corner[corner]) };

    /// <summary>This plan with the disturbance on each axis replaced.</summary>
    public TrialPlan Pushing(Func<int, SignPattern> wave) =>
        this with { Waves = [.. Waves.Select((old, at) => at < Axes ? wave(at) : old)] };
}
