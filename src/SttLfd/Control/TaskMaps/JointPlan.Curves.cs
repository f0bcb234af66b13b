using SttLfd.Numerics;

namespace SttLfd.Control;

// The centre and the half-width of the tube of the joints, from the path at its knots.
internal sealed partial class JointPlan
{
    /// <summary>
    /// Slopes and curvatures are those of the parabola through each knot and its neighbours; at the ends, the tool's own slope.
    /// </summary>
    private Spline Center(double[] path)
    {
        double[] slopes = new double[path.Length], curvatures = new double[path.Length];
        for (int index = 0; index < path.Length; index++)
        {
            int knot = index / Count, middle = Math.Clamp(knot, 1, _knots.Length - 2), at = index + (middle - knot) * Count;
            double before = _knots[middle] - _knots[middle - 1], after = _knots[middle + 1] - _knots[middle];
            double left = (path[at] - path[at - Count]) / before, right = (path[at + Count] - path[at]) / after;
            curvatures[index] = 2 * (right - left) / (before + after);
            slopes[index] = left + curvatures[index] * (before / 2 + _knots[knot] - _knots[middle]);
        }

        foreach (int knot in (ReadOnlySpan<int>)[0, _knots.Length - 1])
        {
            _tube.Center.Evaluate(_knots[knot], _center, _rate);
            _jacobian.SetPose(path.AsSpan(knot * Count, Count));
            _jacobian.Damp(_jacobian.DampingFor(_jacobian.Length(_jacobian.Toward(_frames[knot])), share: 0.005));
            Span<double> slope = slopes.AsSpan(knot * Count, Count);
            slope.Clear();
            _jacobian.Correct(slope, _space.TwistAt(_center, _rate));
        }

        return new Spline(_knots, path, slopes, curvatures);
    }

    private Spline Width(double[] path, double times)
    {
        double[] sigma = new double[_tube.Axes], sums = new double[_tube.Axes], widths = new double[_knots.Length];
        for (int knot = 0; knot < _knots.Length; knot++)
        {
            _tube.Center.Evaluate(_knots[knot], _center);
            _tube.Sigma.Evaluate(_knots[knot], sigma);
            _jacobian.SetPose(path.AsSpan(knot * Count, Count));
            Array.Fill(sums, 1e-3);
            for (int joint = 0; joint < Count; joint++)
            {
                _space.RatesOf(_jacobian[joint], _center, _rate);
                for (int axis = 0; axis < sums.Length; axis++)
                {
                    sums[axis] += Math.Abs(_rate[axis]);
                }
            }

            widths[knot] = times * Enumerable.Range(0, sums.Length).Min(axis => _tube.Lambda[axis] * sigma[axis] / sums[axis]);
        }

        return Spline.Monotone(_knots, [.. widths.SelectMany(width => Enumerable.Repeat(width, Count))]);
    }
}
