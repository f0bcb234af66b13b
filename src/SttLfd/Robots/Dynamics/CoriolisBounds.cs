using SttLfd.Numerics;

namespace SttLfd.Robots;

/// <summary>
/// The Coriolis efforts are a quadratic form, C_i = Σ Γ_ijk v_j v_k. This bounds Γ over a box of poses and payloads, and keeps
/// the bounds for as long as the poses asked for stay within that box.
/// </summary>
internal sealed class CoriolisBounds(Robot robot, Interval payload)
{
    // The box is this much wider than asked for [rad or m], so that it serves for a while.
    private const double Spare = 0.01;

    private readonly EnclosedDynamics _dynamics = new(robot);
    private readonly Interval[] _box = [.. Enumerable.Repeat(Interval.Empty, robot.Axes)],
    _form = new Interval[robot.Axes * robot.Axes * robot.Axes];

    /// <summary>
    /// Bounds the matrix S, row by row, with which the efforts at any one pose change by S δ when a velocity of a range departs
    /// by δ.
    /// </summary>
    public Interval[] Slopes(Interval[] poses, Interval[] velocity, double[] departure)
    {
        int n = robot.Axes;
        if (poses.Where((pose, axis) => !(pose.Low >= _box[axis].Low && pose.High <= _box[axis].High)).Any())
        {
            Enclose(poses);
        }

        // Γ[v + δ, v + δ] − Γ[v, v] = Γ[2v + δ, δ].
        var slopes = new Interval[n * n];
        for (int at = 0; at < slopes.Length; at++)
        {
            for (int axis = 0; axis < n; axis++)
            {
                slopes[at] += _form[at * n + axis] * (velocity[axis] + velocity[axis]).Widened(departure[axis]);
            }
        }

        return slopes;
    }

    private void Enclose(Interval[] poses)
    {
        int n = robot.Axes;
        poses.Select(pose => pose.Widened(Spare)).ToArray().CopyTo(_box, 0);
        _dynamics.Place([.. _box.Select((pose, axis) => Enclosure.Unknown(1 + axis, pose))], Enclosure.Unknown(0, payload));
        Enclosure[] Efforts(int first, int second)
        {
            var effort = new Enclosure[n];
            _dynamics.Efforts([.. Enumerable.Range(0, n).Select(axis => (Enclosure)(axis == first || axis == second ? 1 : 0))],
                new double[n], effort, gravity: 0);
            return effort;
        }

        Enclosure[][] alone = [.. Enumerable.Range(0, n).Select(axis => Efforts(axis, axis))];
        for (int first = 0; first < n; first++)
        {
            for (int second = 0; second <= first; second++)
            {
                Enclosure[] both = second == first ? alone[first] : Efforts(first, second);
                for (int row = 0; row < n; row++)
                {
                    Enclosure entry = second == first ? both[row] : 0.5 * (both[row] - alone[first][row] - alone[second][row]);
                    _form[(row * n + first) * n + second] = _form[(row * n + second) * n + first] = ((Interval)entry.Value)
                        .Widened(entry.Radius);
                }
            }
        }
    }
}
