using SttLfd.Control;
using SttLfd.Geometry;
using SttLfd.Numerics;
using SttLfd.Simulation;
using static SttLfd.Tests.Steering.Cell;

namespace SttLfd.Tests.Steering;

public class LeadInRoutingTests
{
    private static readonly double[] Still = new double[7];
    private static readonly Scene Wall = SceneOf(
        Shape.Box(Frame.At(new(0.7, 0, 0.2)), new(0.3, 0.01, 0.25)), Shape.Plane(default, Vec3.UnitZ));

    private static readonly ControllerSpec Spec = Swing(0.8, 1.1, 1).Tuned(Arm with { Scene = Wall });

    [Fact]
    public void The_arm_goes_round_a_wall_that_the_direct_way_crosses()
    {
        Assert.True(LeadIn(Reference.From(Spec, Pose(-0.8), Still, via: [])).Least(Wall) < 0);
        Run run = Simulator.Run(Spec, new() { Start = [.. Pose(-0.8)], LeadIn = true }, TestContext.Current.CancellationToken);
        Assert.True(run.Succeeded);
        Assert.True(run.Poses().Least(Wall) > 0.005);
    }

    [Fact]
    public void The_way_has_room_for_a_hand_that_nobody_spoke_of()
    {
        Scene low = SceneOf(Box(0.65, 0, 0.2, 0.05));
        ControllerSpec unsaid = Swing(0.8, 1.1, 1).Tuned(Arm with { Tool = [0, 0, 0], Scene = low });
        double[][] direct = LeadIn(Reference.From(unsaid, Pose(-0.8), Still, via: []));
        Assert.True(direct.Least(low, unsaid.Robot) > 0.03 && direct.Least(low) < 0);
        Assert.True(LeadIn(Reference.From(unsaid, Pose(-0.8), Still)).Least(low) > 0.005);
    }

    [Fact]
    public void A_direct_way_that_is_clear_is_kept() =>
        Assert.Equal(LeadIn(Reference.From(Spec, Pose(1.5), Still, via: [])), LeadIn(Reference.From(Spec, Pose(1.5), Still)));

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void From_seeded_poses_the_way_misses_the_scene_and_the_arm_itself(bool inScene)
    {
        Scene scene = inScene ? Wall : SceneOf();
        ControllerSpec spec = inScene ? Spec : Swing(0.8, 1.1, 1).Tuned(Arm);
        var random = new SeededRandom(3);
        int rerouted = 0;
        for (int draw = 0; draw < 3000 && rerouted < 6; draw++)
        {
            double[] start =
                [.. Arm.Chain!.Joints.Select(joint => double.Lerp(joint.Lower, joint.Upper, random.Uniform(0.06, 0.94)))];
            IEnumerable<double[]> line =
                UniformSeries.Even(0, 1, 20).Select(s => start.Zip(Pose(0.8), (a, b) => double.Lerp(a, b, s)).ToArray());
            if (line.Take(1).Least(scene) > 0.01 && line.Least(scene) < 0)
            {
                Assert.True(LeadIn(Reference.From(spec, start, Still)).Least(scene) > 0, $"Draw {draw}");
                rerouted++;
            }
        }

        Assert.True(rerouted >= (inScene ? 6 : 1));
    }

    [Fact]
    public void A_start_in_an_obstacle_is_refused_by_name() => Assert.Contains(
        "touches 'thing 0'", Assert.Throws<InputException>(() => new Controller(Spec).Begin(Pose(0), Still)).Message);

    private static double[][] LeadIn(Reference way) =>
        [.. UniformSeries.Even(way.Start, 0, 1500).Select(time => way.At(time).Center)];
}
