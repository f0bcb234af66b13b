namespace SttLfd;

/// <summary>Data or options that cannot be used. The message names the place, the cause and the fix.</summary>
public sealed class InputException : Exception
{
    /// <summary>Creates the error with a message written for the user.</summary>
    public InputException(string message, Exception? cause = null)
        : base(Require.NotNull(message), cause) => IsCorrupt = cause is InputException { IsCorrupt: true };

    /// <summary>Whether a file is damaged, so that no way of reading it will help.</summary>
    internal bool IsCorrupt { get; init; }

    /// <summary>Parameters that would settle it, each with its likeliest value.</summary>
    internal ImmutableArray<Param> Suggested { get; init; } = [];

    /// <summary>The message without the list that follows its first line.</summary>
    internal string Summary
    {
        get => field ?? Message.Split('\n')[0];
        init;
    }
}
