using SttLfd.Numerics;

namespace SttLfd.Simulation;

/// <summary>Three pushes of 0.2 s at the tool, at a quarter, a half and three quarters of a run, in seeded directions.</summary>
internal sealed class Pushes : IDisturbance
{
    private const double Length = 0.2;
    private const int Count = 3;
    private readonly Vec3[] _forces = new Vec3[Count];
    private readonly double _duration;

    /// <param name="force">[N].</param>
    /// <param name="duration">The run's length [s].</param>
    /// <param name="directions">How many of x, y and z the tool can move in.</param>
    /// <param name="random">The source of the directions.</param>
    public Pushes(double force, double duration, int directions, SeededRandom random)
    {
        _duration = duration;
        for (int push = 0; push < _forces.Length; push++)
        {
            ReadOnlySpan<double> draw = [random.Normal(), random.Normal(), random.Normal()];
            _forces[push] = force * Vec3.From(draw[..directions]).Normalized();
        }
    }

    /// <summary>When each push begins and ends, in a run of this length [s].</summary>
    public static (double From, double To)[] Spans(double duration) =>
        [.. Enumerable.Range(0, Count).Select(index => (StartOf(index, duration), StartOf(index, duration) + Length))];

    public void Act(in LoopState state, Span<double> effort, ref Vec3 push)
    {
        for (int index = 0; index < _forces.Length; index++)
        {
            if (state.Time - StartOf(index, _duration) is >= 0 and < Length)
            {
                push += _forces[index];
            }
        }
    }

    private static double StartOf(int index, double duration) => duration * (index + 1) / (Count + 1);
}
