using SttLfd.Numerics;

namespace SttLfd.Demonstrations;

/// <summary>Turns the orientation of some recordings into rotation axes, or else makes its plain numbers continuous.</summary>
internal static class Poses
{
    private static string OnlyOne => $"A pose tube holds one orientation: choose it with {Param.Columns}.";

    /// <summary>Changes the recordings in place. Gives the mean rotation if they became poses.</summary>
    public static Rotation? Orient(Demonstration[] all, QuaternionOrder order, List<string> warnings)
    {
        List<OrientationAxes> found = OrientationAxes.Find(all, order);
        if (order == QuaternionOrder.FromNames && found.TrueForAll(axes => axes is QuaternionAxes))
        {
            if (found.Count == 0 && OpenForm(all) is { } doubt)
            {
                warnings.Add(doubt);
                return null;
            }

            // With those whose order is not known.
            found = [.. QuaternionAxes.Find(all[0], order)];
        }

        return found.Count > 0 ? Orient(all, found, order, warnings) : null;
    }

    /// <summary>
    /// A run in a tube's plain axes, whose rotation vectors do not flip and whose angles are known if they wrap.
    /// </summary>
    /// <param name="run">The run.</param>
    /// <param name="order">How it stores an orientation.</param>
    /// <param name="start">Where the tube starts.</param>
    /// <param name="warnings">Receives which angles wrap.</param>
    public static Demonstration WithoutLeaps(Demonstration run, QuaternionOrder order, double[] start, List<string> warnings)
    {
        Demonstration[] one = [run];
        List<AngleAxes> triples = order switch
        {
            QuaternionOrder.FromNames => AngleAxes.Find(one),
            QuaternionOrder.RotationVector => [AngleAxes.Declared(one, order)],
            _ => [],
        };
        foreach (AngleAxes axes in triples.FindAll(axes => axes.Order == QuaternionOrder.RotationVector))
        {
            one = VectorFlips.Continuous(one, axes.Axes, Vec3.From([.. axes.Axes.Select(axis => start[axis])]));
        }

        Wraps.Declare(one, warnings);
        return one[0];
    }

    private static Rotation? Orient(
        Demonstration[] all, List<OrientationAxes> found, QuaternionOrder order, List<string> warnings)
    {
        foreach (OrientationAxes axes in found)
        {
            Orientations[] orientations = [.. all.Select(recording => new Orientations(recording, axes))];
            Rotation mean = Orientations.Mean(orientations);
            bool known = axes is not QuaternionAxes { Known: false };
            string names = axes.Names(all[0].Space);
            string? obstacle;
            if (found.Count > 1)
            {
                obstacle = OnlyOne;
            }
            else if (!known)
            {
                obstacle = $"For a pose tube, give their order with {Param.Quaternion:xyzw} or {Param.Quaternion:wxyz}.";
            }
            else
            {
                obstacle = orientations.Select(one => one.TooFar(mean)).FirstOrDefault(reason => reason is not null);
            }

            if (obstacle is null)
            {
                if (axes is not QuaternionAxes && order == QuaternionOrder.FromNames)
                {
                    warnings.Add($"The axes {names} were learned as an orientation, from {axes.Form}. "
                        + $"To keep them as plain numbers, add {Param.Orientation:none}.");
                }

                Array.ConvertAll(orientations, one => one.Tangent(mean)).CopyTo(all, 0);
                return mean;
            }

            if (order != QuaternionOrder.FromNames)
            {
                throw new InputException(obstacle);
            }

            if (axes is not QuaternionAxes)
            {
                warnings.Add($"The axes {names} look like {axes.Form}. They were learned as plain numbers. {obstacle}");
                if (axes is AngleAxes { Order: QuaternionOrder.RotationVector })
                {
                    VectorFlips.Continuous(all, axes.Axes).CopyTo(all, 0);
                }
            }
            else if (known || all.All(recording => QuaternionAxes.Find(recording, order).Count >= found.Count))
            {
                // Four axes that happen to have unit length in just one recording, such as a circle's, are no quaternion.
                warnings.Add(
                    $"The axes {names} look like a quaternion. They were learned as four plain numbers, "
                    + $"without sign flips. {obstacle}");
                Rotation start = Orientations.Start(orientations);
                Array.ConvertAll(orientations, one => one.Continuous(start)).CopyTo(all, 0);
            }
        }

        return null;
    }

    /// <summary>What to say of axes that hold an orientation whose form cannot be told; null if there are none.</summary>
    private static string? OpenForm(Demonstration[] all)
    {
        Space space = all[0].Space;
        if (MatrixAxes.Find(all[0]) is [MatrixAxes matrix, ..])
        {
            return $"The axes {matrix.Names(space)} look like a rotation matrix. They were learned as plain numbers. "
                + $"For a pose tube, say how it is laid out: {Param.Orientation:rows} or {Param.Orientation:columns}.";
        }

        return NamedAngles.In(space) is [{ HasPosition: true } triple] && space[triple.Axes[0]].Kind == AxisKind.Linear
            ? $"The axes {all[0].Quoted(triple.Axes)} were learned as plain numbers. For a pose tube, which an arm can follow, "
                + (AngleAxes.AreRadians(all, triple.Axes)
                    ? $"say what they are: {Param.Orientation:rotvec}, as on a UR robot, or {Param.Orientation:rpy}."
                    : $"they must be in radians: if they are degrees, add {Param.Degrees}.")
            : null;
    }
}
