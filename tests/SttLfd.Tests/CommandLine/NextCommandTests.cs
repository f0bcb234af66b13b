namespace SttLfd.Tests.CommandLine;

public sealed class NextCommandTests : IDisposable
{
    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Theory]
    [InlineData("x,y", "--robot omni -o")]
    [InlineData("x,y,heading", "--robot omni -o")]
    [InlineData("x,y,z", "--robot ROBOT.urdf --task position -o")]
    [InlineData("q1 [rad],q2 [rad]", "--robot ROBOT.urdf -o")]
    public void Learning_suggests_the_robot_that_its_axes_are_named_for(string names, string robot)
    {
        IEnumerable<string> rows = Enumerable.Range(0, 30).Select(
            row => string.Join(',', names.Split(',').Select(_ => Text.Exact(MadeTubes.Ease(row / 29.0)))));
        string path = _scratch.Write("a.csv", string.Join('\n', rows.Prepend(names)));
        Assert.Contains(robot, Next(Stt.Run("learn", path, "--rate", "10", "-o", _scratch["a.tube.json"])));
    }

    [Theory]
    [InlineData("omni", "--command velocity")]
    [InlineData("fr3", "--hardware")]
    public void A_good_simulation_leads_on_to_a_real_run(string robot, string change)
    {
        Files.WriteTube(_scratch["tube.json"], robot == "fr3" ? Tasks.W : Tasks.Eight);
        Stt.Run("tune", _scratch["tube.json"], "--robot", robot, "--rigid", "-o", _scratch["c.json"]).Expect();
        Assert.Contains(change, Next(Stt.Run("simulate", _scratch["c.json"])));

        Stt.Run(["tune", _scratch["c.json"], .. change.Split(' '), "-o", _scratch["real.json"]]).Expect();
        Assert.Matches("^next: stt run .* --dry-run$", Next(Stt.Run("simulate", _scratch["real.json"])));
    }

    private static string Next(Outcome outcome) => outcome.Expect().Errors.TrimEnd().Split('\n')[^1];
}
