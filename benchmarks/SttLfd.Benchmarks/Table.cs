using System.Diagnostics;
using System.Text.Json.Nodes;
using SttLfd.Demonstrations;
using SttLfd.Formats;
using SttLfd.Numerics;
using SttLfd.Simulation;
using static SttLfd.Text;

namespace SttLfd.Benchmarks;

/// <summary>Measures each speed target beside its peer, in one run, and prints the table of <c>docs/performance.md</c>.</summary>
/// <param name="built">
/// The folder with the native <c>cli/stt</c> and the compiled C drivers; scratch files go there too.
/// </param>
/// <param name="python">A Python with the peer's libraries.</param>
/// <param name="peer">The peer's driver.</param>
internal sealed partial class Table(string built, string python, string peer)
{
    private readonly string _stt = Path.Combine(built, "cli", "stt");
    private bool _met = true;

    /// <summary>Whether every target was met.</summary>
    public bool Print()
    {
        Console.WriteLine("| Work | Ours | Beside | Result | Target |\n|---|---|---|---|---|");
        double demo = Median(5, () => Run(_stt, "demo", "-o", Scratch("demo")).Seconds);
        Step();
        PoseStep();
        Learning();
        Scaling();
        Checking(Simulation());
        Row("`stt demo`", Time(demo), "", "", "under 3 s", demo < 3);
        return _met;
    }

    private static double Median(int count, Func<double> measure) =>
        UniformSeries.Median([.. Enumerable.Range(0, count).Select(_ => measure())]);

    /// <summary>
    /// The median time of each piece of work, after two seconds of it in which the JIT settles. A shared machine's speed drifts,
    /// so the pieces take turns, each with a first go that is not counted.
    /// </summary>
    private static double[] Warm(params Action[] works)
    {
        foreach (Action work in works)
        {
            for (var clock = Stopwatch.StartNew(); clock.Elapsed.TotalSeconds < 2;)
            {
                work();
            }
        }

        double[][] rounds = [.. Enumerable.Range(0, 31).Select(_ => Array.ConvertAll(works, work =>
        {
            work();
            long began = Stopwatch.GetTimestamp();
            work();
            return Stopwatch.GetElapsedTime(began).TotalSeconds;
        }))];
        return [.. works.Select((_, index) => UniformSeries.Median([.. rounds.Select(round => round[index])]))];
    }

    private static string Time(double seconds) => seconds switch
    {
        < 1e-6 => $"{Brief(1e9 * seconds)} ns",
        < 1e-3 => $"{Brief(1e6 * seconds)} µs",
        < 1 => $"{Brief(1e3 * seconds)} ms",
        _ => $"{Brief(seconds)} s",
    };

    private static (string Output, string Errors, double Seconds) Run(string program, params string[] arguments)
    {
        long began = Stopwatch.GetTimestamp();
        using Process process =
            Process.Start(
                new ProcessStartInfo(program, arguments) { RedirectStandardOutput = true, RedirectStandardError = true })!;
        Task<string> errors = process.StandardError.ReadToEndAsync();
        string output = process.StandardOutput.ReadToEnd();
        process.WaitForExit();
        return process.ExitCode == 0 ? (output, errors.Result, Stopwatch.GetElapsedTime(began).TotalSeconds)
            : throw new InvalidOperationException($"{program} failed: {errors.Result}");
    }

    private static double Figure(string json, string key) => (double)JsonNode.Parse(json)![key]!;

    private string Scratch(string name) => Path.Combine(built, name);

    private void Row(string work, string ours, string beside, string result, string target, bool met)
    {
        _met &= met;
        Console.WriteLine($"| {work} | {ours} | {beside} | {result} | {target}{(met ? "" : ": **missed**")} |");
    }

    private void Faster(string work, double ours, string peerName, double theirs, double target) => Row(
        work, Time(ours), $"{peerName}: {Time(theirs)}", $"{Brief(theirs / ours)}× faster", $"≥ {Brief(target)}×",
        theirs / ours >= target);

    private void Step()
    {
        File.WriteAllText(Scratch("table.csv"), Run(_stt, "sample", Scratch("demo/demo.tube.json"), "--rate", "1000").Output);
        string[] runs = [.. Enumerable.Range(0, 5)
            .Select(_ => Run(Scratch("step"), Scratch("demo/demo.controller.json"), Scratch("table.csv")).Output)];
        double Seconds(string key) => 1e-9 * UniformSeries.Median([.. runs.Select(run => Figure(run, key))]);
        Faster("A 7-axis `adaptive` step through the C interface", Seconds("step_ns"), "the published law in plain C",
            Seconds("peer_ns"), 4);
        Row("Its first call", Time(Seconds("first_ns")), "", "", "under 20 µs", Seconds("first_ns") < 20e-6);
        Row("99.9 % of its calls, with the clock's own time", Time(Seconds("p999_ns")), "", "", "under 1 µs",
            Seconds("p999_ns") < 1e-6);

        Allocations(Scratch("demo/demo.controller.json"), Workloads.W);
    }

    private void Learning()
    {
        const string Peer = "tslearn and scikit-learn";
        string folder = Written(15, 7, 1000);
        var warm = new LearnBenchmarks { Size = (15, 7, 1000) };
        warm.Prepare();

        // The two sides take turns here too.
        double[][] rounds = [.. Enumerable.Range(0, 3).Select(_ => new[]
        {
            Figure(Run(python, peer, folder, "--repeats", "3").Output, "seconds"),
            Median(5, () => Learn(folder).Seconds),
            Median(5, () => Figure(Learn(folder).Output, "learn_seconds")),
            Warm(() => warm.Learn())[0],
        })];
        double Of(int figure) => UniformSeries.Median([.. rounds.Select(round => round[figure])]);
        Faster("Learning from 15 × 7 × 1,000 samples, warm", Of(3), Peer, Of(0), 100);
        Faster("`learn_seconds` in a fresh `stt learn`", Of(2), Peer, Of(0), 6);
        Faster("That whole process", Of(1), Peer, Of(0), 9);
    }

    private void Scaling()
    {
        static double Bytes(Action work)
        {
            long before = GC.GetTotalAllocatedBytes(precise: true);
            work();
            return GC.GetTotalAllocatedBytes(precise: true) - before;
        }

        Action[] works = [.. LearnBenchmarks.Sizes.Select(Action (size) =>
        {
            var work = new LearnBenchmarks { Size = size };
            work.Prepare();
            return () => work.Learn();
        })];
        (double Seconds, double Bytes)[] costs = [.. Warm(works).Zip(works, (seconds, work) => (seconds, Bytes(work)))];
        foreach (((double seconds, double bytes), string what) in costs.Skip(1).Zip(["samples", "demonstrations", "axes"]))
        {
            double time = seconds / costs[0].Seconds;
            double memory = bytes / costs[0].Bytes;
            Row($"10× the {what}", Time(seconds), $"the usual size: {Time(costs[0].Seconds)}",
                $"{Brief(time)}× the time, {Brief(memory)}× the bytes allocated", "≤ 12× each", time <= 12 && memory <= 12);
        }

        double megabytes = Weighed("learn", Written(15, 7, 100_000), "-o", Scratch("learned.json")).Megabytes;
        Row("Peak memory of `stt learn`, 15 × 7 × 100,000", $"{Brief(megabytes)} MB", "", "", "under 400 MB", megabytes < 400);
    }

    /// <summary>Gives the time of MuJoCo's step [s].</summary>
    private double Simulation()
    {
        const int Trials = 8;
        var plants = new SimulationBenchmarks();
        double[] steps = Array.ConvertAll(Warm(plants.Ours, plants.MuJoCo), seconds => seconds / SimulationBenchmarks.Steps);
        Faster("A simulated FR3 step", steps[0], "MuJoCo's `mj_step`", steps[1], 2);
        double[] trials = Warm(
            () => Simulator.Trials(Workloads.W, new Scenario(), 1), () => Simulator.Trials(Workloads.W, new Scenario(), Trials));
        double one = trials[0];
        double many = trials[1] / Trials;
        Row("A whole trial of the W, eight in parallel", Time(many), $"one by itself: {Time(one)}",
            $"{Brief(many / one)}× the time", "under 1×", many < one);
        return steps[1];
    }

    private (string Output, string Errors, double Seconds) Learn(string folder) =>
        Run(_stt, "learn", folder, "-o", Scratch("learned.json"), "--json");

    private string Written(int count, int axes, int samples)
    {
        string folder = Directory.CreateDirectory(Scratch(Inv($"{count}x{axes}x{samples}"))).FullName;
        foreach (Demonstration demonstration in Workloads.Demonstrations(count, axes, samples))
        {
            using StreamWriter writer = File.CreateText(Path.Combine(folder, demonstration.Name + ".csv"));
            CsvText.Write(writer, demonstration, default);
        }

        return folder;
    }
}
