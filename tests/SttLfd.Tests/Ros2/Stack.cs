namespace SttLfd.Tests.Ros2;

/// <summary>A robot under ros2_control, with the configuration that we ship; see tests/peers/ros2_control.cpp.</summary>
internal sealed class Stack
{
    private int _answers = 1;

    public Stack(Bench bench, string name, params string[] settings)
    {
        string config = Path.Combine(Outside.Checkout, "integrations", "ros2", $"{name}_controllers.yaml");
        Peer = bench.Peer([$"stack={name}", $"config={config}", "lag=0.03", .. settings]).Await("done");
    }

    public static string UrJoints =>
        "shoulder_pan_joint,shoulder_lift_joint,elbow_joint,wrist_1_joint,wrist_2_joint,wrist_3_joint";

    public Started Peer { get; }

    /// <summary>Has the peer do what a <c>ros2</c> command would, or be guided, and waits for that.</summary>
    public void Tell(string line)
    {
        Peer.Type(line);
        Peer.Await("done", ++_answers);
        Assert.DoesNotContain(Peer.Output, printed => printed.StartsWith("could not", StringComparison.Ordinal));
    }
}
