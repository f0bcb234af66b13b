using SttLfd.Control;
using SttLfd.Numerics;
using SttLfd.Robots;
using SttLfd.Tubes;

namespace SttLfd.Feasibility;

/// <summary>
/// Turns bounds on an arm's joints into bounds on its tool: on its point, and for a tube of its pose on the rotation vector too.
/// It is a workspace: place it on a cell, then ask. <c>docs/proof.md</c> derives each line.
/// </summary>
internal sealed class ToolBounds
{
    // The bounds on the rotation vector's rates hold up to this angle [rad].
    private const double MostAngle = 3;

    // The planned path's miss is sampled about this often [s], and bounded in between.
    private const double MissSpacing = 0.002;
    private const int MostMissSamples = 32;

    private readonly Assumptions _assumed;
    private readonly ControllerSpec _spec;
    private readonly ToolJacobian _middle, _planned;
    private readonly ToolSpace? _space;
    private readonly bool[] _turns;
    private readonly double[] _place, _startWidth;
    private readonly int _n;
    private TubeSpan[] _tube = [];

    public ToolBounds(Assumptions assumed)
    {
        _assumed = assumed;
        _spec = assumed.Spec;
        _n = _spec.Robot.Axes;
        _space = _spec.FollowsTool ? new ToolSpace(_spec.Tube) : null;
        Axes = _space is { Turns: true } ? 6 : 3;
        Chain chain = _spec.Robot.ChainInTubeFrame();
        _middle = new(chain, _spec.Robot.ToolFrame, Axes == 6);
        _planned = new(chain, _spec.Robot.ToolFrame, Axes == 6);
        _turns = [.. chain.Joints.Select(joint => joint.Kind != JointKind.Prismatic)];
        _place = new double[Axes];
        _startWidth = _spec.JointTube.At(0).HalfWidth;
        Rates = new double[Axes * _n];
    }

    /// <summary>The number of the tool's coordinates.</summary>
    public int Axes { get; }

    /// <summary>The rate of each coordinate by each joint in the cell's middle, row by row.</summary>
    public double[] Rates { get; }

    public void Place(TimeCell time)
    {
        _middle.SetPose(Array.ConvertAll(time.Nominal, nominal => nominal.Position.Middle));
        double end = _spec.Tube.Duration;
        _tube = _space is null ? []
            : TubeSpan.Of(_spec.Tube, Math.Clamp(time.Time.Low, 0, end), Math.Clamp(time.Time.High, 0, end));
        _space?.Locate(_middle.Pose, Array.ConvertAll(_tube, span => span.Center.Middle), _place);
        Span<double> rates = stackalloc double[Axes];
        for (int joint = 0; joint < _n; joint++)
        {
            (rates[0], rates[1], rates[2]) = _middle[joint].Linear;
            _space?.RatesOf(_middle[joint], _place, rates);
            for (int axis = 0; axis < Axes; axis++)
            {
                Rates[axis * _n + joint] = rates[axis];
            }
        }
    }

    /// <summary>
    /// Bounds on the tool point's distance from the centre's and on its speed; and for a tube of the tool, the fraction of each
    /// half-width that is used.
    /// </summary>
    public (double Error, double Speed, double[] Used) Over(TimeCell time, DeviationBounds joints)
    {
        // The box holds both the joints and their centre, as measured too.
        double[] distance = Array.ConvertAll(joints.Laws, law => law.Distance), box = new double[_n], levers = new double[_n];
        for (int joint = 0; joint < _n; joint++)
        {
            box[joint] = time.Nominal[joint].Position.Radius + distance[joint] + _assumed.PositionNoise;
            levers[joint] = _middle[joint].Linear.Length;
        }

        Reach reach = ReachOf(Levers.Over(_turns, levers, box), box);
        double[] errors = _space is null || time.Time.High < 0 ? new double[Axes] : Misses(time, reach);
        Span<double> speeds = stackalloc double[3];
        for (int axis = 0; axis < Axes; axis++)
        {
            errors[axis] += Error(axis, time, joints) + Bending(axis, reach, distance);
        }

        double[] fastest = new double[_n];
        for (int joint = 0; joint < _n; joint++)
        {
            fastest[joint] = time.Nominal[joint].Velocity.Most + joints.Laws[joint].Departure.Velocity;
        }

        for (int axis = 0; axis < speeds.Length; axis++)
        {
            speeds[axis] = Speed(axis, time, joints) + Bending(axis, reach, fastest);
        }

        return (Vec3.From(errors).Length, Vec3.From(speeds).Length, Used(time, reach, errors));
    }

    /// <summary>The middle's rates times the joints' error: the nominal's with its signs, the deviation and the slip.</summary>
    private double Error(int axis, TimeCell time, DeviationBounds joints)
    {
        int[] watched = joints.Loop.ToolPosition.Nodes;
        Interval error = watched.Length == 0 ? 0 : ((Interval)0).Widened(joints.Bounds[watched[axis]]);
        for (int joint = 0; joint < _n; joint++)
        {
            double unwatched = watched.Length == 0 ? joints.Bounds[joints.Loop.Wires[joint].Position] : 0;
            error += Rates[axis * _n + joint] * time.Nominal[joint].Error.Widened(unwatched + joints.Laws[joint].Slip);
        }

        return error.Most;
    }

    private double Speed(int axis, TimeCell time, DeviationBounds joints)
    {
        int[] watched = joints.Loop.ToolVelocity.Nodes;
        Interval speed = watched.Length == 0 ? 0 : ((Interval)0).Widened(joints.Bounds[watched[axis]]);
        for (int joint = 0; joint < _n; joint++)
        {
            double counted = watched.Length == 0 ? 0 : joints.Bounds[joints.Loop.Wires[joint].Velocity];
            double rest = joints.Laws[joint].Departure.Velocity - counted;
            speed += Rates[axis * _n + joint] * time.Nominal[joint].Velocity.Widened(rest);
        }

        return speed.Most;
    }

    /// <summary>Bounds what the rates anywhere in the box make of a motion, less what those in the middle do.</summary>
    private double Bending(int axis, Reach reach, double[] motion)
    {
        double[] box = reach.Box;
        if (axis >= 3)
        {
            // A joint's axis turns with the joints before it, and the rates change with the rotation vector.
            double tilted = 0;
            for (int joint = 0; joint < _n; joint++)
            {
                tilted += _turns[joint] ? motion[joint] * reach.Levers.Turn(box.AsSpan(0, joint)) : 0;
            }

            return reach.Stretch * (tilted + reach.Bend * reach.Levers.Turn(box) * reach.Levers.Turn(motion));
        }

        double sum = reach.Levers.Along(box, box, motion) / 2;
        for (int late = 0; late < _n; late++)
        {
            for (int early = 0; early <= late; early++)
            {
                double both = box[early] * motion[late] + (early < late ? box[late] * motion[early] : 0);
                sum += Math.Abs(_middle[early].Angular.Cross(_middle[late].Linear)[axis]) * both;
            }
        }

        return sum;
    }

    private Reach ReachOf(Levers levers, double[] box)
    {
        if (Axes == 3)
        {
            return new(levers, box, 0, 0);
        }

        // The rotation vector must stay short, and on the branch that is nearest to the centre's.
        static double Stretch(double angle) => 1 + angle * angle / 17;
        Vec3 own = Vec3.From(_place.AsSpan(3));
        var fromCenter = new Vec3((_tube[3].Center - own.X).Most, (_tube[4].Center - own.Y).Most, (_tube[5].Center - own.Z).Most);
        double moved = Stretch(MostAngle) * levers.Turn(box), angle = own.Length + moved;
        return Math.Max(angle, fromCenter.Length + moved) <= MostAngle
            ? new(levers, box, Stretch(angle), 0.5 + angle / 4)
            : new(levers, box, double.PositiveInfinity, double.PositiveInfinity);
    }

    /// <summary>Bounds how far the planned path of the joints leaves each coordinate from the tube's centre.</summary>
    private double[] Misses(TimeCell time, Reach reach)
    {
        double from = Math.Clamp(time.Time.Low, 0, _spec.Tube.Duration), to = Math.Clamp(time.Time.High, 0, _spec.Tube.Duration);
        int spans = (int)Math.Clamp(Math.Ceiling((to - from) / MissSpacing), 1, MostMissSamples);
        double[] misses = new double[Axes], tool = new double[Axes], center = new double[Axes], pose = new double[_n];
        for (int sample = 0; sample <= spans; sample++)
        {
            double phase = _spec.Tube.Timing.At(double.Lerp(from, to, (double)sample / spans)).Phase;
            _spec.JointTube.Center.Evaluate(phase, pose);
            _spec.Tube.Center.Evaluate(phase, center);
            _planned.SetPose(pose);
            _space!.Locate(_planned.Pose, center, tool);
            for (int axis = 0; axis < Axes; axis++)
            {
                misses[axis] = Math.Max(misses[axis], Math.Abs(tool[axis] - center[axis]));
            }
        }

        // A curve is within Δ²/8 times its second derivative of a chord.
        double[] speed = Array.ConvertAll(time.Reference, span => span.Velocity.Most);
        double[] acceleration = Array.ConvertAll(time.Reference, span => span.MostAcceleration);
        Levers levers = reach.Levers;
        for (int axis = 0; axis < Axes; axis++)
        {
            double second = axis < 3 ? levers.Along(acceleration) + levers.Along(speed, speed)
                : reach.Stretch * (levers.Turn(acceleration) + (1 + reach.Bend) * Math.Pow(levers.Turn(speed), 2));
            misses[axis] += Math.Pow((to - from) / spans, 2) / 8 * (second + _tube[axis].MostAcceleration);
        }

        return misses;
    }

    private double[] Used(TimeCell time, Reach reach, double[] errors)
    {
        // A position servo shortens its leash once the tool is measured to be outside.
        double noise = _spec.Robot.Command == CommandKind.Position ? _assumed.PositionNoise : 0;
        double[] used = new double[_tube.Length], slack = new double[_n], noises = [.. Enumerable.Repeat(noise, _n)];
        for (int joint = 0; joint < _n && time.Time.High < 0; joint++)
        {
            slack[joint] = Math.Max(time.Reference[joint].HalfWidth.Low - _startWidth[joint], 0);
        }

        for (int axis = 0; axis < used.Length; axis++)
        {
            double error = errors[axis] + Bending(axis, reach, noises), wider = -Bending(axis, reach, slack);
            for (int joint = 0; joint < _n; joint++)
            {
                error += Math.Abs(Rates[axis * _n + joint]) * noise;
                wider += Math.Abs(Rates[axis * _n + joint]) * slack[joint];
            }

            used[axis] = error / Math.Max(0, _tube[axis].HalfWidth.Low + Math.Max(wider, 0));
        }

        return used;
    }

    /// <summary>What holds over a box of poses.</summary>
    /// <param name="Levers">Of the tool point.</param>
    /// <param name="Box">How far each joint may be from the middle.</param>
    /// <param name="Stretch">Bounds the rotation vector's rate for a unit of angular velocity.</param>
    /// <param name="Bend">Bounds the change of that map for a unit change of the vector.</param>
    private readonly record struct Reach(Levers Levers, double[] Box, double Stretch, double Bend);
}
