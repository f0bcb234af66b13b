using System.Diagnostics.CodeAnalysis;
using System.Text;
using SttLfd.Demonstrations;
using SttLfd.Robots;
using SttLfd.Tubes;

namespace SttLfd.Learning;

/// <summary>Choices for <see cref="Learner.Learn"/>. The defaults suit most recordings.</summary>
public sealed record LearnOptions
{
    /// <summary>The <see cref="Route"/> that learns one tube from every demonstration, outliers and fragments too.</summary>
    public const int AllRoutes = -1;

    /// <summary>The half-width in standard deviations, λ: one value, or one for each axis. Empty for the paper's 1.2.</summary>
    public ImmutableArray<double> Lambda { get; init => field = value.OrEmpty(); } = [];

    /// <summary>
    /// If set, λ is chosen by conformal calibration so that this fraction of new demonstrations, between 0 and 1, lies wholly
    /// inside, and <see cref="Lambda"/> must be empty. N demonstrations can promise at most N / (N + 1).
    /// </summary>
    public double? Coverage { get; init; }

    /// <summary>Whether to measure <see cref="LearnResult.HeldOut"/>, which takes up to 24 more fits.</summary>
    public bool LeaveOneOut { get; init; }

    /// <summary>How the recordings store an orientation. With one, the tube's last three axes are a rotation vector.</summary>
    public QuaternionOrder Quaternion { get; init; }

    /// <summary>
    /// The axes that hold the force, or the force and the torque, that the tool exerts on its surroundings in the tube's frame
    /// [N, N·m]. They get a tube of their own, and a controller keeps the force. Empty for none.
    /// </summary>
    public ImmutableArray<string> Wrench { get; init => field = value.OrEmpty(); } = [];

    /// <summary>How <see cref="Wrench"/> was recorded, where that is otherwise.</summary>
    public WrenchConvention WrenchIs { get; init; }

    /// <summary>The minimum half-width [m or rad]: one value, or one for each axis. Empty for none.</summary>
    public ImmutableArray<double> MinWidth { get; init => field = value.OrEmpty(); } = [];

    /// <summary>
    /// How early or late a run may be, as a standard deviation [s]. Null gives one step between the tube's knots: 0.4 % of the
    /// duration, or less for a motion of over four strokes or with long pauses, and down to half of that in a plane.
    /// </summary>
    public double? TimingSlack { get; init; }

    /// <summary>
    /// Which of several routes to learn, counted from 1, the most used first; or <see cref="AllRoutes"/>. With null, several
    /// routes are refused, in a message that lists them.
    /// </summary>
    public int? Route { get; init; }

    /// <summary>
    /// Whether to align the demonstrations in time. Default: true. Set it to false if they are on one clock already: the tube
    /// then has their own times, idle ends included.
    /// </summary>
    public bool Align { get; init; } = true;

    /// <summary>The objects that the motion follows. Empty for a motion that is fixed in its frame.</summary>
    public ImmutableArray<TaughtObject> Objects { get; init => field = value.OrEmpty(); } = [];

    /// <summary>
    /// With <see cref="Objects"/>: 2 for a gripper that looks the same after half a turn about the tool's z, as one with two
    /// fingers does, and 1 for any other. Default: 2. It counts only where that z points down.
    /// </summary>
    public int GripperSymmetry { get; init; } = 2;

    /// <summary>With <see cref="Objects"/>, the arm whose joints were recorded. The tube then holds its tool's pose.</summary>
    public Robot? Robot { get; init; }

    /// <summary>
    /// Whether to learn one closed cycle, from recordings that go round it any number of times and begin anywhere.
    /// </summary>
    public bool Periodic { get; init; }

    /// <summary>The maximum number of threads to use; 0 for one on each core. The result does not depend on it.</summary>
    public int Threads { get; init; }

    /// <summary>Whether outliers, fragments and routes are looked for.</summary>
    internal bool Screen { get; init; } = true;

    /// <summary>Whether much of the motion differs for a known cause, which says nothing of how exact the rest is.</summary>
    internal bool IsWideByNature { get; init; }

    [SuppressMessage("Style", "IDE0051", Justification = Records.CalledByToString)]
    private bool PrintMembers(StringBuilder builder) => Records.PrintMembers(this, builder);
}
