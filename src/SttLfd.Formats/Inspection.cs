using System.Globalization;
using SttLfd.Demonstrations;
using SttLfd.Formats.Model;
using SttLfd.Formats.Shaping;

namespace SttLfd.Formats;

/// <summary>What one recording holds, and what would be read from it.</summary>
/// <param name="Name">The file or folder.</param>
/// <param name="Format">Its format.</param>
/// <param name="Signals">All that is in it.</param>
/// <param name="Suggested">The options that it needs beyond those given, by name, each with a guess at its value.</param>
/// <param name="Demonstrations">What those options would read; empty if nothing can be.</param>
/// <param name="Problems">Warnings, faults in the samples, and why nothing can be read.</param>
internal sealed record Inspection(
    string Name, string Format, IReadOnlyList<Signal> Signals, OrderedDictionary<string, Param> Suggested,
    IReadOnlyList<Demonstration> Demonstrations, List<string> Problems)
{
    /// <summary>A step this many times the usual one is a gap.</summary>
    private const double Gap = 10;

    /// <summary>What stands for the sampling rate in a command, where the file does not tell it.</summary>
    private const string UnknownRate = "HZ";

    /// <summary>The rate at which samples without stamps are read for a look at them [Hz].</summary>
    private const double TrialRate = 100;

    private const int MostAttempts = 10, MostSignals = 3;

    public bool HasTime => Suggested.GetValueOrDefault(Param.Rate.Name).Value != UnknownRate;

    /// <summary>Whether <c>--columns</c> can ask for a heading beside the axes that were read.</summary>
    public bool OffersHeading => Demonstrations is [Demonstration first, ..] && Heading.IsOffered(first.Space.Names);

    private bool Moves => Demonstrations is [Demonstration first, ..]
        && !Enumerable.Range(0, first.Space.Count).All(axis => IsStill(Demonstrations, axis));

    /// <summary>
    /// Looks at each recording. One that cannot be opened throws; one that is merely ambiguous gets suggestions.
    /// </summary>
    public static List<Inspection> Of(IEnumerable<string> inputs, ReadOptions options, List<string> warnings,
        IProgress<double>? progress, CancellationToken cancellation)
    {
        var finding = new ReadContext(options, cancellation);
        List<Input> found = Inputs.Find(inputs, finding);
        warnings.AddRange(finding.Warnings);
        return [.. found.Select((input, index) =>
        {
            var reading = new ReadContext(options, cancellation, progress);
            reading.Begin(input.Name, index, found.Count);
            return reading.Named(() => Of(input, reading));
        })];
    }

    /// <summary>The usual time between samples [s]; NaN if there is none.</summary>
    public static double Step(Demonstration demonstration) =>
        Stamps.UsualStep(Present(demonstration.Times)) is > 0 and double step ? step : double.NaN;

    /// <summary>The least and the greatest of the values that are not missing.</summary>
    public static (double Low, double High) Range(ReadOnlySpan<double> values)
    {
        double[] present = Present(values);
        return present.Length > 0 ? (present.Min(), present.Max()) : (0, 0);
    }

    private static Inspection Of(Input input, ReadContext reading)
    {
        using Source source = KnownFormats.Open(input, reading);
        ReadOptions given = reading.Options;
        IReadOnlyList<Signal> signals = source.Signals();
        string[] opening = [.. reading.Warnings];
        Inspection Try(string? signal)
        {
            var blank = new Inspection(input.Name, source.Format, signals, [], [], []);
            reading.Options = signal is null ? given : given with { Signals = [signal] };
            if (signal is not null)
            {
                blank.Suggested[Param.Signal.Name] = Param.Signal.Is(signal);
                blank.Problems.Add(Guessed(signal));
            }

            return Settled(blank, source, opening, reading);
        }

        // Where the signal is a guess, one that cannot be read or stands still gives way to the next best.
        Inspection first = Try(null);
        return first.Moves || !first.Suggested.TryGetValue(Param.Signal.Name, out Param tried) ? first
            : signals.Where(signal => signal.Usable && signal.Path != tried.Value && ColumnNames.Promise(signal) >= 0)
                .OrderByDescending(ColumnNames.Promise).Take(MostSignals).Select(signal => Try(signal.Path))
                .FirstOrDefault(other => other.Moves, first);
    }

    private static string Guessed(string signal) => $"no one signal is the obvious choice; {signal} is a guess.";

    /// <summary>Reads a recording again and again, each time with the options that the last attempt called for.</summary>
    private static Inspection Settled(Inspection inspection, Source source, string[] opening, ReadContext reading)
    {
        for (int attempt = 0; attempt < MostAttempts; attempt++)
        {
            reading.Forget();
            (List<Demonstration> read, string? problem, ImmutableArray<Param> options) = Attempt(source, reading);
            inspection = inspection with { Demonstrations = read };
            Param[] fresh = [.. options.Except(inspection.Suggested.Values)];
            if (problem is not null)
            {
                inspection.Problems.Add(problem);
            }

            if (fresh.Length == 0)
            {
                break;
            }

            foreach (Param option in fresh)
            {
                inspection.Suggested[option.Name] = option;
                reading.Options = With(reading.Options, option.Name, option.Value ?? "");
            }
        }

        string prefix = inspection.Name + ": ";
        inspection.Problems.AddRange(opening.Union(reading.Warnings).Select(warning =>
            warning.StartsWith(prefix, StringComparison.Ordinal) ? warning[prefix.Length..] : warning));
        inspection.Problems.AddRange(Flaws(inspection.Demonstrations));
        return inspection;
    }

    /// <summary>What the options so far read, what is wrong with that, and the options that would repair it.</summary>
    private static (List<Demonstration> Read, string? Problem, ImmutableArray<Param> Options) Attempt(
        Source source, ReadContext reading)
    {
        try
        {
            List<Demonstration> read = [.. CommonAxes.Impose(DemonstrationBuilder.Shape(source, reading))];
            (string? problem, ImmutableArray<Param> options) = SuggestedOptions.For(read, reading);
            return (read, problem, options);
        }
        catch (InputException error) when (!error.IsCorrupt)
        {
            bool needsSignal = error.Suggested is [Param only] && only.Name == Param.Signal.Name;
            return ([], needsSignal ? Guessed(error.Suggested[0].Value!) : error.Summary, error.Suggested);
        }
    }

    private static ReadOptions With(ReadOptions options, string option, string value) => option switch
    {
        "signal" => options with { Signals = [value] },
        "columns" => options with { Columns = [.. value.Split(',')] },
        "rate" => options with { Rate = TrialRate },
        "id" => options with { Id = value },
        "time" => options with { Time = value },
        "degrees" => options with { Degrees = true },
        "scale" => options with
        {
            Scale = [.. value.Split(',').Select(each => double.Parse(each, CultureInfo.InvariantCulture))],
        },
        _ => options with { TimeUnit = (TimeUnit)Array.FindIndex(StampUnits.Choices, choice => choice.Name == value) },
    };

    private static bool IsStill(IReadOnlyList<Demonstration> all, int axis) =>
        all.All(each => Range(each.Values(axis)) is var (low, high) && high - low < 1e-5);

    private static double[] Present(ReadOnlySpan<double> values) => Array.FindAll(values.ToArray(), double.IsFinite);

    private static double[] Steps(Demonstration demonstration)
    {
        double[] times = Present(demonstration.Times);
        return [.. times.Skip(1).Select((time, before) => time - times[before])];
    }

    private static IEnumerable<string> Flaws(IReadOnlyList<Demonstration> all)
    {
        if (all.Count == 0)
        {
            yield break;
        }

        double[][] steps = [.. all.Select(Steps)];
        double[] gaps = [.. all.Select(Step).SelectMany((usual, at) => steps[at].Where(step => step > Gap * usual))];
        int[] axes = [.. Enumerable.Range(0, all[0].Space.Count)];
        (int Count, string One, string Many)[] counts =
        [
            (steps.Sum(each => each.Count(step => step == 0)), "stamp repeats the one before", "stamps repeat the one before"),
            (steps.Sum(each => each.Count(step => step < 0)), "stamp runs backwards", "stamps run backwards"),
            (all.Sum(each => each.Times.Count(double.NaN)), "stamp is missing", "stamps are missing"),
            (all.Sum(each => axes.Sum(axis => each.Values(axis).Count(double.NaN))), "value is missing", "values are missing"),
        ];
        foreach ((int count, string one, string many) in counts.Where(each => each.Count > 0))
        {
            yield return Text.Count(count, one, many) + ".";
        }

        if (gaps.Length > 0)
        {
            yield return $"{Text.Count(gaps.Length, "gap")} in the stamps, of up to {Text.Brief(gaps.Max())} s.";
        }

        string[] still = [.. axes.Where(axis => IsStill(all, axis)).Select(axis => all[0].Space[axis].Name)];
        if (still.Length > 0)
        {
            yield return still.Length == axes.Length ? "no axis moves." : $"these axes never move: {ReadErrors.List(still)}.";
        }
    }
}
