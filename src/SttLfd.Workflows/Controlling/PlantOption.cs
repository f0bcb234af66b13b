using System.CommandLine;
using SttLfd.Gazebo;
using SttLfd.Mujoco;
using SttLfd.Robots;
using SttLfd.Simulation;
using SttLfd.Tubes;

namespace SttLfd.Workflows;

/// <summary><c>--plant</c>: which simulator stands in for the robot.</summary>
internal sealed class PlantOption
{
    private readonly Option<string> _plant = Common.Word(
        "--plant", "builtin|mujoco|gazebo",
        $"The simulator. Default: builtin. MuJoCo is found through {MujocoLibrary.Variable}.");

    public Option Option => _plant;

    public void AddTo(Command command) => command.Options.Add(_plant);

    public string Name(Call call) => call.Get(_plant) ?? (call.Files.Memory.Plant is null ? "builtin" : "own");

    /// <summary>
    /// Makes a fresh plant for each run, or null for the built-in one. The caller disposes of those that are disposable.
    /// A simulator that is absent is refused here, before any long work.
    /// </summary>
    public Func<Tube, Robot, Scenario, IPlant?> Factory(Call call)
    {
        if (call.Files.Memory.Plant is { } own)
        {
            call.Refuse([_plant], "names a simulator, but you have given your own.");
            return (_, robot, scenario) => own(robot, scenario);
        }

        switch (Name(call))
        {
            case "builtin":
                return (_, _, _) => null;
            case "mujoco":
                var library = MujocoLibrary.Load(Environment.GetEnvironmentVariable(MujocoLibrary.Variable));
                return (_, robot, scenario) => new MujocoPlant(library, robot, scenario);
            case "gazebo":
                var gazebo = GazeboInstallation.Find(Environment.GetEnvironmentVariable(GazeboInstallation.Variable));
                return (_, robot, scenario) => new GazeboPlant(gazebo, robot, scenario);
            default:
                throw new InputException(
                    $"{Param.Plant} takes {_plant.HelpName!.Replace("|", " or ", StringComparison.Ordinal)}, "
                    + $"not '{Name(call)}'.");
        }
    }
}
