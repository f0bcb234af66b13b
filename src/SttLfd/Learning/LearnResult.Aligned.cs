using SttLfd.Demonstrations;
using SttLfd.Numerics;

namespace SttLfd.Learning;

public sealed partial class LearnResult
{
    /// <summary>
    /// The demonstrations that the tube was learned from, cleaned and warped onto its clock. They have its axes and channels, and
    /// the same even stamps from 0 to its duration. With objects, they are moved to the places that the tube has.
    /// </summary>
    /// <exception cref="InputException">The tube is a cycle.</exception>
    public ImmutableArray<Demonstration> AlignedDemonstrations()
    {
        Tubes.Cycles.Refuse(Tube, "a list of aligned demonstrations", "Cut the laps, and learn them as separate demonstrations.");
        double[] times = UniformSeries.Even(0, Aligned.Duration, Aligned.Points);
        var columns = new Space([.. Tube.Space.Axes, .. Tube.ChannelNames.Select(name => new Axis(name))]);
        return [.. Aligned.Values.Zip(Tube.Origin.Demonstrations, (values, preview) =>
            Demonstration.FromColumns(preview.Name, columns, times, values[..columns.Count]).WithChannels(Tube.ChannelNames))];
    }
}
