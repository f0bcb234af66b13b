using SttLfd.Control;
using SttLfd.Feasibility;
using SttLfd.Robots;
using SttLfd.Simulation;
using SttLfd.Tubes;

namespace SttLfd.Tests.Feasibility;

[Trait("Category", "Vectors")]
public sealed class NominalRunTests
{
    /// <summary>
    /// An axis by itself fills every lane, so nothing can come from a neighbour or from how the blocks overlap.
    /// </summary>
    [Theory]
    [InlineData(CommandKind.Effort, 3)]
    [InlineData(CommandKind.Effort, 11)]
    [InlineData(CommandKind.Velocity, 7)]
    [InlineData(CommandKind.Position, 9)]
    public void Each_axis_goes_as_the_real_controller_takes_it_by_itself(CommandKind command, int axes)
    {
        const int Steps = 300;
        ControllerSpec Spec(int first, int count) => Wave(first, count).Tuned(
            Robot.FromInertia(count, [.. Enumerable.Range(first, count).Select(axis => 1.0 + axis)], [400]) with
            {
                Command = command,
                ControlRate = 200,
                SpeedLimit = [5],
            });
        ControllerSpec all = Spec(0, axes);

        var run = new NominalRun(all, Reference.Of(all.Tube), all.Robot, new Mechanics(all.Robot));
        NominalBounds[] nominal = run.Begin(Steps);
        run.Advance(nominal, Steps - 1);

        for (int axis = 0; axis < axes; axis++)
        {
            ControllerSpec spec = Spec(axis, 1);
            Run alone = Simulator.Run(spec, new Scenario(), command == CommandKind.Effort ? new Mass(spec.Robot) : null, default);
            double error = Enumerable.Range(0, Steps).Max(step => Math.Abs(alone.Position(step)[0] - alone.Center(step)[0]));
            Assert.InRange(error, 1e-6, 0.02);
            Assert.Equal(error, nominal[axis].Error.Most, 1e-6 * error);
        }
    }

    private static Tube Wave(int first, int count) => MadeTubes.From(
        count, 2, (axis, s) => 0.1 * Math.Sin((1 + 0.2 * (first + axis)) * MadeTubes.Ease(s)), (_, s) => 0.02 + 0.01 * s);

    /// <summary>Exact for an effort that is held over a period, which the simulator's small steps are not.</summary>
    private sealed class Mass(Robot robot) : IPlant
    {
        private readonly double[] _position = [0], _velocity = [0];

        public Measurement State => new(_position, _velocity);

        public void Reset(ReadOnlySpan<double> position, ReadOnlySpan<double> velocity) =>
            (_position[0], _velocity[0]) = (position[0], velocity[0]);

        public void Advance(in RobotCommand command)
        {
            double change = robot.Period * command.Values[0] / robot.Inertia[0];
            _position[0] += robot.Period * (_velocity[0] + change / 2);
            _velocity[0] += change;
        }
    }
}
