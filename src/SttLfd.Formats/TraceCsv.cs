using SttLfd.Robots;
using SttLfd.Simulation;

namespace SttLfd.Formats;

/// <summary>A simulated run as CSV: a row for each control step, in numbers that read back exactly.</summary>
internal static class TraceCsv
{
    public static void Write(TextWriter writer, Run run, CancellationToken cancellation)
    {
        ImmutableArray<string> channels = run.Tube.ChannelNames;
        string[] tool = run.Robot.Task == TaskKind.Joints ? [] : [.. run.Tube.Space.Names.Select(name => name + ".position")];
        writer.WriteLine(CsvText.Header(
            ["t", .. run.JointNames.SelectMany(name => (string[])[name + ".position", name + ".velocity", name + ".effort"]),
                .. tool, .. channels]));
        int joints = 3 * run.Robot.Axes;
        double[] row = new double[joints + tool.Length + channels.Length];
        for (int step = 0; step < run.Steps; step++)
        {
            cancellation.ThrowIfCancellationRequested();
            for (int axis = 0; axis < run.Robot.Axes; axis++)
            {
                row[3 * axis] = run.Position(step)[axis];
                row[3 * axis + 1] = run.Velocity(step)[axis];
                row[3 * axis + 2] = run.Effort(step)[axis];
            }

            run.InTube(step)[..tool.Length].CopyTo(row.AsSpan(joints));
            run.Tube.EvaluateChannels(run.TubeTime(step), row.AsSpan(joints + tool.Length));
            CsvText.WriteRow(writer, run.Time(step), row);
        }
    }
}
