using System.Runtime.CompilerServices;
using SttLfd.Numerics;

namespace SttLfd.Geometry;

/// <summary>
/// Up to four points of the difference of two convex sets, and the point between them that is nearest the origin. That point is
/// always a weighted mean of them, so its length is never below the sets' distance, whatever the rounding.
/// </summary>
internal struct Simplex
{
    private Four<Vec3> _points, _onFirst;
    private Four<double> _weights;

    public int Count { get; private set; }

    public Vec3 Nearest { get; private set; }

    /// <summary>The point of the first set that goes with <see cref="Nearest"/>.</summary>
    public readonly Vec3 OnFirst
    {
        get
        {
            Vec3 sum = default;
            for (int at = 0; at < Count; at++)
            {
                sum += _weights[at] * _onFirst[at];
            }

            return sum;
        }
    }

    /// <summary>Adds a point, and keeps those that the nearest point needs. False, with no change, if it is no nearer.</summary>
    public bool Add(Vec3 onFirst, Vec3 onSecond)
    {
        _points[Count] = onFirst - onSecond;
        _onFirst[Count] = onFirst;
        Mean mean = Count switch
        {
            0 => OnSegment(0, 0),
            1 => OnSegment(0, 1),
            2 => OnTriangle(0, 1, 2),
            _ => InTetrahedron(),
        };
        if (Count > 0 && !(mean.Square < Nearest.Dot(Nearest)))
        {
            return false;
        }

        int kept = 0;
        for (int at = 0; at <= Count; at++)
        {
            if (mean.Weights[at] > 0)
            {
                _points[kept] = _points[at];
                _onFirst[kept] = _onFirst[at];
                _weights[kept++] = mean.Weights[at];
            }
        }

        Count = kept;
        Nearest = mean.Point;
        return true;
    }

    private static Mean Nearer(in Mean one, in Mean other) => one.Square < other.Square ? one : other;

    private readonly Mean OnSegment(int first, int second)
    {
        Vec3 along = _points[second] - _points[first];
        double square = along.Dot(along);
        double fraction = square > 0 ? Math.Clamp(-_points[first].Dot(along) / square, 0, 1) : 0;
        var mean = new Mean(_points[first] + fraction * along);
        mean.Weights[second] = fraction;
        mean.Weights[first] = 1 - fraction;
        return mean;
    }

    /// <summary>
    /// The nearest point is on the side of the newest point, <paramref name="third"/>, or the search has ended.
    /// </summary>
    private readonly Mean OnTriangle(int first, int second, int third)
    {
        Vec3 a = _points[first], b = _points[second], c = _points[third];
        Vec3 normal = (b - a).Cross(c - a);
        double ofA = normal.Dot(b.Cross(c - b)), ofB = normal.Dot(c.Cross(a - c)), ofC = normal.Dot(a.Cross(b - a));
        if (!(ofA > 0 && ofB > 0 && ofC > 0))
        {
            return Nearer(OnSegment(first, third), OnSegment(second, third));
        }

        double scale = 1 / (ofA + ofB + ofC);
        var mean = new Mean(scale * (ofA * a + ofB * b + ofC * c));
        mean.Weights[first] = scale * ofA;
        mean.Weights[second] = scale * ofB;
        mean.Weights[third] = scale * ofC;
        return mean;
    }

    private readonly Mean InTetrahedron()
    {
        Vec3 a = _points[0], b = _points[1], c = _points[2], d = _points[3];
        double ofA = b.Dot(c.Cross(d)), ofB = -a.Dot(c.Cross(d)), ofC = a.Dot(b.Cross(d)), ofD = -a.Dot(b.Cross(c));
        double scale = 1 / (ofA + ofB + ofC + ofD);
        if (!(double.IsFinite(scale) && scale * ofA > 0 && scale * ofB > 0 && scale * ofC > 0 && scale * ofD > 0))
        {
            return Nearer(OnTriangle(0, 1, 3), Nearer(OnTriangle(0, 2, 3), OnTriangle(1, 2, 3)));
        }

        var mean = new Mean(scale * (ofA * a + ofB * b + ofC * c + ofD * d));
        mean.Weights[0] = scale * ofA;
        mean.Weights[1] = scale * ofB;
        mean.Weights[2] = scale * ofC;
        mean.Weights[3] = scale * ofD;
        return mean;
    }

    private struct Mean(Vec3 point)
    {
        public Four<double> Weights;

        public Vec3 Point { get; } = point;

        public double Square { get; } = point.Dot(point);
    }

    [InlineArray(4)]
    private struct Four<T>
    {
        private T _first;
    }
}
