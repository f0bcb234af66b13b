using System.Text.Json.Serialization;
using SttLfd.Geometry;
using SttLfd.Numerics;

namespace SttLfd.Storage;

/// <summary>A <see cref="Shape"/> as it is stored. A hull has points, as x, y, z in turn, and the other kinds a pose.</summary>
internal sealed record StoredShape(
    [property: JsonPropertyName("kind")] string Kind,
    [property: JsonPropertyName("rounding")] double Rounding,
    [property: JsonPropertyName("pose")] double[]? Pose = null,
    [property: JsonPropertyName("half_extents")] double[]? HalfExtents = null,
    [property: JsonPropertyName("points")] double[]? Points = null,
    [property: JsonPropertyName("pieces")] StoredShape[]? Pieces = null)
{
    private const int MostPieces = 64;

    public static StoredShape From(Shape shape) => shape.Kind == ShapeKind.Hull
        ? new(
            StoredNames.Of(shape.Kind), shape.Rounding, Points: [.. shape.Points.SelectMany(Geometry.Store)],
            Pieces: shape.Pieces.IsEmpty ? null : [.. shape.Pieces.Select(From)])
        : new(StoredNames.Of(shape.Kind), shape.Rounding, Geometry.Store(shape.Pose), Geometry.Store(shape.HalfExtents));

    /// <summary>A shape of a robot, which cannot be a plane.</summary>
    public Shape ToSolid() => ToShape() is { Kind: not ShapeKind.Plane } solid
        ? solid : throw new InputException("A part of the robot is a plane, which only a scene can hold.");

    public Shape ToShape()
    {
        ShapeKind kind = StoredNames.Parse<ShapeKind>(Kind, "A shape's kind");
        if (kind == ShapeKind.Hull)
        {
            return Points?.Length <= 3 * EnclosingHull.MostPoints && (Pieces?.Length ?? 0) <= MostPieces
                ? Shape.Hull(
                    Points.Chunk(3).Select(Geometry.Vector), Rounding,
                    StoredFile.Whole(Pieces ?? [], "pieces").Select(piece => piece.ToSolid()))
                : throw new InputException(
                    Text.Inv($"A hull must have 1 to {EnclosingHull.MostPoints} points, and at most {MostPieces} pieces."));
        }

        Frame pose = Geometry.Frame(Pose ?? []);
        Vec3 half = Geometry.Vector(HalfExtents ?? []);
        return kind switch
        {
            ShapeKind.Box => Shape.Box(pose, half, Rounding),
            ShapeKind.Cylinder => Shape.Cylinder(pose, Math.Max(half.X, half.Y), half.Z, Rounding),
            _ => Shape.Plane(pose, Rounding),
        };
    }
}

/// <summary>An obstacle, or a part of a robot. Only the part of a link has a link.</summary>
internal sealed record StoredPart(
    [property: JsonPropertyName("name")] string Name,
    [property: JsonPropertyName("shape")] StoredShape Shape,
    [property: JsonPropertyName("link")] int? Link = null)
{
    public static StoredPart[] From(IEnumerable<SceneObstacle> parts) =>
        [.. parts.Select(part => new StoredPart(part.Name, StoredShape.From(part.Shape)))];

    public static StoredPart[] Checked(StoredPart[] parts)
    {
        Scene.RequireCount(parts.Length, "shapes");
        return StoredFile.Whole(parts, "shapes");
    }
}

internal sealed record StoredContact(
    [property: JsonPropertyName("one")] string One,
    [property: JsonPropertyName("other")] string Other)
{
    public static StoredContact[] From(IEnumerable<AllowedContact> contacts) =>
        [.. contacts.Select(contact => new StoredContact(contact.One, contact.Other))];

    public static ImmutableArray<AllowedContact> Load(StoredContact[] contacts) =>
        [.. StoredFile.Whole(contacts, "allowed").Select(contact => new AllowedContact(contact.One, contact.Other))];
}

internal sealed record StoredScene(
    [property: JsonPropertyName("obstacles")] StoredPart[] Obstacles,
    [property: JsonPropertyName("allowed")] StoredContact[] Allowed)
{
    public static StoredScene From(Scene scene) => new(StoredPart.From(scene.Obstacles), StoredContact.From(scene.Allowed));

    public Scene ToScene() => new(
        StoredPart.Checked(Obstacles).Select(part => new SceneObstacle(part.Name, part.Shape.ToShape())),
        StoredContact.Load(Allowed));
}

internal sealed record StoredLink(
    [property: JsonPropertyName("name")] string Name,
    [property: JsonPropertyName("link")] int Link);

internal sealed record StoredRestingContact(
    [property: JsonPropertyName("outer")] string Outer,
    [property: JsonPropertyName("inner")] string Inner,
    [property: JsonPropertyName("pose")] double[] Pose)
{
    public static StoredRestingContact From(RestingContact contact) => new(contact.Outer, contact.Inner, [.. contact.Pose]);

    public RestingContact ToContact(int joints) => Pose.Length == joints && Pose.All(double.IsFinite)
        ? new(Outer, Inner, [.. Pose])
        : throw new InputException($"The pose in which '{Outer}' rests on '{Inner}' must have a number for each joint.");
}

internal sealed record StoredArmShapes(
    [property: JsonPropertyName("missing")] string[] Missing,
    [property: JsonPropertyName("at_rest")] string[] AtRest,
    [property: JsonPropertyName("allowed")] StoredContact[] Allowed,
    [property: JsonPropertyName("mount")] double[] Mount,
    [property: JsonPropertyName("links")] StoredPart[] Links,
    [property: JsonPropertyName("shapeless")] StoredLink[]? Shapeless = null,
    [property: JsonPropertyName("resting")] StoredRestingContact[]? Resting = null)
{
    public static StoredArmShapes From(ArmShapes shapes) => new(
        [.. shapes.Missing], [.. shapes.AtRest], StoredContact.From(shapes.Allowed), Geometry.Store(shapes.Mount),
        [.. shapes.Links.Select(part => new StoredPart(part.Name, StoredShape.From(part.Shape), part.Link))],
        [.. shapes.Shapeless.Select(link => new StoredLink(link.Name, link.Link))],
        shapes.Resting.IsEmpty ? null : [.. shapes.Resting.Select(StoredRestingContact.From)]);

    public ArmShapes ToShapes(int joints) => new(
        [.. StoredPart.Checked(Links).Select(part => part.Link is int link && link >= LinkShape.Fixed && link < joints
            ? new LinkShape(part.Name, link, part.Shape.ToSolid())
            : throw new InputException($"The shape '{part.Name}' is on no link of the robot."))])
    {
        Missing = [.. StoredFile.Whole(Missing, "missing")],
        AtRest = [.. StoredFile.Whole(AtRest, "at_rest")],
        Shapeless = [.. StoredFile.Whole(Shapeless ?? [], "shapeless").Select(link => new ShapelessLink(link.Name, link.Link))],
        Allowed = StoredContact.Load(Allowed),
        Resting = [.. StoredFile.Whole(Resting ?? [], "resting").Select(contact => contact.ToContact(joints))],
        Mount = Geometry.Frame(Mount),
    };
}
