using SttLfd.Numerics;

namespace SttLfd.Geometry;

/// <summary>One convex part of something that stands still. The parts of one thing share its name.</summary>
internal sealed record SceneObstacle(string Name, Shape Shape)
{
    /// <summary>Compares names, and shapes by their figures.</summary>
    public static IEqualityComparer<SceneObstacle> Alike { get; } = EqualityComparer<SceneObstacle>.Create(
        (one, other) => one!.Figures == other!.Figures && one.Shape.Points.SequenceEqual(other.Shape.Points),
        part => part.Figures.GetHashCode());

    private (string, ShapeKind, Frame, Vec3, double) Figures => (Name, Shape.Kind, Shape.Pose, Shape.HalfExtents, Shape.Rounding);
}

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
    /// All that stands in any of some scenes, with the contacts that any allows. What they share is in it once. Different things
    /// of one name get a number after it, so that a contact with one is not allowed with the other.
    /// </summary>
    internal static Scene Union(IReadOnlyList<Scene> scenes)
    {
        List<(string Name, SceneObstacle[] Parts)> things = [];
        List<AllowedContact> allowed = [];
        foreach (Scene scene in scenes)
        {
            Dictionary<string, string> renamed = [];
            foreach (IGrouping<string, SceneObstacle> thing in scene.Obstacles.GroupBy(part => part.Name))
            {
                string? name = things.Find(known => known.Parts.SequenceEqual(thing, SceneObstacle.Alike)).Name;
                if (name is null)
                {
                    int earlier = things.Count(known => known.Parts[0].Name == thing.Key);
                    name = earlier == 0 ? thing.Key : Text.Inv($"{thing.Key} ({earlier + 1})");
                    things.Add((name, [.. thing]));
                }

                renamed[thing.Key] = name;
            }

            string Renamed(string name) => renamed.GetValueOrDefault(name, name);
            allowed.AddRange(scene.Allowed.Select(contact => new AllowedContact(Renamed(contact.One), Renamed(contact.Other))));
        }

        return new(things.SelectMany(thing => thing.Parts.Select(part => part with { Name = thing.Name })), allowed);
    }

    /// <summary>This scene with more in it.</summary>
    internal Scene With(IEnumerable<SceneObstacle> more) => new([.. Obstacles, .. more], Allowed);
}
