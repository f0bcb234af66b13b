using SttLfd.Demonstrations;
using SttLfd.Formats;
using SttLfd.Learning;
using SttLfd.Numerics;

namespace SttLfd.Tests.Learning;

public sealed class ScreeningTests
{
    private static readonly LearnOptions Everything = new() { Route = LearnOptions.AllRoutes };

    [Theory]
    [InlineData(2, 0.5)]
    [InlineData(7, 0.5)]
    [InlineData(7, 0.03)]
    public void A_stray_is_left_out_and_named_unless_all_are_asked_for(int axes, double length)
    {
        Demonstration[] shown = Detour(axes, 0, length).Make();
        shown[3] = Detour(axes, 0.5, length).Make(3);
        AssertLeftOut(shown, "^demo_3 is a stray.*'b'.*left out", 3);

        LearnResult all = Learner.Learn(shown, Everything);
        Assert.Matches("^demo_3 is a stray.*kept", Assert.Single(all.Warnings));
        Assert.Equal([3], all.Suspects);
        Assert.Equal((6, 0), (all.Aligned.Count, all.LeftOut.Length));
    }

    [Theory]
    [InlineData(6, 0, 200)]
    [InlineData(6, 0, 20)]
    [InlineData(6, 0, 290)]
    [InlineData(6, 170, 400)]
    [InlineData(6, 150, 250)]
    [InlineData(3, 0, 200)]
    [InlineData(2, 0, 200)]
    public void A_fragment_is_left_out_and_named(int count, int from, int to)
    {
        Demonstration[] shown = (Shown.Wave with { Count = count }).Make();
        shown[1] = shown[1].Without(to, 400).Without(0, from);
        AssertLeftOut(shown, "demo_1 is a fragment", 1);
    }

    [Fact]
    public void Bad_runs_do_not_hide_each_other()
    {
        Demonstration[] shown = (Shown.Wave with { Count = 11, Pace = 0 }).Make();
        shown[0] = shown[0].Without(200, 400);
        shown[4] = shown[4].Without(200, 400);
        shown[5] = shown[5].Mapped((_, value) => 57.3 * value);
        shown[7] = shown[7].Edited((_, columns) => Array.ForEach(columns, Array.Reverse));
        shown[9] = shown[9].Mapped((axis, value) => axis == 1 ? value + 0.3 : value);
        AssertLeftOut(shown, "demo_7 is a stray", 0, 4, 5, 7, 9);
    }

    [Fact]
    public void A_run_that_goes_backwards_shows_among_loose_ones()
    {
        Demonstration[] shown = (Shown.Wave with { Offset = 0.25 }).Make();
        shown[2] = shown[2].Edited((_, columns) => Array.ForEach(columns, Array.Reverse));
        AssertLeftOut(shown, "demo_2 is a stray: it runs the others' motion backwards", 2);
    }

    [Fact]
    public void A_stray_shows_on_an_axis_that_the_others_keep_still_but_drift_there_does_not()
    {
        static Demonstration[] Lifted(params double[] heights) => [.. Shown.Wave.Make().Select((one, index) => one.WithColumns(
            Space.Named("a", "b", "c"), [.. one.CopyColumns(), [.. Enumerable.Repeat(heights[index], one.Samples)]]))];
        AssertLeftOut(Lifted(0, 0, 0.3, 0, 0, 0), "demo_2 is a stray: 0.3 off on 'c'", 2);
        Assert.Empty(Learner.Learn(Lifted(0, 0, 0.003, 0, 0, 0)).Suspects);
        Assert.Empty(Learner.Learn(Lifted(0, 0, 0, 0.003, 0.003, 0.003)).Suspects);
    }

    [Theory]
    [InlineData(2, 8, 2)]
    [InlineData(7, 8, 2)]
    [InlineData(2, 4, 2)]
    [InlineData(2, 9, 3)]
    [InlineData(2, 15, 5)]
    [InlineData(2, 101, 2)]
    [InlineData(2, 101, 3)]
    public void Routes_are_refused_and_each_is_learned_as_if_alone(int axes, int count, int routes)
    {
        Demonstration[] shown = Detours(axes, [.. Enumerable.Range(0, count).Select(index => 0.6 * (index % routes) - 0.3)]);
        Assert.Matches($"(?s){routes} different routes.*Route 1: demo_0, demo_{routes}.*--route", Refusal(shown));
        for (int route = 0; route < routes; route++)
        {
            LearnResult result = Learner.Learn(shown, new() { Route = route + 1 });
            Assert.Equal(routes, result.Routes);
            Learner.Learn([.. shown.Where((_, index) => index % routes == route)], Everything).Tube.AssertSame(result.Tube, 0);
        }

        LearnResult all = Learner.Learn(shown, Everything);
        Assert.Equal(count, all.Aligned.Count);
        Assert.Equal(Enumerable.Range(0, count).Where(index => index % routes != 0), all.Suspects);
    }

    [Theory]
    [InlineData(20, 0.013)]
    [InlineData(40, 0.018)]
    [InlineData(100, 0.015)]
    public void More_runs_do_not_hide_two_routes(int count, double scatter)
    {
        // Either side of a post, 0.24 m apart. The height only scatters, which counts for much in so small a range.
        var random = new SeededRandom(count);
        double[] times = UniformSeries.Even(0, 1, 60);
        Demonstration Run(int index)
        {
            double[] off = [.. Enumerable.Range(0, 3).Select(_ => scatter * random.Normal())];
            double[] At(double s, double bow) =>
                [0.4 * s + off[0] * bow, (0.24 * (index % 2) - 0.12 + off[1]) * bow, off[2] * bow];
            return new($"demo_{index}", Space.Named("x", "y", "z"), times, [.. times.Select(s => At(s, Math.Sin(Math.PI * s)))]);
        }

        Assert.Contains("2 different routes", Refusal([.. Enumerable.Range(0, count).Select(Run)]));
    }

    [Theory]
    [InlineData(3, 2, 2.5)]
    [InlineData(3, 3, 1.7)]
    [InlineData(3, 3, 2.5)]
    [InlineData(3, 5, 6)]
    [InlineData(2, 3, -5)]
    [InlineData(3, 3, 1.2, -0.5)]
    [InlineData(3, 5, 2, -0.5)]
    public void A_far_stray_does_not_hide_the_routes(int routes, int each, double far, double lowest = 0)
    {
        string refusal =
            Refusal(Detours(2, [far, .. Enumerable.Range(1, routes * each).Select(at => lowest + 0.5 * (at % routes))]));
        Assert.Contains($"{routes} different routes", refusal);
        Assert.Contains("demo_0 is a stray", refusal);
    }

    [Fact]
    public void Forks_at_two_places_are_four_routes()
    {
        static double Bump(double s) => 0.3 * Math.Exp(-s * s / 0.01);
        Assert.Contains("4 different routes", Refusal([.. Enumerable.Range(0, 16).Select(index => new Shown(s =>
            [s, Bump(s - 0.25) * (index % 2 * 2 - 1) + Bump(s - 0.75) * (index / 2 % 2 * 2 - 1)]).Make(index))]));
    }

    [Fact]
    public void A_nearer_goal_on_the_same_line_is_a_route_and_no_fragment() => Assert.Contains("Route 2: demo_0, demo_1, demo_2.",
        Refusal([.. Enumerable.Range(0, 8)
            .Select(index => new Shown(s => index < 3 ? [0.4 * s, 0.2 * s] : [s, 0.5 * s]).Make(index))]));

    [Fact]
    public void Two_runs_that_share_nothing_but_their_ends_are_two_routes()
    {
        Assert.Contains("2 different routes", Refusal(Detours(2, 0.5, -0.5)));
        Assert.Contains("2 different routes", Refusal([Shown.Wave.Make(0), new Shown(s => Shown.Wave.Path(1 - s)).Make(1)]));
        Assert.Equal(1, Learner.Learn(Detours(2, 0.1, -0.1)).Routes);
    }

    [Theory]
    [InlineData(4)]
    [InlineData(6)]
    [InlineData(10)]
    [InlineData(20)]
    [InlineData(101)]
    public void A_loose_stretch_is_one_route(int count)
    {
        Assert.Empty(Learner.Learn(Detours(3, UniformSeries.Even(-0.4, 0.4, count))).Suspects);
        int alarms = 0, sets = 400 / count;
        for (int seed = 0; seed < sets; seed++)
        {
            var random = new SeededRandom(seed, count);
            double[] heights = [.. Enumerable.Range(0, count)
                .Select(_ => seed % 2 == 0 ? 0.15 * random.Normal() : random.Uniform(-0.3, 0.3))];
            alarms += Learner.Learn(Detours(3, heights), Everything).Routes > 1 ? 1 : 0;
        }

        Assert.InRange(alarms, 0, 0.05 * sets);
    }

    [Fact]
    public void Coverage_is_promised_only_by_the_runs_that_are_kept() => Assert.Contains("These 4 can promise",
        Assert.Throws<InputException>(() => Learner.Learn(Detours(2, 0, 0, 0.6, 0, 0), new() { Coverage = 0.82 })).Message);

    [Fact]
    public void A_real_fragment_does_not_move_the_grasp()
    {
        Demonstration[] runs = [.. Recordings.Read(
            [Outside.Shared("data/demos/fr3_stack")],
            new ReadOptions { Signals = ["data/*/obs/joint_pos"], Rate = 20 }).Demonstrations];
        AssertLeftOut([.. runs, runs[0].Without(60, runs[0].Samples)], "is a fragment", runs.Length);
    }

    /// <summary>One demonstration for each height of a detour in mid-motion.</summary>
    internal static Demonstration[] Detours(int axes, params double[] heights) =>
        [.. heights.Select((height, index) => (Detour(axes, height, 0.15) with { Samples = _ => 200 }).Make(index))];

    private static Shown Detour(int axes, double height, double length) => new(s =>
        [s, 0.3 * s + height * Math.Exp(-Math.Pow((s - 0.5) / length, 2)),
            .. Enumerable.Range(2, axes - 2).Select(axis => Math.Sin(axis * s))]);

    private static void AssertLeftOut(Demonstration[] shown, string warning, params int[] bad)
    {
        LearnResult result = Learner.Learn(shown);
        Assert.Equal(bad, result.LeftOut);
        Assert.Contains(result.Warnings, said => System.Text.RegularExpressions.Regex.IsMatch(said, warning));
        Assert.All(bad, index => Assert.Contains(shown[index].Name, result.Tube.Origin.History[0]));
        Learner.Learn([.. shown.Where((_, index) => !bad.Contains(index))], Everything).Tube.AssertSame(result.Tube, 0);
    }

    private static string Refusal(Demonstration[] shown) => Assert.Throws<InputException>(() => Learner.Learn(shown)).Message;
}
