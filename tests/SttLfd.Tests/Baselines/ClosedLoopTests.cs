using SttLfd.Baselines;
using SttLfd.Baselines.Dmp;
using SttLfd.Baselines.Kmp;
using SttLfd.Baselines.Node;
using SttLfd.Baselines.S2nnds;
using SttLfd.Control;
using SttLfd.Experiments;
using SttLfd.Robots;
using SttLfd.Simulation;
using SttLfd.Tubes;

namespace SttLfd.Tests.Baselines;

public class ClosedLoopTests
{
    private static readonly TrainingSet Training = TrainingSets.From(Path, 20);
    private static readonly Tube Tube = MadeTubes.From(2, 20, Path, (_, _) => 0.02);

    public static TheoryData<string, string> Pairs => new MatrixTheoryData<string, string>(
        ["KMP", "DMP", "NODE", "S2NNDS"], ["effort", "velocity", "position", "differential"]);

    [Theory]
    [MemberData(nameof(Pairs))]
    public void Each_baseline_drives_each_kind_of_base_along_the_path(string name, string kind)
    {
        Robot robot = Enum.TryParse(kind, ignoreCase: true, out CommandKind command)
            ? (Robot.Omni() with { Command = command }).Validated()
            : Robot.Differential().Validated();
        var schedule = new TrainingSchedule(40, 2000, 1, 1, 100);
        Baseline method = name switch
        {
            "KMP" => new KmpLqr(Training, robot, systemSize: 200),
            "DMP" => new DmpMpc(Training, robot),
            "NODE" => new NodeClfCbf(Training, robot, schedule, 1, default),
            _ => new SafeStableSystem(Training, robot, schedule, 1, default),
        };
        Score score = Score.Of(Run(method, robot, new Scenario { Hold = 10 }));
        Assert.InRange(score.PathError, 0, method.Clocked ? 3 : 15);
        Assert.True(method.Learned([.. method.Hyperparameters.Select(parameter => parameter.Authors)]));
    }

    [Fact]
    public void A_field_that_was_hardly_trained_is_reported_as_failed()
    {
        var method = new NodeClfCbf(Training, Robot.Omni().Validated(), new TrainingSchedule(0, 0, 0, 0, 0), 1, default);
        Assert.False(method.Learned([]));
        Assert.StartsWith("Failed to learn the motion", method.Note([]));
    }

    [Fact]
    public void The_torque_loop_turns_the_tool_back_with_its_authors_stiffness()
    {
        Robot robot = Robot.Fr3().Validated();
        double[] home = [0, -0.3, 0, -2.2, 0, 1.9, 0.785], still = new double[7], command = new double[7];
        var tracker = new VelocityTracker(_ => new double[3], 150, robot, new TrainingSet(1, [[home, home]]));
        tracker.Step(new Measurement(home, still), new(command));
        tracker.Step(new Measurement([.. home[..6], home[6] + 0.01], still), new(command));

        // 5 N·m·s/rad on a field of 10 /s, about the last joint's own axis.
        Assert.Equal(-0.5, command[6], tolerance: 0.01);
    }

    [Fact]
    public void Precomputation_changes_the_time_of_a_step_and_not_its_command()
    {
        Robot robot = Robot.Omni().Validated();
        foreach (Baseline method in new Baseline[] { new KmpLqr(Training, robot, systemSize: 200), new DmpMpc(Training, robot) })
        {
            double[] settings = [.. method.Hyperparameters.Select(parameter => parameter.Authors)];
            double[] quick = new double[2], slow = new double[2];
            TubePoint at = Tube.At(7.1);
            double[] position = [at.Center[0] + 1e-4, at.Center[1] - 2e-4];
            var measured = new Measurement(position, at.Velocity) { Time = 7.1 };
            method.Policy(settings).Step(measured, new(quick));
            method.Policy(settings, precompute: false).Step(measured, new(slow));
            TrainingSets.AssertClose(slow, quick, 0.01 * slow.Max(Math.Abs));
        }
    }

    [Fact]
    public void The_observer_removes_the_sag_under_a_steady_load()
    {
        Robot robot = (Robot.FromInertia(2, [1], [10]) with { ControlRate = 200 }).Validated();
        double Error(bool observed) =>
            Run(new DmpMpc(Training, robot, observed), robot, new Scenario { Extra = () => new Steady() }).RmsToolError;

        // Q = 10⁴ and R = 1 make a spring of nearly 100 N/m.
        Assert.InRange(Error(false), 0.009, 0.012);
        Assert.InRange(Error(true), 0, 0.001);
    }

    private static double Path(int axis, double phase) => TrainingSets.Arc(axis, MadeTubes.Ease(0.15 + 0.85 * phase));

    private static Run Run(Baseline method, Robot robot, Scenario scenario)
    {
        IPolicy policy = method.Policy([.. method.Hyperparameters.Select(parameter => parameter.Authors)]);
        return ClosedLoop.Run(Tube, robot, scenario, policy);
    }

    private sealed class Steady : IDisturbance
    {
        public void Act(in LoopState state, Span<double> effort, ref SttLfd.Numerics.Vec3 push) => effort[0] += 1;
    }
}
