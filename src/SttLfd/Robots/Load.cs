using SttLfd.Numerics;

namespace SttLfd.Robots;

/// <summary>What a robot really carries, and how its links differ from their description. It compensates neither.</summary>
/// <param name="Mass">A point mass, until the first of <see cref="Changes"/> [kg].</param>
/// <param name="Offset">Where it is: from the tool point, along the tool's axes [m].</param>
internal sealed record Load(double Mass, Vec3 Offset = default)
{
    /// <summary>Each link's mass and inertia, over those of its description; empty if they are right.</summary>
    public ImmutableArray<double> LinkFactors { get; init; } = [];

    /// <summary>The mass from each of some times since the run began, in their order [s, kg].</summary>
    public ImmutableArray<(double Time, double Mass)> Changes { get; init; } = [];

    public double MassAt(double time)
    {
        double mass = Mass;
        foreach ((double from, double changed) in Changes)
        {
            mass = time >= from ? changed : mass;
        }

        return mass;
    }

    /// <summary>This mass, picked up at the first of some times, put down at the next, and so on.</summary>
    /// <param name="times">Since the run began [s].</param>
    /// <param name="heldAtFirst">Whether it is put down first instead.</param>
    public Load Handled(IEnumerable<double> times, bool heldAtFirst = false)
    {
        ImmutableArray<(double, double)> changes =
            [.. times.Order().Select((time, index) => (time, index % 2 == 0 == heldAtFirst ? 0 : Mass))];
        return changes.IsEmpty ? this : this with { Mass = heldAtFirst ? Mass : 0, Changes = changes };
    }
}

/// <summary>All the <see cref="Load"/>s that a verdict is about.</summary>
/// <param name="Most">The mass is from 0 to this [kg].</param>
/// <param name="Offset">The centre of the ball that holds it, as <see cref="Load.Offset"/>.</param>
/// <param name="Radius">That ball's radius [m].</param>
/// <param name="MassError">The fraction by which each link's mass and inertia may be wrong.</param>
/// <param name="Windows">Spans of the tube's time, in each of which the mass may rise or fall to any other [s].</param>
internal sealed record LoadRange(double Most, Vec3 Offset, double Radius, double MassError, ImmutableArray<Interval> Windows)
{
    public bool Changes => Most > 0 && !Windows.IsEmpty;

    /// <summary>From 0, no load on the lightest links, to 1, all of it on the heaviest.</summary>
    public Load At(double fraction, int links) => new(fraction * Most, Offset)
    {
        LinkFactors = MassError == 0 ? [] : [.. Enumerable.Repeat(1 + MassError * (2 * fraction - 1), links)],
    };

    /// <summary>The number of the window that a span of time touches, as <see cref="FlowBlock.Window"/>.</summary>
    public int WindowOf(double from, double to)
    {
        int touched = FlowBlock.NoWindow;
        for (int window = 0; window < Windows.Length; window++)
        {
            bool touches = Windows[window].Low <= to && Windows[window].High >= from;
            touched = touches ? FlowBlock.BothWindows(touched, window) : touched;
        }

        return touched;
    }
}
