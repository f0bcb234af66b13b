using System.Xml.Linq;
using SttLfd.Numerics;
using SttLfd.Robots;
using static SttLfd.Formats.Robots.UrdfXml;

namespace SttLfd.Formats.Robots;

/// <summary>The joints of an MJCF model, with the limits that their actuators set and the joints that they follow.</summary>
internal sealed class MjcfJoints(MjcfModel model)
{
    private readonly ILookup<string?, XElement> _actuators = model.Root.Elements("actuator").Elements()
        .ToLookup(actuator => (string?)actuator.Attribute("joint"), actuator => model.WithDefaults(actuator));

    private readonly ILookup<string?, XElement> _equalities = model.Root.Elements("equality").Elements("joint")
        .Where(equality => equality.Attribute("joint2") is not null && (string?)equality.Attribute("active") != "false")
        .ToLookup(equality => (string?)equality.Attribute("joint1"));

    /// <summary>The joint at the origin of its child, which has no mass yet.</summary>
    /// <param name="element">A joint or a freejoint, with its defaults.</param>
    /// <param name="name">Its name, or one made for it.</param>
    /// <param name="parent">The link before it.</param>
    /// <param name="child">The link after it.</param>
    /// <param name="origin">Where it is in the link before it, as the file draws it.</param>
    public UrdfJoint Read(XElement element, string name, string parent, string child, Frame origin)
    {
        string type = element.Name == "freejoint" ? "free" : (string?)element.Attribute("type") ?? "hinge";
        if (type is not ("hinge" or "slide"))
        {
            return type is "free" or "ball" ? new(name, type, parent, child, origin, null, null)
                : throw Fault(element, $"joint '{name}' has the unknown type '{type}'");
        }

        bool slides = type == "slide";
        double unit = slides ? 1 : model.AngleUnit;
        Interval range = Range(element, "range", "limited");
        Vec3 axis = MjcfModel.Unit(element, Vector(element, "axis", Vec3.UnitZ));
        var moving = new Joint(name, slides ? JointKind.Prismatic : JointKind.Revolute, Frame.Identity, axis, default)
        {
            Lower = unit * range.Low,
            Upper = unit * range.High,
            EffortLimit = Math.Min(
                Both(Range(element, "actuatorfrcrange", "actuatorfrclimited")),
                _actuators[name].Select(EffortOf).DefaultIfEmpty(double.PositiveInfinity).Sum()),
            Armature = Number(element, "armature", 0),
            Damping = Leading(element, "damping", 0)[0],
            Friction = Number(element, "frictionloss", 0),
        };
        Mimic? mimic = _equalities[name].FirstOrDefault() is { } equality && Leading(equality, "polycoef", 0, 1) is var factors
            ? new(Word(equality, "joint2"), factors[1], factors[0]) : null;
        string turning = double.IsFinite(range.Radius) ? "revolute" : "continuous";
        var joint = new UrdfJoint(name, slides ? "prismatic" : turning, parent, child, origin, moving, mimic);

        // The file draws the joint at its reference position.
        return joint with { Origin = origin * joint.Moved(-unit * Number(element, "ref", 0)) };
    }

    /// <summary>The size that a range allows in both directions.</summary>
    private static double Both(Interval range) => Math.Min(-range.Low, range.High);

    /// <summary>The first numbers of a list that may be of any length.</summary>
    private static double[] Leading(XElement element, string name, params double[] otherwise)
    {
        int count = ((string?)element.Attribute(name) ?? "").Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries).Length;
        return count == 0 ? otherwise : [.. Numbers(element, name, count)!, .. otherwise.Skip(count)];
    }

    /// <summary>A range holds unless its flag says that it does not.</summary>
    private static Interval Range(XElement element, string name, string flag) =>
        Numbers(element, name, 2, finite: false) is [double low, double high] && (low, high) != (0, 0)
            && (string?)element.Attribute(flag) != "false"
            ? new(low, high) : new(double.NegativeInfinity, double.PositiveInfinity);

    /// <summary>Only a motor's control is a force. That of a servo is a position or a speed.</summary>
    private static double EffortOf(XElement actuator)
    {
        bool isMotor = actuator.Name == "motor" || (actuator.Name == "general"
            && (string?)actuator.Attribute("biastype") is null or "none"
                && (string?)actuator.Attribute("gaintype") is null or "fixed");
        double gain = actuator.Name == "motor" ? 1 : Math.Abs(Leading(actuator, "gainprm", 1)[0]);
        double commanded = isMotor ? gain * Both(Range(actuator, "ctrlrange", "ctrllimited")) : double.PositiveInfinity;
        return Math.Abs(Leading(actuator, "gear", 1)[0]) * Math.Min(
            commanded, Both(Range(actuator, "forcerange", "forcelimited")));
    }
}
