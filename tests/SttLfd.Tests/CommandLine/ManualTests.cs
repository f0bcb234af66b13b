using System.CommandLine;
using System.Diagnostics;
using System.Text;
using System.Text.RegularExpressions;
using SttLfd.Workflows;

namespace SttLfd.Tests.CommandLine;

/// <summary>The manual's samples run, its links lead somewhere, and its reference is the program's own.</summary>
public partial class ManualTests
{
    private static IEnumerable<string> Pages =>
        ["README.md", .. Directory.GetFiles(In("docs"), "*.md").Select(path => "docs/" + Path.GetFileName(path))];

    [Theory]
    [InlineData("README.md")]
    [InlineData("docs/teaching.md")]
    public void The_stt_commands_of_a_page_run_as_they_stand(string page)
    {
        string[] lines = [.. Blocks(page, "sh").SelectMany(block => block.Split('\n'))
            .Where(line => line.StartsWith("stt ", StringComparison.Ordinal))];
        Assert.True(lines.Length > 3);
        using var scratch = new Scratch();
        var start = new ProcessStartInfo(
            Outside.Program("bash"), ["-exc", string.Join('\n', lines)])
        { WorkingDirectory = scratch.Folder };
        start.Environment["PATH"] = AppContext.BaseDirectory + Path.PathSeparator + start.Environment["PATH"];
        Stt.Spawn(start).Expect();
    }

    [Fact]
    public void The_library_sample_is_the_example_and_that_runs()
    {
        Assert.Contains(
            Assert.Single(Blocks("docs/teaching.md", "csharp")), File.ReadAllText(In("examples/01_library/Program.cs")));
        Assert.Contains("ended at 0.21", Stt.Spawn(Path.Combine(AppContext.BaseDirectory, "Library")).Expect().Output);
    }

    [Fact]
    public void Every_link_leads_to_a_file_and_a_heading_that_exist()
    {
        foreach (string page in Pages)
        {
            foreach (Match link in Link().Matches(File.ReadAllText(In(page))))
            {
                string target = link.Groups[1].Value is "" ? In(page)
                    : Path.Combine(Path.GetDirectoryName(In(page))!, link.Groups[1].Value);
                Assert.True(Path.Exists(target), $"{page}: {link}");
                Assert.True(
                    !link.Groups[2].Success
                        || File.ReadLines(target).Any(line => line.StartsWith('#') && link.Groups[2].Value == string.Concat(
                        line.TrimStart('#', ' ').ToLowerInvariant().Replace(' ', '-')
                            .Where(c => char.IsLetterOrDigit(c) || c == '-'))),
                    $"{page}: {link}");
            }
        }
    }

    [Fact]
    public void Every_commands_help_shows_an_example_that_parses()
    {
        Command root = Application.Commands();
        Assert.All(root.Subcommands.Cast<Workflow>(), command =>
        {
            Assert.Contains(command.Example, Stt.Run(command.Name, "--help").Expect().Output);
            string[] words = [.. command.Example.Split(" > ")[0].Split(' ').Skip(1)];
            Assert.Equal(command.Name, words[0]);
            Usage.Check(root.Parse(words), words);
        });
    }

    [Fact]
    public void The_reference_lists_every_command_and_option()
    {
        const string Marker =
            "<!-- The rest of this page is written from the program: STT_UPDATE_DOCS=1 dotnet test -c Release -->\n";
        string path = In("docs/commands.md"), page = File.ReadAllText(path),
            expected = page.Split(Marker)[0] + Marker + Reference();
        if (Environment.GetEnvironmentVariable("STT_UPDATE_DOCS") == "1")
        {
            File.WriteAllText(path, page = expected);
        }

        Assert.Equal(expected, page);
    }

    /// <summary>
    /// Each command with its own options. Those that several take alike are listed once, under the commands that do.
    /// </summary>
    private static string Reference()
    {
        static string Row(Option option) => "| " + string.Join(" | ", ((string[])[
            $"`{string.Join(", ", option.Aliases.Append(option.Name))}{(option.HelpName is null ? "" : " " + option.HelpName)}`",
            option.Description!])
            .Select(cell => cell.Replace("|", "\\|"))) + " |";
        static string Table(IEnumerable<string> rows) => rows.Any()
            ? $"\n| Option | Meaning |\n|---|---|\n{string.Join('\n', rows)}\n" : "";
        Workflow[] commands = [.. Application.Commands().Subcommands.Cast<Workflow>()];
        ILookup<string, string> takers = commands
            .SelectMany(command => command.Options.Select(option => (Row: Row(option), command.Name)))
            .ToLookup(entry => entry.Row, entry => entry.Name);
        var text = new StringBuilder();
        foreach (Workflow command in commands)
        {
            string arguments = string.Concat(
                command.Arguments.Select(argument =>
                    " " + argument.Name + (argument.Arity.MaximumNumberOfValues > 1 ? "..." : "")));
            text.AppendJoin("\n\n", $"\n## stt {command.Name}{arguments}", command.Description, $"    {command.Example}\n");
            text.Append(Table(command.Options.Select(Row).Where(row => takers[row].Count() == 1)));
        }

        text.Append("\n## Shared options\n");
        foreach (var group in takers.Where(row => row.Count() > 1)
            .GroupBy(row => string.Join(", ", row.Select(name => $"`{name}`")), row => row.Key))
        {
            text.Append("\nFor ").Append(group.Key).Append(":\n").Append(Table(group));
        }

        return text.ToString();
    }

    private static string In(string path) => Path.Combine(Outside.Checkout, path);

    private static IEnumerable<string> Blocks(string page, string language) =>
        File.ReadAllText(In(page)).Split("```").Where(block => block.StartsWith(language + "\n", StringComparison.Ordinal))
            .Select(block => block[(language.Length + 1)..]);

    [GeneratedRegex(@"\]\((?!https?:)([\w./-]*)(?:#([^)]+))?\)")]
    private static partial Regex Link();
}
