namespace SttLfd.Demonstrations;

/// <summary>How a recording stores an orientation.</summary>
public enum QuaternionOrder
{
    /// <summary>As the axes show, such as by the names qx, qy, qz, qw or roll, pitch, yaw, or by being a matrix.</summary>
    FromNames,

    /// <summary>Four neighbouring axes, the scalar last, as in ROS.</summary>
    Xyzw,

    /// <summary>Four neighbouring axes, the scalar first, as in MuJoCo.</summary>
    Wxyz,

    /// <summary>There is no orientation, whatever the names say.</summary>
    None,

    /// <summary>Three axes: the axis of the rotation times its angle [rad], as a UR robot logs it.</summary>
    RotationVector,

    /// <summary>Three angles about the fixed x, y and z, in that order [rad], as in ROS and on an xArm.</summary>
    RollPitchYaw,

    /// <summary>The same three angles with the yaw first [rad], as KUKA's A, B and C.</summary>
    YawPitchRoll,

    /// <summary>Three angles about z, the turned y and the turned z [rad].</summary>
    EulerZyz,

    /// <summary>The nine numbers of a rotation matrix, row by row.</summary>
    MatrixRows,

    /// <summary>The nine numbers of a rotation matrix, column by column.</summary>
    MatrixColumns,
}
