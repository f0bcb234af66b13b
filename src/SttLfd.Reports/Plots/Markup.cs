using System.Text;

namespace SttLfd.Reports.Plots;

/// <summary>Keeps text as text in HTML and SVG.</summary>
internal static class Markup
{
    /// <summary>Safe between tags and in a quoted attribute. Characters that XML forbids become U+FFFD.</summary>
    public static string Escape(string text)
    {
        var result = new StringBuilder(text.Length);
        foreach (Rune rune in text.EnumerateRunes())
        {
            result.Append(rune.Value switch
            {
                '&' => "&amp;",
                '<' => "&lt;",
                '>' => "&gt;",
                '"' => "&quot;",
                '\'' => "&#39;",
                '\n' or '\r' or '\t' => " ",
                < ' ' or 0xFFFE or 0xFFFF => "\uFFFD",
                _ => rune.ToString(),
            });
        }

        return result.ToString();
    }

    /// <summary>A <c>data-</c> attribute, with a space before it; nothing for null.</summary>
    public static string Data(string name, string? value) => value is null ? "" : $" data-{name}=\"{Escape(value)}\"";

    /// <summary>
    /// A name for a file or an anchor: lower-case letters, digits and dashes, and not among those taken, which it joins.
    /// </summary>
    /// <param name="text">What it is made from.</param>
    /// <param name="taken">Each name that is in use, with the last number that was put after it.</param>
    public static string Slug(string text, Dictionary<string, int> taken)
    {
        string letters = string.Concat(text.Take(80).Select(c => char.IsAsciiLetterOrDigit(c) ? char.ToLowerInvariant(c) : ' '));
        string stem = string.Join('-', letters.Split(' ', StringSplitOptions.RemoveEmptyEntries).DefaultIfEmpty("figure"));
        string slug = stem;
        while (!taken.TryAdd(slug, 1))
        {
            slug = Text.Inv($"{stem}-{++taken[stem]}");
        }

        return slug;
    }
}
