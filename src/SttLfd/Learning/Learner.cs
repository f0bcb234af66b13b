using SttLfd.Alignment;
using SttLfd.Demonstrations;
using SttLfd.Numerics;
using SttLfd.Tubes;

namespace SttLfd.Learning;

/// <summary>
/// Learns a tube from demonstrations: aligns them in time, then fits a heteroscedastic Gaussian process to each axis.
/// </summary>
public static class Learner
{
    private const double UsualLambda = 1.2;

    /// <summary>
    /// Learns a tube. Outliers and fragments are left out, and named in the warnings. Time and memory are linear in the samples.
    /// The first demonstration gives the order of the axes; beyond that, the demonstrations' order does not matter.
    /// </summary>
    /// <param name="demonstrations">One or more recordings of the same motion, with the same axes.</param>
    /// <param name="options">Null for the defaults.</param>
    /// <param name="progress">Receives the fraction of the work that is done, 0 to 1.</param>
    /// <param name="cancellation">Stops the work.</param>
    /// <exception cref="InputException">
    /// The demonstrations or the options cannot be used, or there are several routes and none was chosen.
    /// </exception>
    public static LearnResult Learn(
        IReadOnlyList<Demonstration> demonstrations, LearnOptions? options = null, IProgress<double>? progress = null,
        CancellationToken cancellation = default)
    {
        demonstrations = Require.List(demonstrations);
        options ??= new LearnOptions();
        if (demonstrations.Any(one => one.Facts is not null))
        {
            Demonstration[] applied = [.. demonstrations.Select(one => RecordingFacts.Applied(one, _ => true))];
            RecordingFacts? facts = RecordingFacts.Common(demonstrations);
            bool needsWidth = facts?.Arm is not null && options.MinWidth.IsDefaultOrEmpty && options.Objects.IsDefaultOrEmpty;
            options = needsWidth ? options with { MinWidth = [RecordedArm.LeastWidth] } : options;
            return Learn(applied, options, progress, cancellation).Knowing(facts);
        }

        demonstrations = ForceLearner.Split(demonstrations, options);
        Check(options);
        if (options.Periodic)
        {
            return CycleLearner.Learn(demonstrations, options, progress, cancellation);
        }

        if (!options.Objects.IsDefaultOrEmpty)
        {
            return ObjectLearner.Learn(demonstrations, options, progress, cancellation);
        }

        var parallel = new ParallelLoop(options.Threads, cancellation);
        var screening = new Screening(demonstrations, options, parallel);
        (int[] used, CleanSet clean, AlignedSet set, List<string> warnings) = screening.Chosen;
        CheckCount(options, used.Length, screening.LeftOut.Count);
        Space space = clean.Space;
        ImmutableArray<double> lambda = Require.PerAxis(
            options.Lambda.IsDefaultOrEmpty
                ? [UsualLambda] : options.Lambda, space.Count, $"λ ({Param.Lambda})", Require.Positive);
        ImmutableArray<double> minWidth = Require.PerAxis(
            options.MinWidth.IsDefaultOrEmpty ? ForceLearner.LeastWidths(space, options) : options.MinWidth, space.Count,
            $"The least width ({Param.MinWidth})", Require.NotNegative);
        minWidth = LeastWidths.Of(clean, minWidth, warnings);

        bool folds = options.LeaveOneOut || options.Coverage is not null;
        progress?.Report(folds ? 0 : 0.4);
        TubeFit fit = TubeFit.Of(set, clean.Statistics, options.TimingSlack, parallel, options.IsWideByNature);
        Coverage? heldOut = null;
        string history = $"Learned from {Text.Count(used.Length, "demonstration")}{(options.Align ? "" : ", not aligned")}.";
        if (screening.LeftOut.Count > 0)
        {
            history += $" Left out: {string.Join(", ", screening.LeftOut.Select(index => demonstrations[index].Name))}.";
        }

        if (folds)
        {
            var left = new LeaveOneOut(clean, fit, options.Coverage, options.TimingSlack, progress, parallel);
            if (options.Coverage is { } fraction)
            {
                lambda = Require.PerAxis([left.Lambda(fraction, minWidth)], space.Count, "λ", Require.Positive);
                history += $" λ was chosen to hold {Text.Brief(100 * fraction)} % of new ones entirely.";
            }

            heldOut = left.At(lambda, minWidth);
        }

        Tube tube = Build(clean, fit, lambda, minWidth, history, demonstrations[used[0]].Frames, parallel);
        tube = ForceLearner.Attach(tube, clean.Demonstrations, fit.Set, options);
        progress?.Report(1);
        return new LearnResult(tube, fit, screening, heldOut).WithFindings(demonstrations, screening.WhyLeftOut);
    }

    private static void Check(LearnOptions options)
    {
        Require.NotNegative(options.TimingSlack ?? 0, $"The timing slack ({Param.TimingSlack})");
        Require.NotNegative(options.Threads, "The number of threads");
        if (options.Robot is not null && options.Objects.IsDefaultOrEmpty)
        {
            throw new InputException("Learning takes a robot only to relate recordings of its joints to objects. Name those.");
        }

        if (options.Route is < 1 and not LearnOptions.AllRoutes)
        {
            throw new InputException(
                Text.Inv($"Routes ({Param.Route}) are counted from 1, so there is no route {options.Route}."));
        }

        if (options.Coverage is not { } fraction)
        {
            return;
        }

        if (!options.Lambda.IsDefaultOrEmpty)
        {
            throw new InputException($"{Param.Coverage} chooses λ, so it cannot go with {Param.Lambda}. Give one of them.");
        }

        if (!(fraction is > 0 and < 1))
        {
            throw new InputException(
                $"The coverage ({Param.Coverage}) is a fraction between 0 and 1, such as 0.9, not {Text.Exact(fraction)}.");
        }
    }

    private static void CheckCount(LearnOptions options, int count, int leftOut)
    {
        string without = leftOut > 0 ? Text.Inv($" Strays, fragments and other routes, {leftOut} in all, do not count.") : "";
        if (options.LeaveOneOut && count == 1)
        {
            throw new InputException(
                $"Leaving one out ({Param.LeaveOneOut}) takes two or more demonstrations, but there is 1.{without}");
        }

        if (options.Coverage is { } fraction && LeaveOneOut.Needed(fraction) is long needed && needed > count)
        {
            string most = Text.Exact(Math.Floor(1000.0 * count / (count + 1)) / 1000);
            throw new InputException(
                Text.Inv($"A coverage of {Text.Exact(fraction)} takes at least {needed} demonstrations. ")
                + (count > 1
                    ? Text.Inv($"These {count} can promise at most {most}. Record more, or ask for less.")
                    : $"There is only one. Record more, or set {Param.Lambda}.")
                + without);
        }
    }

    private static Tube Build(
        CleanSet clean, TubeFit fit, ImmutableArray<double> lambda, ImmutableArray<double> minWidth, string history,
        PoseFrames frames, ParallelLoop parallel)
    {
        Demonstration[] demonstrations = clean.Demonstrations;
        double[] leastSigma = new double[lambda.Length];
        for (int axis = 0; axis < leastSigma.Length; axis++)
        {
            leastSigma[axis] = minWidth[axis] / lambda[axis];
        }

        var sketches = new DemonstrationPreview[demonstrations.Length];
        Spline? center = null, sigma = null;
        parallel.For(2 + sketches.Length, job =>
        {
            if (job == 0)
            {
                center = fit.Center();
            }
            else if (job == 1)
            {
                sigma = fit.Sigma(leastSigma);
            }
            else
            {
                sketches[job - 2] = DemonstrationPreviews.Of(demonstrations[job - 2], fit.Set.Values[job - 2], fit.Set.Rows);
            }
        });

        var origin = new TubeOrigin(
            [history], Generated: false, [.. sketches], ImmutableArray.Create(clean.Statistics.Noise, 0, lambda.Length))
        {
            Frames = frames,
        };
        TubeChannels? channels =
            demonstrations[0].ChannelNames.IsEmpty ? null : ChannelFit.Of(fit.Set, demonstrations);
        return new Tube(
            clean.Space, center!, sigma!, lambda, PhaseMap.Even(fit.Set.Duration), origin, channels, clean.MeanRotation);
    }
}
