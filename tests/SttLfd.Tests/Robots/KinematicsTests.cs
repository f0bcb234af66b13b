using MathNet.Numerics.LinearAlgebra;
using SttLfd.Numerics;
using SttLfd.Robots;
using SttLfd.Tests.Feasibility;

namespace SttLfd.Tests.Robots;

[Trait("Category", "Vectors")]
public sealed class KinematicsTests
{
    [Fact]
    public void Links_are_where_one_joint_after_another_puts_them()
    {
        var random = new SeededRandom(1);
        for (int round = 0; round < 5000; round++)
        {
            Chain chain = RandomCases.Chain(random, 1 + round % 10);
            double[] position =
                [.. chain.Joints.Select(joint => joint.Kind == JointKind.Prismatic ? random.Uniform(-1, 1) : AnyAngle(random))];
            var kinematics = new ChainKinematics(chain);
            kinematics.SetPose(position);
            Frame expected = Frame.Identity;
            for (int link = 0; link < chain.Count; link++)
            {
                Joint joint = chain.Joints[link];
                (double sin, double cos) = Math.SinCos(position[link] / 2);
                Vec3 half = sin * joint.Axis;
                expected = expected * joint.Placement * (joint.Kind == JointKind.Prismatic
                    ? Frame.At(position[link] * joint.Axis)
                    : new Frame(new Rotation(cos, half.X, half.Y, half.Z).ToMatrix(), default));
                Frame found = kinematics.Link(link);
                double apart = (found.Origin - expected.Origin).Length
                    + (found.Axes.X - expected.Axes.X).Length + (found.Axes.Y - expected.Axes.Y).Length;
                Assert.True(apart < 1e-13, $"Link {link} is {apart} off at {string.Join(", ", position)}.");
            }
        }
    }

    [Fact]
    public void Sines_and_cosines_are_the_runtimes_to_rounding()
    {
        var random = new SeededRandom(2);
        for (int round = 0; round < 50_000; round++)
        {
            double[] angles = [.. Enumerable.Range(0, System.Numerics.Vector<double>.Count).Select(_ => AnyAngle(random))];
            Trigonometry.SinCos(new(angles), out System.Numerics.Vector<double> sin, out System.Numerics.Vector<double> cos);
            foreach ((int lane, double angle) in angles.Index())
            {
                Assert.Equal(Math.Sin(angle), sin[lane], 4e-16 * Math.Min(Math.Abs(angle), 1));
                Assert.Equal(Math.Cos(angle), cos[lane], 4e-16);
            }
        }
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void A_correction_is_the_dense_damped_least_squares_one(bool turns)
    {
        var random = new SeededRandom(2);
        Vec3 Any() => new(random.Normal(), random.Normal(), random.Normal());
        for (int round = 0; round < 2000; round++)
        {
            // Few joints, held ones and the FR3 upright all lose directions, and the damping is the least that is used.
            Chain chain = round % 4 == 0 ? Fr3Chain.Chain : RandomCases.Chain(random, 1 + random.Index(9));
            var jacobian = new ToolJacobian(chain, Frame.At(0.1 * Any()), turns);
            jacobian.SetPose([.. chain.Joints.Select(_ => round % 8 == 0 ? 0 : random.Uniform(-3, 3))]);
            bool[] held = [.. chain.Joints.Select(_ => random.Uniform() < 0.2)];
            double[] change = [.. chain.Joints.Select(_ => random.Normal())];
            double damping = jacobian.DampingFor(round % 3 * 0.1, share: 0.005);
            var wanted = new Twist(Any(), Any());

            double[] Rows(Twist twist) => [.. new[] { twist.Linear, jacobian.Lever * twist.Angular }
                .Take(turns ? 2 : 1).SelectMany(part => new[] { part.X, part.Y, part.Z })];
            var all = Matrix<double>.Build.DenseOfColumnArrays(held.Select((_, joint) => Rows(jacobian[joint])));
            var free = all.MapIndexed((_, joint, value) => held[joint] ? 0 : value);
            var before = Vector<double>.Build.DenseOfArray(change);
            var normal = free.TransposeThisAndMultiply(free) + damping * Matrix<double>.Build.DenseIdentity(held.Length);
            var expected =
                before + normal.Solve(free.TransposeThisAndMultiply(Vector<double>.Build.Dense(Rows(wanted)) - all * before));

            jacobian.Damp(damping, held);
            double[] paired = [.. change], other = [.. change.Select(_ => random.Normal())], alone = [.. other];
            var otherWanted = new Twist(Any(), Any());
            jacobian.Correct(change, wanted);
            jacobian.Correct(alone, otherWanted);
            jacobian.Correct(paired, wanted, other, otherWanted);
            Assert.Equal([.. change, .. alone], [.. paired, .. other]);
            Assert.InRange((expected - Vector<double>.Build.Dense(change)).L2Norm(), 0, 1e-8 * expected.L2Norm());
        }
    }

    [Theory]
    [InlineData(double.NaN, 1e-4)]
    [InlineData(0.5, double.PositiveInfinity)]
    [InlineData(0.5, -100)]
    public void Nothing_is_corrected_where_the_system_has_no_solution(double angle, double damping)
    {
        var jacobian = new ToolJacobian(Fr3Chain.Chain, Frame.Identity, turns: true);
        jacobian.SetPose([angle, 0, 0, -1, 0, 1, 0]);
        jacobian.Damp(damping);
        double[] change = [1, 2, 3, 4, 5, 6, 7];
        jacobian.Correct(change, new Twist(Vec3.UnitX, Vec3.UnitY));
        Assert.Equal([1, 2, 3, 4, 5, 6, 7], change);
    }

    /// <summary>Sines have a branch for each of these kinds, and one vector may hold several.</summary>
    private static double AnyAngle(SeededRandom random) => random.Index(5) switch
    {
        0 => (random.Index(33) - 16) * Math.PI / 4,
        1 => random.Normal() * Math.Pow(10, random.Uniform(-12, 0)),
        2 => random.Normal() * Math.Pow(10, random.Uniform(0, 9)),
        _ => random.Uniform(-7, 7),
    };
}
