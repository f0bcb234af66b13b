using System.Diagnostics;
using System.Text;
using System.Text.Json.Nodes;
using SttLfd.Control;
using SttLfd.Feasibility;
using SttLfd.Formats;
using SttLfd.Robots;
using SttLfd.Simulation;
using SttLfd.Storage;

namespace SttLfd.Benchmarks;

/// <summary>The product's side of <c>benchmarks/clearance/judge.py</c>, on the first trial of a controller's check.</summary>
internal static class ClearancePeer
{
    public static void Serve(string job, string folder)
    {
        using FileStream file = File.OpenRead(Path.Combine(folder, "controller.json"));
        ControllerSpec spec = ControllerFile.Read(file);
        var runner = new TrialRunner(new Assumptions(spec));
        Run run = runner.Run(runner.Numbered(0), CancellationToken.None);
        switch (job)
        {
            case "trial":
                File.WriteAllLines(
                    Path.Combine(folder, "poses.txt"),
                    Enumerable.Range(0, run.Steps).Select(step =>
                        string.Join(' ', run.Position(step).ToArray().Select(Text.Exact))));
                break;
            case "sweep":
                Sweep(spec.Robot, run.Motion(), File.ReadLines(Path.Combine(folder, "scenes.jsonl")));
                break;
            default:
                var arm = new ArmClearance(spec.Robot, SceneFile.Read(Path.Combine(folder, "twenty.json")));
                Console.WriteLine(Text.Exact(SecondsForOnePose(arm, run)));
                break;
        }
    }

    private static void Sweep(Robot robot, JointMotion motion, IEnumerable<string> scenes)
    {
        foreach (string scene in scenes)
        {
            using var text = new MemoryStream(Encoding.UTF8.GetBytes(scene));
            SweptClearance swept = ClearanceSweep.Of(new CollisionPairs(robot, SceneFile.Read(text, "scene.json")), motion);
            Console.WriteLine(new JsonObject
            {
                ["clearance"] = swept.Least!.Distance,
                ["hit"] = swept.Hit is not null,
                ["position"] = new JsonArray([.. swept.Least.Position.Select(value => JsonValue.Create(value))]),
            }.ToJsonString());
        }
    }

    /// <summary>The kinematics and the least distance, at every hundredth step: the best of many passes.</summary>
    private static double SecondsForOnePose(ArmClearance arm, Run run)
    {
        double[][] poses =
            [.. Enumerable.Range(0, run.Steps).Where(step => step % 100 == 0).Select(step => run.Position(step).ToArray())];
        double best = double.PositiveInfinity;
        for (int pass = 0; pass < 1500; pass++)
        {
            long start = Stopwatch.GetTimestamp();
            foreach (double[] pose in poses)
            {
                arm.SetPose(pose);
                arm.ToScene();
            }

            best = Math.Min(best, Stopwatch.GetElapsedTime(start).TotalSeconds / poses.Length);
        }

        return best;
    }
}
