using System.IO.Enumeration;

namespace SttLfd.Formats.Model;

/// <summary>Matches the paths that users type against those in a file.</summary>
internal static class Paths
{
    public static string[] Split(string path) => path.Split('/', StringSplitOptions.RemoveEmptyEntries);

    public static bool Matches(string pattern, string name) =>
        pattern == name || (pattern.Contains('*') && FileSystemName.MatchesSimpleExpression(pattern, name, ignoreCase: false));

    /// <summary>Whether two paths are the same, taking "a.b" for "a/b".</summary>
    public static bool Same(string one, string other) => one.Replace('.', '/').Trim('/') == other.Replace('.', '/').Trim('/');

    /// <summary>The entries at or below a path, each with the length of the part that matched.</summary>
    public static List<(Entry Entry, int Depth)> Find(IReadOnlyList<Entry> entries, string path)
    {
        string[] pattern = Split(path);
        List<(Entry, int)> found = [.. entries
            .Where(entry => entry.Path.Length >= pattern.Length && pattern.Select((part, at) => Matches(part, entry.Path[at]))
            .All(same => same))
            .Select(entry => (entry, pattern.Length))];
        if (found.Count > 0)
        {
            return found;
        }

        // Failing that, accept dots for slashes, a path that leaves out the demonstration, and one within a record.
        string bare = string.Join('/', pattern.Where(part => part != "*"));
        foreach (Entry entry in entries)
        {
            for (int depth = entry.Path.Length; depth > 0; depth--)
            {
                string[] part = entry.Path[..depth];
                if (Same(path, string.Join('/', part))
                    || Same(bare, string.Join('/', part.Where(name => !ColumnNames.IsTake(name))))
                    || (entry.InTable && depth > entry.TableDepth && Same(path, string.Join('/', part[entry.TableDepth..])))
                    || (depth == entry.Path.Length && (path == entry.Alias || path == StatedUnits.Split(entry.Name).Name)))
                {
                    found.Add((entry, depth));
                    break;
                }
            }
        }

        return found;
    }
}
