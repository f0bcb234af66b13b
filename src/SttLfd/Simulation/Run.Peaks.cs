using System.Numerics;
using SttLfd.Robots;
using SttLfd.Tubes;

namespace SttLfd.Simulation;

// The largest errors, efforts and speeds, and the first exit. They are found for many steps and several axes at a time.
public sealed partial class Run
{
    private const double SaturatedFraction = 0.98;

    // An exit is put down to a command that was saturated up to this long before [s].
    private const double SaturatedWithin = 0.25;

    private readonly double[] _peakTubeError, _peakEffort, _peakSpeed;
    private TubeExit? _exit;
    private int _tallied;

    /// <summary>The steps before a stretch that are still needed in it.</summary>
    private int LookBack => (int)(SaturatedWithin * Robot.ControlRate) + 1;

    private static void Raise(double[] peaks, int first, Vector<double> most)
    {
        for (int axis = first; axis < Math.Min(peaks.Length, first + Vector<double>.Count); axis++)
        {
            peaks[axis] = Math.Max(peaks[axis], most[axis - first]);
        }
    }

    /// <summary>This run, with every step so far counted.</summary>
    private Run Tallied()
    {
        if (_tallied == Steps)
        {
            return this;
        }

        for (int first = 0; first < _axes; first += Vector<double>.Count)
        {
            Raise(_peakEffort, first, Largest(EffortLanes(first)));
            Raise(_peakSpeed, first, Largest(VelocityLanes(first)));
        }

        for (int first = 0; first < Tube.Axes; first += Vector<double>.Count)
        {
            Raise(_peakTubeError, first, LargestError(first));
        }

        if (_exit is null && _peakTubeError.Max() > 1)
        {
            _exit = FirstExit();
        }

        _tallied = Steps;
        return this;
    }

    private Vector<double> Largest(StepLanes values)
    {
        Vector<double> most = default, sum = default;
        for (int step = _tallied, end = Steps; step < end; step++)
        {
            Vector<double> size = Vector.Abs(values[step]);
            most = Vector.MaxNative(most, size);
            sum += size;
        }

        return Vector.ConditionalSelect(Vector.IsNaN(sum), sum, most);
    }

    /// <summary>A state that is no longer finite is as far outside as can be.</summary>
    private Vector<double> LargestError(int first)
    {
        StepLanes position = InTubeLanes(first), center = CenterLanes(first), halfWidth = HalfWidthLanes(first);
        Vector<double> most = default;
        for (int step = _tallied; step < Steps; step++)
        {
            Vector<double> error = Vector.Abs(position[step] - center[step]) / halfWidth[step];
            most = Vector.MaxNative(most, Vector.ConditionalSelect(Vector.IsFinite(error), error, new(double.MaxValue)));
        }

        return most;
    }

    private TubeExit? FirstExit()
    {
        for (int step = _tallied; step < Steps; step++)
        {
            ReadOnlySpan<double> position = InTube(step), center = Center(step), halfWidth = HalfWidth(step);
            for (int axis = 0; axis < position.Length; axis++)
            {
                if (!(Math.Abs(position[axis] - center[axis]) / halfWidth[axis] <= 1))
                {
                    return ExitAt(axis, step);
                }
            }
        }

        return null;
    }

    private TubeExit ExitAt(int axis, int step) => new(
        Tube.Space[axis].Name, Tube.JointOf(axis, Robot), Time(step),
        Enumerable.Range(0, _axes).Any(joint => _task.Moves(joint, axis) && WasSaturated(joint, step)));

    private bool WasSaturated(int axis, int step)
    {
        int first = Math.Max(0, step + 1 - LookBack);
        return Robot.Command == CommandKind.Effort && Enumerable.Range(first, step - first + 1)
            .Any(earlier => Math.Abs(Effort(earlier)[axis]) >= SaturatedFraction * Math.Min(
                Robot.EffortLimit[axis], WallEffort?[axis] ?? double.MaxValue));
    }
}
