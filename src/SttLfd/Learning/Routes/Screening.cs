using SttLfd.Demonstrations;
using SttLfd.Numerics;
using SttLfd.Tubes;

namespace SttLfd.Learning;

/// <summary>
/// Decides which recordings a tube is learned from. It leaves out fragments and outliers, and separates the routes. What remains
/// is aligned and screened again, since one bad recording can hide another, and a route can fork.
/// </summary>
internal sealed class Screening
{
    /// <summary>The most times that one recording is aligned, which keeps the time linear.</summary>
    private const int MostRounds = 8;

    private readonly IReadOnlyList<Demonstration> _recordings;
    private readonly LearnOptions _options;
    private readonly ParallelLoop _parallel;
    private readonly List<AlignedSubset> _routes = [];
    private readonly List<Outlier> _outliers = [];
    private string _fork = "";

    /// <exception cref="InputException">None of several routes was chosen, or the chosen one does not exist.</exception>
    public Screening(IReadOnlyList<Demonstration> recordings, LearnOptions options, ParallelLoop parallel)
    {
        _recordings = recordings;
        _options = options;
        _parallel = parallel;
        var empty = new List<string>();
        var all = AlignedSubset.Of(recordings, EmptyRecordings.Others(recordings, empty), options, parallel);

        // A few that stop early are fragments, and are left out. Any that remain are refused.
        UnequalRepeats? repeats = options.Align ? new UnequalRepeats(all, parallel) : null;
        repeats?.Refuse(all, fraction: 0.25);
        Screen(all, round: 1);
        if (_routes.Count > 1 || _outliers.Count > 0 || options.Route > 1)
        {
            _routes.Sort((a, b) => (b.Indices.Length, a.Indices[0]).CompareTo((a.Indices.Length, b.Indices[0])));
            _outliers.Sort((a, b) => a.Index.CompareTo(b.Index));
            Chosen = options.Route == LearnOptions.AllRoutes ? KeepAll(all) : Choose();
        }
        else
        {
            Chosen = _routes[0];
        }

        repeats?.Refuse(Chosen, fraction: 0);
        Chosen.Warnings.InsertRange(0, empty);
        if (Chosen.Indices.Length < recordings.Count)
        {
            LeftOut.AddRange(Enumerable.Range(0, recordings.Count).Except(Chosen.Indices));
            Previews = DemonstrationPreviews.OfOthers(all, Chosen);
        }
    }

    /// <summary>The demonstrations to learn from. Their warnings name those that were left out.</summary>
    public AlignedSubset Chosen { get; }

    public int Routes => _routes.Count;

    /// <summary>The names of the demonstrations on each route; empty if there is one route.</summary>
    public ImmutableArray<ImmutableArray<string>> RouteMembers => Routes < 2
        ? []
        : [.. _routes.Select(route => route.Indices.Select(index => _recordings[index].Name).ToImmutableArray())];

    /// <summary>Enough to draw those that were left out, by their indices; null if none was.</summary>
    public Dictionary<int, DemonstrationPreview>? Previews { get; }

    /// <summary>The indices of the outliers, and of the demonstrations on other routes, whether kept or not.</summary>
    public List<int> Suspects { get; } = [];

    /// <summary>The indices of the recordings that are not among the chosen.</summary>
    public List<int> LeftOut { get; } = [];

    /// <summary>Why a recording that is not empty was left out, as a phrase that follows its name.</summary>
    public string WhyLeftOut(int index) => _outliers.Find(outlier => outlier.Index == index && !outlier.Doubtful)?.Why
        ?? Text.Inv($"is on route {_routes.FindIndex(route => route.Indices.Contains(index)) + 1}");

    private void Screen(AlignedSubset some, int round)
    {
        if (some.Indices.Length == 1 || round == MostRounds || !_options.Screen)
        {
            _routes.Add(some);
            return;
        }

        var paths = new PathSet(some.Set, some.Clean.Space, _parallel);
        List<Outlier> outliers = FragmentDetector.Find(paths, some.Clean.Demonstrations);
        bool branch = _fork.Length > 0;
        Routes? routes = RouteDetector.Find(paths, branch, _parallel);
        if (routes is not null && !branch && Layouts.Explain(paths, routes.Groups))
        {
            some.Warnings.Add("The demonstrations group differently at several places, as when objects stood elsewhere. "
                + $"The tube is wide there, and its centre lies between them. To learn one layout, use {Param.Exclude}.");
        }
        else if (routes is not null && Fork(some, paths, routes, outliers, round))
        {
            return;
        }

        outliers = outliers.Count > 0 ? outliers : OutlierDetector.Find(paths, some.Clean.Space);
        if (outliers.Count == 0)
        {
            _routes.Add(some);
            return;
        }

        List<Outlier> bad = outliers.FindAll(outlier => !outlier.Doubtful);
        _outliers.AddRange((bad.Count > 0 ? bad : outliers).Select(one => one with { Index = some.Indices[one.Index] }));
        if (bad.Count == 0 || bad.Count == paths.Count)
        {
            _routes.Add(some);
            return;
        }

        Screen(Part(some, Enumerable.Range(0, paths.Count).Except(bad.Select(outlier => outlier.Index))), round + 1);
    }

    /// <summary>Screens each route by itself. False if all but one of the groups are only fragments that stop alike.</summary>
    private bool Fork(AlignedSubset some, PathSet paths, Routes routes, List<Outlier> fragments, int round)
    {
        // A short group is a route to a nearer goal if its runs are finished, and too many to be an accident.
        Dictionary<int, Outlier> fragmentOf = fragments.ToDictionary(fragment => fragment.Index);
        int[][] groups = Array.FindAll(routes.Groups, group => !group.All(fragmentOf.ContainsKey)
            || (!group.All(index => fragmentOf[index].Unfinished) && (group.Length > 2 || 4 * group.Length > paths.Count)));
        if (groups.Length < 2)
        {
            return false;
        }

        _fork = _fork.Length > 0 ? _fork : paths.When(routes.Part);
        foreach (int index in Enumerable.Range(0, paths.Count).Except(groups.SelectMany(group => group)))
        {
            string why = fragmentOf.GetValueOrDefault(index)?.Why ?? "is a stray: it is on none of the routes";
            _outliers.Add(new Outlier(some.Indices[index], why));
        }

        Array.ForEach(groups, group => Screen(Part(some, group), round + 1));
        return true;
    }

    private AlignedSubset Part(AlignedSubset some, IEnumerable<int> members) =>
        AlignedSubset.Of(_recordings, [.. members.Select(member => some.Indices[member])], _options, _parallel);

    private AlignedSubset Choose()
    {
        if (_options.Route > Routes || (_options.Route is null && Routes > 1))
        {
            throw Refusal();
        }

        int route = (_options.Route ?? 1) - 1;
        AlignedSubset chosen = _routes[route];
        NameSuspects(route);
        if (Routes > 1)
        {
            chosen.Warnings.Add(Text.Inv($"The demonstrations take {Routes} routes. This tube is route {route + 1}, ")
                + $"learned from {Listed(chosen.Indices)} alone.");
        }

        chosen.Warnings.AddRange(_outliers.Where(outlier => !outlier.Doubtful || chosen.Indices.Contains(outlier.Index)).Select(
            outlier =>
                outlier.Doubtful ? Kept(outlier) : $"{Sentence(outlier)} It was left out; {Param.Route:all} keeps every run."));
        return chosen;
    }

    private AlignedSubset KeepAll(AlignedSubset all)
    {
        NameSuspects(route: 0);
        if (Routes > 1)
        {
            all.Warnings.Add(Text.Inv($"The demonstrations take {Routes} different routes {_fork}, ")
                + $"and the tube's centre runs between them, where nobody may have gone. {string.Join(" ", RouteLines())}");
        }

        all.Warnings.AddRange(_outliers.Select(Kept));
        return all;
    }

    private void NameSuspects(int route) => Suspects.AddRange(_routes.Where((_, index) => index != route)
        .SelectMany(other => other.Indices).Union(_outliers.Select(outlier => outlier.Index)).Order());

    private InputException Refusal()
    {
        if (Routes == 1)
        {
            return new InputException(
                Text.Inv($"There is no route {_options.Route}: the demonstrations take one. Drop {Param.Route}."));
        }

        string cause = _options.Route is { } route
            ? Text.Inv($"There is no route {route}: the demonstrations take {Routes}.")
            : Text.Inv($"The demonstrations take {Routes} different routes {_fork}. ")
                + "The centre of one tube would run between them, where nobody went.";
        string[] lines =
        [
            cause, .. RouteLines(), .. _outliers.Where(outlier => !outlier.Doubtful).Select(Sentence),
            $"Learn one route with {Param.Route:N}. If the space between them is free, "
                + $"{Param.Route:all} learns one tube from every run.",
        ];
        return new InputException(string.Join('\n', lines), new SeveralRoutesException(Routes));
    }

    private IEnumerable<string> RouteLines() =>
        _routes.Select((route, index) => Text.Inv($"Route {index + 1}: {Listed(route.Indices)}."));

    private string Sentence(Outlier outlier) => $"{_recordings[outlier.Index].Name} {outlier.Why}.";

    private string Kept(Outlier outlier) =>
        $"{Sentence(outlier)} It was kept, and widens the tube; leave it out with {Param.Exclude}.";

    /// <summary>Names without the folder or file that all the recordings share.</summary>
    private string Listed(int[] some)
    {
        string first = _recordings[0].Name;
        int common = _recordings.Min(one => first.AsSpan().CommonPrefixLength(one.Name));
        int shared = first[..common].LastIndexOfAny(['/', '\\', ':']) + 1;
        return string.Join(", ", some.Select(index => _recordings[index].Name[shared..]));
    }
}

/// <summary>The cause of a refusal to mix routes, from which a program can offer a command for each.</summary>
internal sealed class SeveralRoutesException(int count) : Exception("The demonstrations take several routes.")
{
    public int Count => count;
}
