using SttLfd.Control;
using SttLfd.Numerics;
using SttLfd.Robots;
using SttLfd.Simulation;
using SttLfd.Tubes;

namespace SttLfd.Tests.Feasibility;

/// <summary>
/// Attacks a controller within the scope of its verdict, and knows nothing of the trials. Every input is a tape of signs, one for
/// each step. It draws square waves and offsets, and then turns stretches of the worst tape round for as long as that is worse.
/// </summary>
internal sealed class BruteForce(ControllerSpec spec, SeededRandom random)
{
    private readonly int _axes = spec.Robot.Axes, _steps = (int)(spec.Tube.Duration * spec.Robot.ControlRate) + 1;
    private readonly Controller _controller = new(spec);

    /// <summary>The largest fraction of the tube or of a speed limit that any of so many runs took.</summary>
    public double Worst(int draws, int changes)
    {
        (Tape tape, double worst) = Enumerable.Range(0, draws).Select(_ => Drawn())
            .Select(drawn => (drawn, Share: Play(drawn))).MaxBy(played => played.Share);
        for (int change = 0; change < changes; change++)
        {
            Tape changed = Changed(tape);
            double fraction = Play(changed);
            (tape, worst) = fraction >= worst ? (changed, fraction) : (tape, worst);
        }

        return worst;
    }

    /// <summary>One run with the full load, under signs by input and step.</summary>
    /// <param name="sign">The inputs are each axis's disturbance, then its error of position, then that of velocity.</param>
    /// <param name="friction">Whether the joints have their Coulomb friction.</param>
    public double Play(Func<int, int, int> sign, bool friction = true) =>
        Play(new Tape(Signs(sign), Load: 1, friction, new int[2 * _axes]));

    private int Coin() => random.Chance(0.5) ? 1 : -1;

    private int[][] Signs(Func<int, int, int> sign) => [.. Enumerable.Range(0, 3 * _axes)
        .Select(input => Enumerable.Range(0, _steps).Select(step => sign(input, step)).ToArray())];

    private Tape Drawn()
    {
        double half = random.LogUniform(1, _steps), shift = random.Uniform(0, 2);
        int[] sides = [.. Enumerable.Range(0, 3 * _axes).Select(_ => Coin())];
        bool offsets = random.Chance(0.5);
        bool Keeps(int input, int step) => (offsets && input >= _axes) || (int)(step / half + shift) % 2 == 0;
        return new(
            Signs((input, step) => Keeps(input, step) ? sides[input] : -sides[input]),
            random.Chance(0.2) ? random.Uniform() : random.Index(2), random.Chance(0.5),
            [.. Enumerable.Range(0, 2 * _axes).Select(_ => Coin())]);
    }

    private Tape Changed(Tape tape)
    {
        int input = random.Index(random.Chance(0.6) ? _axes : 3 * _axes), first = random.Index(_steps), side = Coin();
        int[][] signs = [.. tape.Signs];
        signs[input] = [.. signs[input]];
        signs[input].AsSpan(first, Math.Min((int)random.LogUniform(1, _steps), _steps - first)).Fill(side);
        return tape with { Signs = signs };
    }

    private double Play(Tape tape)
    {
        Robot robot = spec.Robot;
        Terms terms = spec.Terms;
        Robot loaded = !terms.HasBounds ? robot : robot with
        {
            Inertia = [.. terms.MostInverseInertia.Zip(
                terms.LeastInverseInertia, (most, least) => (1 - tape.Load) / most + tape.Load / least)],
        };
        var mechanics = new Mechanics(loaded, terms.HasBounds ? 0 : tape.Load * spec.Payload);
        IPlant plant = robot.Command == CommandKind.Effort
            ? new RigidPlant(mechanics, robot.Period, tape.Friction) : new ServoPlant(robot, mechanics);
        TubePoint point = spec.Tube.At(0);
        double[] Off(double[] center, ImmutableArray<double> most, int first) =>
            [.. center.Select((value, axis) => value + (most.IsEmpty ? 0 : tape.Corner[first + axis] * most[axis]))];
        double[] x = Off(point.Center, terms.StartError, 0), v = Off(point.Velocity, terms.StartSpeedError, _axes);
        plant.Reset(x, v);
        _controller.Reset();
        var actuator = new Actuator(robot, new Scenario(), [.. x.Zip(v, robot.Coasting)]);
        double[] command = new double[_axes], outside = new double[_axes];
        double worst = 0;
        for (int step = 0; step < _steps; step++)
        {
            spec.Tube.Evaluate(step * robot.Period, point);
            for (int axis = 0; axis < _axes; axis++)
            {
                worst = Math.Max(worst, Math.Abs(plant.Position[axis] - point.Center[axis]) / point.HalfWidth[axis]);
                double speed = robot.Command == CommandKind.Position ? 0 : Math.Abs(plant.Velocity[axis]);
                worst = Math.Max(worst, speed / robot.SpeedLimit[axis]);
                double drift = terms.HasBounds ? terms.Drift[axis] * loaded.Inertia[axis] : 0;
                outside[axis] = tape.Signs[axis][step] * (spec.Disturbance[axis] + drift);
                x[axis] = plant.Position[axis] + tape.Signs[_axes + axis][step] * 4 * robot.PositionNoise;
                v[axis] = plant.Velocity[axis] + tape.Signs[2 * _axes + axis][step] * 4 * robot.VelocityNoise;
            }

            _controller.Step(step * robot.Period, x, v, command);
            plant.Advance(actuator.Pass(command), outside, default);
        }

        return worst;
    }

    private sealed record Tape(int[][] Signs, double Load, bool Friction, int[] Corner);
}
