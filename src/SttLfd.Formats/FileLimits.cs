namespace SttLfd.Formats;

/// <summary>The size limits for files. Each is far above real use; docs/formats.md lists them.</summary>
internal static class FileLimits
{
    /// <summary>Numbers in one array, table or topic.</summary>
    public const int Values = 200_000_000;

    public const int Axes = 10_000;

    /// <summary>Arrays, topics or fields in one file.</summary>
    public const int Entries = 1_000_000;

    public const int Nesting = 64;

    public const int LineLength = 1 << 24;

    /// <summary>Bytes of one array or unpacked variable, which is held whole. A JSON file may have half as many.</summary>
    public const int Block = 1 << 30;

    /// <summary>Bytes of one decoded message, message definition or URDF file.</summary>
    public const int Record = 1 << 26;

    /// <summary>Bytes of a whole file after unpacking, which go to a temporary file.</summary>
    public const long File = 1L << 36;

    /// <summary>Bytes of one unpacked chunk of a bag, which is streamed.</summary>
    public const long Chunk = 1L << 32;

    /// <summary>The largest compression ratio, once it is past <see cref="FreeSwell"/> bytes.</summary>
    public const int Swell = 500;

    public const int FreeSwell = 1 << 28;

    public static int Check(double amount, long limit, string what) => amount >= 0 && amount <= limit ? (int)amount
        : throw new InputException(Text.Inv(
        $"it has {amount:0} {what}, and the limit is {limit}. If the file is not corrupt, save a smaller part of it."));

    /// <summary>The number of values in an array of this shape.</summary>
    public static int Count(IEnumerable<int> shape) =>
        Check(shape.Aggregate(1.0, (product, length) => product * length), Values, "values in one array");

    public static void CheckDepth(int depth) => Check(depth, Nesting, "levels of nesting");

    public static void CheckSwell(double packed, double unpacked)
    {
        if (unpacked > FreeSwell && unpacked > Swell * packed)
        {
            throw new InputException(Text.Inv(
                $"{packed:0} bytes of it unpack to {unpacked:0} or more, past the limit of {Swell} times. ")
                + "If it is not corrupt, save it uncompressed.");
        }
    }
}
