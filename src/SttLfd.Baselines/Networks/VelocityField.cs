using SttLfd.Numerics;

namespace SttLfd.Baselines.Networks;

/// <summary>A trained network as a velocity field in the task's own units. It is a workspace for one thread.</summary>
/// <param name="network">It was trained on (x − origin) / length, and gives velocity / speed.</param>
/// <param name="origin">The origin.</param>
/// <param name="length">The unit of length.</param>
/// <param name="speed">The unit of speed.</param>
internal sealed class VelocityField(Perceptron network, double[] origin, double length, double speed)
{
    private readonly Backpropagation _pass = new(network, 1);

    public double[] At(double[] position)
    {
        double[] velocity = new double[position.Length];
        for (int axis = 0; axis < position.Length; axis++)
        {
            _pass.Input(0)[axis] = (float)((position[axis] - origin[axis]) / length);
        }

        _pass.Forward();
        for (int axis = 0; axis < position.Length; axis++)
        {
            velocity[axis] = speed * _pass.Output(0)[axis];
        }

        return velocity;
    }

    /// <summary>
    /// Follows the field by the midpoint rule, and gives the start and <paramref name="count"/> − 1 points after it.
    /// </summary>
    public double[][] Follow(double[] start, double interval, int count)
    {
        const int Substeps = 8;
        double[][] path = new double[count][];
        double[] at = [.. start];
        for (int point = 0; point < count; point++)
        {
            path[point] = [.. at];
            for (int substep = 0; substep < Substeps; substep++)
            {
                double[] middle = [.. at];
                VectorOps.AddScaled(At(at), interval / Substeps / 2, middle);
                VectorOps.AddScaled(At(middle), interval / Substeps, at);
            }
        }

        return path;
    }
}
