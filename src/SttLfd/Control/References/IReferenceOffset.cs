namespace SttLfd.Control;

/// <summary>Something that moves the planned reference aside as the run goes on, and may hold its clock back.</summary>
internal interface IReferenceOffset
{
    /// <summary>The maximum rate that the tube's clock may have in this cycle, 0 to 1.</summary>
    double WantedRate { get; }

    /// <summary>Whether it keeps a run that is past the tube's end from being finished.</summary>
    bool DelaysEnd { get; }

    /// <summary>Moves the centres of a reference at full pace.</summary>
    void ShiftCenter(TaskMap task);

    /// <summary>Adds its own motion, once the reference has been slowed to the clock's pace.</summary>
    void ShiftVelocity(TaskMap task, RunClock clock);
}
