using SttLfd.Control;
using SttLfd.Experiments;
using SttLfd.Feasibility;
using SttLfd.Formats;
using SttLfd.Learning;
using SttLfd.Robots;
using SttLfd.Tubes;

namespace SttLfd.Tests.Support;

/// <summary>The tubes of the standard tasks, learned once for all tests.</summary>
internal static class Tasks
{
    private static readonly Lazy<Tube> LearnedW = new(() => GeneratedTasks.Learn(GeneratedTasks.LetterW()));
    private static readonly Lazy<Tube> LearnedEight = new(() => GeneratedTasks.Learn(GeneratedTasks.FigureEight()));

    public static Tube W => LearnedW.Value;

    public static Tube Eight => LearnedEight.Value;

    /// <summary>The FR3 at the effort limits of the real arm.</summary>
    public static Robot StrongFr3 { get; } = Robot.Fr3() with { EffortLimit = [87, 87, 87, 87, 12, 12, 12] };

    /// <summary>The tube of <c>fr3_stack</c> or <c>fr3_stack_wide</c>.</summary>
    public static Tube Recorded(string set) => Learner.Learn(Recordings.Read(
        [Outside.Shared("data/demos/" + set)],
        new ReadOptions { Signals = ["data/*/obs/joint_pos"], Rate = 20 }).Demonstrations).Tube;

    /// <summary>The same for the pose of its hand.</summary>
    public static Tube RecordedPoses(string set) => Learner.Learn(
        Recordings.Read(
            [Outside.Shared("data/demos/" + set)],
            new ReadOptions { Signals = ["data/*/obs/eef_pos", "data/*/obs/eef_quat"], Rate = 20 }).Demonstrations,
        new LearnOptions { Quaternion = Demonstrations.QuaternionOrder.Xyzw }).Tube;

    public static ControllerSpec Tuned(this Tube tube, Robot robot, TuneOptions? options = null) =>
        Tuner.Tune(tube, robot, options).Spec;
}
