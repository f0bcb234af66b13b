using SttLfd.Demonstrations;
using SttLfd.Formats.Model;

namespace SttLfd.Formats.Shaping;

/// <summary>Gives all demonstrations the first one's axes, matched by name, or refuses.</summary>
internal static class CommonAxes
{
    public static IEnumerable<Demonstration> Impose(List<Demonstration> demonstrations)
    {
        Demonstration model = demonstrations.Find(each => !IsNumbered(each.Space)) ?? demonstrations[0];
        Space space = model.Space;
        foreach (Demonstration each in demonstrations)
        {
            int[] order = [.. space.Names.Select(each.Space.IndexOf)];
            if (each.Space.Count == space.Count && order.Contains(-1))
            {
                order = IsNumbered(each.Space) ? [.. Enumerable.Range(0, space.Count)] : [.. space.Names.Select(name =>
                    each.Space.Names.ToList().FindIndex(other => other.Equals(name, StringComparison.OrdinalIgnoreCase)))];
            }

            if (each.Space.Count != space.Count || order.Contains(-1) || order.Distinct().Count() < order.Length)
            {
                string shared =
                    string.Join(',', space.Names.Where(name => demonstrations.All(any => any.Space.IndexOf(name) >= 0)));
                throw new InputException($"{each.Name} has the axes {ReadErrors.List(each.Space.Names)}, but {model.Name} has "
                    + $"{ReadErrors.List(space.Names)}. Leave one of the two out"
                    + (shared == "" ? $", or give the axes one set of names, as in {Param.Columns:x=1,y=2}."
                        : $", or read the axes that all share with {Param.Columns.Is(shared)}."));
            }

            if (space.Axes.Where((axis, at) => axis.Unit.Length > 0 && each.Space[order[at]].Unit is { Length: > 0 } unit
                && unit != axis.Unit)
                .FirstOrDefault() is Axis odd)
            {
                throw new InputException(
                    $"'{odd.Name}' is a length in one of {model.Name} and {each.Name}, and an angle in the other. "
                    + "Correct its unit.");
            }

            yield return each.Space.Axes.SequenceEqual(space.Axes) ? each
                : each.WithColumns(space, [.. order.Select(axis => each.Values(axis).ToArray())]);
        }
    }

    /// <summary>Whether the names are those that we give to axes without any.</summary>
    public static bool IsNumbered(Space space) => space.Names.All(name => Text.Words(name) is ["axis", _]);
}
