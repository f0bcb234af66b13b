using SttLfd.Geometry;
using SttLfd.Numerics;
using SttLfd.Robots;

namespace SttLfd.Formats.Robots;

/// <summary>A joint whose position is <paramref name="Multiplier"/> times another's, plus <paramref name="Offset"/>.</summary>
internal sealed record Mimic(string Leader, double Multiplier, double Offset);

/// <summary>
/// A joint as the file has it. <paramref name="Moving"/> holds the axis and limits of one that turns or slides.
/// </summary>
internal sealed record UrdfJoint(string Name, string Type, string Parent, string Child, Frame Origin, Joint? Moving, Mimic? Mimic)
{
    public Frame Moved(double position)
    {
        if (Moving is null)
        {
            return Frame.Identity;
        }

        if (Moving.Kind == JointKind.Prismatic)
        {
            return Frame.At(position * Moving.Axis);
        }

        return new Frame(Rotation.Exp(position * Moving.Axis).ToMatrix(), default);
    }
}

/// <summary>The links and joints of a description, known to form one tree. The links of a scene may also stand alone.</summary>
internal sealed class UrdfTree
{
    private const int Deepest = 1000;
    private readonly Dictionary<string, UrdfJoint> _byChild = [], _byName = [];

    public UrdfTree(string name, Dictionary<string, Body> links, List<UrdfJoint> joints, bool isScene)
    {
        Name = name;
        Links = links;
        Children = joints.ToLookup(joint => joint.Parent);
        foreach (UrdfJoint joint in joints)
        {
            string? fault = null;
            if (!links.ContainsKey(joint.Child))
            {
                fault = $"names the link '{joint.Child}', which is not defined";
            }
            else if (!links.ContainsKey(joint.Parent))
            {
                fault = $"names the link '{joint.Parent}', which is not defined";
            }
            else if (!_byName.TryAdd(joint.Name, joint))
            {
                fault = "is defined twice";
            }
            else if (!_byChild.TryAdd(joint.Child, joint))
            {
                fault = $"gives the link '{joint.Child}' a second parent, which closes a loop";
            }

            if (fault is not null)
            {
                throw new InputException($"joint '{joint.Name}' {fault}. Correct the file.");
            }
        }

        string[] roots = [.. links.Keys.Where(link => !_byChild.ContainsKey(link) && Children[link].Any())];
        Root = roots.Length == 1 || isScene ? roots.FirstOrDefault("")
            : throw new InputException(joints.Count == 0 ? "the robot has no joints. Give the URDF of an arm."
            : $"its links must form one tree, but the roots are: {Model.ReadErrors.List(roots)}. Correct the file.");
        joints.ForEach(joint => PathTo(joint.Child));
    }

    public string Name { get; }

    public string Root { get; }

    /// <summary>Each link's mass, in its own frame.</summary>
    public Dictionary<string, Body> Links { get; }

    public ILookup<string, UrdfJoint> Children { get; }

    public bool IsMjcf { get; init; }

    /// <summary>Each link's collision elements.</summary>
    public required ILookup<string, Collider> Colliders { get; init; }

    /// <summary>The links that have a shape to draw, but none to collide.</summary>
    public ImmutableArray<string> OnlySeen { get; init; } = [];

    public ImmutableArray<AllowedContact> Allowed { get; init; } = [];

    /// <summary>The positions that a moving joint can take; those of a mimic follow from its leader's.</summary>
    public Interval Range(UrdfJoint joint) =>
        joint.Mimic is { } mimic && _byName.GetValueOrDefault(mimic.Leader)?.Moving is { } leader
            && double.IsFinite(leader.Upper - leader.Lower)
            ? new Interval(leader.Lower, leader.Upper) * mimic.Multiplier + mimic.Offset
            : new(joint.Moving!.Lower, joint.Moving.Upper);

    /// <summary>The joints from the root to a link.</summary>
    public List<UrdfJoint> PathTo(string link)
    {
        var path = new List<UrdfJoint>();
        for (; _byChild.TryGetValue(link, out UrdfJoint? joint); link = joint.Parent)
        {
            path.Add(path.Count < Deepest ? joint
                : throw new InputException(
                $"the joints above link '{link}' form a loop, or a chain of more than {Deepest}. Correct the file."));
        }

        path.Reverse();
        return path;
    }

    /// <summary>
    /// Where a joint off the chain is held: at zero if its limits allow, else in the middle of them; a mimic follows its leader.
    /// </summary>
    public double RestPosition(UrdfJoint joint)
    {
        static double Own(UrdfJoint joint) =>
            joint.Moving is { } moving && (moving.Lower > 0 || moving.Upper < 0) ? (moving.Lower + moving.Upper) / 2 : 0;
        return joint.Mimic is { } mimic && _byName.TryGetValue(mimic.Leader, out UrdfJoint? leader)
            ? mimic.Multiplier * Own(leader) + mimic.Offset : Own(joint);
    }
}
