using SttLfd.Numerics;
using SttLfd.Robots;

namespace SttLfd.Feasibility;

/// <summary>
/// An arm's dynamics in the middle of a box of poses, exactly and with their slopes, and the levers that bound all higher
/// derivatives over that box. It keeps what is known apart from what is not. It is a workspace: place it, then read.
/// </summary>
internal sealed class ArmModel
{
    // The slopes of Γ are difference quotients, and so are true somewhere within this of the pose [rad or m].
    private const double Nudge = 1e-6;

    private readonly ChainKinematics _pose;
    private readonly Body[] _links;
    private readonly Body _load;
    private readonly InertiaTable _nudged;
    private readonly bool _compensated;
    private readonly bool[] _turns;
    private readonly double[][] _levers;
    private readonly double[] _signedSlopes;

    // Of each link's second moment, a bound on the sum of the eigenvalues' sizes; and on twice all negative ones together.
    private readonly double[] _spread;
    private readonly double _negative;

    /// <param name="robot">An arm.</param>
    /// <param name="loads">What it may carry.</param>
    /// <param name="mass">The part of the payload's range that this is about [kg].</param>
    public ArmModel(Robot robot, LoadRange loads, Interval mass)
    {
        int n = Joints = robot.Axes;
        Loads = loads;
        Payload = mass;
        _compensated = robot.GravityCompensation;
        _pose = new ChainKinematics(robot.Chain!);
        _links = _pose.Bodies();
        _load = Body.Point(1, _pose.Unturn(n - 1) * (robot.Chain!.Tip * (robot.ToolFrame * loads.Offset)));
        _turns = [.. Enumerable.Range(0, n).Select(joint => !_pose.Slides(joint))];
        _levers = [.. Enumerable.Range(0, n + 1).Select(body => new double[Math.Min(body + 1, n)])];
        _nudged = new(n);
        _spread = new double[n];
        for (int link = 0; link < n; link++)
        {
            Mat3 second = InertiaTable.SecondMoment(_links[link].Inertia);
            double negative = 6 * LeastShift(second);
            _spread[link] = second.X.X + second.Y.Y + second.Z.Z + negative;
            _negative += negative;
        }

        Known = new(n);
        Kilogram = new(n);
        EachLink = [.. Enumerable.Range(0, loads.MassError > 0 ? n : 0).Select(_ => new InertiaTable(n))];
        Units = [.. Enumerable.Range(0, n).Select(joint => Enumerable.Range(0, n).Select(at => at == joint ? 1.0 : 0).ToArray())];
        CoriolisSlopes = new double[n * n * n * n];
        _signedSlopes = new double[n * n * n * n];
        LoadMotion = new (Vec3, Vec3)[n];
    }

    public int Joints { get; }

    public LoadRange Loads { get; }

    public Interval Payload { get; }

    /// <summary>The links as described, with the payload in the middle of its range.</summary>
    public InertiaTable Known { get; }

    /// <summary>A kilogram of payload.</summary>
    public InertiaTable Kilogram { get; }

    /// <summary>Each link alone, where their masses may be wrong; else empty.</summary>
    public InertiaTable[] EachLink { get; }

    /// <summary>|∂Γ_ijk/∂x_l| of <see cref="Known"/>, at ((i n + l) n + j) n + k.</summary>
    public double[] CoriolisSlopes { get; }

    /// <summary>How the payload moves and turns for a unit of each joint's speed.</summary>
    public (Vec3 Linear, Vec3 Angular)[] LoadMotion { get; }

    /// <summary>A unit motion of each joint.</summary>
    public double[][] Units { get; }

    /// <summary>What may be wrong: each a table, and the most by which it may count.</summary>
    public IEnumerable<(InertiaTable Table, double Radius)> Unknowns => EachLink.Select(link => (link, Loads.MassError))
        .Prepend((Kilogram, Payload.Radius)).Where(unknown => unknown.Item2 > 0);

    /// <summary>The slope of the weight that the law carries, with the payload in the middle of its range.</summary>
    public double WeightSlope(int row, int joint) =>
        _compensated ? Payload.Middle * Kilogram.GravitySlope(row, joint) : Known.GravitySlope(row, joint);

    /// <summary>Writes ∂²M/∂x_k∂x_l of <see cref="Known"/>, row by row.</summary>
    public void MassCurvature(int k, int l, Span<double> matrix)
    {
        int n = Joints;
        for (int row = 0; row < n; row++)
        {
            for (int column = 0; column < n; column++)
            {
                matrix[row * n + column] =
                    _signedSlopes[((row * n + l) * n + column) * n + k] + _signedSlopes[((column * n + l) * n + row) * n + k];
            }
        }
    }

    /// <summary>Bounds the root of ∫ |∂_u p|² over what is known, in the middle of the box.</summary>
    /// <param name="motion">u.</param>
    /// <param name="turn">Bounds how far that turns any link.</param>
    public double Size(ReadOnlySpan<double> motion, double turn) =>
        Math.Sqrt(Math.Max(0, InertiaTable.Form(Known.Mass, motion, motion) + _negative * turn * turn));

    /// <param name="pose">The middle of the box.</param>
    /// <param name="withSlopes">Whether <see cref="CoriolisSlopes"/> are needed.</param>
    public void Place(double[] pose, bool withSlopes)
    {
        int n = Joints, last = n - 1;
        _pose.SetPose(pose);
        Fill(Known);
        Kilogram.Set(_pose, last, _load);
        for (int link = 0; link < EachLink.Length; link++)
        {
            EachLink[link].Set(_pose, link, _links[link]);
        }

        for (int body = 0; body <= n; body++)
        {
            Vec3 point = _pose.JointFrames[Math.Min(body, last)] * (body < n ? _links[body].Center : _load.Center);
            for (int joint = 0; joint < _levers[body].Length; joint++)
            {
                LoadMotion[joint] = _pose.Motion(joint, point);
                _levers[body][joint] = LoadMotion[joint].Linear.Length;
            }
        }

        // The first joint moves the whole arm as one body, which changes no Coriolis effort.
        for (int joint = 1; joint < n && withSlopes; joint++)
        {
            double[] nudged = [.. pose];
            nudged[joint] += Nudge;
            _pose.SetPose(nudged);
            Fill(_nudged);
            for (int row = 0, from = 0; row < n; row++)
            {
                for (int to = (row * n + joint) * n * n, end = to + n * n; to < end; to++, from++)
                {
                    _signedSlopes[to] = (_nudged.Coriolis[from] - Known.Coriolis[from]) / Nudge;
                    CoriolisSlopes[to] = Math.Abs(_signedSlopes[to]);
                }
            }
        }
    }

    /// <summary>The levers over a box about the pose.</summary>
    /// <param name="radius">How far each joint may be from the pose.</param>
    public ArmLevers Over(ReadOnlySpan<double> radius)
    {
        int n = Joints;
        double[] box = new double[n], squares = new double[n], moments = new double[n];
        for (int joint = 0; joint < n; joint++)
        {
            box[joint] = radius[joint] + Nudge;
        }

        for (int link = 0; link < n; link++)
        {
            double[] lengths = Levers.Over(_turns, _levers[link], box).Lengths;
            for (int joint = 0; joint <= link; joint++)
            {
                squares[joint] += _links[link].Mass * lengths[joint] * lengths[joint] + (_turns[joint] ? _spread[link] : 0);
                moments[joint] += _links[link].Mass * lengths[joint];
            }
        }

        Levers load = Levers.Over(_turns, _levers[n], box);
        Levers Inertia(double links, double payload)
        {
            double[] lengths = new double[n];
            for (int joint = 0; joint < n; joint++)
            {
                lengths[joint] = Math.Sqrt(links * squares[joint] + payload * load.Lengths[joint] * load.Lengths[joint]);
            }

            return new(_turns, lengths);
        }

        Levers Weight(double links, double payload)
        {
            double[] lengths = new double[n];
            for (int joint = 0; joint < n; joint++)
            {
                lengths[joint] = ChainDynamics.G * (links * moments[joint] + payload * load.Lengths[joint]);
            }

            return new(_turns, lengths);
        }

        return new(
            box, load, Inertia(1, Payload.Middle), Inertia(Loads.MassError, Payload.Radius),
            Weight(_compensated ? 0 : 1, Payload.Middle), Weight(Loads.MassError, Payload.Radius), Weight(1, 0));
    }

    /// <summary>Bounds the effort that compensates the links' weight as described, over a box.</summary>
    public double MostOwnWeight(int row, ArmLevers over)
    {
        double most = Math.Abs(Known.Gravity(row) - Payload.Middle * Kilogram.Gravity(row));
        for (int joint = 0; joint < Joints; joint++)
        {
            double slope = Known.GravitySlope(row, joint) - Payload.Middle * Kilogram.GravitySlope(row, joint);
            most += Math.Abs(slope) * over.Box[joint];
        }

        return most + over.OwnWeight.Along(Units[row], over.Box, over.Box) / 2;
    }

    /// <summary>Bounds from below what the lightest links add to M_jj, over a box.</summary>
    public double LeastOwnInertia(int row, ArmLevers over)
    {
        int n = Joints, diagonal = row * (n + 1);
        double[] unit = Units[row];
        double least = Known.Mass[diagonal] - over.Known.Along(unit, over.Box, over.Box) * over.Known.Lengths[row]
            - Math.Pow(over.Known.Along(unit, over.Box), 2);
        for (int joint = 0; joint < n; joint++)
        {
            least -= 2 * Math.Abs(Known.Coriolis[diagonal * n + joint]) * over.Box[joint];
        }

        return (1 - Loads.MassError) * Math.Max(least, 0);
    }

    /// <summary>A described inertia may be no real body's. Adding this to its second moment makes it one.</summary>
    private static double LeastShift(in Mat3 m)
    {
        for (double shift = 1e-12; ; shift *= 2)
        {
            if (Cholesky.Factor([m.X.X + shift, 0, 0, m.X.Y, m.Y.Y + shift, 0, m.X.Z, m.Y.Z, m.Z.Z + shift], 3))
            {
                return shift;
            }
        }
    }

    private void Fill(InertiaTable table)
    {
        table.Clear(_pose);
        for (int link = 0; link < Joints; link++)
        {
            table.Add(_pose, link, link < Joints - 1 ? _links[link] : _links[link] + (_load with { Mass = Payload.Middle }));
        }

        table.Finish();
    }
}

/// <summary>An arm's levers over a box of poses.</summary>
/// <param name="Box">How far each joint may be from its middle.</param>
/// <param name="Load">Of the payload's place.</param>
/// <param name="Known">The root of the sum of squares over the known masses.</param>
/// <param name="Unknown">The same over what may be wrong with them.</param>
/// <param name="Weight">The sum over the known weights that the law carries.</param>
/// <param name="UnknownWeight">The same over what may be wrong with them.</param>
/// <param name="OwnWeight">The same over the links as described.</param>
internal sealed record ArmLevers(
    double[] Box, Levers Load, Levers Known, Levers Unknown, Levers Weight, Levers UnknownWeight, Levers OwnWeight)
{
    /// <summary>The box for the inertia and the Coriolis efforts, which the first joint does not change.</summary>
    public double[] Shape { get; } = [0, .. Box[1..]];
}
