namespace SttLfd.Tubes;

/// <summary>What learning found in the demonstrations. A tube keeps it, so that a later report can show it.</summary>
internal sealed record LearningFindings
{
    public ImmutableArray<LeftOutDemonstration> LeftOut { get; init; } = [];

    /// <summary>The names of demonstrations that were kept, though they are outliers or take another route.</summary>
    public ImmutableArray<string> Suspects { get; init; } = [];

    public int Routes { get; init; } = 1;

    /// <summary>The names of the demonstrations on each route; empty if there is one route, or they are not known.</summary>
    public ImmutableArray<ImmutableArray<string>> RouteMembers { get; init; } = [];

    /// <summary>As they were given to whoever learned the tube.</summary>
    public ImmutableArray<string> Warnings { get; init; } = [];

    /// <summary>What the tube as learned held of demonstrations that were left out in turn; null if not measured.</summary>
    public TubeCoverage? HeldOut { get; init; }

    /// <summary>The tube with these findings. If there is nothing to tell, it holds none.</summary>
    public Tube Attach(Tube tube)
    {
        bool plain = this is { LeftOut: [], Suspects: [], Routes: <= 1, Warnings: [], HeldOut: null };
        return plain && tube.Origin.Findings is null ? tube
            : tube.WithOrigin(tube.Origin with { Findings = plain ? null : this });
    }
}

/// <param name="Name">The demonstration's name.</param>
/// <param name="Reason">A phrase that follows its name, such as "is on route 2".</param>
internal sealed record LeftOutDemonstration(string Name, string Reason)
{
    /// <summary>Its length as recorded [s]; 0 where it has no <see cref="Raw"/> values.</summary>
    public double Duration { get; init; }

    /// <summary>Enough to draw it, as in <see cref="DemonstrationPreview.Raw"/>; empty if it is not in the tube's axes.</summary>
    public ImmutableArray<float> Raw { get; init; } = [];
}

/// <param name="Points">The fraction of values, over time and axes, that lay inside.</param>
/// <param name="Whole">The fraction of demonstrations that lay inside throughout.</param>
/// <param name="Trials">The number of demonstrations behind these.</param>
internal sealed record TubeCoverage(double Points, double Whole, int Trials);
