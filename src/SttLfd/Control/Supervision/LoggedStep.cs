namespace SttLfd.Control;

/// <summary>One supervised step, as it was given and answered.</summary>
public sealed class LoggedStep
{
    internal LoggedStep(ReadOnlySpan<double> row)
    {
        int axes = row.Length / 3 - 1;
        Time = row[0];
        StateAge = row[1];
        Status = (StepStatus)row[2];
        Position = [.. row.Slice(3, axes)];
        Velocity = [.. row.Slice(3 + axes, axes)];
        Command = [.. row[^axes..]];
    }

    /// <summary>Time since the run began [s].</summary>
    public double Time { get; }

    /// <summary>How old the state was [s].</summary>
    public double StateAge { get; }

    /// <summary>What the step returned.</summary>
    public StepStatus Status { get; }

    /// <summary>The measured position.</summary>
    public ImmutableArray<double> Position { get; }

    /// <summary>The measured velocity.</summary>
    public ImmutableArray<double> Velocity { get; }

    /// <summary>The command.</summary>
    public ImmutableArray<double> Command { get; }
}
