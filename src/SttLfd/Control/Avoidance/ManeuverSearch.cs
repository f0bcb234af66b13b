using System.Numerics;

namespace SttLfd.Control;

/// <summary>
/// Keeps the best maneuver known. A round forecasts that one again and tries others against it, and the search goes on from one
/// round to the next. A round takes one cycle, or in a quick loop two, so that a step has a bound on its work. The same calls
/// always give the same maneuvers.
/// </summary>
internal sealed class ManeuverSearch(PathLookahead lookahead, ObstacleField field, int axes, float giveWay, bool quickLoop)
{
    // Costs. Moving aside by the whole reach costs about 1.5. Waiting is cheaper at first, since it keeps the taught path, and
    // costs more as it lasts. An indefinite wait costs more than any detour, and less than a collision.
    private const float DangerCost = 4, WaitCost = 0.3f, MostWaitCost = 1.5f, StandingCost = 4.5f, WorthChanging = 0.005f;

    private readonly Vector4 _most = giveWay * new Vector4(1, axes > 1 ? 1 : 0, axes > 2 ? 1 : 0, 0);
    private readonly float _scale = Math.Max(giveWay, lookahead.Reach);
    private ManeuverForecast _spare = new(lookahead.Links);
    private float _waited, _cost;
    private uint _turn, _random = 1;
    private bool _alarmed, _midRound;

    public AvoidanceManeuver Best { get; private set; }

    /// <summary>That of <see cref="Best"/>, made in this cycle or the one before.</summary>
    public ManeuverForecast Forecast { get; private set; } = new(lookahead.Links);

    /// <summary>The room that is left between the tube and an obstacle where there is a choice [m].</summary>
    public float Buffer { get; } = 0.03f * lookahead.Reach;

    public void Improve(in RunProgress progress, float elapsed)
    {
        _waited = Math.Clamp(_waited + (Best.Wait > 0 ? elapsed : -0.3f * elapsed), 0, 6 * lookahead.Horizon);
        Best = Best with { Wait = Math.Max(Best.Wait - elapsed, 0) };
        if (!_midRound)
        {
            // When the forecast suddenly worsens, standing still is tried first: it may be all that there is time for.
            float before = _cost;
            _cost = CostOf(Best, progress, Forecast);
            _alarmed = _cost > before + StandingCost;
        }

        int rivals = 0;
        if (!quickLoop)
        {
            rivals = 2;
        }
        else if (_midRound)
        {
            rivals = 1;
        }

        _midRound = quickLoop && !_midRound;
        for (int rival = 0; rival < rivals && (_cost > WorthChanging || !Best.IsNone); rival++)
        {
            AvoidanceManeuver maneuver = _alarmed && rival == 0 ? Standing(progress) : Next(progress);
            maneuver = maneuver with { Offset = Vector4.ClampNative(maneuver.Offset, -_most, _most) };
            float cost = CostOf(maneuver, progress, _spare);
            if (cost < _cost + (maneuver.IsNone ? WorthChanging : -WorthChanging))
            {
                Best = maneuver;
                _cost = cost;
                (Forecast, _spare) = (_spare, Forecast);
            }
        }
    }

    private static AvoidanceManeuver Standing(in RunProgress progress) => new(progress.Offset, float.PositiveInfinity);

    private float CostOf(AvoidanceManeuver maneuver, in RunProgress progress, ManeuverForecast forecast)
    {
        forecast.Make(lookahead, progress, maneuver);
        float waiting = maneuver.Wait switch
        {
            0 => 0,
            < float.PositiveInfinity => Math.Min(WaitCost * (maneuver.Wait + _waited) / lookahead.Horizon, MostWaitCost),
            _ => StandingCost,
        };
        return DangerCost * field.Danger(forecast, Buffer, lookahead.Horizon) + waiting
            + (forecast.Deviation + 0.5f * maneuver.Offset.Length()) / _scale;
    }

    /// <summary>In turn: a smaller maneuver, a slightly different one, and a random one.</summary>
    private AvoidanceManeuver Next(in RunProgress progress) => (_turn++ % 12) switch
    {
        0 => default,
        1 or 7 => new(AnyOffset(), 0),
        2 => new(default, AnyWait()),
        3 or 9 => Best with { Offset = Best.Offset + 0.25f * AnyOffset() },
        4 => Best with { Offset = Uniform() * Best.Offset },
        5 => Best with
        {
            Wait = Best.Wait is > 0 and < float.PositiveInfinity
            ? Math.Max(Best.Wait * (2 * Uniform() - 0.5f), 0) : AnyWait()
        },
        6 => Best with { Wait = 0 },
        8 => new(AnyOffset(), AnyWait()),
        10 => new(progress.Offset + 0.5f * AnyOffset(), Uniform() < 0.5f ? AnyWait() : 0),
        _ => Uniform() < 0.5f ? Standing(progress) : new(AnyOffset(), float.PositiveInfinity),
    };

    private float AnyWait() => 2 * lookahead.Horizon * Uniform() * Uniform();

    private Vector4 AnyOffset() => 1.5f * Uniform() * _most * (2 * new Vector4(Uniform(), Uniform(), Uniform(), 0) - Vector4.One);

    /// <summary>0 to 1, from the upper bits of a linear congruential generator.</summary>
    private float Uniform() => ((_random = unchecked(_random * 1664525 + 1013904223)) >> 8) * (1f / (1 << 24));
}
