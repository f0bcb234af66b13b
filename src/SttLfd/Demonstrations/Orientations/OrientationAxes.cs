using SttLfd.Numerics;

namespace SttLfd.Demonstrations;

/// <summary>The axes of a recording that hold one orientation, in whatever form.</summary>
/// <param name="Axes">Their indices.</param>
internal abstract record OrientationAxes(int[] Axes)
{
    /// <summary>This many samples are tried, to tell whether some axes have a form.</summary>
    protected const int Probes = 24;

    /// <summary>What the axes were read as, for messages.</summary>
    public virtual string Form => "a quaternion";

    /// <summary>
    /// The orientations of known form in some recordings of one space. A named quaternion comes before any other form.
    /// </summary>
    /// <exception cref="InputException">
    /// A form was declared, and is not there; or the axes fit two forms that disagree.
    /// </exception>
    public static List<OrientationAxes> Find(Demonstration[] recordings, QuaternionOrder order)
    {
        switch (order)
        {
            case QuaternionOrder.None:
                return [];
            case QuaternionOrder.Xyzw or QuaternionOrder.Wxyz:
                return [.. QuaternionAxes.Find(recordings[0], order)];
            case QuaternionOrder.MatrixRows or QuaternionOrder.MatrixColumns:
                return [MatrixAxes.Declared(recordings[0], order)];
            case >= QuaternionOrder.RotationVector and <= QuaternionOrder.EulerZyz:
                return [AngleAxes.Declared(recordings, order)];
        }

        var found = new List<OrientationAxes>();
        found.AddRange(QuaternionAxes.Find(recordings[0], order).FindAll(axes => axes.Known));
        if (found.Count == 0)
        {
            found.AddRange(MatrixAxes.Find(recordings[0]).FindAll(axes => axes.Known));
        }

        if (found.Count == 0)
        {
            found.AddRange(AngleAxes.Find(recordings));
        }

        return found;
    }

    /// <summary>One sample as a quaternion. It is not of unit length if the sample is missing or is no rotation.</summary>
    public abstract Rotation At(Demonstration recording, int sample);

    /// <summary>The other axes, in the order in which they come before the rotation in a tube.</summary>
    public virtual int[] Others(Space space) => [.. Enumerable.Range(0, space.Count).Except(Axes)];

    /// <summary>The recording's space, with any names that the form gives to the other axes.</summary>
    public virtual Space Renamed(Demonstration recording) => recording.Space;

    public string Names(Space space) => Axes.Length > 4
        ? $"'{space[Axes.Min()].Name}' to '{space[Axes.Max()].Name}'"
        : string.Join(", ", Axes.Order().Select(axis => $"'{space[axis].Name}'"));

    protected static int Probe(Demonstration recording, int probe) => (int)((recording.Samples - 1L) * probe / (Probes - 1));
}
