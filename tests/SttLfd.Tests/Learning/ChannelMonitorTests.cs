using SttLfd.Demonstrations;
using SttLfd.Learning;
using SttLfd.Numerics;
using SttLfd.Tubes;

namespace SttLfd.Tests.Learning;

/// <summary>What monitoring says of a gripper, and of a run in another frame.</summary>
public sealed class ChannelMonitorTests : IDisposable
{
    private static readonly Space Columns = Space.Named("x", "y", "grip");
    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Theory]
    [InlineData("as taught", true)]
    [InlineData("a little late", true)]
    [InlineData("a little less far", true)]
    [InlineData("never closes", false)]
    [InlineData("never opens again", false)]
    [InlineData("misses the second grasp", false)]
    [InlineData("lets go on the way", false)]
    [InlineData("far too late", false)]
    [InlineData("closes on nothing", false)]
    public void A_gripper_must_do_what_was_taught(string how, bool right)
    {
        Demonstration run = Run(s => how switch
        {
            "a little late" => Grip(s - 0.03),
            "a little less far" => Math.Max(Grip(s), 0.04),
            "never closes" => 0.08,
            "never opens again" => s > 0.2 ? 0.03 : 0.08,
            "misses the second grasp" => s > 0.6 ? 0.08 : Grip(s),
            "lets go on the way" => s is > 0.34 and < 0.35 ? 0.08 : Grip(s),
            "far too late" => Grip(s - 0.12),
            "closes on nothing" => Grip(s) < 0.05 ? 0 : 0.08,
            _ => Grip(s),
        });
        foreach (bool align in new[] { false, true })
        {
            MonitorReport report = MonitorReport.Of(Taught(0.01, Grip), run, align);
            Assert.Equal((right, right ? 0 : 1), (report.Inside, report.ChannelFaults.Length));
            Assert.Empty(report.Excursions);
        }
    }

    [Theory]
    [InlineData(0.01)]
    [InlineData(5)]
    public void No_grasp_can_be_left_out_however_brief_it_is_or_wide_the_tube(double halfWidth)
    {
        var random = new SeededRandom(1);
        for (int trial = 0; trial < 10; trial++)
        {
            double[] grasps = [random.Uniform(0.1, 0.4), random.Uniform(0.45, 0.9)];
            double Pulses(double s, int left) => grasps.Where((at, index) => index != left && Math.Abs(s - at) < 0.01).Count();
            Tube tube = Taught(halfWidth, s => Pulses(s, -1));

            Assert.True(MonitorReport.Of(tube, Run(s => Pulses(s - 0.02, -1))).Inside);
            Assert.False(MonitorReport.Of(tube, Run(s => Pulses(s, trial % 2))).Inside);
        }
    }

    [Fact]
    public void A_channel_that_rests_must_rest()
    {
        Assert.True(MonitorReport.Of(Taught(0.01, _ => 1), Run(s => 1 + 0.02 * Math.Sin(50 * s))).Inside);
        Assert.False(MonitorReport.Of(Taught(0.01, _ => 1), Run(s => s > 0.5 ? -1 : 1)).Inside);
    }

    [Fact]
    public void A_channel_that_scatters_is_judged_by_how_its_recordings_did()
    {
        var random = new SeededRandom(2);
        Demonstration Noisy(double offset) => Run(_ => offset + random.Normal());
        Tube learned = Learner.Learn([.. Enumerable.Range(0, 6).Select(index => Noisy(index - 2.5).WithChannels("grip"))]).Tube;
        Files.WriteTube(_scratch["tube.json"], learned);
        Tube tube = Files.ReadTubeOrController(_scratch["tube.json"]).Tube;

        Assert.Empty(MonitorReport.Of(tube, Noisy(1), align: true).ChannelFaults);
        Assert.Single(MonitorReport.Of(tube, Noisy(10), align: true).ChannelFaults);
    }

    [Fact]
    public void The_command_names_the_channel_and_says_when_it_was_not_judged()
    {
        Files.WriteTube(_scratch["tube.json"], Taught(0.01, Grip));
        string run = _scratch.Write("run.csv", "t,x,y,grip\n" + string.Concat(
            UniformSeries.Even(0, 1, 101).Select(s => Text.Inv($"{10 * s},{s},{s * s},0.08\n"))));

        Assert.Contains("grip: wrong first at 2.", Stt.Run("monitor", _scratch["tube.json"], run).Expect(1).Output);
        Assert.Contains("grip: not judged", Stt.Run("monitor", _scratch["tube.json"], run, "--columns", "x,y").Expect().Output);
        Outcome judged = Stt.Run("monitor", _scratch["tube.json"], run, "--json").Expect(1);
        Assert.Equal("grip", (string)judged.Json["runs"]![0]!["channel_faults"]![0]!["axis"]!);
    }

    [Theory]
    [InlineData("base_link", "tool0", true)]
    [InlineData("/left/base_link", "left_tool0", true)]
    [InlineData(null, null, true)]
    [InlineData("base", "tool0", false)]
    [InlineData("base_link", "ee_link", false)]
    public void A_run_in_another_frame_is_not_compared(string? parent, string? tool, bool compared)
    {
        Tube tube = Taught(0.01, Grip);
        tube = tube.WithOrigin(tube.Origin with { Frames = new PoseFrames("base_link", "tool0") });
        Exception? refusal = Record.Exception(() => MonitorReport.Of(tube, Run(Grip).WithFrames(new PoseFrames(parent, tool))));

        Assert.Equal(compared, refusal is not InputException);
    }

    /// <summary>Two grasps of an object 3 cm wide [m].</summary>
    private static double Grip(double s) => s is (> 0.2 and < 0.5) or (> 0.7 and < 0.9) ? 0.03 : 0.08;

    private static Tube Taught(double halfWidth, Func<double, double> grip)
    {
        Tube path = MadeTubes.From(2, 10, (axis, s) => axis == 0 ? s : s * s, (_, _) => halfWidth);
        double[] knots = UniformSeries.Even(0, 1, 501);
        var channels = new TubeChannels(["grip"], new Spline(knots, [.. knots.Select(grip)], new double[knots.Length]));
        return new Tube(Space.Named("x", "y"), path.Center, path.Sigma, [1], path.Timing, channels: channels);
    }

    private static Demonstration Run(Func<double, double> grip) =>
        new("run", Columns, UniformSeries.Even(0, 10, 401),
            [.. UniformSeries.Even(0, 1, 401).Select(s => new[] { s, s * s, grip(s) })]);
}
