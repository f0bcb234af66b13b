using SttLfd.Demonstrations;

namespace SttLfd.Tubes;

/// <summary>A tool and a base take a tube's axes by order. This refuses the axes whose names say that they are others.</summary>
internal static class PoseAxes
{
    /// <summary>For a space that begins with a tool's x, y and z.</summary>
    public static void RequireTool(Space space)
    {
        PoseRole[] wanted = [PoseRole.X, PoseRole.Y, PoseRole.Z];
        if (!Fits(space, wanted))
        {
            throw new InputException(
                $"A tool's position is x, y and z, in that order, but the tube's axes are {string.Join(", ", space.Names)}. "
                + $"Learn it again with {Naming(Columns(space, wanted), "those three")}"
                + (space.Count > 3 ? ", followed by those of the orientation." : ".") + Renaming(space, "x", "y", "z"));
        }
    }

    /// <summary>For a space of two or three axes.</summary>
    public static void RequireBase(Space space, ICollection<string>? warnings)
    {
        PoseRole[] wanted = [PoseRole.X, PoseRole.Y, PoseRole.Heading];
        if (!Fits(space, wanted[..space.Count]) || space.Axes is [_, _, { Unit: "m" }])
        {
            throw new InputException(
                "A base's axes are x, y and perhaps a heading, in that order, but the tube's are "
                + $"{string.Join(", ", space.Names)}. Learn it again with "
                + $"{Naming(Columns(space, wanted) ?? Columns(space, wanted[..2]), "its x and y")}."
                + Renaming(space, "x", "y", "heading"));
        }

        if (space.Count == 3 && space.RoleOf(2) == PoseRole.Unknown)
        {
            warnings?.Add($"The tube's third axis, '{space[2].Name}', is taken for the base's heading in radians. "
                + $"If it is something else, learn with {Param.Columns.Is($"{space[0].Name},{space[1].Name}")}.");
        }
    }

    private static string Renaming(Space space, params string[] names) =>
        " If the order is right and only the names are of another frame, rename them: "
        + Param.Columns.Is(
            string.Join(',', names.Zip(space.Names, (name, old) => $"{name}={old}")) + (space.Count > 3 ? ",..." : ""))
        + (space.Count > 3 ? "" : ".");

    private static bool Fits(Space space, PoseRole[] wanted) =>
        wanted.Index().All(place => space.RoleOf(place.Index) is var role && (role == place.Item || role == PoseRole.Unknown));

    /// <summary>The names of the axes with these roles; null if one is missing.</summary>
    private static string Naming(string? columns, string what) =>
        columns is null ? $"{Param.Columns} naming {what}" : Param.Columns.Is(columns);

    private static string? Columns(Space space, PoseRole[] wanted)
    {
        PoseRole[] roles = [.. Enumerable.Range(0, space.Count).Select(space.RoleOf)];
        int[] axes = Array.ConvertAll(wanted, role => Array.IndexOf(roles, role));
        return axes.Contains(-1) ? null : string.Join(',', axes.Select(axis => space[axis].Name));
    }
}
