using SttLfd.Numerics;

namespace SttLfd.Reports.Plots;

// What follows a page's time slider. A moving mark has frames, evenly spaced from time 0 to its end.
internal sealed partial class Plot
{
    private Action<Canvas>? _cursor;

    /// <summary>How long the slider must run for this plot [s]; 0 if nothing in it moves.</summary>
    public double Duration { get; private set; }

    /// <summary>Even times from 0 to a duration, close enough for a motion to look smooth.</summary>
    public static double[] FrameTimes(double duration) =>
        UniformSeries.Even(0, duration, 1 + (int)Math.Clamp(25 * duration, 100, 3000));

    /// <summary>A cursor that follows the slider. A tap on the plot moves the slider, and its zoom is the page's.</summary>
    /// <param name="duration">The time at which it stops [s].</param>
    /// <param name="places">Its place at each of the <see cref="FrameTimes"/>; null where x is the time.</param>
    public Plot Cursor(double duration, double[]? places = null)
    {
        Duration = Math.Max(Duration, duration);
        _cursor = canvas => canvas.Stroke(new Outline(), new Pen(Ink.Orange, Width: 1.5),
            canvas.Tag(new MarkData("cursor") { X = places, Numbers = [duration] }));
        return this;
    }

    /// <summary>Gives a plot against time a cursor, if it has none.</summary>
    public Plot FollowingTime() =>
        _cursor is null && Rows.Count == 0 && xLabel.EndsWith("time [s]", StringComparison.Ordinal)
            ? Cursor(Math.Max(0, _x.Range(log: false, 0).High))
            : this;

    /// <summary>A marker that follows the slider; with a radius, a disc of that size in the plot's units.</summary>
    public Plot MovingMarker(double duration, Func<double, PlotPoint> at, string? label = null, Pen? pen = null,
        double radius = 0)
    {
        Pen used = (pen ?? new Pen(Ink.Orange)) with { Dash = Dash.Solid, Width = 1.5 };
        PlotPoint[][] frames = Frames(duration, time => [at(time)]);
        Include(frames.Select(frame =>
            new PlotPoint[] { new(frame[0].X - radius, frame[0].Y - radius), new(frame[0].X + radius, frame[0].Y + radius) }));
        return Add(label, (canvas, place) => canvas.Draw(new Outline().Mark(place, Symbol.Dot, 5), used, 0.7), canvas =>
            canvas.Draw(
                new Outline().Mark(canvas.Place(frames[0][0]), Symbol.Dot, radius > 0 ? radius * canvas.X.Gain : 5), used, 0.7,
                canvas.Tag(MarkData.Of("disc", frames.SelectMany(frame => frame)) with { Numbers = [duration, 1, radius] })));
    }

    /// <summary>A line through the same number of points at every time, which follows the slider.</summary>
    public Plot MovingLine(double duration, Func<double, PlotPoint[]> at, Pen pen)
    {
        PlotPoint[][] frames = Frames(duration, at);
        Include(frames);
        return Add(null, null, canvas => canvas.Stroke(
            new Outline().Line([.. frames[0].Select(canvas.Place).Where(place => place.IsFinite)]), pen,
            canvas.Tag(
                MarkData.Of("figure", frames.SelectMany(frame => frame)) with { Numbers = [duration, frames[0].Length] })));
    }

    private PlotPoint[][] Frames(double duration, Func<double, PlotPoint[]> at)
    {
        Duration = Math.Max(Duration, duration);
        return [.. FrameTimes(duration).Select(at)];
    }
}
