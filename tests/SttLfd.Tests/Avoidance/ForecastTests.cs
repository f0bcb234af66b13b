using System.Numerics;
using SttLfd.Control;
using SttLfd.Numerics;
using SttLfd.Robots;

namespace SttLfd.Tests.Avoidance;

/// <summary>The vector code that looks ahead among obstacles, beside the same in plain doubles.</summary>
[Trait("Category", "Vectors")]
public sealed class ForecastTests
{
    private static readonly ControllerSpec Line = Scenes.Line().Tuned(Robot.Omni());
    private static readonly PathLookahead Course = new(Line, Reference.Of(Line.JointTube));

    [Fact]
    public void A_step_aside_is_that_of_the_plain_rule_on_each_axis()
    {
        var random = new SeededRandom(1);
        for (int trial = 0; trial < 500; trial++)
        {
            RunProgress now = AnyProgress(random), next = now;
            Vector4 goal = Any(random, 0.5);
            float wantedRate = random.Index(2);
            float step = (float)random.Uniform(0.01, 2);
            PathSample at = Course.At(now.Time, out _);
            next.Advance(Course, at, goal, wantedRate, step);

            double rate = Math.Clamp(wantedRate, now.Rate - (double)at.Fall * step, now.Rate + (double)at.Rise * step);
            Assert.Equal(now.Time + step * (now.Rate + rate) / 2, next.Time, 1e-4);
            for (int axis = 0; axis < 2; axis++)
            {
                double most = at.Acceleration[axis], gap = goal[axis] - now.Offset[axis], along = rate * at.Velocity[axis];
                double spare = Math.Max(
                    (most - rate * rate * at.Taken[axis]) * step
                        - Math.Abs(rate - now.Rate) * at.Momentum[axis], 0.2 * step * most);
                double speed = Math.Min(
                    Math.Min(Math.Sqrt(0.8 * most * Math.Abs(gap)), at.SideSpeed[axis]),
                    Math.Abs(gap) / Math.Max(2 * step, Course.Horizon / 16));
                double top = Math.Max(Course.TopSpeed[axis], Math.Abs(along)), was = now.Velocity[axis];
                double velocity =
                    Math.Clamp(Math.Clamp(Math.Sign(gap) * speed, -top - along, top - along), was - spare, was + spare);
                Assert.Equal(velocity, next.Velocity[axis], 1e-6);
                Assert.Equal(now.Offset[axis] + step * (was + velocity) / 2, next.Offset[axis], 1e-6);
            }
        }
    }

    [Fact]
    public void A_forecast_that_does_not_yield_runs_along_the_tube_leg_after_leg()
    {
        var forecast = new ManeuverForecast();
        forecast.Make(Course, new RunProgress { Time = 10, Rate = 1 }, default);

        double time = 0;
        foreach (Leg leg in LegsOf(forecast))
        {
            Assert.Equal(time, leg.Time - leg.HalfTime, 1e-4);
            time = leg.Time + leg.HalfTime;
            double[] end = Line.Tube.At(10 + time).Center;
            Assert.Equal(end[0] - Course.Origin.X, leg.Middle[0] + leg.HalfTravel[0], 1e-4);
            Assert.Equal(end[1] - Course.Origin.Y, leg.Middle[1] + leg.HalfTravel[1], 1e-4);
        }

        Assert.Equal(Course.Horizon, time, 1e-4);
    }

    [Fact]
    public void Danger_and_touch_are_those_of_each_leg_taken_by_itself()
    {
        const float Buffer = 0.05f, HalfWidth = 0.02f, Within = 4;
        var random = new SeededRandom(2);
        var touches = new List<bool>();
        for (int trial = 0; trial < 300; trial++)
        {
            var forecast = new ManeuverForecast();
            forecast.Make(Course, AnyProgress(random), new AvoidanceManeuver(Any(random, 0.5), 3 * random.Index(2)));
            MovingObstacle[] obstacles = [.. Enumerable.Range(0, 1 + random.Index(5)).Select(_ => MovingObstacle.Box(
                [forecast.Start.X + random.Normal(), 0.4 * random.Normal()], [0.1 * random.Index(3), 0.1 * random.Index(2)],
                [0.03 * random.Normal(), 0.03 * random.Normal()], random.Uniform(0, 0.2)))];
            var field = new ObstacleField(5, 2, clearance: 0);
            field.Set(obstacles);
            field.Advance(0, Course.Origin);

            double danger = 0;
            double nearest = double.PositiveInfinity;
            foreach (((int index, Leg leg), MovingObstacle obstacle) in
                LegsOf(forecast).Index().SelectMany(leg => obstacles.Select(obstacle => (leg, obstacle))))
            {
                double room = 0.05 * obstacle.Velocity.Length * (leg.Time + Course.Horizon);
                double depth = Math.Max(1 + (room - Distance(leg, leg.HalfWidth, obstacle)) / Buffer, 0);
                danger += (1 - 0.7 * index / ManeuverForecast.Count) * (depth + depth * depth);
                bool soon = leg.Time - leg.HalfTime <= Within + 1e-3;
                nearest = soon ? Math.Min(nearest, Distance(leg, [HalfWidth, HalfWidth], obstacle)) : nearest;
            }

            Assert.Equal(danger, field.Danger(forecast, Buffer, Course.Horizon), 1e-3 * (1 + danger));
            touches.Add(field.Touches(forecast, new(HalfWidth), Within));
            Assert.True(touches[^1] == nearest <= 0 || Math.Abs(nearest) < 1e-5, $"Trial {trial}: {nearest} m away.");
        }

        Assert.InRange(touches.Count(touch => touch), 30, 270);
    }

    /// <summary>From the box about the leg's motion, as the obstacle sees it, to the obstacle.</summary>
    private static double Distance(Leg leg, double[] halfWidth, MovingObstacle obstacle)
    {
        double[] gaps = [.. Enumerable.Range(0, 2).Select(axis =>
            Math.Abs(Course.Origin[axis] + leg.Middle[axis] - obstacle.Center[axis] - obstacle.Velocity[axis] * leg.Time)
            - Math.Abs(leg.HalfTravel[axis] - obstacle.Velocity[axis] * leg.HalfTime) - halfWidth[axis]
            - obstacle.HalfExtents[axis])];
        return double.Hypot(Math.Max(gaps[0], 0), Math.Max(gaps[1], 0)) + Math.Min(gaps.Max(), 0) - obstacle.Radius;
    }

    private static Vector4 Any(SeededRandom random, double size) =>
        new((float)random.Uniform(-size, size), (float)random.Uniform(-size, size), 0, 0);

    private static RunProgress AnyProgress(SeededRandom random) => new()
    {
        Time = (float)random.Uniform(0, Line.Tube.Duration),
        Rate = (float)random.Uniform(),
        Offset = Any(random, 0.3),
        Velocity = Any(random, 0.05),
    };

    private static IEnumerable<Leg> LegsOf(ManeuverForecast forecast) =>
        forecast.Blocks.SelectMany(legs => Enumerable.Range(0, ManeuverForecast.Width).Select(lane => new Leg(
            legs.Time[lane], legs.HalfTime[lane], [legs.X.Middle[lane], legs.Y.Middle[lane]],
            [legs.X.HalfTravel[lane], legs.Y.HalfTravel[lane]], [legs.X.HalfWidth[lane], legs.Y.HalfWidth[lane]])));

    private sealed record Leg(double Time, double HalfTime, double[] Middle, double[] HalfTravel, double[] HalfWidth);
}
