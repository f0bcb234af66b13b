namespace SttLfd.Feasibility;

/// <summary>How near one axis comes to failing a condition, where it comes nearest.</summary>
public sealed class Margin
{
    internal Margin(string axis, double needed, double allowed, double time)
    {
        Axis = axis;
        Needed = needed;
        Allowed = allowed;
        Time = time;
    }

    /// <summary>The axis's name.</summary>
    public string Axis { get; }

    /// <summary>What the motion takes; infinite if no amount would do.</summary>
    public double Needed { get; }

    /// <summary>What there is; infinite for a limit that is not known.</summary>
    public double Allowed { get; }

    /// <summary>When, on the tube's clock [s].</summary>
    public double Time { get; }

    /// <summary>
    /// The fraction of what is allowed that is left: 1 when nothing is needed, and negative when the condition fails.
    /// </summary>
    public double Share
    {
        get
        {
            if (double.IsPositiveInfinity(Allowed))
            {
                return 1;
            }

            return Needed == Allowed ? 0 : (Allowed - Needed) / Math.Abs(Allowed);
        }
    }
}

/// <summary>One thing that was checked.</summary>
public sealed class Condition
{
    internal Condition(string name, string title, ImmutableArray<Margin> margins)
    {
        Name = name;
        Title = title;
        Margins = margins;
    }

    /// <summary>A fixed word for programs, such as <c>effort_limit</c>.</summary>
    public string Name { get; }

    /// <summary>What it compares, for people.</summary>
    public string Title { get; }

    /// <summary>One for each axis.</summary>
    public ImmutableArray<Margin> Margins { get; }

    /// <summary>The axis that has least to spare.</summary>
    public Margin Least => Margins.MinBy(margin => margin.Share)!;

    /// <summary>Whether it holds on every axis.</summary>
    public bool Holds => Margins.All(margin => margin.Share >= 0);
}
