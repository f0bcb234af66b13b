using SttLfd.Demonstrations;

namespace SttLfd.Tubes;

/// <summary>Whether a recorded run stayed in a tube, and if not, on which axes, when and by how much.</summary>
public sealed class MonitorReport
{
    private readonly Tube _tube;
    private readonly Demonstration _run;
    private readonly Excursion?[] _excursions;
    private readonly double[] _center, _halfWidth;

    private MonitorReport(Tube tube, Demonstration run)
    {
        _tube = tube;
        _run = run;
        _excursions = new Excursion?[tube.Axes];
        _center = new double[tube.Axes];
        _halfWidth = new double[tube.Axes];
    }

    /// <summary>Whether the run was inside throughout, and its channels did what the tube's do.</summary>
    public bool Inside => MaxError <= 1 && ChannelFaults.IsEmpty;

    /// <summary>The largest distance from the centre, in half-widths: 1 is the wall.</summary>
    public double MaxError { get; private set; }

    /// <summary>The fraction of the run's samples that were inside on every axis, 0 to 1.</summary>
    public double ShareInside { get; private set; }

    /// <summary>One for each axis on which the run left the tube, the earliest first.</summary>
    public ImmutableArray<Excursion> Excursions { get; private set; }

    /// <summary>
    /// One for each channel, such as a gripper's or a force, that did not do what was taught.
    /// Its error counts in the channel's tolerance.
    /// </summary>
    public ImmutableArray<Excursion> ChannelFaults { get; private set; } = [];

    /// <summary>The tube's channels that the recording does not hold, and that were therefore not judged.</summary>
    public ImmutableArray<string> UnjudgedChannels { get; private set; } = [];

    /// <summary>
    /// Where a run kept to the tube but left out a part of it, as by ending early: the tube's time at which that part begins [s].
    /// </summary>
    public double? SkippedFrom { get; private set; }

    /// <summary>Warnings, such as the repairs that the recording needed.</summary>
    public ImmutableArray<string> Warnings { get; private set; }

    /// <summary>Judges every sample of a run.</summary>
    /// <param name="tube">The tube.</param>
    /// <param name="run">The recording. Its axes are matched to the tube's by name, else by order.</param>
    /// <param name="align">
    /// If false, the run's first sample is the tube's time 0, and a run that ends early is taken to stay where it ended.
    /// If true, the run may take any pace, but must pass through the whole tube in order.
    /// </param>
    /// <param name="quaternion">How the recording stores an orientation, where its names do not say.</param>
    /// <param name="cancellation">Stops the work.</param>
    /// <exception cref="InputException">The run has other axes, or too long a gap to be judged.</exception>
    public static MonitorReport Of(
        Tube tube, Demonstration run, bool align = false, QuaternionOrder quaternion = QuaternionOrder.FromNames,
        CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(tube);
        ArgumentNullException.ThrowIfNull(run);
        var warnings = new List<string>();
        run = RecordingFacts.Applied(run, tube.ChannelNames.Contains);
        run = RunAxes.Of(tube, run, quaternion, warnings);
        var report = new MonitorReport(tube, run);
        PaceMatch? match = align ? new PaceMatch(tube, run, cancellation) : null;
        double[] times = match?.TubeTimes() ?? [.. run.Times.ToArray().Select(time => time - run.Times[0])];
        int inside = 0;
        for (int sample = 0; sample < run.Samples; sample++)
        {
            cancellation.ThrowIfCancellationRequested();
            inside += report.Judge(sample, times[sample]) ? 1 : 0;
        }

        report.ShareInside = (double)inside / run.Samples;
        foreach ((double place, double time) in report.Inside ? match?.Missed() ?? UnsampledSpans.Of(tube, run) : [])
        {
            if (!report.Judge(place, time))
            {
                report.SkippedFrom ??= time;
            }
        }

        double duration = run.Times[^1] - run.Times[0];
        if (!align && (duration < 0.95 * tube.Duration || report.SkippedFrom > duration))
        {
            warnings.Add($"{run.Name} ends after {Text.Brief(duration)} s of the tube's {Text.Brief(tube.Duration)} s, "
                + "and was taken to stay where it ended.");
        }

        report.JudgeChannels(times);
        report.JudgeForce(times, align);
        report.Excursions = [.. report._excursions.OfType<Excursion>().OrderBy(excursion => excursion.FirstTime)];
        report.Warnings = [.. warnings];
        return report;
    }

    /// <summary>A value at a place among the samples, which may be fractional.</summary>
    private static double At(ReadOnlySpan<double> values, double place) => (int)place is int sample && place > sample
        ? double.Lerp(values[sample], values[sample + 1], place - sample)
        : values[sample];

    private void JudgeChannels(double[] tubeTimes)
    {
        ChannelWatch? watch = null;
        foreach ((int channel, string name) in _tube.ChannelNames.Index())
        {
            int column = ChannelWatch.IndexIn([.. _run.ChannelNames], name);
            if (column < 0)
            {
                UnjudgedChannels = UnjudgedChannels.Add(name);
            }
            else if ((watch ??= new ChannelWatch(_tube)).Judge(channel, _run, _run.Channel(column), tubeTimes) is { } fault)
            {
                ChannelFaults = ChannelFaults.Add(fault);
            }
        }
    }

    private void JudgeForce(double[] tubeTimes, bool aligned)
    {
        if (_tube.Force is { } force && force.Columns.Except(_run.ChannelNames).Any())
        {
            UnjudgedChannels = UnjudgedChannels.AddRange(force.Columns);
        }
        else if (_tube.Force is not null)
        {
            ChannelFaults = ChannelFaults.AddRange(ForceWatch.Judge(_tube, _run, tubeTimes, aligned));
        }
    }

    private bool Judge(double place, double tubeTime)
    {
        _tube.Evaluate(tubeTime, _center, _halfWidth);
        double time = At(_run.Times, place) - _run.Times[0];
        bool inside = true;
        for (int axis = 0; axis < _center.Length; axis++)
        {
            double value = At(_run.Values(axis), place);
            value = _tube.Space[axis].Kind == AxisKind.Angle ? Angles.Nearest(value, _center[axis]) : value;
            double distance = Math.Abs(value - _center[axis]), error = distance / _halfWidth[axis];
            MaxError = Math.Max(MaxError, error);
            if (error > 1)
            {
                inside = false;
                _excursions[axis] ??= new Excursion(_tube.Space[axis].Name, time);
                _excursions[axis]!.Extend(time, tubeTime, error, distance - _halfWidth[axis]);
            }
        }

        return inside;
    }
}
