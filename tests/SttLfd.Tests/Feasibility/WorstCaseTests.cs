using SttLfd.Control;
using SttLfd.Feasibility;
using SttLfd.Numerics;
using SttLfd.Robots;
using SttLfd.Simulation;
using SttLfd.Tubes;

namespace SttLfd.Tests.Feasibility;

/// <summary>The trials find what an attack within the same bounds finds, and say when they passed only just.</summary>
public sealed class WorstCaseTests(ITestOutputHelper output)
{
    private static readonly TuneOptions Rigid = new() { Hardware = false, Certify = false };
    private static readonly Tube Line = MadeTubes.From(2, 12, (axis, s) => 0.2 * (axis + 1) * MadeTubes.Ease(s), (_, _) => 0.01);

    private static CancellationToken Token => TestContext.Current.CancellationToken;

    [Fact]
    public void A_steady_offset_in_measured_velocity_carries_the_base_off_the_figure_eight()
    {
        ControllerSpec spec = Tasks.Eight.Tuned(Robot.Omni() with { VelocityNoise = 0.008 }, Rigid);
        double attacked = new BruteForce(spec, new SeededRandom(1)).Play((_, _) => 1);
        Assert.InRange(attacked, 70, 90);

        Verdict verdict = Check(spec);
        Assert.Equal(VerdictKind.Infeasible, verdict.Kind);
        Assert.InRange(verdict["trial_tube"]!.Least.Needed, 0.99 * attacked, 1.1 * attacked);
        Assert.Contains("A steady offset carries it away", verdict.Reasons[0].Cause);
        Assert.Contains(verdict.Scope, sentence => sentence.EndsWith("up to 0.032 that is steady.", StringComparison.Ordinal));
    }

    [Fact]
    public void A_steady_offset_in_measured_position_moves_the_robot_by_as_much()
    {
        Verdict Off(double halfWidths) =>
            Check(Line.Tuned(Robot.Omni() with { Command = CommandKind.Velocity, PositionNoise = halfWidths * 0.01 / 4 }, Rigid));
        Assert.InRange(Off(0.3)["trial_tube"]!.Least.Needed, 0.3, 0.6);
        Assert.Equal(VerdictKind.Infeasible, Off(1.05).Kind);
    }

    [Fact]
    public void A_square_wave_of_eight_hertz_shakes_the_arm_out_of_the_W_however_few_trials_are_asked_for()
    {
        ControllerSpec spec = Tasks.W.Tuned(Robot.Fr3(), Rigid with { Disturbance = [4.7] });
        int Wave(int axis, int step) => (step / 62 + (axis is 2 or 3 ? 1 : 0)) % 2 == 0 ? 1 : -1;
        double attacked = new BruteForce(spec, new SeededRandom(1))
            .Play((input, step) => input < 7 ? Wave(input, step) : -Wave(input % 7, step));
        Assert.InRange(attacked, 1.2, 1.4);

        Verdict verdict = Check(spec, trials: 1);
        Assert.Equal(VerdictKind.Infeasible, verdict.Kind);
        Assert.Contains(" of 12 trials failed", verdict.Sentence);
        Assert.True(verdict["trial_tube"]!.Least.Needed > attacked);

        // The trial that a report shows is that very run.
        Run worst = verdict.Trial!(Token);
        Assert.Contains(worst.Exit!.ToString(), verdict.Sentence);
    }

    [Fact]
    public void The_slow_swing_of_the_whole_arm_is_found_under_the_gains_for_a_real_arm()
    {
        ControllerSpec spec = Tasks.W.Tuned(Robot.Fr3(), new() { Hardware = true, Certify = false, Disturbance = [3.3] });
        double Swung(int half) => new BruteForce(spec, new SeededRandom(1))
            .Play((input, step) => (step / half + (input % 7 < 3 ? 0 : 1) + (input < 7 ? 0 : 1)) % 2 * 2 - 1, friction: false);
        double attacked = Enumerable.Range(0, 6).Max(rung => Swung(130 + 15 * rung));
        Assert.True(attacked > 1, $"{attacked}");
        Assert.True(Check(spec)["trial_tube"]!.Least.Needed > attacked);
    }

    [Fact]
    public void The_hunt_finds_a_resonance_that_the_fixed_trials_miss()
    {
        ControllerSpec spec = Disturbed(new SeededRandom(43)).First(spec => Check(spec).Kind != VerdictKind.Infeasible);
        double unhunted = Trials.First(new Assumptions(spec), TrialPlan.Fixed, Token).Tube.Needed.Max();
        Assert.InRange(Check(spec)["trial_tube"]!.Least.Needed, 1.1 * unhunted, 1);
    }

    [Fact]
    public void The_hunt_finds_the_narrow_resonance_of_a_rate_limit()
    {
        ControllerSpec passed = Disturbed(new SeededRandom(171)).First(spec => Check(spec).Kind != VerdictKind.Infeasible);
        Assert.InRange(new BruteForce(passed, new SeededRandom(171, 1)).Worst(100, 400), 0, 1);
    }

    [Theory]
    [InlineData(0.02, false)]
    [InlineData(0.05, false)]
    [InlineData(0.057, true)]
    public void A_margin_is_called_thin_only_where_it_is(double disturbance, bool thin)
    {
        Verdict verdict = Check(Tasks.Eight.Tuned(Robot.Omni(), Rigid with { Disturbance = [disturbance] }));
        Assert.Equal(VerdictKind.Simulated, verdict.Kind);
        Assert.Equal(thin, verdict.IsThin);
        Assert.Equal(thin, verdict.Sentence.Contains("thin:", StringComparison.Ordinal));
        Assert.Equal(thin, verdict.Reasons.Any(reason => reason.Cause.Contains("thin:", StringComparison.Ordinal)));
    }

    [Fact]
    public void A_start_near_the_wall_is_a_thin_margin()
    {
        ControllerSpec spec = Line.Tuned(Robot.Omni(), Rigid) with { Terms = new() { StartError = [0.009] } };
        Assert.Matches(@"thin: at \S+ s 'x\d' has only \d[.\d]* % of its half-width to spare", Check(spec).Sentence);
    }

    /// <summary>Each case has nearly the most disturbance that it passes with, so that a weak hunt would show.</summary>
    [Fact]
    public void No_brute_force_breaks_a_verdict()
    {
        int count = int.TryParse(Environment.GetEnvironmentVariable("STT_CASES"), out int cases) ? cases : 8;
        (int Seed, Verdict Verdict, double Attacked)[] passed = [.. Enumerable.Range(0, 10 * count).SelectMany(seed =>
            Disturbed(new SeededRandom(seed)).Select(spec => Check(spec))
                .Where(verdict => verdict.Kind != VerdictKind.Infeasible).Take(1)
                .Select(verdict => (seed, verdict, new BruteForce(verdict.Spec, new SeededRandom(seed, 1)).Worst(100, 400))))
            .Take(count)];
        var broken = passed.Where(each => each.Attacked > 1).ToList();
        output.WriteLine(
            $"{passed.Length} cases, {passed.Count(each => each.Verdict.IsThin)} of them thin; {broken.Count} broken.");
        broken.ForEach(each => output.WriteLine($"Seed {each.Seed}, {each.Attacked:F3}: {each.Verdict.Sentence}"));

        Assert.Equal(count, passed.Length);
        Assert.Empty(broken);

        // An attack that never came near the wall would show little.
        Assert.InRange(passed.Max(each => each.Attacked), 0.9, 1);
    }

    /// <summary>A seeded controller with less and less disturbance.</summary>
    private static IEnumerable<ControllerSpec> Disturbed(SeededRandom random)
    {
        ControllerSpec spec = RandomCases.Controller(random);
        double[] weights = [.. spec.Gains.Effort.Select(effort => effort * random.Uniform(0.5, 1))];
        for (double fraction = random.Uniform(0.6, 1); fraction > 0.05; fraction *= 0.8)
        {
            yield return spec.With(disturbance: [.. weights.Select(weight => fraction * weight)]);
        }
    }

    private static Verdict Check(ControllerSpec spec, int trials = 12) =>
        Checker.Check(spec, new CheckOptions { FindRemedies = false, Trials = trials }, null, Token);
}
