using System.Xml;
using System.Xml.Linq;
using SttLfd.Formats.Tables;

namespace SttLfd.Formats.Robots;

/// <summary>Reads the file of a robot, a scene or a mesh whole, within the limits.</summary>
internal static class DescriptionText
{
    public static string FolderOf(string path) => Path.GetDirectoryName(Path.GetFullPath(path)) ?? path;

    public static byte[] Bytes(Stream stream, string format)
    {
        using var copy = new MemoryStream();
        using var limited = new Binary.Unpacked(stream, format, FileLimits.Record + 1, leaveOpen: true);
        limited.CopyTo(copy);
        FileLimits.Check(copy.Length, FileLimits.Record, "bytes or more");
        return copy.ToArray();
    }

    /// <param name="stream">The file.</param>
    /// <param name="ifBinary">The message for what is not text.</param>
    public static string Read(Stream stream, string ifBinary)
    {
        using StreamReader decoder = TextLines.Open(new MemoryStream(Bytes(stream, "text")), ifBinary);
        return decoder.ReadToEnd();
    }

    public static XElement Xml(string text)
    {
        string trimmed = text.TrimStart();
        text = trimmed.StartsWith("<?xml", StringComparison.Ordinal) ? trimmed : text;

        // A DOCTYPE is skipped, so that any entity of the file's own is undeclared, and an error.
        XmlReader Open()
        {
            var prefixes = new XmlNamespaceManager(new NameTable());
            Array.ForEach(["xacro", "drake", "sensor", "controller", "interface"], prefix =>
                prefixes.AddNamespace(prefix, "urn:" + prefix));
            return XmlReader.Create(
                new StringReader(text), new XmlReaderSettings { DtdProcessing = DtdProcessing.Ignore, XmlResolver = null },
                new XmlParserContext(null, prefixes, null, XmlSpace.None));
        }

        try
        {
            using (XmlReader first = Open())
            {
                while (first.Read())
                {
                    FileLimits.CheckDepth(first.Depth);
                }
            }

            using XmlReader reader = Open();
            return XElement.Load(reader, LoadOptions.SetLineInfo);
        }
        catch (XmlException error)
        {
            string format = text.Contains("<mujoco", StringComparison.Ordinal)
                && !text.Contains("<robot", StringComparison.Ordinal)
                ? "MJCF" : "URDF";
            throw new InputException($"it is not well-formed {format}: {error.Message} "
                + (text.Contains("<!ENTITY", StringComparison.Ordinal)
                ? "XML entities are never resolved; write their values in place." : "Correct the XML."), error);
        }
    }
}
