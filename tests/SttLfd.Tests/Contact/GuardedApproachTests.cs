using SttLfd.Control;
using SttLfd.Demonstrations;
using SttLfd.Experiments;
using SttLfd.Feasibility;
using SttLfd.Learning;
using SttLfd.Numerics;
using SttLfd.Robots;
using SttLfd.Simulation;
using SttLfd.Tubes;

namespace SttLfd.Tests.Contact;

/// <summary>A tool that goes 80 mm down and up again, each in a second, and then the same 0.2 m further on.</summary>
public sealed class GuardedApproachTests
{
    private const double Bottom = 0.2;

    private static readonly Robot Arm = Wiping.Arm with { Tool = [0, 0, 0.1] };
    private static readonly Tube Inserting = Learned(rubsFrom: 0);
    private static readonly Tube Dipping = Inserting.WithOrigin(Inserting.Origin with { Force = null });

    private static CancellationToken Token => TestContext.Current.CancellationToken;

    [Theory]
    [InlineData(CommandKind.Effort, true)]
    [InlineData(CommandKind.Effort, false)]
    [InlineData(CommandKind.Position, true)]
    public void AStiffTableThatIsTooHighIsMetGently(CommandKind command, bool sensor)
    {
        ControllerSpec spec = Dipping.Tuned(Arm with { Command = command }, new() { ForceLimit = 15 });
        double meets = Times(spec.Tube).First(time => spec.Tube.At(time).Center[2] < Bottom + 0.01);
        var table = new Surface { WallAt = meets, Stiffness = 1e5, HasSensor = sensor };
        Run run = Simulator.Run(spec, new() { Surface = table }, Token);
        Assert.Equal(StopReason.TooMuchForce, run.Contact!.Fault);
        Assert.InRange(run.Contact.Peak, 10, 35);
    }

    [Theory]
    [InlineData(0, 0.03)]
    [InlineData(0.05, 0.055)]
    public void AnInsertionIsSlowFromBeforeItsHole(double rubsFrom, double slowFrom)
    {
        Tube tube = Learned(rubsFrom).Tuned(Arm).Tube;
        TubePoint[] points = [.. Times(tube).Select(tube.At)];
        Assert.InRange(points.Where(at => at.Center[2] < Bottom + slowFrom).Max(at => -at.Velocity[2]), 0.008, 0.01);
        Assert.InRange(points.Max(at => at.Velocity[0]), 0.3, 0.4);
        Assert.InRange(points.Max(at => at.Velocity[2]), 0.12, 0.16);
    }

    [Fact]
    public void FrictionInAHoleIsNoSurfaceHoweverSlowThePegIs()
    {
        Tube tube = Learned(rubsFrom: 0.02, friction: 5);
        Assert.Equal(0, ContactPlan.For(tube)!.Contacts);
        Assert.Equal(0, ContactGuard.PlanOf(tube.Tuned(Arm))!.Contacts);
    }

    [Fact]
    public void FrictionIsNotKeptInAVerySlowStroke()
    {
        Tube wipe = Learner.Learn(Wiping.Demonstrations(1), Wiping.Options, null, Token).Tube;
        ControllerSpec spec = wipe.With("", timing: wipe.Timing.Stretched(25)).Tuned(Wiping.Arm);
        Assert.InRange((Assert.Single(ContactGuard.PlanOf(spec)!.Summary()).Direction + Vec3.UnitZ).Length, 0, 0.05);
    }

    [Fact]
    public void ItIsSaidOnceAndAHigherLimitSlowsLess()
    {
        TuneResult Tuned(Tube tube, double limit) => Tuner.Tune(tube, Arm, new() { ForceLimit = limit }, null, Token);
        TuneResult slowed = Tuned(Inserting, 15), again = Tuned(slowed.Spec.Tube, 15);
        Assert.Contains(slowed.Warnings, warning => warning.StartsWith("Slowed", StringComparison.Ordinal));
        Assert.Equal(slowed.Spec.Tube.Duration, again.Spec.Tube.Duration);
        Assert.InRange(Tuned(Inserting, 45).Spec.Tube.Duration, Inserting.Duration + 1, slowed.Spec.Tube.Duration - 3);
        Assert.Equal(Dipping.Duration, Tuned(Dipping, 200).Spec.Tube.Duration);
    }

    [Fact]
    public void ACoordinatedTubeKeepsItsClockAndIsWarnedOf()
    {
        Tube timed = Dipping.WithOrigin(Dipping.Origin with { Coordinated = true });
        TuneResult tuned = Tuner.Tune(timed, Arm, new() { ForceLimit = 15 }, null, Token);
        Assert.Equal(timed.Duration, tuned.Spec.Tube.Duration);
        Assert.Contains(tuned.Warnings, warning => warning.Contains("impact", StringComparison.Ordinal));
    }

    [Fact]
    public void ATubeWithAForceIsWideEnoughToTouchUnlessAWidthIsGiven()
    {
        Assert.All(Times(Inserting), time => Assert.InRange(Inserting.At(time).HalfWidth.Min(), 0.005 - 1e-9, 0.02));
        Assert.InRange(Learned(0, minWidth: [0.001]).At(0).HalfWidth.Min(), 0.001 - 1e-9, 0.002);
    }

    private static double[] Times(Tube tube) => UniformSeries.Even(0, tube.Duration, 2000);

    private static Tube Learned(double rubsFrom, double friction = 1.8, ImmutableArray<double> minWidth = default)
    {
        double[] times = UniformSeries.Even(0, 6, 601);
        double[] Row(double time)
        {
            double Step(double from) => Polynomial.Ease(time - from);
            double height = 0.08 * (1 - Step(0.2) + Step(1.4) - Step(3.4) + Step(4.6));
            bool rubs = height < rubsFrom && time is < 1.2 or (> 3.4 and < 4.4);
            return [0.35 + 0.2 * Step(2.4), 0, Bottom + height, 0, 0, rubs ? -friction : 0];
        }

        Space space = Space.Named("x", "y", "z", "fx", "fy", "fz");
        Demonstration[] shown = [.. "abc".Select(name => new Demonstration($"{name}", space, times, [.. times.Select(Row)]))];
        return Learner.Learn(shown, new() { Wrench = Wiping.Wrench, MinWidth = minWidth }).Tube;
    }
}
