using SttLfd.Numerics;
using SttLfd.Tubes;

namespace SttLfd.Adaptation;

/// <summary>The force of a joined run: each skill's own, and none on the ways between them.</summary>
internal static class JoinedForce
{
    /// <summary>Null if no skill keeps a force.</summary>
    /// <exception cref="InputException">The skills' wrenches are not alike, or a way would begin or end in contact.</exception>
    public static ForceTube? Of(List<JoinedPart> parts)
    {
        if (parts.Select(part => part.Tube.Force).FirstOrDefault(force => force is not null) is not { } first)
        {
            return null;
        }

        foreach ((int index, JoinedPart part) in parts.Index())
        {
            if (Fault(part.Tube.Force, first, isFirst: index == 0, isLast: index == parts.Count - 1) is { } fault)
            {
                throw new InputException(Text.Inv($"Tube {index + 1} {fault}."));
            }
        }

        List<double> center = [], halfWidth = [];
        foreach (double time in UniformSeries.Even(0, parts[^1].End, 2 * parts.Sum(part => part.Tube.Force!.Points)))
        {
            JoinedPart part = parts.FindLast(one => one.Start <= time)!;
            ForceTube own = part.Tube.Force!;
            int start = own.Components * own.PointAt(part.Tube.Timing.At(time - part.Start).Phase);
            center.AddRange(time <= part.End ? own.Center.AsSpan(start, own.Components) : new double[own.Components]);
            halfWidth.AddRange(own.HalfWidth.AsSpan(start, own.Components));
        }

        return first with { Center = [.. center], HalfWidth = [.. halfWidth] };
    }

    private static string? Fault(ForceTube? own, ForceTube first, bool isFirst, bool isLast) => own switch
    {
        null => $"keeps no force, and another does. Learn all of them with {Param.Wrench}, or none",
        _ when !own.Columns.SequenceEqual(first.Columns) || own.Convention != first.Convention =>
            $"has another wrench than one before it. Learn all with the same {Param.Wrench} and {Param.WrenchIs}",
        _ when !isFirst && own.ForceAt(0).Length > ContactPlan.LeastForce =>
            "begins with a force, and the way to it would strike its surface. Teach it with its approach",
        _ when !isLast && own.ForceAt(own.Points - 1).Length > ContactPlan.LeastForce =>
            "ends with a force, and the way from it would scrape over its surface. Teach it with its retreat",
        _ => null,
    };
}
