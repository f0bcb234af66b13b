using SttLfd.Demonstrations;
using SttLfd.Formats;
using SttLfd.Formats.Model;
using SttLfd.Formats.Shaping;
using SttLfd.Learning;

namespace SttLfd.Workflows;

/// <summary>The <c>learn</c> commands that <c>inspect</c> prints. Each is tried first, so none of them fails.</summary>
internal sealed class LearnSuggestions(InputOptions input, Call call)
{
    public List<string> Commands { get; } = [];

    /// <summary>Why some recordings get no command, or an option for learning.</summary>
    public List<string> Remarks { get; } = [];

    /// <summary>Adds a command for each group of recordings that need the same options and give the same axes.</summary>
    public void Add(List<Inspection> files)
    {
        static string Kind(Inspection file) =>
            string.Join('\n', file.Suggested.Values.Select(option => option.Value)
                .Concat(file.Demonstrations[0].Space.Names.Order(StringComparer.Ordinal)));
        foreach (Inspection[] same in files.Where(file => file.Demonstrations.Count > 0).GroupBy(Kind).Select(Enumerable.ToArray))
        {
            string[] paths = same.Length == files.Count ? input.Paths(call) : [.. same.Select(file => file.Name)];
            try
            {
                string[] learning = Try(same, ReadErrors.List(paths));
                Commands.Add(Terminal.CommandLine(
                [
                    "stt", "learn", .. paths.Select(path => path.StartsWith('-') ? "./" + path : path),
                    .. input.Typed(call, except: same[0].Suggested.Values.Select(option => option.Flag)),
                    .. same[0].Suggested.Values.SelectMany(option => InputOptions.Spell(option.Flag, option.Value ?? "")),
                    .. learning, "-o", "motion.tube.json",
                ]));
            }
            catch (InputException error)
            {
                Remarks.Add($"no tube can be learned from {ReadErrors.List(paths)} as it is: {error.Message}");
            }
        }
    }

    /// <summary>Learns from recordings, and gives the options of <c>learn</c> that it took.</summary>
    private string[] Try(Inspection[] files, string name)
    {
        Demonstration[] all = [.. CommonAxes.Impose([.. files.SelectMany(file => file.Demonstrations)])];
        all = [.. input.Publisher.Keep(call, all, [])];
        Space space = all[0].Space;
        int[] grippers = [.. Enumerable.Range(0, space.Count).Where(axis => ColumnNames.IsGripper(space[axis].Name))];
        string[] options = [];
        if (grippers.Length > 0 && grippers.Length < space.Count && grippers.All(axis => space.RoleOf(axis) == PoseRole.Unknown))
        {
            string[] channels = Array.ConvertAll(grippers, axis => space[axis].Name);
            all = Array.ConvertAll(all, each => each.WithChannels(channels));
            options = InputOptions.Spell("--channels", channels.Any(each => each.Contains(','))
                ? string.Join(',', grippers) : string.Join(',', channels));
        }

        try
        {
            Learner.Learn(all, new LearnOptions(), null, call.Cancellation);
            return options;
        }
        catch (InputException error) when (error.InnerException is SeveralRoutesException routes)
        {
            Learner.Learn(all, new LearnOptions { Route = 1 }, null, call.Cancellation);
            Remarks.Add(Text.Inv($"the demonstrations in {name} take {routes.Count} routes; {Param.Route:1} learns the first."));
            return [.. options, "--route", "1"];
        }
    }
}
