using SttLfd.Geometry;
using SttLfd.Numerics;
using SttLfd.Robots;

namespace SttLfd.Control;

/// <summary>
/// Shows, by an arm's own shapes and its measured state, that no moving link can reach an obstacle soon. The boxes of a
/// <see cref="LinkCover"/> stand out by centimetres, so this is asked before they stop the robot. Only the constructor allocates.
/// </summary>
/// <param name="spec">A controller for an arm whose shapes are known.</param>
/// <param name="quickening">For how long a joint may go on gaining speed before it brakes [s].</param>
internal sealed class LinkProximity(ControllerSpec spec, double quickening)
{
    private const int MostSteps = 24;

    private readonly PosedShapes _arm =
        new(spec.Robot.ChainInTubeFrame(), RobotShapes.Of(RobotShapes.WithLikelyHand(spec.Robot)), null);
    private readonly double[] _travel = new double[spec.Robot.Axes];

    /// <summary>True only if every link keeps the field's clearance from now until a time [s].</summary>
    public bool IsClear(ObstacleField field, ReadOnlySpan<double> position, ReadOnlySpan<double> velocity, double within)
    {
        for (int joint = 0; joint < _travel.Length; joint++)
        {
            _travel[joint] = within * (Math.Abs(velocity[joint]) + quickening * spec.Gains.BrakeAcceleration[joint])
                + Robot.NoiseBound * spec.Robot.PositionNoise;
        }

        _arm.Set(position, _travel);
        for (int index = 0; index < field.Count; index++)
        {
            MovingObstacle swept = field.Swept(index, within);
            for (int shape = 0; shape < _arm.Shapes.Length; shape++)
            {
                if (_arm.Shapes[shape].Link != LinkShape.Fixed && !AreApart(shape, swept))
                {
                    return false;
                }
            }
        }

        return true;
    }

    /// <summary>Looks for a plane between the two, by Gilbert's iteration toward their shortest difference.</summary>
    private bool AreApart(int index, in MovingObstacle box)
    {
        Shape shape = _arm.Shapes[index].Shape;
        ref readonly Frame frame = ref _arm.FrameOf(index);
        Vec3 center = _arm.CenterOf(index), half = box.HalfExtents, from = center - box.Center;
        Vec3 apart = from - new Vec3(
            Math.Clamp(from.X, -half.X, half.X), Math.Clamp(from.Y, -half.Y, half.Y), Math.Clamp(from.Z, -half.Z, half.Z));
        if (apart.Length > shape.Reach + box.Radius + _arm.Sway(index, LinkShape.Fixed))
        {
            return true;
        }

        for (int step = 0; step < MostSteps && apart.Length > box.Radius + shape.Rounding; step++)
        {
            Vec3 normal = apart.Normalized();
            var corner = new Vec3(Math.Sign(normal.X) * half.X, Math.Sign(normal.Y) * half.Y, Math.Sign(normal.Z) * half.Z);
            Vec3 nearest = frame * shape.CoreSupport(frame.Axes.TransposedTimes(-normal)) - box.Center - corner;
            if (nearest.Dot(normal) > box.Radius + shape.Rounding + _arm.SwayAlong(index, shape, LinkShape.Fixed, normal))
            {
                return true;
            }

            Vec3 toward = nearest - apart;
            apart += Math.Clamp(-apart.Dot(toward) / (toward.Dot(toward) + 1e-18), 0, 1) * toward;
        }

        return false;
    }
}
