using System.Numerics;
using System.Runtime.CompilerServices;
using SttLfd.Robots;
using SttLfd.Simulation;

namespace SttLfd.Feasibility;

/// <summary>
/// Finds, for several axes at once, the steps of a run at which each came nearest to a limit. Only those need to be compared
/// with it. Of equal steps it gives the first, and what is not a number counts as the worst.
/// </summary>
internal static class WorstSteps
{
    private static int Width => Vector<double>.Count;

    /// <summary>Where each of the tube's axes is farthest from the centre: until the tube's end, and after it.</summary>
    public static List<(int Axis, int Step)> InTube(Run run)
    {
        List<(int, int)> found = [];
        double duration = run.Tube.Duration;
        for (int first = 0; first < run.Tube.Axes; first += Width)
        {
            StepLanes position = run.InTubeLanes(first), center = run.CenterLanes(first), halfWidth = run.HalfWidthLanes(first);
            StepLanes time = run.TubeTimeLanes;
            Peak along = new(), after = new();
            for (int step = run.FirstStep; step < run.Steps; step++)
            {
                Vector<double> error = Worst(Vector.Abs(position[step] - center[step]) / halfWidth[step]);
                if (time[step].ToScalar() > duration)
                {
                    after.Note(error, step);
                }
                else
                {
                    along.Note(error, step);
                }
            }

            Add(found, first, run.Tube.Axes, along.Steps, after.Steps);
        }

        return found;
    }

    /// <summary>Where each of the robot's axes is lowest, highest, and fastest against its speed limit there.</summary>
    public static List<(int Axis, int Step)> AgainstLimits(Run run, Robot robot)
    {
        List<(int, int)> found = [];
        for (int first = 0; first < robot.Axes; first += Width)
        {
            StepLanes positions = run.PositionLanes(first), velocities = run.VelocityLanes(first);
            Vector<double> most = Gather(first, robot.Axes, axis => Math.Min(robot.SpeedLimit[axis], 1e100));
            TaperLanes[] tapers = TaperLanes.Of(robot, first);
            Peak low = new(), high = new(), fast = new();
            for (int step = run.FirstStep; step < run.Steps; step++)
            {
                Vector<double> position = positions[step], velocity = velocities[step], limit = most;
                foreach (ref readonly TaperLanes taper in tapers.AsSpan())
                {
                    limit = Vector.MinNative(limit, taper.Speed(position, velocity));
                }

                low.Note(Worst(-position), step);
                high.Note(Worst(position), step);
                fast.Note(Worst(Vector.Abs(velocity)) / Vector.MaxNative(new(1e-100), limit), step);
            }

            Add(found, first, robot.Axes, low.Steps, high.Steps, fast.Steps);
        }

        return found;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<double> Worst(Vector<double> value) =>
        Vector.ConditionalSelect(Vector.IsNaN(value), new(double.PositiveInfinity), value);

    private static Vector<double> Gather(int first, int axes, Func<int, double> figure) =>
        new([.. Enumerable.Range(first, Width).Select(axis => figure(Math.Min(axis, axes - 1)))]);

    private static void Add(List<(int, int)> found, int first, int axes, params Vector<double>[] steps)
    {
        for (int lane = 0; lane < Math.Min(Width, axes - first); lane++)
        {
            found.AddRange(steps.Select(each => (int)each[lane]).Where(step => step >= 0).Order()
                .Select(step => (first + lane, step)));
        }
    }

    private struct Peak()
    {
        private Vector<double> _most = new(double.NegativeInfinity);

        /// <summary>−1 where nothing was noted.</summary>
        public Vector<double> Steps { get; private set; } = new(-1);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Note(Vector<double> value, int step)
        {
            Vector<long> isMore = Vector.GreaterThan(value, _most);
            _most = Vector.ConditionalSelect(isMore, value, _most);
            Steps = Vector.ConditionalSelect(isMore, new Vector<double>(step), Steps);
        }
    }

    /// <summary>A <see cref="SpeedTaper"/> in each lane.</summary>
    private readonly record struct TaperLanes(
        Vector<double> Lower, Vector<double> Upper, Vector<double> Deceleration, Vector<double> Offset)
    {
        /// <summary>An axis with fewer tapers than another is filled up with ones that have no end.</summary>
        public static TaperLanes[] Of(Robot robot, int first)
        {
            var endless = new SpeedTaper(double.NegativeInfinity, double.PositiveInfinity, 1, 0);
            SpeedTapers tapers = robot.Tapers;
            Vector<double> Each(int layer, Func<SpeedTaper, double> figure) =>
                Gather(first, robot.Axes, axis => figure(layer < tapers.On(axis).Length ? tapers.On(axis)[layer] : endless));
            int layers = Enumerable.Range(first, Width).Max(axis => tapers.On(axis).Length);
            return [.. Enumerable.Range(0, layers).Select(layer => new TaperLanes(
                Each(layer, taper => taper.Lower), Each(layer, taper => taper.Upper), Each(layer, taper => taper.Deceleration),
                Each(layer, taper => taper.Offset)))];
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public Vector<double> Speed(Vector<double> position, Vector<double> velocity)
        {
            Vector<double> distance =
                Vector.ConditionalSelect(Vector.GreaterThan(velocity, Vector<double>.Zero), Upper - position, position - Lower);
            return Vector.SquareRoot(2 * Deceleration * Vector.MaxNative(Vector<double>.Zero, distance)) - Offset;
        }
    }
}
