using SttLfd.Adaptation;
using SttLfd.Numerics;
using SttLfd.Robots;
using SttLfd.Simulation;
using SttLfd.Tubes;
using static SttLfd.Tests.Steering.Cell;

namespace SttLfd.Tests.Steering;

public class TwoArmTests
{
    // They face each other, 1.2 m apart.
    private static readonly ImmutableArray<ImmutableArray<double>> Bases = [[0, 0, 0], [1.2, 0, 0, 0, 0, 1, 0]];

    private static CancellationToken Token => TestContext.Current.CancellationToken;

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Arms_that_would_meet_take_turns(bool ofTool)
    {
        Tube tube = ofTool ? OfTool(Swing()) : Swing();
        Assert.True(Least([tube, tube]) < 0);
        Coordination result = Coordinator.Coordinate([tube, tube], 0.05, new() { Robot = Arm, Bases = Bases }, null, Token);
        Assert.True(result.Succeeded, result.Refusal);
        Assert.InRange(result.LeastGap, 0.05, Least(result.Tubes));
        Assert.InRange(result.Tubes.Max(one => one.Duration), tube.Duration + 0.2, 1.6 * tube.Duration);
    }

    [Fact]
    public void Room_is_left_for_hands_that_nobody_spoke_of()
    {
        // The second arm hangs, with its hand below the first's.
        Tube tube = Swing(-0.2, 0.2, 1);
        Coordination Of(Robot robot) => Coordinator.Coordinate(
            [tube, tube], 0.01, new() { Robot = robot, Bases = [[0, 0, 0], [1.3, 0, 0.35, 0, 1, 0, 0]] }, null, Token);
        Coordination unsaid = Of(Arm with { Tool = [0, 0, 0] });
        Assert.Contains(RobotShapes.RoomForHand, unsaid.Warnings);
        Assert.Equal(Of(Arm).LeastGap, unsaid.LeastGap, 1e-3);
        Assert.True(Of(Arm with { Hand = false, Tool = [0, 0, 0] }).LeastGap > unsaid.LeastGap + 0.05);
    }

    [Fact]
    public void Arms_that_end_in_each_other_are_refused_and_bases_must_be_one_for_each()
    {
        using var scratch = new Scratch();
        Array.ForEach(["a.json", "b.json"], name => Files.WriteTube(scratch[name], Swing(-0.9, 0, 2)));
        string[] line =
            ["coordinate", scratch["a.json"], scratch["b.json"], "--clearance", "0.05", "-o", scratch["out"], "--base", "0,0,0"];
        Assert.Contains(
            "end in the same place", Stt.Run([.. line, "--robot", "fr3", "--base", "1.2,0,0,0,0,1,0"]).Expect(1).Output);
        Assert.Contains(
            "arms stay", Stt.Run([.. line, "--robot", "fr3", "--base=-1.2,0,0", "--report", scratch["r.html"]]).Expect().Output);
        Assert.Contains("once for each", Stt.Run([.. line, "--robot", "fr3"]).Expect(2).Errors);
        Assert.Contains("--robot", Stt.Run([.. line, "--base", "1,0,0"]).Expect(2).Errors);
    }

    /// <summary>Of two simulated runs, instant by instant [m].</summary>
    private static double Least(IReadOnlyList<Tube> tubes)
    {
        Run[] runs = [.. tubes.Select(tube => Simulator.Run(tube.Tuned(Arm), new(), Token))];
        ArmClearance[] arms =
            [new(Arm), new(Arm, basePose: new Frame(Rotation.Exp(Math.PI * Vec3.UnitZ).ToMatrix(), new(1.2, 0, 0)))];
        return Enumerable.Range(0, runs.Max(run => run.Steps) / 5).Min(step =>
        {
            arms[0].SetPose(runs[0].Position(Math.Min(5 * step, runs[0].Steps - 1)));
            arms[1].SetPose(runs[1].Position(Math.Min(5 * step, runs[1].Steps - 1)));
            return arms[0].ToArm(arms[1]).Distance;
        });
    }
}
