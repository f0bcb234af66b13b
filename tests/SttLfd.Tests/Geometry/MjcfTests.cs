using System.Text;
using System.Text.Json.Nodes;
using SttLfd.Formats;
using SttLfd.Geometry;
using SttLfd.Numerics;
using SttLfd.Robots;
using SttLfd.Tests.Formats;

namespace SttLfd.Tests.Geometry;

public sealed class MjcfTests : IDisposable
{
    /// <summary>Every way that MJCF has to write a pose, a joint and a mass.</summary>
    private const string Arm = """
        <mujoco model="odd"><compiler eulerseq="zYx" meshdir="parts"/><include file="defaults.xml"/>
        <asset><mesh file="cube.obj" scale="1 2 0.5" refpos="0.01 0.02 0" refquat="2 1 0 0"/></asset>
        <worldbody><geom type="plane" size="1 1 1"/><body name="cube" pos="1 0 0"><freejoint/><geom size="0.02"/></body>
          <body name="stand" pos="0.1 0 0.2" euler="10 20 30" childclass="arm"><geom name="g0" type="cylinder" size="0.05 0.1"/>
            <body name="one" pos="0 0 0.2" axisangle="1 2 3 40"><joint name="a" pos="0 0.05 0" ref="25" range="-90 120"/>
              <geom name="g1" fromto="0 0 0 0.3 0.1 0"/>
              <frame pos="0.3 0.1 0" zaxis="1 1 0"><geom name="g2" type="box" size="0.02 0.03 0.04" quat="1 2 3 4" mass="0.7"/>
                <body name="two" xyaxes="0 1 0 1 1 1"><joint name="b" type="slide" axis="1 0 1" range="-0.1 0.3" ref="0.05"/>
                  <joint name="c" class="light" axis="0 1 0" pos="0.02 0 0.03"/>
                  <geom name="g3" type="mesh" mesh="cube" pos="0.1 0 0" euler="5 50 -20"/>
                  <geom name="g4" type="ellipsoid" size="0.02 0.05 0.03" pos="0 0.1 0"/>
                  <geom type="sphere" size="0.09" contype="0" conaffinity="0"/>
                  <body name="three" pos="0.2 0 0"><joint name="d" axis="1 0 0" actuatorfrcrange="-7 9"/>
                    <inertial pos="0.01 0 0.02" mass="0.4" fullinertia="0.003 0.004 0.005 0.001 0 -0.001"/>
                    <geom name="g5" class="light" size="0.02" pos="0 0 0.05"/><site name="tcp" pos="0 0 0.1"/>
                  </body></body></frame></body></body></worldbody>
        <actuator><motor joint="a" gear="10" ctrlrange="-2 2"/><position joint="b" ctrlrange="-1 1" forcerange="-30 30"/>
          <motor joint="c" class="light"/></actuator></mujoco>
        """;

    private const string Defaults = """
        <mujoco><default><joint armature="0.1"/><default class="arm"><geom type="capsule" size="0.03 0.07" density="700"/>
        <joint damping="2"/>
        <default class="light"><joint armature="0.01"/><motor ctrlrange="-5 5"/></default></default></default></mujoco>
        """;

    private const string Oracle = """
        import json, sys, mujoco, numpy as np
        spec = mujoco.MjSpec.from_file(sys.argv[1])
        spec.worldbody.add_geom(name="ball", pos=[0.5, -0.4, 0.9], size=[0.05, 0, 0])
        model = spec.compile()
        data = mujoco.MjData(model)
        data.qpos[7:] = [0.3, 0.2, -0.7, 1.1]
        mujoco.mj_forward(model, data)
        mass = np.zeros((model.nv, model.nv))
        for row, unit in zip(mass, np.eye(model.nv)):
            mujoco.mj_mulM(model, data, row, unit)
        gaps = [mujoco.mj_geomDistance(model, data, model.geom(f"g{k}").id, model.geom("ball").id, 9, None) for k in range(6)]
        print(json.dumps({"mass": mass[6:, 6:].ravel().tolist(), "tcp": data.site("tcp").xpos.tolist(), "gaps": gaps}))
        """;

    private readonly Scratch _scratch = new();

    public MjcfTests()
    {
        _scratch.Write("defaults.xml", Defaults);
        _scratch.Write("parts/cube.obj", MadeMeshes.Obj(MadeMeshes.Cube(0.08)));
    }

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public void An_arm_has_the_masses_the_tip_and_the_shapes_that_mujoco_gives_it()
    {
        string path = _scratch.Write("arm.xml", Arm);
        JsonNode truth = Stt.Spawn(Outside.Python(), "-c", Oracle, path).Expect().Json;
        double[] Truth(string key) => [.. truth[key]!.AsArray().Select(value => (double)value!)];
        Robot robot = Robot.FromChain(RobotDescription.Read(path)).Validated();
        double[] pose = [0.3, 0.2, -0.7, 1.1];
        var mechanics = new Mechanics(robot);
        mechanics.Evaluate(pose, new double[4]);
        Assert.All(Truth("mass"), (entry, at) => Assert.Equal(entry, mechanics.Mass[at], 1e-6));
        Assert.Equal(0, (mechanics.ToolAt(pose) - Vec3.From(Truth("tcp"))).Length, 1e-9);
        var arm = new ArmClearance(robot, new([new("ball", Shape.Sphere(new(0.5, -0.4, 0.9), 0.05))]));
        arm.SetPose(pose);
        Assert.Equal(6, arm.Shapes.Length);
        Assert.All(Truth("gaps"), (gap, shape) => Assert.InRange(arm.ToObstacle(shape, 0).Distance, gap - 0.004, gap + 1e-5));
    }

    [Fact]
    public void Limits_come_from_joints_and_actuators()
    {
        ImmutableArray<Joint> joints = RobotDescription.Read(_scratch.Write("arm.xml", Arm)).Joints;
        Assert.Equal([20, 30, 5, 7], joints.Select(joint => joint.EffortLimit));
        Assert.Equal([-Math.PI / 2, -0.1, double.NegativeInfinity], joints.Take(3).Select(joint => joint.Lower));
        Assert.All(joints, joint => Assert.Equal(2, joint.Damping));
    }

    [Fact]
    public void The_published_fr3_is_the_built_in_one()
    {
        Chain chain = RobotDescription.Read(Outside.Shared("data/robots/fr3/fr3.xml"));
        Assert.Contains("link0.stl' was not found", chain.Shapes!.Missing[0]);
        Assert.Equal(0, (chain.Tip.Origin - Fr3Chain.Chain.Tip.Origin).Length, 1e-12);
        Assert.All(Fr3Chain.Chain.Joints.Zip(chain.Joints), pair =>
        {
            Joint read = pair.Second with { Placement = pair.First.Placement, Link = pair.First.Link };
            Assert.Equal(pair.First with { SpeedLimit = double.PositiveInfinity }, read);
        });
    }

    [Fact]
    public Task A_damaged_model_is_read_or_refused() =>
        FuzzTests.Fuzz("mjcf", Encoding.UTF8.GetBytes(Arm), 12 * FuzzTests.Rounds, damaged =>
        {
            File.Copy(damaged, _scratch["arm.xml"], overwrite: true);
            RobotDescription.Read(_scratch["arm.xml"]);
        });
}
