using SttLfd.Demonstrations;
using SttLfd.Formats.Model;
using SttLfd.Formats.Shaping;
using SttLfd.Formats.Tables;

namespace SttLfd.Formats.LeRobot;

/// <summary>One file of a LeRobot data set: the units of its joints, its grippers' commands, and its servos' lag.</summary>
internal sealed class LeRobotFile(LeRobotInfo info, List<Entry> entries, ReadContext reading) : IRobotRecording
{
    public const string State = "observation.state";
    private const string Action = "action";

    // Where a joint hardly moves in one file, up to this many of the data set's are searched for more of its states.
    private const int MostFiles = 200;

    // The lag is accepted if it explains this fraction of the variance of action − state, and is under this many periods.
    private const double LeastFit = 0.5, LongestLag = 30;

    private static readonly string[] BaseSpeeds = ["x.vel", "y.vel", "theta.vel"];

    private readonly Lazy<Dictionary<string, double[]>> _states = new(() => Columns(entries, State));
    private readonly Lazy<Dictionary<string, double[]>> _actions = new(() => Columns(entries, Action));

    /// <summary>Whether the names are those of LeRobot's own motor buses: today's, or those from before June 2025.</summary>
    private bool IsArm => info.HasServoTicks || _states.Value.Keys.Any(IsMotor);

    /// <summary>The states that are a joint's position. A base's velocities are not.</summary>
    private IEnumerable<string> Joints => _states.Value.Keys.Any(IsMotor)
        ? _states.Value.Keys.Where(name => IsMotor(name) && !ColumnNames.IsGripper(name))
        : _states.Value.Keys.Where(name => ColumnNames.IsJointLike(name) && !ColumnNames.IsGripper(name)
            && !ColumnNames.IsRate(name));

    public Track Described(Track track)
    {
        bool isOpen = track.Columns.Exists(IsOpenJoint) && reading.Options.Scale.IsEmpty;
        Dictionary<string, JointUnit>? units = isOpen ? Units() : null;
        WarnOfDriving(track);
        return track with
        {
            Columns = track.Columns.ConvertAll(column => column switch
            {
                _ when IsSpare(column) => column with { Spare = true },
                _ when IsGripper(column) => column with { KeepsUnit = true },
                _ when units is not null && IsOpenJoint(column) => column with
                {
                    Unit = units[column.Name].Name,
                    PerRadian = units[column.Name].PerRadian,
                },
                _ => column with { HasOpenUnit = IsOpenJoint(column) && NeedsUnit() },
            }),
        };
    }

    public RecordingFacts FactsOf(List<Column> axes, ImmutableArray<RecordedUnit> units, int[]? rows)
    {
        double[] Own(double[] values) => rows is null ? values : Array.ConvertAll(rows, row => values[row]);
        List<RecordedGripper> grippers = [];
        foreach ((Column column, RecordedUnit unit) in axes.Zip(units).Where(pair => pair.First.KeepsUnit))
        {
            double[]? commanded = _actions.Value.GetValueOrDefault(column.Name);
            grippers.Add(new(unit.Name, commanded is null ? null : Array.ConvertAll(Own(commanded), unit.FromRecorded)));
        }

        string[] open = reading.Options.Degrees || !reading.Options.Scale.IsEmpty ? []
            : [.. axes.Where(column => column.HasOpenUnit).Select(column => column.Name)];
        if (open.Length > 0)
        {
            reading.Warn(ArmUnits.Question(open), info.Root);
        }

        bool isArm = IsArm && info.Rate is not null && axes.Exists(column => Joints.Contains(column.Name));
        return new RecordingFacts(isArm ? units : [.. units.Where(unit => unit.Converts)])
        {
            Arm = isArm ? new RecordedArm(info.RobotType, info.Rate!.Value, LagInPeriods(Own) / info.Rate) : null,
            Grippers = [.. grippers],
            OpenQuestion = open.Length > 0 ? $"{info.Root}: {ArmUnits.Question(open)}" : null,
            MayBePercent = info.MayBePercent,
        };
    }

    private static bool IsMotor(string name) =>
        name.EndsWith(".pos", StringComparison.Ordinal) || name.StartsWith("main_", StringComparison.Ordinal);

    private static bool IsOfRobot(Column column) => column.Aliases.Contains(State) || column.Aliases.Contains(Action);

    private static bool IsGripper(Column column) => IsOfRobot(column) && ColumnNames.IsGripper(column.Name);

    /// <summary>A feature's values by name; none if the data set does not name them.</summary>
    private static Dictionary<string, double[]> Columns(List<Entry> entries, string feature)
    {
        if (entries.Find(entry => entry.Place == feature) is not { Axes: { } names, Shape: [int rows, int width] } found
            || names.Length != width || names.Distinct().Count() != width)
        {
            return [];
        }

        Block values = found.Load();
        return names.Index().ToDictionary(name => name.Item, name => values.Slice(name.Index, width, rows).Values);
    }

    /// <summary>A LeKiwi lists its base's velocities with its arm's positions, and an OpenArm may list torques too.</summary>
    private bool IsSpare(Column column) => IsOfRobot(column) && _states.Value.Keys.Any(IsMotor)
        && Path.GetExtension(column.Name) is ".vel" or ".torque" && !reading.Options.Claimed.Contains(column.Name);

    private void WarnOfDriving(Track track)
    {
        bool Drives(string name) => _actions.Value.GetValueOrDefault(name)?.Any(speed => speed != 0) == true;
        string[] driven = [.. track.Columns.Where(IsSpare).Select(column => column.Name).Intersect(BaseSpeeds).Where(Drives)];
        if (driven.Length > 0 && reading.Options.Columns.IsEmpty)
        {
            reading.Warn($"its base was driven too ({string.Join(", ", driven)}), but only the arm is read.", info.Root);
        }
    }

    private bool IsOpenJoint(Column column) => IsOfRobot(column) && column.Measure is null && Joints.Contains(column.Name);

    /// <summary>Other robots' data sets are mostly in radians, and are taken so unless their values are too large.</summary>
    private bool NeedsUnit() =>
        IsArm || Joints.Any(joint => _states.Value[joint].Any(value => Math.Abs(value) > UnitConversion.LargestAngle));

    private Dictionary<string, JointUnit>? Units()
    {
        Dictionary<string, JointTicks> joints = Joints.ToDictionary(joint => joint, _ => new JointTicks());
        void Add(Dictionary<string, double[]> states)
        {
            foreach ((string joint, JointTicks ticks) in joints)
            {
                ticks.Add(states.GetValueOrDefault(joint) ?? []);
            }
        }

        Calibration? calibration = reading.Options.Calibration is { } path ? Calibration.Read(path) : null;
        Add(_states.Value);
        if (joints.Values.Any(ticks => ticks.IsScarce) || !joints.Values.All(ticks => ticks.FitsDegrees || ticks.Range() > 0))
        {
            DataSetStates().ForEach(Add);
        }

        return ArmUnits.Of(info, joints, calibration, reading);
    }

    /// <summary>The different states in each of the data set's files. They are read once for all its files.</summary>
    private List<Dictionary<string, double[]>> DataSetStates()
    {
        if (!reading.LeRobotStates.TryGetValue(info.Root, out List<Dictionary<string, double[]>>? files))
        {
            string data = Path.Combine(info.Root, "data");
            string[] paths = Directory.Exists(data) ? Directory.GetFiles(data, "*.parquet", SearchOption.AllDirectories) : [];
            files = reading.LeRobotStates[info.Root] = [.. paths.Order(StringComparer.Ordinal).Take(MostFiles).Select(StatesIn)];
        }

        return files;
    }

    private Dictionary<string, double[]> StatesIn(string path)
    {
        try
        {
            using FileStream file = Disk.Open(path);
            return Columns(ParquetFile.Entries(file, info, reading), State)
                .ToDictionary(joint => joint.Key, joint => joint.Value.Distinct().ToArray());
        }
        catch (Exception error) when (error is InputException or IOException)
        {
            // A damaged file is reported if it is among the inputs.
            return [];
        }
    }

    /// <summary>
    /// A servo that trails its goal by a time T has action − state = T × velocity + a constant sag. This fits T by least squares,
    /// over all joints.
    /// </summary>
    private double? LagInPeriods(Func<double[], double[]> own)
    {
        double product = 0;
        double speedSquares = 0;
        double errorSquares = 0;
        foreach (string joint in Joints.Where(_actions.Value.ContainsKey))
        {
            double[] state = own(_states.Value[joint]);
            double[] action = own(_actions.Value[joint]);
            double sag = action.Zip(state, (goal, at) => goal - at).DefaultIfEmpty().Average();
            for (int row = 1; row < state.Length - 1; row++)
            {
                double speed = (state[row + 1] - state[row - 1]) / 2;
                double error = action[row] - state[row] - sag;
                product += speed * error;
                speedSquares += speed * speed;
                errorSquares += error * error;
            }
        }

        double lag = product / speedSquares;
        return lag is > 0 and < LongestLag && lag * product > LeastFit * errorSquares ? lag : null;
    }
}
