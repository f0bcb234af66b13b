using SttLfd.Demonstrations;
using SttLfd.Formats.Model;

namespace SttLfd.Formats.LeRobot;

/// <summary>The unit of one joint's numbers.</summary>
/// <param name="Name">"deg" or <see cref="RecordedUnit.Percent"/>.</param>
/// <param name="PerRadian">How many of them make a radian; negative for a motor that is inverted.</param>
internal readonly record struct JointUnit(string Name, double PerRadian)
{
    public static JointUnit Degrees { get; } = new("deg", 180 / Math.PI);

    public static JointUnit PercentOf(MotorRange range) =>
        new(RecordedUnit.Percent, (range.Inverted ? -200.0 : 200.0) / range.Ticks * JointTicks.Turn / Math.Tau);
}

/// <summary>
/// Finds the unit of a LeRobot arm's joints. A data set does not state it: it is degrees or percent of each calibrated range, by
/// the robot's setting <c>use_degrees</c>, whose default has changed. So the type of the robot does not tell it either.
/// </summary>
internal static class ArmUnits
{
    // Fewer different states than this, in all joints together, may lie on a grid by chance.
    private const int FewestStates = 8;

    // A joint in degrees stays within this. Larger numbers are ticks.
    private const double MostDegrees = 360;

    public static string Question(IEnumerable<string> joints) =>
        $"the data set does not show the unit of {ReadErrors.List(joints)}. If it was recorded with "
        + $"use_degrees=true, or by a robot that has only degrees, add {Param.Degrees}. For percent of the calibrated ranges, "
        + $"add {Param.Calibration} with the follower's file, {Calibration.UsualPlace}. For radians, add {Param.Scale:1}.";

    /// <summary>The units that the states or the calibration show, by joint; null if they show none.</summary>
    public static Dictionary<string, JointUnit>? Of(
        LeRobotInfo info, Dictionary<string, JointTicks> joints, Calibration? calibration, ReadContext reading)
    {
        bool isTold = reading.Options.Degrees;
        bool onGrid = joints.Values.Sum(ticks => ticks.Count) >= FewestStates && joints.Values.All(ticks => ticks.FitsDegrees);
        bool pastPercent = (info.HasServoTicks || calibration is not null)
            && joints.Values.Max(ticks => ticks.Peak) is > 100.01 and <= MostDegrees;
        if (onGrid || pastPercent)
        {
            if (calibration is not null)
            {
                reading.Warn($"its joints are in degrees, so {Param.Calibration} was not needed.", info.Root);
            }

            return joints.Keys.ToDictionary(joint => joint, _ => JointUnit.Degrees);
        }

        Dictionary<string, int?> ranges = joints.ToDictionary(joint => joint.Key, joint => joint.Value.Range());
        if (calibration is not null)
        {
            return Calibrated(info, joints, ranges, calibration, reading);
        }

        if (info.HasServoTicks && ranges.Values.All(range => range is not null))
        {
            if (isTold)
            {
                reading.Warn(
                    $"its joints are in percent of their ranges, and were read so in spite of {Param.Degrees}.", info.Root);
            }

            return ranges.ToDictionary(joint => joint.Key, joint => JointUnit.PercentOf(new(joint.Value!.Value, false)));
        }

        if (isTold && ranges.Count(joint => joint.Value is not null && !joints[joint.Key].FitsDegrees) > ranges.Count / 2)
        {
            throw new InputException("its joints are in percent of their calibrated ranges. "
                + $"In place of {Param.Degrees}, give {Param.Calibration} with the follower's file, {Calibration.UsualPlace}.");
        }

        return null;
    }

    private static Dictionary<string, JointUnit> Calibrated(
        LeRobotInfo info, Dictionary<string, JointTicks> joints, Dictionary<string, int?> ranges, Calibration calibration,
        ReadContext reading)
    {
        if (reading.Options.Degrees)
        {
            throw new InputException(
                $"{Param.Calibration} is for joints in percent, and {Param.Degrees} says they are not. Give one.");
        }

        Dictionary<string, JointUnit> units = [];
        foreach ((string joint, JointTicks ticks) in joints)
        {
            MotorRange range = calibration.Of(joint);
            if (ticks.Peak > MostDegrees)
            {
                throw new InputException(
                    $"'{joint}' reaches {Text.Brief(ticks.Peak)}, which is no percent. Give a {Param.Scale}.");
            }

            if (!ticks.FitsPercent(range.Ticks))
            {
                if (ranges[joint] is { } shown)
                {
                    throw new InputException(
                        Text.Inv($"'{joint}' was recorded with a range of {shown} ticks, but {calibration.Path} gives it ")
                        + Text.Inv($"{range.Ticks}. Give the follower's {Param.Calibration} of that time, or leave it out."));
                }

                reading.Warn(
                    $"its states are not whole ticks, so only {Param.Calibration} says that they are percent.", info.Root);
            }

            units[joint] = JointUnit.PercentOf(range with { Inverted = range.Inverted && !info.HasDynamixels });
        }

        return units;
    }
}
