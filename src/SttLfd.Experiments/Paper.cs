namespace SttLfd.Experiments;

/// <summary>One row of the paper's table: errors in mm, torques in N·m, and the time of a step in ms.</summary>
internal sealed record PaperRow(
    string Name, MeanAndDeviation Error, MeanAndDeviation LoadedError, MeanAndDeviation Torque, MeanAndDeviation LoadedTorque,
    MeanAndDeviation StepTime);

/// <summary>The figures that the paper reports, to set beside ours.</summary>
internal static class Paper
{
    /// <summary>The time to learn each tube [s].</summary>
    public const double BaseLearning = 5.655, ArmLearning = 5.794;

    /// <summary>The time of a step [ms].</summary>
    public const double BaseStep = 0.018, ArmStep = 0.021;

    /// <summary>The v̄ of its appendix [rad/s].</summary>
    public const double ArmSpeed = 6;

    public static ImmutableArray<PaperRow> Table { get; } =
    [
        new(ComparedMethods.Ours, new(2.83, 0.09), new(4.24, 0.08), new(1.93, 0.001), new(2.74, 0.002), new(ArmStep, 0.007)),
        new(ComparedMethods.Kmp, new(10.08, 0.02), new(53.85, 0.47), new(8.43, 2.36), new(9.25, 1.97), new(15.941, 2.83)),
        new(ComparedMethods.Dmp, new(10.64, 0.05), new(55.58, 1.01), new(7.81, 2.74), new(7.51, 3.13), new(22.733, 1.31)),
        new(ComparedMethods.Node, new(13.44, 0.108), new(18.78, 0.02), new(1.37, 0.019), new(2.52, 0.12), new(1.172, 0.35)),
        new(ComparedMethods.S2nnds, new(17.19, 0.011), new(27.39, 0.09), new(1.853, 1.076), new(3.206, 1.54), new(1.486, 0.14)),
    ];
}
