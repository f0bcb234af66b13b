using System.Diagnostics.CodeAnalysis;
using System.Text;
using SttLfd.Control;

namespace SttLfd.Simulation;

/// <summary>The conditions of a simulated run. The controller knows none of them but the obstacles.</summary>
public sealed record Scenario
{
    /// <summary>The load carried, as a point mass [kg].</summary>
    public double Payload { get; init; }

    /// <summary>The joint whose link carries the payload, at its centre of mass; null for the tool point.</summary>
    public string? PayloadJoint { get; init; }

    /// <summary>Where <see cref="Payload"/> is and when it is carried; null for at the tool point throughout.</summary>
    internal Robots.Load? Load { get; init; }

    /// <summary>The force of three pushes at the tool, each of 0.2 s and in a seeded direction [N].</summary>
    public double Push { get; init; }

    /// <summary>The bound of a seeded, wandering disturbance: one value, or one for each axis [effort].</summary>
    public ImmutableArray<double> Disturbance { get; init => field = value.OrEmpty(); } = [0];

    /// <summary>The robot that is really there, where it differs from the one that the controller was tuned for.</summary>
    public Robots.Robot? Robot { get; init; }

    /// <summary>Leaves out Coulomb friction, noise, delay and the effort's rate limit.</summary>
    public bool Ideal { get; init; }

    /// <summary>Leaves out Coulomb friction alone.</summary>
    internal bool Frictionless { get; init; }

    /// <summary>
    /// Where the robot stands at rest at first [rad or m]; empty to start on the tube's centre, moving with it.
    /// </summary>
    public ImmutableArray<double> Start { get; init => field = value.OrEmpty(); } = [];

    /// <summary>Whether the controller leads in from <see cref="Start"/> before the tube begins.</summary>
    public bool LeadIn { get; init; }

    /// <summary>How long the run goes on after the tube has ended [s].</summary>
    public double Hold { get; init; }

    /// <summary>What the tool presses on, if its tube was taught a force.</summary>
    public Surface Surface { get; init => field = Require.NotNull(value); } = new();

    /// <summary>The seed of noise, pushes and disturbance.</summary>
    public int Seed { get; init; } = 1;

    /// <summary>
    /// Obstacles as they are when the run begins. Each keeps its velocity, and the controller is given them every cycle.
    /// </summary>
    public ImmutableArray<MovingObstacle> Obstacles { get; init => field = value.OrEmpty(); } = [];

    /// <summary>How the controller avoids <see cref="Obstacles"/>.</summary>
    public AvoidanceOptions Avoidance { get; init => field = Require.NotNull(value); } = new();

    /// <summary>The joints' flexibility and the command's filter; null for a rigid arm.</summary>
    internal Flexibility? Flexibility { get; init; }

    /// <summary>Makes a further disturbance for each run, such as an adversary or a sloshing load.</summary>
    internal Func<IDisturbance>? Extra { get; init; }

    /// <summary>In a trial of a check, what <see cref="Extra"/> does within the declared bounds, in words; else null.</summary>
    internal string? Attack { get; init; }

    /// <summary>What reports call the simulator. The loop fills it in.</summary>
    internal string Simulator { get; init; } = "";

    [SuppressMessage("Style", "IDE0051", Justification = Records.CalledByToString)]
    private bool PrintMembers(StringBuilder builder) => Records.PrintMembers(this, builder);
}
