using System.Globalization;
using System.Text;
using ExcelDataReader;
using SttLfd.Formats.Model;

namespace SttLfd.Formats.Tables;

/// <summary>Excel workbooks. Each sheet is a table, and formulas give their saved values.</summary>
internal static class Workbook
{
    private const string Format = "an Excel workbook";

    public static Source Open(Stream file, ReadContext reading)
    {
        Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);
        using IExcelDataReader book = ReadErrors.Guard(Format, () => ExcelReaderFactory.CreateReader(file));
        var sheets = new List<List<Entry>>();
        var faults = new List<(string Sheet, InputException Error)>();
        do
        {
            string name = (book.Name ?? "").Replace('/', '_');
            try
            {
                sheets.Add(
                    book.VisibleState is null or "visible" ? TableBuilder.Read(Rows(book, reading), [name], "row", reading) : []);
            }
            catch (InputException error) when (error.InnerException is null)
            {
                faults.Add((name, error));
            }
        }
        while (ReadErrors.Guard(Format, book.NextResult));

        // A sheet of notes causes no error, unless it may be the one that is meant.
        sheets.RemoveAll(sheet => sheet.Count == 0 || sheet[0].Shape[0] < 2);
        IReadOnlyList<string> asked = reading.Options.Signals;
        foreach ((string sheet, InputException error) in faults.Where(fault =>
            asked.Count == 0
                || asked.Any(signal => Paths.Split(signal) is [string first, ..] && Paths.Matches(first, fault.Sheet))))
        {
            reading.Warn(sheets.Count > 0 && asked.Count == 0 ? $"the sheet '{sheet}' was left out: {error.Message}"
                : throw new InputException($"sheet '{sheet}': {error.Message}", error));
        }

        bool alike = sheets.Count > 1 && sheets.TrueForAll(sheet =>
            sheet.Select(column => column.Name).SequenceEqual(sheets[0].Select(column => column.Name)));
        if (alike && asked.Count == 0 && !sheets.TrueForAll(sheet => ColumnNames.IsTake(sheet[0].Path[0])))
        {
            reading.Warn(
                "its sheets have the same columns, and each was read as a demonstration. "
                + $"To read one alone, name it with {Param.Signal}.");
        }

        return new Catalog("Excel workbook", sheets.SelectMany(sheet => sheet), reading)
        {
            IsSheet = true,
            Usual = alike ? "*"
            : null
        };
    }

    private static IEnumerable<Row> Rows(IExcelDataReader book, ReadContext reading)
    {
        for (int number = 1; ReadErrors.Guard(Format, book.Read); number++)
        {
            reading.Cancellation.ThrowIfCancellationRequested();
            FileLimits.Check((double)number * book.FieldCount, FileLimits.Values, "cells");
            var row = new Row(number, ReadErrors.Guard(
                Format, () => Enumerable.Range(0, book.FieldCount).Select(at => Spell(book.GetValue(at))).ToArray()));
            yield return row with { IsComment = row.Cells is [['#', ..], ..] && row.Filled == 1 };
        }
    }

    private static string Spell(object? cell) => cell switch
    {
        double number => Text.Exact(number),
        DateTime date => date.ToString("yyyy-MM-ddTHH:mm:ss.fffffff", CultureInfo.InvariantCulture),
        TimeSpan span => (DateTime.UnixEpoch + span).ToString("yyyy-MM-ddTHH:mm:ss.fffffff", CultureInfo.InvariantCulture),
        _ => Convert.ToString(cell, CultureInfo.InvariantCulture) ?? "",
    };
}
