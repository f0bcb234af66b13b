using System.Xml.Linq;
using SttLfd.Numerics;
using static SttLfd.Formats.Robots.UrdfXml;

namespace SttLfd.Formats.Robots;

/// <summary>
/// An MJCF file with its includes in place: its compiler's settings, its default classes and its ways to write a pose.
/// </summary>
internal sealed class MjcfModel
{
    public const string MainClass = "main";

    private const int MostIncludes = 100;

    private static readonly string[] Turns = ["quat", "axisangle", "euler", "xyaxes", "zaxis"];
    private static readonly string[] Actuators =
        ["general", "motor", "position", "velocity", "intvelocity", "damper", "cylinder", "muscle"];

    private readonly Dictionary<string, List<XElement>> _classes = new() { [MainClass] = [] };
    private readonly XElement _compiler = new("compiler");

    /// <param name="root">The <c>mujoco</c> element.</param>
    /// <param name="folder">Where its includes are; null to open none.</param>
    public MjcfModel(XElement root, string? folder)
    {
        Root = root;
        Include(folder);
        if (root.Descendants().FirstOrDefault(element =>
            element.Name.LocalName is "attach" or "replicate" or "composite") is { } macro)
        {
            throw Fault(macro, $"<{macro.Name.LocalName}> cannot be read; let MuJoCo expand it, with mj_saveLastXML");
        }

        foreach (XAttribute setting in root.Elements("compiler").Attributes())
        {
            _compiler.SetAttributeValue(setting.Name, setting.Value);
        }

        if (Setting("coordinate") == "global" || Setting("angle") is not (null or "degree" or "radian")
            || Setting("eulerseq") is { } order && (order.Length != 3 || !order.All("xyzXYZ".Contains)))
        {
            throw Fault(
                root.Element("compiler")!, "the compiler's coordinate, angle or eulerseq has a value that cannot be read");
        }

        root.Elements("default").ToList().ForEach(top => AddClass(top, (string?)top.Attribute("class") ?? MainClass, MainClass));
    }

    public XElement Root { get; }

    /// <summary>Radians for each unit of the file's angles.</summary>
    public double AngleUnit => Setting("angle") == "radian" ? 1 : Math.PI / 180;

    public XElement Compiler => _compiler;

    public string? Setting(string name) => (string?)_compiler.Attribute(name);

    /// <summary>Gives an element the attributes of its class that it does not have itself.</summary>
    /// <param name="element">A joint, geom, site, mesh or actuator.</param>
    /// <param name="inherited">The class that the bodies round it name.</param>
    public XElement WithDefaults(XElement element, string inherited = MainClass)
    {
        string name = (string?)element.Attribute("class") ?? inherited, kind = element.Name.LocalName;
        List<XElement> defaults = _classes.GetValueOrDefault(name) ?? throw Fault(element, $"there is no default class '{name}'");
        foreach (XElement source in Enumerable.Reverse(defaults).Where(source => source.Name == element.Name
            || (Actuators.Contains(kind) && Actuators.Contains(source.Name.LocalName))))
        {
            // MuJoCo holds a quaternion beside one other way to turn, and that other way wins.
            bool isTurned = Turns[1..].Any(turn => element.Attribute(turn) is not null);
            foreach (XAttribute attribute in source.Attributes().Where(each =>
                !(isTurned && Turns.Contains(each.Name.LocalName))))
            {
                element.SetAttributeValue(attribute.Name, Completed((string?)element.Attribute(attribute.Name), attribute));
            }
        }

        return element;
    }

    public Frame PoseOf(XElement element) => new(TurnOf(element), Vector(element, "pos", default));

    /// <summary>The least turn that takes z to a direction.</summary>
    public static Mat3 ZAlong(XElement element, Vec3 direction)
    {
        Vec3 z = Unit(element, direction), axis = Vec3.UnitZ.Cross(z);
        return Rotation.Exp(Math.Atan2(axis.Length, z.Z) * (axis.Length < 1e-10 ? Vec3.UnitX : axis.Normalized())).ToMatrix();
    }

    public static Mat3 Quaternion(XElement element, string name) =>
        Numbers(element, name, 4) is not [double w, double x, double y, double z] ? Mat3.Identity
            : Checked(element, new Rotation(w, x, y, z)).ToMatrix();

    public static Vec3 Unit(XElement element, Vec3 direction) => direction.Length is > 1e-9 and < 1e9
        ? direction.Normalized() : throw Fault(element, $"an axis of <{element.Name.LocalName}> has no direction");

    private static Rotation Checked(XElement element, Rotation turn) =>
        turn.Norm is > 1e-9 and < 1e9 ? turn.Normalized() : throw Fault(element, "a quaternion has no length");

    /// <summary>A size with fewer numbers than its default keeps the rest of them.</summary>
    private static string Completed(string? own, XAttribute inherited)
    {
        static string[] Words(string text) => text.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries);
        return own is not null && inherited.Name == "size"
            ? string.Join(' ', Words(own).Concat(Words(inherited.Value).Skip(Words(own).Length))) : own ?? inherited.Value;
    }

    private Mat3 TurnOf(XElement element)
    {
        if (Numbers(element, "axisangle", 4) is { } turn)
        {
            return Rotation.Exp(turn[3] * AngleUnit * Unit(element, Vec3.From(turn))).ToMatrix();
        }

        if (Numbers(element, "xyaxes", 6) is { } axes)
        {
            Vec3 x = Unit(element, Vec3.From(axes)), y = Unit(element, Vec3.From(axes.AsSpan(3)).Across(x));
            return new(x, y, x.Cross(y));
        }

        if (Numbers(element, "zaxis", 3) is { } z)
        {
            return ZAlong(element, Vec3.From(z));
        }

        if (Numbers(element, "euler", 3) is not { } angles)
        {
            return Quaternion(element, "quat");
        }

        // A small letter is an axis that turns along, and a capital one that stays.
        Rotation all = Rotation.Identity;
        foreach ((char letter, double angle) in (Setting("eulerseq") ?? "xyz").Zip(angles))
        {
            Vec3 axis = char.ToLowerInvariant(letter) switch { 'x' => Vec3.UnitX, 'y' => Vec3.UnitY, _ => Vec3.UnitZ };
            Rotation step = Rotation.Exp(angle * AngleUnit * axis);
            all = char.IsLower(letter) ? all * step : step * all;
        }

        return all.ToMatrix();
    }

    private void AddClass(XElement element, string name, string parent)
    {
        _classes[name] = [.. _classes[parent], .. element.Elements().Where(child => child.Name != "default")];
        FileLimits.Check(_classes[name].Count, 1000, "defaults in one class");
        _classes[MainClass] = element.Parent == Root ? _classes[name] : _classes[MainClass];
        element.Elements("default").ToList().ForEach(child => AddClass(child, Word(child, "class"), name));
    }

    private void Include(string? folder)
    {
        HashSet<string> seen = [];
        long length = 0;
        while (Root.Descendants("include").FirstOrDefault() is { } include)
        {
            string name = Word(include, "file"), path = Path.Combine(folder ?? "", name);
            if (folder is null || !File.Exists(path) || !seen.Add(Path.GetFullPath(path)))
            {
                throw Fault(include, $"the included file '{name}' was not found, or is included twice");
            }

            using FileStream file = Disk.Open(path);
            string text = DescriptionText.Read(file, $"the included file '{name}' is not text.");
            FileLimits.Check(seen.Count, MostIncludes, "included files");
            FileLimits.Check(length += text.Length, FileLimits.Record, "bytes or more in its included files");
            XElement included = DescriptionText.Xml(text);
            FileLimits.CheckDepth(include.Ancestors().Count() + included.DescendantsAndSelf().Max(each =>
                each.Ancestors().Count()));

            // Taken out first, they are moved and not copied, and so keep their line numbers.
            XElement[] content = [.. included.Elements()];
            included.RemoveNodes();
            include.ReplaceWith(content.AsEnumerable());
        }
    }
}
