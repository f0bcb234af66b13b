namespace SttLfd.Tubes;

/// <summary>Says that a tube repeats. It is one closed cycle, or a run of several in a row that eases in and out.</summary>
/// <param name="Count">How often the cycle runs; 0 for until stopped.</param>
/// <param name="IsRun">Whether the tube is that run, and not the one closed cycle.</param>
internal sealed record Cycle(int Count, bool IsRun)
{
    public const int MostCount = 1_000_000;

    /// <summary>A run of up to this many cycles is laid out whole, so that checks and simulations see every one.</summary>
    public const int MostLaps = 12;

    /// <summary>A longer one is laid out as its first cycle, one that the controller repeats, and its last.</summary>
    public const int RepeatingLaps = 3;

    /// <summary>How many cycles the tube holds.</summary>
    public int Laps
    {
        get
        {
            if (!IsRun)
            {
                return 1;
            }

            return Repeats ? RepeatingLaps : Count;
        }
    }

    /// <summary>Whether the run has more cycles than the tube holds.</summary>
    public bool Repeats => IsRun && Count is 0 or > MostLaps;

    /// <summary>How often the controller goes back to repeat the middle cycle; may be infinite.</summary>
    public double ExtraLaps
    {
        get
        {
            if (!Repeats)
            {
                return 0;
            }

            return Count == 0 ? double.PositiveInfinity : Count - RepeatingLaps;
        }
    }

    public static int RequireCount(int count) => count is >= 0 and <= MostCount ? count
        : throw new InputException(Text.Inv($"{Param.Cycles} takes 1 to {MostCount:N0}, or 0 for until stopped, not {count}."));
}
