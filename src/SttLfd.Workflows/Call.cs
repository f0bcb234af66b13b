using System.CommandLine;

namespace SttLfd.Workflows;

/// <summary>One run of a command: its arguments, its terminal, its files, and the user's Ctrl-C.</summary>
internal sealed record Call(ParseResult Parsed, Terminal Terminal, Workspace Files, CancellationToken Cancellation)
    : IDisposable
{
    private readonly List<IDisposable> _kept = [];

    /// <summary>Keeps something until the result has been shown, and then disposes of it.</summary>
    public T Keep<T>(T resource)
        where T : IDisposable
    {
        _kept.Add(resource);
        return resource;
    }

    public void Dispose() => _kept.ForEach(resource => resource.Dispose());

    public T? Get<T>(Option<T> option) => Parsed.GetValue(option);

    public T Get<T>(Argument<T> argument) => Parsed.GetValue(argument)!;

    /// <summary>Whether the user typed this option.</summary>
    public bool Has(Option option) => Parsed.GetResult(option) is { Implicit: false };

    /// <summary>True for the first of two opposite flags, false for the second, and null for neither.</summary>
    public bool? Either(Option<bool> yes, Option<bool> no) => (Get(yes), Get(no)) switch
    {
        (true, true) => throw new InputException($"{yes.AsParam()} and {no.AsParam()} contradict each other. Give one of them."),
        (false, false) => null,
        (bool first, _) => first,
    };

    /// <summary>Refuses the first of these options that was typed, with a message that follows the option's name.</summary>
    public void Refuse(IEnumerable<Option> options, string why)
    {
        if (options.FirstOrDefault(Has) is { } option)
        {
            throw new InputException($"{option.AsParam()} {why}");
        }
    }
}
