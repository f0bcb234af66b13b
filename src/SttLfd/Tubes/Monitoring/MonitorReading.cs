namespace SttLfd.Tubes;

/// <summary>Where one position is in a tube. The default is no reading, and is not inside.</summary>
public readonly struct MonitorReading
{
    internal MonitorReading(double error, int axis, double excess, double tubeTime)
    {
        Inside = error <= 1;
        Error = error;
        AxisIndex = axis;
        Excess = excess;
        TubeTime = tubeTime;
    }

    /// <summary>Whether the position is finite and inside the tube.</summary>
    public bool Inside { get; }

    /// <summary>Its largest distance from the centre, in half-widths: 1 is the wall. NaN if it was no finite position.</summary>
    public double Error { get; }

    /// <summary>The axis with that distance.</summary>
    public int AxisIndex { get; }

    /// <summary>How far beyond the wall it is on that axis [m or rad]; negative inside.</summary>
    public double Excess { get; }

    /// <summary>The time of the tube with which it was compared [s].</summary>
    public double TubeTime { get; }
}
