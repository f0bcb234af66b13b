using System.Diagnostics.CodeAnalysis;

namespace SttLfd.Control;

/// <summary>
/// Anything that turns a measurement into a command. Implement it to give a control law of your own the same closed loop,
/// noise, delay, limits and report as a <see cref="Controller"/>. One instance serves one run.
/// </summary>
public interface IPolicy
{
    /// <summary>One control cycle.</summary>
    /// <param name="measurement">What the sensors say now.</param>
    /// <param name="command">Write its <see cref="RobotCommand.Values"/>.</param>
    /// <returns><see cref="StepStatus.Ok"/> to go on, or <see cref="StepStatus.Stopped"/> to end the run unfinished.</returns>
    [SuppressMessage("Naming", "CA1716", Justification = "A control cycle is a step in C#, C and Python alike.")]
    StepStatus Step(in Measurement measurement, in RobotCommand command);
}

/// <summary>A policy that may aim elsewhere than at the tube on the wall clock: it leads in, waits or stops.</summary>
internal interface IGuidedPolicy : IPolicy
{
    /// <summary>The centre that the last step aimed at.</summary>
    ReadOnlySpan<double> Center { get; }

    /// <summary>The half-width about it.</summary>
    ReadOnlySpan<double> HalfWidth { get; }

    /// <summary>How far the tube has run [s]; negative during the lead-in.</summary>
    double TubeTime { get; }
}
