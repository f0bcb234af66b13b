using System.Text.Json.Nodes;
using SttLfd.Control;
using SttLfd.Demonstrations;
using SttLfd.Experiments;
using SttLfd.Feasibility;
using SttLfd.Learning;
using SttLfd.Numerics;
using SttLfd.Reports;
using SttLfd.Robots;
using SttLfd.Simulation;
using SttLfd.Storage;
using SttLfd.Tubes;
using SttLfd.Workflows;

namespace SttLfd.Tests.Simulation;

/// <summary>A plant, a policy, a method and a tube of one's own.</summary>
public sealed class ExtendingTests
{
    private static readonly double[] Times = [.. Enumerable.Range(0, 201).Select(sample => sample / 100.0)];

    private static readonly Robot Slide = Robot.FromInertia(1, [2], [10]) with { Delay = 3, VelocityNoise = 0.001 };

    private static readonly Lazy<LearnResult> Learned = new(() => Learner.Learn(Strokes()));

    private static ControllerSpec Spec => Learned.Value.Tube.Tuned(Slide);

    private static Tube Still => Tube.FromSamples(Space.Named("x"), [0, 2], [[0], [0]], [[0.01]]);

    [Fact]
    public void The_example_of_a_plant_stays_inside_and_its_report_names_the_plant()
    {
        using var files = new Scratch();
        Assert.Contains("Inside: True", Stt.Spawn(Example("OwnPlant"), files["run.html"]).Expect().Output);
        Assert.Contains("a pendulum", File.ReadAllText(files["run.html"]));
    }

    [Fact]
    public void The_example_of_a_method_gets_its_row() =>
        Assert.Matches(@"Mean tracking +\d", Stt.Spawn(Example("OwnMethod")).Expect().Output);

    [Fact]
    public void A_plant_of_ones_own_meets_the_noise_delay_and_disturbance_of_the_built_in_one()
    {
        var scenario = new Scenario { Disturbance = [2], Seed = 5 };
        var plant = new Mass();
        Run own = Simulator.RunOn(plant, Spec, scenario), ours = Simulator.Run(Spec, scenario);
        Assert.Equal(ours.Steps, own.Steps);
        Assert.All(Enumerable.Range(0, own.Steps), step => Assert.Equal(ours.Position(step)[0], own.Position(step)[0], 1e-12));
        Assert.Equal([0, 1], (double[])[plant.Gripper[0], plant.Gripper[^1]], (wanted, got) => Math.Abs(wanted - got) < 0.01);
    }

    [Fact]
    public void What_a_plant_of_ones_own_would_not_feel_and_a_bad_state_are_refused()
    {
        static string Refusal(Mass plant, Scenario? scenario = null) =>
            Assert.Throws<InputException>(() => Simulator.RunOn(plant, Spec, scenario)).Message;
        Assert.Contains("model it in the plant", Refusal(new Mass(), new Scenario { Payload = 1 }));
        Assert.Contains("model it in the plant", Refusal(new Mass(), new Scenario { Push = 1 }));
        Assert.Contains("not finite", Refusal(new Mass { Inertia = 0 }));
        Assert.Contains("3 or 6", Refusal(new Mass { Wrench = [1, 2] }));
    }

    [Fact]
    public void The_wrench_of_a_plant_reaches_a_policy_and_stops_a_controller_with_a_force_limit()
    {
        var policy = new Constant(0);
        Simulator.RunPolicy(policy, Spec, plant: new Mass { Wrench = [7, 0, 0] });
        Assert.Equal(7, policy.Force);
        ControllerSpec limited = Spec with { ForceLimit = 5 };
        Assert.True(Simulator.RunOn(new Mass { Wrench = [0, 0, 0] }, limited).Succeeded);
        Assert.Equal(StopReason.TooMuchForce, Simulator.RunOn(new Mass { Wrench = [7, 0, 0] }, limited).Contact!.Fault);
    }

    [Fact]
    public void A_policy_of_ones_own_is_delayed_limited_judged_and_reported()
    {
        Run run = Simulator.RunPolicy(new Constant(50), Spec);
        Assert.Equal([0, 0, 0, 10], Enumerable.Range(0, 4).Select(step => run.Effort(step)[0]));
        Assert.False(run.Inside);
        Assert.Contains("x", RunReport.Of([run]).Summary);

        // No verdict on the controller is about it, and no command would mend it.
        using var page = new StringWriter();
        RunReport.Of([run], verdict: new Verdict(Spec, VerdictKind.Certified, "Sure.", [], [], [])).Write(page);
        Assert.DoesNotMatch("Sure\\.|<div class=\"command\">", page.ToString());
        Assert.Throws<InputException>(() => Simulator.RunPolicy(new Constant(0), Spec, new Scenario { LeadIn = true }));
    }

    [Fact]
    public void A_controller_of_another_tube_is_judged_against_the_tube_of_the_run()
    {
        Run run = Simulator.RunPolicy(new Controller(Still.Tuned(Slide)), Spec);
        Assert.False(run.Inside);
        Assert.Equal(Spec.Tube.At(Spec.Tube.Duration).Center[0], run.Center(run.Steps - 1)[0], 1e-4);

        JsonNode row = new Request("compare").Add(Strokes()).Add(new Copy("Still", Still)).Set("--inertia", 2)
            .Set("--effort-limit", 10).Set("--trials", 1).Set("--no-baselines").Run().ToJson()["methods"]!.AsArray()[^1]!;

        // The root mean square of the mean stroke, 0.106 (1 − cos) over half a turn.
        Assert.Equal(106 * Math.Sqrt(1.5), (double)row["time_error_mm"]!["nominal"]!, 3.0);
    }

    [Fact]
    public void A_command_that_is_not_finite_is_blamed_on_the_policy_and_not_on_the_plant() =>
        Assert.All((Mass?[])[null, new Mass()], plant => Assert.StartsWith("Your policy", Assert.Throws<InputException>(
            () => Simulator.RunPolicy(new Constant(double.NaN), Spec, plant: plant)).Message));

    [Fact]
    public void A_policy_on_a_tube_of_the_tool_starts_on_the_planned_joints()
    {
        double[] first = new double[7];
        new ForwardKinematics(Robot.Fr3()).ToolPose(Tasks.W.At(0).Center, first);
        Tube still = Tube.FromSamples(Space.Named("x", "y", "z"), [0, 0.2], [first[..3], first[..3]], [[0.01]]);
        ControllerSpec spec = still.Tuned(Robot.Fr3() with { Task = TaskKind.Position, Tool = [0, 0, 0] });
        Assert.InRange(Simulator.RunPolicy(new Constant(0), spec).MaxTubeError, 0, 0.01);
    }

    [Fact]
    public void A_method_is_trained_on_the_aligned_demonstrations_and_scores_as_the_law_that_it_copies()
    {
        Request Compare(IMethod method) => new Request("compare").Add(Strokes()).Add(method)
            .Set("--inertia", 2).Set("--effort-limit", 10).Set("--trials", 2).Set("--no-baselines");
        var copy = new Copy("Mine");
        JsonArray rows = Compare(copy).Run().ToJson()["methods"]!.AsArray();
        Assert.Equal("Mine", (string?)rows[^1]!["name"]);
        Assert.Equal((double)rows[0]!["time_error_mm"]!["nominal"]!, (double)rows[^1]!["time_error_mm"]!["nominal"]!, 1e-9);
        Assert.Equal(5, copy.Taught.Count);
        Assert.Contains("name of its own", Assert.Throws<InputException>(() => Compare(new Copy("PD")).Run()).Message);
        Assert.Throws<InputException>(() => new Request("learn").Add(copy));
    }

    [Fact]
    public void The_aligned_demonstrations_share_the_tubes_clock_and_average_to_its_centre()
    {
        Tube tube = Learned.Value.Tube;
        ImmutableArray<Demonstration> aligned = Learned.Value.AlignedDemonstrations();
        Assert.Equal(Strokes().Select(one => one.Name), aligned.Select(one => one.Name));
        Assert.All(aligned, one => Assert.Equal(["gripper"], one.ChannelNames));
        Assert.Equal(tube.Duration, aligned[0].Times[^1], 1e-9);
        Assert.Equal(0.224, aligned[4].Values(0)[^1], 1e-3);
        Assert.All(aligned[0].Times.ToArray().Index(), sample =>
            Assert.Equal(tube.At(sample.Item).Center[0], aligned.Average(one => one.Values(0)[sample.Index]), 3e-3));
    }

    [Fact]
    public void A_tube_from_uneven_samples_has_the_curves_derivatives_and_is_stored()
    {
        double[] times = [.. Times.Select(time => 5 + time + 0.1 * time * time)];
        var space = new Space([new Axis("x", "m"), new Axis("yaw", "rad", AxisKind.Angle)]);
        Tube made = Tube.FromSamples(
            space, times, [.. times.Select(time => new[] { Math.Sin(time), Math.IEEERemainder(3 * (time - 5), Math.Tau) })],
            [.. times.Select(time => new[] { time / 100, 0.1 })]);
        using var file = new MemoryStream();
        TubeFile.Write(file, made);
        file.Position = 0;
        Tube tube = TubeFile.Read(file);
        double[] center = new double[2], width = new double[2], velocity = new double[2], acceleration = new double[2];
        for (double time = 0.1; time < tube.Duration - 0.1; time += 0.013)
        {
            tube.Evaluate(time, center, width);
            tube.EvaluateVelocity(time, velocity, acceleration);
            Assert.Equal(
                [Math.Sin(5 + time), 3 * time, (5 + time) / 100, 0.1, Math.Cos(5 + time), 3, -Math.Sin(5 + time), 0],
                (double[])[.. center, .. width, .. velocity, .. acceleration], (wanted, got) => Math.Abs(wanted - got) < 3e-5);
        }
    }

    [Fact]
    public void Samples_that_make_no_tube_are_refused_with_the_cause()
    {
        static string Refusal(double[] times, double[][] center, double[][] width) =>
            Assert.Throws<InputException>(() => Tube.FromSamples(Space.Named("x"), times, center, width)).Message;
        Assert.Contains("stamps", Refusal([0, 0], [[0], [1]], [[1]]));
        Assert.Contains("stamps", Refusal([0], [[0]], [[1]]));
        Assert.Contains("centre of 'x'", Refusal([0, 1], [[0], [double.NaN]], [[1]]));
        Assert.Contains("half-width of 'x'", Refusal([0, 1], [[0], [1]], [[0]]));
        Assert.Contains("a row for each", Refusal([0, 1], [[0], [1, 2]], [[1]]));
    }

    [Fact]
    public void Forward_kinematics_gives_the_FR3s_flange_from_its_published_dimensions()
    {
        // Upright but for the elbow, which is bent square, and the wrist, which points the flange down.
        double[] joints = [0, 0, 0, -Math.PI / 2, 0, Math.PI / 2, 0], pose = new double[7];
        new ForwardKinematics(Robot.Fr3() with { Tool = [0, 0, 0.1] }).ToolPose(joints, pose);
        Assert.Equal(
            [0.0825 + 0.384 + 0.088, 0, 0.333 + 0.316 + 0.0825 - 0.107 - 0.1, 1, 0, 0, 0], pose.Select(Math.Abs),
            (wanted, got) => Math.Abs(wanted - got) < 1e-9);
        Assert.Throws<InputException>(() => new ForwardKinematics(Robot.Omni()));
    }

    [Theory]
    [InlineData(PsiShape.Tanh, false, 2e-3)]
    [InlineData(PsiShape.Line, false, 1e-9)]
    [InlineData(PsiShape.Line, true, 1e-9)]
    public void The_scalar_law_of_the_paper_is_the_vector_one(PsiShape shape, bool zeroing, double tolerance)
    {
        ControllerSpec spec = Tasks.W.Tuned(Robot.Fr3(), new TuneOptions { Law = ControlLaw.Published, Psi = shape });
        spec = spec.With(gains: spec.Gains with { Zeroing = zeroing });
        IPolicy scalar = new PublishedLaw(spec);
        IPolicy vector = new Controller(spec);
        var random = new SeededRandom(3);
        double[] plain = new double[7], quick = new double[7];
        for (double time = 0; time < spec.Tube.Duration; time += 0.005)
        {
            TubePoint at = spec.Tube.At(time);
            double reach = Math.Pow(10, random.Uniform(-2, 0.4));
            var state = new Measurement(
                [.. at.Center.Select((center, axis) => center + reach * random.Uniform(-1, 1) * at.HalfWidth[axis])],
                [.. spec.Gains.FunnelEnd.Select(funnel => reach * random.Uniform(-1, 1) * funnel)])
            {
                Time = time,
            };
            Assert.Equal(vector.Step(state, new(quick)), scalar.Step(state, new(plain)));
            Assert.Equal(quick, plain, (one, other) => Math.Abs(one - other) <= tolerance);
        }

        Assert.Throws<InputException>(() => new PublishedLaw(Spec));
    }

    [Fact]
    public void Bandwidths_are_set_for_each_axis_and_kept_when_a_stored_controller_is_tuned_again()
    {
        Tube tube = MadeTubes.From(2, 2, (_, s) => 0.1 * MadeTubes.Ease(s), (_, _) => 0.01);
        Request Tune() => new Request("tune").Add(tube).Set("--inertia", 2).Set("--effort-limit", 50);
        ControllerSpec Tuned(double[] velocity, double[] position) =>
            Tune().Set("--velocity-bandwidth", velocity).Set("--position-bandwidth", position).Run().Controller!;
        ControllerSpec each = Tuned([20, 35], [5, 9]), again = new Request("tune").Add(each).Run().Controller!;
        foreach (Gains gains in (Gains[])[each.Gains, again.Gains])
        {
            Assert.Equal(
                [2 * 20, 2 * 35, 5, 9],
                (double[])[Stiffness.Damping(gains, 0), Stiffness.Damping(gains, 1), Stiffness.Bandwidth(gains, 0, 0.01),
                    Stiffness.Bandwidth(gains, 1, 0.01)],
                (wanted, got) => Math.Abs(wanted - got) < 1e-6);
        }

        Assert.Contains("3 values for 2 axes", Assert.Throws<InputException>(() => Tuned([1, 2, 3], [5])).Message);
    }

    private static string Example(string name) => Path.Combine(AppContext.BaseDirectory, name);

    private static Demonstration[] Strokes() => [.. Enumerable.Range(0, 5).Select(take => new Demonstration(
        $"stroke {take}", Space.Named("x", "gripper"), Times,
        [.. Times.Select(time => new[] { (0.1 + 0.003 * take) * (1 - Math.Cos(time * Math.PI / 2)), time > 1 ? 1 : 0 })])
        .WithChannels("gripper"))];

    /// <summary>The robot of <see cref="Slide"/>.</summary>
    private sealed class Mass : IPlant
    {
        private readonly double[] _position = [0], _velocity = [0];

        public double Inertia { get; init; } = 2;

        public double[] Wrench { get; init; } = [];

        public List<double> Gripper { get; } = [];

        public Measurement State => new(_position, _velocity) { Wrench = Wrench };

        public void Reset(ReadOnlySpan<double> position, ReadOnlySpan<double> velocity)
        {
            position.CopyTo(_position);
            velocity.CopyTo(_velocity);
        }

        public void Advance(in RobotCommand command)
        {
            _velocity[0] += 1e-3 * command.Values[0] / Inertia;
            _position[0] += 1e-3 * _velocity[0];
            Gripper.Add(command.Channels[0]);
        }
    }

    private sealed class Constant(double effort) : IPolicy
    {
        public double Force { get; private set; }

        public StepStatus Step(in Measurement measurement, in RobotCommand command)
        {
            Force = measurement.Wrench.IsEmpty ? 0 : measurement.Wrench[0];
            command.Values.Fill(effort);
            return StepStatus.Ok;
        }
    }

    private sealed class Copy(string name, Tube? own = null) : IMethod
    {
        private ControllerSpec? _spec;

        public string Name => name;

        public IReadOnlyList<Demonstration> Taught { get; private set; } = [];

        public void Train(IReadOnlyList<Demonstration> demonstrations, Robot robot, Tube tube)
        {
            Taught = demonstrations;
            _spec = Tuner.Tune(own ?? tube, robot).Spec;
        }

        public IPolicy NewPolicy() => new Controller(_spec!);
    }
}
