using SttLfd.Control;
using SttLfd.Feasibility;
using SttLfd.Numerics;
using SttLfd.Robots;
using SttLfd.Tubes;

namespace SttLfd.Tests.Feasibility;

/// <summary>
/// Seeded robots, tubes and gains, scaled so that a fair share of them can be certified and the rest only just cannot.
/// </summary>
internal static class RandomCases
{
    public static double LogUniform(this SeededRandom random, double low, double high) =>
        low * Math.Pow(high / low, random.Uniform());

    public static bool Chance(this SeededRandom random, double share) => random.Uniform() < share;

    /// <summary>An arm of turning and sliding joints on skew axes, which couples them strongly.</summary>
    public static Chain Chain(SeededRandom random, int joints)
    {
        Frame Placement() =>
            new(Rotation.Exp(2 * random.Uniform() * random.Direction()).ToMatrix(),
                random.Uniform(0.1, 0.4) * random.Direction());
        Body Link() =>
            new Body(random.Uniform(0.5, 3), default, Mat3.Diagonal(0.02, random.Uniform(0.02, 0.04), 0.03)).Placed(Placement());
        return new Chain("random", Enumerable.Range(0, joints).Select(index =>
            new Joint($"x{index}", random.Chance(0.25) ? JointKind.Prismatic : JointKind.Revolute, Placement(),
                random.Direction(), Link())
            {
                Armature = random.LogUniform(0.01, 0.3),
                Damping = random.Uniform(0, 0.5),
                Friction = random.Uniform(0, 0.3),
            }), Placement());
    }

    /// <summary>A controller with no disturbance yet.</summary>
    public static ControllerSpec Controller(SeededRandom random)
    {
        int kind = random.Index(4), axes = kind == 0 ? 2 : kind == 1 ? 1 + random.Index(2) : 2 + random.Index(2);
        double rate = random.LogUniform(50, 1000), duration = random.Uniform(80, 240) / rate;
        double[] inertia = [.. Enumerable.Range(0, axes).Select(_ => random.LogUniform(0.2, 5))];
        Robot robot = (kind == 0 ? Robot.Omni()
            : kind == 1 ? Robot.FromInertia(axes, inertia, [1]) : Robot.FromChain(Chain(random, axes))) with
        {
            ControlRate = rate,
            Delay = random.Index(4),
            Command = random.Chance(0.75) ? CommandKind.Effort : random.Chance(0.5) ? CommandKind.Velocity : CommandKind.Position,
            ServoLag = random.LogUniform(1, 8) / rate,
            GravityCompensation = random.Chance(0.8),
        };

        // An acceleration sets the scale of everything else.
        double acceleration = kind == 0 ? 0.1 : random.LogUniform(5, 60),
            width = acceleration * random.LogUniform(40, 600) / (rate * rate);
        width = kind < 2 ? width : Math.Min(width, 0.1);
        double speed = acceleration * 10 / rate, stroke = acceleration * duration * duration * random.LogUniform(0.002, 0.04);
        Tube tube = Tube(random, axes, duration, kind < 2 ? stroke : Math.Min(stroke, 1), width);
        double payload = random.Chance(0.5) ? 0 : kind == 1 ? 0.5 * inertia.Min() * random.Uniform()
            : random.Uniform(0, kind == 0 ? 1 : 0.4);
        var survey = new TubeExtremes(tube, (robot with { EffortLimit = [1] }).Validated(), payload);
        ImmutableArray<double> effort =
            [.. survey.MostCoupledInertia.Zip(survey.MostWeight, (mass, weight) => mass * acceleration + 3 * weight)];
        robot = (robot with
        {
            EffortLimit = effort,
            SpeedLimit =
                [random.Chance(0.3) ? double.PositiveInfinity : survey.MostSpeed.Max() + speed * random.LogUniform(0.5, 5)],
            EffortRateLimit = random.Chance(0.4) ? double.PositiveInfinity : effort.Max() * rate * random.LogUniform(0.05, 0.5),
            VelocityNoise = random.Chance(0.3) ? 0 : speed * random.LogUniform(0.001, 0.03),
            PositionNoise = random.Chance(0.5) ? 0 : width * random.LogUniform(0.001, 0.02),
        }).Validated();

        var wishes = new TuneOptions
        {
            Law = random.Chance(0.15) ? ControlLaw.Published : random.Chance(0.6) ? ControlLaw.Adaptive : ControlLaw.Feedforward,
            Psi = random.Chance(0.35) ? PsiShape.Tanh : PsiShape.Line,
            VelocityFilter = random.Chance(0.8) ? double.PositiveInfinity : rate * random.Uniform(0.05, 0.3),
        };
        ImmutableArray<double> Factors(double low) => [.. inertia.Select(_ => random.LogUniform(low, 1))];
        Gains gains =
            new GainDesign(robot, survey, wishes).Make(new BandwidthScaling(Factors(0.5), Factors(0.15), random.Uniform()))
            .Validated(axes);
        gains = random.Chance(0.3)
            ? gains with { FunnelStart = [.. gains.FunnelEnd.Select(end => end * random.Uniform(1, 2))] } : gains;
        Terms terms = random.Chance(0.3)
            ? new() { StartError = [width * random.Uniform(0, 0.3)], StartSpeedError = [speed * random.Uniform(0, 0.2)] } : new();
        terms = kind != 1 ? terms : terms with
        {
            LeastInverseInertia = [.. inertia.Select(mass => 1 / (random.Uniform(1, 1.5) * mass + payload))],
            MostInverseInertia = [.. inertia.Select(mass => random.Uniform(1, 1.5) / mass)],
            Drift = [acceleration * random.Uniform(0, 0.05)],
        };
        gains = gains.Law == ControlLaw.Published || random.Chance(0.6) ? gains
            : gains with { FirmWidth = [width * random.Uniform(0.6, 1.6)], OneSidedFade = true };
        return new ControllerSpec(tube, robot, gains, payload) { Terms = terms };
    }

    /// <summary>A tube that swells and narrows. Some start or end in motion, and some run on an uneven clock.</summary>
    public static Tube Tube(SeededRandom random, int axes, double duration, double stroke, double width)
    {
        double[][] shape = [.. Enumerable.Range(0, axes)
            .Select(_ => new[] { random.Uniform(-2, 2), random.Uniform(1, 3), random.Uniform(0, 0.5), random.Uniform(2, 9) })];
        double drift = random.Chance(0.25) ? random.Uniform(-0.3, 0.3) : 0, haste = random.Uniform(-0.4, 0.4);
        Tube tube = MadeTubes.From(
            axes, duration,
            (axis, s) => shape[axis][0] + stroke * (Math.Sin(shape[axis][1] * MadeTubes.Ease(s)) / shape[axis][1] + drift * s),
            (axis, s) => width * (1 + shape[axis][2] * Math.Sin(shape[axis][3] * s + shape[axis][0])), segments: 12);
        return random.Chance(0.7) ? tube
            : tube.With("", timing: new PhaseMap(
                new Spline([0, duration], [0, 1], [(1 + haste) / duration, (1 - haste) / duration], [0, 0])));
    }
}
