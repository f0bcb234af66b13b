using SttLfd.Numerics;

namespace SttLfd.Robots;

/// <summary>
/// The Franka Research 3 to its flange. Geometry, inertias and friction are the values published with its MuJoCo Menagerie
/// model; speed limits are those of Franka's own description.
/// </summary>
internal static class Fr3Chain
{
    public static Chain Chain { get; } = new(
        "fr3",
        [
            Make(1, new(0, 0, 0.333), 0, (-2.7437, 2.7437), 2.62, 1.137, 2.92747, new(4.128e-07, -0.0181251, -0.0386036),
                new(0.998098, -0.0605364, 0.00380499, 0.0110109), new(0.0239286, 0.0227246, 0.00610634)),
            Make(2, default, -1, (-1.7837, 1.7837), 2.62, 1.137, 2.93554, new(0.00318289, -0.0743222, 0.00881461),
                new(0.502599, 0.584437, -0.465998, 0.434366), new(0.0629567, 0.0411924, 0.0246371)),
            Make(3, new(0, -0.316, 0), 1, (-2.9007, 2.9007), 2.62, 1.137, 2.2449, new(0.0407016, -0.00482006, -0.0289731),
                new(0.921025, -0.244161, 0.155272, 0.260745), new(0.0267409, 0.0189869, 0.0171587)),
            Make(4, new(0.0825, 0, 0), 1, (-3.0421, -0.1518), 2.62, 1.137, 2.6156, new(-0.0459101, 0.0630493, -0.00851879),
                new(0.438018, 0.803311, 0.00937812, 0.403414), new(0.05139, 0.0372717, 0.0160047)),
            Make(5, new(-0.0825, 0.384, 0), -1, (-2.8065, 2.8065), 5.26, 0.763, 2.32712, new(-0.00160396, 0.0292536, -0.0972966),
                new(0.919031, 0.125604, 0.0751531, -0.366003), new(0.0579335, 0.0449144, 0.0130634)),
            Make(6, default, 1, (0.5445, 4.5169), 4.18, 0.44, 1.81704, new(0.0597131, -0.0410295, -0.0101693),
                new(0.621301, 0.552665, 0.510011, 0.220081), new(0.0175039, 0.0161123, 0.00193529)),
            Make(7, new(0.088, 0, 0), 1, (-3.0159, 3.0159), 5.26, 0.248, 0.627143, new(0.00452258, 0.00862619, -0.0161633),
                new(0.727579, 0.0978688, -0.24906, 0.63168), new(0.000223836, 0.000223642, 5.64132e-07)),
        ],
        Frame.At(new(0, 0, 0.107)));

    /// <summary>
    /// A joint about Z, placed by <paramref name="twist"/> quarter turns about X, with its link's principal inertia.
    /// </summary>
    private static Joint Make(
        int number, Vec3 origin, int twist, (double Lower, double Upper) range, double speed, double friction,
        double mass, Vec3 center, Rotation principalAxes, Vec3 moments)
    {
        double cosine = twist == 0 ? 1 : 0;
        var placement = new Frame(new Mat3(Vec3.UnitX, new(0, cosine, twist), new(0, -twist, cosine)), origin);
        Body link = new Body(mass, default, Mat3.Diagonal(moments.X, moments.Y, moments.Z))
            .Placed(new Frame(principalAxes.Normalized().ToMatrix(), center));
        bool wrist = number > 4;
        return new Joint(Text.Inv($"fr3_joint{number}"), JointKind.Revolute, placement, Vec3.UnitZ, link)
        {
            Lower = range.Lower,
            Upper = range.Upper,
            SpeedLimit = speed,
            EffortLimit = wrist ? 12 : 87,
            Armature = wrist ? 0.074 : 0.195,
            Damping = 0.21,
            Friction = friction,
        };
    }
}
