using System.Xml.Linq;
using SttLfd.Geometry;
using SttLfd.Numerics;
using SttLfd.Robots;
using static SttLfd.Formats.Robots.UrdfXml;

namespace SttLfd.Formats.Robots;

/// <summary>The shapes and the masses of MJCF geoms, which already have their defaults.</summary>
internal sealed class MjcfGeoms
{
    private readonly MjcfModel _model;
    private readonly MeshLibrary _meshes;
    private readonly Dictionary<string, XElement> _assets = [];
    private readonly HashSet<string> _paired;

    public MjcfGeoms(MjcfModel model, MeshLibrary meshes)
    {
        _model = model;
        _meshes = meshes;
        _paired = [.. model.Root.Elements("contact").Elements("pair")
            .SelectMany(pair => (string[])[Word(pair, "geom1"), Word(pair, "geom2")])];
        foreach (XElement mesh in model.Root.Elements("asset").Elements("mesh"))
        {
            string name = (string?)mesh.Attribute("name") ?? Path.GetFileNameWithoutExtension(Word(mesh, "file"));
            _assets[name] = model.WithDefaults(mesh);
        }
    }

    /// <summary>A geom that is named in a pair collides whatever its masks say.</summary>
    public bool Collides(XElement geom) => Number(geom, "contype", 1) != 0 || Number(geom, "conaffinity", 1) != 0
        || _paired.Contains((string?)geom.Attribute("name") ?? "");

    /// <param name="geom">The geom.</param>
    /// <param name="outer">Where the frames round it are in its body.</param>
    public Collider ColliderOf(XElement geom, Frame outer)
    {
        (string type, Frame pose, Vec3 size) = Read(geom, outer);
        return type switch
        {
            "mesh" => MeshOf(geom, pose),
            "sphere" => new ShapeCollider(Shape.Sphere(pose.Origin, size.X)),
            "capsule" => new ShapeCollider(Shape.Capsule(pose, size.X, size.Z)),
            "cylinder" => new ShapeCollider(Shape.Cylinder(pose, size.X, size.Z)),
            "box" => new ShapeCollider(Shape.Box(pose, size)),
            "plane" => new ShapeCollider(Shape.Plane(pose)),
            "ellipsoid" => Collider.Ellipsoid(pose, size),
            _ => new UnknownCollider($"geom of the type '{type}'"),
        };
    }

    /// <summary>The mass that MuJoCo gives it, for a body that states none.</summary>
    public Body MassOf(XElement geom, Frame outer)
    {
        (string type, Frame pose, Vec3 size) = Read(geom, outer);
        double[] groups = Numbers(_model.Compiler, "inertiagrouprange", 2) ?? [0, 5];
        double group = Number(geom, "group", 0), density = Number(geom, "density", 1000), mass = Number(geom, "mass", double.NaN);
        if (group < groups[0] || group > groups[1] || (double.IsNaN(mass) ? density : mass) == 0 || type is "plane" or "hfield")
        {
            return default;
        }

        Body solid = (string?)geom.Attribute("shellinertia") == "true" ? default : SolidOf(geom, type, size);
        if (!(solid.Mass > 0))
        {
            throw Fault(geom, "the mass of this geom cannot be worked out: it is a shell, or its mesh is flat or missing. " +
                "Give its body an <inertial>, or put the mesh in place");
        }

        double scale = double.IsNaN(mass) ? density : mass / solid.Mass;
        return new Body(scale * solid.Mass, solid.Center, scale * solid.Inertia).Placed(pose);
    }

    /// <summary>A solid of unit density, from its volume and the mean square of each of its coordinates.</summary>
    private static Body Solid(double volume, double x, double y, double z) =>
        new(volume, default, volume * Mat3.Diagonal(y + z, x + z, x + y));

    /// <summary>The sum of the tetrahedra from the origin to each face.</summary>
    private static Body Solid(Triangle[] mesh)
    {
        double volume = 0;
        Vec3 moment = default;
        Mat3 squares = default;
        foreach ((Vec3 a, Vec3 b, Vec3 c) in mesh)
        {
            double part = a.Dot(b.Cross(c)) / 6;
            Vec3 sum = a + b + c;
            volume += part;
            moment += part / 4 * sum;
            squares += part / 20 * (Mat3.Outer(a, a) + Mat3.Outer(b, b) + Mat3.Outer(c, c) + Mat3.Outer(sum, sum));
        }

        Vec3 center = 1 / volume * moment;
        Mat3 spread = 1 / volume * squares + Mat3.Outer(-center, center);
        Mat3 inertia = (spread.X.X + spread.Y.Y + spread.Z.Z) * Mat3.Identity + -1 * spread;
        return new(Math.Abs(volume), center, Math.Abs(volume) * inertia);
    }

    private Body SolidOf(XElement geom, string type, Vec3 size)
    {
        (double x, double y, double z) = size;
        Body Cylinder() => Solid(Math.Tau * x * x * z, x * x / 4, x * x / 4, z * z / 3);
        double ball = 4 * Math.PI / 3 * x * x * x;
        return type switch
        {
            "sphere" => Solid(ball, x * x / 5, x * x / 5, x * x / 5),
            "ellipsoid" => Solid(4 * Math.PI / 3 * x * y * z, x * x / 5, y * y / 5, z * z / 5),
            "box" => Solid(8 * x * y * z, x * x / 3, y * y / 3, z * z / 3),
            "cylinder" => Cylinder(),
            "capsule" => Cylinder() + Solid(ball, x * x / 5, x * x / 5, x * x / 5 + 3 * x * z / 4 + z * z),
            "mesh" when MeshOf(geom, Frame.Identity) is MeshCollider file && _meshes.Read(file) is { } mesh => Solid(mesh),
            _ => default,
        };
    }

    /// <summary>
    /// Its type, pose and half-sizes. Those of a capsule or a cylinder are its radius twice, and half its length.
    /// </summary>
    private (string Type, Frame Pose, Vec3 Size) Read(XElement geom, Frame outer)
    {
        // MuJoCo fits a geom of another type to its mesh, and the mesh itself is the better guide.
        string type = geom.Attribute("mesh") is null ? (string?)geom.Attribute("type") ?? "sphere" : "mesh";
        int count = ((string?)geom.Attribute("size") ?? "").Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries).Length;
        Vec3 size = Vec3.From(count == 0 ? [] : Numbers(geom, "size", Math.Min(count, 3)));
        size = type is "sphere" or "capsule" or "cylinder" ? new(size.X, size.X, type == "sphere" ? size.X : size.Y) : size;
        Frame pose = _model.PoseOf(geom);
        if (Numbers(geom, "fromto", 6) is { } ends)
        {
            Vec3 from = Vec3.From(ends), to = Vec3.From(ends.AsSpan(3));
            pose = new(MjcfModel.ZAlong(geom, from - to), 0.5 * (from + to));
            size = new(size.X, size.X, (to - from).Length / 2);
        }

        return type is "mesh" or "plane" or "hfield" or "sdf" || size is { X: > 0, Y: > 0, Z: > 0 }
            ? (type, outer * pose, size) : throw Fault(geom, $"a geom of the type '{type}' needs a size greater than 0");
    }

    private Collider MeshOf(XElement geom, Frame pose)
    {
        string name = Word(geom, "mesh");
        XElement mesh = _assets.GetValueOrDefault(name) ?? throw Fault(geom, $"there is no mesh '{name}' among the assets");
        if (mesh.Attribute("file") is null)
        {
            return new UnknownCollider("mesh with no file");
        }

        string file = _model.Setting("strippath") == "true" ? Path.GetFileName(Word(mesh, "file")) : Word(mesh, "file");
        var reference = new Frame(MjcfModel.Quaternion(mesh, "refquat"), Vector(mesh, "refpos", default));
        return new MeshCollider(
            Path.Combine(_model.Setting("meshdir") ?? _model.Setting("assetdir") ?? "", file), pose,
            Vector(mesh, "scale", new(1, 1, 1)), reference.Inverse());
    }
}
