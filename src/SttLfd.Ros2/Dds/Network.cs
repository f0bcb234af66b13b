using System.Globalization;
using System.Xml.Linq;

namespace SttLfd.Ros2.Dds;

/// <summary>Where to look for other nodes, from the environment variables that ROS 2 itself reads.</summary>
/// <param name="Domain">The domain's number.</param>
/// <param name="Configuration">Cyclone's configuration.</param>
internal sealed record Network(uint Domain, string Configuration)
{
    private const int LastDomain = 232;

    /// <param name="domain">Null for that of ROS_DOMAIN_ID.</param>
    /// <param name="variable">Gives an environment variable.</param>
    public static Network From(int? domain, Func<string, string?> variable)
    {
        string Setting(string name) => variable(name)?.Trim() ?? "";
        string text = Setting("ROS_DOMAIN_ID"), range = Setting("ROS_AUTOMATIC_DISCOVERY_RANGE");
        int stated = int.TryParse(text, CultureInfo.InvariantCulture, out int number) ? number : -1;
        domain ??= text.Length == 0 ? 0 : stated;
        if (domain is < 0 or > LastDomain)
        {
            throw new InputException(
                $"The ROS 2 domain ({Param.Domain}, or ROS_DOMAIN_ID) must be a whole number from 0 to {LastDomain}.");
        }

        if (range is not ("" or "SUBNET" or "LOCALHOST" or "SYSTEM_DEFAULT"))
        {
            throw new InputException(
                $"With ROS_AUTOMATIC_DISCOVERY_RANGE={range} no robot can be found. Set it to LOCALHOST or SUBNET.");
        }

        bool loopback = Setting("ROS_LOCALHOST_ONLY") == "1", local = loopback || range == "LOCALHOST";
        string[] peers = loopback ? [] : Setting("ROS_STATIC_PEERS")
            .Split(';', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries);
        peers = local ? ["127.0.0.1", .. peers] : peers;
        var configuration = new XElement("CycloneDDS", new XElement(
            "Domain",
            new XElement(
                "General", local ? new XElement("AllowMulticast", false) : null,
                loopback ? new XElement("Interfaces", At("NetworkInterface", "127.0.0.1")) : null),
            new XElement(
                "Discovery", new XElement("ParticipantIndex", "auto"),
                new XElement("MaxAutoParticipantIndex", peers.Length > 0 ? 32 : 119),
                peers.Length > 0 ? new XElement("Peers", peers.Select(peer => At("Peer", peer))) : null),

            // A reliable subscriber holds back every command after a lost one until a heartbeat shows it the loss.
            new XElement("Internal", new XElement(
                "HeartbeatInterval", new XAttribute("min", "1 ms"), new XAttribute("minsched", "5 ms"), "10 ms"))));
        return new Network((uint)domain, $"{configuration.ToString(SaveOptions.DisableFormatting)},{Setting("CYCLONEDDS_URI")}");
    }

    private static XElement At(string element, string address) => new(element, new XAttribute("address", address));
}
