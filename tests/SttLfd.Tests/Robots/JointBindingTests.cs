using System.Text;
using System.Text.Json.Nodes;
using SttLfd.Control;
using SttLfd.Demonstrations;
using SttLfd.Feasibility;
using SttLfd.Formats;
using SttLfd.Learning;
using SttLfd.Numerics;
using SttLfd.Robots;
using SttLfd.Simulation;
using SttLfd.Storage;
using SttLfd.Tubes;

namespace SttLfd.Tests.Robots;

/// <summary>Which axis drives which joint of an arm, and which axes drive none.</summary>
public sealed class JointBindingTests
{
    private const string Ur = "shoulder_pan_joint,shoulder_lift_joint,elbow_joint,wrist_1_joint,wrist_2_joint,wrist_3_joint";
    private const string Three = "fr3_joint1,fr3_joint2,fr3_joint3";

    [Theory]
    [InlineData(Ur, "/joint_states/{0}/position")]
    [InlineData(Ur, "ur5e_{0}")]
    [InlineData(Ur, "robot1/{0}.pos")]
    [InlineData(Ur, "q_{0} (rad)")]
    [InlineData("joint_1,joint_2,joint_10,joint_11", "left_arm_{0}_position")]
    [InlineData("arm,arm_twist,fore_arm,fore_arm_twist", "state.{0}")]
    public void Decorated_names_find_their_joints_in_any_order_and_letter_case(string joints, string form)
    {
        var random = new SeededRandom(1);
        string[] names = joints.Split(',');
        for (int trial = 0; trial < 20; trial++)
        {
            int[] shuffled = [.. Enumerable.Range(0, names.Length).OrderBy(_ => random.Uniform(0, 1))];
            Space space = Space.Named(shuffled.Select(joint => form.Replace("{0}", names[joint]))
                .Select(name => trial % 2 == 0 ? name : name.ToUpperInvariant()));

            Assert.Equal(Enumerable.Range(0, names.Length), TubeAxes.OrderOf(space, Arm(joints)).Select(axis => shuffled[axis]));
        }
    }

    [Theory]
    [InlineData(Ur, "Elbow,ShoulderLift,ShoulderPan,Wrist1,Wrist2,Wrist3", "210345")]
    [InlineData(Ur, "elbow.pos,shoulder_lift.pos,shoulder_pan.pos,wrist_3.pos,wrist_2.pos,wrist_1.pos", "210543")]
    [InlineData(Ur, "base,shoulder,elbow,wrist1,wrist2,wrist3", "012345")]
    [InlineData(Three, "panda_joint3,panda_joint1,panda_joint2", "120")]
    [InlineData(Three, "A1,A2,A0", "201")]
    [InlineData(Three, "pos_1,pos_10,pos_2", "021")]
    [InlineData("joint1,joint2,joint3", "joint_0,joint_1,joint_2", "012")]
    [InlineData(Three, "axis_3,axis_2,axis_1", "012")]
    [InlineData(Three, "q_2,q_1,q_0", "012")]
    [InlineData(Three, "current_position_1,current_position_2,current_position_3", "012")]
    [InlineData(Three, "shoulder_x,shoulder_y,elbow_z", "012")]
    [InlineData(Three, "roll,pitch,yaw", "012")]
    [InlineData(Three, "current_q1,current_q2,current_q3", "012")]
    [InlineData(Three, "q_d_0,q_d_1,q_d_2", "012")]
    [InlineData("a,b", "/velocity_controller/b,/velocity_controller/a", "10")]
    [InlineData("a,b", "force_test/b/position,force_test/a/position", "10")]
    [InlineData("torque_arm,speed_wheel", "speed_wheel,torque_arm", "10")]
    [InlineData("slider,joint1,joint2", "rail,J1,J2", "012")]
    public void Names_decide_where_they_say_something_and_else_the_order_does(string joints, string axes, string order) =>
        Assert.Equal(order, string.Concat(TubeAxes.OrderOf(Space.Named(axes.Split(',')), Arm(joints))));

    [Theory]
    [InlineData(Ur, "x,y,z,roll,pitch,yaw", "--orientation")]
    [InlineData(Ur, "X,Y,Z,A,B,C", "a tool's pose")]
    [InlineData(Ur, "pos.x,pos.y,pos.z,rx,ry,rz", "a tool's pose")]
    [InlineData(Three, "actual_TCP_pose_0,actual_TCP_pose_1,actual_TCP_pose_2", "a tool's pose")]
    [InlineData("j1,j2", "x,y", "--columns j1=x,j2=y")]
    [InlineData(Three, "q1,q2,gripper", "--channels gripper")]
    [InlineData(Three, "joint_vel_0,joint_vel_1,joint_vel_2", "no position")]
    [InlineData("a,b", "a/position,b/effort", "no position")]
    [InlineData(Three, "actual_qd_0,actual_qd_1,actual_qd_2", "no position")]
    [InlineData(Three, "tau_J_0,tau_J_1,tau_J_2", "no position")]
    [InlineData(Three, "actual_current_0,actual_current_1,actual_current_2", "no position")]
    [InlineData(Three, "J1 [rad/s],J2 [rad/s],J3 [rad/s]", "no position")]
    [InlineData(Three, "J1 (Nm),J2 (Nm),J3 (Nm)", "no position")]
    [InlineData(Ur, "fx,fy,fz,mx,my,mz", "no position")]
    [InlineData("elbow,wrist", "vel_elbow,vel_wrist", "no position")]
    [InlineData(Three, "fr3_joint1,fr3_joint2,width", "'width' is not numbered")]
    [InlineData(Three, "panda_joint2,panda_joint3,opening", "'opening' is not numbered")]
    [InlineData(Ur, "base,elbow,shoulder,wrist1,wrist2,wrist3", "Only some")]
    [InlineData("a,b", "s/b/pos,s/finger/pos,s/a/pos", "--columns s/a/pos,s/b/pos")]
    public void Axes_that_are_something_else_drive_no_joint(string joints, string axes, string message) => Assert.Contains(
        message, Assert.Throws<InputException>(() => TubeAxes.OrderOf(Space.Named(axes.Split(',')), Arm(joints))).Message);

    [Theory]
    [InlineData("1 0 0,0 1 0,0 0 1", TaskKind.Joints)]
    [InlineData("0 1 0,1 0 0,0 0 1", TaskKind.Position)]
    public void X_y_and_z_drive_a_gantry_directly_only_if_its_joints_slide_that_way(string directions, TaskKind task)
    {
        Robot gantry = Arm("a,b,c", "prismatic", directions.Split(','));
        Assert.Equal(task, ToolBinding.WithTask(Still([0, 0, 0]).In(Space.Named("x", "y", "z")), gantry).Task);
    }

    [Fact]
    public void A_recorded_quaternion_without_names_drives_no_joint()
    {
        double[] times = UniformSeries.Even(0, 2, 50);
        Demonstration Shown(int index) => new(
            "shown", Space.Named(Enumerable.Range(0, 7).Select(axis => $"axis_{axis}")), times,
            [.. times.Select(t => new[] { 0.4 + 0.01 * index, 0.1 * t, 0.3, Math.Cos(t / 4), Math.Sin(t / 4), 0, 0 })]);
        Tube tube = Learner.Learn([Shown(0), Shown(1), Shown(2)], new() { Quaternion = QuaternionOrder.None }).Tube;

        Assert.Contains("look like a quaternion", Assert.Throws<InputException>(() => tube.Tuned(Robot.Fr3())).Message);
    }

    [Theory]
    [InlineData("vx", "vy")]
    [InlineData("odom/twist/linear/x", "odom/twist/linear/y")]
    public void A_base_follows_no_speeds_and_a_stored_controller_that_does_is_infeasible(string x, string y)
    {
        ControllerSpec tuned = Still([0, 0]).Tuned(Robot.Omni(2));
        Tube speeds = tuned.Tube.In(Space.Named(x, y));
        Verdict verdict = Checker.Check(tuned.With(speeds), cancellation: TestContext.Current.CancellationToken);

        Assert.Contains($"--columns x={x},y={y}", Assert.Throws<InputException>(() => speeds.Tuned(Robot.Omni(2))).Message);
        Assert.Equal(VerdictKind.Infeasible, verdict.Kind);
        Assert.Contains("no position", Assert.Single(verdict.Reasons).ToString());
    }

    [Theory]
    [InlineData(1, VerdictKind.Certified)]
    [InlineData(60, VerdictKind.Simulated)]
    public void An_effort_limit_above_a_rating_certifies_no_load_that_needs_it(double payload, VerdictKind kind)
    {
        // The payload hangs 0.1 m from a joint that is rated for 20 N·m.
        Robot arm = Arm("a,b", directions: ["0 1 0", "0 1 0"]) with { Command = CommandKind.Velocity, EffortLimit = [500] };
        CancellationToken token = TestContext.Current.CancellationToken;
        Verdict verdict = Checker.Check(
            Tuner.Tune(Still([0, 0]), arm, new() { Payload = payload }, null, token).Spec, cancellation: token);

        Assert.Equal(kind, verdict.Kind);
        Assert.Equal(kind == VerdictKind.Simulated, verdict.Reasons.Any(said => said.ToString().Contains("rating of 20")));
    }

    [Fact]
    public void A_tool_follows_no_forces()
    {
        Tube forces = Still([0.4, 0, 0.3]).In(Space.Named("force_x", "force_y", "force_z"));
        Assert.Contains(
            "--columns x=force_x,y=force_y,z=force_z",
            Assert.Throws<InputException>(() => forces.Tuned(Robot.Fr3() with { Tool = [0, 0, 0] })).Message);
    }

    [Fact]
    public void Degrees_get_no_controller() =>
        Assert.Contains("--degrees", Assert.Throws<InputException>(() => Still([20, -45]).Tuned(Arm("a,b"))).Message);

    [Fact]
    public void Gains_that_are_too_weak_for_want_of_a_rotor_inertia_are_refused()
    {
        // Two joints on one line, with a light link between them.
        Robot arm = Arm("a,b", directions: ["1 0 0", "1 0 0"]);
        Robot With(double armature, double damping) => Robot.FromChain(new Chain(
            "wrist",
            arm.Chain!.Joints.Select(joint => joint with
            {
                Armature = armature,
                Damping = damping,
                Link = joint.Link with { Inertia = 0.01 * joint.Link.Inertia },
            }),
            Frame.Identity));
        Tube tube = MadeTubes.From(2, 3, (_, s) => 0.5 * MadeTubes.Ease(s), (_, _) => 0.01);

        Assert.Contains("--armature 0.1", Assert.Throws<InputException>(() => tube.Tuned(With(0, 5))).Message);
        Assert.True(Play(tube.Tuned(With(0.1, 5)), new()).Inside);
        Assert.True(Play(tube.Tuned(With(0, 0.001)), new()).Inside);
    }

    [Theory]
    [InlineData("s/b/pos", "s/a/pos", "against their names")]
    [InlineData("x", "y", "a tool's pose")]
    public void A_stored_controller_is_never_matched_anew_but_a_check_says_so(string first, string second, string reason)
    {
        ControllerSpec tuned = Still([0.2, -0.7]).Tuned(Arm("a,b"));
        using var stream = new MemoryStream();
        ControllerFile.Write(stream, tuned);
        JsonNode file = JsonNode.Parse(stream.ToArray())!;
        file["tube"]!["axes"]![0]!["name"] = first;
        file["tube"]!["axes"]![1]!["name"] = second;
        ControllerSpec read = ControllerFile.Read(Encoding.UTF8.GetBytes(file.ToJsonString()));

        Assert.Equal(Play(tuned, new()).Effort(500).ToArray(), Play(read, new()).Effort(500).ToArray());
        Verdict verdict = Checker.Check(read, cancellation: TestContext.Current.CancellationToken);
        Assert.Contains(verdict.Reasons, said => said.ToString().Contains(reason));
        Assert.Equal(VerdictKind.Infeasible, verdict.Kind);
        var points = new SttLfd.Ros2.JointTrajectory(read.Tube, ["a", "b"], 20, 5);
        Assert.Contains(reason, Assert.Throws<InputException>(
            () => new SttLfd.Ros2.TrajectoryCheck(points, read.Tube, read.Robot, TestContext.Current.CancellationToken)).Message);
        Assert.Contains(PreflightChecks.ToController(read, verdict), said => said.Contains(reason));
    }

    [Theory]
    [InlineData("continuous", CommandKind.Effort, 0.2)]
    [InlineData("continuous", CommandKind.Velocity, 0.2)]
    [InlineData("continuous", CommandKind.Position, 0.2)]
    [InlineData("revolute", CommandKind.Effort, 6.3)]
    public void Only_a_continuous_joint_leads_in_the_short_way_round(string type, CommandKind command, double travel)
    {
        // Neither has limits here. A revolute joint has ends all the same, which its description left out.
        ControllerSpec spec = Still([3.05]).Tuned(Arm("a", type, range: "") with { Command = command });
        Run run = Play(spec, new() { Start = [-3.1], LeadIn = true });
        double[] angles = [.. Enumerable.Range(0, run.Steps).Select(step => run.Position(step)[0])];

        Assert.True(run.Succeeded);
        Assert.InRange(angles.Max() - angles.Min(), travel - 0.2, travel);
    }

    [Theory]
    [InlineData(CommandKind.Velocity)]
    [InlineData(CommandKind.Position)]
    public void A_continuous_joint_whose_reading_wraps_goes_on_through_half_a_turn(CommandKind kind)
    {
        Tube tube = MadeTubes.From(1, 4, (_, s) => 2.6 + 1.2 * MadeTubes.Ease(s), (_, _) => 0.03);
        var controller = new Controller(tube.Tuned(Arm("a", "continuous") with { Command = kind }));
        double angle = 2.6;
        double speed = 0;
        double[] command = new double[1];
        for (int step = 0; step < 4000; step++)
        {
            Assert.Equal(StepStatus.Ok, controller.Step(step * 1e-3, [Math.IEEERemainder(angle, Math.Tau)], [speed], command));
            speed = kind == CommandKind.Position ? (command[0] - angle) / 0.03 : speed + (command[0] - speed) / 30;
            angle += 1e-3 * speed;
        }

        Assert.Equal(3.8, angle, 0.003);
    }

    [Theory]
    [InlineData(5.0, 5.0 - Math.Tau)]
    [InlineData(-12.0, 2 * Math.Tau - 12)]
    [InlineData(2.0, 2.0)]
    public void An_angle_is_put_on_the_turn_that_its_joint_can_reach(double taught, double reached) => Assert.Equal(
        reached, Still([taught]).In(new Axis("a", "rad", AxisKind.Angle)).Tuned(Arm("a")).Tube.At(0).Center[0], 1e-12);

    private static Tube Still(double[] at) =>
        MadeTubes.From(at.Length, 1, (axis, s) => at[axis] - 0.01 * MadeTubes.Ease(s), (_, _) => 0.03, segments: 8);

    private static Run Play(ControllerSpec spec, Scenario scenario) =>
        Simulator.Run(spec, scenario, TestContext.Current.CancellationToken);

    private static Robot Arm(
        string joints, string type = "revolute", string[]? directions = null, string range = "lower='-3' upper='3'")
    {
        string text = string.Concat(joints.Split(',').Select((name, at) => $"""
            <link name='l{at + 1}'><inertial><mass value='2'/><inertia ixx='0.05' iyy='0.05' izz='0.05'/></inertial></link>
            <joint name='{name}' type='{type}'><parent link='l{at}'/><child link='l{at + 1}'/><origin xyz='0.1 0 0'/>
              <axis xyz='{directions?[at] ?? "0 0 1"}'/><limit {range} effort='20' velocity='2'/></joint>
            """));
        return Robot.FromChain(Urdf.Read(new MemoryStream(Encoding.UTF8.GetBytes($"<robot><link name='l0'/>{text}</robot>"))));
    }
}
