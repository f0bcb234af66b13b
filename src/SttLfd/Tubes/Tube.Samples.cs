using SttLfd.Demonstrations;
using SttLfd.Numerics;

namespace SttLfd.Tubes;

// For a planner or a control law of one's own: a tube from samples, and the centre's derivatives.
public sealed partial class Tube
{
    /// <summary>
    /// Makes a tube from a centre and a half-width of your own, with λ = 1. The centre is the cubic spline through its samples,
    /// which are not smoothed. The half-width stays between its samples. The tube's time 0 is the first stamp.
    /// </summary>
    /// <param name="space">The axes; none may be of <see cref="AxisKind.Rotation"/>.</param>
    /// <param name="times">Two or more rising stamps [s].</param>
    /// <param name="center">A row for each stamp, with a value for each axis [m or rad].</param>
    /// <param name="halfWidth">The same; or one row for all stamps, or one value for all axes. Each is above 0.</param>
    /// <exception cref="InputException">A size does not fit, a value is not finite, or the stamps do not rise.</exception>
    public static Tube FromSamples(
        Space space, IReadOnlyList<double> times, IReadOnlyList<double[]> center, IReadOnlyList<double[]> halfWidth)
    {
        ArgumentNullException.ThrowIfNull(space);
        center = Require.List(center);
        halfWidth = Require.List(halfWidth);
        double[] stamps = [.. Require.List(times)];
        if (stamps.Length < 2 || !stamps.All(double.IsFinite) || stamps.Zip(stamps[1..]).Any(pair => pair.Second <= pair.First))
        {
            throw new InputException("A tube needs two or more finite stamps, each later than the one before.");
        }

        if (space.CountOf(AxisKind.Rotation) > 0)
        {
            throw new InputException("A tube with an orientation cannot be made from samples. Learn it from poses.");
        }

        halfWidth = [.. halfWidth.Select(row => row is [double all] ? [.. Enumerable.Repeat(all, space.Count)] : row)];
        halfWidth = halfWidth is [var only] ? [.. stamps.Select(_ => only)] : halfWidth;
        double[] centers = Flattened(center, stamps.Length, space, "centre", Require.Finite);
        double[] widths = Flattened(halfWidth, stamps.Length, space, "half-width", Require.Positive);
        for (int at = space.Count; at < centers.Length; at++)
        {
            bool wraps = space[at % space.Count].Kind == AxisKind.Angle;
            centers[at] = wraps ? Angles.Nearest(centers[at], centers[at - space.Count]) : centers[at];
        }

        double duration = stamps[^1] - stamps[0];
        double[] phases = [.. stamps.Select(time => (time - stamps[0]) / duration)];
        return new Tube(
            space, CubicSpline.Through(phases, centers), Spline.Monotone(phases, widths), [1], PhaseMap.Even(duration),
            TubeOrigin.Unknown with { History = ["Made from a given centre and half-width."] });
    }

    /// <summary>Gives the centre's derivatives at one time. Before 0 and after the end they are 0. Does not allocate.</summary>
    /// <param name="time">Time since the tube began [s].</param>
    /// <param name="velocity">Receives the velocity of each axis [m/s or rad/s].</param>
    /// <param name="acceleration">Receives the acceleration of each axis, unless it is empty [m/s² or rad/s²].</param>
    /// <exception cref="InputException">A span's length is not the number of axes.</exception>
    public void EvaluateVelocity(double time, Span<double> velocity, Span<double> acceleration = default)
    {
        if (velocity.Length != Axes || (acceleration.Length != Axes && !acceleration.IsEmpty))
        {
            throw new InputException(Text.Inv($"The velocity and any acceleration need {Axes} elements, one for each axis."));
        }

        (double phase, double rate, double change) = Timing.At(time);
        Center.Evaluate(phase, [], velocity, acceleration);
        for (int axis = 0; axis < Axes; axis++)
        {
            if (!acceleration.IsEmpty)
            {
                acceleration[axis] = acceleration[axis] * rate * rate + velocity[axis] * change;
            }

            velocity[axis] *= rate;
        }
    }

    /// <summary>Its duration and its axes.</summary>
    public override string ToString() => $"Tube of {Text.Brief(Duration)} s in {Space}";

    private static double[] Flattened(
        IReadOnlyList<double[]> rows, int count, Space space, string what, Func<double, string, double> check)
    {
        if (rows.Count != count || rows.Any(row => row.Length != space.Count))
        {
            throw new InputException(
                $"The {what} needs a row for each of the {Text.Count(count, "stamp")}, with {Text.Count(space.Count, "value")}.");
        }

        string[] names = [.. space.Names.Select(name => $"The {what} of '{name}'")];
        return [.. rows.SelectMany(row => row.Select((value, axis) => check(value, names[axis])))];
    }
}
