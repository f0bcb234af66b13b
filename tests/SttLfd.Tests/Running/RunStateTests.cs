using SttLfd.Control;
using SttLfd.Feasibility;
using SttLfd.Robots;
using SttLfd.Tests.Native;
using SttLfd.Tubes;

namespace SttLfd.Tests.Running;

/// <summary>The states of a supervised run, and the checks before it. The robot here is wherever it is aimed at.</summary>
public sealed class RunStateTests
{
    private const double Period = 0.02;

    private static readonly Tube Line =
        MadeTubes.From(2, 4, (axis, s) => axis == 0 ? 0.05 * MadeTubes.Ease(s) : 0, (_, _) => 0.02);
    private static readonly ControllerSpec Base = Line.Tuned(Robot.Omni());
    private static readonly double[] Away = [-0.05, 0.02], Still = [0, 0];

    [Fact]
    public void A_run_leads_in_follows_holds_and_is_then_over()
    {
        Supervisor supervisor = Begun(Base, hold: 1);
        Assert.Equal(RunState.NotStarted, supervisor.State);
        List<RunState> states = Drive(supervisor);
        Assert.Equal([RunState.LeadIn, RunState.Running, RunState.Holding, RunState.Finished], states.Distinct());
        Assert.Equal(supervisor.Controller.Duration + 1, states.Count * Period, 1.01 * Period);
        Assert.InRange(supervisor.MaxTubeError, 0, 0.1);
    }

    [Fact]
    public void Without_a_time_to_hold_a_run_holds_for_ever_and_is_never_braked()
    {
        Supervisor supervisor = Begun(Base, double.PositiveInfinity);
        Assert.Equal(RunState.Holding, Drive(supervisor, offset: step => step > 200 ? 0.04 : 0)[^1]);
        Assert.Equal(2, supervisor.MaxTubeError, 0.01);
    }

    [Fact]
    public void A_pause_and_a_wait_mark_are_states_and_a_mark_at_the_end_puts_the_end_off()
    {
        Supervisor supervisor = Begun(Line.Tuned(Robot.Omni(), new() { WaitAt = [3.99] }), hold: 0);
        List<RunState> states = Drive(supervisor, step =>
        {
            supervisor.Controller.SetSpeed(step < 10 ? 0 : 1);
            Assert.True(step != 1000 || supervisor.Controller.Signal());
        });
        Assert.Equal(
            [RunState.Paused, RunState.LeadIn, RunState.Running, RunState.AwaitingSignal, RunState.Finished], states.Distinct());
        Assert.InRange(states.Count, 1001, 1050);
    }

    [Theory]
    [InlineData(1.0)]
    [InlineData(0.0)]
    [InlineData(-1.0)]
    public void A_stop_is_over_after_its_hold_whatever_the_callers_clock_does(double pace)
    {
        Supervisor supervisor = Begun(Base, hold: 0.5);
        List<RunState> states = Drive(
            supervisor, step => (step == 200 ? supervisor : null)?.RequestStop(),
            clock: step => Period * (Math.Min(step, 200) + pace * Math.Max(step - 200, 0)));
        Assert.Equal([RunState.LeadIn, RunState.Running, RunState.Stopping, RunState.Stopped], states.Distinct());
        Assert.InRange(states.Count(state => state == RunState.Stopping), 25, 60);
    }

    [Fact]
    public void A_run_without_valid_states_is_over_when_they_would_be_stale()
    {
        Supervisor supervisor = Begun(Base, double.PositiveInfinity);
        List<RunState> states = Drive(supervisor, offset: step => step < 10 ? 0 : double.NaN);
        Assert.Equal([RunState.Stopping, RunState.Stopping, RunState.Stopped], states[10..]);
        Assert.Equal(StopReason.InvalidState, supervisor.Reason);
    }

    [Theory]
    [InlineData(false, RunState.Finished, StopReason.None)]
    [InlineData(true, RunState.Stopped, StopReason.TooFarOutside)]
    public void A_robot_that_stays_outside_is_braked_before_the_run_is_over(bool waits, RunState last, StopReason reason)
    {
        Supervisor supervisor = Begun(Base with { WaitWhenHeld = waits }, hold: 0.5);
        List<RunState> states = Drive(supervisor, offset: step => step > 200 && !supervisor.Controller.IsStopping ? 0.04 : 0);
        Assert.Equal([RunState.Stopping, last], states[^2..]);
        Assert.Equal(reason, supervisor.Reason);
        Assert.Equal(StepStatus.Stopped, supervisor.LastSteps()[^1].Status);
        Assert.InRange(supervisor.MaxTubeError, 1.9, 2.1);
    }

    [Fact]
    public void The_run_that_was_checked_is_begun_only_for_a_robot_that_is_still_there()
    {
        var controller = new Controller(Base);
        Assert.Contains("Begin", Assert.Throws<InputException>(() => Preflight.Check(controller)).Message);
        controller.Begin(Away, Still);
        Reference judged = controller.Reference;
        var preflight = Preflight.Check(controller);
        Assert.Empty(preflight.Objections);
        controller.Reset();
        Assert.False(preflight.TryBegin(controller, [Away[0] + 0.02, Away[1]], Still));
        Assert.False(preflight.TryBegin(controller, Away, [0.08, 0]));
        Assert.False(preflight.TryBegin(controller, [double.NaN, Away[1]], Still));
        Assert.False(preflight.TryBegin(new Controller(Base with { WaitWhenHeld = true }), Away, Still));
        Assert.True(preflight.TryBegin(controller, [Away[0] + 1e-5, Away[1]], [1e-5, 0]));
        Assert.Same(judged, controller.Reference);
    }

    [Fact]
    public unsafe void The_C_library_judges_a_run_and_steps_it_to_its_end()
    {
        var library = new CLibrary();
        using var files = new Scratch();
        nint Opened(ControllerSpec spec)
        {
            Files.WriteController(files["c.json"], spec);
            Assert.Equal(0, library.Open(files["c.json"], out nint opened));
            return opened;
        }

        string? Objections(nint c) => System.Runtime.InteropServices.Marshal.PtrToStringUTF8(
            ((delegate* unmanaged<nint, nint>)library.Export("stt_controller_objections"))(c));
        var endAfter = (delegate* unmanaged<nint, double, int>)library.Export("stt_controller_end_after");
        var supervise = (delegate* unmanaged<nint, double, double, int>)library.Export("stt_controller_supervise");

        nint weak = Opened(Base.With(disturbance: [1e3]));
        library.Begin(weak, Away, Still);
        Assert.Equal(2, library.Call("check", weak));
        Assert.Contains("infeasible", Objections(weak));
        library.Call("close", weak);

        nint good = Opened(Base);
        Assert.Equal([-1, -1, -1, -1], (int[])
            [library.Call("check", 0), library.Call("check", good), library.Call("state", good), endAfter(good, 1)]);
        Assert.Equal([0, -1, 0], (int[])[supervise(good, 0.1, 1e3), endAfter(good, -1), endAfter(good, 0)]);
        library.Begin(good, Away, Still);
        Assert.Null(Objections(good));
        Assert.InRange(library.Call("check", good), 0, 1);
        library.Begin(good, Away, Still);
        Assert.Equal("", Objections(good));
        library.Begin(good, Still, Still);
        Assert.Null(Objections(good));
        library.Step(good, 0, Still, Still, new double[2]);
        Assert.Equal((int)RunState.LeadIn, library.Call("state", good));
        library.Step(good, library.Duration(good), [0.05, 0], Still, new double[2]);
        Assert.Equal((int)RunState.Finished, library.Call("state", good));
        library.Call("close", good);
    }

    private static Supervisor Begun(ControllerSpec spec, double hold)
    {
        var controller = new Controller(spec);
        controller.Begin(Away, Still);
        return new Supervisor(controller) { Hold = hold };
    }

    /// <summary>Steps until the run is over, or for a minute, and gives the state after each step.</summary>
    private static List<RunState> Drive(
        Supervisor supervisor, Action<int>? before = null, Func<int, double>? offset = null, Func<int, double>? clock = null)
    {
        List<RunState> states = [];
        double[] position = [.. Away], command = new double[2];
        for (int step = 0; step < 3000 && !supervisor.IsOver; step++)
        {
            before?.Invoke(step);
            position[1] += offset?.Invoke(step) ?? 0;
            supervisor.Step(clock?.Invoke(step) ?? step * Period, 0, position, Still, command);
            supervisor.Controller.JointCenter.CopyTo(position);
            states.Add(supervisor.State);
        }

        return states;
    }
}
