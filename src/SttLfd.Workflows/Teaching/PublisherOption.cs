using System.CommandLine;
using SttLfd.Demonstrations;

namespace SttLfd.Workflows;

/// <summary><c>--publisher 1|2</c>, for the commands that read recordings.</summary>
internal sealed class PublisherOption : Option<string>
{
    public PublisherOption()
        : base("--publisher")
    {
        Description = "Which robot to keep, where the samples of two are interleaved under the same names.";
        HelpName = "1|2";
    }

    public IReadOnlyList<Demonstration> Keep(Call call, IReadOnlyList<Demonstration> read, List<string> warnings) =>
        call.Get(this) switch
        {
            null => read,
            "1" => InterleavedPublishers.Choose(read, 1, warnings),
            "2" => InterleavedPublishers.Choose(read, 2, warnings),
            string word => throw new InputException($"{Param.Publisher} takes 1 or 2, not '{word}'."),
        };
}
