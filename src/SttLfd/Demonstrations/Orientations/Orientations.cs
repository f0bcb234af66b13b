using SttLfd.Numerics;

namespace SttLfd.Demonstrations;

/// <summary>
/// A recording's orientations as unit quaternions whose sign never flips; q and −q are the same orientation.
/// </summary>
internal sealed class Orientations
{
    /// <summary>The tangent space ends half a turn from the mean rotation; a tube needs some room inside that.</summary>
    private const double FarthestTurn = 170 * Math.PI / 180;

    private static readonly string[] AxisNames = ["rx", "ry", "rz"];

    private readonly Demonstration _recording;
    private readonly OrientationAxes _axes;
    private readonly Rotation[] _samples;

    /// <summary>The sum of the samples, over their count.</summary>
    private readonly Rotation _mean;
    private readonly Rotation _start;

    /// <summary>The fraction of the samples that kept their sign, less the fraction that did not.</summary>
    private readonly double _unflipped;

    /// <param name="recording">The recording.</param>
    /// <param name="axes">The axes that hold its orientation.</param>
    /// <param name="keepOdd">
    /// Whether a sample that is not of unit length stays as it is, to be judged. Otherwise it becomes NaN, as one always does
    /// that is missing, or is the four zeros that stand for that. So does one that is briefly turned over.
    /// </param>
    public Orientations(Demonstration recording, OrientationAxes axes, bool keepOdd = false)
    {
        _recording = recording;
        _axes = axes;
        _samples = new Rotation[recording.Samples];
        Rotation last = default;
        for (int sample = 0; sample < _samples.Length; sample++)
        {
            Rotation q = axes.At(recording, sample);
            if (Math.Abs(q.Norm - 1) <= QuaternionAxes.Tolerance && (keepOdd || !IsTurnedOver(q, last, sample)))
            {
                _start = last == default ? q : _start;
                _unflipped += (q.Dot(last) < 0 ? -1.0 : 1.0) / _samples.Length;
                _samples[sample] = last = (q.Dot(last) < 0 ? -q : q).Normalized();
                _mean = Plus(_mean, 1.0 / _samples.Length, last);
            }
            else
            {
                _samples[sample] = keepOdd && q.Norm > 0 && double.IsFinite(q.Norm)
                    ? q
                    : new Rotation(double.NaN, double.NaN, double.NaN, double.NaN);
            }
        }
    }

    /// <summary>The mean rotation R₀, which no sign in the recordings can change.</summary>
    public static Rotation Mean(Orientations[] all) => Common([.. all.Select(one => one._mean)]);

    /// <summary>The mean first orientation, with the sign that leaves most of the samples as they were recorded.</summary>
    public static Rotation Start(Orientations[] all)
    {
        Rotation start = Common([.. all.Select(one => one._start)]);
        return all.Sum(one => one._start.Dot(start) < 0 ? -one._unflipped : one._unflipped) < 0 ? -start : start;
    }

    /// <summary>
    /// The recording with its quaternion beginning on the side of <paramref name="start"/>, still as four axes.
    /// </summary>
    public Demonstration Continuous(Rotation start)
    {
        double sign = _start.Dot(start) < 0 ? -1 : 1;
        double[][] columns = _recording.CopyColumns()[.._recording.Space.Count];
        int[] at = _axes.Axes;
        for (int sample = 0; sample < _samples.Length; sample++)
        {
            (columns[at[0]][sample], columns[at[1]][sample], columns[at[2]][sample], columns[at[3]][sample]) =
                Plus(default, sign, _samples[sample]);
        }

        return _recording.WithColumns(_recording.Space, columns);
    }

    /// <summary>
    /// The recording with its other axes first, and then r, where the orientation is <paramref name="mean"/> Exp(r).
    /// </summary>
    public Demonstration Tangent(Rotation mean)
    {
        double[][] turns = [new double[_samples.Length], new double[_samples.Length], new double[_samples.Length]];
        for (int sample = 0; sample < _samples.Length; sample++)
        {
            Vec3 turn = (mean.Inverse * _samples[sample]).Log();
            for (int part = 0; part < 3; part++)
            {
                // Rounding must not make an axis that never turns look as if it did.
                turns[part][sample] = Math.Abs(turn[part]) < 1e-12 ? 0 : turn[part];
            }
        }

        Space space = _axes.Renamed(_recording);
        int[] others = _axes.Others(space);
        string prefix = AxisNames.Any(name => space.IndexOf(name) >= 0 || _recording.ChannelNames.Contains(name))
            ? "rotation."
            : "";
        return _recording.WithColumns(
            new Space([.. others.Select(axis => space[axis]),
                .. AxisNames.Select(name => new Axis(prefix + name, "rad", AxisKind.Rotation))]),
            [.. others.Select(axis => _recording.Values(axis).ToArray()), .. turns]);
    }

    /// <summary>Says where the motion turns so far from the mean rotation that r would jump; null if it never does.</summary>
    public string? TooFar(Rotation mean)
    {
        double sign = _mean.Dot(mean) < 0 ? -1 : 1;
        return Array.FindIndex(_samples, q => sign * q.Dot(mean) < Math.Cos(FarthestTurn / 2)) is >= 0 and int sample
            ? $"{_recording.Name}: at {_recording.Place(sample)} the orientation is more than 170° from the mean one, "
                + "which a pose tube cannot hold. Split the motion, or learn it from the joint angles."
            : null;
    }

    /// <summary>The leading eigenvector of Σ q qᵀ, by power iteration, with its largest part positive.</summary>
    private static Rotation Common(Rotation[] all)
    {
        Rotation common = all.MaxBy(q => all.Sum(other => Math.Abs(q.Dot(other))));
        if (!(common.Norm > 0))
        {
            return Rotation.Identity;
        }

        for (int pass = 0; pass < 50; pass++)
        {
            common = all.Aggregate(default(Rotation), (sum, q) => Plus(sum, q.Dot(common), q)).Normalized();
        }

        return new[] { common.W, common.X, common.Y, common.Z }.MaxBy(Math.Abs) < 0 ? -common : common;
    }

    /// <summary>
    /// Whether a sample is over a quarter turn from the last one, which then comes back, as when a tracker mistakes its markers.
    /// </summary>
    private bool IsTurnedOver(Rotation q, Rotation last, int sample)
    {
        bool far = last != default && Math.Abs(q.Dot(last)) < Math.Cos(Math.PI / 4);
        for (int next = sample + 1; far && next <= sample + Gaps.AlwaysShort && next < _samples.Length; next++)
        {
            if (Math.Abs(_axes.At(_recording, next).Dot(last)) > Math.Cos(Math.PI / 16))
            {
                return true;
            }
        }

        return false;
    }

    private static Rotation Plus(Rotation a, double scale, Rotation b) =>
        new(a.W + scale * b.W, a.X + scale * b.X, a.Y + scale * b.Y, a.Z + scale * b.Z);
}
