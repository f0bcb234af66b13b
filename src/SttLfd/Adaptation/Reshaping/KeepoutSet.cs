using SttLfd.Tubes;

namespace SttLfd.Adaptation;

/// <summary>Static obstacles, and the proof that a tube misses them at every phase. It is a workspace for one thread.</summary>
internal sealed class KeepoutSet
{
    /// <summary>The number of even stretches of phase in which a tube is examined.</summary>
    public const int Cells = 1024;

    private readonly int[] _all;
    private readonly double[] _center, _halfWidth;

    public KeepoutSet(Tube tube, IReadOnlyList<Keepout> keepouts, double clearance)
    {
        Keepouts = keepouts;
        Clearance = clearance;
        _all = [.. Enumerable.Range(0, tube.Axes)];
        _center = new double[tube.Axes];
        _halfWidth = new double[tube.Axes];
        Axes = [.. keepouts.SelectMany(keepout => keepout.Axes).Distinct().Order()];
        Margin = 0.02 * Axes.DefaultIfEmpty().Min(axis => TubeBoxes.MeanHalfWidth(tube, axis));
    }

    public IReadOnlyList<Keepout> Keepouts { get; }

    public double Clearance { get; }

    /// <summary>The tube's axes that bear on some obstacle.</summary>
    public int[] Axes { get; }

    /// <summary>
    /// A small distance. Each stage keeps a few of them beyond the clearance, so that the next has room for its errors.
    /// </summary>
    public double Margin { get; }

    /// <summary>The first obstacle that a box is not clear of by some margins, or null.</summary>
    public Keepout? Touching(ReadOnlySpan<double> center, ReadOnlySpan<double> halfWidth, double margins)
    {
        foreach (Keepout keepout in Keepouts)
        {
            if (!keepout.IsClear(center, halfWidth, Clearance + margins * Margin))
            {
                return keepout;
            }
        }

        return null;
    }

    /// <summary>
    /// Null if the tube, at a fraction of its width, is provably clear throughout a cell; else where it may not be.
    /// </summary>
    public (double Phase, Keepout Keepout)? Contact(Tube tube, int cell, double widthFraction, double margins) =>
        Contact(tube, (double)cell / Cells, (cell + 1.0) / Cells, widthFraction, margins, 12);

    /// <summary>Like <see cref="Contact(Tube, int, double, double)"/>, at one phase.</summary>
    public Keepout? Touching(Tube tube, double phase, double widthFraction, double margins) =>
        Touching(tube, phase, phase, widthFraction, margins);

    /// <summary>Null if the whole tube is provably clear; else the first place where it may not be.</summary>
    public (double Phase, Keepout Keepout)? FirstContact(Tube tube) =>
        Enumerable.Range(0, Cells).Select(cell => Contact(tube, cell, 1, 0)).FirstOrDefault(contact => contact is not null);

    private Keepout? Touching(Tube tube, double from, double to, double widthFraction, double margins)
    {
        TubeBoxes.Hull(tube, _all, from, to, _center, _halfWidth, widthFraction);
        return Touching(_center, _halfWidth, margins);
    }

    private (double Phase, Keepout Keepout)? Contact(
        Tube tube, double from, double to, double widthFraction, double margins, int halvings)
    {
        if (Touching(tube, from, to, widthFraction, margins) is not { } suspect)
        {
            return null;
        }

        // Within a tenth of a margin of failing counts as failing, which spares the halvings that would tell the two apart.
        double middle = (from + to) / 2;
        if (Touching(tube, middle, widthFraction, margins + 0.1) is { } touched)
        {
            return (middle, touched);
        }

        if (halvings == 0)
        {
            return (middle, suspect);
        }

        return Contact(tube, from, middle, widthFraction, margins, halvings - 1)
            ?? Contact(tube, middle, to, widthFraction, margins, halvings - 1);
    }
}
