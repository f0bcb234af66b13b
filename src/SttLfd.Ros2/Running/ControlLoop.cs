using SttLfd.Control;
using SttLfd.Ros2.Dds;
using SttLfd.Ros2.Messages;

namespace SttLfd.Ros2.Running;

/// <summary>
/// Answers a robot's states with commands, on the robot's clock, and watches for silence on our own.
/// However it ends, the last thing sent is the resting command, because a forward controller keeps it for ever.
/// </summary>
internal sealed class ControlLoop
{
    // Periods of silence after which the resting command goes out. It lies between two states, so jitter does not decide.
    public const double Silence = 3.5;

    // Periods of silence that end the run by default. At 5 % loss three states in a row go missing often, and ten never.
    private const double DefaultTimeout = 10;

    private const double ChannelPeriod = 0.02, StatusPeriod = 0.1;
    private const int LastRepeats = 5;

    // A robot that acknowledges nothing must be this slow, beyond its noise, after this time and five of its lags.
    private const double RestingSpeed = 0.01, RestingTime = 1;

    private readonly Controller _controller;
    private readonly Supervisor _supervisor;
    private readonly StateFeed _feed;
    private readonly RunPublishers _outputs;
    private readonly RunResult _result;
    private readonly IProgress<double>? _progress;
    private readonly double _period, _timeout;
    private readonly double[] _command;
    private double _time, _channelsDue, _statusDue;
    private bool _wasRested, _wasLost;

    public ControlLoop(
        Controller controller, StateFeed feed, RunPublishers outputs, RunSettings settings, RunResult result,
        IProgress<double>? progress)
    {
        _controller = controller;
        _feed = feed;
        _outputs = outputs;
        _result = result;
        _progress = progress;
        _period = controller.Spec.Robot.Period;
        _timeout = settings.Timeout ?? DefaultTimeout * _period;
        _supervisor = result.Supervisor = new Supervisor(controller, _timeout, settings.StopBeyond) { Hold = settings.Hold };

        // Until the first step, a robot that takes positions rests where it is.
        _command = [.. feed.Position];
        WarmUp();
    }

    /// <summary>The objects whose poses are followed.</summary>
    public ObjectFeed[] Objects { get; init; } = [];

    /// <summary>The force sensor, if there is one.</summary>
    public WrenchFeed? Wrench { get; init; }

    /// <summary>The gripper's width, if it is measured.</summary>
    public GripperFeed? Gripper { get; init; }

    /// <param name="time">The run's time at the state that the feed holds now [s].</param>
    /// <param name="pendant">The speed override and the signals.</param>
    /// <param name="stop">Brakes, and then ends.</param>
    /// <param name="abort">Ends at once.</param>
    public void Run(double time, Pendant pendant, CancellationToken stop, CancellationToken abort)
    {
        long origin = _feed.Stamp - RealTime.Nanoseconds(time);
        double due = _time = time, slack = Math.Min(_period, 1 / _result.Link!.Rate) / 2;
        _feed.MostLateness = Silence * _period;
        _feed.Position.CopyTo(_command, 0);
        var response = new ResponseWatch(_controller.Spec, _feed.Position, _result.Link.Jitter);
        try
        {
            do
            {
                if (stop.IsCancellationRequested || abort.IsCancellationRequested)
                {
                    _supervisor.RequestStop();
                    if (_wasRested)
                    {
                        // The tube has run on without the robot, which would have to catch up to stop along it.
                        _controller.Stop(alongTube: false);
                    }
                }

                // States that come faster than the controller's rate are thinned to it.
                time = (_feed.Stamp - origin) * 1e-9;
                if (time >= due - slack)
                {
                    due = Math.Max(due, time - slack) + _period;
                    pendant.Apply(_controller);
                    Step(time, pendant.IsBadSpeed);
                    Watch(response);
                }
            }
            while (!IsOver(abort.IsCancellationRequested) && AwaitState());
        }
        finally
        {
            Finish();
        }
    }

    private bool IsOver(bool aborted) => _supervisor.IsOver || (aborted && _supervisor.Reason != StopReason.None);

    /// <summary>
    /// Runs the code of a step and of a stop on a spare controller, so that none is compiled while the robot moves.
    /// </summary>
    private void WarmUp()
    {
        var spare = new Supervisor(new Controller(_controller.Spec)) { Hold = 0 };
        double[] command = [.. _command];
        spare.Controller.Begin(_feed.Position, _feed.Velocity);
        spare.Controller.WarmUp(_feed.Position, _feed.Velocity, command);
        foreach (double age in (double[])[0, double.PositiveInfinity, 0])
        {
            spare.Controller.SetWrench([0, 0, 0]);
            spare.Step(0, age, _feed.Position, _feed.Velocity, command);
        }

        _outputs.WarmUp(command);
        Report(DiagnosticLevel.Ok, "waiting");
    }

    private void Step(double time, bool badSpeed)
    {
        Wrench?.Pass(_controller);

        // The state is new, but the robot has been without a command since the last step: a leap of its clock counts as a
        // silence.
        StepStatus status = _supervisor.Step(time, time - _time, _feed.Position, _feed.Velocity, _command);
        _outputs.Command(_feed.Stamp, _command);
        _time = time;
        _result.Steps++;
        _result.MaxTubeError = _supervisor.MaxTubeError;
        RunState state = _supervisor.State;
        bool underWay = state < RunState.Holding;
        for (int index = 0; index < Objects.Length && underWay; index++)
        {
            if (Objects[index].Correct(_controller) is { } lost)
            {
                StopFor(new RunFault("object-moved", lost));
            }
        }

        if (underWay && Gripper?.Pass(_controller) is { } ungripped)
        {
            StopFor(new RunFault(_controller.GraspMissed ? "grasp-missed" : "no-gripper", ungripped));
        }

        if (_supervisor.Reason == StopReason.None && time >= _channelsDue)
        {
            _channelsDue = time + ChannelPeriod - _period / 2;
            _outputs.Channels(_controller.TubeTime);
        }

        if (time >= _statusDue)
        {
            _statusDue = time + StatusPeriod;
            (DiagnosticLevel level, string word) = state switch
            {
                RunState.Stopping or RunState.Stopped => (DiagnosticLevel.Error, "stopping"),
                _ when status == StepStatus.OutsideTube => (DiagnosticLevel.Warn, "outside"),
                _ when badSpeed => (DiagnosticLevel.Warn, "bad-speed"),
                RunState.Holding or RunState.Finished => (DiagnosticLevel.Ok, "holding"),
                RunState.AwaitingSignal => (DiagnosticLevel.Ok, "awaiting-signal"),
                RunState.Paused => (DiagnosticLevel.Ok, "paused"),
                RunState.LeadIn => (DiagnosticLevel.Ok, "lead-in"),
                _ => (DiagnosticLevel.Ok, "running"),
            };
            Report(level, word);
            if (underWay)
            {
                _progress?.Report(_controller.Progress);
            }
        }
    }

    private void StopFor(RunFault fault)
    {
        _result.Fault ??= fault;
        _supervisor.RequestStop();
    }

    private void Watch(ResponseWatch response)
    {
        bool isLost = _supervisor.Reason == StopReason.TooFarOutside && !_wasLost;
        _wasLost |= isLost;
        if ((_supervisor.Reason == StopReason.None || isLost)
            && response.Fault(_time, _feed.Position, _controller.TubeError, isLost) is { } clause)
        {
            StopFor(new RunFault(RunFault.NoResponse, clause));
            _controller.Stop(alongTube: false);
        }
    }

    /// <summary>Waits for the next state, and sends the resting command once it is overdue. False if it never comes.</summary>
    private bool AwaitState()
    {
        double last = _feed.Arrival;
        _wasRested = !_feed.Next(last + Silence * _period);
        if (!_wasRested)
        {
            return true;
        }

        _result.Dropouts++;
        do
        {
            Rest();
            double age = RealTime.Now - last;
            if (age > _timeout)
            {
                _result.Fault ??= _feed.Fault is { } clause ? new RunFault("stale-state", clause) : null;
                _supervisor.Step(_time + age, age, _feed.Position, _feed.Velocity, _command);
                return false;
            }
        }
        while (!_feed.Next(RealTime.Now + _period));
        return true;
    }

    private void Rest()
    {
        _controller.Rest(_command);
        _outputs.Command(Stamp(), _command);
    }

    /// <summary>The time now on the robot's clock: a base drops a stamped command that looks old.</summary>
    private long Stamp() => _feed.Stamp + RealTime.Nanoseconds(RealTime.Now - _feed.Arrival);

    private void Finish()
    {
        // A robot with an acceleration limit takes its time to come to rest.
        while (_controller.IsSlowing)
        {
            double next = RealTime.Now + _period;
            Rest();
            RealTime.Sleep(next - RealTime.Now);
        }

        // It is repeated for a best-effort subscriber, which asks for nothing that it has lost.
        for (int repeat = 0; repeat < LastRepeats; repeat++)
        {
            Rest();
            RealTime.Sleep(Math.Min(_period, 0.02));
        }

        bool isReliable = _outputs.IsReliable;
        bool rests = isReliable || AwaitRest();
        bool finished = _supervisor.State == RunState.Finished;
        _result.Ending = finished ? RunOutcome.Finished : RunOutcome.Stopped;
        Report(finished ? DiagnosticLevel.Ok : DiagnosticLevel.Error, finished ? "finished" : "stopped");
        bool arrived = _outputs.Flush();
        _result.LastCommandAcknowledged = arrived && !isReliable ? null : arrived;
        _result.MayBeMoving = !arrived || !rests;
    }

    /// <summary>
    /// Repeats the resting command until the states show it. An arm that takes efforts is free to drift then, so of that only a
    /// sign of life is asked.
    /// </summary>
    private bool AwaitRest()
    {
        Robots.Robot robot = _controller.Spec.Robot;
        double slow = robot.Command == Robots.CommandKind.Effort ? double.PositiveInfinity
            : RestingSpeed + Robots.Robot.NoiseBound * robot.VelocityNoise;
        for (double end = RealTime.Now + RestingTime + 5 * robot.ServoLag; RealTime.Now < end; Rest())
        {
            if (_feed.Next(RealTime.Now + _period) && Array.TrueForAll(_feed.Velocity, speed => Math.Abs(speed) < slow))
            {
                // States that do not answer commands show nothing.
                return _result.Fault?.Word != RunFault.NoResponse;
            }
        }

        return false;
    }

    private void Report(DiagnosticLevel level, string state) => _outputs.Status(
        Stamp(), level, state,
        ("tube_time", _controller.TubeTime), ("tube_error", _controller.TubeError), ("max_tube_error", _result.MaxTubeError),
        ("dropouts", _result.Dropouts), ("stop_reason", (int)_supervisor.Reason), ("speed", _controller.Speed));
}
