using System.CommandLine;
using SttLfd.Demonstrations;
using SttLfd.Formats;
using SttLfd.Learning;
using SttLfd.Storage;
using SttLfd.Tubes;

namespace SttLfd.Workflows;

/// <summary>Where the recordings hold a wrench, and how it was recorded.</summary>
internal sealed class WrenchOptions
{
    private readonly Option<string> _wrench = Common.Word(
        "--wrench", "fx,fy,fz[,tx,ty,tz]",
        "Learn the force too: the columns, or the signal, of the wrench that the tool exerts, in the tube's frame.");

    private readonly Option<string> _convention = Common.Word(
        "--wrench-is", "HOW", "How it was recorded. Any of: tool (in the tool's frame), reaction (opposite sign), "
            + "tared (zeroed), offset (not zeroed).");

    public static WrenchConvention Parse(string? words) => (words?.Split(',') ?? []).Aggregate(
        WrenchConvention.None, (all, word) => all | StoredNames.Parse<WrenchConvention>(word.Trim(), Param.WrenchIs));

    public void AddTo(Command command) => Array.ForEach<Option>([_wrench, _convention], command.Add);

    /// <summary>The columns that were named; none if it was a signal.</summary>
    public string[] Columns(Call call) =>
        call.Get(_wrench)?.Split(',') is [_, _, ..] names ? [.. names.Select(one => one.Trim())] : [];

    /// <summary>
    /// Puts the wrench beside the motion. It is read by itself, so that the motion's scale does not apply to it.
    /// </summary>
    public LearnOptions Apply(Call call, InputOptions input, LearnOptions options, ref IReadOnlyList<Demonstration> motions)
    {
        options = options with { WrenchIs = Parse(call.Get(_convention)) };
        if (call.Get(_wrench) is not { } named)
        {
            return options;
        }

        IReadOnlyList<Demonstration> Read(ReadOptions how) =>
            Recordings.Read(input.Paths(call), how, null, call.Cancellation).Demonstrations;
        ReadOptions given = input.Options(call);
        ReadOptions plain = given with { Degrees = false, Angles = [], Scale = default, Offset = default };
        bool isSignal = Columns(call).Length == 0;
        IReadOnlyList<Demonstration> wrenches =
            Read(isSignal ? plain with { Signals = [named], Columns = [] } : plain with { Columns = [.. Columns(call)] });
        int count = wrenches[0].Space.Count;
        if (count is not (3 or 6) || wrenches.Count != motions.Count)
        {
            throw new InputException(
                $"{Param.Wrench} needs a force of 3 numbers, or a wrench of 6, in each of the {motions.Count} demonstrations, "
                + $"but '{named}' has {count} in {wrenches.Count}.");
        }

        if (isSignal && !motions.Zip(wrenches).All(pair => pair.First.Times.SequenceEqual(pair.Second.Times)))
        {
            // The reader brings signals with stamps of their own onto one clock.
            int axes = motions[0].Space.Count;
            bool unscaled = given is { Degrees: false, Scale.IsDefaultOrEmpty: true, Offset.IsDefaultOrEmpty: true };
            motions = unscaled && given.Columns.IsEmpty
                ? Read(given with { LastSignal = named })
                : throw new InputException(
                    $"'{named}' has stamps of its own. To pick or scale columns, read it with a second {Param.Signal}, and give "
                    + $"its columns to {Param.Wrench}.");
            return motions[0].Space.Count == axes + count
                ? options with { Wrench = [.. motions[0].Space.Names.TakeLast(count)] }
                : throw new InputException(
                    $"'{named}' is not on the motion's clock. Read it with a second {Param.Signal}, "
                    + $"and give its columns to {Param.Wrench}.");
        }

        // A signal's columns may be called as the motion's are, or only be numbered.
        string[] names = isSignal && wrenches[0].Space.Names.Intersect(motions[0].Space.Names).Any()
            ? [.. ((string[])["fx", "fy", "fz", "tx", "ty", "tz"]).Take(count)]
            : [.. wrenches[0].Space.Names];
        motions = [.. motions.Zip(wrenches, (motion, wrench) => Beside(motion, wrench, names))];
        return options with { Wrench = [.. names] };
    }

    private static Demonstration Beside(Demonstration motion, Demonstration wrench, string[] names)
    {
        int[] kept = [.. Enumerable.Range(0, motion.Space.Count).Where(axis => !names.Contains(motion.Space[axis].Name))];
        return motion.WithColumns(
            new Space(kept.Select(axis => motion.Space[axis]).Concat(names.Select(name => new Axis(name)))),
            [.. kept.Select(axis => motion.Values(axis).ToArray()), .. names.Select((_, part) => wrench.Values(part).ToArray())]);
    }
}
