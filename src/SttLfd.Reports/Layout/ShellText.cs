using System.Globalization;
using System.Text;

namespace SttLfd.Reports;

/// <summary>Formats commands, for a terminal and for a page alike.</summary>
internal static class ShellText
{
    /// <summary>Words as a POSIX shell command that passes each one unchanged.</summary>
    public static string Line(IEnumerable<string> words) => string.Join(' ', words.Select(Quoted));

    /// <summary>Whether it is a control or direction character.</summary>
    public static bool IsHidden(char c) => char.IsControl(c) || char.GetUnicodeCategory(c) == UnicodeCategory.Format;

    private static string Quoted(string word)
    {
        if (word.Any(IsHidden))
        {
            return "$'" + string.Concat(Encoding.UTF8.GetBytes(word).Select(
                b => b is < 32 or > 126 or (byte)'\'' or (byte)'\\' ? Text.Inv($"\\x{b:x2}") : ((char)b).ToString())) + "'";
        }

        bool bare = word.Length > 0 && word.All(c => char.IsAsciiLetterOrDigit(c) || "_-+=.,:/@%".Contains(c));
        return bare ? word : "'" + word.Replace("'", @"'\''", StringComparison.Ordinal) + "'";
    }
}
