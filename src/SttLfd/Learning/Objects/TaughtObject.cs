using System.Diagnostics.CodeAnalysis;
using System.Text;

namespace SttLfd.Learning;

/// <summary>An object that a motion is about.</summary>
/// <param name="Name">
/// Its name. Its pose is in the axes NAME.x, NAME.y, NAME.z and perhaps NAME.qx to NAME.qw, or in a plane NAME.x, NAME.y and
/// perhaps NAME.yaw. They are read at the start of each demonstration, and are no part of the motion.
/// </param>
public sealed record TaughtObject(string Name)
{
    /// <summary>Its name.</summary>
    public string Name { get; init => field = Require.NotNull(value); } = Require.NotNull(Name);

    /// <summary>Where it always stood, if the demonstrations do not say: x,y,z[,qx,qy,qz,qw], or x,y[,yaw].</summary>
    public ImmutableArray<double> Pose { get; init => field = value.OrEmpty(); } = [];

    /// <summary>
    /// The number of poses in a full turn about its z in which it looks the same: 4 for a cube, and 360 for a round object.
    /// Null takes what the demonstrations show, and otherwise 1.
    /// </summary>
    public int? Symmetry { get; init; }

    [SuppressMessage("Style", "IDE0051", Justification = Records.CalledByToString)]
    private bool PrintMembers(StringBuilder builder) => Records.PrintMembers(this, builder);
}
