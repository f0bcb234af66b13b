using System.Globalization;
using SttLfd.Demonstrations;
using SttLfd.Simulation;
using SttLfd.Workflows;

namespace SttLfd.Native.Full;

/// <summary>The numbers behind a job's result, row by row, under the names that <c>stt_job_values</c> lists.</summary>
internal static class Tables
{
    private delegate ReadOnlySpan<double> RowOf(int step);

    public static (double[] Values, int Rows) Of(Result result, string name) => (name.Split('/'), result.Runs) switch
    {
        (["times", string index], _) => Column(Read(result, index).Times.ToArray()),
        (["values", string index], _) => Values(Read(result, index)),
        (["times"], [Run run, ..]) => Column([.. Enumerable.Range(0, run.Steps).Select(run.Time)]),
        (["tube_times"], [Run run, ..]) => Column([.. Enumerable.Range(0, run.Steps).Select(run.TubeTime)]),
        (["position"], [Run run, ..]) => Steps(run, run.Position),
        (["velocity"], [Run run, ..]) => Steps(run, run.Velocity),
        (["effort"], [Run run, ..]) => Steps(run, run.Effort),
        (["tracked"], [Run run, ..]) => Steps(run, run.InTube),
        (["center"], [Run run, ..]) => Steps(run, run.Center),
        (["half_width"], [Run run, ..]) => Steps(run, run.HalfWidth),
        _ => throw new InputException($"The job has no table '{name}'."),
    };

    public static Demonstration Read(Result result, int index) => result.Demonstrations.ElementAtOrDefault(index)
        ?? throw new InputException(Text.Inv($"The job has read no demonstration {index}."));

    private static Demonstration Read(Result result, string index) =>
        Read(result, int.Parse(index, CultureInfo.InvariantCulture));

    private static (double[], int) Column(double[] values) => (values, values.Length);

    private static (double[], int) Values(Demonstration demonstration)
    {
        int axes = demonstration.Space.Count;
        double[] values = new double[demonstration.Samples * axes];
        for (int at = 0; at < values.Length; at++)
        {
            values[at] = demonstration.Values(at % axes)[at / axes];
        }

        return (values, demonstration.Samples);
    }

    private static (double[], int) Steps(Run run, RowOf row)
    {
        int columns = row(0).Length;
        double[] values = new double[checked(run.Steps * columns)];
        for (int step = 0; step < run.Steps; step++)
        {
            row(step).CopyTo(values.AsSpan(step * columns));
        }

        return (values, run.Steps);
    }
}
