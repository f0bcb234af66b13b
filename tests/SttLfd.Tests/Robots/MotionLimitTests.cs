using System.Text;
using SttLfd.Adaptation;
using SttLfd.Control;
using SttLfd.Feasibility;
using SttLfd.Formats;
using SttLfd.Numerics;
using SttLfd.Robots;
using SttLfd.Simulation;
using SttLfd.Tests.Adaptation;
using SttLfd.Tubes;

namespace SttLfd.Tests.Robots;

/// <summary>Speed limits that go by position, and acceleration and jerk limits, and all that keeps them.</summary>
public sealed class MotionLimitTests
{
    private const string Slider = """
        <robot name="slider"><link name="base"/>
          <link name="cart"><inertial><mass value="2"/><inertia ixx="1" iyy="1" izz="1"/></inertial></link>
          <joint name="x0" type="prismatic"><parent link="base"/><child link="cart"/>
            <limit lower="-1" upper="1" velocity="2" effort="100" acceleration="4" deceleration="3" jerk="60"/>
            <position_based_velocity_limits deceleration_limit="2" velocity_offset="0.2"/>
          </joint></robot>
        """;

    private static readonly CheckOptions Briefly = new() { Trials = 2, FindRemedies = false };

    [Fact]
    public void An_FR3_has_the_speed_limits_that_Franka_publishes()
    {
        Chain older = Fr3Chain.Chain;
        var newer = new Chain("a", older.Joints.SetItem(0, older.Joints[0] with { Lower = -2.9007, Upper = 2.9007 }), older.Tip);
        Robot either = Robot.Fr3().Validated();
        Robot wide = Robot.FromChain(newer).Validated();
        var random = new SeededRandom(1);
        for (int round = 0; round < 5000; round++)
        {
            int joint = round % 7;
            double position = random.Uniform(-3.2, 4.7);
            double way = random.Normal();
            Assert.Equal(Fr3Rules.Speed(joint, position, way), either.SpeedLimitAt(joint, position, way), 1e-12);
            Assert.Equal(Fr3Rules.Speed(joint, position, way, newer: true), wide.SpeedLimitAt(joint, position, way), 1e-12);
        }
    }

    [Theory]
    [InlineData("panda/panda.urdf", 7.5, 3750, 2.175)]
    [InlineData("fr3/fr3.urdf", 10, 5000, 0.488971)]
    public void A_Franka_gets_its_own_limits_unasked(string file, double acceleration, double jerk, double speed)
    {
        using FileStream stream = File.OpenRead(Outside.Shared("data/robots/" + file));
        Robot robot = Robot.FromChain(Urdf.Read(stream));
        Robot servo = (robot with { Command = CommandKind.Position }).WithOwnLimits();
        Assert.Equal((acceleration, jerk, 1000), (servo.AccelerationLimit[1], servo.JerkLimit[1], robot.EffortRateLimit));
        Assert.Equal(speed, servo.SpeedLimitAt(1, 1.7, 1), 1e-4);
        Assert.False(robot.WithOwnLimits().HasMotionLimits);
    }

    [Fact]
    public void Any_robot_can_state_them_and_they_are_stored()
    {
        using var files = new Scratch();
        Files.WriteTube(files["t.json"], Oracle.Line([-0.9], [0.95], duration: 1));
        string[] robot = ["--robot", files.Write("slider.urdf", Slider), "--command", "velocity"];
        Stt.Run(["retime", files["t.json"], .. robot, "--fastest", "-o", files["t.json"]]).Expect();
        Stt.Run(["tune", files["t.json"], .. robot, "-o", files["c.json"]]).Expect();
        ControllerSpec spec = Files.ReadController(files["c.json"]);
        Assert.Contains("motion_limits", File.ReadAllText(files["c.json"]));
        Assert.Equal((3, 60), (spec.Robot.AccelerationLimit[0], spec.Robot.JerkLimit[0]));
        Assert.Equal(Math.Sqrt(2 * 2 * 0.25) - 0.2, spec.Robot.SpeedLimitAt(0, -0.75, -1), 1e-12);

        Run run = Simulator.Run(spec, new Scenario { Start = [0.5], LeadIn = true });
        double[][] commands = [.. Enumerable.Range(0, run.Steps).Select(step => run.Effort(step).ToArray())];
        double[][] acceleration = Fr3Rules.Differences(commands, 1e-3);
        Assert.True(run.Succeeded);
        Assert.InRange(Fr3Rules.Peak(acceleration), 1.5, 3);
        Assert.InRange(Fr3Rules.Peak(Fr3Rules.Differences(acceleration, 1e-3)), 0, 60);
        Stt.Run("check", files["c.json"], "--trials", "2", "--no-remedies").Expect();
    }

    [Fact]
    public void A_taper_that_allows_nothing_is_refused()
    {
        using var stream = new MemoryStream(Encoding.UTF8.GetBytes(Slider.Replace("limit=\"2\"", "limit=\"0\"")));
        Assert.Contains("position-based", Assert.Throws<InputException>(() => Urdf.Read(stream)).Message);
    }

    [Theory]
    [InlineData(CommandKind.Effort, 5, true)]
    [InlineData(CommandKind.Effort, 1, false)]
    [InlineData(CommandKind.Velocity, 6, true)]
    [InlineData(CommandKind.Position, 3, true)]
    public void The_fastest_clock_keeps_them_and_passes_the_check(CommandKind command, int joint, bool upward)
    {
        Robot robot = Tasks.StrongFr3 with { Command = command };
        Tube tube = Retimer.Retime(Fr3Rules.Approach(joint, upward, 0.03, 10), robot, new RetimeOptions { Fastest = true }).Tube!;
        Assert.InRange(tube.Motion(2000).Max(at => Fr3Rules.SpeedUse(at.X, at.V)), 0.6, 0.92);
        Assert.True(command == CommandKind.Effort || tube.Motion(2000).Max(at => at.A.Max(Math.Abs)) < 10);
        Assert.NotEqual(VerdictKind.Infeasible, Checker.Check(tube.Tuned(robot), Briefly).Kind);
    }

    [Fact]
    public void Speed_that_is_allowed_only_further_from_the_end_fails_the_check_and_the_simulation_and_is_stopped()
    {
        Tube tube = Fr3Rules.Approach(5, upward: true, 0.02, duration: 1.3, halfWidth: 0.2);
        Assert.InRange(tube.Motion(500).Max(at => at.V[5]), 0, 0.9 * 4.18);
        ControllerSpec spec = tube.Tuned(Tasks.StrongFr3);
        Assert.Contains(Tuner.Tune(tube, Tasks.StrongFr3).Warnings, warning => warning.Contains("near the end of its range"));
        Verdict verdict = Checker.Check(spec, Briefly);
        Assert.Equal(VerdictKind.Infeasible, verdict.Kind);
        Assert.Contains(verdict.Reasons, reason => reason.Cause.Contains("too fast"));
        Assert.False(Certificate.Prove(new Assumptions(spec), null, default).Holds);
        Run run = Simulator.Run(spec);
        Assert.True(run.Inside);
        Assert.EndsWith("speed", Assert.Single(run.LimitsPassed()).Limit);

        StopReason Supervised(double speed)
        {
            var supervisor = new Supervisor(new Controller(spec));
            supervisor.Step(2, 0, tube.At(2).Center, [0, 0, 0, 0, 0, speed, 0], new double[7]);
            return supervisor.Reason;
        }

        Assert.Equal([StopReason.TooFast, StopReason.None, StopReason.None], [Supervised(0.3), Supervised(0.1), Supervised(-3)]);
    }

    [Fact]
    public void A_controller_that_was_tuned_without_a_Frankas_limits_fails_the_check()
    {
        Tube tube = Fr3Rules.Approach(6, upward: true, 1.5, duration: 1);
        ControllerSpec tuned = tube.Tuned(Robot.Fr3() with { Command = CommandKind.Velocity });
        ControllerSpec old = tuned.With(robot: Robot.Fr3() with { Command = CommandKind.Velocity });
        Verdict verdict = Checker.Check(old, Briefly);
        Assert.Equal(VerdictKind.Infeasible, verdict.Kind);
        Assert.Contains(verdict.Reasons, reason => reason.Cause.Contains("tuned without"));
        Assert.NotEqual(VerdictKind.Infeasible, Checker.Check(tuned, Briefly).Kind);

        Gains harder = old.Gains with { ServoAcceleration = [40] };
        Assert.Contains("--servo-acceleration", Assert.Throws<InputException>(() => tuned.With(gains: harder)).Message);
        Run run = Simulator.Run(old.With(tube.With("", timing: PhaseMap.Even(0.4)), gains: harder));
        Assert.Contains(run.LimitsPassed(), passed => passed.Limit.EndsWith("acceleration", StringComparison.Ordinal));
    }

    [Theory]
    [InlineData(0.5, double.PositiveInfinity)]
    [InlineData(double.PositiveInfinity, 2)]
    public void Under_efforts_they_hold_for_the_centre(double acceleration, double jerk)
    {
        Robot robot = Robot.FromInertia(2, [1], [50]) with { AccelerationLimit = [acceleration], JerkLimit = [jerk] };
        Tube tube = Oracle.Line([0, 0], [1, -0.5], duration: 2);
        Assert.Equal(VerdictKind.Infeasible, Checker.Check(tube.Tuned(robot), Briefly).Kind);
        Assert.False(Simulator.Run(tube.Tuned(robot)).WithinLimits);
        Assert.Contains(Tuner.Tune(tube, robot).Warnings, warning => warning.Contains("too abrupt"));

        Tube slower = Retimer.Retime(tube, robot).Tube!;
        double[][] accelerations = [.. slower.Motion(1000).Select(at => at.A)];
        double use = Math.Max(
            Fr3Rules.Peak(accelerations) / acceleration,
            Fr3Rules.Peak(Fr3Rules.Differences(accelerations, slower.Duration / 1000)) / jerk);
        Assert.InRange(use, 0.7, 1);
        Assert.InRange(slower.Duration, 2.4, 4.5);
        Assert.NotEqual(VerdictKind.Infeasible, Checker.Check(slower.Tuned(robot), Briefly).Kind);

        // The least time for 1 m is 2/√a under the one limit, and ∛(32/j) under the other.
        Tube fastest = Retimer.Retime(tube, robot, new RetimeOptions { Fastest = true }).Tube!;
        Assert.InRange(fastest.Duration / Math.Max(2 / Math.Sqrt(acceleration), Math.Cbrt(32 / jerk)), 1, 1.6);
        Assert.True(Simulator.Run(fastest.Tuned(robot)).Succeeded);
    }
}
