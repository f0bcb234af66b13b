using System.Text;
using SttLfd.Formats;
using SttLfd.Numerics;
using SttLfd.Robots;

namespace SttLfd.Tests.Formats;

public class UrdfTests
{
    internal const string Arm = """
        <robot name="arm">
          <link name="base"/> <link name="tool0"/>
          <link name="upper"><inertial><origin xyz="0.5 0 0" rpy="0 0 1.5707963267948966"/><mass value="2"/>
            <inertia ixx="1" iyy="2" izz="3"/></inertial></link>
          <link name="slide"><inertial><mass value="1"/></inertial></link>
          <link name="left"><inertial><mass value="1"/></inertial></link>
          <link name="right"><inertial><mass value="2"/></inertial></link>
          <joint name="turn" type="continuous"><parent link="base"/><child link="upper"/><axis xyz="0 0 2"/>
            <limit effort="0" velocity="2"/>
            <dynamics damping="0.5" friction="0.25"/></joint>
          <joint name="reach" type="prismatic"><parent link="upper"/><child link="slide"/><origin xyz="1 0 0"/>
            <limit lower="-1" upper="2" effort="9"/></joint>
          <joint name="mount" type="fixed"><parent link="slide"/><child link="tool0"/><origin xyz="0 0 0.5"/></joint>
          <joint name="finger1" type="prismatic"><parent link="tool0"/><child link="left"/><axis xyz="0 1 0"/>
            <limit lower="1" upper="3"/></joint>
          <joint name="finger2" type="prismatic"><parent link="tool0"/><child link="right"/><axis xyz="0 1 0"/>
            <mimic joint="finger1" multiplier="-1"/></joint>
        </robot>
        """;

    [Fact]
    public void Joints_limits_and_lumped_fingers_are_as_worked_out_by_hand()
    {
        Chain chain = Read(Arm, armature: [0.1, 0.2]);
        Joint turn = chain.Joints[0];
        Joint reach = chain.Joints[1];

        Assert.Equal(["turn", "reach"], chain.JointNames);
        Assert.Equal(new Vec3(0, 0, 0.5), chain.Tip.Origin);
        Assert.Equal((Vec3.UnitZ, double.PositiveInfinity, double.PositiveInfinity, 2.0),
            (turn.Axis, turn.Upper, turn.EffortLimit, turn.SpeedLimit));
        Assert.Equal((0.5, 0.25, 0.1), (turn.Damping, turn.Friction, turn.Armature));
        Assert.Equal(2, turn.Link.Inertia.X.X, 1e-12);
        Assert.Equal((JointKind.Prismatic, Vec3.UnitX, -1.0, 2.0, 9.0),
            (reach.Kind, reach.Axis, reach.Lower, reach.Upper, reach.EffortLimit));
        Assert.Equal((4.0, new Vec3(0, -0.5, 0.375)), (reach.Link.Mass, reach.Link.Center));
    }

    [Theory]
    [InlineData("<link name=\"base\"/>", "<xacro:include filename=\"a\"/>", "xacro robot.urdf.xacro > robot.urdf")]
    [InlineData("1 0 0", "${length} 0 0", "xacro robot.urdf.xacro > robot.urdf")]
    [InlineData("1 0 0", "1,0,0", "line 11: xyz='1,0,0'")]
    [InlineData("\"continuous\"", "\"floating\"", "is floating")]
    [InlineData("0 0 2", "0 0 0", "no direction")]
    [InlineData("parent link=\"base\"", "parent link=\"slide\"", "roots")]
    [InlineData("child link=\"upper\"", "child link=\"uper\"", "'uper', which is not defined")]
    [InlineData("finger", "branch", "--tip", "<mimic joint=\"branch1\" multiplier=\"-1\"/>")]
    [InlineData("ixx=\"1\"", "ixx=\"-1e-6\"", "line 3: a mass or a moment of inertia is negative")]
    [InlineData("</robot>", "", "not well-formed")]
    public void A_faulty_robot_is_refused_with_the_cause(string part, string change, string cause, string dropped = "\0") =>
        Assert.Contains(
        cause, Assert.Throws<InputException>(() => Read(Arm.Replace(part, change).Replace(dropped, ""))).Message);

    [Theory]
    [InlineData("soft_lower_limit='-0.9' soft_upper_limit='1.5'", -0.9, 1.5)]
    [InlineData("soft_lower_limit='-7' soft_upper_limit='1.5'", -1, 1.5)]
    [InlineData("soft_lower_limit='0' soft_upper_limit='9'", 0, 2)]
    [InlineData("soft_upper_limit='1.5'", -1, 1.5)]
    [InlineData("soft_lower_limit='0' soft_upper_limit='0'", -1, 2)]
    [InlineData("k_velocity='10'", -1, 2)]
    public void A_safety_controller_narrows_the_range(string attributes, double lower, double upper)
    {
        Joint reach = Read(Arm.Replace("effort=\"9\"/>", $"effort='9'/><safety_controller {attributes}/>")).Joints[1];
        Assert.Equal((lower, upper), (reach.Lower, reach.Upper));
    }

    [Theory]
    [InlineData("position", "-0.5", "7", "", -0.5, 2, double.PositiveInfinity, 9)]
    [InlineData("position", "{-2*pi}", " 1 ", "", -1, 1, double.PositiveInfinity, 9)]
    [InlineData("position", "-0.5", "1", "<limits enable='false'/>", -1, 2, double.PositiveInfinity, 9)]
    [InlineData("velocity", "-0.3", "0.4", "", -1, 2, 0.3, 9)]
    [InlineData("effort", "-20", "5", "", -1, 2, double.PositiveInfinity, 5)]
    [InlineData("effort", "0", "20", "", -1, 2, double.PositiveInfinity, 9)]
    public void A_command_interface_tightens_a_limit_and_never_widens_it(
        string quantity, string least, string most, string more, double lower, double upper, double speed, double effort)
    {
        Chain chain = Read(Arm.Replace("</robot>", $"""
            <ros2_control name="arm" type="system"><joint name="reach">
              <command_interface name="{quantity}"><param name="min">{least}</param><param name="max">{most}</param>{more}
              </command_interface>
              <state_interface name="position"><param name="max">0.1</param></state_interface>
            </joint></ros2_control></robot>
            """));
        Joint reach = chain.Joints[1];

        Assert.Equal((lower, upper, speed, effort), (reach.Lower, reach.Upper, reach.SpeedLimit, reach.EffortLimit));
        Assert.Equal(Read(Arm).Joints[0], chain.Joints[0]);
    }

    [Fact]
    public void A_moment_that_is_negative_by_rounding_counts_as_zero() =>
        Assert.Equal(0, Read(Arm.Replace("izz=\"3\"", "izz=\"-3.2e-19\"")).Joints[0].Link.Inertia.Z.Z, 1e-12);

    [Fact]
    public void A_wrist_that_turns_a_grippers_body_belongs_to_the_arm() =>
        Assert.Equal(2, Read(Arm.Replace("slide", "gripper_link")).Count);

    [Fact]
    public void Entities_are_never_resolved()
    {
        using var scratch = new Scratch();
        string outside = new Uri(scratch.Write("link.xml", "<link name=\"base\"/>")).AbsoluteUri;
        foreach (string entity in new[] { $"SYSTEM \"{outside}\"", "\"<link name='base'/>\"" })
        {
            string text = $"<!DOCTYPE robot [<!ENTITY e {entity}>]>" + Arm.Replace("<link name=\"base\"/>", "&e;");
            Assert.Contains("never resolved", Assert.Throws<InputException>(() => Read(text)).Message);
        }

        Assert.Equal(2, Read("<!DOCTYPE robot>" + Arm).Count);
    }

    [Theory]
    [InlineData("fr3/fr3.urdf", 7, "fr3_hand_tcp")]
    [InlineData("panda/panda.urdf", 7, "panda_hand_tcp")]
    [InlineData("sawyer/sawyer.urdf", 7, "right_hand")]
    [InlineData("ur5/ur5_robot.urdf", 6, "tool0")]
    [InlineData("iiwa14/iiwa14_no_collision.urdf", 7, "iiwa_link_ee")]
    public void The_default_tip_is_the_arms_end_and_the_chain_is_Pinocchios(string file, int joints, string tip)
    {
        string path = Outside.Shared("data/robots/" + file);
        Chain chain = Read(File.ReadAllText(path));
        const string Script = """
            import sys, pinocchio as pin
            path, tip, *names = sys.argv[1:]
            whole = pin.buildModelFromUrdf(path)
            held = [i for i in range(1, whole.njoints) if whole.names[i] not in names]
            model = pin.buildReducedModel(whole, held, pin.neutral(whole))
            for place, body in zip(list(model.jointPlacements)[1:], list(model.inertias)[1:]):
                print(*place.translation, *place.rotation.T.flat, body.mass, *body.lever, *body.inertia.flat)
            place = model.frames[model.getFrameId(tip, pin.FrameType.BODY)].placement
            print(*place.translation, *place.rotation.T.flat)
            """;
        static double[] Flat(params Vec3[] vectors) => [.. vectors.SelectMany(v => new[] { v.X, v.Y, v.Z })];
        static double[] Placed(Frame frame) => Flat(frame.Origin, frame.Axes.X, frame.Axes.Y, frame.Axes.Z);

        Assert.Equal(joints, chain.Count);
        Assert.Equal(Placed(Read(File.ReadAllText(path), tip).Tip), Placed(chain.Tip));
        double[] ours = [.. chain.Joints.SelectMany(joint => (double[])
            [.. Placed(joint.Placement), joint.Link.Mass,
                .. Flat(joint.Link.Center, joint.Link.Inertia.X, joint.Link.Inertia.Y, joint.Link.Inertia.Z)]),
            .. Placed(chain.Tip)];
        double[] theirs = [.. Stt.Spawn(Outside.Python(), ["-c", Script, path, tip, .. chain.JointNames]).Expect().Output
            .Split([' ', '\n'], StringSplitOptions.RemoveEmptyEntries)
            .Select(word => double.Parse(word, System.Globalization.CultureInfo.InvariantCulture))];
        Assert.Equal(theirs, ours, (a, b) => Math.Abs(a - b) < 1e-12);
    }

    private static Chain Read(string text, string? tip = null, double[]? armature = null) =>
        Urdf.Read(new MemoryStream(Encoding.UTF8.GetBytes(text)), tip, armature);
}
