using System.CommandLine;
using System.Diagnostics.CodeAnalysis;
using System.Reflection;
using System.Runtime.CompilerServices;
using System.Text.RegularExpressions;
using SttLfd.Formats;
using SttLfd.Tubes;
using SttLfd.Workflows;

namespace SttLfd.Tests;

/// <summary>Messages name parameters as tokens, and each front end spells them in its own way.</summary>
public partial class SpellingTests
{
    /// <summary>Most tests check a message of the library as a user of <c>stt</c> would see it.</summary>
    [ModuleInitializer]
    [SuppressMessage("Usage", "CA2255", Justification = "It must hold for every test.")]
    internal static void ReadMessagesAsOnTheCommandLine() => Spelling.Default = FrontEnd.CommandLine;

    [Fact]
    public void Each_front_end_has_its_own_spelling()
    {
        (Func<string> Message, string CommandLine, string Python, string CSharp)[] cases =
        [
            (() => $"{Param.MinWidth}", "--min-width", "`min_width`", "LearnOptions.MinWidth"),
            (() => $"{Param.Rate:20}", "--rate 20", "rate=20", "ReadOptions.Rate = 20"),
            (() => Text.Inv($"{Param.Lambda:1,2}"), "--lambda 1,2", "lambda_=[1, 2]", "LearnOptions.Lambda = [1, 2]"),
            (() => Param.Rigid, "--rigid", "rigid=True", "TuneOptions.Hardware = false"),
            (() => Param.Columns.Is("1,2"), "--columns 1,2", "columns='1,2'", "ReadOptions.Columns = [\"1\", \"2\"]"),
            (() => Param.Time.Is("it's $t"), @"--time 'it'\''s $t'", @"time='it\'s $t'", "ReadOptions.Time = \"it's $t\""),
            (() => $"{Param.Command:velocity}", "--command velocity", "command='velocity'", "Robot.Command = Velocity"),
            (() => $"{Verb.Tune}", "`stt tune`", "sttlfd.tune", "Tuner.Tune"),
            (() => Verb.Adapt.With(Param.Goal), "`stt adapt --goal`", "sttlfd.adapt with `goal`",
                "Adapter.Adapt with AdaptOptions.Goal"),
        ];
        Assert.All(cases, one => Assert.Equal(
            [one.CSharp, one.CommandLine, one.Python], Enum.GetValues<FrontEnd>().Select(end => Spelling.For(end, one.Message))));
    }

    [Fact]
    public void A_library_user_reads_properties_and_a_name_that_looks_like_a_flag_stays_as_it_is()
    {
        using var scratch = new Scratch();
        string[] paths = [scratch.Write("a --rate.csv", "x,y\n1,3\n0,2\n1,4\n"), scratch.Write("b.csv", "x,y\n1,3\n0,2\n1,4\n")];
        string message =
            Spelling.For(FrontEnd.CSharp, () => Assert.Throws<InputException>(() => Recordings.Read(paths)).Message);
        Assert.Contains("a --rate.csv: ", message);
        Assert.Contains("with ReadOptions.Rate = HZ, or name the stamps with ReadOptions.Time", message);
    }

    [Theory]
    [InlineData("`output` is required.", "convert", "a.csv")]
    [InlineData("`seed` takes a whole number, not '1.5'.", "demo", "--seed=1.5")]
    public void Python_is_told_of_a_bad_call_in_its_own_words(string message, params string[] words)
    {
        using var errors = new StringWriter { NewLine = "\n" };
        Spelling.For(FrontEnd.Python, () => Application.Run(words, new Terminal(TextWriter.Null, errors), default));
        Assert.Equal($"error: {message}\n", errors.ToString());
    }

    [Fact]
    public void Each_token_is_an_option_or_a_command_and_its_member_is_public()
    {
        Command root = Application.Commands();
        Option[] options = [.. root.Subcommands.SelectMany(command => command.Options)];
        Type[] types = [.. typeof(Tube).Assembly.GetExportedTypes(), .. typeof(Recordings).Assembly.GetExportedTypes()];
        HashSet<string> members =
        [
            .. types.SelectMany(type => type.GetMembers().SelectMany(one => (string[])[one.Name, $"{type.Name}.{one.Name}"])),
            .. types.SelectMany(type => type.GetMethods()).SelectMany(method => method.GetParameters()).Select(one => one.Name!),
        ];
        Assert.All(All<Param>(), token =>
        {
            Assert.Contains(options, option => option.Aliases.Append(option.Name).Contains(token.Flag)
                && (option is Option<bool>) == (token.Kind == ParamKind.Switch));
            Assert.True(token.Member is null || members.Contains(token.Member.Split(' ')[0]), token.Member);
        });
        Assert.All(All<Verb>(), verb =>
        {
            Assert.Contains(root.Subcommands, command => command.Name == verb.Name);
            Assert.True(verb.Method is null || members.Contains(verb.Method), verb.Method);
        });
    }

    /// <summary>Workflows may hold an option's name as a whole string, to declare or to suggest it, and whole examples.</summary>
    [Fact]
    public void No_sentence_names_a_flag_or_a_command()
    {
        HashSet<string> flags = [.. Application.Commands().Subcommands.SelectMany(one => one.Options).Select(one => one.Name)];
        var found = new List<string>();
        foreach (string file in Directory.GetFiles(Path.Combine(Outside.Checkout, "src"), "*.cs", SearchOption.AllDirectories))
        {
            string[] folders = Path.GetRelativePath(Outside.Checkout, file).Split(Path.DirectorySeparatorChar);
            foreach (string line in folders.Contains("obj") ? [] : File.ReadLines(file))
            {
                string code = Comment().Replace(folders[1] == "SttLfd.Workflows" ? Declared().Replace(line, "") : line, "");
                found.AddRange(Mention().Matches(code).Where(one => one.Value[0] == '`' || flags.Contains(one.Value))
                    .Select(_ => $"{file}: {line.Trim()}"));
            }
        }

        Assert.Empty(found);
    }

    private static IEnumerable<T> All<T>() =>
        typeof(T).GetProperties(BindingFlags.Public | BindingFlags.Static).Select(property => (T)property.GetValue(null)!);

    [GeneratedRegex(@"(^|\s)//.*")]
    private static partial Regex Comment();

    [GeneratedRegex(@"""--[a-z0-9-]+""|""stt [^""]*""")]
    private static partial Regex Declared();

    [GeneratedRegex(@"(?<![\w-])--[a-z][a-z0-9-]*|`stt [a-z]")]
    private static partial Regex Mention();
}
