using SttLfd.Numerics;
using SttLfd.Robots;
using static SttLfd.Tubes.FrameNames;

namespace SttLfd.Tubes;

/// <summary>
/// Places a tube of the tool on an arm: which frame its positions are in, and which point follows it. What the user stated counts
/// first, then what the recordings named. An arm follows a wrongly placed tube just as well, so anything ambiguous is refused,
/// with the option that settles it.
/// </summary>
internal static class ToolBinding
{
    // Two frames nearer than this are one [m, and rad].
    private const double Same = 1e-3;

    /// <summary>The robot, told what the tube holds where the axes say so.</summary>
    public static Robot WithTask(Tube tube, Robot robot) => ToolSpace.Matched(
        tube,
        robot is { Chain: { } chain, Task: TaskKind.Joints } && NonJointAxes.IsToolPosition(tube.Space, chain)
            ? robot with { Task = TaskKind.Position }
            : robot);

    /// <summary>The robot with its task, its tool and the tube's frame all stated. Binding it again changes nothing.</summary>
    /// <param name="tube">Any tube; one of the joints leaves the robot as it is.</param>
    /// <param name="robot">A validated robot.</param>
    /// <param name="say">Receives a line for each thing that was not stated, and how it was taken.</param>
    /// <exception cref="InputException">The axes are no positions, or the frame or the tool point is in doubt.</exception>
    public static Robot Bound(Tube tube, Robot robot, Action<string>? say = null)
    {
        robot = WithTask(tube, robot);
        if (robot.Task == TaskKind.Joints)
        {
            return robot;
        }

        NonPositionAxes.RequireNone(tube.Space, robot);
        return WithTool(tube, WithFrame(tube, robot, say), say);
    }

    /// <summary>Another robot for a tuned controller. A task, tool or frame that it does not state is as tuned.</summary>
    public static Robot Like(Robot tuned, Robot other)
    {
        other = other.Task == TaskKind.Joints ? other with { Task = tuned.Task } : other;
        return tuned.Task == TaskKind.Joints ? other : other with
        {
            Tool = other.IsToolStated ? other.Tool : tuned.Tool,
            ToolRotation = other.IsToolRotationStated ? other.ToolRotation : tuned.ToolRotation,
            TubeFrame = other.TubeFrame.IsEmpty ? tuned.TubeFrame : other.TubeFrame,
        };
    }

    private static Robot WithFrame(Tube tube, Robot robot, Action<string>? say)
    {
        // A UR arm logs its pose under these names, in its controller's frame.
        string? frame = tube.Origin.Frames.Parent
            ?? (Text.Words(tube.Space[0].Name) is ["actual" or "target", "tcp", "pose", ..] ? "base" : null);
        IReadOnlyDictionary<string, Frame> still = robot.Links?.Fixed ?? new Dictionary<string, Frame>();
        if (!robot.TubeFrame.IsEmpty)
        {
            return robot;
        }

        if (frame is null)
        {
            string[] others =
                [.. still.Keys.Where(link => BaseKindOf(link) != BaseKind.None && !AreOne([Frame.Identity, still[link]]))];
            if (others.Length == 0)
            {
                return robot;
            }

            say?.Invoke($"The tube names no frame, so it was taken to be in '{robot.Links!.Base}'. If it was recorded in "
                + $"'{string.Join("' or '", others)}', as an arm's own controller may log it, say so with {Param.Frame}.");
            return robot with { TubeFrame = Frame.Identity.AsPose() };
        }

        string[] links = Find(frame, still.Keys);
        bool moves = robot.Links is { } all && all.Others.Concat(all.Carried.Keys).Contains(Bare(frame));
        if (links.Length == 0 && BaseKindOf(frame) != BaseKind.None)
        {
            links = [.. still.Keys.Where(link => BaseKindOf(link) != BaseKind.None)];
        }

        if (moves || (links.Length == 0 ? BaseKindOf(frame) == BaseKind.None : !AreOne(links.Select(link => still[link]))))
        {
            throw new InputException(
                $"The tube's positions are in the frame '{frame}', which "
                + (moves ? $"moves with '{robot.Name}'" : $"the description of '{robot.Name}' does not place")
                + $". Say where that frame stood in the arm's base frame with {Param.Frame:x,y,z,qx,qy,qz,qw}. If it is the base "
                + $"frame itself, give {Param.Frame.Is(robot.Links?.Base ?? "0,0,0")}");
        }

        Frame place = links.Length == 0 ? Frame.Identity : still[links[0]];
        if (!links.Contains(Bare(frame)))
        {
            say?.Invoke($"The tube's frame '{frame}' was taken for the base of '{robot.Name}'"
                + $"{(links.Length == 0 ? "" : $", '{links[0]}'")}. If it is another, give {Param.Frame}.");
        }

        return robot with { TubeFrame = place.AsPose() };
    }

    private static Robot WithTool(Tube tube, Robot robot, Action<string>? say)
    {
        if (tube.Objects?.Tool is { IsEmpty: false } learned)
        {
            return WithLearnedTool(robot, learned);
        }

        if (robot.Links is not { } links || (robot.IsToolStated && robot.IsToolRotationStated))
        {
            return robot;
        }

        string? frame = tube.Origin.Frames.Tool;
        string[] found = frame is null || links.Others.Contains(Bare(frame)) ? [] : Find(frame, links.Carried.Keys);
        string? link = found.Length > 0 && AreOne(found.Select(name => links.Carried[name])) ? found[0] : null;
        bool frankaFlange = robot.Chain is { Franka: not null } && Text.Words(links.Tip) is [.., "link", "8"] or [.., "flange"];
        Frame tool = link is null ? Frame.Identity : links.Carried[link];
        if (robot.IsToolStated)
        {
            // The point is the user's. If it is that of a known frame, so is the way in which it is turned.
            if (link is null && frankaFlange)
            {
                link = "the Franka Hand";
                tool = ArmLinks.FrankaHand;
            }
            else
            {
                link = $"'{link}'";
            }

            tool = (tool.Origin - robot.ToolOffset).Length < Same ? tool : Frame.Identity;
            if (robot.Task == TaskKind.Pose && tool.Axes != Mat3.Identity)
            {
                say?.Invoke($"The tool point is that of {link}, so the tool was turned as that is. "
                    + $"{Param.ToolRpy:0,0,0} keeps it as '{links.Tip}' is.");
            }
        }
        else if (link is null && (links.TipIsStated ? null : Doubt(links, frame, frankaFlange)) is { } doubt)
        {
            throw new InputException($"{doubt} {Choices(links, frankaFlange)}");
        }
        else if (frame is not null && Bare(frame) != links.Tip)
        {
            say?.Invoke($"The recordings are of '{frame}', so '{link ?? links.Tip}' follows the tube. For another point, "
                + $"give {Param.Tool} and {Param.ToolRpy}.");
        }

        return robot with
        {
            Tool = robot.IsToolStated ? robot.Tool : [tool.Origin.X, tool.Origin.Y, tool.Origin.Z],
            ToolRotation = robot.IsToolRotationStated ? robot.ToolRotation : RollPitchYaw(tool.Axes),
        };
    }

    /// <summary>A tube that was computed from joints is of the tool that it was computed for.</summary>
    private static Robot WithLearnedTool(Robot robot, ImmutableArray<double> tool)
    {
        Robot learned = robot with { Tool = tool[..3], ToolRotation = tool[3..] };
        Robot stated = learned with
        {
            Tool = robot.IsToolStated ? robot.Tool : learned.Tool,
            ToolRotation = robot.IsToolRotationStated ? robot.ToolRotation : learned.ToolRotation,
        };
        return AreOne([learned.ToolFrame, stated.Validated().ToolFrame]) ? stated : throw new InputException(
            $"The tube was learned from joints, for the tool at {string.Join(',', tool[..3].Select(Text.Exact))}, turned by "
            + $"{string.Join(',', tool[3..].Select(Text.Exact))}. Leave out {Param.Tool} and {Param.ToolRpy}, or give them to "
            + $"{Verb.Learn} too.");
    }

    /// <summary>Why a tip that the user did not name may not be what was recorded; null if the description says it is.</summary>
    private static string? Doubt(ArmLinks links, string? frame, bool frankaFlange)
    {
        string[] words = Text.Words(links.Tip);
        const string Silent = "The tube does not say which point of the arm it was recorded at";
        if (frame is not null)
        {
            return $"The recordings are of '{frame}', which the description does not put on the last link.";
        }

        if (words.Any(word => word is "tcp" or "grasp" or "grasptarget"))
        {
            return null;
        }

        if (links.HasGripper)
        {
            return $"{Silent}, and the arm carries a gripper with no tool point.";
        }

        if (frankaFlange || words is [.., "tool", "0"] or [.., "flange"])
        {
            return $"{Silent}, and '{links.Tip}' is the bare flange.";
        }

        return null;
    }

    private static string Choices(ArmLinks links, bool frankaFlange) => frankaFlange
        ? $"For the Franka Hand's tool point give {Param.Tool:0,0,0.1034} {Param.ToolRpy:0,0,-0.785398}; for the flange, "
            + $"{Param.Tool:0,0,0}."
        : $"Give the point in the frame of '{links.Tip}' with {Param.Tool:X,Y,Z} and {Param.ToolRpy:R,P,Y}, or name its link "
            + $"with {Param.Tip}. For '{links.Tip}' itself, give {Param.Tip.Is(links.Tip)}";

    private static bool AreOne(IEnumerable<Frame> frames) => frames.All(frame =>
        frames.First().Inverse() * frame is var apart && apart.Origin.Length < Same
        && Rotation.FromMatrix(apart.Axes).Log().Length < Same);

    /// <summary>The inverse of <see cref="Mat3.FromRollPitchYaw"/>. Where the pitch is a right angle, any yaw will do.</summary>
    private static ImmutableArray<double> RollPitchYaw(Mat3 axes)
    {
        double yaw = Math.Atan2(axes.X.Y, axes.X.X);
        Mat3 rest = Mat3.FromRollPitchYaw(0, 0, -yaw) * axes;
        return [Math.Atan2(-rest.Z.Y, rest.Y.Y), Math.Atan2(-rest.X.Z, rest.X.X), yaw];
    }
}
