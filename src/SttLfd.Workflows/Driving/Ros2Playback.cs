using System.CommandLine;
using SttLfd.Control;
using SttLfd.Robots;
using SttLfd.Ros2.Dds;
using SttLfd.Ros2.Playing;
using SttLfd.Ros2.Running;
using SttLfd.Simulation;

namespace SttLfd.Workflows;

/// <summary>
/// <c>simulate --ros2</c>: the simulated robot on the network, for <c>stt run</c> and <c>stt record</c> to be tried on.
/// </summary>
internal sealed class Ros2Playback
{
    private readonly Option<bool> _requested =
        Common.Flag("--ros2", $"Publish the simulated robot on ROS 2, for {Verb.Run} to drive.");
    private readonly Option<int?> _demonstrate =
        Common.Count("--demonstrate", $"With {Param.Ros2}: move as if guided, this many times, for {Verb.Record}.");
    private readonly Option<bool> _stamped =
        Common.Flag("--stamped", $"With {Param.Ros2}: a base takes TwistStamped, and not Twist.");
    private readonly Ros2Options _ros = new();

    private Option[] Dependents => [_demonstrate, _stamped, _ros.State, _ros.Commands, _ros.Domain];

    public void AddTo(Command command) => Array.ForEach([_requested, .. Dependents], command.Add);

    public bool Requested(Call call)
    {
        bool requested = call.Get(_requested);
        call.Refuse(requested ? [] : Dependents, $"goes with {Param.Ros2}.");
        return requested;
    }

    /// <summary>Refuses those of the command's options that playback would ignore.</summary>
    /// <param name="call">The command line.</param>
    /// <param name="robot">The robot to play.</param>
    /// <param name="ofController">Those that need the controller to be here.</param>
    /// <param name="ofObeying">Those that need a robot that obeys commands.</param>
    public void RefuseUnused(Call call, Robot robot, IEnumerable<Option> ofController, IEnumerable<Option> ofObeying)
    {
        call.Refuse(
            ofController, $"does not go with {Param.Ros2}, which only plays the robot: {Verb.Run} leads it and judges the run.");
        call.Refuse(
            call.Has(_demonstrate) ? [.. ofObeying, _stamped] : [],
            $"does not go with {Param.Demonstrate}, which moves the robot as a hand would and simulates no run. Leave it out.");
        call.Refuse(robot.IsBase ? [] : [_stamped], "is for a base. An arm takes a Float64MultiArray, which has no stamp.");
    }

    public Result Run(Call call, string file, ControllerSpec spec, Scenario scenario, string? trace)
    {
        spec = spec.With(robot: scenario.Robot);
        ContactSimulation? contact = spec.WatchesForce ? new(spec, spec.Robot, scenario) : null;
        string[] wrench = contact is null || call.Has(_demonstrate)
            ? [] : ["--wrench", RobotPlayer.WrenchTopic, "--wrench-is", "tared"];
        spec = spec.InJoints;
        var topics = RosTopics.For(spec, call.Get(_ros.State), call.Get(_ros.Commands));
        int takes =
            call.Get(_demonstrate) is { } count
                ? (int)Require.Positive(count, $"The number of demonstrations ({Param.Demonstrate})") : 0;
        Network network = _ros.ReadNetwork(call);
        Run? run = RealTime.Urgently(network, (node, _) =>
        {
            var player = new RobotPlayer(node, spec, topics, call.Get(_stamped), call.Cancellation);
            call.Terminal.Note($"Playing '{spec.Robot.Name}' on {topics.State} in domain {network.Domain}. In another terminal:");
            call.Terminal.Next(
                [.. NextCommand(file, spec, topics, takes), .. wrench, "--domain", Text.Inv($"{network.Domain}")]);
            if (takes == 0)
            {
                return player.Obey(scenario, contact);
            }

            player.Demonstrate(takes, scenario.Seed);
            return null;
        });
        if (run is not null && trace is not null)
        {
            call.Files.WriteText(trace, writer => Formats.TraceCsv.Write(writer, run, call.Cancellation));
        }

        call.Terminal.Warn(run?.LimitsPassed().Select(passed => passed.Sentence) ?? []);
        return new Played(run, takes);
    }

    private static string[] NextCommand(string file, ControllerSpec spec, RosTopics topics, int takes)
    {
        string timeout = Text.Brief(Math.Max(0.5, 10 * spec.Robot.Period));
        string[] joints = spec.Robot.IsBase ? [] : ["--joints", string.Join(',', JointOrder.UsualNames(spec))];
        string[] carried = LinkChecks.ToGravity(spec.Robot, isCompensated: false) is null ? [] : ["--gravity-compensated"];
        return takes > 0
            ? ["stt", "record", "-o", "demos", "--topic", topics.State, "--count", Text.Inv($"{takes}")]
            : ["stt", "run", file, "--state-topic", topics.State, "--command-topic", topics.Command, .. joints,
                "--timeout", timeout, .. carried];
    }

    private sealed class Played(Run? run, int takes) : Result
    {
        internal override void Print(Terminal terminal) => terminal.Line(run is null
            ? $"Played {Text.Count(takes, "generated demonstration")}."
            : $"Obeyed {Text.Count(run.Steps - 1, "command")}, and then no more came. " +
                $"The largest was {Text.Brief(run.MaxEffort)}.");
    }
}
