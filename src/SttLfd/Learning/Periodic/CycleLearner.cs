using SttLfd.Alignment;
using SttLfd.Demonstrations;
using SttLfd.Numerics;
using SttLfd.Tubes;

namespace SttLfd.Learning;

/// <summary>
/// Learns one closed cycle. It cuts the recordings into laps and aligns those. Each lap three times in a row is then a
/// demonstration for the usual learner, and the middle of that tube, which is free of end effects, is the cycle.
/// </summary>
internal static class CycleLearner
{
    private const int Copies = 3, MostSamples = 1_000_000, MostSketches = 24, SketchPoints = 129;

    // The pattern is chosen among this many recordings, and the place to cut among this many places.
    private const int MostCandidates = 9, Cuts = 32;

    // The name of every demonstration that is made here. A warning with it is not about the user's recordings.
    private const string Made = "\0lap";

    public static LearnResult Learn(
        IReadOnlyList<Demonstration> recordings, LearnOptions options, IProgress<double>? progress,
        CancellationToken cancellation)
    {
        RefuseOptions(options);
        var parallel = new ParallelLoop(options.Threads, cancellation);
        List<string> warnings = [];
        int[] used = EmptyRecordings.Others(recordings, warnings);
        CleanSet clean = CleanSet.Of([.. used.Select(index => recordings[index])], options.Quaternion, warnings, parallel);
        ArcLengthPath[] paths = ArcLengthPath.Of(clean, MostSamples, parallel);
        Loop loop = Pattern(paths);
        var matches = new LoopMatch[paths.Length];
        parallel.For(matches.Length, at => matches[at] = new LoopMatch(loop, paths[at]));
        double cut = Quickest(matches);
        List<Demonstration>[] laps = Laps(clean, paths, matches, cut, warnings);
        Demonstration[] all = [.. laps.SelectMany(own => own)];
        int first = Array.FindIndex(laps, own => own.Count > 0);
        double period = all.Average(lap => lap.Times[^1]);

        LearnOptions plain = options with { Periodic = false, Route = LearnOptions.AllRoutes, Quaternion = default };
        AlignedSet set = AlignedSubset.Of(all, [.. Enumerable.Range(0, all.Length)], plain, parallel).Set;
        Demonstration[] rows = [.. set.Values.Select(lap => InARow(all[0], lap, period))];
        LearnOptions aligned = plain with { Align = false, MinWidth = NoiseFloors(clean, options, warnings) };
        LearnResult result = Learner.Learn(rows, aligned, progress, cancellation);
        warnings.AddRange(result.Warnings.Where(warning => !warning.Contains(Made, StringComparison.Ordinal)));

        // The cycle starts where the first recording does.
        double start = StartOf(rows[0], set.Points, clean.Demonstrations[first], matches[first]) * period;
        TubeOrigin origin = result.Tube.Origin with
        {
            History = [$"Learned as one cycle from {Text.Count(all.Length, "lap")} in " +
                $"{Text.Count(laps.Count(own => own.Count > 0), "demonstration")}."],
            Demonstrations = [.. rows.Take(MostSketches).Select((row, at) => SketchOf(row, all[at].Name, start, period))],
            SensorNoise = ImmutableArray.Create(clean.Statistics.Noise, 0, clean.Space.Count),
            Frames = all[0].Frames,
            Cycle = new Cycle(Count: 1, IsRun: false),
        };
        Tube tube = ClosedCycle.From(result.Tube, start, period, origin, clean.MeanRotation);
        IEnumerable<int> leftOut = Enumerable.Range(0, recordings.Count).Except(used.Where((_, at) => laps[at].Count > 0));
        return new LearnResult(result, tube) { Warnings = [.. warnings], Suspects = [], LeftOut = [.. leftOut], Routes = 1 }
            .WithFindings(recordings, _ => "holds no whole lap of the cycle, or goes round it the other way");
    }

    /// <summary>The minimum half-widths. They come from the recordings, since resampled laps do not show their noise.</summary>
    private static ImmutableArray<double> NoiseFloors(CleanSet clean, LearnOptions options, List<string> warnings)
    {
        ImmutableArray<double> asked = Require.PerAxis(
            options.MinWidth.IsDefaultOrEmpty ? [0] : options.MinWidth, clean.Space.Count, $"The least width ({Param.MinWidth})",
            Require.NotNegative);

        // The other warnings are about the laps, and come when those are learned.
        return LeastWidths.Of(clean, asked, warnings: [], aboutNoise: warnings);
    }

    private static void RefuseOptions(LearnOptions options)
    {
        (bool Given, string Name, string Why)[] others =
        [
            (options.Coverage is not null, Param.Coverage, "the laps of one recording are not independent"),
            (options.LeaveOneOut, Param.LeaveOneOut, "the laps of one recording are not independent"),
            (options.Route is not null, Param.Route, "it learns the loop that most recordings take"),
            (!options.Objects.IsDefaultOrEmpty, Param.Object, "a cycle cannot follow objects"),
            (!options.Wrench.IsDefaultOrEmpty, Param.Wrench, "a cycle cannot keep a force"),
            (!options.Align, Param.NoAlign, "it must align the laps"),
        ];
        if (Array.Find(others, other => other.Given) is (true, string name, string why))
        {
            throw new InputException($"{name} does not go with {Param.Periodic}, since {why}. Leave it out.");
        }
    }

    /// <summary>Of the recordings' own loops, the one that the others fit best.</summary>
    private static Loop Pattern(ArcLengthPath[] paths)
    {
        ArcLengthPath[] some = [.. paths.OrderByDescending(path => path.Count).Take(MostCandidates)];
        Loop[] loops = [.. some.Select(Loop.Repeated).OfType<Loop>()];

        // If only a few seem to repeat, the cycle has two parts that are nearly alike, or the others show it just once.
        loops = 2 * loops.Length > some.Length ? loops
            : [.. loops, .. some.Where(path => Loop.Repeated(path) is null).Select(Loop.Single).OfType<Loop>()];
        double Misfit(Loop loop) => some.Select(path => new LoopMatch(loop, path))
            .Sum(match => match.Last - match.First < LapCutter.Whole ? LoopMatch.Off : match.Miss(match.First, match.Last));
        return loops.MinBy(Misfit) ?? throw new InputException(
            "No demonstration repeats itself or comes back to its start, so there is no cycle to learn. " +
            $"Record one whole loop or more, or leave out {Param.Periodic}.");
    }

    /// <summary>The fraction of the loop at which the motion is quickest. A cut there splits no pause and no switch.</summary>
    private static double Quickest(LoopMatch[] matches)
    {
        double Time(double cut) => matches.Sum(match =>
        {
            double at = Math.Min(cut + Math.Ceiling(match.First - cut), match.Last);
            double from = Math.Max(at - 1.0 / Cuts, match.First), to = Math.Min(at + 1.0 / Cuts, match.Last);
            return to > from ? (match.TimeAt(to) - match.TimeAt(from)) / (to - from) : 0;
        });
        return Enumerable.Range(0, Cuts).Select(index => (double)index / Cuts).MinBy(Time);
    }

    /// <summary>Each recording's laps, without those that leave the loop.</summary>
    private static List<Demonstration>[] Laps(
        CleanSet clean, ArcLengthPath[] paths, LoopMatch[] matches, double cut, List<string> warnings)
    {
        var found = clean.Demonstrations.Select((one, at) => new LapCutter(one, paths[at], matches[at]).Cut(cut)).ToArray();
        var laps = new List<Demonstration>[found.Length];
        for (int at = 0; at < laps.Length; at++)
        {
            laps[at] = [.. found[at].Where(lap => lap.Miss < LoopMatch.Off).Select(lap => lap.Lap)];
            string name = clean.Demonstrations[at].Name;
            if (laps[at].Count == 0)
            {
                warnings.Add($"{name} holds no whole lap of the cycle, or goes round it the other way. It was left out.");
            }
            else if (laps[at].Count < found[at].Count)
            {
                warnings.Add($"{name} leaves the cycle in {Text.Count(found[at].Count - laps[at].Count, "lap")}, left out.");
            }
        }

        return 2 * laps.Count(own => own.Count > 0) > laps.Length ? laps : throw new InputException(
            "Half of the demonstrations or more do not go round the same cycle, the same way, at least once: " +
            $"{string.Join(", ", clean.Demonstrations.Where((_, at) => laps[at].Count == 0).Take(5).Select(one => one.Name))}. " +
            $"Leave them out with {Param.Exclude}, or leave out {Param.Periodic}.");
    }

    /// <summary>An aligned lap, closed by a ramp, several times in a row.</summary>
    private static Demonstration InARow(Demonstration like, double[][] lap, double period)
    {
        int steps = lap[0].Length - 1, axes = like.Space.Count;
        double[][] columns = [.. lap.Select((values, column) =>
        {
            double gap = column < axes ? values[^1] - values[0] : 0;
            double turns = column < axes && like.Space[column].Kind == AxisKind.Angle ? Numerics.Laps.WholeTurns(gap) : 0;
            return Enumerable.Range(0, Copies * steps + 1)
                .Select(at => values[at % steps] + at / steps * turns - (gap - turns) * ((double)(at % steps) / steps - 0.5))
                .ToArray();
        })];
        var space = new Space([.. like.Space.Axes, .. like.ChannelNames.Select(name => new Axis(name))]);
        return Demonstration.FromColumns(Made, space, UniformSeries.Even(0, Copies * period, columns[0].Length), columns)
            .WithChannels(like.ChannelNames);
    }

    /// <summary>Where a row of laps is nearest the start of a recording, and goes its way; from 0.5 to 1.5 [laps].</summary>
    private static double StartOf(Demonstration row, int points, Demonstration recording, LoopMatch match)
    {
        const int Ahead = 16;
        int steps = points - 1;
        double Square(int point, double time)
        {
            int found = recording.Times.BinarySearch(time), sample = Math.Min(found < 0 ? ~found : found, recording.Samples - 1);
            return Enumerable.Range(0, row.Space.Count).Sum(axis =>
            {
                double apart = row.Values(axis)[point] - recording.Values(axis)[sample];
                return Math.Pow(apart - (row.Space[axis].Kind == AxisKind.Angle ? Numerics.Laps.WholeTurns(apart) : 0), 2);
            });
        }

        double first = match.TimeAt(match.First), later = match.TimeAt(match.First + 1.0 / Ahead);
        return (double)Enumerable.Range(steps / 2, steps)
            .MinBy(point => Square(point, first) + Square(point + steps / Ahead, later) / Ahead) / steps;
    }

    private static DemonstrationPreview SketchOf(Demonstration row, string name, double start, double period)
    {
        double[] places = UniformSeries.Places(row.Times, UniformSeries.Even(start, start + period, SketchPoints));
        double[][] columns = [.. Enumerable.Range(0, row.Space.Count).Select(axis => UniformSeries.At(row.Values(axis), places))];
        ImmutableArray<float> values =
            [.. Enumerable.Range(0, SketchPoints).SelectMany(point => columns.Select(column => (float)column[point]))];
        return new DemonstrationPreview(name, period, values, values);
    }
}
