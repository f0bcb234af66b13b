using System.Diagnostics;
using SttLfd.Baselines;
using SttLfd.Baselines.Dmp;
using SttLfd.Baselines.Kmp;
using SttLfd.Baselines.Node;
using SttLfd.Baselines.S2nnds;
using SttLfd.Control;
using SttLfd.Demonstrations;
using SttLfd.Feasibility;
using SttLfd.Numerics;
using SttLfd.Robots;
using SttLfd.Simulation;
using SttLfd.Storage;
using SttLfd.Tubes;

namespace SttLfd.Experiments;

/// <summary>A comparison method, and how to train it.</summary>
internal sealed record BaselineRecipe(string Name, Func<TrainingSet, Robot, Baseline> Train);

/// <summary>Makes the rows of a comparison: our laws, the joint PD, and each baseline as its authors set it and tuned.</summary>
internal static class ComparedMethods
{
    public const string Ours = "STT-LfD", Kmp = "KMP+LQR", Dmp = "DMP+MPC", Node = "NODE-CLF-CBF", S2nnds = "S2NNDS";

    public static BaselineRecipe[] Recipes(TrainingSchedule schedule, ExperimentSetup setup) =>
    [
        new(Kmp, (training, robot) => new KmpLqr(training, robot)),
        new(Dmp, (training, robot) => new DmpMpc(training, robot)),
        new(Node, (training, robot) => new NodeClfCbf(training, robot, schedule, setup.Seed, setup.Cancellation)),
        new(S2nnds, (training, robot) => new SafeStableSystem(training, robot, schedule, setup.Seed, setup.Cancellation)),
    ];

    public static string NameOf(ControlLaw law) => $"{Ours} {StoredNames.Of(law)}";

    public static ComparedMethod Law(ControllerSpec spec, double learningSeconds) =>
        new(NameOf(spec.Gains.Law), () => new Controller(spec)) { TrainingSeconds = learningSeconds };

    /// <summary>Trains a user's method on the demonstrations, in the axes of the tube as it was tuned.</summary>
    public static ComparedMethod Own(IMethod method, TimedLearning learned, ControllerSpec spec)
    {
        int[] order = TubeAxes.OrderOf(learned.Tube.Space, spec.Robot);
        double[] start = learned.Tube.At(0).Center, tunedStart = spec.Tube.At(0).Center;

        // Tuning may have moved a joint by whole turns, into its range.
        double[] Column(Demonstration one, int axis) =>
            [.. one.Values(order[axis]).ToArray().Select(value => value + (tunedStart[axis] - start[order[axis]]))];
        Demonstration[] aligned = [.. learned.Result.AlignedDemonstrations()
            .Select(one => one.WithColumns(spec.Tube.Space, [.. order.Select((_, axis) => Column(one, axis))]))];
        long began = Stopwatch.GetTimestamp();
        method.Train(aligned, spec.Robot, spec.Tube);

        // A command that is not finite fails the method's row and not the comparison, so only a controller is wrapped.
        IPolicy NewPolicy() => method.NewPolicy() switch
        {
            null => throw new InputException($"The method '{method.Name}' gave null for a new policy."),
            Controller controller => UserPolicy.JudgedBy(spec.Tube, controller),
            IPolicy policy => policy,
        };
        return new ComparedMethod(method.Name, NewPolicy)
        {
            IsOwn = true,
            Clocked = method.Clocked,
            TrainingSeconds = Stopwatch.GetElapsedTime(began).TotalSeconds,
        };
    }

    /// <summary>The PD whose gains are the slopes of the feed-forward law at the tube's centre, averaged over the tube.</summary>
    public static ComparedMethod Pd(Tube tube, Robot robot, TuneOptions options)
    {
        Gains gains = Tuner.Tune(tube, robot with { Command = CommandKind.Effort, LookAhead = 0 },
            options with { Law = ControlLaw.Feedforward }).Spec.Gains;
        TubePoint[] points = [.. UniformSeries.Even(0, tube.Duration, 200).Select(tube.At)];
        double[] damping = [.. gains.Effort.Select((_, axis) => Stiffness.Damping(gains, axis))];
        double[] stiffness = [.. damping.Select((value, axis) =>
            value * points.Average(point => Stiffness.Bandwidth(gains, axis, point.HalfWidth[axis])))];
        return new ComparedMethod("PD", () => ServoAdapter.Around(new JointPd(tube, stiffness, damping), robot))
        {
            Settings = $"stiffness {string.Join(", ", stiffness.Select(Text.Brief))}; " +
                $"damping {string.Join(", ", damping.Select(Text.Brief))}",
        };
    }

    /// <summary>
    /// Trains once, and tunes for the least path error with no load. A failure to train gives rows that say so.
    /// </summary>
    public static ComparedMethod[] Baseline(BaselineRecipe recipe, TrainingSet training, Tube tube, Robot robot,
        Scenario scenario, ExperimentSetup setup)
    {
        string authors = $"{recipe.Name} authors";
        string tuned = $"{recipe.Name} tuned";
        long began = Stopwatch.GetTimestamp();
        Baseline method;
        try
        {
            method = recipe.Train(training, robot);
        }
        catch (ArithmeticException error)
        {
            return [.. new[] { authors, tuned }.Select(name =>
                new ComparedMethod(name, null) { Learned = false, Note = $"Failed to train. {error.Message}" })];
        }

        double seconds = Stopwatch.GetElapsedTime(began).TotalSeconds;
        ComparedMethod Row(string name, Baseline baseline, double[] settings) => new(name, () => baseline.Policy(settings))
        {
            Unprepared = baseline.Precomputes ? () => baseline.Policy(settings, precompute: false) : null,
            Clocked = baseline.Clocked,
            Learned = baseline.Learned(settings),
            TrainingSeconds = seconds,
            Settings = string.Join(", ", baseline.Hyperparameters.Zip(settings, (parameter, value) => parameter.Describe(value))),
            Note = baseline.Note(settings),
        };

        ComparedMethod first = Row(authors, method, [.. method.Hyperparameters.Select(parameter => parameter.Authors)]);
        double[] best = HyperparameterSearch.Tune(method.Hyperparameters, settings =>
        {
            try
            {
                IPolicy policy = method.Policy(settings);
                return Score.Of(
                    setup.Run(tube, robot, ComparedMethod.WithTimeFor(method.Clocked, scenario, tube.Duration), policy, -1))
                    .PathError;
            }
            catch (ArithmeticException)
            {
                return double.NaN;
            }
        });
        seconds = Stopwatch.GetElapsedTime(began).TotalSeconds;
        ComparedMethod[] rows = [first, Row(tuned, method, best)];
        return method is DmpMpc ? [.. rows, Row($"{tuned}, observer", new DmpMpc(training, robot, observed: true), best)] : rows;
    }
}
