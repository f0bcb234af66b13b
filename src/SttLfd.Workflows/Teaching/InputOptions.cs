using System.CommandLine;
using SttLfd.Demonstrations;
using SttLfd.Formats;

namespace SttLfd.Workflows;

/// <summary>The INPUT argument, and the options that say how to read it.</summary>
internal sealed class InputOptions
{
    private static readonly string[] TimeUnits = ["s", "ms", "us", "ns"];

    private readonly Option<string[]> _signal = new("--signal")
    {
        Description =
            "A topic, or a path such as 'data/*/obs/joint_pos', where * ranges over demonstrations. Repeat it to join signals.",
        HelpName = "S",
    };

    private readonly Option<string> _columns =
        Common.Word("--columns", "a,b", "The axes to keep, by name or by index from 0; x=Z takes Z and calls it x.");
    private readonly Option<string> _time =
        Common.Word("--time", "NAME", "Where the time stamps are: a name, a path or an index; or none.");
    private readonly Option<double?> _rate = Common.Number("--rate", "HZ", "The sampling rate, where there are no time stamps.");
    private readonly Option<string> _timeUnit =
        Common.Word("--time-unit", "s|ms|us|ns", "The unit of the time stamps, if the file does not state it.");
    private readonly Option<bool> _degrees = Common.Flag("--degrees", "Angles that state no unit are in degrees.");
    private readonly Option<string> _calibration =
        Common.Word("--calibration", "F.json", "A LeRobot arm's calibration, for joints in percent of their ranges.");
    private readonly Option<string> _angles = Common.Word("--angles", "a,b", "The axes that wrap at ±π.");
    private readonly Option<IReadOnlyList<double>?> _scale =
        Common.Numbers("--scale", "K", "Multiplies each axis, for ticks or percent.");
    private readonly Option<IReadOnlyList<double>?> _offset =
        Common.Numbers("--offset", "B", $"Is added to each axis after {Param.Scale}.");
    private readonly Option<string> _id =
        Common.Word("--id", "NAME", "The column that tells the demonstrations of one file apart; several as a,b; or none.");
    private readonly Option<string> _layout =
        Common.Word("--layout", "a,b", "An array's dimensions, such as axis,sample or demo,sample,axis.");

    private IReadOnlyList<string> _files = [];

    public PublisherOption Publisher { get; } = new();

    public Argument<string[]> Inputs { get; } =
        new("INPUT") { Description = "Recordings: files, folders or globs.", Arity = ArgumentArity.OneOrMore };

    /// <summary>What <see cref="Read"/> gave.</summary>
    public IReadOnlyList<Demonstration> Demonstrations { get; private set; } = [];

    private Option[] All =>
        [_signal, _columns, _time, _rate, _timeUnit, _degrees, _calibration, _angles, _scale, _offset, _id, _layout, Publisher];

    public void AddTo(Command command)
    {
        command.Arguments.Add(Inputs);
        Array.ForEach(All, command.Options.Add);
    }

    /// <summary>Reads the demonstrations, and collects the warnings.</summary>
    public IReadOnlyList<Demonstration> Read(Call call, List<string> warnings)
    {
        if (call.Files.Memory.AlreadyRead(Paths(call)) is { } read)
        {
            bool sameRate = call.Get(_rate) is not { } rate || read.All(one => Math.Abs(rate * Inspection.Step(one) - 1) < 0.01);
            call.Refuse(
                sameRate ? All.Except([_rate]) : All,
                "says how to read, but these demonstrations have been read. Give it when you read them.");
            return Demonstrations = read;
        }

        Recordings recordings = Recordings.Read(Paths(call), Options(call), Progress(call), call.Cancellation);
        _files = recordings.Files;
        Protect(Overwrites.OutputsOf(call.Parsed));
        warnings.AddRange(recordings.Warnings);
        return Demonstrations = Publisher.Keep(call, recordings.Demonstrations, warnings);
    }

    /// <summary>Refuses to go on if any of these is a file that was read, perhaps by way of its folder.</summary>
    public void Protect(IEnumerable<string> outputs)
    {
        string[] existing = [.. outputs.Where(File.Exists)];
        if (existing.Length > 0
            && existing.IntersectBy(_files.Select(Workspace.Target), Workspace.Target).FirstOrDefault() is { } source)
        {
            throw new InputException(
                $"{source} is one of the recordings, and would be overwritten. Name another place to write.");
        }
    }

    /// <summary>Columns that are no part of the motion.</summary>
    public string[] Claimed { get; set; } = [];

    public string[] Paths(Call call) => call.Get(Inputs);

    public ReadOptions Options(Call call) => new()
    {
        Arrays = call.Files.Memory.Arrays,
        Signals = [.. call.Get(_signal) ?? []],
        Columns = [.. call.Get(_columns)?.Split(',') ?? []],
        Claimed = [.. Claimed],
        Time = call.Get(_time),
        Rate = call.Get(_rate),
        TimeUnit = call.Get(_timeUnit) is string unit ? ParseTimeUnit(unit) : null,
        Degrees = call.Get(_degrees),
        Calibration = call.Get(_calibration),
        Angles = [.. call.Get(_angles)?.Split(',') ?? []],
        Scale = call.Get(_scale) is { } scale ? [.. scale] : default,
        Offset = call.Get(_offset) is { } offset ? [.. offset] : default,
        Id = call.Get(_id),
        Layout = call.Get(_layout) is string layout ? ParseLayout(layout) : default,
    };

    public static IProgress<double> Progress(Call call) => new WhenSlow(call.Terminal.Progress("reading"));

    /// <summary>These options as the user typed them, word by word, for a suggested command.</summary>
    public IEnumerable<string> Typed(Call call, IEnumerable<string>? except = null) => All
        .Where(option => call.Has(option) && except?.Contains(option.Name) != true)
        .SelectMany(option => option == _degrees ? [option.Name]
        : call.Parsed.GetResult(option)!.Tokens.SelectMany(token => Spell(option.Name, token.Value)));

    /// <summary>The words of an option, so that a value is not taken for another.</summary>
    public static string[] Spell(string option, string value)
    {
        if (option == "--degrees")
        {
            return [option];
        }

        return value.StartsWith('-') ? [$"{option}={value}"] : [option, value];
    }

    private static ImmutableArray<Dimension> ParseLayout(string words) => [.. words.Split(',').Select(word => word.Trim() switch
    {
        "demo" => Dimension.Demo,
        "sample" => Dimension.Sample,
        "axis" => Dimension.Axis,
        _ => throw new InputException(
            $"{Param.Layout} takes the words demo, sample and axis in the array's order, such as axis,sample; not '{words}'."),
    })];

    private static TimeUnit ParseTimeUnit(string word) => Array.IndexOf(TimeUnits, word) is >= 0 and int index ? (TimeUnit)index
        : throw new InputException($"{Param.TimeUnit} takes s, ms, us or ns, not '{word}'.");
}
