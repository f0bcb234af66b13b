using SttLfd.Demonstrations;
using SttLfd.Learning;
using SttLfd.Numerics;
using SttLfd.Tests.Learning;
using SttLfd.Tubes;

namespace SttLfd.Tests.Cleaning;

public sealed class RotationTests
{
    private static readonly JointReach Reach = new();

    private static readonly int[] AsText = [0, 1, 10, 11, 12, 13, 14, 15, 2, 3, 4, 5, 6, 7, 8, 9];

    /// <summary>
    /// How each form is named, written and declared. The angles come from the matrix, by the textbook formulas.
    /// </summary>
    private static readonly Dictionary<string, Form> Forms = new()
    {
        ["xArm"] = new("x y z roll pitch yaw", (p, m) => [.. p, Roll(m), Pitch(m), Yaw(m)]),
        ["yaw first"] = new("tool.x tool.y tool.z tool.Yaw tool.Pitch tool.Roll", (p, m) => [.. p, Yaw(m), Pitch(m), Roll(m)]),
        ["FANUC"] = new("X Y Z W P R", (p, m) => [.. p, Roll(m), Pitch(m), Yaw(m)]),
        ["UR"] = new(Numbered("actual_TCP_pose_", 6), (p, m) => [.. p, .. Vector(m)]),
        ["rx that flips"] = new("x y z rx ry rz", (p, m) => [.. p, .. Vector(m)]),
        ["nameless that flips"] = new(Numbered("axis_", 6), (p, m) => [.. p, .. Vector(m)]),
        ["Franka"] = new(Numbered("O_T_EE_", 16), (p, m) => [.. Of(m.X), 0, .. Of(m.Y), 0, .. Of(m.Z), 0, .. p, 1]),
        ["4 × 4 by rows"] = new(Numbered("T", 16), (p, m) => [.. Rows(p, m), 0, 0, 0, 1]),
        ["sorted as text"] = new(
            string.Join(' ', AsText.Select(at => $"T{at}")),
            (p, m) => [.. AsText.Select(at => Rows(p, m).Concat([0, 0, 0, 1]).ElementAt(at))]),
        ["a named translation"] = new("r11 r12 r13 tx r21 r22 r23 ty r31 r32 r33 tz", Rows),
        ["3 × 4 by rows"] = new(Numbered("T", 12), Rows),
        ["r11 to r33"] = new("x y z r11 r21 r31 r12 r22 r32 r13 r23 r33", ByColumns),
        ["3 × 3"] = new("x y z " + Numbered("R", 9), ByColumns, QuaternionOrder.MatrixColumns),
        ["rx as angles"] = new("x y z rx ry rz", (p, m) => [.. p, Roll(m), Pitch(m), Yaw(m)], QuaternionOrder.RollPitchYaw),
        ["KUKA"] = new("X Y Z A B C", (p, m) => [.. p, Yaw(m), Pitch(m), Roll(m)], QuaternionOrder.YawPitchRoll),
        ["zyz"] = new(
            "x y z o a t", (p, m) => [.. p, Math.Atan2(m.Z.Y, m.Z.X), Math.Acos(m.Z.Z), Math.Atan2(m.Y.Z, -m.X.Z)],
            QuaternionOrder.EulerZyz),
    };

    public static TheoryData<string> FormNames => [.. Forms.Keys];

    [Theory]
    [MemberData(nameof(FormNames))]
    public void Every_form_gives_the_tube_of_the_quaternion_and_is_monitored_alike(string name)
    {
        Form form = Forms[name];
        Tube truth = Learner.Learn(Poses(new("x y z qw qx qy qz", (p, m) => [.. p, .. Of(Rotation.FromMatrix(m))]))).Tube;
        Demonstration[] shown = Poses(form);
        Tube tube = Learner.Learn(shown, new() { Quaternion = form.Order }).Tube;
        truth.AssertSame(tube, 1e-6);
        Assert.Equal(1, Math.Abs(truth.MeanRotation!.Value.Dot(tube.MeanRotation!.Value)), 1e-9);
        Assert.True(MonitorReport.Of(tube.WithLambda(4), shown[1], align: true, form.Order).Inside);
        Assert.False(MonitorReport.Of(tube.WithLambda(4), Poses(form, twist: 0.3)[1], align: true, form.Order).Inside);
    }

    [Theory]
    [InlineData("rx as angles", "--orientation rotvec", 6)]
    [InlineData("3 × 3", "--orientation columns", 12)]
    public void A_form_that_cannot_be_told_stays_plain_numbers_and_is_not_guessed(string name, string hint, int axes)
    {
        LearnResult result = Learner.Learn(Poses(Forms[name]));
        Assert.Equal((null, axes), (result.Tube.MeanRotation, result.Tube.Axes));
        Assert.Contains(hint, result.Warnings[0]);
        Assert.InRange(UniformSeries.Even(0, result.Tube.Duration, 99).Max(time => result.Tube.At(time).HalfWidth.Max()), 0,
            0.05);
    }

    [Theory]
    [InlineData("x y z shoulder_roll shoulder_pitch shoulder_yaw")]
    [InlineData("a b c roll pitch yaw")]
    public void Joints_that_are_named_as_angles_are_no_orientation(string names) =>
        Assert.Equal(names.Split(' '), Learner.Learn(Poses(Forms["xArm"] with { Names = names })).Tube.Space.Names);

    [Fact]
    public void Degrees_are_never_taken_for_radians()
    {
        Demonstration[] shown =
            [.. Poses(Forms["xArm"]).Select(one =>
                one.Mapped((axis, value) => axis < 3 ? value : double.RadiansToDegrees(value)))];
        Assert.Contains("--degrees", JointReach.Refusal(shown));
        Assert.Contains("--degrees", JointReach.Refusal(shown, QuaternionOrder.RollPitchYaw));
    }

    [Fact]
    public void Two_rotation_vectors_stay_plain_numbers_that_do_not_flip()
    {
        Demonstration[] shown = Poses(new("x y z l_rx l_ry l_rz r_rx r_ry r_rz", (p, m) => [.. p, .. Vector(m), .. Vector(m)]));
        Tube tube = Learner.Learn(shown, new() { Lambda = [4] }).Tube;
        Assert.InRange(UniformSeries.Even(0, tube.Duration, 500).Max(time => tube.At(time).Velocity.Max(Math.Abs)), 0, 1);
        Assert.True(MonitorReport.Of(tube, shown[1], align: true).Inside);
    }

    [Fact]
    public void A_pose_that_is_briefly_turned_over_is_bridged()
    {
        Demonstration[] shown = Poses(Forms["xArm"]);
        Tube truth = Learner.Learn(shown).Tube;
        shown[1] = shown[1].Edited((_, columns) => columns[5][40] += 3.1);
        truth.AssertSame(Learner.Learn(shown).Tube, 1e-3);
    }

    [Fact]
    public void A_gripper_of_plus_or_minus_one_is_no_part_of_the_quaternion()
    {
        Demonstration shown = JointReach.Recording(0, Reach.Times, Reach.Times.Select(time =>
            (double[])[.. Reach.At(0, time), .. Of(Rotation.Exp(new Vec3(0.1 * time, 0.1, 0))), time < 1 ? 1 : -1]),
                Numbered("a", 8));
        Assert.Equal([3, 4, 5, 6], Assert.Single(QuaternionAxes.Find(shown, QuaternionOrder.Wxyz)).Wxyz);
    }

    /// <summary>Wraps that hide each other, jitter at ±π, recordings on opposite sides of it, 0 to 2π, and many turns.</summary>
    [Theory]
    [InlineData(3.04, 0.2, 0, 0, 0)]
    [InlineData(Math.PI, 0, 0, 0.002, 0)]
    [InlineData(Math.PI - 0.002, 0, 0, 0, 0)]
    [InlineData(-0.3, 0, 0.6, 0, Math.PI)]
    [InlineData(1, 0, -25, 0.002, 0)]
    public void An_angle_that_wraps_is_unwrapped_unasked(double start, double swing, double turn, double noise, double middle)
    {
        var random = new SeededRandom(1);
        Demonstration[] truth = Reach.Make((index, time) => [.. Reach.At(index, time)[..2], start + 0.005 * (index - 1)
            + swing * Math.Sin(Math.PI * Reach.Progress(time)) + turn * Reach.Progress(time) + noise * random.Normal()]);
        Demonstration[] wrapped = [.. truth.Select(one =>
            one.Mapped((axis, value) => axis < 2 ? value : middle + Math.IEEERemainder(value - middle, Math.Tau)))];
        var warnings = new List<string>();
        CleanSet clean = JointReach.Clean(warnings, wrapped);
        Assert.Contains("Unwrapped 'q3'", Assert.Single(warnings));
        Assert.Equal(AxisKind.Angle, clean.Space[2].Kind);
        double turns = Math.Tau * Math.Round((clean.Demonstrations[0].Values(2)[0] - start) / Math.Tau);
        Assert.All(truth.Zip(clean.Demonstrations), pair =>
            Assert.Equal(pair.First.Values(2).ToArray(), pair.Second.Values(2).ToArray(),
                (a, b) => Math.Abs(Math.Abs(a - b) - Math.Abs(turns)) < 1e-9));
    }

    [Fact]
    public void Leaps_that_fit_a_vector_and_angles_alike_are_refused_until_told()
    {
        // The first number flips while the others are near zero, so their later sign is all that the two readings differ in.
        Demonstration[] shown = [.. Enumerable.Range(0, 3).Select(index => JointReach.Recording(
            index, Reach.Times, Reach.Times.Select(time => (double[])[.. Reach.At(index, time),
                Math.IEEERemainder(3 + 0.3 * time, Math.Tau), 0.4 * Math.Max(0, time - 1), 0]), "x y z rx ry rz"))];
        Assert.Contains("--orientation rotvec", JointReach.Refusal(shown));
        Assert.NotNull(Learner.Learn(shown, new() { Quaternion = QuaternionOrder.RollPitchYaw }).Tube.MeanRotation);
        Assert.Null(Learner.Learn(shown, new() { Quaternion = QuaternionOrder.None }).Tube.MeanRotation);
    }

    [Fact]
    public void Lengths_that_lie_a_turn_apart_are_no_angle()
    {
        Demonstration[] shown = [.. Enumerable.Range(0, 2).Select(index =>
            JointReach.Recording(index, Reach.Times, Reach.Times.Select(time => new[] { 3.1 - 6.2 * index, time }), "x y"))];
        Assert.Equal(AxisKind.Linear, JointReach.Clean([], shown).Space[0].Kind);
    }

    /// <summary>A tool that points down and turns on, so that its roll and its rotation vector both pass π.</summary>
    private static Demonstration[] Poses(Form form, double twist = 0) => [.. Enumerable.Range(0, 3).Select(index =>
        JointReach.Recording(index, Reach.Times, Reach.Times.Select(time => form.Write(
            Reach.At(index, time),
            Mat3.FromRollPitchYaw(
                2.9 + 0.6 * Reach.Progress(time), 0.2 + 0.01 * index, 0.7 + twist - 0.3 * Reach.Progress(time)))),
            form.Names))];

    private static string Numbered(string stem, int count) =>
        string.Join(' ', Enumerable.Range(0, count).Select(at => $"{stem}{at}"));

    private static double Roll(Mat3 m) => Math.Atan2(m.Y.Z, m.Z.Z);

    private static double Pitch(Mat3 m) => -Math.Asin(m.X.Z);

    private static double Yaw(Mat3 m) => Math.Atan2(m.X.Y, m.X.X);

    private static double[] Vector(Mat3 m) => Of(Rotation.FromMatrix(m).Log());

    private static double[] Of(Vec3 v) => [v.X, v.Y, v.Z];

    private static double[] Of(Rotation q) => [q.W, q.X, q.Y, q.Z];

    private static double[] ByColumns(double[] p, Mat3 m) => [.. p, .. Of(m.X), .. Of(m.Y), .. Of(m.Z)];

    private static double[] Rows(double[] p, Mat3 m) =>
        [.. Enumerable.Range(0, 3).SelectMany(row => new[] { m.X[row], m.Y[row], m.Z[row], p[row] })];

    private sealed record Form(
        string Names, Func<double[], Mat3, double[]> Write, QuaternionOrder Order = QuaternionOrder.FromNames);
}
