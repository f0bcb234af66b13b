using static SttLfd.Text;

namespace SttLfd.Formats.Model;

/// <summary>What people's names for columns and arrays say about them.</summary>
internal static class ColumnNames
{
    /// <summary>The rank of a name that only hints at a clock, such as "tlog", "robot_clock" or KUKA's "IPOC".</summary>
    public const int HintRank = 4;

    private static readonly string[] Clocks =
        ["stamp", "t", "time", "timestamp", "times", "timestamps", "stamps", "ts", "datetime", "elapsed", "zeit", "temps",
            "tiempo", "tempo"];

    private static readonly string[] Counters =
        ["index", "idx", "seq", "sequence", "frame", "frames", "step", "steps", "timestep", "timesteps", "sample", "row", "count",
            "counter", "id", "nr", "no"];

    private static readonly string[] Takes =
        ["demo", "demos", "demonstration", "episode", "ep", "trial", "traj", "trajectory", "run", "take", "rollout", "recording",
            "rep", "repetition"];

    private static readonly string[] Rates =
    [
        "vel", "vels", "velocity", "velocities", "speed", "acc", "accel", "acceleration", "accelerations", "effort", "efforts",
            "torque",
        "torques", "tau", "force", "forces", "wrench", "twist", "dq", "ddq", "qd", "qdd", "qvel", "qacc", "vx", "vy", "vz",
    ];

    /// <summary>How surely a name means the time: 0 for a message's own stamp, more for less sure, −1 for not at all.</summary>
    public static int ClockRank(string name) => Words(StatedUnits.Split(name).Name) switch
    {
        [.., "header", "stamp"] => 0,
        [string only] when Clocks.Contains(only) || only is "sec" or "secs" or "seconds" or "millis" or "micros" => 1,
        ["time", "stamp" or "stamps"] or ["time", "from", "start"] or ["date", "time"] => 1,
        ["time", "step" or "steps"] => -1,
        _ when IsPeriod(name) => -1,
        string[] words when words.Any(word => word is "time" or "timestamp" or "timestamps" or "stamp") => 2,
        ["t", "rel" or "abs" or "ros" or "sim" or "wall" or "unix" or "host"] => 2,
        string[] words when HintsAtClock(words) && !IsJointLike(name) && !IsCartesian(name) && !IsRate(name) => HintRank,
        _ => -1,
    };

    public static bool IsClock(string name) => ClockRank(name) >= 0;

    /// <summary>Whether a name is that of a running number, such as a pandas index.</summary>
    public static bool IsCounter(string name) => Words(name) switch
    {
        [] or ["unnamed", ..] or ["i" or "k" or "n" or "tick" or "iteration"] or ["index", "level", _] or ["level", "0"] => true,
        [string only] => Counters.Contains(only),
        [.., "index" or "idx" or "seq" or "id" or "counter"] => true,
        [string first, "number" or "num" or "no" or "nr" or "count"] =>
            Counters.Contains(first) || first is "msg" or "message" or "packet" or "cycle" or "loop",
        ["time", "step" or "steps"] or ["sub", "frame"] or ["subframe"] => true,
        _ => false,
    };

    /// <summary>Whether a name has a word for counting or progress in it, as "n_step" and "motor_steps" have.</summary>
    public static bool HintsAtCounter(string name) => Words(name).Any(word =>
        Counters.Contains(word) || word is "cycle" or "cycles" or "tick" or "iter" or "iteration" or "packet" or "cnt" or "num"
            or "sim" or "wall" or "progress" or "phase");

    /// <summary>Whether a counter of this name goes on counting through samples that were lost.</summary>
    public static bool IsFrameNumber(string name) =>
        IsCounter(name) && Words(name) is ["frame" or "frames" or "sample" or "step" or "timestep", ..];

    /// <summary>Whether a column of this name tells demonstrations apart.</summary>
    public static bool IsTakeId(string name) => Words(name) switch
    {
        [string only] => Takes.Contains(only) || only is "demoid",
        [string first, "id" or "ids" or "index" or "idx" or "no" or "nr" or "num" or "number" or "name"] => Takes.Contains(first),
        _ => false,
    };

    /// <summary>Whether a group or array of this name is one of several demonstrations, as "demo_3" or "3" is.</summary>
    public static bool IsTake(string name) => name.Length > 0 && char.IsAsciiDigit(name[^1]) && Words(name) switch
    {
        [string only] => only.All(char.IsAsciiDigit),
        [string first, _] => Takes.Contains(first) || first is "arr",
        _ => false,
    };

    /// <summary>Whether a name is that of a speed, an acceleration or an effort, and so not of a position.</summary>
    public static bool IsRate(string name) => name == "F" || Words(name).Any(word => Rates.Contains(word));

    /// <summary>Whether a single number of this name is the sampling rate or period.</summary>
    public static bool IsRateSetting(string name) => string.Concat(Words(name))
        is "dt" or "fps" or "hz" or "fs" or "rate" or "ratehz" or "samplerate" or "samplingrate" or "frequency";

    /// <summary>Whether a name is that of the time between samples.</summary>
    public static bool IsPeriod(string name) => Words(name)
        is ["dt"] or ["delta", "t"] or ["time", "delta" or "diff"] or ["delta" or "cycle" or "loop" or "execution", "time"];

    /// <summary>Whether a name is that of a gripper, or of another tool that opens or is switched.</summary>
    public static bool IsGripper(string name) => Words(name).Any(word =>
        word is "gripper" or "grip" or "grasp" or "grasped" or "grasping" or "gripping" or "jaw" or "claw" or "clamp" or "suction"
            or "vacuum" or "greifer");

    /// <summary>Whether a column of true and false under this name is the state of a tool.</summary>
    public static bool IsSwitch(string name) => IsGripper(name) || Words(name).Any(word =>
        word is "open" or "opened" or "close" or "closed" or "hand" or "finger" or "fingers" or "tool"
            or "magnet" or "valve" or "pen");

    /// <summary>Whether a name is that of something that a controller or a tracker reports about itself.</summary>
    public static bool IsStatus(string name) => Words(name).LastOrDefault(word => !char.IsAsciiDigit(word[0]))
        is "temperature" or "temperatures" or "temp" or "mode" or "modes" or "status" or "voltage" or "voltages" or "current"
        or "currents" or "bits" or "output" or "register" or "error" or "errors" or "quality" or "residual" or "likelihood"
        or "confidence" or "battery" || name.EndsWith("Error Per Marker", StringComparison.Ordinal);

    /// <summary>Whether a name is that of where something was told to be, and not of where it was.</summary>
    public static bool IsCommand(string name) => Words(name).Any(word =>
        word is "target" or "desired" or "des" or "cmd" or "command" or "commanded" or "goal" or "setpoint" or "reference"
            or "action" or "actions" or "sol");

    public static bool IsJointLike(string name) => Words(name).Any(word =>
        word is "q" or "j" or "joint" or "joints" or "qpos" or "theta" or "angle" or "angles" or "roll" or "pitch" or "yaw"
            or "heading"
            or "shoulder" or "elbow" or "wrist");

    /// <summary>Whether a name is that of a position along x, y or z.</summary>
    public static bool IsCartesian(string name) => Words(name) is [.., "x" or "y" or "z" or "px" or "py" or "pz"] words
        && !IsJointLike(name) && !words.Any(word => word is "rot" or "rotation" or "euler" or "orientation" or "r" or "angular");

    /// <summary>Whether a name is that of a quaternion's component.</summary>
    public static bool IsQuaternion(string name) =>
        Words(name) is [.., "qx" or "qy" or "qz" or "qw"] or [.., "quat" or "quaternion", _];

    /// <summary>How likely a signal is the one to learn from, for a suggestion only.</summary>
    public static int Promise(Signal signal)
    {
        string[] words = Words(signal.Path + " " + signal.Description);
        bool turn = Words(signal.Path).Any(word => word is "rot" or "rotation" or "euler" or "quat" or "orientation");
        return (IsJointLike(signal.Path) && !turn ? 4 : 0) - (IsRate(signal.Path) ? 8 : 0)
            + (words.Any(word => word is "pos" or "position" or "positions" or "pose" or "traj" or "state" or "qpos") ? 2 : 0)
            + (words.Contains("odometry") ? 3 : 0) + (words.Any(word => word is "obs" or "observation" or "observations") ? 1 : 0)
            - (IsStatus(signal.Path) ? 8 : 0) - (IsCommand(signal.Path) ? 1 : 0) - (IsGripper(signal.Path) ? 3 : 0)
            - Words(signal.Path).Count(word => word is "finger" or "next" or "cos" or "sin");
    }

    /// <summary>Orders names so that "demo_2" comes before "demo_10".</summary>
    public static IComparer<string> Natural { get; } = Comparer<string>.Create(Compare);

    private static bool HintsAtClock(string[] words) => string.Concat(words) switch
    {
        "tlog" or "logt" or "tout" or "tvec" or "tspan" or "tsim" or "tdata" or "thist" or "tarr" or "tarray" or "tlist" => true,
        "year" or "month" or "day" or "hour" or "hours" or "min" or "minute" or "minutes" or "second" => true,
        _ => words is [.., "ms" or "us" or "ns" or "msec" or "usec" or "millis" or "micros" or "sec" or "secs" or "seconds"]
            || words.Any(word => word is "clock" or "ipoc" or "zeit" or "zeitstempel" or "uhrzeit" or "stamps" or "times"
                or "elapsed" or "timer" or "timevec" or "timelog" || word.EndsWith("time", StringComparison.Ordinal)),
    };

    private static int Compare(string a, string b)
    {
        ReadOnlySpan<char> left = a, right = b;
        while (!left.IsEmpty && !right.IsEmpty)
        {
            int order;
            if (char.IsAsciiDigit(left[0]) && char.IsAsciiDigit(right[0]))
            {
                ReadOnlySpan<char> one = TakeNumber(ref left), other = TakeNumber(ref right);
                order = one.Length != other.Length ? one.Length - other.Length : one.SequenceCompareTo(other);
            }
            else
            {
                order = left[0] - right[0];
                left = left[1..];
                right = right[1..];
            }

            if (order != 0)
            {
                return order;
            }
        }

        return left.Length != right.Length ? left.Length - right.Length : string.CompareOrdinal(a, b);
    }

    private static ReadOnlySpan<char> TakeNumber(scoped ref ReadOnlySpan<char> text)
    {
        int length = text.IndexOfAnyExceptInRange('0', '9') is >= 0 and int end ? end : text.Length;
        ReadOnlySpan<char> digits = text[..length].TrimStart('0');
        text = text[length..];
        return digits;
    }
}
