using SttLfd.Control;
using SttLfd.Feasibility;
using SttLfd.Robots;
using SttLfd.Tests.Avoidance;
using SttLfd.Tests.Poses;

namespace SttLfd.Tests.Control;

public sealed class AllocationTests
{
    [Fact]
    public void No_step_allocates_in_a_new_process_through_lead_in_tube_stop_bad_input_and_obstacles()
    {
        ControllerSpec[] specs =
        [
            Scenes.Line().Tuned(Robot.Omni()),
            Scenes.Line().Tuned(Robot.Omni() with { Command = CommandKind.Position }, new TuneOptions { WaitWhenHeld = true }),
            Tasks.W.Tuned(Robot.Fr3()),
            Tasks.W.Tuned(Robot.Fr3(), new TuneOptions { Law = ControlLaw.Published, Hardware = true }),
            ToolTubes.Sweep(TaskKind.Pose).Tuned(Robot.Fr3() with { Tool = [0, 0, 0] }),
        ];
        using var scratch = new Scratch();
        string[] files = [.. specs.Select((_, index) => scratch[$"{index}.json"])];
        Array.ForEach([.. specs.Index()], spec => Files.WriteController(files[spec.Index], spec.Item));

        string output = Stt.Spawn(Stt.Beside("SttLfd.FirstSteps"), files).Expect().Output;

        string[] expected =
            ["plain: 0 bytes, Finished", "stopped: 0 bytes, Stopped", "bad: 0 bytes, Stopped",
                "obstacles: 0 bytes, Blocked, yielded"];
        Assert.Equal(specs.SelectMany(_ => expected), output.ReplaceLineEndings("\n").TrimEnd().Split('\n'));
    }
}
