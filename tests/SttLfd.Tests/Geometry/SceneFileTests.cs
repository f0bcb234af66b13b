using System.Text;
using SttLfd.Formats;
using SttLfd.Formats.Robots;
using SttLfd.Geometry;
using SttLfd.Numerics;
using SttLfd.Tests.Formats;

namespace SttLfd.Tests.Geometry;

/// <summary>The readers of scenes, of meshes and of a URDF's collision elements.</summary>
public sealed class SceneFileTests : IDisposable
{
    private const string Json = """
        {"boxes": [{"name": "jig", "center": [0.5, 0, 0.1], "half_extents": [0.3, 0.1, 0.05], "rpy": [0, 0, 1.5707963268]}],
         "spheres": [{"center": [0, 1, 0], "radius": 0.2, "allow": ["fingers"]}],
         "cylinders": [{"center": [1, 1, 1], "radius": 0.1, "length": 0.6, "quaternion": [0.7071, 0, 0, 0.7071]}],
         "planes": [{"point": [0, 0, -0.1], "normal": [0, 0, 2]}], "allow": [["tool", "jig"]]}
        """;

    private const string UrdfScene = """
        <robot name="cell"><link name="world"/>
          <link name="jig"><collision><origin xyz="0 0 0.1"/><geometry><box size="0.6 0.2 0.1"/></geometry></collision></link>
          <joint name="j" type="fixed"><parent link="world"/><child link="jig"/>
            <origin xyz="0.5 0 0" rpy="0 0 1.5707963268"/></joint>
          <disable_collisions link1="tool" link2="jig"/></robot>
        """;

    private const string MjcfScene = """
        <mujoco><worldbody><geom name="jig" type="box" pos="0.5 0 0.1" euler="0 0 90" size="0.3 0.1 0.05"/></worldbody></mujoco>
        """;

    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Theory]
    [InlineData(Json)]
    [InlineData(UrdfScene)]
    [InlineData(MjcfScene)]
    [InlineData("""
        <mujoco><worldbody><geom name="jig" type="box" pos="0.5 0 0.1" size="0.1 0.3 0.05" contype="0" conaffinity="0"/>
          </worldbody><contact><pair geom1="pad" geom2="jig"/></contact></mujoco>
        """)]
    [InlineData("""
        // as typed
        {"Boxes": {"Name": "jig", "centre": [0.5, 0, 0.1], "halfExtents": [0.1, 0.3, 0.05],},}
        """)]
    public void A_turned_box_is_the_same_in_every_form(string text)
    {
        File.WriteAllText(_scratch["scene"], text, Encoding.Unicode);
        SceneObstacle jig = SceneFile.Read(_scratch["scene"]).Obstacles[0];
        Assert.Equal("jig", jig.Name);
        AssertReaches(jig.Shape, new(0.6, 0.3, 0.15));
    }

    [Fact]
    public void Each_kind_of_shape_and_each_allowed_contact_is_read()
    {
        Scene scene = SceneFile.Read(_scratch.Write("scene.json", Json));
        AssertReaches(scene.Obstacles[1].Shape, new(0.2, 1.2, 0.2));
        AssertReaches(scene.Obstacles[2].Shape, new(1.1, 1.3, 1.1));
        Assert.Equal(0.4, scene.Obstacles[3].Shape.BoundTo(new(5, 5, 0.3)), 1e-12);
        Assert.Equal([new("tool", "jig"), new AllowedContact("fingers", "sphere 1")], scene.Allowed);
    }

    [Theory]
    [InlineData("""{"box": []}""", "unknown key 'box'")]
    [InlineData("""{"boxes": [{"center": [0, 0, 0], "size": [1, 1, 1]}]}""", "unknown key 'size'")]
    [InlineData("""{"boxes": [], "Boxes": []}""", "twice")]
    [InlineData("""{"boxes": [{"center": [0, 0], "half_extents": [1, 1, 1]}]}""", "'center' of box 1 must be 3 numbers")]
    [InlineData("""{"boxes": [{"center": [0, 0, 0], "half_extents": [1, -1, 1]}]}""", "none negative")]
    [InlineData("""{"boxes": [{"center": [0, 0, 0], "half_extents": [1, 1, 1], "rpy": [0, 0, 90]}]}""", "degrees")]
    [InlineData("""{"spheres": [{"center": [0, 0, 1e999], "radius": 1}]}""", "'center'")]
    [InlineData("""{"spheres": [{"center": [0, 0, 0]}]}""", "needs 'radius'")]
    [InlineData("""{"planes": [{"point": [0, 0, 0], "normal": [0, 0, 0]}]}""", "direction")]
    [InlineData("""{"meshes": [{"center": [0, 0, 0], "file": "bin.stl"}]}""", "'bin.stl' was not found")]
    [InlineData("[]", "must be an object")]
    [InlineData("", "JSON")]
    [InlineData("""<robot><link name="shelf"><visual/></link></robot>""", "'shelf' has a <visual> but no <collision>")]
    [InlineData("""<mujoco><worldbody><body name="door"><joint/><geom size="1"/></body></worldbody></mujoco>""", "stands still")]
    [InlineData(
        """<mujoco><worldbody><body name="leg"><geom size="1" contype="0" conaffinity="0"/></body></worldbody></mujoco>""",
        "'leg' has a geom, but none that collides")]
    [InlineData("""<mujoco><worldbody><geom size="1"/><flexcomp name="cloth"/></worldbody></mujoco>""", "<flexcomp>")]
    [InlineData(
        """
        {"spheres": [{"name": "cube", "center": [1, 0, 0], "radius": 1, "allow": "fingers"},
                     {"name": "cube", "center": [2, 0, 0], "radius": 1}]}
        """, "another 'allow'")]
    public void A_bad_scene_is_refused_with_the_cause(string text, string cause) =>
        Assert.Contains(cause, Assert.Throws<InputException>(() => SceneFile.Read(_scratch.Write("scene", text))).Message);

    [Fact]
    public void A_scene_or_a_mesh_past_the_limit_is_refused()
    {
        string balls = string.Join(',', Enumerable.Repeat("""{"center": [0, 0, 0], "radius": 1}""", Scene.MostShapes + 1));
        Assert.Contains("2,000", Assert.Throws<InputException>(() =>
            SceneFile.Read(_scratch.Write("many.json", $$"""{"spheres": [{{balls}}]}"""))).Message);
        byte[] large = new byte[84 + 50 * (MeshFile.MostTriangles + 1)];
        BitConverter.GetBytes(MeshFile.MostTriangles + 1).CopyTo(large, 80);
        Assert.Contains("500,000", Assert.Throws<InputException>(() => MeshFile.Stl(large)).Message);
    }

    [Theory]
    [InlineData("binary.stl")]
    [InlineData("solid.STL")]
    [InlineData("text.stl")]
    [InlineData("mesh.obj")]
    public void A_mesh_is_found_above_its_description_and_enclosed(string name)
    {
        Directory.CreateDirectory(_scratch["src/arm/meshes"]);
        File.WriteAllBytes(_scratch["src/arm/meshes/" + name], MeshBytes(name, MadeMeshes.Cube(100)));
        ArmShapes shapes = ArmWith($"""<mesh filename="package://arm/meshes/{name}" scale="0.001 -0.002 0.003"/>""");
        AssertReaches(Assert.Single(shapes.Links).Shape, new(1.1, 0, 0.3), 2e-4);
    }

    [Theory]
    [InlineData("""<mesh filename="package://arm/gone.stl"/>""", "'package://arm/gone.stl' was not found")]
    [InlineData("""<mesh filename="here.dae"/>""", "neither STL nor OBJ")]
    [InlineData("""<mesh filename="large.obj"/>""", "millimetres")]
    [InlineData("""<torus/>""", "<torus>")]
    public void A_mesh_that_cannot_be_used_is_named_and_leaves_no_shapes(string geometry, string why)
    {
        _scratch.Write("src/robot/urdf/here.dae", "<COLLADA/>");
        _scratch.Write("src/robot/urdf/large.obj", MadeMeshes.Obj(MadeMeshes.Cube(100)));
        ArmShapes shapes = ArmWith(geometry);
        Assert.Contains(why, Assert.Single(shapes.Missing));
        Assert.Empty(shapes.Links);
    }

    [Theory]
    [InlineData("binary.stl")]
    [InlineData("solid.stl")]
    [InlineData("text.stl")]
    public void A_cut_mesh_is_refused(string name)
    {
        byte[] whole = MeshBytes(name, MadeMeshes.Cube(1));
        Assert.All(Enumerable.Range(0, whole.Length - 12), length =>
            Assert.Throws<InputException>(() => MeshFile.Stl(whole[..length])));
    }

    [Theory]
    [InlineData("binary.stl")]
    [InlineData("text.stl")]
    [InlineData("mesh.obj")]
    public Task A_damaged_mesh_is_enclosed_or_refused(string name) =>
        Fuzzed(name, MeshBytes(name, MadeMeshes.Cubes(2, 0.125, (x, y, z) => z == 0 && x * y == 0)), 2);

    [Theory]
    [InlineData(Json)]
    [InlineData(UrdfScene)]
    [InlineData(MjcfScene)]
    public Task A_damaged_scene_is_read_or_refused(string text) => Fuzzed("scene", Encoding.UTF8.GetBytes(text), 8);

    private static byte[] MeshBytes(string name, Triangle[] mesh) => Path.GetFileNameWithoutExtension(name) switch
    {
        "binary" => MadeMeshes.BinaryStl(mesh),
        "solid" => MadeMeshes.BinaryStl(mesh, "solid, as some exporters begin a binary file"),
        "text" => Encoding.ASCII.GetBytes(MadeMeshes.TextStl(mesh)),
        _ => Encoding.ASCII.GetBytes(MadeMeshes.Obj(mesh)),
    };

    private static void AssertReaches(Shape shape, Vec3 most, double within = 1e-4) => Assert.All(
        [Vec3.UnitX, Vec3.UnitY, Vec3.UnitZ], axis => Assert.Equal(most.Dot(axis), ShapeTests.Height(shape, axis), within));

    private Task Fuzzed(string name, byte[] good, int factor) => FuzzTests.Fuzz(name, good, factor * FuzzTests.Rounds, damaged =>
    {
        File.Copy(damaged, _scratch[name], overwrite: true);
        SceneFile.Read(_scratch[name]);
    });

    private ArmShapes ArmWith(string geometry) => RobotDescription.Read(_scratch.Write("src/robot/urdf/arm.urdf", $"""
        <robot name="one"><link name="base"/>
          <link name="arm"><collision><origin xyz="1 0 0"/><geometry>{geometry}</geometry></collision></link>
          <joint name="j" type="continuous"><parent link="base"/><child link="arm"/></joint></robot>
        """)).Shapes!;
}
