using SttLfd.Control;
using SttLfd.Formats;
using SttLfd.Ros2.Running;

namespace SttLfd.Workflows;

/// <summary>Saves the last steps of <c>stt run</c>.</summary>
internal static class PostMortem
{
    /// <summary>
    /// Writes them if asked, and always if the run went wrong. The run cannot be repeated, so a failed write is retried in the
    /// temporary folder. A failure here never hides how the run ended.
    /// </summary>
    public static void Save(Terminal terminal, Workspace files, RunResult result, string? asked)
    {
        bool wentWell = result is { MaxTubeError: <= 1, MayBeMoving: false, Fault: null }
            && (result.Ending == RunOutcome.Finished || result.Reason == StopReason.Requested);
        if (result.Supervisor is not { LoggedSteps: > 0 } supervisor || (asked is null && wentWell))
        {
            return;
        }

        string name = Text.Inv($"stt-stop-{DateTime.Now:yyyyMMdd-HHmmss-fff}");
        Func<string>[] places =
        [
            () => asked ?? name + ".csv",
            () => Path.Combine(Directory.CreateTempSubdirectory("stt-").FullName, name + ".csv"),
        ];
        foreach (Func<string> place in places)
        {
            try
            {
                string path = place();
                files.WriteText(path, writer => Write(writer, supervisor));
                terminal.Note($"The last steps are in {path}.");
                return;
            }
            catch (Exception error) when (error is InputException or IOException or UnauthorizedAccessException)
            {
                terminal.Warn(error.Message);
            }
        }
    }

    private static void Write(TextWriter writer, Supervisor supervisor)
    {
        string[] parts = ["position", "velocity", "command"];
        IEnumerable<string> axes = supervisor.Controller.Spec.JointTube.Space.Names;
        writer.WriteLine(
            CsvText.Header(["t", "age", "status", .. parts.SelectMany(part => axes.Select(axis => $"{axis}.{part}"))]));
        for (int step = 0; step < supervisor.LoggedSteps; step++)
        {
            writer.WriteLine(string.Join(',', supervisor.Row(step).ToArray().Select(Text.Exact)));
        }
    }
}
