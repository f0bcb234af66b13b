using SttLfd.Baselines.Dmp;
using SttLfd.Control;
using SttLfd.Experiments;
using SttLfd.Mujoco;
using SttLfd.Robots;
using SttLfd.Simulation;

namespace SttLfd.Tests.Mujoco;

public class AgreementTests
{
    private static readonly Lazy<TimedLearning> W = new(() => TimedLearning.From(GeneratedTasks.LetterW(), null, true, default));

    [Theory]
    [InlineData(ControlLaw.Published, 0, 0)]
    [InlineData(ControlLaw.Published, 1, 0)]
    [InlineData(ControlLaw.Feedforward, 1, 0)]
    [InlineData(ControlLaw.Adaptive, 0, 10)]
    [InlineData(ControlLaw.Adaptive, 1, 0)]
    public void Our_simulator_and_MuJoCo_agree_on_the_W(ControlLaw law, double payload, double push)
    {
        MujocoLibrary library = MujocoPlantTests.Library;
        ControllerSpec spec = W.Value.Tuned(Robot.Fr3(), law);
        AssertAgree(library, spec, new Scenario { Payload = payload, Push = push }, () => new Controller(spec));
    }

    [Fact]
    public void They_agree_under_a_soft_baseline_too_which_hides_little_of_the_plant()
    {
        MujocoLibrary library = MujocoPlantTests.Library;
        ControllerSpec spec = W.Value.Tuned(Robot.Fr3(), ControlLaw.Adaptive);
        var method = new DmpMpc(W.Value.TrainingSetFor(spec.Robot), spec.Robot);
        AssertAgree(library, spec, new Scenario { Payload = 0.5 }, () =>
            method.Policy([.. method.Hyperparameters.Select(parameter => parameter.Authors)]));
    }

    /// <summary>
    /// The tool's tracks differ by less than 0.1 % of the error that is being measured, and so do the peak efforts.
    /// </summary>
    private static void AssertAgree(MujocoLibrary library, ControllerSpec spec, Scenario scenario, Func<IPolicy> policy)
    {
        using var plant = new MujocoPlant(library, spec.Robot, scenario);
        Run ours = ClosedLoop.Run(spec.Tube, spec.Robot, scenario, policy()),
            theirs = ClosedLoop.Run(spec.Tube, spec.Robot, scenario, policy(), plant);
        double gap = Math.Sqrt(ours.ToolPath().Zip(theirs.ToolPath(), (a, b) => Math.Pow((a.Tool - b.Tool).Length, 2)).Average());
        TestContext.Current.TestOutputHelper?.WriteLine(
            $"The tracks are {1000 * gap:G3} mm apart; the error is {1000 * ours.RmsToolError:G3} mm.");
        Assert.InRange(gap, double.Epsilon, 0.001 * ours.RmsToolError);
        Assert.Equal(ours.MaxEffort, theirs.MaxEffort, 0.001 * ours.MaxEffort);
        Assert.Equal(ours.Inside, theirs.Inside);
    }
}
