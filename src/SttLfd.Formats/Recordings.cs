using SttLfd.Demonstrations;
using SttLfd.Formats.Model;
using SttLfd.Formats.Shaping;

namespace SttLfd.Formats;

/// <summary>Demonstrations read from files, and the warnings about them.</summary>
public sealed class Recordings
{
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
        var reading = new ReadContext(options ?? new ReadOptions(), cancellation, progress);
        var demonstrations = new List<Demonstration>();
        List<Input> found = Inputs.Find(inputs, reading);
        List<Demonstration>?[] ahead = ShapeArraysTogether(found, options ?? new ReadOptions(), cancellation);
        for (int index = 0; index < found.Count; index++)
        {
            reading.Begin(found[index].Name, index, found.Count);
            demonstrations.AddRange(ahead[index] ?? Shape(found[index], reading));
        }

        if (CommonSpace.OrderWarning(demonstrations) is var (name, text))
        {
            reading.Warn(text, name);
        }

        reading.Report(1);
        return new Recordings(
            [.. CommonAxes.Impose(demonstrations)], [.. reading.Warnings], [.. found.SelectMany(input => input.Files)]);
    }

    /// <summary>
    /// Shapes a small table from memory, so that the code for that is loaded while another thread loads and runs a reader.
    /// </summary>
    internal static void Rehearse()
    {
        var reading = new ReadContext(new ReadOptions(), CancellationToken.None);
        Entry Column(string name, int index) =>
            new([name], [3], () => new Block([0, 0.01, 0.02])) { TableDepth = 0, Index = index };
        using var source = new Catalog("table", [Column("t", 0), Column("a", 1), Column("b", 2)], reading) { IsSheet = true };
        _ = CommonAxes.Impose([.. DemonstrationBuilder.Shape(source, reading)]).ToArray();
    }

    private static List<Demonstration> Shape(Input input, ReadContext reading) => reading.Named(() =>
    {
        using Source source = KnownFormats.Open(input, reading);
        return DemonstrationBuilder.Shape(source, reading);
    });

    /// <summary>
    /// Shapes the recordings that are in memory, on all cores. One that gives a warning or an error stays null, to be read again
    /// in its turn, so that what is said does not depend on the threads.
    /// </summary>
    private static List<Demonstration>?[] ShapeArraysTogether(List<Input> found, ReadOptions options, CancellationToken stop)
    {
        var shaped = new List<Demonstration>?[found.Count];
        if (found.Exists(input => input.Arrays is null))
        {
            return shaped;
        }

        new Numerics.ParallelLoop(0, stop).For(found.Count, index =>
        {
            var own = new ReadContext(options, stop);
            own.Begin(found[index].Name);
            try
            {
                List<Demonstration> demonstrations = Shape(found[index], own);
                shaped[index] = own.Warnings.Any() ? null : demonstrations;
            }
            catch (InputException)
            {
                shaped[index] = null;
            }
        });
        return shaped;
    }
}
