using System.Globalization;
using SttLfd.Formats.Model;

namespace SttLfd.Formats.Arrays;

/// <summary>
/// Parses the Python literal at the start of an NPY file: strings, integers, booleans, tuples, lists and one dictionary.
/// </summary>
internal sealed class NpyHeader(string text)
{
    private int _at;

    /// <summary>
    /// The next value: a string, a long, a bool or a list. A dictionary is a list of its keys and values in turn.
    /// </summary>
    public object Next(int depth = 0)
    {
        FileLimits.CheckDepth(depth);
        char first = Peek();
        if (first is '(' or '[' or '{')
        {
            var items = new List<object>();
            for (_at++; Peek() is not (')' or ']' or '}');)
            {
                items.Add(Next(depth + 1));
            }

            _at++;
            return items;
        }

        int start = _at;
        if (first is '\'' or '"')
        {
            _at = text.IndexOf(first, start + 1) + 1;
            return _at > 0 ? text[(start + 1)..(_at - 1)] : throw Fault();
        }

        while (_at < text.Length && char.IsAsciiLetterOrDigit(text[_at]))
        {
            _at++;
        }

        string word = text[start.._at];
        if (word is "True" or "False")
        {
            return word == "True";
        }

        if (long.TryParse(word.TrimEnd('L'), NumberStyles.None, CultureInfo.InvariantCulture, out long number))
        {
            return number;
        }

        throw Fault();
    }

    public InputException Fault() => ReadErrors.Corrupt($"the NPY header {ReadErrors.Quote(text.Trim())} is not understood");

    private char Peek()
    {
        while (_at < text.Length && text[_at] is ' ' or ',' or ':' or '\n')
        {
            _at++;
        }

        return _at < text.Length ? text[_at] : throw Fault();
    }
}
