namespace SttLfd.Tubes;

/// <summary>How a run left a tube on one axis or channel. Times count from the run's first sample.</summary>
public sealed class Excursion
{
    internal Excursion(string axis, double firstTime)
    {
        Axis = axis;
        FirstTime = firstTime;
    }

    /// <summary>The name of the axis or channel.</summary>
    public string Axis { get; }

    /// <summary>When it was first outside [s].</summary>
    public double FirstTime { get; }

    /// <summary>When it was last outside [s].</summary>
    public double LastTime { get; private set; }

    /// <summary>When it was the most half-widths from the centre [s].</summary>
    public double WorstTime { get; private set; }

    /// <summary>The tube's time at that instant [s].</summary>
    public double TubeTime { get; private set; }

    /// <summary>That distance from the centre, in half-widths.</summary>
    public double Error { get; private set; }

    /// <summary>How far beyond the wall it was then [m or rad].</summary>
    public double Excess { get; private set; }

    /// <summary>Counts one more instant outside.</summary>
    internal void Extend(double time, double tubeTime, double error, double excess)
    {
        LastTime = time;
        if (error > Error)
        {
            WorstTime = time;
            TubeTime = tubeTime;
            Error = error;
            Excess = excess;
        }
    }
}
