using SttLfd.Tubes;

namespace SttLfd.Storage;

/// <summary>Stores a tube as versioned JSON that reads back exactly.</summary>
public static class TubeFile
{
    internal const string Kind = "stt-tube";

    /// <summary>Writes a tube to a stream, which stays open.</summary>
    public static void Write(Stream stream, Tube tube)
    {
        ArgumentNullException.ThrowIfNull(stream);
        ArgumentNullException.ThrowIfNull(tube);
        StoredFile.Write(
            stream, new TubeDocument(StoredTube.From(tube)), Kind, StoredTube.FeaturesOf(tube), WrittenJson.Default.TubeDocument);
    }

    /// <summary>Reads a tube from a stream, which stays open.</summary>
    /// <exception cref="InputException">The file is of another kind, newer, truncated, or holds impossible values.</exception>
    public static Tube Read(Stream stream)
    {
        ArgumentNullException.ThrowIfNull(stream);
        return Read(StoredFile.ReadAll(stream).Span);
    }

    internal static Tube Read(ReadOnlySpan<byte> json)
    {
        TubeDocument document = StoredFile.Read(json, Kind, StoredTube.KnownFeatures, StoredJson.Default.TubeDocument);
        Tube tube = document.Tube.ToTube();
        StoredFile.RequireFeatures(document, StoredTube.FeaturesOf(tube));
        return tube;
    }
}
