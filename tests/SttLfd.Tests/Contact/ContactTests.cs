using System.Text.Json.Nodes;
using SttLfd.Adaptation;
using SttLfd.Control;
using SttLfd.Demonstrations;
using SttLfd.Experiments;
using SttLfd.Feasibility;
using SttLfd.Learning;
using SttLfd.Numerics;
using SttLfd.Robots;
using SttLfd.Simulation;
using SttLfd.Storage;
using SttLfd.Tubes;

namespace SttLfd.Tests.Contact;

public sealed class ContactTests
{
    private static readonly Demonstration[] Shown = Wiping.Demonstrations(1);
    private static readonly Tube Wipe = Learner.Learn(Shown, Wiping.Options).Tube;
    private static readonly ControllerSpec Keeping = Wipe.Tuned(Wiping.Arm);
    private static readonly ControllerSpec Limited = Keeping.WithForce(null, 15);

    private static CancellationToken Token => TestContext.Current.CancellationToken;

    [Fact]
    public void TheNormalForceIsKeptAndNeitherFrictionNorTheOffset()
    {
        (double from, double to, double force, Vec3 direction) = Assert.Single(ContactGuard.PlanOf(Keeping)!.Summary());
        Assert.InRange(to - from, 3, 4.2);
        Assert.Equal(Wiping.Force, force, 0.6);
        Assert.True((direction + Vec3.UnitZ).Length < 0.05, $"{direction}");
        Assert.Empty(Wipe.ChannelNames);
    }

    [Fact]
    public void AChangeToAControllerNamesTheLimitThatItsTubeCannotHold()
    {
        using var scratch = new Scratch();
        Files.WriteController(scratch["c.json"], Limited);
        Outcome joined = Stt.Run("join", scratch["c.json"], scratch["c.json"], "-o", scratch["t.json"]);
        Assert.Contains("--force-limit 15", joined.Expect().Errors);
    }

    [Fact]
    public void AForceOfTheOtherSignIsRefusedUnlessThatIsSaid()
    {
        Tube wrong = Learner.Learn(Shown, Wiping.Options with { WrenchIs = WrenchConvention.Reaction }, null, Token).Tube;
        Assert.Equal(-Wipe.Force!.Center[200], wrong.Force!.Center[200], 1e-9);
        Assert.Contains("--wrench-is reaction", Assert.Throws<InputException>(() => wrong.Tuned(Wiping.Arm)).Message);
    }

    [Theory]
    [InlineData(CommandKind.Effort, 0.005, 1e5, 1.5)]
    [InlineData(CommandKind.Effort, -0.005, 1e4, 1.5)]
    [InlineData(CommandKind.Velocity, -0.005, 1e5, 3)]
    [InlineData(CommandKind.Position, 0.005, 3e4, 3)]
    public void AWipeKeepsItsForceOnAMisplacedTable(CommandKind command, double offset, double stiffness, double within)
    {
        ControllerSpec spec = Wipe.Tuned(Wiping.Arm with { Command = command });
        Run run = Simulator.Run(spec, new() { Surface = new() { Offset = offset, Stiffness = stiffness } }, Token);
        Assert.True(run.Succeeded, $"{run.Contact!.Fault} {run.MaxTubeError}");
        Assert.InRange(run.Contact!.RmsError!.Value, 0, within);
        Assert.InRange(run.Contact.Peak, 9, command == CommandKind.Effort ? 25 : 50);
    }

    [Fact]
    public void TheSearchForASurfaceIsBounded()
    {
        Run run = Simulator.Run(Keeping, new() { Surface = new() { Offset = -0.025 } }, Token);
        Assert.Equal((StopReason.SurfaceNotFound, 0, false), (run.Contact!.Fault, run.Contact.Peak, run.Succeeded));
    }

    [Theory]
    [InlineData(CommandKind.Effort, true)]
    [InlineData(CommandKind.Effort, false)]
    [InlineData(CommandKind.Position, true)]
    public void AnUnforeseenContactStopsTheRunAndIsRelieved(CommandKind command, bool sensor)
    {
        ControllerSpec spec = Wipe.Tuned(Wiping.Arm with { Command = command }).WithForce(null, 15);
        var wall = new Surface { WallAt = 1, Stiffness = 1e4, HasSensor = sensor };
        Run run = Simulator.Run(spec, new() { Surface = wall, Hold = 0.5 }, Token);
        Assert.Equal((StopReason.TooMuchForce, StepStatus.Stopped), (run.Contact!.Fault, run.Status(run.Steps - 1)));
        Assert.InRange(run.Contact.Peak, 10, 45);
        Assert.InRange(run.Contact.Forces[^1].Length, 0, 7);
    }

    [Fact]
    public void ADeclaredLoadIsNoContactWithoutASensor()
    {
        ControllerSpec spec = Tasks.W.Tuned(Wiping.Arm, new() { Payload = 1.5, ForceLimit = 12 });
        var scenario = new Scenario { Payload = 1.5, Surface = new() { HasSensor = false } };
        Assert.Equal(StopReason.None, Simulator.Run(spec, scenario, Token).Contact!.Fault);
        Assert.Equal(StopReason.TooMuchForce, Simulator.Run(spec.With(payload: 0), scenario, Token).Contact!.Fault);
    }

    [Fact]
    public void NothingMovesWithoutTheWrenchThatIsNeeded()
    {
        var controller = new Controller(Keeping);
        double[] start = Wipe.At(0).Center, effort = new double[7];
        Assert.Equal(StepStatus.InvalidInput, controller.Step(0, start, new double[7], effort));
        Assert.Equal((StopReason.NoWrench, 0), (controller.ContactFault, effort.Max(Math.Abs)));
        controller.SetWrench([0, 0, 0]);
        Assert.Equal(StepStatus.Ok, controller.Step(0, start, new double[7], effort));
    }

    [Theory]
    [InlineData(null, StopReason.NoWrench)]
    [InlineData(double.NaN, StopReason.NoWrench)]
    [InlineData(-16.0, StopReason.TooMuchForce)]
    [InlineData(-14.0, StopReason.None)]
    public void ABadWrenchStopsTheRunWithoutAllocating(double? force, StopReason reason)
    {
        var supervisor = new Supervisor(new Controller(Limited), stopBeyond: double.PositiveInfinity);
        double[] start = Wipe.At(0).Center, still = new double[7], effort = new double[7];
        long Steps(Supervisor stepped)
        {
            long before = GC.GetAllocatedBytesForCurrentThread();
            for (int step = 0; step < 1500; step++)
            {
                if (step < 10 || force is not null)
                {
                    stepped.Controller.SetWrench([0, 0, step < 10 ? 0 : force!.Value]);
                }

                stepped.Step(0, 0, start, still, effort);
            }

            return GC.GetAllocatedBytesForCurrentThread() - before;
        }

        Steps(new Supervisor(new Controller(Limited)));
        Assert.Equal(0, Steps(supervisor));
        Assert.Equal((reason, reason != StopReason.None), (supervisor.Reason, supervisor.Controller.HasStopped));
    }

    [Fact]
    public void AStoppedRunHoldsWhateverTheWrenchReads()
    {
        var controller = new Controller(Keeping);
        Follow(controller, 0, 0.1);
        controller.Stop();
        double[] held = Follow(controller, 0.1, 1);
        Assert.True(controller.HasStopped);
        Assert.InRange(Running.Rig.Distance(held, Follow(controller, 1, 3, sideways: 5)), 0, 1e-6);
    }

    [Fact]
    public void APausedRunSeeksNoSurfaceUntilItGoesOn()
    {
        var controller = new Controller(Keeping);
        Follow(controller, 0, 1.8);
        controller.SetSpeed(0);
        double[] held = Follow(controller, 1.8, 3);
        Assert.InRange(Running.Rig.Distance(held, Follow(controller, 3, 5)), 0, 2e-3);
        Assert.Equal(StopReason.None, controller.ContactFault);
        controller.SetSpeed(1);
        Follow(controller, 5, 8);
        Assert.Equal(StopReason.SurfaceNotFound, controller.ContactFault);
    }

    [Fact]
    public void ARunThatWaitsJustAboveASurfaceSeeksItOnlyAfterTheSignal()
    {
        var controller = new Controller(Keeping.With(tube: WaitMark.Set(Keeping.Tube, [1.7], 60)));
        Follow(controller, 0, 5);
        Assert.Equal(StopReason.None, controller.ContactFault);
        Assert.True(controller.Signal());
        Follow(controller, 5, 9);
        Assert.Equal(StopReason.SurfaceNotFound, controller.ContactFault);
    }

    [Fact]
    public void ATubeWithAForceIsNotCoordinated() => Assert.Contains(
        "--wrench", Assert.Throws<InputException>(() => Coordinator.Coordinate([Wipe, Wipe], 0.1, null, null, Token)).Message);

    [Fact]
    public void TheForceAndItsLimitAreStoredAndTunedAgain()
    {
        using var file = new MemoryStream();
        ControllerFile.Write(file, Keeping with { ForceLimit = 20 });
        file.Position = 0;
        ControllerSpec read = ControllerFile.Read(file);
        read = read.Tube.WithLambda(2).Tuned(read.Robot, Tuner.WishesOf(read));
        Assert.Equal(20, read.ForceLimit);
        Assert.Equal<double>(Wipe.Force!.Center, read.Tube.Force!.Center);
    }

    [Fact]
    public void ACheckGivesThePeakAndFailsALimitThatTheTaskTrips()
    {
        var quick = new CheckOptions { FindRemedies = false, Trials = 1 };
        Verdict verdict = Checker.Check(Keeping, quick, null, Token);
        Assert.Equal(VerdictKind.Simulated, verdict.Kind);
        Assert.InRange(verdict.PeakForce!.Value, 10, 25);
        var tight = new ContactCheck(Keeping with { ForceLimit = 2 }, 1, Token);
        Assert.Contains("--force-limit", tight.Failure!.Cause);
    }

    [Fact]
    public void AVerdictBeginsWithAnImpactAboveItsLimitAndGivesAClockThatSoftensIt()
    {
        Verdict verdict = Checker.Check(Limited, new() { Trials = 1 }, null, Token);
        double peak = verdict.PeakForce!.Value;
        Assert.True(peak > 60, $"{peak}");
        Assert.Matches($"^The force limit of 15 N does not bound an impact: [^.]* {Text.Brief(peak)} N", verdict.Sentence);
        Remedy remedy = Assert.Single(verdict.Reasons[0].Remedies);
        Assert.Contains($"--slow {remedy.Figures[0]}:", remedy.Sentence);
        Tube slow = Limited.Tube.With("", timing: Limited.Tube.Timing.Stretched(remedy.Figures[0]));
        Assert.InRange(new ContactCheck(Limited.With(slow), 2, Token).Peak, 15, 25);
    }

    [Fact]
    public void ACheckFailsALimitThatAWallNeverTrips()
    {
        Assert.Null(new ContactCheck(Limited, 1, Token).Failure);
        Assert.Contains("never tripped", new ContactCheck(Limited with { ForceLimit = 2000 }, 1, Token).Failure!.Cause);
    }

    [Fact]
    public void ACheckFailsAForceThatIsBadlyKept()
    {
        // A slow servo has a low gain, and follows the unevenness of the taught path too late.
        Robot slow = Wiping.Arm with { Command = CommandKind.Velocity, ServoLag = 0.1 };
        Assert.Contains("N RMS from the taught one", new ContactCheck(Wipe.Tuned(slow), 1, Token).Failure!.Cause);
    }

    [Fact]
    public void MonitoringFindsAWipeThatNeverTouched()
    {
        Demonstration run = Shown[0];
        double[][] columns = [.. Enumerable.Range(0, 10).Select(axis => run.Values(axis).ToArray())];
        Array.Clear(columns[9]);
        Assert.Empty(MonitorReport.Of(Wipe, run, align: true, cancellation: Token).ChannelFaults);
        MonitorReport report = MonitorReport.Of(Wipe, run.WithColumns(run.Space, columns), align: true, cancellation: Token);
        Assert.Equal("fz", Assert.Single(report.ChannelFaults).Axis);
    }

    [Fact]
    public void AWrenchInTheToolsFrameIsTurnedIntoTheTubes()
    {
        // The tool is rolled by a quarter turn, so its y is the tube's z.
        double[] times = UniformSeries.Even(0, 4, 401);
        double[][] samples = [.. times.Select(time => (double[])
            [0.05 * time, 0, 0.1, Math.Sqrt(0.5), 0, 0, Math.Sqrt(0.5), 1, time is > 1 and < 3 ? -8 : 0, 0])];
        var shown = new Demonstration("a", Space.Named("x", "y", "z", "qx", "qy", "qz", "qw", "fx", "fy", "fz"), times, samples);
        Tube tube = Learner.Learn([shown], new() { Wrench = Wiping.Wrench, WrenchIs = WrenchConvention.Tool }, null, Token).Tube;
        (_, _, double force, Vec3 direction) = Assert.Single(ContactPlan.For(tube)!.Summary());
        Assert.True((force * direction + 8 * Vec3.UnitZ).Length < 0.1, $"{force} {direction}");
    }

    [Fact]
    public void ARunOverRos2KeepsTheForceOfItsTopic()
    {
        using var bench = new Ros2.Bench();
        Tube touch = EndsInContactTests.Cut(0.21, 0.3);
        Assert.Equal(1, ContactPlan.WithoutPath(touch).Contacts);
        string controller = bench.Tune(touch, "--robot", "fr3", "--command", "velocity", "--control-rate", "100");
        string[] run = ["run", controller, "--joints", Ros2.Quick.Joints, "--timeout=30"];
        Assert.Contains("--wrench", bench.Run(run).Expect(2).Errors);

        // Without the wrench's readings the search would end with no surface found.
        bench.Start("simulate", controller, "--ros2", "--surface-offset=-0.002").Await("next:");
        bench.Run([.. run, "--wrench", "/stt/wrench"]).Expect();
    }

    [Fact]
    public void MujocosArmWipesStopsAndInsertsThroughTheCLibrary()
    {
        string output = Stt.Spawn(
            Outside.Python(), Path.Combine(Outside.Checkout, "benchmarks", "contact", "contact.py"), Stt.Executable,
            Native.CLibrary.File, Outside.Shared("data/robots/fr3/fr3.xml"), "wipe", "limit", "peg", "--quick", "--runs", "1")
            .Expect().Output;
        ILookup<string, JsonNode> cases = output.Split('\n', StringSplitOptions.RemoveEmptyEntries)
            .Select(line => JsonNode.Parse(line)!).ToLookup(one => (string)one["case"]!);
        double Most(string name, string figure) => cases[name].Max(one => (double)one[figure]!);
        Assert.True(Most("wipe", "rms") < 1.5 && Most("wipe", "peak") < 25 && Most("wipe", "out") == 0, output);
        Assert.True(Most("limit", "peak") < 35 && Most("limit", "rest") < 15, output);
        Assert.True(Most("peg", "under_15_n") == 1, output);
    }

    /// <summary>Steps an arm that is always where it was last aimed and finds no table. Gives where it ends.</summary>
    private static double[] Follow(Controller controller, double from, double to, double sideways = 0)
    {
        double[] position = from == 0 ? Wipe.At(0).Center : controller.JointCenter.ToArray();
        double[] still = new double[7], effort = new double[7];
        for (double time = from; time < to; time += controller.Spec.Robot.Period)
        {
            controller.SetWrench([0, sideways, 0]);
            controller.Step(time, position, still, effort);
            controller.JointCenter.CopyTo(position);
        }

        return position;
    }
}
