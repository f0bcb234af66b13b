namespace SttLfd.Control;

/// <summary>Why contact stops a run, for people.</summary>
internal static class ContactMessages
{
    /// <summary>A clause; null for a reason that has nothing to do with contact.</summary>
    public static string? Clause(StopReason reason) => reason switch
    {
        StopReason.TooMuchForce => "the tool met a force that was not taught",
        StopReason.NoWrench => "the wrench stopped coming, or was not finite",
        StopReason.SurfaceNotFound => "no surface was found where one was taught",
        StopReason.SurfaceLost => "the surface was lost",
        _ => null,
    };
}
