using SttLfd.Numerics;

namespace SttLfd.Feasibility;

/// <summary>What one axis of a <see cref="NominalRun"/> does over a cell of at most some steps.</summary>
internal sealed class NominalBounds(int length)
{
    /// <summary>The steps so far.</summary>
    public int Steps;

    // At every instant.
    public Interval Position = Interval.Empty, Velocity = Interval.Empty, Acceleration = Interval.Empty;

    // At the steps, and at the one after the last: x − c, ε, and the argument of Ψ in stage I.
    public Interval Error = Interval.Empty, TubeError = Interval.Empty, Pull = Interval.Empty;

    // At the steps: the argument of Ψ in stage II, and v_r + lead c̈.
    public Interval FunnelError = Interval.Empty, Aims = Interval.Empty;

    // The largest |v − ċ|, with ċ as it is at either end of the period; and the largest |b| and |v_r|.
    public double Slip, Bias, Wanted;

    // The most by which a position command is from the robot, and by which that is more than its speed alone allows.
    public double Gap, Leash = double.NegativeInfinity;

    // The most by which a velocity command that acts is from the robot's velocity.
    public double Behind;

    // By how much the run's first command departs from what acted before it.
    public double FirstJump;

    // The largest change in a step: of the pull, of ε times ḣ, and of each state.
    public double PullChange, WideningChange, VelocityChange, FilterChange, BiasChange, CommandChange;

    /// <summary>The position at each step, and after the last.</summary>
    public double[] Path { get; } = new double[length + 1];

    /// <summary>From each step to the next, the size of the change of v − v_r, or of what a servo aims at.</summary>
    public double[] Change { get; } = new double[length];

    /// <summary>From each step to the next, bounds the change of ∂v_r/∂x that the tube's width causes.</summary>
    public double[] GainChange { get; } = new double[length];

    /// <summary>Half the way from the first position to the last.</summary>
    public double Sweep => (Path[Steps] - Path[0]) / 2;

    /// <summary>These bounds as they stand, which later steps leave alone.</summary>
    public NominalBounds SoFar() => (NominalBounds)MemberwiseClone();

    /// <summary>How far an axis that takes efforts is from an even <see cref="Sweep"/> through the middle of its range.</summary>
    public double OffSweep(double period)
    {
        double most = 0, middle = Position.Middle, sweep = Sweep;
        for (int step = 0; step <= Steps; step++)
        {
            most = Math.Max(most, Math.Abs(Path[step] - middle - sweep * (2.0 * step / Steps - 1)));
        }

        return most + period * period / 8 * Acceleration.Most;
    }
}
