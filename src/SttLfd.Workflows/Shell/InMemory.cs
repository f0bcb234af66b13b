using System.Collections.Concurrent;
using SttLfd.Demonstrations;
using SttLfd.Formats.Model;
using SttLfd.Formats.Shaping;
using SttLfd.Robots;
using SttLfd.Simulation;
using SttLfd.Tubes;

namespace SttLfd.Workflows;

/// <summary>
/// What stands in for files when a program runs a command: inputs by name, and outputs that are not to reach the disk. It is
/// empty on the command line. Outputs are made only when they are asked for.
/// </summary>
internal sealed class InMemory
{
    /// <summary>Inputs that are whole files, such as a tube or a URDF.</summary>
    public Dictionary<string, byte[]> Files { get; } = [];

    /// <summary>Inputs that are recordings, each as the arrays that a file of it would hold.</summary>
    public Dictionary<string, List<Entry>> Arrays { get; } = [];

    /// <summary>Inputs that another command has read.</summary>
    public Dictionary<string, Demonstration> Demonstrations { get; } = [];

    /// <summary>The files and folders that are not to reach the disk.</summary>
    public HashSet<string> Kept { get; } = [];

    /// <summary>Makes the caller's own plant, for one run; null if it has none.</summary>
    public Func<Robot, Scenario, IPlant>? Plant { get; set; }

    /// <summary>The caller's own methods, for a comparison.</summary>
    public List<Experiments.IMethod> Methods { get; } = [];

    /// <summary>How to write each file that was kept.</summary>
    public ConcurrentDictionary<string, Action<Stream>> Outputs { get; } = [];

    /// <summary>The tubes that it wrote, which can be used without the time that their files take.</summary>
    public ConcurrentDictionary<string, Tube> Tubes { get; } = [];

    /// <summary>Takes a file that is to be kept, or lies in a folder that is. Otherwise false.</summary>
    public bool Takes(string path, Action<Stream> write)
    {
        bool kept = Kept.Any(name => path == name || path.StartsWith(name + '/', StringComparison.Ordinal));
        if (kept)
        {
            Outputs[path] = write;
        }

        return kept;
    }

    /// <summary>The inputs, if they have been read already; else null.</summary>
    public IReadOnlyList<Demonstration>? AlreadyRead(string[] inputs)
    {
        if (!inputs.Any(Demonstrations.ContainsKey))
        {
            return null;
        }

        return inputs.All(Demonstrations.ContainsKey)
            ? [.. CommonAxes.Impose([.. inputs.Select(input => Demonstrations[input])])]
            : throw new InputException("Some of the demonstrations have been read, and some have not. Read all of them first.");
    }
}
