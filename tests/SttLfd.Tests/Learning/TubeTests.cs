using SttLfd.Demonstrations;
using SttLfd.Learning;
using SttLfd.Numerics;
using SttLfd.Tubes;

namespace SttLfd.Tests.Learning;

public sealed class TubeTests
{
    private static readonly Tube Line = MadeTubes.From(4, 1, (_, s) => s, (_, _) => 0.1, segments: 2);

    [Theory]
    [InlineData(0, 4)]
    [InlineData(4, 3)]
    [InlineData(5, 4)]
    public void Spans_of_the_wrong_length_are_refused(int center, int halfWidth)
    {
        Assert.Throws<InputException>(() => Line.Evaluate(0, new double[center], new double[halfWidth]));
        Assert.Throws<InputException>(() => Line.EvaluateChannels(0, new double[halfWidth]));
    }

    [Fact]
    public void Impossible_axes_and_options_are_refused()
    {
        Assert.All(
            (Func<Axis>[])[() => null!, () => new("a", null!), () => new(null!)],
            axis => Assert.Throws<ArgumentNullException>(() => new Space([axis()])));
        Assert.All(
            (Axis[])[new("a", "mm"), new("a", "m", (AxisKind)3), new("")],
            axis => Assert.Throws<InputException>(() => new Space([axis])));
        Assert.Throws<InputException>(() => Learner.Learn(Shown.Wave.Make(), new() { Quaternion = (QuaternionOrder)99 }));
        Demonstration run = new("run", Line.Space, [0, 1], [[0, 0, 0, 0], [1, 1, 1, 1]]);
        Assert.Throws<InputException>(() => MonitorReport.Of(Line, run, quaternion: (QuaternionOrder)(-1)));
    }

    [Fact]
    public void A_default_array_is_an_option_not_given()
    {
        Tube tube = Learner.Learn(Shown.Wave.Make(), new() { Lambda = default, MinWidth = default }).Tube;
        Learner.Learn(Shown.Wave.Make(), new() { Lambda = [1.2], MinWidth = [0] }).Tube.AssertSame(tube, 0);
    }

    [Fact]
    public void Rotation_axes_come_last()
    {
        var space = new Space(Line.Space.Axes.Select((axis, index) => index < 3 ? axis with { Kind = AxisKind.Rotation } : axis));
        Assert.Contains("after all its others", Assert.Throws<InputException>(
            () => new Tube(space, Line.Center, Line.Sigma, [1], Line.Timing, meanRotation: Rotation.Identity)).Message);
    }

    [Fact]
    public void Another_lambda_is_in_the_history() =>
        Assert.StartsWith("λ was changed from 1 to 2, 2, 3, 2,", Assert.Single(Line.WithLambda(2, 2, 3, 2).Origin.History));
}
