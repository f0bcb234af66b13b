using SttLfd.Numerics;

namespace SttLfd.Demonstrations;

/// <summary>Repairs one recording, and adds a line for what it did. Gives the recording itself if it needs nothing.</summary>
internal delegate Demonstration Repair(Demonstration recording, List<string> said);

/// <summary>Runs repairs on all the recordings in parallel, in place, and keeps their warnings short and in order.</summary>
internal sealed class RepairRunner(Demonstration[] all, List<string> warnings, ParallelLoop parallel)
{
    /// <summary>A repair names at most this many recordings, and counts the rest.</summary>
    private const int MostNamed = 3;

    /// <summary>Applies the repairs to each recording, one after another.</summary>
    public void Apply(params Repair[] repairs)
    {
        var said = new List<string>[repairs.Length][];
        for (int step = 0; step < repairs.Length; step++)
        {
            said[step] = new List<string>[all.Length];
        }

        parallel.For(all.Length, index =>
        {
            for (int step = 0; step < repairs.Length; step++)
            {
                all[index] = repairs[step](all[index], said[step][index] = []);
            }
        });
        Array.ForEach(said, Add);
    }

    /// <summary>Runs a check of each recording.</summary>
    public void Tell(Action<Demonstration, List<string>> check) => Apply((recording, said) =>
    {
        check(recording, said);
        return recording;
    });

    private void Add(List<string>[] said)
    {
        int count = 0;
        foreach (List<string> lines in said)
        {
            if (lines.Count > 0 && ++count <= MostNamed)
            {
                warnings.AddRange(lines);
            }
        }

        if (count > MostNamed)
        {
            warnings[^1] += $" The same was done in {Text.Count(count - MostNamed, "more recording")}.";
        }
    }
}
