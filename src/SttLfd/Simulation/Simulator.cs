using SttLfd.Control;

namespace SttLfd.Simulation;

/// <summary>Runs a controller, or a policy of your own, on a simulation of the robot that it was tuned for.</summary>
public static class Simulator
{
    // Of many trials this many keep their steps, as far as those fit into this many bytes. The first always does.
    private const int KeptWhole = 8, KeptBytes = 128 << 20;

    /// <summary>One run. The same scenario always gives the same run.</summary>
    /// <param name="spec">The controller and its robot.</param>
    /// <param name="scenario">The conditions. Default: no load, and the robot's own friction, noise and delay.</param>
    /// <param name="cancellation">Ends the run with an exception.</param>
    public static Run Run(ControllerSpec spec, Scenario? scenario = null, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(spec);
        return Run(spec, scenario ?? new Scenario(), null, cancellation);
    }

    /// <summary>One run on a plant of your own, with the robot's noise, delay and limits around it.</summary>
    /// <param name="plant">It is reset to the start. Any disturbance is added to the efforts that it is given.</param>
    /// <param name="spec">The controller and its robot.</param>
    /// <param name="scenario">The conditions. A payload or a push is refused: model those in the plant.</param>
    /// <param name="cancellation">Ends the run with an exception.</param>
    public static Run RunOn(
        IPlant plant, ControllerSpec spec, Scenario? scenario = null, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(plant);
        ArgumentNullException.ThrowIfNull(spec);
        scenario ??= new Scenario();
        return Run(spec, scenario, new UserPlant(plant, RobotOf(spec, scenario), scenario), cancellation);
    }

    /// <summary>One run of a policy of your own in a controller's place: on its robot, and judged against its tube.</summary>
    /// <param name="policy">A fresh one. It runs on the wall clock, from the tube's start to its end.</param>
    /// <param name="spec">The tube, with its axes in the robot's order, and the robot.</param>
    /// <param name="scenario">The conditions. Only a controller leads in or avoids obstacles.</param>
    /// <param name="plant">A plant of your own; null for the built-in one.</param>
    /// <param name="cancellation">Ends the run with an exception.</param>
    public static Run RunPolicy(
        IPolicy policy, ControllerSpec spec, Scenario? scenario = null, IPlant? plant = null,
        CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(policy);
        ArgumentNullException.ThrowIfNull(spec);
        scenario ??= new Scenario();
        if (scenario.LeadIn || (spec.Tube.Force is not null && plant is null))
        {
            throw new InputException(scenario.LeadIn
                ? "Only the tube's own controller leads in. Start your policy where it should start."
                : "The built-in surface serves only the tube's own controller. Give a plant that has a surface and a wrench.");
        }

        Robots.Robot robot = RobotOf(spec, scenario);
        if (spec.FollowsTool && scenario.Start.IsEmpty)
        {
            scenario = scenario with { Start = [.. spec.JointTube.At(0).Center] };
        }

        IPlant? guarded = plant is null ? null : new UserPlant(plant, robot, scenario);
        return ClosedLoop.Run(spec.Tube, robot, scenario, UserPolicy.JudgedBy(spec.Tube, policy), guarded, cancellation);
    }

    /// <summary>One run on another plant, which already carries the scenario's payload; null for the built-in one.</summary>
    internal static Run Run(
        ControllerSpec spec, Scenario scenario, IPlant? plant, CancellationToken cancellation, Action<double>? progress = null,
        Action<Run>? watch = null)
    {
        Robots.Robot robot = RobotOf(spec, scenario);
        var controller = new Controller(spec);
        if (scenario.LeadIn)
        {
            (double[] position, double[] velocity) = ClosedLoop.StartOf(spec.JointTube, scenario);
            controller.Begin(position, velocity);
        }

        Terms terms = spec.Terms;
        if (scenario is { Payload: > 0, PayloadJoint: null, Load: null }
            && !(terms.PayloadCenter.IsEmpty && terms.PayloadChanges.IsEmpty))
        {
            var load = new Robots.Load(scenario.Payload, Numerics.Vec3.From(terms.PayloadCenter.AsSpan()));
            scenario = plant is null
                ? scenario with
                {
                    Load = load.Handled(terms.PayloadChanges.Select(time => time + controller.Reference.LeadInDuration))
                }
                : throw new InputException(
                    $"Only the built-in simulator carries the load as this controller's {Param.PayloadCenter} and " +
                    $"{Param.PayloadChanges} say. Leave out {Param.Plant}, or simulate with no {Param.Payload}.");
        }

        return ClosedLoop.Run(spec.Tube, robot, scenario, controller, plant, cancellation, progress, watch);
    }

    /// <summary>Runs in parallel that differ by their seed, counted up from the scenario's.</summary>
    internal static Run[] Trials(
        ControllerSpec spec, Scenario scenario, int trials, Func<Scenario, IPlant?>? plants = null,
        IProgress<double>? progress = null, CancellationToken cancellation = default)
    {
        var runs = new Run[Require.Trials(trials)];
        var fractions = new SharedProgress(trials, progress is null ? null : progress.Report);
        new Numerics.ParallelLoop(0, cancellation).For(trials, trial =>
        {
            Run Make()
            {
                Scenario seeded = scenario with { Seed = unchecked(scenario.Seed + trial) };
                IPlant? plant = plants?.Invoke(seeded);
                using (plant as IDisposable)
                {
                    return Run(spec, seeded, plant, cancellation, fraction => fractions.Report(trial, fraction));
                }
            }

            // A run's steps take megabytes, and of many trials only the first and the worst are looked at closely.
            runs[trial] = Make();
            runs[trial].Summarise(trial < KeptWhole && trial * runs[trial].Bytes < KeptBytes ? null : Make);
            fractions.Report(trial, 1);
        });
        return runs;
    }

    /// <summary>The robot that is really there.</summary>
    private static Robots.Robot RobotOf(ControllerSpec spec, Scenario scenario)
    {
        Robots.Robot robot = scenario.Robot ?? spec.Robot;
        robot = Tubes.ToolBinding.Like(spec.Robot, robot);
        if (robot.Command != spec.Robot.Command || robot.Task != spec.Robot.Task
            || !Tubes.TubeAxes.TunedOrderOf(spec.JointTube.Space, robot with { Task = default })
                .SequenceEqual(Enumerable.Range(0, spec.Robot.Axes)))
        {
            throw new InputException(
                "The controller was tuned for another kind of command, task or order of joints. Tune again for this one.");
        }

        return robot;
    }
}
