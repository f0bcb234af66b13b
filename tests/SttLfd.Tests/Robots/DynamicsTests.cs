using System.Text;
using System.Text.Json;
using SttLfd.Formats;
using SttLfd.Numerics;
using SttLfd.Robots;
using SttLfd.Simulation;

namespace SttLfd.Tests.Robots;

public class DynamicsTests
{
    [Fact]
    public void The_built_in_FR3_is_MuJoCos() =>
        AssertMatchesOracle(Fr3Chain.Chain, Outside.Shared("data/robots/fr3/fr3.xml"), "");

    [Theory]
    [InlineData("fr3/fr3.urdf", "fr3_hand_tcp")]
    [InlineData("sawyer/sawyer.urdf", "right_hand")]
    [InlineData("ur5/ur5_robot.urdf", "tool0")]
    [InlineData("iiwa14/iiwa14_no_collision.urdf", "iiwa_link_7")]
    public void A_makers_URDF_has_Pinocchios_dynamics(string file, string tip)
    {
        string path = Outside.Shared("data/robots/" + file);
        using FileStream stream = File.OpenRead(path);
        AssertMatchesOracle(Urdf.Read(stream, tip), path, tip);
    }

    [Fact]
    public void A_chain_with_every_kind_of_joint_has_Pinocchios_dynamics()
    {
        using var scratch = new Scratch();
        AssertMatchesOracle(RandomChain(1), scratch.Write("random.urdf", RandomUrdf(1)), "link7");
    }

    [Theory]
    [InlineData(2, true)]
    [InlineData(3, false)]
    public void A_payload_that_is_added_afterwards_takes_the_effort_of_one_that_was_carried(int seed, bool compensated)
    {
        Robot robot = Robot.FromChain(RandomChain(seed)) with { GravityCompensation = compensated, Tool = [0.1, -0.05, 0.2] };
        var random = new SeededRandom(seed);
        double[] Any() => [.. Enumerable.Range(0, robot.Axes).Select(_ => random.Uniform(-2, 2))];
        double[] position = Any(), velocity = Any(), acceleration = Any(), added = Any(), carried = Any();
        Mechanics bare = new(robot), loaded = new(robot, 1.5);

        bare.Effort(position, velocity, acceleration, added);
        bare.AddPayload(1.5, acceleration, added);
        loaded.InverseDynamics(position, velocity, acceleration, carried);

        Assert.Equal(carried, added, (a, b) => Math.Abs(a - b) < 1e-9);
        Assert.Equal(loaded.Weight, bare.Weight, (a, b) => Math.Abs(a - b) < 1e-9);
    }

    [Theory]
    [InlineData(2)]
    [InlineData(3)]
    public void A_free_chain_keeps_its_energy_ever_better_as_the_step_shrinks(int seed)
    {
        Chain chain = RandomChain(seed);
        var mechanics = new Mechanics(Robot.FromChain(chain) with { GravityCompensation = false });
        double Energy(IPlant plant)
        {
            mechanics.Evaluate(plant.Position, plant.Velocity);
            double energy = 0;
            for (int row = 0; row < chain.Count; row++)
            {
                Body link = chain.Joints[row].Link.Placed(mechanics.Kinematics!.Link(row));
                energy += link.Mass * ChainDynamics.G * link.Center.Z;
                for (int column = 0; column < chain.Count; column++)
                {
                    energy += plant.Velocity[row] * mechanics.Mass[row * chain.Count + column] * plant.Velocity[column] / 2;
                }
            }

            return energy;
        }

        double Drift(double step)
        {
            var plant = new RigidPlant(mechanics, step);
            double[] none = new double[chain.Count];
            plant.Reset(none, [.. none.Select((_, joint) => Math.Sin(joint + seed))]);
            double first = Energy(plant), drift = 0;
            for (double time = 0; time < 0.4; time += step)
            {
                plant.Advance(none, none, default);
                drift = Math.Max(drift, Math.Abs(Energy(plant) - first));
            }

            return drift;
        }

        double coarse = Drift(1e-4);
        double fine = Drift(1e-5);
        Assert.InRange(fine, 0, 5e-3);
        Assert.InRange(coarse / fine, 8, 12);
    }

    [Theory]
    [InlineData(null)]
    [InlineData(3)]
    public void Gravity_compensation_leaves_exactly_the_payloads_weight(int? link)
    {
        Robot robot = Robot.Fr3() with { Tool = [0.02, 0.03, 0.1] }, uncompensated = robot with { GravityCompensation = false };
        Mechanics net = new(robot, 1.5, link), loaded = new(uncompensated, 1.5, link), bare = new(uncompensated);
        double[] pose = [0.3, 0.4, -0.2, -1.7, 0.5, 2, 0.1];
        Array.ForEach([net, loaded, bare], mechanics => mechanics.Evaluate(pose, new double[7]));
        Assert.All(
            Enumerable.Range(0, 7), joint => Assert.Equal(loaded.Weight[joint] - bare.Weight[joint], net.Weight[joint], 1e-12));
        Assert.True(Math.Abs(net.Weight[1]) > 1);
    }

    [Fact]
    public void Friction_is_solved_exactly_on_coupled_joints()
    {
        const int Axes = 5;
        var random = new SeededRandom(4);
        var solver = new FrictionSolver(Axes);
        int stuck = 0;
        for (int trial = 0; trial < 500; trial++)
        {
            double[] Draw(int count) => [.. Enumerable.Range(0, count).Select(_ => random.Normal())];
            double[] root = Draw(Axes * Axes), b = Draw(Axes), bound = [.. Draw(Axes).Select(value => Math.Max(0, value + 0.5))],
            v = new double[Axes];
            double[] a = [.. Enumerable.Range(0, Axes * Axes).Select(at => Enumerable.Range(0, Axes)
                .Sum(k => root[at / Axes * Axes + k] * root[at % Axes * Axes + k]) + (at % (Axes + 1) == 0 ? 0.01 : 0))];
            Assert.True(solver.Solve(a, b, bound, v));
            for (int row = 0; row < Axes; row++)
            {
                double friction = b[row] - Enumerable.Range(0, Axes).Sum(k => a[row * Axes + k] * v[k]);
                Assert.True(v[row] == 0 ? Math.Abs(friction) <= bound[row] + 1e-9
                    : Math.Abs(friction - Math.Sign(v[row]) * bound[row]) < 1e-9);
                stuck += v[row] == 0 ? 1 : 0;
            }
        }

        Assert.InRange(stuck, 250, 2250);
    }

    private static void AssertMatchesOracle(Chain chain, string description, string tip)
    {
        string python = Outside.Python();
        var random = new SeededRandom(5);
        double[] Draw() => [.. chain.Joints.Select(_ => random.Uniform(-2, 2))];
        double[][][] states = [.. Enumerable.Range(0, 25).Select(_ => new[] { Draw(), Draw(), Draw() })];
        using var scratch = new Scratch();
        string request = scratch.Write("states.json", JsonSerializer.Serialize(new { joints = chain.JointNames, tip, states }));
        double[][] expected = Stt.Spawn(python, Path.Combine(Outside.Checkout, "tests/oracles/dynamics.py"), description, request)
            .Expect().Json.Deserialize<double[][]>()!;
        var mechanics = new Mechanics(Robot.FromChain(chain) with { GravityCompensation = false, EffortLimit = [1] });
        Assert.Equal(states.Length, expected.Length);
        foreach ((double[][] state, double[] oracle) in states.Zip(expected))
        {
            double[] effort = new double[chain.Count];
            mechanics.InverseDynamics(state[0], state[1], state[2], effort);
            Vec3 tool = mechanics.ToolAt(state[0]);
            Assert.Equal(oracle, [.. effort, tool.X, tool.Y, tool.Z], (theirs, ours) => Math.Abs(theirs - ours) < 1e-9);
        }
    }

    private static Chain RandomChain(int seed) => Urdf.Read(new MemoryStream(Encoding.UTF8.GetBytes(RandomUrdf(seed))), "link7");

    /// <summary>Links 1 to 7 in a row, with skewed axes and frames, and links 8 and 9 on a side branch.</summary>
    private static string RandomUrdf(int seed)
    {
        var random = new SeededRandom(seed);
        string Three(double size) =>
            string.Join(' ', Enumerable.Range(0, 3).Select(_ => Text.Exact(random.Uniform(-size, size))));
        string[] types = ["revolute", "fixed", "prismatic", "continuous", "revolute", "revolute", "fixed", "revolute", "fixed"];
        return "<robot name='random'><link name='link0'/>" + string.Concat(types.Select((type, index) => Text.Inv($"""
            <link name='link{index + 1}'><inertial><origin xyz='{Three(0.1)}' rpy='{Three(3)}'/>
              <mass value='{random.Uniform(0.5, 2)}'/>
              <inertia ixx='0.03' ixy='0.002' ixz='-0.003' iyy='0.02' iyz='0.001' izz='0.025'/></inertial></link>
            <joint name='joint{index + 1}' type='{type}'>
              <parent link='link{(index == 7 ? 3 : index)}'/><child link='link{index + 1}'/>
              <origin xyz='{Three(0.3)}' rpy='{Three(3)}'/><axis xyz='{Three(1)}'/>
              <limit lower='-3' upper='3' effort='50' velocity='2'/></joint>
            """))) + "</robot>";
    }
}
