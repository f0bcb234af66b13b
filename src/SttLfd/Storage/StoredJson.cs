using System.Text.Json.Serialization;

namespace SttLfd.Storage;

/// <summary>The stored layouts. They are strict: a key that is unknown, repeated, missing or null is an error.</summary>
[JsonSourceGenerationOptions(
    DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull,
    UnmappedMemberHandling = JsonUnmappedMemberHandling.Disallow,
    AllowDuplicateProperties = false,
    RespectNullableAnnotations = true,
    RespectRequiredConstructorParameters = true,
    GenerationMode = JsonSourceGenerationMode.Metadata)]
[JsonSerializable(typeof(TubeDocument))]
[JsonSerializable(typeof(ControllerDocument))]
internal sealed partial class StoredJson : JsonSerializerContext;

/// <summary>
/// The same layouts as code that only writes. A fresh process would take longer to build the reader's tables than to learn.
/// </summary>
[JsonSourceGenerationOptions(
    DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull,
    GenerationMode = JsonSourceGenerationMode.Serialization)]
[JsonSerializable(typeof(TubeDocument))]
[JsonSerializable(typeof(ControllerDocument))]
internal sealed partial class WrittenJson : JsonSerializerContext;

/// <summary>The header alone, whatever follows it.</summary>
[JsonSourceGenerationOptions(GenerationMode = JsonSourceGenerationMode.Metadata)]
[JsonSerializable(typeof(StoredHeader))]
internal sealed partial class HeaderJson : JsonSerializerContext;
