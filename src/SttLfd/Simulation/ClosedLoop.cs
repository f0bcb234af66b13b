using SttLfd.Control;
using SttLfd.Numerics;
using SttLfd.Robots;
using SttLfd.Tubes;

namespace SttLfd.Simulation;

/// <summary>The one loop that runs any policy on any plant, with the robot's noise, delay and limits between them.</summary>
internal static class ClosedLoop
{
    private const int MostSteps = 20_000_000, StepsPerReport = 1 << 14;

    /// <summary>The state in which a scenario starts.</summary>
    public static (double[] Position, double[] Velocity) StartOf(Tube tube, Scenario scenario, int? axes = null)
    {
        TubePoint start = tube.At(0);
        int count = axes ?? tube.Axes;
        return scenario.Start.IsEmpty
            ? (start.Center, start.Velocity)
            : ([.. Require.PerAxis(
                scenario.Start, count, $"The start ({Param.Start})", Require.Finite)], new double[count]);
    }

    /// <summary>A run that keeps every step, and tells of no progress.</summary>
    public static Run Run(
        Tube tube, Robot robot, Scenario scenario, IPolicy policy, IPlant? plant = null,
        CancellationToken cancellation = default) =>
        Run(tube, robot, scenario, policy, plant, cancellation, progress: null);

    /// <param name="tube">What the run is judged by, with its axes in the robot's order.</param>
    /// <param name="robot">Its limits, timing and noise.</param>
    /// <param name="scenario">The conditions.</param>
    /// <param name="policy">A fresh one. It runs to the tube's end on its own clock if it has one, else on the wall's.</param>
    /// <param name="plant">A fresh one, which already carries the scenario's payload; null for the built-in one.</param>
    /// <param name="cancellation">Ends the run with an exception.</param>
    /// <param name="progress">Receives the fraction of a long run that is done, now and then.</param>
    /// <param name="watch">Is shown the run stretch by stretch, which then keeps no steps.</param>
    public static Run Run(
        Tube tube, Robot robot, Scenario scenario, IPolicy policy, IPlant? plant, CancellationToken cancellation,
        Action<double>? progress = null, Action<Run>? watch = null)
    {
        robot = robot.Validated();
        Require.NotNegative(scenario.Hold, $"The time to hold ({Param.Hold})");
        tube.RequireStepsOf(robot);
        double period = robot.Period, end = tube.Duration + scenario.Hold;
        if (end / period > MostSteps)
        {
            throw new InputException(Text.Inv($"A run of {Text.Brief(end)} s at {robot.ControlRate} Hz is more than ") +
                Text.Inv($"{MostSteps:N0} steps. Check the tube's time unit and {Param.ControlRate}."));
        }

        var controller = policy as Controller;
        controller?.RunThrough();
        (double[] position, double[] velocity) =
            StartOf(controller is { Spec.FollowsTool: true } ? controller.Spec.JointTube : tube, scenario, robot.Axes);

        // The built-in plants have no gripper, so a controller need not work out its channels for them.
        double[] channels = plant is null && controller is not null ? [] : new double[tube.ChannelNames.Length];
        plant ??= Plants.For(tube, robot, scenario);
        plant.Reset(position, velocity);
        var actuator = new Actuator(robot, scenario, [.. plant.Position.ToArray().Zip(plant.Velocity.ToArray(), robot.Coasting)]);
        IDisturbance[] disturbances = [.. Disturbances(tube, robot, scenario)];
        ISensors sensors = disturbances.OfType<ISensors>().FirstOrDefault() ?? new NoisySensors(robot, scenario);
        var guided = policy as IGuidedPolicy;
        double[] command = new double[robot.Axes], outside = new double[robot.Axes];
        double[] center = new double[tube.Axes], halfWidth = new double[tube.Axes];
        ObstacleSimulation? encounter = Meet(controller, robot, scenario);
        ContactSimulation? contact = controller is { Spec.WatchesForce: true } ? new(controller.Spec, robot, scenario) : null;
        Vec3 push = default;
        int expected = (int)Math.Min((end + (controller?.Reference.LeadInDuration ?? 0)) / period, MostSteps) + 3;
        var run = new Run(tube, robot, scenario with { Simulator = plant.Simulator }, expected, watch)
        {
            Spec = controller?.Spec,
            OfOtherPolicy = controller is null,
            Encounter = encounter,
            Contact = contact,
            WallEffort = controller?.Spec.Gains.Effort,
        };

        // A clock that waits may wait for ever; such a run ends unfinished.
        double patience = 5 * end + 60 + (encounter is null ? 0 : Math.Min(2 * scenario.Avoidance.Patience, 1200));
        var machine = new RunStateMachine(tube.Duration, period, failureTimeout: 0) { Hold = scenario.Hold };
        for (int step = 0; step < MostSteps; step++)
        {
            cancellation.ThrowIfCancellationRequested();
            if (step % StepsPerReport == StepsPerReport - 1)
            {
                progress?.Invoke(Math.Min((double)step / expected, 1));
            }

            double time = step * period;
            Measurement truth = plant.State;
            sensors.Measure(truth.Position, truth.Velocity, position, velocity);
            var measured = new Measurement(position, velocity)
            {
                Time = time,
                Wrench = contact is null ? truth.Wrench : contact.Measure(plant, controller!.TubeTime, push),
                Obstacles = encounter is null ? [] : encounter.Obstacles,
            };
            if (guided is null)
            {
                tube.Evaluate(time, center, halfWidth);
                tube.EvaluateChannels(time, channels);
            }

            StepStatus status = policy.Step(measured, new RobotCommand(command) { Channels = channels });
            contact?.Fault = controller!.ContactFault;
            Yielding yielding = controller?.Yielding ?? Yielding.None;
            encounter?.Judge(time, truth.Position, status, yielding, controller!.Aside);
            var state = new LoopState
            {
                Time = time,
                Position = truth.Position,
                Velocity = truth.Velocity,
                Center = guided is null ? center : guided.Center,
                HalfWidth = guided is null ? halfWidth : guided.HalfWidth,
            };
            double tubeTime = guided?.TubeTime ?? time;
            Span<double> acting = actuator.Pass(command);
            run.Add(state, tubeTime, acting, status);
            machine.Advance(time, status, tubeTime, controller);
            run.Finished = machine.State is RunState.Holding or RunState.Finished;
            if (machine.IsOver || (time > patience && (tubeTime >= 0 || yielding != Yielding.None)))
            {
                break;
            }

            Array.Clear(outside);
            push = default;
            state = controller is null
                ? state : state with { Center = controller.JointCenter, HalfWidth = controller.JointHalfWidth };
            foreach (IDisturbance disturbance in disturbances)
            {
                disturbance.Act(state, outside, ref push);
            }

            Vec3 atTool = push + (contact?.Push ?? default);
            plant.Advance(new RobotCommand(acting) { Channels = channels, Disturbance = outside, Push = atTool });
            encounter?.Advance(period, plant.State.Obstacles);
        }

        run.End();
        return run;
    }

    /// <summary>Readies the controller for the scenario's obstacles; null if it has none.</summary>
    private static ObstacleSimulation? Meet(Controller? controller, Robot robot, Scenario scenario)
    {
        if (scenario.Obstacles.IsEmpty)
        {
            return null;
        }

        (controller ?? throw new InputException("Only the tube's own controller avoids moving obstacles."))
            .Avoid(scenario.Avoidance with { Capacity = scenario.Obstacles.Length });
        return new ObstacleSimulation(controller.Spec, robot, scenario);
    }

    private static IEnumerable<IDisturbance> Disturbances(Tube tube, Robot robot, Scenario scenario)
    {
        if (Require.NotNegative(scenario.Push, $"The push ({Param.Push})") > 0)
        {
            yield return new Pushes(
                scenario.Push, tube.Duration, new Mechanics(robot).ToolAxes, new SeededRandom(scenario.Seed, 1));
        }

        ImmutableArray<double> bound =
            Require.PerAxis(scenario.Disturbance, robot.Axes, $"The disturbance ({Param.Disturbance})", Require.NotNegative);
        if (bound.Any(value => value > 0))
        {
            yield return new WanderingDisturbance(bound, new SeededRandom(scenario.Seed, 2));
        }

        if (scenario.Extra is { } extra)
        {
            yield return extra();
        }
    }
}
