using System.Xml.Linq;
using SttLfd.Geometry;
using SttLfd.Numerics;
using SttLfd.Robots;
using static SttLfd.Formats.Robots.UrdfXml;

namespace SttLfd.Formats.Robots;

/// <summary>Reads the XML of a URDF file.</summary>
internal static class UrdfParser
{
    public static UrdfTree Parse(XElement robot, bool isScene)
    {
        if (robot.Descendants().Any(element => element.Name.NamespaceName.Contains("xacro", StringComparison.Ordinal)
            && !element.Ancestors().Any(above => above.Name.LocalName == "gazebo")))
        {
            throw Xacro();
        }

        var links = new Dictionary<string, Body>();
        foreach (XElement link in Children(robot, "link"))
        {
            if (!links.TryAdd(Word(link, "name"), Inertial(Child(link, "inertial"))))
            {
                throw Fault(link, $"the link '{Word(link, "name")}' is defined twice");
            }
        }

        FileLimits.Check(links.Count, FileLimits.Axes, "links");
        Scene.RequireCount(Children(robot, "link").Sum(link => Children(link, "collision").Count()), "collision elements");
        var limits = new UrdfLimits(robot);
        List<UrdfJoint> joints = [.. Children(robot, "joint").Select(joint => ReadJoint(joint, limits))];
        return new UrdfTree((string?)robot.Attribute("name") ?? "robot", links, joints, isScene)
        {
            Colliders = Children(robot, "link").SelectMany(link => Children(link, "collision"))
                .ToLookup(collision => Word(collision.Parent!, "name"), ColliderOf),
            OnlySeen =
                [.. Children(robot, "link").Where(link => Child(link, "visual") is not null && Child(link, "collision") is null)
                .Select(link => Word(link, "name"))],
            Allowed = [.. Children(robot, "disable_collisions")
                .Select(pair => new AllowedContact(Word(pair, "link1"), Word(pair, "link2")))],
        };
    }

    /// <summary>A capsule and an ellipsoid are Drake's and PyBullet's additions.</summary>
    private static Collider ColliderOf(XElement collision)
    {
        Frame pose = Origin(collision);
        XElement? geometry = Child(collision, "geometry")?.Elements().FirstOrDefault();
        double[] Sizes(string name, int count) => Numbers(geometry, name, count) is { } sizes && sizes.Min() >= 0
            ? sizes : throw Fault(geometry!, $"<{geometry!.Name.LocalName}> needs a {name} that is not negative");
        double Size(string name) => Sizes(name, 1)[0];
        return geometry?.Name.LocalName switch
        {
            "box" => new ShapeCollider(Shape.Box(pose, 0.5 * Vec3.From(Sizes("size", 3)))),
            "sphere" => new ShapeCollider(Shape.Sphere(pose.Origin, Size("radius"))),
            "cylinder" => new ShapeCollider(Shape.Cylinder(pose, Size("radius"), Size("length") / 2)),
            "capsule" => new ShapeCollider(Shape.Capsule(pose, Size("radius"), Size("length") / 2)),
            "ellipsoid" => Collider.Ellipsoid(pose, new(Size("a"), Size("b"), Size("c"))),
            "mesh" => new MeshCollider(
                (string?)geometry.Attribute("filename") ?? "", pose, Vector(geometry, "scale", new(1, 1, 1)), Frame.Identity),
            var other => new UnknownCollider(other is null ? "<collision> with no geometry" : $"<{other}>"),
        };
    }

    private static UrdfJoint ReadJoint(XElement joint, UrdfLimits limits)
    {
        string name = Word(joint, "name"), type = Word(joint, "type");
        if (type is not ("revolute" or "continuous" or "prismatic" or "fixed" or "floating" or "planar"))
        {
            throw Fault(joint, $"joint '{name}' has the unknown type '{type}'");
        }

        string Link(string end) => Word(Child(joint, end) ?? throw Fault(joint, $"joint '{name}' has no <{end}>"), "link");
        Joint? moving = type is "fixed" or "floating" or "planar" ? null
            : limits.Apply(Moving(joint, name, type), joint, continuous: type == "continuous");
        Mimic? mimic = Child(joint, "mimic") is { } follows
            ? new Mimic(Word(follows, "joint"), Number(follows, "multiplier", 1), Number(follows, "offset", 0)) : null;
        return new UrdfJoint(name, type, Link("parent"), Link("child"), Origin(joint), moving, mimic);
    }

    private static Joint Moving(XElement joint, string name, string type)
    {
        XElement? dynamics = Child(joint, "dynamics");
        Vec3 axis = Vector(Child(joint, "axis"), "xyz", Vec3.UnitX);
        if (!(axis.Length is > 1e-9 and < 1e9))
        {
            throw Fault(joint, $"the axis of joint '{name}' has no direction");
        }

        JointKind kind = type == "prismatic" ? JointKind.Prismatic : JointKind.Revolute;
        return new Joint(name, kind, Frame.Identity, axis.Normalized(), default)
        {
            Damping = Number(dynamics, "damping", 0),
            Friction = Number(dynamics, "friction", 0),
        };
    }

    private static Body Inertial(XElement? inertial)
    {
        if (inertial is null)
        {
            return default;
        }

        XElement? tensor = Child(inertial, "inertia");
        double Part(string name) => Number(tensor, name, 0);
        double mass = Number(Child(inertial, "mass"), "value", 0);

        // CAD programs export a moment of zero as a rounding error of either sign.
        return mass < 0 || Math.Min(Part("ixx"), Math.Min(Part("iyy"), Part("izz"))) < -1e-12
            ? throw Fault(inertial, "a mass or a moment of inertia is negative")
            : new Body(
                mass, default, Mat3.Symmetric(Part("ixx"), Part("ixy"), Part("ixz"), Part("iyy"), Part("iyz"), Part("izz")))
            .Placed(Origin(inertial));
    }

    private static Frame Origin(XElement owner)
    {
        XElement? origin = Child(owner, "origin");
        Vec3 angles = Vector(origin, "rpy", default);
        Mat3 axes = Numbers(origin, "quat_xyzw", 4) is [double x, double y, double z, double w]
            ? new Rotation(w, x, y, z).Normalized().ToMatrix() : Mat3.FromRollPitchYaw(angles.X, angles.Y, angles.Z);
        return new Frame(axes, Vector(origin, "xyz", default));
    }
}
