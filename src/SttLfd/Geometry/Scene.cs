namespace SttLfd.Geometry;

/// <summary>One convex part of something that stands still. The parts of one thing share its name.</summary>
internal sealed record SceneObstacle(string Name, Shape Shape);

/// <summary>Two things that may touch: a link and an obstacle, or two links, in either order.</summary>
internal sealed record AllowedContact(string One, string Other)
{
    /// <summary>The name that stands for every link with "finger" in its own.</summary>
    public const string Fingers = "fingers";

    public static bool Names(string given, string name) =>
        given == name || (given == Fingers && name.Contains("finger", StringComparison.OrdinalIgnoreCase));
}

/// <summary>
/// What stands round a robot and must not be touched, in an arm's base frame or a mobile base's map. Immutable.
/// </summary>
public sealed class Scene
{
    /// <summary>The maximum number of convex shapes in a scene, or on a robot.</summary>
    internal const int MostShapes = 2000;

    internal Scene(IEnumerable<SceneObstacle> obstacles, IEnumerable<AllowedContact>? allowed = null)
    {
        Obstacles = [.. obstacles];
        Allowed = [.. (allowed ?? []).Distinct()];
        RequireCount(Obstacles.Length, "shapes");
        RequireCount(Allowed.Length, "allowed contacts");
    }

    internal ImmutableArray<SceneObstacle> Obstacles { get; }

    internal ImmutableArray<AllowedContact> Allowed { get; }

    internal static void RequireCount(int count, string what)
    {
        if (count > MostShapes)
        {
            throw new InputException(Text.Inv(
                $"There are more than {MostShapes:N0} {what}, which is the limit. Keep those near the robot, or merge some."));
        }
    }

    /// <summary>
    /// All that stands in any of some scenes, with the contacts that any allows. What they share is in it once.
    /// </summary>
    internal static Scene Union(IReadOnlyList<Scene> scenes) => new(
        scenes.SelectMany(scene => scene.Obstacles).DistinctBy(part => (part.Name, part.Shape.Kind, part.Shape.Pose,
            part.Shape.HalfExtents, part.Shape.Rounding, string.Join(' ', part.Shape.Points))),
        scenes.SelectMany(scene => scene.Allowed));

    /// <summary>This scene with more in it.</summary>
    internal Scene With(IEnumerable<SceneObstacle> more) => new([.. Obstacles, .. more], Allowed);
}
