using SttLfd.Demonstrations;
using SttLfd.Learning;
using SttLfd.Numerics;
using SttLfd.Tests.Learning;
using SttLfd.Tubes;

namespace SttLfd.Tests.Alignment;

public sealed class OwnClockTests
{
    private static readonly LearnOptions Unaligned = new() { Align = false, TimingSlack = 0 };

    [Fact]
    public void The_tube_is_the_mean_and_the_spread_at_each_time()
    {
        Demonstration[] shown = Runs(30);
        Tube tube = Learner.Learn(shown, Unaligned).Tube;
        Assert.Equal(6, tube.Duration, 1e-9);
        for (int sample = 0; sample <= 300; sample += 10)
        {
            TubePoint point = tube.At(sample / 50.0);
            double[] values = [.. shown.Select(one => one.Values(0)[sample])];
            double mean = values.Average(), deviation = Math.Sqrt(values.Sum(value => Math.Pow(value - mean, 2)) / 29);
            Assert.Equal(mean, point.Center[0], 0.003);
            Assert.Equal(double.Hypot(deviation, 0.005), point.HalfWidth[0] / 1.2, 0.002 + 0.1 * deviation);

            // All agree on the second axis, so its width is the floor: 0.5 % of its range.
            Assert.Equal(shown[0].Values(1)[sample], point.Center[1], 0.002);
            Assert.InRange(point.HalfWidth[1] / 1.2, 0.004, 0.007);
        }
    }

    [Fact]
    public void Stamps_count_as_they_are_if_they_overlap_and_from_each_start_if_not()
    {
        Demonstration[] shown = Runs(6);
        Tube tube = Learner.Learn(shown, Unaligned).Tube;
        Demonstration Later(Demonstration one, double by) =>
            one.Edited((times, _) => Array.ConvertAll(times, time => time + by).CopyTo(times, 0));
        tube.AssertSame(Learner.Learn([.. shown.Select((one, index) => Later(one, 1e6 + 60 * index))], Unaligned).Tube, 1e-6);
        Demonstration[] ragged = [shown[0].Without(0, 40), shown[1].Without(260, 301), .. shown[2..]];
        tube.AssertSame(Learner.Learn(ragged, Unaligned).Tube, 1e-3);
    }

    [Fact]
    public void A_fragment_is_left_out_and_folds_keep_the_clock()
    {
        Demonstration[] shown = Runs(12);
        LearnResult result = Learner.Learn([shown[0].Without(150, 301), .. shown[1..]], Unaligned with { LeaveOneOut = true });
        Assert.Equal([0], result.LeftOut);

        double inside = Enumerable.Range(1, 11).Average(left =>
        {
            Tube tube = Learner.Learn([.. shown[1..left], .. shown[(left + 1)..]], Unaligned).Tube;
            return Enumerable.Range(0, 2 * 301).Average(at => tube.At(at / 2 / 50.0) is var point
                && Math.Abs(shown[left].Values(at % 2)[at / 2] - point.Center[at % 2]) <= point.HalfWidth[at % 2] ? 1.0 : 0);
        });
        Assert.Equal(inside, result.HeldOut!.Points, 0.01);
    }

    /// <summary>Two axes that rise together between two rests. Only the first differs from run to run.</summary>
    private static Demonstration[] Runs(int count) => [.. Enumerable.Range(0, count).Select(index =>
    {
        double bulge = 0.05 * new SeededRandom(3, index).Normal();
        double[] times = UniformSeries.Even(0, 6, 301);
        double[] rise = [.. times.Select(time => MadeTubes.Ease(Math.Clamp((time - 1) / 4, 0, 1)))];
        return Demonstration.FromColumns(
            $"run_{index}", Space.Named("x", "y"), times, [[.. rise.Select(s => s + bulge * Math.Sin(Math.PI * s))], rise]);
    })];
}
