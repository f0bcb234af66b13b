using SttLfd.Formats.Ros;
using SttLfd.Numerics;
using SttLfd.Ros2.Dds;

namespace SttLfd.Ros2.Running;

/// <summary>What listening to a robot showed.</summary>
/// <param name="Rate">States in a second of the robot's clock, from the median step [Hz].</param>
/// <param name="Latency">The median age of a state when it came, plus the time that a command needs to go back [s].</param>
/// <param name="HasVelocity">Whether its states hold velocities.</param>
internal sealed record LinkStatistics(double Rate, double Latency, bool HasVelocity)
{
    /// <summary>The most that a position varied meanwhile [m or rad].</summary>
    public double Jitter { get; init; }

    /// <summary>Whether one state came again and again, though its velocities were not zero.</summary>
    public bool Repeats { get; init; }
}

/// <summary>
/// The newest state of one robot. A state counts only if its stamp has moved on, and it came without undue delay.
/// </summary>
internal sealed class StateFeed(Subscriber subscriber, IRobotMessages wire, string topic, int axes)
{
    // Two computers' clocks may drift apart by this fraction of the time that passes.
    private const double Drift = 2e-4;

    // A velocity that is differenced from positions is smoothed over about this many states.
    private const double Smoothing = 5;

    // A state that repeats while we listen, with velocities that would have moved it this far, is an old one [m or rad].
    private const double LeastClaimedTravel = 1e-4;

    private readonly RepeatedStates _repeats = new(axes);
    private readonly MessageDecoder _decoder = new(wire.StateType.Fields);
    private readonly double[] _position = new double[axes], _velocity = new double[axes];
    private double _leastTransit = double.PositiveInfinity, _transit, _age;
    private bool _differences, _heard, _wasUnstamped;
    private ulong? _sender;

    // Whether a second publisher has claimed to be the same robot. Its states are skipped.
    private bool _hasRival;

    // The joints in the last message that was about others than ours, if none about ours has come since.
    private string? _otherJoints;

    public double[] Position { get; } = new double[axes];

    public double[] Velocity { get; } = new double[axes];

    /// <summary>When the state was measured, by the robot's clock [ns].</summary>
    public long Stamp { get; private set; }

    /// <summary>When it came, on <see cref="RealTime.Now"/>.</summary>
    public double Arrival { get; private set; } = RealTime.Now;

    /// <summary>A state that took this much longer on its way than the quickest is skipped [s].</summary>
    public double MostLateness { get; set; } = double.PositiveInfinity;

    /// <summary>Why messages come but no new state does, as a clause with its fix; null if that is not so.</summary>
    public string? Fault
    {
        get
        {
            if (_repeats.ClaimedTravel > RepeatedStates.Travel)
            {
                return $"{topic} repeats an old state under fresh stamps. Check the robot's driver. If the topic is a copy, "
                    + $"take the driver's own with {Param.StateTopic}";
            }

            return _otherJoints is null ? null
                : $"the robot's joints are gone from {topic}, which holds only {_otherJoints}. Check the robot's driver";
        }
    }

    /// <summary>
    /// How old a state was when it left [s], from two times in ns. A stamp that is nearer to 0 than to the date is on a clock
    /// of its own, such as a simulator's, and tells no age.
    /// </summary>
    public static double AgeWhenSent(long stamp, long sent) => stamp < sent / 2 ? 0 : Math.Max(0, (sent - stamp) * 1e-9);

    /// <summary>Waits for a new state until a time on <see cref="RealTime.Now"/>.</summary>
    public bool Next(double until)
    {
        do
        {
            subscriber.Wait(until - RealTime.Now);
            bool fresh = false;
            while (subscriber.Take(out Received message))
            {
                fresh |= Accept(message);
            }

            if (fresh)
            {
                return true;
            }
        }
        while (RealTime.Now < until);
        return false;
    }

    /// <summary>Listens for a second, and for at least ten states.</summary>
    /// <param name="patience">How long a state may be in coming [s].</param>
    /// <param name="missing">What to say if messages come, but none is about this robot.</param>
    /// <param name="cancellation">Ends it with an exception.</param>
    public LinkStatistics Listen(double patience, string missing, CancellationToken cancellation)
    {
        List<double> steps = [], latencies = [];
        Await(patience, missing, cancellation);
        double[] first = [.. Position];
        double jitter = 0;
        long began = Stamp;
        bool hasVelocity = Array.TrueForAll(Velocity, double.IsFinite);
        for (double end = RealTime.Now + 1; steps.Count < 10 || RealTime.Now < end;)
        {
            long before = Stamp;
            Await(patience, missing, cancellation);
            steps.Add((Stamp - before) * 1e-9);
            latencies.Add(_age + _transit);
            jitter = Math.Max(jitter, first.Zip(Position, (was, now) => Math.Abs(now - was)).Max());
            hasVelocity |= Array.TrueForAll(Velocity, double.IsFinite);
        }

        if (!hasVelocity)
        {
            _differences = true;
            Forget();
        }

        return new LinkStatistics(1 / UniformSeries.Median([.. steps]), UniformSeries.Median([.. latencies]), hasVelocity)
        {
            Jitter = jitter,
            Repeats = _repeats.ClaimedTravel > LeastClaimedTravel && _repeats.Duration >= (Stamp - began) * 1e-9,
        };
    }

    /// <summary>Drops the state, as when its frame has changed, so that no velocity is differenced across the leap.</summary>
    public void Forget() => Array.Fill(Position, double.NaN);

    /// <summary>As <see cref="Next"/>, for before a run: silence, a second robot or a bad position is bad input.</summary>
    public void Await(double patience, string missing, CancellationToken cancellation)
    {
        for (double end = RealTime.Now + patience; !Next(Math.Min(end, RealTime.Now + 0.05));)
        {
            cancellation.ThrowIfCancellationRequested();
            if (RealTime.Now >= end)
            {
                throw new InputException((_heard, _sender) switch
                {
                    (false, _) => $"{topic} is there, but sent nothing in {Text.Brief(patience)} s. " +
                        "Check that the robot's driver is active.",
                    (_, null) => missing + (_otherJoints is null ? "" : $" It holds {_otherJoints}."),
                    _ => $"{topic} has sent no state with a newer stamp in {Text.Brief(patience)} s. " +
                        "Check the robot's driver and its clock.",
                });
            }
        }

        cancellation.ThrowIfCancellationRequested();
        if (_hasRival)
        {
            throw new InputException(
                $"Two publishers on {topic} claim to be the robot, such as a real one and a simulated one. " +
                "Stop one, or give it another topic.");
        }

        if (!Array.TrueForAll(Position, double.IsFinite))
        {
            throw new InputException(
                $"{topic} gives a position that is not finite, or an orientation that is not of unit length. " +
                "Check the robot's driver.");
        }
    }

    private bool Accept(Received message)
    {
        _heard = true;
        MessageValue state = _decoder.Decode(message.Bytes);
        if (!wire.Concerns(state))
        {
            // A gripper may share the topic, so its names are only gathered once our own states are overdue.
            if (_otherJoints is null && (_sender is null || RealTime.Now - Arrival > MostLateness) && state["name"] is { } names)
            {
                _otherJoints = Formats.Model.ReadErrors.List(Enumerable.Range(0, names.Count).Select(at => names[at].Text));
            }

            return false;
        }

        _otherJoints = null;

        // Some drivers leave the stamp at 0. A simulator's clock only begins there, and that one state is skipped.
        _hasRival |= (_sender ??= message.Sender) != message.Sender;
        bool unstamped = state.Stamp == 0 && _wasUnstamped;
        _wasUnstamped = state.Stamp == 0;
        long stamp = unstamped ? message.Sent : state.Stamp!.Value, wall = RealTime.Stamp;
        double transit = (wall - message.Sent) * 1e-9, now = RealTime.Now;
        if (_sender != message.Sender || stamp <= Stamp || transit - _leastTransit > MostLateness)
        {
            return false;
        }

        wire.Read(state, _position, _velocity);
        _repeats.Add(stamp, _position, _velocity);
        if (_repeats.ClaimedTravel > RepeatedStates.Travel && double.IsFinite(MostLateness) && !double.IsNaN(_position[0]))
        {
            return false;
        }

        _transit = transit;
        _age = transit + AgeWhenSent(stamp, message.Sent);
        _leastTransit = Math.Min(transit, _leastTransit + Drift * (now - Arrival));
        for (int axis = 0; axis < axes; axis++)
        {
            double slope = (_position[axis] - Position[axis]) / ((stamp - Stamp) * 1e-9);
            double smoothed = double.IsFinite(slope) ? double.Lerp(Velocity[axis], slope, 1 / Smoothing) : 0;
            Velocity[axis] = _differences ? smoothed : _velocity[axis];
            Position[axis] = _position[axis];
        }

        Stamp = stamp;
        Arrival = now;
        return true;
    }
}
