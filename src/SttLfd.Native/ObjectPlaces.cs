using System.Text;
using SttLfd.Adaptation;
using SttLfd.Control;
using SttLfd.Numerics;
using SttLfd.Tubes;

namespace SttLfd.Native;

/// <summary>
/// The poses that a C caller has given for a controller's objects. Only the constructor and <see cref="Plan"/> allocate, so
/// every reason for a refusal is written beforehand.
/// </summary>
internal sealed class ObjectPlaces
{
    private readonly ControllerSpec _stored;
    private readonly MotionSpace? _space;
    private readonly Entry[] _entries;
    private readonly string _others;

    public ObjectPlaces(ControllerSpec stored)
    {
        _stored = stored;
        Tube tube = stored.Tube;
        _space = tube.Objects is null ? null : new MotionSpace(tube.Space, tube.MeanRotation);
        _entries = [.. (tube.Objects?.Objects ?? []).Select(one => new Entry(one, _space!))];
        _others = tube.Objects is null
            ? $"The tube follows no objects. Learn it with {Param.Object}."
            : $"The tube follows {string.Join(", ", tube.ObjectNames)}.";
    }

    /// <summary>Whether some pose is newer than the last plan.</summary>
    public bool AreUnplanned { get; set; }

    /// <summary>The object with a name in UTF-8, or null.</summary>
    public Entry? Find(ReadOnlySpan<byte> name)
    {
        foreach (Entry entry in _entries)
        {
            if (name.SequenceEqual(entry.Utf8))
            {
                return entry;
            }
        }

        return null;
    }

    /// <summary>Writes why a name is refused, and ends it with a zero.</summary>
    public void SayUnknown(ReadOnlySpan<byte> name, Span<byte> error)
    {
        const int LongestName = 200;
        ReadOnlySpan<byte> shown = name[..Math.Min(name.Length, LongestName)];
        System.Text.Unicode.Utf8.TryWrite(error[..^1], $"There is no object '{shown}'. {_others}", out int written);
        error[written] = 0;
    }

    /// <summary>Writes any form of a pose as seven numbers; false if it is none. With no orientation it keeps its last.</summary>
    public bool Complete(Entry entry, ReadOnlySpan<double> numbers, Span<double> pose)
    {
        if (_space!.PoseOf(numbers, _space.PoseOf(entry.Pose, Rotation.Identity)!.Value.Orientation) is not { } read)
        {
            return false;
        }

        _space.Write(read, pose);
        return true;
    }

    /// <summary>Keeps a pose for the next plan.</summary>
    public void Keep(Entry entry, ReadOnlySpan<double> pose)
    {
        pose.CopyTo(entry.Pose);
        entry.IsGiven = AreUnplanned = true;
    }

    /// <summary>The stored controller, for the poses that were kept and perhaps one more.</summary>
    public ControllerSpec Plan(Entry? moved = null, ReadOnlySpan<double> pose = default)
    {
        double[] given = pose.ToArray();
        return Adapter.Place(_stored, [.. _entries.Where(entry => entry.IsGiven || entry == moved)
            .Select(entry => new ObjectPose(entry.Name, entry == moved ? given : entry.Pose))]);
    }

    internal sealed class Entry
    {
        private const string Anew = "To plan for it, stop, and give it before the next begin.";

        private readonly Dictionary<Correction, string> _refusals;

        public Entry(TubeObject taught, MotionSpace space)
        {
            string name = Name = taught.Name;
            Utf8 = Encoding.UTF8.GetBytes(name);
            space.Write(taught.Pose, Pose);
            _refusals = new()
            {
                [Correction.InvalidPose] = space.NoPose(name),
                [Correction.TooFar] = Text.Inv($"'{name}' is over {ObjectFollower.MostShift} m or {ObjectFollower.MostTurn} rad ")
                    + $"from where this run was planned for it, and is not followed. {Anew}",
                [Correction.OutOfReach] =
                    $"'{name}' is out of reach from the planned path, or too near the scene, and is not followed. {Anew}",
                [Correction.Avoiding] = $"'{name}' cannot be moved while obstacles are avoided. Reset, place it, and then avoid.",
            };
        }

        public string Name { get; }

        public byte[] Utf8 { get; }

        /// <summary>The last pose that was taken, or else the tube's.</summary>
        public double[] Pose { get; } = new double[7];

        public bool IsGiven { get; set; }

        /// <summary>Why a pose was refused; null if it was not.</summary>
        public string? Refusal(Correction outcome) => _refusals.GetValueOrDefault(outcome);
    }
}
