using SttLfd.Control;
using SttLfd.Feasibility;
using SttLfd.Numerics;
using SttLfd.Robots;

namespace SttLfd.Tests.Feasibility;

/// <summary>
/// No run that a certificate covers may pass the bounds that it gives, which lie inside the tube and the speed limit.
/// <c>benchmarks/soundness.sh</c> runs many more cases.
/// </summary>
public sealed class SoundnessTests(ITestOutputHelper output)
{
    private const int RunsPerCase = 2, Tries = 5;

    [Fact]
    public void No_attack_passes_a_certified_bound() => AttackMany(
        Count("STT_CASES", 400), longArm: false,
        "Base", "Bounds", "Coupled arm", "Velocity", "Position", "Adaptive", "Feedforward", "Published", "Line", "Tanh",
        "Delay 0", "Delay 3", "Lead-in", "Hold", "Tool tube", "Changing load", "Off-centre load", "Wrong masses", "Unknown lag",
        "Routed lead-in", "Uneven cells");

    [Fact]
    public void No_attack_passes_a_certified_bound_of_a_long_arm() =>
        AttackMany(Count("STT_ARMS", 20), longArm: true, "Coupled arm", "Lead-in", "Hold", "Tool tube");

    [Fact]
    public void The_attack_does_pass_the_bounds_with_twice_the_disturbance() =>
        Assert.InRange(Enumerable.Range(0, 100).Select(seed => Try(seed, longArm: false, cheat: 2)).OfType<Case>()
            .Average(found => found.IsSound ? 0.0 : 1), 0.2, 1);

    private static int Count(string variable, int usual) =>
        int.TryParse(Environment.GetEnvironmentVariable(variable), out int count) ? count : usual;

    /// <summary>Certifies one seeded case with as little room as will do, and attacks it; null if it cannot be.</summary>
    private static Case? Try(int seed, bool longArm, double cheat = 1)
    {
        var random = new SeededRandom(seed);
        ControllerSpec spec = RandomCases.WithMoreUnknown(RandomCases.Controller(random, longArm, forProof: true), random);
        CellLayout layout = RandomCases.Layout(random);
        double size = random.Uniform(0.15, 0.6) / (longArm ? 60 : 1);
        spec = spec.With(disturbance: [.. spec.Gains.Effort.Select(effort => size * effort * random.Uniform(0.5, 1))]);
        for (int tries = 0; tries < Tries; tries++)
        {
            var assumed = new Assumptions(spec, RandomCases.Start(spec, new SeededRandom(~seed)));
            int parts = Math.Min(Certificate.PartsOf(assumed), 1 + random.Index(2));
            Certificate proof = Certificate.Prove(assumed, layout, parts, null, TestContext.Current.CancellationToken);
            if (proof.Holds)
            {
                Attack[] runs = [.. Enumerable.Range(0, RunsPerCase).Select(_ => new Attack(assumed, proof, random, cheat))];
                return new Case(
                    seed, KindsOf(assumed, proof), runs.Max(run => run.Share), runs.Max(run => run.ToolFraction),
                    runs.Max(run => run.BoxFraction), runs.Max(run => run.TubeError.Max()));
            }

            spec = RandomCases.Eased(spec, proof);
        }

        return null;
    }

    private static string[] KindsOf(Assumptions assumed, Certificate proof)
    {
        ControllerSpec spec = assumed.Spec;
        Robot robot = spec.Robot;
        (bool Is, string Kind)[] kinds =
        [
            (!assumed.TakesEffort, $"{robot.Command}"), (assumed.TakesEffort && robot.Chain is not null, "Coupled arm"),
            (assumed.TakesEffort && robot.IsBase, "Base"), (assumed.TakesEffort && assumed.HasBounds, "Bounds"),
            (true, $"{spec.Gains.Law}"), (true, $"{spec.Gains.Psi}"), (true, $"Delay {robot.Delay}"),
            (assumed.Plan.Segments.OfType<LinkSegment>().Count() > 1, "Routed lead-in"),
            (proof.Cells.DistinctBy(cell => Math.Round((cell.To - cell.From) * robot.ControlRate)).Count() > 3, "Uneven cells"),
            (assumed.Plan.HasLeadIn, "Lead-in"), (proof.CoversHold, "Hold"), (spec.FollowsTool, "Tool tube"),
            (assumed is { Loads.Changes: true, HasBounds: false }, "Changing load"),
            (assumed.Loads.Radius > 0, "Off-centre load"), (assumed.Loads.MassError > 0, "Wrong masses"),
            (!spec.Terms.ServoLagRange.IsEmpty, "Unknown lag"),
        ];
        return [.. kinds.Where(kind => kind.Is).Select(kind => kind.Kind)];
    }

    private void AttackMany(int count, bool longArm, params string[] expected)
    {
        const int ToldEvery = 5000;
        List<Case> cases = [];
        int first = Count("STT_SEED", 0);
        IEnumerable<int[]> batches = Enumerable.Range(first, 50 * count).Chunk(Math.Min(count, 100));
        foreach (int[] seeds in batches.TakeWhile(_ => cases.Count < count))
        {
            int before = cases.Count;
            cases.AddRange(seeds.AsParallel().AsOrdered().Select(seed => Try(seed, longArm)).OfType<Case>().Take(count - before));
            if (cases.Count / ToldEvery > before / ToldEvery)
            {
                output.WriteLine($"So far {cases.Count} cases, of which {cases.Count(found => !found.IsSound)} passed a bound.");
            }
        }

        output.WriteLine($"{cases.Count} certified cases of {cases[^1].Seed + 1 - first} drawn. The attacks took at most " +
            $"{cases.Max(found => found.Share):F4} of a tube's or speed's bound, {cases.Max(found => found.Tool):F4} of the " +
            $"tool's, and {cases.Max(found => found.Box):F4} of a box.");
        ILookup<string, Case> kinds =
            cases.SelectMany(found => found.Kinds.Select(kind => (kind, found))).ToLookup(pair => pair.kind, pair => pair.found);
        foreach (IGrouping<string, Case> kind in kinds.OrderBy(kind => kind.Key, StringComparer.Ordinal))
        {
            output.WriteLine($"{kind.Key}: {kind.Count()} cases, at most {kind.Max(found => found.Share):F4}.");
        }

        Assert.Empty(cases.Where(found => !found.IsSound).Select(found => $"{found} {string.Join(", ", found.Kinds)}"));
        Assert.Equal(count, cases.Count);
        Assert.DoesNotContain(expected, kind => !kinds.Contains(kind));

        // Bounds that no attack came near would show little.
        Assert.InRange(cases.Max(found => found.Share), longArm ? 0.5 : 0.9, 1);
    }

    private sealed record Case(int Seed, string[] Kinds, double Share, double Tool, double Box, double TubeError)
    {
        public bool IsSound => Share <= 1 && Tool <= 1 && Box <= 1 && TubeError <= 1;
    }
}
