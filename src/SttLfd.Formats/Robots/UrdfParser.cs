using System.Xml;
using System.Xml.Linq;
using SttLfd.Formats.Tables;
using SttLfd.Numerics;
using SttLfd.Robots;
using static SttLfd.Formats.Robots.UrdfXml;

namespace SttLfd.Formats.Robots;

/// <summary>Reads the XML of a URDF file.</summary>
internal static class UrdfParser
{
    public static UrdfTree Parse(Stream stream)
    {
        XElement robot = Load(stream);
        if (robot.Name.LocalName != "robot")
        {
            throw new InputException(
                $"it is not URDF: it starts with <{robot.Name.LocalName}>, not <robot>. Export the robot as URDF.");
        }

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
        var limits = new UrdfLimits(robot);
        List<UrdfJoint> joints = [.. Children(robot, "joint").Select(joint => ReadJoint(joint, limits))];
        return new UrdfTree((string?)robot.Attribute("name") ?? "robot", links, joints);
    }

    private static XElement Load(Stream stream)
    {
        using var copy = new MemoryStream();
        using var limited = new Binary.Unpacked(stream, "URDF", FileLimits.Record + 1, leaveOpen: true);
        limited.CopyTo(copy);
        FileLimits.Check(copy.Length, FileLimits.Record, "bytes or more");
        copy.Position = 0;
        using StreamReader decoder = TextLines.Open(copy, "it is not text, but a URDF is XML. Name the robot's .urdf file.");
        string text = decoder.ReadToEnd(), trimmed = text.TrimStart();
        text = trimmed.StartsWith("<?xml", StringComparison.Ordinal) ? trimmed : text;

        // A DOCTYPE is passed over, so that any entity of the file's own is undeclared, and an error.
        XmlReader Open()
        {
            var prefixes = new XmlNamespaceManager(new NameTable());
            Array.ForEach(["xacro", "drake", "sensor", "controller", "interface"], prefix =>
                prefixes.AddNamespace(prefix, "urn:" + prefix));
            return XmlReader.Create(
                new StringReader(text), new XmlReaderSettings { DtdProcessing = DtdProcessing.Ignore, XmlResolver = null },
                new XmlParserContext(null, prefixes, null, XmlSpace.None));
        }

        try
        {
            using (XmlReader first = Open())
            {
                while (first.Read())
                {
                    FileLimits.CheckDepth(first.Depth);
                }
            }

            using XmlReader reader = Open();
            return XElement.Load(reader, LoadOptions.SetLineInfo);
        }
        catch (XmlException error)
        {
            throw new InputException($"it is not well-formed URDF: {error.Message} "
                + (text.Contains("<!ENTITY", StringComparison.Ordinal)
                ? "XML entities are never resolved; write their values in place." : "Correct the XML."), error);
        }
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
