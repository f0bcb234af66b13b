using System.CommandLine;
using SttLfd.Demonstrations;

namespace SttLfd.Workflows;

/// <summary>The option that says how recordings store an orientation.</summary>
internal sealed class QuaternionOption : Option<string>
{
    public QuaternionOption()
        : base("--quaternion", "--orientation")
    {
        Description = "How an orientation is stored, where the axes do not show it: a quaternion as xyzw or wxyz; "
            + "rotvec; Euler angles as rpy, ypr or zyz; a matrix by rows or columns; or none, for plain numbers.";
        HelpName = "FORM";
    }

    public QuaternionOrder Read(Call call) => call.Get(this)?.ToLowerInvariant() switch
    {
        null => QuaternionOrder.FromNames,
        "xyzw" => QuaternionOrder.Xyzw,
        "wxyz" => QuaternionOrder.Wxyz,
        "rotvec" => QuaternionOrder.RotationVector,
        "rpy" => QuaternionOrder.RollPitchYaw,
        "ypr" => QuaternionOrder.YawPitchRoll,
        "zyz" => QuaternionOrder.EulerZyz,
        "rows" => QuaternionOrder.MatrixRows,
        "columns" => QuaternionOrder.MatrixColumns,
        "none" => QuaternionOrder.None,
        _ => throw new InputException(
            $"{Param.Orientation} or {Param.Quaternion} takes xyzw, wxyz, rotvec, rpy, ypr, zyz, rows, columns or none, "
            + $"not '{call.Get(this)}'."),
    };
}
