using System.Xml;
using System.Xml.Linq;
using SttLfd.Formats.Model;
using SttLfd.Formats.Tables;
using SttLfd.Numerics;

namespace SttLfd.Formats.Robots;

/// <summary>Reads the elements and attributes of a URDF file. A fault names its line.</summary>
internal static class UrdfXml
{
    public static Vec3 Vector(XElement? element, string name, Vec3 otherwise) => Numbers(element, name, 3) is { } values
        ? Vec3.From(values) : otherwise;

    public static double Number(XElement? element, string name, double otherwise, bool finite = true) =>
        Numbers(element, name, 1, finite)?[0] ?? otherwise;

    public static double[]? Numbers(XElement? element, string name, int count, bool finite = true)
    {
        if (element?.Attribute(name) is null)
        {
            return null;
        }

        string text = Word(element, name);
        double[] values = [.. text.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries)
            .Select(word => CellParser.TryNumber(word, out double value) ? value : double.NaN)];
        return values.Length == count && values.All(value => finite ? double.IsFinite(value) : !double.IsNaN(value)) ? values
            : throw Fault(element,
            $"{name}={ReadErrors.Quote(text)} of <{element.Name.LocalName}> should be {Text.Count(count, "number")}");
    }

    public static string Word(XElement element, string name) => (string?)element.Attribute(name) switch
    {
        null or "" => throw Fault(element, $"<{element.Name.LocalName}> has no {name}"),
        string text when text.Contains("${", StringComparison.Ordinal) || text.Contains("$(", StringComparison.Ordinal) =>
            throw Xacro(),
        string text => text.Trim(),
    };

    public static IEnumerable<XElement> Children(XElement element, string name) =>
        element.Elements(element.Name.Namespace + name);

    public static XElement? Child(XElement element, string name) => Children(element, name).FirstOrDefault();

    public static InputException Fault(XElement place, string cause) =>
        new(Text.Inv($"line {((IXmlLineInfo)place).LineNumber}: {cause}. Correct the file."));

    public static InputException Xacro() =>
        new("it is a xacro template, not yet URDF. Expand it first: xacro robot.urdf.xacro > robot.urdf");
}
