using System.Globalization;
using System.Text.Json.Nodes;

namespace SttLfd.Tests.Promises;

/// <summary>A controller that the release stored opens whole, and commands what it did then.</summary>
public class CommandTests
{
    // Processors differ in the last bits of a fused multiply-add, and stiff gains multiply that by some thousands.
    private const double Tolerance = 1e-8;

    private static readonly string Folder = Path.Combine(Outside.Checkout, "tests/samples/v1");

    public static TheoryData<string> Controllers =>
        [.. Directory.GetFiles(Folder, "*.controller.json").Select(path => Path.GetFileName(path).Split('.')[0]).Order()];

    [Theory]
    [MemberData(nameof(Controllers))]
    public void A_stored_controller_commands_what_the_release_did(string name)
    {
        double[][] then = [.. File.ReadLines(Path.Combine(Folder, name + ".commands.csv")).Skip(1)
            .Select(line => line.Split(',').Select(cell => double.Parse(cell, CultureInfo.InvariantCulture)).ToArray())];
        double[][] now = [.. Disturbed.Commands(Files.ReadController(Path.Combine(Folder, name + ".controller.json")))];
        Assert.Equal(then.Length, now.Length);
        Assert.All(then.Zip(now), rows => Assert.True(
            rows.First.Length == rows.Second.Length
                && rows.First.Zip(rows.Second).All(cells => Math.Abs(cells.First - cells.Second) <= Tolerance),
            $"Was {Disturbed.Line(rows.First)}\nIs  {Disturbed.Line(rows.Second)}"));
    }

    [Theory]
    [MemberData(nameof(Controllers))]
    public void A_stored_controller_that_is_written_again_has_lost_nothing(string name)
    {
        using var scratch = new Scratch();
        string path = Path.Combine(Folder, name + ".controller.json");
        Files.WriteController(scratch["again.json"], Files.ReadController(path));
        JsonObject then = JsonNode.Parse(File.ReadAllText(path))!.AsObject();
        then.Remove("written_by");
        AssertHolds(then, JsonNode.Parse(File.ReadAllText(scratch["again.json"])));
    }

    /// <summary>Every key is there with its value. More keys may be.</summary>
    private static void AssertHolds(JsonNode? then, JsonNode? now)
    {
        switch (then, now)
        {
            case (JsonObject keys, JsonObject again):
                Assert.All(keys, key => AssertHolds(key.Value, again[key.Key]));
                break;
            case (JsonArray items, JsonArray again) when items.Count == again.Count:
                Assert.All(items.Zip(again), item => AssertHolds(item.First, item.Second));
                break;
            default:
                Assert.True(JsonNode.DeepEquals(then, now), $"{then?.GetPath()} was {then}, and is {now}.");
                break;
        }
    }
}
