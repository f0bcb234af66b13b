using System.Text.Json.Nodes;
using SttLfd.Control;
using SttLfd.Demonstrations;
using SttLfd.Tests.Learning;
using SttLfd.Tubes;
using SttLfd.Workflows;

namespace SttLfd.Tests.CommandLine;

/// <summary>A C# program gets from a <see cref="Request"/> what <c>stt</c> gives.</summary>
public sealed class RequestTests : IDisposable
{
    private readonly Scratch _scratch = new();

    private static Tube Line => MadeTubes.From(2, 4, (axis, s) => 0.1 * axis * MadeTubes.Ease(s), (_, _) => 0.02);

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public void The_job_in_memory_gives_the_results_of_the_command()
    {
        Files.WriteTube(_scratch["t.json"], Line);
        Outcome tuning = Stt.Run(
            "tune", _scratch["t.json"], "--robot", "omni", "--payload", "0.5", "--gentle", "-o", _scratch["c.json"], "--json");
        Result tuned = Done(new Request("tune").Add(Line).Set("--robot", "omni").Set("--payload", 0.5).Set("--gentle"));
        Assert.True(JsonNode.DeepEquals(tuning.Expect().Json, JsonNode.Parse(tuned.ToJson().ToJsonString())));
        Assert.False(File.Exists("the result"));

        Result run = Done(new Request("simulate").Add(tuned.Controller!).Set("--payload", 2).Set("--start", -0.001, 0));
        Outcome typed = Stt.Run("simulate", _scratch["c.json"], "--payload", "2", "--start=-0.001,0");
        Assert.Equal((typed.Exit == 0, typed.Output), (run.Succeeded, run.ToString()));
        Assert.Contains("more than the 0.5 kg", Assert.Single(run.Warnings));
        Assert.Equal(-0.001, Assert.Single(run.Runs).Position(0)[0]);
    }

    [Fact]
    public void Demonstrations_in_memory_are_learned_and_a_file_is_written_only_if_asked_for()
    {
        Demonstration[] shown = Shown.Wave.Make();
        Result learned = Done(new Request("learn").Add(shown).Set("--exclude", 0).Set("-o", _scratch["t.json"]));
        Assert.Equal(shown.Length - 1, (int)learned.ToJson()["demonstrations"]!);
        Assert.Equal(learned.Tube!.Duration, Files.ReadTube(_scratch["t.json"]).Duration);
        Assert.NotNull(learned.Report);
        Assert.Equal(4, Done(new Request("sample").Add(learned.Tube).Set("--points", 3)).ToString().Count('\n'));
    }

    [Theory]
    [InlineData("--log needs a value", "run", "c.json", "--log", "--dry-run")]
    [InlineData("--log needs a value", "run", "c.json", "--log", "--dryrun")]
    [InlineData("--report needs a value", "learn", "demos", "--report", "-o", "t.json")]
    [InlineData("--output needs a value", "learn", "demos", "-o", "--json")]
    [InlineData("--no-align takes no value", "learn", "demos", "--no-align=1", "-o", "t.json")]
    public void An_option_is_never_taken_for_the_value_of_the_one_before(string cause, params string[] words) =>
        Assert.Contains(cause, Stt.Run(words).Expect(2).Errors);

    [Fact]
    public void A_missing_value_or_an_input_of_the_wrong_kind_is_named()
    {
        static string Refusal(Func<Request> make) => Assert.Throws<InputException>(() => Done(make())).Message;
        Assert.Equal("--payload needs a value.", Refusal(() => new Request("simulate").Add(Line).Set("--payload")));
        Assert.StartsWith("--gentle takes no value", Refusal(() => new Request("tune").Add(Line).Set("--gentle", 1)));
        Assert.Contains("not a tube", Refusal(() => new Request("learn").Add(Line)));
        Assert.Contains("no demonstrations", Refusal(() => new Request("tune").Add(Shown.Wave.Make())));
    }

    [Fact]
    public void Tuning_again_keeps_what_the_command_keeps()
    {
        ControllerSpec first =
            Done(new Request("tune").Add(Line).Set("--robot", "omni").Set("--approach-speed", 0.03)).Controller!;
        ControllerSpec again = Done(new Request("tune").Add(first).Set("--payload", 0.2)).Controller!;
        Assert.Equal((0.03, 0.2), (again.Gains.ApproachSpeed[0], again.Payload));
    }

    [Fact]
    public void A_no_is_a_result_and_bad_input_throws_in_the_words_of_the_request()
    {
        Result refused = Done(new Request("adapt").Add(Line).Set("--obstacle", 0, 0.1, 0.05));
        Assert.Equal((false, null), (refused.Succeeded, refused.Tube));

        string Refusal(Request request) =>
            Spelling.For(FrontEnd.CSharp, () => Assert.Throws<InputException>(() => Done(request)).Message);
        Assert.Contains("(--payload) must be 0",
            Refusal(new Request("tune").Add(Line).Set("--robot", "omni").Set("--payload", -1)));
        Assert.Contains("Did you mean --payload?", Refusal(new Request("tune").Add(Line).Set("--paylod", 1)));
        Assert.Contains("no command 'tun'", Refusal(new Request("tun")));
        Assert.Throws<InputException>(() => new Request("tune").Set("payload", 1));
        Assert.Throws<ArgumentNullException>(() => new Request("tune").Add((Tube)null!));
    }

    [Fact]
    public void The_help_lists_the_usual_options_first() => Assert.All(Application.Commands().Subcommands, command =>
    {
        string[] usual = Help.UsualOptions(command.Name);
        string[] rows = Stt.Run(command.Name, "--help").Expect().Output.Split("Options:\n")[1].Split('\n');
        Assert.NotEmpty(usual);
        Assert.All(usual.Zip(rows), row => Assert.Contains(row.First + " ", row.Second));
    });

    private static Result Done(Request request) => request.Run(cancellation: TestContext.Current.CancellationToken);
}
