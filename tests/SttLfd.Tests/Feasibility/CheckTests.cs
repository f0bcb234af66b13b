using SttLfd.Adaptation;
using SttLfd.Control;
using SttLfd.Experiments;
using SttLfd.Feasibility;
using SttLfd.Numerics;
using SttLfd.Robots;
using SttLfd.Storage;
using SttLfd.Tubes;

namespace SttLfd.Tests.Feasibility;

public sealed class CheckTests
{
    private static readonly CheckOptions Quick = new() { FindRemedies = false, Trials = 6 };
    private static readonly Tube Line =
        MadeTubes.From(2, 12, (axis, s) => 0.2 * (axis + 1) * MadeTubes.Ease(s), (_, s) => 0.01 + 0.01 * s);

    private static CancellationToken Token => TestContext.Current.CancellationToken;

    [Theory]
    [InlineData(0.02, CommandKind.Effort, VerdictKind.Certified)]
    [InlineData(0.12, CommandKind.Effort, VerdictKind.Infeasible)]
    [InlineData(0.02, CommandKind.Velocity, VerdictKind.Certified)]
    [InlineData(0.12, CommandKind.Velocity, VerdictKind.Infeasible)]
    [InlineData(0.02, CommandKind.Position, VerdictKind.Certified)]
    public void The_figure_eight_is_judged_by_its_disturbance(double disturbance, CommandKind command, VerdictKind kind)
    {
        Verdict verdict = Check(
            Tasks.Eight.Tuned(Robot.Omni() with { Command = command }, new TuneOptions { Disturbance = [disturbance] }));
        Assert.Equal(kind, verdict.Kind);
        Assert.Equal(kind == VerdictKind.Certified, verdict.Reasons.IsEmpty);
        Assert.Equal(command != CommandKind.Effort,
            verdict.Scope.Any(sentence => sentence.Contains("lag of exactly 0.1 s", StringComparison.Ordinal)));
    }

    [Fact]
    public void The_counter_example_passes_the_published_conditions_and_leaves_its_tube()
    {
        Tube still = MadeTubes.From(1, 1, (_, _) => 0, (_, _) => 0.01);
        ControllerSpec spec = still.Tuned(Robot.FromInertia(1, [1], [5.1]) with { Delay = 0 }, new TuneOptions
        {
            Law = ControlLaw.Published,
            Adjust = gains => gains with { ReturnSpeed = [1], FunnelStart = [0.5], FunnelEnd = [0.4], FunnelDecay = [0.1] },
        });
        Verdict verdict = Check(spec with
        {
            Terms = new()
            {
                StartError = [0],
                StartSpeedError = [0.45],
                LeastInverseInertia = [1],
                MostInverseInertia = [1],
                Drift = [0]
            },
        });
        Assert.All(["published_speed", "published_effort", "start_position", "start_velocity"], name =>
            Assert.True(verdict[name]!.Holds));
        Assert.Equal(5.01, verdict["published_effort"]!.Least.Needed, 1e-3);
        Assert.Equal(VerdictKind.Infeasible, verdict.Kind);
        Assert.Contains(verdict.Conditions, condition =>
            condition.Name.StartsWith("proof_", StringComparison.Ordinal) && !condition.Holds);

        // Braking from 0.45 at 5.1 takes 0.0199.
        Assert.Equal(1.99, verdict["trial_tube"]!.Least.Needed, 0.05);
    }

    [Fact]
    public void The_W_is_certified_for_a_light_load_and_no_attack_passes_the_bounds()
    {
        TuneResult tuned = Tuner.Tune(Tasks.W, Robot.Fr3(), new TuneOptions { Payload = 0.1, Certify = true }, null, Token);
        var assumed = new Assumptions(tuned.Spec, new CheckOptions());
        Certificate proof = Certificate.Prove(assumed, null, Token);
        Assert.True(tuned.Proof is not null && proof.CoversHold);
        Assert.All(Enumerable.Range(0, 4), seed =>
            Assert.InRange(new Attack(assumed, proof, new SeededRandom(seed)).Share, 0.3, 1));
    }

    [Fact]
    public void The_W_with_a_kilogram_is_simulated()
    {
        Verdict verdict = Check(Tasks.W.Tuned(Robot.Fr3(), new TuneOptions { Payload = 1 }));
        Assert.Equal(VerdictKind.Simulated, verdict.Kind);
        Assert.StartsWith("The proof breaks down", verdict.Reasons[0].Cause);
        Assert.True(verdict["stability"]!.Holds);
        Assert.Equal("fr3_joint2", verdict["effort_limit"]!.Least.Axis);
        Assert.All(verdict.Conditions, condition => Assert.Equal(7, condition.Margins.Length));
    }

    [Fact]
    public void Stacking_a_kilogram_is_infeasible_and_the_reason_names_the_joint_and_the_effort()
    {
        ControllerSpec spec = Tasks.Recorded("fr3_stack").Tuned(Robot.Fr3(), new TuneOptions { Payload = 1 });
        Verdict verdict = Check(spec, new CheckOptions { Trials = 2 });
        Assert.Equal(VerdictKind.Infeasible, verdict.Kind);
        Assert.Contains($"(fr3_joint2)' needs an effort of {Text.Brief(verdict["effort_limit"]!.Margins[1].Needed)} at",
            verdict.Reasons[0].Cause);
        AssertRemediesWork(spec, verdict, VerdictKind.Simulated, RemedyKind.EffortLimit, RemedyKind.Payload);
    }

    [Fact]
    public void A_hasty_figure_eight_is_infeasible_until_it_is_slowed()
    {
        ControllerSpec spec = GeneratedTasks.Learn(GeneratedTasks.FigureEight(duration: 20), Token).Tuned(Robot.Omni());
        Verdict verdict = Check(spec, new CheckOptions());
        Assert.Equal(VerdictKind.Infeasible, verdict.Kind);
        Assert.StartsWith("The motion is too fast", verdict.Reasons[0].Cause);
        AssertRemediesWork(spec, verdict, VerdictKind.Simulated, RemedyKind.Slower);

        Tube retimed = Retimer.Retime(spec.Tube, spec.Robot, cancellation: Token).Tube!;
        Assert.NotEqual(VerdictKind.Infeasible, Check(retimed.Tuned(spec.Robot)).Kind);
        Assert.InRange(verdict.Reasons[0].Remedies[0].Figures[0] * spec.Tube.Duration / retimed.Duration, 0.9, 1.6);
    }

    [Fact]
    public void Too_much_disturbance_is_remedied_by_less_or_by_more_effort()
    {
        ControllerSpec spec = Line.Tuned(Robot.Omni(), new TuneOptions { Disturbance = [0.12] });
        AssertRemediesWork(
            spec, Check(spec, new CheckOptions()), VerdictKind.Simulated, RemedyKind.EffortLimit, RemedyKind.Disturbance);
    }

    [Fact]
    public void A_tube_too_narrow_for_a_slow_loop_is_remedied_by_its_lambda()
    {
        ControllerSpec spec =
            Line.WithLambda(0.3).Tuned(Robot.Omni() with { ControlRate = 10 }, new TuneOptions { Disturbance = [0.03] });
        Verdict verdict = Check(spec, new CheckOptions());
        Assert.Equal(VerdictKind.Infeasible, verdict.Kind);
        AssertRemediesWork(spec, verdict, VerdictKind.Simulated, RemedyKind.Lambda);
    }

    [Theory]
    [InlineData(0, "Tune the tube again, with no gain set by hand")]
    [InlineData(0.15, " --wall-effort ")]
    public void A_remedy_reaches_a_gain_that_was_set_by_hand(double disturbance, string advice)
    {
        ControllerSpec spec = Line.Tuned(Robot.Omni(), new TuneOptions
        {
            Disturbance = [disturbance],
            Certify = false,
            Adjust = gains => gains with { Effort = [1e-4] },
        });
        Verdict verdict = Check(spec, new CheckOptions());

        Assert.Equal(VerdictKind.Infeasible, verdict.Kind);
        Assert.Contains(advice, verdict.Reasons[0].ToString());
    }

    [Theory]
    [InlineData(0.02, RemedyKind.Retune)]
    [InlineData(0.065, RemedyKind.Retune)]
    [InlineData(0.066, RemedyKind.EffortLimit, RemedyKind.Disturbance)]
    public void A_simulated_verdict_says_what_would_be_certified(double disturbance, params RemedyKind[] kinds)
    {
        ControllerSpec spec = Line.Tuned(Robot.Omni(), new TuneOptions { Disturbance = [disturbance], Certify = false });
        Verdict verdict = Check(spec, new CheckOptions());
        Assert.Equal(VerdictKind.Simulated, verdict.Kind);
        AssertRemediesWork(spec, verdict, VerdictKind.Certified, kinds);
    }

    [Theory]
    [InlineData(0.9, true)]
    [InlineData(1.1, false)]
    public void The_sampled_loop_is_stable_until_its_gain_reaches_one_a_period(double gain, bool stable)
    {
        // With one period of delay the velocity loop is z² − z + gain.
        ControllerSpec spec = Line.Tuned(
            Robot.Omni(),
            new TuneOptions { Law = ControlLaw.Feedforward, VelocityBandwidth = 50 * gain, PositionBandwidth = 0.1 });
        Verdict verdict = Check(spec);
        Assert.Equal(stable, verdict["stability"]!.Holds);
        Assert.Equal(!stable, verdict.Reasons.Any(reason => reason.Cause.Contains("unstable", StringComparison.Ordinal)));
    }

    [Fact]
    public void What_the_proof_does_not_reach_is_simulated_and_says_why()
    {
        ControllerSpec spec = Line.Tuned(Robot.Omni(), new TuneOptions { Disturbance = [0.01] });
        Assert.Equal(VerdictKind.Certified, Check(spec).Kind);
        (ControllerSpec Spec, string Why)[] beyond =
        [
            (spec with { WaitWhenHeld = true }, "clock that waits"),
            (spec.With(gains: spec.Gains with { Zeroing = true }), "falls to zero"),
            (Line.Tuned(Robot.Differential()), "differential drive"),
        ];
        Assert.All(beyond, each =>
        {
            Verdict verdict = Check(each.Spec);
            Assert.Equal(VerdictKind.Simulated, verdict.Kind);
            Assert.Contains(each.Why, verdict.Reasons[0].Cause);
        });
    }

    [Fact]
    public void A_rough_inertia_is_certified_only_with_bounds_that_agree()
    {
        ControllerSpec spec =
            Line.Tuned(Robot.FromInertia(2, [2], [5]) with { ControlRate = 200 }, new TuneOptions { Disturbance = [0.5] });
        Verdict rough = Check(spec);
        Assert.Equal(VerdictKind.Simulated, rough.Kind);
        Assert.Contains(rough.Scope, sentence => sentence.StartsWith("Taken to be none", StringComparison.Ordinal)
            && sentence.Contains("friction"));

        var bounds = new Terms { LeastInverseInertia = [0.4], MostInverseInertia = [0.6], Drift = [0.1] };
        spec = Line.Tuned(spec.Robot, new TuneOptions { Disturbance = [0.5], Terms = bounds });
        Assert.Equal(VerdictKind.Certified, Check(spec).Kind);
        Assert.Equal(VerdictKind.Simulated, Check(spec with { Terms = new() }).Kind);
        Assert.Equal(VerdictKind.Infeasible, Check(spec with { Terms = bounds with { Drift = [3] } }).Kind);
        static string Fault(Func<ControllerSpec> make) => Assert.Throws<InputException>(make).Message;
        Assert.Contains("contradict each other", Fault(() => spec with { Terms = bounds with { LeastInverseInertia = [0.7] } }));
        Assert.Contains("contradict the payload", Fault(() => spec.With(payload: 2)));
        Assert.Contains("go together", Fault(() => spec with { Terms = bounds with { Drift = [] } }));
        Assert.Contains("has one", Fault(() => Line.Tuned(Robot.Omni(), new TuneOptions { Terms = bounds })));
    }

    [Fact]
    public void A_servo_arm_is_not_promised_a_payload_that_its_joints_are_not_rated_for()
    {
        Robot servo = Robot.Fr3() with { Command = CommandKind.Position, ControlRate = 100 };
        TuneResult tuned = Tuner.Tune(Tasks.W, servo, new TuneOptions { Payload = 30 }, null, Token);
        Assert.Contains(tuned.Warnings, warning => warning.Contains("above its rating", StringComparison.Ordinal));
        Verdict verdict = Check(tuned.Spec, new CheckOptions { Trials = 2 });
        Assert.Equal(VerdictKind.Infeasible, verdict.Kind);
        AssertRemediesWork(tuned.Spec, verdict, VerdictKind.Simulated, RemedyKind.Payload);
    }

    [Theory]
    [InlineData(1, VerdictKind.Certified)]
    [InlineData(1.98, VerdictKind.Simulated)]
    [InlineData(3, VerdictKind.Infeasible)]
    public void An_arm_s_own_weight_counts_against_its_rating(double mass, VerdictKind kind)
    {
        // Level, the link takes 4.41 N·m a kilogram of the 10 that there are; the disturbance takes 1, and the proof's worst case
        // more.
        Tube level = MadeTubes.From(1, 2, (_, s) => 0.01 * MadeTubes.Ease(s), (_, _) => 0.03);
        Assert.Equal(kind, Check(level.Tuned(OneJoint(Vec3.UnitY, mass), new TuneOptions { Disturbance = [1] })).Kind);
    }

    [Fact]
    public void A_run_that_overshoots_into_its_end_stop_after_the_tube_is_infeasible()
    {
        Tube rushing = MadeTubes.From(1, 2, (_, s) => 0.995 * s * s, (_, _) => 0.015);
        Verdict verdict = Check(rushing.Tuned(OneJoint(Vec3.UnitZ, 3), new TuneOptions { Certify = true }));
        Assert.Equal(VerdictKind.Infeasible, verdict.Kind);
        Assert.InRange(verdict["trial_position"]!.Least.Time, 2, 2.3);
    }

    [Fact]
    public void Gentle_gains_get_a_lead_in_that_they_can_follow_and_one_that_they_cannot_is_not_certified()
    {
        Tube slow = MadeTubes.From(1, 20, (_, s) => 0.1 * MadeTubes.Ease(s), (_, _) => 0.01);
        Robot robot = OneJoint(Vec3.UnitZ, 3) with { ControlRate = 250, VelocityNoise = 5e-5 };
        ControllerSpec spec = slow.Tuned(robot, new TuneOptions { Disturbance = [0.002], Gentle = true });
        Assert.Equal(VerdictKind.Certified, Check(spec).Kind);

        Verdict hasty = Check(spec.With(gains: spec.Gains with { ApproachAcceleration = [20], ApproachSpeed = [2] }));
        Assert.Equal(VerdictKind.Simulated, hasty.Kind);
        Assert.Contains("begins with a lead-in", hasty.Reasons[0].Cause);
    }

    [Fact]
    public void A_declared_start_is_proved_and_tried()
    {
        var start = new Terms { StartError = [0.003] };
        Verdict verdict = Check(Line.Tuned(Robot.Omni(), new TuneOptions { Disturbance = [0.02], Terms = start }));
        Assert.Equal(VerdictKind.Certified, verdict.Kind);
        Assert.InRange(verdict["trial_tube"]!.Least.Needed, 0.3 - 1e-9, verdict["proof_tube"]!.Least.Needed);
        Assert.Equal(
            VerdictKind.Infeasible, Check(Line.Tuned(Robot.Omni()) with { Terms = new() { StartError = [0.011] } }).Kind);
    }

    [Fact]
    public void The_file_keeps_the_terms_of_tuning_and_check_may_be_given_others()
    {
        using var scratch = new Scratch();
        Files.WriteTube(scratch["line.tube.json"], Line);
        string[] bounds = ["--least-inverse-inertia", "0.4", "--most-inverse-inertia", "0.6,0.7", "--drift", "0.1"];
        Stt.Run([
            "tune", scratch["line.tube.json"], "--inertia", "2", "--effort-limit", "5", "--control-rate", "200", .. bounds,
            "--start-error", "0.001", "--start-speed-error", "0.002", "-o", scratch["c.json"]]).Expect();

        Terms kept = Files.ReadController(scratch["c.json"]).Terms;
        Assert.Equal(
            [0.4, 0.4, 0.6, 0.7, 0.1, 0.1, 0.001, 0.001, 0.002, 0.002],
            [.. kept.LeastInverseInertia, .. kept.MostInverseInertia, .. kept.Drift, .. kept.StartError,
                .. kept.StartSpeedError]);
        string stored = Stt.Run("check", scratch["c.json"]).Expect().Output;
        Assert.StartsWith("certified", stored);
        Assert.Contains("within 0.001 of the centre's position and 0.002 of its velocity", stored);
        string other = Stt.Run("check", scratch["c.json"], "--start-error", "0.02", "--no-remedies").Expect(1).Output;
        Assert.Contains("--start-error is 0.02 on 'x0', where the half-width is 0.01.", other);
        Assert.Contains("within 0.02 of the centre's position and 0.002 of its velocity", other);
    }

    [Fact]
    public void A_declared_bound_is_never_rounded_up()
    {
        Verdict verdict = Check(Line.Tuned(Robot.Omni(), new TuneOptions { Disturbance = [0.02996], Payload = 0.09996 }));
        Assert.All([verdict.Sentence, verdict.Scope[0]], text => Assert.Matches(@"0\.09996 kg.* 0\.02996", text));
    }

    [Theory]
    [InlineData(true, 5, 1, "leaves the tube")]
    [InlineData(false, 0.05, 0.1, "reaches a speed of")]
    public void A_lead_in_is_tried_with_or_without_a_proof_and_against_the_limits_too(
        bool zeroing, double acceleration, double speed, string fault)
    {
        ControllerSpec spec = Tasks.Eight.Tuned(Robot.Omni() with { SpeedLimit = [0.06] }, new TuneOptions
        {
            Certify = true,
            Adjust = gains =>
                gains with
                {
                    Zeroing = zeroing,
                    SpeedCap = [0.2],
                    ApproachAcceleration = [acceleration],
                    ApproachSpeed = [speed]
                },
        });
        Verdict verdict = Check(spec);
        Assert.Contains(fault, Assert.Single(PreflightChecks.ToController(spec, verdict)));
        Assert.Equal(VerdictKind.Simulated, verdict.Kind);
        Assert.Contains(fault, verdict.LeadInFault);
        Assert.Contains(verdict.Reasons, reason => reason.Cause == verdict.LeadInFault);
        Assert.Contains("The trial with a lead-in failed", verdict.Sentence);
        Assert.True(verdict.LeadInFails);
    }

    [Fact]
    public void A_lead_in_that_is_not_tried_is_named_in_the_scope()
    {
        Verdict verdict =
            Check(Line.Tuned(Robot.Omni(), new TuneOptions { Adjust = gains => gains with { ApproachSpeed = [1e-5] } }));
        Assert.Null(verdict["trial_lead_in"]);
        Assert.Contains(verdict.Scope, sentence =>
            sentence.StartsWith("No trial with a lead-in was run", StringComparison.Ordinal));
    }

    [Fact]
    public void A_description_without_inertias_is_named_as_the_cause()
    {
        var hollow = new Chain("hollow", Enumerable.Range(0, 2)
            .Select(index => new Joint($"x{index}", JointKind.Revolute, Frame.Identity, Vec3.UnitZ, default)), Frame.Identity);
        var spec = new ControllerSpec(Line, Robot.FromChain(hollow) with { EffortLimit = [1] }, Line.Tuned(Robot.Omni()).Gains);
        Assert.Contains("<inertial>", Assert.Throws<InputException>(() => Check(spec)).Message);
    }

    [Theory]
    [InlineData(0, VerdictKind.Simulated)]
    [InlineData(0.02, VerdictKind.Certified)]
    public void Gentle_gains_are_softer_and_still_hold(double disturbance, VerdictKind least)
    {
        var wishes = new TuneOptions { Payload = 1, Disturbance = [disturbance] };
        ControllerSpec firm = Line.Tuned(Robot.Omni(), wishes);
        ControllerSpec gentle = Line.Tuned(Robot.Omni(), wishes with { Gentle = true });
        static double Spring(ControllerSpec spec) => Stiffness.Damping(spec.Gains, 1) * Stiffness.Bandwidth(spec.Gains, 1, 0.01);
        Assert.InRange(Spring(gentle), 0, Spring(firm) / 3);
        Verdict verdict = Check(gentle, Quick with { Trials = 12 });
        Assert.True(verdict.Kind >= least, verdict.Sentence);
        Assert.InRange(verdict["trial_tube"]!.Least.Needed, 0.3, 1);
    }

    [Fact]
    public void Where_nothing_can_be_certified_tuning_keeps_the_usual_gains()
    {
        TuneResult tuned = Tuner.Tune(Line, Robot.Omni(), new TuneOptions { Disturbance = [0.08] }, null, Token);
        Assert.Equivalent(StoredGains.From(Line.Tuned(Robot.Omni()).Gains), StoredGains.From(tuned.Spec.Gains), strict: true);
        Assert.Contains(tuned.Warnings, warning => warning.StartsWith("No gains were found", StringComparison.Ordinal));
    }

    [Theory]
    [InlineData("0.02", "certified", 0)]
    [InlineData("0.12", "infeasible", 1)]
    public void The_command_gives_the_verdict_its_margins_and_a_report(string disturbance, string word, int exit)
    {
        using var scratch = new Scratch();
        using (FileStream stream = File.Create(scratch["line.tube.json"]))
        {
            TubeFile.Write(stream, Line);
        }

        var tuned = Stt.Run("tune", scratch["line.tube.json"], "--robot", "omni", "--disturbance", disturbance, "-o",
            scratch["c.json"], "--json").Expect().Json;
        Assert.Equal(2, (double)tuned["stiffness"]!["narrowest"]![0]! / (double)tuned["stiffness"]!["widest"]![0]!, 1e-6);

        Outcome outcome = Stt.Run("check", scratch["c.json"], "--json", "--report", scratch["check.html"]).Expect(exit);
        Assert.Equal(word, (string?)outcome.Json["verdict"]);
        Assert.Equal(exit, outcome.Json["reasons"]!.AsArray().Count);
        Assert.All(outcome.Json["conditions"]!.AsArray(), condition => Assert.Equal(2, condition!["margins"]!.AsArray().Count));
        Assert.Contains("100 %", outcome.Errors);
        Assert.Contains(word, File.ReadAllText(scratch["check.html"]), StringComparison.OrdinalIgnoreCase);
        Assert.StartsWith(word + ":", Stt.Run("check", scratch["c.json"], "--no-remedies").Expect(exit).Output);
        Assert.Contains("--trials", Stt.Run("check", scratch["c.json"], "--trials", "0").Expect(2).Errors);
    }

    private static Robot OneJoint(Vec3 axis, double mass) => Robot.FromChain(new Chain(
        "one", [new Joint("x0", JointKind.Revolute, Frame.Identity, axis,
            Body.Point(mass, new(0.45, 0, 0))) { Lower = -1, Upper = 1, SpeedLimit = 2, EffortLimit = 10, Armature = 0.1 }],
        Frame.Identity)) with
    {
        VelocityNoise = 0,
    };

    private static Verdict Check(ControllerSpec spec, CheckOptions? options = null) =>
        Checker.Check(spec, options ?? Quick, null, Token);

    /// <summary>Follows each remedy as a user would: makes the change, tunes again, and checks.</summary>
    private static void AssertRemediesWork(ControllerSpec spec, Verdict verdict, VerdictKind least, params RemedyKind[] expected)
    {
        ImmutableArray<Remedy> remedies = verdict.Reasons[0].Remedies;
        Assert.Superset(expected.ToHashSet(), remedies.Select(remedy => remedy.Kind).ToHashSet());
        Assert.All(remedies, remedy =>
        {
            Tube tube = spec.Tube;
            Robot robot = spec.Robot;
            ImmutableArray<double> figures = remedy.Figures;
            tube = remedy.Kind switch
            {
                RemedyKind.Slower => tube.With("Slowed.", timing: tube.Timing.Stretched(figures[0])),
                RemedyKind.Lambda => tube.WithLambda(figures),
                _ => tube,
            };
            robot = remedy.Kind switch
            {
                RemedyKind.EffortLimit => robot with { EffortLimit = figures },
                RemedyKind.ControlRate => robot with { ControlRate = figures[0] },
                _ => robot,
            };
            Verdict after = Check(tube.Tuned(robot, new TuneOptions
            {
                Payload = remedy.Kind == RemedyKind.Payload ? figures[0] : spec.Payload,
                Disturbance = remedy.Kind == RemedyKind.Disturbance ? figures : spec.Disturbance,
                Certify = least == VerdictKind.Certified ? true : null,
            }), Quick with { Trials = robot.Chain is null ? 12 : 2 });
            Assert.True(after.Kind >= least, $"{remedy.Sentence} {after.Sentence}");
        });
    }
}
