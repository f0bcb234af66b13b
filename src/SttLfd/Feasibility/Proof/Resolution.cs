namespace SttLfd.Feasibility;

/// <summary>How finely a proof cuts the run into cells and the range of plants into parts, as factors on their numbers.</summary>
internal readonly record struct Resolution(double Cells, double Parts)
{
    public static Resolution Coarse => new(0.6, 0.5);

    public static Resolution Usual => new(1, 1);

    public static Resolution Fine => new(2, 2);
}
