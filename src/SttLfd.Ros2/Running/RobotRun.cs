using SttLfd.Adaptation;
using SttLfd.Control;
using SttLfd.Feasibility;
using SttLfd.Robots;
using SttLfd.Ros2.Dds;
using SttLfd.Ros2.Drivers;
using SttLfd.Ros2.Messages;

namespace SttLfd.Ros2.Running;

/// <summary>Everything before a robot moves: finding it, measuring the link, objecting, and planning the lead-in.</summary>
internal sealed class RobotRun
{
    private readonly RunSettings _settings;
    private readonly JointOrder? _order;
    private RosTopics _topics;
    private ControllerSpec _spec;
    private Preflight? _preflight;

    /// <summary>Checks the settings, with no network yet.</summary>
    public RobotRun(ControllerSpec spec, RunSettings settings)
    {
        _topics = RosTopics.For(spec, settings.StateTopic, settings.CommandTopic);
        _settings = settings with
        {
            StatusTopic = RosNames.Topic(settings.StatusTopic),
            ChannelTopic = RosNames.Topic(settings.ChannelTopic),
            SpeedTopic = RosNames.Topic(settings.SpeedTopic),
            SignalTopic = RosNames.Topic(settings.SignalTopic),
        };
        _spec = spec;
        _order = spec.Robot.IsBase ? null : JointOrder.For(spec, settings.Joints);
        Require.Positive(settings.DiscoveryTime, $"The time to wait for the robot ({Param.DiscoveryTime})");
        Require.NotNegative(settings.Hold, $"The time to hold ({Param.Hold})");
        Require.Positive(settings.StopBeyond, $"The distance at which to stop ({Param.StopBeyond})");
        string[] topics =
        [
            _topics.State, _topics.Command, _settings.StatusTopic, _settings.ChannelTopic, _settings.SpeedTopic,
            _settings.SignalTopic,
        ];
        if (topics.Distinct().Count() < topics.Length)
        {
            throw new InputException(
                "The state, the commands, the status, the channels, the speed and the signal each need a topic of their own.");
        }

        if (settings.Timeout < 4 * spec.Robot.Period)
        {
            throw new InputException(
                $"{Param.Timeout} must be at least 4 control periods, {Text.Brief(4 * spec.Robot.Period)} s.");
        }

        if (settings.Relative && _order is not null)
        {
            throw new InputException(
                $"{Param.Relative} is for a base. To move an arm's start, use {Verb.Adapt.With(Param.Start)}.");
        }

        if (settings.Relative && !settings.Objects.IsEmpty)
        {
            throw new InputException($"{Param.Object} places the motion itself, so leave out {Param.Relative}.");
        }

        if (!settings.Joints.IsEmpty && _order is null)
        {
            throw new InputException($"{Param.Joints} is for an arm, but this controller is for a base.");
        }

        if (spec.NeedsWrench && settings.WrenchTopic is null)
        {
            throw new InputException($"This controller needs a measured wrench. Name its topic with {Param.Wrench}.");
        }

        if ((settings.WrenchTopic is not null && !spec.WatchesForce) || settings is { WrenchTopic: null, WrenchIs: not null })
        {
            throw new InputException(
                $"{Param.Wrench} is for a controller that keeps or limits a force, and {Param.WrenchIs} goes with it.");
        }

        if (settings.Relative && settings.WrenchTopic is not null)
        {
            throw new InputException($"{Param.Relative} would turn the tube away from the wrench's frame.");
        }

        if (settings.StartAt is not null && spec.Tube.Force is not null)
        {
            throw new InputException(
                $"A clock that waits for a surface would not keep step with the other robots. Leave out {Param.StartAt}.");
        }

        if (settings.StartAt is not null && (spec.WaitWhenHeld || !spec.Tube.Origin.Waits.IsEmpty))
        {
            throw new InputException(
                $"A clock that waits would not keep step with the other robots. With {Param.StartAt}, do without it.");
        }

        if (settings.GravityCompensated && spec.Robot is not { Command: CommandKind.Effort, GravityCompensation: true })
        {
            throw new InputException(
                $"{Param.GravityCompensated} is for efforts that were tuned for an arm which carries itself. Leave it out.");
        }

        if (settings.GripperTopic is not null && !new GraspCheck(spec.Tube).HasGrasps)
        {
            throw new InputException($"{Param.GripperTopic} is for a tube with a gripper that grasps, but this has none.");
        }

        if (settings.Objects.Select(one => one.Name).Except(spec.Tube.ObjectNames).FirstOrDefault() is { } unknown)
        {
            throw new InputException(Tubes.TubeObjects.Unknown(spec.Tube.Objects, unknown));
        }
    }

    /// <summary>Receives a line on what is about to happen. It is not called while the robot moves.</summary>
    public Action<string> Note { get; init; } = _ => { };

    public Action<string> Warn { get; init; } = _ => { };

    /// <summary>It is called from the control loop, and so must not block.</summary>
    public IProgress<double>? Progress { get; init; }

    /// <summary>The result so far. It holds the last steps even when <see cref="Run"/> throws.</summary>
    public RunResult Result { get; } = new();

    private bool Refuses => Result.Objections.Count > 0 && !_settings.Force;

    /// <summary>Finds what is wrong with the controller itself, with no robot. One whose objects move is judged later.</summary>
    public void CheckController(CancellationToken cancellation)
    {
        if (_settings.Objects.IsEmpty)
        {
            Result.Verdict = Checker.Check(_spec, new CheckOptions { FindRemedies = false }, cancellation: cancellation);
            Result.Objections.AddRange(PreflightChecks.ToController(_spec, Result.Verdict));
        }

        Object(LinkChecks.ToGravity(_spec.Robot, _settings.GravityCompensated));
    }

    /// <param name="network">Where the robot is.</param>
    /// <param name="stop">Brakes along the tube; before anything is sent, it ends the call with an exception.</param>
    /// <param name="abort">Sends the resting command and returns at once.</param>
    public RunResult Run(Network network, CancellationToken stop, CancellationToken abort)
    {
        return Refuses && !_settings.DryRun ? Result : RealTime.Urgently(network, (node, urgent) =>
        {
            if (!urgent && _spec.Robot.ControlRate > 100)
            {
                Warn("The control loop has no real-time priority, so other programs can delay it. " +
                    "Allow this user an rtprio of 40 or more.");
            }

            Connect(node, stop, abort);
            return Result;
        });
    }

    private void Connect(Node node, CancellationToken stop, CancellationToken abort)
    {
        ObjectFeed[] objects = PlaceObjects(node, stop);

        // A pause that is sent while the link is measured holds the run from its first step.
        var pendant = new Pendant(node, _settings);
        RosType[] states = _order is null ? [RosType.Odometry, RosType.PoseStamped] : [RosType.JointState];
        RosType[] commands = _order is null ? [RosType.TwistStamped, RosType.Twist] : [RosType.Float64MultiArray];
        RosType stateType = Find(node, _topics.State, publishes: true, states, stop);
        RosType commandType = Find(node, _topics.Command, publishes: false, commands, stop);
        if (_settings.StateTopic is null && StateCopies.FrankaSource(node, _topics.State) is { } source)
        {
            _topics = _topics with { State = source };
        }

        IRobotMessages wire = _order is null ? new BaseMessages(_spec, stateType, commandType) : new ArmMessages(_order);
        var feed = new StateFeed(
            node.Subscribe(_topics.State, stateType, reliable: false, depth: 32), wire, _topics.State, _spec.Robot.Axes);
        string missing =
            $"No message on {_topics.State} has positions for all of {string.Join(", ", _order?.Names ?? [])}. "
            + $"Check {Param.Joints}.";
        LinkStatistics link = Result.Link = feed.Listen(_settings.DiscoveryTime, missing, stop);
        Review(node, link);
        var receiver = new CommandReceiver(node, _topics.Command, _spec, _order);
        Object(receiver.Objection(stop));
        if (receiver.Warning is { } unanswered)
        {
            Warn(unanswered);
        }

        Result.Objections.AddRange(
            objects.Select(one => one.Objection(_spec, (wire as BaseMessages)?.PoseFrame)).OfType<string>());
        WrenchFeed? wrench = AwaitWrench(node, stop);
        GripperFeed? gripper = AwaitGripper(node, stop);
        if (wire is BaseMessages { PoseFrame: { } frame } && _spec.Tube.Origin.Frames.Parent is { } taught
            && !_settings.Relative && !Tubes.FrameNames.AreAlike(frame, taught))
        {
            Result.Objections.Add($"The tube is in the frame '{taught}', but the poses on {_topics.State} are in '{frame}'. " +
                $"Give a {Param.StateTopic} in the tube's frame, or start from where the base stands with {Param.Relative}.");
        }

        Note($"{_topics.State} ({stateType.Name}) comes at {Text.Brief(link.Rate)} Hz, " +
            $"with {Text.Brief(1e3 * link.Latency)} ms there and back. " +
            $"Commands go to {_topics.Command} ({commandType.Name}).");

        var controller = new Controller(_spec);
        void NextState() => feed.Await(_settings.DiscoveryTime, missing, stop);
        void Plan()
        {
            NextState();
            if (_settings.Relative)
            {
                ((BaseMessages)wire).Anchor();
                feed.Forget();
                NextState();
            }

            if (_preflight?.TryBegin(controller, feed.Position, feed.Velocity) != true)
            {
                controller.Begin(feed.Position, feed.Velocity);
            }

            Result.LeadIn = controller.LeadInDuration;
            if (_settings.StartAt - RealTime.Nanoseconds(Result.LeadIn) < RealTime.Stamp)
            {
                throw new InputException(
                    $"{Param.StartAt} leaves no time for the lead-in of {Text.Brief(Result.LeadIn)} s. Give a later time.");
            }
        }

        // A check takes seconds. A robot that has moved meanwhile is judged once more.
        Plan();
        for (int round = 0; round < 2 && _preflight?.IsAbout(controller) != true; round++)
        {
            Judge(controller, stop);
            Plan();
        }

        Note($"The lead-in takes {Text.Brief(Result.LeadIn)} s, and the tube {Text.Brief(_spec.Tube.Duration)} s. " +
            Furthest(feed.Position));
        if (Tubes.Cycles.Sentence(_spec.Tube) is { } cycles)
        {
            Note(cycles);
        }

        Result.Ending = Refuses ? RunOutcome.Refused : RunOutcome.Ready;
        if (_settings.DryRun || Refuses)
        {
            return;
        }

        Result.Objections.ForEach(objection => Warn("Forced: " + objection));
        var outputs = new RunPublishers(node, _topics.Command, _settings, wire, _spec.Tube);
        var loop = new ControlLoop(controller, feed, outputs, _settings, Result, Progress)
        {
            Objects = objects,
            Wrench = wrench,
            Gripper = gripper,
        };
        for (double end = RealTime.Now + _settings.DiscoveryTime; !outputs.IsHeard; NextState())
        {
            if (RealTime.Now > end)
            {
                throw new InputException($"The subscriber on {_topics.Command} does not accept our commands. " +
                    "It must ask for volatile durability, and no deadline.");
            }
        }

        // The robot may be moved during a long wait, so the lead-in is planned again shortly before it begins.
        double Early() => _settings.StartAt is { } start ? (start - RealTime.Stamp) * 1e-9 - Result.LeadIn : 0;
        while (Early() > 1)
        {
            NextState();
        }

        // Its controller may have been switched off meanwhile.
        if (!_settings.Force && receiver.Warning is null && Object(receiver.Objection(stop)))
        {
            Result.Ending = RunOutcome.Refused;
            return;
        }

        Plan();
        if (!_preflight!.IsAbout(controller))
        {
            const string Moved = "The robot has moved since the run was checked, so its lead-in is not the one that was judged.";
            Result.Verdict!.LeaveUnproved(Moved);
            Warn(Moved);
        }

        do
        {
            NextState();
        }
        while (Early() > 0);

        if (!_settings.Force && ObjectsToRival(node))
        {
            Result.Ending = RunOutcome.Refused;
            return;
        }

        // The robot stands at the start, so a run that began late would make it leap to catch up.
        double late = -Early();
        if (late > ControlLoop.Silence * _spec.Robot.Period)
        {
            throw new InputException(
                $"{Param.StartAt} was missed by {Text.Brief(late)} s, as no state came in time or this computer " +
                "stalled. No command was sent. Give a later time.");
        }

        loop.Run(late, pendant, stop, abort);
    }

    /// <summary>Judges the run from where the robot stands, in place of any earlier such verdict.</summary>
    private void Judge(Controller controller, CancellationToken stop)
    {
        if (Result.Verdict is { } earlier)
        {
            Result.Objections.RemoveAll(PreflightChecks.ToController(_spec, earlier).Contains);
        }

        // Long work stays off this thread, which has real-time priority.
        _preflight = Task.Run(() => Preflight.Check(controller, stop), stop).GetAwaiter().GetResult();
        Result.Verdict = _preflight.Verdict;
        Result.Objections.InsertRange(0, _preflight.Objections);
    }

    /// <summary>Plans for the objects where their topics have them now.</summary>
    private ObjectFeed[] PlaceObjects(Node node, CancellationToken stop)
    {
        ObjectFeed[] feeds = [.. _settings.Objects.Select(one => new ObjectFeed(
            one.Name, one.Topic, node.Subscribe(RosNames.Topic(one.Topic), RosType.PoseStamped, reliable: false, depth: 1)))];
        foreach (string name in _spec.Tube.ObjectNames.Except(_settings.Objects.Select(one => one.Name)))
        {
            Note($"'{name}' is taken to be where the tube has it. To read its pose from a topic, "
                + $"give {Param.Object.Is($"{name}=TOPIC")}.");
        }

        if (feeds.Length > 0)
        {
            ObjectPose[] places = Array.ConvertAll(feeds, feed => feed.Await(_settings.DiscoveryTime, stop));
            Note(ObjectPlacement.Sentence(places));

            // Long work stays off this thread, which has real-time priority.
            _spec = Task.Run(() => Adapter.Place(_spec, places, stop), stop).GetAwaiter().GetResult();
        }

        return feeds;
    }

    private WrenchFeed? AwaitWrench(Node node, CancellationToken stop)
    {
        if (_settings.WrenchTopic is not { } topic)
        {
            return null;
        }

        var feed = new WrenchFeed(
            topic, node.Subscribe(RosNames.Topic(topic), RosType.WrenchStamped, reliable: false, depth: 1),
            _settings.WrenchIs ?? _spec.Tube.Force?.Convention ?? default);
        Note(feed.Await(_settings.DiscoveryTime, stop));
        return feed;
    }

    private GripperFeed? AwaitGripper(Node node, CancellationToken stop)
    {
        if (_settings.GripperTopic is null)
        {
            return null;
        }

        string topic = RosNames.Topic(_settings.GripperTopic);
        RosType type = Find(node, topic, publishes: true, [RosType.Float64, RosType.JointState], stop, Param.GripperTopic);
        var feed = new GripperFeed(topic, type, node.Subscribe(topic, type, reliable: false, depth: 8));
        Note(feed.Await(_settings.DiscoveryTime, stop));
        return feed;
    }

    /// <summary>Adds an objection, if there is one, and says whether there is.</summary>
    private bool Object(string? objection)
    {
        Result.Objections.AddRange(objection is null ? [] : [objection]);
        return objection is not null;
    }

    /// <summary>A sentence in which a wrong frame, unit or joint shows before anything moves.</summary>
    private string Furthest(double[] position)
    {
        double[] start = _spec.JointTube.At(0).Center;
        int axis = Enumerable.Range(0, start.Length).MaxBy(index => Math.Abs(start[index] - position[index]));
        return $"Furthest from its start is '{_spec.JointTube.Space[axis].Name}', at {Text.Brief(position[axis])} " +
            $"for {Text.Brief(start[axis])}.";
    }

    private RosType Find(
        Node node, string topic, bool publishes, RosType[] types, CancellationToken cancellation, string? option = null)
    {
        string[] found = [.. node
            .Await(end => end.Topic == topic && end.Publishes == publishes, _settings.DiscoveryTime, cancellation)
            .Select(end => end.Type).Distinct()];
        RosType[] fitting = [.. types.Where(type => found.Contains(type.Name))];
        option ??= publishes ? Param.StateTopic : Param.CommandTopic;
        return fitting.Length == 1 ? fitting[0] : throw new InputException(
            found.Length == 0 ? $"Nothing {(publishes ? "publishes" : "subscribes to")} {topic}. " +
                $"Name the right topic with {option}. {node.Describe(publishes)}"
            : $"{topic} carries {string.Join(" and ", found.Order())}, " +
                $"but this controller needs just one of {string.Join(", ", types.Select(type => type.Name))}. " +
                $"Name another topic with {option}.");
    }

    private void Review(Node node, LinkStatistics link)
    {
        string? copy = StateCopies.Describe(node, _topics.State, Param.StateTopic);
        Result.Objections.AddRange(LinkChecks.Objections(_spec.Robot, link, copy));
        ObjectsToRival(node);
        if (link.Latency < 0)
        {
            Warn("The robot's clock is ahead of this computer's, so the latency is not known. Bring the two clocks in step.");
        }
    }

    private bool ObjectsToRival(Node node)
    {
        bool found = node.Endpoints().Any(end => end.Topic == _topics.Command && end.Publishes);
        if (found)
        {
            Result.Objections.Add(
                $"Another node publishes on {_topics.Command}, and its commands would mix with ours. Stop it, " +
                "or give each an input of a multiplexer.");
        }

        return found;
    }
}
