using SttLfd.Numerics;
using SttLfd.Tubes;

namespace SttLfd.Feasibility;

/// <summary>Some steps of a run, with what the reference and the nominal run do in them.</summary>
/// <param name="First">The first of the steps.</param>
/// <param name="Length">How many there are in a whole cell.</param>
/// <param name="Time">The tube's time from the first step until the end of the last one's period [s].</param>
/// <param name="Reference">On every axis of the robot.</param>
/// <param name="Nominal">On every axis of the robot.</param>
internal sealed record TimeCell(int First, int Length, Interval Time, TubeSpan[] Reference, NominalBounds[] Nominal)
{
    /// <summary><see cref="Length"/>, or fewer in the last cell of a proof that ends with the tube.</summary>
    public int Steps => Nominal[0].Steps;

    /// <summary>Whether it stands for all the time after a cell of the hold, whose last step the nominal run repeats.</summary>
    public bool IsEndless => double.IsPositiveInfinity(Time.High);
}

/// <summary>What a certificate proves of a span of time.</summary>
/// <param name="From">On the tube's clock, so negative in a lead-in [s].</param>
/// <param name="To">Infinite for the hold.</param>
/// <param name="Positions">What each of the robot's axes keeps within.</param>
/// <param name="ToolError">Bounds the tool's distance from where the centre puts it [m]; NaN for a robot with no tool.</param>
/// <param name="ToolSpeed">Bounds the tool's speed [m/s]; likewise.</param>
internal sealed record ProvedCell(double From, double To, ImmutableArray<Interval> Positions, double ToolError, double ToolSpeed)
{
    /// <summary>What holds wherever either does.</summary>
    public ProvedCell With(ProvedCell other) => new(
        Math.Min(From, other.From), Math.Max(To, other.To),
        [.. Positions.Zip(other.Positions, (one, another) => one.With(another.Low).With(another.High))],
        Math.Max(ToolError, other.ToolError), Math.Max(ToolSpeed, other.ToolSpeed));
}
