using SttLfd.Control;
using SttLfd.Tubes;

namespace SttLfd.Storage;

/// <summary>Stores a controller, with its tube, robot and assumptions, as versioned JSON that reads back exactly.</summary>
public static class ControllerFile
{
    internal const string Kind = "stt-controller";

    /// <summary>Writes a controller to a stream, which stays open.</summary>
    public static void Write(Stream stream, ControllerSpec spec)
    {
        ArgumentNullException.ThrowIfNull(stream);
        ArgumentNullException.ThrowIfNull(spec);
        StoredFile.Write(
            stream, ControllerDocument.From(spec), Kind, ControllerDocument.FeaturesOf(spec),
            WrittenJson.Default.ControllerDocument);
    }

    /// <summary>Reads a controller from a stream, which stays open.</summary>
    /// <exception cref="InputException">The file is of another kind, newer, truncated, or holds impossible values.</exception>
    public static ControllerSpec Read(Stream stream)
    {
        ArgumentNullException.ThrowIfNull(stream);
        return Read(StoredFile.ReadAll(stream).Span);
    }

    /// <summary>Reads either a controller, with its tube, or only a tube.</summary>
    internal static (Tube Tube, ControllerSpec? Spec) ReadOrTube(Stream stream)
    {
        ReadOnlySpan<byte> json = StoredFile.ReadAll(stream).Span;
        ControllerSpec? spec = StoredFile.Header(json).Kind == Kind ? Read(json) : null;
        return (spec?.Tube ?? TubeFile.Read(json), spec);
    }

    internal static ControllerSpec Read(ReadOnlySpan<byte> json)
    {
        ControllerDocument document =
            StoredFile.Read(json, Kind, ControllerDocument.KnownFeatures, StoredJson.Default.ControllerDocument);
        ControllerSpec spec = document.ToSpec();
        StoredFile.RequireFeatures(document, ControllerDocument.FeaturesOf(spec));
        return spec;
    }
}
