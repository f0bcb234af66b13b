using System.Diagnostics;
using SttLfd.Workflows;

namespace SttLfd.Tests.CommandLine;

public sealed class ShellTests : IDisposable
{
    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public void The_version_is_printed_and_no_arguments_give_the_help()
    {
        Assert.Matches(@"^stt \d+\.\d+\.\d+\n$", Stt.Run("--version").Expect().Output);
        Assert.Contains("simulate", Stt.Run().Expect(2).Output);
        Assert.Equal(Stt.Run("tune", "--help").Expect().Output, Stt.Run("help", "tune").Expect().Output);
    }

    [Fact]
    public void A_write_that_fails_half_way_leaves_the_old_file_and_nothing_else()
    {
        string path = _scratch.Write("tube.json", "old");
        InputException error = Assert.Throws<InputException>(() => Files.Write(path, stream =>
        {
            stream.Write("half of the new"u8);
            stream.Flush();

            // This is also the moment at which a kill would come.
            Assert.Equal("old", File.ReadAllText(path));
            throw new IOException("No space left on device");
        }));
        Assert.Contains("No space left", error.Message);
        Assert.Equal([path], Directory.GetFiles(_scratch.Folder));
        Assert.Equal("old", File.ReadAllText(path));
    }

    [Fact]
    public void A_write_goes_through_a_link_to_its_target()
    {
        string target = _scratch.Write("real.txt", "old");
        File.CreateSymbolicLink(_scratch["link.txt"], target);
        Files.WriteText(_scratch["link.txt"], writer => writer.Write("new"));
        Assert.Equal(("new", target), (File.ReadAllText(target), new FileInfo(_scratch["link.txt"]).LinkTarget));
    }

    [Fact]
    public void An_interrupted_command_writes_nothing()
    {
        using StringWriter output = new(), errors = new();
        int exit = Application.Run(
            ["demo", "-o", _scratch.Folder], new Terminal(output, errors), new CancellationToken(canceled: true));
        Assert.Equal((130, "error: Interrupted.\n"), (exit, errors.ToString()));
        Assert.Empty(Directory.GetFileSystemEntries(_scratch.Folder));
    }

    [Fact]
    public void A_suggested_command_passes_every_word_through_a_shell_unchanged()
    {
        string[] words = ["plain", "two words", "it's", "$(touch made)", "`x`;*", "", "line\nbreak\e[31m'\\", "é\u202e"];
        string line = Terminal.CommandLine(words);
        Assert.DoesNotContain(line, char.IsControl);
        var start = new ProcessStartInfo(
            Outside.Program("bash"), ["-c", "printf '%s|' " + line])
        { WorkingDirectory = _scratch.Folder };
        Assert.Equal(string.Concat(words.Select(word => word + "|")), Stt.Spawn(start).Expect().Output);
    }

    [Theory]
    [InlineData(true, "", true)]
    [InlineData(true, "1", false)]
    [InlineData(false, "", false)]
    public void Colour_is_only_for_a_terminal_and_never_comes_from_users_text(bool interactive, string noColour, bool coloured)
    {
        using StringWriter output = new(), errors = new();
        new Terminal(output, errors, interactive, name => name == "NO_COLOR" ? noColour : null).Warn("axis \e[2J");
        Assert.Equal(coloured, errors.ToString().Contains('\e'));
        Assert.EndsWith("axis \\u001b[2J\n", errors.ToString());
    }

    [Fact]
    public void Results_do_not_depend_on_the_locale_or_the_number_of_threads()
    {
        string Demo(string locale, string threads)
        {
            var start = new ProcessStartInfo(Stt.Executable, ["demo", "base", "-o", _scratch[threads], "--json"]);
            start.Environment["LC_ALL"] = locale;
            start.Environment["DOTNET_PROCESSOR_COUNT"] = threads;
            return Stt.Spawn(start).Expect().Output + File.ReadAllText(_scratch[threads + "/demo.controller.json"]);
        }

        Assert.Equal(Demo("C", "1"), Demo("de_DE.UTF-8", "5"));
    }
}
