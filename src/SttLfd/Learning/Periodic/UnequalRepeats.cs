using SttLfd.Numerics;

namespace SttLfd.Learning;

/// <summary>
/// Finds recordings that go round one loop unequally often, or from different places. Aligned end to end, their laps would
/// cancel in the mean.
/// </summary>
internal sealed class UnequalRepeats
{
    // Enough for a hundred laps, and quick whatever the recording's length.
    private const int MostSamples = 1000;

    // A path that is shorter than this does not go round one and a half times [steps].
    private const double Shortest = 7 * ArcLengthPath.Size;

    // Counts and starts that differ by less than these are the same, but for when recording began and ended [laps].
    private const double SameCount = 0.6, SameStart = 0.15;

    private readonly Dictionary<int, Round> _rounds = [];

    public UnequalRepeats(AlignedSubset all, ParallelLoop parallel)
    {
        ArcLengthPath[] paths = all.Indices.Length > 1 ? ArcLengthPath.Of(all.Clean, MostSamples, parallel) : [];
        if (paths.MaxBy(path => path.Count) is not { } longest)
        {
            return;
        }

        bool unequal = longest.Count >= Shortest && paths.Any(path => longest.Count - path.Count > Shortest / 3);
        bool apart = paths.Any(path => ArcLengthPath.Distance(path.Points[0], longest.Points[0]) > ArcLengthPath.Size);
        Loop? loop = unequal || apart ? Loop.Repeated(longest) : null;
        loop ??= apart ? Loop.Single(longest) : null;
        for (int at = 0; at < paths.Length && loop is not null; at++)
        {
            var match = new LoopMatch(loop, paths[at]);
            double laps = match.Last - match.First;
            if (laps >= LapCutter.Whole && match.Miss(match.First, match.Last) < LoopMatch.Off / 2)
            {
                _rounds[all.Indices[at]] = new Round(all.Clean.Demonstrations[at].Name, match.First, laps, paths[at].Points[0]);
            }
        }
    }

    /// <summary>Refuses some of the recordings, if more than a fraction of them differ from the usual one.</summary>
    public void Refuse(AlignedSubset some, double fraction)
    {
        string remedy = "Their mean would cut across the cycle. " +
            $"Learn one cycle with {Param.Periodic}, and say how often it runs with {Verb.Tune.With(Param.Cycles.Is("N"))}.";
        Round[] rounds = [.. some.Indices.Where(_rounds.ContainsKey).Select(index => _rounds[index])];
        if (rounds.Length < 2)
        {
            return;
        }

        double usual = UniformSeries.Ranked([.. rounds.Select(round => round.Laps)], rounds.Length / 2);
        if (rounds.Count(round => Math.Abs(round.Laps - usual) > SameCount) > fraction * some.Indices.Length)
        {
            Round fewest = rounds.MinBy(round => round.Laps)!;
            Round most = rounds.MaxBy(round => round.Laps)!;
            throw new InputException(
                Text.Inv($"The demonstrations repeat one cycle unequally often: {fewest.Name} {fewest.Laps:0.#} times, and ") +
                Text.Inv($"{most.Name} {most.Laps:0.#} times. {remedy}"));
        }

        static bool Differ(Round a, Round b) =>
            Math.Abs(Math.IEEERemainder(a.Start - b.Start, 1)) > SameStart
            && ArcLengthPath.Distance(a.Point, b.Point) > ArcLengthPath.Size;
        Round central = rounds.MinBy(round => rounds.Count(other => Differ(round, other)))!;
        if (Array.FindAll(rounds, round => Differ(round, central)) is var odd && odd.Length > fraction * some.Indices.Length)
        {
            throw new InputException(
                $"The demonstrations go round one cycle from different places, as {central.Name} and {odd[0].Name} do. {remedy}");
        }
    }

    /// <summary>Where a recording gets on the loop, how far it goes round [laps], and its first point.</summary>
    private sealed record Round(string Name, double Start, double Laps, double[] Point);
}
