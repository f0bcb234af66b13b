using SttLfd.Formats.Binary;
using SttLfd.Formats.Model;

namespace SttLfd.Formats.Arrays;

/// <summary>C3D files of motion capture. Each frame holds four numbers for each marker, and then the analog samples.</summary>
internal sealed class C3dFile
{
    private const int BlockSize = 512, LongestParameters = 1 << 20, PerMarker = 4;
    private const string Markers = "markers";

    /// <summary>Without a stated unit, coordinates larger than this are in millimetres: no room is so large in metres.</summary>
    private const double LargestRoom = 50;

    private static readonly string[] OtherKinds = ["FORCES", "MOMENTS", "POWERS", "SCALARS", "REACTIONS"];

    private readonly C3dParameters _parameters;
    private readonly ReadContext _reading;
    private readonly byte[] _header;
    private readonly Lazy<byte[]> _data;
    private readonly int _markers, _analogs, _size, _frames;
    private readonly double _scale, _rate;

    private C3dFile(Stream file, ReadContext reading)
    {
        _reading = reading;
        _header = file.Take(BlockSize, "the C3D header");
        file.Position = (_header[0] - 1) * BlockSize;
        byte[] section = file.Take((int)Math.Min(file.Length - file.Position, LongestParameters), "the C3D parameters");
        _parameters = new C3dParameters(section[..4]);
        long start = (Word(9) - 1L) * BlockSize, before = start - (_header[0] - 1) * BlockSize;
        _parameters = before >= BlockSize && start <= file.Length
            ? new C3dParameters(section[..(int)Math.Min(section.Length, before)])
            : throw ReadErrors.Corrupt("its frames do not start between its parameters and its end");

        _markers = FileLimits.Check(Word(2), FileLimits.Axes / 3, Markers);
        _analogs = Word(3);
        _scale = _parameters.Numbers("POINT:SCALE") is [not 0 and double scale] ? scale : Real(7);
        _rate = _parameters.Numbers("POINT:RATE") is [> 0 and double rate] ? rate : Real(11);
        _size = _scale < 0 ? sizeof(float) : sizeof(short);
        _frames = FrameSize > 0 ? CountFrames(file, start) : throw new InputException(
            "it is a C3D file without markers or analog channels. Export the motion as TRC or CSV.");
        _data = new Lazy<byte[]>(() =>
        {
            file.Position = start;
            return file.Take(FileLimits.Check((double)_frames * FrameSize, FileLimits.Block, "bytes of frames"),
                "the last frame");
        });
    }

    private int FrameSize => (PerMarker * _markers + _analogs) * _size;

    public static bool Recognises(ReadOnlySpan<byte> head) => head is [>= 2, 0x50, ..]
        && (head[0] - 1) * BlockSize + 3 is int at && at < head.Length
        && head[at] is >= C3dParameters.Intel and <= C3dParameters.Mips;

    public static Source Open(FileStream file, ReadContext reading)
    {
        var c3d = new C3dFile(file, reading);
        return new Catalog("C3D", [.. c3d.MarkerColumns(), .. c3d.AnalogColumns()], reading) { Usual = Markers };
    }

    private static string Label(string[] labels, int index, string stem) =>
        labels.ElementAtOrDefault(index) is [_, ..] label ? label : Text.Inv($"{stem}_{index}");

    /// <summary>A word of the header, counted from 1 as the format's manual does.</summary>
    private int Word(int number) => (ushort)(int)_parameters.Number(_header.AsSpan(2 * number - 2, 2));

    private double Real(int number) => _parameters.Number(_header.AsSpan(2 * number - 2, 4));

    /// <summary>The header numbers frames in 16 bits. A longer take states them elsewhere, or runs to the end.</summary>
    private int CountFrames(Stream file, long start)
    {
        double Field(string name) => _parameters.Numbers($"TRIAL:ACTUAL_{name}_FIELD") is [double low, double high]
            ? (ushort)(int)low + 65536.0 * (ushort)(int)high : double.NaN;
        double stored = (file.Length - start) / FrameSize, frames = (ushort)(Word(5) - Word(4) + 1);
        if (Word(5) == ushort.MaxValue || stored > frames + ushort.MaxValue)
        {
            double[] stated = [.. _parameters.Numbers("POINT:LONG_FRAMES"), Field("END") - Field("START") + 1];
            frames = Array.Find(stated, count => count >= frames) is > 0 and double found ? found
                : Math.Max(frames, Math.Min(stored, Math.Ceiling((double)Unpadded(file, start) / FrameSize)));
        }

        return frames <= stored ? FileLimits.Check(frames, FileLimits.Values, "frames")
            : throw ReadErrors.Corrupt(Text.Inv($"it has {stored} of the {frames} frames that it states"));
    }

    /// <summary>The bytes of the frames, without the zeros that fill the last block.</summary>
    private static long Unpadded(Stream file, long start)
    {
        long last = file.Position = Math.Max(file.Length - BlockSize, start);
        return last - start + file.Take((int)(file.Length - last), "the last block").AsSpan().TrimEnd((byte)0).Length;
    }

    private double Value(int frame, int index) =>
        _parameters.Number(_data.Value.AsSpan(frame * FrameSize + index * _size, _size));

    /// <summary>A marker that no camera saw has a negative fourth number.</summary>
    private double[] Coordinate(int marker, int axis)
    {
        _reading.Cancellation.ThrowIfCancellationRequested();
        double[] values = new double[_frames];
        for (int frame = 0; frame < _frames; frame++)
        {
            values[frame] = Value(frame, PerMarker * marker + 3) < 0 ? double.NaN
                : Value(frame, PerMarker * marker + axis) * (_scale < 0 ? 1 : _scale);
        }

        return values;
    }

    /// <summary>A model's angles, forces and the like are stored as markers too, and are axes only when asked for.</summary>
    private IEnumerable<Entry> MarkerColumns()
    {
        string[] labels = _parameters.Words("POINT:LABELS");
        HashSet<string> angles = [.. _parameters.Words("POINT:ANGLES")];
        HashSet<string> others = [.. OtherKinds.SelectMany(kind => _parameters.Words($"POINT:{kind}"))];
        string length = _parameters.Words("POINT:UNITS") is [[_, ..] stated, ..] ? stated : GuessedUnit();
        string turn = _parameters.Words("POINT:ANGLE_UNITS") is [[_, ..] named, ..] ? named : "deg";
        bool IsPlace(string label) => !angles.Contains(label) && !others.Contains(label);
        bool places = Enumerable.Range(0, _markers).Any(marker => IsPlace(Label(labels, marker, "marker")));
        return Enumerable.Range(0, 3 * _markers).Select(index =>
        {
            (int marker, int axis) = Math.DivRem(index, 3);
            string label = Label(labels, marker, "marker");
            string otherUnit = angles.Contains(label) ? turn : "";
            return new Entry([Markers, label, "XYZ".Substring(axis, 1)], [_frames], () => new Block(Coordinate(marker, axis)))
            {
                TableDepth = 1,
                Index = index,
                Rate = StatedUnits.Rate("rate", _rate),
                Unit = IsPlace(label) ? length : otherUnit,
                Spare = places ? !IsPlace(label) : others.Contains(label),
            };
        });
    }

    private string GuessedUnit()
    {
        bool large = Enumerable.Range(0, 3 * _markers)
            .Any(index => Array.Exists(Coordinate(index / 3, index % 3), value => Math.Abs(value) > LargestRoom));
        if (large)
        {
            _reading.Warn("it states no unit, so its markers were read in millimetres, as is usual in C3D.");
        }

        return large ? "mm" : "";
    }

    private IEnumerable<Entry> AnalogColumns()
    {
        int perFrame = Word(10),
            channels = FileLimits.Check(perFrame > 0 ? _analogs / perFrame : 0, FileLimits.Axes, "analog channels");
        string[] labels = _parameters.Words("ANALOG:LABELS");
        string[] units = _parameters.Words("ANALOG:UNITS");
        double[] scales = _parameters.Numbers("ANALOG:SCALE");
        double[] offsets = _parameters.Numbers("ANALOG:OFFSET");
        double common = _parameters.Numbers("ANALOG:GEN_SCALE").FirstOrDefault(1);
        bool unsigned = _parameters.Words("ANALOG:FORMAT") is ["UNSIGNED"];
        Block Load(int channel)
        {
            double Count(double word) => unsigned && word < 0 ? word + 65536 : word;
            double scale = common * (channel < scales.Length ? scales[channel] : 1);
            double offset = Count(offsets.ElementAtOrDefault(channel));
            double[] values = new double[FileLimits.Count([_frames, perFrame])];
            for (int at = 0; at < values.Length; at++)
            {
                double stored = Value(at / perFrame, PerMarker * _markers + at % perFrame * channels + channel);
                values[at] = ((_scale < 0 ? stored : Count(stored)) - offset) * scale;
            }

            return new Block(values);
        }

        return Enumerable.Range(0, channels).Select(channel =>
            new Entry(["analog", Label(labels, channel, "channel")], [FileLimits.Count([_frames, perFrame])], () => Load(channel))
            {
                TableDepth = 1,
                Index = channel,
                Rate = StatedUnits.Rate("rate", _rate * perFrame),
                Unit = units.ElementAtOrDefault(channel) ?? "",
            });
    }
}
