using SttLfd.Demonstrations;
using SttLfd.Robots;
using SttLfd.Tubes;
using static SttLfd.Text;

namespace SttLfd.Adaptation;

/// <summary>
/// The tubes to be coordinated: their common axes, and the limits that their robots set on the timing before and after
/// scheduling.
/// </summary>
internal sealed class Fleet
{
    /// <summary>An end at which the centre has more than this fraction of its peak speed does not count as at rest.</summary>
    private const double Still = 0.01;

    private readonly CoordinateOptions _options;
    private readonly Robot? _robot;
    private readonly FleetArms? _arms;

    public Fleet(IReadOnlyList<Tube> tubes, CoordinateOptions options)
    {
        if (tubes.Count < 2 || (!options.Names.IsEmpty && options.Names.Length != tubes.Count))
        {
            throw new InputException(
                tubes.Count < 2 ? "Coordinating takes two or more tubes." : "Give a name for each tube, or for none.");
        }

        Tubes = [.. tubes];
        _options = options;
        Names = [.. tubes.Select((_, index) => options.Names.IsEmpty ? Inv($"tube {index + 1}") : options.Names[index])];
        _robot = options.Robot;
        if (_robot?.Scene is not null)
        {
            throw new InputException(
                "Coordination changes only the timing, so it keeps no robot clear of a scene. "
                + $"Give {Param.Scene} to {Verb.Adapt} for each tube first.");
        }

        if (!options.Bases.IsEmpty)
        {
            _arms = new FleetArms(options, tubes.Count);
            Warnings.AddRange(RobotShapes.MayHaveHand(_robot!) ? [RobotShapes.RoomForHand] : []);
            Axes = [.. tubes.Select(tube => Enumerable.Range(0, tube.Axes).ToArray())];
            return;
        }

        if (tubes.Select(tube => tube.Origin.Frames.Parent?.TrimStart('/')).OfType<string>().Distinct().ToArray()
            is [string one, string other, ..])
        {
            throw new InputException(
                $"The tubes are in different frames, '{one}' and '{other}', so their distance is not known. Record them in one " +
                $"frame, or learn them with the {Param.Offset} that takes each there. If the two names mean one frame, learn " +
                $"from the CSV files that {Verb.Convert} writes, which name none.");
        }

        Axes = [.. tubes.Select((_, index) => AxesOf(index))];
        if (Keepouts.JointsRobot(tubes[0], _robot, [])?.Chain is not null || Axes[0].Length > 3
            || Axes[0].Any(axis => tubes[0].Space[axis].IsTurn()))
        {
            Warnings.Add("Distance is measured between the tubes in their own axes, and angles are not wrapped. " +
                $"For tubes of joints, that does not keep the arms apart: give each arm's {Param.Base}.");
        }
        else if (_robot?.Chain is not null)
        {
            Warnings.Add($"Only the tool points are kept apart. For the arms' links, give each arm's {Param.Base}.");
        }
    }

    public Tube[] Tubes { get; }

    public string[] Names { get; }

    /// <summary>For each tube, its axes in which distance is measured, in the first one's order.</summary>
    public int[][] Axes { get; }

    public List<string> Warnings { get; } = [];

    /// <summary>Gives each tube a clock that the robot can keep, if one is given. Null, or why a tube has none.</summary>
    public string? Prepare(CancellationToken cancellation)
    {
        for (int index = 0; index < Tubes.Length && _robot is not null; index++)
        {
            TubeChange change =
                Retimer.Retime(Tubes[index], _robot, new RetimeOptions { Tuning = _options.Tuning }, null, cancellation);
            if (!change.Succeeded)
            {
                return $"{Names[index]}: {change.Refusal}";
            }

            Warnings.AddRange(change.Warnings.Select(warning => $"{Names[index]}: {warning}"));
            Tubes[index] = _arms?.Plan(index, change.Tube, _options.Tuning, cancellation) ?? change.Tube;
        }

        return null;
    }

    /// <summary>Makes every tube start and end at rest.</summary>
    public void Ease() => Array.ConvertAll(Tubes, AtRest).CopyTo(Tubes, 0);

    public TubeCells[] Cut(Tube[] tubes, double step) =>
        [.. tubes.Select((tube, index) => _arms?.Cut(index, tube.Timing, step) ?? new TubeCells(tube, Axes[index], step))];

    /// <summary>
    /// The tubes on a schedule's clocks. If its stops ask too much of the robot, all slow down alike, which keeps them apart.
    /// </summary>
    public Tube[] Timed(FleetSchedule schedule)
    {
        PhaseMap[] clocks = [.. Tubes.Select((_, index) => schedule.Clock(index))];
        if (_robot is not null && schedule is WaitSchedule)
        {
            double stretch =
                Tubes.Zip(clocks, (tube, clock) => Retimer.Tuned(tube.With("", timing: clock), _robot, _options.Tuning))
                .Max(spec => Retimer.LimitsOf(spec, new RetimeOptions()).Stretch(spec.JointTube));
            clocks = [.. clocks.Select(clock => clock.Stretched(stretch))];
        }

        return [.. Tubes.Zip(clocks, (tube, clock) => clock == tube.Timing ? tube : tube.With(
            $"Held up: it ends {Brief(clock.Duration - tube.Duration)} s later.", timing: clock))];
    }

    /// <summary>A robot that stands and waits cannot join a tube that starts at speed, nor stay in one that stops dead.</summary>
    private static Tube AtRest(Tube tube)
    {
        double[] speeds = [.. Enumerable.Range(0, 33).Select(step => tube.At(tube.Duration * step / 32).Velocity.Max(Math.Abs))];
        if (Math.Max(speeds[0], speeds[^1]) <= Still * speeds.Max())
        {
            return tube;
        }

        double longest = Math.Min(new MotionRates(tube).RiseTime, 0.15 * tube.Duration);
        double Ramp(double speed) => speed > Still * speeds.Max() ? longest * Math.Max(0.25, speed / speeds.Max()) : 0;
        return tube.With("Eased to rest at its ends.",
            timing: PhaseMapBuilder.Eased(tube.Timing, Ramp(speeds[0]), Ramp(speeds[^1])));
    }

    private int[] AxesOf(int index)
    {
        Space space = Tubes[index].Space;
        Space first = Tubes[0].Space;
        int[] Places(Space of) => of.PlaceAxes(_robot is { IsBase: true });
        string[] names = _options.AxisNames.IsEmpty
            ? [.. Places(first).Select(axis => first[axis].Name)] : [.. _options.AxisNames.Distinct()];
        int[] byName = [.. names.Select(space.IndexOf)], byOrder = Places(space);
        string own = string.Join(", ", space.Names), wanted = string.Join(", ", names);
        if (!byName.Contains(-1))
        {
            return byName;
        }

        if (!_options.AxisNames.IsEmpty || byOrder.Length != names.Length
            || byName.Where((axis, at) => axis >= 0 && axis != byOrder[at]).Any())
        {
            throw new InputException(
                $"{Names[index]} has the axes ({own}), but distance is to be measured in ({wanted}). " +
                "The tubes must be in one space: learn them from the same axes, " +
                $"or name those that they share with {Param.Axes}.");
        }

        Warnings.Add($"The axes of {Names[index]} ({own}) were matched by order to those of {Names[0]} ({wanted}).");
        return byOrder;
    }
}
