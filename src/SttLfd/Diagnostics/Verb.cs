namespace SttLfd;

/// <summary>A command, as a message names it: <c>{Verb.Tune}</c>, or <c>{Verb.Tune.With(Param.Cycles)}</c>.</summary>
/// <param name="Name">The word after <c>stt</c>.</param>
/// <param name="Method">What does its work in C#; null if only the command does.</param>
internal readonly record struct Verb(string Name, string? Method = null)
{
    public static Verb Adapt => new("adapt", "Adapter.Adapt");

    public static Verb Check => new("check", "Checker.Check");

    public static Verb Compare => new("compare");

    public static Verb Convert => new("convert");

    public static Verb Coordinate => new("coordinate", "Coordinator.Coordinate");

    public static Verb Export => new("export");

    public static Verb Inspect => new("inspect");

    public static Verb Join => new("join", "Joiner.Join");

    public static Verb Learn => new("learn", "Learner.Learn");

    public static Verb Monitor => new("monitor", "MonitorReport.Of");

    public static Verb Record => new("record");

    public static Verb Retime => new("retime", "Retimer.Retime");

    public static Verb Run => new("run");

    public static Verb Sample => new("sample", "Tube.Evaluate");

    public static Verb Simulate => new("simulate", "Simulator.Run");

    public static Verb Tune => new("tune", "Tuner.Tune");

    private bool IsTyped => Spelling.Current == FrontEnd.CommandLine || (Spelling.Current == FrontEnd.CSharp && Method is null);

    public string With(Param parameter) =>
        IsTyped ? $"`stt {Name} {Spelling.For(FrontEnd.CommandLine, parameter.ToString)}`" : $"{this} with {parameter}";

    public override string ToString() => Spelling.Current switch
    {
        _ when IsTyped => $"`stt {Name}`",
        FrontEnd.Python => $"sttlfd.{Name}",
        _ => Method!,
    };
}
