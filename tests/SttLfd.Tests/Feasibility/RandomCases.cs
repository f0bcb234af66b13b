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

    public static bool Chance(this SeededRandom random, double fraction) => random.Uniform() < fraction;

    /// <summary>An arm of turning and sliding joints on skew axes, which couples them strongly.</summary>
    public static Chain Chain(SeededRandom random, int joints, double mostFriction = 0.3)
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
                Friction = random.Uniform(0, mostFriction),
            }), Placement());
    }

    /// <summary>A controller with no disturbance yet.</summary>
    /// <param name="random">Draws it.</param>
    /// <param name="longArm">Whether it is an arm of six or seven joints.</param>
    /// <param name="forProof">Whether its tube is short, and it often has little friction and stiff gains.</param>
    public static ControllerSpec Controller(SeededRandom random, bool longArm = false, bool forProof = false)
    {
        double mostSteps = forProof ? 150 : 240, friction = forProof ? random.LogUniform(0.003, 0.3) : 0.3;
        int kind = longArm ? 2 : random.Index(4);
        int axes = kind == 0 ? 2 : (kind == 1 ? 1 : longArm ? 6 : 2) + random.Index(2);
        double rate = random.LogUniform(longArm ? 400 : 50, 1000), duration = random.Uniform(mostSteps / 3, mostSteps) / rate;
        double[] inertia = [.. Enumerable.Range(0, axes).Select(_ => random.LogUniform(0.2, 5))];
        Robot robot = (kind == 0 ? Robot.Omni()
            : kind == 1 ? Robot.FromInertia(axes, inertia, [1]) : Robot.FromChain(Chain(random, axes, friction))) with
        {
            ControlRate = rate,
            Delay = random.Index(4),
            Command = random.Chance(longArm ? 0.97 : 0.75) ? CommandKind.Effort
                : random.Chance(0.5) ? CommandKind.Velocity : CommandKind.Position,
            ServoLag = random.LogUniform(1, 8) / rate,
            GravityCompensation = random.Chance(0.8),
        };

        // An acceleration sets the scale of everything else.
        double acceleration = kind == 0 ? 0.1 : random.LogUniform(5, longArm ? 15 : 60),
            width = acceleration * random.LogUniform(longArm ? 400 : 40, longArm ? 3000 : 600) / (rate * rate);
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
            Hardware = !forProof || random.Chance(longArm ? 0.1 : 0.3),
            Law = random.Chance(0.15) ? ControlLaw.Published : random.Chance(0.6) ? ControlLaw.Adaptive : ControlLaw.Feedforward,
            Psi = random.Chance(0.35) ? PsiShape.Tanh : PsiShape.Line,
            VelocityFilter = random.Chance(0.8) ? double.PositiveInfinity : rate * random.Uniform(0.05, 0.3),
        };
        ImmutableArray<double> Factors(double low) => [.. inertia.Select(_ => random.LogUniform(low, 1))];
        var scaling = new BandwidthScaling(Factors(0.5), Factors(longArm ? 0.7 : 0.15), random.Chance(0.4) ? 0 : random.Uniform())
        {
            Uniform = wishes.Law != ControlLaw.Published && random.Chance(longArm ? 0.8 : 0.3),
        };
        Gains gains = new GainDesign(robot, survey, wishes).Make(scaling).Validated(axes);
        if (forProof && robot is { Chain: not null, Command: CommandKind.Effort } && random.Chance(longArm ? 1 : 0.5))
        {
            // A joint that is tuned for its least inertia swings at its largest, and few such arms could be certified.
            double Calm(int axis) => Stiffness.Damping(gains, axis) / survey.MostInertia[axis]
                / Stiffness.Bandwidth(gains, axis, survey.LeastHalfWidth[axis]);
            ImmutableArray<double> calm = [.. scaling.Position.Select((factor, axis) => factor * Math.Min(1, Calm(axis)))];
            scaling = scaling with { Position = calm };
            gains = new GainDesign(robot, survey, wishes).Make(scaling).Validated(axes);
        }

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
        gains = gains.Law == ControlLaw.Published || scaling.Uniform || random.Chance(0.6) ? gains
            : gains with { FirmWidth = [width * random.Uniform(0.6, 1.6)], OneSidedFade = true };
        return new ControllerSpec(tube, robot, gains, payload) { Terms = terms };
    }

    /// <summary>The same with some of: a tool's tube, an off-centre or changing load, wrong masses, an unknown lag.</summary>
    public static ControllerSpec WithMoreUnknown(ControllerSpec spec, SeededRandom random)
    {
        Robot robot = spec.Robot;
        bool arm = robot.Chain is not null, loaded = spec.Payload > 0;
        spec = arm && random.Chance(0.4) ? OfTool(spec, random) : spec;
        Vec3 center = random.Uniform(0, 0.2) * random.Direction();
        return spec with
        {
            Terms = spec.Terms with
            {
                PayloadCenter = arm && loaded && random.Chance(0.4) ? [center.X, center.Y, center.Z] : [],
                PayloadRadius = arm && loaded && random.Chance(0.3) ? random.LogUniform(0.005, 0.1) : 0,
                PayloadChanges = loaded && random.Chance(0.5) ? [random.Uniform() * spec.Tube.Duration] : [],
                MassError = arm && random.Chance(0.3) ? random.LogUniform(0.005, 0.06) : 0,
                ServoLagRange = robot.Command != CommandKind.Effort && random.Chance(0.4)
                    ? [robot.ServoLag * random.Uniform(0.85, 1), robot.ServoLag * random.Uniform(1, 1.15)] : [],
            },
        };
    }

    /// <summary>Half of the time, a run that leads in from up to a few half-widths away, at rest or slowly moving.</summary>
    public static CheckOptions Start(ControllerSpec spec, SeededRandom random)
    {
        if (random.Chance(0.5))
        {
            return new();
        }

        // So near that it takes about as many steps as the tube.
        TubePoint first = spec.JointTube.At(0);
        double lasts = spec.Tube.Duration, moving = random.Index(2);
        double[] from = [.. first.Center.Select((center, axis) => center + random.Uniform(-1, 1)
            * Math.Min(8 * first.HalfWidth[axis], spec.Gains.ApproachAcceleration[axis] * lasts * lasts / 8))];
        double[] velocity =
            [.. spec.Gains.ApproachAcceleration.Select(most => moving * most * lasts * random.Uniform(-0.05, 0.05))];
        double[] aside = [.. from.Zip(first.Center, (start, goal) => double.Lerp(start, goal, random.Uniform(-0.3, 1.3)))];
        Reference plan = Reference.From(spec, from, velocity, via: random.Chance(0.3) ? [aside] : null);
        return plan.LeadInDuration * spec.Robot.ControlRate < 300 ? new() { Plan = plan } : new();
    }

    /// <summary>The same controller with more room in whatever its proof failed on, so that few are drawn in vain.</summary>
    public static ControllerSpec Eased(ControllerSpec spec, Certificate failed)
    {
        const double More = 3;
        static ImmutableArray<double> Times(ImmutableArray<double> values, double factor) =>
            [.. values.Select(one => factor * one)];
        ControllerSpec joints = spec.InJoints;
        Robot robot = joints.Robot;
        Gains gains = joints.Gains;

        // What is near its limit would fail next.
        double For(params ProofGoal[] goals) => goals.All(goal => failed[goal].As("", "").Least.Share > 0.3) ? 1 : More;
        double wider = For(ProofGoal.Tube, ProofGoal.Leash), stronger = For(ProofGoal.Effort, ProofGoal.Swing);
        double faster = For(ProofGoal.Speed, ProofGoal.Cap), quicker = For(ProofGoal.Rate);
        Tube Wider(Tube tube) => tube.WithLambda(Times(tube.Lambda, wider));
        robot = robot with
        {
            EffortLimit = Times(robot.EffortLimit, stronger),
            SpeedLimit = Times(robot.SpeedLimit, faster),
            EffortRateLimit = quicker * robot.EffortRateLimit,
        };

        // The stiffness and the damping stay as they are.
        gains = gains with
        {
            ReturnSpeed = Times(gains.ReturnSpeed, wider),
            FirmWidth = Times(gains.FirmWidth, wider),
            Effort = Times(gains.Effort, stronger),
            EffortSwing = Times(gains.EffortSwing, stronger),
            FunnelStart = Times(gains.FunnelStart, stronger),
            FunnelEnd = Times(gains.FunnelEnd, stronger),
            SpeedCap = Times(gains.SpeedCap, faster),
            ServoAcceleration = Times(gains.ServoAcceleration, quicker),
        };
        joints = joints.With(Wider(joints.Tube), robot, gains, disturbance: Times(joints.Disturbance, 0.8));

        // A wider tube would get a wider start.
        var start = new Assumptions(spec);
        joints = joints with
        {
            Terms = joints.Terms with { StartError = Times(start.StartError, 0.5), StartSpeedError = start.StartSpeedError },
        };
        return spec.FollowsTool ? joints.Following(Wider(spec.Tube), spec.Robot.Task) : joints;
    }

    /// <summary>Cells of 4 to 40 steps, whose length changes at random.</summary>
    public static CellLayout Layout(SeededRandom random)
    {
        int shortest = 4 + random.Index(16), seed = random.Index(1 << 20);
        double chance = random.Uniform();
        return new(shortest, 40, (first, length) => new SeededRandom(seed + 41 * first + length).Chance(chance));
    }

    /// <summary>A tube of the tool's position or pose, along which the joints' tube is a plan that misses by a little.</summary>
    private static ControllerSpec OfTool(ControllerSpec spec, SeededRandom random)
    {
        Tube joints = spec.Tube;
        int axes = joints.Axes >= 6 || random.Chance(0.5) ? 6 : 3;
        var arm = new ToolJacobian(spec.Robot.Chain!, spec.Robot.ToolFrame, turns: true);
        double[] pose = joints.At(0).Center;
        arm.SetPose(pose);
        Rotation mean = Rotation.FromMatrix(arm.Pose.Axes) * Rotation.Exp(random.Uniform(0, 2) * random.Direction());
        double width = joints.At(0).HalfWidth[0] * Math.Sqrt(joints.Axes) * random.Uniform(0.7, 2), miss = random.Uniform(0, 0.1);
        Dictionary<double, Frame> frames = [];
        double Center(int axis, double phase)
        {
            if (!frames.TryGetValue(phase, out Frame frame))
            {
                // The plan is taken a little beyond its ends along its slope.
                double[] slope = new double[pose.Length];
                joints.Center.Evaluate(Math.Clamp(phase, 0, 1), pose, slope);
                arm.SetPose([.. pose.Zip(slope, (at, rate) => at + rate * (phase - Math.Clamp(phase, 0, 1)))]);
                frames[phase] = frame = arm.Pose;
            }

            return miss * width * Math.Sin(axis + 3 * MadeTubes.Ease(phase))
                + (axis < 3 ? frame.Origin[axis] : (mean.Inverse * Rotation.FromMatrix(frame.Axes)).Log()[axis - 3]);
        }

        Tube plain =
            MadeTubes.From(axes, 1, Center, (axis, s) => width * (axis < 3 ? 0.6 : 1.2) * (1 + 0.3 * Math.Sin(5 * s)), 8);
        var space = new Demonstrations.Space(plain.Space.Axes.Select((axis, index) =>
            axis with { Kind = index < 3 ? Demonstrations.AxisKind.Linear : Demonstrations.AxisKind.Rotation }));
        var tool = new Tube(space, plain.Center, plain.Sigma, [1], joints.Timing, meanRotation: axes == 6 ? mean : null);
        TaskKind task = axes == 6 ? TaskKind.Pose : TaskKind.Position;
        return spec.With(gains: spec.Gains with { FollowsPlan = true }).Following(tool, task);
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
