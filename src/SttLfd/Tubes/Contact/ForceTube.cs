using SttLfd.Numerics;

namespace SttLfd.Tubes;

/// <summary>
/// The wrench that the tool was shown to exert, in the tube's frame, at even phases from 0 to 1 [N and N·m].
/// Arrays are <c>[point * components + component]</c>.
/// </summary>
/// <param name="Columns">The recordings' names for the force, and for the torque if there is one.</param>
/// <param name="Convention">How those columns were recorded.</param>
/// <param name="Center">The median of the demonstrations.</param>
/// <param name="HalfWidth">How far from it a run may be.</param>
internal sealed record ForceTube(
    ImmutableArray<string> Columns, WrenchConvention Convention, ImmutableArray<double> Center, ImmutableArray<double> HalfWidth)
{
    public int Components => Columns.Length;

    public int Points => Center.Length / Components;

    public Vec3 ForceAt(int point) => Vec3.From(Center.AsSpan(point * Components, 3));

    public Vec3 WidthAt(int point) => Vec3.From(HalfWidth.AsSpan(point * Components, 3));

    /// <summary>The point that is nearest to a phase.</summary>
    public int PointAt(double phase) => (int)Math.Round(Math.Clamp(phase, 0, 1) * (Points - 1));

    /// <exception cref="InputException">The arrays do not fit each other, or hold what is no force.</exception>
    public ForceTube Validated() =>
        Components is 3 or 6 && Center.Length == HalfWidth.Length && Center.Length % Components == 0 && Points >= 2
            && Center.All(value => Math.Abs(value) < 1e9) && HalfWidth.All(value => value is > 0 and < 1e9)
            ? this
            : throw new InputException("'wrench' needs 3 or 6 columns, with a finite centre and a positive half-width for each.");
}
