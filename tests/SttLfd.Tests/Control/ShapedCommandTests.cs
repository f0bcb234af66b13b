using SttLfd.Adaptation;
using SttLfd.Control;
using SttLfd.Demonstrations;
using SttLfd.Numerics;
using SttLfd.Robots;
using SttLfd.Tests.Robots;
using SttLfd.Tubes;

namespace SttLfd.Tests.Control;

/// <summary>Whatever happens to a run, an FR3 gets no velocity or position that it would stop for.</summary>
public sealed class ShapedCommandTests
{
    private const double Period = 1e-3;

    private enum Mishap
    {
        None,
        Stop,
        HardStop,
        Dropout,
        Held,
        BadState,
        Pause,
    }

    [Theory]
    [InlineData(CommandKind.Velocity)]
    [InlineData(CommandKind.Position)]
    public void Commands_keep_the_limits_from_rest_to_rest(CommandKind kind)
    {
        var random = new SeededRandom((int)kind);
        double acceleration = 0;
        for (int round = 0; round < 28; round++)
        {
            // Most of these tubes are far too fast, and the commands must keep the limits all the same.
            Robot robot = (round % 2 == 0 ? Tasks.StrongFr3 : Robot.Fr3()) with { Command = kind };
            ControllerSpec spec = Fr3Rules.Approach(random, random.Uniform(0.5, 2.5)).Tuned(robot);
            double[] start = [.. Fr3Rules.Ready.Select(angle => angle + random.Uniform(-0.05, 0.05))];
            List<double[]> commands = Drive(spec, start, (Mishap)(round / 2 % 7), random);
            double[][] velocities = kind == CommandKind.Velocity ? [.. commands] : Fr3Rules.Differences(commands, Period);
            double[][] accelerations = Fr3Rules.Differences(velocities, Period);
            acceleration = Math.Max(acceleration, Fr3Rules.Peak(accelerations));
            Assert.InRange(acceleration, 0, 10 - 1e-3);
            Assert.InRange(Fr3Rules.Peak(Fr3Rules.Differences(accelerations, Period)), 0, 5000 - 1e-3);
            Assert.All(velocities[^1], speed => Assert.Equal(0, speed));

            // The arm judges a velocity at the position that the commands have led to.
            double[] led = [.. start];
            foreach (double[] velocity in velocities)
            {
                led = [.. led.Zip(velocity, (position, speed) => position + Period * speed)];
                Assert.True((Mishap)(round / 2 % 7) == Mishap.Held && kind == CommandKind.Velocity
                    || Fr3Rules.SpeedUse(led, velocity) <= 1, $"Round {round}: {Fr3Rules.SpeedUse(led, velocity)}");
            }
        }

        Assert.InRange(acceleration, 9.8, 10);
    }

    [Fact]
    public void A_lead_in_keeps_the_speed_limit_near_the_end_of_a_range()
    {
        var random = new SeededRandom(5);
        for (int round = 0; round < 14; round++)
        {
            double[] first = Fr3Rules.Approach(round % 7, round < 7, random.Uniform(0.01, 0.05), 1).At(1).Center;
            ControllerSpec spec = MadeTubes.From(7, 1, (axis, _) => first[axis], (_, _) => 0.05).Tuned(Tasks.StrongFr3);
            spec = spec.With(gains: spec.Gains with { ApproachSpeed = [2.6], ApproachAcceleration = [50] });
            var leadIn = Reference.From(spec, Fr3Rules.Ready, new double[7]);
            var point = new TubePoint(7);
            for (int step = 0; step < 1000; step++)
            {
                leadIn.Evaluate(leadIn.Start * (1000 - step) / 1000, point);
                Assert.InRange(Fr3Rules.SpeedUse(point.Center, point.Velocity), 0, 1);
            }
        }
    }

    [Fact]
    public void A_brake_keeps_the_speed_limit_near_the_end_of_a_range()
    {
        ControllerSpec spec = Fr3Rules.Approach(0, true, 1, 5).Tuned(Tasks.StrongFr3);
        Gains gentle = (spec.Gains with { BrakeAcceleration = [1], ServoAcceleration = [20] }).Validated(7);
        var brake = new Brake(gentle, spec.Robot.Tapers);
        var random = new SeededRandom(6);
        var point = new TubePoint(7);
        for (int round = 0; round < 200; round++)
        {
            double[] from = [.. Fr3Rules.Lower.Zip(Fr3Rules.Upper, (low, high) => random.Uniform(low + 0.02, high - 0.02))];
            double[] ways = [.. from.Select(_ => random.Uniform(-1, 1))];
            brake.Plan(from, [.. ways.Select((way, joint) => way * Fr3Rules.Speed(joint, from[joint], way))]);
            for (int step = 0; step <= 100; step++)
            {
                brake.Evaluate(brake.Duration * step / 100, point);
                Assert.InRange(Fr3Rules.SpeedUse(point.Center, point.Velocity), 0, 1);
            }
        }
    }

    [Fact]
    public void Giving_way_keeps_the_speed_limit_near_the_end_of_a_range()
    {
        // Drawing the tool toward the base folds the elbow, which is near its end already.
        double[] pose = [0, -0.4, 0, -2.9, 0, 2.5, 0.8], last = [.. pose];
        var shift = new ToolOffsetMap(Robot.Fr3().Validated());
        var point = new TubePoint(7);
        var rate = new Vec3(-0.5, 0, 0);
        for (int step = 1; step < 600; step++)
        {
            pose.CopyTo(point.Center, 0);
            Array.Clear(point.Velocity);
            shift.ShiftCenter(point, step * Period * rate, Period);
            shift.ShiftVelocity(point, rate);
            Assert.InRange(Fr3Rules.SpeedUse(point.Center, point.Velocity), 0, 1);
            Assert.InRange(Fr3Rules.SpeedUse(last, Fr3Rules.Differences([last, point.Center], Period)[0]), 0, 1);
            point.Center.CopyTo(last, 0);
        }

        Assert.InRange(last[3], Fr3Rules.Lower[3], -2.95);
    }

    [Fact]
    public void A_stop_along_the_tube_adds_only_what_the_acceleration_limit_leaves()
    {
        Robot robot = Robot.FromInertia(1, [1], [50]) with { AccelerationLimit = [1], SpeedLimit = [5] };
        Tube wave = MadeTubes.From(1, 1, (_, s) => Math.Sin(5 * MadeTubes.Ease(s)), (_, _) => 0.05);
        ControllerSpec spec = Retimer.Retime(wave, robot, new RetimeOptions { Fastest = true }).Tube!.Tuned(robot);
        for (double stopAt = 0.3; stopAt < spec.Tube.Duration; stopAt += 0.5)
        {
            var controller = new Controller(spec);
            List<double[]> centers = [spec.Tube.At(0).Center];
            for (int step = 0; controller.Step(step * Period, centers[^1], [0], new double[1]) != StepStatus.Stopped; step++)
            {
                Assert.InRange(step * Period, 0, stopAt + 3);
                centers.Add(controller.JointCenter.ToArray());
                if (step == (int)(stopAt / Period))
                {
                    controller.Stop();
                }
            }

            double[][] velocities = Fr3Rules.Differences([.. centers.Where((_, step) => step % 10 == 1)], 10 * Period);
            Assert.InRange(Fr3Rules.Peak(Fr3Rules.Differences(velocities, 10 * Period)), 0.5, 1.01);
        }
    }

    [Theory]
    [InlineData(double.PositiveInfinity)]
    [InlineData(20)]
    public void A_position_command_goes_on_through_half_a_turn_where_the_measured_angle_wraps(double limit)
    {
        Tube turn = MadeTubes.From(1, 2, (_, s) => 2.5 + 2 * MadeTubes.Ease(s), (_, _) => 0.05);
        Robot robot = Robot.FromInertia(1, [1], [50]) with { Command = CommandKind.Position, AccelerationLimit = [limit] };
        var controller = new Controller(turn.In(new Axis("a", "rad", AxisKind.Angle)).Tuned(robot));
        double[] command = [2.5];
        for ((int step, double angle, double speed) = (0, 2.5, 0); step < 2200; step++, angle += Period * speed)
        {
            controller.Step(step * Period, [Math.IEEERemainder(angle, Math.Tau)], [speed], command);
            speed = (command[0] - angle) / robot.ServoLag;
            Assert.InRange(controller.TubeError, 0, 0.2);
        }

        Assert.Equal(4.5, command[0], 1e-3);
    }

    /// <summary>The commands of a supervised run on a plain servo, from the rest before it to the rest after it.</summary>
    private static List<double[]> Drive(ControllerSpec spec, double[] start, Mishap mishap, SeededRandom random)
    {
        bool positions = spec.Robot.Command == CommandKind.Position;
        double[] position = [.. start], velocity = new double[7], command = positions ? [.. start] : new double[7];
        double[] Seen() => [.. velocity.Select(speed => speed + 0.002 * Math.Clamp(random.Normal(), -4, 4))];
        List<double[]> commands = [[.. command], [.. command], [.. command]];
        var controller = new Controller(spec);
        controller.Begin(position, Seen());
        var supervisor = new Supervisor(controller, stopBeyond: mishap == Mishap.HardStop ? 0.9 : double.PositiveInfinity);
        double from = controller.Duration - spec.Tube.Duration * random.Uniform(0.2, 0.7), until = from + random.Uniform(0, 0.4);
        for (double time = 0; time < controller.Duration + 0.5; time += Period)
        {
            Mishap now = time >= from && time < until ? mishap : Mishap.None;
            if (now == Mishap.Stop)
            {
                supervisor.RequestStop();
            }

            controller.SetSpeed(now == Mishap.Pause ? 0 : 1);
            double[] seen = now == Mishap.HardStop ? [.. position.Select(angle => angle + 0.1)] : position;
            supervisor.Step(time, now == Mishap.Dropout ? 1 : 0, seen, now == Mishap.BadState ? [double.NaN] : Seen(), command);
            for (int joint = 0; joint < 7; joint++)
            {
                double gap = commands[^1][joint] - (positions ? position : velocity)[joint];
                double free = positions ? gap / 0.03 : velocity[joint] + Period * gap / 0.03;
                velocity[joint] = now == Mishap.Held ? 0 : free;
                position[joint] += Period * velocity[joint];
            }

            commands.Add([.. command]);
        }

        for (int more = 2; more > 0; more -= controller.IsSlowing ? 0 : 1)
        {
            controller.Rest(command);
            commands.Add([.. command]);
        }

        return commands;
    }
}
