using System.Text;
using System.Text.Json.Nodes;
using SttLfd.Control;
using SttLfd.Demonstrations;
using SttLfd.Experiments;
using SttLfd.Feasibility;
using SttLfd.Geometry;
using SttLfd.Learning;
using SttLfd.Numerics;
using SttLfd.Robots;
using SttLfd.Tests.Formats;
using SttLfd.Tubes;

namespace SttLfd.Tests.Geometry;

/// <summary>Verdicts and runs with a scene. The FR3 swings about its first joint, with its flange 0.59 m high.</summary>
public sealed class ClearanceCommandTests : IDisposable
{
    private const string UnderFlange = """{"name": "cube", "center": [0.307, 0, 0.485], "half_extents": [0.01, 0.01, 0.01]""";

    private static readonly double[] Home = [0, -0.785, 0, -2.356, 0, 1.571, 0.785];
    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public void A_hit_is_infeasible_and_names_the_link_the_obstacle_and_the_time()
    {
        string controller = Tuned(Swing(Home), "--robot", "fr3", "--shape", "hand");
        string scene = _scratch.Write("scene.json", $$"""{"boxes": [{{UnderFlange}}}]}""");
        JsonNode verdict = Check(controller, 1, "--scene", scene);
        Assert.Equal("infeasible", (string)verdict["verdict"]!);
        Assert.Matches(@"^'fr3_\w+finger' hits 'cube' at 0\.\d+ s", (string)verdict["summary"]!);
        Assert.True((double)verdict["clearance_mm"]! < 0);
        JsonNode run = Stt.Run("simulate", controller, "--scene", scene, "--json").Expect(1).Json;
        Assert.Equal((double)verdict["hit"]!["time"]!, (double)run["hit"]!["time"]!, 0.05);
        Outcome tuned = Stt.Run("tune", controller, "--scene", scene, "-o", _scratch["hits.json"]).Expect();
        Assert.Contains("hits 'cube'", tuned.Errors);
        Assert.Contains("hits 'cube'", Stt.Run("export", _scratch["hits.json"], "-o", _scratch["path.yaml"]).Expect(2).Errors);

        // The hand is 29 mm above the cube.
        _scratch.Write("scene.json", $$"""{"boxes": [{{UnderFlange}}, "allow": ["fingers"]}]}""");
        Assert.InRange((double)Check(controller, 0, "--scene", scene)["clearance_mm"]!, 15, 29.5);
    }

    [Fact]
    public void A_controller_keeps_its_scene_and_its_load()
    {
        string scene =
            _scratch.Write("scene.json", """{"planes": [{"name": "shelf", "point": [1, 0, 0], "normal": [-1, 0, 0]}]}""");
        string rod = _scratch.Write("rod.json", """{"spheres": [{"center": [0, 0, 0.2], "radius": 0.15}]}""");
        string controller = Tuned(Swing(Home), "--robot", "fr3", "--scene", scene, "--shape", rod);
        Stt.Run("tune", controller, "--payload", "0.1", "-o", _scratch["again.json"]).Expect();
        JsonNode run = Stt.Run("simulate", _scratch["again.json"], "--json").Expect().Json;
        Assert.Equal("rod", (string)run["nearest"]!["link"]!);
        Assert.InRange((double)run["clearance_mm"]!, 535, 545);
        Assert.Superset(new HashSet<string?> { "shapes", "scene" }, JsonNode.Parse(File.ReadAllText(controller))!["features"]!
            .AsArray().Select(feature => (string?)feature).ToHashSet());
    }

    [Fact]
    public void With_no_scene_the_arm_is_judged_against_itself()
    {
        JsonNode clear = Check(Tuned(Swing(Home), "--robot", "fr3"), 0);
        Assert.Contains("surroundings were not checked", (string)clear["summary"]!);
        Assert.Null(clear["clearance_mm"]);
        JsonNode folded = Check(Tuned(Swing([0, 0.3, 0, -2.95, 0, 1.2, 0.785]), "--robot", "fr3", "--tool", "0,0,0.1034"), 1);
        Assert.True((bool)folded["hit"]!["self"]!);
    }

    [Fact]
    public void A_hand_that_nobody_spoke_of_is_named_where_it_would_hit()
    {
        const string Doubt = "With the Franka Hand";
        string scene = _scratch.Write("scene.json", $$"""{"boxes": [{{UnderFlange}}}]}""");
        string controller = Tuned(Swing(Home), "--robot", "fr3", "--scene", scene);
        Verdict verdict = Checker.Check(
            Files.ReadController(controller), new() { FindRemedies = false }, null, TestContext.Current.CancellationToken);
        Assert.Equal(VerdictKind.Infeasible, verdict.Kind);
        Assert.Contains(Doubt, verdict.Sentence);
        var begun = new Controller(verdict.Spec);
        begun.Begin(verdict.Spec.JointTube.At(0).Center, new double[7]);
        Assert.Equal(VerdictKind.Infeasible, Preflight.Check(begun, TestContext.Current.CancellationToken).Verdict.Kind);
        Assert.Contains("next: stt check", Stt.Run("simulate", controller).Expect().Errors);
        Assert.Contains(Doubt, Assert.Single(PreflightChecks.ToController(verdict.Spec, verdict)));
        Assert.Contains(Doubt, Stt.Run("export", controller, "-o", _scratch["path.yaml"]).Expect(2).Errors);
        Assert.DoesNotContain(Doubt, Stt.Run("simulate", controller, "--shape", "none").Expect().Errors);

        // A load that floats before the flange is held by something, and one on the flange takes the hand's place.
        string Carrying(double height) => Stt.Run("simulate", controller, "--shape", _scratch.Write(
            "load.json", Text.Inv($$"""{"spheres": [{"center": [0, 0, {{height}}], "radius": 0.02}]}"""))).Expect().Errors;
        Assert.Contains(Doubt, Carrying(0.2));
        Assert.DoesNotContain(Doubt, Carrying(0.02));
    }

    [Fact]
    public void A_hand_that_nobody_spoke_of_waits_for_a_moving_obstacle()
    {
        // The ball stands where the fingers pass, 8 cm below the flange.
        string controller = Tuned(Swing(Home), "--robot", "fr3");
        string[] run =
            ["simulate", controller, "--obstacle", "0.307,0,0.495,0.01", "--give-way", "0", "--patience", "0.5", "--json"];
        Stt.Run([.. run, "--shape", "none"]).Expect();
        JsonNode met = Stt.Run(run).Expect(1).Json["obstacles"]!;
        Assert.NotNull(met["blocked_at"]);
        Assert.Null(met["collision"]);
    }

    [Fact]
    public void A_scene_that_was_only_typed_is_stored_before_a_real_run()
    {
        string controller = Tuned(Swing(Home), "--robot", "fr3", "--shape", "none");
        string scene = _scratch.Write("scene.json", """{"spheres": [{"center": [1, 0, 0], "radius": 0.1}]}""");
        string store = SttLfd.Reports.ShellText.Line(["stt", "tune", controller, "--scene", scene, "-o", "real.controller.json"]);
        Assert.Contains($"next: {store}", Stt.Run("simulate", controller, "--scene", scene).Expect().Errors);
        Assert.Contains(store, Stt.Run("check", controller, "--scene", scene, "--no-remedies").Expect().Errors);
        Assert.Contains("next: stt run", Stt.Run("simulate", controller).Expect().Errors);
    }

    [Fact]
    public void Links_that_rest_on_each_other_are_judged_in_every_other_pose()
    {
        // Two turns about one axis. The balls meet wherever the two angles cancel to within 0.08 rad, and rest at 0.
        static string Link(string name, string parent, bool hasBall) => $"""
            <link name="{name}"><inertial><mass value="1"/><inertia ixx="0.1" iyy="0.1" izz="0.1"/></inertial>
              {Ball(hasBall)}</link>
            <joint name="{name}" type="revolute"><parent link="{parent}"/><child link="{name}"/><axis xyz="0 0 1"/>
              <limit lower="-3" upper="3" effort="20" velocity="4"/></joint>
            """;
        static string Ball(bool has) =>
            has ? """<collision><origin xyz="0.5 0 0"/><geometry><sphere radius="0.02"/></geometry></collision>""" : "";
        string urdf = _scratch.Write("arm.urdf", $"""
            <robot name="two"><link name="base">{Ball(true)}</link>{Link("arm", "base", false)}{Link("claw", "arm", true)}</robot>
            """);
        Clearance? Hit(double elbow)
        {
            Tube tube = MadeTubes.From(2, 2, (axis, s) => axis == 0 ? 0.6 * MadeTubes.Ease(s) : elbow, (_, _) => 0.05);
            Files.WriteTube(_scratch["tube.json"], tube);
            Stt.Run("tune", _scratch["tube.json"], "--robot", urdf, "--armature", "0.1", "-o", _scratch["c.json"]).Expect();
            ControllerSpec spec = Files.ReadController(_scratch["c.json"]);
            ArmShapes shapes = spec.Robot.Shapes! with { Resting = [new("claw", "base", [0, 0])] };
            Files.WriteController(_scratch["c.json"], spec.With(robot: spec.Robot with { Shapes = shapes }));
            return Checker.Check(
                Files.ReadController(_scratch["c.json"]), new() { FindRemedies = false }, null,
                TestContext.Current.CancellationToken).Hit;
        }

        Assert.Null(Hit(0));
        Assert.InRange(Hit(-0.3)!.Position[0], 0.2, 0.24);
    }

    [Fact]
    public void A_gripper_that_is_only_drawn_is_named_until_it_is_given_a_shape()
    {
        string urdf = _scratch.Write("arm.urdf", """
            <robot name="one"><link name="base"/>
              <link name="arm"><inertial><mass value="1"/><inertia ixx="0.1" iyy="0.1" izz="0.1"/></inertial>
                <collision><geometry><box size="1 0.1 0.1"/></geometry></collision></link>
              <link name="claw"><visual><geometry><sphere radius="0.2"/></geometry></visual></link>
              <joint name="j" type="revolute"><parent link="base"/><child link="arm"/><axis xyz="0 0 1"/>
                <limit lower="-2" upper="2" effort="20" velocity="2"/></joint>
              <joint name="mount" type="fixed"><parent link="arm"/><child link="claw"/><origin xyz="0.5 0 0"/></joint></robot>
            """);
        string scene = _scratch.Write("scene.json", """{"spheres": [{"center": [0.75, 0, 0], "radius": 0.1}]}""");
        Files.WriteTube(_scratch["tube.json"], MadeTubes.From(1, 2, (_, s) => 0.4 * MadeTubes.Ease(s), (_, _) => 0.1));
        Stt.Run("tune", _scratch["tube.json"], "--robot", urdf, "--armature", "0.1", "--certify", "--scene", scene,
            "-o", _scratch["c.json"]).Expect();
        JsonNode verdict = Check(_scratch["c.json"], 0);
        Assert.Equal("simulated", (string)verdict["verdict"]!);
        Assert.Contains("not checked of 'claw'", (string)verdict["summary"]!);
        string claw = _scratch.Write("claw.json", """{"spheres": [{"center": [0, 0, 0], "radius": 0.01}]}""");
        Assert.Equal("certified", (string)Check(_scratch["c.json"], 0, "--shape", claw)["verdict"]!);
    }

    [Fact]
    public void A_description_allows_no_contact_with_an_obstacle_that_has_a_link_s_name()
    {
        Chain chain = SttLfd.Formats.RobotDescription.Read(_scratch.Write("arm.urdf", """
            <robot name="one"><link name="base"/>
              <link name="arm"><collision><geometry><sphere radius="1"/></geometry></collision></link>
              <joint name="j" type="continuous"><parent link="base"/><child link="arm"/></joint>
              <disable_collisions link1="base" link2="arm"/></robot>
            """));
        var arm = new ArmClearance(Robot.FromChain(chain), new([new("base", Shape.Sphere(Vec3.UnitX, 0.1))]));
        arm.SetPose([0]);
        Assert.Equal(-0.1, arm.ToScene().Distance, 1e-6);
    }

    [Fact]
    public void Joined_scenes_allow_a_contact_only_with_the_thing_that_was_meant()
    {
        static Scene With(double x, params AllowedContact[] allowed) =>
            new([new("table", Shape.Plane(default, Vec3.UnitZ)), new("box 1", Shape.Sphere(x * Vec3.UnitX, 0.1))], allowed);
        Scene both = Scene.Union([With(1), With(2, new AllowedContact("fingers", "box 1")), With(2)]);
        Assert.Equal(["table", "box 1", "box 1 (2)"], both.Obstacles.Select(obstacle => obstacle.Name));
        Assert.Equal(new AllowedContact("fingers", "box 1 (2)"), Assert.Single(both.Allowed));
    }

    [Fact]
    public void A_certified_clearance_covers_all_that_the_proof_allows()
    {
        Tube tube = MadeTubes.From(2, 20, (axis, s) => axis == 0 ? 0.2 * MadeTubes.Ease(s) : 0, (_, _) => 0.05);
        Robot robot = Robot.Omni() with { Attached = [new("body", Shape.Sphere(default, 0.2))] };
        ControllerSpec spec = tube.Tuned(robot, new() { Disturbance = [0.01], Certify = true });
        Verdict Beside(double gap) => Checker.Check(
            spec.With(robot: spec.Robot with { Scene = new([new("wall", Shape.Plane(new(0, 0.2 + gap, 0), -Vec3.UnitY))]) }),
            new() { FindRemedies = false }, cancellation: TestContext.Current.CancellationToken);
        Verdict far = Beside(0.1);
        Assert.Equal(VerdictKind.Certified, far.Kind);
        double proved = 0.1 - far.Clearance!.Distance;
        Verdict near = Beside(0.99 * proved);
        Assert.Equal(VerdictKind.Simulated, near.Kind);
        Assert.Contains("could touch 'wall'", near.Reasons[0].Cause);
        Assert.Contains("--clearance 0.0", near.Reasons[0].Remedies[0].Sentence);
        Assert.InRange(near.Clearance!.Distance, 0, 0.99 * proved);

        far.LeaveUnproved("It has a speed override.");
        Assert.Contains("In the trials it stayed clear", far.Sentence);
        Assert.DoesNotContain(far.Scope, sentence => sentence.Contains(ClearanceScope.OverProof, StringComparison.Ordinal));
    }

    [Fact]
    public void A_tool_that_follows_a_lower_surface_is_judged_there()
    {
        Tube wipe = Learner.Learn(Wiping.Demonstrations(1), Wiping.Options, null, TestContext.Current.CancellationToken).Tube;
        var floor = new Scene([new("floor", Shape.Plane(new(0, 0, -0.001), Vec3.UnitZ))], [new("fr3_link0", "floor")]);
        ControllerSpec spec = wipe.Tuned(Wiping.Arm with { Scene = floor });
        Verdict verdict =
            Checker.Check(spec, new() { FindRemedies = false }, cancellation: TestContext.Current.CancellationToken);
        double lowest =
            new ContactCheck(spec, 1, TestContext.Current.CancellationToken).Foreseen.Min(run => run.Clearance!.Distance);
        Assert.InRange(verdict.Clearance!.Distance, lowest - 0.01, lowest);
        Assert.DoesNotContain("proved to stay clear", verdict.Sentence);
    }

    [Fact]
    public void A_lead_in_is_judged_from_its_start()
    {
        string controller = Tuned(Swing(Home), "--robot", "fr3", "--shape", "none");
        string scene = _scratch.Write("scene.json", """{"spheres": [{"center": [0.1, -0.29, 0.62], "radius": 0.02}]}""");
        Check(controller, 0, "--scene", scene);
        ControllerSpec spec = Files.ReadController(controller);
        var options = new CheckOptions { FindRemedies = false, Plan = Reference.From(spec, [-2, .. Home[1..]], new double[7]) };
        spec = spec.With(robot: spec.Robot with { Scene = SttLfd.Formats.SceneFile.Read(scene) });
        Verdict verdict = Checker.Check(spec, options, cancellation: TestContext.Current.CancellationToken);
        Assert.True(verdict is { Kind: VerdictKind.Infeasible, Hit.Time: < 0 }, verdict.Sentence);
    }

    [Theory]
    [InlineData("""{"spheres": [{"center": [500, 0, 100], "radius": 50}]}""", "in metres")]
    [InlineData("""{"planes": [{"point": [0,0,0], "normal": [0,0,1]}, {"point": [450,0,0], "normal": [-1,0,0]}]}""", "in metres")]
    [InlineData(
        """
        {"boxes": [{"center": [0, 0, -10], "half_extents": [900, 900, 10]}, {"center": [500, 0, 50], "half_extents": [9, 9, 9]}]}
        """, "in metres")]
    [InlineData("""{"spheres": [{"center": [1, 0, 0], "radius": 0.1, "allow": ["claw"]}]}""", "fr3_link7")]
    public void A_scene_that_does_not_fit_the_arm_is_refused(string text, string cause)
    {
        Files.WriteTube(_scratch["tube.json"], Swing(Home));
        string scene = _scratch.Write("scene.json", text);
        Assert.Contains(cause, Stt.Run("simulate", _scratch["tube.json"], "--robot", "fr3", "--scene", scene).Expect(2).Errors);
    }

    [Fact]
    public void A_missing_mesh_is_named_and_nothing_is_said_of_clearance()
    {
        string controller = Tuned(Swing(Home), "--robot", Outside.Shared("data/robots/panda/panda.urdf"));
        Assert.Contains("link0.stl", Check(controller, 0)["scope"]!.ToJsonString());
        string scene = _scratch.Write("scene.json", $$"""{"boxes": [{{UnderFlange}}}]}""");
        Assert.Contains("link0.stl", Stt.Run("check", controller, "--scene", scene).Expect(2).Errors);
    }

    [Fact]
    public void A_controller_of_the_release_for_the_fr3_has_its_shapes()
    {
        ControllerSpec[] arms = [.. Directory.GetFiles(Path.Combine(Outside.Checkout, "tests/samples/v1"), "*controller.json")
            .Select(Files.ReadController).Where(spec => spec.Robot.Name == "fr3")];
        Assert.NotEmpty(arms);
        Assert.All(arms, spec => Assert.Null(RobotShapes.WhyUnknown(spec.Robot)));
    }

    [Fact]
    public async Task Stored_shapes_read_back_exactly_and_damaged_ones_are_read_or_refused()
    {
        string scene = _scratch.Write("scene.json", """
            {"planes": [{"point": [0, 0, 0], "normal": [0, 0, 1], "allow": ["fingers"]}],
             "cylinders": [{"center": [1, 0, 0], "radius": 0.1, "length": 1, "rpy": [1, 2, 3]}]}
            """);
        string controller = Tuned(Swing(Home), "--robot", Outside.Shared("data/robots/fr3/fr3.urdf"), "--scene", scene);
        Files.WriteController(_scratch["again.json"], Files.ReadController(controller));
        Assert.Equal(File.ReadAllText(controller), File.ReadAllText(_scratch["again.json"]));
        JsonNode whole = JsonNode.Parse(File.ReadAllText(controller))!;
        string good = whole["robot"]!["scene"]!.ToJsonString();
        whole["robot"]!["scene"] = "HERE";
        string rest = whole.ToJsonString();
        await FuzzTests.Fuzz("scene", Encoding.UTF8.GetBytes(good), 2 * FuzzTests.Rounds, damaged =>
            Files.ReadController(_scratch.Write("damaged.json", rest.Replace("\"HERE\"", File.ReadAllText(damaged)))));
    }

    private static Tube Swing(double[] pose) =>
        MadeTubes.From(7, 1.6, (axis, s) => axis == 0 ? 0.8 * MadeTubes.Ease(s) - 0.4 : pose[axis], (_, _) => 0.05)
            .In(Space.Named(Enumerable.Range(1, 7).Select(joint => $"joint{joint}")));

    private static JsonNode Check(string controller, int exit, params string[] options) =>
        Stt.Run(["check", controller, "--no-remedies", "--json", .. options]).Expect(exit).Json;

    private string Tuned(Tube tube, params string[] options)
    {
        Files.WriteTube(_scratch["tube.json"], tube);
        Stt.Run(["tune", _scratch["tube.json"], "--effort-limit", "20,20,20,20,12,12,12", "-o", _scratch["c.json"], .. options])
            .Expect();
        return _scratch["c.json"];
    }
}
