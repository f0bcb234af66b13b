using SttLfd.Adaptation;
using SttLfd.Control;
using SttLfd.Demonstrations;
using SttLfd.Experiments;
using SttLfd.Feasibility;
using SttLfd.Learning;
using SttLfd.Numerics;
using SttLfd.Robots;
using SttLfd.Simulation;
using SttLfd.Tests.Objects;
using SttLfd.Tubes;

namespace SttLfd.Tests.Running;

/// <summary>Joined skills stay what they were, and the way between them is smooth.</summary>
public sealed class JoinTests
{
    private static readonly double[] Pose = [0, 0.2, 0, -1.9, 0, 2.1, 0.8];

    [Fact]
    public void Each_skill_keeps_its_path_pace_width_and_marks_and_an_arm_runs_them_all()
    {
        Tube first = Reach(0, 0.3, 0.03), second = Reach(-0.2, -0.3, 0.05).WithLambda(0.8);
        second = Retimer.Retime(second, Robot.Fr3(), new RetimeOptions { Fastest = true, Simulate = false }).Tube!;
        second = WaitMark.Set(second.With("Slowed.", timing: second.Timing.Stretched(2)), [0.5], timeout: 5);
        Tube joined = Joiner.Join(first, second).Tube!;
        double start = joined.Duration - second.Duration;
        foreach ((Tube part, double from) in (ReadOnlySpan<(Tube, double)>)[(first, 0), (second, start)])
        {
            foreach (double time in UniformSeries.Even(0, part.Duration, 301))
            {
                Assert.InRange(Rig.Distance(part.At(time).Center, joined.At(from + time).Center), 0, 1e-5);
                Assert.InRange(Rig.Distance(part.At(time).HalfWidth, joined.At(from + time).HalfWidth), 0, 1e-6);
            }
        }

        double Peak(Tube tube, double from, double to) =>
            UniformSeries.Even(from, to, 500).Max(time => tube.At(time).Velocity.Max(Math.Abs));
        Assert.InRange(
            Peak(joined, first.Duration, start), 0.1, 0.55 * Math.Max(Peak(first, 0, 2), Peak(second, 0, second.Duration)));
        Assert.Equal(start + 0.5, joined.Timing.TimeOf(joined.Origin.Waits.Single().Phase), 1e-9);
        ControllerSpec spec = PaceTests.Stored(joined.Tuned(Robot.Fr3(), new TuneOptions { Payload = 0.5 }));
        Run run = Simulator.Run(spec, new Scenario { Payload = 0.5 });
        Assert.True(run.Finished && run.Inside);
    }

    [Fact]
    public void A_gripper_keeps_its_grip_along_the_way_and_a_step_is_told()
    {
        static Tube Gripping(Tube tube, double first, double last) => new(
            tube.Space, tube.Center, tube.Sigma, tube.Lambda, tube.Timing,
            channels: new(["gripper"], new Spline([0, 0.5, 0.5 + 1e-9, 1], [first, first, last, last], new double[4])));
        Tube pick = Gripping(Reach(0, 0.3, 0.03), 0, 1), place = Gripping(Reach(0.6, 0.1, 0.03), 1, 0);
        TubeChange change = Joiner.Join(pick, place);
        Tube joined = change.Tube!;
        double[] value = new double[1];
        foreach (double time in UniformSeries.Even(0, joined.Duration, 1000))
        {
            joined.EvaluateChannels(time, value);
            Assert.Equal(time > 1 && time < joined.Duration - 1 ? 1 : 0, value[0], 1e-9);
        }

        Assert.DoesNotContain(change.Warnings, warning => warning.Contains("gripper", StringComparison.Ordinal));
        Assert.Contains("'gripper' steps from 1 to 0", Joiner.Join(pick, pick).Warnings[0]);
        Assert.Contains("--channels", Assert.Throws<InputException>(() => Joiner.Join(pick, Reach(0, 1, 1))).Message);
    }

    [Fact]
    public void Poses_keep_their_orientations_though_their_mean_rotations_differ()
    {
        string[] turns = ["rx", "ry", "rz"];
        var space = new Space([new("x"), new("y"), new("z"), .. turns.Select(name => new Axis(name, "rad", AxisKind.Rotation))]);
        Tube made = MadeTubes.From(6, 2, (axis, s) => 0.1 * axis * MadeTubes.Ease(s) - 0.2, (_, _) => 0.02);
        Tube Turned(Vec3 mean) => new(space, made.Center, made.Sigma, made.Lambda, made.Timing, meanRotation: Rotation.Exp(mean));
        static Rotation At(Tube tube, double time) =>
            tube.MeanRotation!.Value * Rotation.Exp(Vec3.From(tube.At(time).Center.AsSpan(3)));
        Tube second = Turned(new Vec3(2.5, 0.9, 0.3)), joined = Joiner.Join(Turned(new Vec3(3, 0, 0)), second).Tube!;
        Assert.All(UniformSeries.Even(0, 2, 101), time =>
            Assert.InRange((At(second, time).Inverse * At(joined, joined.Duration - 2 + time)).Log().Length, 0, 1e-6));
    }

    [Fact]
    public void Frames_are_kept_and_compared_though_the_first_skill_names_none()
    {
        Tube plain = Reach(0, 0.3, 0.03);
        Tube Within(string frame) => plain.WithOrigin(plain.Origin with { Frames = new PoseFrames(frame, null) });
        Assert.Equal("camera", Joiner.Join(plain, Within("camera")).Tube!.Origin.Frames.Parent);
        Assert.Contains(
            "Tube 3 was recorded in other frames",
            Assert.Throws<InputException>(() => Joiner.Join(plain, Within("camera"), Within("table"))).Message);
    }

    [Fact]
    public void Each_skill_follows_its_own_objects()
    {
        static Tube Circling(string name, double y)
        {
            Demonstration[] shown = [.. Enumerable.Range(0, 3).Select(number => Skills.Wipe(number, 0.6, y, 0))];
            Tube tube = Learner.Learn(shown, new() { Objects = [new("plate")] }).Tube;
            TubeObject named = tube.Objects!.Objects[0] with { Name = name };
            return tube.WithOrigin(tube.Origin with { Objects = tube.Objects with { Objects = [named] } });
        }

        Tube first = Circling("plate", 0.3), second = Circling("lid", -0.3), joined = Joiner.Join(first, second).Tube!;
        ObjectPose plate = new("plate", [0.5, 0.4, 0.3]), lid = new("lid", [0.7, -0.2, -0.2]);
        Tube placed = joined.Placed(plate, lid), firstAlone = first.Placed(plate), secondAlone = second.Placed(lid);
        foreach (double phase in UniformSeries.Even(0, 1, 50))
        {
            Vec3 Joined(Tube part, double start) => placed.PointAt((start + phase * part.Duration) / joined.Duration);
            Assert.InRange((Joined(first, 0) - firstAlone.PointAt(phase)).Length, 0, 1e-4);
            Assert.InRange((Joined(second, joined.Duration - second.Duration) - secondAlone.PointAt(phase)).Length, 0, 1e-4);
        }

        Assert.Equal(["plate"], Joiner.Join(first, first).Tube!.ObjectNames);
        Assert.Contains(
            "--object plate=0.6,0.3,", Assert.Throws<InputException>(() => Joiner.Join(first, Circling("plate", -0.3))).Message);
    }

    [Fact]
    public void A_grasp_that_one_skill_hands_to_the_next_is_never_turned_round()
    {
        int Holds(params Tube[] tubes) =>
            Joiner.Join(tubes).Tube!.Objects!.Visits.Select(visit => visit.Hold).Where(hold => hold > 0).Distinct().Count();
        Assert.Equal(4, Holds(Skills.Stack, Skills.Stack));

        // This one keeps its first cube to the end.
        Tube stack = Skills.Stack;
        ImmutableArray<Visit> visits = stack.Objects!.Visits;
        double grasp = Grasps.Of(stack)[0].Phase;
        TubeObjects held = stack.Objects with { Visits = [visits[0], .. visits[1..].Select(visit => visit with { Hold = 1 })] };
        var pick = new Tube(
            stack.Space, stack.Center, stack.Sigma, stack.Lambda, stack.Timing, stack.Origin with { Objects = held },
            new(["gripper"], new Spline([0, grasp, grasp + 1e-9, 1], [1, 1, -1, -1], new double[4])), stack.MeanRotation);
        Assert.Equal(0, Holds(pick, stack));
    }

    [Fact]
    public void Two_wipes_keep_their_force()
    {
        Tube wipe = Learner.Learn(Wiping.Demonstrations(1), Wiping.Options).Tube, joined = Joiner.Join(wipe, wipe).Tube!;
        ControllerSpec spec = joined.Tuned(Wiping.Arm);
        Assert.Equal(2, ContactGuard.PlanOf(spec)!.Contacts);
        Run run = Simulator.Run(spec, new Scenario { Surface = new() { Offset = -0.003 } });
        Assert.True(run.Succeeded);
        Assert.InRange(run.Contact!.RmsError!.Value, 0, 1.5);

        Tube plain = wipe.WithOrigin(wipe.Origin with { Force = null }), pressing = Contact.EndsInContactTests.Cut(0, 0.72);
        Assert.Contains("Tube 1 keeps no force", Assert.Throws<InputException>(() => Joiner.Join(plain, wipe)).Message);
        Assert.Contains("Tube 1 ends with a force", Assert.Throws<InputException>(() => Joiner.Join(pressing, pressing)).Message);
    }

    private static Tube Reach(double offset, double length, double width) =>
        MadeTubes.From(7, 2, (joint, s) => Pose[joint] + offset + length * MadeTubes.Ease(s), (_, s) => width * (1 + s));
}
