using System.CommandLine;

namespace SttLfd.Workflows;

/// <summary>Options that go together, each of which changes one thing in a <typeparamref name="T"/> when it is given.</summary>
internal sealed class OptionGroup<T>
{
    private readonly List<(Option Option, Func<Call, T, T> Apply)> _entries = [];

    public IEnumerable<Option> Options => _entries.Select(entry => entry.Option);

    public OptionGroup<T> Flag(string name, string description, Func<T, T> apply) =>
        With(Common.Flag(name, description), (target, _) => apply(target));

    public OptionGroup<T> Number(string name, string value, string description, Func<T, double, T> apply) =>
        With(Common.Number(name, value, description), (target, number) => apply(target, number!.Value));

    public OptionGroup<T> Count(string name, string description, Func<T, int, T> apply) =>
        With(Common.Count(name, description), (target, count) => apply(target, count!.Value));

    public OptionGroup<T> Numbers(string name, string value, string description, Func<T, ImmutableArray<double>, T> apply) =>
        With(Common.Numbers(name, value, description), (target, numbers) => apply(target, [.. numbers!]));

    public OptionGroup<T> Choice<TChoice>(string name, string description, Func<T, TChoice, T> apply)
        where TChoice : struct, Enum => With(
            Common.Word(name, string.Join('|', Enum.GetValues<TChoice>().Select(Storage.StoredNames.Of)), description),
            (target, word) => apply(target, Storage.StoredNames.Parse<TChoice>(word, Common.Named(name))));

    public OptionGroup<T> With<TValue>(Option<TValue> option, Func<T, TValue, T> apply)
    {
        _entries.Add((option, (call, target) => apply(target, call.Get(option)!)));
        return this;
    }

    public void AddTo(Command command) => _entries.ForEach(entry => command.Add(entry.Option));

    public T Apply(Call call, T target) =>
        _entries.Where(entry => call.Has(entry.Option)).Aggregate(target, (changed, entry) => entry.Apply(call, changed));
}
