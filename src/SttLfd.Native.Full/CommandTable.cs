using System.CommandLine;
using System.Text.Json.Nodes;
using SttLfd.Workflows;

namespace SttLfd.Native.Full;

/// <summary>The commands' own definitions of their options, as data for another language.</summary>
internal static class CommandTable
{
    public static string Json() => new JsonObject(Application.Commands().Subcommands.Select(command =>
        KeyValuePair.Create<string, JsonNode?>(command.Name, new JsonObject
        {
            ["description"] = command.Description,
            ["options"] = new JsonArray([.. command.Options.Select(Describe)]),
        }))).ToJsonString();

    private static JsonObject Describe(Option option) => new()
    {
        ["name"] = option.Name,
        ["value"] = option.HelpName ?? "",
        ["description"] = option.Description,
        ["kind"] = option switch
        {
            Option<bool> => "flag",
            { Arity.MaximumNumberOfValues: > 1 } => "repeated",
            _ => "single",
        },
    };
}
