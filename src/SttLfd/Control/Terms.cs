using System.Diagnostics.CodeAnalysis;
using System.Text;
using SttLfd.Demonstrations;
using SttLfd.Robots;

using static SttLfd.Text;

namespace SttLfd.Control;

/// <summary>
/// What a verdict may take for granted besides the robot and the loads: the start, the bounds of a robot with no model, and
/// what else is known of the load and the robot. The start and the bounds take one value, or one for each axis. Every list is
/// empty unless declared.
/// </summary>
public sealed partial record Terms
{
    /// <summary>
    /// How far from the tube's centre the robot may start [rad or m]; unless declared a small distance, which the scope states.
    /// </summary>
    public ImmutableArray<double> StartError { get; init => field = value.OrEmpty(); } = [];

    /// <summary>
    /// How far from the centre's its velocity may be then [rad/s or m/s]; unless declared a little more than being at rest.
    /// </summary>
    public ImmutableArray<double> StartSpeedError { get; init => field = value.OrEmpty(); } = [];

    /// <summary>With no model, the paper's m̲: the least acceleration that a unit of effort gives, payload included.</summary>
    public ImmutableArray<double> LeastInverseInertia { get; init => field = value.OrEmpty(); } = [];

    /// <summary>With no model, the paper's m̲_i: the maximum acceleration that a unit of effort gives.</summary>
    public ImmutableArray<double> MostInverseInertia { get; init => field = value.OrEmpty(); } = [];

    /// <summary>
    /// With no model, the paper's |V_M|: the maximum acceleration from weight, friction and the other axes [rad/s² or m/s²].
    /// </summary>
    public ImmutableArray<double> Drift { get; init => field = value.OrEmpty(); } = [];

    internal bool HasStart => !StartError.IsEmpty || !StartSpeedError.IsEmpty;

    /// <summary>Whether bounds stand in for a model.</summary>
    internal bool HasBounds => !Drift.IsEmpty;

    /// <summary>These terms checked, with one value for each axis in every term that is declared.</summary>
    /// <exception cref="InputException">
    /// The bounds are incomplete, or contradict each other, the robot or the payload.
    /// </exception>
    internal Terms Validated(Space joints, Tubes.Tube tube, Robot robot, double payload)
    {
        ImmutableArray<double> Given(ImmutableArray<double> values, string what, Func<double, string, double> check) =>
            values.IsDefaultOrEmpty ? [] : Require.PerAxis(values, robot.Axes, what, check);
        Terms terms = WithRangesValidated(tube, robot) with
        {
            StartError = Given(StartError, $"The start's error ({Param.StartError})", Require.NotNegative),
            StartSpeedError = Given(StartSpeedError, $"The start's speed error ({Param.StartSpeedError})", Require.NotNegative),
            LeastInverseInertia =
                Given(LeastInverseInertia, $"The least inverse inertia ({Param.LeastInverseInertia})", Require.Positive),
            MostInverseInertia =
                Given(MostInverseInertia, $"The most inverse inertia ({Param.MostInverseInertia})", Require.Positive),
            Drift = Given(Drift, $"The drift ({Param.Drift})", Require.NotNegative),
        };
        return terms.BoundsFault(joints, robot, payload) is { } fault ? throw new InputException(fault) : terms;
    }

    private string? BoundsFault(Space joints, Robot robot, double payload)
    {
        if (LeastInverseInertia.IsEmpty && MostInverseInertia.IsEmpty && Drift.IsEmpty)
        {
            return null;
        }

        if (robot.Chain is not null || robot.IsBase)
        {
            return $"Bounds on inertia and drift stand in for a model, but '{robot.Name}' has one. " +
                $"Leave them out, or tune with {Param.Inertia}.";
        }

        if (LeastInverseInertia.IsEmpty || MostInverseInertia.IsEmpty || Drift.IsEmpty)
        {
            return "The bounds of a robot with no model go together, since none can be taken to be zero: " +
                $"give {Param.LeastInverseInertia}, {Param.MostInverseInertia} and {Param.Drift}.";
        }

        for (int axis = 0; axis < robot.Axes; axis++)
        {
            double least = LeastInverseInertia[axis];
            double most = MostInverseInertia[axis];
            string name = joints[axis].Name;
            if (least > most)
            {
                return $"The bounds of '{name}' contradict each other: its least inverse inertia, {Exact(least)}, is above " +
                    $"its most, {Exact(most)}. Exchange {Param.LeastInverseInertia} and {Param.MostInverseInertia}.";
            }

            if (1 / least - 1 / most < payload * robot.InertiaPerKilogram * (1 - 1e-9))
            {
                return $"The bounds of '{name}' contradict the payload: they let its inertia run only from {Brief(1 / most)} " +
                    $"to {Brief(1 / least)}, but {Brief(payload)} kg adds more than that. " +
                    $"Lower {Param.LeastInverseInertia}, or tune with no {Param.Payload}.";
            }
        }

        return null;
    }

    [SuppressMessage("Style", "IDE0051", Justification = Records.CalledByToString)]
    private bool PrintMembers(StringBuilder builder) => Records.PrintMembers(this, builder);
}
