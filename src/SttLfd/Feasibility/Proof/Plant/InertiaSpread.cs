using SttLfd.Numerics;
using SttLfd.Robots;

namespace SttLfd.Feasibility;

/// <summary>
/// Bounds, in modes, the effort by which an arm's true inertia in one cell differs from that in the cell's middle. By joints the
/// same bound would put all of it on the lightest motion, which it hardly touches.
/// </summary>
internal sealed class InertiaSpread
{
    private readonly ArmModel _model;
    private readonly int _n;

    // In modes, by size: ∂M/∂x for each joint; ∂²M/∂x² for each pair; and ∂M/∂x of all that may be wrong with the masses.
    private readonly double[][] _slopes, _unknownSlopes;
    private readonly List<(int First, int Second, double[] Matrix)> _curvatures = [];

    // In modes, with their signs: ∂M/∂x for each joint but the first; the change over half the nominal sweep; and each link's M.
    private readonly double[][] _changes;

    // In modes, by size: what wrong link masses may add.
    private readonly double[] _links;
    private readonly double[] _offSweep;

    // For each mode: the joints' motions; its nominal acceleration; and how it moves and turns the payload.
    private readonly double[][] _motions;
    private readonly Interval[] _nominal;
    private readonly (double Linear, double Angular)[] _load;
    private readonly ModeBasis _basis;

    public InertiaSpread(ArmModel model, ModeBasis basis, NominalBounds[] nominal, double period)
    {
        int n = _n = model.Joints;
        _model = model;
        _basis = basis;
        _slopes = new double[n][];
        _links = new double[n * n];
        _offSweep = new double[n];
        _motions = new double[n][];
        _nominal = new Interval[n];
        _load = new (double, double)[n];
        _unknownSlopes = new double[n][];
        double[] matrix = new double[n * n], sweep = new double[n * n];
        double[][] slopes = new double[n][], links = Array.ConvertAll(model.EachLink, link => basis.Between(link.Mass, basis));
        for (int joint = 0; joint < n; joint++)
        {
            model.Known.MassSlope(joint, matrix);
            double[] slope = slopes[joint] = basis.Between(matrix, basis);
            for (int at = 0; at < slope.Length; at++)
            {
                sweep[at] += nominal[joint].Sweep * slope[at];
            }

            _slopes[joint] = AddSize(new double[n * n], 1, slope);
            _unknownSlopes[joint] = new double[n * n];
            _offSweep[joint] = nominal[joint].OffSweep(period);
            PlaceMode(joint, nominal);

            // M does not depend on the first joint.
            for (int other = 1; other <= joint; other++)
            {
                model.MassCurvature(joint, other, matrix);
                double[] size = AddSize(new double[n * n], other == joint ? 0.5 : 1, basis.Between(matrix, basis));
                _curvatures.Add((joint, other, size));
            }
        }

        foreach ((InertiaTable table, double radius) in model.Unknowns)
        {
            for (int joint = 1; joint < n; joint++)
            {
                table.MassSlope(joint, matrix);
                AddSize(_unknownSlopes[joint], radius, basis.Between(matrix, basis));
            }
        }

        Array.ForEach(links, link => AddSize(_links, model.Loads.MassError, link));
        _changes = [.. slopes[1..], sweep, .. links];
    }

    /// <param name="levers">Over all the poses of a run.</param>
    /// <param name="departure">Of each joint, from the nominal run at the same instant.</param>
    /// <param name="apart">Of each joint, from the nominal run at the last step.</param>
    /// <param name="modes">Bounds on the modes of the true acceleration less the nominal one.</param>
    public double[] Over(ArmLevers levers, Deviation[] departure, double[] apart, double[] modes)
    {
        int n = _n;
        double radius = _model.Loads.Radius;
        var reach = new ModeReach[n];
        for (int mode = 0; mode < n; mode++)
        {
            reach[mode] = Reach(mode, levers);
        }

        double[] factors = new double[_changes.Length];
        for (int joint = 1; joint < n; joint++)
        {
            factors[joint - 1] = _offSweep[joint] + departure[joint].Position;
        }

        factors[n - 1] = 1;
        factors.AsSpan(n).Fill(_model.Loads.MassError);
        double[] effort = Bilinear.Most(_changes, factors, modes), box = levers.Shape, curved = new double[n * n];
        foreach ((int first, int second, double[] matrix) in _curvatures)
        {
            AddSize(curved, box[first] * box[second], matrix);
        }

        for (int at = 0; at < n * n; at++)
        {
            (int row, int column) = Math.DivRem(at, n);
            ref readonly ModeReach u = ref reach[row], w = ref reach[column];
            double fromNominal = 0, unknown = 0;
            for (int joint = 0; joint < n; joint++)
            {
                fromNominal += _slopes[joint][at] * apart[joint];
                unknown += _unknownSlopes[joint][at] * box[joint];
            }

            // The known inertia is exact to the second order, and the unknown to the first.
            double remainder = curved[at] + (u.Third * w.Size + w.Third * u.Size) / 6 + (u.Bend * w.Slope + w.Bend * u.Slope) / 2;
            unknown += (u.UnknownBend * w.UnknownSize + w.UnknownBend * u.UnknownSize) / 2 + u.UnknownSlope * w.UnknownSlope;
            double offCenter = _model.Payload.High * radius * (u.Turn * w.Travel + w.Turn * u.Travel + radius * u.Turn * w.Turn);
            effort[row] += (remainder + unknown + offCenter) * modes[column]
                + (fromNominal + 2 * remainder + unknown + offCenter) * _nominal[column].Most
                + _links[at] * _nominal[column].Radius;
        }

        return effort;
    }

    private static double[] AddSize(double[] sum, double factor, double[] matrix)
    {
        for (int at = 0; at < sum.Length; at++)
        {
            sum[at] += factor * Math.Abs(matrix[at]);
        }

        return sum;
    }

    private void PlaceMode(int mode, NominalBounds[] nominal)
    {
        Vec3 linear = default, angular = default;
        _motions[mode] = new double[_n];
        for (int joint = 0; joint < _n; joint++)
        {
            double motion = _basis.Inverse[mode * _n + joint];
            _motions[mode][joint] = Math.Abs(motion);
            _nominal[mode] += _basis.Root[joint * _n + mode] * nominal[joint].Acceleration;
            linear += motion * _model.LoadMotion[joint].Linear;
            angular += motion * _model.LoadMotion[joint].Angular;
        }

        _load[mode] = (linear.Length, angular.Length);
    }

    private ModeReach Reach(int mode, ArmLevers levers)
    {
        double[] motion = _motions[mode], box = levers.Shape;
        double turn = levers.Load.Turn(motion), size = _model.Size(_basis.Inverse.AsSpan(mode * _n, _n), turn);
        double slope = levers.Known.Along(motion, box), unknownSlope = levers.Unknown.Along(motion, box);
        (double linear, double angular) = _load[mode];
        return new(
            size + slope, slope, levers.Known.Along(motion, box, box), levers.Known.Along(motion, box, box, box),
            Math.Sqrt(_model.Loads.MassError * size * size + _model.Payload.Radius * linear * linear) + unknownSlope,
            unknownSlope, levers.Unknown.Along(motion, box, box),
            linear + levers.Load.Along(motion, box), angular + turn * levers.Load.Turn(box));
    }

    /// <summary>Bounds for a unit u of one mode, over the box y.</summary>
    /// <param name="Size">‖∂_u p‖ over the known masses.</param>
    /// <param name="Slope">‖∂_u ∂_y p‖.</param>
    /// <param name="Bend">‖∂_u ∂_y ∂_y p‖.</param>
    /// <param name="Third">‖∂_u ∂_y ∂_y ∂_y p‖.</param>
    /// <param name="UnknownSize">‖∂_u p‖ over what may be wrong with the masses.</param>
    /// <param name="UnknownSlope">‖∂_u ∂_y p‖ over that.</param>
    /// <param name="UnknownBend">‖∂_u ∂_y ∂_y p‖ over that.</param>
    /// <param name="Travel">How far the payload moves.</param>
    /// <param name="Turn">How far it turns.</param>
    private readonly record struct ModeReach(
        double Size, double Slope, double Bend, double Third, double UnknownSize, double UnknownSlope, double UnknownBend,
        double Travel, double Turn);
}
