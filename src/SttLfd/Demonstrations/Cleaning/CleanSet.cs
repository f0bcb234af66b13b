using SttLfd.Numerics;

namespace SttLfd.Demonstrations;

/// <summary>
/// Demonstrations that are ready to be aligned: in one space, with rising stamps, no missing or false value, continuous angles,
/// and any orientation as a rotation vector. One that needed no repair is not copied.
/// </summary>
/// <param name="Demonstrations">In the order given.</param>
/// <param name="Statistics">Their noise and ranges.</param>
/// <param name="MeanRotation">What the rotation axes are measured from, if there are any.</param>
internal sealed record CleanSet(Demonstration[] Demonstrations, ColumnStatistics Statistics, Rotation? MeanRotation)
{
    public Space Space => Demonstrations[0].Space;

    /// <summary>The minimum half-width that each axis's sensor can resolve; 0 where its step is too fine to matter.</summary>
    public double[] LeastWidths { get; private init; } = [];

    /// <summary>Repairs some recordings, each of two samples or more.</summary>
    public static CleanSet Of(
        IReadOnlyList<Demonstration> recordings, QuaternionOrder order, List<string> warnings, ParallelLoop parallel)
    {
        if (recordings.Count == 0)
        {
            throw new InputException("There are no demonstrations to learn from. Give one or more.");
        }

        if (CommonSpace.OrderWarning(recordings) is var (name, text))
        {
            warnings.Add($"{name}: {text}");
        }

        var all = new Demonstration[recordings.Count];
        for (int index = 0; index < all.Length; index++)
        {
            all[index] = CommonSpace.InSpaceOf(recordings[0], recordings[index]);
        }

        CommonSpace.RequireSameFrames(all);
        var repairs = new RepairRunner(all, warnings, parallel);
        repairs.Apply(Gaps.Trim, SlowChannels.Hold, Dropouts.Remove);

        // A flip of sign or a wrap must not be mistaken for a second publisher or a spike, so rotations are repaired first.
        Rotation? mean = all[0].Space.CountOf(AxisKind.Rotation) == 3 ? Rotation.Identity : Poses.Orient(all, order, warnings);
        Wraps.Declare(all, warnings);
        if (all[0].Space.CountOf(AxisKind.Angle) > 0)
        {
            double[] starts = Angles.Starts(all);
            repairs.Apply((recording, _) => Angles.Unwrap(recording, starts));
        }

        repairs.Apply(InterleavedPublishers.KeepOne, Stamps.Repair, Gaps.Bridge);
        Demonstration[] unmended = [.. all];
        repairs.Apply((recording, said) => Spikes.Bridge(recording, unmended, said), Bursts.Spread);
        SensorResolution resolution = Staircases.Smooth(all, warnings, parallel);
        repairs.Apply(Freezes.Remove, (recording, _) => Gaps.Refill(recording));
        ColumnStatistics statistics = ColumnStatistics.Of(all, parallel, resolution.Noise);
        repairs.Tell((recording, said) => Jumps.InTime(recording, statistics, said));
        string?[] jumps = new string?[statistics.Moves.Length];
        parallel.For(jumps.Length, axis => jumps[axis] = Jumps.InValues(all, axis, statistics, resolution.Ticks[axis]));
        foreach (string? jump in jumps)
        {
            if (jump is not null)
            {
                warnings.Add(jump);
            }
        }

        return new CleanSet(all, statistics, mean) { LeastWidths = resolution.LeastWidths };
    }

    /// <summary>Minimum half-widths, raised to the sensors' resolution.</summary>
    public ImmutableArray<double> WithSensorSteps(ImmutableArray<double> widths)
    {
        double[] raised = new double[widths.Length];
        for (int axis = 0; axis < raised.Length; axis++)
        {
            raised[axis] = Math.Max(widths[axis], LeastWidths[axis]);
        }

        return [.. raised];
    }
}
