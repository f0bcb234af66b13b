using System.Collections.Concurrent;
using System.Runtime.InteropServices;
using System.Text;
using SttLfd.Formats;
using SttLfd.Formats.Model;
using SttLfd.Workflows;
using static SttLfd.Native.Calls;

namespace SttLfd.Native.Full;

/// <summary>What <c>job.c</c> calls.</summary>
internal static unsafe class JobExports
{
    private const int NotYet = 256;

    private static readonly ConcurrentDictionary<FrontEnd, nint> Table = [];

    private enum Answer
    {
        State,
        Result,
        Report,
        Output,
        Values,
    }

    [UnmanagedCallersOnly(EntryPoint = "managed_commands")]
    public static int Commands(nint* table, byte* error, int size) => Try(error, size, () =>
        *table = Table.GetOrAdd(Spelling.Current, _ => Marshal.StringToCoTaskMemUTF8(CommandTable.Json())));

    [UnmanagedCallersOnly(EntryPoint = "managed_use_python_names")]
    public static void UsePythonNames() => Spelling.Default = FrontEnd.Python;

    [UnmanagedCallersOnly(EntryPoint = "managed_main")]
    public static int RunAsProgram(int count, nint* words) => Application.Run(Texts(words, count));

    [UnmanagedCallersOnly(EntryPoint = "managed_job_open")]
    public static int OpenJob(nint* job, byte* error, int size) => Try(error, size, () => *job = HandleOf(new Job()));

    [UnmanagedCallersOnly(EntryPoint = "managed_job_close")]
    public static void CloseJob(nint job) => Close<Job>(job);

    [UnmanagedCallersOnly(EntryPoint = "managed_job_file")]
    public static int AddFile(nint job, nint name, byte* data, nuint bytes, byte* error, int size) => Try(error, size, () =>
        Of<Job>(job).Inputs.Files[TextOf(name)] =
            new Span<byte>(data, FileLimits.Check(bytes, FileLimits.Block, "bytes")).ToArray());

    [UnmanagedCallersOnly(EntryPoint = "managed_job_array")]
    public static int AddArray(
        nint job, nint name, nint signal, double* values, nuint* lengths, int dimensions, nint* axes, byte* error, int size) =>
        Try(error, size, () =>
        {
            int[] shape = Array.ConvertAll(
                new Span<nuint>(lengths, dimensions).ToArray(),
                length => FileLimits.Check(length, FileLimits.Values, "values along one dimension"));
            var block = new Block(GC.AllocateUninitializedArray<double>(FileLimits.Count(shape)));
            new Span<double>(values, block.Values.Length).CopyTo(block.Values);
            var entry = new Entry(signal == 0 ? [] : Paths.Split(TextOf(signal)), shape, () => block)
            {
                Axes = axes is null ? null : Texts(axes, shape.LastOrDefault()),
            };
            Dictionary<string, List<Entry>> recordings = Of<Job>(job).Inputs.Arrays;
            recordings.TryAdd(TextOf(name), []);
            recordings[TextOf(name)].Add(entry);
        });

    [UnmanagedCallersOnly(EntryPoint = "managed_job_demonstration")]
    public static int AddDemonstration(nint job, nint name, nint from, int index, byte* error, int size) =>
        Try(error, size, () =>
        {
            Of<Job>(job).Inputs.Demonstrations[TextOf(name)] = Tables.Read(Of<Job>(from).Result, index);
            Of<Job>(job).Inputs.Arrays[TextOf(name)] = [];
        });

    [UnmanagedCallersOnly(EntryPoint = "managed_job_keep")]
    public static int Keep(nint job, nint name, byte* error, int size) =>
        Try(error, size, () => Of<Job>(job).Inputs.Kept.Add(TextOf(name)));

    [UnmanagedCallersOnly(EntryPoint = "managed_job_plant")]
    public static int SetPlant(nint job, nint advance, nint user, byte* error, int size) => Try(error, size, () =>
    {
        var turn = new Lock();
        Of<Job>(job).Inputs.Plant = (robot, scenario) =>
            new Simulation.UserPlant(new OwnPlant(advance, user, turn, robot), robot, scenario);
    });

    [UnmanagedCallersOnly(EntryPoint = "managed_job_start")]
    public static int Start(nint job, int count, nint* words, byte* error, int size) =>
        Try(error, size, () => Of<Job>(job).Start(Texts(words, count)));

    [UnmanagedCallersOnly(EntryPoint = "managed_job_wait")]
    public static int Wait(nint job, double seconds, byte* error, int size)
    {
        int exit = 0;
        int status = Try(error, size, () => exit = (int?)Of<Job>(job).Wait(seconds) ?? NotYet);
        return status < 0 ? status : exit;
    }

    [UnmanagedCallersOnly(EntryPoint = "managed_job_cancel")]
    public static int Cancel(nint job, byte* error, int size) => Try(error, size, Of<Job>(job).Cancel);

    [UnmanagedCallersOnly(EntryPoint = "managed_job_tube")]
    public static int TakeTube(nint job, nint name, nint* tube, byte* error, int size) => Try(error, size, () =>
        *tube = HandleOf(new TubeExports.NamedTube(Of<Job>(job).Tube(TextOf(name)))));

    [UnmanagedCallersOnly(EntryPoint = "managed_job_answer")]
    public static int Ask(nint handle, int which, nint name, void** data, nuint* rows, nuint* columns, byte* error, int size) =>
        Try(error, size, () =>
        {
            Job job = Of<Job>(handle);
            if ((Answer)which == Answer.Values)
            {
                (double[] values, int count) = Tables.Of(job.Result, TextOf(name));
                *data = job.Lend(MemoryMarshal.AsBytes(values.AsSpan()));
                *rows = (nuint)count;
                *columns = (nuint)(values.Length / count);
                return;
            }

            byte[] bytes = (Answer)which switch
            {
                Answer.State => Encoding.UTF8.GetBytes(job.Terminal.State()),
                Answer.Result => Encoding.UTF8.GetBytes(job.Printed()),
                Answer.Report => Encoding.UTF8.GetBytes(job.Report()),
                _ => job.Output(TextOf(name)),
            };
            *data = job.Lend(bytes);
            *rows = (nuint)bytes.Length;
        });

    private static string TextOf(nint text) => Marshal.PtrToStringUTF8(text) ?? throw new InputException("A name is null.");

    private static string[] Texts(nint* texts, int count) => Array.ConvertAll(new Span<nint>(texts, count).ToArray(), TextOf);
}
