using SttLfd.Numerics;

namespace SttLfd.Demonstrations;

/// <summary>
/// A rotation vector that grows past π is logged as its opposite, so all three numbers change sign at once. Euler angles and
/// joints wrap one at a time, by a whole turn. Where three axes leap, the interpretation that leaves them smoother tells what
/// they are.
/// </summary>
internal static class VectorFlips
{
    /// <summary>One interpretation is chosen if the jumps that remain under it are this many times smaller.</summary>
    private const double Clearly = 3;

    /// <summary>Interpretations that differ by less give the same tube [rad].</summary>
    private const double Same = 0.02;

    /// <summary>A vector that flips is no longer than π, but for rounding and noise. A longer one must win by more.</summary>
    private const double LongestVector = Math.PI + 0.01, BeyondDoubt = 10;

    /// <summary>Whether the leaps show a rotation vector, or else angles that wrap; null if they show neither.</summary>
    /// <param name="recordings">The recordings.</param>
    /// <param name="axes">The three axes.</param>
    /// <param name="named">Whether they are named as a rotation. Only then is a leap from one recording to the next one.</param>
    /// <exception cref="InputException">Both interpretations fit, and give different motions.</exception>
    public static bool? Show(Demonstration[] recordings, int[] axes, bool named)
    {
        foreach (Demonstration one in recordings)
        {
            foreach (int axis in axes)
            {
                // A flip moves the vector by 2π, so one of its parts by over π.
                if (DemonstrationColumns.LargestStep(one.Values(axis)) > Math.PI
                    || (named && !(Math.Abs(one.Values(axis)[0] - recordings[0].Values(axis)[0]) <= Math.PI)))
                {
                    return Compare(recordings, axes, named);
                }
            }
        }

        return null;
    }

    /// <summary>The recordings with a rotation vector that goes on past π, from near a start or the first one's.</summary>
    public static Demonstration[] Continuous(Demonstration[] recordings, int[] axes, Vec3? near = null)
    {
        Vec3 start = near ?? Array.Find(Read(recordings[0], axes), vector => vector.IsFinite);
        return Array.ConvertAll(recordings, one =>
        {
            Vec3[] vectors = Continued(Read(one, axes), start, NearestVector);
            double[][] columns = one.CopyColumns()[..one.Space.Count];
            for (int part = 0; part < 3; part++)
            {
                columns[axes[part]] = Array.ConvertAll(vectors, vector => vector[part]);
            }

            return one.WithColumns(one.Space, columns);
        });
    }

    private static bool? Compare(Demonstration[] recordings, int[] axes, bool named)
    {
        Vec3[][] series = [.. recordings.Select(one => Array.FindAll(Read(one, axes), vector => vector.IsFinite))
            .Where(vectors => vectors.Length > 0)];
        double vectorRest = 0, anglesRest = 0, difference = 0;
        int flips = 0;
        foreach (Vec3[] raw in series)
        {
            Vec3 start = named ? series[0][0] : raw[0];
            Vec3[] vector = Continued(raw, start, NearestVector), angles = Continued(raw, start, NearestAngles);
            for (int at = 0; at < raw.Length; at++)
            {
                difference = Math.Max(difference, (vector[at] - angles[at]).Length);
                if ((raw[at] - (at > 0 ? raw[at - 1] : start)).Length > 1.5 * Math.PI)
                {
                    // What is left of a leap: how far the step differs from the one before.
                    Vec3 Foreseen(Vec3[] path) => at switch { > 1 => 2 * path[at - 1] - path[at - 2], 1 => path[0], _ => start };
                    double Rest(Vec3[] path) => (path[at] - Foreseen(path)).Length;
                    vectorRest += Rest(vector);
                    anglesRest += Rest(angles);
                    flips++;
                }
            }
        }

        // A leap that neither interpretation removes is a glitch, a switch, or something else altogether.
        if (flips == 0 || difference < Same || Math.Min(vectorRest, anglesRest) > flips * Math.PI / 8)
        {
            return null;
        }

        bool canBeVector = series.All(raw => raw.Count(vector => vector.Length > LongestVector) <= 0.01 * raw.Length);
        if ((canBeVector ? Clearly : BeyondDoubt) * vectorRest < anglesRest)
        {
            return true;
        }

        return !canBeVector || Clearly * anglesRest < vectorRest ? false : throw new InputException(
            $"{recordings[0].Quoted(axes)} pass ±π, and may be a rotation vector or Euler angles, "
            + "which would be different motions. "
            + $"Say which: {Param.Orientation:rotvec}, as on a UR robot; {Param.Orientation:rpy}; "
            + $"or {Param.Orientation:none} for joints.");
    }

    private static Vec3[] Read(Demonstration recording, int[] axes) => [.. Enumerable.Range(0, recording.Samples).Select(sample =>
        new Vec3(recording.Values(axes[0])[sample], recording.Values(axes[1])[sample], recording.Values(axes[2])[sample]))];

    private static Vec3[] Continued(Vec3[] raw, Vec3 last, Func<Vec3, Vec3, Vec3> nearest) =>
        Array.ConvertAll(raw, vector => vector.IsFinite ? last = nearest(vector, last) : vector);

    /// <summary>Of the vectors for the same rotation, which differ by whole turns in length, the nearest to another.</summary>
    private static Vec3 NearestVector(Vec3 vector, Vec3 near) => vector.Length is > 0 and double length
        ? Angles.Nearest(length, near.Dot(vector) / length) / length * vector
        : vector;

    private static Vec3 NearestAngles(Vec3 angles, Vec3 near) =>
        new(Angles.Nearest(angles.X, near.X), Angles.Nearest(angles.Y, near.Y), Angles.Nearest(angles.Z, near.Z));
}
