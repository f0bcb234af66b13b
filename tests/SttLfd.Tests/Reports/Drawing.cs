using System.Globalization;
using System.Text.RegularExpressions;
using System.Xml.Linq;
using SttLfd.Reports;
using SttLfd.Reports.Plots;

namespace SttLfd.Tests.Reports;

/// <summary>Reads a figure as a person would: values come from where marks stand against the labelled grid.</summary>
internal sealed partial class Drawing(string svg)
{
    private static readonly XNamespace Svg = "http://www.w3.org/2000/svg";
    private readonly XElement _root = XDocument.Parse(svg).Root!;

    public IEnumerable<string> Texts => _root.Descendants(Svg + "text").Select(text => text.Value);

    public static Drawing Of(Page page, string name) => new(page.Svgs().Single(figure => figure.FileName == name + ".svg").Svg);

    /// <summary>The unbroken pieces of the data's lines of one ink, in the plot's values.</summary>
    public List<PlotPoint[]> Lines(Ink ink, bool logY = false) => Values(Marks("stroke", ink), logY);

    /// <summary>The same for filled shapes.</summary>
    public List<PlotPoint[]> Areas(Ink ink) => Values(Marks("fill", ink), false);

    /// <summary>The same for filled shapes, on the canvas.</summary>
    public List<PlotPoint[]> Places(Ink ink) => [.. Marks("fill", ink).SelectMany(Pieces)];

    public double ValueAcross(double place) => Reader(across: true, log: false)(place);

    /// <summary>The values at the left and right ends of the data's area.</summary>
    public (double Left, double Right) Across
    {
        get
        {
            XElement area = _root.Element(Svg + "svg")!;
            double left = Number(area.Attribute("x")!.Value);
            return (ValueAcross(left + 1), ValueAcross(left + Number(area.Attribute("width")!.Value) - 1));
        }
    }

    /// <summary>Where two values stand on the canvas.</summary>
    public PlotPoint PlaceOf(double across, double up)
    {
        static double Inverse(Func<double, double> read, double value) => (value - read(0)) / (read(1) - read(0));
        return new PlotPoint(Inverse(Reader(across: true, log: false), across), Inverse(Reader(across: false, log: false), up));
    }

    private static double Number(string text) => double.Parse(text.Replace('−', '-'), CultureInfo.InvariantCulture);

    /// <summary>A file's paths go by relative steps, and those that a page's script draws by absolute ones.</summary>
    private static IEnumerable<PlotPoint[]> Pieces(XElement path) =>
        path.Attribute("d")!.Value.Split('M', StringSplitOptions.RemoveEmptyEntries).Select(piece =>
        {
            double[] numbers = [.. Numbers().Matches(piece).Select(match => Number(match.Value))];
            if (piece.Contains('H') != piece.Contains('V'))
            {
                PlotPoint start = new(numbers[0], numbers[1]);
                return [start, piece.Contains('H') ? start with { X = numbers[2] } : start with { Y = numbers[2] }];
            }

            PlotPoint at = default;
            double carry = piece.Contains('l') ? 1 : 0;
            return numbers.Chunk(2).Select(step => at = new PlotPoint(carry * at.X + step[0], carry * at.Y + step[1])).ToArray();
        });

    [GeneratedRegex(@"-?(\d+\.?\d*|\.\d+)")]
    private static partial Regex Numbers();

    private IEnumerable<XElement> Marks(string paint, Ink ink) =>
        _root.Element(Svg + "svg")!.Elements(Svg + "path").Where(path => path.Attribute(paint)?.Value == Palette.OnPaper(ink));

    private List<PlotPoint[]> Values(IEnumerable<XElement> paths, bool logY)
    {
        Func<double, double> x = Reader(across: true, log: false);
        Func<double, double> y = Reader(across: false, logY);
        return [.. paths.SelectMany(Pieces).Select(
            piece => piece.Select(place => new PlotPoint(x(place.X), y(place.Y))).ToArray())];
    }

    private Func<double, double> Reader(bool across, bool log)
    {
        XElement grid = _root.Elements(Svg + "path").Single(path => path.Attribute("stroke")?.Value == Palette.OnPaper(Ink.Rule));
        double[] places =
            [.. Pieces(grid).Where(line => line[0].X == line[1].X == across).Select(line => across ? line[0].X : line[0].Y)];
        double[] values = [.. _root.Elements(Svg + "text")
            .Where(text => text.Attribute("text-anchor")?.Value == (across ? "middle" : "end")
                && text.Value is [>= '0' and <= '9' or '−', ..])
            .Select(text => log ? Math.Log(Number(text.Value)) : Number(text.Value))];
        Assert.True(
            places.Length >= 2 && places.Length == values.Length, $"{places.Length} grid lines have {values.Length} labels.");
        Assert.Equal(values.Length, values.Distinct().Count());
        return place =>
        {
            double value = values[0] + (place - places[0]) / (places[^1] - places[0]) * (values[^1] - values[0]);
            return log ? Math.Exp(value) : value;
        };
    }
}
