using SttLfd.Numerics;

namespace SttLfd.Simulation;

/// <summary>
/// A bounded random effort: on each axis, straight lines between values drawn evenly within the bound twice a second.
/// </summary>
internal sealed class WanderingDisturbance(ImmutableArray<double> bound, SeededRandom random) : IDisturbance
{
    private const double Interval = 0.5;
    private readonly double[] _from = new double[bound.Length], _to = new double[bound.Length];
    private double _since = -2 * Interval;

    public void Act(in LoopState state, Span<double> effort, ref Vec3 push)
    {
        for (; state.Time >= _since + Interval; _since += Interval)
        {
            for (int axis = 0; axis < _to.Length; axis++)
            {
                _from[axis] = _to[axis];
                _to[axis] = random.Uniform(-bound[axis], bound[axis]);
            }
        }

        for (int axis = 0; axis < _to.Length; axis++)
        {
            effort[axis] += double.Lerp(_from[axis], _to[axis], (state.Time - _since) / Interval);
        }
    }
}
