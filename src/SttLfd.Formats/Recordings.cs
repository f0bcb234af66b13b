using SttLfd.Demonstrations;
using SttLfd.Formats.Model;
using SttLfd.Formats.Shaping;

namespace SttLfd.Formats;

/// <summary>Demonstrations read from files, and the warnings about them.</summary>
public sealed class Recordings
{
    // Files of at most this size are read several at a time, since reading takes a few times their size in memory.
    private const int SmallFile = 32 << 20, MostAtOnce = 4;

    private Recordings(ImmutableArray<Demonstration> demonstrations, ImmutableArray<string> warnings, string[] files)
    {
        Demonstrations = demonstrations;
        Warnings = warnings;
        Files = files;
    }

    /// <summary>
    /// One or more demonstrations with the same axes, neither trimmed nor smoothed. Each one's stamps start at 0 s.
    /// </summary>
    public ImmutableArray<Demonstration> Demonstrations { get; }

    /// <summary>Guesses that were made and data that was left out, in words for the user.</summary>
    public ImmutableArray<string> Warnings { get; }

    /// <summary>The files that were read.</summary>
    internal IReadOnlyList<string> Files { get; }

    /// <summary>Reads recordings of any known format, which is recognised by content.</summary>
    /// <param name="inputs">Files, folders or globs. Within a folder or glob, <c>demo_2</c> comes before <c>demo_10</c>.</param>
    /// <param name="options">What to take, where the files leave a choice.</param>
    /// <param name="progress">Receives the fraction of the input that has been read, 0 to 1.</param>
    /// <param name="cancellation">Stops the reading.</param>
    /// <exception cref="InputException">A file is missing, damaged or ambiguous. The message lists the choices.</exception>
    public static Recordings Read(
        IEnumerable<string> inputs, ReadOptions? options = null, IProgress<double>? progress = null,
        CancellationToken cancellation = default)
    {
        inputs = Require.List(inputs);
        options ??= new ReadOptions();
        var reading = new ReadContext(options, cancellation, progress);
        var demonstrations = new List<Demonstration>();
        List<Input> found = Inputs.Find(inputs, reading);
        if (found.Count > 1 && found.TrueForAll(IsSelfContained))
        {
            demonstrations.AddRange(ShapeTogether(found, options, progress, reading));
        }
        else
        {
            foreach ((int index, Input input) in found.Index())
            {
                reading.Begin(input.Name, index, found.Count);
                demonstrations.AddRange(Shape(input, reading));
            }
        }

        if (CommonSpace.OrderWarning(demonstrations) is var (name, text))
        {
            reading.Warn(text, name);
        }

        reading.Report(1);
        return new Recordings(
            [.. CommonAxes.Impose(demonstrations)], [.. reading.Warnings], [.. found.SelectMany(input => input.Files)]);
    }

    private static List<Demonstration> Shape(Input input, ReadContext reading) => reading.Named(() =>
    {
        using Source source = KnownFormats.Open(input, reading);
        return DemonstrationBuilder.Shape(source, reading);
    });

    /// <summary>Whether it is in memory or a small table, and so has no bearing on how another is read.</summary>
    private static bool IsSelfContained(Input input) => input.Arrays is not null || (input.Files is [string path]
        && Path.GetExtension(path).ToUpperInvariant() is ".CSV" or ".TSV" or ".TXT"
        && new FileInfo(path) is { Exists: true, LinkTarget: null, Length: > 0 and <= SmallFile });

    /// <summary>Shapes several at a time. The warnings and any error are those of reading them in turn.</summary>
    private static IEnumerable<Demonstration> ShapeTogether(
        List<Input> found, ReadOptions options, IProgress<double>? progress, ReadContext reading)
    {
        var shaped = new (List<Demonstration> Demonstrations, ReadContext Reading)[found.Count];
        var fractions = new SharedProgress(found.Count, progress is null ? null : progress.Report);
        int failed = int.MaxValue;
        int threads = Math.Min(Environment.ProcessorCount, MostAtOnce);
        new Numerics.ParallelLoop(threads, reading.Cancellation).For(found.Count, index =>
        {
            if (index > Volatile.Read(ref failed))
            {
                return;
            }

            var own = new ReadContext(options, reading.Cancellation);
            own.Begin(found[index].Name);
            try
            {
                shaped[index] = (Shape(found[index], own), own);
            }
            catch (InputException)
            {
                Volatile.Write(ref failed, index);
                throw;
            }

            fractions.Report(index, 1);
        });
        Array.ForEach(shaped, one => reading.TakeWarningsOf(one.Reading));
        return shaped.SelectMany(one => one.Demonstrations);
    }
}
