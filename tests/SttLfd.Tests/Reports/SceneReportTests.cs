using SttLfd.Adaptation;
using SttLfd.Geometry;
using SttLfd.Numerics;
using SttLfd.Reports;
using SttLfd.Reports.Pages;
using SttLfd.Reports.Plots;
using SttLfd.Simulation;
using SttLfd.Tubes;
using static SttLfd.Tests.Steering.Cell;

namespace SttLfd.Tests.Reports;

/// <summary>The pages of arms among other things show those things where they are.</summary>
public class SceneReportTests
{
    private static CancellationToken Token => TestContext.Current.CancellationToken;

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_steered_tubes_page_has_the_scene_and_the_place_of_least_clearance(bool ofTool)
    {
        Tube swing = Swing(-0.5, 0.5, 2), tube = ofTool ? OfTool(swing) : swing;
        var options = new AdaptOptions { Robot = Arm with { Scene = SceneOf(Box(0.65, 0, 0.19, 0.04)) } };
        TubeChange change = Adapter.Adapt(tube, options, null, Token);
        Page page = ChangeReport.OfAdapting(tube, change.Tube!, options, "Steered.", [], change.Tried);
        double least = change.Tried!.Spec.JointTube.Poses(200).Least(options.Robot.Scene!);
        Assert.Equal(1000 * least, Drawing.Of(page, "clearance").Lines(Ink.Blue).Single().Min(point => point.Y), 1.5);
        Assert.Contains(Drawing.Of(page, "robot").Texts, text => text.StartsWith("thing 0: ", StringComparison.Ordinal));
        Assert.Equal(!ofTool, page.Html().Contains("data-column=\"Before the change\">contact<"));

        PlotPoint[] box = Drawing.Of(page, "path-x-z").Areas(Ink.Orange)[0];
        Assert.Equal(0.61, box.Min(corner => corner.X), 0.003);
        Assert.Equal(0.23, box.Max(corner => corner.Y), 0.003);
    }

    [Fact]
    public void A_contact_that_an_undeclared_load_caused_is_not_laid_to_the_tube()
    {
        Tube still = MadeTubes.From(7, 0.5, (joint, _) => Pose(0)[joint], (_, _) => 0.2);
        Vec3 tool = Tool(Pose(0)).Origin;
        Scene scene = SceneOf(Box(tool.X, 0, tool.Z - 0.07, 0.05));
        Assert.True(still.Poses(2).Least(scene) > 0);
        Run run = Simulator.Run(still.Tuned(Arm with { Scene = scene }), new() { Payload = 3 }, Token);
        Assert.True(run is { Inside: true, Hit: not null });
        Assert.Contains("Likely cause: Payload: 3 kg", Scripted.Words(RunReport.Of([run]).Html()));
    }

    [Fact]
    public void Coordinated_arms_are_drawn_on_their_bases()
    {
        Tube tube = OfTool(Swing(-0.3, 0.3, 1));
        var options = new CoordinateOptions { Robot = Arm, Bases = [[0, 0, 0], [2, 0, 0, 0, 0, 1, 0]], Names = ["a", "b"] };
        Coordination result = Coordinator.Coordinate([tube, tube], 0.05, options, null, Token);
        Page page = CoordinationReport.Of([tube, tube], result, options, 0.05, "Apart.");
        Vec3 start = Tool(Pose(-0.3)).Origin;
        Drawing above = Drawing.Of(page, "paths");
        Assert.InRange(above.Lines(Ink.Blue)[0][0].SquaredDistance(new(start.X, start.Y)), 0, 1e-5);
        Assert.InRange(above.Lines(Ink.Orange)[0][0].SquaredDistance(new(2 - start.X, -start.Y)), 0, 1e-5);
        Assert.Contains("distance [m]", Drawing.Of(page, "distance").Texts);

        // Turned half round, the second arm's hand holds the second tool.
        Vec3[] solids = [.. page.View!.SolidsAt(0).SelectMany(solid => solid.Points)];
        Assert.InRange(solids.Min(point => (point - new Vec3(2 - start.X, -start.Y, start.Z)).Length), 0, 0.05);
    }
}
