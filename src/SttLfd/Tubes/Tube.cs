using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using SttLfd.Demonstrations;
using SttLfd.Numerics;

namespace SttLfd.Tubes;

/// <summary>
/// A spatiotemporal tube: at each time, the box μ ± λσ in which a motion counts as the task. Immutable.
/// The centre μ is C² and the width C¹. Before 0 and after <see cref="Duration"/> the tube rests at that end.
/// </summary>
public sealed partial class Tube
{
    /// <param name="space">The axes.</param>
    /// <param name="center">μ by phase, 0 to 1: quintic.</param>
    /// <param name="sigma">σ by phase: cubic or quintic, positive, on the centre's knots.</param>
    /// <param name="lambda">λ: one value, or one for each axis.</param>
    /// <param name="timing">Phase by time.</param>
    /// <param name="origin">Where it came from.</param>
    /// <param name="channels">Signals that are replayed but not controlled.</param>
    /// <param name="meanRotation">R₀, where the space has rotation axes r: the orientation is R₀ Exp(r).</param>
    /// <param name="isWidthChecked">Whether σ is that of another tube, and so known to be positive.</param>
    internal Tube(
        Space space, Spline center, Spline sigma, IReadOnlyList<double> lambda, PhaseMap timing,
        TubeOrigin? origin = null, TubeChannels? channels = null, Rotation? meanRotation = null, bool isWidthChecked = false)
    {
        if (center.Axes != space.Count || sigma.Axes != space.Count || center.Order != 6)
        {
            throw new InputException(
                $"A tube needs a C² centre and a width for each of its {Text.Count(space.Count, "axis", "axes")}.");
        }

        if (center.Knots[0] != 0 || center.Knots[^1] != 1 || !center.Knots.SequenceEqual(sigma.Knots))
        {
            throw new InputException("A tube's centre and width must share their knots, which run from phase 0 to 1.");
        }

        for (int axis = 0; axis < space.Count && !isWidthChecked; axis++)
        {
            if (sigma.FirstSegmentNotAbove(axis, 0, 0) is >= 0 and int segment)
            {
                throw new InputException(
                    $"The tube's width on '{space[axis].Name}' is not positive "
                    + $"after {Text.Brief(timing.TimeOf(sigma.Knots[segment]))} s.");
            }
        }

        int turns = meanRotation is null ? 0 : 3;
        if (space.CountOf(AxisKind.Rotation) != turns || space.Axes.TakeLast(turns).Any(axis => axis.Kind != AxisKind.Rotation)
            || (meanRotation is { } rotation && !(Math.Abs(rotation.Norm - 1) < 1e-9)))
        {
            throw new InputException(
                "A tube with an orientation needs three rotation axes, after all its others, "
                + "and a mean rotation of unit length.");
        }

        if (channels is not null)
        {
            CheckChannels(channels, space);
        }

        origin?.Objects?.Check();
        Lambda = Require.PerAxis(lambda, space.Count, $"λ ({Param.Lambda})", Require.Positive);
        if (Lambda.Any(scale => scale is < 1e-9 or > 1e9) || !IsModerate(center) || !IsModerate(sigma)
            || !IsModerate(timing.Phase))
        {
            throw new InputException(
                "The tube's λ, centre, width or clock holds a number too large or too small to compute with.");
        }

        Space = space;
        Center = center;
        Sigma = sigma;
        Timing = timing;
        Origin = origin ?? TubeOrigin.Unknown;
        Channels = channels;
        MeanRotation = meanRotation;
    }

    /// <summary>The tube's axes.</summary>
    public Space Space { get; }

    /// <summary>How long the motion takes [s].</summary>
    public double Duration => Timing.Duration;

    /// <summary>The half-width of each axis in standard deviations, λ.</summary>
    public ImmutableArray<double> Lambda { get; }

    /// <summary>The names of the channels: signals that are replayed but not controlled, such as a gripper's.</summary>
    public ImmutableArray<string> ChannelNames => Channels?.Names ?? [];

    /// <summary>The names of the objects that the motion follows.</summary>
    public ImmutableArray<string> ObjectNames => [.. (Objects?.Objects ?? []).Select(one => one.Name)];

    internal TubeObjects? Objects => Origin.Objects;

    internal int Axes => Space.Count;

    internal Spline Center { get; }

    internal Spline Sigma { get; }

    internal PhaseMap Timing { get; }

    internal TubeOrigin Origin { get; }

    internal TubeChannels? Channels { get; }

    internal Rotation? MeanRotation { get; }

    internal ForceTube? Force => Origin.Force;

    private Rotation RequiredMean => MeanRotation
        ?? throw new InputException("This tube holds no orientation. Learn it from recordings with a quaternion.");

    /// <summary>How an axis or a channel was converted from its recordings; a scale of 1 if it was not.</summary>
    public RecordedUnit RecordedUnitOf(string name)
    {
        ArgumentNullException.ThrowIfNull(name);
        return Origin.Recording?.Units.FirstOrDefault(unit => unit.Name == name) ?? new RecordedUnit(name);
    }

    /// <summary>Gives the tube at one time. Does not allocate.</summary>
    /// <param name="time">Time since the tube began [s].</param>
    /// <param name="center">Receives μ for each axis [m or rad].</param>
    /// <param name="halfWidth">Receives λσ for each axis [m or rad].</param>
    /// <exception cref="InputException">A span's length is not the number of axes.</exception>
    public void Evaluate(double time, Span<double> center, Span<double> halfWidth)
    {
        if (center.Length != Axes || halfWidth.Length != Axes)
        {
            throw new InputException(Text.Inv(
                $"The centre and half-width need {Axes} elements each, not {center.Length} and {halfWidth.Length}."));
        }

        double phase = Timing.At(time).Phase;
        Center.Evaluate(phase, center);
        Sigma.Evaluate(phase, halfWidth);
        for (int axis = 0; axis < Axes; axis++)
        {
            halfWidth[axis] *= Lambda[axis];
        }
    }

    /// <summary>Gives the value of each of <see cref="ChannelNames"/> at one time [s]. Does not allocate.</summary>
    /// <exception cref="InputException">The span's length is not the number of channels.</exception>
    public void EvaluateChannels(double time, Span<double> values)
    {
        if (values.Length != ChannelNames.Length)
        {
            throw new InputException(
                Text.Inv($"The values need {ChannelNames.Length} elements, one for each channel, not {values.Length}."));
        }

        Channels?.Values.Evaluate(Timing.At(time).Phase, values);
    }

    /// <summary>
    /// The values of a pose tube's last three axes [rad] for an orientation, given as a quaternion of either sign. They are NaN
    /// if it is zero or not finite. Does not allocate.
    /// </summary>
    /// <exception cref="InputException">The tube holds no orientation.</exception>
    public (double X, double Y, double Z) ToRotationAxes(double w, double x, double y, double z)
    {
        Vec3 turn = (RequiredMean.Inverse * new Rotation(w, x, y, z).Normalized()).Log();
        return (turn.X, turn.Y, turn.Z);
    }

    /// <summary>
    /// The orientation for values of a pose tube's last three axes [rad], as a unit quaternion. Does not allocate.
    /// </summary>
    /// <exception cref="InputException">The tube holds no orientation.</exception>
    public (double W, double X, double Y, double Z) ToQuaternion(double rx, double ry, double rz)
    {
        Rotation q = RequiredMean * Rotation.Exp(new Vec3(rx, ry, rz));
        return (q.W, q.X, q.Y, q.Z);
    }

    /// <summary>
    /// The same tube with another λ: one value, or one for each axis. Every half-width scales with it. So a smaller λ can go
    /// below the minimum width that the tube was learned with, and a larger one can reach into an obstacle or another robot's
    /// tube that it was steered clear of: choose λ first, and steer afterwards.
    /// </summary>
    public Tube WithLambda(params IReadOnlyList<double> lambda)
    {
        lambda = Require.List(lambda);
        static string Listed(IReadOnlyList<double> values) =>
            string.Join(", ", (values.Distinct().Count() == 1 ? values.Take(1) : values).Select(Text.Brief));
        string history = $"λ was changed from {Listed(Lambda)} to {Listed(lambda)}, which scales every half-width, "
            + "whatever least width or clearance was set before.";
        return new(
            Space, Center, Sigma, lambda, Timing, Origin with { History = Origin.History.Add(history) }, Channels, MeanRotation);
    }

    /// <summary>Gives the tube at one time with two derivatives, by the chain rule through the timing.</summary>
    internal void Evaluate(double time, TubePoint point)
    {
        (double phase, double rate, double acceleration) = Timing.At(time, ref point.ClockSegment);
        if (Center.HasLanes)
        {
            EvaluateLanes(phase, rate, acceleration, point);
            return;
        }

        Center.Evaluate(phase, point.Center, point.Velocity, point.Acceleration);
        Sigma.Evaluate(phase, point.HalfWidth, point.HalfWidthRate, point.HalfWidthAcceleration);
        for (int axis = 0; axis < Axes; axis++)
        {
            point.Acceleration[axis] = point.Acceleration[axis] * rate * rate + point.Velocity[axis] * acceleration;
            point.Velocity[axis] *= rate;
            point.HalfWidthAcceleration[axis] =
                Lambda[axis] * (point.HalfWidthAcceleration[axis] * rate * rate + point.HalfWidthRate[axis] * acceleration);
            point.HalfWidthRate[axis] *= Lambda[axis] * rate;
            point.HalfWidth[axis] *= Lambda[axis];
        }
    }

    /// <summary>A fresh <see cref="TubePoint"/> at one time.</summary>
    internal TubePoint At(double time)
    {
        var point = new TubePoint(Axes);
        Evaluate(time, point);
        return point;
    }

    /// <summary>A changed tube, with a sentence for its history.</summary>
    internal Tube With(string history, Spline? center = null, Spline? sigma = null, PhaseMap? timing = null) => new(
        Space, center ?? Center, sigma ?? Sigma, Lambda, timing ?? Timing,
        Origin with { History = Origin.History.Add(history) }, Channels, MeanRotation, isWidthChecked: sigma is null);

    internal Tube WithOrigin(TubeOrigin origin) =>
        new(Space, Center, Sigma, Lambda, Timing, origin, Channels, MeanRotation, isWidthChecked: true);

    /// <summary>The same for several axes at once. The last vector is moved back until it fits.</summary>
    private void EvaluateLanes(double phase, double rate, double acceleration, TubePoint point)
    {
        Spline center = Center, sigma = Sigma;
        int segment = center.SegmentAt(phase, ref point.CurveSegment), axes = center.Axes;

        // All of a point's arrays are equally long.
        ArgumentOutOfRangeException.ThrowIfLessThan(point.Center.Length, axes);
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        static void Store(Vector<double> lanes, double[] into, int first) =>
            lanes.StoreUnsafe(ref MemoryMarshal.GetArrayDataReference(into), (nuint)first);

        Vector<double> offset = new(phase - center.Knots[segment]), pace = new(rate), gain = new(acceleration);
        for (int next = 0; next < axes; next += Vector<double>.Count)
        {
            int first = Math.Min(next, axes - Vector<double>.Count);
            center.LanesAt(segment, first, offset, out Vector<double> value, out Vector<double> slope, out Vector<double> bend);
            Store(value, point.Center, first);
            Store(slope * pace, point.Velocity, first);
            Store(bend * pace * pace + slope * gain, point.Acceleration, first);

            var lambda = new Vector<double>(Lambda.AsSpan()[first..]);
            sigma.LanesAt(segment, first, offset, out value, out slope, out bend);
            Store(value * lambda, point.HalfWidth, first);
            Store(slope * (lambda * pace), point.HalfWidthRate, first);
            Store(lambda * (bend * pace * pace + slope * gain), point.HalfWidthAcceleration, first);
        }
    }

    private static void CheckChannels(TubeChannels channels, Space space)
    {
        if (channels.Names.Length != channels.Values.Axes || channels.Values.Knots is not [0, .., 1]
            || !IsModerate(channels.Values))
        {
            throw new InputException("A tube needs a curve of moderate values for each channel's name, from phase 0 to 1.");
        }

        if (!channels.Tolerance.IsEmpty)
        {
            Require.PerAxis(channels.Tolerance, channels.Names.Length, "The channels' tolerance", Require.NotNegative);
        }

        var seen = new HashSet<string>(space.Names, StringComparer.Ordinal);
        if (channels.Names.FirstOrDefault(name => name.Length == 0 || !seen.Add(name)) is { } taken)
        {
            throw new InputException($"Every channel and axis needs a name of its own, but '{taken}' is empty or is used twice.");
        }
    }

    /// <summary>
    /// Whether the curve and its derivatives are so far from overflow that no product of them in a control step comes near it.
    /// </summary>
    private static bool IsModerate(Spline curve) => curve.LargestPower < 1e60;
}

/// <summary>Signals that are replayed on a tube's clock: one axis of <paramref name="Values"/> for each name, by phase.</summary>
internal sealed record TubeChannels(ImmutableArray<string> Names, Spline Values)
{
    /// <summary>How far a channel that its recordings disagree on may be from its value, and 0 for any other; or empty.</summary>
    public ImmutableArray<double> Tolerance { get; init; } = [];
}
