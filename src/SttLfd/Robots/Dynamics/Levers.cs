namespace SttLfd.Robots;

/// <summary>
/// Bounds every derivative of a point's place p by the joints of a chain, over a box of poses. A derivative by several joints is
/// that by the last of them, crossed with the axes of the others. So it is no longer than the last one's <em>lever</em>: the
/// point's distance from its axis, or 1 if it slides. It is zero if one of the others slides. The same holds for a sum of such
/// lengths over many points, and for the root of a sum of their squares.
/// </summary>
/// <param name="Turns">Whether each joint turns.</param>
/// <param name="Lengths">Each joint's lever.</param>
internal readonly record struct Levers(bool[] Turns, double[] Lengths)
{
    /// <summary>The levers of one point over a box.</summary>
    /// <param name="turns">Whether each joint turns.</param>
    /// <param name="middle">Its levers in the middle of the box, for the joints that carry it.</param>
    /// <param name="box">How far each joint may be from there.</param>
    public static Levers Over(bool[] turns, ReadOnlySpan<double> middle, ReadOnlySpan<double> box)
    {
        double[] lengths = new double[turns.Length];
        double moved = 0;
        for (int joint = middle.Length - 1; joint >= 0; joint--)
        {
            // Only the joints beyond an axis change the distance from it.
            lengths[joint] = turns[joint] ? middle[joint] + moved : 1;
            moved += box[joint] * lengths[joint];
        }

        return new(turns, lengths);
    }

    /// <summary>Bounds |∂_u ∂_w … p| for all motions u, w, … of the joints that are no larger than these.</summary>
    public double Along(params ReadOnlySpan<double[]> motions)
    {
        // The sum of each motion over the joints so far that turn.
        Span<double> turned = stackalloc double[motions.Length];
        double sum = 0;
        for (int joint = 0; joint < Lengths.Length; joint++)
        {
            // The terms of a product of those sums that do not hold this joint, and those that do.
            double without = 1, with = 0;
            for (int at = 0; at < motions.Length; at++)
            {
                double own = motions[at][joint], grown = Turns[joint] ? turned[at] + own : turned[at];
                with = with * grown + without * own;
                without *= turned[at];
                turned[at] = grown;
            }

            sum += Lengths[joint] * with;
        }

        return sum;
    }

    /// <summary>The most that the last link turns by for a motion of the joints.</summary>
    public double Turn(ReadOnlySpan<double> motion)
    {
        double sum = 0;
        for (int joint = 0; joint < motion.Length; joint++)
        {
            sum += Turns[joint] ? motion[joint] : 0;
        }

        return sum;
    }
}
