using System.Diagnostics;
using System.Text.Json.Nodes;
using SttLfd.Workflows;

namespace SttLfd.Tests.Support;

internal sealed record Outcome(int Exit, string Output, string Errors)
{
    public JsonNode Json => JsonNode.Parse(Output)!;

    public Outcome Expect(int exit = 0)
    {
        Assert.True(Exit == exit, $"Expected exit {exit}, got {Exit}.\n{Output}\n{Errors}");
        return this;
    }
}

/// <summary>Runs command lines: <c>stt</c> in this process, or any program in one of its own.</summary>
internal static class Stt
{
    /// <summary>Another build of <c>stt</c>, such as one compiled ahead of time, that is to run every command line.</summary>
    private static readonly string? UnderTest = Environment.GetEnvironmentVariable("STT_UNDER_TEST");

    /// <summary>The built <c>stt</c>, for tests that need a real process.</summary>
    public static string Executable { get; } = UnderTest ?? Beside("stt");

    /// <summary>A program that is built with the tests.</summary>
    public static string Beside(string name) =>
        Path.Combine(AppContext.BaseDirectory, OperatingSystem.IsWindows() ? name + ".exe" : name);

    public static Outcome Run(params string[] arguments)
    {
        if (UnderTest is not null)
        {
            return Spawn(UnderTest, arguments);
        }

        using StringWriter output = new(), errors = new();
        int exit = Application.Run(arguments, new Terminal(output, errors), TestContext.Current.CancellationToken);
        return new Outcome(exit, output.ToString(), errors.ToString());
    }

    public static Outcome Spawn(string program, params string[] arguments) => Spawn(new ProcessStartInfo(program, arguments));

    public static Outcome Spawn(ProcessStartInfo start)
    {
        start.RedirectStandardOutput = start.RedirectStandardError = true;
        using Process process = Process.Start(start)!;
        Task<string> output = process.StandardOutput.ReadToEndAsync(), errors = process.StandardError.ReadToEndAsync();
        if (!process.WaitForExit(TimeSpan.FromMinutes(10)))
        {
            process.Kill(entireProcessTree: true);
            Assert.Fail($"{start.FileName} hung.");
        }

        return new Outcome(process.ExitCode, output.Result, errors.Result);
    }
}
