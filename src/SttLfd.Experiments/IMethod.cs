using SttLfd.Control;
using SttLfd.Demonstrations;
using SttLfd.Robots;
using SttLfd.Tubes;

namespace SttLfd.Experiments;

/// <summary>A method of learning from demonstration of your own, to run as a row in a comparison.</summary>
public interface IMethod
{
    /// <summary>The row's name.</summary>
    string Name { get; }

    /// <summary>Whether it follows the tube's clock. One that does not gets 1.5 times the duration to arrive.</summary>
    bool Clocked => true;

    /// <summary>Learns, once, before any run. The time that it takes is reported. All axes are in the robot's order.</summary>
    /// <param name="demonstrations">Aligned as for every other method: the same even stamps, from 0 to the tube's end.</param>
    /// <param name="robot">Its limits, with one value for each axis, its control rate and its kind of command.</param>
    /// <param name="tube">What runs are judged against.</param>
    void Train(IReadOnlyList<Demonstration> demonstrations, Robot robot, Tube tube);

    /// <summary>Makes a fresh policy for one run. Runs take place on several threads at once.</summary>
    IPolicy NewPolicy();
}
