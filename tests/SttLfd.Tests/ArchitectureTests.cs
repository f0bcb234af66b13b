using System.Reflection;
using System.Text.RegularExpressions;
using SttLfd.Tubes;

namespace SttLfd.Tests;

/// <summary>Dependencies point only toward the core, and within it only toward the folders above.</summary>
public partial class ArchitectureTests
{
    private static readonly string[] Folders =
        ["Diagnostics", "Numerics", "Geometry", "Robots", "Demonstrations", "Tubes", "Alignment", "Learning", "Control",
            "Simulation", "Feasibility", "Adaptation", "Storage"];

    private static readonly Dictionary<string, string[]> MayUse = new()
    {
        ["SttLfd"] = [],
        ["SttLfd.Native"] = ["SttLfd"],
        ["SttLfd.Formats"] = ["SttLfd"],
        ["SttLfd.Reports"] = ["SttLfd"],
        ["SttLfd.Baselines"] = ["SttLfd"],
        ["SttLfd.Mujoco"] = ["SttLfd"],
        ["SttLfd.Gazebo"] = ["SttLfd"],
        ["SttLfd.Ros2"] = ["SttLfd", "SttLfd.Formats"],
        ["SttLfd.Experiments"] = ["SttLfd", "SttLfd.Baselines", "SttLfd.Reports"],
        ["SttLfd.Workflows"] = ["SttLfd.Experiments", "SttLfd.Gazebo", "SttLfd.Mujoco", "SttLfd.Ros2"],
        ["SttLfd.Cli"] = ["SttLfd.Workflows"],
        ["SttLfd.Native.Full"] = ["SttLfd.Workflows"],
    };

    private static string Source => Path.Combine(Outside.Checkout, "src");

    [Fact]
    public void Each_project_uses_only_those_nearer_the_core()
    {
        Assert.Equal(MayUse.Keys.Order(), Directory.GetDirectories(Source).Select(Path.GetFileName).Order());
        Assert.All(MayUse, project => Assert.Empty(ProjectReference()
            .Matches(File.ReadAllText(Path.Combine(Source, project.Key, project.Key + ".csproj")))
            .Select(match => match.Groups[1].Value).Except(project.Value)));
    }

    [Fact]
    public void The_core_needs_only_the_runtime_and_no_console_or_process()
    {
        string[] used = [.. typeof(Tube).Assembly.GetReferencedAssemblies().Select(assembly => assembly.Name!)];
        Assert.All(used, name =>
            Assert.StartsWith(Path.GetDirectoryName(typeof(object).Assembly.Location)!, Assembly.Load(name).Location));
        Assert.Empty(used.Intersect(["System.Console", "System.Diagnostics.Process", "System.Net.Sockets"]));
    }

    [Fact]
    public void A_folder_of_the_core_uses_only_those_above_it_and_no_file_or_clock()
    {
        string core = Path.Combine(Source, "SttLfd");
        Assert.Equal(Folders.Order(), Directory.GetDirectories(core).Select(Path.GetFileName).Except(["bin", "obj"]).Order());
        foreach ((int level, string folder) in Folders.Index())
        {
            string later = string.Join('|', Folders[(level + 1)..].Append("Workflows"));
            var below = new Regex($@"\bSttLfd\.({later})\b|(?<![\w.])({later})\.[A-Z]");
            foreach (string file in Directory.GetFiles(Path.Combine(core, folder), "*.cs", SearchOption.AllDirectories))
            {
                string code = string.Join(
                    '\n', File.ReadLines(file).Where(line => !line.TrimStart().StartsWith("//", StringComparison.Ordinal)));
                Assert.False(below.IsMatch(code) || FileOrClock().IsMatch(code),
                    $"{file}: {below.Match(code)}{FileOrClock().Match(code)}");
            }
        }
    }

    /// <summary><c>dotnet format</c> does not hold lines to the width in <c>.editorconfig</c>.</summary>
    [Fact]
    public void No_line_of_code_is_wider_than_130_columns() => Assert.Empty(
        ((string[])["src", "tests", "benchmarks", "examples", "integrations"])
            .SelectMany(folder => Directory.GetFiles(Path.Combine(Outside.Checkout, folder), "*.cs", SearchOption.AllDirectories))
            .Where(file => !Path.GetRelativePath(Outside.Checkout, file).Split(Path.DirectorySeparatorChar).Contains("obj"))
            .SelectMany(file => File.ReadLines(file).Index().Where(line => line.Item.Length > 130)
                .Select(line => $"{file}:{line.Index + 1}")));

    [GeneratedRegex(@"ProjectReference Include=""\.\./([\w.]+)/")]
    private static partial Regex ProjectReference();

    [GeneratedRegex(
        @"\b(File|Directory|Stopwatch|DateTime|DateTimeOffset)\.[A-Z]|\bFileStream\b|" +
        @"Environment\.(TickCount|GetEnvironmentVariable)")]
    private static partial Regex FileOrClock();
}
