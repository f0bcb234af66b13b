using System.Diagnostics;
using Microsoft.Playwright;
using SttLfd.Numerics;
using SttLfd.Reports;
using SttLfd.Reports.Plots;
using SttLfd.Storage;

namespace SttLfd.Tests.Reports;

// Which recording is which, and the commands that the page writes for them.
public partial class BrowserTests
{
    [Fact]
    public async Task A_line_tells_its_name_and_the_pages_commands_learn_what_they_say()
    {
        using var scratch = new Scratch();
        var random = new SeededRandom(3);

        // Five runs pass on one side and four on the other. One stops half-way.
        foreach (int run in Enumerable.Range(0, 10))
        {
            double bulge = (run is < 5 or 9 ? 0.3 : -0.3) + 0.01 * random.Normal();
            IEnumerable<string> rows = Enumerable.Range(0, run == 9 ? 90 : 201)
                .Select(row => (row, s: MadeTubes.Ease(row / 200.0)))
                .Select(at => Text.Inv($"{at.row / 50.0},{at.s},{bulge * Math.Sin(Math.PI * at.s)}\n"));
            scratch.Write($"run {run}'s.csv", "t,x [m],y [m]\n" + string.Concat(rows));
        }

        string output = scratch["one.tube.json"];
        string[] inputs = [.. Enumerable.Range(0, 10).Select(run => scratch[$"run {run}'s.csv"])];
        Stt.Run(["learn", .. inputs, "--route", "1", "--lambda=2", "-o", output, "--report", scratch["tube.html"]]).Expect();
        await using Tab tab = await chromium.Open(scratch["tube.html"]);

        // The stored tube alone can draw the other route, and the fragment.
        using (FileStream stored = File.OpenRead(output))
        {
            Drawing drawing = Drawing.Of(TubeReport.Of(TubeFile.Read(stored)), "raw-y");
            Assert.Equal([5, 4, 1], new[] { Ink.Orange, Ink.Green, Ink.Red }.Select(ink => drawing.Lines(ink).Count));
            Assert.All(drawing.Lines(Ink.Green), line => Assert.Equal(-0.3, line.Min(point => point.Y), 0.04));
        }

        (float x, float y) = await tab.PointOf("raw-y", 2, -0.3);
        await tab.Page.Mouse.MoveAsync(x, y);
        Assert.Matches(@" · run [5-8]'s\S* \(left out: it is on route 2\): −0\.[23]", await tab.Readout("raw-y"));
        Assert.Matches(
            "left out: it .{10}", await tab.Page.Locator("li[data-demo]", new() { HasText = "run 9" }).InnerTextAsync());

        async Task<string> Learned(ILocator command)
        {
            string line = await command.Locator("code").InnerTextAsync();
            using Process shell =
                Process.Start(new ProcessStartInfo("sh", ["-c", $"printf '%s\\n' {line}"]) { RedirectStandardOutput = true })!;
            string[] words = (await shell.StandardOutput.ReadToEndAsync()).Split('\n', StringSplitOptions.RemoveEmptyEntries);
            Assert.Equal("stt", words[0]);
            var json = Stt.Run([.. words[1..].Select(word => word == "route2.tube.json" ? scratch[word] : word), "--json"])
                .Expect().Json;
            return $"{json["demonstrations"]} at λ {json["lambda"]} without {json["excluded"]!.AsArray().Count}";
        }

        await tab.Page.GetByLabel("run 2's").UncheckAsync();
        Assert.Equal("4 at λ 2 without 1", await Learned(tab.Page.Locator(".command[data-learn]")));
        Assert.Equal("4 at λ 2 without 0", await Learned(tab.Page.Locator(".command", new() { HasText = "--route 2" })));
    }
}
