using System.Text.Json.Serialization;
using System.Text.Json.Serialization.Metadata;
using SttLfd.Control;
using SttLfd.Demonstrations;
using SttLfd.Feasibility;
using SttLfd.Geometry;
using SttLfd.Robots;
using SttLfd.Storage;
using SttLfd.Tubes;

namespace SttLfd.Tests.Storage;

/// <summary>No rename in C# can change a stored key, or a word of a file or of a JSON result.</summary>
public class StoredWordsTests
{
    [Fact]
    public void Every_stored_key_is_written_out()
    {
        JsonPropertyInfo[] keys =
            [.. Keys(StoredJson.Default.ControllerDocument, []), .. Keys(StoredJson.Default.TubeDocument, [])];
        Assert.Contains(keys, key => key.Name == "pieces");
        Assert.Contains(keys, key => key.Name == "whole_demonstrations");
        Assert.Empty(keys.Where(key => !key.AttributeProvider!.IsDefined(typeof(JsonPropertyNameAttribute), inherit: true))
            .Select(key => $"{key.DeclaringType.Name}.{key.Name}"));
    }

    [Fact]
    public void Every_value_keeps_its_word()
    {
        Assert.Equal("linear angle rotation", Words<AxisKind>());
        Assert.Equal("effort velocity position", Words<CommandKind>());
        Assert.Equal("adaptive feedforward published", Words<ControlLaw>());
        Assert.Equal("revolute prismatic", Words<JointKind>());
        Assert.Equal("tanh line", Words<PsiShape>());
        Assert.Equal("other effort-limit slower lambda payload disturbance control-rate retune", Words<RemedyKind>());
        Assert.Equal("box cylinder plane hull", Words<ShapeKind>());
        Assert.Equal(
            "none requested stale-state invalid-state too-far-outside too-fast blocked no-signal too-much-force "
            + "no-wrench surface-not-found surface-lost",
            Words<StopReason>());
        Assert.Equal("joints position pose", Words<TaskKind>());
        Assert.Equal("none tool reaction tared offset", Words<WrenchConvention>());
    }

    private static string Words<T>()
        where T : struct, Enum => string.Join(' ', Enum.GetValues<T>().Select(StoredNames.Of));

    /// <summary>The keys of a layout and of those within it. A layout can hold itself, so each is visited once.</summary>
    private static IEnumerable<JsonPropertyInfo> Keys(JsonTypeInfo type, HashSet<Type> seen)
    {
        if (!seen.Add(type.Type))
        {
            return [];
        }

        return type.Kind == JsonTypeInfoKind.Enumerable
            ? Keys(type.Options.GetTypeInfo(type.ElementType!), seen)
            : type.Properties.SelectMany(key => Keys(type.Options.GetTypeInfo(key.PropertyType), seen).Prepend(key));
    }
}
