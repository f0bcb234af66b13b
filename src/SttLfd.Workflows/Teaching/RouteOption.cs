using System.CommandLine;
using System.Globalization;
using SttLfd.Learning;

namespace SttLfd.Workflows;

/// <summary><c>--route N|all</c>, for the commands that learn.</summary>
internal sealed class RouteOption : Option<string>
{
    public RouteOption()
        : base("--route")
    {
        Description = "Of several routes, learn this one, counted from 1. `all` learns one tube from every run, outliers too.";
        HelpName = "N|all";
    }

    public int? Read(Call call) => call.Get(this) switch
    {
        null => null,
        string word when word.Equals("all", StringComparison.OrdinalIgnoreCase) => LearnOptions.AllRoutes,
        string word when int.TryParse(word, CultureInfo.InvariantCulture, out int route) && route > 0 => route,
        string word => throw new InputException($"{Param.Route} takes a route's number, counted from 1, or all; not '{word}'."),
    };

    /// <summary>Learns, and adds the command for each route to a refusal to mix them.</summary>
    public T Offering<T>(Call call, Func<T> learn)
    {
        try
        {
            return learn();
        }
        catch (InputException error)
            when (error.InnerException is SeveralRoutesException routes && Spelling.Current == FrontEnd.CommandLine)
        {
            List<string> words = ["stt", .. call.Parsed.Tokens.Select(token => token.Value)];
            if (call.Has(this))
            {
                words.RemoveRange(words.IndexOf(Name), 2);
            }

            int end = words.IndexOf("--") is >= 0 and int dashes ? dashes : words.Count;
            IEnumerable<string> commands = Enumerable.Range(1, routes.Count)
                .Select(route => Terminal.CommandLine([.. words[..end], Name, Text.Inv($"{route}"), .. words[end..]]));
            throw new InputException(string.Join('\n', [error.Message, .. commands]), error);
        }
    }
}
