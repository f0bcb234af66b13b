using SttLfd.Demonstrations;
using SttLfd.Feasibility;
using SttLfd.Robots;
using SttLfd.Tubes;
using static SttLfd.Text;

namespace SttLfd.Adaptation;

/// <summary>Decides which axes of a tube, or which point of its robot, each obstacle concerns.</summary>
internal static class Keepouts
{
    /// <summary>The obstacles, each as the tube meets it.</summary>
    /// <param name="tube">The tube.</param>
    /// <param name="options">The obstacles.</param>
    /// <param name="robot">The robot whose joints the tube's axes are, or null.</param>
    /// <param name="warnings">Receives warnings.</param>
    public static List<Keepout> Of(Tube tube, AdaptOptions options, Robot? robot, List<string> warnings)
    {
        int[] all = [.. Enumerable.Range(0, tube.Axes)], places = tube.Space.PlaceAxes(robot is { IsBase: true });
        Keepout ForTool(Obstacle obstacle)
        {
            if (robot?.Chain is not null && obstacle.Center.Length == 3)
            {
                return new ToolKeepout(obstacle, robot, TubeAxes.OrderOf(tube.Space, robot));
            }

            if (options.Robot?.Chain is not null && obstacle.Center.Length == 3)
            {
                return new OwnKeepout(obstacle, [0, 1, 2], tube.Space);
            }

            throw new InputException(
                "An obstacle for the tool takes x, y and z, and the arm's description: "
                + $"{Param.Robot:fr3} or {Param.Robot:F.urdf}.");
        }
        if (robot?.Chain is not null && tube.Axes == 3 && !options.Obstacles.IsEmpty)
        {
            warnings.Add("The obstacles were taken to be in the arm's three joints. For x, y, z of the tool, " +
                $"use {Param.ToolObstacle} or {Param.ToolBox}.");
        }

        if (robot?.Chain is null && places.Length < 3 && tube.Axes == 3 && options.Obstacles.Any(one => one.Center.Length == 3))
        {
            throw new InputException(
                $"An obstacle's centre has three values, but of the tube's axes ({string.Join(", ", tube.Space.Names)}) only " +
                $"{string.Join(" and ", places.Select(axis => tube.Space[axis].Name))} are positions. An angle keeps nothing " +
                "clear. Give the centre in those alone.");
        }

        Keepout Bind(Obstacle obstacle) => obstacle.Center.Length switch
        {
            int axes when axes == tube.Axes => new OwnKeepout(obstacle, all, tube.Space),
            3 when robot?.Chain is not null => ForTool(obstacle),
            int axes when axes == places.Length && places[^1] < axes => new OwnKeepout(obstacle, places, tube.Space),
            int axes => throw new InputException(
                $"An obstacle's centre has {Count(axes, "value")}, but the tube has {Count(tube.Axes, "axis", "axes")} " +
                $"({string.Join(", ", tube.Space.Names)}). Give one value for each and then the size; or, for an obstacle at " +
                $"x, y, z beside an arm, name the arm with {Param.Robot}."),
        };

        return [.. options.ToolObstacles.Select(ForTool), .. options.Obstacles.Select(Bind)];
    }

    /// <summary>The robot whose joints a tube's axes are: null if there is none, or if the tube is of its tool.</summary>
    public static Robot? JointsRobot(Tube tube, Robot? robot, List<string> warnings)
    {
        if (robot is null || ToolTuner.Applies(tube, robot))
        {
            return null;
        }

        TubeAxes.OrderOf(tube.Space, robot, warnings);
        return robot.Validated();
    }
}
