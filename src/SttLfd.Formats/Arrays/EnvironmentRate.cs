using System.Text.Json;
using SttLfd.Formats.Model;

namespace SttLfd.Formats.Arrays;

/// <summary>The rate in the JSON that robomimic's data sets keep of their environment.</summary>
internal static class EnvironmentRate
{
    public const string Attribute = "env_args";

    /// <summary>The rate as robosuite or Isaac Lab states it [Hz]; null if the text states none.</summary>
    public static double? Of(string text)
    {
        try
        {
            using var bytes = new MemoryStream(System.Text.Encoding.UTF8.GetBytes(text));
            if (Tables.JsonFile.Parse(bytes) is not [JsonElement settings])
            {
                return null;
            }

            if (Number(settings, "control_freq") is double rate)
            {
                return StatedUnits.Rate("rate", rate);
            }

            if (Number(settings, "dt") * Number(settings, "decimation") is double period)
            {
                return StatedUnits.Rate("dt", period);
            }

            return null;
        }
        catch (InputException)
        {
            return null;
        }
    }

    /// <summary>The first number of this name, at any depth.</summary>
    private static double? Number(JsonElement settings, string name)
    {
        if (settings.ValueKind != JsonValueKind.Object)
        {
            return null;
        }

        if (settings.TryGetProperty(name, out JsonElement value) && value.ValueKind == JsonValueKind.Number)
        {
            return value.GetDouble();
        }

        return settings.EnumerateObject().Select(inner => Number(inner.Value, name)).FirstOrDefault(found => found is not null);
    }
}
