using System.Globalization;
using SttLfd.Numerics;

namespace SttLfd.Demonstrations;

/// <summary>
/// Neighbouring axes that hold a pose's 4 × 4 or 3 × 4 matrix, or a rotation's 3 × 3, by rows or by columns. The numbers show it:
/// the rotation's columns are of unit length and at right angles.
/// </summary>
/// <param name="Entries">The rotation's nine axes, column by column.</param>
/// <param name="Position">The three axes of the translation, if there is one.</param>
/// <param name="Constants">The axes of the row 0, 0, 0, 1, if there is one.</param>
/// <param name="Known">Whether rows and columns can be told apart. Mistaking them would give the inverse rotation.</param>
internal sealed record MatrixAxes(int[] Entries, int[] Position, int[] Constants, bool Known)
    : OrientationAxes([.. Entries, .. Constants])
{
    /// <summary>How far from the identity RᵀR may be, which allows for entries of two decimals.</summary>
    private const double Tolerance = 0.02;

    private static readonly string[] PositionNames = ["x", "y", "z"];

    public override string Form => Position.Length > 0 ? "a pose's matrix" : "a rotation matrix";

    /// <summary>Finds the matrices. Where rows and columns cannot be told apart, they are given as by rows.</summary>
    public static List<MatrixAxes> Find(Demonstration recording) => recording.Space.Count < 9 ? [] : Search(recording);

    public static MatrixAxes Declared(Demonstration recording, QuaternionOrder order)
    {
        if (Find(recording) is not [MatrixAxes only])
        {
            throw new InputException(
                $"{recording.Name}: {Param.Orientation} needs one rotation matrix in neighbouring axes, "
                + "but there is not just one among "
                + $"{string.Join(", ", recording.Space.Names)}. Choose the axes with {Param.Signal} or {Param.Columns}.");
        }

        return only.Known || order == QuaternionOrder.MatrixRows ? only
            : only with { Entries = [.. Enumerable.Range(0, 9).Select(index => only.Entries[index % 3 * 3 + index / 3])] };
    }

    public override Rotation At(Demonstration recording, int sample) =>
        MatrixAt(recording, sample) is var matrix && IsRotation(matrix) ? Rotation.FromMatrix(matrix) : default;

    public override int[] Others(Space space) => [.. Position.Union(base.Others(space))];

    public override Space Renamed(Demonstration recording) =>
        PositionNames.Any(name => recording.Space.IndexOf(name) >= 0 || recording.ChannelNames.Contains(name))
            ? recording.Space
            : new Space(recording.Space.Axes.Select((axis, index) =>
                Array.IndexOf(Position, index) is >= 0 and int part ? axis with { Name = PositionNames[part] } : axis));

    private static List<MatrixAxes> Search(Demonstration recording)
    {
        // Names such as r11 to r33 give the row and then the column, and names that were sorted as text have 10 before 2.
        string[][] words = [.. recording.Space.Names.Select(Text.Words)];
        int[] keys = Array.ConvertAll(words, KeyOf);
        int[] order = [.. Enumerable.Range(0, words.Length)
            .GroupBy(axis => string.Concat(words[axis].Where(word => !char.IsDigit(word[0]))))
            .SelectMany(stem => stem.OrderBy(axis => keys[axis]))];

        // A 3 × 4 or 4 × 4 matrix may also have names of its own for the translation, and then stands as it is.
        var found = new List<MatrixAxes>();
        bool[] taken = new bool[order.Length];
        foreach (int size in (int[])[16, 12, 9])
        {
            foreach (int[] axes in (int[][])[order, [.. Enumerable.Range(0, order.Length)]])
            {
                for (int first = 0; first + size <= axes.Length; first++)
                {
                    int[] window = axes[first..(first + size)];
                    if (StartsWithUnitVector(recording, window) && !Array.Exists(window, axis => taken[axis])
                        && Within(recording, window, keys) is { } matrix)
                    {
                        found.Add(matrix);
                        Array.ForEach(window, axis => taken[axis] = true);
                    }
                }
            }
        }

        return found;
    }

    /// <summary>A quick look at two samples, either of which may be missing or a glitch.</summary>
    private static bool StartsWithUnitVector(Demonstration recording, int[] window)
    {
        double Square(int entry, int sample) => Math.Pow(recording.Values(window[entry])[sample], 2);
        double Misfit(int sample) => Math.Abs(Square(0, sample) + Square(1, sample) + Square(2, sample) - 1);
        return !(Misfit(recording.Samples / 3) > Tolerance && Misfit(2 * recording.Samples / 3) > Tolerance);
    }

    private static MatrixAxes? Within(Demonstration recording, int[] window, int[] keys)
    {
        int lastKey = window.Length switch { 9 => 22, 12 => 23, _ => 33 };
        bool byRowAndColumn = keys[window[^1]] - keys[window[0]] == lastKey && keys[window[1]] - keys[window[0]] == 1;
        MatrixAxes rows = Laid(window, byRows: true), columns = Laid(window, byRows: false);
        bool fitsRows = rows.Fits(recording);
        bool fitsColumns = columns.Fits(recording);

        // Twelve numbers by columns are left to be found as nine, since they might as well be nine by rows and a position.
        if (fitsRows)
        {
            return rows with { Known = !fitsColumns || byRowAndColumn };
        }

        return fitsColumns && window.Length == 16 ? columns : null;
    }

    private static MatrixAxes Laid(int[] window, bool byRows)
    {
        int width = window.Length == 9 ? 3 : 4, height = window.Length / width;
        int Entry(int row, int column) => window[byRows ? row * width + column : column * height + row];
        return new MatrixAxes(
            [.. Enumerable.Range(0, 9).Select(index => Entry(index % 3, index / 3))],
            width == 4 ? [Entry(0, 3), Entry(1, 3), Entry(2, 3)] : [],
            height == 4 ? [Entry(3, 0), Entry(3, 1), Entry(3, 2), Entry(3, 3)] : [],
            Known: true);
    }

    /// <summary>The numbers in a name as one: 12 for both r12 and R_1_2.</summary>
    private static int KeyOf(string[] words) => words.Where(word => word.Length <= 4 && word.All(char.IsAsciiDigit))
        .Aggregate(0, (key, word) => unchecked(10 * key + int.Parse(word, CultureInfo.InvariantCulture)));

    private static bool IsRotation(in Mat3 m) =>
        Math.Abs(m.X.Dot(m.X) - 1) < Tolerance && Math.Abs(m.Y.Dot(m.Y) - 1) < Tolerance && Math.Abs(m.X.Dot(m.Y)) < Tolerance
        && (m.X.Cross(m.Y) - m.Z).Length < 2 * Tolerance;

    /// <summary>Whether nearly all of a few samples are such a matrix. Missing ones do not count.</summary>
    private bool Fits(Demonstration recording)
    {
        int good = 0, bad = 0;
        for (int probe = 0; probe < Probes && bad <= 2; probe++)
        {
            int sample = Probe(recording, probe);
            Mat3 matrix = MatrixAt(recording, sample);
            bool fits = IsRotation(matrix) && Constants.Index()
                .All(entry => Math.Abs(recording.Values(entry.Item)[sample] - (entry.Index == 3 ? 1 : 0)) < 1e-6);
            good += fits ? 1 : 0;
            bad += !fits && matrix.IsFinite ? 1 : 0;
        }

        return bad <= 2 && good > 4 * bad;
    }

    private Mat3 MatrixAt(Demonstration recording, int sample)
    {
        double Entry(int index) => recording.Values(Entries[index])[sample];
        return new(new(Entry(0), Entry(1), Entry(2)), new(Entry(3), Entry(4), Entry(5)), new(Entry(6), Entry(7), Entry(8)));
    }
}
