using SttLfd.Numerics;

namespace SttLfd.Demonstrations;

/// <summary>The four axes of a recording that hold a unit quaternion.</summary>
/// <param name="Wxyz">Their indices, the scalar first.</param>
/// <param name="Known">Whether that order is known. If not, they are in the order of the recording.</param>
internal sealed record QuaternionAxes(int[] Wxyz, bool Known) : OrientationAxes(Wxyz)
{
    /// <summary>How far from 1 a quaternion's length may be, by rounding or by a filter.</summary>
    public const double Tolerance = 0.05;

    /// <summary>Finds the quaternions, by the names or by their unit length.</summary>
    public static List<QuaternionAxes> Find(Demonstration recording, QuaternionOrder order)
    {
        if (order is < QuaternionOrder.FromNames or > QuaternionOrder.MatrixColumns)
        {
            throw new InputException(Text.Inv($"{(int)order} is no QuaternionOrder. Choose one of its names."));
        }

        var found = new List<QuaternionAxes>();
        bool declared = order is QuaternionOrder.Xyzw or QuaternionOrder.Wxyz;
        bool[] taken = new bool[recording.Space.Count];
        for (int axis = 0; axis < taken.Length && order != QuaternionOrder.None; axis++)
        {
            if (Named(recording.Space, axis) is { } axes && IsUnit(recording, axes, Tolerance))
            {
                found.Add(new QuaternionAxes(axes, Known: true));
                taken[axes[0]] = taken[axes[1]] = taken[axes[2]] = taken[axes[3]] = true;
            }
        }

        int[] Window(int first) =>
            order == QuaternionOrder.Xyzw ? [first + 3, first, first + 1, first + 2] : [first, first + 1, first + 2, first + 3];
        double tolerance = declared ? Tolerance : 1e-3;
        bool Fits(int first) => Array.IndexOf(taken, true, first, 4) < 0 && IsUnit(recording, Window(first), tolerance);

        // A pose ends with its quaternion, so the search runs from the last axis.
        for (int first = taken.Length - 4; first >= 0 && order != QuaternionOrder.None; first--)
        {
            if (Fits(first))
            {
                // Three small parts and a gripper of ±1 have nearly unit length too, but less nearly than the quaternion.
                int best = first;
                for (int other = first - 1; other >= 0 && other > first - 4; other--)
                {
                    best = Fits(other) && Misfit(recording, other) < Misfit(recording, best) / 2 ? other : best;
                }

                found.Add(new QuaternionAxes(Window(best), declared));
                Array.Fill(taken, true, best, 4);
            }
        }

        if (declared)
        {
            CheckDeclared(recording, order, found);
        }

        return found;
    }

    /// <summary>One sample as it was recorded, of any length.</summary>
    public override Rotation At(Demonstration recording, int sample) => At(recording, Wxyz, sample);

    private static Rotation At(Demonstration recording, int[] axes, int sample) => new(
        recording.Values(axes[0])[sample], recording.Values(axes[1])[sample],
        recording.Values(axes[2])[sample], recording.Values(axes[3])[sample]);

    private static void CheckDeclared(Demonstration recording, QuaternionOrder order, List<QuaternionAxes> found)
    {
        if (found.Count != 1)
        {
            throw new InputException(
                $"{recording.Name}: {Param.Quaternion} needs one set of four neighbouring axes of unit length, but found "
                + $"{Text.Count(found.Count, "set")} among {string.Join(", ", recording.Space.Names)}. "
                + $"Choose the axes with {Param.Signal} or {Param.Columns}.");
        }

        int[] axes = found[0].Wxyz;
        if (axes[2] != axes[1] + 1 || axes[3] != axes[2] + 1
            || axes[0] != (order == QuaternionOrder.Xyzw ? axes[3] + 1 : axes[1] - 1))
        {
            throw new InputException(
                $"{recording.Name}: the order given with {Param.Quaternion} is not that of the names "
                + $"{found[0].Names(recording.Space)}. Drop the option, or correct the names.");
        }
    }

    /// <summary>The axes named like this one with x, y and z in place of a w, if there are such.</summary>
    private static int[]? Named(Space space, int axis)
    {
        string name = space[axis].Name;
        for (int at = name.Length - 1; at >= 0; at--)
        {
            if (name[at] is 'w' or 'W')
            {
                int[] axes = [axis, 0, 0, 0];
                for (int part = 1; part < 4; part++)
                {
                    axes[part] = space.IndexOf(name[..at] + (char)(name[at] + part) + name[(at + 1)..]);
                }

                if (axes[1] >= 0 && axes[2] >= 0 && axes[3] >= 0)
                {
                    return axes;
                }
            }
        }

        return null;
    }

    /// <summary>
    /// Whether nearly all of a few samples have unit length. Missing ones, and the zeros that stand for them, do not count.
    /// </summary>
    private static bool IsUnit(Demonstration recording, int[] axes, double tolerance)
    {
        int good = 0, bad = 0;
        for (int probe = 0; probe < Probes && bad <= 2; probe++)
        {
            double norm = At(recording, axes, Probe(recording, probe)).Norm;
            good += Math.Abs(norm - 1) <= tolerance ? 1 : 0;
            bad += Math.Abs(norm - 1) > tolerance && norm > 0 ? 1 : 0;
        }

        return bad <= 2 && good > 4 * bad;
    }

    /// <summary>How far from unit length four neighbouring axes are, in the mean of a few samples.</summary>
    private static double Misfit(Demonstration recording, int first) => Enumerable.Range(0, Probes)
        .Select(probe => Math.Abs(At(recording, [first, first + 1, first + 2, first + 3], Probe(recording, probe)).Norm - 1))
        .Where(misfit => misfit <= Tolerance).Average();
}
