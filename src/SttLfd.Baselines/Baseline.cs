using SttLfd.Control;
using SttLfd.Robots;

namespace SttLfd.Baselines;

/// <summary>A setting that tuning may change, by powers of a factor.</summary>
/// <param name="Name">What reports call it.</param>
/// <param name="Authors">Its authors' value.</param>
/// <param name="Factor">The step that is likelier to help.</param>
/// <param name="Least">The smallest value that makes sense.</param>
/// <param name="Most">The most.</param>
internal sealed record Hyperparameter(string Name, double Authors, double Factor, double Least = 0,
    double Most = double.PositiveInfinity)
{
    /// <summary>For a parameter that takes only the values 1, 2, ...: the word for each.</summary>
    public string[] Words { get; private init; } = [];

    /// <summary>False where the first value was not found in its authors' code or paper.</summary>
    public bool Confirmed { get; init; } = true;

    public static Hyperparameter Choice(string name, string authors, string other) =>
        new(name, 1, 2, 1, 2) { Words = [authors, other] };

    public double Turned(double value, double power) =>
        Math.Clamp(value * Math.Pow(Factor, Words.Length > 0 ? Math.Sign(power) : power), Least, Most);

    public string Describe(double value) =>
        $"{Name} {(Words.Length > 0 ? Words[(int)value - 1] : Text.Brief(value))}" +
        (value == Authors && !Confirmed ? " (not confirmed in its source)" : "");
}

/// <summary>How long the networks train.</summary>
/// <param name="OdeSteps">Steps in each of the neural ODE's three stages.</param>
/// <param name="FieldSteps">Steps in which S2NNDS fits its field alone.</param>
/// <param name="RoundEpochs">Epochs in each of its counter-example rounds.</param>
/// <param name="Rounds">The maximum number of rounds.</param>
/// <param name="TestPoints">Fresh points tested after each round. The conformal check takes 2.5 times as many.</param>
internal sealed record TrainingSchedule(int OdeSteps, int FieldSteps, int RoundEpochs, int Rounds, int TestPoints)
{
    /// <summary>The authors', but for the cap on rounds and the length of S2NNDS's first fit.</summary>
    public static TrainingSchedule Full { get; } = new(5000, 24_000, 50, 8, 100_000);

    public static TrainingSchedule Quick { get; } = new(1000, 12_000, 15, 3, 20_000);
}

/// <summary>A comparison method that has been trained. Its policies may run on several threads at once.</summary>
internal abstract class Baseline(Robot robot)
{
    public abstract IReadOnlyList<Hyperparameter> Hyperparameters { get; }

    /// <summary>Whether it follows a clock. A time-invariant one has no fixed duration.</summary>
    public virtual bool Clocked => true;

    /// <summary>Whether it has work that can be done before a run, or else in every step.</summary>
    public virtual bool Precomputes => true;

    /// <summary>Validated.</summary>
    protected Robot Robot => robot;

    /// <summary>The fastest velocity loop that a robot's sampling and delay allow [rad/s].</summary>
    public static double Bandwidth(Robot robot) => 0.5 / robot.LoopLag;

    /// <summary>What its user should know about the training behind some settings; may be empty.</summary>
    public virtual string Note(IReadOnlyList<double> settings) => "";

    /// <summary>False where it has not learned the motion, so that beating it shows nothing.</summary>
    public virtual bool Learned(IReadOnlyList<double> settings) => true;

    /// <summary>A fresh policy that gives what the robot accepts.</summary>
    /// <param name="settings">A value for each of <see cref="Hyperparameters"/>.</param>
    /// <param name="precompute">False to do all of the method's work in every step.</param>
    public IPolicy Policy(IReadOnlyList<double> settings, bool precompute = true) =>
        ServoAdapter.Around(EffortPolicy(settings, precompute), robot);

    protected abstract IPolicy EffortPolicy(IReadOnlyList<double> settings, bool precompute);
}
