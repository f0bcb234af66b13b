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

/// <summary>Tubes that were taught without the way to their surface, or without the way back.</summary>
public sealed class EndsInContactTests
{
    private static readonly Tube Begins = Cut(0.3, 1), Ends = Cut(0, 0.72);

    private static CancellationToken Token => TestContext.Current.CancellationToken;

    [Theory]
    [InlineData(CommandKind.Effort, 0.005, 25)]
    [InlineData(CommandKind.Effort, -0.005, 25)]
    [InlineData(CommandKind.Position, 0.005, 35)]
    public void ALeadInMeetsTheSurfaceGently(CommandKind command, double offset, double peak)
    {
        ControllerSpec spec = Begins.Tuned(Wiping.Arm with { Command = command });
        Assert.True(ContactGuard.PlanOf(spec)![0].Force > 5);
        var table = new Surface { Offset = offset, Stiffness = 1e5 };
        Run run = Simulator.Run(spec, new() { Surface = table, Start = [.. Above(spec, 0.15)], LeadIn = true }, Token);
        Assert.True(run.Succeeded, $"{run.Contact!.Fault} {run.MaxTubeError}");
        Assert.InRange(run.Contact!.Peak, 9, peak);
    }

    [Fact]
    public void ACheckLeadsInToTheSurface() => Assert.Null(new ContactCheck(Begins.Tuned(Wiping.Arm), 1, Token).Failure);

    [Fact]
    public void ASlowSearchFindsALowSurfaceJustBelowTheStart()
    {
        ControllerSpec spec = Cut(0.21, 0.33).Tuned(Wiping.Arm with { Command = CommandKind.Velocity, ControlRate = 100 });
        Run run = Simulator.Run(spec, new() { Surface = new() { Offset = -0.005, Stiffness = 1e4 } }, Token);
        Assert.True(run.Succeeded, $"{run.Contact!.Fault} {run.MaxTubeError}");
    }

    [Fact]
    public void TheTaughtForceIsNotForgivenOnTheWayThere()
    {
        var controller = new Controller(Begins.Tuned(Wiping.Arm) with { ForceLimit = 6 });
        double[] start = Above(controller.Spec, 0.15), still = new double[7];
        controller.Begin(start, still);
        for (int step = 0; step < 20; step++)
        {
            controller.SetWrench([0, 0, -9]);
            controller.Step(step / 1000.0, start, still, new double[7]);
        }

        Assert.Equal(StopReason.TooMuchForce, controller.ContactFault);
    }

    [Fact]
    public void NeitherTheRestingEffortNorTheNextRunGoesOnPressing()
    {
        ControllerSpec spec = Ends.Tuned(Wiping.Arm);
        var controller = new Controller(spec);
        Run run = ClosedLoop.Run(spec.Tube, spec.Robot, new() { Hold = 1, Frictionless = true }, controller, null, Token);
        Assert.Equal(Wiping.Force, -run.Contact!.Forces[^1].Z, 1.5);

        double[] end = controller.JointCenter.ToArray(), resting = new double[7];
        var tool = new ToolKinematics(spec.Robot);
        tool.SetPose(end);
        Assert.Equal(StepStatus.InvalidInput, controller.Step(double.NaN, end, new double[7], resting));
        Assert.InRange(tool.ForceOf(resting).Length, 0, 1.5);
        controller.Begin(end, new double[7]);
        controller.Step(double.NaN, end, new double[7], resting);
        Assert.InRange(tool.ForceOf(resting).Length, 0, 1.5);
    }

    private static double[] Above(ControllerSpec spec, double height)
    {
        double[] start = spec.JointTube.At(0).Center, change = new double[7];
        var tool = new ToolKinematics(spec.Robot);
        tool.SetPose(start);
        tool.AddMotion(height * Vec3.UnitZ, change);
        return [.. start.Zip(change, (position, more) => position + more)];
    }

    /// <summary>The wipe, learned from the part of each demonstration between two fractions of its time.</summary>
    internal static Tube Cut(double from, double to)
    {
        Demonstration Part(Demonstration whole)
        {
            int[] rows = [.. Enumerable.Range((int)(from * whole.Times.Length), (int)((to - from) * whole.Times.Length))];
            double[] Row(int row) => [.. Enumerable.Range(0, 10).Select(axis => whole.Values(axis)[row])];
            return new Demonstration(whole.Name, whole.Space, [.. rows.Select(row => whole.Times[row])], [.. rows.Select(Row)]);
        }

        LearnOptions options = Wiping.Options with { WrenchIs = WrenchConvention.Offset };
        return Learner.Learn([.. Wiping.Demonstrations(1).Select(Part)], options).Tube;
    }
}
