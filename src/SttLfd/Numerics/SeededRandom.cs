using System.Runtime.CompilerServices;

namespace SttLfd.Numerics;

/// <summary>SplitMix64 random numbers. Unlike <see cref="Random"/>, the sequence for a seed is ours to keep fixed.</summary>
internal sealed class SeededRandom
{
    private ulong _state;
    private double _spare = double.NaN;

    /// <summary>Starts a sequence. Work done in parallel gives each item its own <paramref name="stream"/>.</summary>
    public SeededRandom(long seed, long stream = 0) => _state = Mix(Mix((ulong)seed + 1) + (ulong)stream);

    /// <summary>Uniform in [0, 1).</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Uniform() => (long)(Mix(_state += 0x9E3779B97F4A7C15) >> 11) * (1.0 / (1UL << 53));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Uniform(double low, double high) => low + (high - low) * Uniform();

    /// <summary>A whole number from 0 to <paramref name="count"/> − 1.</summary>
    public int Index(int count) => (int)(Uniform() * count);

    /// <summary>Standard normal, by Marsaglia's polar method.</summary>
    public double Normal()
    {
        double spare = _spare;
        if (!double.IsNaN(spare))
        {
            _spare = double.NaN;
            return spare;
        }

        double u, v, square;
        do
        {
            u = Uniform(-1, 1);
            v = Uniform(-1, 1);
            square = u * u + v * v;
        }
        while (square is >= 1 or 0);
        double scale = Math.Sqrt(-2 * Math.Log(square) / square);
        _spare = v * scale;
        return u * scale;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ulong Mix(ulong z)
    {
        z = (z ^ (z >> 30)) * 0xBF58476D1CE4E5B9;
        z = (z ^ (z >> 27)) * 0x94D049BB133111EB;
        return z ^ (z >> 31);
    }
}
