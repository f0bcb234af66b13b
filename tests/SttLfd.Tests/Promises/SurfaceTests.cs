using System.CommandLine;
using System.Text.RegularExpressions;
using SttLfd.Workflows;

namespace SttLfd.Tests.Promises;

/// <summary>What the release's manual offered to programs is still there. Additions are free.</summary>
public partial class SurfaceTests
{
    [Fact]
    public void Every_command_keeps_its_options()
    {
        Command root = Application.Commands();
        Assert.All(Surface.Lines("options.txt").Select(line => line.Split(' ')), words =>
        {
            Command command = Assert.Single(root.Subcommands, command => command.Name == words[0]);
            Assert.Empty(words.Skip(1).Except(command.Options.SelectMany(option => option.Aliases.Append(option.Name)
                .Select(name => option.Arity.MinimumNumberOfValues > 0 ? name + "=" : name))));
        });
    }

    [Fact]
    public void Every_result_keeps_its_keys()
    {
        using var scratch = new Scratch();
        foreach (string line in Surface.Results.Select(result => result.Line).Where(line => line.Contains(' ')))
        {
            Outcome outcome = Stt.Run([.. line.Split(' ').Select(word =>
                word.Replace("IN/", Surface.Folder + "/").Replace("OUT/", scratch.Folder + "/")), "--json"]);
            Assert.True(outcome.Exit is 0 or 1, $"{line}: {outcome.Errors}");
            Surface.AssertKeys(line, outcome.Json);
        }
    }

    /// <summary>The build holds each library to its list.</summary>
    [Theory]
    [InlineData("SttLfd")]
    [InlineData("SttLfd.Formats")]
    [InlineData("SttLfd.Reports")]
    public void Every_library_keeps_its_public_names(string library) => Assert.Empty(Surface.Lines(library + ".txt")
        .Except(File.ReadLines(Path.Combine(Outside.Checkout, "src", library, "PublicAPI.Shipped.txt"))));

    /// <summary><c>CLibraryTests</c> holds the library's exports to the header.</summary>
    [Fact]
    public void The_C_header_keeps_its_functions_constants_and_layouts() => Assert.Empty(
        Declarations(Path.Combine(Surface.Folder, "header.txt"))
            .Except(Declarations(Path.Combine(Outside.Checkout, "src/SttLfd.Native/sttlfd.h"))));

    private static string[] Declarations(string header)
    {
        string code = Spaces().Replace(NotCode().Replace(File.ReadAllText(header), " "), " ");
        string[] found = [.. Declaration().Matches(code).Select(match => match.Value.Trim())];
        Assert.Contains("STT_BLOCKED = 6", found);
        Assert.Contains("const char *stt_version(void);", found);
        return found;
    }

    [GeneratedRegex(@"/\*[\s\S]*?\*/|^#.*", RegexOptions.Multiline)]
    private static partial Regex NotCode();

    [GeneratedRegex(@"\s+")]
    private static partial Regex Spaces();

    [GeneratedRegex(@"STT_\w+ = -?\d+|enum \w+|typedef struct \w+ (\{[^}]*\} )?\w+;|\w[\w *]*\bstt_\w+\([^)]*\);")]
    private static partial Regex Declaration();
}
