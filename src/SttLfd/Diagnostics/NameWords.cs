using System.Text;

namespace SttLfd;

/// <summary>Cuts names into words. A reader asks about the same few names again and again, so the last are kept.</summary>
internal static class NameWords
{
    private const int Slots = 1024, LongestKept = 200;

    private static readonly Known?[] Kept = new Known?[Slots];

    public static ImmutableArray<string> Of(string name)
    {
        if (name.Length > LongestKept)
        {
            return Cut(name);
        }

        ref Known? slot = ref Kept[name.GetHashCode(StringComparison.Ordinal) & (Slots - 1)];
        Known? known = slot;
        return (known?.Name == name ? known : slot = new Known(name, Cut(name))).Words;
    }

    private static ImmutableArray<string> Cut(string name)
    {
        var words = new List<string>();
        var word = new StringBuilder();
        for (int at = 0; at <= name.Length; at++)
        {
            char c = at < name.Length ? name[at] : ' ';
            bool inWord = char.IsLetterOrDigit(c);
            if (word.Length > 0
                && (!inWord || char.IsDigit(c) != char.IsDigit(name[at - 1]) || (char.IsUpper(c) && char.IsLower(name[at - 1]))))
            {
                words.Add(word.ToString());
                word.Clear();
            }

            if (inWord)
            {
                word.Append(char.ToLowerInvariant(c));
            }
        }

        return [.. words];
    }

    private sealed record Known(string Name, ImmutableArray<string> Words);
}
