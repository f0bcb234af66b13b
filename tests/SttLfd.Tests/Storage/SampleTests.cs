using System.Globalization;
using System.Text.Json.Nodes;

namespace SttLfd.Tests.Storage;

/// <summary>
/// Files of each format version, which are never rewritten, with the tube that was sampled from them when they were made.
/// </summary>
public class SampleTests
{
    [Theory]
    [InlineData("v1/pose")]
    [InlineData("v1/base")]
    [InlineData("v1/bounds")]
    public void A_stored_sample_opens_whole_and_runs(string sample)
    {
        string stem = Path.Combine(Outside.Checkout, "tests/samples", sample);
        string[][] Cells(string csv) =>
            [.. csv.Split('\n', StringSplitOptions.RemoveEmptyEntries).Select(line => line.Split(','))];
        double[] Numbers(string[][] rows) =>
            [.. rows.Skip(1).SelectMany(row => row).Select(cell => double.Parse(cell, CultureInfo.InvariantCulture))];
        string[][] then = Cells(File.ReadAllText(stem + ".csv")),
        now = Cells(Stt.Run("sample", stem + ".tube.json", "--points", "7").Expect().Output);
        Assert.Equal(then[0], now[0]);
        Assert.Equal(Numbers(then), Numbers(now), (a, b) => Math.Abs(a - b) < 1e-12);
        Stt.Run("simulate", stem + ".controller.json").Expect();

        // Nothing is lost on the way in: written again, it says the same.
        using var scratch = new Scratch();
        Files.WriteController(scratch["again.json"], Files.ReadController(stem + ".controller.json"));
        JsonObject Content(string path)
        {
            JsonObject content = JsonNode.Parse(File.ReadAllText(path))!.AsObject();
            content.Remove("written_by");
            return content;
        }

        Assert.True(JsonNode.DeepEquals(Content(stem + ".controller.json"), Content(scratch["again.json"])));
    }
}
