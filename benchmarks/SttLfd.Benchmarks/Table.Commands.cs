using System.Globalization;
using SttLfd.Control;
using SttLfd.Feasibility;
using SttLfd.Numerics;
using SttLfd.Storage;
using static SttLfd.Text;

namespace SttLfd.Benchmarks;

// What stands between an object's arrival and the robot's move: checking, tuning for a proof, and planning for a new place.
internal sealed partial class Table
{
    private void PoseStep()
    {
        string controller = Stored("stack", Workloads.Stack), trace = Scratch("stack.csv");
        Run(_stt, "simulate", controller, "--trace", trace);
        string[] runs =
            [.. Enumerable.Range(0, 3).Select(_ => Run(Scratch("step"), controller, Scratch("table.csv"), trace).Output)];
        double Seconds(string key) => 1e-9 * UniformSeries.Median([.. runs.Select(run => Figure(run, key))]);
        double ratio = Seconds("step_ns") / Seconds("peer_ns");
        Row("A step of a pose tube on the FR3, in C", Time(Seconds("step_ns")),
            $"the published law in plain C: {Time(Seconds("peer_ns"))}", $"{Brief(ratio)}× the time", "≤ 2×", ratio <= 2);
        Allocations(controller, Workloads.Stack);

        string placed = Run(Scratch("place"), controller, trace).Output;
        Row("Three cubes placed anew, to the first step, in C", Time(Figure(placed, "seconds")),
            $"the slowest layout: {Time(Figure(placed, "most_seconds"))}", "", "", true);
    }

    private void Allocations(string controller, ControllerSpec spec)
    {
        string[] start = [.. spec.JointTube.At(0).Center.Select(center => Exact(center + 0.01))];
        string counted = Run(Scratch("allocations"), [controller, .. start]).Output;
        double bytes = Figure(counted, "bytes"), inBegin = Figure(counted, "begin_bytes");
        Row(Inv($"Allocated by {Figure(counted, "steps"):N0} of its calls"), Inv($"{bytes} bytes"),
            Inv($"`begin`: {inBegin:N0} bytes"), "", "0", bytes == 0 && inBegin > 0);
    }

    /// <param name="peerStep">The time of MuJoCo's step of the FR3 [s].</param>
    private void Checking(double peerStep)
    {
        double Seconds(params string[] arguments) => Median(3, () => Run(_stt, arguments).Seconds);
        void BesideMuJoCo(string work, double seconds, ControllerSpec spec)
        {
            double peer = peerStep * Trials.Fewest * spec.Tube.Duration * spec.Robot.ControlRate;
            Row(work, Time(seconds), $"`mj_step` alone, for its 12 trials: {Time(peer)}", $"{Brief(seconds / peer)}× the time",
                "", true);
        }

        string loaded = Stored("loaded", Workloads.W), proved = Scratch("proved.controller.json");
        BesideMuJoCo("`stt check` of the W with 1 kg", Seconds("check", loaded), Workloads.W);
        BesideMuJoCo("The same with `--no-remedies`", Seconds("check", loaded, "--no-remedies"), Workloads.W);
        double tuning =
            Seconds("tune", Scratch("demo/demo.tube.json"), "--robot", "fr3", "--payload", "0.1", "--certify", "-o", proved);
        Row("`stt tune --certify` on the W with 0.1 kg", Time(tuning), "", "", "", true);
        if (!Run(_stt, "check", proved).Output.StartsWith("certified", StringComparison.Ordinal))
        {
            throw new InvalidOperationException("The W with 0.1 kg was not certified, so the time of that means nothing.");
        }

        BesideMuJoCo("`stt check` of that, which certifies it", Seconds("check", proved), Workloads.W);
        Row("`stt check` of 30 joints", Time(Run(_stt, "check", Stored("snake", Workloads.Snake())).Seconds), "", "", "", true);

        (double seconds, double megabytes) = Weighed("check", Stored("long", Workloads.SlowW(600)));
        BesideMuJoCo("`stt check` of ten minutes at 1 kHz", seconds, Workloads.SlowW(600));
        Row("Its peak memory", $"{Brief(megabytes)} MB", "", "", "under 600 MB", megabytes < 600);
    }

    /// <summary>The time and the peak memory of a command.</summary>
    private (double Seconds, double Megabytes) Weighed(params string[] arguments)
    {
        (_, string errors, double seconds) = Run("time", ["-f", "%M", _stt, .. arguments]);
        return (seconds, double.Parse(errors.TrimEnd().Split('\n')[^1], CultureInfo.InvariantCulture) * 1024 / 1e6);
    }

    private string Stored(string name, ControllerSpec spec)
    {
        using FileStream file = File.Create(Scratch(name + ".controller.json"));
        ControllerFile.Write(file, spec);
        return file.Name;
    }
}
