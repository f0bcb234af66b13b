using System.Collections;
using System.Diagnostics.CodeAnalysis;
using System.Globalization;
using System.Reflection;
using System.Text;

namespace SttLfd;

/// <summary>What the public records share: lists that are never default, and printing that shows what is in a list.</summary>
internal static class Records
{
    public const string CalledByToString = "A record's own ToString calls it, which the analyser does not see.";

    /// <summary>A default array counts as empty.</summary>
    public static ImmutableArray<T> OrEmpty<T>(this ImmutableArray<T> items) => items.IsDefault ? [] : items;

    /// <summary>Writes each public property, as a record does, but a list as its items and not as the name of its type.</summary>
    public static bool PrintMembers<[DynamicallyAccessedMembers(DynamicallyAccessedMemberTypes.PublicProperties)] T>(
        T record, StringBuilder builder)
    {
        builder.AppendJoin(", ", typeof(T).GetProperties(BindingFlags.Public | BindingFlags.Instance)
            .Select(property => $"{property.Name} = {Print(property.GetValue(record))}"));
        return true;
    }

    public static string Print(object? value) => value switch
    {
        string text => text,
        IEnumerable items => $"[{string.Join(", ", items.Cast<object?>().Select(Print))}]",
        Delegate => "a function",
        _ => Convert.ToString(value, CultureInfo.InvariantCulture) ?? "",
    };
}
