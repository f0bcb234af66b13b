using System.Xml.Linq;
using SttLfd.Geometry;
using SttLfd.Numerics;
using SttLfd.Robots;
using static SttLfd.Formats.Robots.UrdfXml;

namespace SttLfd.Formats.Robots;

/// <summary>Turns the bodies of an MJCF model into the links and joints that a URDF of it would have.</summary>
internal sealed class MjcfParser
{
    private const string World = "world";

    private readonly MjcfModel _model;
    private readonly MjcfGeoms _geoms;
    private readonly MjcfJoints _moving;
    private readonly bool _isScene;
    private readonly Dictionary<string, Body> _links = new() { [World] = default };
    private readonly List<UrdfJoint> _joints = [];
    private readonly List<(string Link, Collider Collider)> _colliders = [];
    private readonly List<(string Name, string Body, Frame Pose)> _sites = [];
    private readonly List<string> _drawn = [];
    private int _bodyCount, _jointCount;

    private MjcfParser(MjcfModel model, MeshLibrary meshes, bool isScene)
    {
        _model = model;
        _geoms = new MjcfGeoms(model, meshes);
        _moving = new MjcfJoints(model);
        _isScene = isScene;
    }

    public static UrdfTree Parse(MjcfModel model, MeshLibrary meshes, bool isScene)
    {
        if (!isScene && Number(model.Compiler, "settotalmass", -1) > 0)
        {
            throw Fault(model.Root, "settotalmass cannot be read; let MuJoCo work out the masses, with mj_saveLastXML");
        }

        var parser = new MjcfParser(model, meshes, isScene);
        foreach (XElement world in model.Root.Elements("worldbody"))
        {
            parser.AddContent(world, World, Frame.Identity, MjcfModel.MainClass, moves: false);
        }

        // A site can be the tip, as a link with no mass.
        foreach ((string name, string body, Frame pose) in parser._sites.Where(site => parser._links.TryAdd(site.Name, default)))
        {
            parser.Weld(body, name, pose);
        }

        FileLimits.Check(parser._links.Count, FileLimits.Axes, "bodies and sites");
        return new UrdfTree((string?)model.Root.Attribute("model") ?? "robot", parser._links, parser._joints, isScene)
        {
            IsMjcf = true,
            Colliders = parser._colliders.ToLookup(each => each.Link, each => each.Collider),
            OnlySeen = [.. parser._drawn.Except(parser._colliders.Select(each => each.Link))],
            Allowed = isScene ? [] : [.. model.Root.Elements("contact").Elements("exclude")
                .Select(pair => new AllowedContact(Word(pair, "body1"), Word(pair, "body2")))],
        };
    }

    private static bool IsJoint(XElement element) => element.Name.LocalName is "joint" or "freejoint";

    /// <summary>Whether a body is something for the robot to move or to aim at, and no part of it.</summary>
    private static bool IsLoose(XElement body) => (string?)body.Attribute("mocap") == "true"
        || (body.Descendants().Where(IsJoint).Take(2).ToArray() is [XElement only] && only.Parent == body
            && (only.Name == "freejoint" || (string?)only.Attribute("type") == "free"));

    /// <summary>Adds what a body, or a frame within it, holds.</summary>
    private void AddContent(XElement holder, string link, Frame outer, string inherited, bool moves)
    {
        inherited = (string?)holder.Attribute("childclass") ?? inherited;
        XElement body = holder.AncestorsAndSelf().First(element => element.Name != "frame");
        bool weighs = moves && _model.Setting("inertiafromgeom") switch
        {
            "true" => true,
            "false" => false,
            _ => body.Element("inertial") is null,
        };
        foreach (XElement element in holder.Elements())
        {
            switch (element.Name.LocalName)
            {
                case "geom":
                    _model.WithDefaults(element, inherited);
                    _links[link] += weighs ? _geoms.MassOf(element, outer) : default;
                    AddCollider(element, link, outer);

                    // What is drawn in the world itself, or on a body that a program moves, is decoration or a marker.
                    _drawn.AddRange(link == World || (string?)body.Attribute("mocap") == "true" ? [] : [link]);
                    break;
                case "flexcomp" when _isScene:
                    throw Fault(element, "a <flexcomp> has no fixed shape; put a <geom> that holds it in its place");
                case "site" when element.Attribute("name") is not null:
                    _sites.Add((Word(element, "name"), link, outer * _model.PoseOf(_model.WithDefaults(element, inherited))));
                    break;
                case "frame":
                    AddContent(element, link, outer * _model.PoseOf(element), inherited, moves);
                    break;
                case "body" when _isScene || !IsLoose(element):
                    AddBody(element, link, outer * _model.PoseOf(element), inherited, moves);
                    break;
                case "joint" or "freejoint" or "inertial" when holder.Name != "body":
                    throw Fault(element, $"<{element.Name.LocalName}> must stand directly in a <body>");
            }
        }
    }

    private void AddCollider(XElement geom, string link, Frame outer)
    {
        if (_geoms.Collides(geom))
        {
            // What stands in the world itself goes by its own name, so that a message can tell a floor from a wall.
            string? own = link == World ? (string?)geom.Attribute("name") : null;
            if (own is not null && _isScene && _links.TryAdd(own, default))
            {
                Weld(link, own, Frame.Identity);
                link = own;
            }

            Scene.RequireCount(_colliders.Count + 1, "collision elements");
            _colliders.Add((link, _geoms.ColliderOf(geom, outer)));
        }
    }

    /// <summary>A body's joints act one after another, each about its own point. Links with no mass stand between them.</summary>
    private void AddBody(XElement body, string parent, Frame place, string inherited, bool moves)
    {
        FileLimits.Check(++_bodyCount, FileLimits.Axes, "bodies");
        inherited = (string?)body.Attribute("childclass") ?? inherited;
        string link = (string?)body.Attribute("name") ?? Text.Inv($"body{_bodyCount}");
        XElement[] joints = [.. body.Elements().Where(IsJoint)];
        foreach (XElement joint in joints)
        {
            _model.WithDefaults(joint, inherited);
            FileLimits.Check(++_jointCount, FileLimits.Axes, "joints");
            string name = (string?)joint.Attribute("name") ?? Text.Inv($"joint{_jointCount}");
            Vec3 anchor = Vector(joint, "pos", default);
            string child = joint == joints[^1] && anchor == default ? link : $"{link}/{name}";
            AddLink(body, child);
            _joints.Add(_moving.Read(joint, name, parent, child, place * Frame.At(anchor)));
            parent = child;
            place = Frame.At(-anchor);
        }

        if (joints.Length == 0 || parent != link)
        {
            AddLink(body, link);
            Weld(parent, link, place);
        }

        bool isStated = _model.Setting("inertiafromgeom") != "true" || body.Element("geom") is null;
        _links[link] = isStated && body.Element("inertial") is { } inertial ? MassOf(inertial) : default;
        AddContent(body, link, Frame.Identity, inherited, !_isScene && (moves || joints.Length > 0));
    }

    private Body MassOf(XElement inertial)
    {
        Vec3 moments = Vector(inertial, "diaginertia", default);
        Mat3 inertia = Numbers(inertial, "fullinertia", 6) is [double xx, double yy, double zz, double xy, double xz, double yz]
            ? Mat3.Symmetric(xx, xy, xz, yy, yz, zz) : Mat3.Diagonal(moments.X, moments.Y, moments.Z);
        return Number(inertial, "mass", -1) is >= 0 and double mass
            ? new Body(mass, default, inertia).Placed(_model.PoseOf(inertial))
            : throw Fault(inertial, "a mass is missing or negative");
    }

    private void AddLink(XElement body, string name)
    {
        if (!_links.TryAdd(name, default))
        {
            throw Fault(body, $"the body '{name}' is defined twice");
        }
    }

    private void Weld(string parent, string child, Frame place) =>
        _joints.Add(new($"{parent}/{child}", "fixed", parent, child, place, null, null));
}
