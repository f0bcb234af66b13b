using SttLfd.Alignment;
using SttLfd.Demonstrations;
using SttLfd.Numerics;

namespace SttLfd.Learning;

/// <summary>Some of the recordings, cleaned and aligned as if there were no others.</summary>
/// <param name="Indices">Each one's index among all the recordings.</param>
/// <param name="Clean">The clean demonstrations.</param>
/// <param name="Set">The same on one clock.</param>
/// <param name="Warnings">What was repaired in them, and what is doubtful.</param>
internal sealed record AlignedSubset(int[] Indices, CleanSet Clean, AlignedSet Set, List<string> Warnings)
{
    public static AlignedSubset Of(
        IReadOnlyList<Demonstration> recordings, int[] indices, LearnOptions options, ParallelLoop parallel)
    {
        var warnings = new List<string>();
        var some = new Demonstration[indices.Length];
        for (int at = 0; at < some.Length; at++)
        {
            some[at] = recordings[indices[at]];
        }

        CleanSet clean = CleanSet.Of(some, options.Quaternion, warnings, parallel);
        AlignedSet set = Aligner.Align(clean.Demonstrations, clean.Statistics, options.Align, parallel);
        ImmutableArray<string> channels = clean.Demonstrations[0].ChannelNames;
        return new AlignedSubset(
            indices, clean, options.Align && !channels.IsEmpty ? SwitchAnchors.Apply(set, channels) : set, warnings);
    }
}
