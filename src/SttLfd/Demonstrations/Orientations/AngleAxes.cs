using SttLfd.Numerics;

namespace SttLfd.Demonstrations;

/// <summary>Three axes that hold an orientation as a rotation vector or as Euler angles.</summary>
/// <param name="Triple">Their indices, in the order of the form.</param>
/// <param name="Order">The form.</param>
internal sealed record AngleAxes(int[] Triple, QuaternionOrder Order) : OrientationAxes(Triple)
{
    /// <summary>Beyond this an angle is hardly in radians.</summary>
    private const double Largest = 2.1 * Math.PI;

    public override string Form => Order switch
    {
        QuaternionOrder.RotationVector => "a rotation vector",
        QuaternionOrder.EulerZyz => "Euler angles about z, y and z",
        _ => "angles about the fixed x, y and z",
    };

    /// <summary>The triples whose form is certain, from their names or from how they leap.</summary>
    public static List<AngleAxes> Find(Demonstration[] recordings)
    {
        Space space = recordings[0].Space;
        var found = new List<AngleAxes>();
        List<NamedAngles> named = NamedAngles.In(space);
        foreach (NamedAngles triple in named.Count > 0 ? named : NamedAngles.AfterPosition(space))
        {
            // Axes that were declared to wrap are wanted as they are.
            if (Array.Exists(triple.Axes, axis => space[axis].Kind != AxisKind.Linear || space[axis].Unit == "m"))
            {
                continue;
            }

            QuaternionOrder? order = triple.Order switch
            {
                QuaternionOrder.RollPitchYaw => triple.HasPosition ? triple.Order : null,
                _ => VectorFlips.Show(recordings, triple.Axes, named: named.Count > 0) switch
                {
                    true => QuaternionOrder.RotationVector,
                    false => null,
                    null => triple.Order,
                },
            };
            if (order is { } form && AreRadians(recordings, triple.Axes))
            {
                found.Add(new AngleAxes(triple.Axes, form));
            }
        }

        return found;
    }

    /// <summary>The triple that a user means: the named one, or else the three axes after the position.</summary>
    public static AngleAxes Declared(Demonstration[] recordings, QuaternionOrder order)
    {
        Space space = recordings[0].Space;
        List<NamedAngles> triples;
        if (NamedAngles.In(space) is [_, ..] named)
        {
            triples = named;
        }
        else if (space.Count is 3 or 6 or 7)
        {
            triples = [new NamedAngles(space.Count == 3 ? [0, 1, 2] : [3, 4, 5], null, false)];
        }
        else
        {
            triples = [];
        }

        if (triples is not [NamedAngles triple])
        {
            throw new InputException(
                $"{recordings[0].Name}: {Param.Orientation} needs one set of three angles, "
                + $"but found {Text.Count(triples.Count, "set")} "
                + $"among {string.Join(", ", space.Names)}. Choose a position and then its three angles with {Param.Columns}.");
        }

        // Names say which angle is which, in whatever order they stand.
        bool byName = triple.Order == QuaternionOrder.RollPitchYaw
            && order is QuaternionOrder.RollPitchYaw or QuaternionOrder.YawPitchRoll;
        bool byPlace = !byName && order is QuaternionOrder.YawPitchRoll or QuaternionOrder.EulerZyz;
        int[] ordered = byPlace ? [.. triple.Axes.Order()] : triple.Axes;
        var axes = new AngleAxes(ordered, byName ? QuaternionOrder.RollPitchYaw : order);
        return AreRadians(recordings, axes.Triple) ? axes : throw new InputException(
            $"{recordings[0].Name}: the values of {axes.Names(space)} are too large for radians. "
            + $"If they are degrees, add {Param.Degrees}.");
    }

    /// <summary>Whether some axes stay within about a turn, but for the odd glitch.</summary>
    public static bool AreRadians(Demonstration[] recordings, int[] axes) => recordings.All(one => axes.All(axis =>
        Enumerable.Range(0, Probes).Count(probe => Math.Abs(one.Values(axis)[Probe(one, probe)]) > Largest) <= 1));

    public override Rotation At(Demonstration recording, int sample)
    {
        double a = recording.Values(Triple[0])[sample];
        double b = recording.Values(Triple[1])[sample];
        double c = recording.Values(Triple[2])[sample];
        return Order switch
        {
            QuaternionOrder.RotationVector => Rotation.Exp(new Vec3(a, b, c)),
            QuaternionOrder.RollPitchYaw => About(Vec3.UnitZ, c) * About(Vec3.UnitY, b) * About(Vec3.UnitX, a),
            QuaternionOrder.YawPitchRoll => About(Vec3.UnitZ, a) * About(Vec3.UnitY, b) * About(Vec3.UnitX, c),
            _ => About(Vec3.UnitZ, a) * About(Vec3.UnitY, b) * About(Vec3.UnitZ, c),
        };

        static Rotation About(Vec3 axis, double angle) => Rotation.Exp(angle * axis);
    }
}
