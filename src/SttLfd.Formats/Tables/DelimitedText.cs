using System.Buffers;
using nietras.SeparatedValues;
using SttLfd.Formats.Model;

namespace SttLfd.Formats.Tables;

/// <summary>Tables in text: CSV and its relatives.</summary>
internal static class DelimitedText
{
    /// <summary>
    /// In order of precedence: a file of semicolons may be full of decimal commas, but not the other way round.
    /// </summary>
    private const string Separators = "\t;|, ";

    /// <summary>So many characters of a file go into a buffer that the next file uses again.</summary>
    private const int UsualLength = 1 << 18;

    public static Source Open(Stream stream, ReadContext reading)
    {
        using StreamReader reader = TextLines.Open(stream);
        char[] buffer = ArrayPool<char>.Shared.Rent(UsualLength);
        try
        {
            return Open(reader, buffer, reading);
        }
        finally
        {
            ArrayPool<char>.Shared.Return(buffer);
        }
    }

    /// <summary>The lines and rows lie in the buffer. The columns that are made of them keep none.</summary>
    private static Catalog Open(StreamReader reader, char[] buffer, ReadContext reading)
    {
        using IEnumerator<Line> records = Records(TextLines.Read(reader, buffer)).GetEnumerator();
        var head = new List<Line>();
        while (head.Count < TableBuilder.HeadRows && records.MoveNext())
        {
            head.Add(records.Current);
        }

        char separator = Separator(head);
        IEnumerable<Line> All()
        {
            foreach (Line record in head)
            {
                yield return record;
            }

            for (int count = 1; records.MoveNext(); count++)
            {
                if (count % 4096 == 0)
                {
                    reading.Report((double)reader.BaseStream.Position / reader.BaseStream.Length);
                }

                yield return records.Current;
            }
        }

        List<Entry> Read(IEnumerable<Row> rows) => TableBuilder.Read(rows, [], "line", reading, separator);
        List<Entry> columns = Sections.Begin(Rows(head, separator)) ? Sections.Read(Rows(All(), separator), Read)
            : Read(Rows(All(), separator));
        string? markers = columns.Exists(column => column.Parent == Sections.Markers) ? Sections.Markers : null;
        return columns.Count > 0 ? new Catalog("text table", columns, reading) { IsSheet = true, Usual = markers }
            : throw new InputException(head.Count == 0 ? "it is empty. Record it again, or leave it out."
                : $"it has no rows of numbers; it starts with {ReadErrors.Quote(head[0].Text)}. "
                    + "Name a recording: a table, JSON, a bag, HDF5, MAT, NPY or Parquet.");
    }

    /// <summary>The lines that are not blank or have tabs, with those joined that a quoted cell spans.</summary>
    private static IEnumerable<Line> Records(IEnumerable<ReadOnlyMemory<char>> lines)
    {
        var open = new System.Text.StringBuilder();
        int number = 0, start = 0;
        foreach (ReadOnlyMemory<char> raw in lines)
        {
            number++;
            ReadOnlyMemory<char> trimmed = raw.Trim("\uFEFF\u001A\0");
            ReadOnlySpan<char> line = trimmed.Span;
            bool odd = line.Count('"') % 2 == 1;
            if (open.Length > 0)
            {
                FileLimits.Check(open.Append('\n').Append(line).Length, FileLimits.LineLength,
                    Text.Inv($"characters in the quoted cell that starts in line {start}"));
                if (odd)
                {
                    yield return new Line(start, open.ToString().AsMemory());
                    open.Clear();
                }
            }
            else if (odd && CommentMark(line) == 0 && line.LastIndexOf('"') is int quote
                && (OpensCell(line, quote) || OpensCell(line, line.IndexOf('"'))))
            {
                start = number;
                open.Append(line);
            }
            else if (!line.IsWhiteSpace() || line.Contains('\t'))
            {
                yield return new Line(number, trimmed);
            }
        }

        if (open.Length > 0)
        {
            throw ReadErrors.Corrupt(Text.Inv($"the quote that opens in line {start} never closes"));
        }
    }

    private static bool OpensCell(ReadOnlySpan<char> line, int quote) => quote == 0 || Separators.Contains(line[quote - 1]);

    private static int CommentMark(ReadOnlySpan<char> line)
    {
        ReadOnlySpan<char> text = line.TrimStart(' ');
        return text is ['#' or '%', ..] or ['/', '/', ..] && !CellParser.IsSheetError(text)
            ? line.Length - text.TrimStart("#%/").TrimStart(' ').Length : 0;
    }

    /// <summary>The first separator that cuts the rows into the most cells of data.</summary>
    private static char Separator(List<Line> head)
    {
        const int Enough = 12;
        List<Line> sample = [.. head.Where(line => CommentMark(line.Span) == 0 && !line.Span.IsWhiteSpace())
            .TakeLast(Enough)];
        foreach (char separator in Separators)
        {
            if (!sample.Any(line => line.Span.Trim(' ').Contains(separator)))
            {
                continue;
            }

            List<Row> rows = [.. Rows(sample, separator).Where(row => row.Width > 0)];
            int cut = rows.Count(row => row.Count > 1 && row.Data > 0);

            // In "0,5 1,5" the commas are decimal; in "0, 5, 1" and "0,1 2 3" they separate cells.
            bool decimals = separator == ','
                && sample[^1].Text.Split(' ', StringSplitOptions.RemoveEmptyEntries) is { Length: > 1 } words
                && words.All(word => word[^1] != ',' && !word.Contains('.') && CellParser.Respell(word, out _) is not null)
                && !head.Any(line => line.Span.Contains(',') && !line.Span.ContainsAnyInRange('0', '9'));
            bool inner = separator is ';' or '|' or '\t' && rows.Count > 0
                && rows[^1].Cells.Any(cell => cell.Contains(',') && CellParser.Respell(cell.Trim(), out _) is null)
                && head.Any(line => Split(line.Text, ',') is { Length: > 1 } cells
                && cells.Length == Split(sample[^1].Text, ',').Length && !line.Span.Contains(separator));
            if (cut > 0 && 2 * cut >= rows.Count(row => row.Data > 0) && !decimals && !inner)
            {
                return separator;
            }
        }

        return ',';
    }

    private static IEnumerable<Row> Rows(IEnumerable<Line> records, char separator)
    {
        foreach (Line record in records)
        {
            ReadOnlySpan<char> text = record.Span;
            int mark = CommentMark(text);
            ReadOnlyMemory<char> line = mark == 0 && text.IndexOf(" #") is > 0 and int remark && !text.Contains('"')
                && char.IsAsciiDigit(text[..remark].TrimEnd() is [.., char end] ? end : ' ')
                    ? record.Characters[..remark] : record.Characters[mark..];
            bool isPlain = separator != ' ' && !line.Span.ContainsAny('"', '[');
            Row row = isPlain ? new(record.Number, line, separator) { IsComment = mark > 0 }
                : new(record.Number, Split(line.ToString(), separator)) { IsComment = mark > 0, Text = line };
            if (row is { IsComment: true, Count: 1 })
            {
                row = new(record.Number, Split(line.ToString(), line.Span.Contains(',') ? ',' : ' '))
                {
                    IsComment = true,
                    Text = line,
                };
            }

            if ((row.Count > 1 || !text.IsWhiteSpace()) && !text.StartsWith("sep="))
            {
                yield return row;
            }
        }
    }

    private static string[] Split(string line, char separator)
    {
        if (separator != ' ')
        {
            string[] cells = line.Contains('"') && line.AsSpan().Count('"') % 2 == 0 ? SplitQuoted(line, separator)
                : line.Split(separator);
            return line.Contains('[') && !line.Contains('"') ? Rejoin(cells, separator) : cells;
        }

        string[] words = line.Contains('"') && line.AsSpan().Count('"') % 2 == 0
            ? [.. SplitQuoted(line.Replace('\t', ' '), ' ').Where(cell => cell.Length > 0)]
            : line.Split([' ', '\t'], StringSplitOptions.RemoveEmptyEntries);
        if (!line.AsSpan().ContainsAny('[', '('))
        {
            return words;
        }

        // "x [mm]" is one heading, though a row of units has nothing else.
        var joined = new List<string>();
        foreach (string word in Rejoin(words, ' '))
        {
            if (word[0] is '[' or '(' && joined is [.., [char first, ..]] && char.IsLetter(first) && !CellParser.IsData(word))
            {
                joined[^1] += " " + word;
            }
            else
            {
                joined.Add(word);
            }
        }

        return [.. joined];
    }

    /// <summary>Puts together again a bracketed vector that was written without quotes.</summary>
    private static string[] Rejoin(string[] cells, char separator)
    {
        var joined = new List<string>();
        for (int at = 0; at < cells.Length; at++)
        {
            int end = cells[at].TrimStart().StartsWith('[') ? Array.FindIndex(cells, at, cell => cell.Contains(']')) : at;
            if (end < 0)
            {
                return cells;
            }

            joined.Add(string.Join(separator, cells, at, end - at + 1));
            at = end;
        }

        return [.. joined];
    }

    private static string[] SplitQuoted(string line, char separator) => ReadErrors.Guard("CSV", () =>
    {
        using SepReader reader = Sep.New(separator)
            .Reader(options => options with
            {
                HasHeader = false,
                Unescape = true,
                Trim = SepTrim.Outer,
                InitialBufferLength = line.Length + 128
            }).FromText(line);
        return reader.MoveNext() ? reader.Current[..].ToStringsArray() : [];
    });

    private readonly record struct Line(int Number, ReadOnlyMemory<char> Characters)
    {
        public ReadOnlySpan<char> Span => Characters.Span;

        public string Text => Characters.ToString();
    }
}
