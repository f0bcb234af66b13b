using SttLfd.Control;
using SttLfd.Geometry;
using SttLfd.Numerics;
using SttLfd.Tubes;

namespace SttLfd.Tests.Steering;

/// <summary>The search alone, with no tuning and no trials.</summary>
public class ArmDetourTests
{
    /// <summary>Set STT_SCENES for more.</summary>
    [Fact]
    public void Seeded_boxes_in_the_way_of_a_recorded_motion_are_passed()
    {
        int count = int.TryParse(Environment.GetEnvironmentVariable("STT_SCENES"), out int asked) ? asked : 5, found = 0;
        Tube tube = Tasks.Recorded("fr3_stack");
        HeldSpan[] ends = [new("start", 0, 0, true), new("goal", 1, 1, true)];
        for (int seed = 0; seed < count; seed++)
        {
            Scene scene = Cell.BoxInTheWay(tube, new SeededRandom(seed));
            var search = new ArmDetourSearch(
                Cell.Arm with { Scene = scene }, tube.Center, ends, SteeringMargins.For(Cell.Arm),
                    TestContext.Current.CancellationToken);
            if (search.Find(toolMayMove: true) is not (_, Spline[] shifts))
            {
                continue;
            }

            Tube steered = SttLfd.Adaptation.TubeReshaper.Shifted(tube, shifts, [], "");
            Assert.True(steered.Poses().Least(scene) > 0.001, $"Seed {seed}");
            Assert.Equal(tube.Poses(2), steered.Poses(2), (a, b) => Adaptation.Oracle.Apart(a, b) < 1e-9);
            Assert.Null(new SttLfd.Adaptation.JointRange(steered, Cell.Arm).FirstBreach(steered));
            found++;
        }

        Adaptation.Oracle.Note($"A way in {found} of {count}.");
        Assert.True(found >= 0.85 * count, $"A way in only {found} of {count}.");
    }
}
