using SttLfd.Geometry;
using SttLfd.Numerics;
using SttLfd.Robots;

namespace SttLfd.Control;

/// <summary>All points within a radius of a box, in the frame of the link that carries it [m].</summary>
internal readonly record struct LinkBox(int Link, Frame Pose, Vec3 HalfExtents, double Radius);

/// <summary>
/// Small rounded boxes that contain an arm's moving shapes. Each shape starts as one piece, and the piece with the longest box is
/// cut in two, until there are enough. A small box has a small axis-aligned one round it, however it is turned.
/// </summary>
internal static class LinkCover
{
    // A cut face is enclosed in a polygon of this many sides.
    private const int Sides = 16;

    // A box with no longer half-side than this is not cut [m].
    private const double Small = 0.01;

    /// <summary>The turns that are tried for a shape's boxes: about each axis, in steps of 15 degrees.</summary>
    private static readonly Mat3[] Turns =
    [
        .. from axis in new[] { Vec3.UnitX, Vec3.UnitY, Vec3.UnitZ }
           from step in Enumerable.Range(0, 6)
           select Rotation.Exp(step * Math.PI / 12 * axis).ToMatrix(),
    ];

    /// <summary>This many boxes, or one for each shape if those are more.</summary>
    public static LinkBox[] Of(Robot robot, int count)
    {
        List<Piece> pieces = [.. RobotShapes.Of(robot).Where(part => part.Link != LinkShape.Fixed).Select(Whole)];
        while (pieces.Count < count && pieces.MaxBy(piece => piece.Half.Length) is { Half.Length: > Small } longest)
        {
            pieces.Remove(longest);
            pieces.AddRange(Halves(longest));
        }

        return [.. pieces.Select(piece => new LinkBox(
            piece.Part.Link, new Frame(piece.Axes, piece.Axes * piece.Center), piece.Half,
                piece.Radius + piece.Part.Shape.Rounding))];
    }

    private static Piece Whole(LinkShape part)
    {
        Vec3[] corners = [.. part.Shape.Corners()];
        return Turns.Select(turn => part.Shape.Pose.Axes * turn)
            .Select(axes => Round(part, axes, Array.ConvertAll(corners, corner => axes.TransposedTimes(corner))))
            .MinBy(piece => piece.MeanWidth)!;
    }

    /// <summary>The narrowest of a few boxes, from the sharp one round the points to a capsule.</summary>
    private static Piece Round(LinkShape part, Mat3 axes, Vec3[] points)
    {
        (Vec3 low, Vec3 high) = Shape.BoundsOf(points);
        Vec3 center = 0.5 * (low + high), sharp = 0.5 * (high - low);
        Piece Shrunk(double fraction)
        {
            double by = fraction * Math.Min(sharp.X, Math.Min(sharp.Y, sharp.Z)), radius = 0;
            Vec3 half = sharp - new Vec3(by, by, by);
            foreach (Vec3 point in points)
            {
                Vec3 from = point - center;
                radius = Math.Max(radius, new Vec3(
                    Math.Max(Math.Abs(from.X) - half.X, 0), Math.Max(Math.Abs(from.Y) - half.Y, 0),
                    Math.Max(Math.Abs(from.Z) - half.Z, 0)).Length);
            }

            return new Piece(part, axes, points, center, half, radius);
        }

        return new[] { 0, 0.25, 0.5, 0.75, 1 }.Select(Shrunk).MinBy(piece => piece.MeanWidth)!;
    }

    /// <summary>
    /// Each half is the hull of the points on its side and of the cut face, where lines between the sides cross.
    /// </summary>
    private static Piece[] Halves(Piece piece)
    {
        Vec3 across = new[] { Vec3.UnitX, Vec3.UnitY, Vec3.UnitZ }.MaxBy(piece.Half.Dot);
        double level = piece.Center.Dot(across);
        Vec3[] above = Array.FindAll(piece.Points, point => point.Dot(across) > level);
        Vec3[] below = Array.FindAll(piece.Points, point => point.Dot(across) <= level);
        Mat3 plane = Mat3.WithZAlong(across);
        Vec3[] normals = [.. Enumerable.Range(0, Sides).Select(side =>
            plane * new Vec3(Math.Cos(Math.Tau * side / Sides), Math.Sin(Math.Tau * side / Sides), 0))];
        double[] reach = [.. Enumerable.Repeat(double.NegativeInfinity, Sides)];
        foreach (Vec3 high in above)
        {
            foreach (Vec3 low in below)
            {
                Vec3 crossing = low + (level - low.Dot(across)) / (high - low).Dot(across) * (high - low);
                for (int side = 0; side < Sides; side++)
                {
                    reach[side] = double.MaxNative(reach[side], crossing.Dot(normals[side]));
                }
            }
        }

        (double sin, double cos) = Math.SinCos(Math.Tau / Sides);
        Vec3[] face = [.. reach.Select((own, side) =>
            level * across + own * normals[side] + (reach[(side + 1) % Sides] - own * cos) / sin * across.Cross(normals[side]))];
        return [Round(piece.Part, piece.Axes, [.. above, .. face]), Round(piece.Part, piece.Axes, [.. below, .. face])];
    }

    /// <summary>A convex part of a shape's core and its rounded box, both along the box's axes.</summary>
    private sealed record Piece(LinkShape Part, Mat3 Axes, Vec3[] Points, Vec3 Center, Vec3 Half, double Radius)
    {
        /// <summary>
        /// The width over all directions, on average. The core counts more, as it is boxed again when turned [m].
        /// </summary>
        public double MeanWidth => 1.2 * (Half.X + Half.Y + Half.Z) + 2 * Radius;
    }
}
