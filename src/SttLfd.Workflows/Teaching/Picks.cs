using System.Globalization;
using SttLfd.Demonstrations;

namespace SttLfd.Workflows;

/// <summary>Finds the demonstrations and axes that a user names. A word that fits none, or several, is an error.</summary>
internal static class Picks
{
    /// <summary>The indices of demonstrations given by their whole name, the end of their path, or their index.</summary>
    public static int[] Demonstrations(IReadOnlyList<Demonstration> all, string[] words, string option)
    {
        string[] names = [.. all.Select(one => one.Name)];
        return [.. Split(words, names).Select(word => Array.IndexOf(names, word) is >= 0 and int exact ? exact
            : One(names, word, option, "demonstration", name => IsPartOf(word, name))).Distinct()];
    }

    /// <summary>The names of axes given by name or by index.</summary>
    public static string[] Axes(Space space, string[] words, string option)
    {
        string[] names = [.. space.Names];
        return [.. Split(words, names)
            .Select(word => names.Contains(word) ? word : names[One(names, word, option, "axis", _ => false)])];
    }

    private static IEnumerable<string> Split(string[] words, string[] names) =>
        words.SelectMany(word => names.Contains(word) ? [word] : word.Split(','));

    /// <summary>Whether a word is one or more whole steps of a path, with or without the file's extension.</summary>
    private static bool IsPartOf(string word, string name) =>
        word.Length > 0 && new[] { name, Path.ChangeExtension(name, null) }.Any(
            path => Steps(path).Contains(Steps(word), StringComparison.Ordinal));

    private static string Steps(string path) => $"/{path.Replace(':', '/').Replace('\\', '/').Trim('/')}/";

    private static int One(string[] names, string word, string option, string kind, Func<string, bool> fits)
    {
        int index = int.TryParse(word, NumberStyles.None, CultureInfo.InvariantCulture, out int number) ? number : -1;
        int[] found = [.. Enumerable.Range(0, names.Length).Where(at => at == index || fits(names[at]))];
        return found.Length == 1 ? found[0] : throw new InputException(found.Length == 0
            ? $"{option}: no {kind} is called '{word}'. Give an index from 0, or one of: {string.Join(", ", names)}."
            : $"{option}: '{word}' fits {string.Join(" and ", found.Select(at => names[at]))}. Give the whole name.");
    }
}
