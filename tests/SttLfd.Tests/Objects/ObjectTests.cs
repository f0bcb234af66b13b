using SttLfd.Adaptation;
using SttLfd.Demonstrations;
using SttLfd.Experiments;
using SttLfd.Feasibility;
using SttLfd.Learning;
using SttLfd.Numerics;
using SttLfd.Robots;
using SttLfd.Tubes;

namespace SttLfd.Tests.Objects;

public sealed class ObjectTests : IDisposable
{
    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    public void Cubes_are_met_squarely_from_above_wherever_they_stand_and_their_symmetry_is_found(int seed)
    {
        LearnResult learned = Learner.Learn(
            Skills.Shown(seed), new LearnOptions { Objects = [.. Stacking.Cubes.Select(name => new TaughtObject(name))] });
        Assert.Empty(learned.Warnings);
        Assert.Equal([-1, 1, 0, 2, 0, -1], learned.Tube.Objects!.Visits.Select(visit => visit.Owner));
        Assert.All(learned.Tube.Objects.Objects, cube => Assert.InRange(cube.Symmetry, 2, 4));
        Pose[] cubes = Stacking.Layout(new SeededRandom(seed, 99));
        Tube tube = learned.Tube.Placed(Stacking.Places(cubes));
        Assert.Equal(4, Grasps.Of(tube).Length);
        foreach ((Grasp grasp, int cube, int level) in Grasps.Of(tube).Zip([1, 0, 2, 0], [0, 1, 0, 2]))
        {
            Vec3 wanted = cubes[cube].Position + level * Stacking.Side * Vec3.UnitZ;
            TubePoint there = tube.At(tube.Timing.TimeOf(grasp.Phase));
            Assert.InRange((Vec3.From(there.Center) - wanted).Length, 0, 0.004);
            Assert.InRange(there.HalfWidth[..3].Max(), 0, 0.008);
            Assert.InRange(Vec3.From(there.Velocity).Length, 0, 0.005);
            var (w, x, y, z) = tube.ToQuaternion(there.Center[3], there.Center[4], there.Center[5]);
            Vec3 across = new Rotation(w, x, y, z).ToMatrix().X;
            double yaw = Math.Atan2(across.Y, across.X) - cubes[cube].Orientation.Log().Z;
            Assert.InRange(Math.IEEERemainder(yaw, Math.PI / 2), -0.03, 0.03);
            foreach (double step in (double[])[-0.001, 0.001])
            {
                for (double phase = grasp.Phase; tube.PointAt(phase).Z < 0.22; phase += step)
                {
                    Assert.InRange((tube.PointAt(phase) - wanted with { Z = tube.PointAt(phase).Z }).Length, 0, 0.008);
                }
            }
        }
    }

    [Fact]
    public void A_demonstration_whose_object_stood_elsewhere_is_left_out_and_named()
    {
        Demonstration[] shown = Skills.Shown(1);
        Demonstration wrong = shown[3];
        shown[3] = wrong.WithColumns(wrong.Space, [.. wrong.Space.Names.Select(
            (name, axis) => wrong.Values(axis).ToArray().Select(value => name == "cube3.y" ? value + 0.07 : value).ToArray())]);

        LearnResult learned = Learner.Learn(shown, Stacking.Options);

        Assert.Equal([3], learned.LeftOut.AsSpan());
        Assert.StartsWith("generated_03 meets 'cube3' 0.07", Assert.Single(learned.Warnings));
    }

    [Fact]
    public void An_object_that_is_tracked_while_it_is_carried_counts_where_it_stood()
    {
        static Demonstration Tracked(Demonstration one) => one.WithColumns(one.Space, [.. one.Space.Names.Select(
            (name, axis) => name is "cube2.x" or "cube2.y"
                ? [.. one.Values(axis)[..200], .. one.Values(one.Space.IndexOf(name[^1..]))[200..]]
                : one.Values(axis).ToArray())]);

        Tube tube = Learner.Learn([.. Skills.Shown(1).Select(Tracked)], Stacking.Options).Tube;

        Assert.Equal(Skills.Stack.Center.Values, tube.Center.Values);
    }

    [Fact]
    public void With_no_gripper_all_of_a_wiping_follows_a_plate_that_moved_and_the_ends_stay()
    {
        (double X, double Y, double Yaw)[] plates =
            [(0.5, 0.2, 0), (0.6, -0.2, 0.4), (0.7, 0.1, -0.3), (0.45, 0, 0.2), (0.55, 0.3, 0.1)];
        Tube tube = Learner.Learn(
            [.. plates.Select((plate, number) => Skills.Wipe(number, plate.X, plate.Y, plate.Yaw))],
            new LearnOptions { Objects = [new("plate")] }).Tube.Placed(new ObjectPose("plate", [0.65, -0.35, -0.5]));

        Demonstration truth = Skills.Wipe(9, 0.65, -0.35, -0.5);
        Vec3[] centre = [.. UniformSeries.Even(0, 1, 4000).Select(phase => tube.PointAt(phase))];
        foreach (int sample in Enumerable.Range(110, 160).Append(0).Append(399))
        {
            var wanted = new Vec3(truth.Values(0)[sample], truth.Values(1)[sample], 0);
            Assert.InRange(centre.Min(point => (point - wanted).Length), 0, 0.008);
        }
    }

    [Fact]
    public void An_object_that_never_moved_takes_along_what_is_near_it()
    {
        Tube taught = Learner.Learn(
            [.. Enumerable.Range(0, 3).Select(number => Skills.Wipe(number, 0.5, 0.2, 0))],
            new LearnOptions { Objects = [new("plate")] }).Tube;
        Tube moved = taught.Placed(new ObjectPose("plate", [0.6, 0]));

        double nearest = UniformSeries.Even(0, 1, 1000).MinBy(phase => (taught.PointAt(phase) - new Vec3(0.5, 0.2, 0)).Length);
        Assert.InRange((moved.PointAt(nearest) - taught.PointAt(nearest) - new Vec3(0.1, -0.2, 0)).Length, 0, 1e-9);
        Assert.InRange((moved.PointAt(0) - taught.PointAt(0)).Length + (moved.PointAt(1) - taught.PointAt(1)).Length, 0, 1e-9);
    }

    [Fact]
    public void A_stored_skill_is_placed_twice_as_if_once_and_names_its_feature()
    {
        Files.WriteTube(_scratch["a.json"], Skills.Stack);
        Stt.Run("adapt", _scratch["a.json"], "--object", "cube2=0.5,0.3,0.1,0,0,0.6,0.8", "-o", _scratch["b.json"]).Expect();
        Stt.Run("adapt", _scratch["b.json"], "--object", "cube2=0.4,-0.1,0.05,0,0,0.8,0.6", "-o", _scratch["b.json"]).Expect();

        Tube twice = Files.ReadTubeOrController(_scratch["b.json"]).Item1;
        Tube once = Skills.Stack.Placed(new ObjectPose("cube2", [0.4, -0.1, 0.05, 0, 0, 0.8, 0.6]));
        double phase = Grasps.Of(once)[0].Phase;
        Assert.All(
            Enumerable.Range(0, 6), axis =>
                Assert.Equal(once.Center.At(phase, axis).Value, twice.Center.At(phase, axis).Value, 1e-8));
        Assert.Contains(
            "objects", System.Text.Json.Nodes.JsonNode.Parse(File.ReadAllText(_scratch["b.json"]))!["features"]!.ToJsonString());
    }

    [Theory]
    [InlineData("cube3=1.4,0,0.05", "at 'cube3'")]
    [InlineData("cube3=500,0,50", "'cube3' is")]
    [InlineData("cube3=0.5,NaN,0.05", "--object cube3 takes a finite number")]
    [InlineData("cube3=0.5,0,0.05,0,0,0,0", "'cube3' must be")]
    [InlineData("cube3=0.5,0,0.05,1,0,0,0", "'cube3' upside down")]
    [InlineData("cup=0.5,0,0.05", "no object 'cup'. It follows cube1, cube2, cube3")]
    public void A_bad_place_is_refused_by_name(string place, string cause)
    {
        Files.WriteController(_scratch["c.json"], Skills.Stacker);
        Assert.Contains(
            cause, Stt.Run("adapt", _scratch["c.json"], "--object", place, "-o", _scratch["b.json"]).Expect(2).Errors);
        Assert.False(File.Exists(_scratch["b.json"]));
    }

    [Fact]
    public void Real_joints_and_signals_of_objects_give_the_recorded_grasps_and_name_the_two_wrong_runs()
    {
        string[] cubes =
            [.. Enumerable.Range(1, 3).Select(n => $"--object=cube{n}=data/*/states/rigid_object/cube_{n}/root_pose")];
        var learned = Stt.Run([
            "learn", Outside.Shared("data/demos/fr3_stack_wide"),
            "--signal", "data/*/obs/joint_pos", "--signal", "data/*/actions",
            "--columns", "0,1,2,3,4,5,6,gripper=14", "--rate", "20", "--channels", "gripper", .. cubes, "--robot", "fr3",
            "--tool", "0,0,0.1034", "--tool-rpy", "0,0,-0.785398", "-o", _scratch["a.json"], "--json"]).Expect().Json;

        Assert.Equal(["7", "8"], learned["left_out"]!.AsArray().Select(name => ((string)name!)[^1..]));
        Tube tube = Files.ReadTubeOrController(_scratch["a.json"]).Item1
            .Placed(new("cube1", [0.6, 0, 0.05]), new("cube2", [0.4, 0.2, 0.05]), new("cube3", [0.6, -0.2, 0.05]));

        // The means of the file's own tool positions in the three runs of this layout.
        Vec3[] recorded =
            [new(0.404, 0.203, 0.044), new(0.601, -0.002, 0.098), new(0.602, -0.195, 0.048), new(0.598, -0.002, 0.144)];
        Assert.All(Grasps.Of(tube).Zip(recorded),
            pair => Assert.InRange((tube.PointAt(pair.First.Phase) - pair.Second).Length, 0, 0.008));
        Assert.Equal(0.1034, Tuner.Tune(tube, Robot.Fr3()).Spec.Robot.Tool[2]);
        Assert.Contains("learned from joints",
            Assert.Throws<InputException>(() => Tuner.Tune(tube, Robot.Fr3() with { Tool = [0, 0, 0] })).Message);
    }

    [Theory]
    [InlineData("Shifted to miss an obstacle.")]
    [InlineData("Narrowed to miss an obstacle.")]
    public void A_tube_that_was_led_round_an_obstacle_is_not_placed_without_it(string history)
    {
        // An older file says so only in its history.
        Files.WriteTube(_scratch["old.json"], Skills.Stack.With(history));
        Tube tube = Files.ReadTube(_scratch["old.json"]);
        var options = new AdaptOptions { Objects = [new ObjectPose("cube2", tube.Objects!.Objects[1].Pose.Numbers())] };
        Assert.Contains("miss an obstacle", Assert.Throws<InputException>(() => Adapter.Adapt(tube, options)).Message);
        Assert.True(Adapter.Adapt(tube, options with { Obstacles = [Obstacle.Sphere([2, 2, 2], 0.01)] }).Succeeded);
    }

    [Fact]
    public void The_demo_stacks_the_cubes_in_MuJoCo()
    {
        Outside.Setting("STT_MUJOCO", "MuJoCo");
        var result = Stt.Run("demo", "stack", "--seed", "2", "-o", _scratch["demo"], "--json").Expect().Json;
        Assert.True((bool)result["stacked"]! && (bool)result["inside"]!);
    }
}
