using System.Text.Json;
using SttLfd.Formats.Model;
using SttLfd.Formats.Tables;

namespace SttLfd.Formats.LeRobot;

/// <summary>One motor's calibrated range [ticks], and whether its direction is inverted.</summary>
internal readonly record struct MotorRange(int Ticks, bool Inverted);

/// <summary>The file that <c>lerobot-calibrate</c> writes for one arm.</summary>
internal sealed class Calibration(string path, Dictionary<string, MotorRange> motors)
{
    public const string UsualPlace = "~/.cache/huggingface/lerobot/calibration/robots/TYPE/ID.json";

    public string Path => path;

    public static Calibration Read(string path)
    {
        try
        {
            using FileStream stream = Disk.Open(path);
            if (JsonFile.Parse(stream) is not [{ ValueKind: JsonValueKind.Object } motors])
            {
                throw new InputException("it is not one JSON object.");
            }

            return new Calibration(path, motors.EnumerateObject().DistinctBy(motor => motor.Name).ToDictionary(
                motor => motor.Name, RangeOf));
        }
        catch (Exception error) when (error is InputException or IOException or UnauthorizedAccessException)
        {
            throw new InputException(
                $"{path} cannot be read as a LeRobot calibration ({Param.Calibration}): "
                    + $"{error.Message} Give {UsualPlace}.", error);
        }
    }

    /// <summary>The range of a column's motor. Of two arms, each has a file of its own, whose names have no prefix.</summary>
    public MotorRange Of(string column)
    {
        string joint = column.EndsWith(".pos", StringComparison.Ordinal) ? column[..^".pos".Length] : column;
        string? motor = motors.Keys.Where(name => joint == name || joint.EndsWith("_" + name, StringComparison.Ordinal))
            .MaxBy(name => name.Length);
        return motor is not null ? motors[motor] : throw new InputException(
            $"{path} has no motor for '{column}', only {ReadErrors.List(motors.Keys)}. "
            + $"Give the recorded arm's {Param.Calibration}.");
    }

    private static MotorRange RangeOf(JsonProperty motor)
    {
        int? Whole(string key) => motor.Value.ValueKind == JsonValueKind.Object
            && motor.Value.TryGetProperty(key, out JsonElement value) && value.ValueKind == JsonValueKind.Number
            && value.TryGetInt32(out int number) ? number : null;
        return Whole("range_max") - Whole("range_min") is > 0 and <= JointTicks.Turn and int ticks
            ? new MotorRange(ticks, Inverted: Whole("drive_mode") is not (null or 0))
            : throw new InputException($"'{motor.Name}' has no range_min and range_max that lie within one turn.");
    }
}
