using System.Text.Json.Nodes;
using SttLfd.Baselines;
using SttLfd.Control;
using SttLfd.Experiments;
using SttLfd.Numerics;
using SttLfd.Robots;
using SttLfd.Simulation;
using SttLfd.Tubes;
using SttLfd.Workflows;

namespace SttLfd.Tests.Experiments;

public class ScoreTests
{
    private static readonly Tube Line = Along((axis, s) => axis == 0 ? s : 0);

    [Fact]
    public void A_run_beside_the_path_has_that_distance_as_both_errors()
    {
        Score score = Follow(Along((axis, s) => axis == 0 ? s : 0.003));
        Assert.Equal(3, score.PathError, 0.02);
        Assert.Equal(3, score.TimeError, 0.02);
        Assert.Equal(100, score.Inside);
        Assert.Equal(9.8, score.Completion, 0.03);
    }

    [Fact]
    public void A_run_that_lags_on_the_path_errs_only_in_time()
    {
        // The lag is 0.05 sin(πs) m, and the tube's half-width is half of its peak.
        Score score = Follow(Along((axis, s) => axis == 0 ? s - 0.05 * Math.Sin(Math.PI * s) : 0));
        Assert.InRange(score.PathError, 0, 0.05);
        Assert.Equal(50 / Math.Sqrt(2), score.TimeError, 0.1);
        Assert.Equal(100 / 3.0, score.Inside, 0.3);
    }

    [Fact]
    public void A_robot_that_stays_put_on_the_path_does_not_score_well()
    {
        Score score = Follow(Along((_, _) => 0));
        Assert.Equal(1000 / Math.Sqrt(3), score.PathError, 2.0);
        Assert.True(double.IsNaN(score.Completion));
    }

    [Fact]
    public void A_run_that_breaks_off_inside_its_tube_has_not_stayed_inside()
    {
        ControllerSpec spec = Line.Tuned(Robot.FromInertia(2, [1], [10]));
        var stopped = new Controller(spec);
        stopped.Stop();
        Run run = ClosedLoop.Run(
            Line, spec.Robot, new Scenario(), stopped, cancellation: TestContext.Current.CancellationToken);
        Assert.Equal((true, false), (run.Inside, run.Finished));

        Score[] scores = [Follow(Line), Score.Of(run)];
        var sweep = new Sweep(spec, new Scenario(), [new SweepPoint(1, scores)]);
        Assert.Equal((1, 1, "Some trials do not finish at λ = 1."),
            (sweep.Points[0].Outside, sweep.Points[0].Unfinished, sweep.Finding));
        Assert.False(new Case("stopped", spec, scores, run, run.MaxTubeError).Inside);

        using StringWriter output = new(), errors = new();
        var result = new Simulated([run]);
        new Terminal(output, errors).Show(result, json: true);
        Assert.Equal(Exit.No, result.Exit);
        Assert.False((bool)JsonNode.Parse(output.ToString())!["inside"]!);
    }

    [Fact]
    public void A_spread_is_the_mean_and_the_sample_deviation_or_a_dash()
    {
        Assert.Equal("4.00 ± 2.00", MeanAndDeviation.Of<double>([2, 4, 6], value => value).ToString());
        Assert.Equal("–", MeanAndDeviation.Of<double>([2, double.NaN], value => value).ToString());
        Assert.Equal("–", MeanAndDeviation.Of<double>([], value => value).ToString());
    }

    [Fact]
    public void Tuning_keeps_to_its_budget_and_its_bounds_and_gets_past_failures()
    {
        List<double[]> tried = [];
        double[] best =
            HyperparameterSearch.Tune([new Hyperparameter("a", 1, 10), new Hyperparameter("b", 8, 2, Least: 3)], settings =>
        {
            tried.Add(settings);
            return settings[0] < 5 ? double.NaN : 1 + Math.Abs(Math.Log10(settings[0] / 100)) + settings[1];
        });
        Assert.Equal([100, 3], best);
        Assert.InRange(tried.Count, 7, HyperparameterSearch.Budget);
    }

    [Fact]
    public void Water_in_a_still_bottle_does_nothing_and_after_a_jolt_rings_at_its_first_mode()
    {
        var slosh = new Slosh(Robot.Fr3(), 5, 0.5);
        double[] pose = [0, 0.25, 0, -1.9, 0, 2.15, 1];
        double[] torques = [.. Enumerable.Range(0, 3100).Select(step =>
        {
            double[] effort = new double[7], velocity = [step < 100 ? 0 : 0.1, 0, 0, 0, 0, 0, 0];
            Vec3 push = default;
            slosh.Act(
                new LoopState { Time = step / 1000.0, Position = pose, Velocity = velocity, Center = pose, HalfWidth = pose },
                effort, ref push);
            return effort[0];
        })];
        Assert.All(torques[..100], torque => Assert.Equal(0, torque));

        // A deep cylinder of radius 4 cm sloshes at √(1.841 g / R) / 2π = 3.38 Hz, with a mass of about 1.43 ρR³.
        Assert.InRange(torques[102..].Zip(torques[103..]).Count(pair => pair.First * pair.Second < 0), 20, 21);
        Assert.Equal(1.43 * 1000 * Math.Pow(0.04, 3), slosh.Mass, 0.002);
    }

    private static Tube Along(Func<int, double, double> center) => MadeTubes.From(2, 10, center, (_, _) => 0.025);

    /// <summary>Scores against the line a stiff robot that follows another path from that path's start.</summary>
    private static Score Follow(Tube path)
    {
        IPolicy policy = new JointPd(path, [1e5, 1e5], [500, 500]);
        return Score.Of(ClosedLoop.Run(
            Line, Robot.FromInertia(2, [1], [1e4]), new Scenario { Ideal = true, Start = [.. path.At(0).Center] }, policy));
    }
}
