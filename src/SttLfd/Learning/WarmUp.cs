using SttLfd.Demonstrations;
using SttLfd.Numerics;

namespace SttLfd.Learning;

/// <summary>
/// Learns a toy motion. In a new process, compiling the vector loops takes several times as long as running them, so a program
/// can have that done on another core while it reads its recordings.
/// </summary>
internal static class WarmUp
{
    public static LearnResult Run()
    {
        var space = new Space([new Axis("x")]);
        var demonstrations = new Demonstration[3];
        for (int index = 0; index < demonstrations.Length; index++)
        {
            demonstrations[index] =
                Demonstration.FromColumns("toy", space, UniformSeries.Even(0, 1, 32), [UniformSeries.Even(index, 50, 32)]);
        }

        return Learner.Learn(demonstrations);
    }
}
