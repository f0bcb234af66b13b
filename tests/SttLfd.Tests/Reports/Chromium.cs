using Microsoft.Playwright;
using SttLfd.Reports;
using SttLfd.Reports.Plots;

namespace SttLfd.Tests.Reports;

/// <summary>The Chromium on PATH, started when a test first opens a page, and shared by a class's tests.</summary>
public sealed class Chromium : IAsyncDisposable
{
    private static readonly string[] Flags =
        ["--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking", "--disable-component-update",
            "--disable-sync"];

    private readonly Scratch _scratch = new();
    private IPlaywright? _playwright;
    private IBrowser? _browser;

    public async ValueTask DisposeAsync()
    {
        if (_browser is not null)
        {
            await _browser.DisposeAsync();
        }

        _playwright?.Dispose();
        _scratch.Dispose();
    }

    /// <summary>Opens a report from a file, offline.</summary>
    internal Task<Tab> Open(Page report, int width = 1280, bool dark = false, bool scripts = true) =>
        Open(_scratch.Write($"{Guid.NewGuid()}.html", report.Html()), width, dark, scripts);

    internal async Task<Tab> Open(string path, int width = 1280, bool dark = false, bool scripts = true)
    {
        string program = Outside.Program("chromium");
        _playwright ??= await Playwright.CreateAsync();
        _browser ??= await _playwright.Chromium.LaunchAsync(new() { ExecutablePath = program, Args = Flags });
        IPage page = await _browser.NewPageAsync(new()
        {
            ViewportSize = new() { Width = width, Height = 800 },
            IsMobile = width < 500,
            HasTouch = width < 500,
            ColorScheme = dark ? ColorScheme.Dark : ColorScheme.Light,
            JavaScriptEnabled = scripts,
            Offline = true,
        });
        page.SetDefaultTimeout(120_000);
        string address = new Uri(path).AbsoluteUri;
        var tab = new Tab(page, address);
        await page.GotoAsync(address);
        await (scripts ? tab.Still() : Task.CompletedTask);
        return tab;
    }
}

/// <summary>An open report. Closing it fails the test if it raised an error, or asked for any other file.</summary>
internal sealed class Tab : IAsyncDisposable
{
    private readonly List<string> _faults = [];

    public Tab(IPage page, string address)
    {
        Page = page;
        page.PageError += (_, error) => _faults.Add(error);
        page.Console += (_, message) => _faults.Add(message.Text);
        page.Request += (_, request) => _faults.AddRange(request.Url == address ? [] : [request.Url]);
    }

    public IPage Page { get; }

    /// <summary>Waits until every figure has been drawn as it now should be.</summary>
    public Task Still() => Page.WaitForSelectorAsync("html[data-state=still]");

    /// <summary>The line under a figure, once all is still.</summary>
    public async Task<string> Readout(string figure)
    {
        await Still();
        return (await Page.InnerTextAsync($"[data-name={figure}] .readout")).Replace('\u00a0', ' ');
    }

    /// <summary>A figure as it stands on the page, read from what its button saves.</summary>
    public async Task<Drawing> Drawn(string figure)
    {
        await Still();
        IDownload download = await Page.RunAndWaitForDownloadAsync(
            () => Page.GetByLabel($"Save as {figure}.svg").DispatchEventAsync("click"));
        return new Drawing(await File.ReadAllTextAsync(await download.PathAsync()));
    }

    /// <summary>Brings a figure onto the screen, and gives the point of the window at which it shows two values.</summary>
    public async Task<(float X, float Y)> PointOf(string figure, double across, double up)
    {
        PlotPoint place = (await Drawn(figure)).PlaceOf(across, up);
        float[] point = await Page.EvalOnSelectorAsync<float[]>($"[data-name={figure}] > svg", """
            (svg, [x, y]) => {
                svg.scrollIntoView({ block: "center" });
                const point = new DOMPoint(x, y).matrixTransform(svg.getScreenCTM());
                return [point.x, point.y];
            }
            """, new[] { place.X, place.Y });
        return (point[0], point[1]);
    }

    /// <summary>Drags the mouse from one point of the window to another.</summary>
    public async Task Drag((float X, float Y) from, (float X, float Y) to)
    {
        await Page.Mouse.MoveAsync(from.X, from.Y);
        await Page.Mouse.DownAsync();
        await Page.Mouse.MoveAsync(to.X, to.Y, new() { Steps = 2 });
        await Page.Mouse.UpAsync();
    }

    /// <summary>Puts fingers down, moves them, and lifts them. Each frame has the x of every finger.</summary>
    public async Task Touch(float y, params float[][] frames)
    {
        ICDPSession session = await Page.Context.NewCDPSessionAsync(Page);
        foreach ((int index, float[] fingers) in frames.Append([]).Index())
        {
            string phase = fingers.Length == 0 ? "touchEnd" : "touchMove";
            await session.SendAsync("Input.dispatchTouchEvent", new()
            {
                ["type"] = index == 0 ? "touchStart" : phase,
                ["touchPoints"] = fingers.Select((x, id) => new { x, y, id }).ToArray(),
            });
        }
    }

    /// <summary>The script's result for each element that a selector finds.</summary>
    public Task<T[]> Each<T>(string selector, string script) =>
        Page.EvalOnSelectorAllAsync<T[]>(selector, $"all => all.map({script})");

    public async ValueTask DisposeAsync()
    {
        await Page.CloseAsync();
        Assert.Empty(_faults);
    }
}
