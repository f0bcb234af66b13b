namespace SttLfd.Numerics;

/// <summary>
/// The largest effect of a state from −1 to 1 that is constant but in some windows of time, in each of which it moves one way.
/// Such a state is a mean of signs that turn at most once a window, so it is enough to find the worst of those. Going back in
/// time, with S the effect of +1 throughout, the worst that is +1 now has the effect S + a, and the worst that is −1 has b − S.
/// </summary>
internal struct WorstSwitching
{
    // a and b for signs that have not turned in this window, and for those that may have.
    private double _up, _down, _upTurned, _downTurned;

    /// <summary>Begins a window.</summary>
    public void Open()
    {
        _up = _upTurned;
        _down = _downTurned;
    }

    /// <summary>Lets the sign turn at a step at which S is this.</summary>
    public void Turn(double effect)
    {
        _upTurned = Math.Max(_upTurned, _down - 2 * effect);
        _downTurned = Math.Max(_downTurned, _up + 2 * effect);
    }

    public readonly double Most(double effect) => Math.Max(effect + _upTurned, _downTurned - effect);
}
