using SttLfd.Control;
using SttLfd.Numerics;
using SttLfd.Robots;
using SttLfd.Tubes;
using static SttLfd.Text;

namespace SttLfd.Feasibility;

/// <summary>
/// Slows the last of each approach of a controller that watches a force. An impact is over before any law can answer it, so only
/// the speed bounds it. An approach goes down, or along the tool's z, and ends where the tool is deepest.
/// </summary>
internal sealed class GuardedApproach
{
    /// <summary>The part that is slowed [m]: for a force limit, and for an insertion.</summary>
    private const double GuardedDepth = 0.015, InsertionDepth = 0.035;

    /// <summary>Under a force limit above this, an insertion is faster in proportion [N].</summary>
    private const double InsertionForce = 15;

    /// <summary>The impact on the stiffest surface is this many times the force limit.</summary>
    private const double Impact = 1.5;

    /// <summary>A tool that comes back by less than this has not turned round [m].</summary>
    private const double Wobble = 0.003;

    /// <summary>How fast the clock's rate changes [1/s].</summary>
    private const double RateSlope = 2;

    /// <summary>A clock is kept if it need not slow below this rate, so that one that was slowed stays as it is.</summary>
    private const double SlowEnough = 0.85;

    /// <summary>The time between samples [s], unless there would be more than this many.</summary>
    private const double Interval = 0.02, MostSamples = 20_000;

    /// <summary>The clock is slow this many samples early, since it is smoothed.</summary>
    private const int Lead = 2;

    private readonly ControllerSpec _spec;
    private readonly ContactPlan? _plan;
    private readonly ToolKinematics _tool;
    private readonly double[] _times, _rates;
    private double _slowest = double.PositiveInfinity;

    private GuardedApproach(ControllerSpec spec)
    {
        _spec = spec;
        _plan = ContactGuard.PlanOf(spec);
        _tool = new ToolKinematics(spec.Robot);
        _times = UniformSeries.Even(0, spec.Tube.Duration, (int)Math.Clamp(spec.Tube.Duration / Interval, 16, MostSamples));
        _rates = [.. _times.Select(_ => 1.0)];
        (Vec3 Velocity, Vec3 Axis)[] path = Array.ConvertAll(_times, time =>
        {
            TubePoint joints = spec.JointTube.At(time);
            _tool.SetPose(joints.Center);
            return (_tool.Velocity(joints.Velocity), _tool.Pose.Axes.Z);
        });
        Vec3 down = -spec.Robot.BaseInTubeFrame().Axes.Z;
        SlowApproaches(at => path[at].Velocity, _ => down);
        if (spec.Robot.Chain is not null)
        {
            SlowApproaches(at => path[at].Velocity, at => path[at].Axis);
        }
    }

    private double Step => _times[1];

    /// <summary>The tube on the slower clock, and what to tell of it. Null if its own clock will do.</summary>
    /// <param name="tube">As it was given for tuning.</param>
    /// <param name="spec">What came of that.</param>
    public static (Tube Tube, string Warning)? Of(Tube tube, ControllerSpec spec)
    {
        // A cycle keeps its pace, since its laps must be alike.
        GuardedApproach? approach = spec.Tube.Origin.Cycle is null ? new(spec) : null;
        if (approach is null || double.IsInfinity(approach._slowest))
        {
            return null;
        }

        string speed = $"{Brief(1e3 * approach._slowest)} mm/s";
        if (spec.Tube.Origin.Coordinated)
        {
            return (tube, "The tube keeps its clock, since it was timed to keep clear of others. So its approaches are not "
                + $"slowed to {speed}, and an impact there can be far above any force limit.");
        }

        PhaseMap timing = approach.Timing();
        string history = $"Slowed from {Brief(spec.Tube.Duration)} s to {Brief(timing.Duration)} s, to end each approach at "
            + $"about {speed}, so that an impact is gentle.";
        return (tube.With(history, timing: timing), $"{history} A higher {Param.ForceLimit} allows more speed.");
    }

    /// <summary>The samples from which to which the depth grows, but for wobbles.</summary>
    private static IEnumerable<(int From, int To)> Advances(double[] depth)
    {
        int from = 0, to = 0;
        for (int at = 1; at <= depth.Length; at++)
        {
            bool advanced = depth[to] - depth[from] > Wobble;
            if (advanced && (at == depth.Length || depth[at] < depth[to] - Wobble))
            {
                yield return (from, to);
                from = to = at;
            }
            else if (at < depth.Length && !advanced && depth[at] < depth[from])
            {
                from = to = at;
            }
            else if (at < depth.Length && depth[at] > depth[to])
            {
                to = at;
            }
        }
    }

    private void SlowApproaches(Func<int, Vec3> velocity, Func<int, Vec3> direction)
    {
        double[] speed = [.. _times.Select((_, at) => velocity(at).Dot(direction(at)))], depth = new double[_times.Length];
        for (int at = 1; at < depth.Length; at++)
        {
            depth[at] = depth[at - 1] + Step * (speed[at - 1] + speed[at]) / 2;
        }

        foreach ((int from, int to) in Advances(depth))
        {
            int[] samples = [.. Enumerable.Range(from, to - from + 1)];

            // The controller itself slows for a surface that is wiped.
            if (samples.Any(at => depth[to] - depth[at] < Wobble && _plan?[PointAt(at)].IsStroke == true))
            {
                continue;
            }

            // Friction in a deep hole shows where it begins.
            int rubs = samples.FirstOrDefault(at => TaughtAt(at).Dot(direction(at)) > ContactPlan.LeastForce / 2, to);
            double start = Math.Min(depth[to] - (_plan is null ? GuardedDepth : InsertionDepth), depth[rubs] - GuardedDepth);
            double most = MostSpeed(_times[to], direction(to));
            if (samples.All(at => depth[at] < start || SlowEnough * speed[at] <= most))
            {
                continue;
            }

            _slowest = Math.Min(_slowest, most);
            foreach (int at in samples.Where(at => depth[Math.Min(at + Lead, to)] >= start && speed[at] > most))
            {
                _rates[at] = Math.Min(_rates[at], most / speed[at]);
            }
        }
    }

    private int PointAt(int sample) => _spec.Tube.Force!.PointAt(_spec.Tube.Timing.At(_times[sample]).Phase);

    private Vec3 TaughtAt(int sample) => _spec.Tube.Force?.ForceAt(PointAt(sample)) ?? default;

    /// <summary>A servo drives on for its lag, and any other robot strikes with its mass at the tool [m/s].</summary>
    private double MostSpeed(double time, Vec3 direction)
    {
        double limit = double.IsFinite(_spec.ForceLimit) ? _spec.ForceLimit : InsertionForce;
        double speed = Admittance.ServoLagOf(_spec) is { } lag
            ? limit / (Admittance.Stiffest * lag)
            : Impact * limit * Math.Sqrt(Mobility(time, direction) / Admittance.Stiffest);
        return _plan is null ? speed : Math.Min(speed, Admittance.InsertionSpeed * Math.Max(limit / InsertionForce, 1));
    }

    /// <summary>The inverse of the mass that the tool has along a direction, dᵀ J M⁻¹ Jᵀ d [1/kg].</summary>
    private double Mobility(double time, Vec3 direction)
    {
        Robot robot = _spec.Robot;
        double[] position = _spec.JointTube.At(time).Center, inverse = new double[robot.Axes * robot.Axes];
        var mechanics = new Mechanics(robot, _spec.Payload);
        mechanics.Evaluate(position, new double[robot.Axes]);
        mechanics.InvertMass(inverse);
        _tool.SetPose(position);
        double Lever(int axis) => _tool[axis].Dot(direction);
        return (robot.Chain is null ? robot.InertiaPerKilogram : 1)
            * inverse.Select((entry, at) => Lever(at / robot.Axes) * entry * Lever(at % robot.Axes)).Sum();
    }

    private PhaseMap Timing()
    {
        double[] rates = [.. _rates], reached = new double[rates.Length];
        double From(double rate) => Math.Sqrt(rate * rate + 2 * RateSlope * Step);
        for (int at = rates.Length - 2; at >= 0; at--)
        {
            rates[at] = Math.Min(rates[at], From(rates[at + 1]));
        }

        for (int at = 1; at < rates.Length; at++)
        {
            rates[at] = Math.Min(rates[at], From(rates[at - 1]));
            reached[at] = reached[at - 1] + 2 * Step / (rates[at - 1] + rates[at]);
        }

        int steps = (int)Math.Min(Math.Ceiling(reached[^1] / (2 * Step)), MostSamples);
        double[] phases = new double[steps + 1];
        for (int step = 1, at = 0; step < steps; step++)
        {
            double time = reached[^1] * step / steps;
            while (reached[at + 1] < time)
            {
                at++;
            }

            double since = time - reached[at], slope = (rates[at + 1] - rates[at]) / (reached[at + 1] - reached[at]);
            double phase = _spec.Tube.Timing.At(_times[at] + since * (rates[at] + since * slope / 2)).Phase;
            phases[step] = Math.Max(phase, phases[step - 1]);
        }

        phases[steps] = 1;
        return PhaseMapBuilder.Through(phases, reached[^1] / steps, fromRest: false, toRest: false);
    }
}
