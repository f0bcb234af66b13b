using SttLfd.Demonstrations;
using SttLfd.Formats.Model;

namespace SttLfd.Formats.Ros;

/// <summary>The frames that the poses of one topic name. Poses in different frames are never one motion.</summary>
/// <param name="topic">The topic's name.</param>
/// <param name="asked">What followed it in the signal. With a colon, it is the only parent and child that are wanted.</param>
internal sealed class FrameChoice(string topic, string asked)
{
    private readonly OrderedDictionary<(string? Parent, string? Child), long> _counts = [];
    private readonly (string?, string?)? _wanted = asked.Split(':', 2) is [string parent, string child]
        ? (parent.Length > 0 ? parent : null, child.Length > 0 ? child : null) : null;

    /// <summary>Counts a pose, and tells whether it is one of those wanted.</summary>
    public bool Admits(string? parent, string? child)
    {
        _counts[(parent, child)] = _counts.GetValueOrDefault((parent, child)) + 1;
        FileLimits.Check(_counts.Count, FileLimits.Axes, "frames");
        return _wanted is null || _wanted == (parent, child);
    }

    /// <summary>The frames of the admitted poses; null if the topic had no poses.</summary>
    public PoseFrames? Finish()
    {
        if (_wanted is { } wanted)
        {
            return _counts.ContainsKey(wanted) ? new PoseFrames(wanted.Item1, wanted.Item2)
                : throw new InputException(
                    $"{topic} has no poses in the frames '{asked}'. Choose with {Param.Signal}:\n{Choices()}");
        }

        // A message that leaves its frame empty contradicts no other.
        string[] parents = [.. _counts.Keys.Select(frames => frames.Parent).OfType<string>().Distinct()];
        string[] children = [.. _counts.Keys.Select(frames => frames.Child).OfType<string>().Distinct()];
        if (parents.Length > 1 || children.Length > 1)
        {
            throw ReadErrors.Open(
                $"the poses on {topic} are in different frames, so they are not one motion. "
                    + $"Choose with {Param.Signal}:\n{Choices()}",
                Param.Signal.Is(Signal(_counts.MaxBy(frames => frames.Value).Key)));
        }

        return _counts.Count > 0 ? new PoseFrames(parents.FirstOrDefault(), children.FirstOrDefault()) : null;
    }

    private string Signal((string? Parent, string? Child) frames) => $"{topic}/{frames.Parent}:{frames.Child}";

    private string Choices() => ReadErrors.List(
        _counts.Select(frames => Text.Inv($"{Signal(frames.Key)}  ({frames.Value} of the poses)")).DefaultIfEmpty(topic), "\n");
}
