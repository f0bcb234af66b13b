using SttLfd.Control;
using SttLfd.Feasibility;
using SttLfd.Numerics;
using SttLfd.Robots;

namespace SttLfd.Tests.Feasibility;

/// <summary>The proof for robots whose commands are smoothed for a jerk limit, and whose speed limits go by position.</summary>
public sealed class ShapedSoundnessTests(ITestOutputHelper output)
{
    [Fact]
    public void No_attack_passes_a_certified_bound()
    {
        int count = int.TryParse(Environment.GetEnvironmentVariable("STT_CASES"), out int asked) ? asked : 80;
        Case[] cases = [.. Enumerable.Range(0, 100 * count).Select(Try).OfType<Case>().Take(count)];
        output.WriteLine($"{cases.Count(found => found.Smoothed)} smoothed, {cases.Count(found => found.Speed > 0)} tapered; " +
            $"at most {cases.Max(found => found.Tube):F4} of a tube bound, {cases.Max(found => found.Speed):F4} of a speed's.");
        Assert.Equal(count, cases.Length);
        Assert.InRange(cases.Where(found => found.Smoothed).Max(found => found.Tube), 0.7, 1);
        Assert.InRange(cases.Max(found => found.Tube), 0, 1);
        Assert.InRange(cases.Max(found => found.Speed), 0.7, 1);
    }

    private static Case? Try(int seed)
    {
        var random = new SeededRandom(seed);
        ControllerSpec spec = RandomCases.Controller(random);
        if (spec.Robot.Command == CommandKind.Effort && (spec.Robot.Chain is null || random.Chance(0.8)))
        {
            return null;
        }

        spec = spec.With(robot: Limited(spec, random));
        for (double fraction = random.Uniform(0.2, 0.8); fraction > 0.01; fraction /= 3)
        {
            var assumed = new Assumptions(spec.With(disturbance: [.. spec.Gains.Effort.Select(effort => fraction * effort)]));
            Certificate proof = Certificate.Prove(assumed, CellLayout.Even(5), Certificate.PartsOf(assumed), null, default);
            if (proof.Holds)
            {
                Attack[] runs = [.. Enumerable.Range(0, 4).Select(_ => new Attack(assumed, proof, random))];
                double proved = 1 - proof[ProofGoal.Speed].As("", "").Least.Share;
                return new Case(
                    CommandShaper.Steps(spec.Robot, spec.Gains) > 1,
                    runs.Max(run => run.TubeError.Zip(proof[ProofGoal.Tube].Needed).Max(pair => pair.First / pair.Second)),
                    spec.Robot.Chain is null ? 0 : runs.Max(run => run.SpeedUse) / proved);
            }
        }

        return null;
    }

    /// <summary>Commands are smoothed over up to eight periods, and an arm's tube comes near the ends of its ranges.</summary>
    private static Robot Limited(ControllerSpec spec, SeededRandom random)
    {
        Robot robot = spec.Robot;
        double window = Math.Min(random.Uniform(0.5, 8) * robot.Period, 0.15);
        robot = robot.Command == CommandKind.Effort ? robot
            : robot with { JerkLimit = [.. spec.Gains.ServoAcceleration.Select(most => 2 * most / window)] };
        if (robot.Chain is not { } chain)
        {
            return robot;
        }

        Joint Tapered(Joint joint, int axis)
        {
            (double low, double high) = spec.Tube.Center.Bounds(axis, 0, 0, 1);
            double room = spec.Tube.At(0).HalfWidth[axis] * random.LogUniform(1, 30);
            double deceleration = spec.Gains.ServoAcceleration[axis] * random.LogUniform(0.1, 2);
            double offset = random.Uniform(0, 0.5) * Math.Sqrt(deceleration * room);
            return joint with { Taper = new(low - room, high + room, deceleration, offset) };
        }

        var arm = new Chain(chain.Name, chain.Joints.Select(Tapered), chain.Tip);
        return Robot.FromChain(arm) with
        {
            Command = robot.Command,
            EffortLimit = robot.EffortLimit,
            SpeedLimit = robot.SpeedLimit,
            JerkLimit = robot.JerkLimit,
            EffortRateLimit = robot.EffortRateLimit,
            ControlRate = robot.ControlRate,
            Delay = robot.Delay,
            ServoLag = robot.ServoLag,
            VelocityNoise = robot.VelocityNoise,
            PositionNoise = robot.PositionNoise,
            GravityCompensation = robot.GravityCompensation,
        };
    }

    /// <summary>The largest fractions that the attacks took of the certificate's bounds.</summary>
    private sealed record Case(bool Smoothed, double Tube, double Speed);
}
