using System.Globalization;
using SttLfd.Formats.Model;

namespace SttLfd.Formats.Tables;

/// <summary>Collects one column cell by cell, from text, a workbook or JSON, and then tells what it holds.</summary>
/// <param name="rowWord">What messages call a row: "line", "row" or "record".</param>
internal sealed class ColumnBuilder(string rowWord)
{
    /// <summary>Numbers from this size on may be stamps, whose last digits matter.</summary>
    private const double Large = 1e6;

    private const int DoubleDigits = 17;
    private readonly List<double> _values = [];
    private readonly HashSet<string> _words = [];
    private List<decimal>? _exact;
    private List<string?>? _texts;
    private int _width, _digits, _numbers, _dates, _flags, _others, _dressed;
    private (int Row, string Text)? _firstText, _firstPoint, _firstComma, _firstGrouped;
    private (Moment Moment, decimal Seconds)? _lastDate;
    private string? _ragged;
    private bool _surelyComma, _surelyPoint, _hundreds, _fewThousands;

    public int Rows { get; private set; }

    public bool IsEmpty => _numbers + _flags + _dates + _others == 0;

    public bool HasPoints => _firstPoint is not null;

    public bool HasDecimalCommas => _surelyComma;

    /// <summary>Whether every comma in it could separate thousands, as that of "1,234" could.</summary>
    public bool HasDoubtfulCommas => _firstGrouped is not null && !_surelyComma;

    public void Add(ReadOnlySpan<char> cell, int row)
    {
        cell = cell.Trim();
        if (cell is not ([>= '0' and <= '9', ..] or ['-', _, _, ..]) && CellParser.IsMissing(cell))
        {
            Skip();
        }
        else if (CellParser.TryNumber(cell, out double value))
        {
            NoteMark(cell, !_surelyPoint && cell.Contains('.') ? '.' : '\0', row);
            _hundreds |= cell.Length <= 4 && Math.Abs(value) is >= 100 and < 1000;
            Begin(1, row);
            Put(value, cell);
        }
        else if (_width <= 1 && CellParser.Respell(cell, out char mark) is string number)
        {
            NoteMark(cell, mark, row);
            Begin(1, row);
            Put(double.Parse(number, CultureInfo.InvariantCulture), number);
        }
        else if (Dates.Parse(cell) is Moment moment)
        {
            AddDate(moment, row);
        }
        else if (CellParser.Flag(cell) is bool flag)
        {
            AddFlag(flag, row);
        }
        else
        {
            AddItems(CellParser.Items(cell) ?? [cell.ToString()], row);
        }
    }

    /// <summary>Adds a cell that holds a list.</summary>
    public void AddItems(IReadOnlyList<string> items, int row)
    {
        if (items.Count == 0)
        {
            Skip();
        }
        else if (Begin(items.Count, row))
        {
            foreach (string item in items)
            {
                if (CellParser.TryNumber(item, out double value) || CellParser.IsMissing(item))
                {
                    Put(CellParser.IsMissing(item) ? double.NaN : value, item);
                }
                else if (items.Count > 1 && bool.TryParse(item, out bool flag))
                {
                    Put(flag ? 1 : 0, "");
                }
                else
                {
                    PutText(item, row);
                }
            }
        }
    }

    public void AddDate(Moment moment, int row)
    {
        if (Begin(1, row))
        {
            decimal seconds = _lastDate is var (before, then) ? then + moment.Since(before) : moment.Seconds;
            _lastDate = (moment, seconds);
            PutExact((double)seconds, seconds);
            _dates++;
        }
    }

    public void AddFlag(bool flag, int row)
    {
        if (Begin(1, row))
        {
            Append(flag ? 1 : 0);
            _flags++;
        }
    }

    /// <summary>Adds an empty cell.</summary>
    public void Skip()
    {
        Rows++;
        Pad();
    }

    /// <param name="path">The column's path.</param>
    /// <param name="pointsElsewhere">Whether the table has numbers with a decimal point.</param>
    /// <param name="commasElsewhere">Whether it has numbers with a decimal comma.</param>
    /// <param name="commasLikely">Whether its cells are separated as those of files with decimal commas are.</param>
    public Entry Build(string[] path, bool pointsElsewhere = false, bool commasElsewhere = false, bool commasLikely = false)
    {
        _width = Math.Max(_width, 1);
        Pad();
        string name = path is [.., { Length: > 0 } last] ? $" of '{last}'" : "";

        // Beside "999", a "1,000" or "1.000" is a thousand rather than one; but "300.015" beside "300" is not.
        bool passesThousand = _hundreds && _fewThousands;

        // A column with measurements in it is not skipped as text, however many of its cells are faulty.
        Content content;
        if (_others - _dressed > _numbers + _dates + _flags + _dressed && !HasPoints)
        {
            content = Content.Text;
        }
        else if (_dates > _numbers)
        {
            content = Content.Dates;
        }
        else
        {
            content = _flags > _numbers ? Content.Flags : Content.Numbers;
        }

        string? fault = null;
        if (content == Content.Text)
        {
            fault = null;
        }
        else if (_firstText is var (row, text))
        {
            fault =
                $"{rowWord} {row}{name} holds {ReadErrors.Quote(text)}, which is not a number. Correct it, or leave the "
                + "cell empty.";
        }
        else if (_dates > 0 && _numbers > 0)
        {
            fault = $"the values{name} are partly dates and partly numbers. Write them all one way.";
        }
        else if (_ragged is not null)
        {
            fault = $"{_ragged}{name}. Give every cell the same number.";
        }
        else if (_firstComma is var (commaRow, comma) && _firstPoint is var (pointRow, point))
        {
            fault =
                $"{rowWord} {commaRow}{name} has {ReadErrors.Quote(comma)} and {rowWord} {pointRow} has "
                + $"{ReadErrors.Quote(point)}, "
                + "so the decimal mark is in doubt. Use one mark, and no thousands separator.";
        }
        else if (_firstGrouped is var (groupedRow, grouped) && !_surelyComma
            && (pointsElsewhere || (!commasElsewhere && (passesThousand || !commasLikely))))
        {
            fault = $"{rowWord} {groupedRow}{name} has {ReadErrors.Quote(grouped)}, whose comma may mark decimals or thousands. "
                + "Save it without a thousands separator.";
        }
        else if (_firstPoint is var (dottedRow, dotted) && !_surelyPoint && (commasElsewhere || (passesThousand && commasLikely)))
        {
            fault = $"{rowWord} {dottedRow}{name} has {ReadErrors.Quote(dotted)} beside "
                + $"{(commasElsewhere ? "decimal commas" : "whole hundreds")}, so its point may mark thousands. "
                + "Save it without a thousands separator.";
        }

        // Seventeen digits are a double printed in full. The double is then the exact value, and the decimal text is not.
        bool exact = _exact is not null && (_digits != DoubleDigits || !HasPoints);
        Block Load()
        {
            if (fault is not null)
            {
                throw new InputException(fault);
            }

            if (content == Content.Text)
            {
                return Block.Of(
                    [.. _texts!.Select((word, at) => word ?? (double.IsNaN(_values[at]) ? null : Text.Exact(_values[at])))]);
            }

            return new Block([.. _values], exact ? [.. _exact!] : null);
        }
        return new Entry(path, _width > 1 ? [Rows, _width] : [Rows], Load)
        {
            Content = content,
            Spare = IsEmpty && path is [.., ""],
        };
    }

    private void NoteMark(ReadOnlySpan<char> cell, char mark, int row)
    {
        bool grouped = cell.TrimStart("+-") is [not '0', ..] digits && digits.Length is >= 5 and <= 7 && digits[^4] == mark;
        _fewThousands |= grouped && cell.TrimStart("+-").Length == 5;
        if (mark == '.')
        {
            _firstPoint ??= (row, cell.ToString());
            _surelyPoint |= !grouped;
        }
        else if (mark == ',')
        {
            _firstComma ??= (row, cell.ToString());
            _firstGrouped ??= grouped ? _firstComma : null;
            _surelyComma |= !grouped;
        }
    }

    /// <summary>Starts a row of this many values; false if that is not the column's width.</summary>
    private bool Begin(int width, int row)
    {
        if (_width == 0)
        {
            _width = width;
            Pad();
        }

        Rows++;
        if (width != _width)
        {
            _ragged ??= Text.Inv(
                $"{rowWord} {row} has {Text.Count(width, "value")} where earlier ones have {_width}, in the cells");
            Pad();
        }

        return width == _width;
    }

    private void Pad()
    {
        for (int size = FileLimits.Check((double)Rows * _width, FileLimits.Values, "values in one column"); _values.Count < size;)
        {
            Append(double.NaN);
        }
    }

    private void Put(double value, ReadOnlySpan<char> text)
    {
        if (_values.Count >= (long)Rows * _width)
        {
            return;
        }

        _numbers += double.IsNaN(value) ? 0 : 1;
        if (_exact is null && !(Math.Abs(value) >= Large))
        {
            Append(value);
        }
        else
        {
            PutLarge(value, text);
        }
    }

    private void PutLarge(double value, ReadOnlySpan<char> text)
    {
        if (Math.Abs(value) < 1e27 && decimal.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out decimal exact))
        {
            _digits = Math.Max(_digits, text.Length - text.Count('.') - text.Count('-'));
            PutExact(value, exact);
        }
        else
        {
            Append(value);
        }
    }

    private void PutExact(double value, decimal exact)
    {
        _exact ??= _values.ConvertAll(AsDecimal);
        Append(value);
        _exact[^1] = exact;
    }

    private void PutText(string text, int row)
    {
        _firstText ??= (row, text);
        _others++;
        _dressed += CellParser.IsDressedNumber(text) ? 1 : 0;
        _texts ??= [.. new string?[_values.Count]];
        Append(double.NaN);
        _words.Add(text);
        _words.TryGetValue(text, out string? shared);
        _texts[^1] = shared;
    }

    private void Append(double value)
    {
        _values.Add(value);
        _exact?.Add(AsDecimal(value));
        _texts?.Add(null);
    }

    private static decimal AsDecimal(double value) => Math.Abs(value) < 1e27 ? (decimal)value : 0;
}
