using Microsoft.Playwright;
using SttLfd.Feasibility;
using SttLfd.Reports;
using SttLfd.Reports.Plots;
using SttLfd.Robots;
using SttLfd.Simulation;
using SttLfd.Tubes;

namespace SttLfd.Tests.Reports;

public partial class BrowserTests(Chromium chromium) : IClassFixture<Chromium>
{
    private const string Middle =
        "mark => { const box = mark.getBBox(); return [box.x + box.width / 2, box.y + box.height / 2]; }";

    private static readonly Run ArmRun = Scripted.Run(
        Scripted.ArmTube().Sketched(3), Scripted.Arm, (step, axis) =>
            axis == 1 && step is > 6000 and < 6500 ? 1.5 : 0.1, (step, _) => Math.Sin(step / 500.0));

    private static readonly Page ArmReport = RunReport.Of([ArmRun], ["A doubt."]);

    [Fact]
    public async Task The_slider_moves_the_arm_along_its_path_and_a_cursor_on_every_plot()
    {
        await using Tab tab = await chromium.Open(ArmReport);
        const string Shapes = "figure => [...figure.querySelectorAll('path')].map(mark => mark.getAttribute('d')).join()";
        const string Plots = "figure:not(.view)";
        string[] before = await tab.Each<string>(Plots, Shapes);
        await tab.Page.GetByRole(AriaRole.Slider).FillAsync("400");
        await tab.Still();
        Assert.Equal("4.00 s", await tab.Page.InnerTextAsync("output"));
        Assert.Equal(ArmReport.Svgs().Count() - 1, before.Length);
        Assert.All(before.Zip(await tab.Each<string>(Plots, Shapes)), figure => Assert.NotEqual(figure.First, figure.Second));

        async Task<double> Across(string name)
        {
            await tab.Still();
            double[][] marks = await tab.Each<double[]>($"[data-name={name}] :is([data-kind=cursor], [data-kind=disc])", Middle);
            return Drawing.Of(ArmReport, name).ValueAcross(marks.Single()[0]);
        }

        Assert.Equal(4, await Across("effort-x4"), 0.02);
        Assert.Equal(4, await Across("raw-x0"), 0.02);
        Assert.Equal(new Mechanics(Scripted.Arm).ToolAt(ArmRun.Position(4000)).Y, await Across("path-x-y"), 0.002);

        await tab.Page.Locator("[data-name=error] > svg").ClickAsync();
        Assert.Equal(Drawing.Of(ArmReport, "error").ValueAcross(200), await Across("tube-x1"), 0.1);

        // A title is no place in time.
        string time = await tab.Page.InnerTextAsync("output");
        await tab.Page.Locator("[data-name=error] > svg > text").First.ClickAsync();
        Assert.Equal(time, await tab.Page.InnerTextAsync("output"));
    }

    [Fact]
    public async Task Play_runs_to_the_end_and_the_demonstrations_keep_the_tubes_clock()
    {
        Tube tube = Scripted.BaseTube(2).Sketched(2);
        Page report = RunReport.Of([Scripted.Run(tube, Scripted.Base, (_, _) => 0, clock: time => time - 1, length: 3)]);
        await using Tab tab = await chromium.Open(report);
        await tab.Page.GetByRole(AriaRole.Slider).FillAsync("500");
        await tab.Still();
        double[] cursor = (await tab.Each<double[]>("[data-name=aligned-x0] [data-kind=cursor]", Middle)).Single();
        Assert.Equal(0.5, Drawing.Of(report, "aligned-x0").ValueAcross(cursor[0]), 0.02);

        await tab.Page.GetByLabel("Play").ClickAsync();
        await tab.Page.Locator("output", new() { HasText = "3.00 s" }).WaitForAsync();
        Assert.Equal("Play", await tab.Page.GetAttributeAsync(".play", "aria-label"));
    }

    [Fact]
    public async Task On_a_phone_the_verdict_comes_first_and_all_text_fits_and_can_be_read()
    {
        Page report = RunReport.Of([ArmRun, ArmRun], ["A doubt."], verdict: CheckReportTests.Made(VerdictKind.Infeasible));
        await using Tab tab = await chromium.Open(report, width: 360);
        Assert.Equal(360, await tab.Page.EvaluateAsync<int>("document.documentElement.scrollWidth"));
        Assert.Equal(report.Summary, await tab.Page.Locator("p").First.TextContentAsync());
        Assert.All(await tab.Each<double>(".verdict, .player", "part => part.getBoundingClientRect().bottom"), bottom =>
            Assert.InRange(bottom, 50, 800));
        Assert.All(
            await tab.Each<double>("figure:not(.view) text",
                "text => parseFloat(getComputedStyle(text).fontSize) * Math.hypot(text.getScreenCTM().a, text.getScreenCTM().b)"),
            size => Assert.InRange(size, 9.5, 20));
        Assert.Empty(await Clashes(tab));
        Assert.All(await tab.Each<int>(".table", "table => table.scrollWidth - table.clientWidth"), cut => Assert.Equal(0, cut));
        Assert.True(await tab.Page.GetByLabel("Speed", new() { Exact = true }).IsVisibleAsync());

        // Play is the first stop of the Tab key, and from the foot of the page it brings a moving figure into view.
        await tab.Page.Keyboard.PressAsync("Tab");
        Assert.Equal("Play", await tab.Page.EvaluateAsync<string>("document.activeElement.ariaLabel"));
        await tab.Page.Locator("footer").ScrollIntoViewIfNeededAsync();
        Task<bool[]> InView() => tab.Each<bool>(
            "figure.against-time", "part => part.getBoundingClientRect().top > 0 && part.getBoundingClientRect().bottom < 750");
        Assert.DoesNotContain(true, await InView());
        await tab.Page.Keyboard.PressAsync("Enter");
        Assert.Contains(true, await InView());
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task Text_and_lines_stand_out_by_brightness_alone(bool dark)
    {
        await using Tab tab = await chromium.Open(ArmReport, dark: dark);
        async Task<IEnumerable<double>> Brightness(string selector, string paint) =>
            (await tab.Each<double[]>(selector, $"part => getComputedStyle(part).{paint}.match(/[0-9.]+/g).map(Number)"))
                .Select(Luminance).Distinct();
        double paper = (await Brightness("figure", "backgroundColor"))
            .Single(), ground = (await Brightness("body", "backgroundColor")).Single();
        static double Contrast(double a, double b) => (Math.Max(a, b) + 0.05) / (Math.Min(a, b) + 0.05);
        Assert.Equal(dark, paper < 0.1);
        Assert.Equal(paper, (await Brightness("figure > svg > path:first-child", "fill")).Single());

        // The thresholds are those of WCAG 2, level AA.
        Assert.All(await Brightness("figure text", "fill"), ink => Assert.InRange(Contrast(ink, paper), 4.5, 21));
        Assert.All(
            await Brightness("h1, h2, p, a, dt, dd, td, th, li", "color"), ink => Assert.InRange(Contrast(ink, ground), 4.5, 21));

        // The two pale inks make only halos and the grid.
        string lines = $"svg svg path[stroke]:not(.s{(int)Ink.Paper}, .s{(int)Ink.Rule})";
        Assert.All(await Brightness(lines, "stroke"), ink => Assert.InRange(Contrast(ink, paper), 3, 21));
    }

    [Fact]
    public async Task A_saved_figure_is_the_librarys_even_in_the_dark()
    {
        await using Tab tab = await chromium.Open(ArmReport, dark: true);
        IDownload download =
            await tab.Page.RunAndWaitForDownloadAsync(() => tab.Page.GetByLabel("Save as tube-x1.svg").ClickAsync());
        Assert.Equal("tube-x1.svg", download.SuggestedFilename);
        Assert.Equal(ArmReport.Svgs().Single(figure => figure.FileName == "tube-x1.svg")
            .Svg, await File.ReadAllTextAsync(await download.PathAsync()));
    }

    [Fact]
    public async Task Names_stay_text_and_long_ones_fit()
    {
        const string Name = "</svg></title></script><b id=\"x\">&amp;'";
        Tube tube = Scripted.BaseTube().Sketched(2, Name).Renamed(Name, new string('W', 300));
        Page report = RunReport.Of([Scripted.Run(tube, Scripted.Base, (_, _) => 2)], [Name], Name);
        await using Tab tab = await chromium.Open(report, width: 360);
        Assert.Equal(0, await tab.Page.Locator("b").CountAsync());
        Assert.Equal(Name, await tab.Page.TitleAsync());
        Assert.Equal(Name, await tab.Page.InnerTextAsync(".warnings li"));
        Assert.Contains(Name, await tab.Page.InnerTextAsync(".verdict"));
        Assert.Equal(360, await tab.Page.EvaluateAsync<int>("document.documentElement.scrollWidth"));
        Assert.Empty(await Clashes(tab));
    }

    [Fact]
    public async Task Without_scripts_the_figures_show_and_the_slider_does_not()
    {
        await using Tab tab = await chromium.Open(ArmReport, scripts: false);
        Assert.True(await tab.Page.IsVisibleAsync("[data-name=tube-x1] > svg"));
        Assert.True(await tab.Page.IsVisibleAsync("[data-name=robot] > svg"));
        Assert.False(await tab.Page.IsVisibleAsync(".player"));
        Assert.Equal(0, await tab.Page.Locator("button:visible, input:visible").CountAsync());
    }

    /// <summary>The labels that stick out of their figure or lie on another.</summary>
    private static async Task<IEnumerable<string>> Clashes(Tab tab) => (await tab.Each<string[]>("figure:not(.view) > svg", """
        svg => {
            const frame = svg.getBoundingClientRect(), texts = [...svg.querySelectorAll("text")];
            const boxes = texts.map(text => text.getBoundingClientRect());
            const meet = (a, b) => a !== b
                && a.left < b.right - 1 && b.left < a.right - 1 && a.top < b.bottom - 2 && b.top < a.bottom - 2;
            const outside = a =>
                a.left < frame.left - 1 || a.right > frame.right + 1 || a.top < frame.top - 1 || a.bottom > frame.bottom + 1;
            return texts.filter((_, index) => outside(boxes[index]) || boxes.some(other => meet(boxes[index], other)))
                .map(text => `${svg.ariaLabel}: ${text.textContent}`);
        }
        """)).SelectMany(texts => texts);

    private static double Luminance(double[] colour) => colour.Zip([0.2126, 0.7152, 0.0722], (channel, weight) =>
        weight * (channel / 255 <= 0.04045 ? channel / 255 / 12.92 : Math.Pow((channel / 255 + 0.055) / 1.055, 2.4))).Sum();
}
