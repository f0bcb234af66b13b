using System.Text;
using System.Text.RegularExpressions;

namespace SttLfd.Formats.Ros;

/// <summary>Rewrites the subset of OMG IDL that ROS 2 uses, the schema encoding "ros2idl", as message definitions.</summary>
internal static partial class Idl
{
    /// <summary>Each structure's fields after a line "MSG: package/Name", for <see cref="MessageType.Parse"/>.</summary>
    public static string ToMessages(string idl)
    {
        var messages = new StringBuilder();
        Dictionary<string, string> aliases = [];
        List<string> scopes = [];
        string code = Annotation().Replace(Remark().Replace(idl, " "), " ");
        int start = 0;
        for (int end; (end = code.IndexOfAny(['{', '}', ';'], start)) >= 0; start = end + 1)
        {
            string statement = code[start..end].Trim();
            if (code[end] == '{')
            {
                scopes.Add(statement);
                messages.Append(IsStructure(statement) ? $"MSG: {LastWord(scopes[0])}/{LastWord(statement)}\n" : "");
            }
            else if (code[end] == '}' && scopes.Count > 0)
            {
                scopes.RemoveAt(scopes.Count - 1);
            }
            else if (Member().Match(statement) is { Success: true } member)
            {
                string type = TypeOf(member.Groups["type"].Value, aliases);
                foreach (string declared in member.Groups["names"].Value.Split(','))
                {
                    string[] parts = Spaces().Replace(declared, "").Split('[', 2);
                    string whole = parts.Length > 1 ? $"{type}[{parts[1]}" : type;
                    if (member.Groups["alias"].Success)
                    {
                        aliases[parts[0]] = whole;
                    }
                    else if (scopes is [.., string scope] && IsStructure(scope))
                    {
                        messages.Append(whole).Append(' ').Append(parts[0]).Append('\n');
                    }
                }
            }
        }

        return messages.ToString();
    }

    private static bool IsStructure(string scope) => scope.StartsWith("struct", StringComparison.Ordinal);

    private static string LastWord(string text) => Spaces().Split(text)[^1];

    private static string TypeOf(string type, Dictionary<string, string> aliases)
    {
        type = Spaces().Replace(type, "");
        bool isSequence = type.StartsWith("sequence<", StringComparison.Ordinal);

        // A bound does not change how a string or a sequence is stored.
        string element = (isSequence ? type["sequence<".Length..] : type).Split('<', ',', '>')[0];
        string[] path = element.Split("::", StringSplitOptions.RemoveEmptyEntries);
        string name = element switch
        {
            _ when aliases.TryGetValue(element, out string? aliased) => aliased,
            "double" => "float64",
            "float" => "float32",
            "boolean" => "bool",
            "octet" => "uint8",
            "short" => "int16",
            "unsignedshort" => "uint16",
            "long" => "int32",
            "unsignedlong" => "uint32",
            "longlong" => "int64",
            "unsignedlonglong" => "uint64",
            _ when path.Length > 2 => $"{path[0]}/{path[^1]}",
            _ => path.LastOrDefault(element),
        };
        return isSequence ? name + "[]" : name;
    }

    /// <summary>A string, a comment, a directive, or one of the two lines between files.</summary>
    [GeneratedRegex(
        """
        "(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)'|//[^\n]*|/\*[\s\S]*?\*/|^[ \t]*(?:#|====|IDL:)[^\n]*
        """,
        RegexOptions.Multiline | RegexOptions.NonBacktracking)]
    private static partial Regex Remark();

    [GeneratedRegex(@"@\w+\s*(?:\([^)]*\))?", RegexOptions.NonBacktracking)]
    private static partial Regex Annotation();

    [GeneratedRegex(
        @"\A(?<alias>typedef\s+)?(?<type>\w+\s*<.*>|(?:(?:unsigned|long)\s+)*[\w:]+\s)(?<names>[\w\s,\[\]]+)\z",
        RegexOptions.Singleline | RegexOptions.NonBacktracking)]
    private static partial Regex Member();

    [GeneratedRegex(@"\s+")]
    private static partial Regex Spaces();
}
