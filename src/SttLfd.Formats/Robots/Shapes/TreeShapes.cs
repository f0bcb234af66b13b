using SttLfd.Geometry;
using SttLfd.Numerics;
using SttLfd.Robots;

namespace SttLfd.Formats.Robots;

/// <summary>Gives each collision element of a description to the joint of the arm that carries it.</summary>
internal sealed class TreeShapes
{
    private const int PiecesOfLink = 4;

    // What moves on the last link and stays this near to its joint [m] is taken for a finger, whatever its name.
    private const double FingerLength = 0.15;

    // A link lighter than this [kg] that is not drawn is taken for a mere frame.
    private const double Weightless = 0.01;

    private readonly UrdfTree _tree;
    private readonly List<UrdfJoint> _chain;
    private readonly MeshLibrary _meshes;
    private readonly List<string> _atRest = [];
    private readonly List<ShapelessLink> _shapeless = [];

    private TreeShapes(UrdfTree tree, List<UrdfJoint> chain, MeshLibrary meshes)
    {
        _tree = tree;
        _chain = chain;
        _meshes = meshes;
    }

    /// <summary>Null for a description with no collision element.</summary>
    /// <param name="tree">The description.</param>
    /// <param name="chain">The arm's moving joints.</param>
    /// <param name="mount">The link that carries the first of them, in the base frame.</param>
    /// <param name="meshes">Its meshes.</param>
    public static ArmShapes? Of(UrdfTree tree, List<UrdfJoint> chain, Frame mount, MeshLibrary meshes)
    {
        var shapes = new TreeShapes(tree, chain, meshes);
        ImmutableArray<LinkShape> links = [.. chain.Select(joint => joint.Child).Prepend(tree.Root)
            .SelectMany((link, index) => shapes.Gathered(link, index - 1))];
        ImmutableArray<string> missing = [.. meshes.Missing];
        return links.IsEmpty && missing.IsEmpty ? null : new ArmShapes(missing.IsEmpty ? links : [])
        {
            Missing = missing,
            AtRest = [.. shapes._atRest.Distinct()],
            Shapeless = [.. shapes._shapeless],
            Allowed = tree.Allowed,
            Mount = mount,
        };
    }

    /// <summary>A hull that holds shapes of one rounding at every position of a joint.</summary>
    private static Shape Swept(IEnumerable<Shape> shapes, UrdfJoint joint, Interval range)
    {
        const int Steps = 32;
        Vec3[] corners = [.. shapes.SelectMany(shape => shape.Corners())];
        bool slides = joint.Moving!.Kind == JointKind.Prismatic;
        double length = slides ? 2 * range.Radius : Math.Min(2 * range.Radius, Math.Tau);
        double from = double.IsFinite(range.Low) ? range.Low : 0;
        int steps = slides ? 1 : Steps;

        // Between two steps, an arc stands off its chord by this much.
        double bulge = slides ? 0 : corners.Max(corner => corner.Length) * (1 - Math.Cos(length / steps / 2));
        return EnclosingHull.Of(Enumerable.Range(0, steps + 1).Select(step => joint.Moved(from + length * step / steps))
            .SelectMany(frame => corners.Select(corner => frame * corner))).Grown(shapes.First().Rounding + bulge);
    }

    /// <summary>The shapes of a link and of all that hangs on it, short of the arm's next joint, in its frame.</summary>
    private List<LinkShape> Gathered(string link, int carrier, bool inGripper = false)
    {
        bool weighs = carrier != LinkShape.Fixed && _tree.Links[link].Mass > Weightless;
        if (!_tree.Colliders.Contains(link) && (weighs || _tree.OnlySeen.Contains(link)))
        {
            _shapeless.Add(new(link, carrier));
        }

        // A plane is the floor of a model, and no part of its robot.
        List<LinkShape> parts = [.. _tree.Colliders[link].Select(collider => _meshes.Enclose(collider, link, PiecesOfLink))
            .OfType<Shape>().Where(shape => shape.Kind != ShapeKind.Plane).Select(shape => new LinkShape(link, carrier, shape))];
        foreach (UrdfJoint joint in _tree.Children[link].Except(_chain))
        {
            bool grips = inGripper || UrdfTip.IsGripper(joint);
            IEnumerable<LinkShape> below = Gathered(joint.Child, carrier, grips);
            grips |= carrier == _chain.Count - 1 && below.All(part => part.Shape.Center.Length + part.Shape.Reach < FingerLength);
            Frame place = joint.Origin;
            if (joint.Moving is { } moving && grips && _tree.Range(joint) is var range
                && (moving.Kind == JointKind.Revolute || double.IsFinite(range.Radius)))
            {
                below = below.GroupBy(part => (part.Name, part.Shape.Rounding), part => part.Shape)
                    .Select(group => new LinkShape(group.Key.Name, carrier, Swept(group, joint, range)));
            }
            else if (joint.Type != "fixed")
            {
                place *= joint.Moved(_tree.RestPosition(joint));
                _atRest.AddRange(below.Select(part => part.Name));
            }

            parts.AddRange(below.Select(part => part with { Shape = part.Shape.Placed(place) }));
        }

        return parts;
    }
}
