using System.Xml.Linq;
using SttLfd.Numerics;
using SttLfd.Robots;
using SttLfd.Simulation;

namespace SttLfd.Mujoco;

/// <summary>Describes a robot and its payload to MuJoCo. An arm's last body is its tool point.</summary>
internal static class Mjcf
{
    // MuJoCo refuses a moving body with no mass or with a singular inertia.
    private const double Speck = 1e-9;

    /// <param name="robot">A validated robot.</param>
    /// <param name="scenario">Gives the payload, and whether there is Coulomb friction.</param>
    /// <param name="step">The integrator's step [s].</param>
    public static string Write(Robot robot, Scenario scenario, double step)
    {
        var mechanics = new Mechanics(robot, scenario.Payload, Plants.PayloadLink(robot, scenario));
        return Element(
            "mujoco", [],
            Element("compiler", [("angle", "radian"), ("usethread", "false")]),
            Element(
                "option", [("timestep", Numbers(step)), ("gravity", Numbers(0, 0, -ChainDynamics.G)),
                    ("integrator", "implicitfast")],
                Element("flag", [("autoreset", "disable"), ("contact", "disable")])),
            Element("worldbody", [], robot.Chain is { } chain ? [Arm(robot, chain, scenario, step)] : [.. Sliders(mechanics)]))
                .ToString();
    }

    private static XElement Arm(Robot robot, Chain chain, Scenario scenario, double step)
    {
        Vec3 tool = chain.Tip * robot.ToolOffset;
        int? carrier = Plants.PayloadLink(robot, scenario);
        XElement beyond = Element("body", [("pos", Numbers(tool))], Inertial(default));
        for (int link = chain.Count - 1; link >= 0; link--)
        {
            Joint joint = chain.Joints[link];
            Rotation turn = Rotation.FromMatrix(joint.Placement.Axes);

            // The payload is a body of its own, so that gravity compensation leaves it out.
            XElement? payload = scenario.Payload > 0 && link == (carrier ?? chain.Count - 1)
                ? Element("body", [], Inertial(Body.Point(scenario.Payload, carrier is null ? tool : joint.Link.Center)))
                : null;
            beyond = Element(
                "body",
                [
                    ("name", Text.Inv($"link {link + 1}")), ("pos", Numbers(joint.Placement.Origin)),
                    ("quat", Numbers(turn.W, turn.X, turn.Y, turn.Z)), ("gravcomp", robot.GravityCompensation ? "1" : "0"),
                ],
                Inertial(joint.Link), Hinge(joint, scenario.Ideal ? 0 : joint.Friction, step), payload, beyond);
        }

        return beyond;
    }

    /// <summary>
    /// MuJoCo's friction is soft, and by default lets a stuck joint creep: it is made as hard as the step allows.
    /// </summary>
    private static XElement Hinge(Joint joint, double friction, double step) => Element(
        "joint",
        [
            ("type", joint.Kind == JointKind.Prismatic ? "slide" : "hinge"), ("axis", Numbers(joint.Axis)),
            ("armature", Numbers(joint.Armature)), ("damping", Numbers(joint.Damping)), ("frictionloss", Numbers(friction)),
            ("solreffriction", Numbers(2 * step, 1)), ("solimpfriction", Numbers(0.9999, 0.9999, 0.001)),
        ]);

    /// <summary>A robot without a chain is one level slider for each axis.</summary>
    private static IEnumerable<XElement> Sliders(Mechanics mechanics) =>
        Enumerable.Range(0, mechanics.Axes).Select(axis => Element(
            "body", [],
            Inertial(Body.Point(mechanics.Mass[axis * mechanics.Axes + axis], default)),
            Element("joint", [("type", "slide"), ("axis", "1 0 0"), ("damping", Numbers(mechanics.Damping[axis]))])));

    private static XElement Inertial(Body body)
    {
        Mat3 inertia = body.Inertia + Speck * Mat3.Identity;
        return Element(
            "inertial",
            [
                ("pos", Numbers(body.Center)), ("mass", Numbers(Math.Max(body.Mass, Speck))),
                ("fullinertia", Numbers(inertia.X.X, inertia.Y.Y, inertia.Z.Z, inertia.X.Y, inertia.X.Z, inertia.Y.Z)),
            ]);
    }

    public static XElement Element(string name, (string Name, string Value)[] attributes, params XElement?[] children) =>
        new(name, attributes.Select(attribute => new XAttribute(attribute.Name, attribute.Value)), children);

    public static string Numbers(Vec3 vector) => Numbers(vector.X, vector.Y, vector.Z);

    public static string Numbers(params double[] values) => string.Join(' ', values.Select(Text.Exact));
}
