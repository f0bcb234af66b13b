using SttLfd.Numerics;

namespace SttLfd.Feasibility;

/// <summary>How far a true run may be from the nominal one on an axis, at any instant.</summary>
internal readonly record struct Deviation(double Position, double Velocity);

/// <summary>
/// A plant that takes efforts, over one cell of time. With a the true acceleration less the nominal one, and δv the true velocity
/// less the nominal one at the last step, the true effort less the nominal one is M a + S δv + Σ θ g + Jᵀ f + w + L u.
/// Matrices run row by row.
/// </summary>
/// <param name="Mass">M, in the cell's middle.</param>
/// <param name="Basis">L.</param>
/// <param name="Drag">S: viscous friction and the slopes of the Coriolis efforts.</param>
/// <param name="Columns">g for each unknown θ of the plant, from −1 to 1.</param>
/// <param name="Jacobian">J, of the payload's place; empty where its mass is known.</param>
/// <param name="Force">Bounds |f|.</param>
/// <param name="Effort">Bounds |w|.</param>
/// <param name="Modes">Bounds |u|.</param>
internal sealed record PlantCell(
    double[] Mass, ModeBasis Basis, Interval[] Drag, double[] Columns, double[] Jacobian, double[] Force, double[] Effort,
    double[] Modes);

/// <summary>
/// Bounds the dynamics of a group of axes over every state near a nominal run and every load of a range. It is a workspace:
/// place it on a cell, then ask.
/// </summary>
internal abstract class PlantBounds
{
    /// <summary>The number of the plant's unknowns.</summary>
    public abstract int Parameters { get; }

    /// <summary>The basis of the modes in this cell; null where the mass matrix is singular.</summary>
    public ModeBasis? Basis { get; private set; }

    /// <param name="assumed">All the plants.</param>
    /// <param name="axes">Axes that no others act on.</param>
    /// <param name="loads">The part of the range of loads, within 0 to 1.</param>
    public static PlantBounds For(Assumptions assumed, int[] axes, Interval loads) => assumed.Spec.Robot.Chain is null
        ? new MassBounds(assumed.Inertias(loads)[axes[0]], assumed.Spec.Robot.Drag)
        : new ArmBounds(assumed.Spec.Robot, new ArmModel(assumed.Spec.Robot, assumed.Loads, assumed.Loads.Most * loads));

    /// <param name="nominal">The nominal run of the group's axes.</param>
    /// <param name="earlierMass">M in the cell before, with which this one shares a linear system; null if there is none.</param>
    public virtual void Place(NominalBounds[] nominal, double[]? earlierMass)
    {
        double[] mass = MassAt(nominal);
        Basis = ModeBasis.Of([.. mass.Zip(earlierMass ?? mass, (own, other) => (own + other) / 2)], nominal.Length);
    }

    /// <summary>For a plant that takes efforts.</summary>
    /// <param name="departure">Of each axis.</param>
    /// <param name="modes">Bounds on the modes of a.</param>
    /// <param name="loadAcceleration">Bounds on J a.</param>
    public abstract PlantCell Over(Deviation[] departure, double[] modes, double[] loadAcceleration);

    /// <summary>For a servo: the least M_jj of each axis.</summary>
    public abstract double[] LeastOwnInertia(Deviation[] departure);

    protected abstract double[] MassAt(NominalBounds[] nominal);

    /// <summary>One axis by itself, with an inertia in a range.</summary>
    private sealed class MassBounds(Interval inertia, double drag) : PlantBounds
    {
        private Interval _acceleration;

        public override int Parameters => inertia.Radius > 0 ? 1 : 0;

        public override PlantCell Over(Deviation[] departure, double[] modes, double[] loadAcceleration) => new(
            [inertia.Middle], Basis!, [drag], inertia.Radius > 0 ? [inertia.Radius * _acceleration.Middle] : [], [], [],
            [inertia.Radius * _acceleration.Radius], [inertia.Radius / inertia.Middle * modes[0]]);

        public override double[] LeastOwnInertia(Deviation[] departure) => [inertia.Low];

        protected override double[] MassAt(NominalBounds[] nominal)
        {
            _acceleration = nominal[0].Acceleration;
            return [inertia.Middle];
        }
    }
}
