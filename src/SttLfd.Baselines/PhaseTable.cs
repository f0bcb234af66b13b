using SttLfd.Numerics;

namespace SttLfd.Baselines;

/// <summary>Rows at even phases from 0 to 1, read along straight lines between them, and held beyond the ends.</summary>
internal sealed class PhaseTable(double[][] rows)
{
    /// <summary>A fresh array.</summary>
    public double[] At(double phase)
    {
        double place = Math.Clamp(phase, 0, 1) * (rows.Length - 1);
        int left = Math.Min((int)place, rows.Length - 2);
        double[] row = new double[rows[0].Length];
        VectorOps.AddScaled(rows[left], left + 1 - place, row);
        VectorOps.AddScaled(rows[left + 1], place - left, row);
        return row;
    }
}
