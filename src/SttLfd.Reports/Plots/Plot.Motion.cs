namespace SttLfd.Reports.Plots;

// What follows a page's time slider. Each moving mark carries its frames in canvas units, evenly spaced from time 0 to its end,
// and the page's script interpolates between them: so the script knows nothing of scales or of robots.
internal sealed partial class Plot
{
    private readonly List<Action<Canvas>> _cursors = [];

    /// <summary>How long the slider must run for this plot [s]; 0 if nothing in it moves.</summary>
    public double Duration { get; private set; }

    /// <summary>A vertical cursor that follows the slider.</summary>
    /// <param name="duration">The time at which it stops [s].</param>
    /// <param name="x">Its place at a time; null where x is that time, and then a click on the plot moves the slider too.</param>
    public Plot Cursor(double duration, Func<double, double>? x = null)
    {
        double[] places = x is null ? [0, duration] : [.. FrameTimes(duration).Select(x)];
        Duration = Math.Max(Duration, duration);
        _cursors.Add(canvas => Animate(
            canvas, x is null ? "cursor clock" : "cursor", duration, new Pen(Ink.Orange, Width: 1.5), 0,
            [.. places.Select(
                place => new PlotPoint[] { new(canvas.X[place], canvas.Y.From), new(canvas.X[place], canvas.Y.To) })]));
        return this;
    }

    /// <summary>A marker that follows the slider; with a radius, a disc of that size in the plot's units.</summary>
    public Plot MovingMarker(double duration, Func<double, PlotPoint> at, string? label = null, Pen? pen = null,
        double radius = 0)
    {
        Pen used = (pen ?? new Pen(Ink.Orange)) with { Dash = Dash.Solid, Width = 1.5 };
        PlotPoint[][] frames = Frames(duration, time => [at(time)]);
        Include(frames.Select(frame =>
            new PlotPoint[] { new(frame[0].X - radius, frame[0].Y - radius), new(frame[0].X + radius, frame[0].Y + radius) }));
        return Add(label, (canvas, place) => canvas.Draw(new Outline().Mark(place, Symbol.Dot, 5), used, 0.7), canvas =>
            Animate(canvas, "disc", duration, used, radius > 0 ? radius * canvas.X.Gain : 5, Placed(canvas, frames)));
    }

    /// <summary>
    /// A line through the same number of points at every time, which follows the slider; with a radius, a disc at each.
    /// </summary>
    public Plot MovingLine(double duration, Func<double, PlotPoint[]> at, Pen pen, double jointRadius = 0)
    {
        PlotPoint[][] frames = Frames(duration, at);
        Include(frames);
        return Add(null, null, canvas => Animate(canvas, "line", duration, pen, jointRadius, Placed(canvas, frames)));
    }

    private static IEnumerable<double> FrameTimes(double duration)
    {
        int frames = (int)Math.Clamp(20 * duration, 100, 600);
        return Enumerable.Range(0, frames + 1).Select(frame => duration * frame / frames);
    }

    private static PlotPoint[][] Placed(Canvas canvas, PlotPoint[][] frames) =>
        [.. frames.Select(frame => frame.Select(canvas.Place).ToArray())];

    private static void Animate(Canvas canvas, string kind, double duration, Pen pen, double radius, PlotPoint[][] frames)
    {
        var outline = new Outline();
        if (frames[0].All(point => point.IsFinite))
        {
            outline.Line(frames[0]);
            foreach (PlotPoint point in radius > 0 ? frames[0] : [])
            {
                outline.Ellipse(point, radius, radius);
            }
        }

        string places = string.Join(';', frames.Select(frame =>
            string.Join(' ', frame.Select(point => $"{Outline.Number(point.X)} {Outline.Number(point.Y)}"))));
        canvas.Draw(outline, pen, kind == "disc" ? 0.7 : 0, !canvas.Live ? "" : Text.Inv(
            $" data-moves=\"{kind}\" data-end=\"{duration}\" data-radius=\"{Outline.Number(radius)}\" data-frames=\"{places}\""));
    }

    private PlotPoint[][] Frames(double duration, Func<double, PlotPoint[]> at)
    {
        Duration = Math.Max(Duration, duration);
        return [.. FrameTimes(duration).Select(at)];
    }
}
