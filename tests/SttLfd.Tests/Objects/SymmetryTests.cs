using SttLfd.Adaptation;
using SttLfd.Demonstrations;
using SttLfd.Experiments;
using SttLfd.Feasibility;
using SttLfd.Learning;
using SttLfd.Numerics;
using SttLfd.Tubes;

namespace SttLfd.Tests.Objects;

public sealed class SymmetryTests
{
    // The objects of the four switches.
    private static readonly int[] Owners = [1, 0, 2, 0];

    private static readonly LearnOptions Unsaid = new() { Objects = [.. Stacking.Cubes.Select(name => new TaughtObject(name))] };

    private static readonly Lazy<Tube> LearnedKeys = new(() => Learner.Learn(Keys(0.03, _ => 0), Unsaid).Tube);

    private static CancellationToken Token => TestContext.Current.CancellationToken;

    [Fact]
    public void What_is_carried_is_put_down_as_shown_whichever_way_round_the_gripper_takes_it()
    {
        Tube taught = LearnedKeys.Value, placed = taught;
        Assert.Equal([0, 1, 1, 2, 2, 0], taught.Objects!.Visits.Select(visit => visit.Hold));
        int reversed = 0;
        for (int seed = 0; seed < 8; seed++)
        {
            Pose[] cubes = Stacking.Layout(new SeededRandom(seed, 5));
            placed = (seed % 2 == 0 ? taught : placed).Placed(Stacking.Places(cubes));
            reversed += AssertSameJob(taught, placed, cubes);
            Assert.All(Grasps.Of(placed).Zip(Grasps.Of(taught)), pair => Assert.InRange(
                Math.Abs(placed.Center.At(pair.First.Phase, 5).Value - taught.Center.At(pair.Second.Phase, 5).Value), 0, 3.2));
        }

        Assert.InRange(reversed, 4, 12);
    }

    [Fact]
    public void The_wrist_takes_a_turn_that_is_in_its_range()
    {
        // The least turn is one for which the FR3's wrist has no room, and nothing said so when the tube was placed.
        Tube taught = LearnedKeys.Value;
        Pose[] cubes = [.. taught.Objects!.Objects.Select(one => one.Pose)];
        cubes[2] = cubes[2] with { Position = new Vec3(0.45, 0.3, cubes[2].Position.Z) };
        cubes[2] = cubes[2] with { Orientation = Rotation.Exp(-3.05 * Vec3.UnitZ) * cubes[2].Orientation };
        Tube placed = taught.Placed(Stacking.Places(cubes));
        Assert.NotNull(ToolTuner.OutOfReach(placed, ToolBinding.Bound(placed, Stacking.Arm).Validated(), 0.25, Token));

        List<string> warnings = [];
        Tube fitted = WristRange.Fit(placed, Stacking.Arm, new(), warnings.Add, Token);

        Assert.Single(warnings);
        AssertSameJob(taught, fitted.Tuned(Stacking.Arm).Tube, cubes);
    }

    [Fact]
    public void A_gripper_that_is_not_symmetric_is_never_turned_round()
    {
        Tube taught = Learner.Learn(Keys(0.03, _ => 0), Unsaid with { GripperSymmetry = 1 }, null, Token).Tube;
        Pose[] cubes = [.. taught.Objects!.Objects.Select(
            one => one.Pose with { Orientation = Rotation.Exp(3 * Vec3.UnitZ) * one.Pose.Orientation })];
        Assert.Equal(0, AssertSameJob(taught, taught.Placed(Stacking.Places(cubes)), cubes));
        Assert.Equal(2, AssertSameJob(LearnedKeys.Value, LearnedKeys.Value.Placed(Stacking.Places(cubes)), cubes));
    }

    [Fact]
    public void Nor_is_one_that_switches_once_and_so_may_be_putting_something_down()
    {
        static Demonstration SwitchedOnce(Demonstration shown)
        {
            double[][] columns = [.. shown.Space.Names.Select((_, axis) => shown.Values(axis).ToArray())];
            Span<double> gripper = columns[shown.Space.IndexOf("gripper")];
            Span<double> after = gripper[gripper.IndexOfAnyExcept(gripper[0])..];
            after.Fill(after[0]);
            return shown.WithColumns(shown.Space, columns).WithChannels("gripper");
        }

        Tube taught = Learner.Learn([.. Stacking.Demonstrations(1).Select(SwitchedOnce)], Stacking.Options, null, Token).Tube;
        Assert.Single(Grasps.Of(taught));
        Assert.All(taught.Objects!.Visits, visit => Assert.Equal(0, visit.Hold));
    }

    [Theory]
    [InlineData(0)]
    [InlineData(0.03)]
    public void A_gripper_that_was_shown_either_way_round_is_no_symmetry_of_the_objects(double lever)
    {
        LearnResult learned = Learner.Learn(Keys(lever, run => run % 2 * Math.PI), Unsaid, null, Token);

        Assert.Empty(learned.Warnings);
        Assert.All(learned.Tube.Objects!.Objects, one => Assert.Equal(1, one.Symmetry));
        Assert.All(AtSwitches(learned.Tube, [.. learned.Tube.Objects.Objects.Select(one => one.Pose)]), seen =>
        {
            Assert.InRange((seen.Position with { Z = 0 } - new Vec3(lever, 0, 0)).Length, 0, 0.003);
            Assert.InRange(Math.Abs(seen.Orientation.ToMatrix().X.Y), 0, 0.03);
        });
    }

    [Fact]
    public void Two_demonstrations_a_quarter_turn_apart_show_a_cube()
    {
        LearnResult learned = Learner.Learn(Keys(0, run => run * Math.PI / 2)[..2], Unsaid, null, Token);
        Assert.All(learned.Tube.Objects!.Objects, one => Assert.Equal(4, one.Symmetry));
    }

    [Fact]
    public void A_run_that_turns_past_a_half_turn_is_inside_its_own_tube()
    {
        Tube taught = LearnedKeys.Value;
        Pose[] old = [.. taught.Objects!.Objects.Select(one => one.Pose)];
        Tube placed = new[] { -3.1, 3.1 }.Select(turn => taught.Placed(Stacking.Places(
            [old[0], old[1] with { Orientation = Rotation.Exp(turn * Vec3.UnitZ) * old[1].Orientation }, old[2]])))
            .First(tube => tube.Center.Bounds(5, 0, 0, 1) is ( < -3.2, _) or (_, > 3.2));
        double[] times = UniformSeries.Even(0, placed.Duration, 2000);
        double[] Row(double time) => PoseAt(placed, placed.Timing.At(time).Phase).Numbers();
        var run = new Demonstration("run", Space.Named([.. ObjectColumns.Parts]), times, [.. times.Select(Row)]);

        Assert.InRange(MonitorReport.Of(placed, run, cancellation: Token).MaxError, 0, 0.1);
    }

    /// <summary>
    /// The stacking, of things that look different from every side. Each is grasped a lever's length along its own x, and is
    /// turned from the gripper by an angle for each demonstration.
    /// </summary>
    private static Demonstration[] Keys(double lever, Func<int, double> angle) => [.. Skills.Shown(1).Select((shown, run) =>
    {
        string[] names = [.. shown.Space.Names];
        double[][] columns = [.. names.Select((_, axis) => shown.Values(axis).ToArray())];
        foreach (int at in Stacking.Cubes.Select(name => Array.IndexOf(names, $"{name}.x")))
        {
            double yaw = Math.IEEERemainder(2 * Math.Atan2(columns[at + 5][0], columns[at + 6][0]), Math.PI / 2) + angle(run);
            Vec3 place = new Vec3(columns[at][0], columns[at + 1][0], columns[at + 2][0]);
            var pose = new Pose(place - lever * new Vec3(Math.Cos(yaw), Math.Sin(yaw), 0), Rotation.Exp(yaw * Vec3.UnitZ));
            foreach ((int part, double value) in pose.Numbers().Index())
            {
                Array.Fill(columns[at + part], value);
            }
        }

        return shown.WithColumns(shown.Space, columns);
    })];

    private static Pose PoseAt(Tube tube, double phase)
    {
        double[] center = tube.At(tube.Timing.TimeOf(phase)).Center;
        (double w, double x, double y, double z) = tube.ToQuaternion(center[3], center[4], center[5]);
        return new Pose(Vec3.From(center), new Rotation(w, x, y, z));
    }

    /// <summary>The tool at each switch, as seen from its object.</summary>
    private static Pose[] AtSwitches(Tube tube, Pose[] cubes) => [.. Grasps.Of(tube).Zip(Owners, (grasp, owner) =>
    {
        Pose tool = PoseAt(tube, grasp.Phase);
        return new Pose(cubes[owner].Local(tool.Position), cubes[owner].Orientation.Inverse * tool.Orientation);
    })];

    /// <summary>Gives the number of holds in which the gripper is half a turn round.</summary>
    private static int AssertSameJob(Tube taught, Tube placed, Pose[] cubes)
    {
        Pose[] shown = AtSwitches(taught, [.. taught.Objects!.Objects.Select(one => one.Pose)]), now = AtSwitches(placed, cubes);
        Assert.All(shown.Zip(now), pair => Assert.InRange((pair.First.Position - pair.Second.Position).Length, 0, 1e-4));
        int reversed = 0;
        foreach (int grasp in (int[])[0, 2])
        {
            Rotation OnTarget(Pose[] seen) => seen[grasp + 1].Orientation * seen[grasp].Orientation.Inverse;
            Assert.InRange((OnTarget(shown).Inverse * OnTarget(now)).Log().Length, 0, 1e-3);
            Mat3 change = (shown[grasp].Orientation.Inverse * now[grasp].Orientation).ToMatrix();
            Assert.InRange(Math.Min(Math.Abs(change.X.X), change.Z.Z), 0.9999, 1.0001);
            reversed += change.X.X < 0 ? 1 : 0;
        }

        return reversed;
    }
}
