using SttLfd.Adaptation;
using SttLfd.Demonstrations;
using SttLfd.Learning;
using SttLfd.Numerics;
using SttLfd.Robots;
using SttLfd.Tubes;

namespace SttLfd.Tests.Objects;

public sealed class GripperTests
{
    private static readonly Lazy<Tube> Learned = new(() => Learner.Learn([.. Enumerable.Range(0, 6).Select(Place)]).Tube);

    private static Tube Tube => Learned.Value;

    [Theory]
    [InlineData("0.03", 0, "mm open")]
    [InlineData("0", 1, "holds nothing")]
    public void A_run_over_ROS_2_stops_if_the_measured_width_shows_a_missed_grasp(string width, int exit, string said)
    {
        using var bench = new Ros2.Bench();
        Tube reach = Ros2.Quick.Reach(2, 1, length: 0.05);
        var closing = new TubeChannels(["gripper"], new Spline([0, 0.3, 0.3 + 1e-9, 1], [1, 1, -1, -1], new double[4]));
        Tube grasping = new(reach.Space, reach.Center, reach.Sigma, reach.Lambda, reach.Timing, channels: closing);
        bench.Peer("width=" + width);
        Outcome run = bench.Run("run", bench.Tune(grasping, Ros2.Quick.Base), "--gripper-topic", "/width", "--timeout=30");
        Assert.Contains(said, run.Expect(exit).Output + run.Errors);
    }

    [Fact]
    public void A_command_of_two_values_steps_at_rest_and_at_the_height_shown()
    {
        double[] value = new double[1];
        Assert.Equal([-1.0, 1], UniformSeries.Even(0, Tube.Duration, 100_000).Select(time =>
        {
            Tube.EvaluateChannels(time, value);
            return value[0];
        }).Distinct().Order());
        Assert.Equal([false, true], Grasps.Of(Tube).Select(grasp => grasp.Rises));
        Assert.All(Grasps.Of(Tube).Select(grasp => Tube.At(Tube.Timing.TimeOf(grasp.Phase))), there =>
        {
            Assert.Equal(0.05, there.Center[1], 0.001);
            Assert.InRange(Vec3.From(there.Velocity).Length, 0, 0.005);
        });
    }

    [Fact]
    public void The_fastest_clock_leaves_the_fingers_their_time()
    {
        var fastest = new RetimeOptions { Fastest = true, Simulate = false };
        Tube quick =
            Retimer.Retime(Tube, Robot.Omni() with { SpeedLimit = [2], EffortLimit = [50] }, fastest).Tube!;
        Grasp grasp = Grasps.Of(Tube)[0];
        double Wait(Tube tube) => tube.Timing.TimeOf(grasp.To) - tube.Timing.TimeOf(grasp.Phase);
        Assert.InRange(quick.Duration, 0, 0.8 * Tube.Duration);
        Assert.InRange(Wait(quick), 0.9 * Wait(Tube), double.MaxValue);
    }

    [Fact]
    public void A_bend_moves_only_the_grasp_that_it_is_asked_to()
    {
        Grasp[] grasps = Grasps.Of(Tube);
        double Moved(Tube tube, int grasp) => (tube.PointAt(grasps[grasp].Phase) - Tube.PointAt(grasps[grasp].Phase)).Length;
        Tube ends = Adapter.Adapt(Tube, new AdaptOptions { Start = [0.2, 0.3], Goal = [0.7, 0.3] }).Tube!;
        Tube asked =
            Adapter.Adapt(Tube, new AdaptOptions { Vias = [new(Tube.Timing.TimeOf(grasps[1].Phase), [0.6, 0.05])] }).Tube!;
        TubeChange blocked = Adapter.Adapt(Tube, new AdaptOptions { Obstacles = [Obstacle.Sphere([0.55, 0.04], 0.02)] });

        Assert.InRange(Moved(ends, 0) + Moved(ends, 1) + Moved(asked, 0), 0, 1e-6);
        Assert.Equal(0.05, Moved(asked, 1), 0.003);
        Assert.Contains("the tube stays", blocked.Refusal);
    }

    [Fact]
    public void A_change_stays_within_its_span()
    {
        Tube line = MadeTubes.From(2, 10, (axis, s) => axis == 0 ? MadeTubes.Ease(s) : 0, (_, _) => 0.02);
        var options = new AdaptOptions { Vias = [new(5, [0.5, 0.1])], During = [3, 7] };
        Tube bent = Adapter.Adapt(line, options).Tube!;

        Assert.Equal(0.1, bent.At(5).Center[1], 1e-6);
        Assert.All(UniformSeries.Even(0, 3, 50).Concat(UniformSeries.Even(7, 10, 50)),
            time => Assert.Equal(0, bent.At(time).Center[1], 1e-9));
        Assert.Throws<InputException>(() => Adapter.Adapt(line, options with { Goal = [1, 0.1] }));
        Assert.False(Adapter.Adapt(line, options with { Obstacles = [Obstacle.Sphere([0.95, 0.025], 0.01)] }).Succeeded);
    }

    /// <summary>A pick and place whose gripper acts early in its pauses in one run and late in the next.</summary>
    private static Demonstration Place(int number)
    {
        double early = number % 2 == 0 ? 0.6 : 0;
        double[] Row(double u)
        {
            double carry = Polynomial.Ease((u - 4) / 3), lift = 0.1 * Math.Pow(Math.Sin(Math.PI * carry), 2);
            double height =
                0.25 - 0.2 * Polynomial.Ease(u / 2.5) + (1 + 0.02 * number) * lift + 0.2 * Polynomial.Ease((u - 8.5) / 2.5);
            return [0.3 + 0.25 * carry, height, u > 3.5 - early && u < 8 - early ? -1 : 1];
        }

        double[] steps = UniformSeries.Even(0, 11, 550);
        return new Demonstration(
            $"place_{number}", Space.Named("x", "y", "gripper"), [.. steps.Select(u => u * (0.9 + 0.04 * number))],
            [.. steps.Select(Row)]).WithChannels("gripper");
    }
}
