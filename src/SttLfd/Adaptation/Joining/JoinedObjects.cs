using SttLfd.Numerics;
using SttLfd.Tubes;

namespace SttLfd.Adaptation;

/// <summary>The objects of a joined run. Each skill follows its own, and a way between skills blends like any transit.</summary>
internal static class JoinedObjects
{
    /// <summary>Two skills agree on an object's pose within this [m and rad].</summary>
    private const double Same = 1e-4;

    /// <summary>Null if no skill follows an object.</summary>
    /// <exception cref="InputException">The skills disagree on an object or the tool, or hand over a turned grasp.</exception>
    public static TubeObjects? Of(List<JoinedPart> parts)
    {
        List<TubeObject> objects = [];
        List<Visit> visits = [];
        bool carries = false;
        foreach ((int index, JoinedPart part) in parts.Index())
        {
            TubeObjects own = part.Tube.Objects ?? new([], [new Visit(Visit.Fixed, 0, 1, 1)]);
            int[] owners = [.. own.Objects.Select(one => Add(objects, one, index + 1))];
            int holdsBefore = visits.Select(visit => visit.Hold).DefaultIfEmpty().Max();
            double Phase(double phase) => (part.Start + part.TimeOf(phase)) / parts[^1].End;
            foreach (Visit visit in own.Visits)
            {
                // A half turn of the gripper lasts from a grasp to its release, so one skill must hold both.
                bool maySpin = visit.Hold > 0 && !carries && (index == parts.Count - 1 || visit.Hold != own.Visits[^1].Hold);
                if (!maySpin && visit.Spin != 0)
                {
                    throw new InputException(
                        Text.Inv($"Tube {index + 1} has its gripper turned round for a grasp that goes on in another skill. ")
                        + $"Join the skills as they were learned, and place the objects afterwards with {Verb.Adapt}.");
                }

                int owner = visit.Owner == Visit.Fixed ? Visit.Fixed : owners[visit.Owner];
                visits.Add(new Visit(owner, Phase(visit.From), Phase(visit.To), Phase(visit.Done))
                {
                    Hold = maySpin ? holdsBefore + visit.Hold : 0,
                    Spin = visit.Spin,
                });
            }

            carries ^= int.IsOddInteger(Grasps.Of(part.Tube).Length);
        }

        return objects.Count == 0 ? null : new([.. objects], [.. visits]) { Tool = ToolOf(parts) };
    }

    /// <summary>Gives the object's index. One name is one object, with the symmetry that all skills allow.</summary>
    private static int Add(List<TubeObject> objects, TubeObject next, int number)
    {
        int index = objects.FindIndex(one => one.Name == next.Name);
        if (index < 0)
        {
            objects.Add(next);
            return objects.Count - 1;
        }

        TubeObject known = objects[index];
        int symmetry = (int)System.Numerics.BigInteger.GreatestCommonDivisor(known.Symmetry, next.Symmetry);
        Pose nearest = next.Pose.NearestTo(known.Pose.Orientation, next.Symmetry);
        if ((nearest.Position - known.Pose.Position).Length > Same
            || (nearest.Orientation * known.Pose.Orientation.Inverse).Log().Length > Same)
        {
            string pose = string.Join(',', known.Pose.Numbers().Select(value => Text.Exact(Math.Round(value, 6))));
            throw new InputException(
                Text.Inv($"Tube {number} has '{next.Name}' elsewhere than a tube before it. If that is the same object, put it ")
                + $"there with {Verb.Adapt} and {Param.Object.Is($"{next.Name}={pose}")}. If not, learn it with another name.");
        }

        objects[index] = known with { Symmetry = symmetry };
        return index;
    }

    private static ImmutableArray<double> ToolOf(List<JoinedPart> parts)
    {
        ImmutableArray<double>[] tools = [.. parts.Select(part => part.Tube.Objects?.Tool ?? []).Where(tool => !tool.IsEmpty)];
        return tools.All(tool => tool.SequenceEqual(tools[0])) ? tools.FirstOrDefault([])
            : throw new InputException($"The tubes were learned for different tools. Learn all with the same {Param.Tool}.");
    }
}
