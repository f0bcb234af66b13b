using System.Globalization;
using System.Text;
using SttLfd.Adaptation;
using SttLfd.Numerics;
using SttLfd.Reports;
using SttLfd.Reports.Pages;
using SttLfd.Reports.Plots;
using SttLfd.Robots;
using SttLfd.Simulation;
using SttLfd.Tubes;

namespace SttLfd.Tests.Reports;

public class ReportTests
{
    private static Run OnBase(double error, double? length = null, double speed = 0) =>
        Scripted.Run(
            Scripted.BaseTube(), Scripted.Base, (step, axis) => step == 250 && axis == 1 ? error : 0,
            length: length, speed: speed);

    [Fact]
    public void A_noisy_minute_at_1_kHz_is_under_3_MB_and_shows_an_exit_of_one_step()
    {
        var random = new SeededRandom(1);
        Run run = Scripted.Run(
            Scripted.ArmTube(60).Sketched(200), Scripted.Arm,
            (step, axis) => step == 41_237 && axis == 3 ? -1.2 : random.Uniform(-0.9, 0.9),
            (step, axis) => step == 41_236 && axis == 3 ? 8 : random.Uniform(-5, 5));
        Page page = RunReport.Of([run]);
        int size = Encoding.UTF8.GetByteCount(page.Html());
        TestContext.Current.TestOutputHelper!.WriteLine($"{size} bytes");
        Assert.InRange(size, 0, 3_000_000);
        Assert.Contains("x3 (fr3_joint4) went outside at 41.2 s, and its effort was saturated", page.Summary);

        Drawing error = Drawing.Of(page, "error-x3");
        PlotPoint lowest = error.Lines(Ink.Text).Single().MinBy(point => point.Y);
        Assert.Equal(-1.2, lowest.Y, 0.01);
        Assert.Equal(41.237, lowest.X, 0.05);
        Assert.Equal(8, Drawing.Of(page, "effort-x3").Lines(Ink.Text).Single().Max(point => point.Y), 0.05);
        Assert.All(new[] { error, Drawing.Of(page, "tube-x3"), Drawing.Of(page, "error") }, drawing =>
        {
            Assert.Contains("outside", drawing.Texts);
            Assert.Equal(41.237, drawing.Areas(Ink.Red)[0].Average(corner => corner.X), 0.05);
        });
        Assert.Empty(Drawing.Of(page, "error-x2").Areas(Ink.Red));
    }

    [Theory]
    [InlineData(0.5, 20, 0, "good", "stayed inside the tube for all 20 s, at most 10 mm and 0.5 half-widths")]
    [InlineData(0.9996, 20, 0, "good", "at most 20 mm and 0.9996 half-widths")]
    [InlineData(1.0004, 20, 0, "bad", "left the tube: x1 went outside at 5 s.")]
    [InlineData(double.NaN, 20, 0, "bad", "left the tube: x1 went outside at 5 s.")]
    [InlineData(0.5, 12, 0, "bad", "did not finish: it stayed inside the tube, but ended after 12 s of the tube's 20 s")]
    [InlineData(0.5, 20, 0.12, "caution", "but 'x0' reached a speed of 0.12, above its limit of 0.1.")]
    public void The_verdict_says_how_the_run_went(double error, double length, double speed, string tone, string words)
    {
        Page page = RunReport.Of([OnBase(error, length, speed)]);
        Assert.Contains(words, page.Summary);
        Assert.Contains($"class=\"verdict {tone}\"", page.Html());
    }

    [Fact]
    public void A_run_inside_its_tube_but_beyond_a_joints_range_is_not_marked_good()
    {
        Page page = RunReport.Of([Scripted.Run(MadeTubes.From(7, 0.1, (_, _) => 0, (_, _) => 0.1), Scripted.Arm, (_, _) => 0)]);
        Assert.Contains("'x3' passed its position limits", page.Summary);
        Assert.Contains("verdict caution", page.Html());
    }

    [Fact]
    public void A_channel_is_drawn_on_the_runs_clock()
    {
        Tube plain = Scripted.BaseTube();
        var channels = new TubeChannels(["grip"], new Spline([0, 1], [0, 1], [1, 1]));
        var tube = new Tube(plain.Space, plain.Center, plain.Sigma, [1], plain.Timing, channels: channels);
        Page page = RunReport.Of([Scripted.Run(tube, Scripted.Base, (_, _) => 0, clock: time => time - 4, length: 24)]);
        PlotPoint[] line = Drawing.Of(page, "channel-grip").Lines(Ink.Blue).Single();
        Assert.All(line, point => Assert.Equal(Math.Max(0, point.X - 4) / 20, point.Y, 0.01));
        Assert.Equal(24, line[^1].X, 0.05);
    }

    [Fact]
    public void Of_several_trials_the_worst_is_plotted_and_all_are_listed()
    {
        Page page = RunReport.Of([OnBase(0.25), OnBase(1.5), OnBase(3.5), OnBase(0.75, length: 10)]);
        Assert.Contains("in 2 of 4 trials: in trial 3", page.Summary);
        Assert.Equal(3.5, Drawing.Of(page, "error").Lines(Ink.Text).Single().Max(point => point.Y), 0.02);
        Assert.All(["0.25", "1.5", "3.5", "0.75", "inside, unfinished"], cell => Assert.Contains($">{cell}</td>", page.Html()));
    }

    [Fact]
    public void A_trial_that_did_not_finish_is_worse_than_one_with_a_larger_error() =>
        Assert.Contains(
            "did not finish in 1 of 2 trials: in trial 2", RunReport.Of([OnBase(0.9), OnBase(0.1, length: 10)]).Summary);

    [Fact]
    public void A_run_of_one_step_has_a_report_and_no_run_has_none()
    {
        Assert.Contains("did not finish", RunReport.Of([OnBase(0, length: 0)]).Html());
        Assert.Throws<InputException>(() => RunReport.Of([]));
    }

    [Fact]
    public void A_lead_in_shows_on_the_clock()
    {
        Page page =
            RunReport.Of([Scripted.Run(Scripted.BaseTube(), Scripted.Base, (_, _) => 0, clock: time => time - 4, length: 24)]);
        Assert.Equal(-4, Drawing.Of(page, "clock").Lines(Ink.Text).Single()[0].Y, 0.1);
        Assert.Equal(4, Drawing.Of(page, "error").Areas(Ink.Grey)[0].Max(corner => corner.X), 0.1);
        Assert.DoesNotContain(RunReport.Of([OnBase(0)]).Svgs(), figure => figure.FileName == "clock.svg");
    }

    [Fact]
    public void A_velocity_command_is_drawn_against_the_speed_limit()
    {
        Robot robot = Scripted.Base with { Command = CommandKind.Velocity, SpeedLimit = [0.3, 0.3] };
        Drawing drawing =
            Drawing.Of(RunReport.Of([Scripted.Run(Scripted.BaseTube(), robot, (_, _) => 0)]), "velocity-command-x0");
        Assert.Contains("velocity [m/s]", drawing.Texts);
        Assert.Equal([0.3, -0.3], drawing.Lines(Ink.Red).Select(line => Math.Round(line[0].Y, 2)));
    }

    [Fact]
    public void The_band_is_the_tube()
    {
        Tube tube = Scripted.ArmTube().WithLambda(5);
        Assert.All(Drawing.Of(TubeReport.Of(tube), "tube-x2").Areas(Ink.Blue).Single(), edge =>
        {
            TubePoint point = tube.At(edge.X);
            Assert.Equal(point.HalfWidth[2], Math.Abs(edge.Y - point.Center[2]), 0.004);
        });
    }

    [Theory]
    [InlineData(true, "generated", "recorded")]
    [InlineData(false, "recorded", "generated")]
    public void Demonstrations_are_called_what_they_are(bool generated, string word, string other)
    {
        Page page = TubeReport.Of(Scripted.BaseTube().Sketched(4, generated: generated), ["A doubt."]);
        Assert.All([Drawing.Of(page, "raw-x1"), Drawing.Of(page, "aligned-x1")], drawing =>
        {
            Assert.Equal(4, drawing.Lines(Ink.Grey).Count);
            Assert.Contains(word, drawing.Texts);
        });
        Assert.Equal(generated, page.Summary.Contains("generated", StringComparison.Ordinal));
        Assert.DoesNotContain(other, Scripted.Words(page.Html()));
        Assert.Contains("<li>A doubt.</li>", page.Html());
    }

    [Fact]
    public void An_adapted_tubes_page_gives_its_distance_to_each_obstacle()
    {
        Tube Level(double y) => MadeTubes.From(2, 10, (axis, s) => axis == 0 ? s : y, (_, _) => 0.02);
        var options = new AdaptOptions { Obstacles = [Obstacle.Sphere([0.5, 0], 0.1)], Robot = Scripted.Base };
        Page page = ChangeReport.OfAdapting(Level(0.05), Level(0.3), options, "Shifted.", []);
        Assert.All([">-70 mm<", ">180 mm<"], cell => Assert.Contains(cell, page.Html()));
        Assert.Contains("obstacles", Drawing.Of(page, "robot").Texts);
    }

    [Fact]
    public void The_distance_from_a_tube_of_joints_to_an_obstacle_is_that_of_its_nearest_pose()
    {
        double[] pose = Scripted.ArmTube().At(0).Center;
        Tube tube = MadeTubes.From(7, 1, (axis, _) => pose[axis], (_, _) => 0.005);
        TubePoint point = tube.At(0);
        var arm = new Mechanics(Scripted.Arm);
        Vec3 ball = arm.ToolAt(point.Center) + new Vec3(0.05, 0.06, -0.04);
        double nearest = Enumerable.Range(0, 128).Min(corner => (arm.ToolAt(
            [.. pose.Select((q, axis) => q + ((corner >> axis & 1) == 0 ? -1 : 1) * point.HalfWidth[axis])]) - ball).Length);
        Obstacle sphere = Obstacle.Sphere([ball.X, ball.Y, ball.Z], 0.03);
        var options = new AdaptOptions { ToolObstacles = [sphere], Robot = Scripted.Arm };
        Drawing drawing = Drawing.Of(ChangeReport.OfAdapting(tube, tube, options, "Clear.", []), "distance-1");
        Assert.Equal(nearest - 0.03, drawing.Lines(Ink.Text).Single()[0].Y, 5e-4);
    }

    [Fact]
    public void Ten_times_the_axes_take_no_more_than_twelve_times_the_allocations()
    {
        static long Allocated(int axes)
        {
            Tube tube = MadeTubes.From(axes, 0.2, (axis, s) => axis + s, (_, _) => 0.02).Sketched(3);
            long before = GC.GetAllocatedBytesForCurrentThread();
            TubeReport.Of(tube).Write(TextWriter.Null);
            return GC.GetAllocatedBytesForCurrentThread() - before;
        }

        Assert.InRange((double)Allocated(40) / Allocated(4), 1, 12);
    }

    [Fact]
    public void Figures_have_safe_names_of_their_own()
    {
        Tube tube = Scripted.ArmTube().Renamed("../a", "A", "a", "関節", "軸", "\0\ud800<", new string('n', 400));
        (string FileName, string Svg)[] figures = [.. TubeReport.Of(tube).Svgs()];
        Assert.Equal(14, figures.DistinctBy(figure => figure.FileName.ToUpperInvariant()).Count());
        Assert.All(figures, figure => Assert.Matches(@"^[a-z0-9-]{1,90}\.svg$", figure.FileName));
        Assert.Contains("関節", figures.SelectMany(figure => new Drawing(figure.Svg).Texts).ToList());
    }

    [Fact]
    public void The_page_is_the_same_in_any_locale()
    {
        static string Html() => RunReport.Of([OnBase(-1.5), OnBase(0.5)]).Html();
        string usual = Html();
        CultureInfo before = CultureInfo.CurrentCulture;
        var other = (CultureInfo)CultureInfo.InvariantCulture.Clone();
        other.NumberFormat.NumberDecimalSeparator = ",";
        other.NumberFormat.NegativeSign = "~";
        CultureInfo.CurrentCulture = other;
        try
        {
            Assert.Equal(usual, Html());
        }
        finally
        {
            CultureInfo.CurrentCulture = before;
        }
    }
}
