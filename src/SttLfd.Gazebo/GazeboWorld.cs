using System.Xml.Linq;
using SttLfd.Numerics;
using SttLfd.Robots;
using SttLfd.Simulation;

namespace SttLfd.Gazebo;

/// <summary>Describes an arm and its payload to Gazebo, as an SDF world with one of our two plug-ins.</summary>
internal static class GazeboWorld
{
    // Gazebo refuses a link with no mass or with a singular inertia.
    private const double Speck = 1e-8;
    private const string Base = "stt_base", Payload = "stt_payload";

    /// <summary>A world in which a controller file drives the arm, in real time, from where the arm first stands.</summary>
    public static string ForController(Robot robot, Scenario scenario, string controllerFile, IEnumerable<double> start) => Write(
        robot, scenario, watched: true, "stt-controller-system", "stt_gazebo::Controller",
        new XElement("controller", controllerFile), Numbers("start", [.. start]), Numbers("delay", robot.Delay),
        Limit("effort_rate_limit", robot.EffortRateLimit), new XElement("trace", "trace.csv"), new XElement("quit", true));

    /// <summary>A world that makes one control period for each request on a socket.</summary>
    public static string ForPlant(Robot robot, Scenario scenario, string socket) => Write(
        robot, scenario, watched: false, "stt-plant-system", "stt_gazebo::Plant",
        new XElement("socket", socket), Numbers("substeps", RigidPlant.Substeps(robot.Period)), Vector("tool", ToolOf(robot)));

    /// <summary>
    /// The arm as Gazebo gets it. SDF has no rotor inertia, so each rotor is a thin disc fixed to the link that it turns.
    /// That gives its own joint the right inertia, and the joints before it somewhat too much.
    /// </summary>
    public static Chain WithRotorsInLinks(Chain chain) => new(chain.Name, chain.Joints.Select(joint =>
    {
        Body rotor = joint.Kind == JointKind.Prismatic
            ? default
            : new(0, default, joint.Armature / 2 * (Mat3.Identity + Mat3.Outer(joint.Axis, joint.Axis)));
        return joint with { Link = joint.Link + rotor, Armature = 0 };
    }), chain.Tip);

    private static Chain ChainOf(Robot robot) => robot is { Chain: { } chain, Command: CommandKind.Effort }
        ? chain
        : throw new InputException(
            $"Gazebo simulates an arm that has a description ({Param.Robot:fr3} or {Param.Robot:F.urdf}) and takes efforts.");

    private static Vec3 ToolOf(Robot robot) => ChainOf(robot).Tip * robot.ToolOffset;

    private static string Write(
        Robot robot, Scenario scenario, bool watched, string library, string type, params XElement?[] settings)
    {
        Chain chain = WithRotorsInLinks(ChainOf(robot));
        if (scenario.Flexibility is not null)
        {
            throw new InputException($"Gazebo simulates a rigid arm. For flexible joints, use {Param.Plant:builtin}.");
        }

        bool loaded = Require.NotNegative(scenario.Payload, $"The payload ({Param.Payload})") > 0;
        var world = Named(
            "world", "stt",
            Named(
                "physics", "steps", new XAttribute("type", "dart"),
                Numbers("max_step_size", robot.Period / RigidPlant.Substeps(robot.Period)),
                Numbers("real_time_factor", watched ? 1 : 0)),
            Numbers("gravity", 0, 0, -ChainDynamics.G),
            Plugin("gz-sim-physics-system", "gz::sim::systems::Physics"),
            watched ? Plugin("gz-sim-scene-broadcaster-system", "gz::sim::systems::SceneBroadcaster") : null,
            Named(
                "model", "arm",
                Named("link", Base),
                Weld("world", Base),
                chain.Joints.Select((_, index) => LinkAndJoint(chain, index, scenario, watched)),
                loaded ? Load(robot, scenario) : null,
                Plugin(
                    library, type, chain.JointNames.Select(name => new XElement("joint", name)),
                    new XElement("gravity_compensation", robot.GravityCompensation),
                    loaded ? new XElement("payload", Payload) : null, settings)));
        return $"<?xml version=\"1.0\"?>\n{new XElement("sdf", new XAttribute("version", "1.9"), world)}\n";
    }

    private static XElement[] LinkAndJoint(Chain chain, int index, Scenario scenario, bool watched)
    {
        Joint joint = chain.Joints[index];
        string parent = index == 0 ? Base : LinkName(index - 1);
        Vec3 reach = index + 1 < chain.Count ? chain.Joints[index + 1].Placement.Origin : chain.Tip.Origin;
        bool bounded = double.IsFinite(joint.Lower) && double.IsFinite(joint.Upper);
        return
        [
            Named("link", LinkName(index), Pose(joint.Placement, parent), Inertial(joint.Link), watched ? Rod(reach) : null),
            Named(
                "joint", joint.Name, new XAttribute("type", joint.Kind == JointKind.Prismatic ? "prismatic" : "revolute"),
                new XElement("parent", parent), new XElement("child", LinkName(index)),
                new XElement(
                    "axis", Vector("xyz", joint.Axis),
                    bounded ? new XElement("limit", Numbers("lower", joint.Lower), Numbers("upper", joint.Upper)) : null,
                    new XElement(
                        "dynamics", Numbers("damping", joint.Damping),
                        Numbers("friction", scenario.Ideal ? 0 : joint.Friction)))),
        ];
    }

    /// <summary>The payload is a link of its own, so that gravity compensation leaves it out.</summary>
    private static XElement[] Load(Robot robot, Scenario scenario)
    {
        int? carrier = Plants.PayloadLink(robot, scenario);
        string parent = LinkName(carrier ?? robot.Axes - 1);
        Vec3 at = carrier is { } link ? ChainOf(robot).Joints[link].Link.Center : ToolOf(robot);
        XElement mass = Inertial(Body.Point(scenario.Payload, default));
        return [Named("link", Payload, Pose(Frame.At(at), parent), mass), Weld(parent, Payload)];
    }

    private static XElement Inertial(Body body)
    {
        Mat3 inertia = body.Inertia + Speck * Mat3.Identity;
        return new XElement(
            "inertial", Numbers("pose", body.Center.X, body.Center.Y, body.Center.Z, 0, 0, 0),
            Numbers("mass", Math.Max(body.Mass, Speck)),
            new XElement(
                "inertia", Numbers("ixx", inertia.X.X), Numbers("ixy", inertia.X.Y), Numbers("ixz", inertia.X.Z),
                Numbers("iyy", inertia.Y.Y), Numbers("iyz", inertia.Y.Z), Numbers("izz", inertia.Z.Z)));
    }

    /// <summary>What shows a link: a rod from its joint to the next.</summary>
    private static XElement? Rod(Vec3 reach)
    {
        Vec3 across = Vec3.UnitZ.Cross(reach);
        Rotation turn =
            across.Length > 0 ? Rotation.Exp(Math.Atan2(across.Length, reach.Z) * across.Normalized()) : Rotation.Identity;
        return reach.Length == 0 ? null : Named(
            "visual", "rod", Pose(new Frame(turn.ToMatrix(), 0.5 * reach), null),
            new XElement("geometry", new XElement("capsule", Numbers("radius", 0.04), Numbers("length", reach.Length))),
            new XElement("material", Numbers("ambient", 0.8, 0.8, 0.8, 1)));
    }

    private static XElement Pose(Frame frame, string? parent)
    {
        Rotation turn = Rotation.FromMatrix(frame.Axes);
        XElement pose = Numbers("pose", frame.Origin.X, frame.Origin.Y, frame.Origin.Z, turn.X, turn.Y, turn.Z, turn.W);
        pose.SetAttributeValue("rotation_format", "quat_xyzw");
        pose.SetAttributeValue("relative_to", parent);
        return pose;
    }

    private static string LinkName(int index) => Text.Inv($"stt_link{index + 1}");

    private static XElement Weld(string parent, string child) => Named(
        "joint", child + "_weld", new XAttribute("type", "fixed"), new XElement("parent", parent), new XElement("child", child));

    private static XElement Plugin(string library, string type, params object?[] settings) =>
        Named("plugin", type, new XAttribute("filename", library), settings);

    private static XElement Named(string element, string name, params object?[] content) =>
        new(element, new XAttribute("name", name), content);

    private static XElement? Limit(string element, double value) => double.IsFinite(value) ? Numbers(element, value) : null;

    private static XElement Vector(string element, Vec3 vector) => Numbers(element, vector.X, vector.Y, vector.Z);

    // Rounded, so that a world does not depend on the processor's last bit. Adding 0 turns −0 into 0.
    private static XElement Numbers(string element, params double[] values) =>
        new(element, string.Join(' ', values.Select(value => Text.Exact(Math.Round(value, 13) + 0.0))));
}
