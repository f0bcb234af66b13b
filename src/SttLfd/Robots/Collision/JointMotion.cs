using SttLfd.Numerics;

namespace SttLfd.Robots;

/// <summary>
/// Where a robot's joints are, or may be, at every instant. A place in it counts its steps, from 0 to its length.
/// </summary>
internal abstract class JointMotion
{
    public abstract int Length { get; }

    /// <summary>Whether every pose of a box that cannot be split is one that the robot may take.</summary>
    public virtual bool FillsBoxes => false;

    /// <summary>Gives bounds that hold throughout the whole motion, or a span that splitting it gave.</summary>
    public abstract void Enclose(double from, double to, Span<Interval> box);

    /// <summary>Where to cut a span in two; null if its parts would be known no better.</summary>
    public abstract double? Split(double from, double to);

    /// <summary>Gives a pose that it has at a place, and returns the time there [s].</summary>
    public abstract double At(double place, Span<double> position);

    /// <summary>Widens a box to hold another.</summary>
    protected static void Include(Span<Interval> box, ReadOnlySpan<Interval> other)
    {
        for (int axis = 0; axis < box.Length; axis++)
        {
            box[axis] = new(double.MinNative(box[axis].Low, other[axis].Low), double.MaxNative(box[axis].High, other[axis].High));
        }
    }
}

/// <summary>The box of joint positions from a time [s] until the next cell's.</summary>
internal readonly record struct JointCell(double Time, ImmutableArray<Interval> Positions);

/// <summary>All the motions that stay within a sequence of boxes.</summary>
internal sealed class BoxedMotion(ImmutableArray<JointCell> cells) : JointMotion
{
    public override int Length => cells.Length;

    public override bool FillsBoxes => true;

    public override void Enclose(double from, double to, Span<Interval> box)
    {
        box.Fill(Interval.Empty);
        for (int cell = (int)from; cell < to; cell++)
        {
            Include(box, cells[cell].Positions.AsSpan());
        }
    }

    public override double? Split(double from, double to) => to - from > 1 ? Math.Floor((from + to) / 2) : null;

    public override double At(double place, Span<double> position)
    {
        JointCell cell = cells[Math.Min((int)place, Length - 1)];
        for (int axis = 0; axis < position.Length; axis++)
        {
            position[axis] = cell.Positions[axis].Middle;
        }

        return cell.Time;
    }
}
