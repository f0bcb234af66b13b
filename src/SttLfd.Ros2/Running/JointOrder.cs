using SttLfd.Control;

namespace SttLfd.Ros2.Running;

/// <summary>
/// Which of a controller's axes goes in each place of a command. A command has no names, so a wrong order moves wrong joints.
/// </summary>
/// <param name="Names">The robot's names for the joints, in the command's order.</param>
/// <param name="Axes">The axis for each.</param>
internal sealed record JointOrder(ImmutableArray<string> Names, ImmutableArray<int> Axes)
{
    /// <summary>The robot's name for each axis.</summary>
    public ImmutableArray<string> InAxesOrder => [.. Enumerable.Range(0, Axes.Length).Select(axis => Names[Axes.IndexOf(axis)])];

    /// <summary>What a robot most likely calls the controller's axes.</summary>
    public static ImmutableArray<string> UsualNames(ControllerSpec spec) =>
        spec.Robot.Chain?.JointNames ?? [.. spec.JointTube.Space.Names];

    public static JointOrder For(ControllerSpec spec, ImmutableArray<string> stated) => stated.IsEmpty
        ? throw new InputException(
            "A Float64MultiArray carries no names. State the order in which the robot's controller lists its joints, " +
            $"such as {Param.Joints.Is(string.Join(',', UsualNames(spec)))}")
        : Match(stated, UsualNames(spec), [.. spec.JointTube.Space.Names]);

    /// <param name="stated">
    /// The robot's names. One that is not an axis's is written JOINT=AXIS; nothing is guessed from the order.
    /// </param>
    /// <param name="known">One or more lists of names for the axes.</param>
    public static JointOrder Match(ImmutableArray<string> stated, params ImmutableArray<string>[] known)
    {
        string[][] pairs = [.. stated.Select(entry => entry.Split('=', 2))];
        ImmutableArray<string> joints = [.. pairs.Select(pair => pair[0])];
        if (joints.Length != known[0].Length || joints.Distinct().Count() != joints.Length || joints.Contains(""))
        {
            throw new InputException($"{Param.Joints} must name {Text.Count(known[0].Length, "different joint")}, " +
                $"one for each of {string.Join(", ", known[0])}.");
        }

        // A prefix, as in left_fr3_joint1, still tells the joint.
        foreach (ImmutableArray<string> names in known)
        {
            ImmutableArray<int> axes = [.. pairs.Select(pair =>
                names.IndexOf(
                    pair.Length == 2 ? pair[1] : names.Where(axis => IsCalled(pair[0], axis)).MaxBy(axis => axis.Length)!))];
            if (axes.Where(axis => axis >= 0).Distinct().Count() == names.Length)
            {
                return new(joints, axes);
            }
        }

        throw new InputException(
            $"{Param.Joints} does not say which joint is which of the axes {string.Join(", ", known[0])}. " +
                "If they are in that order, write " +
                Param.Joints.Is(string.Join(',', joints.Zip(known[0], (joint, axis) => $"{joint}={axis}"))));
    }

    private static bool IsCalled(string joint, string axis) =>
        joint == axis || (joint.EndsWith(axis, StringComparison.Ordinal) && joint[^(axis.Length + 1)] is '_' or '/');
}
