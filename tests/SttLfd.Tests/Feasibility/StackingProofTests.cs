using SttLfd.Control;
using SttLfd.Feasibility;
using SttLfd.Mujoco;
using SttLfd.Numerics;
using SttLfd.Robots;
using SttLfd.Simulation;
using SttLfd.Tests.Mujoco;

namespace SttLfd.Tests.Feasibility;

/// <summary>
/// An FR3's recordings with a real arm's gains, from its home pose. <c>benchmarks/soundness.sh</c> runs every task and adversary.
/// </summary>
public sealed class StackingProofTests(ITestOutputHelper output)
{
    private static readonly ImmutableArray<double> Home = [0, -0.3, 0, -2.2, 0, 1.9, 0.785];

    private static bool IsCampaign => Environment.GetEnvironmentVariable("STT_ARMS") is not null;

    private static CancellationToken Token => TestContext.Current.CancellationToken;

    /// <summary>The task, payload [kg], disturbance [N·m], links' mass error, and the most tool error [mm].</summary>
    public static TheoryData<string, double, double, double, double> Rows => !IsCampaign
        ? new() { { "fr3_stack", 0.5, 0.3, 0, 40 } }
        : new()
        {
            { "fr3_stack", 0, 0, 0, 12 }, { "fr3_stack", 1, 0, 0, 25 }, { "fr3_stack", 0.5, 0.3, 0, 40 },
            { "fr3_stack_wide", 1, 0, 0, 60 }, { "fr3_stack", 0, 0, 0.03, 20 }, { "pose", 0.1, 0, 0, 15 },
        };

    [Theory]
    [MemberData(nameof(Rows))]
    public void It_is_proved_and_keeps_its_bound_in_MuJoCo_and_its_tube_on_flexible_joints(
        string task, double payload, double disturbance, double massError, double mostError)
    {
        Robot robot = Robot.Fr3() with { EffortLimit = [20, 20, 20, 20, 12, 12, 12] };
        var terms = new Terms { MassError = massError, PayloadChanges = task == "pose" ? [4.5, 9, 13.5, 18] : [] };
        var wishes = new TuneOptions { Certify = true, Payload = payload, Disturbance = [disturbance], Terms = terms };
        Robot withHand = robot with { Tool = [0, 0, 0.1034], ToolRotation = [0, 0, -0.785398] };
        ControllerSpec spec = task == "pose" ? Tasks.RecordedPoses("fr3_stack").Tuned(withHand, wishes)
            : Tasks.Recorded(task).Tuned(robot, wishes);
        var options = new CheckOptions { From = Home };
        Certificate proof = Certificate.Prove(new Assumptions(spec, options), null, Token);
        Assert.True(spec.Hardware && proof.CoversHold);
        Assert.InRange(1000 * proof.ToolError!.Value, 5, mostError);

        var loaded = new Scenario { Payload = payload, Disturbance = [disturbance], Start = Home, LeadIn = true };
        Run flexible = Simulator.Run(spec, loaded with { Flexibility = new() }, Token);
        Assert.True(flexible.Inside);

        // The proof lets friction push any way, so the adversary is given all of it.
        double[] pushes = [.. robot.Chain!.Joints.Select(joint => joint.Friction + disturbance)];
        var pushed = new Assumptions(spec.With(disturbance: pushes), options);
        (double Error, double Fraction)[] runs =
            [.. (IsCampaign ? Enumerable.Range(0, TrialPlan.Fixed) : [1]).Select(number => InMujoco(pushed, proof, number))];
        output.WriteLine($"{task}, {payload} kg, {disturbance} N·m, masses off by {massError}: " +
            $"proved {1000 * proof.ToolError:F2} mm, flexible {1000 * flexible.MaxToolError:F2} mm, adversaries " +
            $"{1000 * runs.Max(run => run.Error):F2} mm and {runs.Max(run => run.Fraction):F3} of the bound at the time.");
        Assert.All(runs, run => Assert.InRange(run.Fraction, 0.05, 1));
    }

    /// <summary>The largest tool error along the tube, and the largest fraction of the bound at any step.</summary>
    private static (double Error, double Fraction) InMujoco(Assumptions assumed, Certificate proof, int number)
    {
        var runner = new TrialRunner(assumed);
        var scenario = new Scenario
        {
            Start = Home,
            LeadIn = true,
            Hold = 1,
            Extra = () => new Adversary(assumed, runner.Numbered(number), runner.ResponseTimes) { Reference = assumed.Plan },
        };
        using var plant = new UnknownArm(assumed, number);
        Run run = Simulator.Run(assumed.Spec, scenario, plant, Token);
        var arm = new Mechanics(assumed.Spec.Robot);
        double most = 0, fraction = 0;
        for (int step = 0, cell = 0; step < run.Steps; step++)
        {
            double time = run.TubeTime(step);
            cell += time > proof.Cells[cell].To ? 1 : 0;
            Vec3 center = assumed.Spec.FollowsTool ? Vec3.From(run.Center(step)) : arm.ToolAt(run.Center(step));
            double error = (arm.ToolAt(run.Position(step)) - center).Length;
            most = Math.Max(most, time >= 0 && time <= assumed.Plan.End ? error : 0);
            fraction = Math.Max(fraction, error / proof.Cells[cell].ToolError);
        }

        return (most, fraction);
    }

    /// <summary>An arm in MuJoCo whose links are too heavy or too light. It carries all the payload, or none.</summary>
    private sealed class UnknownArm : IPlant, IDisposable
    {
        private readonly MujocoPlant _bare, _loaded;
        private readonly Mechanics _uncompensated;
        private readonly Load _load;
        private readonly double _period;
        private readonly double[] _outside;
        private MujocoPlant _now;
        private int _step;

        public UnknownArm(Assumptions assumed, int seed)
        {
            Robot robot = assumed.Spec.Robot;
            var random = new SeededRandom(seed);
            int Side() => 2 * (seed < 2 ? seed : random.Index(2)) - 1;
            ImmutableArray<double> factors = [.. robot.Chain!.Joints.Select(_ => 1 + assumed.Loads.MassError * Side())];
            IEnumerable<Joint> joints = robot.Chain.Joints.Zip(factors, (joint, factor) =>
                joint with { Link = new(factor * joint.Link.Mass, joint.Link.Center, factor * joint.Link.Inertia) });
            Robot wrong = robot with { Chain = new Chain(robot.Chain.Name, joints, robot.Chain.Tip) };
            _now = _bare = new(MujocoPlantTests.Library, wrong, new Scenario { Ideal = true });
            _loaded = new(MujocoPlantTests.Library, wrong, new Scenario { Ideal = true, Payload = assumed.Spec.Payload });

            // MuJoCo compensates the weight of the links as they are, where a robot knows only their description.
            _uncompensated = new Mechanics(robot, new Load(0) { LinkFactors = factors });
            _load = new Load(assumed.Spec.Payload)
                .Handled(assumed.Loads.Windows.Select(window => random.Uniform(window.Low, window.High) - assumed.Plan.Start));
            _period = robot.Period;
            _outside = new double[robot.Axes];
        }

        public Measurement State => _now.State;

        public void Reset(ReadOnlySpan<double> position, ReadOnlySpan<double> velocity) => _now.Reset(position, velocity);

        public void Advance(in RobotCommand command)
        {
            MujocoPlant next = _load.MassAt(_step++ * _period) > 0 ? _loaded : _bare;
            if (next != _now)
            {
                next.Reset(State.Position, State.Velocity);
                _now = next;
            }

            _uncompensated.Evaluate(State.Position, State.Velocity);
            for (int axis = 0; axis < _outside.Length; axis++)
            {
                _outside[axis] = command.Disturbance[axis] - _uncompensated.Weight[axis];
            }

            _now.Advance(command with { Disturbance = _outside });
        }

        public void Dispose()
        {
            _bare.Dispose();
            _loaded.Dispose();
        }
    }
}
