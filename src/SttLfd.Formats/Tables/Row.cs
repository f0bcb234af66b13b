namespace SttLfd.Formats.Tables;

/// <summary>One row of a text file or a sheet.</summary>
/// <param name="Number">Its line or row, from 1.</param>
/// <param name="Cells">Its cells.</param>
/// <param name="IsComment">Whether it stood behind a comment mark, as NumPy's and rostopic's headers do.</param>
internal sealed record Row(int Number, string[] Cells, bool IsComment = false)
{
    private int _data = -1;

    public string[] Cells { get; } = Cells;

    /// <summary>Its line as it was written, without a comment mark; null in a sheet.</summary>
    public string? Text { get; init; }

    /// <summary>How many rows of empty cells came just before it.</summary>
    public int Blanks { get; init; }

    /// <summary>The number of cells up to the last that is not empty.</summary>
    public int Width => Array.FindLastIndex(Cells, cell => !string.IsNullOrWhiteSpace(cell)) + 1;

    public int Filled => Cells.Count(cell => !string.IsNullOrWhiteSpace(cell));

    /// <summary>The number of cells that hold data. It is kept, since it takes as long as reading them.</summary>
    public int Data => _data >= 0 ? _data : _data = Cells.Count(cell => Tables.CellParser.IsData(cell.Trim()));
}
