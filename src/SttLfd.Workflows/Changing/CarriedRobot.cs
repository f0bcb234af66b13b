using System.CommandLine;
using SttLfd.Control;
using SttLfd.Feasibility;
using SttLfd.Robots;
using SttLfd.Tubes;

namespace SttLfd.Workflows;

/// <summary>
/// The robot options of a command that writes a tube. The file does not hold the robot, so it is carried over to the next
/// command.
/// </summary>
internal sealed class CarriedRobot
{
    private readonly RobotOptions _robot = new();
    private Option[] _options = [];

    public void AddTo(Command command)
    {
        int before = command.Options.Count;
        _robot.AddTo(command);
        _options = [.. command.Options.Skip(before)];
    }

    /// <summary>The robot given, or that of the controller which the tube came in.</summary>
    public Robot Read(Call call, Tube tube, ControllerSpec? spec) =>
        _robot.ReadRobot(call, tube, spec?.Robot, call.Terminal.Warn);

    /// <summary>Null if there is neither. A limit that is given without a robot is refused, and not ignored.</summary>
    public Robot? ReadIfAny(Call call, Tube tube, ControllerSpec? spec = null) =>
        spec is not null || _options.Any(call.Has) ? Read(call, tube, spec) : null;

    /// <summary>The loads and tuning options given, or else those of the controller.</summary>
    public TuneOptions ReadTuning(Call call, ControllerSpec? spec = null) => _robot.ReadTuning(call, spec);

    /// <summary>Suggests tuning for the same robot, or else a look at the tube.</summary>
    /// <param name="call">The command line.</param>
    /// <param name="tubePath">The new tube.</param>
    /// <param name="stored">
    /// Whether a controller supplied parameters, which a suggestion from the command line alone would drop.
    /// </param>
    public string[] Next(Call call, string tubePath, bool stored = false)
    {
        string[] typed = [.. _options.Where(call.Has).SelectMany(option =>
            call.Parsed.GetResult(option)!.Tokens is [.., var token]
                ? InputOptions.Spell(option.Name, token.Value) : [option.Name])];
        return typed.Length == 0 || stored
            ? ["stt", "sample", tubePath, "--points", "11"]
            : ["stt", "tune", tubePath, .. typed, "-o", FileNames.ControllerOf(tubePath)];
    }
}
