using SttLfd.Alignment;
using SttLfd.Demonstrations;
using SttLfd.Numerics;
using SttLfd.Tubes;

namespace SttLfd.Learning;

/// <summary>
/// Learns a tube for the wrench beside that for the motion. During alignment the wrench's components are channels.
/// </summary>
internal static class ForceLearner
{
    // The half-width is this many standard deviations, and at least a tenth of the centre and these [N, N·m].
    private const double Deviations = 3, LeastForceWidth = 1, LeastTorqueWidth = 0.1;

    // The motion's least half-width unless the user sets one: along x, y or z [m], and of any other axis [rad]. A surface or a
    // hole holds all demonstrations to one path, and an arm that touches it gives by far more than they differ.
    private const double LeastPlaceWidth = 0.005, LeastOtherWidth = 0.01;

    // The standard deviation of the smoothing [s].
    private const double Smoothing = 0.02;

    /// <summary>The demonstrations with the wrench's columns out of the motion.</summary>
    public static IReadOnlyList<Demonstration> Split(IReadOnlyList<Demonstration> demonstrations, LearnOptions options)
    {
        if (options.Wrench.IsDefaultOrEmpty)
        {
            return options.WrenchIs == WrenchConvention.None ? demonstrations
                : throw new InputException(
                    $"{Param.WrenchIs} says how a wrench was recorded. Name its columns with {Param.Wrench}.");
        }

        if (!options.Objects.IsDefaultOrEmpty)
        {
            throw new InputException(
                $"A taught force ({Param.Wrench}) would not turn with an object ({Param.Object}). Leave one of them out.");
        }

        if (options.Wrench.Length is not (3 or 6) || options.Wrench.Distinct().Count() != options.Wrench.Length)
        {
            throw new InputException(
                $"{Param.Wrench} takes the 3 columns of a force, or the 6 of a force and a torque, but these are: "
                + $"{string.Join(", ", options.Wrench)}.");
        }

        return [.. demonstrations.Select(one => one.WithChannels(options.Wrench.Except(one.ChannelNames)))];
    }

    /// <summary>The minimum half-widths of the motion where none are asked for.</summary>
    public static ImmutableArray<double> LeastWidths(Space space, LearnOptions options) => options.Wrench.IsDefaultOrEmpty ? [0]
        : [.. space.Axes.Select((_, axis) =>
            space.RoleOf(axis) is PoseRole.X or PoseRole.Y or PoseRole.Z ? LeastPlaceWidth : LeastOtherWidth)];

    /// <summary>The tube with the wrench as its force, and no longer among its channels.</summary>
    public static Tube Attach(Tube tube, Demonstration[] demonstrations, AlignedSet set, LearnOptions options)
    {
        if (options.Wrench.IsDefaultOrEmpty)
        {
            return tube;
        }

        int[] channels = [.. options.Wrench.Select(name => demonstrations[0].ChannelNames.IndexOf(name))];
        double[][][] shown = [.. demonstrations.Zip(set.Values, (one, aligned) => RecordedWrench.Exerted(
            [.. channels.Select(channel => aligned[set.Axes + channel])],
            RecordedWrench.OffsetOf(
                one.Name, [.. channels.Select(channel => one.Channel(channel).ToArray())], one.Times.ToArray(), options.WrenchIs),
            options.WrenchIs, tube,
            at => new Vec3(aligned[set.Axes - 3][at], aligned[set.Axes - 2][at], aligned[set.Axes - 1][at])))];
        TubeOrigin origin = tube.Origin with { Force = Fit(shown, set.Duration, options) };
        tube = new Tube(
            tube.Space, tube.Center, tube.Sigma, tube.Lambda, tube.Timing, origin, Without(tube.Channels!, options.Wrench),
            tube.MeanRotation);

        // A force of the wrong sign is refused as soon as the tool's path is known.
        _ = ContactPlan.For(tube);
        return tube;
    }

    private static ForceTube Fit(double[][][] shown, double duration, LearnOptions options)
    {
        int components = options.Wrench.Length, points = shown[0][0].Length;
        var blur = new GaussianFilter(Math.Max(Smoothing * points / duration, 1));
        double[] center = new double[points * components], halfWidth = new double[center.Length];
        for (int part = 0; part < components; part++)
        {
            double[][] series = [.. shown.Select(one => blur.Apply(one[part]))];
            double[] median = blur.Apply(
                [.. Enumerable.Range(0, points).Select(at => UniformSeries.Median(Array.ConvertAll(series, one => one[at])))]);
            double[] variance = blur.Apply([.. median.Select((middle, at) =>
                series.Sum(one => Math.Pow(one[at] - middle, 2)) / Math.Max(series.Length - 1, 1))]);
            for (int at = 0; at < points; at++)
            {
                double least = Math.Max(part < 3 ? LeastForceWidth : LeastTorqueWidth, Math.Abs(median[at]) / 10);
                center[at * components + part] = median[at];
                halfWidth[at * components + part] = Math.Max(Deviations * Math.Sqrt(Math.Max(variance[at], 0)), least);
            }
        }

        return new ForceTube(options.Wrench, options.WrenchIs, [.. center], [.. halfWidth]).Validated();
    }

    private static TubeChannels? Without(TubeChannels channels, ImmutableArray<string> names)
    {
        T[] Kept<T>(ReadOnlySpan<T> rows) =>
            [.. rows.ToArray().Where((_, at) => !names.Contains(channels.Names[at % channels.Names.Length]))];
        Spline curve = channels.Values;
        return channels.Names.Length == names.Length ? null : channels with
        {
            Names = [.. Kept(channels.Names.AsSpan())],
            Values = new Spline(curve.Knots.ToArray(), Kept(curve.Values), Kept(curve.Slopes)),
            Tolerance = [.. Kept(channels.Tolerance.AsSpan())],
        };
    }
}
