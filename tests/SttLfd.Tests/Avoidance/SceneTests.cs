using System.Globalization;
using SttLfd.Control;
using SttLfd.Numerics;
using SttLfd.Simulation;

namespace SttLfd.Tests.Avoidance;

public sealed class SceneTests
{
    /// <summary>STT_SCENES sets how many scenes are run.</summary>
    [Fact]
    public void In_seeded_scenes_nothing_is_hit_while_the_status_is_good_and_the_task_finishes()
    {
        int count = int.Parse(Environment.GetEnvironmentVariable("STT_SCENES") ?? "120", CultureInfo.InvariantCulture);
        var results = new Result[count];
        new ParallelLoop(0, TestContext.Current.CancellationToken).For(count, seed => results[seed] = Play(seed));
        foreach (IGrouping<string, Result> group in results.GroupBy(result => $"{result.Approach}")
            .Concat(results.GroupBy(_ => "All")))
        {
            TestContext.Current.TestOutputHelper!.WriteLine(
                $"{group.Key}: {group.Count()} scenes, {group.Count(r => r.InTheWay)} with the obstacle in the way, " +
                $"{group.Count(r => r.Finished)} finished, {group.Count(r => r.Hit)} hit, {group.Count(r => r.HitUnwarned)} " +
                $"hit with a good status, {group.Count(r => !r.Inside)} left the tube, median delay " +
                $"{group.Select(r => r.Delay).Order().ElementAt(group.Count() / 2):F1} s, top speed " +
                $"{group.Max(r => r.Speed):F4}; unfinished: " +
                $"{string.Join(' ', group.Where(r => !r.Finished).Select(r => r.Seed).Take(20))}");
        }

        Assert.DoesNotContain(results, result => result.HitUnwarned || result.Speed > 0.1);
        Assert.InRange(results.Count(result => result.InTheWay), 0.95 * count, count);
        Assert.InRange(results.Count(result => result is { Finished: true, Inside: true, Hit: false }), 0.95 * count, count);
    }

    /// <summary>Judged here from the true positions, with geometry of its own.</summary>
    private static Result Play(int seed)
    {
        (ControllerSpec spec, Scenario scenario, Approach approach, IPlant world) = Scenes.Make(seed);
        Run run = Simulator.Run(spec, scenario, world, TestContext.Current.CancellationToken);
        MovingObstacle shape = scenario.Obstacles[0];
        bool Touches(ReadOnlySpan<double> robot, Vec3 center) => double.Hypot(
            Math.Max(Math.Abs(robot[0] - center.X) - shape.HalfExtents.X, 0),
            Math.Max(Math.Abs(robot[1] - center.Y) - shape.HalfExtents.Y, 0))
            <= shape.Radius + scenario.Avoidance.Clearance;
        int[] hits =
            [.. Enumerable.Range(0, run.Steps).Where(step => Touches(run.Position(step), run.Encounter!.CenterAt(step, 0)))];
        Assert.Equal(hits.Length > 0 ? run.Time(hits[0]) : null, run.Collision?.Time);
        Assert.InRange(Enumerable.Range(1, run.Steps - 1)
            .Select(step => 50 * (run.Encounter!.CenterAt(step, 0) - run.Encounter.CenterAt(step - 1, 0)).Length).DefaultIfEmpty()
            .Max(), 0, 0.05);
        bool inTheWay = approach == Approach.Ambush || !run.Finished || Enumerable.Range(0, run.Steps / 10)
            .Any(tenth => Touches(spec.Tube.At(run.Time(10 * tenth)).Center, run.Encounter!.CenterAt(10 * tenth, 0)));
        bool arrived = Enumerable.Range(0, 2).All(axis =>
            Math.Abs(run.Position(run.Steps - 1)[axis] - spec.Tube.At(1e9).Center[axis]) < spec.Tube.At(1e9).HalfWidth[axis]);
        return new Result(
            seed, approach, inTheWay, run.Finished
                && arrived, run.Inside, hits.Length > 0, hits.Any(step => run.Status(step) != StepStatus.Blocked),
            run.Time(run.Steps - 1) - spec.Tube.Duration - scenario.Hold, run.PeakSpeed.Max());
    }

    private sealed record Result(
        int Seed, Approach Approach, bool InTheWay, bool Finished, bool Inside, bool Hit, bool HitUnwarned, double Delay,
        double Speed);
}
