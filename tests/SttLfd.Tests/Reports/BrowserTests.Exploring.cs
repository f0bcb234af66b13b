using System.Globalization;
using System.Text.RegularExpressions;
using Microsoft.Playwright;
using SttLfd.Numerics;
using SttLfd.Reports;
using SttLfd.Reports.Plots;
using SttLfd.Simulation;

namespace SttLfd.Tests.Reports;

// Zooming, reading values, and following links.
public partial class BrowserTests
{
    private const int ExitStep = 41_237;

    /// <summary>A minute at 1 kHz, which is more steps than a page keeps, with an exit of one step.</summary>
    private static readonly Run LongRun = Scripted.Run(
        Scripted.BaseTube(60).Sketched(2), Scripted.Base with { ControlRate = 1000 },
        (step, axis) => step == ExitStep && axis == 1 ? -1.2 : 0.5 * Math.Sin(step / 20.0));

    private static readonly Page LongReport = RunReport.Of([LongRun]);

    [Fact]
    public async Task Mouse_and_keys_zoom_and_pan_all_plots_against_time_and_the_readout_is_true()
    {
        await using Tab tab = await chromium.Open(LongReport);
        async Task Shows(double from, double to)
        {
            (double left, double right) = (await tab.Drawn("tube-x1")).Across;
            Assert.Equal(from, left, 0.2);
            Assert.Equal(to, right, 0.2);
        }

        await tab.Drag(await tab.PointOf("error-x0", 20, 0), await tab.PointOf("error-x0", 24, 0));
        await Shows(20, 24);
        await tab.Drag(await tab.PointOf("error-x0", 23, 0), await tab.PointOf("error-x0", 22, 0));
        await Shows(21, 25);
        await tab.Page.Keyboard.PressAsync("+");
        await Shows(22, 24);
        await tab.Page.Keyboard.PressAsync("Shift+ArrowRight");
        await Shows(22.4, 24.4);

        // The whole figure has half a wave to a pixel, so this detail comes from the page's data.
        PlotPoint[] line = (await tab.Drawn("error-x0")).Lines(Ink.Text).Single();
        Assert.InRange(line.Length, 300, 2100);
        Assert.All(line, point => Assert.Equal(0.5 * Math.Sin(1000 * point.X / 20), point.Y, 0.02));

        (float x, float y) = await tab.PointOf("tube-x0", 23, LongRun.Position(23_000)[0]);
        await tab.Page.Mouse.MoveAsync(x, y);
        string readout = await tab.Readout("tube-x0");
        Assert.Matches(@"^[\d.]+ s · tube ±0.02 m · centre \S+ m · run \S+ m$", readout);
        double[] numbers = NumbersIn(readout);
        Assert.Equal(23, numbers[0], 0.02);
        Assert.Equal(LongRun.Position((int)Math.Round(1000 * numbers[0]))[0], numbers[^1], 1e-3);

        await tab.Page.Keyboard.PressAsync("0");
        await Shows(0, 60);
    }

    [Fact]
    public async Task On_a_phone_the_headline_leads_to_its_moment_and_fingers_zoom_pan_and_tap()
    {
        await using Tab tab = await chromium.Open(LongReport, width: 390, dark: true);
        await tab.Page.Locator(".summary a", new() { HasText = "at 41.2 s" }).TapAsync();
        Assert.Equal("41.24 s · tube ±1 half-widths · run −1.2 half-widths · outside", await tab.Readout("error-x1"));
        Assert.InRange((await tab.Page.Locator("[data-name=error-x1]").BoundingBoxAsync())!.Y, 0, 500);

        (float x, float y) = await tab.PointOf("error-x1", 41.237, 0);
        await tab.Touch(y, [x - 20, x + 20], [x - 30, x + 30], [x - 80, x + 80]);
        (double left, double right) = (await tab.Drawn("speed-x0")).Across;
        Assert.Equal(0.5, right - left, 0.05);
        await tab.Touch(y, [x], [x - 30], [x - 60]);
        Assert.InRange((await tab.Drawn("speed-x0")).Across.Left - left, 0.05, 0.15);

        await tab.Page.Locator("[data-name=error-x1]").GetByLabel("Show all").ClickAsync();
        (x, y) = await tab.PointOf("raw-x0", 30, 0);
        await tab.Page.Touchscreen.TapAsync(x, y);
        Assert.Equal(30, NumbersIn(await tab.Page.InnerTextAsync("output"))[0], 0.3);
    }

    [Fact]
    public async Task The_script_reads_back_what_was_packed_at_any_size()
    {
        var random = new SeededRandom(5);
        Page page = new("", "");
        List<(double Size, double Value)> wanted = [];
        foreach (double size in (double[])[1e-7, 1, 1e6])
        {
            // The last value is that of a run that diverged.
            double[] y = [.. Enumerable.Range(0, 100).Select(_ => size * random.Normal()), double.NaN, 1e5 * size];
            page.Section("").Figures(new Plot("p", "time [s]").Line(UniformSeries.Even(0, 101, 102), y));
            wanted.Add((size, y[0]));
        }

        await using Tab tab = await chromium.Open(page);
        string[] readouts = await tab.Each<string>(".readout", "line => line.textContent");
        Assert.Equal(3, readouts.Length);
        Assert.All(wanted.Zip(readouts),
            pair => Assert.Equal(pair.First.Value, NumbersIn(pair.Second)[^1], 0.01 * pair.First.Size));
    }

    [Fact]
    public async Task The_3D_view_comes_first_is_turned_by_mouse_and_keys_and_follows_the_slider()
    {
        await using Tab tab = await chromium.Open(ArmReport);
        ILocator canvas = tab.Page.Locator("figure").First.Locator("canvas");
        LocatorBoundingBoxResult box = (await canvas.BoundingBoxAsync())!;
        Assert.True(box is { Y: < 400, Width: > 700, Height: > 400 });
        HashSet<string> pictures = [];
        async Task<bool> IsNew()
        {
            await tab.Still();
            return pictures.Add(await canvas.EvaluateAsync<string>("canvas => canvas.toDataURL('image/jpeg', 0.1)"));
        }

        Assert.True(await IsNew());
        await tab.Drag((box.X + 20, box.Y + 100), (box.X + 120, box.Y + 100));
        await tab.Page.Mouse.MoveAsync(0, 0);
        Assert.True(await IsNew());
        await tab.Page.Keyboard.PressAsync("ArrowDown");
        Assert.True(await IsNew());
        await tab.Page.GetByRole(AriaRole.Slider).FillAsync("400");
        Assert.True(await IsNew());
        Vec3 tool = new SttLfd.Robots.Mechanics(Scripted.Arm).ToolAt(ArmRun.Position(4000));
        double[] read = NumbersIn(await tab.Readout("robot"));
        Assert.True((Vec3.From(read.AsSpan(1, 3)) - tool).Length < 1e-3);
    }

    private static double[] NumbersIn(string text) =>
        [.. Number().Matches(text.Replace('−', '-')).Select(match => double.Parse(match.Value, CultureInfo.InvariantCulture))];

    [GeneratedRegex(@"-?\d[\d.]*(e[+-]?\d+)?")]
    private static partial Regex Number();
}
