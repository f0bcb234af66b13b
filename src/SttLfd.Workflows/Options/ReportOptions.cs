using System.CommandLine;
using SttLfd.Reports;

namespace SttLfd.Workflows;

/// <summary><c>--report</c> and <c>--svg</c>: a command's page, and its plots as files of their own.</summary>
internal sealed class ReportOptions
{
    private readonly Option<string> _report = Common.Report();
    private readonly Option<string> _svg = Common.Word("--svg", "DIR", "Save each of the report's plots as SVG.");

    public IEnumerable<Option> Options => [_report, _svg];

    public void AddTo(Command command)
    {
        command.Add(_report);
        command.Add(_svg);
    }

    /// <summary>Fails as the write would, before long work.</summary>
    public void CheckWritable(Call call)
    {
        if (call.Get(_report) is { } path)
        {
            call.Files.CheckWritable(path);
        }
    }

    /// <summary>Writes what was asked for. The page is made only then, or when a program asks for it.</summary>
    public Lazy<Page> Write(Call call, Func<Page> make)
    {
        var page = new Lazy<Page>(make);
        if (call.Get(_report) is { } path)
        {
            call.Files.WriteText(path, page.Value.Write);
        }

        if (call.Get(_svg) is { } folder)
        {
            foreach ((string name, string svg) in page.Value.Svgs())
            {
                call.Files.WriteText(Path.Combine(folder, name), writer => writer.Write(svg));
            }
        }

        return page;
    }
}
