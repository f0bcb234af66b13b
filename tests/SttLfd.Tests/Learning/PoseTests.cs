using SttLfd.Demonstrations;
using SttLfd.Learning;
using SttLfd.Numerics;
using SttLfd.Tubes;

namespace SttLfd.Tests.Learning;

public sealed class PoseTests
{
    private static readonly Rotation Downwards = Rotation.Exp(new Vec3(3.1, 0.2, 0));

    [Fact]
    public void The_centre_turns_as_the_tool_did_whatever_the_signs_and_the_order()
    {
        LearnResult result = Learner.Learn(Poses("x y z qx qy qz qw", scalarFirst: false, flips: false));
        Tube tube = result.Tube;
        Assert.Empty(result.Warnings);
        Assert.Equal(["x", "y", "z", "rx", "ry", "rz"], tube.Space.Names);
        foreach (TubePoint point in UniformSeries.Even(0, tube.Duration, 60).Select(tube.At))
        {
            Rotation learned = tube.MeanRotation!.Value * Rotation.Exp(Vec3.From(point.Center.AsSpan(3)));
            Assert.InRange((Turn(point.Center[0]).Inverse * learned).Log().Length, 0, 0.03);
            Assert.InRange(point.HalfWidth.Max(), 0, 0.06);
        }

        tube.AssertSame(Learner.Learn(Poses("x y z qx qy qz qw", scalarFirst: false)).Tube, 1e-9);
        tube.AssertSame(Learner.Learn(Poses("x y z rot.W rot.X rot.Y rot.Z", scalarFirst: true)).Tube, 1e-9);
        tube.AssertSame(
            Learner.Learn(Poses("a b c d e f g", scalarFirst: true), new() { Quaternion = QuaternionOrder.Wxyz }).Tube, 1e-9);
        tube.AssertSame(
            Learner.Learn(Poses("a b c d e f g", scalarFirst: false), new() { Quaternion = QuaternionOrder.Xyzw }).Tube, 1e-9);
    }

    [Fact]
    public void An_unnamed_quaternion_stays_four_numbers_of_the_recorded_sign()
    {
        Demonstration[] plain = Poses("a b c d e f g", scalarFirst: true, flips: false);
        foreach (int sign in new[] { 1, -1 })
        {
            Demonstration[] shown = [.. plain.Select(one => one.Mapped((axis, value) => axis < 3 ? value : sign * value))];
            Tube truth = Learner.Learn(shown, new() { Quaternion = QuaternionOrder.None }).Tube;
            shown[1] = shown[1].Mapped((axis, value) => axis < 3 ? value : -value);
            LearnResult result = Learner.Learn(shown);
            Assert.Contains("--quaternion", Assert.Single(result.Warnings));
            truth.AssertSame(result.Tube, 1e-9);
            Assert.True(MonitorReport.Of(result.Tube.WithLambda(4), shown[1], align: true, QuaternionOrder.Wxyz).Inside);

            // Unless it is told, the monitor cannot know these from four joints.
            Assert.False(MonitorReport.Of(result.Tube.WithLambda(4), shown[1], align: true).Inside);
        }
    }

    [Fact]
    public void Doubtful_orientations_are_refused()
    {
        static string Refusal(Demonstration[] shown, QuaternionOrder order) =>
            Assert.Throws<InputException>(() => Learner.Learn(shown, new() { Quaternion = order })).Message;
        Assert.Contains("not that of the names", Refusal(Poses("x y z qx qy qz qw", scalarFirst: false), QuaternionOrder.Wxyz));
        Assert.Contains("unit length", Refusal(Shown.Wave.Make(), QuaternionOrder.Xyzw));
        Assert.Contains("170°", Refusal(Poses("x y z qx qy qz qw", scalarFirst: false, turns: 4), QuaternionOrder.Xyzw));

        // Nobody asked for a pose tube here, so the whole turn is learned as it stands.
        LearnResult turning = Learner.Learn(Poses("x y z qx qy qz qw", scalarFirst: false, turns: 4));
        Assert.Contains("170°", Assert.Single(turning.Warnings));
        Assert.Equal(7, turning.Tube.Axes);
    }

    [Fact]
    public void A_missing_quaternion_is_bridged_across_a_flip()
    {
        Demonstration[] shown = Poses("x y z qx qy qz qw", scalarFirst: false);
        Tube truth = Learner.Learn(shown).Tube;
        shown[2] = shown[2].Edited((_, columns) =>
            Array.ForEach(columns[3..], values => (values[200], values[201]) = (double.NaN, 0)));
        LearnResult result = Learner.Learn(shown);
        Assert.Contains("sample 200", Assert.Single(result.Warnings));
        truth.AssertSame(result.Tube, 0.003);
    }

    [Fact]
    public void The_monitor_judges_orientation()
    {
        Demonstration[] shown = Poses("x y z qx qy qz qw", scalarFirst: false),
            unnamed = Poses("a b c d e f g", scalarFirst: true);
        Tube tube = Learner.Learn(shown, new() { Lambda = [3] }).Tube;
        Assert.True(MonitorReport.Of(tube, shown[1], align: true).Inside);
        Assert.True(MonitorReport.Of(tube, unnamed[1], align: true, QuaternionOrder.Wxyz).Inside);
        Assert.Contains("--quaternion", Assert.Throws<InputException>(() => MonitorReport.Of(tube, unnamed[1])).Message);
        MonitorReport twisted =
            MonitorReport.Of(tube, Poses("x y z qx qy qz qw", scalarFirst: false, turns: 1.3)[1], align: true);
        Assert.Contains(twisted.Excursions, left => left.Axis == "rz");

        (double w, double x, double y, double z) = -(tube.MeanRotation!.Value * Rotation.Exp(new Vec3(0, 0.3, 0)));
        Assert.Equal(0.3, tube.ToRotationAxes(w, x, y, z).Y, 1e-12);
        (double W, double X, double Y, double Z) back = tube.ToQuaternion(0, 0.3, 0);
        Assert.Equal([-w, -x, -y, -z], [back.W, back.X, back.Y, back.Z], (a, b) => Math.Abs(a - b) < 1e-12);
        Assert.Equal(double.NaN, tube.ToRotationAxes(0, 0, 0, 0).X);
        Assert.Throws<InputException>(() => Tasks.Eight.ToRotationAxes(1, 0, 0, 0));
        Assert.Throws<InputException>(() => Tasks.Eight.ToQuaternion(0, 0, 0));
    }

    [Fact]
    public void A_runs_own_rotation_vector_is_not_taken_for_the_tubes()
    {
        Tube tube = Learner.Learn(Poses("x y z qx qy qz qw", scalarFirst: false)).Tube;
        double[] times = UniformSeries.Even(0, tube.Duration, 200);
        Demonstration Run(Space space, Func<double[], IEnumerable<double>> more) => new(
            "run", space, times, [.. times.Select(time => tube.At(time).Center).Select(at => at.Concat(more(at)).ToArray())]);
        Demonstration Named(string suffix, string extra, Func<double[], IEnumerable<double>> more) => Run(
            Space.Named([.. tube.Space.Names.Select(name => name + suffix), .. extra.Select(part => $"q{part}")]), more);
        double[] Turned(Rotation from, double[] at) =>
            from * Rotation.Exp(Vec3.From(at.AsSpan(3))) is var q ? [q.X, q.Y, q.Z, q.W] : [];

        Assert.Contains(
            "rx, ry, rz cannot stand in",
            Assert.Throws<InputException>(() => MonitorReport.Of(tube, Named("", "", _ => []))).Message);
        Assert.True(MonitorReport.Of(tube, Run(tube.Space, _ => [])).Inside);
        Assert.True(MonitorReport.Of(tube, Named(".position", "", _ => [])).Inside);
        foreach (string suffix in new[] { "", ".center" })
        {
            Assert.True(MonitorReport.Of(tube, Named(suffix, "xyzw", at => Turned(tube.MeanRotation!.Value, at))).Inside);
            Assert.False(MonitorReport.Of(tube, Named(suffix, "xyzw", at => Turned(Rotation.Identity, at)), align: true).Inside);
        }
    }

    [Theory]
    [InlineData(1)]
    [InlineData(4)]
    public void The_monitor_judges_a_quaternion_that_is_not_of_unit_length(double turns)
    {
        // Four turns are too many for a pose tube, and give one of four plain numbers.
        Demonstration[] shown = Poses("x y z qx qy qz qw", scalarFirst: false, turns: turns);
        Tube tube = Learner.Learn(shown, new() { Lambda = [4] }).Tube;
        Assert.True(MonitorReport.Of(tube, shown[1], align: true).Inside);
        MonitorReport report = MonitorReport.Of(tube, shown[1].Edited((_, columns) => columns[6][200] += 2), align: true);
        Assert.Equal((false, 0), (report.Inside, report.Warnings.Length));
    }

    [Fact]
    public void A_channel_that_switches_at_an_end_stays_within_the_values_shown()
    {
        Tube tube = Learner.Learn([.. (Shown.Wave with { Count = 3, Eased = false, Samples = _ => 20_000 }).Make().Select(one =>
        {
            double[] gripper = [.. Enumerable.Range(0, one.Samples).Select(at => at is < 15 or > 19_984 ? 0.0 : 1)];
            return one.WithColumns(Space.Named("a", "b", "g"), [.. one.CopyColumns(), gripper]).WithChannels("g");
        })]).Tube;
        (double low, double high) = tube.Channels!.Values.Bounds(0, 0, 0, 1);
        Assert.Equal([0, 1], [low, high], (a, b) => Math.Abs(a - b) < 1e-9);
    }

    [Fact]
    public void A_gripper_closes_in_the_pause_and_opens_after_the_motion()
    {
        // The arm stands at x = 0.5 while the gripper closes, and at its goal while it opens.
        Shown shown = Shown.Wave with { Pace = 0, Samples = _ => 1500, Pauses = index => [(0.5, 2 + index % 2), (1, 6)] };
        Tube tube = Learner.Learn([.. shown.Make().Select((one, index) =>
        {
            double end = one.Times[^1], closes = (end - 6) / 2;
            double[] gripper = [.. one.Times.ToArray().Select(time => time > closes && time < end - 2 ? 0.01 : 0.08)];
            return one.WithColumns(Space.Named("a", "b", "gripper"), [.. one.CopyColumns(), gripper]).WithChannels("gripper");
        })]).Tube;
        shown.AssertLearned(tube);
        Assert.Equal(["gripper"], tube.ChannelNames);
        (TubePoint Arm, double Gripper)[] replay = [.. UniformSeries.Even(0, tube.Duration, 2000).Select(time =>
        {
            double[] value = new double[1];
            tube.EvaluateChannels(time, value);
            return (tube.At(time), value[0]);
        })];
        Assert.All(replay, instant => Assert.InRange(instant.Gripper, 0.01 - 1e-12, 0.08 + 1e-12));
        TubePoint[] closed = [.. replay.Where(instant => instant.Gripper < 0.045).Select(instant => instant.Arm)];
        Assert.Equal(0.5, closed[0].Center[0], 0.015);
        Assert.Equal(1, closed[^1].Center[0], 0.015);
        Assert.InRange(Math.Abs(closed[0].Velocity[0]) + Math.Abs(closed[^1].Velocity[0]), 0, 0.02);
        Assert.Equal(0.08, replay[^1].Gripper, 1e-3);
    }

    private static Rotation Turn(double s, double turns = 1) =>
        Downwards * Rotation.Exp(new Vec3(0.3 * s, 0.4 * Math.Sin(3 * s), 2 * turns * s));

    private static Demonstration[] Poses(string names, bool scalarFirst, bool flips = true, double turns = 1) =>
        [.. new Shown(s => [s, Math.Sin(2 * s), s * s, s]) { Offset = 0.004 }.Make().Select((one, index) =>
        {
            var random = new SeededRandom(index);
            return new Demonstration(
                one.Name, Space.Named(names.Split(' ')), one.Times.ToArray(), [.. Enumerable.Range(0, one.Samples).Select(at =>
            {
                Rotation q = Turn(one.Values(3)[at], turns);
                q = flips && random.Uniform() < 0.5 ? -q : q;
                return (double[])[one.Values(0)[at], one.Values(1)[at], one.Values(2)[at], .. scalarFirst
                    ? new[] { q.W, q.X, q.Y, q.Z } : [q.X, q.Y, q.Z, q.W]];
            })]);
        })];
}
