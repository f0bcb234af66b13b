using System.Numerics;
using System.Runtime.InteropServices;
using SttLfd.Control;
using SttLfd.Demonstrations;
using SttLfd.Feasibility;
using SttLfd.Numerics;
using SttLfd.Robots;
using SttLfd.Simulation;
using SttLfd.Tubes;

namespace SttLfd.Tests.Simulation;

/// <summary>What the simulator and the trials do for several axes at once, beside the plain way.</summary>
[Trait("Category", "Vectors")]
public class LaneTests
{
    [Theory]
    [InlineData(1)]
    [InlineData(4)]
    [InlineData(7)]
    [InlineData(17)]
    public void A_chain_has_the_energies_of_its_links(int count)
    {
        var random = new SeededRandom(count);
        Vec3 Point() => 0.2 * new Vec3(random.Normal(), random.Normal(), random.Normal());
        var chain = new Chain("random", Enumerable.Range(0, count).Select(index => new Joint(
            Text.Inv($"j{index}"), index % 3 == 2 ? JointKind.Prismatic : JointKind.Revolute,
            new Frame(Rotation.Exp(5 * Point()).ToMatrix(), Point()), Point().Normalized(),
            new Body(random.Uniform(0.5, 2), Point(), Mat3.Symmetric(0.03, 0.002, -0.003, 0.02, 0.001, 0.025)))), Frame.Identity);
        var mechanics = new Mechanics(Robot.FromChain(chain) with { GravityCompensation = false, EffortLimit = [1] });
        double[] x = Draw(random, count), v = Draw(random, count), a = Draw(random, count);

        // The kinetic and the potential energy, from the links' own motion.
        (double Kinetic, double Potential) Energies(double time)
        {
            var arm = new ChainKinematics(chain);
            arm.SetPose([.. x.Select((value, joint) => value + time * (v[joint] + time * a[joint] / 2))]);
            double kinetic = 0, potential = 0;
            for (int link = 0; link < count; link++)
            {
                Body body = chain.Joints[link].Link.Placed(arm.Link(link));
                Vec3 speed = default, spin = default;
                for (int joint = 0; joint <= link; joint++)
                {
                    speed += (v[joint] + time * a[joint]) * arm.Motion(joint, body.Center).Linear;
                    spin += (v[joint] + time * a[joint]) * arm.Motion(joint, body.Center).Angular;
                }

                kinetic += (body.Mass * speed.Dot(speed) + spin.Dot(body.Inertia * spin)) / 2;
                potential += body.Mass * ChainDynamics.G * body.Center.Z;
            }

            return (kinetic, potential);
        }

        const double Step = 1e-6;
        double[] whole = new double[count], quick = new double[count];
        mechanics.InverseDynamics(x, v, a, whole);
        double inertial = Enumerable.Range(0, count * count).Sum(at => v[at / count] * mechanics.Mass[at] * v[at % count]) / 2;
        double lifting = (Energies(Step).Potential - Energies(-Step).Potential) / (2 * Step);
        double speeding = (Energies(Step).Kinetic - Energies(-Step).Kinetic) / (2 * Step);
        Assert.Equal(Energies(0).Kinetic, inertial, 1e-9);
        Assert.Equal(lifting, VectorOps.Dot(mechanics.Weight, v), 1e-4);
        Assert.Equal(lifting + speeding, VectorOps.Dot(whole, v), 1e-4);
        mechanics.Effort(x, v, a, quick);
        Assert.Equal(whole, quick, (one, other) => Math.Abs(one - other) < 1e-9);
    }

    [Theory]
    [InlineData(3)]
    [InlineData(13)]
    public void Friction_is_solved_exactly_from_any_motion(int axes)
    {
        var random = new SeededRandom(axes);
        int blocks = (axes + Vector<double>.Count - 1) / Vector<double>.Count, stopped = 0;
        double[] root = Draw(random, axes * axes), diagonal = [.. Enumerable.Repeat(0.5, axes)];
        double[] bound = [.. Draw(random, axes).Select(value => Math.Max(0, 3 * value + 4))];
        double Entry(int row, int column) => VectorOps.Dot(root.AsSpan(row * axes, axes), root.AsSpan(column * axes, axes));
        var lower = new Vector<double>[axes * blocks];
        Span<double> entries = MemoryMarshal.Cast<Vector<double>, double>(lower.AsSpan());
        entries.Fill(double.NaN);
        for (int at = 0; at < axes * axes; at++)
        {
            if (at % axes <= at / axes)
            {
                entries[at / axes * blocks * Vector<double>.Count + at % axes] = Entry(at / axes, at % axes);
            }
        }

        var solver = new FrictionSolver(axes);
        solver.Take(lower, diagonal);
        double[] v = new double[axes];
        for (int step = 0; step < 200; step++)
        {
            double[] before = [.. v], b = [.. Draw(random, axes).Select(value => 4 * value)];
            Assert.True(solver.Step(b, bound, v));
            for (int row = 0; row < axes; row++)
            {
                double friction = b[row] - diagonal[row] * (v[row] - before[row])
                    - Enumerable.Range(0, axes).Sum(column => Entry(row, column) * (v[column] - before[column]));
                double miss = v[row] == 0 ? Math.Abs(friction) - bound[row] : Math.Abs(friction - Math.Sign(v[row]) * bound[row]);
                Assert.True(miss < 1e-9);
                stopped += v[row] == 0 && before[row] != 0 ? 1 : 0;
            }
        }

        Assert.True(stopped > 10);
    }

    [Theory]
    [InlineData(2)]
    [InlineData(9)]
    public void A_tube_gives_each_axis_what_its_curves_give_alone(int axes)
    {
        var random = new SeededRandom(axes);
        double[] knots = [0, .. Enumerable.Range(0, 30).Select(_ => Math.Pow(random.Uniform(), 4)).Order(), 1];
        double[] Values() => Draw(random, knots.Length * axes);
        var center = new Spline(knots, Values(), Values(), Values());
        var sigma = Spline.Monotone(knots, [.. Values().Select(Math.Exp)]);
        var tube = new Tube(
            Space.Named(Enumerable.Range(0, axes).Select(axis => Text.Inv($"q{axis}"))), center, sigma, [2], PhaseMap.Even(1));
        foreach (double time in knots.Concat(Enumerable.Range(0, 200).Select(_ => Math.Pow(random.Uniform(), 3))))
        {
            Assert.Equal(Math.Min(Array.FindLastIndex(knots, knot => knot <= time), knots.Length - 2), center.SegmentAt(time));
            TubePoint point = tube.At(time);
            Assert.All(Enumerable.Range(0, axes), axis =>
            {
                Assert.Equal(center.At(time, axis), (point.Center[axis], point.Velocity[axis], point.Acceleration[axis]));
                Assert.Equal(sigma.At(time, axis), (
                    point.HalfWidth[axis] / 2, point.HalfWidthRate[axis] / 2, point.HalfWidthAcceleration[axis] / 2));
            });
        }
    }

    [Fact]
    public void A_rotations_series_meet_the_trigonometric_functions()
    {
        Vec3 axis = new Vec3(1, -2, 3).Normalized();
        foreach (double angle in UniformSeries.Even(0, 3.1, 311).Concat([1e-12, 1e-7, 0.0632, 0.0633]))
        {
            Rotation turn = Rotation.Exp(angle * axis);
            Assert.Equal(Math.Cos(angle / 2), turn.W, 1e-15);
            Assert.Equal(Math.Sin(angle / 2) * axis.Z, turn.Z, 1e-15);
            Assert.InRange((new Rotation(-3 * turn.W, -3 * turn.X, -3 * turn.Y, -3 * turn.Z).Log() - angle * axis).Length, 0,
                2e-15 * angle);
        }
    }

    [Fact]
    public void A_long_trial_that_is_judged_stretch_by_stretch_has_the_margins_of_its_whole_run()
    {
        Tube slow = Tasks.W.With("", timing: PhaseMap.Even(20));
        ControllerSpec spec = slow.Tuned(Robot.Fr3(), new TuneOptions { Payload = 1 }).With(payload: 1.6);
        var assumed = new Assumptions(spec);
        var runner = new TrialRunner(assumed);
        TrialPlan plan = runner.Numbered(1);
        CancellationToken token = TestContext.Current.CancellationToken;
        Run run = runner.Run(plan, token);
        WorstMargins tube = new(slow), hold = new(slow), speed = new(slow), position = new(slow);
        double[] mostEffort = new double[7];
        for (int step = 0; step < run.Steps; step++)
        {
            for (int axis = 0; axis < 7; axis++)
            {
                double time = run.TubeTime(step), x = run.Position(step)[axis], v = run.Velocity(step)[axis];
                (time > 20 ? hold : tube).Add(axis, Math.Abs(x - run.Center(step)[axis]) / run.HalfWidth(step)[axis], 1, time);
                speed.Add(axis, Math.Abs(v), spec.Robot.SpeedLimitAt(axis, x, v), time);
                CenterDemands.AddPosition(position, spec.Robot, axis, x, x, time);
                mostEffort[axis] = Math.Max(mostEffort[axis], Math.Abs(run.Effort(step)[axis]));
            }
        }

        Trials judged = Trials.Of(assumed, [plan], token);
        Assert.All(
            new[] { (tube, judged.Tube), (hold, judged.Hold), (speed, judged.Speed), (position, judged.Position) },
            pair => Assert.Equal(Figures(pair.Item1), Figures(pair.Item2)));
        Assert.Equal(mostEffort, run.PeakEffort);
        Assert.Equal(tube.Needed.Zip(hold.Needed, Math.Max), run.PeakTubeError);
        Assert.NotNull(run.Exit);
        Assert.Equal(run.Exit.ToString(), judged.Exit?.ToString());

        List<(int First, int End)> stretches = [];
        runner.Run(plan, token, watch: stretch => stretches.Add((stretch.FirstStep, stretch.Steps)));
        Assert.True(stretches is [(0, _), _, ..]);
        Assert.All(stretches.Zip(stretches.Skip(1)), pair => Assert.True(pair.Second.First < pair.First.End));
        Assert.Equal(run.Steps, stretches[^1].End);
    }

    [Fact]
    public void Mechanics_that_are_used_again_keep_nothing_of_a_run_that_diverged()
    {
        Mechanics fresh = new(Robot.Fr3(), 1) { Stride = 4 }, used = new(Robot.Fr3(), 1) { Stride = 4 };
        double[] lost = [.. Enumerable.Repeat(double.NaN, 7)], state = Draw(new SeededRandom(1), 7);
        used.Evaluate(lost, lost);
        used.BeginStride();
        used.Evaluate(state, state);
        fresh.Evaluate(state, state);

        Assert.Equal(fresh.Mass, used.Mass);
        Assert.Equal(fresh.Coriolis, used.Coriolis);
        Assert.Equal(fresh.Weight, used.Weight);
    }

    private static (double, double, double)[] Figures(WorstMargins margins) =>
        [.. margins.As("", "").Margins.Select(margin => (margin.Needed, margin.Allowed, margin.Time))];

    private static double[] Draw(SeededRandom random, int count) => [.. Enumerable.Range(0, count).Select(_ => random.Normal())];
}
