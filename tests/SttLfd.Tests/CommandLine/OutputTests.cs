using System.Diagnostics;
using SttLfd.Demonstrations;
using SttLfd.Storage;
using SttLfd.Tests.Adaptation;
using SttLfd.Workflows;

namespace SttLfd.Tests.CommandLine;

/// <summary>What becomes of a command's files and output when the disk, a limit or a reader gives way.</summary>
public sealed class OutputTests : IDisposable
{
    private readonly Scratch _files = new();

    public OutputTests()
    {
        Files.WriteTube(_files["a.json"], Oracle.Line([-1, 0], [1, 0], duration: 4));
        Files.WriteTube(_files["b.json"], Oracle.Line([0, -1], [0, 1], duration: 4));
        for (int take = 0; take < 3; take++)
        {
            _files.Write($"in/{take}.csv", "t,x,y\n" + string.Concat(Enumerable.Range(0, 100).Select(row =>
                Text.Inv($"{row / 50.0},{MadeTubes.Ease(row / 99.0)},{Math.Sin(row / 30.0) + 0.01 * take}\n"))));
        }
    }

    public void Dispose() => _files.Dispose();

    [Theory]
    [InlineData("out/a.json", "out/b.json", "coordinate @a.json @b.json --clearance 0.2 -o @out")]
    [InlineData("out/b.json", "r.html", "coordinate @a.json @b.json --clearance 0.2 -o @out --report @r.html")]
    [InlineData("out/demo_00.csv", "out/demo_02.csv", "convert @in -o @out")]
    [InlineData("t.json", "r.html", "learn @in -o @t.json --report @r.html --svg @new/plots")]
    [InlineData("t.json", "r.html", "adapt @a.json --goal 1,0.2 -o @t.json --report @r.html")]
    [InlineData("t.csv", "r.html", "simulate @a.json --inertia 1 --effort-limit 9 --trace @t.csv --report @r.html")]
    public void A_command_that_cannot_write_one_file_writes_none(string old, string blocked, string line)
    {
        string[] words = [.. line.Split(' ').Select(word => word[0] == '@' ? _files[word[1..]] : word)];
        _files.Write(old, "old");
        Directory.CreateDirectory(_files[blocked]);
        string[] before = Listing();
        Outcome failed = Stt.Run(words).Expect(2);
        Assert.Contains(blocked, failed.Errors);
        Assert.Equal("", failed.Output);
        Assert.Equal(before, Listing());

        Directory.Delete(_files[blocked]);
        Assert.NotEqual("", Stt.Run(words).Expect().Output);
        Assert.NotEqual("old", File.ReadAllText(_files[old]));
        Assert.Empty(Directory.GetFiles(_files.Folder, ".stt-*", SearchOption.AllDirectories));
    }

    [Fact]
    public void Files_that_were_put_in_place_are_taken_back_when_a_later_one_cannot_be()
    {
        string[] before = Listing();
        using (var drafts = new Drafts())
        {
            Array.ForEach(["a.json", "new/c.json", "a.json", "late", "b.json"], name =>
                drafts.Add(_files[name], stream => stream.Write("new"u8)));
            Directory.CreateDirectory(_files["late"]);
            Assert.Contains("late", Assert.Throws<InputException>(drafts.Commit).Message);
        }

        Directory.Delete(_files["late"]);
        Assert.Equal(before, Listing());
    }

    [Fact]
    public void A_shorter_set_is_not_converted_into_the_folder_of_a_longer_one()
    {
        Stt.Run("convert", _files["in"], "-o", _files["out"]).Expect();
        string[] before = Listing();
        string errors = Stt.Run("convert", _files["in/1.csv"], "-o", _files["out"]).Expect(2).Errors;
        Assert.Contains($"--output {_files["out-2"]}", errors);
        Assert.Equal(before, Listing());
        Stt.Run("convert", _files["in"], "-o", _files["out"]).Expect();
    }

    [Theory]
    [InlineData("ulimit -f 1; \"$0\" convert in -o out", "ulimit -f")]
    [InlineData("ulimit -f 1; \"$0\" adapt a.json --goal 1,0.2 -o a.json", "ulimit -f")]
    [InlineData("ulimit -f 1; \"$0\" sample a.json > rows; code=$?; rm rows; exit $code", "ulimit -f")]
    [InlineData("\"$0\" sample a.json > /dev/full", "No space left")]
    [InlineData("\"$0\" adapt a.json --goal 1,0.2 -o a.json --report /dev/full", "No space left")]
    public void A_file_size_limit_or_a_full_disk_is_told_and_loses_nothing(string script, string cause)
    {
        string[] before = Listing();
        Assert.Contains(cause, Shell(script).Expect(2).Errors);
        Assert.Equal(before, Listing());
    }

    [Fact]
    public void Sampling_ends_when_its_reader_has_gone()
    {
        using StringWriter output = new(), errors = new();
        var terminal = new Terminal(output, errors) { OutputIsClosed = () => output.GetStringBuilder().Length > 1000 };
        Assert.Equal(0, Application.Run(["sample", _files["a.json"], "--points", "100000"], terminal, default));
        Assert.InRange(output.ToString().Count('\n'), 10, 1000);

        // Ten million rows of 500 axes would outlast the wait for the process.
        Files.WriteTube(_files["wide.json"], Oracle.Line(new double[500], [.. Enumerable.Repeat(1.0, 500)]));
        Outcome piped = Shell("set -o pipefail; \"$0\" sample wide.json --points 10000000 | head -c 2").Expect();
        Assert.Equal(("t,", ""), (piped.Output, piped.Errors));
    }

    [Theory]
    [InlineData("sample t.json --points 2")]
    [InlineData("export t.json -o t.yaml")]
    [InlineData("simulate t.json --inertia 1 --effort-limit 0.1 --trace /dev/stdout")]
    [InlineData("tune t.json --inertia 1 --effort-limit 0.1 --json -o /dev/stdout")]
    public void No_escape_code_in_a_name_is_printed(string line)
    {
        Files.WriteTube(_files["t.json"], Oracle.Line([0, 0], [1, 1], 0.5).In(Space.Named("a\e[2J\u009b1m\r\u202e", "می‌رود")));
        Outcome outcome = Shell($"\"$0\" {line} | cat");
        string printed = outcome.Output + outcome.Errors;
        Assert.Contains("[2J", printed);
        Assert.DoesNotContain(printed, c => (char.IsControl(c) && c != '\n') || c == '\u202e');
        Assert.True(!line.StartsWith("sample", StringComparison.Ordinal) || printed.Contains("می‌رود.center"));
    }

    [Theory]
    [InlineData("sample", "--points", "10000001", "10,000,000")]
    [InlineData("sample", "--points", "99999999999", "10,000,000")]
    [InlineData("sample", "--rate", "1e7", "10,000,000")]
    [InlineData("check", "--trials", "10001", "10,000")]
    [InlineData("simulate", "--trials", "2000000000", "10,000")]
    [InlineData("sweep", "--trials", "1e9", "10,000")]
    [InlineData("compare", "--trials", "10001", "10,000")]
    public void A_count_past_its_limit_is_refused(string command, string option, string count, string limit) =>
        Assert.Contains($"the limit is {limit}.", Stt.Run(command, _files["a.json"], option, count).Expect(2).Errors);

    [Fact]
    public void A_stored_file_past_its_limit_is_refused_unread()
    {
        using FileStream sparse = File.Create(_files["big.json"]);
        sparse.SetLength(StoredFile.MostBytes + 1L);
        Assert.Contains("512 MiB", Assert.Throws<InputException>(() => TubeFile.Read(sparse)).Message);
        Assert.Equal(0, sparse.Position);
    }

    private Outcome Shell(string script)
    {
        Assert.SkipUnless(OperatingSystem.IsLinux(), "Needs Linux.");
        var start = new ProcessStartInfo(Outside.Program("bash"), ["-c", script, Stt.Executable]);

        // The runtime keeps its own code in a file unless told, and would not start under so small a file-size limit.
        start.WorkingDirectory = _files.Folder;
        start.Environment["DOTNET_EnableWriteXorExecute"] = "0";
        return Stt.Spawn(start);
    }

    private string[] Listing() =>
    [
        .. Directory.GetFileSystemEntries(_files.Folder, "*", SearchOption.AllDirectories).Order()
            .Select(path => path + (File.Exists(path) ? File.ReadAllText(path) : "/")),
    ];
}
