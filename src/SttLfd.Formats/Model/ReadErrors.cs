namespace SttLfd.Formats.Model;

/// <summary>The refusals that all readers share. <see cref="ReadContext.Named"/> puts the file's name before each.</summary>
internal static class ReadErrors
{
    private const int Listed = 40, Quoted = 60;

    public static InputException Corrupt(string cause, Exception? inner = null) =>
        new($"it is truncated or corrupt: {cause.TrimEnd('.')}. Copy or save it again.", inner) { IsCorrupt = true };

    /// <summary>A refusal that a user can settle with options, which <c>stt inspect</c> then suggests.</summary>
    /// <param name="message">The cause and the choices.</param>
    /// <param name="suggested">Each option, with its likeliest value.</param>
    public static InputException Open(string message, params ImmutableArray<Param> suggested) =>
        new(message) { Suggested = suggested };

    /// <summary>Calls a library that may throw anything at a damaged file.</summary>
    public static T Guard<T>(string format, Func<T> call)
    {
        try
        {
            return call();
        }
        catch (Exception error) when (error is not (InputException or OperationCanceledException))
        {
            Exception cause = error.GetBaseException();
            throw cause is NotImplementedException or NotSupportedException
                ? new InputException($"it uses a feature of {format} that cannot be read ({cause.Message}). "
                    + "Save it with the writer's default settings.", error)
                : cause as InputException
                ?? Corrupt($"it could not be read as {format} ({cause.Message.Split('\n')[0].Trim()})", error);
        }
    }

    /// <summary>Names for a message, cut short if there are very many.</summary>
    public static string List(IEnumerable<string> names, string separator = ", ")
    {
        string[] all = [.. names];
        return all.Length == 0 ? "none"
            : string.Join(separator, all.Take(Listed))
            + (all.Length > Listed ? Text.Inv($"{separator}and {all.Length - Listed} more") : "");
    }

    /// <summary>A piece of a file for a message.</summary>
    public static string Quote(ReadOnlySpan<char> text) => text.Length > Quoted ? $"'{text[..Quoted]}...'" : $"'{text}'";
}
