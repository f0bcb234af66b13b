using SttLfd.Control;
using SttLfd.Formats.Ros;
using SttLfd.Numerics;
using SttLfd.Robots;
using SttLfd.Ros2.Dds;
using SttLfd.Ros2.Messages;
using SttLfd.Ros2.Running;
using SttLfd.Simulation;
using SttLfd.Tubes;

namespace SttLfd.Ros2.Playing;

/// <summary>
/// Plays a robot on ROS 2. To the simulation it is a policy whose commands come from the network. Its clock is the count of its
/// periods and waits for each command, so a busy computer slows the world and does not upset the loop.
/// </summary>
internal sealed class RobotPlayer : IGuidedPolicy
{
    public const string WrenchTopic = "/stt/wrench";

    // A controller that is still on the network, but has sent no command for this long, is taken to have ended [s].
    private const double CommandTimeout = 30;

    // Twice what `stt record` takes for the end of a demonstration [s].
    private const double Pause = 2;

    private readonly Tube _tube;
    private readonly Robot _robot;
    private readonly Node _node;
    private readonly RosTopics _topics;
    private readonly RosType _commandType;
    private readonly Publisher _states;
    private readonly BaseSteering _steering;
    private readonly CancellationToken _cancellation;
    private readonly CdrWriter _writer = new();
    private readonly MessageDecoder _decoder;
    private readonly ImmutableArray<string> _joints;
    private readonly double[] _center, _halfWidth, _spare;
    private Subscriber? _commands;
    private IPlant? _plant;
    private Publisher? _wrenches;
    private ContactSimulation? _contact;
    private PlanarPose _pose;
    private long _periods;
    private double _due;
    private bool _commanded;

    public RobotPlayer(Node node, ControllerSpec spec, RosTopics topics, bool stamped, CancellationToken cancellation)
    {
        _node = node;
        _tube = spec.Tube;
        _robot = spec.Robot;
        _topics = topics;
        _cancellation = cancellation;
        node.Await(IsRobot, 0, cancellation);
        GiveWay();
        RosType twist = stamped ? RosType.TwistStamped : RosType.Twist;
        _commandType = _robot.IsBase ? twist : RosType.Float64MultiArray;
        _states = node.Publish(topics.State, _robot.IsBase ? RosType.Odometry : RosType.JointState, depth: 1000);
        _decoder = new MessageDecoder(_commandType.Fields);
        _steering = new BaseSteering(_robot);
        _joints = JointOrder.UsualNames(spec);
        _center = new double[_tube.Axes];
        _spare = new double[_robot.Axes];
        _halfWidth = [.. Enumerable.Repeat(1.0, _tube.Axes)];
    }

    // The robot does not know the controller's clock or its lead-in, so here nothing is judged and nothing ends by time.
    public ReadOnlySpan<double> Center => _center;

    public ReadOnlySpan<double> HalfWidth => _halfWidth;

    public double TubeTime => -1;

    /// <summary>Stands with its brakes on until the first command, and then obeys until the controller has gone.</summary>
    /// <param name="scenario">What the robot meets.</param>
    /// <param name="contact">Its surface and force sensor; null for none.</param>
    public Run Obey(Scenario scenario, ContactSimulation? contact = null)
    {
        if (contact is not null)
        {
            _contact = contact;
            _wrenches = _node.Publish(WrenchTopic, RosType.WrenchStamped);
            scenario = scenario with { Extra = () => contact };
        }

        _commands = _node.Subscribe(_topics.Command, _commandType, reliable: true, depth: 1);
        _plant = Plants.For(_tube, _robot, scenario);
        scenario = scenario with { Start = [.. ClosedLoop.StartOf(_tube, scenario).Position] };
        return ClosedLoop.Run(_tube, _robot, scenario, this, _plant, _cancellation);
    }

    /// <summary>Moves as if guided by hand: along the tube, a little differently each time, with a silence after each.</summary>
    public void Demonstrate(int count, int seed)
    {
        var random = new SeededRandom(seed);
        var point = new TubePoint(_tube.Axes);
        while (_states.Subscribers == 0)
        {
            Idle(0.05);
        }

        for (int take = 0; take < count; take++)
        {
            Idle(take == 0 ? Pause / 4 : Pause);
            (double Offset, double Sway)[] hand = [.. _center.Select(_ => (0.5 * random.Normal(), 0.5 * random.Normal()))];
            for (int step = 0; step * _robot.Period <= _tube.Duration; step++)
            {
                _tube.Evaluate(step * _robot.Period, point);
                (double sin, double cos) = Math.SinCos(Math.Tau * step * _robot.Period / _tube.Duration);
                for (int axis = 0; axis < _tube.Axes; axis++)
                {
                    double fraction = hand[axis].Offset + hand[axis].Sway * sin;
                    point.Center[axis] += fraction * point.HalfWidth[axis];
                    point.Velocity[axis] += fraction * point.HalfWidthRate[axis]
                        + hand[axis].Sway * cos * Math.Tau / _tube.Duration * point.HalfWidth[axis];
                }

                Publish(point.Center, point.Velocity);
            }
        }

        _states.Flush();
    }

    public StepStatus Step(in Measurement measurement, in RobotCommand command)
    {
        measurement.Position.CopyTo(_center);
        do
        {
            if (_contact?.Sense(_plant!, null) is { } force)
            {
                long stamp = RealTime.Nanoseconds(_periods * _robot.Period);
                _writer.Begin().Header(stamp, "").Numbers(force.X, force.Y, force.Z, 0, 0, 0);
                _wrenches!.Send(_writer.Bytes);
            }

            // While it stands, one noisy velocity that came again and again would look like an old state.
            Publish(measurement.Position, _commanded ? measurement.Velocity : new double[_robot.Axes]);
            if (Receive(_commanded ? RealTime.Now + CommandTimeout : _due, command.Values))
            {
                _commanded = true;
                return StepStatus.Ok;
            }
        }
        while (!_commanded);
        return StepStatus.StaleState;
    }

    private bool IsRobot(Endpoint end) => end.Topic == (end.Publishes ? _topics.State : _topics.Command);

    /// <summary>
    /// Ends the play if told to, or if a real robot shows, however late: it would obey the commands that answer our states.
    /// </summary>
    private void GiveWay()
    {
        _cancellation.ThrowIfCancellationRequested();
        if (_node.Endpoints().FirstOrDefault(IsRobot) is { } other)
        {
            throw new InputException($"Another node uses {other.Topic}, so a real robot may be there. " +
                $"Rehearse in another domain ({Param.Domain}), or on other topics.");
        }
    }

    private void Idle(double seconds)
    {
        _cancellation.WaitHandle.WaitOne(TimeSpan.FromSeconds(seconds));
        GiveWay();
        _periods += (long)(seconds * _robot.ControlRate);
    }

    /// <summary>Publishes a state when its time comes. Time that was lost is not made up.</summary>
    private void Publish(ReadOnlySpan<double> position, ReadOnlySpan<double> velocity)
    {
        GiveWay();
        RealTime.Sleep(_due - RealTime.Now);
        _due = Math.Max(_due, RealTime.Now - _robot.Period / 2) + _robot.Period;
        long stamp = RealTime.Nanoseconds(++_periods * _robot.Period);
        if (_robot.IsBase)
        {
            _pose = _plant is DifferentialPlant drive
                ? drive.Pose : new(position[0], position[1], _robot.Axes == 3 ? position[2] : 0);
            MessageWriter.Odometry(_writer, stamp, _pose, _steering.ToTwist(_pose, velocity));
        }
        else
        {
            MessageWriter.JointState(_writer, stamp, _joints.AsSpan(), position, velocity);
        }

        _states.Send(_writer.Bytes);
    }

    private bool Receive(double until, Span<double> command)
    {
        Received message;
        while (!_commands!.Take(out message))
        {
            _cancellation.ThrowIfCancellationRequested();
            if (RealTime.Now >= until
                || (_commanded && !_node.Endpoints().Any(end => end.Publishes && end.Topic == _topics.Command)))
            {
                return false;
            }

            _commands.Wait(Math.Min(until - RealTime.Now, 0.1));
        }

        MessageValue value = _decoder.Decode(message.Bytes);
        if (_robot.IsBase)
        {
            _steering.ToState(_pose, Planar.Twist(value), _spare, command);
        }
        else if (value["data"]!.Count != command.Length || !value["data"]!.Numbers.TryCopyTo(command))
        {
            throw new InputException($"A command on {_topics.Command} has {Text.Count(value["data"]!.Count, "value")} for " +
                $"{Text.Count(command.Length, "joint")}.");
        }

        return true;
    }
}
