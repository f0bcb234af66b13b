using System.Text;
using System.Text.Json.Nodes;
using SttLfd.Adaptation;
using SttLfd.Demonstrations;
using SttLfd.Learning;
using SttLfd.Storage;
using SttLfd.Tests.Learning;
using SttLfd.Tubes;

namespace SttLfd.Tests.Storage;

/// <summary>A tube keeps as data what was found and what was done.</summary>
public class ProvenanceTests
{
    [Fact]
    public void What_learning_found_is_stored_and_outlives_changes()
    {
        Demonstration[] routes = ScreeningTests.Detours(2, 0.3, 0.3, 0.3, 0.3, -0.3, -0.3, -0.3);
        Demonstration blank = routes[0].Mapped((_, _) => 0);
        LearnResult result = Learner.Learn(
            [.. routes, blank], new LearnOptions { Route = 1, LeaveOneOut = true }, null, TestContext.Current.CancellationToken);
        LearningFindings found = Read(Written(result.Tube.WithLambda(2))).Origin.Findings!;
        Assert.Equal(
            [
                .. routes[4..].Select(one => new LeftOutDemonstration(one.Name, "is on route 2")),
                new(blank.Name, "holds no reading, only zeros or missing values"),
            ],
            found.LeftOut.Select(one => new LeftOutDemonstration(one.Name, one.Reason)));
        Assert.Equal([4, 3], found.RouteMembers.Select(route => route.Length));
        Assert.Equal([false, false, false, true], found.LeftOut.Select(one => one.Raw.IsEmpty));
        Assert.Equal((2, new TubeCoverage(result.HeldOut!.Points, result.HeldOut.Whole, 4)), (found.Routes, found.HeldOut));
        Assert.Equal(result.Warnings, found.Warnings);
    }

    [Fact]
    public void A_tube_is_known_as_coordinated_whatever_its_history_says_and_so_is_an_older_file()
    {
        Tube Line(double y) => MadeTubes.From(2, 4, (axis, s) => axis == 0 ? MadeTubes.Ease(s) : y, (_, _) => 0.02);
        bool Warns(Tube tube) => Adapter.Adapt(tube, new AdaptOptions { Goal = [1.1, 0] }).Warnings
            .Any(warning => warning.Contains("timed to keep clear", StringComparison.Ordinal));
        Tube timed =
            Coordinator.Coordinate([Line(0), Line(1)], 0.1, cancellation: TestContext.Current.CancellationToken).Tubes[0];
        Assert.False(Warns(Line(0)));
        Assert.True(Warns(timed.WithLambda(1.1)));

        JsonNode reworded = Written(timed), older = Written(timed);
        reworded["tube"]!["provenance"]!["history"] = new JsonArray();
        Assert.True(older["tube"]!["provenance"]!.AsObject().Remove("coordinated"));
        Assert.True(Warns(Read(reworded)) && Warns(Read(older)));
    }

    [Fact]
    public void A_damaged_file_has_its_odd_keys_named()
    {
        JsonNode file = Written(MadeTubes.From(2, 4, (_, s) => s, (_, _) => 0.02));
        file["tube"]!["axes"]![1]!.AsObject().Remove("unit");
        Assert.EndsWith("(unit).", Assert.Throws<InputException>(() => Read(file)).Message);

        byte[] twice = Encoding.UTF8.GetBytes(file.ToJsonString().Replace("\"lambda\"", "\"knots\"", StringComparison.Ordinal));
        Assert.EndsWith("(unit, knots, lambda).", Assert.Throws<InputException>(() => TubeFile.Read(twice)).Message);
    }

    private static JsonNode Written(Tube tube)
    {
        using var stream = new MemoryStream();
        TubeFile.Write(stream, tube);
        return JsonNode.Parse(stream.ToArray())!;
    }

    private static Tube Read(JsonNode file) => TubeFile.Read(Encoding.UTF8.GetBytes(file.ToJsonString()));
}
