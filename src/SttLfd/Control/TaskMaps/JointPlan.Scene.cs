using SttLfd.Numerics;
using SttLfd.Robots;

namespace SttLfd.Control;

// The path keeps the arm clear of its scene, as far as the spare joints and the first posture can. The tool stays on the centre.
internal sealed partial class JointPlan
{
    // A guide that starts farther than this from the posture that is asked for is not followed [rad or m].
    private const double SamePosture = 0.05;

    /// <summary>The path that the tube was steered with, if that is one of this arm along this centre; else null.</summary>
    private double[]? Guided()
    {
        if (_tube.Origin.JointGuide is not { } guide || guide.Axes != Count)
        {
            return null;
        }

        double[] path = new double[_knots.Length * Count], position = new double[Count];
        for (int knot = 0; knot < _knots.Length; knot++)
        {
            guide.Evaluate(_knots[knot], position);
            _jacobian.SetPose(position);
            if (!(Stray(knot) <= 1))
            {
                return null;
            }

            for (int round = 0; round < 3; round++)
            {
                Step(position, _frames[knot], 0);
            }

            position.CopyTo(path, knot * Count);
        }

        bool IsAsked(double[] asked) =>
            Enumerable.Range(0, Count).All(joint => Math.Abs(asked[joint] - path[joint]) < SamePosture);
        return _robot.Posture.IsEmpty || IsAsked(Follow([.. _robot.Posture], settle: false).Path) ? path : null;
    }

    /// <summary>A path that is clear of the scene; or else this one, which a check will then find at fault.</summary>
    private double[] ClearOfScene(double[] path, bool isGuided, CancellationToken cancellation)
    {
        // What was steered already may have had to do with less room than is aimed for.
        if (_robot.Scene is null || (isGuided && IsClear(path)))
        {
            return path;
        }

        HeldSpan[] held = _robot.Posture.IsEmpty ? [] : [new("the posture", 0, 0, Joints: true)];
        var search = new ArmDetourSearch(_robot, Center(path), held, SteeringMargins.For(_robot), cancellation);
        if (!search.IsNeeded)
        {
            return path;
        }

        if (search.Find(toolMayMove: false) is (_, Spline[] shifts))
        {
            return [.. path.Select((value, at) => value + shifts[at % Count].At(_knots[at / Count]).Value)];
        }

        for (int guess = 0; guess < Guesses && _robot.Posture.IsEmpty && !search.IsHopeless; guess++)
        {
            cancellation.ThrowIfCancellationRequested();
            if (Follow(Guess(guess), settle: true) is { Grade: Grade.Good, Fault: < 1 } other
                && IsClear(other.Path, SteeringMargins.For(_robot).Least))
            {
                return other.Path;
            }
        }

        return path;
    }

    private bool IsClear(double[] path, double room = 0) =>
        new PathClearance(new ArmClearance(_robot), _ => (room, 0)).Along(Center(path)) is null;
}
