using SttLfd.Adaptation;
using SttLfd.Demonstrations;
using SttLfd.Numerics;
using SttLfd.Robots;
using SttLfd.Tubes;

namespace SttLfd.Tests.Adaptation;

public class CoordinateTests
{
    [Fact]
    public void Four_paths_through_one_point_finish_well_before_taking_turns_would()
    {
        Tube[] tubes = [.. Star(4, 1, 50).Select(tube => tube.WithGripper())];
        ImmutableArray<Tube> timed = Apart(tubes, 0.3);
        Oracle.Note($"{timed.Max(tube => tube.Duration):F1} s");

        Assert.InRange(timed.Max(tube => tube.Duration), 60, 90);
        Assert.All(timed.Zip(tubes), pair =>
        {
            double delay = pair.First.Duration - 50;
            Assert.All(Oracle.Times(49, 49), time => Assert.InRange(
                Oracle.Apart(pair.First.Box(delay + 1 + time).Center, pair.Second.Box(1 + time).Center), 0, 1e-9));
            Assert.Equal(pair.Second.Gripper(24), pair.First.Gripper(24 + delay), 1e-9);
            Oracle.AssertC2(pair.First);
            Oracle.AssertRuns(pair.First, Robot.Omni());
        });
    }

    [Fact]
    public void Twenty_bases_share_one_crossing()
    {
        double duration = Apart(Star(20, 3, 150), 0.25).Max(tube => tube.Duration);
        Oracle.Note($"{duration:F1} s");

        Assert.InRange(duration, 150, 400);
    }

    [Fact]
    public void Tubes_that_cross_at_different_times_are_left_alone()
    {
        Tube[] tubes = [Oracle.Line([-0.5, 0], [3, 0], 100), Oracle.Line([0, -3], [0, 0.5], 100),
            MadeTubes.From(2, 9, (_, s) => 5 + s, (_, _) => 0.1)];

        Assert.Equal(tubes.Select(tube => tube.Timing), Apart(tubes, 0.2).Select(tube => tube.Timing));
    }

    [Fact]
    public void A_robot_leaves_before_another_passes_its_start_and_parks_only_after_it_has_passed()
    {
        Tube through = Oracle.Line([-1, 0], [1, 0]), leaving = Oracle.Line([-0.6, 0], [-0.6, 0.5], 80),
            parking = Oracle.Line([0.6, 0.5], [0.6, 0], 15);
        ImmutableArray<Tube> timed = Apart([through, leaving, parking], 0.2);

        Assert.Same(leaving.Timing, timed[1].Timing);
        Assert.True(timed[0].Duration > 60 && timed[2].Duration > 50);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Where_no_delay_works_a_robot_waits_on_the_way(bool withRobot)
    {
        // The short path starts on the long one and ends on it further on, so it must leave early and arrive late.
        Tube road = Oracle.Line([-2, 0], [2, 0], 200);
        Tube bypass = MadeTubes.From(
            2, 35, (axis, s) => axis == 0 ? -1.6 + 1.4 * MadeTubes.Ease(s) : 0.6 * Math.Sin(Math.PI * MadeTubes.Ease(s)),
                (_, _) => 0.02).WithGripper();
        ImmutableArray<Tube> timed =
            Apart([road, bypass], 0.2, new CoordinateOptions { Robot = withRobot ? Robot.Omni() : null });
        Oracle.Note($"{timed[0].Duration:F1} s and {timed[1].Duration:F1} s; " +
            $"acceleration × {timed[1].PeakAcceleration() / bypass.PeakAcceleration():F2}");

        Assert.True(timed[1].Duration - PhaseMapBuilder.SettingOff(timed[1].Timing) > 60);
        Assert.InRange(timed[0].Duration, 200, 205);
        Assert.InRange(timed[1].PeakAcceleration() / bypass.PeakAcceleration(), 0, 1.55);
        Assert.InRange(Oracle.Apart(
            timed[1].Box(timed[1].When(time => timed[1].Gripper(time) > 0.5)).Center, bypass.Box(17.5).Center), 0, 2e-3);
        Assert.All(timed, tube => Oracle.AssertRuns(tube, Robot.Omni()));
    }

    [Fact]
    public void Tubes_that_start_at_speed_are_eased_so_that_a_waiting_base_can_join_them()
    {
        Tube[] tubes = [.. Enumerable.Range(0, 2)
            .Select(along => MadeTubes.From(2, 25, (axis, s) => axis == along ? 2 * s - 1 : 0, (_, _) => 0.005))];

        Assert.All(Apart(tubes, 0.3), tube =>
        {
            Assert.InRange(tube.PeakAcceleration(), 0, 0.03);
            Oracle.AssertRuns(tube, Robot.Omni());
        });
    }

    [Fact]
    public void A_learned_tube_that_is_delayed_starts_gently()
    {
        Tube eight = Oracle.Eight, across = Oracle.Line([0.35, -0.7], [0.35, 0.7], 35);
        ImmutableArray<Tube> timed = Apart([eight, across], 0.2);

        Assert.True(timed.Sum(tube => tube.Duration) > eight.Duration + 36);
        Assert.InRange(timed[0].PeakAcceleration() / eight.PeakAcceleration(), 0.9, 1.1);
        Assert.All(timed, tube => Oracle.AssertRuns(tube, Robot.Omni()));
    }

    [Fact]
    public void Seeded_fleets_stay_apart_or_name_a_pair_that_has_no_way()
    {
        int solved = 0;
        for (int seed = 0; seed < 40; seed++)
        {
            var random = new SeededRandom(seed);
            Tube[] tubes = [.. Enumerable.Range(0, 2 + seed % 5).Select(_ =>
            {
                double[] k = [.. Enumerable.Range(0, 6).Select(_ => random.Uniform(-1.5, 1.5))];
                return MadeTubes.From(2, random.Uniform(30, 90), (axis, s) => MadeTubes.Ease(s) is var u
                    ? k[axis] * (1 - u) + k[2 + axis] * u + k[4 + axis] * Math.Sin(Math.PI * u) / 2 : 0, (_, s) =>
                        0.02 + 0.02 * s);
            })];
            Coordination result = Coordinator.Coordinate(tubes, 0.2);
            if (result.Succeeded)
            {
                solved++;
                AssertApart(tubes, result, 0.2);
                Assert.All(result.Tubes.Zip(tubes), pair =>
                    Assert.InRange(pair.First.PeakAcceleration() / pair.Second.PeakAcceleration(), 0, 1.55));
            }
            else if (!result.Refusal!.Contains("every order tried") || tubes.Length == 2)
            {
                Assert.False(HaveAWay(tubes[result.Pair!.Value.First], tubes[result.Pair.Value.Second], 0.205), result.Refusal);
            }
        }

        Assert.InRange(solved, 20, 39);
    }

    [Fact]
    public void Lanes_with_a_millimetre_to_spare_are_not_called_blocked()
    {
        double offset = 0.08 + 0.201 * Math.Sqrt(2);
        Tube[] lanes = [Oracle.Line([0, 0], [0.5, 0.5]), Oracle.Line([0.5 + offset, 0.5], [offset, 0])];

        Assert.All(Apart(lanes, 0.2), tube => Assert.Equal(50, tube.Duration));
    }

    [Fact]
    public void An_impossible_case_names_the_pair()
    {
        Tube east = Oracle.Line([0, 0], [2, 0]), far = Oracle.Line([0, 5], [2, 5]);
        var names = new CoordinateOptions { Names = ["far", "east", "other"] };
        foreach ((Tube other, string cause) in new[]
        {
            (Oracle.Line([2, 0], [0, 0]), "in its way"), (Oracle.Line([0, 0.2], [0, 2]), "start only 0.16 apart"),
                (Oracle.Line([2, 2], [2, 0]), "end in the same place"),
        })
        {
            Coordination result = Coordinator.Coordinate([far, east, other], 0.3, names);

            Assert.Equal((1, 2), result.Pair);
            Assert.StartsWith("east and other", result.Refusal);
            Assert.Contains(cause, result.Refusal);
            Assert.Empty(result.Tubes);
        }
    }

    [Fact]
    public void Axes_are_matched_by_name_and_a_heading_keeps_nothing_apart()
    {
        Tube east = Oracle.Line([-1, 0, 0], [1, 0, 0]).In(new Axis("x"), new Axis("y"), new Axis("yaw"));
        Tube north = Oracle.Line([3, -1, 0], [3, 1, 0]).In(new Axis("yaw"), new Axis("y"), new Axis("x"));

        Assert.InRange(Coordinator.Coordinate([east, north], 0.3).Tubes.Max(tube => tube.Duration), 54, 60);
        Assert.Throws<InputException>(() => Coordinator.Coordinate([east, Oracle.Line([0], [1])], 0.3));
        Assert.Throws<InputException>(() => Coordinator.Coordinate([east], 0.3));
        Assert.Throws<InputException>(() => Coordinator.Coordinate([east, north], -1));
    }

    [Theory]
    [InlineData("roll")]
    [InlineData("th")]
    [InlineData("yaw_rad")]
    public void Robots_that_are_turned_differently_still_meet(string turn)
    {
        Axis[] axes = [new("x"), new("y"), new(turn)];
        Tube[] tubes = [Oracle.Line([-1, 0, 0], [1, 0, 0]).In(axes), Oracle.Line([0, -1, 2], [0, 1, 2]).In(axes)];

        Assert.InRange(Coordinator.Coordinate(tubes, 0.3).Tubes.Max(tube => tube.Duration), 54, 60);
        Assert.Contains(
            "not wrapped",
            Assert.Single(Coordinator.Coordinate(tubes, 0.3, new CoordinateOptions { AxisNames = [turn] }).Warnings));
    }

    [Theory]
    [InlineData(0)]
    [InlineData(5)]
    public void A_later_change_to_any_coordinated_tube_is_warned_of(double aside)
    {
        Assert.All(Apart([Oracle.Line([-1, 0], [1, 0]), Oracle.Line([aside, -1], [aside, 1])], 0.3), tube =>
        {
            Assert.Contains("stt coordinate", Assert.Single(Adapter.Adapt(tube, new AdaptOptions { Goal = [1, 1] }).Warnings));
            Assert.Contains("stt coordinate", Assert.Single(
                Retimer.Retime(tube, Robot.Omni(), new RetimeOptions { Fastest = true, Simulate = false }).Warnings));
        });
    }

    private static Tube[] Star(int count, double radius, double duration) => [.. Enumerable.Range(0, count)
        .Select(k => new[] { radius * Math.Cos(Math.PI * k / count), radius * Math.Sin(Math.PI * k / count) })
        .Select(start => Oracle.Line(start, [-start[0], -start[1]], duration))];

    private static ImmutableArray<Tube> Apart(Tube[] tubes, double clearance, CoordinateOptions? options = null)
    {
        Coordination result = Coordinator.Coordinate(tubes, clearance, options);
        Assert.True(result.Succeeded, result.Refusal);
        AssertApart(tubes, result, clearance);
        return result.Tubes;
    }

    private static void AssertApart(Tube[] tubes, Coordination result, double clearance)
    {
        double least = Oracle.Times(result.Tubes.Max(tube => tube.Duration) + 1, 3000)
            .Select(time => result.Tubes.Select(tube => tube.Box(time)).ToArray())
            .Min(boxes => boxes.SelectMany((a, index) =>
                boxes.Skip(index + 1).Select(b => Oracle.Gap(a.Center, a.HalfWidth, b.Center, b.HalfWidth))).Min());
        Assert.InRange(result.LeastGap, clearance, least + 1e-12);
        Assert.All(result.Tubes.Zip(tubes), pair =>
            Assert.True(pair.First.Center == pair.Second.Center && pair.First.Sigma == pair.Second.Sigma));
    }

    /// <summary>Whether two robots that move one at a time, by small steps and never back, can both reach their ends.</summary>
    private static bool HaveAWay(Tube first, Tube second, double clearance)
    {
        var rows = Oracle.Times(first.Duration, 300).Select(time => first.Box(time)).ToArray();
        var columns = Oracle.Times(second.Duration, 300).Select(time => second.Box(time)).ToArray();
        bool[] reached = [true, .. new bool[300]];
        foreach ((double[] center, double[] half) in rows)
        {
            for (int at = 0; at < reached.Length; at++)
            {
                reached[at] = (reached[at] || (at > 0 && reached[at - 1]))
                    && Oracle.Gap(center, half, columns[at].Center, columns[at].HalfWidth) >= clearance;
            }
        }

        return reached[^1];
    }
}
