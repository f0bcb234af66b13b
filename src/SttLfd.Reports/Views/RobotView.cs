using System.Text.Json.Nodes;
using SttLfd.Numerics;
using SttLfd.Reports.Plots;
using SttLfd.Robots;

namespace SttLfd.Reports.Views;

/// <summary>A convex solid: all that lies within a radius of the hull of some points.</summary>
/// <param name="Label">Its entry in the legend.</param>
/// <param name="Points">In the frame of its link, or about its track.</param>
/// <param name="Radius">[m].</param>
/// <param name="Ink">Its colour.</param>
internal sealed record Solid(string Label, Vec3[] Points, double Radius, Ink Ink)
{
    /// <summary>The joint in whose frame it is given, counted through all arms; −1 for none.</summary>
    public int Link { get; init; } = -1;

    /// <summary>Where it is at each frame, if it moves by itself.</summary>
    public Vec3[]? Track { get; init; }

    /// <summary>The opacity of an obstacle, and that of a floor or a wall, against which obstacles must stand out.</summary>
    public const double OfObstacle = 0.55, OfPlane = 0.13;

    public double Opacity { get; init; } = 1;

    /// <summary>Whether it is of the surroundings: it is seen through, and need not fit into the picture.</summary>
    public bool IsGlass => Opacity < 1;
}

/// <summary>A line in space, which may be the demonstration of a row in the page's list.</summary>
internal sealed record Curve(string Label, Vec3[] Points, Pen Pen, int? Demonstration = null);

/// <summary>A point with a few words beside it.</summary>
internal sealed record Pin(string Text, Vec3 At, Ink Ink);

/// <summary>
/// What the 3D view shows, in the robot's base frame. <c>view.js</c> draws it, and <see cref="RobotPicture"/> draws a still.
/// </summary>
/// <param name="title">Its heading.</param>
/// <param name="places">The names and the unit of its coordinates.</param>
/// <param name="duration">The length of the motion [s].</param>
internal sealed class RobotView(string title, ToolPlaces places, double duration)
{
    public const string TubeLabel = "tube";

    // The eye looks over the arm's shoulder, so that a drawing on the table reads as it does for the robot [rad].
    private const double ShoulderAngle = 0.55, ShoulderElevation = 0.6, MapElevation = 1.1;

    public string Title => title;

    public ToolPlaces Places => places;

    public double Duration => duration;

    /// <summary>What a reader must know of how things are drawn.</summary>
    public string Caption { get; private set; } = "";

    /// <summary>The arm, if it is shown.</summary>
    public Chain? Chain { get; set; }

    /// <summary>Where it stands; for several arms of its kind, where each does.</summary>
    public Frame[] Bases { get; init; } = [Frame.Identity];

    /// <summary>The joints of one arm after another, at each of <see cref="Plot.FrameTimes"/>.</summary>
    public double[][] Poses { get; set; } = [];

    /// <summary>The tool point at each of those times.</summary>
    public required Vec3[] Tool { get; init; }

    /// <summary>The tube is the hull of each two of these that follow one another. Empty for none.</summary>
    public required TubeSection[] Tube { get; init; }

    public List<Solid> Solids { get; } = [];

    public List<Curve> Curves { get; } = [];

    public List<Pin> Pins { get; } = [];

    /// <summary>The still picture, which is made when it is first asked for.</summary>
    public Plot Picture => field ??= RobotPicture.Of(this);

    /// <summary>The direction of the eye about z [rad]. It is on the side of the arm on which the tool does not start.</summary>
    public double Azimuth
    {
        get
        {
            if (Chain is null || !places.IsOfArm)
            {
                return places.Names.Length == 2 ? -Math.PI / 2 : -Math.PI / 2 + ShoulderAngle;
            }

            if (Bases is [Frame first, .., Frame last])
            {
                Vec3 row = last.Origin - first.Origin;
                return Math.Atan2(row.Y, row.X) - Math.PI / 2 + ShoulderAngle / 2;
            }

            var ahead = new Vec3(Path.Sum(point => point.X), Path.Sum(point => point.Y), 0);
            return Math.Atan2(-ahead.Y, -ahead.X) + Math.CopySign(ShoulderAngle, ahead.Cross(Path[0]).Z);
        }
    }

    public double Elevation => places.Names.Length == 2 ? MapElevation : ShoulderElevation;

    /// <summary>The grid under the motion.</summary>
    public Floor Floor => field ??= Floor.Under(Subject, Chain is null ? Subject.Min(point => point.Z) : 0);

    /// <summary>The points that a close look must hold.</summary>
    private Vec3[] Path => field ??=
    [
        .. Tube.SelectMany(section => new[] { section.Center - section.Reach, section.Center + section.Reach })
            .Concat(Tube.Length == 0 ? Curves.SelectMany(curve => curve.Points) : [])
            .Where(point => point.IsFinite).DefaultIfEmpty(),
    ];

    /// <summary>The points that the whole picture must hold.</summary>
    public Vec3[] Subject => field ??=
    [
        .. Path.Concat(Pins.Select(pin => pin.At)).Concat(Curves.SelectMany(curve => Some(curve.Points)))
            .Concat(Some([.. Enumerable.Range(0, Poses.Length)]).SelectMany(SolidsAt).Where(solid => !solid.IsGlass)
                .SelectMany(solid => solid.Points.Select(point => point + solid.Radius * Vec3.UnitZ)))
            .Where(point => point.IsFinite),
    ];

    /// <summary>Adds a sentence to the caption.</summary>
    public void Note(string sentence) => Caption = $"{Caption} {sentence}".Trim();

    /// <summary>The solids as they stand at a frame.</summary>
    public IEnumerable<Solid> SolidsAt(int frame)
    {
        List<Frame> links = [];
        if (Chain is not null)
        {
            var arm = new ChainKinematics(Chain);
            foreach ((Frame stand, double[] pose) in Bases.Zip(Poses[frame].Chunk(arm.Count)))
            {
                arm.SetPose(pose);
                links.AddRange(arm.JointFrames.ToArray().Select(joint => stand * joint));
            }
        }

        return Solids.Select(solid =>
        {
            Frame place = solid.Link >= 0 ? links[solid.Link] : Frame.At(solid.Track?[frame] ?? default);
            return solid with { Points = Array.ConvertAll(solid.Points, point => place * point) };
        });
    }

    public void Write(PageWriter page) =>
        page.Figure(Picture, " class=\"view\"", $"<script type=\"application/json\">{ToJson(page.Data).ToJsonString()}</script>");

    /// <summary>An even pick, with the first and the last.</summary>
    private static IEnumerable<T> Some<T>(T[] all) =>
        all.Length == 0 ? [] : Enumerable.Range(0, 13).Select(pick => all[pick * (all.Length - 1) / 12]);

    private static JsonArray List<T>(IEnumerable<T> items, Func<T, JsonNode> node) => new([.. items.Select(node)]);

    private JsonObject ToJson(PageData data)
    {
        int Points(IEnumerable<Vec3> points, double levels = PageData.SignalLevels) =>
            data.Add([.. points.SelectMany(point => new[] { point.X, point.Y, point.Z })], levels);
        ChainKinematics? arm = Chain is null ? null : new(Chain);
        (int Index, Frame Item)[] placements = arm is null ? [] : [.. Bases.SelectMany(stand => arm.Placements.ToArray()
            .Select((placement, joint) => (joint, joint == 0 ? stand * placement : placement)))];
        IEnumerable<(string Label, Ink Ink)> legend = Solids
            .Select(solid => (solid.Label, solid.Ink == Ink.Steel ? Ink.Grey : solid.Ink))
            .Concat(Tube.Take(1).Select(_ => (TubeLabel, Ink.Blue))).Concat(Curves.Select(curve => (curve.Label, curve.Pen.Ink)));
        return new JsonObject
        {
            ["title"] = title,
            ["unit"] = places.Unit,
            ["duration"] = duration,
            ["azimuth"] = Azimuth,
            ["elevation"] = Elevation,
            ["above"] = places.IsOfArm ? Math.PI : -Math.PI / 2,
            ["whole"] = Points(Hulls.Outermost(Subject)),
            ["path"] = Points(Hulls.Outermost(Path)),
            ["floor"] = new JsonObject
            {
                ["cell"] = Floor.Cell,
                ["height"] = Floor.Height,
                ["x"] = new JsonArray(Floor.X.First, Floor.X.Last),
                ["y"] = new JsonArray(Floor.Y.First, Floor.Y.Last),
                ["names"] = List(places.Names, name => name),
            },
            ["joints"] = List(placements, joint => new JsonObject
            {
                ["placement"] = Points(
                    [joint.Item.Axes.X, joint.Item.Axes.Y, joint.Item.Axes.Z, joint.Item.Origin], PageData.ClockLevels),
                ["first"] = joint.Index == 0,
                ["slides"] = arm!.Slides(joint.Index),
            }),
            ["poses"] = data.Add([.. Poses.SelectMany(pose => pose)]),
            ["tool"] = Points(Tool),
            ["tube"] = List(Tube, section => Points([section.Center, .. section.Edges])),
            ["solids"] = List(Solids, solid => new JsonObject
            {
                ["label"] = solid.Label,
                ["points"] = Points(solid.Points),
                ["radius"] = solid.Radius,
                ["ink"] = Palette.Name(solid.Ink),
                ["link"] = solid.Link,
                ["track"] = solid.Track is null ? null : Points(solid.Track),
                ["opacity"] = solid.Opacity,
            }),
            ["curves"] = List(Curves, curve => new JsonObject
            {
                ["label"] = curve.Label,
                ["points"] = Points(curve.Points, curve.Demonstration is null ? PageData.SignalLevels : PageData.PreviewLevels),
                ["ink"] = Palette.Name(curve.Pen.Ink),
                ["width"] = curve.Pen.Width,
                ["opacity"] = curve.Pen.Opacity,
                ["dashed"] = curve.Pen.Dash != Dash.Solid,
                ["demo"] = curve.Demonstration is { } row ? Text.Inv($"{row}") : null,
            }),
            ["pins"] = List(Pins.Where(pin => pin.At.IsFinite), pin => new JsonObject
            {
                ["text"] = pin.Text,
                ["at"] = new JsonArray(pin.At.X, pin.At.Y, pin.At.Z),
                ["ink"] = Palette.Name(pin.Ink),
            }),
            ["legend"] = List(
                legend.DistinctBy(entry => entry.Label), entry => new JsonArray(entry.Label, Palette.Name(entry.Ink))),
        };
    }
}
