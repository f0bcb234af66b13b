namespace SttLfd.Formats.Model;

/// <summary>The units that files state, in a heading or beside it.</summary>
internal static class StatedUnits
{
    /// <summary>The SI unit that a stated one measures, and how many of the stated make one; null if it is not known.</summary>
    public static (string Unit, double PerUnit)? Find(string stated) => stated.Trim().ToLowerInvariant() switch
    {
        "s" or "sec" or "secs" or "second" or "seconds" => ("s", 1),
        "sek" or "sekunden" => ("s", 1),
        "ms" or "msec" or "millis" or "millisecond" or "milliseconds" => ("s", 1e3),
        "us" or "µs" or "μs" or "usec" or "micros" or "microsecond" or "microseconds" => ("s", 1e6),
        "ns" or "nsec" or "nsecs" or "nanos" or "nanosec" or "nanosecond" or "nanoseconds" => ("s", 1e9),
        "min" or "mins" or "minute" or "minutes" => ("s", 1 / 60.0),
        "h" or "hr" or "hrs" or "hour" or "hours" => ("s", 1 / 3600.0),
        "d" or "day" or "days" => ("s", 1 / 86_400.0),
        "m" or "meter" or "meters" or "metre" or "metres" => ("m", 1),
        "km" => ("m", 1e-3),
        "dm" => ("m", 10),
        "cm" or "centimeter" or "centimeters" or "centimetre" or "centimetres" => ("m", 100),
        "mm" or "millimeter" or "millimeters" or "millimetre" or "millimetres" => ("m", 1000),
        "um" or "µm" or "μm" => ("m", 1e6),
        "in" or "inch" or "inches" => ("m", 1 / 0.0254),
        "ft" or "feet" => ("m", 1 / 0.3048),
        "rev" or "revs" or "revolutions" or "turns" or "rotations" => ("rad", 1 / Math.Tau),
        "rad" or "rads" or "radian" or "radians" => ("rad", 1),
        "mrad" => ("rad", 1000),
        "deg" or "degs" or "degree" or "degrees" or "°" or "º" => ("rad", 180 / Math.PI),
        "grad" or "gradi" or "grados" or "graus" or "degré" or "degrés" => ("rad", 180 / Math.PI),
        "gon" or "gradians" => ("rad", 200 / Math.PI),
        _ => null,
    };

    /// <summary>Whether a unit that ends a heading without brackets may as well be part of its name, as in "x_ft".</summary>
    public static bool IsDoubtful(string heading, string unit) =>
        unit.ToLowerInvariant() is "ft" or "feet" or "rev" or "turns" or "rotations"
        && heading.Length > unit.Length && heading.EndsWith(unit, StringComparison.Ordinal);

    /// <summary>The sampling rate that a setting such as "fps" or "dt" stands for [Hz]; null if it is none.</summary>
    public static double? Rate(string setting, double value)
    {
        if (value is not (> 1e-9 and < 1e9))
        {
            return null;
        }

        if (!ColumnNames.IsPeriod(setting))
        {
            return value;
        }

        return value < 1 ? 1 / value : null;
    }

    /// <summary>Splits a heading such as "x [mm]", "q1 (deg)", "t/s" or "time_ms" into a name and a unit.</summary>
    public static (string Name, string Unit) Split(string heading)
    {
        if (Bracketed(heading) is (string stem, string unit))
        {
            return stem.Length > 0 && Find(unit) is not null ? (stem, unit) : (heading, "");
        }

        if (Text.Words(heading) is ["t" or "time" or "timestamp" or "stamp", string last] && heading.All(char.IsAsciiLetter)
            && last is not ("d" or "h") && Find(last) is ("s", _))
        {
            return (heading[..^last.Length], last);
        }

        int cut = heading.AsSpan().LastIndexOfAny("_/ ");
        if (cut > 0 && heading[(cut + 1)..] is string suffix && Find(suffix) is { } known && suffix is not ("in" or "d" or "h"))
        {
            // A short word may mean something else, as in "joint_s", "x_min" or "wrist_ft", so it needs a fitting name.
            string name = heading[..cut].TrimEnd(' ', '/');
            name = name.EndsWith(" in", StringComparison.Ordinal) || name.EndsWith("_in", StringComparison.Ordinal) ? name[..^3]
                : name;
            bool fits = known.Unit == "s" ? Text.Words(name)
                .Any(word => word is "t" or "ts" or "time" or "timestamp" or "timestamps" or "stamp" or "elapsed")
                : suffix.ToLowerInvariant() switch
                {
                    "m" or "ft" or "dm" or "km" or "feet" => ColumnNames.IsCartesian(name),
                    "grad" => suffix == "Grad" || ColumnNames.IsJointLike(name),
                    "rev" => ColumnNames.IsJointLike(name),
                    _ => true,
                };
            if (fits && name.Length > 0)
            {
                return (name, suffix);
            }
        }

        return (heading, "");
    }

    /// <summary>What stands before and within the brackets that end a heading; null without any.</summary>
    public static (string Name, string Within)? Bracketed(string heading) =>
        heading.Length > 2 && heading[^1] is ']' or ')' && heading.LastIndexOf(heading[^1] == ']' ? '[' : '(') is > 0 and int open
            ? (heading[..open].TrimEnd(' ', '_'), heading[(open + 1)..^1].Trim()) : null;
}
