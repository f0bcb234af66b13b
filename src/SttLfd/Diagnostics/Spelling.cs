namespace SttLfd;

/// <summary>The front end that shows a message, and so how it names a <see cref="Param"/> or a <see cref="Verb"/>.</summary>
internal enum FrontEnd
{
    /// <summary><c>ReadOptions.Rate = 20</c>, <c>Tuner.Tune</c>.</summary>
    CSharp,

    /// <summary><c>--rate 20</c>, <c>stt tune</c>. Also for C, whose files are made by those commands.</summary>
    CommandLine,

    /// <summary><c>rate=20</c>, <c>sttlfd.tune</c>.</summary>
    Python,
}

/// <summary>
/// The front end for which messages are written. Like .NET's current culture, it has a default for the process, and follows
/// a call onto the threads that the call starts. It changes words only, and no code may decide anything else by it.
/// </summary>
internal static class Spelling
{
    private static readonly AsyncLocal<FrontEnd?> OfThisCall = new();

    public static FrontEnd Default { get; set; }

    public static FrontEnd Current => OfThisCall.Value ?? Default;

    /// <summary>Does some work with its messages spelled for one front end.</summary>
    public static T For<T>(FrontEnd frontEnd, Func<T> work)
    {
        FrontEnd? before = OfThisCall.Value;
        OfThisCall.Value = frontEnd;
        try
        {
            return work();
        }
        finally
        {
            OfThisCall.Value = before;
        }
    }
}
