using System.Text;
using SttLfd.Adaptation;
using SttLfd.Control;
using SttLfd.Numerics;
using SttLfd.Robots;
using SttLfd.Simulation;
using SttLfd.Tests.Native;
using SttLfd.Tests.Ros2;
using SttLfd.Tubes;

namespace SttLfd.Tests.Objects;

public sealed class FollowingTests
{
    private static double GraspTime => Skills.Stack.Timing.TimeOf(Grasps.Of(Skills.Stack)[0].Phase);

    [Fact]
    public void A_correction_on_the_way_down_is_followed_inside_the_tube_with_no_allocation()
    {
        ControllerSpec spec = Skills.Stacker;
        var shift = new Vec3(0.03, -0.04, 0);
        double[] seen = Cube2(shift, 0.2), carried = Cube2(new Vec3(0, 0, 0.3), 0), far = Cube2(3 * shift, 0);
        var controller = new Controller(spec);
        IPlant plant = Plants.For(spec.Tube, spec.Robot, new Scenario());
        plant.Reset(spec.JointTube.At(0).Center, new double[7]);
        double[] effort = new double[7], none = new double[7];
        double grasp = GraspTime, worst = 0;
        long allocated = 0;
        int step = 0;
        for (; controller.TubeTime < grasp - 0.01; step++)
        {
            long before = GC.GetAllocatedBytesForCurrentThread();
            if (step > 1000 * (grasp - 1.5))
            {
                controller.CorrectObject("cube2", seen);
            }

            controller.Step(step / 1000.0, plant.Position, plant.Velocity, effort);
            allocated += step > 0 ? GC.GetAllocatedBytesForCurrentThread() - before : 0;
            worst = Math.Max(worst, controller.TubeError);
            plant.Advance(effort, none, default);
        }

        var arm = new ChainKinematics(spec.Robot.Chain!);
        arm.SetPose(plant.Position);
        Assert.InRange(((arm.Tip * spec.Robot.ToolFrame).Origin - Vec3.From(seen)).Length, 0, 0.003);
        Assert.InRange(worst, 0, 1);
        Assert.Equal(0, allocated);
        Assert.Equal(Correction.TooFar, controller.CorrectObject("cube2", far));
        Assert.Equal(Correction.InvalidPose, controller.CorrectObject("cube2", [double.NaN, 0, 0]));
        Assert.Equal(Correction.UnknownObject, controller.CorrectObject("cup", seen));
        controller.Step(step / 1000.0 + 0.1, plant.Position, plant.Velocity, effort);
        Assert.Equal(Correction.Passed, controller.CorrectObject("cube2", carried));
    }

    [Theory]
    [InlineData(0.9)]
    [InlineData(0.5)]
    [InlineData(0.1)]
    public void A_grasp_waits_for_a_late_correction(double before)
    {
        var rig = new Approach(GraspTime - before);
        double[] seen = Cube2(new Vec3(0.03, -0.04, 0), 0.2);
        rig.Until(() => rig.Controller.TubeTime > GraspTime, () => rig.Controller.CorrectObject("cube2", seen));

        Assert.InRange((rig.Tool - Vec3.From(seen)).Length, 0, 0.003);
        Assert.InRange(rig.Worst, 0, 1);
        Assert.InRange(rig.Time - GraspTime, 0.1, 1.5);
    }

    [Fact]
    public void A_jittering_tracker_hardly_delays_a_grasp()
    {
        var rig = new Approach(GraspTime - 1.5);
        var random = new SeededRandom(1);
        Vec3 Jitter() => 0.002 * new Vec3(random.Normal(), random.Normal(), random.Normal());
        rig.Until(() => rig.Controller.TubeTime > GraspTime, () =>
        {
            if ((int)Math.Round(1000 * rig.Time) % 33 == 0)
            {
                rig.Controller.CorrectObject("cube2", Cube2(Jitter(), 0));
            }
        });

        Assert.InRange(rig.Time - GraspTime, 0, 0.3);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void A_run_that_waits_for_a_correction_still_stops_and_pauses(bool stops)
    {
        var rig = new Approach(GraspTime - 0.2);
        rig.Controller.CorrectObject("cube2", Cube2(new Vec3(0.09, 0, 0), 0));
        rig.Until(() => rig.Time > GraspTime - 0.15);
        if (stops)
        {
            rig.Controller.Stop();
        }
        else
        {
            rig.Controller.SetSpeed(0);
        }

        rig.Until(() => rig.Controller.HasStopped || rig.Controller.IsPaused);
        Vec3 Aim() => Vec3.From(((IGuidedPolicy)rig.Controller).Center);
        Vec3 held = Aim();
        rig.Until(() => rig.Time > GraspTime + 1.5);

        Assert.InRange((Aim() - held).Length, 0, 1e-6);
        Assert.InRange((held - Vec3.From(Cube2(default, 0))).Length, 0.001, 0.085);
    }

    [Fact]
    public void An_object_that_is_to_be_put_back_is_not_followed_while_it_is_in_the_hand()
    {
        Tube tube = Skills.Stacker.Tube;
        TubeObjects objects = tube.Objects!;
        Visit[] visits = [.. objects.Visits.Select(visit => visit.Owner == Visit.Fixed ? visit : visit with { Owner = 1 })];
        tube = tube.WithOrigin(tube.Origin with { Objects = objects with { Visits = [.. visits] } });
        var controller = new Controller(Skills.Stacker.With(tube));
        Correction LiftedAt(double time)
        {
            TubePoint joints = controller.Spec.JointTube.At(time);
            controller.Step(time, joints.Center, joints.Velocity, new double[7]);
            return controller.CorrectObject("cube2", Cube2(new Vec3(0, 0, 0.02), 0));
        }

        Assert.Equal(Correction.Passed, LiftedAt(GraspTime + 0.5));
        Assert.NotEqual(Correction.Passed, LiftedAt(tube.Timing.TimeOf(Grasps.Of(tube)[1].Phase) + 0.1));
    }

    [Theory]
    [InlineData(-0.5, 0, false)]
    [InlineData(0.5, 0.047, false)]
    [InlineData(0.5, 0.001, true)]
    public void Fingers_that_close_on_nothing_stop_the_run(double sinceGrasp, double width, bool missed)
    {
        var controller = new Controller(Skills.Stacker);
        TubePoint joints = Skills.Stacker.JointTube.At(GraspTime + sinceGrasp);
        controller.Step(GraspTime + sinceGrasp, joints.Center, joints.Velocity, new double[7]);

        Assert.True(controller.MeasureGripper(width));
        Assert.False(controller.MeasureGripper(double.NaN));
        Assert.Equal((missed, missed), (controller.GraspMissed, controller.IsStopping));
        controller.Reset();
        Assert.False(controller.GraspMissed);
    }

    [Fact]
    public unsafe void The_C_library_plans_before_a_run_corrects_during_it_and_refuses_by_name()
    {
        var c = new CLibrary();
        using var scratch = new Scratch();
        Files.WriteController(scratch["c.json"], Skills.Stacker);
        Assert.Equal(0, c.Open(scratch["c.json"], out nint handle));
        string Place(string name, double[] pose) => PlaceInC(c, handle, name, pose);

        double[] near = Cube2(new Vec3(-0.05, 0.12, 0), 0.3), corrected = Cube2(new Vec3(-0.03, 0.12, 0), 0.3);
        Assert.Contains("no object 'cup'", Place("cup", near));
        Assert.Contains("'cube2' must be finite", Place("cube2", Cube2(new Vec3(double.NaN, 0, 0), 0)));
        Assert.Contains("at 'cube1'", Place("cube1", [1.5, 0, 0.05, 0, 0, 0, 1]));
        Assert.Empty(Place("cube2", near));
        var managed = new Controller(Adapter.Place(Skills.Stacker, [new ObjectPose("cube2", near)]));
        double[] x = managed.Spec.JointTube.At(0).Center, v = new double[7], ours = new double[7], theirs = new double[7];
        managed.Begin(x, v);
        Assert.Equal(0, c.Begin(handle, x, v));
        Assert.Contains("'cube2' is over 0.1 m", Place("cube2", Cube2(default, 0)));
        Assert.Empty(Place("cube2", corrected));
        managed.CorrectObject("cube2", corrected);
        foreach (double time in UniformSeries.Even(0, GraspTime + 2, 200))
        {
            x = managed.Spec.JointTube.At(time).Center;
            Assert.Equal((int)managed.Step(time, x, v, ours), c.Step(handle, time, x, v, theirs));
            Assert.Equal(ours, theirs, (a, b) => Math.Abs(a - b) < 1e-3);
        }

        var gripper = (delegate* unmanaged<nint, double, int>)c.Export("stt_controller_gripper");
        Assert.Equal([0, -1, 1], [gripper(handle, 0.04), gripper(handle, double.NaN), gripper(handle, 0)]);

        // The run is stopping, so a place is kept for the next one.
        Assert.Empty(Place("cube2", [1.5, 0, 0.05, 0, 0, 0, 1]));
        Assert.Equal(-1, c.Begin(handle, x, v));
        Assert.Contains("at 'cube2'", c.LastError);

        // A reset cannot plan for it either, and must not run to the old place.
        Assert.Equal(-1, c.Call("reset", handle));
        Assert.Contains("at 'cube2'", c.LastError);
        Assert.InRange(c.Step(handle, 0, x, v, theirs), (int)StepStatus.Stopping, (int)StepStatus.Stopped);
        Assert.Empty(Place("cube2", corrected));
        Assert.Equal(0, c.Call("reset", handle));
        managed = new Controller(Adapter.Place(Skills.Stacker, [new ObjectPose("cube2", corrected)]));
        x = managed.Spec.JointTube.At(GraspTime).Center;
        Assert.Equal((int)managed.Step(GraspTime, x, v, ours), c.Step(handle, GraspTime, x, v, theirs));
        Assert.Equal(ours, theirs, (a, b) => Math.Abs(a - b) < 1e-3);
        c.Call("close", handle);
    }

    [Fact]
    public void After_a_stop_before_any_run_the_C_library_plans_once_for_all_poses()
    {
        var c = new CLibrary();
        using var scratch = new Scratch();
        Files.WriteController(scratch["c.json"], Skills.Stacker);
        Assert.Equal(0, c.Open(scratch["c.json"], out nint handle));
        double[] x = Skills.Stacker.JointTube.At(0).Center, v = new double[7], ours = new double[7], theirs = new double[7];
        ObjectPose[] places = [new("cube1", [0.45, 0.05, 0.047, 0, 0, 0, 1]), new("cube2", Cube2(new Vec3(-0.05, 0.12, 0), 0.3))];

        // No plan is made yet, so a place out of reach is kept. It is refused before anything moves.
        Assert.Equal(0, c.Call("stop", handle));
        Assert.Empty(PlaceInC(c, handle, "cube1", [1.5, 0, 0.05, 0, 0, 0, 1]));
        Assert.Empty(PlaceInC(c, handle, "cube2", [.. places[1].Pose]));
        Assert.Equal(-1, c.Begin(handle, x, v));
        Assert.Contains("at 'cube1'", c.LastError);
        Assert.InRange(c.Step(handle, 0, x, v, theirs), (int)StepStatus.Stopping, (int)StepStatus.Stopped);

        Assert.Empty(PlaceInC(c, handle, "cube1", [.. places[0].Pose]));
        Assert.Equal(0, c.Call("reset", handle));
        var managed = new Controller(Adapter.Place(Skills.Stacker, places));
        x = managed.Spec.JointTube.At(GraspTime).Center;
        Assert.Equal((int)managed.Step(GraspTime, x, v, ours), c.Step(handle, GraspTime, x, v, theirs));
        Assert.Equal(ours, theirs, (a, b) => Math.Abs(a - b) < 1e-3);
        c.Call("close", handle);
    }

    [Fact]
    public void A_controller_that_replaces_another_keeps_its_wrench()
    {
        ControllerSpec spec = Skills.Stacker with { ForceLimit = 10 };
        Controller old = new(spec), next = new(spec);
        old.SetWrench([0, 0, -90]);
        next.TakeOver(old);
        next.Step(0, spec.JointTube.At(0).Center, new double[7], new double[7]);
        Assert.Equal(StopReason.TooMuchForce, next.ContactFault);
    }

    [Fact]
    public void A_run_over_ROS_2_goes_to_where_a_topic_has_its_object()
    {
        using var bench = new Bench();
        Tube reach = Quick.Reach(3, 2).In(Demonstrations.Space.Named("x", "y", "heading"));
        var dock = new TubeObject("dock", new Pose(new Vec3(0.3, 0.06, 0), Rotation.Identity), 1, default);
        Tube tube =
            reach.WithOrigin(reach.Origin with { Objects = new([dock], [new(Visit.Fixed, 0, 0.1, 0.1), new(0, 0.8, 1, 1)]) });
        string controller =
            bench.Tune(tube, ["--inertia", "1", .. Quick.Base[2..], "--control-rate", "50", "--servo-lag", "0.1"]);
        bench.Peer("state=joints", "rate=100");
        bench.Peer("state=pose", "rate=20", "x=0.2", "y=-0.15", "heading=0.2");

        bench.Run("run", controller, "--joints", "y,heading,x", "--object", "dock=/pose", "--timeout=30", "--log", "log.csv")
            .Expect();

        double[] last = [.. File.ReadLines(bench.Files["log.csv"]).Last().Split(',')[3..6]
            .Select(cell => double.Parse(cell, System.Globalization.CultureInfo.InvariantCulture))];
        Assert.Equal([0.2, -0.15, 0.02], last, (a, b) => Math.Abs(a - b) < 0.02);
    }

    /// <summary>The reason for a refusal; empty if there was none.</summary>
    private static unsafe string PlaceInC(CLibrary c, nint handle, string name, double[] pose)
    {
        fixed (byte* text = Encoding.UTF8.GetBytes(name + "\0"))
        {
            fixed (double* numbers = pose)
            {
                var place = (delegate* unmanaged<nint, byte*, double*, int>)c.Export("stt_controller_object");
                return place(handle, text, numbers) < 0 ? c.LastError : "";
            }
        }
    }

    private static double[] Cube2(Vec3 shift, double yaw)
    {
        Pose cube = Skills.Stack.Objects!.Objects[1].Pose;
        return new Pose(cube.Position + shift, Rotation.Exp(yaw * Vec3.UnitZ) * cube.Orientation).Numbers();
    }

    /// <summary>The simulated arm, from shortly before its first grasp.</summary>
    private sealed class Approach
    {
        private readonly IPlant _plant = Plants.For(Skills.Stacker.Tube, Skills.Stacker.Robot, new Scenario());

        public Approach(double until)
        {
            TubePoint start = Skills.Stacker.JointTube.At(Time);
            _plant.Reset(start.Center, start.Velocity);
            Until(() => Time >= until);
        }

        public Controller Controller { get; } = new(Skills.Stacker);

        public double Time { get; private set; } = GraspTime - 1.6;

        public double Worst { get; private set; }

        public Vec3 Tool => new Mechanics(Skills.Stacker.Robot).ToolAt(_plant.Position);

        public void Until(Func<bool> done, Action? eachStep = null)
        {
            double[] effort = new double[7], none = new double[7];
            for (; !done(); Time += 0.001)
            {
                Assert.InRange(Time, 0, 20);
                eachStep?.Invoke();
                Controller.Step(Time, _plant.Position, _plant.Velocity, effort);
                Worst = Math.Max(Worst, Controller.TubeError);
                _plant.Advance(effort, none, default);
            }
        }
    }
}
