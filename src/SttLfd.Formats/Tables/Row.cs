namespace SttLfd.Formats.Tables;

/// <summary>One row of a text file or a sheet.</summary>
internal sealed record Row
{
    // Most lines are only ever read as numbers, so their cells are kept as places in the line: where each ends.
    private readonly int[]? _ends;
    private string[]? _cells;
    private int _data = -1;

    public Row(int number, string[] cells)
    {
        Number = number;
        _cells = cells;
    }

    /// <summary>A line in which every separator ends a cell.</summary>
    public Row(int number, ReadOnlyMemory<char> line, char separator)
    {
        Number = number;
        Text = line;
        _ends = new int[line.Span.Count(separator) + 1];
        int cell = 0;
        foreach (Range range in line.Span.Split(separator))
        {
            _ends[cell++] = range.End.Value;
        }
    }

    /// <summary>Its line or row, from 1.</summary>
    public int Number { get; }

    /// <summary>Whether it stood behind a comment mark, as NumPy's and rostopic's headers do.</summary>
    public bool IsComment { get; init; }

    /// <summary>Its line as it was written, without a comment mark; null in a sheet.</summary>
    public ReadOnlyMemory<char>? Text { get; init; }

    /// <summary>How many rows of empty cells came just before it.</summary>
    public int Blanks { get; init; }

    /// <summary>The number of its cells.</summary>
    public int Count => _ends?.Length ?? _cells!.Length;

    public string[] Cells => _cells ??= [.. Enumerable.Range(0, Count).Select(cell => this[cell].ToString())];

    /// <summary>The number of cells up to the last that is not empty.</summary>
    public int Width
    {
        get
        {
            int width = Count;
            while (width > 0 && this[width - 1].IsWhiteSpace())
            {
                width--;
            }

            return width;
        }
    }

    public int Filled => Cells.Count(cell => !string.IsNullOrWhiteSpace(cell));

    /// <summary>The number of cells that hold data. It is kept, since it takes as long as reading them.</summary>
    public int Data => _data >= 0 ? _data : _data = CountData();

    public ReadOnlySpan<char> this[int cell] =>
        _ends is null ? _cells![cell] : Text.GetValueOrDefault().Span[(cell == 0 ? 0 : _ends[cell - 1] + 1).._ends[cell]];

    public bool HasCellsOf(Row other) =>
        Count == other.Count && this[0].SequenceEqual(other[0]) && Cells.AsSpan().SequenceEqual(other.Cells);

    private int CountData()
    {
        int data = 0;
        for (int cell = 0; cell < Count; cell++)
        {
            data += CellParser.IsData(this[cell].Trim()) ? 1 : 0;
        }

        return data;
    }
}
