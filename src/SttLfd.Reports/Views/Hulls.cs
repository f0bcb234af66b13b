using SttLfd.Numerics;

namespace SttLfd.Reports.Views;

/// <summary>Keeps what a view is sent small.</summary>
internal static class Hulls
{
    private const int Directions = 256, MostSections = 250;

    /// <summary>The farthest points in directions spread evenly over a sphere. Their hull looks like that of all.</summary>
    public static Vec3[] Outermost(IReadOnlyCollection<Vec3> points) => points.Count <= Directions / 2
        ? [.. points.Distinct()]
        : [.. Enumerable.Range(0, Directions).Select(Spiral).Select(direction => points.MaxBy(direction.Dot)).Distinct()];

    /// <summary>Drops each section of a tube that lies well on the straight way between those that are kept.</summary>
    public static TubeSection[] Needed(TubeSection[] sections)
    {
        // As a fraction of the section's own size.
        for (double tolerance = 0.04; ; tolerance *= 2)
        {
            List<TubeSection> kept = [sections[0]];
            for (int first = 0, last = 2; last < sections.Length; last++)
            {
                if (!IsStraight(sections.AsSpan(first..(last + 1)), tolerance))
                {
                    first = last - 1;
                    kept.Add(sections[first]);
                }
            }

            if (kept.Count < MostSections || tolerance > 1e3)
            {
                return [.. kept, sections[^1]];
            }
        }
    }

    /// <summary>The Fibonacci lattice.</summary>
    private static Vec3 Spiral(int index)
    {
        double z = 1 - (2 * index + 1.0) / Directions;
        (double sin, double cos) = Math.SinCos(index * Math.PI * (3 - Math.Sqrt(5)));
        return new Vec3(Math.Sqrt(1 - z * z) * cos, Math.Sqrt(1 - z * z) * sin, z);
    }

    private static bool IsStraight(ReadOnlySpan<TubeSection> sections, double tolerance)
    {
        TubeSection from = sections[0];
        TubeSection to = sections[^1];
        Vec3 chord = to.Center - from.Center;
        foreach (TubeSection section in sections)
        {
            double fraction =
                chord.Length > 0 ? Math.Clamp((section.Center - from.Center).Dot(chord) / chord.Dot(chord), 0, 1) : 0;
            double aside = (from.Center + fraction * chord - section.Center).Length;
            double wider = (from.Reach + fraction * (to.Reach - from.Reach) - section.Reach).Length;
            if (aside + wider > tolerance * section.Reach.Length)
            {
                return false;
            }
        }

        return true;
    }
}
