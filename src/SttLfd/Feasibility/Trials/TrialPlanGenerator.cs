using SttLfd.Numerics;

namespace SttLfd.Feasibility;

/// <summary>Makes the plans that the worst-case search tries at one spot. All are within the assumptions.</summary>
internal sealed class TrialPlanGenerator(TrialRunner rig, TrialWindow spot, SeededRandom random)
{
    private readonly Assumptions _assumed = rig.Assumed;
    private readonly int _axes = rig.Assumed.Spec.Robot.Axes;

    public bool HasStart => spot.HoldsStart && _assumed.Spec.Terms.HasStart;

    /// <summary>Resonances and reversals, in which every axis helps to move the one that is judged.</summary>
    public IEnumerable<TrialPlan> Usual(TrialPlan like)
    {
        int leader = Leader();
        TrialPlan plain = Bare(like, axis => new(SignStrategy.WithPush, axis));
        foreach (PushMode mode in rig.IsCoupled ? Enum.GetValues<PushMode>() : [PushMode.Light])
        {
            foreach (double phase in (double[])[0, 0.7, -0.5])
            {
                yield return rig.Led(plain, new(SignStrategy.Pump, leader, phase), mode, spot.Time);
            }

            foreach (double pace in (double[])[0.6, 0.9, 1.3, 1.9])
            {
                yield return rig.Led(plain, new(SignStrategy.Square, leader), mode, spot.Time) with { Pace = pace };
            }
        }

        // The sensors are off all along, the way that the push finally goes.
        TrialPlan offset = Bare(like, axis => new(SignStrategy.Steady, axis));
        TrialPlan reversal = rig.Led(offset, new(SignStrategy.Square, leader), PushMode.Light, spot.Time) with
        {
            Pace = 0,
            From = Math.Max(spot.Time - 2 * spot.Response, spot.Time / 2),
        };
        yield return reversal;
        yield return reversal with { Side = -1 };
    }

    /// <summary>
    /// Square waves of seeded signs, whose half-periods are spread from two steps to the whole stretch. Half of them end in a
    /// steady push, which meets a loop that is already swinging.
    /// </summary>
    public IEnumerable<TrialPlan> Drawn(TrialPlan like, int count)
    {
        double period = _assumed.Spec.Robot.Period;
        for (int rung = 0; rung < count; rung++)
        {
            int leader = Leader();
            double half = 2 * period * Math.Pow(spot.Steps / 2.0, (rung + random.Uniform()) / count);
            double from = Math.Max(spot.Earliest, 0) + random.Uniform() * half;
            SignStrategy sensors = Pick(SignStrategy.Steady, SignStrategy.WithPush);
            TrialPlan plan = Bare(like, axis => new(sensors, axis, sensors == SignStrategy.Steady ? Pick(0, Math.PI) : 0));
            plan = random.Uniform() < 0.5
                ? plan.Pushing(_ => new(SignStrategy.Square, leader, Pick(0, Math.PI)))
                : Led(plan, new(SignStrategy.Square, leader, Pick(0, Math.PI)));
            yield return plan with
            {
                Load = Pick(0, 1),
                Pace = Math.PI / half * rig.ResponseTimes[leader],
                From = from,
                Until = Pick(double.PositiveInfinity, double.Lerp(from, spot.Time + spot.Response, random.Uniform())),
            };
        }
    }

    /// <summary>A plan with a seeded change or two.</summary>
    /// <param name="plan">The worst so far.</param>
    /// <param name="worstAt">When it was worst [s].</param>
    public TrialPlan Changed(TrialPlan plan, double worstAt)
    {
        plan = random.Uniform() < 0.4 ? Pulsed(plan, worstAt) : Shifted(plan, worstAt);
        return random.Uniform() < 0.25 ? Shifted(plan, worstAt) : plan;
    }

    private T Pick<T>(params ReadOnlySpan<T> choices) => choices[random.Index(choices.Length)];

    private int Leader() => spot.Joint ?? random.Index(_axes);

    /// <summary>An axis that acts on what is judged.</summary>
    private int Mover() => rig.IsCoupled ? random.Index(_axes) : Leader();

    /// <summary>A plan with another's load and start, no friction, and these errors of the sensors.</summary>
    private TrialPlan Bare(TrialPlan like, Func<int, SignPattern> sensors) =>
        new([.. like.Waves.Select((_, at) => sensors(at % _axes))], like.Load, like.Corner, like.Seed) { Friction = false };

    private TrialPlan Led(TrialPlan plan,
        SignPattern wave) => rig.Led(plan, wave, Pick(PushMode.Light, PushMode.Heavy), spot.Time);

    /// <summary>One more pulse, some time before the worst moment.</summary>
    private TrialPlan Pulsed(TrialPlan plan, double worstAt)
    {
        int axis = Pick(Leader(), Mover());
        double[] bounds = [_assumed.Disturbance[axis], _assumed.PositionNoise, _assumed.VelocityNoise];
        int[] inputs = [.. bounds.Index().Where(bound => bound.Item > 0).Select(bound => bound.Index).DefaultIfEmpty()];
        double length = spot.Response * Math.Pow(10, random.Uniform(-1.3, 0.8));
        double to = worstAt - Math.Min(worstAt, 8 * spot.Response) * Math.Pow(random.Uniform(), 3);

        // A servo begins from its very first reading, so that is a pulse of its own.
        (double from, to) = spot.HoldsStart && random.Uniform() < 0.15 ? (double.NegativeInfinity, 0) : (to - length, to);
        return plan with { Pulses = plan.Pulses.Add(new(Pick(inputs) * _axes + axis, from, to, Pick(1, -1))) };
    }

    /// <summary>One figure or one wave changed.</summary>
    private TrialPlan Shifted(TrialPlan plan, double worstAt)
    {
        int axis = Mover();
        int leader = Leader();
        int position = _axes + leader;
        int velocity = 2 * _axes + leader;
        int sensor;
        if (_assumed.PositionNoise == 0)
        {
            sensor = velocity;
        }
        else
        {
            sensor = _assumed.VelocityNoise == 0 ? position : Pick(position, velocity);
        }

        double turn = random.Uniform() < 0.3 ? Math.PI : 0.7 * random.Normal();
        double Near(double time, double responses) => double.IsFinite(time) && random.Uniform() < 0.7
            ? time + Pick(0.15, 0.7) * spot.Response * random.Normal()
            : worstAt - Math.Min(worstAt, responses * spot.Response) * random.Uniform();
        TrialPlan With(int at, SignPattern wave) => plan with { Waves = plan.Waves.SetItem(at, wave) };
        bool swings = plan.Waves[sensor].Tactic is SignStrategy.Pump or SignStrategy.Square;
        return random.Index(18) switch
        {
            0 => plan with { Pace = plan.Pace * Math.Exp(Pick(0.05, 0.25) * random.Normal()) },
            1 => plan with { From = Near(plan.From, responses: 12), Side = Pick(plan.Side, plan.Side, -plan.Side) },
            2 => plan with { Until = Near(plan.Until, responses: 3) },
            3 => plan.Pushing(each => plan.Waves[each].Turned(turn / 2)),
            4 => Led(plan, new(Pick(SignStrategy.Pump, SignStrategy.Square), leader, 0.7 * random.Normal())),
            5 when _assumed.LoadVaries => plan with { Load = Pick(1 - Math.Round(plan.Load), random.Uniform()) },
            6 when _assumed.TakesEffort && _assumed.Spec.Robot.Chain is not null => plan with { Friction = !plan.Friction },
            7 => plan with { Side = -plan.Side },
            8 => With(sensor,
                new(Pick(SignStrategy.Steady, SignStrategy.WithPush, SignStrategy.Chatter), leader, Pick(0, Math.PI))),
            9 => With(sensor, plan.Waves[swings ? sensor : leader].Turned(turn)),
            10 or 11 when HasStart => plan.FromOtherSide(Pick(0, _axes) + axis),
            12 => With(axis, new(Pick(SignStrategy.Pump, SignStrategy.Pump, SignStrategy.Steady, SignStrategy.Hinder),
                Pick(axis, leader), turn)),
            13 or 14 when rig.IsCoupled => plan.Pushing(each => plan.Waves[each].Turned(each == leader ? 0 : turn / 2)),
            _ => With(axis, plan.Waves[axis].Turned(turn)),
        };
    }
}
