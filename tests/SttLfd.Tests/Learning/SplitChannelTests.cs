using SttLfd.Demonstrations;
using SttLfd.Learning;
using SttLfd.Numerics;
using SttLfd.Tubes;

namespace SttLfd.Tests.Learning;

public sealed class SplitChannelTests
{
    [Fact]
    public void A_gripper_that_half_of_the_runs_close_is_not_held_half_closed()
    {
        double[] times = UniformSeries.Even(0, 4, 200);
        static double Gripper(int run, double time) => run % 2 == 0 && time is > 1 and < 3 ? 0 : 0.08;
        Demonstration[] shown = [.. Enumerable.Range(0, 6).Select(run => new Demonstration(
            $"demo_{run}", Space.Named("x", "gripper"), times,
            [.. times.Select(time => new[] { 0.1 * time + 0.001 * run, Gripper(run, time) })]).WithChannels("gripper"))];
        Tube tube = Learner.Learn(shown, cancellation: TestContext.Current.CancellationToken).Tube;
        double[] value = new double[1];
        tube.EvaluateChannels(tube.Duration / 2, value);

        Assert.Equal(0, value[0], 1e-9);
    }
}
