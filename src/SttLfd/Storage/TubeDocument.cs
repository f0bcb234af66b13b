using System.Text.Json.Serialization;
using SttLfd.Demonstrations;
using SttLfd.Numerics;
using SttLfd.Tubes;

namespace SttLfd.Storage;

internal sealed record TubeDocument(
    [property: JsonPropertyName("tube")] StoredTube Tube) : StoredHeader;

/// <summary>A tube as it is stored. Curves keep their Hermite data, so they read back bit for bit.</summary>
internal sealed record StoredTube(
    [property: JsonPropertyName("axes")] StoredAxis[] Axes,
    [property: JsonPropertyName("lambda")] double[] Lambda,
    [property: JsonPropertyName("knots")] double[] Knots,
    [property: JsonPropertyName("center")] StoredCurve Center,
    [property: JsonPropertyName("sigma")] StoredCurve Sigma,
    [property: JsonPropertyName("times")] double[] Times,
    [property: JsonPropertyName("phase")] StoredCurve Phase,
    [property: JsonPropertyName("provenance")] StoredOrigin Provenance,
    [property: JsonPropertyName("cycle")] StoredCycle? Cycle = null,
    [property: JsonPropertyName("waits")] StoredWait[]? Waits = null,
    [property: JsonPropertyName("joint_guide")] StoredGuide? JointGuide = null,
    [property: JsonPropertyName("channels")] StoredChannels? Channels = null,
    [property: JsonPropertyName("mean_rotation")] double[]? MeanRotation = null,
    [property: JsonPropertyName("frames")] StoredFrames? Frames = null,
    [property: JsonPropertyName("objects")] StoredObjects? Objects = null,
    [property: JsonPropertyName("recording")] StoredRecording? Recording = null,
    [property: JsonPropertyName("wrench")] StoredWrench? Wrench = null)
{
    public static string[] KnownFeatures { get; } =
        [
            "cycle", "waits", "joint_guide", "angles", "channels", "orientation", "frames", "channel_tolerance", "objects",
            "recording", "wrench",
        ];

    public static IEnumerable<string> FeaturesOf(Tube tube)
    {
        bool[] used =
        [
            tube.Origin.Cycle is not null, !tube.Origin.Waits.IsEmpty, tube.Origin.JointGuide is not null,
            tube.Space.Axes.Any(axis => axis.Kind == AxisKind.Angle), tube.Channels is not null, tube.MeanRotation is not null,
            tube.Origin.Frames != PoseFrames.Unstated, tube.Channels is { Tolerance.IsEmpty: false },
            tube.Objects is not null,
            tube.Origin.Recording is not null,
            tube.Force is not null,
        ];
        return KnownFeatures.Where((_, index) => used[index]);
    }

    public static StoredTube From(Tube tube) => new(
        [.. tube.Space.Axes.Select(axis => new StoredAxis(axis.Name, axis.Unit, StoredNames.Of(axis.Kind)))],
        [.. tube.Lambda],
        tube.Center.Knots.ToArray(),
        StoredCurve.From(tube.Center),
        StoredCurve.From(tube.Sigma),
        tube.Timing.Phase.Knots.ToArray(),
        StoredCurve.From(tube.Timing.Phase),
        StoredOrigin.From(tube.Origin),
        StoredCycle.From(tube.Origin.Cycle),
        StoredWait.From(tube.Origin.Waits),
        tube.Origin.JointGuide is { } guide ? new(guide.Knots.ToArray(), StoredCurve.From(guide)) : null,
        tube.Channels is { } channels ? StoredChannels.From(channels) : null,
        tube.MeanRotation is { } mean ? [mean.W, mean.X, mean.Y, mean.Z] : null,
        tube.Origin.Frames == PoseFrames.Unstated ? null : new(tube.Origin.Frames.Parent, tube.Origin.Frames.Tool),
        tube.Objects is { } objects ? StoredObjects.From(objects) : null,
        tube.Origin.Recording is { } recording ? StoredRecording.From(recording) : null,
        tube.Force is { } force ? StoredWrench.From(force) : null);

    public Tube ToTube() => new(
        new Space(StoredFile.Whole(Axes, "axes")
            .Select(axis => new Axis(axis.Name, axis.Unit, StoredNames.Parse<AxisKind>(axis.Kind, "An axis's kind")))),
        Center.ToSpline(Knots, "center"),
        Sigma.ToSpline(Knots, "sigma"),
        Lambda,
        new PhaseMap(Phase.ToSpline(Times, "phase")),
        Provenance.ToOrigin(Axes.Length) with
        {
            Cycle = Cycle?.ToCycle(),
            Waits = StoredWait.ToMarks(Waits),
            JointGuide = JointGuide?.Curve.ToSpline(JointGuide.Knots, "joint_guide"),
            Frames = new PoseFrames(Frames?.Parent, Frames?.Tool),
            Objects = Objects?.ToObjects(),
            Recording = Recording?.ToFacts(),
            Force = Wrench?.ToForce(),
        },
        Channels?.ToChannels(),
        MeanRotation switch
        {
            null => null,
            [double w, double x, double y, double z] => new Rotation(w, x, y, z),
            _ => throw new InputException("'mean_rotation' must hold four numbers: w, x, y, z."),
        });
}

internal sealed record StoredAxis(
    [property: JsonPropertyName("name")] string Name,
    [property: JsonPropertyName("unit")] string Unit,
    [property: JsonPropertyName("kind")] string Kind);

internal sealed record StoredGuide(
    [property: JsonPropertyName("knots")] double[] Knots,
    [property: JsonPropertyName("curve")] StoredCurve Curve);

internal sealed record StoredFrames(
    [property: JsonPropertyName("parent")] string? Parent = null,
    [property: JsonPropertyName("tool")] string? Tool = null);

internal sealed record StoredChannels(
    [property: JsonPropertyName("names")] string[] Names,
    [property: JsonPropertyName("knots")] double[] Knots,
    [property: JsonPropertyName("curve")] StoredCurve Curve,
    [property: JsonPropertyName("tolerance")] double[]? Tolerance = null)
{
    public static StoredChannels From(TubeChannels channels) => new(
        [.. channels.Names], channels.Values.Knots.ToArray(), StoredCurve.From(channels.Values),
        channels.Tolerance.IsEmpty ? null : [.. channels.Tolerance]);

    public TubeChannels ToChannels() =>
        new([.. StoredFile.Whole(Names, "names")], Curve.ToSpline(Knots, "channels")) { Tolerance = [.. Tolerance ?? []] };
}

internal sealed record StoredCurve(
    [property: JsonPropertyName("values")] double[] Values,
    [property: JsonPropertyName("slopes")] double[] Slopes,
    [property: JsonPropertyName("curvatures")] double[]? Curvatures = null)
{
    public static StoredCurve From(Spline spline) =>
        new(spline.Values.ToArray(), spline.Slopes.ToArray(), spline.Curvatures.IsEmpty ? null : spline.Curvatures.ToArray());

    public Spline ToSpline(double[] knots, string key)
    {
        try
        {
            return new Spline(knots, Values, Slopes, Curvatures);
        }
        catch (InputException error)
        {
            throw new InputException($"In '{key}': {error.Message}", error);
        }
    }
}

internal sealed record StoredSketch(
    [property: JsonPropertyName("name")] string Name,
    [property: JsonPropertyName("duration")] double Duration,
    [property: JsonPropertyName("raw")] float[] Raw,
    [property: JsonPropertyName("aligned")] float[] Aligned);

internal sealed record StoredOrigin(
    [property: JsonPropertyName("history")] string[] History,
    [property: JsonPropertyName("generated")] bool Generated,
    [property: JsonPropertyName("sensor_noise")] double[] SensorNoise,
    [property: JsonPropertyName("demonstrations")] StoredSketch[] Demonstrations,
    [property: JsonPropertyName("coordinated")] bool? Coordinated = null,
    [property: JsonPropertyName("avoids_obstacles")] bool? AvoidsObstacles = null,
    [property: JsonPropertyName("avoids_scene")] bool? AvoidsScene = null,
    [property: JsonPropertyName("findings")] StoredFindings? Findings = null)
{
    // Files of stt 0.1.0 have neither key, and hold these two facts only as lines of their history.
    private static readonly string[] OldCoordinated = ["Timed to keep clear of other tubes."];
    private static readonly string[] OldAvoidsObstacles = ["Shifted to miss an obstacle.", "Narrowed to miss an obstacle."];

    public static StoredOrigin From(TubeOrigin origin) => new(
        [.. origin.History], origin.Generated, [.. origin.SensorNoise],
        [.. origin.Demonstrations.Select(
            sketch => new StoredSketch(sketch.Name, sketch.Duration, [.. sketch.Raw], [.. sketch.Aligned]))],
        origin.Coordinated ? true : null, origin.AvoidsObstacles ? true : null, origin.AvoidsScene ? true : null,
        origin.Findings is { } findings ? StoredFindings.From(findings) : null);

    public TubeOrigin ToOrigin(int axes)
    {
        bool Fits(float[] points) => points.Length >= 2 * axes && points.Length % axes == 0 && points.All(float.IsFinite);
        if (StoredFile.Whole(Demonstrations, "demonstrations").Any(sketch => !Fits(sketch.Raw) || !Fits(sketch.Aligned))
            || (SensorNoise.Length != 0 && SensorNoise.Length != axes))
        {
            throw new InputException("'provenance' does not hold one finite value for each axis of the tube.");
        }

        return new TubeOrigin(
            [.. StoredFile.Whole(History, "history")], Generated,
            [.. Demonstrations.Select(sketch => new DemonstrationPreview(
                sketch.Name, Require.Positive(sketch.Duration, "A demonstration's duration"), [.. sketch.Raw],
                [.. sketch.Aligned]))],
            [.. SensorNoise.Select(noise => Require.NotNegative(noise, "'sensor_noise'"))])
        {
            Coordinated = Coordinated ?? History.Intersect(OldCoordinated).Any(),
            AvoidsObstacles = AvoidsObstacles ?? History.Intersect(OldAvoidsObstacles).Any(),
            AvoidsScene = AvoidsScene ?? false,
            Findings = Findings?.ToFindings(axes),
        };
    }
}
